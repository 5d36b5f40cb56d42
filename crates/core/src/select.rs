//! Finds the nodes of a derivation that a pattern describes.

use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_while1};
use nom::character::complete::{char, multispace0};
use nom::combinator::{cut, recognize};
use nom::error::context;
use nom::multi::many0_count;
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Offset, Parser};

use crate::diagnostic::near_miss;
use crate::grammar::{Expr, ExprKind, Model, Role, Rule, Scan};
use crate::tree::{Class, Event, Node};
use crate::{Diagnostic, Error, Grammar, Source, Span, fold};

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
enum Problem {
    #[error("{0} in the pattern")]
    #[diagnostic(
        code("bad-pattern"),
        help(
            "a pattern is a name, `A B` for a B below an A, `A > B` for a child, or `A.field`; `A, B` takes both"
        )
    )]
    Syntax(String),
    #[error("the pattern has more than {MOST_STEPS} steps")]
    #[diagnostic(code("bad-pattern"))]
    TooLong,
    #[error("the grammar has no {0}")]
    #[diagnostic(code("unknown-name"))]
    Unknown(String),
    #[error("{0} is only a part of tokens, so no tree has it")]
    #[diagnostic(code("unknown-name"), help("select a token that it is a part of"))]
    Fragment(String),
}

/// A set of steps is one word.
const MOST_STEPS: usize = u64::BITS as usize;

/// A pattern for the nodes of a derivation. [`Grammar::selector`] makes one.
///
/// | pattern | matches |
/// | --- | --- |
/// | `A` | a rule, token or skip, or an alternative with that label |
/// | `'text'` | a token with that text |
/// | `A B` | a `B` anywhere below an `A` |
/// | `A > B` | a `B` that is a child of an `A` |
/// | `A.field` | the children of an `A` that have that field |
/// | `A, B` | what either pattern matches |
#[derive(Clone, Debug)]
pub struct Selector {
    steps: Vec<Step<String>>,
    needs_trivia: bool,
}

#[derive(Clone, Debug)]
struct Step<Text> {
    test: Test,
    text: Text,
    link: Link,
}

/// Where a step's node stands to that of the step before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Link {
    /// Anywhere: a pattern begins here.
    First,
    Below,
    Child,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Test {
    Name,
    Literal,
    Field,
}

impl Grammar {
    /// Reads a pattern, and checks its names against the grammar.
    ///
    /// ```
    /// use tailfold_core::{Grammar, TreeKind};
    ///
    /// let grammar = Grammar::new("call = name:id '(' [ (call | id) list ',' ] ')' ;")?;
    /// let tree = grammar.parser(TreeKind::Derivation).parse("f(a, g(), h(b))").into_tree().unwrap();
    /// let inner = grammar.selector("call call.name")?;
    /// assert_eq!(inner.find(tree.root()).map(|it| it.text()).collect::<Vec<_>>(), ["g", "h"]);
    /// # Ok::<(), tailfold_core::Error>(())
    /// ```
    pub fn selector(&self, pattern: &str) -> Result<Selector, Error> {
        let located = |error: Diagnostic| error.in_file(&Source::new("pattern", pattern), 0);
        Ok(Selector::new(self, pattern).map_err(located)?)
    }
}

impl Selector {
    fn new(grammar: &Grammar, pattern: &str) -> Result<Self, Diagnostic> {
        let model: &Model = &grammar.draft().model;
        let mut written = fold::parse_all(steps, pattern).map_err(|error| {
            let at: usize = error.offset().unwrap_or_default();
            Diagnostic::new(Problem::Syntax(error.to_string()), Span::new(at, at)).label("here")
        })?;
        if written.len() > MOST_STEPS {
            return Err(Diagnostic::new(Problem::TooLong, Span::new(0, pattern.len())));
        }
        let mut owner: Option<&str> = None;
        for Step { test, text, .. } in &mut written {
            let span = Span::new(pattern.offset(text), pattern.offset(text) + text.len());
            // Any text may be that of a name or a number.
            if *test != Test::Literal
                || (model.scan == Scan::Tokens && grammar.winner(text).is_none())
            {
                *text = known(model, (*test, text, span), owner).map_err(|it| it.label("here"))?;
            }
            owner = Some(*text).filter(|_| *test == Test::Name);
        }
        let is_skip = |step: &Step<&str>| {
            model.rules.iter().any(|rule| kind_of(rule) == step.text && rule.may_be_skipped())
        };
        let needs_trivia = written.iter().any(is_skip);
        let owned =
            |Step { test, text, link }: Step<&str>| Step { test, text: text.to_owned(), link };
        Ok(Self { steps: written.into_iter().map(owned).collect(), needs_trivia })
    }

    /// Whether it names a skip, which only a tree with [trivia](crate::Parser::trivia) has.
    pub fn needs_trivia(&self) -> bool {
        self.needs_trivia
    }

    /// The matches among `top` and all below it, in the order of the text, outer ones first.
    pub fn find<'t>(&self, top: Node<'t>) -> impl Iterator<Item = Node<'t>> {
        let bits = |wanted: fn(&Step<String>) -> bool| {
            self.steps.iter().rfold(0_u64, |bits, step| bits << 1 | u64::from(wanted(step)))
        };
        let (lasting, first) =
            (bits(|step| step.link != Link::Child), bits(|step| step.link == Link::First));
        let last: u64 = first >> 1 | 1 << (self.steps.len() - 1);
        // For each open node, the steps that its children may take.
        let mut open: Vec<u64> = Vec::new();
        top.walk().filter_map(move |event| {
            let (Event::Enter(node) | Event::Leaf(node)) = event else {
                open.pop();
                return None;
            };
            let offered: u64 = open.last().copied().unwrap_or(first);
            let taken = self.steps.iter().enumerate();
            let taken =
                taken.filter(|(index, step)| offered >> index & 1 == 1 && step.matches(node));
            let taken: u64 = taken.map(|(index, _)| 1 << index).sum();
            if !node.is_leaf() {
                open.push(taken << 1 | offered & lasting);
            }
            (taken & last != 0).then_some(node)
        })
    }
}

