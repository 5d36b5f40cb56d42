//! The workbench on random grammars, against a slow and obvious count of derivations.
#![cfg(feature = "workbench")]

use std::collections::{BTreeSet, HashMap};

use fastrand::Rng;
use pretty_assertions::assert_eq;
use tailfold_core::workbench::Check;
use tailfold_core::{Draft, Grammar, Loader, Source};

const RULES: [char; 3] = ['S', 'T', 'U'];
const LETTERS: [char; 2] = ['a', 'b'];

/// For each rule, its alternatives: a rule is a capital, and a terminal is a small letter.
struct Plain(Vec<Vec<String>>);

impl Plain {
    fn random(rng: &mut Rng) -> Self {
        let symbol = |rng: &mut Rng| match rng.u8(..5) {
            0 | 1 => RULES[rng.usize(..RULES.len())],
            _ => LETTERS[rng.usize(..LETTERS.len())],
        };
        let alternative = |rng: &mut Rng| (0..rng.usize(..=3)).map(|_| symbol(rng)).collect();
        Self(RULES.map(|_| (0..rng.usize(1..=3)).map(|_| alternative(rng)).collect()).to_vec())
    }

    fn text(&self) -> String {
        let symbol = |c: char| if c.is_uppercase() { format!(" {c}") } else { format!(" '{c}'") };
        let mut text = String::new();
        for (name, alternatives) in RULES.iter().zip(&self.0) {
            let bodies = alternatives.iter().map(|body| match body.as_str() {
                "" => " ''".to_owned(),
                _ => body.chars().map(symbol).collect(),
            });
            text += &format!("{name} ={} ;\n", bodies.collect::<Vec<_>>().join(" |"));
        }
        text
    }

    /// The derivations of `input`, counted up to two by iterating to a fixed point.
    fn derivations(&self, input: &str) -> usize {
        let mut counts = HashMap::new();
        loop {
            let mut next = HashMap::new();
            for (start, end) in (0..=input.len()).flat_map(|end| (0..=end).map(move |s| (s, end))) {
                let text = &input[start..end];
                for (&rule, alternatives) in RULES.iter().zip(&self.0) {
                    let all: usize =
                        alternatives.iter().map(|body| ways(body, text, &counts)).sum();
                    next.insert((rule, text), all.min(2));
                }
            }
            if next == counts {
                return counts[&('S', input)];
            }
            counts = next;
        }
    }
}

fn ways(body: &str, text: &str, counts: &HashMap<(char, &str), usize>) -> usize {
    let Some(first) = body.chars().next() else { return usize::from(text.is_empty()) };
    if first.is_lowercase() {
        return text.strip_prefix(first).map_or(0, |rest| ways(&body[1..], rest, counts));
    }
    let split = |at| match counts.get(&(first, &text[..at])) {
        None | Some(0) => 0,
        Some(count) => count * ways(&body[1..], &text[at..], counts),
    };
    (0..=text.len()).map(split).sum()
}

fn inputs(longest: usize) -> Vec<String> {
    let spell = |length, bits: usize| (0..length).map(|at| LETTERS[bits >> at & 1]).collect();
    (0..=longest).flat_map(|length| (0..1 << length).map(move |bits| spell(length, bits))).collect()
}

fn read(text: &str) -> Draft {
    Loader::new(Source::new("random.ebnf", text)).read().unwrap()
}

fn ambiguous_inputs(check: &Check) -> Vec<&str> {
    let proofs = check.diagnostics.iter().filter(|found| found.code() == "ambiguous");
    proofs.map(|found| found.example().unwrap()).collect()
}

#[test]
fn ambiguities_are_real_and_the_shortest() {
    let mut ambiguous = 0;
    for seed in 0..120 {
        let plain = Plain::random(&mut Rng::with_seed(seed));
        let text = plain.text();
        let check = read(&text).check();
        let proofs = ambiguous_inputs(&check);
        for input in &proofs {
            assert_eq!(plain.derivations(input), 2, "{input:?} under\n{text}");
        }
        if let Some(shortest) = inputs(3).iter().find(|input| plain.derivations(input) == 2) {
            assert_eq!(proofs.first().map(|input| input.len()), Some(shortest.len()), "{text}");
            assert!(!check.is_ll1, "{text}");
            ambiguous += 1;
        }
    }
    assert!(ambiguous > 20, "only {ambiguous} grammars were ambiguous");
}

