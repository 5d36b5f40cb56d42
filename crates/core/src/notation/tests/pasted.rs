use pretty_assertions::assert_eq;

use super::{check, loader, read, reports, show};
use crate::Notation::{Abnf, Antlr, Bnf, Ebnf, W3c};

const GRAMMARS: [&str; 4] = [
    "<e> ::= <e> + <t>\n      | <t>\n<t> ::= id\n",
    "e = t { '+' t }\n    [ \"!\" ] ;\nt = 'x' ;\n",
    "[1] e ::= t ('+' t)*\n    | [a-z]\n[2] t ::= \"x\"\n",
    "e = t *( \"+\" t ) ; a sum\n    / DIGIT\nt = %x78\n",
];

#[test]
fn the_way_a_file_was_saved_changes_nothing() {
    let curly = |text: &str| {
        text.replace(" '", " ‘").replace('\'', "’").replace(" \"", " “").replace('"', "”")
    };
    for grammar in GRAMMARS {
        let variants = [
            format!("\u{FEFF}{grammar}"),
            grammar.replace('\n', "\r\n"),
            grammar.replace('\n', "\r"),
            grammar.replace('\n', "  \n\n"),
            grammar.replace(' ', "\u{A0}"),
            grammar.replace(' ', "\t"),
            format!("\n\n   {}", grammar.trim_end()),
            format!("```\n{grammar}```"),
            curly(grammar),
        ];
        for variant in variants {
            check(&variant, read(grammar).notation(), &show(&read(grammar).model), &[]);
        }
    }
}

#[test]
fn a_title_is_passed_over_and_reported() {
    for grammar in GRAMMARS {
        for title in ["The grammar of sums", "Syntax:", "Note: it's a small one", "Sums\n===="] {
            let (notation, rules) = (read(grammar).notation(), show(&read(grammar).model));
            check(&format!("{title}\n\n{grammar}"), notation, &rules, &["1:1 skipped-prose"]);
        }
    }
    check(
        "Grammar: simple sums\n\nE: E '+' id | id",
        Ebnf,
        "E = E '+' id | id",
        &["1:1 skipped-prose"],
    );
}

#[test]
fn all_prose_makes_one_report() {
    let draft =
        read("Title\n\na ::= 'x'\n\nSome words follow\non two lines.\n\nb ::= 'y'\nThe end");
    let [report] = draft.diagnostics() else { panic!("{:?}", draft.diagnostics()) };
    assert_eq!(report.message(), "passed over as prose: lines 1, 5-6 and 9");
}

#[test]
fn a_mistyped_rule_is_reported_at_its_place() {
    for line in ["b :: 'y'", "b :- 'y'", "b <- 'y'", "b 'y' | 'z'", "b c ::= 'y'"] {
        check(&format!("a ::= 'x'\n\n{line}"), Ebnf, "a = 'x'", &["3:1 unread-rule"]);
    }
    check("<a> ::= x\n  <b> ::- y", Bnf, "<a> = 'x'", &["2:3 unread-rule"]);
    check("a = 'x';\n  | 'y';", Ebnf, "a = 'x'", &["2:3 unread-rule"]);
    check("a ::= 'x'\na 'y'", Ebnf, "a = 'x' a 'y'", &["2:1 two-readings"]);
}

#[test]
fn a_sentence_under_a_rule_is_no_part_of_it() {
    check(
        "a = 1*is\nis = %x78\n\n  Note that this is a rule, and is the last.",
        Abnf,
        "a = is+\nis = 'x'",
        &["4:3 skipped-prose"],
    );
    check("<a> ::= x\n  This is the one and only rule.", Bnf, "<a> = 'x'", &["2:3 skipped-prose"]);
}

#[test]
fn lost_indentation_and_table_cells_are_read() {
    check(
        "a = b / ; one\nc ; the other one\nb = %x78",
        Abnf,
        "a = b | c\nb = 'x'\nc undefined",
        &[],
    );
    check("[1]\na\n::=\n'x' b\n[2]\nb\n::=\n[y-z]", W3c, "a = 'x' b\nb = [y-z]", &[]);
    check("- a ::= 'x' b\n- b ::= 'y'", Ebnf, "a = 'x' b\nb = 'y'", &[]);
}

#[test]
fn a_rule_runs_on_across_a_page_break() {
    check(
        "   a = \"x\" /\n\n\nDoe     Standards Track     [Page 7]\n\u{C}\nRFC 1     Sums     May 2001\n\n   \"y\"",
        Abnf,
        "a = 'x' | 'y'",
        &["4:1 skipped-layout"],
    );
}

#[test]
fn markdown_gives_the_blocks_that_hold_the_grammar() {
    check(
        "# Sums\n\n```ebnf\na = b;\n```\n\n```python\nx = 1\n```\n~~~ebnf\nb = 'y';\n~~~\n",
        Ebnf,
        "a = b\nb = 'y'",
        &["1:1 skipped-layout"],
    );
    check(
        "```\na ::= 'x'\n```\nb ::= 'y'",
        Ebnf,
        "a = 'x'",
        &["4:1 skipped-layout", "4:1 unread-rule"],
    );
    assert_eq!(read("Text\n```antlr\ngrammar G;\na : 'x' ;\n```").notation(), Antlr);
}

#[test]
fn places_are_those_of_the_original_text() {
    assert_eq!(reports(loader("a\u{A0}::= ‘x’\r\nb ::=\u{A0}‘y’ @")), ["2:11 grammar-syntax"]);
}

#[test]
fn the_c_standard_may_lose_its_indentation() {
    check(
        "(6.1) field-use:\nid\nfield-use -> id\n(6.2) case-label:\ndefault : field-use\n# field-use\nsign: one of\n+ -",
        crate::Notation::Bnf,
        "field-use = id | field-use '->' id\ncase-label = 'default' ':' field-use | '#' field-use\nsign = '+' | '-'",
        &["1:7 two-readings"],
    );
}

#[test]
fn a_section_number_or_a_bullet_may_stand_before_a_rule() {
    check("2.3:\na ::= b b\n2.4.1:\nb ::= x", crate::Notation::Bnf, "a = b b\nb = 'x'", &[]);
    check("- a → b b\n- b → x", crate::Notation::Bnf, "a = b b\nb = 'x'", &[]);
}

#[test]
fn only_abnf_may_give_a_rule_again_unchanged() {
    assert_eq!(super::reports(super::loader("a = 1*b\nb = %x41\na =\n  1*b ; again")), [""; 0]);
    assert_eq!(super::reports(super::loader("a = 'x' ;\na = 'x' ;")), ["2:1 duplicate-rule"]);
    assert_eq!(super::reports(super::loader("a = 1*\"x\"\na = 1*%s\"x\"")), ["2:1 duplicate-rule"]);
}
