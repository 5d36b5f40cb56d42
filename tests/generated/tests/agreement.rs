//! Generated code, the engine and the combinators give the same trees and verdicts.

use fastrand::Rng;
use nom::character::complete::{alpha1, char, digit1, multispace0, one_of};
use nom::{branch::alt, sequence::delimited, IResult, Parser};
use pretty_assertions::assert_eq;
use tailfold_core::generated::Error;
use tailfold_core::tree::Tree;
use tailfold_core::{fold, Grammar};
use tailfold_generated::{arithmetic, blocks, expression, json};

type Parse = fn(&str) -> Result<Tree<'_>, Error>;

include!(concat!(env!("OUT_DIR"), "/corpus.rs"));

const ARITHMETIC: &str = include_str!("../../../grammars/arithmetic.bnf");

/// Sentences, each with two mutations.
fn inputs(grammar: &Grammar, count: usize) -> Vec<String> {
    let mut rng = Rng::with_seed(7);
    let samples: Vec<String> = grammar.samples(7).take(count).map_while(Result::ok).collect();
    let mut inputs = vec![String::new(), " ".to_owned()];
    for sample in &samples {
        let other = &samples[rng.usize(..samples.len())];
        let words = |text| str::split_inclusive(text, ' ').collect();
        let letters = |text| str::split_inclusive(text, |_| true).collect();
        inputs.push(sample.clone());
        inputs.push(mutated(words(sample), words(other), &mut rng));
        inputs.push(mutated(letters(sample), letters(other), &mut rng));
    }
    inputs
}

/// `pieces`, with some of them replaced by some of `others`.
fn mutated<'a>(mut pieces: Vec<&'a str>, mut others: Vec<&'a str>, rng: &mut Rng) -> String {
    others.extend(["é", " "]);
    let start = rng.usize(..=pieces.len());
    let end = (start + rng.usize(..3)).min(pieces.len());
    pieces.splice(start..end, (0..rng.usize(..3)).map(|_| others[rng.usize(..others.len())]));
    pieces.concat()
}

/// Returns how many inputs were accepted.
fn agree(text: &str, parse: Parse, count: usize) -> usize {
    let grammar = Grammar::new(text).unwrap();
    let agrees = |input: &&String| match (parse(input), grammar.parse(input)) {
        (Err(error), Err(wanted)) => {
            let wanted = wanted.first();
            // The engine may point into a malformed token, or at the text of a whole one.
            if matches!(wanted.code(), "unexpected-token" | "unexpected-end") {
                assert_eq!(error.span(), wanted.span(), "{input:?} under\n{text}");
                assert_eq!(error.expected(), wanted.expected(), "{input:?} under\n{text}");
            }
            false
        }
        (found, wanted) => {
            assert_eq!(found.ok(), wanted.ok(), "{input:?} under\n{text}");
            true
        }
    };
    inputs(&grammar, count).iter().filter(agrees).count()
}

#[test]
fn ready_grammars_agree_with_the_engine() {
    let ready: [(&str, Parse); 4] = [
        (ARITHMETIC, arithmetic::parse),
        (include_str!("../../../grammars/blocks.ebnf"), blocks::parse),
        (include_str!("../../../grammars/expression.ebnf"), expression::parse),
        (include_str!("../../../grammars/json.ebnf"), json::parse),
    ];
    for (text, parse) in ready {
        assert!(agree(text, parse, 60) >= 60);
    }
}

#[test]
fn awkward_and_random_grammars_agree_with_the_engine() {
    let accepted: usize = CORPUS.iter().map(|&(text, parse)| agree(text, parse, 25)).sum();
    assert!(accepted >= 20 * CORPUS.len(), "only {accepted} inputs were sentences");
}

/// The arithmetic grammar by hand, as an S-expression.
fn sum(input: &str) -> IResult<&str, String> {
    let node = |left, operator, right| format!("({operator} {left} {right})");
    let operand =
        alt((alt((alpha1, digit1)).map(String::from), delimited(char('('), sum, char(')'))));
    let product = fold::left(delimited(multispace0, operand, multispace0), one_of("*/"), node);
    fold::left(product, one_of("+-"), node).parse(input)
}

#[test]
fn combinators_agree_with_both() {
    let (grammar, mut rng) = (Grammar::new(ARITHMETIC).unwrap(), Rng::with_seed(3));
    let mut accepted = 0;
    for _ in 0..1500 {
        let mut pick = |pieces: &[&'static str]| pieces[rng.usize(..pieces.len())];
        let turns = (0..4).map(|_| {
            [pick(&["", "", "("]), pick(&["a ", "12 ", "b ", "3 ", "c ", ""]), pick(&["", "", ")"])]
                .concat()
                + pick(&["+", "-", "*", "/"])
        });
        let input = turns.collect::<String>() + "z";
        let by_hand = sum(&input).ok().filter(|(rest, _)| rest.is_empty()).map(|(_, tree)| tree);
        let generated = arithmetic::parse(&input).ok();
        assert_eq!(generated, grammar.parse(&input).ok(), "{input}");
        assert_eq!(generated.map(|tree| tree.to_string()), by_hand, "{input}");
        accepted += usize::from(by_hand.is_some());
    }
    assert!(accepted > 100);
}

#[test]
fn an_error_says_where_and_what_was_expected() {
    let error = |input| arithmetic::parse(input).unwrap_err().to_string();
    assert_eq!(error("(1 +\n 2 "), "2:3: expected ')', '*', '+', '-' or '/', found end of input");
    assert_eq!(error("1 + * 2"), "1:5: expected '(', <id> or <number>, found '*'");
    assert_eq!(error("1 €"), "1:3: expected '*', '+', '-', '/' or end of input, found '€'");
}

#[test]
fn a_chain_may_have_any_length_but_nesting_is_guarded() {
    let chain = "1-".repeat(100_000) + "1";
    assert_eq!(arithmetic::parse(&chain).unwrap().root().descendants().count(), 200_001);
    let signs = "-".repeat(100_000) + "1";
    assert_eq!(expression::parse(&signs).unwrap().root().descendants().count(), 100_001);
    let error = json::parse(&"[".repeat(1_000_000)).unwrap_err();
    assert_eq!((error.code(), error.is_limit()), ("limit-depth", true));
}

#[test]
fn fifteen_levels_take_a_hundred_brackets_on_a_new_thread() {
    let test = || {
        let brackets = format!("{}1{}", "(".repeat(100), ")".repeat(100));
        assert_eq!(levels::parse(&brackets).unwrap().to_string(), "1");
        let sums = format!("{}1{}", "1+(".repeat(100), ")".repeat(100));
        assert_eq!(levels::parse(&sums).unwrap().root().descendants().count(), 201);
    };
    std::thread::spawn(test).join().unwrap();
}
