//! A grammar while the passes change it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::expr::replace;
use super::loss::Loss;
use crate::cfg::Cfg;
use crate::grammar::{Alternative, Expr, ExprKind, Model, Origin, Role, Rule, RuleId, Scan, Shape};
use crate::graph::reach;
use crate::limits::Exceeded;
use crate::sort::Sort;
use crate::{Diagnostic, Limits, Span};

/// What a pass returns. It fails only on a limit.
pub type Limited<T = ()> = Result<T, Diagnostic>;

/// About what one item takes when it is written out.
const BYTES_PER_ITEM: usize = 4;
/// More are hard to count, so further helpers get a word.
const MOST_PRIMES: usize = 4;

pub struct Workpiece {
    pub model: Model,
    pub limits: Limits,
    /// What could not be carried over.
    pub notes: Vec<Diagnostic>,
    /// The tokens made for literals and regexes, which win ties before the written ones.
    pub first_tokens: Vec<RuleId>,
    /// Whether helpers are named with primes, and rules are put into each other as textbooks do.
    pub is_textbook: bool,
    /// For each rule, the written rule that it helps; a written rule is its own.
    owners: Vec<RuleId>,
    removed: Vec<bool>,
    names: FxHashSet<String>,
    /// How many helpers have had each stem.
    stems: FxHashMap<String, usize>,
    spent: usize,
}

impl Workpiece {
    pub fn new(model: Model, limits: Limits) -> Self {
        Self {
            owners: model.ids().collect(),
            is_textbook: false,
            removed: vec![false; model.rules.len()],
            names: model.rules.iter().map(|rule| rule.name.clone()).collect(),
            stems: FxHashMap::default(),
            spent: 0,
            notes: Vec::new(),
            first_tokens: Vec::new(),
            model,
            limits,
        }
    }

    /// The grammar as it now stands, if it were scanned that way.
    pub fn analysed(&self, scan: Scan) -> Cfg {
        Cfg::new(std::sync::Arc::new(Model { scan, ..self.model.clone() }), self.limits.max_states)
    }

    pub fn rule(&mut self, id: RuleId) -> &mut Rule {
        &mut self.model.rules[id.index()]
    }

    pub fn take(&mut self, id: RuleId) -> Vec<Alternative> {
        std::mem::take(&mut self.rule(id).alternatives)
    }

    pub fn is_helper(&self, id: RuleId) -> bool {
        self.owners[id.index()] != id
    }

    /// A new rule with no alternatives, named after the written rule that `user` belongs to.
    pub fn helper(&mut self, user: RuleId, suffix: &str) -> RuleId {
        let owner: RuleId = self.owners[user.index()];
        let name: &str = &self.model[owner].name;
        // A prime would not say that the empty string has gone.
        let has_primes: bool = self.is_textbook && suffix != "some";
        let mut primed = (1..=MOST_PRIMES).map(|count| format!("{name}{}", "'".repeat(count)));
        let free: Option<String> = primed.find(|it| has_primes && !self.names.contains(it));
        self.named_helper(user, free.unwrap_or_else(|| format!("{name}_{suffix}")))
    }

    /// The same, named `stem` with a number after it if that name is taken.
    pub fn named_helper(&mut self, user: RuleId, stem: String) -> RuleId {
        let owner: RuleId = self.owners[user.index()];
        let count: &mut usize = self.stems.entry(stem.clone()).or_default();
        let name: String = loop {
            *count += 1;
            let name: String = if *count == 1 { stem.clone() } else { format!("{stem}{count}") };
            if self.names.insert(name.clone()) {
                break name;
            }
        };
        let role: Role =
            if self.model[user].role == Role::Syntax { Role::Syntax } else { Role::Fragment };
        self.model.rules.push(Rule { role, ..Rule::new(name, self.model[owner].span, Vec::new()) });
        self.owners.push(owner);
        self.removed.push(false);
        RuleId(self.model.rules.len() as u32 - 1)
    }

    /// Takes out a rule that nothing uses any more. Its comments go to `heir`.
    pub fn remove(&mut self, id: RuleId, heir: RuleId) {
        let comments: Vec<String> = std::mem::take(&mut self.rule(id).comments);
        self.rule(heir).comments.extend(comments);
        self.rule(id).alternatives.clear();
        self.rule(id).shape = Shape::Default;
        self.removed[id.index()] = true;
    }

    /// The rules that remain, each followed by its helpers.
    pub fn kept(&self) -> Vec<RuleId> {
        let mut ids: Vec<RuleId> =
            self.model.ids().filter(|id| !self.removed[id.index()]).collect();
        ids.sort_on(|id| self.owners[id.index()]);
        ids
    }

    /// The rules whose form may change. Tokens and exceptions need the rules that they use to
    /// stay free of recursion, so those are left as they are.
    pub fn open_rules(&self) -> Vec<RuleId> {
        let model: &Model = &self.model;
        let tokens = model.ids().filter(|&id| model.is_token(id));
        let exprs = model.rules.iter().flat_map(Rule::exprs);
        let exceptions = exprs.filter(|expr| matches!(expr.kind, ExprKind::Except(..)));
        let roots = exceptions.flat_map(Expr::walk).filter_map(Expr::as_rule).chain(tokens);
        let is_closed: Vec<bool> = reach(model.rules.len(), roots.map(RuleId::index), |rule| {
            model.rules[rule].uses().map(RuleId::index)
        });
        let is_open =
            |id: &RuleId| !is_closed[id.index()] && model[*id].origin != Origin::Undefined;
        self.kept().into_iter().filter(is_open).collect()
    }

    /// Replaces each expression for which `change` gives another, innermost first. `change` also
    /// gets the rule that holds the expression. It may add rules, which are not visited.
    pub fn replace_all(
        &mut self,
        mut change: impl FnMut(&mut Self, RuleId, &Expr) -> Option<Expr>,
    ) {
        for id in self.model.ids() {
            let mut alternatives: Vec<Alternative> = self.take(id);
            for Alternative { body, .. } in &mut alternatives {
                replace(body, |part| change(self, id, part));
            }
            self.rule(id).alternatives = alternatives;
        }
    }

    /// The parts in a row. Every copy is made here, so that no pass can grow without a bound.
    pub fn join(&mut self, parts: &[&[Expr]], span: Span) -> Limited<Expr> {
        let items = || parts.iter().flat_map(|part| part.iter());
        self.spend(1 + items().flat_map(Expr::walk).count(), span)?;
        Ok(Expr::sequence(items().cloned(), span))
    }

    pub fn spend(&mut self, items: usize, span: Span) -> Limited {
        self.spent = self.spent.saturating_add(items.saturating_mul(BYTES_PER_ITEM));
        if self.spent > self.limits.max_grammar_size {
            return Err(Exceeded::GrammarSize(self.limits.max_grammar_size).at(span));
        }
        Ok(())
    }

    /// Reports a kind of loss once, at the first of its places.
    pub fn note(&mut self, loss: Loss, places: impl IntoIterator<Item = Span>) {
        let mut places: Vec<Span> = places.into_iter().collect();
        places.sort_with(Ord::cmp);
        places.dedup();
        let label: String = match places.len() {
            0 => return,
            1 => "here".to_owned(),
            2 => "here and in one more place".to_owned(),
            count => format!("here and in {} more places", count - 1),
        };
        self.notes.push(Diagnostic::new(loss, places[0]).label(label));
    }
}
