use pretty_assertions::assert_eq;

use super::{check, read};
use crate::Notation::Bnf;
use crate::Scan;

#[test]
fn punctuation_is_a_terminal() {
    let rules = "E = E '+' T | T\nT = '(' E ')' | id";
    check("E → E+T | T\nT → (E) | id", Bnf, rules, &[]);
    check("E -> E + T\n  -> T\nT -> ( E )\n  -> id", Bnf, rules, &[]);
    check("E = E + T | T\nT = ( E ) | id", Bnf, rules, &[]);
    check("1. E → E+T\n2. E → T\n(3) T → (E)\n(4) T → id", Bnf, rules, &[]);
    check("E → E-T | T\nT → id", Bnf, "E = E '-' T | T\nT = id", &[]);
}

#[test]
fn a_run_of_punctuation_is_one_terminal_and_a_bracket_stands_alone() {
    check("S → id:=((S));", Bnf, "S = id ':=' '(' '(' S ')' ')' ';'", &[]);
    check("<op> ::= <> | <= | < | && | ||", Bnf, "<op> = '<>' | '<=' | '<' | '&&' | '||'", &[]);
    check("T → id<T> | id", Bnf, "T = id '<' T '>' | id", &[]);
}

#[test]
fn a_word_with_no_rule_is_a_keyword() {
    check("S → IF S THEN S | END-IF | Skip", Bnf, "S = 'IF' S 'THEN' S | 'END-IF' | 'Skip'", &[]);
    check("e ::= let id = e in e | true", Bnf, "e = 'let' id '=' e 'in' e | 'true'", &[]);
    check(
        "<program> ::= program <while>\n<while> ::= while <number>\n<number> ::= number",
        Bnf,
        "<program> = 'program' <while>\n<while> = 'while' <number>\n<number> = number",
        &[],
    );
}

#[test]
fn a_name_that_lost_a_bracket_is_reported() {
    let rules = "<a> = 'letter' '>' | <a> <letter>\n<letter> = 'x'";
    check("<a> ::= letter> | <a> <letter>\n<letter> ::= x", Bnf, rules, &["1:9 two-readings"]);
}

#[test]
fn the_empty_alternative_has_many_spellings() {
    for empty in ["", "ε", "ϵ", "λ", "epsilon", "<empty>", "%empty", "/* empty */"] {
        check(&format!("S → go S | {empty}"), Bnf, "S = 'go' S | ε", &[]);
    }
    check("S → go S | eps", Bnf, "S = 'go' S | ε", &["1:12 two-readings"]);
    check("S → lambda S | go", Bnf, "S = 'lambda' S | 'go'", &[]);
}

#[test]
fn letters_are_symbols_where_a_word_mixes_in_a_rule() {
    check("S → aSb | ab | ε", Bnf, "S = 'a' S 'b' | 'a' 'b' | ε", &[]);
    check("S -> 0S1 | SS | 01", Bnf, "S = '0' S '1' | S S | '0' '1'", &[]);
    check("S → Sab | a S", Bnf, "S = S 'a' 'b' | 'a' S", &[]);
    check("S → aS1; S1 → b", Bnf, "S = 'a' S1\nS1 = 'b'", &[]);
    check(
        "E → TE'\nE' → +TE' | ε\nT → (E) | id",
        Bnf,
        "E = T E'\nE' = '+' T E' | ε\nT = '(' E ')' | id",
        &[],
    );
    check("S → aS | then", Bnf, "S = 'a' S | 't' 'h' 'e' 'n'", &["1:10 two-readings"]);
}

#[test]
fn labels_end_an_alternative() {
    check(
        "E → E+i => +\n  → -E => neg?\n  → i",
        Bnf,
        "E = E '+' 'i' => + | '-' E => neg? | 'i'",
        &[],
    );
    check("E → id => E end | id", Bnf, "E = id '=>' E 'end' | id", &["1:8 two-readings"]);
}

#[test]
fn brackets_are_operators_only_with_an_ellipsis() {
    check(
        "<a> ::= X [ { , <b> }... ] <b>...\n<b> ::= [ | ]\n<c> ::= !! see the text",
        Bnf,
        "<a> = 'X' (',' <b>)+? <b>+\n<b> = '[' | ']'\n<c> = <see the text>",
        &[],
    );
    check("<a> ::= id [ <a> ] | { <a> }", Bnf, "<a> = id '[' <a> ']' | '{' <a> '}'", &[]);
    check("<a> ::= id { + id }", Bnf, "<a> = id '{' '+' id '}'", &["1:12 two-readings"]);
    check("<a> ::= x <a>*", Bnf, "<a> = 'x' <a> '*'", &["1:11 two-readings"]);
}

#[test]
fn quotes_and_bars_may_be_terminals() {
    check("<q> ::= ' | \" | 'END'", Bnf, "<q> = ''' | '\"' | 'END'", &[]);
    check("<bar> ::= |", Bnf, "<bar> = '|'", &["1:11 two-readings"]);
}

#[test]
fn an_ellipsis_fills_a_range() {
    check("<d> ::= 0 | 1 | ... | 9", Bnf, "<d> = '0' | '1' | [2-8] | '9'", &[]);
}

#[test]
fn the_c_standard_has_an_alternative_on_each_line() {
    check(
        "jump-statement:\n  return valueopt ;\n  id : jump-statement\n\nvalue: one of\n  0 1\n  |=",
        Bnf,
        "jump-statement = 'return' value? ';' | id ':' jump-statement\nvalue = '0' | '1' | '|='",
        &["1:1 two-readings"],
    );
}

#[test]
fn a_mark_that_ends_every_rule_is_a_terminator() {
    check("E -> E + T | T ;\nT -> id ;", Bnf, "E = E '+' T | T\nT = id", &["1:16 two-readings"]);
}

#[test]
fn only_bare_terminals_make_token_mode() {
    assert_eq!(read("<a> ::= 'a' | ... | 'z'").scan(), Scan::Chars);
    assert_eq!(read("<a> ::= \"x\" <a> | \"\"").scan(), Scan::Chars);
    assert_eq!(read("<a> ::= x <a> | \"\"").scan(), Scan::Tokens);
}

#[test]
fn a_regex_may_define_a_token() {
    check("E → E + N | N\nN = /[0-9]+/", Bnf, "E = E '+' N | N\nToken N = /[0-9]+/", &[]);
}

#[test]
fn bare_round_brackets_among_quoted_terminals_get_a_warning() {
    let rules = "<s> = '(' <t> ')' <t>\n<t> = 'a' | '+'";
    check("<s> ::= (<t>) <t>\n<t> ::= 'a' | '+'", Bnf, rules, &["1:9 two-readings"]);
    check("<s> ::= (<t>) <t>\n<t> ::= 'a' | +", Bnf, rules, &[]);
}
