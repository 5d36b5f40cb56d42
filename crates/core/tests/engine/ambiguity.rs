//! Which tree an ambiguous input gets.

use pretty_assertions::assert_eq;

use crate::{ast, derivation, load};

#[test]
fn no_cycle_is_walked() {
    assert_eq!(derivation("A ::= B | 'k' \n B ::= A", "k"), "(A k)");
    assert_eq!(derivation("A ::= A A | 'k' | ''", "k"), "(A k)");
}

#[test]
fn operators_group_to_the_left_on_one_level() {
    assert_eq!(ast("E → E + E | E * E | id", "a + b * c + d"), "(+ (* (+ a b) c) d)");
    assert_eq!(ast("E → E E | id", "a b c"), "(E (E a b) c)");
    assert_eq!(
        ast("E = Sum | Product | id \n Sum = E '+' E \n Product = E '*' E", "a * b + c * d"),
        "(* (+ (* a b) c) d)"
    );
}

const LEVELS: &str =
    "\n%prefix 'not' \n%nonassoc '<' \n%left '+' \n%prefix '-' \n%right '^' \n%postfix '!'";

#[test]
fn directives_decide_first_however_the_operators_are_written() {
    for rules in [
        "E = E '^' E | E '+' E | E '<' E | '-' E | 'not' E | E '!' | id",
        "E = id | E '!' | un E | E bin E \n bin = '^' | low \n low = '+' | '<' \n un = '-' | 'not'",
        "E = Binary | Unary | id \n Binary = E ('^' | '+' | '<') E \n Unary = ('-' | 'not') E | E '!'",
    ] {
        let grammar = format!("{rules}{LEVELS}");
        assert_eq!(
            ast(&grammar, "not a + - b ^ c ^ d ! + e < f"),
            "(not (< (+ (+ a (- (^ b (^ c (post! d))))) e) f))"
        );
        assert_eq!(ast(&grammar, "a ^ - b + c"), "(+ (^ a (- b)) c)");
        assert_eq!(ast(&grammar, "a + not b < c"), "(+ a (not (< b c)))");
        for (input, at) in [("a < b < c", 6), ("a < b + c < d", 10)] {
            assert_eq!(
                load(&grammar).parse(input).unwrap_err().first().span().start,
                at,
                "{rules}"
            );
        }
    }
}

#[test]
fn a_level_that_decides_nothing_gets_a_warning() {
    let warnings = |rules: &str| load(&format!("{rules} \n%right '+'")).warnings().len();
    assert_eq!(
        [warnings("E = E '+' E | id"), warnings("E = id ('+' id)*"), warnings("E = E '+' id | id")],
        [0, 1, 1]
    );
}

#[test]
fn an_else_joins_the_nearest_if() {
    for rules in [
        "S = 'if' S => 'if' | 'if' S 'else' S => 'if' | id",
        "S = 'if' S 'else' S => 'if' | 'if' S => 'if' | id",
        "S = 'if' S ['else' S] => 'if' | id",
        "S = 'if' S Else => 'if' | id \n Else = ε | 'else' S",
        "S = Long | Short | id \n Long = 'if' S 'else' S => 'if' \n Short = 'if' S => 'if'",
        "S = S '+' S | 'if' S 'else' S => 'if' | 'if' S => 'if' | id",
    ] {
        assert_eq!(ast(rules, "if if a else b"), "(if (if a b))", "{rules}");
        assert_eq!(ast(rules, "if if a else b else c"), "(if (if a b) c)", "{rules}");
    }
}

#[test]
fn a_repetition_takes_all_that_it_can_and_no_more() {
    assert_eq!(derivation("S ::= A A \n A ::= 'a'*", "aaa"), "(S (A aaa) (A))");
    assert_eq!(derivation("S ::= A A \n A ::= 'a'+", "aaa"), "(S (A aa) (A a))");
    assert_eq!(derivation("T = T { '+' id } | id", "a + b + c"), "(T (T a) + b + c)");
}

#[test]
fn the_earlier_alternative_wins_the_same_text() {
    assert_eq!(derivation("S ::= A | B \n A ::= 'a'+ \n B ::= 'a' 'a'", "aa"), "(S (A aa))");
    assert_eq!(derivation("S ::= B | A \n A ::= 'a'+ \n B ::= 'a' 'a'", "aa"), "(S (B aa))");
    assert_eq!(derivation("S ::= 'a' 'x' | B | 'a' 'b' \n B ::= 'a' 'b'", "ab"), "(S (B ab))");
    assert_eq!(derivation("S ::= T 'b' | T \n T ::= 'a' | 'a' 'b'", "ab"), "(S (T a) b)");
}
