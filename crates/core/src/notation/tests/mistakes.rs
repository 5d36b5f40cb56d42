use pretty_assertions::assert_eq;

use super::{check, loader, reports};
use crate::Notation::{Bnf, Ebnf};

#[test]
fn each_mistake_has_its_place_and_code() {
    let cases = [
        ("", "1:1 no-rules"),
        ("# only a comment", "1:1 no-rules"),
        ("a ::= 'x", "1:7 unclosed"),
        ("<a> ::= \"x | y", "1:9 unclosed"),
        ("a ::= ( 'x'\nb ::= 'y'", "1:7 unclosed"),
        ("a ::= { 'x' ]", "1:7 unclosed"),
        ("a ::= 'x' [a-z\\", "1:15 grammar-syntax"),
        ("a ::= 'x' [^a", "1:11 unclosed"),
        ("a ::= 'x' /* note", "1:11 unclosed"),
        ("a ::= 'x' /y", "1:11 unclosed"),
        ("a = *( \"x\"", "1:6 unclosed"),
        ("a = *\"x\" <prose", "1:10 unclosed"),
        ("a ::= 'x' )", "1:11 grammar-syntax"),
        ("a ::= 'x' 'y' -", "1:16 grammar-syntax"),
        ("a ::= 'x' =>", "1:13 grammar-syntax"),
        ("a ::= 'x' ; 'y'", "1:13 grammar-syntax"),
        ("a ::= 'x' b ::= 'y'", "1:13 grammar-syntax"),
        ("<a> ::= x <b> ::= y", "1:15 grammar-syntax"),
        ("S → a\u{1B}[0m", "1:6 grammar-syntax"),
        ("a = %x41 /", "1:11 grammar-syntax"),
        ("a = %x41 %xG1", "1:12 grammar-syntax"),
        ("a ::= 'z'..'a'", "1:7 bad-range"),
        ("a ::= 'ab'..'z'", "1:7 bad-range"),
        ("a ::= [z-a]", "1:8 bad-range"),
        ("a ::= #x110000", "1:7 bad-range"),
        ("a = 3*2\"x\"", "1:5 bad-range"),
        ("a = /x(y/", "1:7 bad-regex"),
        ("a = /^x/", "1:5 bad-regex"),
        ("a = /x(?=y)/", "1:7 bad-regex"),
        ("a = 'x'\n%skp /y/", "2:1 unknown-directive"),
        ("a = 'x'\n%left", "2:6 grammar-syntax"),
        ("a = 'x'\n%leaf b", "2:7 unknown-rule"),
        ("a = 'x'\n%start b", "2:8 unknown-rule"),
        ("a = 'x'\n%left '+'", "2:7 unknown-literal"),
    ];
    for (grammar, report) in cases {
        assert_eq!(reports(loader(grammar)), [report], "in\n{grammar}");
    }
}

#[test]
fn one_short_rule_is_enough_to_tell_its_notation() {
    for (grammar, input) in [
        ("a ::= #x41 #x42 | #x9", "AB"),
        (r##"a = ":" / "/" / "?" / "#" / "@""##, "/"),
        ("a ::= [a-z]", "q"),
    ] {
        assert!(loader(grammar).load().unwrap().parse(input).is_ok(), "{grammar}");
    }
}

#[test]
fn every_faulty_rule_is_reported_in_one_run() {
    let found = reports(loader("a ::= 'x\nb ::= 'y'\nc ::= ('z'\n  'w'\nd ::= 'v' )"));
    assert_eq!(found, ["1:7 unclosed", "3:7 unclosed", "5:11 grammar-syntax"]);
}

#[test]
fn a_second_definition_is_an_error_unless_it_is_a_production() {
    check("a ::= 'x'\na ::= 'y'", Ebnf, "a = 'x'", &["2:1 duplicate-rule"]);
    check("<a> ::= x | y\n<a> ::= z", Bnf, "<a> = 'x' | 'y'", &["2:1 duplicate-rule"]);
    check("<a> ::= <a> x\n<a> ::= y", Bnf, "<a> = <a> 'x' | 'y'", &[]);
    check("A → x\nA → y", Bnf, "A = 'x' | 'y'", &[]);
    check("A → x\nB → y\nA → z", Bnf, "A = 'x' | 'z'\nB = 'y'", &["3:1 scattered-rule"]);
}

#[test]
fn an_unknown_start_rule_gets_a_suggestion() {
    let error = loader("expr ::= term\nterm ::= 'x'").start("trem").read().unwrap_err();
    assert_eq!(error.first().code(), "unknown-rule");
    assert_eq!(error.first().help(), Some("did you mean term?"));
}

#[test]
fn no_mangled_grammar_brings_a_reader_down() {
    let seeds = [
        "<a> ::= <a> + b' | [ { c }... ] => x\n<b> ::= 'x' | ... | 'z' ; <c> ::= aSb",
        "Title\n\nS → aSb | ε // note\n  → E' \"y\" /[a-z]/\nE':\n  one of opt",
        "a b = 3 * c, {’x’ - \"y\"}-, ? z ? (* n *);\nc = /é+/i list '<id>' => 'n'? .\n%left '+' c",
        "[1] a ::= [^a-z#x41] - #x20 [VC: n]\n@terminals\nb ::= 'a'..'z'{2,3}\n@pass b",
        "```\na = 1*2( b / %x41-5A ) [ \"x\" ] ; c\nA =/ 1#<p> %s\"y\"\nDoe [Page 1]\n```",
    ];
    let pieces: Vec<char> = seeds.concat().chars().chain("\r\u{A0}\u{C}`\\⟨⟩".chars()).collect();
    let mut random = fastrand::Rng::with_seed(1);

    for _ in 0..1000 {
        let mut text: Vec<char> = seeds[random.usize(..seeds.len())].chars().collect();
        for _ in 0..random.usize(1..6) {
            let at = random.usize(..=text.len());
            let end = text.len().min(at + random.usize(..2) * random.usize(..12));
            text.splice(
                at..end,
                (0..random.usize(..3)).map(|_| pieces[random.usize(..pieces.len())]),
            );
        }
        let text: String = text.into_iter().collect();
        let notations = [Bnf, Ebnf, crate::Notation::W3c, crate::Notation::Abnf];
        let loader = match notations.get(random.usize(..8)) {
            Some(&notation) => loader(&text).notation(notation),
            None => loader(&text),
        };
        let found = match loader.read() {
            Ok(draft) => draft.diagnostics().to_vec(),
            Err(error) => error.diagnostics().to_vec(),
        };
        for label in found.iter().flat_map(|report| report.labels()) {
            assert!(text.get(label.span.range()).is_some(), "{label:?} in {text:?}");
        }
    }
}
