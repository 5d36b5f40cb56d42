//! The report of an error of which only the place is known.

use super::excerpt;
use crate::lexer::Token;
use crate::plan::Plan;
use crate::{Diagnostic, Span};

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
enum Misfit {
    #[error("nothing can go on with {0} here")]
    #[diagnostic(code("unexpected-token"))]
    Token(String),
    #[error("nothing can go on with {0} here")]
    #[diagnostic(code("unexpected-character"))]
    Character(String),
    #[error("the input ends too early")]
    #[diagnostic(code("unexpected-end"))]
    End,
}

const HELP: &str = "the text before this has too many readings to list what could come next, or to go on; a higher --max-work may do";

/// No sentence goes on with the last of `tokens`.
pub(crate) fn bare_error(plan: &Plan, text: &str, tokens: &[Token]) -> Diagnostic {
    let (terminals, found) = (&plan.cfg.terminals, tokens[tokens.len() - 1]);
    let meaning: Option<&str> = plan.lines.meaning(found.terminal);
    let quoted: String =
        meaning.map_or_else(|| excerpt(&text[found.span().range()]), str::to_owned);
    let error: Diagnostic = if terminals.is_end(found.terminal) {
        let last: Option<&Token> = tokens.iter().rfind(|it| !terminals.is_end(it.terminal));
        let end: usize = last.map_or(0, |it| it.end as usize);
        Diagnostic::new(Misfit::End, Span::new(end, end))
    } else if terminals.has_tokens() && found.terminal != terminals.invalid() {
        Diagnostic::new(Misfit::Token(quoted), found.span())
    } else {
        Diagnostic::new(Misfit::Character(quoted), found.span())
    };
    error.label("here").with_advice(HELP, None)
}
