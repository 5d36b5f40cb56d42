//! One procedure on its way through the compiler, and the tables that all of them share.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use crate::cfg::{ProductionId, SetId, Spelling, TerminalSet};
use crate::grammar::RuleId;
use crate::index::index_type;
use crate::network::{self, CalleeId, TurnId, USUAL_NODES};
use crate::shape::{Action, Effect, Emit, Output};

index_type!(
    /// An index into [`Graph::nodes`].
    NodeId
);
index_type!(
    /// An index into [`Tables::actions`].
    ActionId
);
index_type!(
    /// The body of one rule within a procedure. The first is the procedure's own.
    ScopeId
);

#[derive(Clone, Debug)]
pub(super) enum Node {
    Edge(Instruction, NodeId),
    /// Goes on with one of these, the preferred first.
    Split(Vec<NodeId>),
    Return,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Instruction {
    Match(Match),
    Call(Callee),
    Act(ActionId),
    Guard(SetId),
}

/// Reads one terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Match {
    pub set: SetId,
    pub emit: Emit,
    /// The action that settles this leaf, should it have to be [`Emit::Provisional`].
    pub owner: Option<ActionId>,
}

/// Each distinct one becomes a procedure of the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Callee {
    pub body: Body,
    pub output: Output,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Body {
    Network(CalleeId),
    /// A rule that only lists terminals, for those of the set.
    Single(RuleId, SetId),
    /// A rule that matches nothing here, perhaps before just the terminals of a set. Two rules may
    /// each be empty by way of the other, but not before the same terminal.
    Empty(RuleId, Option<SetId>),
}

/// Where in the folded network a thread of the program stands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Source {
    pub(super) node: network::NodeId,
    pub(super) scope: ScopeId,
    /// Whether that scope is a rule that holds the turns of a chain.
    pub(super) is_tail: bool,
    /// A bit for each opened call that the scope lies within. Two calls may share a bit.
    pub(super) opened: u32,
    /// Whether the procedure may be over, without reading, once the scope is.
    pub(super) may_end: bool,
}

/// What factoring has to know of a node.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Notes {
    pub source: Option<Source>,
    pub turn: Option<TurnId>,
    /// Whether it is sure to complete the procedure's alternative without reading.
    pub is_complete: bool,
    pub is_deferred: bool,
    /// In character mode, whether its text stays apart from the text before the procedure.
    pub is_separate: bool,
}

/// The one [`Node::Return`].
pub(super) const RETURN: NodeId = NodeId(0);

pub(super) struct Graph {
    pub nodes: Vec<Node>,
    pub notes: Vec<Notes>,
}

impl Default for Graph {
    fn default() -> Self {
        let mut graph =
            Self { nodes: Vec::with_capacity(USUAL_NODES), notes: Vec::with_capacity(USUAL_NODES) };
        graph.add(Node::Return, Notes { is_complete: true, ..Notes::default() });
        graph
    }
}

impl Graph {
    pub fn add(&mut self, node: Node, notes: Notes) -> NodeId {
        self.notes.push(notes);
        NodeId::push(&mut self.nodes, node)
    }
}

/// The terminals that a state of a program reads.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Matched {
    pub members: TerminalSet,
    /// In character mode, how the grammar wrote them.
    pub spellings: Vec<Spelling>,
}

/// Actions with different purposes are never shared, even if they do the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Purpose {
    Reduce(ProductionId),
    /// Ends a turn of the production's chain.
    Fold(ProductionId),
    Other,
}

#[derive(Default)]
pub(super) struct Tables {
    pub sets: IndexSet<Matched, FxBuildHasher>,
    pub actions: IndexMap<(Purpose, Effect), Action, FxBuildHasher>,
}

impl Tables {
    pub fn set(&mut self, matched: Matched) -> SetId {
        SetId(self.sets.insert_full(matched).0 as u32)
    }

    /// A set that no report has to spell.
    pub fn plain_set(&mut self, members: TerminalSet) -> SetId {
        self.set(Matched { members, spellings: Vec::new() })
    }

    pub fn action(&mut self, purpose: Purpose, effect: Effect) -> ActionId {
        let entry = self.actions.entry((purpose, effect));
        let id = ActionId(entry.index() as u32);
        entry.or_insert(Action { settle: None, effect });
        id
    }
}
