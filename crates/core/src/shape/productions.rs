//! Works out the shape of each production.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::forms::{Forms, Pattern};
use super::roles::{Part, Roles, Style};
use super::{Effect, Form, Shape};
use crate::cfg::{Cfg, Kind, Listings, ProductionId, Terminal, TerminalId, text_of};
use crate::grammar::Expr;
use crate::tree::{self, Class};

/// Text joins the text before it through productions that make no node. One that may still turn out
/// to make one keeps its text apart: it begins like one that does, or stands in a loop with one.
pub(super) fn separate_text(cfg: &Cfg, shapes: &mut [Shape]) {
    let alone = cfg.model.ids().filter(|&rule| cfg.facts.group(rule).is_none());
    for rules in alone.map(|rule| vec![rule]).chain(cfg.facts.groups.iter().cloned()) {
        let productions = rules.iter().flat_map(|&rule| cfg.productions_of(rule));
        let (idle, acting): (Vec<ProductionId>, Vec<ProductionId>) =
            productions.partition(|it| shapes[it.index()].effect == Effect::None);
        if idle.is_empty() || acting.is_empty() {
            continue;
        }
        let mut first = cfg.terminals.none();
        acting.iter().for_each(|&it| first.union_with(&cfg.first(&cfg[it].symbols)));
        for production in idle {
            if cfg.facts.group(rules[0]).is_some()
                || !first.is_disjoint(&cfg.first(&cfg[production].symbols))
            {
                shapes[production.index()].effect = Effect::Separate;
            }
        }
    }
}

pub(super) struct Maker<'c> {
    pub cfg: &'c Cfg,
    pub listings: &'c Listings<'c>,
    pub roles: &'c Roles,
    pub kinds: IndexSet<tree::Kind, FxBuildHasher>,
}

impl Maker<'_> {
    pub fn shape(&mut self, production: ProductionId) -> Shape {
        let (cfg, owner) = (self.cfg, self.cfg.owner(production));
        if owner.kind != Kind::Rule
            || cfg.model.is_token(owner.rule)
            || !cfg.facts.reachable[owner.rule]
        {
            return Shape::default();
        }
        let body = cfg.written(production);
        let pattern = match self.roles.is_condensed(owner.rule) {
            true => Forms { model: &cfg.model, facts: &cfg.facts, listings: self.listings }
                .of(owner.rule, body.items()),
            false => Pattern::Plain,
        };
        let (form, kept, prefix, listed): (Form, &Expr, &str, Vec<&Expr>) = match pattern {
            Pattern::Operation(at, prefix) => {
                (Form::Operation(at), body, prefix, vec![&body.items()[at]])
            }
            Pattern::Chain(operators) => (Form::Chain, &body.items()[0], "", operators),
            Pattern::Parentheses => (Form::Parentheses, &body.items()[1], "", Vec::new()),
            Pattern::Plain => (Form::Plain, body, "", Vec::new()),
        };
        let operators =
            listed.into_iter().flat_map(|item| self.listings.of(item).unwrap_or_default());
        let operators = operators.collect::<Vec<&Expr>>().into_iter().map(|operator| {
            let name = format!("{prefix}{}", text_of(operator).unwrap_or_default());
            (cfg.single_of(operator).unwrap_or_default(), self.node(&name, production))
        });
        Shape {
            form,
            operators: operators.collect(),
            effect: self.effect(production, kept),
            is_letter: self.roles.is_letter(body),
        }
    }

    /// What a production does with the trees that `body` made.
    fn effect(&mut self, production: ProductionId, body: &Expr) -> Effect {
        let (cfg, id) = (self.cfg, self.cfg.owner(production).rule);
        let name = &cfg.model[id].name;
        match (self.roles.parts[id], self.roles.style) {
            (Part::Inline, _) | (_, Style::Nothing) => Effect::None,
            (Part::Hidden, _) => Effect::Discard,
            (Part::Word, _) => Effect::Word(self.kind(name, Class::Plain)),
            (Part::Leaf, _) if cfg.terminals.has_tokens() => {
                Effect::Leaf(self.kind(name, Class::Plain))
            }
            (Part::Leaf, _) => Effect::Leaf(self.kind(name, Class::Lexeme)),
            (_, Style::Derivation) => {
                let kind = tree::Kind {
                    production: Some(
                        cfg.model.production(id, cfg[production].origin.0 as usize).into(),
                    ),
                    origin: Some(production.0),
                    label: cfg.alternative(production).title().map(Box::from),
                    ..tree::Kind::new(name, Class::Plain)
                };
                Effect::Node(self.kinds.insert_full(kind).0 as u32)
            }
            (_, Style::Labelled) => match &cfg.alternative(production).label {
                Some(label) if label.only_if_several => {
                    Effect::NodeIfSeveral(self.kind(&label.name, Class::Plain))
                }
                Some(label) => Effect::Node(self.kind(&label.name, Class::Plain)),
                None => Effect::None,
            },
            (_, Style::Condensed) if self.makes_one_at_most(body) => Effect::None,
            (_, Style::Condensed) if self.makes_two_at_least(body) => {
                Effect::Node(self.node(name, production))
            }
            (_, Style::Condensed) => Effect::NodeIfSeveral(self.node(name, production)),
            (_, Style::Outline) if cfg.may_be_empty(body) => {
                Effect::NodeIfAny(self.node(name, production))
            }
            (_, Style::Outline) => Effect::Node(self.node(name, production)),
        }
    }

    fn makes_two_at_least(&self, expr: &Expr) -> bool {
        let is_solid = |item: &&Expr| match item.as_rule() {
            Some(rule) => self.cfg.model.is_token(rule) && self.roles.is_plain[rule],
            None => item.as_literal().is_some(),
        };
        expr.items().iter().filter(is_solid).count() >= 2
    }

    fn makes_one_at_most(&self, expr: &Expr) -> bool {
        match expr.as_rule() {
            Some(rule) => self.roles.parts[rule] != Part::Inline,
            None => {
                expr.items().is_empty() || self.cfg.terminals.of(&self.cfg.model, expr).is_some()
            }
        }
    }

    pub fn leaf_kind(&mut self, terminal: TerminalId) -> u32 {
        let Cfg { model, terminals, .. } = self.cfg;
        let class = if terminals.variants.is_implied(terminal) { Class::End } else { Class::Plain };
        match &terminals[terminal] {
            _ if !terminals.has_tokens() => self.kind("text", Class::Text),
            Terminal::End | Terminal::Eof => self.kind("EOF", Class::End),
            Terminal::Literal(literal) if class == Class::End => self.kind(&literal.text, class),
            Terminal::Literal(literal) => self.kind(&literal.text, Class::Literal),
            Terminal::Rule(rule) => self.kind(&model[*rule].name, class),
            _ => self.kind(&terminals.name(model, terminal), class),
        }
    }

    pub fn kind(&mut self, name: &str, class: Class) -> u32 {
        self.kinds.insert_full(tree::Kind::new(name, class)).0 as u32
    }

    /// The kind of a node that `production` makes in an AST.
    fn node(&mut self, name: &str, production: ProductionId) -> u32 {
        let label = self.cfg.alternative(production).name.as_deref().map(Box::from);
        self.kinds.insert_full(tree::Kind { label, ..tree::Kind::new(name, Class::Plain) }).0 as u32
    }
}
