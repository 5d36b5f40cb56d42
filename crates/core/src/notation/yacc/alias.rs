//! Token aliases. Some spell their token (`"<="`), and some only describe it (`"identifier"`).

use super::Problem;
use super::syntax::Token;
use crate::grammar::{Expr, ExprKind, Literal, Model, Role, Rule};
use crate::{Diagnostic, Span};

/// Words that describe a token wherever they are its alias.
const DESCRIPTIONS: [&str; 6] = ["identifier", "ident", "number", "newline", "eol", "end-of-line"];

/// Words that describe a token with a value, and may be keywords otherwise.
const KINDS_OF_VALUE: [&str; 17] = [
    "boolean",
    "char",
    "character",
    "constant",
    "double",
    "float",
    "function",
    "id",
    "int",
    "integer",
    "literal",
    "name",
    "num",
    "real",
    "string",
    "variable",
    "word",
];

/// The text that `token` matches, if its alias spells it.
pub fn spelling(token: &Token) -> Option<&str> {
    let alias = token.alias.as_ref().filter(|alias| !alias.is_translated)?;
    let text: &str = &alias.symbol.text;
    // Such as "'if'", which is quoted for the sake of bison's messages.
    let quoted: Option<&str> = text.strip_prefix(['\'', '`']).and_then(|t| t.strip_suffix('\''));
    let is_among = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
    let is_phrase: bool = text.contains(char::is_alphabetic)
        && (text.contains(' ') || (text.starts_with('<') && text.ends_with('>')));
    let describes: bool =
        is_phrase || is_among(&DESCRIPTIONS) || (token.is_typed && is_among(&KINDS_OF_VALUE));
    quoted.filter(|text| !text.is_empty()).or((!describes && !text.is_empty()).then_some(text))
}

/// Puts each alias that no companion has replaced where its token is used, so that trees and
/// reports treat it as the literal that it is. Returns warnings on the doubtful ones.
pub fn spell_out_aliases(model: &mut Model) -> Vec<Diagnostic> {
    let own_size: usize = model.files.iter().next().map_or(0, |file| file.text().len());
    let alias = |rule: &Rule| match &rule.alternatives[..] {
        [only] if rule.role == Role::Token && only.body.span.end <= own_size => {
            only.body.as_literal().cloned()
        }
        _ => None,
    };
    let aliases: Vec<Option<Literal>> = model.rules.iter().map(alias).collect();
    let mut warnings: Vec<Diagnostic> = Vec::new();
    for (rule, alias) in model.rules.iter().zip(&aliases) {
        if let Some(alias) = alias.as_ref().filter(|alias| KINDS_OF_VALUE.contains(&&*alias.text)) {
            let problem: Problem =
                Problem::Alias { token: rule.name.clone(), alias: alias.text.clone() };
            let span: Span = rule.alternatives[0].body.span;
            warnings.push(model.files.locate(Diagnostic::new(problem, span)));
        }
    }
    let bodies = model.rules.iter_mut().flat_map(|rule| &mut rule.alternatives);
    let operators = model.precedence.iter_mut().flat_map(|level| &mut level.operators);
    for expr in bodies.map(|alternative| &mut alternative.body).chain(operators) {
        expr.edit(&mut |part: &mut Expr| {
            if let Some(alias) = part.as_rule().and_then(|rule| aliases[rule.index()].clone()) {
                part.kind = ExprKind::Literal(alias);
            }
        });
    }
    warnings
}
