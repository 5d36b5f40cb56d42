//! pest, generated and interpreted, from one grammar. Its pairs then become the tree.

use anyhow::{Result, anyhow};
use pest::iterators::{Pair, Pairs};
use pest::pratt_parser::{Assoc, Op, PrattParser};
use pest::{Parser, RuleType};
use tailfold_core::tree::Tree;

use crate::contenders::sink::{Piece, Sink};
use crate::contenders::{Compiled, Parse};
use crate::kind::Kind;
use crate::workload::Language;

#[derive(pest_derive::Parser)]
#[grammar = "contenders/peers/pest/grammar.pest"]
struct Generated;

/// What a pair becomes.
#[derive(Clone, Copy)]
enum Role {
    Leaf(Kind),
    /// A node that ends with a token of its own.
    Closed(Kind),
    /// A node that ends with its last child. Its pair may cover white space after that.
    Open(Kind),
    Operator(Kind),
    Chain,
    Group,
}

/// The generated parser names its rules by an enum, and the interpreter by strings.
trait Named: RuleType {
    fn role(self) -> Option<Role>;
    fn operators() -> [Self; 6];
}

macro_rules! roles {
    ($($rule:ident => $role:expr,)*) => {
        impl Named for Rule {
            fn role(self) -> Option<Role> {
                match self { $(Self::$rule => Some($role),)* _ => None }
            }

            fn operators() -> [Self; 6] {
                [Self::less, Self::equal, Self::add, Self::subtract, Self::multiply, Self::divide]
            }
        }

        impl Named for &str {
            fn role(self) -> Option<Role> {
                match self { $(stringify!($rule) => Some($role),)* _ => None }
            }

            fn operators() -> [Self; 6] {
                ["less", "equal", "add", "subtract", "multiply", "divide"]
            }
        }
    };
}

roles! {
    string => Role::Leaf(Kind::String),
    json_number => Role::Leaf(Kind::Number),
    boolean => Role::Leaf(Kind::Boolean),
    null => Role::Leaf(Kind::Null),
    number => Role::Leaf(Kind::Number),
    id => Role::Leaf(Kind::Id),
    object => Role::Closed(Kind::Object),
    member => Role::Closed(Kind::Member),
    array => Role::Closed(Kind::Array),
    block => Role::Closed(Kind::Block),
    let_ => Role::Closed(Kind::Let),
    while_ => Role::Closed(Kind::While),
    return_ => Role::Closed(Kind::Return),
    assign => Role::Closed(Kind::Assign),
    call => Role::Closed(Kind::Call),
    if_ => Role::Open(Kind::If),
    program => Role::Open(Kind::Program),
    add => Role::Operator(Kind::Add),
    subtract => Role::Operator(Kind::Subtract),
    multiply => Role::Operator(Kind::Multiply),
    divide => Role::Operator(Kind::Divide),
    less => Role::Operator(Kind::Less),
    equal => Role::Operator(Kind::Equal),
    sum => Role::Chain,
    condition => Role::Chain,
    group => Role::Group,
}

pub fn generated(language: Language) -> Compiled {
    match language {
        Language::Json => |text| build(text, Generated::parse(Rule::json, text).ok()?),
        Language::Arithmetic => |text| build(text, Generated::parse(Rule::arithmetic, text).ok()?),
        Language::Statements => |text| build(text, Generated::parse(Rule::statements, text).ok()?),
    }
}

pub fn interpreted(language: Language) -> Result<Parse> {
    let (_, rules) = pest_meta::parse_and_optimize(include_str!("grammar.pest"))
        .map_err(|errors| anyhow!("{errors:?}"))?;
    let machine: pest_vm::Vm = pest_vm::Vm::new(rules);
    let start: &str = match language {
        Language::Json => "json",
        Language::Arithmetic => "arithmetic",
        Language::Statements => "statements",
    };
    Ok(Box::new(move |text, visit| {
        machine.parse(start, text).ok().and_then(|pairs| build(text, pairs)).iter().for_each(visit);
    }))
}

fn build<'a, R: Named>(text: &'a str, mut pairs: Pairs<'_, R>) -> Option<Tree<'a>> {
    let [less, equal, add, subtract, multiply, divide] =
        R::operators().map(|rule| Op::infix(rule, Assoc::Left));
    let pratt: PrattParser<R> =
        PrattParser::new().op(less | equal).op(add | subtract).op(multiply | divide);
    let root: Pair<'_, R> = pairs.next()?;
    Sink::build(text, false, |sink| {
        convert(sink, &pratt, root);
        true
    })
}

fn convert<R: Named>(sink: &Sink, pratt: &PrattParser<R>, pair: Pair<'_, R>) -> Piece {
    let (span, length): (pest::Span<'_>, usize) = (pair.as_span(), pair.get_input().len());
    let (before, after): (usize, usize) = (length - span.start(), length - span.end());
    let whole: Piece = sink.token(before, after);
    let children =
        |pair: Pair<'_, R>| pair.into_inner().fold(whole, |_, child| convert(sink, pratt, child));
    match pair.as_rule().role() {
        Some(Role::Leaf(kind)) => sink.leaf(kind, before, after),
        Some(Role::Closed(kind)) => {
            children(pair);
            sink.node(whole, kind, whole)
        }
        Some(Role::Open(kind)) => sink.node(whole, kind, children(pair)),
        Some(Role::Chain) => pratt
            .map_primary(|operand| convert(sink, pratt, operand))
            .map_infix(|left, operator, right| match operator.as_rule().role() {
                Some(Role::Operator(kind)) => sink.node(left, kind, right),
                _ => unreachable!("only operators stand between operands"),
            })
            .parse(pair.into_inner()),
        Some(Role::Group | Role::Operator(_)) | None => {
            children(pair);
            whole
        }
    }
}
