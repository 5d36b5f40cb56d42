//! The readers' nom input and error.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};

use nom::error::{ErrorKind, ParseError};
use nom::{IResult, Input as _};
use nom_locate::LocatedSpan;

use crate::notation::detect::Style;
use crate::notation::problem::Guess;
use crate::{Diagnostic, Limits, Span};

/// One file being read. What is noted on the way is keyed by its place, so reading a piece of
/// text twice notes nothing twice.
pub struct Context<'a> {
    pub text: &'a str,
    /// The offset of `text` among the grammar's files.
    pub base: usize,
    pub style: &'a Style<'a>,
    pub limits: Limits,

    /// The bytes that shorthands have expanded to.
    pub(super) expanded: Cell<usize>,
    pub(super) comments: RefCell<BTreeMap<Span, String>>,
    pub(super) prose: RefCell<BTreeSet<Span>>,
    pub(super) guesses: RefCell<BTreeMap<Guess, BTreeSet<Span>>>,
}

impl<'a> Context<'a> {
    pub fn new(text: &'a str, base: usize, style: &'a Style<'a>, limits: Limits) -> Self {
        Self {
            text,
            base,
            style,
            limits,

            expanded: Cell::new(0),
            comments: RefCell::default(),
            prose: RefCell::default(),
            guesses: RefCell::default(),
        }
    }

    pub fn guess(&self, guess: Guess, span: Span) {
        self.guesses.borrow_mut().entry(guess).or_default().insert(span);
    }

    pub fn text_at(&self, span: Span) -> &'a str {
        &self.text[span.start - self.base..span.end - self.base]
    }

    /// The first comment that lies within `span`.
    pub fn comment_in(&self, span: Span) -> Option<(Span, String)> {
        let comments = self.comments.borrow();
        let (&found, text) = comments.range(Span::new(span.start, 0)..).next()?;
        (found.end <= span.end).then(|| (found, text.clone()))
    }
}

/// Where in a file's structure the input stands.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub context: &'a Context<'a>,
    /// The indentation of the current rule's name. Without one, nothing runs past its line.
    pub margin: Option<usize>,
    /// How many groups are open.
    pub depth: usize,
    /// Whether a `)` closes a group, which in `bnf` it seldom does.
    pub in_choice: bool,
}

pub type Input<'a> = LocatedSpan<&'a str, Scope<'a>>;
pub type Parsed<'a, T> = IResult<Input<'a>, T, Stop>;

/// A mistake, or nothing if another parser may yet match.
pub struct Stop(pub Option<Diagnostic>);

impl<I> ParseError<I> for Stop {
    fn from_error_kind(_: I, _: ErrorKind) -> Self {
        Self(None)
    }

    fn append(_: I, _: ErrorKind, other: Self) -> Self {
        other
    }
}

pub fn mismatch<T>() -> Result<T, nom::Err<Stop>> {
    Err(nom::Err::Error(Stop(None)))
}

pub fn fail(mistake: Diagnostic) -> nom::Err<Stop> {
    nom::Err::Failure(Stop(Some(mistake)))
}

/// Offsets and spans. Columns are never asked for: they cost time in proportion to the line.
pub trait Place<'a>: Sized {
    fn context(&self) -> &'a Context<'a>;
    fn text(&self) -> &'a str;
    fn offset(&self) -> usize;
    /// The input at `rest`, which is a tail of its text.
    fn skip_to(&self, rest: &str) -> Self;

    fn style(&self) -> &'a Style<'a> {
        self.context().style
    }

    /// Whether the rule or directive being read has nothing more.
    fn is_at_end(&self) -> bool {
        self.text().is_empty() || self.text().starts_with('\n')
    }

    /// The span of the next `length` bytes.
    fn span(&self, length: usize) -> Span {
        Span::new(self.offset(), self.offset() + length)
    }

    fn until(&self, later: &Self) -> Span {
        Span::new(self.offset(), later.offset())
    }

    /// All of the file's text before this place.
    fn behind(&self) -> &'a str {
        &self.context().text[..self.offset() - self.context().base]
    }
}

impl<'a> Place<'a> for Input<'a> {
    fn context(&self) -> &'a Context<'a> {
        self.extra.context
    }

    fn text(&self) -> &'a str {
        self.fragment()
    }

    fn offset(&self) -> usize {
        self.extra.context.base + self.location_offset()
    }

    fn skip_to(&self, rest: &str) -> Self {
        self.take_from(self.text().len() - rest.len())
    }
}

/// Lifts a parser of plain text. It also gives the span of what was read.
pub fn lex<'a, T>(
    mut parser: impl nom::Parser<&'a str, Output = T, Error = ()>,
) -> impl FnMut(Input<'a>) -> Parsed<'a, (T, Span)> {
    move |input: Input<'a>| {
        let (rest, value) = parser.parse(input.text()).or_else(|_| mismatch())?;
        let rest: Input<'a> = input.skip_to(rest);
        Ok((rest, (value, input.until(&rest))))
    }
}

/// The span from the first of `spans` to the last, or else an empty one at `input`.
pub fn within(spans: impl IntoIterator<Item = Span>, input: &Input<'_>) -> Span {
    spans.into_iter().reduce(Span::join).unwrap_or(input.span(0))
}
