//! What `check` and `doc` need to know about a grammar, even one that cannot run.

use std::sync::Arc;

use super::sentences::{Occurrence, Shortest, occurrences};
use super::text::Speller;
use crate::cfg::Cfg;
use crate::grammar::{
    Alternative, CharSet, Expr, ExprKind, Model, Origin, Role, Rule, RuleId, Scan,
};
use crate::{Draft, Error, Grammar, Span};

pub(super) struct Study {
    pub cfg: Arc<Cfg>,
    /// By nonterminal.
    pub occurrences: Vec<Vec<Occurrence>>,
    pub grammar: Result<Grammar, Error>,
    pub speller: Speller,
    pub shortest: Shortest,
}

impl Study {
    /// `model` is the draft's own, [`filled`].
    pub fn new(draft: &Draft, model: Model) -> Self {
        let model: Arc<Model> = Arc::new(model);
        let whole: Draft =
            Draft { model: Arc::clone(&model), diagnostics: Vec::new(), ..draft.clone() };
        let grammar: Result<Grammar, Error> = whole.compile();
        let cfg = match &grammar {
            Ok(grammar) => Arc::clone(&grammar.plan().cfg),
            Err(_) => Arc::new(Cfg::new(model, draft.limits.max_states)),
        };
        let speller: Speller = Speller::new(&cfg, grammar.as_ref().ok().cloned());
        Self {
            shortest: speller.shortest(&cfg),
            occurrences: occurrences(&cfg),
            cfg,
            grammar,
            speller,
        }
    }
}

/// The model with a stand-in for each hole, so that the rest can be studied and run. Among tokens
/// a hole stands for its own name. Among characters it matches nothing.
pub(super) fn filled(model: &Model) -> Model {
    let mut model: Model = model.clone();
    let scan: Scan = model.scan;
    for rule in &mut model.rules {
        let is_undefined: bool = rule.origin == Origin::Undefined;
        let stand_in = |text: &str, span| match scan {
            Scan::Tokens => Expr::literal(text, false, span),
            Scan::Chars => Expr::new(ExprKind::Class(CharSet::default()), span),
        };
        for alternative in &mut rule.alternatives {
            alternative.body.edit(&mut |expr| {
                if let ExprKind::Prose(_) = expr.kind {
                    *expr = stand_in(&format!("<{}>", rule.name), expr.span);
                }
            });
        }
        if is_undefined {
            rule.alternatives = vec![Alternative::new(stand_in(&rule.spelling, rule.span))];
            rule.origin = Origin::BuiltIn;
            if scan == Scan::Tokens && rule.role == Role::Syntax {
                rule.role = Role::Token;
            }
        }
    }
    model
}

/// The productions of a draft once it is [`filled`] and [`widened`], so that every rule has its sets.
pub(super) fn whole_cfg(draft: &Draft) -> Cfg {
    Cfg::new(Arc::new(widened(filled(&draft.model))), draft.limits.max_states)
}

/// Only the terminals of rules in use are numbered. This puts the others to use too.
pub(super) fn widened(mut model: Model) -> Model {
    let in_use: Vec<bool> = in_use(&model);
    let span: Span = model[model.start].span;
    let unused = model.ids().filter(|&id| !in_use[id.index()] && !model.is_token(id));
    let uses = unused.chain([model.start, model.own_start]).map(ExprKind::Rule);
    let alternatives: Vec<Alternative> =
        uses.map(|kind| Alternative::new(Expr::new(kind, span))).collect();
    model.own_start = RuleId(model.rules.len() as u32);
    model.rules.push(Rule::new("", span, alternatives));
    model
}

/// Whether it is a yacc token, which is no rule to the grammar's author.
pub(super) fn is_declared(model: &Model, rule: RuleId) -> bool {
    model.conventions.declares_tokens && model.is_token(rule)
}

/// Which rules have a part in parsing: through the start rule, or as tokens and skips.
pub(super) fn in_use(model: &Model) -> Vec<bool> {
    let scanned = model.ids().filter(|&id| model.always_competes(id));
    model.reached(scanned.chain([model.start, model.own_start]), |_| true)
}
