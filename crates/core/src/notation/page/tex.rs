//! What TeX would print, as plain text.

use std::ops::Range;

use super::block::{Block, Face};
use crate::notation::text::glimpse;

/// What a command does.
#[derive(Clone, Copy)]
enum Command {
    Prints(&'static str),
    /// Sets its argument in a face.
    Sets(Face),
    /// Puts its argument between two texts.
    Wraps(&'static str, &'static str),
    /// Prints nothing, not even its argument.
    Hides,
}

/// Any other command prints only its argument.
const COMMANDS: [(&[&str], Command); 27] = [
    (&["ldots", "dots", "cdots", "textellipsis", "bnfsk"], Command::Prints("…")),
    (&["mid", "vert", "textbar", "alt", "bnfor"], Command::Prints("|")),
    (&["to", "rightarrow", "longrightarrow", "textrightarrow"], Command::Prints("→")),
    (&["Coloneqq", "Coloneq", "bnfdef"], Command::Prints("::=")),
    (&["epsilon", "varepsilon", "bnfes"], Command::Prints("ε")),
    (&["lambda"], Command::Prints("λ")),
    (&["langle"], Command::Prints("⟨")),
    (&["rangle"], Command::Prints("⟩")),
    (&["textless", "lt"], Command::Prints("<")),
    (&["textgreater", "gt"], Command::Prints(">")),
    (&["textdollar"], Command::Prints("$")),
    (&["textbackslash", "backslash"], Command::Prints("\\")),
    (&["textasciitilde", "sim"], Command::Prints("~")),
    (&["textasciicircum"], Command::Prints("^")),
    (&["textquotesingle"], Command::Prints("'")),
    (&["textquotedbl"], Command::Prints("\"")),
    (&["ast"], Command::Prints("*")),
    (&["quad", "qquad", "space", "hline", "bnfsp"], Command::Prints(" ")),
    (&["newline", "item"], Command::Prints("\n")),
    (&["br"], Command::Prints("\n  ")),
    (
        &["texttt", "mathtt", "lit", "code", "bnfts", "terminal", "keyword"],
        Command::Sets(Face::Code),
    ),
    (&["textbf", "mathbf"], Command::Sets(Face::Bold)),
    (&["synt", "bnfpn", "nonterm"], Command::Wraps("<", ">")),
    (&["bnfprod"], Command::Wraps("<", "> ::= ")),
    (&["nontermdef"], Command::Wraps("", ":")),
    (&["opt"], Command::Wraps("", "ₒₚₜ")),
    (
        &["label", "index", "hspace", "vspace", "begin", "end", "section", "subsection"],
        Command::Hides,
    ),
];

/// The content of the brackets at `at`.
pub fn group(text: &str, at: usize, (open, close): (char, char)) -> Option<Range<usize>> {
    let mut depth: usize = 0;
    let near = Some(glimpse(&text[at..], 400)).filter(|near| near.starts_with(open))?;
    let length = near.find(|c| {
        depth = depth + usize::from(c == open) - usize::from(c == close);
        depth == 0
    })?;
    Some(at + 1..at + length)
}

/// Where a line end in the source is one in print.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lines {
    Kept,
    Filled,
}

pub fn typeset(block: &mut Block, text: &str, range: Range<usize>, lines: Lines) {
    let (mut at, text) = (range.start, &text[..range.end]);
    let mut printer = Printer { block, text, open: Vec::new(), pending: None, quote_end: 0 };
    while let Some(c) = text[at..].chars().next() {
        let (one, rest) = (at..at + c.len_utf8(), &text[at + c.len_utf8()..]);
        let is_quoted = at < printer.quote_end;
        at = one.end;
        match c {
            '\\' => at = printer.command(one.start),
            '{' if !is_quoted || text[..one.start].ends_with(char::is_alphabetic) => {
                printer.open.push((printer.pending.take(), printer.block.text.len()));
            }
            '}' if !is_quoted
                || printer.open.last().is_some_and(|it| it.0.is_some())
                || text[..one.start].ends_with('{') =>
            {
                printer.close(one)
            }
            _ if is_quoted => printer.block.copy(text, one),
            '%' => at += rest.find('\n').unwrap_or(rest.len()),
            '$' | '^' => {}
            '&' => printer.block.put(" ", one),
            '~' | ' ' | '\t' | '\n' if lines == Lines::Filled => {
                let is_spaced =
                    printer.block.text.is_empty() || printer.block.text.ends_with([' ', '\n']);
                printer.block.put(if is_spaced { "" } else { " " }, one);
            }
            _ => {
                // The `syntax` package takes what is between ` and ' as it stands.
                let length =
                    glimpse(rest, 40).find('\'').filter(|_| c == '`' && lines == Lines::Kept);
                printer.quote_end = length.map_or(0, |length| at + length);
                printer.block.copy(text, one);
            }
        }
    }
}

struct Printer<'a> {
    block: &'a mut Block,
    text: &'a str,
    /// For each open brace, the command whose argument it is, and where that begins in print.
    open: Vec<(Option<Command>, usize)>,
    pending: Option<Command>,
    quote_end: usize,
}

impl Printer<'_> {
    /// Follows the command at `start`, and returns where it ends.
    fn command(&mut self, start: usize) -> usize {
        let (text, rest) = (self.text, &self.text[start + 1..]);
        let word = &rest[..rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len())];
        let mark = rest.chars().next().filter(|_| word.is_empty());
        let end = start + 1 + mark.map_or(word.len(), char::len_utf8);
        match (mark, COMMANDS.iter().find(|(names, _)| names.contains(&word)).map(|it| it.1)) {
            (Some('\\'), _) => self.block.put("\n", start..end),
            (Some(',' | ';' | ':' | '!' | ' ' | '>' | '=' | '\n'), _) => {
                self.block.put(" ", start..end)
            }
            (Some(_), _) => self.block.copy(text, start + 1..end),
            (_, Some(Command::Prints(symbol))) => {
                self.block.put(symbol, start..end);
                return end + usize::from(start < self.quote_end && text[end..].starts_with(' '));
            }
            (_, Some(Command::Hides)) => {
                let end = end + usize::from(text[end..].starts_with('*'));
                return group(text, end, ('{', '}')).map_or(end, |argument| argument.end + 1);
            }
            (_, None) if word == "verb" => return self.verbatim(end),
            (_, command) => {
                if let Some(Command::Wraps(before, _)) = command {
                    self.block.put(before, start..end);
                }
                self.pending = command;
            }
        }
        end
    }

    /// `\verb|text|`, from its first mark.
    fn verbatim(&mut self, at: usize) -> usize {
        let near = glimpse(&self.text[at..], 200);
        let mark = near.chars().next().filter(char::is_ascii);
        let Some((content, _)) = mark.and_then(|mark| near[1..].split_once(mark)) else {
            return at;
        };
        let start = self.block.text.len();
        self.block.copy(self.text, at + 1..at + 1 + content.len());
        self.block.mark(Face::Code, start);
        at + content.len() + 2
    }

    fn close(&mut self, brace: Range<usize>) {
        match self.open.pop() {
            Some((Some(Command::Sets(face)), start)) => self.block.mark(face, start),
            Some((Some(Command::Wraps(_, after)), _)) => self.block.put(after, brace),
            _ => {}
        }
    }
}
