use nom::bytes::complete::tag;
use nom::character::complete::{anychar, char, one_of};
use nom::combinator::{recognize, success, value};
use nom::sequence::delimited;
use nom::{IResult, Parser};
use pretty_assertions::assert_eq;
use tailfold_core::fold::{self, Expr, Infix};

use crate::{Tree, name, operators, outcome};

#[test]
fn levels_and_fixities_decide_the_tree() {
    for (input, tree) in [
        ("a+b*c-d", "(- (+ a (* b c)) d)"),
        ("a^b^c", "(^ a (^ b c))"),
        ("-a^b", "(- (^ a b))"),
        ("a^-b*c", "(* (^ a (- b)) c)"),
        ("--a!!", "(- (- (! (! a))))"),
        ("a?b:c?d:e", "(? a b (? c d e))"),
        ("a?b?c:d:e", "(? a (? b c d) e)"),
        ("a<b?c<d:e<f", "(? (< a b) (< c d) (< e f))"),
        ("(a<b)<c", "(< (< a b) c)"),
        ("((a+b))!*c", "(* (! (+ a b)) c)"),
        ("a+b)", "(+ a b) before )"),
        ("a<b+c<d", "Precedence failure at 5"),
    ] {
        assert_eq!(outcome(operators(true), input), tree, "{input}");
    }
}

#[test]
fn what_is_missing_is_handed_back_or_reported() {
    for (input, handed_back, committed) in [
        ("a*b+", "(* a b) before +", "Satisfy failure at 4"),
        ("a+b*--", "(+ a b) before *--", "Satisfy failure at 6"),
        ("a+(b*c", "a before +(b*c", "Char failure at 6"),
        ("a+b?c", "(+ a b) before ?c", "Char failure at 5"),
        ("a?b:", "a before ?b:", "Satisfy failure at 4"),
        ("a?(b:c", "a before ?(b:c", "Char failure at 4"),
        ("a<b<", "(< a b) before <", "Satisfy failure at 4"),
        ("-(a", "error at 3", "Char failure at 3"),
        ("%", "error at 0", "error at 0"),
    ] {
        assert_eq!(outcome(operators(false), input), handed_back, "{input}");
        assert_eq!(outcome(operators(true), input), committed, "{input}");
    }
}

#[test]
fn the_longest_operator_wins_in_any_order() {
    let table = || {
        fold::table(name, Expr::from)
            .left(1, char('<'))
            .postfix(9, char('!'))
            .left(2, value('«', tag("<<")))
            .left(0, value('≠', tag("!=")))
            .left(3, value('∷', tag("::")))
            .mixfix(0, char('?'), char(':'))
    };
    assert_eq!(outcome(table(), "a<b<<c!=d!"), "(≠ (< a (« b c)) (! d))");
    assert_eq!(outcome(table(), "a?b::c:d"), "(? a (∷ b c) d)");
}

#[test]
fn an_operator_may_name_its_own_level() {
    let table = || {
        let operator = anychar.map_opt(|sign| match sign {
            '<' => Some(Infix::NonAssociative(0, sign)),
            '|' => Some(Infix::Left(0, sign)),
            '^' => Some(Infix::Right(u32::MAX, sign)),
            _ => None,
        });
        fold::table(name, Expr::from).infix(operator).left(1, char('-')).prefix(0, char('~'))
    };
    assert_eq!(outcome(table(), "a-b^c^d<e"), "(< (- a (^ b (^ c d))) e)");
    assert_eq!(outcome(table(), "~a<b"), "(< (~ a) b)");
    assert_eq!(outcome(table(), "a|b<c"), "Precedence failure at 3");
    assert_eq!(outcome(table(), "a<b|c"), "Precedence failure at 3");
    assert_eq!(outcome(table(), "a<~b<c"), "Precedence failure at 4");
    assert_eq!(recognize(table()).parse("a^b<c;"), Ok((";", "a^b<c")));
}

#[test]
fn each_group_awaits_its_own_closing_token() {
    let table = || {
        let table = fold::table(name, Expr::from).left(1, char('|'));
        table.group(char('('), char(')')).group(char('|'), char('|'))
    };
    assert_eq!(outcome(table(), "|(a|b)||c"), "(| (| a b) c)");
    assert_eq!(outcome(table(), "|a)"), "error at 2");
}

#[test]
fn empty_operators_juxtapose_but_never_loop() {
    let table = || fold::table(name, Expr::from).left(1, char('+')).commit();
    assert_eq!(outcome(table().left(2, success('@')), "fx+gyz"), "(+ (@ f x) (@ (@ g y) z))");
    assert_eq!(outcome(table().prefix(2, success('@')), "a"), "Many0 failure at 0");
    assert_eq!(outcome(table().postfix(2, success('@')), "a"), "Many0 failure at 1");
    assert_eq!(outcome(table().group(success(()), success(())), "a"), "Many0 failure at 0");
    let nothing = fold::table(success('_').map(Expr::leaf), Expr::from).left(1, success('@'));
    assert_eq!(outcome(nothing, "a"), "Many0 failure at 0");
}

