//! The first pass: from a rule as written to productions that say how to build its trees.
//!
//! Every action works on the trees made since its rule began. So the later passes can turn
//! recursion into loops and share prefixes without knowing anything about trees.

mod forms;
mod items;
mod operators;
mod precedence;
mod roles;
mod term;

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub(crate) use precedence::{Binding, idle_levels};
pub(crate) use term::*;

use self::forms::{Form, Forms};
use self::items::Setting;
use self::operators::{Listings, text_of};
use self::precedence::{Bindings, Place};
use self::roles::{Part, Roles, Style};
use super::TreeKind;
use crate::Diagnostic;
use crate::analysis::{Facts, Terminal};
use crate::grammar::{Expr, Model, RuleId, Scan};
use crate::tree::{Class, Kind};

/// Makes productions on demand, and keeps the tables that they refer to.
pub(crate) struct Productions<'m> {
    pub model: &'m Model,
    pub facts: &'m Facts,
    pub max_states: usize,
    pub sets: IndexSet<Terminals, FxBuildHasher>,
    pub actions: Vec<Action>,
    pub kinds: IndexSet<Kind, FxBuildHasher>,
    listings: Listings<'m>,
    bindings: FxHashMap<Place, Bindings>,
    roles: Roles,
    made: FxHashMap<(RuleId, Voice, Option<u32>), Rc<[Production]>>,
}

impl<'m> Productions<'m> {
    pub fn new(model: &'m Model, facts: &'m Facts, kind: TreeKind, max_states: usize) -> Self {
        let listings: Listings<'m> = Listings::new(model, facts);
        Self {
            model,
            facts,
            max_states,
            sets: IndexSet::default(),
            actions: Vec::new(),
            kinds: IndexSet::default(),
            bindings: precedence::bindings(model, facts, &listings),
            roles: Roles::new(model, facts, &listings, kind),
            listings,
            made: FxHashMap::default(),
        }
    }

    /// The term that reads `rule` from outside the grammar.
    pub fn entrance(&mut self, rule: RuleId) -> Term {
        let voice: Voice =
            if self.roles.style == Style::Nothing { Voice::Quiet } else { Voice::Loud };
        self.rule_use(rule, Setting::new(voice))
    }

    pub fn of(&mut self, callee: Callee) -> Result<Rc<[Production]>, Diagnostic> {
        let key = (callee.rule, callee.voice, callee.only);
        if !self.made.contains_key(&key) {
            let productions: Vec<Production> = self.make(callee)?;
            self.made.insert(key, productions.into());
        }
        Ok(self.made[&key].clone())
    }

    /// Whether a rule that matches nothing can still add to the tree.
    pub fn builds_from_nothing(&self, voice: Voice) -> bool {
        voice != Voice::Quiet && matches!(self.roles.style, Style::Derivation | Style::Labelled)
    }

    pub fn action(&mut self, effect: Effect) -> ActionId {
        ActionId::push(&mut self.actions, Action { settle: None, effect })
    }

    pub fn kind(&mut self, name: &str, class: Class) -> u32 {
        self.kinds.insert_full(Kind { name: name.into(), class, production: None }).0 as u32
    }

    /// The kind of the leaf that each terminal makes.
    pub fn leaf_kinds(&mut self) -> Vec<u32> {
        let (model, facts): (&Model, &Facts) = (self.model, self.facts);
        let kind = |(index, terminal): (usize, &Terminal)| match terminal {
            _ if model.scan == Scan::Chars => self.kind("text", Class::Text),
            Terminal::End | Terminal::Eof => self.kind("EOF", Class::End),
            Terminal::Literal(literal) => self.kind(&literal.text, Class::Plain),
            Terminal::Rule(rule) => self.kind(&model[*rule].name, Class::Plain),
            _ => self.kind(&facts.terminals.name(model, index), Class::Plain),
        };
        facts.terminals.list().iter().enumerate().map(kind).collect()
    }

