//! What each kind of tree makes of a derivation.
//!
//! [`Shapes`] answers for one terminal, rule or production at a time. `build` puts those questions
//! to a finished derivation, and the compiler writes the answers into its program.

mod action;
mod assembler;
mod build;
mod forms;
mod roles;

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub(crate) use action::{Action, Effect, Emit, Settle};
pub(crate) use assembler::Assembler;

use self::forms::{Forms, Pattern};
use self::roles::{Part, Roles, Style};
use crate::cfg::{
    Cfg, Kind, Listings, ProductionId, Spelling, Terminal, TerminalId, TerminalSet, text_of,
};
use crate::grammar::{Expr, RuleId};
use crate::tree::{self, Builder, Class, Kinds, Tree};

/// Which tree a parser builds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TreeKind {
    /// The abstract syntax tree: operators over their operands, or the grammar's `=>` labels.
    #[default]
    Ast,
    /// One node for each use of a rule.
    Derivation,
    /// No tree: the input is only recognised.
    None,
}

/// What a use of a rule puts out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Output {
    Trees,
    Nothing,
    /// Within a repetition in character mode: where it is one letter, that is just text.
    Letters,
}

/// How a condensed AST treats the items of a production.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Form {
    #[default]
    Plain,
    /// The item with this index is an operator, which names the node and makes no leaf.
    Operation(usize),
    /// After the first item come operators and operands by turns, and each turn makes a node.
    Chain,
    /// Only the middle item is kept.
    Parentheses,
}

#[derive(Clone, Debug, Default)]
struct Shape {
    form: Form,
    effect: Effect,
    is_letter: bool,
    /// The terminals of each operator, and the kind of its node.
    operators: Vec<(TerminalSet, u32)>,
}

#[derive(Debug)]
pub(crate) struct Shapes {
    pub cfg: Arc<Cfg>,
    pub kinds: Arc<Kinds>,
    /// The kind of the leaf that each terminal makes.
    pub leaf_kinds: Vec<u32>,
    pub root_kind: u32,
    roles: Roles,
    /// By production.
    shapes: Vec<Shape>,
}

impl Shapes {
    pub fn new(cfg: Arc<Cfg>, kind: TreeKind) -> Self {
        let listings = Listings::new(&cfg);
        let roles = Roles::new(&cfg, &listings, kind);
        let mut maker =
            Maker { cfg: &cfg, listings: &listings, roles: &roles, kinds: IndexSet::default() };
        let mut shapes: Vec<Shape> = cfg.production_ids().map(|id| maker.shape(id)).collect();
        if !cfg.terminals.has_tokens() {
            separate_text(&cfg, &mut shapes);
        }
        let leaf_kinds = cfg.terminals.ids().map(|terminal| maker.leaf_kind(terminal)).collect();
        let root_kind = maker.kind(&cfg.model[cfg.model.start].name, Class::Plain);
        let kinds = Arc::new(Kinds(maker.kinds.into_iter().collect()));
        Self { cfg, kinds, leaf_kinds, root_kind, roles, shapes }
    }

