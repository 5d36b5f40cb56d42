//! A file as a row of rules, directives and prose.

use super::gap::{next_line, within_line};
use super::input::{Scope, Stop};
use super::{Awaits, Context, Input, Parsed, Place, fail, gap, remarks, unexpected};
use crate::grammar::Alternative;
use crate::notation::document::{Definition, Directive, Document, Sign};
use crate::notation::text::head::Head;
use crate::notation::text::{
    TOKEN_HEADINGS, after_blanks, at_line_end, first_line, glimpse, indent, name, starts_directive,
};
use crate::{Diagnostic, Notation, Span};

/// After this many mistakes in one file, more would only be noise.
const MOST_MISTAKES: usize = 20;

/// The parts of a reader that differ between notations.
#[derive(Clone, Copy)]
pub struct Syntax {
    /// Reads a rule from its first item up to its end, with any terminator.
    pub body: for<'a> fn(Input<'a>, &Head<'a>) -> Parsed<'a, Vec<Alternative>>,
    pub directive: for<'a> fn(Input<'a>) -> Parsed<'a, Directive>,
    /// Settles what depends on all the rules.
    pub settle: for<'a> fn(&'a Context<'a>, &mut [Definition]),
}

/// Reads a whole file. After a mistake it goes on at the next rule, to report them all.
pub fn document<'a>(
    context: &Context<'a>,
    syntax: Syntax,
) -> Result<Document<'a>, Vec<Diagnostic>> {
    let mut reader: Reader = Reader {
        syntax,
        definitions: Vec::new(),
        directives: Vec::new(),
        in_tokens: false,
        indent: 0,
    };
    let mut mistakes: Vec<Diagnostic> = Vec::new();
    let mut input: Input<'_> =
        Input::new_extra(context.text, Scope { context, margin: None, depth: 0, in_choice: false });
    while !input.text().is_empty() && mistakes.len() < MOST_MISTAKES {
        input = match reader.entry(input) {
            Ok((rest, ())) => rest,
            Err(stop) => {
                let mistake: Diagnostic = match stop {
                    nom::Err::Failure(Stop(Some(mistake))) => mistake,
                    _ => unexpected(&input, "a rule"),
                };
                let place: usize = mistake.span().start.max(input.offset());
                mistakes.push(mistake);
                next_entry(input.skip_to(&context.text[place - context.base..]))
            }
        };
    }
    if !mistakes.is_empty() {
        return Err(mistakes);
    }
    let Reader { mut definitions, directives, .. } = reader;
    (syntax.settle)(context, &mut definitions);
    attach_comments(context, &mut definitions);
    Ok(Document {
        text: context.text,
        base: context.base,
        definitions,
        directives,

        diagnostics: remarks::collect(context),
    })
}

struct Reader {
    syntax: Syntax,
    definitions: Vec<Definition>,
    directives: Vec<Directive>,
    in_tokens: bool,
    /// The indentation of the current line.
    indent: usize,
}

impl Reader {
    /// One rule, directive or line of prose.
    fn entry<'a>(&mut self, input: Input<'a>) -> Parsed<'a, ()> {
        let starts_line: bool = input.location_offset() == 0 || input.text().starts_with('\n');
        let mut input: Input<'a> = input;
        if starts_line {
            let line;
            (input, line) = next_line(input)?;
            self.indent = line.indent;
        }
        let (text, style) = (input.text(), input.style());
        if let Some(rest) = TOKEN_HEADINGS.iter().find_map(|heading| text.strip_prefix(heading)) {
            self.in_tokens = true;
            within_line(input.skip_to(rest))
        } else if starts_directive(text) {
            let (rest, directive) = (self.syntax.directive)(input)?;
            self.directives.push(directive);
            Ok((rest, ()))
        } else if let Some(head) = Head::at(text)
            && style.starts_rule(&head, false)
            && !(self.definitions.is_empty() && is_title(&input, &head))
        {
            self.rule(input, &head)
        } else if starts_line || style.names.is_prose(text) {
            let line: &str = first_line(text);
            if !line.is_empty() {
                input.context().prose.borrow_mut().insert(input.span(line.trim_end().len()));
            }
            Ok((input.skip_to(&text[line.len()..]), ()))
        } else {
            let help: &str = "the `;` or `.` before this ends the rule; for a terminal, quote it";
            Err(fail(unexpected(&input, "a new rule").with_help(help)))
        }
    }

    fn rule<'a>(&mut self, input: Input<'a>, head: &Head<'a>) -> Parsed<'a, ()> {
        let start: usize = input.offset() + head.number.len();
        let is_abnf: bool = input.style().notation == Notation::Abnf;
        let (sign, rest): (Sign, &str) = match head.rest.strip_prefix('/') {
            Some(rest) if is_abnf => (Sign::Adds, rest),
            _ if head.is_arrow() => (Sign::Produces, head.rest),
            _ => (Sign::Defines, head.rest),
        };
        let mut body: Input<'a> = input.skip_to(rest);
        body.extra.margin = Some(self.indent);
        let (mut rest, alternatives) = (self.syntax.body)(gap(body, Awaits::More)?.0, head)?;
        rest.extra.margin = None;
        let (rest, ()) = within_line(rest)?;
        self.definitions.push(Definition {
            name: Span::new(start, start + head.name.len()),
            sign,
            alternatives,
            end: rest.offset(),
            is_token: self.in_tokens,
            comments: Vec::new(),
        });
        Ok((rest, ()))
    }
}

/// Whether a line starts with a name and something like a defining sign, as `term :- factor`.
pub fn starts_like_rule(text: &str) -> bool {
    name::primed(text).or_else(|_| name::angled(text)).is_ok_and(|(rest, _)| {
        let rest: &str = after_blanks(rest);
        rest.starts_with([':', '=', '←', '⇒'])
            || ["<-", "- >", ";:", ";="].iter().any(|sign| rest.starts_with(sign))
    })
}

/// Whether the first thing that starts like a rule is a title, such as `Grammar: simple sums`.
fn is_title(input: &Input<'_>, head: &Head<'_>) -> bool {
    let style = input.style();
    let line: &str = first_line(head.rest);
    let next: &str = head.rest[line.len()..].trim_start();
    let tally = style.names.tally(glimpse(line, 200));
    head.sign == ":"
        && !name::is_angled(head.name)
        && tally.symbols + tally.marks == 0
        && (at_line_end(line) || tally.words > 1)
        && Head::at(next).is_some()
}

/// The end of the line before the next one that starts a rule or a directive.
fn next_entry(mut input: Input<'_>) -> Input<'_> {
    loop {
        input = input.skip_to(&input.text()[first_line(input.text()).len()..]);
        let Some(line) = input.text().strip_prefix('\n') else { return input };
        let next: Input<'_> = input.skip_to(after_blanks(line));
        let is_head = |head: Head<'_>| input.style().starts_rule(&head, indent(line) > 0);
        if starts_directive(next.text()) || Head::at(next.text()).is_some_and(is_head) {
            return input;
        }
        input = next;
    }
}

/// A comment belongs to the first rule that does not end before it, or else to the last.
fn attach_comments(context: &Context<'_>, definitions: &mut [Definition]) {
    let mut comments = context.comments.take().into_iter().peekable();
    let count: usize = definitions.len();
    for (index, definition) in definitions.iter_mut().enumerate() {
        let end: usize = if index + 1 == count { usize::MAX } else { definition.end };
        while let Some((_, text)) = comments.next_if(|(span, _)| span.start < end) {
            definition.comments.extend(Some(text).filter(|text| !text.is_empty()));
        }
    }
}
