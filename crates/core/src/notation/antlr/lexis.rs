//! What the files of parser generators share: C's comments, and code that is passed over.

use std::cell::RefCell;
use std::collections::BTreeMap;

use nom::error::{ErrorKind, ParseError};
use nom::{Input as _, Parser};
use nom_locate::LocatedSpan;

use crate::notation::lexer;
use crate::notation::problem::Problem;
use crate::{Diagnostic, Span};

/// The rest of a file. Between tokens it stands after any white space and comments.
pub type Input<'a> = LocatedSpan<&'a str, Context<'a>>;
pub type Parsed<'a, T> = nom::IResult<Input<'a>, T, Fault>;

#[derive(Clone, Copy)]
pub struct Context<'a> {
    base: usize,
    /// Where the last token ended.
    end: usize,
    comments: &'a Comments,
}

#[derive(Debug)]
pub enum Fault {
    /// Something else may stand here.
    Mismatch,
    Mistake(Diagnostic),
}

impl ParseError<Input<'_>> for Fault {
    fn from_error_kind(_: Input<'_>, _: ErrorKind) -> Self {
        Self::Mismatch
    }

    fn append(_: Input<'_>, _: ErrorKind, other: Self) -> Self {
        other
    }
}

/// An escape sequence that is none, and those that there are.
#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("`{0}` is not an escape sequence")]
#[diagnostic(code("bad-escape"), help("write {1}, or `\\\\` for a backslash"))]
pub struct BadEscape(pub String, pub &'static str);

/// The comments read so far that no rule has taken, by their offsets.
#[derive(Default)]
pub struct Comments(RefCell<BTreeMap<usize, String>>);

/// Runs `parser` on a file whose offsets start at `base`.
pub fn read_file<T>(
    text: &str,
    base: usize,
    parser: impl for<'a> FnOnce(Input<'a>) -> Parsed<'a, T>,
) -> Result<T, Diagnostic> {
    let comments: Comments = Comments::default();
    let input: Input<'_> = Input::new_extra(text, Context { base, end: base, comments: &comments });
    match take(input, 0).and_then(|(input, _)| parser(input)) {
        Ok((_, output)) => Ok(output),
        Err(nom::Err::Failure(Fault::Mistake(mistake))) => Err(mistake),
        Err(_) => Err(unexpected(input, "a grammar")),
    }
}

pub fn mismatch<'a, T>() -> Parsed<'a, T> {
    Err(nom::Err::Error(Fault::Mismatch))
}

pub fn fail(problem: impl miette::Diagnostic, span: Span) -> nom::Err<Fault> {
    nom::Err::Failure(Fault::Mistake(Diagnostic::new(problem, span).label("here")))
}

/// A mistake at the next `length` bytes, which open something that `closing` should close.
pub fn unclosed(
    input: Input<'_>,
    length: usize,
    what: &'static str,
    closing: &str,
) -> nom::Err<Fault> {
    nom::Err::Failure(Fault::Mistake(lexer::unclosed(what, ahead(input, length), closing)))
}

fn unexpected(input: Input<'_>, expected: &str) -> Diagnostic {
    const LONGEST: usize = 40;
    let word = input.chars().take(LONGEST).take_while(|&c| c.is_alphanumeric() || c == '_');
    let next: String = input.chars().take(word.count().max(1)).collect();
    let (found, span, label): (String, Span, &str) = match next.len() {
        0 => (
            "the end of the file".into(),
            Span::new(input.extra.end, input.extra.end),
            "it ends here",
        ),
        length => (format!("`{next}`"), ahead(input, length), "not allowed here"),
    };
    Problem::Syntax { expected: expected.to_owned(), found }.at(span).label(label)
}

/// The span of the next `length` bytes.
pub fn ahead(input: Input<'_>, length: usize) -> Span {
    let start: usize = input.extra.base + input.location_offset();
    Span::new(start, start + length)
}

/// The span of the tokens read on the way from `input` to `rest`.
pub fn between(input: Input<'_>, rest: Input<'_>) -> Span {
    let start: usize = ahead(input, 0).start;
    Span::new(start.min(rest.extra.end), rest.extra.end)
}

/// Takes `length` bytes as a token, and passes over the white space and comments after it.
pub fn take(input: Input<'_>, length: usize) -> Parsed<'_, Span> {
    let span: Span = ahead(input, length);
    let mut rest: Input<'_> = input.take_from(length);
    rest.extra.end = span.end;
    loop {
        let text: &str = rest.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}');
        rest = rest.take_from(rest.len() - text.len());
        if !text.starts_with("//") && !text.starts_with("/*") {
            return Ok((rest, span));
        }
        let length: usize =
            comment_length(text).ok_or_else(|| unclosed(rest, 2, "comment", "`*/`"))?;
        let comments = &rest.extra.comments.0;
        comments.borrow_mut().insert(ahead(rest, 0).start, without_marks(&text[..length]));
        rest = rest.take_from(length);
    }
}

fn comment_length(text: &str) -> Option<usize> {
    match text.strip_prefix("/*") {
        Some(inside) => Some(inside.find("*/")? + 4),
        None => Some(text.find(['\n', '\r']).unwrap_or(text.len())),
    }
}

