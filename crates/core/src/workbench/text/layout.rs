//! Writes the tokens of `%layout` as the line ends and the indentation that imply them.

use crate::cfg::{Cfg, TerminalId};
use crate::lexer::LineRules;

const INDENTATION: &str = "    ";

/// Follows the layout tokens of one sentence.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    newline: Option<TerminalId>,
    indent: Option<TerminalId>,
    dedent: Option<TerminalId>,
    depth: usize,
    has_line_ended: bool,
}

impl Layout {
    pub fn new(cfg: &Cfg) -> Self {
        let LineRules { newline, block, .. } = LineRules::new(cfg);
        let (indent, dedent) = block.unzip();
        let [newline, indent, dedent] =
            [newline, indent, dedent].map(|it| Some(cfg.terminals.variants.base(it?)));
        Self { newline, indent, dedent, depth: 0, has_line_ended: false }
    }

    pub fn implies(&self, terminal: TerminalId) -> bool {
        [self.newline, self.indent, self.dedent].contains(&Some(terminal))
    }

    pub fn pass(&mut self, terminal: TerminalId) {
        self.has_line_ended |= self.implies(terminal);
        self.depth += usize::from(self.indent == Some(terminal));
        self.depth = self.depth.saturating_sub(usize::from(self.dedent == Some(terminal)));
    }

    /// The gap before the next token that has a text, if that starts a line.
    pub fn line_break(&mut self) -> Option<String> {
        std::mem::take(&mut self.has_line_ended)
            .then(|| format!("\n{}", INDENTATION.repeat(self.depth)))
    }
}
