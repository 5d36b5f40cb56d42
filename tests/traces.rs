//! The views of a parse that a course asks for.

use std::io::Read;
use std::process::Stdio;

use pretty_assertions::assert_eq;

use crate::parse::{SUM, folder, parse};
use crate::support::{BINARY, Folder};

#[test]
fn the_trace_of_a_rejected_input_owes_nothing_to_the_repair() {
    let run = parse(&["-e", "a b", "--trace", "top-down"]);
    assert_eq!((run.status, run.stdout.as_str()), (1, "E -> T\nT -> id\n"));
}

#[test]
fn a_derivation_is_printed_as_sentential_forms() {
    const PAIR: &str = "S -> A B\nA -> a A | ε\nB -> b | ε";
    for (grammar, input, side, wanted) in [
        (SUM, "a + b", "leftmost", "E ⇒ E + T ⇒ T + T ⇒ a + T ⇒ a + b"),
        (SUM, "a + b", "rightmost", "E ⇒ E + T ⇒ E + b ⇒ T + b ⇒ a + b"),
        (SUM, "T", "leftmost", "E ⇒ T ⇒ 'T'"),
        (PAIR, "a b", "leftmost", "S ⇒ A B ⇒ a A B ⇒ a B ⇒ a b"),
        (PAIR, "", "rightmost", "S ⇒ A B ⇒ A ⇒ ε"),
        ("s = x { ',' x } ; x = id ;", "é, b", "leftmost", "s ⇒ x , x ⇒ é , x ⇒ é , b"),
        ("s = \"if \" n\nn = 1*%x30-39\n", "if 12", "leftmost", "s ⇒ 'if ' n ⇒ 'if ' 12"),
    ] {
        let run = Folder::new().file("g", grammar);
        let run = run.run(&["parse", "g", "--trivia", "--trace", side, "-e", input]);
        assert_eq!(run.success(), wanted.replace(" ⇒", "\n⇒") + "\n", "{grammar}");
    }
}

#[test]
fn the_forms_of_a_rejected_input_stop_at_the_error() {
    for (side, wanted) in [("leftmost", "E\n⇒ E + T\n⇒ T + T\n⇒ a + T\n"), ("rightmost", "")]
    {
        let run = parse(&["-e", "a + + b", "--trace", side]);
        assert_eq!((run.status, run.stdout.as_str()), (1, wanted));
    }
}

#[test]
fn the_forms_of_a_long_input_come_as_they_are_made() {
    // All of them would take some 100 GB.
    let sum = "a+".repeat(150_000);
    let folder = folder().file("good", sum.clone() + "a").file("bad", sum + "+");
    for input in ["good", "bad"] {
        let mut command = folder.command(BINARY);
        command.args(["parse", "sum.bnf", input, "--trace", "leftmost"]);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut start = [0; 11];
        child.stdout.take().unwrap().read_exact(&mut start).unwrap();
        assert_eq!(start, "E\n⇒ E + T".as_bytes());
        assert!(matches!(child.wait().unwrap().code(), Some(0 | 1)));
    }
}

#[test]
fn the_moves_on_a_rejected_input_end_at_its_error_with_all_that_is_unread() {
    let folder = Folder::new().file("g.bnf", "E -> T R\nR -> + T R | ε\nT -> id | ( E )\n");
    for (trace, input, wanted) in [
        ("predictive", "a b + c", "4 $ R b + c $ error"),
        ("predictive", "+ a", "1 $ E + a $ error"),
        ("predictive", "( a", "8 $ R ) $ error"),
        ("predictive", "a )", "5 $ ) $ error"),
        ("predictive", "a $ b", "4 $ R '$' b $ error"),
        ("shift-reduce", "a + + b", "4 $ T + + b $ error"),
        ("shift-reduce", "a )", "2 $ id ) $ error"),
    ] {
        let run = folder.run(&["parse", "g.bnf", "--trace", trace, "-e", input]);
        let last: Vec<_> = run.stdout.lines().last().unwrap().split_whitespace().collect();
        assert_eq!((run.status, last.join(" ").as_str()), (1, wanted));
    }
}

#[test]
fn a_picture_of_a_derivation_has_a_leaf_for_an_empty_production() {
    let folder = Folder::new().file("g.bnf", "S -> a S | ε\n");
    let args = ["parse", "g.bnf", "--tree", "derivation", "--format", "svg", "-e", "a a"];
    assert_eq!(folder.run(&args).success().matches(">ε<").count(), 1);
}