    pub fn finish<'t>(&self, builder: Builder, text: &'t str) -> Tree<'t> {
        builder.finish(text, self.kinds.clone(), self.root_kind)
    }

    /// That of the whole input.
    pub fn output(&self) -> Output {
        if self.roles.style == Style::Nothing { Output::Nothing } else { Output::Trees }
    }

    /// That of a use of `rule` within a rule whose own is `outer`.
    #[inline]
    pub fn output_of(&self, rule: RuleId, outer: Output, is_repeated: bool) -> Output {
        match outer {
            Output::Nothing => Output::Nothing,
            _ if self.roles.parts[rule] == Part::Hidden => Output::Nothing,
            _ if is_repeated && self.roles.may_be_letters[rule] => Output::Letters,
            _ => Output::Trees,
        }
    }

    /// Whether the items of a production count as repeated, since the production is one letter.
    #[inline]
    pub fn is_letter(&self, production: ProductionId, output: Output) -> bool {
        output == Output::Letters && self.shapes[production].is_letter
    }

    #[inline]
    pub fn emit(&self, spelling: &Spelling, output: Output) -> Emit {
        match spelling {
            _ if output == Output::Nothing => Emit::Nothing,
            Spelling::Literal | Spelling::Cases(_) if self.roles.style == Style::Labelled => {
                Emit::Nothing
            }
            Spelling::Rule(token) if self.roles.parts[*token] == Part::Hidden => Emit::Nothing,
            _ if self.cfg.terminals.has_tokens() => Emit::Leaf,
            _ => Emit::Text,
        }
    }

    /// What a rule that only lists terminals comes to, if that is no more than a terminal does.
    #[inline]
    pub fn as_terminal(&self, rule: RuleId, output: Output) -> Option<Emit> {
        self.cfg.singles.of_rule(rule)?;
        let is_bare = output != Output::Trees
            || (self.roles.style == Style::Condensed && self.roles.is_plain[rule]);
        is_bare.then(|| self.emit(&Spelling::Other, output))
    }

    /// Whether a rule's effect replaces all that is within it, which then need not be built.
    #[inline]
    pub fn is_opaque(&self, rule: RuleId, output: Output) -> bool {
        output == Output::Trees && matches!(self.roles.parts[rule], Part::Leaf | Part::Word)
    }

    #[inline]
    pub fn effect(&self, production: ProductionId, output: Output) -> Effect {
        let is_idle = output == Output::Nothing || self.is_letter(production, output);
        if is_idle { Effect::None } else { self.shapes[production].effect }
    }

    #[inline]
    pub fn form(&self, production: ProductionId, output: Output) -> Form {
        if output == Output::Trees { self.shapes[production].form } else { Form::Plain }
    }

    /// For an operation or a chain. Of two operators with one terminal, the earlier counts.
    pub fn operators(&self, production: ProductionId) -> &[(TerminalSet, u32)] {
        &self.shapes[production].operators
    }

    /// Whether a production's literals are leaves that another's form would drop.
    pub fn keeps_literals(&self, production: ProductionId, output: Output) -> bool {
        output == Output::Trees && self.roles.is_condensed(self.cfg.owner(production).rule)
    }

    /// Whether a rule that matches nothing can still add to the tree.
    pub fn builds_from_nothing(&self, output: Output) -> bool {
        output != Output::Nothing && matches!(self.roles.style, Style::Derivation | Style::Labelled)
    }
}

/// Text joins the text before it through productions that make no node. One that may still turn out
/// to make one keeps its text apart: it begins like one that does, or stands in a loop with one.
fn separate_text(cfg: &Cfg, shapes: &mut [Shape]) {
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

struct Maker<'c> {
    cfg: &'c Cfg,
    listings: &'c Listings<'c>,
    roles: &'c Roles,
    kinds: IndexSet<tree::Kind, FxBuildHasher>,
}

impl Maker<'_> {
    fn shape(&mut self, production: ProductionId) -> Shape {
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
            (cfg.single_of(operator).unwrap_or_default(), self.kind(&name, Class::Plain))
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
                let production =
                    Some(cfg.model.production(id, cfg[production].origin.0 as usize).into());
                let kind =
                    tree::Kind { name: name.as_str().into(), class: Class::Plain, production };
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
                Effect::Node(self.kind(name, Class::Plain))
            }
            (_, Style::Condensed) => Effect::NodeIfSeveral(self.kind(name, Class::Plain)),
            (_, Style::Outline) if cfg.may_be_empty(body) => {
                Effect::NodeIfAny(self.kind(name, Class::Plain))
            }
            (_, Style::Outline) => Effect::Node(self.kind(name, Class::Plain)),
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

    fn leaf_kind(&mut self, terminal: TerminalId) -> u32 {
        let Cfg { model, terminals, .. } = self.cfg;
        match &terminals[terminal] {
            _ if !terminals.has_tokens() => self.kind("text", Class::Text),
            Terminal::End | Terminal::Eof => self.kind("EOF", Class::End),
            Terminal::Literal(literal) => self.kind(&literal.text, Class::Plain),
            Terminal::Rule(rule) => self.kind(&model[*rule].name, Class::Plain),
            _ => self.kind(&terminals.name(model, terminal), Class::Plain),
        }
    }

    fn kind(&mut self, name: &str, class: Class) -> u32 {
        self.kinds.insert_full(tree::Kind { name: name.into(), class, production: None }).0 as u32
    }
}
