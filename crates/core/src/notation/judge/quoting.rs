//! What tells the notations apart: marks that mean one thing among bare terminals, and another
//! among quoted ones.

use rustc_hash::FxHashSet;

use super::tokens;
use crate::grammar::{ExprKind, Repeat};
use crate::notation::dialect::Setting;
use crate::notation::document::Sign;
use crate::notation::lexer::{Context, Kind, Production, Token};
use crate::notation::outline::Square;
use crate::notation::problem::Guess;
use crate::notation::text::quote::ends_item;
use crate::notation::text::{self, glimpse, name, starts_apart};

pub fn weigh(context: &Context<'_>, productions: &[Production<'_>]) {
    for production in productions {
        let tokens = &production.tokens[..];
        for at in 0..tokens.len() {
            let (before, after) = (at.checked_sub(1).map(|at| &tokens[at]), &tokens[at + 1..]);
            if context.dialect.is_bare() {
                context.flaw(usize::from(is_out_of_place(context, before, &tokens[at], after)));
            } else if context.dialect.is_ebnf() {
                weigh_operator(context, before, &tokens[at], after);
            }
        }
    }
    if context.dialect.is_ebnf() && context.dialect.sign == "::=" {
        weigh_w3c(context, productions);
    }
}

/// Whether a token among bare terminals would be more at home in another notation.
fn is_out_of_place(
    context: &Context<'_>,
    before: Option<&Token>,
    token: &Token,
    after: &[Token],
) -> bool {
    let (text, outline) =
        (glimpse(context.text_from(token.span.start), 200), context.subject.outline);
    let is_glued = before.is_some_and(|it| it.span.end == token.span.start && !it.kind.is_bar());
    let follows_item = before.is_some_and(|it| it.kind.is_symbol() || it.kind.is_terminal());
    let is_equation = context.dialect.sign == "=";
    match &token.kind {
        _ if context.dialect.is_listed() => false,
        Kind::Quoted(literal) => !outline.has_angled_names && literal.as_literal().is_some(),
        Kind::Pattern(pattern) => {
            matches!(pattern.kind, ExprKind::Regex(..)) || text.starts_with(['[', '\'', '"'])
        }
        // ABNF's `2DIGIT` and `1*item`.
        Kind::Word => {
            let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
            let is_count = rest.starts_with(['*', '#'])
                || name::word(rest).is_ok_and(|(_, word)| word.len() > 3);
            is_equation && rest.len() < text.len() && is_count
        }
        Kind::Bare(mark) => match mark.as_bytes() {
            [b'(', ..] => context.has_quotes && !is_lone_name(context, after),
            [b'[' | b'{', ..] => {
                context.has_quotes || text.starts_with("[^") || text.starts_with("[#")
            }
            [b','] => context.has_quotes && follows_item,
            [b'#' | b'%'] => text[1..]
                .strip_prefix(['x', 'd'])
                .is_some_and(|it| it.starts_with(|c: char| c.is_ascii_hexdigit())),
            [b'/', ..] => {
                let is_regex = text::regex(text)
                    .is_ok_and(|(rest, source)| !starts_apart(source) && ends_item(rest));
                is_equation || (is_regex && !is_glued)
            }
            [b'*'] if !is_glued && !ends_item(&text[1..]) => is_equation,
            [b'?', ..] => follows_item,
            [b'*' | b'+', ..] => follows_item && !is_infix(before, token, after),
            _ => false,
        },
        _ => false,
    }
}

/// Notes an operator that looks more like a terminal.
fn weigh_operator(context: &Context<'_>, before: Option<&Token>, token: &Token, after: &[Token]) {
    let doubt = |span| {
        context.flaw(1);
        context.guess(Guess::OperatorNotTerminal, span);
    };
    let is_apart = before.is_none_or(|it| it.span.end < token.span.start);
    let is_course: bool = matches!(context.dialect.sign, "→" | "->");
    match token.kind {
        Kind::Open(")") if is_lone_name(context, after) => {
            let is_whole = before.is_none_or(|it| it.kind.is_bar())
                && after.get(2).is_none_or(|it| !it.kind.is_item());
            if is_whole { doubt(token.span.join(after[1].span)) } else { context.flaw(1) }
        }
        Kind::Suffix(Repeat::STAR | Repeat::PLUS) if is_infix(before, token, after) => {
            if is_apart {
                doubt(token.span)
            } else {
                context.flaw(1)
            }
        }
        // `E → E + 'num'`, from a course. That is too little to change the notation for.
        Kind::Suffix(Repeat::STAR | Repeat::PLUS)
            if is_course
                && is_apart
                && after
                    .first()
                    .is_some_and(|it| it.kind.is_item() && token.span.end < it.span.start) =>
        {
            context.guess(Guess::OperatorNotTerminal, token.span)
        }
        // ABNF's `*item`.
        Kind::Suffix(Repeat::STAR) => {
            context.flaw(usize::from(is_apart && !ends_item(context.text_from(token.span.end))))
        }
        Kind::Stray if context.text_from(token.span.start).starts_with("*(") => context.flaw(1),
        Kind::Guard { .. } if !context.has_quotes => context.flaw(1),
        Kind::Bar if context.has(Setting::Slashes) => {
            context.flaw(usize::from(context.text_at(token.span) == "|"))
        }
        Kind::Comma
            if context.dialect.sign != "="
                && !context.has(Setting::Terminated)
                && !context.dialect.is_chosen(Setting::Commas) =>
        {
            // A comma beside a quoted terminal is hardly one itself.
            let is_quoted = |token: &Token| matches!(token.kind, Kind::Quoted(_));
            context.flaw(usize::from(
                !before.is_some_and(is_quoted) && !after.first().is_some_and(is_quoted),
            ));
            context.guess(Guess::OperatorNotTerminal, token.span);
        }
        _ => {}
    }
}

