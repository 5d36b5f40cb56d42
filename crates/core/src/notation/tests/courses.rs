//! The habits of lecture notes, slides and textbooks.

use pretty_assertions::assert_eq;

use super::{check, loader, show};
use crate::Notation::{Bnf, Ebnf};
use crate::Source;

#[test]
fn a_lookalike_of_epsilon_is_empty_unless_it_is_one_of_a_list_of_marks() {
    for empty in ["∈", "Є", "€"] {
        check(&format!("S → aS | {empty}"), Bnf, "S = 'a' S | ε", &["1:10 two-readings"]);
    }
    check("op → ⊆ | ∈", Bnf, "op = '⊆' | '∈'", &[]);
}

#[test]
fn a_terminal_that_may_stand_for_epsilon_is_reported() {
    for word in ["e", "#", "null"] {
        let rules = format!("S = 'go' S | '{word}'");
        check(&format!("S → go S | {word}"), Bnf, &rules, &["1:12 two-readings"]);
    }
    check("S → dS | e", Bnf, "S = 'd' S | 'e'", &[]);
    check("S → eS | e", Bnf, "S = 'e' S | 'e'", &[]);
    check("V → ( V ) | true | null", Bnf, "V = '(' V ')' | 'true' | 'null'", &[]);
}

#[test]
fn another_mark_parts_alternatives_where_there_is_no_bar() {
    check("S → aS∣+∣ε", Bnf, "S = 'a' S | '+' | ε", &["1:7 two-readings"]);
    check("S → aS/b", Bnf, "S = 'a' S | 'b'", &["1:7 two-readings"]);
    check("S → a / ε", Bnf, "S = 'a' | ε", &["1:7 two-readings"]);
    check("S → S/id\nS → id", Bnf, "S = S '/' id | id", &[]);
    check("S → ∣S∣ | id", Bnf, "S = '∣' S '∣' | id", &[]);
    check("<date> ::= num / num", Bnf, "<date> = num '/' num", &[]);
    check("n → num/num", Bnf, "n = num '/' num", &[]);
}

#[test]
fn commas_may_part_productions() {
    let rules = "S = A B\nA = 'a' ',' A | 'a'\nB = 'b'";
    check("S → AB, A → a,A | a, B → b", Bnf, rules, &[]);
    check("S → AB,\nA → a,A | a,\nB → b.", Bnf, rules, &["1:7 two-readings"]);
    check("S → A ,\nA → a", Bnf, "S = A ','\nA = 'a'", &[]);
}

#[test]
fn each_alternative_may_have_a_number() {
    check("1 E → E + id\n2   | id\n3   → ( E )", Bnf, "E = E '+' id | id | '(' E ')'", &[]);
    check("1. D → 0 |\n   1 | 2", Bnf, "D = '0' | '1' | '2'", &[]);
}

#[test]
fn an_index_tells_uses_of_a_rule_apart() {
    let rules = "e = e '+' e | 'true'";
    for grammar in ["e → e1 + e2 | true", "e → e₁ + e₂ | true", "e → e_1 + e_2 | true"] {
        check(grammar, Bnf, rules, &["1:5 two-readings"]);
    }
    check("N → N0 | N1 | -N1 | 1", Bnf, "N = N '0' | N '1' | '-' N '1' | '1'", &[]);
    check("e → e + e | true", Bnf, rules, &[]);
    check("N → N0 | N1 | ε", Bnf, "N = N '0' | N '1' | ε", &[]);
}

#[test]
fn a_keyword_that_looks_like_a_rule_is_reported() {
    let doubt = &["1:7 two-readings"];
    check("Sum → Trem | Term\nTerm → id", Bnf, "Sum = 'Trem' | Term\nTerm = id", doubt);
    check("use → type_name\nname → id", Bnf, "use = 'type_name'\nname = id", doubt);
    check("S → a A | b", Bnf, "S = 'a' 'A' | 'b'", doubt);
    check("S → L S | L\nL → A | B", Bnf, "S = L S | L\nL = 'A' | 'B'", &[]);
    check("types → type types | id", Bnf, "types = 'type' types | id", &[]);
}

#[test]
fn a_short_keyword_stays_whole_among_letters() {
    check("S → while S do S | AS\nA → a", Bnf, "S = 'while' S 'do' S | A S\nA = 'a'", &[]);
    check("E → TE'\nE' → or TE' | ε\nT → b", Bnf, "E = T E'\nE' = 'or' T E' | ε\nT = 'b'", &[]);
    check("S → ab S | SS | pq", Bnf, "S = 'a' 'b' S | S S | 'p' 'q'", &[]);
}

#[test]
fn a_keyword_that_may_be_a_row_of_letters_is_reported() {
    check("S → a | ab | abc", Bnf, "S = 'a' | 'ab' | 'abc'", &["1:9 two-readings"]);
    check("%dialect names letters\nS → a | ab", Bnf, "S = 'a' | 'a' 'b'", &[]);
    check("S → add | sub", Bnf, "S = 'add' | 'sub'", &[]);
}

#[test]
fn a_quoted_bar_leaves_the_other_terminals_bare() {
    let rules = "R = R '|' R | R R | R '*' | '(' R ')' | 'a'";
    let draft = loader("R → R '|' R | RR | R* | (R) | a").read().unwrap();
    assert_eq!(show(&draft.model), rules);
    check("R → T ('|' T)*\nT → id+", Ebnf, "R = T ('|' T)*\nT = id+", &[]);
}

#[test]
fn typeset_marks_are_the_keyboards() {
    check("E → E – id | E∗E | id", Bnf, "E = E '-' id | E '*' E | id", &["1:7 two-readings"]);
    check("t → λx.t | x", Bnf, "t = 'λ' 'x' '.' t | 'x'", &[]);
}

#[test]
fn a_range_may_be_bare_or_dotted() {
    check("C → 0-9 | a..z | A … F", Bnf, "C = [0-9] | [a-z] | [A-F]", &["1:5 two-readings"]);
    check("C → a-b | 0-9 x", Bnf, "C = 'a' '-' 'b' | '0' '-' '9' 'x'", &[]);
    check("c = '#' [a..f0..9]+ ;", Ebnf, "c = '#' [0-9a-f]+", &["1:10 two-readings"]);
}

#[test]
fn actions_and_probabilities_are_reported() {
    let rules = "E = num '{' E '.' 'val' '=' '0' '}'";
    check("E → num { E.val = 0 }", Bnf, rules, &["1:9 two-readings"]);
    check("S → 'a' [0.25] | 'b' [.75]", Ebnf, "S = 'a' | 'b'", &["1:9 two-readings"]);
}

#[test]
fn nested_brackets_are_plainly_terminals() {
    check("S → [S]S | ε", Bnf, "S = '[' S ']' S | ε", &[]);
}

#[test]
fn a_directive_makes_brackets_operators() {
    let grammar = "<e> → [-] <t> {(+ | -) <t>}\n<t> → ( <e> ) | id '[' id {| id} ']'";
    let rules = "<e> = '-'? <t> (('+' | '-') <t>)*\n<t> = '(' <e> ')' | id '[' id ('|' id)* ']'";
    check(&format!("%brackets\n{grammar}"), Bnf, rules, &["3:28 two-readings"]);
    let draft = loader(grammar).with(Source::new("with", "%brackets")).read().unwrap();
    assert_eq!(show(&draft.model), rules);
    let rules = "name = name ''' id | name ''' '(' name ')' | id";
    check("%brackets\nname ::= name'id | name'(name) | id", Bnf, rules, &[]);
}
