//! Items in a row, with their operators. Brackets have become items already.

use std::iter::Peekable;
use std::vec::IntoIter;

use super::Parser;
use crate::grammar::{CharSet, Expr, ExprKind, Repeat};
use crate::notation::dialect::Setting;
use crate::notation::document::mention;
use crate::notation::lexer::{Kind, Token, unexpected};
use crate::notation::problem::Guess;
use crate::notation::text::is_empty_word;
use crate::{Diagnostic, Span};

/// The tokens that are left.
pub struct Row {
    tokens: Peekable<IntoIter<Token>>,
    end: usize,
}

impl Row {
    pub fn new(tokens: Vec<Token>, end: usize) -> Self {
        Self { tokens: tokens.into_iter().peekable(), end }
    }

    pub fn next_if(&mut self, test: impl FnOnce(&Kind) -> bool) -> Option<Token> {
        self.tokens.next_if(|token| test(&token.kind))
    }

    pub fn offset(&mut self) -> usize {
        self.tokens.peek().map_or(self.end, |token| token.span.start)
    }
}

impl Parser<'_> {
    /// Items side by side, or with commas between them.
    pub(super) fn sequence(&mut self, row: &mut Row) -> Result<Expr, Diagnostic> {
        let (context, start) = (self.context, row.offset());
        let mut items: Vec<Expr> = Vec::new();
        loop {
            while row.next_if(|kind| matches!(kind, Kind::Comma)).is_some() {}
            let Some(item) = self.list(row)? else { break };
            items.push(item);
        }
        let span = items
            .iter()
            .map(|item| item.span)
            .reduce(Span::join)
            .unwrap_or(Span::new(start, start));
        match &items[..] {
            [] if context.has(Setting::Abnf) => {
                return Err(unexpected(
                    context,
                    start,
                    "a name, a string, a value such as %x41, or a group",
                ));
            }
            [only] if only.as_rule().is_some() && !context.has(Setting::Abnf) => {
                let word = context.text_at(span);
                items.retain(|_| !is_empty_word(word) || context.names.defines(word));
            }
            _ => {}
        }
        Ok(Expr::sequence(items, span))
    }

    /// `X list ','`, which is `X (',' X)*`.
    fn list(&mut self, row: &mut Row) -> Result<Option<Expr>, Diagnostic> {
        let Some(mut item) = self.difference(row)? else { return Ok(None) };
        while let Some(operator) = row.next_if(|kind| matches!(kind, Kind::List)) {
            let separator = self
                .difference(row)?
                .ok_or_else(|| unexpected(self.context, row.offset(), "a separator"))?;
            item = self.separated(item, separator, Repeat::PLUS, operator.span)?;
        }
        Ok(Some(item))
    }

    fn separated(
        &self,
        item: Expr,
        separator: Expr,
        count: Repeat,
        operator: Span,
    ) -> Result<Expr, Diagnostic> {
        let context = self.context;
        if count.max == Some(0) {
            return context.repeated(item, count, operator);
        }
        context.charge(&item, operator)?;
        let span = item.span.join(separator.span);
        let next = Expr::sequence([separator, item.clone()], span);
        let others = Repeat {
            min: count.min.saturating_sub(1),
            max: count.max.map(|max| max - 1),
            lazy: false,
        };
        let items = Expr::sequence([item, context.repeated(next, others, operator)?], span);
        if count.min == 0 { context.repeated(items, Repeat::OPTION, operator) } else { Ok(items) }
    }

    /// `A - B - C`, or `A but not B or C`.
    fn difference(&mut self, row: &mut Row) -> Result<Option<Expr>, Diagnostic> {
        let context = self.context;
        let Some(mut kept) = self.factor(row)? else { return Ok(None) };
        while let Some(operator) = row.next_if(|kind| matches!(kind, Kind::Minus | Kind::ButNot)) {
            let mut removed = vec![self.removed(row)?];
            while row.next_if(|kind| matches!(kind, Kind::Or)).is_some() {
                row.next_if(|kind| matches!(kind, Kind::Or));
                removed.push(self.removed(row)?);
            }
            let last = removed[removed.len() - 1].span;
            let (removed, span) =
                (Expr::choice(removed, operator.span.join(last)), kept.span.join(last));
            if kept.as_literal().is_some() && removed.as_literal().is_some() {
                context.guess(Guess::ExceptionNotRange, span);
            }
            let field = kept.field.take();
            let kind = ExprKind::Except(Box::new(kept), Box::new(removed));
            kept = context.bounded(Expr { kind, span, field })?;
        }
        Ok(Some(kept))
    }

    fn removed(&mut self, row: &mut Row) -> Result<Expr, Diagnostic> {
        self.factor(row)?.ok_or_else(|| {
            unexpected(self.context, row.offset(), "the item to leave out")
                .with_help("for a terminal, write '-'")
        })
    }

    /// An item with the operators before and after it.
    pub(super) fn factor(&mut self, row: &mut Row) -> Result<Option<Expr>, Diagnostic> {
        let context = self.context;
        let field = row.next_if(|kind| matches!(kind, Kind::Field));
        let guard = row.next_if(|kind| matches!(kind, Kind::Guard { .. }));
        let prefix = row.next_if(|kind| matches!(kind, Kind::Prefix(_) | Kind::CommaList(_)));
        let not = row.next_if(|kind| matches!(kind, Kind::Not));
        let Some(Token { kind, span }) = row.next_if(Kind::is_item) else {
            let wanted = prefix.or(not).or(guard).map(|_| "the item to repeat");
            let wanted = wanted.or(field.map(|_| "the item that the field names"));
            return wanted.map_or(Ok(None), |it| Err(unexpected(context, row.offset(), it)));
        };
        let mut item = match kind {
            Kind::Bare(text) => Expr::literal(text, false, span),
            Kind::Quoted(item) | Kind::Pattern(item) | Kind::Item(item) => item,
            _ => mention(span),
        };
        if let Some(not) = not {
            let any = Expr::new(ExprKind::Class(CharSet::default().negated()), not.span);
            item = context.bounded(Expr::new(
                ExprKind::Except(Box::new(any), Box::new(item)),
                not.span.join(span),
            ))?;
        }
        while let Some(suffix) =
            row.next_if(|kind| matches!(kind, Kind::Suffix(_) | Kind::Arguments(_)))
        {
            match suffix.kind {
                Kind::Suffix(repeat) => item = context.repeated(item, repeat, suffix.span)?,
                Kind::Arguments(arguments) => self.arguments.push((span, arguments)),
                _ => {}
            }
        }
        if let Some(Token { kind: Kind::Guard { is_negated }, span }) = guard {
            let span = span.join(item.span);
            item = context.bounded(item.guard(is_negated, span))?;
        }
        let item = match prefix {
            Some(Token { kind: Kind::Prefix(repeat), span }) => {
                context.repeated(item, repeat, span)?
            }
            Some(Token { kind: Kind::CommaList(count), span }) => {
                self.separated(item, http_comma(span), count, span)?
            }
            _ => item,
        };
        Ok(Some(match field {
            Some(Token { span, .. }) => {
                item.named(context.text_at(span).trim_end_matches(':'), span)
            }
            None => item,
        }))
    }
}

/// `OWS "," OWS`.
fn http_comma(span: Span) -> Expr {
    let blank = ExprKind::Class(CharSet::from_ranges([(' ', ' '), ('\t', '\t')]));
    let space = Expr::new(blank, span).repeat(Repeat::STAR, span);
    Expr::sequence([space.clone(), Expr::literal(",", false, span), space], span)
}
