//! The shapes of the AST and the derivation.

use pretty_assertions::assert_eq;
use tailfold_core::TreeKind;

use crate::{ARITHMETIC, ast, derivation, load};

#[test]
fn every_form_of_a_chain_folds_to_the_left() {
    for grammar in [
        "E = E '+' id | E '-' id | id",
        "E = E ('+' | '-') id | id",
        "E = E op id | id \n op = '+' | '-'",
        "E = id (('+' | '-') id)*",
        "E = id { '+' id | '-' id }",
        "E = id Y \n Y = '+' id Y | '-' id Y | ε",
        "E = id Y \n Y = [op id Y] \n op = '+' | '-'",
        "E = E { '+' id | '-' id } | id",
    ] {
        assert_eq!(ast(grammar, "a - b + c - d"), "(- (+ (- a b) c) d)", "{grammar}");
    }
}

#[test]
fn an_optional_turn_groups_to_the_right() {
    for grammar in ["T = id ('^' T)?", "T = id X \n X = '^' T | ε", "T = id '^' T | id"] {
        assert_eq!(ast(grammar, "a ^ b ^ c"), "(^ a (^ b c))", "{grammar}");
    }
}

#[test]
fn position_makes_an_operator_prefix_or_postfix() {
    assert_eq!(ast("U = '++' U | P \n P = P '++' | id", "++ a ++"), "(++ (post++ a))");
    assert_eq!(ast("D = kind id \n kind = 'int' | 'real'", "int a"), "(D int a)");
    assert_eq!(ast("D = sign id \n sign = '+' | '-'", "- a"), "(- a)");
}

#[test]
fn parentheses_vanish_round_an_expression_but_not_round_a_list() {
    assert_eq!(ast(ARITHMETIC, "((a))"), "a");
    assert_eq!(
        ast("E = E op E | un E | '(' E ')' | id \n op = '+' \n un = '-' | 'not'", "(a + b)"),
        "(+ a b)"
    );
    assert_eq!(ast("A = A P | P \n P = '(' A ')' | id", "f (g x)"), "(A f (A g x))");
    for list in
        ["id (',' id)*", "L ',' id | id", "id ',' L | id", "id*", "id L | ε", "[id list ',']"]
    {
        assert_eq!(ast(&format!("C = '(' L ')' \n L = {list}"), "(a)"), "(C '(' a ')')", "{list}");
    }
}

#[test]
fn a_shared_prefix_keeps_its_literals_only_where_they_belong() {
    let grammar = "E = '(' E ')' | '(' E ',' E ')' | id '+' id | id '+' id '!' | id";
    assert_eq!(ast(grammar, "((a + b), (c + d !))"), "(E '(' (+ a b) , (E c + d !) ')')");
}

#[test]
fn the_root_is_the_start_rule_unless_one_tree_remains() {
    assert_eq!(ast("S = id* \n%hide id", "a b"), "(S)");
    assert_eq!(ast("S = A* \n A = id => 'x'", "a b"), "(S (x a) (x b))");
    assert_eq!(ast("S = A* \n A = id => 'x'", "a"), "(x a)");
}

#[test]
fn labels_build_even_empty_nodes_unless_they_are_optional() {
    let grammar = "S = '[' L ']' O => 's' \n L = id list ',' => 'l'? \n O = 'o' | => 'none'";
    assert_eq!(ast(grammar, "[a]"), "(s a (none))");
    assert_eq!(ast(grammar, "[a, b] o"), "(s (l a b))");
}

#[test]
fn directives_make_a_rule_a_leaf_nothing_or_its_children() {
    let grammar =
        "S = A B C \n A = id '.' id \n B = ':' num \n C = num num \n%leaf A \n%hide B \n%inline C";
    assert_eq!(ast(grammar, "a.b : 1 2 3"), "(S a.b 2 3)");
    assert_eq!(derivation(grammar, "a.b : 1 2 3"), "(S (A a . b) (B : 1) (C 2 3))");
}

