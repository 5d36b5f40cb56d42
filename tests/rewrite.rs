//! `tailfold rewrite`.

use pretty_assertions::assert_eq;

use crate::support::{Folder, Run};

const BLOCKS: &str = "
S  → begin SL end | id := E ;
SL → SL S | S
E  → E+T | T
T  → P*T | P
P  → (E) | id";

const BLOCKS_LL1: &str = "
S  → begin SL end | id := E ;
SL → S Z
Z  → S Z | ε
E  → T Y
Y  → + T Y | ε
T  → P X
X  → * T | ε
P  → (E) | id";

const BLOCKS_LOOPS: &str = "\
S -> 'begin' S+ 'end' | id ':=' E ';'
E -> T ('+' T)*
T -> P ('*' T)?
P -> '(' E ')' | id
";

fn run(grammar: &str, form: &str) -> Run {
    Folder::new().file("g", grammar).run(&["rewrite", "g", "--to", form])
}

#[track_caller]
fn rewrite(grammar: &str, form: &str) -> String {
    run(grammar, form).success()
}

fn is_ll1(grammar: &str) -> bool {
    let report = Folder::new().file("g", grammar).run(&["check", "g", "--format", "json"]).json();
    report["ll1"].as_bool().unwrap()
}

#[test]
fn the_tail_form_of_the_textbook_grammar_is_ll1() {
    let tail = rewrite(BLOCKS, "tail");
    let expected = "\
S       -> 'begin' SL 'end' | id ':=' E ';'
SL      -> S SL_tail
SL_tail -> S SL_tail | ε
E       -> T E_tail
E_tail  -> '+' T E_tail | ε
T       -> P T_tail
T_tail  -> '*' T | ε
P       -> '(' E ')' | id
";
    assert_eq!(tail, expected);
    assert_eq!((is_ll1(BLOCKS), is_ll1(&tail)), (false, true));
}

#[test]
fn every_form_of_it_has_the_same_loops() {
    for grammar in [BLOCKS, BLOCKS_LL1, BLOCKS_LOOPS, &rewrite(BLOCKS, "tail")] {
        assert_eq!(rewrite(grammar, "loops"), BLOCKS_LOOPS, "{grammar}");
    }
}

#[test]
fn left_recursion_of_every_kind_becomes_a_loop() {
    for (grammar, expected) in [
        ("A -> B 'a' | 'c'\nB -> A 'b' | 'd'", "A -> ('c' | 'd' 'a') ('b' 'a')*"),
        ("A -> N A 'x' | 'y'\nN -> 'n' | ε", "A -> ('n' A 'x' | 'y') 'x'*"),
        ("A -> B | 'a'\nB -> A | 'b'", "A -> 'a' | 'b'"),
        ("A -> (A ',')? 'x'", "A -> 'x' (',' 'x')*"),
        ("A -> A 'x' | ε", "A -> 'x'*"),
        ("A -> A 'x'* | 'y'", "A -> 'y' 'x'*"),
    ] {
        assert_eq!(rewrite(grammar, "loops").trim_end(), expected);
    }
}

#[test]
fn the_tail_form_has_no_groups_loops_or_common_prefixes() {
    let expected = "\
A       -> 'a' A_tail2
A_group -> 'b' | 'c'
A_tail  -> 'd' A_tail | ε
A_tail2 -> A_group 'e' | A_tail
";
    assert_eq!(rewrite("A -> 'a' ('b' | 'c') 'e' | 'a' 'd'*", "tail"), expected);
}

#[test]
fn a_helper_never_takes_a_written_name() {
    let tail = rewrite("E -> E '+' E_tail | E_tail\nE_tail -> 'x'", "tail");
    assert!(tail.starts_with("E       -> E_tail E_tail2\n"), "{tail}");
}

#[test]
fn the_output_needs_no_companion() {
    let folder = Folder::new()
        .file("g", "list ::= list ',' Item | 'of' Item")
        .file("with", "Item = /[a-z]+/\n%skip /[ ]+|#.*/\n%ignore-case");
    for form in ["tail", "loops"] {
        folder
            .write("out", folder.run(&["rewrite", "g", "--with", "with", "--to", form]).success());
        folder.run(&["parse", "out", "-e", "OF a, b # c"]).success();
        folder.run(&["parse", "out", "-e", "of of"]).failure(1);
    }
}

#[test]
fn comments_and_whole_alternatives_labels_stay_and_a_lost_label_is_told() {
    let grammar = "// a sum\nE -> E '+' P => 'add' | P\nP -> '-' P => 'neg' | id\n// the end";
    let run = run(grammar, "loops");
    for kept in ["// a sum\n", "// the end\n", "'-' P => 'neg'"] {
        assert!(run.stdout.contains(kept), "{run:?}");
    }
    assert!(run.stderr.contains("lost-label") && run.stderr.contains("g:2:17"), "{run:?}");
}

#[test]
fn lost_precedence_is_told() {
    let run = run("E -> E '<' E | id\n%nonassoc '<'", "tail");
    assert!(run.stderr.contains("warning[lost-nonassoc]"), "{run:?}");
    assert!(run.stderr.contains("note[lost-precedence]"), "{run:?}");
}

#[test]
fn a_parse_can_be_followed_in_the_rewritten_grammar() {
    let folder = Folder::new().file("g", rewrite("E → E + id | id", "tail"));
    let trace = folder.run(&["parse", "g", "--trace", "top-down", "-e", "a+b"]).success();
    assert_eq!(trace.replace('\'', ""), "E -> id E_tail\nE_tail -> + id E_tail\nE_tail -> ε\n");
}

#[test]
fn a_faulty_grammar_gives_no_output() {
    let run = run("A ::= 'a'\nB ::= 'b'\nA ::= 'c'", "tail");
    assert_eq!(run.stdout, "");
    assert!(run.failure(2).contains("duplicate-rule"));
}
