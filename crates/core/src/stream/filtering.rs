//! Runs the embedding program's filter.

use rustc_hash::FxHashMap;

use crate::Diagnostic;
use crate::cfg::{Terminal, TerminalId, Variant};
use crate::filter::{Lexeme, Step};
use crate::lexer::Token;
use crate::plan::Plan;

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("the filter names a token {0}, which the grammar does not use")]
#[diagnostic(code("unknown-rule"), help("a kind is the name of a token, or the text of a literal"))]
struct UnknownKind(String);

pub(super) struct Filtering<'a> {
    plan: &'a Plan,
    text: &'a str,
    step: Step,
    terminals: FxHashMap<&'a str, TerminalId>,
}

impl<'a> Filtering<'a> {
    pub fn new(plan: &'a Plan, text: &'a str) -> Option<Self> {
        let step: Step = (plan.draft.filter.as_ref()?.0)();
        let named = plan.cfg.terminals.scanned().filter(|&(id, _)| !plan.cfg.terminals.is_end(id));
        Some(Self {
            plan,
            text,
            step,
            terminals: named.map(|(id, _)| (kind(plan, id), id)).collect(),
        })
    }

    /// Filters the tokens from the index `first` on. Text that is no token is not shown to it.
    pub fn apply(&mut self, tokens: &mut Vec<Token>, first: usize) -> Result<(), Diagnostic> {
        let terminals = &self.plan.cfg.terminals;
        for mut token in tokens.split_off(first) {
            let span = token.span();
            if token.terminal == terminals.invalid() {
                tokens.push(token);
                continue;
            }
            let (kind, text) = (kind(self.plan, token.terminal), &self.text[span.range()]);
            let mut lexeme = Lexeme {
                kind,
                text,
                span,
                inserted: Vec::new(),
                renamed: None,
                is_discarded: false,
            };
            (self.step)(&mut lexeme);
            let named = |kind: &String| {
                let unknown =
                    || Diagnostic::new(UnknownKind(kind.clone()), span).label("at this token");
                self.terminals.get(kind.as_str()).copied().ok_or_else(unknown)
            };
            for kind in &lexeme.inserted {
                tokens.push(Token { terminal: named(kind)?, end: token.start, ..token });
            }
            let is_end: bool = token.terminal == TerminalId::END;
            if let Some(kind) = lexeme.renamed.as_ref().filter(|_| !is_end) {
                let variant =
                    Variant { base: named(kind)?, ..terminals.variants.describe(token.terminal) };
                token.terminal = terminals.variants.nearest(variant);
            }
            tokens.extend((is_end || !lexeme.is_discarded).then_some(token));
        }
        Ok(())
    }
}

fn kind(plan: &Plan, terminal: TerminalId) -> &str {
    match &plan.cfg.terminals[terminal] {
        Terminal::End | Terminal::Eof => "EOF",
        Terminal::Literal(literal) => &literal.text,
        Terminal::Rule(rule) => &plan.cfg.model[*rule].name,
        Terminal::Chars(_) | Terminal::Regex(_) => "",
    }
}