impl Step<String> {
    fn matches(&self, node: Node<'_>) -> bool {
        let text: &str = &self.text;
        match self.test {
            Test::Name if matches!(node.kind_info().class, Class::Literal | Class::Text) => false,
            Test::Name => node.kind() == text || node.label() == Some(text),
            Test::Literal => {
                let is_literal = node.kind_info().class == Class::Literal && node.kind() == text;
                is_literal || (node.is_leaf() && node.text() == text)
            }
            Test::Field => node.field_name() == Some(text),
        }
    }
}

fn kind_of(rule: &Rule) -> &str {
    rule.name.trim_start_matches('%')
}

/// `text` as the grammar spells it. `owner` is the name before a field.
fn known<'m>(
    model: &'m Model,
    (test, text, span): (Test, &str, Span),
    owner: Option<&str>,
) -> Result<&'m str, Diagnostic> {
    let alternatives =
        || model.rules.iter().flat_map(|rule| rule.alternatives.iter().map(move |it| (rule, it)));
    let (what, known): (String, Vec<&str>) = match test {
        Test::Name => {
            let is_fragment =
                |rule: &Rule| rule.role == Role::Fragment && model.scan == Scan::Tokens;
            let (fragments, rules): (Vec<&Rule>, _) =
                model.rules.iter().partition(|it| is_fragment(it));
            if fragments.iter().any(|rule| rule.name == text) {
                return Err(Diagnostic::new(Problem::Fragment(text.to_owned()), span));
            }
            let labels = alternatives().filter_map(|(_, it)| it.title());
            let end = model
                .rules
                .iter()
                .flat_map(Rule::exprs)
                .find(|it| matches!(it.kind, ExprKind::End));
            let names = rules.into_iter().map(kind_of);
            (
                format!("rule, token or label {text}"),
                names.chain(labels).chain(end.map(|_| "EOF")).collect(),
            )
        }
        Test::Literal => {
            let literals = model.rules.iter().flat_map(Rule::exprs).filter_map(Expr::as_literal);
            (format!("token '{text}'"), literals.map(|literal| literal.text.as_str()).collect())
        }
        Test::Field => {
            let own = alternatives().filter(|(rule, it)| {
                let is_named = |owner: &str| rule.name == owner || it.title() == Some(owner);
                rule.role != Role::Token && owner.is_none_or(is_named)
            });
            let fields =
                own.flat_map(|(_, it)| it.body.walk()).filter_map(|it| it.field.as_deref());
            let place = owner.map_or(String::new(), |owner| format!(" in {owner}"));
            (format!("field {text}{place}"), fields.map(|field| field.name.as_str()).collect())
        }
    };
    // ABNF spells one name in several ways.
    let is_respelt = |it: &&&str| test == Test::Name && it.eq_ignore_ascii_case(text);
    if let Some(found) = known.iter().find(|it| **it == text).or(known.iter().find(is_respelt)) {
        return Ok(found);
    }
    let error = Diagnostic::new(Problem::Unknown(what), span);
    Err(error.with_help(match near_miss(text, known.iter().copied()) {
        Some(near) => format!("did you mean {near}?"),
        _ if test == Test::Literal => "the text has to be that of one token".to_owned(),
        None if known.is_empty() => "name an item in the grammar, as in `name:id`".to_owned(),
        None => some_of(known),
    }))
}

fn some_of(names: Vec<&str>) -> String {
    const SHOWN: usize = 8;
    let names: indexmap::IndexSet<&str> = names.into_iter().collect();
    let more: &str = if names.len() > SHOWN { " and others" } else { "" };
    format!("there are {}{more}", Vec::from_iter(names.into_iter().take(SHOWN)).join(", "))
}

type Parsed<'p, T> = IResult<&'p str, T, fold::Error>;

fn steps<'p>(pattern: &'p str) -> Parsed<'p, Vec<Step<&'p str>>> {
    let step = |link: Link| move |(test, text)| Step { test, text, link };
    let field = preceded(char('.'), cut(context("a field", alt((angled, word)))));
    let next = alt((
        field.map(|text| (Test::Field, text)).map(step(Link::Child)),
        preceded((multispace0, char('>'), multispace0), cut(symbol)).map(step(Link::Child)),
        preceded((multispace0, char(','), multispace0), cut(symbol)).map(step(Link::First)),
        preceded(multispace0, symbol).map(step(Link::Below)),
    ));
    let first = preceded(multispace0, symbol).map(step(Link::First)).map(|step| vec![step]);
    let add = |mut steps: Vec<Step<&'p str>>, step| {
        steps.push(step);
        steps
    };
    terminated(fold::suffixes(first, next, add), multispace0).parse(pattern)
}

fn symbol(text: &str) -> Parsed<'_, (Test, &str)> {
    let within = |open: char, close: &'static str| delimited(char(open), is_not(close), tag(close));
    let name = alt((angled, recognize((word, many0_count(char('\''))))));
    let literal = alt((within('\'', "'"), within('"', "\"")));
    context("a name", alt((name.map(|it| (Test::Name, it)), literal.map(|it| (Test::Literal, it)))))
        .parse(text)
}

fn angled(text: &str) -> Parsed<'_, &str> {
    delimited(char('<'), is_not(">"), char('>')).parse(text)
}

fn word(text: &str) -> Parsed<'_, &str> {
    take_while1(|c: char| c.is_alphanumeric() || "_-".contains(c)).parse(text)
}
