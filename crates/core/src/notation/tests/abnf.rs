use pretty_assertions::assert_eq;

use super::{check, read};
use crate::Notation::Abnf;
use crate::grammar::{Expr, Origin};

#[test]
fn repetitions_values_and_prose() {
    check(
        "a = *b 1*b 2b 2*4b *3( b / \"x\" ) [ b ] ; a note\nb = %x41-43 / %d13.10 / %b1000001 / <a word>",
        Abnf,
        "a = b* b+ b{2} b{2,4} (b | 'x'){0,3} b?\nb = [A-C] | '\\r\\n' | 'A' | <a word>",
        &[],
    );
}

#[test]
fn names_ignore_case_and_rules_may_be_added_to() {
    check("Ab = \"x\"\nc = aB\nAB =/ \"y\"", Abnf, "Ab = 'x' | 'y'\nc = Ab", &[]);
    check("a =/ \"y\"", Abnf, "a = 'y'", &["1:1 two-readings"]);
}

#[test]
fn only_plain_strings_ignore_case() {
    let draft = read(r#"a = "x" %i"x" %s"x" %x78"#);
    let literals = draft.model.rules[0].exprs().filter_map(Expr::as_literal);
    assert_eq!(
        literals.map(|literal| literal.ignore_case).collect::<Vec<_>>(),
        [true, true, false, false]
    );
}

#[test]
fn core_rules_come_when_used_unless_redefined() {
    let draft = read("a = hexdig crlf\nLF = %x0B");
    let supplied = draft.model.rules.iter().filter(|rule| rule.origin == Origin::BuiltIn);
    let names: Vec<_> = supplied.map(|rule| rule.name.as_str()).collect();
    assert_eq!(names, ["HEXDIG", "CRLF", "DIGIT", "CR"]);
}

#[test]
fn the_lists_of_http_and_the_bars_of_old_rfcs() {
    check("a = 1#b | *b\nb = \"x\"", Abnf, "a = b ([\\t ]* ',' [\\t ]* b)* | b*\nb = 'x'", &[]);
}

#[test]
fn a_starred_group_on_its_own_line_is_no_comment() {
    check("a = b\n    (*b \".\")\nb = %x41", Abnf, "a = b b* '.'\nb = 'A'", &[]);
}