    fn make(&mut self, callee: Callee) -> Result<Vec<Production>, Diagnostic> {
        let rule = &self.model[callee.rule];
        let part: Part = self.roles.parts[callee.rule.index()];
        if callee.voice == Voice::Loud && matches!(part, Part::Leaf | Part::Word) {
            let effect: Effect = match (part, self.model.scan) {
                (Part::Word, _) => Effect::Word(self.kind(&rule.name, Class::Plain)),
                (_, Scan::Chars) => Effect::Leaf(self.kind(&rule.name, Class::Lexeme)),
                (_, Scan::Tokens) => Effect::Leaf(self.kind(&rule.name, Class::Plain)),
            };
            let quiet: Term = self.call(Callee {
                voice: Voice::Quiet,
                extent: Extent::Any,
                strength: 0,
                ..callee
            });
            let done: ActionId = self.action(effect);
            return Ok(vec![finish(vec![quiet], done, None, false)]);
        }
        let mut productions: Vec<Production> = Vec::new();
        if let Some(ordinal) = callee.only {
            let bodies = rule.alternatives.iter().map(|alternative| &alternative.body);
            if let Some((index, ordinal)) = self.listings.find(bodies, ordinal as usize) {
                let body: &Expr = &rule.alternatives[index].body;
                let effect: Effect = self.plain_effect(callee, index, body);
                let done: ActionId = self.action(effect);
                let term: Term = self.listed(body, ordinal, Setting::new(callee.voice))?;
                productions.push(finish(vec![term], done, None, false));
            }
            return Ok(productions);
        }
        for (index, alternative) in rule.alternatives.iter().enumerate() {
            for (option, body) in alternative.body.options().iter().enumerate() {
                self.add_option(callee, (callee.rule, index, option), body, &mut productions)?;
            }
        }
        Ok(productions)
    }

    /// One production, or one for each operator if that decides the node or the precedence.
    fn add_option(
        &mut self,
        callee: Callee,
        place: Place,
        body: &'m Expr,
        productions: &mut Vec<Production>,
    ) -> Result<(), Diagnostic> {
        let items: &'m [Expr] = body.items();
        let is_condensed: bool = self.roles.style == Style::Condensed
            && callee.voice == Voice::Loud
            && self.roles.parts[callee.rule.index()] == Part::Node;
        let forms: Forms<'_, 'm> =
            Forms { model: self.model, facts: self.facts, listings: &self.listings };
        let form: Form<'m> = if is_condensed { forms.of(callee.rule, items) } else { Form::Plain };
        let split_at: Option<usize> = match (&form, self.bindings.get(&place)) {
            (Form::Operation(at, _), _) | (Form::Plain, Some(Bindings::ByOperator(at, _))) => {
                Some(*at)
            }
            _ => None,
        };
        let operators: Vec<&'m Expr> =
            split_at.and_then(|at| self.listings.of(&items[at])).unwrap_or_default();

        for ordinal in 0..operators.len().max(1) {
            let binding: Option<Binding> =
                self.bindings.get(&place).map(|bindings| match bindings {
                    Bindings::ByOperator(at, each) => {
                        each[if split_at == Some(*at) { ordinal } else { 0 }]
                    }
                    Bindings::Whole(binding) => *binding,
                });
            let effect: Effect = match &form {
                Form::Operation(_, prefix) => self.operator_node(prefix, operators[ordinal]),
                Form::Parentheses => self.plain_effect(callee, place.1, &items[1]),
                Form::Chain(..) => self.plain_effect(callee, place.1, &items[0]),
                Form::Plain => self.plain_effect(callee, place.1, body),
            };
            let done: ActionId = self.action(effect);
            let setting: Setting =
                Setting { owner: is_condensed.then_some(done), ..Setting::new(callee.voice) };
            let setting: Setting = Setting {
                is_repeated: callee.voice == Voice::Murmur && self.roles.is_letter(body),
                ..setting
            };
            let mut terms: Vec<Term> = Vec::new();
            for (at, item) in items.iter().enumerate() {
                terms.push(match (&form, item.as_rule(), binding.and_then(|it| it.right)) {
                    (Form::Operation(..), ..) if split_at == Some(at) => {
                        self.dropped(operators[ordinal], done)
                    }
                    (Form::Parentheses, ..) if at != 1 => self.dropped(item, done),
                    (Form::Chain(turns, repeat), ..) if at == 1 => {
                        Term::Repeat(Box::new(self.turns(turns)?), *repeat)
                    }
                    _ if split_at == Some(at) => self.listed(item, ordinal, setting)?,
                    (_, Some(rule), Some(strength)) if at + 1 == items.len() => {
                        self.rule_use(rule, Setting { strength, ..setting })
                    }
                    _ => self.item(item, setting)?,
                });
            }
            productions.push(finish(terms, done, binding, body.as_rule().is_some()));
        }
        Ok(())
    }

