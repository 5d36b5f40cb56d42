//! A grammar within a program, and among nom's parsers.

use nom::bytes::complete::{is_not, tag};
use nom::multi::{many0_count, separated_list1};
use nom::{IResult, Parser, branch::alt};
use pretty_assertions::assert_eq;
use tailfold_core::{Diagnostic, Draft, Error, Grammar, Loader, Source, fold};

use crate::{ARITHMETIC, load};

#[test]
fn threads_share_a_grammar_and_errors_outlive_their_input() {
    fn is_shareable<T: Send + Sync + 'static>() {}
    let _ = (
        is_shareable::<Grammar>,
        is_shareable::<Draft>,
        is_shareable::<Error>,
        is_shareable::<Diagnostic>,
    );
    let grammar = load(ARITHMETIC);
    std::thread::scope(|scope| {
        for term in ["a", "b", "c"] {
            let grammar = &grammar;
            scope.spawn(move || {
                assert_eq!(
                    grammar.parse(&format!("{term} - 1")).unwrap().to_string(),
                    format!("(- {term} 1)")
                )
            });
        }
    });
    assert_eq!(
        grammar.parse("a\n+").unwrap_err().to_string(),
        "2:2: expected '(', id or num, found end of input"
    );
}

#[test]
fn a_rule_matches_the_longest_prefix_that_is_a_sentence() {
    let term = load(ARITHMETIC).rule("T").unwrap();
    let mut terms = separated_list1(tag(" +"), |input| {
        term.prefix::<fold::Error>(input).map(|(rest, tree)| (rest, tree.to_string()))
    });
    let (rest, trees) = terms.parse("a * b + (c + d) * ( e ?").unwrap();
    assert_eq!((rest, trees), (" * ( e ?", vec!["(* a b)".to_owned(), "(+ c d)".to_owned()]));
}

#[test]
fn a_rule_that_matches_no_prefix_fails_at_the_mistake() {
    let error = load(ARITHMETIC).prefix::<nom::error::Error<_>>("(a * ) b").unwrap_err();
    assert_eq!(error.map(|error| error.input), nom::Err::Error(") b"));
    assert_eq!(load(ARITHMETIC).rule("Term").unwrap_err().first().code(), "unknown-rule");
}

#[test]
fn a_nom_parser_stands_as_a_token_or_a_skip() {
    fn nested(input: &str) -> IResult<&str, ()> {
        (tag("{"), many0_count(alt((is_not("{}").map(drop), nested))), tag("}"))
            .map(drop)
            .parse(input)
    }
    let with = |grammar: &str| {
        Loader::new(Source::new("grammar", grammar)).token("note", nested).load().unwrap()
    };
    assert_eq!(with("S = id note").parse("a {b{c}}").unwrap().to_string(), "(S a {b{c}})");
    assert_eq!(
        with("S = id '+' id \n%skip note").parse("a{b{c}}+d").unwrap().to_string(),
        "(+ a d)"
    );
}
