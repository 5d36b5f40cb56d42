//! From tokens to expressions. The lexer has settled what each mark means, so one parser serves
//! every dialect.

pub(super) mod directive;
mod sequence;

pub(super) use directive::directive;
use sequence::Row;

use super::document::{Argument, Definition};
use super::lexer::{Bracket, Context, Kind, Production, Token, code_of, unclosed, unexpected};
use super::text;
use crate::grammar::{Alternative, CharSet, Expr, ExprKind};
use crate::{Diagnostic, Span};

/// A rule that cannot be read is left to prose, and keeps its mistake.
pub(super) fn definition(context: &Context<'_>, production: Production<'_>) -> Definition {
    let Production { head, name, sign, tokens, body, is_token } = production;
    let parameters = head.parameters.split(',').map(str::trim).filter(|it| !it.is_empty());
    let mut definition = Definition {
        name,
        sign,
        parameters: parameters.map(str::to_owned).collect(),
        end: body.end,
        is_token,
        ..Definition::default()
    };
    let strays = tokens.iter().filter(|token| token.kind.is_faulty()).count();
    let mut parser = Parser { context, arguments: Vec::new(), conditions: Vec::new() };
    match parser.alternatives(tokens, body) {
        Ok(alternatives) => {
            definition.alternatives = alternatives;
            (definition.arguments, definition.conditions) = (parser.arguments, parser.conditions);
        }
        Err(mistake) => {
            context.flaw(if mistake.is_limit() { 0 } else { strays.max(1) });
            let words: Vec<&str> = context.text_at(body).split_whitespace().take(12).collect();
            definition.alternatives =
                vec![Alternative::new(Expr::new(ExprKind::Prose(words.join(" ")), name))];
            definition.mistake = Some(mistake);
        }
    }
    definition
}

struct Parser<'a> {
    context: &'a Context<'a>,
    arguments: Vec<(Span, Vec<Argument>)>,
    conditions: Vec<(usize, Argument)>,
}

impl Parser<'_> {
    fn alternatives(
        &mut self,
        tokens: Vec<Token>,
        body: Span,
    ) -> Result<Vec<Alternative>, Diagnostic> {
        let (tokens, end) = self.without_brackets(tokens, body.end)?;
        if tokens.is_empty()
            && let Some(prose) = self.description(body)
        {
            return Ok(vec![Alternative::new(prose)]);
        }
        let bars = tokens.iter().filter(|token| token.kind.is_bar()).count();
        let mut row = Row::new(tokens, end);
        let mut alternatives = Vec::with_capacity(1 + bars);
        loop {
            while let Some(Kind::Condition(condition)) =
                row.next_if(|kind| matches!(kind, Kind::Condition(_))).map(|it| it.kind)
            {
                self.conditions.push((alternatives.len(), condition));
            }
            let mut alternative = Alternative::new(self.sequence(&mut row)?);
            if let Some(Kind::Label(label)) =
                row.next_if(|kind| matches!(kind, Kind::Label(_))).map(|it| it.kind)
            {
                alternative.label = Some(label);
            }
            alternatives.push(alternative);
            if !self.goes_on(&mut row, "an item, `|` or the end of the rule")? {
                break;
            }
        }
        self.fill_ranges(
            alternatives.iter_mut().map(|alternative| &mut alternative.body).collect(),
        );
        Ok(alternatives)
    }

    /// Makes an item of each pair of brackets, the innermost first, so that nothing recurses.
    /// Also returns where the items end.
    fn without_brackets(
        &mut self,
        tokens: Vec<Token>,
        mut end: usize,
    ) -> Result<(Vec<Token>, usize), Diagnostic> {
        let context = self.context;
        let mut flat: Vec<Token> = Vec::with_capacity(tokens.len());
        let mut open: Vec<(usize, &str, Span)> = Vec::new();
        for Token { kind, span } in tokens {
            match kind {
                Kind::Open(closer) => {
                    open.push((flat.len(), closer, span));
                    context.check_depth(open.len(), span)?;
                }
                Kind::Close(meaning) => {
                    let (first, closer, opening) =
                        open.pop().expect("the lexer closes only what is open");
                    let inner = self.choice(Row::new(flat.split_off(first), span.start), closer)?;
                    let span = opening.join(span);
                    let item = match meaning {
                        Bracket::Group => inner,
                        Bracket::Repeat(repeat) => context.repeated(inner, repeat, span)?,
                        Bracket::Lookahead { is_negated } => {
                            context.bounded(inner.guard(is_negated, span))?
                        }
                    };
                    flat.push(Token { kind: Kind::Item(item), span });
                }
                Kind::Mistake(mistake) => return Err(mistake),
                Kind::Stray if open.is_empty() => {
                    return Err(unexpected(
                        context,
                        span.start,
                        "an item, `|` or the end of the rule",
                    ));
                }
                Kind::Stray if !context.text_at(span).starts_with([';', '.', ')', ']', '}']) => {
                    return Err(unexpected(
                        context,
                        span.start,
                        &format!("an item or `{}`", open[open.len() - 1].1),
                    ));
                }
                Kind::Stray | Kind::Terminator => {
                    end = span.start;
                    break;
                }
                kind => flat.push(Token { kind, span }),
            }
        }
        let Some((_, closer, opening)) = open.pop() else { return Ok((flat, end)) };
        let place = unexpected(context, end, closer).span();
        Err(unclosed("bracket", opening, &format!("`{closer}`"))
            .also(place, format!("expected `{closer}` by here")))
    }

    fn choice(&mut self, mut row: Row, closer: &str) -> Result<Expr, Diagnostic> {
        let mut options = vec![self.sequence(&mut row)?];
        while self.goes_on(&mut row, &format!("an item or `{closer}`"))? {
            options.push(self.sequence(&mut row)?);
        }
        self.fill_ranges(options.iter_mut().collect());
        let span = options[0].span.join(options[options.len() - 1].span);
        Ok(Expr::choice(options, span))
    }

    /// Whether a bar comes next. Nothing else may.
    fn goes_on(&self, row: &mut Row, expected: &str) -> Result<bool, Diagnostic> {
        match row.next_if(|_| true) {
            Some(token) if !token.kind.is_bar() => {
                Err(unexpected(self.context, token.span.start, expected))
            }
            bar => Ok(bar.is_some()),
        }
    }

    /// A body that is only a comment, as in Go's specification, leaves the rule to prose.
    fn description(&self, body: Span) -> Option<Expr> {
        let (span, comment) =
            self.context.comment_in(body).filter(|_| self.context.dialect.is_ebnf())?;
        text::comment_marks(self.context.text_at(span))?;
        let mut words = comment.split(|c: char| !c.is_alphabetic());
        let means_nothing = words.clone().count() <= 3
            && words.any(|word| text::is_empty_word(word) || word == "nothing");
        (!means_nothing).then(|| Expr::new(ExprKind::Prose(comment), span))
    }

    /// Replaces each `…` in `"A" | "B" | … | "Z"` with the characters that it leaves out.
    fn fill_ranges(&self, mut options: Vec<&mut Expr>) {
        for middle in 1..options.len().saturating_sub(1) {
            if matches!(text::ellipsis(self.context.text_at(options[middle].span)), Ok(("", _)))
                && let Some(low) = code_of(options[middle - 1])
                && let Some(high) = code_of(options[middle + 1]).filter(|&high| low + 1 < high)
            {
                options[middle].kind =
                    ExprKind::Class(CharSet::from_code_points(low + 1, high - 1));
            }
        }
    }
}
