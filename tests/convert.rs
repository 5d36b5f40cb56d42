//! `tailfold convert`.

use pretty_assertions::assert_eq;

use crate::support::{Folder, Run};

const TARGETS: [&str; 4] = ["ebnf", "bnf", "w3c", "abnf"];

fn run(grammar: &str, target: &str) -> Run {
    Folder::new().file("g", grammar).run(&["convert", "g", "--to", target])
}

/// Asserts that each output, read with no hint, accepts `good` and rejects `bad`.
#[track_caller]
fn keeps(grammar: &str, targets: &[&str], good: &[&str], bad: &[&str]) {
    for target in targets {
        let run = run(grammar, target);
        assert!(!run.stderr.contains("warning"), "{run:?}");
        let output = run.success();
        let folder = Folder::new().file("out", &output);
        for (inputs, status) in [(good, 0), (bad, 1)] {
            for input in inputs {
                let run = folder.pipe(&["parse", "out"], input);
                assert_eq!(run.status, status, "{input:?}\n{output}\n{}", run.stderr);
            }
        }
    }
}

#[test]
fn each_notation_is_written_in_its_own_style_and_read_as_itself() {
    let grammar = "list ::= item (',' item)*\nitem ::= 'no' | [0-2]+";
    let ebnf = "list = item (',' item)* ;\nitem = 'no' | '0'..'2'+ ;\n";
    let w3c = "[1] list ::= item (',' item)*\n[2] item ::= 'no' | [0-2]+\n";
    let abnf = "list = item *(\",\" item) ; the start rule\nitem = %s\"no\" / 1*%x30-32\n";
    let bnf = r#"<list>      ::= <item> <list_tail>
<list_tail> ::= "," <item> <list_tail> | ""
<item>      ::= "no" | <item_char> <item_tail>
<item_tail> ::= <item_char> <item_tail> | ""
<item_char> ::= "0" | "1" | "2"
"#;
    for (target, expected) in TARGETS.into_iter().zip([ebnf, bnf, w3c, abnf]) {
        assert_eq!(run(grammar, target).success(), expected);
        let check = Folder::new().file("g", expected).run(&["check", "g", "--format", "json"]);
        assert_eq!(check.json()["notation"], target);
    }
}

#[test]
fn letter_case_is_kept() {
    let grammar = "a = \"get\" %s\"get\" \"put\" 2*3HEXDIG";
    keeps(grammar, &TARGETS, &["GeTgetPUTaF", "getgetput123"], &["getGETput12", "getgetput1"]);
}

#[test]
fn any_character_can_be_written() {
    let grammar = "a = %x22.27 %x5C.6E.65.77 %x0A.6E.6F %x00 %xA0 %x2019 %x1F600 %x100-10FFFF";
    keeps(grammar, &TARGETS, &["\"'\\new\nno\0\u{A0}’😀Ā"], &["\"'\\new\nno\0 '😀Ā"]);
}

#[test]
fn a_literal_that_looks_like_a_token_stays_a_literal() {
    keeps("a = %s\"<id>\" %x30", &TARGETS, &["<id>0"], &["x 0", "<id> 0"]);
    keeps("grammar G; s : '<N>' N ; N : [0-9] ;", &TARGETS[..3], &["<N>1"], &["11"]);
}

#[test]
fn names_are_made_legal_and_kept_apart() {
    let grammar = "<a b> ::= <a-b> <A_B> <e'>\n<a-b> ::= 'x'\n<A_B> ::= 'y'\n<e'> ::= 'z'";
    keeps(grammar, &TARGETS, &["xyz"], &["xxz", "yyz"]);
}

#[test]
fn tokens_skips_and_keywords_are_kept_where_there_are_tokens() {
    let grammar =
        "s = 'let' id '=' <string> ;\n%skip /\\s+/\n%skip /\\/\\*(?s:.)*?\\*\\//\n%ignore-case";
    let good = ["LET /* a */ x /* b */ = \"c\""];
    keeps(
        grammar,
        &TARGETS[..3],
        &good,
        &["let let = \"c\"", "letx = \"c\"", "let x /**/ */ = \"\""],
    );
}

