//! Names, numbers and strings that are spelled from single characters, but read as tokens.

use super::Assembly;
use crate::grammar::{CharSet, Expr, ExprKind, Model, Role, RuleId, Scan};
use crate::notation::problem::Problem;

const MOST_REPORTS: usize = 8;
/// A rule that lists fewer letters than this may well list keywords.
const FEWEST_LETTERS: usize = 10;
/// How many rules may lie between a repetition and the characters that it repeats.
const MOST_WRAPPERS: usize = 3;

impl Assembly {
    /// Warns of each rule in which `1 2` would pass for `12`.
    pub(super) fn note_spelled_tokens(&mut self) {
        let model = &self.model;
        if model.scan == Scan::Chars || model.conventions.has_lexer_rules {
            return;
        }
        let is_read = model.reached([model.start], |id| model[id].role == Role::Syntax);
        let mut is_letter = vec![false; model.rules.len()];
        for _ in 0..MOST_WRAPPERS {
            is_letter =
                model.ids().map(|id| is_read[id] && lists_letters(model, id, &is_letter)).collect();
        }
        let repeats_letters = |id: &RuleId| {
            let is_turn = |option: &Expr| option.as_rule().is_some_and(|it| is_letter[it]);
            model[*id].exprs().any(|expr| match (&expr.kind, expr.items()) {
                (ExprKind::Repeat(item, repeat), _) => {
                    repeat.max.is_none() && item.options().iter().any(is_turn)
                }
                (_, [one, other]) => {
                    (one.as_rule() == Some(*id) && is_turn(other))
                        || (is_turn(one) && other.as_rule() == Some(*id))
                }
                _ => false,
            })
        };
        let spelled = model
            .ids()
            .filter(|&id| is_read[id] && model[id].role == Role::Syntax)
            .filter(repeats_letters);
        let report = |id: RuleId| {
            Problem::Spelled(model[id].spelling.clone())
                .at(model[id].span)
                .label("each character is a token here")
        };
        self.diagnostics.extend(spelled.take(MOST_REPORTS).map(report));
    }
}

/// Whether some of a syntax rule's options are one digit or letter each, or a rule of that kind.
fn lists_letters(model: &Model, id: RuleId, is_letter: &[bool]) -> bool {
    let options = || model[id].alternatives.iter().flat_map(|it| it.body.options());
    let characters = |option: &Expr| match &option.kind {
        ExprKind::Literal(literal) => literal.text.parse().ok().map(CharSet::single),
        ExprKind::Class(set) => Some(set.clone()),
        ExprKind::Regex(_, meaning) => match &meaning.kind {
            ExprKind::Class(set) => Some(set.clone()),
            _ => None,
        },
        _ => None,
    };
    let all =
        CharSet::from_ranges(options().filter_map(characters).flat_map(|it| it.ranges().to_vec()));
    let count = |range: std::ops::RangeInclusive<char>| range.filter(|&c| all.contains(c)).count();
    model[id].role == Role::Syntax
        && (count('0'..='9') > 1
            || count('a'..='z') + count('A'..='Z') >= FEWEST_LETTERS
            || options().any(|option| option.as_rule().is_some_and(|it| is_letter[it.index()])))
}
