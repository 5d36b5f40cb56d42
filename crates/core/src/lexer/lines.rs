//! The tokens that line ends and indentation stand for.

use super::{Scanner, Token};
use crate::cfg::{Cfg, Provenance, TerminalId, TerminalSet, Variant};
use crate::grammar::{Expr, StreamKind};

const LINE_ENDS: [u8; 2] = [b'\n', b'\r'];
const TAB: usize = 8;

/// What `%layout`, `%join` and `%insert` say.
#[derive(Debug, Default)]
pub(crate) struct LineRules {
    pub newline: Option<TerminalId>,
    /// The tokens for a block's start and end.
    pub block: Option<(TerminalId, TerminalId)>,
    openers: TerminalSet,
    closers: TerminalSet,
    /// What joins its line to the next.
    marks: Vec<String>,
    /// A token, and those after which a line end stands for it.
    insertions: Vec<(TerminalId, TerminalSet)>,
    /// The tokens that a line end stands for where nothing else can go on.
    pub last_resorts: Vec<TerminalId>,
    invalid: TerminalId,
}

impl LineRules {
    pub fn new(cfg: &Cfg) -> Self {
        let terminals = &cfg.terminals;
        let set = |expr: &Expr| cfg.single_of(expr).unwrap_or_default();
        let implied = |expr: &Expr| {
            Some(
                terminals
                    .variants
                    .nearest(Variant::new(set(expr).iter().next()?, Provenance::Implied)),
            )
        };
        let mut rules = Self { invalid: terminals.invalid(), ..Self::default() };
        for arguments in cfg.model.directives(StreamKind::Layout) {
            if let [newline] | [newline, _, _] = arguments {
                rules.newline = implied(newline);
            }
            if let [.., indent, dedent] = arguments {
                rules.block = implied(indent).zip(implied(dedent));
            }
        }
        for arguments in cfg.model.directives(StreamKind::Join) {
            if let [opener, closer] = arguments {
                rules.openers.union_with(&set(opener));
                rules.closers.union_with(&set(closer));
            } else {
                rules.marks.extend(arguments[0].as_literal().map(|mark| mark.text.clone()));
            }
        }
        for arguments in cfg.model.directives(StreamKind::Insert) {
            let mut after = terminals.none();
            arguments[1..].iter().for_each(|expr| after.union_with(&set(expr)));
            match implied(&arguments[0]) {
                Some(token) if arguments.len() == 1 => rules.last_resorts.push(token),
                token => rules.insertions.extend(token.map(|token| (token, after))),
            }
        }
        rules
    }

    /// What the user typed, if this is a token that layout implies.
    pub fn meaning(&self, terminal: TerminalId) -> Option<&'static str> {
        let inserted = self.insertions.iter().map(|(token, _)| token);
        match self.block {
            Some((indent, _)) if indent == terminal => Some("a deeper indentation"),
            Some((_, dedent)) if dedent == terminal => Some("the end of the block"),
            _ => inserted
                .chain(&self.last_resorts)
                .chain(&self.newline)
                .find(|&&it| it == terminal)
                .map(|_| "the end of the line"),
        }
    }
}

/// Follows the lines of one text.
#[derive(Clone)]
pub(crate) struct Lines<'a> {
    rules: &'a LineRules,
    text: &'a str,
    /// The last token that was scanned.
    last: Option<Token>,
    /// How many brackets are open.
    depth: usize,
    /// The columns of the blocks that are open.
    columns: Vec<usize>,
}

impl<'a> Lines<'a> {
    pub fn new(rules: &'a LineRules, text: &'a str) -> Self {
        Self { rules, text, last: None, depth: 0, columns: Vec::new() }
    }

    /// Where the last token ended.
    pub fn end(&self) -> usize {
        self.last.map_or(0, |last| last.end as usize)
    }

    /// Passes on the tokens that the gap before `start` stands for. Returns whether a line ends in it.
    #[inline]
    pub fn cross(
        &mut self,
        start: usize,
        scanner: &mut Scanner<'_>,
        imply: &mut impl FnMut(Token),
    ) -> bool {
        let (is_end, end) = (start == self.text.len(), self.end());
        let line = if self.depth > 0 { None } else { self.line_start(start, scanner) };
        let has_ended = self.last.is_some() && (line.is_some() || is_end);
        if let Some(last) = self.last.filter(|_| has_ended) {
            let inserted =
                self.rules.insertions.iter().find(|(_, after)| after.contains(last.terminal));
            let implied = inserted.map(|&(token, _)| token).into_iter().chain(self.rules.newline);
            implied.for_each(|terminal| imply(Token::new(terminal, end, end)));
        }
        if let Some(block) = self.rules.block.filter(|_| has_ended || self.last.is_none()) {
            self.indent(block, if is_end { start } else { line.unwrap_or(0) }, start, imply);
        }
        has_ended
    }

    /// Takes in the token that comes after the gap.
    #[inline]
    pub fn pass(&mut self, token: Token) {
        self.depth += usize::from(self.rules.openers.contains(token.terminal));
        self.depth =
            self.depth.saturating_sub(usize::from(self.rules.closers.contains(token.terminal)));
        self.last = Some(token);
    }

    /// The start of the last line that begins in the gap before `start`, and is not joined to another.
    #[inline]
    fn line_start(&self, start: usize, scanner: &mut Scanner<'_>) -> Option<usize> {
        let after_line_end = |from: usize, to: usize| {
            let last =
                self.text.as_bytes()[from..to].iter().rposition(|byte| LINE_ENDS.contains(byte));
            last.map(|last| from + last + 1)
        };
        let (mut at, mut found) = (self.end(), after_line_end(self.end(), start)?);
        if !self.rules.marks.iter().any(|mark| self.text[at..start].contains(mark)) {
            return Some(found);
        }
        // Only the scanner can tell a mark from the last character of a comment.
        found = 0;
        while at < start {
            let end =
                scanner.attempt(at, 0).best.map_or(start, |(_, end)| end).clamp(at + 1, start);
            if !self
                .rules
                .marks
                .iter()
                .any(|mark| self.text.as_bytes()[at..].starts_with(mark.as_bytes()))
            {
                found = after_line_end(at, end).unwrap_or(found);
            }
            at = end;
        }
        (found > 0).then_some(found)
    }

    /// Opens or closes blocks for the line at `line`, whose first token is at `start`.
    fn indent(
        &mut self,
        (indent, dedent): (TerminalId, TerminalId),
        line: usize,
        start: usize,
        imply: &mut impl FnMut(Token),
    ) {
        let blanks = self.text[line..start].bytes().take_while(|byte| b" \t\x0C".contains(byte));
        let column = blanks.clone().fold(0, |column, blank| match blank {
            b' ' => column + 1,
            b'\t' => column + TAB - column % TAB,
            _ => 0,
        });
        if column > self.columns.last().copied().unwrap_or(0) {
            self.columns.push(column);
            return imply(Token::new(indent, start, start));
        }
        while let Some(inner) =
            self.columns.len().checked_sub(1).filter(|&it| self.columns[it] > column)
        {
            if column > inner.checked_sub(1).map_or(0, |outer| self.columns[outer]) {
                // The line counts as a part of the inner block, so that it makes just one error.
                self.columns[inner] = column;
                return imply(Token::new(self.rules.invalid, line, line + blanks.count()));
            }
            self.columns.pop();
            imply(Token::new(dedent, self.end(), self.end()));
        }
    }
}