#[test]
fn abnf_spells_the_skips_out_and_says_what_it_cannot() {
    let run = run("S → let id ;", "abnf");
    assert!(run.stderr.contains("warning[lost-tokens]"), "{run:?}");
    Folder::new().file("out", run.success()).run(&["parse", "out", "-e", " let  x ; "]).success();
}

#[test]
fn an_exception_among_characters_becomes_a_class_and_any_other_is_told() {
    keeps("a ::= (letter - 'q')+\nletter ::= [a-z]", &TARGETS, &["abz"], &["aq"]);
    let words = "a ::= [a-z]+ - 'if'";
    keeps(words, &["ebnf", "w3c"], &["iffy"], &["if"]);
    for target in ["bnf", "abnf"] {
        assert!(run(words, target).stderr.contains("warning[lost-exception]"));
    }
}

#[test]
fn an_antlr_grammar_keeps_its_tokens() {
    let grammar = "grammar G; options { caseInsensitive = true; }
        s : 'go' PLUS '+' ~PLUS WS? ID EOF ; PLUS : '+' ; ID : LETTER+ ;
        fragment LETTER : [a-z] ; WS : ' ' -> skip ;";
    keeps(
        grammar,
        &TARGETS[..3],
        &["Go ++ go aB", "go++x y"],
        &["go+++ a", "go++x\ty", "go++x go"],
    );
}

#[test]
fn what_only_antlr_has_is_told() {
    for (rules, code) in [
        ("s : A ; A : 'a' -> pushMode(M) ; mode M; B : 'b' -> skip ;", "lost-lexer-command"),
        ("s : ('a' (';' | EOF))+ ;", "lost-eof"),
        ("s : ID ; DO : 'do' ; ID : [a-z]+ ;", "lost-reservation"),
        ("s : ANY ; WS : ' ' -> skip ; ANY : . ;", "lost-tie"),
    ] {
        let run = run(&format!("grammar G; {rules}"), "ebnf");
        assert!(run.stderr.contains(&format!("warning[{code}]")), "{run:?}");
    }
}

#[test]
fn yacc_precedence_becomes_directives() {
    let grammar = "%nonassoc '<'\n%left '-'\n%precedence NEG\n%%
        e: e '<' e | e '-' e | '-' e %prec NEG | 'n' ;";
    keeps(grammar, &["ebnf", "bnf"], &["n < n - n"], &["n < n < n"]);
    let output = run(grammar, "ebnf").success();
    assert!(output.ends_with("%nonassoc '<'\n%left '-'\n%prefix '-'\n"), "{output}");
}

#[test]
fn labels_and_shapes_stay_in_tailfolds_notations_and_are_told_elsewhere() {
    let grammar = "s = a a => 'pair' ;\na = 'x' 'y' ;\n%leaf a";
    for target in ["ebnf", "bnf"] {
        let folder = Folder::new().file("out", run(grammar, target).success());
        let tree = folder.run(&["parse", "out", "--format", "sexp", "-e", "xyxy"]).success();
        assert_eq!(tree, "(pair xy xy)\n");
    }
    let notes = run(grammar, "w3c").stderr;
    assert!(notes.contains("lost-label") && notes.contains("lost-shape"), "{notes}");
}

#[test]
fn prose_stays_a_hole() {
    for target in TARGETS {
        let output = run("a = %x61 <any letter>", target).success();
        assert!(output.contains("any letter"), "{output}");
        Folder::new().file("out", output).run(&["parse", "out", "-e", "ab"]).failure(2);
    }
}

#[test]
fn skips_that_are_written_out_add_no_ambiguity() {
    let folder = Folder::new().file("g.bnf", "S -> a S | b");
    folder.write("g.abnf", folder.run(&["convert", "g.bnf", "--to", "abnf"]).success());
    assert_eq!(folder.run(&["check", "g.abnf", "--format", "json"]).json()["ll1"], true);
    folder.run(&["parse", "g.abnf", "-e", "  a \t b  "]).success();
}
