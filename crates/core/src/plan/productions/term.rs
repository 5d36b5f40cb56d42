//! An alternative with its tree-building spelt out.

use std::rc::Rc;

use super::precedence::Binding;
use crate::analysis::TerminalSet;
use crate::grammar::{CharSet, Repeat, RuleId};
use crate::index::index_type;

index_type!(
    /// A [`Terminals`] that some term matches.
    SetId
);
index_type!(
    /// An [`Action`]. Each belongs to one place in the grammar.
    ActionId
);

#[derive(Clone, Debug)]
pub(crate) struct Production {
    /// It ends in the action `done`.
    pub term: Term,
    pub done: ActionId,
    pub binding: Option<Binding>,
    /// Whether it is just one use of a rule.
    pub is_unit: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Term {
    Symbol(Symbol),
    Sequence(Vec<Term>),
    Choice(Vec<Term>),
    Repeat(Box<Term>, Repeat),
    /// The states of `A - B`, the first of which is the start.
    Automaton(Rc<[AutomatonState]>),
}

#[derive(Clone, Debug)]
pub(crate) struct AutomatonState {
    pub moves: Vec<(Match, usize)>,
    pub accepts: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    Match(Match),
    Call(Callee),
    Act(ActionId),
}

/// Reads one terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Match {
    pub set: SetId,
    pub emit: Emit,
    /// The action that settles this leaf, should it have to be [`Emit::Provisional`].
    pub owner: Option<ActionId>,
}

/// What a matched terminal adds to the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Emit {
    Nothing,
    Leaf,
    /// A character, which joins the text before it.
    Text,
    /// A leaf in a prefix that two alternatives share, of which only one keeps it.
    Provisional,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Terminals {
    pub members: TerminalSet,
    /// In character mode, how the grammar wrote them.
    pub written: Vec<Written>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Written {
    /// A character of a literal, in each case that it may have.
    Cases(CharSet),
    Class(CharSet),
    Rule(RuleId),
}

/// A rule, and the way in which it is to be read. Each distinct one becomes a procedure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Callee {
    pub rule: RuleId,
    pub voice: Voice,
    pub extent: Extent,
    /// The weakest turn that it takes.
    pub strength: u32,
    /// For a rule that lists operators, the number of the only one to read.
    pub only: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Voice {
    /// It builds its trees.
    Loud,
    /// It builds nothing.
    Quiet,
    /// Within a repetition in character mode: where it is one letter, it is just text.
    Murmur,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Extent {
    Any,
    NonEmpty,
    Empty,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Action {
    pub settle: Option<Settle>,
    pub effect: Effect,
}

/// What becomes of the provisional leaves since the rule began.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Settle {
    Keep,
    Drop,
}

/// What becomes of the trees since the rule began. The numbers are kinds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Effect {
    #[default]
    None,
    Node(u32),
    NodeIfSeveral(u32),
    NodeIfAny(u32),
    Leaf(u32),
    /// A node over one leaf of text.
    Word(u32),
    /// They are set aside, so that empty nodes can go before them.
    Park,
    Unpark,
}