/// Whether a mark stands between two names, and is spaced alike on both sides: `E + T`.
fn is_infix(before: Option<&Token>, mark: &Token, after: &[Token]) -> bool {
    before.zip(after.first()).is_some_and(|(left, right)| {
        left.kind.is_symbol()
            && right.kind.is_symbol()
            && (left.span.end == mark.span.start) == (mark.span.end == right.span.start)
    })
}

/// Whether the tokens are a name and a closing bracket, with no operator after it.
fn is_lone_name(context: &Context<'_>, tokens: &[Token]) -> bool {
    let text = |at: usize| tokens.get(at).map_or("", |token| context.text_at(token.span));
    text(1) == ")" && tokens[0].kind.is_symbol() && !text(2).starts_with(['*', '+', '?'])
}

/// W3C's notation is the `ebnf` that has classes, codes and exceptions, and little else.
fn weigh_w3c(context: &Context<'_>, productions: &[Production<'_>]) {
    let text = |token: &Token| context.text_at(token.span);
    let is_class = |token: &&Token| {
        matches!(token.kind, Kind::Pattern(_)) && text(token).starts_with(['[', '#'])
    };
    let codes =
        tokens(productions).filter(is_class).filter(|token| text(token).contains("#x")).count();
    if context.has(Setting::W3c) {
        context.misfit(usize::from(codes > 0), &[Setting::NoEscapes]);
        return;
    }
    let (mut is_like, mut unlike) =
        (productions.iter().any(|it| it.head.number.starts_with('[')), 0);
    for token in tokens(productions) {
        let is_doubtful = || {
            text(token).starts_with('[')
                && context.names.square(context.text_from(token.span.start)) != Square::Option
        };
        match token.kind {
            Kind::Open(_) | Kind::Quoted(_) | Kind::Pattern(_)
                if is_class(&token) || is_doubtful() =>
            {
                is_like = true
            }
            Kind::Minus => is_like = true,
            Kind::Open("]" | "}") | Kind::Pattern(_) | Kind::Label(_) | Kind::Comma => unlike += 1,
            _ => {}
        }
    }
    unlike += usize::from(context.subject.outline.has_angled_names);
    is_like |= context.comments.borrow().keys().any(|&span| context.text_at(span).starts_with('['));
    context.misfit(
        usize::from(is_like && (unlike == 0 || codes > 4 * unlike)),
        match codes {
            0 => &[Setting::W3c, Setting::CommonClasses],
            _ => &[Setting::W3c, Setting::CommonClasses, Setting::NoEscapes],
        },
    );
}

/// Any text can be read as bare terminals. To be read otherwise, one that quotes nothing has to
/// have terminals of some kind.
pub fn is_plausible(
    context: &Context<'_>,
    productions: &[Production<'_>],
    undefined: &FxHashSet<&str>,
) -> bool {
    let has = |test: fn(&Kind) -> bool| tokens(productions).any(|token| test(&token.kind));
    if context.dialect.is_bare() || context.has_quotes {
        return true;
    }
    if context.has(Setting::Abnf) {
        let is_core = |token: &Token| {
            matches!(token.kind, Kind::Name) && super::is_core_rule(context.text_at(token.span))
        };
        return productions.iter().any(|it| it.sign == Sign::Adds)
            || has(|kind| {
                matches!(
                    kind,
                    Kind::Pattern(_) | Kind::Item(_) | Kind::Prefix(_) | Kind::CommaList(_)
                )
            })
            || tokens(productions)
                .any(|token| is_core(token) || context.text_at(token.span) == "/");
    }
    let is_wirth = context.dialect.sign == "=" && context.has(Setting::Terminated);
    let has_patterns = has(|kind| matches!(kind, Kind::Pattern(_)));
    let has_keywords = undefined.iter().any(|word| !name::is_angled(word));
    (is_wirth || !has(|kind| matches!(kind, Kind::Comma)))
        && (is_wirth || has_patterns || !(has_keywords || has(|kind| matches!(kind, Kind::Minus))))
}

/// Whether an item is of this notation, and only its range, regex or count is at fault.
pub fn has_faulty_pattern(context: &Context<'_>, productions: &[Production<'_>]) -> bool {
    productions.iter().flat_map(Production::rows).any(|row| {
        row.iter().enumerate().any(|(index, token)| {
            let is_apart = index == 0 || row[index - 1].span.end < token.span.start;
            let is_own = |mistake: &crate::Diagnostic| {
                mistake.is_limit() || matches!(mistake.code(), "bad-range" | "bad-regex")
            };
            is_apart
                && !context.subject.outline.has_angled_names
                && matches!(&token.kind, Kind::Mistake(mistake) if is_own(mistake))
        })
    })
}