fn without_marks(comment: &str) -> String {
    let inside: &str =
        comment.strip_prefix("/*").map_or(&comment[2..], |rest| &rest[..rest.len() - 2]);
    let lines: Vec<&str> =
        inside.lines().map(|line| line.trim().trim_start_matches('*').trim_start()).collect();
    lines.join("\n").trim().to_owned()
}

/// Takes the comments that stand before the end of the last token.
pub fn take_comments(input: Input<'_>) -> Vec<String> {
    take_comments_before(input, input.extra.end)
}

/// Takes those before the next token too.
pub fn comments_ahead(input: Input<'_>) -> Vec<String> {
    take_comments_before(input, ahead(input, 0).start)
}

fn take_comments_before(input: Input<'_>, offset: usize) -> Vec<String> {
    let mut comments = input.extra.comments.0.borrow_mut();
    let later: BTreeMap<usize, String> = comments.split_off(&offset);
    let taken: BTreeMap<usize, String> = std::mem::replace(&mut comments, later);
    taken.into_values().filter(|comment| !comment.is_empty()).collect()
}

pub fn sign<'a>(text: &'static str) -> impl Fn(Input<'a>) -> Parsed<'a, Span> {
    move |input| if input.starts_with(text) { take(input, text.len()) } else { mismatch() }
}

/// A character for which `first` holds, and all that follow for which `later` does.
pub fn word<'a>(
    first: fn(char) -> bool,
    later: fn(char) -> bool,
) -> impl Fn(Input<'a>) -> Parsed<'a, (&'a str, Span)> {
    move |input| {
        let text: &'a str = input.fragment();
        let Some(tail) = text.strip_prefix(first) else { return mismatch() };
        let length: usize = text.len() - tail.trim_start_matches(later).len();
        take(input, length).map(|(rest, span)| (rest, (&text[..length], span)))
    }
}

/// Makes a mismatch of `parser` a mistake.
pub fn expect<'a, T>(
    what: &'static str,
    mut parser: impl Parser<Input<'a>, Output = T, Error = Fault>,
) -> impl FnMut(Input<'a>) -> Parsed<'a, T> {
    move |input| match parser.parse(input) {
        Err(nom::Err::Error(_)) => Err(nom::Err::Failure(Fault::Mistake(unexpected(input, what)))),
        other => other,
    }
}

/// The text between `open` and `close` on one line, with its escapes as written.
pub fn quoted<'a>(
    open: char,
    close: char,
    what: &'static str,
) -> impl Fn(Input<'a>) -> Parsed<'a, (&'a str, Span)> {
    move |input| {
        let text: &'a str = input.fragment();
        if !text.starts_with(open) {
            return mismatch();
        }
        let length: usize = quoted_length(text, close)
            .map_err(|_| unclosed(input, 1, what, &format!("`{close}` on the same line")))?;
        take(input, length).map(|(rest, span)| (rest, (&text[1..length - 1], span)))
    }
}

/// The length up to and with `close`, or else the offset at which the line ends.
fn quoted_length(text: &str, close: char) -> Result<usize, usize> {
    let mut chars = text.char_indices().skip(1);
    while let Some((at, c)) = chars.next() {
        match c {
            '\\' => drop(chars.next()),
            '\n' => return Err(at),
            _ if c == close => return Ok(at + 1),
            _ => {}
        }
    }
    Err(text.len())
}

/// Code in the target language, from `open` to its `close`. Strings and comments hide brackets.
pub fn code<'a>(open: &'static str, close: &'static str) -> impl Fn(Input<'a>) -> Parsed<'a, Span> {
    move |input| {
        if !input.starts_with(open) {
            return mismatch();
        }
        match code_length(input.fragment(), open, close) {
            Some(length) => take(input, length),
            None => Err(unclosed(input, open.len(), "block of code", &format!("`{close}`"))),
        }
    }
}

fn code_length(text: &str, open: &str, close: &str) -> Option<usize> {
    let mut depth: usize = 1;
    let mut at: usize = open.len();
    // A quote that its line leaves open is a plain character, as in Rust's `&'a`. These offsets,
    // one for each kind of quote, keep such a line from being searched again and again.
    let mut open_until: [usize; 2] = [0; 2];
    while depth > 0 {
        let rest: &str = &text[at..];
        at += match rest.chars().next()? {
            _ if rest.starts_with(close) => {
                depth -= 1;
                close.len()
            }
            _ if rest.starts_with(open) => {
                depth += 1;
                open.len()
            }
            '/' if rest.starts_with("//") || rest.starts_with("/*") => comment_length(rest)?,
            '\\' => rest.chars().take(2).map(char::len_utf8).sum(),
            quote @ ('\'' | '"') if at >= open_until[usize::from(quote == '"')] => {
                quoted_length(rest, quote).unwrap_or_else(|line_end| {
                    open_until[usize::from(quote == '"')] = at + line_end;
                    1
                })
            }
            other => other.len_utf8(),
        };
    }
    Some(at)
}