#[test]
fn places_cover_groups_and_name_the_operator() {
    let mut places = Vec::new();
    let table = fold::try_table(name, |operation, place| {
        places.push((place.text(), place.operator.chars().next().unwrap()));
        Ok(Expr::from(operation))
    });
    let table = table.mixfix(0, char('?'), char(':')).left(1, char('+')).prefix(2, char('-'));
    let table = table.postfix(3, char('!')).group(char('('), char(')'));
    let result: IResult<_, _> = recognize(table).parse("-(a+b)!?c:d;");
    assert_eq!(result, Ok((";", "-(a+b)!?c:d")));
    assert_eq!(places, [("a+b", '+'), ("(a+b)!", '!'), ("-(a+b)!", '-'), ("-(a+b)!?c:d", '?')]);
}

/// The language of [`operators`], with a rule for each level.
fn layered(input: &str) -> IResult<&str, Tree> {
    fn unary(input: &str) -> IResult<&str, Tree> {
        let atom = name.or(delimited(char('('), layered, char(')')));
        let postfix = fold::suffixes(atom, char('!'), |tree, sign| Expr::new(sign, [tree]));
        let power = (postfix, nom::combinator::opt((char('^'), unary))).map(|parts| match parts {
            (base, Some((sign, exponent))) => Expr::infix(base, sign, exponent),
            (base, None) => base,
        });
        (char('-'), unary).map(|(sign, tree)| Expr::new(sign, [tree])).or(power).parse(input)
    }
    let sum = fold::left(fold::left(unary, char('*'), Expr::infix), one_of("+-"), Expr::infix);
    let branches = (char('?'), layered, char(':'), layered);
    (fold::non_associative(sum, char('<'), Expr::infix), nom::combinator::opt(branches))
        .map(|parts| match parts {
            (test, Some((sign, yes, _, no))) => Expr::new(sign, [test, yes, no]),
            (test, None) => test,
        })
        .parse(input)
}

fn random_expression(random: &mut fastrand::Rng, depth: usize) -> String {
    let shapes = ["_+_", "_-_", "_*_", "_^_", "_<_", "-_", "_!", "(_)", "_?_:_", "a"];
    let shape = shapes[if depth == 0 { shapes.len() - 1 } else { random.usize(..shapes.len()) }];
    let part = |c| match c {
        '_' => random_expression(random, depth - 1),
        'a' => random.lowercase().to_string(),
        sign => sign.to_string(),
    };
    shape.chars().map(part).collect()
}

#[test]
fn the_table_agrees_with_layered_folds() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let mut input = random_expression(&mut random, 4);
        if random.bool() {
            input.remove(random.usize(..input.len()));
        }
        let (table, layers) = (operators(false).parse(input.as_str()), layered(&input));
        let recognised: IResult<_, _> = recognize(operators(false)).parse(input.as_str());
        assert_eq!(
            recognised.ok().map(|(rest, _)| rest),
            table.as_ref().ok().map(|(rest, _)| *rest)
        );
        match (table, layers) {
            (Ok(table), Ok(layers)) => assert_eq!(table, layers, "{input}"),
            // In `a<b<(c`, the table sees the chain before it misses the bracket.
            (Err(nom::Err::Failure(nom::error::Error { input: at, .. })), _) => {
                assert!(at.starts_with('<') && !matches!(layered(&input), Ok(("", _))), "{input}");
            }
            (table, layers) => assert!(table.is_err() && layers.is_err(), "{input}"),
        }
    }
}

#[test]
fn rows_with_their_own_functions_read_as_a_table_does() {
    let infix = |a, op, b, _| Ok(Expr::infix(a, op, b));
    let own = || {
        fold::operators(name)
            .mixfix(1, char('?'), char(':'), |c, op, a, b, _| Ok(Expr::new(op, [c, a, b])))
            .non_associative(2, char('<'), infix)
            .left(3, nom::character::complete::one_of("+-"), infix)
            .group(char('('), char(')'))
            .left(4, char('*').map(drop), |a, (), b, _| Ok(Expr::infix(a, '*', b)))
            .commit()
            .prefix(5, char('-'), |op, a, _| Ok(Expr::new(op, [a])))
            .right(6, char('^'), infix)
            .postfix(7, char('!'), |a, op, _| Ok(Expr::new(op, [a])))
    };
    for input in ["a<b?-c^d^e!:(e-f-g)*h", "a<b<c", "a+", "(a", "a?b", "-(a)!b", ""] {
        assert_eq!(outcome(own(), input), outcome(operators(true), input), "{input}");
    }
}
