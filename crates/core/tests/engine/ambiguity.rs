//! Which tree an ambiguous input gets.

use pretty_assertions::assert_eq;

use tailfold_core::TreeKind;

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
        "E = W '^' W | W '+' W | W '<' W | '-' W | 'not' W | W '!' | id \n W = V \n V = E",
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
fn a_level_for_the_wrong_place_gets_a_warning() {
    let warnings =
        |level: &str| load(&format!("E = E '+' E | '-' E | E '!' | id \n{level}")).warnings().len();
    assert_eq!(
        ["%prefix '-'", "%postfix '!'", "%left '!'", "%prefix '+' '-'"].map(warnings),
        [0; 4]
    );
    assert_eq!(["%postfix '-'", "%prefix '!'", "%prefix '+'"].map(warnings), [1; 3]);
}

#[test]
fn a_unary_form_takes_the_level_of_any_directive_that_is_not_for_a_binary_twin() {
    for fixity in ["%left", "%right", "%nonassoc"] {
        let grammar = format!(
            "E = E '+' E | E '*' E | E 'in' '[' E ']' | 'not' E | '+' E | id \n\
             {fixity} 'not' \n{fixity} 'in' \n%left '+' \n%left '*'"
        );
        assert_eq!(ast(&grammar, "not a + b in [c]"), "(not (E (+ a b) in [ c ]))");
        assert_eq!(ast(&grammar, "+ a * b"), "(* (+ a) b)");
    }
}

#[test]
fn an_operator_of_two_words_has_the_level_that_suits_it() {
    let grammar = "E = E 'or' E | 'not' E | E 'not' 'in' E | E 'in' E | id \n\
                   %left 'or' \n%prefix 'not' \n%left 'in'";
    assert_eq!(ast(grammar, "a or not b not in c or d"), "(or (or a (not (E b not in c))) d)");
}

/// The input with brackets around each operation, given that the directives settle it.
fn grouped(form: &str, input: &str) -> String {
    let grammar = load(&format!(
        "E = E 'or' E | E '+' E | id | {form} \n%left 'or' \n%left 'in' \n%left '+'"
    ));
    assert_eq!(grammar.warnings().len(), 0, "{form}");
    let mut parser = grammar.parser(TreeKind::Derivation);
    assert!(!parser.is_ambiguous(input), "{form}");
    parser.parse(input).into_tree().unwrap().root().fold(|node, parts: Vec<String>| {
        match parts.len() {
            0 => node.text().to_owned(),
            2.. if node.kind() == "E" => format!("({})", parts.join(" ")),
            _ => parts.join(" "),
        }
    })
}

#[test]
fn a_level_reaches_the_operands_in_which_a_form_may_end() {
    for (form, wanted) in [
        ("E 'in' E ['by' E]", "((a or ((b + c) in (d + e))) or f)"),
        ("E 'in' E ['by' E]", "((a or (b in c by (d + e))) or f)"),
        ("E 'in' E ['by' E]", "(a in (b or c) by d)"),
        ("'in' E 'then' E ['else' E]", "((in (a or b) then c else (d + e)) or f)"),
        ("'in' [E]", "((in (a + b)) or c)"),
        ("E 'in' ('[' E ']' | E)", "((a in [ (b or c) ]) or d)"),
    ] {
        assert_eq!(grouped(form, &wanted.replace(['(', ')'], "")), wanted, "{form}");
    }
}

#[test]
fn an_else_joins_the_nearest_if_whatever_its_level() {
    let (short, long) = ("'if' E 'then' E", "'if' E 'then' E 'else' E");
    for forms in [format!("{short} | {long}"), format!("{long} | {short}")] {
        for weaker in ["%left '<'", "%nonassoc '<'"] {
            let grammar = format!("E = E '<' E | {forms} | id \n{weaker} \n%prefix 'if'");
            for depth in 1..4 {
                let (input, tree) = ("if a then ".repeat(depth), "(E if a then ".repeat(depth));
                assert_eq!(
                    ast(&grammar, &format!("{input}if b then c else d < e")),
                    format!("(< {tree}(E if b then c else d){} e)", ")".repeat(depth)),
                    "{grammar}"
                );
            }
        }
    }
}

