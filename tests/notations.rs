//! Grammars in `bnf`, `ebnf`, `w3c` and `abnf`, as people paste them.

use pretty_assertions::assert_eq;

use crate::support::{Folder, Run};

fn parse(grammar: &str, input: &str) -> Run {
    Folder::new().file("g", grammar).run(&["parse", "g", "--format", "sexp", "-e", input])
}

#[test]
fn every_spelling_gives_the_same_tree() {
    for grammar in [
        "E → E-T | T\nT → (E) | num",
        "E -> E - T\nE -> T\nT -> ( E )\nT -> num",
        "E → TE'\nE' → -TE' | ε\nT → (E) | num",
        "<e> ::= <e> - <t> | <t>\n<t> ::= ( <e> ) | <number>",
        "e = t { \"-\" t } .\nt = \"(\" e \")\" | number .",
        "the sum = a term, {'-', a term};\na term = '(', the sum, ')' | number;",
        "[1] e ::= e '-' t | t\n[2] t ::= '(' e ')' | N\n@terminals\n[3] N ::= [0-9]+",
        "e:\n  e - t\n  t\nt:\n  ( e )\n  number",
        "# Sums\r\n\r\n```ebnf\r\ne\u{A0}::= e ‘-’ t | t\r\nt ::= ‘(’ e ‘)’ | num\r\n```\r\n",
    ] {
        assert_eq!(
            parse(grammar, "1 - (2 - 3) - 4").success(),
            "(- (- 1 (- 2 3)) 4)\n",
            "{grammar}"
        );
    }
}

#[test]
fn single_letters_are_symbols() {
    assert_eq!(parse("S → aSb | ε", "aabb").status, 0);
    assert_eq!(parse("S → aSb | ε", "aab").status, 1);
}

#[test]
fn abnf_strings_ignore_case_and_counts_are_exact() {
    let grammar = "a = \"x\" 2*3DIGIT\na =/ %s\"Y\"";
    for (input, status) in [("X12", 0), ("x123", 0), ("Y", 0), ("x1", 1), ("x1234", 1), ("y", 1)] {
        assert_eq!(parse(grammar, input).status, status, "{input}");
    }
}

#[test]
fn an_exception_holds_over_whole_strings() {
    for (input, status) in [("xm", 0), ("xmls", 0), ("xml", 1)] {
        assert_eq!(parse("name ::= [a-z]+ - 'xml'", input).status, status, "{input}");
    }
}

#[test]
fn the_notation_can_be_named() {
    let folder = Folder::new().file("g", "a ::= ( b )\nb ::= id");
    folder.run(&["parse", "g", "-e", "(x)"]).success();
    folder.run(&["parse", "g", "--notation", "ebnf", "-e", "(x)"]).failure(1);
}

#[test]
fn an_unusable_grammar_gets_a_report_and_status_2() {
    for (grammar, code) in [
        ("", "no-rules"),
        ("a ::= 'x", "unclosed"),
        ("a ::= 'x' b", "undefined-rule"),
        ("a ::= 'x'\na ::= 'y'", "duplicate-rule"),
        ("a = \"x\" / <a letter>", "prose-value"),
    ] {
        let report = parse(grammar, "x").failure(2);
        assert!(report.contains(&format!("error[{code}]")), "{report}");
    }
}

#[test]
fn a_rule_that_the_start_cannot_reach_may_be_incomplete() {
    assert_eq!(parse("a = 1*\"x\"\nb = <a letter> c", "x").status, 0);
}

#[test]
fn a_mistyped_rule_is_reported_even_if_nothing_needs_it() {
    let run = parse("a ::= 'x'\n\nb :: 'y'", "x");
    assert_eq!(run.status, 0);
    assert!(run.stderr.contains("g:3:1"), "{}", run.stderr);
}

#[test]
fn files_are_taken_as_people_save_them() {
    let folder = Folder::new()
        .file("G.EBNF", b"(* Andr\xE9 *)\ns = 'a' ;")
        .file("bad.ebnf", b"s = '\xE9' ;")
        .file("in\u{7f}\u{9b}", "a");
    let run = folder.run(&["parse", "G.EBNF", "in\u{7f}\u{9b}", "--format", "json"]).success();
    assert!(run.starts_with("{\"input\": \"in\\u007f\\u009b\", \"ok\": true"), "{run}");
    let refusal = folder.run(&["parse", "bad.ebnf", "-e", "a", "--reports", "line"]).failure(2);
    assert!(refusal.starts_with("bad.ebnf:1:6: ") && refusal.contains("--encoding"), "{refusal}");
}

#[test]
fn convert_writes_no_control_character_and_keeps_names_apart() {
    let folder =
        Folder::new().file("g.ebnf", "s = x X /a\u{1b}\\\u{7}/ ;\nx = 'a' ;\nX = ? b\u{9b} ? ;");
    let ebnf = folder.run(&["convert", "g.ebnf", "--to", "ebnf"]).success();
    assert!(ebnf.contains(r"/a\x1B\x07/") && !ebnf.contains('\u{9b}'), "{ebnf:?}");
    let abnf = folder.run(&["convert", "g.ebnf", "--to", "abnf"]).success();
    assert!(abnf.contains("= x X2 "), "{abnf}");
}

#[test]
fn the_formal_head_of_a_course_grammar_is_no_rule() {
    for head in ["G = ({S,A},{a,b},P,S)\n", "G = (N, T, P, S)\nN = {S, A}\nT = {a, b}\n"] {
        let folder = Folder::new().file("g.bnf", format!("{head}S → aA | b\nA → Sb | ε\n"));
        let run = folder.run(&[
            "parse",
            "g.bnf",
            "-e",
            "abb",
            "--tree",
            "derivation",
            "--format",
            "sexp",
        ]);
        assert_eq!((run.status, &*run.stdout), (0, "(S a (A (S b) b))\n"), "{}", run.stderr);
    }
}

#[test]
fn a_spaced_plus_beside_a_quoted_word_gets_a_warning_in_a_course_grammar() {
    let warns = |rules: &str| {
        let run = Folder::new().file("g", rules).run(&["parse", "g", "-e", "x"]);
        run.stderr.contains("read as an operator")
    };
    assert!(warns("E → E + 'num' | 'num'\n") && warns("E → 'num' * E | 'num'\n"));
    assert!(!warns("E → 'x'+ 'y'?\n") && !warns("e ::= 'x' + 'y'?\n"));
}

#[test]
fn a_string_of_rfc_7405_in_square_brackets_is_an_option() {
    let run = Folder::new()
        .file("g", "s = [%s\"+\"] \"1\"\n")
        .run(&["parse", "g", "-e", "1", "--format", "sexp"]);
    assert_eq!(run.success(), "(s 1)\n");
}

#[test]
fn a_line_of_comment_after_a_semicolon_speaks_for_abnf() {
    let folder =
        Folder::new().file("g", "; a small grammar\nS = A \">\" \"}\"\nA = \"if\" ; note\n");
    assert_eq!(folder.run(&["parse", "g", "-e", "IF>}", "--tree", "none"]).success(), "");
}
