use nom::character::{complete, streaming};
use nom::combinator::recognize;
use nom::sequence::terminated;
use nom::{Err, IResult, Needed, Parser};
use nom_locate::LocatedSpan;
use pretty_assertions::assert_eq;
use tailfold_core::fold::{self, Cursor, Expr, Operation, Tokens, token};

use crate::outcome;

#[test]
fn bytes_fold() {
    let result: IResult<&[u8], i64> =
        fold::left(complete::i64, complete::char('-'), |a, _, b| a - b).parse(&b"8-3-2;"[..]);
    assert_eq!(result, Ok((&b";"[..], 3)));
}

#[test]
fn a_located_span_keeps_its_line() {
    let mut places = Vec::new();
    let plus = terminated(complete::char('+'), complete::multispace0);
    let sum =
        fold::try_right(complete::u8, plus, |a, _, b, place: fold::Place<LocatedSpan<&str>>| {
            places.push((place.text().location_line(), *place.text()));
            Ok(a + b)
        });
    assert_eq!(fold::parse_all(sum, LocatedSpan::new("1+\n2+3")).unwrap(), 6);
    assert_eq!(places, [(2, "2+3"), (1, "1+\n2+3")]);
}

#[test]
fn streaming_waits_wherever_the_expression_could_go_on() {
    let name = || streaming::one_of("abc").map(Expr::leaf);
    let plus = || streaming::char('+');
    let table = || {
        let table = fold::table(name(), Expr::from).left(1, plus()).prefix(2, plus());
        table.group(streaming::char('('), streaming::char(')')).commit()
    };
    for input in ["", "a", "a+", "a+b"] {
        assert_eq!(outcome(fold::left(name(), plus(), Expr::infix), input), "incomplete");
        assert_eq!(outcome(fold::right(name(), plus(), Expr::infix), input), "incomplete");
        assert_eq!(
            outcome(fold::non_associative(name(), plus(), Expr::infix), input),
            "incomplete"
        );
        assert_eq!(
            outcome(fold::suffixes(name(), (plus(), name()), |a, _| a), input),
            "incomplete"
        );
    }
    let input = "a+(+b);";
    for end in 0..input.len() {
        assert_eq!(outcome(table(), &input[..end]), "incomplete");
    }
    assert_eq!(outcome(table(), input), "(+ a (+ b)) before ;");
}

#[test]
fn the_callers_mode_reaches_the_operands() {
    let digit = || nom::character::one_of::<_, _, ()>("123");
    let mut left = fold::left(digit(), nom::character::char('+'), |_, _, last| last);
    assert_eq!(left.parse("1+2"), Err(Err::Incomplete(Needed::new(1))));
    assert_eq!(left.parse_complete("1+2"), Ok(("", '2')));
    let mut table = fold::table(digit(), |_| '0').left(1, nom::character::char('+'));
    assert_eq!(table.parse("1+2"), Err(Err::Incomplete(Needed::new(1))));
    assert_eq!(table.parse_complete("1+2"), Ok(("", '0')));
}

#[test]
fn tokens_fold_whole_or_in_part() {
    let words = ["8", "-", "3", ";"];
    let difference = || {
        let minus = token::<_, _, ()>(|word: &&str| (*word == "-").then_some(()));
        fold::left(token(|word: &&str| word.parse::<i64>().ok()), minus, |a, (), b| a - b)
    };
    let (rest, read) = recognize(difference()).parse(Tokens::new(&words)).unwrap();
    assert_eq!((read.as_slice(), rest.as_slice()), words.split_at(3));
    assert_eq!(difference().parse(Tokens::new(&words[..3])).unwrap().1, 5);
    assert_eq!(difference().parse(Tokens::partial(&words)).unwrap().1, 5);
    assert!(difference().parse(Tokens::partial(&words[..3])).unwrap_err().is_incomplete());
}

#[test]
fn a_cursor_needs_only_a_length() {
    #[derive(Clone, Copy)]
    struct Countdown(usize);

    impl Cursor for Countdown {
        fn remaining(&self) -> usize {
            self.0
        }
    }

    fn next(input: Countdown) -> IResult<Countdown, usize, fold::Error> {
        let rest = input.0.checked_sub(1).map(Countdown);
        let end = || nom::error::make_error(input, nom::error::ErrorKind::Eof);
        rest.map(|rest| (rest, input.0)).ok_or_else(|| Err::Error(end()))
    }

    let left = fold::left(fold::guard(next), next, |a, _, b| a * 10 + b);
    assert_eq!(fold::parse_all(left, Countdown(5)).unwrap(), 531);
    let table = fold::table(next, |operation| match operation {
        Operation::Infix(a, _, b) => a * 10 + b,
        _ => 0,
    });
    assert_eq!(fold::parse_all(table.right(1, next), Countdown(5)).unwrap(), 81);
}

#[test]
fn tokens_follow_the_callers_mode_and_know_their_parts() {
    use nom::{Input, Offset};

    let tokens = fold::Tokens::partial(&[1, 2, 3]);
    let all = || nom::multi::many0(fold::token::<_, _, ()>(|&it: &i32| Some(it)));
    assert!(matches!(all().parse(tokens), Err(nom::Err::Incomplete(_))));
    assert_eq!(all().parse_complete(tokens).unwrap().1, [1, 2, 3]);
    assert_eq!(tokens.offset(&tokens.take_from(1).take(1)), 1);
}