#[test]
fn phrases_with_one_level_have_it_together() {
    for (form, wanted) in [
        ("E ('in' | 'not' 'in') E", "((a or ((b + c) not in (d + e))) or f)"),
        ("E op E \n op = 'in' | 'not' 'in'", "((a or ((b + c) in (d + e))) or f)"),
        ("E op E \n op = 'in' | 'not' 'in'", "((a not in (b + c)) or d)"),
        ("E test \n test = ['not'] 'in' '[' E ']'", "(a or ((b + c) not in [ (d or e) ]))"),
    ] {
        assert_eq!(grouped(form, &wanted.replace(['(', ')'], "")), wanted, "{form}");
    }
    let undeclared = load("E = E '+' E | E '!' | E 'to' E | '+' E | id \n%left '+'");
    for input in ["a + b ! + c", "a + b to + c"] {
        assert!(undeclared.parser(TreeKind::Derivation).is_ambiguous(input), "{input}");
    }
    let mixed = load("E = E ('+' | 'not' 'in') E | id \n%left 'in' \n%left '+'");
    assert!(mixed.warnings()[0].message().contains("several words"));
}

#[test]
fn an_else_joins_the_nearest_if() {
    for rules in [
        "S = 'if' S => 'if' | 'if' S 'else' S => 'if' | id",
        "S = 'if' S 'else' S => 'if' | 'if' S => 'if' | id",
        "S = 'if' S ['else' S] => 'if' | id",
        "S = 'if' S Else => 'if' | id \n Else = ε | 'else' S",
        "S = Long | Short | id \n Long = 'if' S 'else' S => 'if' \n Short = 'if' S => 'if'",
        "S = 'if' B 'else' S => 'if' | 'if' S => 'if' | id \n B = S | '{' S '}'",
        "S = 'if' S => 'if' | 'if' B 'else' S => 'if' | id \n B = '{' S '}' | S",
        "S = 'if' S 'else' S => 'if' | 'if' S => 'if' | id | '#' ('0' | '1' '1')* '0' ('0' | '1' '1'){6}",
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

#[test]
fn precedence_loses_no_sentence_where_operands_differ() {
    let grammar = "s = c '-' d | id \n c = s | 'y' \n d = s \n %left '-'";
    assert_eq!(ast(grammar, "a - b - c"), "(- (- a b) c)");
    assert_eq!(ast(grammar, "a - y - c"), "(- a (- y c))");
    assert_eq!(load(grammar).warnings().len(), 0);

    let grammar =
        "s = e | '#' sum \n e = sum | e '|' e | id \n sum = e '+' e \n %left '|' \n %left '+'";
    assert_eq!(ast(grammar, "a + b | c"), "(| (+ a b) c)");
    assert_eq!(ast(grammar, "# a + b | c"), "(# (+ a (| b c)))");
}

#[test]
fn mixfix_forms_follow_their_levels() {
    let grammar = "e = e 'between' e 'and' e | e 'and' e | e '?' e ':' e | id \n\
                   %right '?' \n %left 'and' \n %left 'between'";
    assert_eq!(ast(grammar, "v between a and b and c"), "(and (e v between a and b) c)");
    assert_eq!(ast(grammar, "a ? b and c : d ? e : f"), "(e a ? (and b c) : (e d ? e : f))");

    let grammar =
        "e = e 'like' e 'escape' e | e 'like' e | e 'or' e | id \n %left 'or' \n %left 'like'";
    assert_eq!(
        ast(grammar, "a like b or c like d escape e"),
        "(or (like a b) (e c like d escape e))"
    );
}

#[test]
fn a_primary_that_ends_in_an_expression_takes_all_of_it() {
    assert_eq!(ast("E = E '+' T | T \n T = 'fn' E | id", "fn a + b"), "(fn (+ a b))");
}

fn all_trees(
    grammar: &str,
    kind: TreeKind,
    input: &str,
    most: usize,
) -> (Vec<String>, (usize, Option<u128>)) {
    let all = load(grammar).parser(kind).all_trees(input, most).unwrap();
    (all.trees().iter().map(|tree| tree.to_string()).collect(), all.more())
}

#[test]
fn all_trees_are_distinct_and_counted() {
    let sum = |operands: usize| vec!["a"; operands].join("+");
    let (trees, more) = all_trees("E = E '+' E | id \n %right '+'", TreeKind::Ast, &sum(8), 100);
    assert_eq!((trees.len(), more), (100, (329, Some(329))));
    assert!(trees[0].starts_with("(+ a (+ a"), "{}", trees[0]);
    // The twentieth Catalan number, less those shown.
    let (_, (least, most)) = all_trees("E = E '+' E | id", TreeKind::Ast, &sum(21), 2);
    assert!(least > 1000 && most == Some(6_564_120_418), "{least} {most:?}");

    let twice = "S = A | B | S \n A = id \n B = id";
    assert_eq!(all_trees(twice, TreeKind::Derivation, "x", 9).0, ["(S (A x))", "(S (B x))"]);
    assert_eq!(all_trees(twice, TreeKind::Ast, "x", 9), (vec!["x".to_owned()], (0, Some(0))));
    let error = load(twice).parser(TreeKind::Ast).all_trees("x y", 9).unwrap_err();
    assert_eq!(error.first().code(), "unexpected-token");
}

#[test]
fn an_input_is_ambiguous_only_where_no_directive_chooses() {
    let is_ambiguous =
        |grammar: &str, input| load(grammar).parser(TreeKind::Ast).is_ambiguous(input);
    let grammar = "e = w '+' w | w '*' w | w 'between' w 'and' w | w 'and' w | 'if' w | 'if' w 'else' w | id \n w = e \n\
                   %left 'and' \n %left 'between' \n %left '+'";
    for (input, wanted) in [
        ("a + b", false),
        ("a + b + c", false),
        ("a * b * c", true),
        ("if if a else b", true),
        ("a +", false),
    ] {
        assert_eq!(is_ambiguous(grammar, input), wanted, "{input}");
    }
    assert!(!is_ambiguous("s = id* id*", "a b"));
    assert!(!is_ambiguous(grammar, "a between b and c and d"));
    let grammar = "e = 'let' e 'in' e | e 'in' e | 'not' e | id \n %prefix 'let' \n %prefix 'not' \n %left 'in'";
    assert!(is_ambiguous(grammar, "let a in b in c"));
    assert!(is_ambiguous(grammar, "let a in not b in c"));
    assert!(!is_ambiguous(grammar, "not a in b in c"));
}

#[test]
fn another_turn_comes_before_the_same_rule_after_the_loop() {
    let grammar = "s = w w | t ; t = 'c' u u | 'b' | w w 'b' ; u = 'b' s | t | '' ; w = t ;";
    assert_eq!(
        derivation(grammar, "cbbcbbbb"),
        "(s (t c (u b (s (t (w (t b)) (w (t c (u b (s (w (t b)) (w (t b)))) (u))) b))) (u)))"
    );
}

#[test]
fn yacc_looks_past_a_pile_of_empty_reductions() {
    let grammar = "%left 'a'\n%%\ns : l ;\nk : s 'a' ;\nl : l k 'b' s | ;\n";
    assert_eq!(
        super::derivation(grammar, "abab"),
        "(s (l (l (l) (k (s (l)) a) b (s (l))) (k (s (l)) a) b (s (l))))"
    );
}
