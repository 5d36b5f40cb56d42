//! What each kind of tree makes of a derivation.
//!
//! [`Shapes`] answers for one terminal, rule or production at a time. `build` puts those questions
//! to a finished derivation, and the compiler writes the answers into its program.

mod action;
mod assembler;
mod build;
mod forms;
mod items;
mod productions;
mod roles;

use std::sync::Arc;

use indexmap::IndexSet;

pub(crate) use action::{Action, Effect, Emit, Settle};
pub(crate) use assembler::Assembler;
pub(crate) use items::{Items, Key, NO_FIELD};

use self::productions::{Maker, separate_text};
use self::roles::{Part, Roles, Style};
use crate::cfg::{Cfg, Listings, ProductionId, Spelling, TerminalSet};
use crate::grammar::RuleId;
use crate::tree::{Builder, Class, Kinds, Tree};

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