    /// Each turn reads an operator and an operand, and reparents.
    fn turns(&mut self, turns: &[(&'m Expr, &'m Expr)]) -> Result<Term, Diagnostic> {
        let mut options: Vec<Term> = Vec::new();
        for &(operators, operand) in turns {
            for operator in self.listings.of(operators).unwrap_or_default() {
                let effect: Effect = self.operator_node("", operator);
                let turn: ActionId = self.action(effect);
                let operand: Term = self.item(operand, Setting::new(Voice::Loud))?;
                options.push(Term::Sequence(vec![
                    self.dropped(operator, turn),
                    operand,
                    Term::Symbol(Symbol::Act(turn)),
                ]));
            }
        }
        Ok(Term::Choice(options))
    }

    fn operator_node(&mut self, prefix: &str, operator: &Expr) -> Effect {
        let name: String = format!("{prefix}{}", text_of(operator).unwrap_or_default());
        Effect::Node(self.kind(&name, Class::Plain))
    }

    /// What the alternative at `index` does with the trees that `body` made.
    fn plain_effect(&mut self, callee: Callee, index: usize, body: &Expr) -> Effect {
        let rule = &self.model[callee.rule];
        if callee.voice == Voice::Quiet || self.roles.parts[callee.rule.index()] == Part::Inline {
            return Effect::None;
        }
        match self.roles.style {
            Style::Nothing => Effect::None,
            Style::Derivation => {
                let production: Option<Box<str>> =
                    Some(self.model.production(callee.rule, index).into());
                let kind: Kind =
                    Kind { name: rule.name.as_str().into(), class: Class::Plain, production };
                Effect::Node(self.kinds.insert_full(kind).0 as u32)
            }
            Style::Labelled => match &rule.alternatives[index].label {
                Some(label) if label.only_if_several => {
                    Effect::NodeIfSeveral(self.kind(&label.name, Class::Plain))
                }
                Some(label) => Effect::Node(self.kind(&label.name, Class::Plain)),
                None => Effect::None,
            },
            Style::Condensed if self.makes_one_at_most(body) => Effect::None,
            Style::Condensed if self.makes_two_at_least(body) => {
                Effect::Node(self.kind(&rule.name, Class::Plain))
            }
            Style::Condensed => Effect::NodeIfSeveral(self.kind(&rule.name, Class::Plain)),
            Style::Outline if callee.voice == Voice::Murmur && self.roles.is_letter(body) => {
                Effect::None
            }
            Style::Outline if !self.facts.is_nullable(body) => {
                Effect::Node(self.kind(&rule.name, Class::Plain))
            }
            Style::Outline => Effect::NodeIfAny(self.kind(&rule.name, Class::Plain)),
        }
    }

    fn makes_two_at_least(&self, expr: &Expr) -> bool {
        let is_solid = |item: &&Expr| match item.as_rule() {
            Some(rule) => self.model.is_token(rule) && self.roles.is_plain[rule.index()],
            None => item.as_literal().is_some(),
        };
        expr.items().iter().filter(is_solid).count() >= 2
    }

    fn makes_one_at_most(&self, expr: &Expr) -> bool {
        match expr.as_rule() {
            Some(rule) => self.roles.parts[rule.index()] != Part::Inline,
            None => expr.items().is_empty() || self.facts.terminals.of(self.model, expr).is_some(),
        }
    }
}

fn finish(
    mut terms: Vec<Term>,
    done: ActionId,
    binding: Option<Binding>,
    is_unit: bool,
) -> Production {
    terms.push(Term::Symbol(Symbol::Act(done)));
    Production { term: Term::Sequence(terms), done, binding, is_unit }
}
