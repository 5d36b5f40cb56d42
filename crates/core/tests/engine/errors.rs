//! What a report on an input says.

use pretty_assertions::assert_eq;
use tailfold_core::{Diagnostic, TreeKind};

use crate::{ARITHMETIC, load};

const BLOCKS: &str = "S = 'begin' S* 'end' | 'while' id 'do' S | id ':=' (id | <string>) ';'";

fn errors(grammar: &str, input: &str) -> Vec<Diagnostic> {
    load(grammar).parser(TreeKind::Ast).parse(input).errors().to_vec()
}

/// The place, the help, and where the second label points.
fn gist(error: &Diagnostic) -> (usize, &str, Option<usize>) {
    (
        error.span().start,
        error.help().unwrap_or(""),
        error.labels().get(1).map(|label| label.span.start),
    )
}

#[test]
fn a_missing_operand_and_an_unclosed_bracket_are_two_errors() {
    let errors = errors(ARITHMETIC, "(1 + 2 * (3 - ) + 4");
    assert_eq!(
        errors.iter().map(gist).collect::<Vec<_>>(),
        [(14, "insert num", None), (19, "insert ')'", Some(0))]
    );
    assert_eq!(errors[0].expected(), ["'('", "id", "num"]);
}

#[test]
fn a_non_associative_operator_says_that_it_does_not_chain() {
    let grammar = "E = E '<' E | id \n%nonassoc '<'";
    assert!(gist(&errors(grammar, "a < b < c")[0]).1.contains("does not chain"));
    assert_eq!(gist(&errors(grammar, "a < < c")[0]).1, "delete '<'");
    let grammar = "S = E 'for' id \n E = E '<' E | E '+' E | id \n%nonassoc '<' \n%left '+'";
    assert!(gist(&errors(grammar, "a < b + c < d for e")[0]).1.contains("does not chain"));
    for input in ["a < b for c <", "a for b <"] {
        assert_eq!(gist(&errors(grammar, input)[0]).1, "delete '<'");
    }
}

#[test]
fn a_shortened_list_begins_with_what_the_repair_puts_there() {
    let grammar = "S = id ('a' | 'b' | 'c' | 'd' | 'e' | 'f' | 'g' | 'h' | 'i' | 'j' | 'when' id)";
    let message = errors(grammar, "x wehn y")[0].to_string();
    assert!(message.contains("expected 'when', ") && message.contains("others"), "{message}");
}

#[test]
fn an_unclosed_keyword_is_labelled() {
    assert_eq!(
        gist(&errors(BLOCKS, " begin begin end a := b;\n")[0]),
        (24, "insert 'end'", Some(1))
    );
}

#[test]
fn a_misspelt_keyword_is_found_before_the_error() {
    assert_eq!(
        gist(&errors(BLOCKS, "whlie a do b := c;")[0]),
        (6, "did you mean 'while'?", Some(0))
    );
}

#[test]
fn text_that_is_no_token_is_an_error_of_its_own() {
    let errors = errors(BLOCKS, "begin a := \"open\n; b := @@; c := \"x\"; end");
    let found: Vec<_> = errors.iter().map(|error| (error.code(), error.span().start)).collect();
    assert_eq!(found, [("unterminated-token", 11), ("unexpected-character", 24)]);
}

#[test]
fn a_long_list_is_summarised_by_rule_and_kept_whole() {
    let grammar = "S = 'let' E ';' \n E = P (op P)* \n op = '+' | '-' | '*' | '/' | '<' | '>' | '=' \n\
                   P = 'a' | 'b' | 'c' | 'd' | 'e' | 'f' | '(' E ')' | num";
    let [operand, operator] = ["let ;", "let a )"].map(|input| errors(grammar, input).remove(0));
    assert_eq!((operand.message(), operand.expected().len()), ("expected E, found ';'", 8));
    assert_eq!(
        (operator.message(), operator.expected().len()),
        ("expected ';' or op, found ')'", 8)
    );
}

#[test]
fn character_mode_gives_one_error_with_classes_as_written() {
    let errors = errors("list ::= '(' ( [0-9] | 'x' )* ')' #xD #xA", "(1?2?");
    assert_eq!(errors.len(), 1);
    assert_eq!(errors[0].expected(), ["')'", "'x'", "[0-9]"]);
}

#[test]
fn line_ends_and_spaces_get_their_hints() {
    let help = |grammar, input| errors(grammar, input)[0].help().unwrap().to_owned();
    assert!(help("line ::= [a-z]+ #xD #xA", "ab\n").contains("wants CRLF"));
    assert!(help("word ::= [a-z]+", "ab\r\n").contains("--lines"));
    assert!(help("word ::= [a-z]+", "a b").contains("nothing is skipped"));
    assert_eq!(help("pair ::= 'k:' ' ' [a-z]+", "k: a b"), "delete ' '");
}

#[test]
fn lines_and_columns_count_characters() {
    let errors = errors(ARITHMETIC, "é +\r\n\r é é + a + b + c + d\n?");
    let places: Vec<_> =
        errors.iter().map(|error| (error.position().line, error.position().column)).collect();
    assert_eq!(places, [(3, 4), (4, 1)]);
}
