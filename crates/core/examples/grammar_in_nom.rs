//! A grammar inside a nom parser, and a nom parser inside the grammar.
//!
//! nom reads a template. Each `${...}` in it holds an expression, which a left-recursive grammar
//! reads. The grammar's comments nest, so nom reads those.

use nom::branch::alt;
use nom::bytes::complete::{is_not, tag};
use nom::character::complete::{anychar, char, multispace0};
use nom::combinator::{cut, value};
use nom::multi::{many_till, many0};
use nom::sequence::{preceded, terminated};
use nom::{IResult, Parser};
use tailfold_core::tree::Tree;
use tailfold_core::{Grammar, Loader, Source, fold};

const GRAMMAR: &str = r"
    sum     = sum '+' product | product ;
    product = product '*' atom | atom ;
    atom    = '(' sum ')' | id | number ;
    %skip /\s+/
    %skip comment
";

enum Piece<'a> {
    Text(&'a str),
    Hole(Tree<'a>),
}

/// `(* one (* within *) another *)`
fn comment(input: &str) -> IResult<&str, ()> {
    let inner = alt((fold::guard(comment), value((), anychar)));
    value((), (tag("(*"), cut(many_till(inner, tag("*)"))))).parse(input)
}

fn template<'a>(grammar: &Grammar, input: &'a str) -> Result<Vec<Piece<'a>>, fold::Error> {
    // `prefix` takes as much as is a sentence, and leaves the rest to nom.
    let expression = |input: &'a str| grammar.prefix(input);
    let hole = preceded(tag("${"), cut(terminated(expression, (multispace0, char('}')))));
    let text = alt((is_not("$"), tag("$")));
    fold::parse_all(many0(alt((hole.map(Piece::Hole), text.map(Piece::Text)))), input)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let grammar: Grammar =
        Loader::new(Source::new("sum.ebnf", GRAMMAR)).token("comment", comment).load()?;

    let input: &str = "Pay $${price * (1 + tax) (* see (* the *) law *) + 2} by ${day + 30}.";
    for piece in template(&grammar, input)? {
        match piece {
            Piece::Text(text) => println!("text {text:?}"),
            Piece::Hole(tree) => println!("hole {tree}"),
        }
    }

    // Any other rule can be the start.
    let product: Grammar = grammar.rule("product")?;
    let (rest, tree) = product.prefix::<fold::Error>("2 * x + 1")?;
    println!("product {tree}, before {rest:?}");
    Ok(())
}
