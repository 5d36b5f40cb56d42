//! The traces that are not just a way to print a whole tree.

use std::io::{self, Write};

use tailfold_core::tree::{Event, Format, Node, Tree};
use tailfold_core::{Position, Source, Token, TokenClass};

use super::{Args, shown};
use crate::report::{hex, visible};

/// Each token and each comment on a line: its place, its kind and its text.
pub fn tokens(
    text: &str,
    tokens: &[Token],
    first_line: usize,
    args: &Args,
    out: &mut dyn Write,
) -> io::Result<()> {
    let source: Source = Source::new("", text);
    for token in tokens.iter().filter(|it| it.class != TokenClass::Space) {
        let Position { line, column } = source.position(token.span.start);
        let place: String = format!("{}:{column}", line + first_line - 1);
        let own: &str = &text[token.span.range()];
        let kind: &str = if args.bytes { &hex::message(&token.kind, own) } else { &token.kind };
        let row = format!("{place:<7} {kind:<11} {}", shown::text(own, &[], args));
        writeln!(out, "{}", visible(row.trim_end_matches(' '), &[]))?;
    }
    Ok(())
}

/// The steps for a text that is cut short, without those that its repair has added.
///
/// A rightmost derivation has none, since it begins at the end that is missing.
pub fn unfinished(
    tree: &Tree<'_>,
    format: Format,
    args: &Args,
    out: &mut dyn Write,
) -> io::Result<()> {
    let end: usize = tree.repairs().first().map_or(tree.input().len(), |it| it.start);
    let is_read = |event: &Event<'_>| match *event {
        Event::Leaf(leaf) => !leaf.is_missing() && leaf.span().end <= end,
        Event::Leave(node) => node.span().end <= end,
        Event::Enter(node) => node.span().start < end,
    };
    let has_step = |event: &Event<'_>| match (format, *event) {
        (Format::TopDown | Format::Leftmost, Event::Enter(node))
        | (Format::BottomUp, Event::Leave(node)) => Node::production(node).is_some(),
        (Format::Build, Event::Leaf(_) | Event::Leave(_)) => true,
        _ => false,
    };
    let count: usize = tree.root().walk().take_while(is_read).filter(has_step).count();
    // The start symbol has a line before any step.
    let mut first = FirstLines { out, left: count + usize::from(format == Format::Leftmost) };
    let written: io::Result<()> = writeln!(first, "{}", shown::tree(tree.root(), format, args));
    if first.left == 0 { Ok(()) } else { written }
}

/// Takes so many lines and then no more, which stops the printer.
struct FirstLines<'a> {
    out: &'a mut dyn Write,
    left: usize,
}

impl Write for FirstLines<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.left == 0 {
            return Ok(0);
        }
        let line: &[u8] = memchr::memchr(b'\n', bytes).map_or(bytes, |end| &bytes[..=end]);
        self.out.write_all(line)?;
        self.left -= usize::from(line.ends_with(b"\n"));
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