#[test]
fn character_mode_has_no_node_for_each_character() {
    let grammar = "pair ::= word gap '=' gap ( word | list ) \n list ::= '[' ( letter | list )* ']' \n\
                   word ::= letter+ \n letter ::= [a-z] | '%' [0-9] \n gap ::= ' '*";
    assert_eq!(
        ast(grammar, "a%1b= [cd[]e]"),
        "(pair (word a%1b) = (gap ' ') (list [cd (list []) e]))"
    );
    let digits = "<n> ::= <digits> \".\" <digits>\n<digits> ::= <digit> | <digit> <digits>\n<digit> ::= \"0\" | \"1\"";
    assert_eq!(ast(digits, "10.01"), "(n 10.01)");
}

#[test]
fn a_node_of_hidden_parts_stays_in_character_mode() {
    let grammar = "list ::= open list* close \n open ::= '<' \n close ::= '>' \n%hide open close";
    assert_eq!(ast(grammar, "<<><>>"), "(list (list) (list))");
}

#[test]
fn labels_in_character_mode_make_words_leaves() {
    let grammar = "sum = sum op n => 'add' | n \n op = '+' | '-' \n n = ('0'..'9')+";
    assert_eq!(ast(grammar, "12+3-45"), "(add (add 12 3) 45)");
}

#[test]
fn empty_rules_that_hide_left_recursion_come_first() {
    let grammar = "box ::= mark box '>' | 'o' \n mark ::= '<' | ''";
    assert_eq!(derivation(grammar, "o>>"), "(box (mark) (box (mark) (box o) >) >)");
    let tree = load(grammar).parser(TreeKind::Derivation).parse("o>").into_tree().unwrap();
    let spans: Vec<_> = tree.root().children().map(|node| node.span().range()).collect();
    assert_eq!(spans, [0..0, 0..1, 1..2]);
}

#[test]
fn a_span_leaves_out_the_skips_round_it() {
    let grammar = load("S = A id A \n A = [ '!' ]");
    let parsed = grammar.parser(TreeKind::Derivation).parse("  ab  ");
    let spans: Vec<_> =
        parsed.tree().unwrap().root().descendants().map(|node| node.span().range()).collect();
    assert_eq!(spans, [2..4, 2..2, 2..4, 4..4]);
}

#[test]
fn an_exception_works_on_whole_strings() {
    let grammar = load("text ::= ( [a-c]* - ( [a-c]* 'ab' [a-c]* ) ) '.'");
    assert!(grammar.parse("bbacb.").is_ok());
    let error = grammar.parse("bab.").unwrap_err();
    assert_eq!(
        (error.first().span().start, error.first().expected()),
        (2, &["'.'", "'a'", "'c'"].map(String::from)[..])
    );
}

#[test]
fn the_longest_token_wins_and_a_lazy_one_stops_at_its_first_chance() {
    let grammar = load("S = (id | C | 'if' | '>')* \n C = /<|<.*?>/");
    let tree = grammar.parse("iffy if <a> é> <").unwrap();
    let tokens: Vec<_> = tree.root().children().map(|leaf| (leaf.kind(), leaf.text())).collect();
    assert_eq!(
        tokens,
        [("id", "iffy"), ("if", "if"), ("C", "<a>"), ("id", "é"), (">", ">"), ("C", "<")]
    );
}

#[test]
fn a_list_by_recursion_keeps_its_brackets_but_an_application_does_not() {
    for list in ["L S | S", "S | L S", "S L | S", "L S | ε"] {
        let grammar = format!("S = '(' L ')' | '[' L ']' | id \n L = {list}");
        assert_eq!(ast(&grammar, "((a) b)"), "(S '(' (L (S '(' a ')') b) ')')", "{list}");
    }
    let atom = "T = T A | A \n A = '(' T ')' | id";
    assert_eq!(ast(atom, "(f x) y"), "(T (T f x) y)");
    assert_eq!(ast(&format!("P = T \n {atom} | 'fn' T"), "(f x) y"), "(T (T f x) y)");
}
