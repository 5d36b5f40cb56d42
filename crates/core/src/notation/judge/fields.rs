//! Whether `a:b` is a field, or has a colon that is a terminal without its quotes.

use crate::Span;
use crate::notation::lexer::{Context, Kind, Production, Token};
use crate::notation::problem::Guess;

/// One field with a name of its own, on an item that exists, shows that the author writes fields.
pub fn settle(context: &Context<'_>, productions: &mut [Production<'_>]) {
    let is_known =
        |token: &Token| context.names.knows(context.text_at(token.span).trim_end_matches(':'));
    let is_unknown = |item: &Token| item.kind.is_symbol() && !is_known(item);
    let is_sure = |pair: &[Token]| {
        matches!(pair[0].kind, Kind::Field) && !is_known(&pair[0]) && !is_unknown(&pair[1])
    };
    if productions.iter().any(|it| it.tokens.windows(2).any(is_sure)) {
        return;
    }
    for Production { tokens, .. } in productions {
        for at in (1..tokens.len()).rev() {
            let Token { kind: Kind::Field, span } = tokens[at - 1] else { continue };
            if is_unknown(&tokens[at]) {
                let name = Token { kind: Kind::Name, span: Span::new(span.start, span.end - 1) };
                let colon = Token { kind: Kind::Stray, span: Span::new(span.end - 1, span.end) };
                tokens.splice(at - 1..at, [name, colon]);
            } else {
                context.flaw(1);
                context.guess(Guess::FieldNotTerminal, span);
            }
        }
    }
}