#[test]
fn an_input_that_reaches_a_conflict_starts_a_sentence() {
    let mut conflicts = 0;
    for seed in 200..260 {
        let text = Plain::random(&mut Rng::with_seed(seed)).text();
        let Ok(grammar) = Grammar::new(&text) else { continue };
        let check = grammar.draft().check();
        if check.diagnostics.iter().any(|found| found.code() == "unproductive-rule") {
            continue;
        }
        let found = check.diagnostics.iter().filter(|found| found.code() == "conflict");
        for example in found.filter_map(|found| found.example()) {
            let stop = grammar.parse(example).err().map(|error| error.first().span().start);
            assert!(stop.is_none_or(|at| at == example.len()), "{example:?} under\n{text}");
            conflicts += 1;
        }
    }
    assert!(conflicts > 20, "only {conflicts} conflicts were found");
}

#[test]
fn samples_are_sentences_by_an_independent_count() {
    for seed in 0..60 {
        let plain = Plain::random(&mut Rng::with_seed(seed));
        let text = plain.text();
        let Ok(grammar) = Grammar::new(&text) else { continue };
        for sample in grammar.samples(seed).take(6).map(Result::unwrap) {
            let is_short = sample.len() <= 7;
            assert!(!is_short || plain.derivations(&sample) > 0, "{sample:?} under\n{text}");
            assert!(grammar.parse(&sample).is_ok(), "{sample:?} under\n{text}");
        }
    }
}

/// An expression in which a word or a name could be mistaken for a keyword.
fn random_expression(rng: &mut Rng, depth: usize) -> String {
    const ATOMS: [&str; 10] =
        ["'a'", "'ab'", "'+'", "'++'", "word", "number", "/[0-9a]x?/", "T", "U", "S"];
    let inner = |rng: &mut Rng| random_expression(rng, depth - 1);
    match if depth == 0 { 0 } else { rng.u8(..7) } {
        0 => ATOMS[rng.usize(..ATOMS.len())].to_owned(),
        1 | 2 => format!("{} {}", inner(rng), inner(rng)),
        3 => format!("({} | {})", inner(rng), inner(rng)),
        4 => format!("({})*", inner(rng)),
        5 => format!("({})+", inner(rng)),
        _ => format!("({})?", inner(rng)),
    }
}

#[test]
fn samples_of_grammars_with_tokens_and_loops_are_accepted() {
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let rules =
            RULES.map(|name| format!("{name} = {} | word ;\n", random_expression(&mut rng, 2)));
        let text = rules.concat() + "word = /[ab]+/ ;\n";
        let grammar = Grammar::new(&text).unwrap();
        let samples: BTreeSet<String> = grammar.samples(seed).take(6).map(Result::unwrap).collect();
        assert!(samples.len() > 3, "{samples:?} under\n{text}");
        for sample in samples {
            assert!(grammar.parse(&sample).is_ok(), "{sample:?} under\n{text}");
        }
    }
}

#[test]
fn a_long_chain_of_rules_needs_no_stack() {
    const LENGTH: usize = 5000;
    let links = (0..LENGTH).map(|n| format!("r{n} = r{} ;\n", n + 1));
    let text = links.collect::<String>() + &format!("r{LENGTH} = 'a' | 'a' 'b' ;\n");
    let work = move || {
        let grammar = Grammar::new(&text).unwrap();
        assert_eq!(grammar.draft().check().diagnostics[0].example(), Some("a"));
        assert!(grammar.samples(0).next().unwrap().unwrap().starts_with('a'));
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn two_programs_with_one_ast_are_shown() {
    let lossy = |text: &str| {
        let check = tailfold_core::Loader::new(tailfold_core::Source::new("g", text))
            .read()
            .unwrap()
            .check();
        let found = check.diagnostics.iter().filter(|it| it.code() == "lossy-tree");
        found.map(|it| it.message().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(
        lossy("get = 'get' id [ 'from' id ] [ 'into' id ] => 'get' ;"),
        ["`get a from a` and `get a into a` get the same AST, `(get a a)`"]
    );
    assert_eq!(lossy("range = end '..' end ; end = [ number ] ;").len(), 1);
    assert_eq!(
        lossy("sum = digit sign digit => 'sum' ; sign = '+' | '-' ; digit = [0-9] ;").len(),
        1
    );
    assert_eq!(lossy("s = 'for' '(' [id] ';' [id] ';' [id] ')' => 'for' ;").len(), 1);
    for sound in [
        "s = id [ ';' ] id [ ';' ] => 'two' ;",
        "get = 'get' id [ 'from' source:id ] [ 'into' target:id ] => 'get' ;",
        "e = e '+' t => 'add' | t ; t = '(' e ')' | '[' e list ',' [ ',' ] ']' => 'list' | id ;",
        "s = 'if' id then id => 'if' ; then = [ 'then' ] ;\n%hide then",
    ] {
        assert_eq!(lossy(sound), [""; 0], "{sound}");
    }
}
