//! A grammar as procedures that call each other: a recursive transition network.
//!
//! A *folded* network has groups and repetitions in line, left recursion as loops, and thresholds
//! for precedence. Its choices stand in order of preference, so it is what the order on trees is
//! defined on, and what the compiler optimises. A *plain* network is just the productions.

mod facts;
mod guards;
mod layout;
mod loops;
mod sets;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub(crate) use layout::Budget;
pub(crate) use sets::{Move, StateSets, equations};

use self::facts::Facts;
use self::layout::Layout;
use crate::Diagnostic;
use crate::cfg::{Cfg, Kind, NonterminalId, ProductionId, SetId, Symbol, TerminalSet};
use crate::grammar::RuleId;
use crate::index::index_type;
use crate::precedence::{Precedence, Threshold};

index_type!(
    /// An index into [`Network::nodes`].
    NodeId
);
index_type!(
    /// An index into [`Network::callees`]. The first reads a whole input.
    CalleeId
);

#[derive(Clone, Debug)]
pub(crate) enum Node {
    Edge(Label, NodeId),
    /// Goes on with one of these, the preferred first.
    Split(Vec<NodeId>),
    Return,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Label {
    /// Reads a terminal of `set` for `symbol`, which may be a rule that only lists terminals.
    Read {
        set: SetId,
        symbol: Symbol,
        site: Site,
    },
    Call(CalleeId, Site),
    /// The rule stands here, and is empty.
    Empty(RuleId, Site),
    /// Goes on only if the next terminal is one of these.
    Guard(SetId),
    /// The production is complete. All since the procedure began become its children.
    Reduce(ProductionId),
    /// Sets the tree so far aside, so that empty rules can go before it.
    Park,
    Unpark,
    /// Begins a turn that is too weak for this operand. It is taken only if nothing else can be.
    Defer,
}

/// The written item that an edge comes from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    pub production: ProductionId,
    pub item: u32,
    /// Whether the edge stands within a repetition in that item.
    pub is_repeated: bool,
}

/// A nonterminal, and the way in which it is read. Each has a procedure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Callee {
    pub nonterminal: NonterminalId,
    pub must_read: bool,
    pub threshold: Option<Threshold>,
    /// For a rule that lists operators, the only one to read.
    pub only: Option<Symbol>,
}

impl Callee {
    fn new(nonterminal: NonterminalId) -> Self {
        Self { nonterminal, must_read: false, threshold: None, only: None }
    }
}

/// Names a way to begin a turn, alike in every procedure made from one rule.
pub(crate) type TurnId = (ProductionId, usize, usize);

#[derive(Debug, Default)]
pub(crate) struct Network {
    pub nodes: Vec<Node>,
    pub callees: IndexSet<Callee, FxBuildHasher>,
    /// By callee. One that nothing calls has none.
    entries: Vec<Option<NodeId>>,
    /// By node.
    owners: Vec<CalleeId>,
    pub sets: IndexSet<TerminalSet, FxBuildHasher>,
    /// The nodes that begin a turn of a loop which any number of turns may pass.
    pub turns: FxHashMap<NodeId, TurnId>,
    facts: Facts,
}

impl Network {
    pub fn folded(
        cfg: &Cfg,
        precedence: &Precedence,
        max_states: usize,
    ) -> Result<Self, Diagnostic> {
        let mut budget = Budget::new(max_states);
        Self::new(cfg, cfg.input, |network, callee| {
            Layout::new(cfg, precedence, network, &mut budget, callee).procedure(callee)
        })
    }

    /// With a procedure for each nonterminal that `root` needs.
    pub fn plain(cfg: &Cfg, root: NonterminalId) -> Self {
        let procedure = |network: &mut Self, Callee { nonterminal, .. }: Callee| {
            let mut sketch = Sketch::default();
            let mut entries: Vec<NodeId> = Vec::new();
            for production in cfg.productions_of(nonterminal) {
                let site = Site { production, item: 0, is_repeated: cfg[nonterminal].is_repeated };
                let labels = cfg[production].symbols.iter().map(|&symbol| match symbol {
                    Symbol::Terminal(set) => {
                        Label::Read { set: network.set(&cfg[set].members), symbol, site }
                    }
                    Symbol::Nonterminal(id) => Label::Call(network.callee(Callee::new(id)), site),
                });
                let mut labels: Vec<Label> = labels.chain([Label::Reduce(production)]).collect();
                if let Kind::Guard(set) = cfg[nonterminal].kind {
                    labels.insert(0, Label::Guard(network.set(&cfg[set].members)));
                }
                entries.push(sketch.chain(&labels, RETURN));
            }
            sketch.entry = sketch.add(Node::Split(entries));
            Ok::<Sketch, std::convert::Infallible>(sketch)
        };
        let Ok(network) = Self::new(cfg, root, procedure);
        network
    }

    pub fn entry(&self, callee: CalleeId) -> NodeId {
        self.entries[callee].expect("whatever a live node calls has been laid out")
    }

    pub fn nonterminal(&self, callee: CalleeId) -> NonterminalId {
        self.callees[callee.index()].nonterminal
    }

    fn new<E>(
        cfg: &Cfg,
        root: NonterminalId,
        mut procedure: impl FnMut(&mut Self, Callee) -> Result<Sketch, E>,
    ) -> Result<Self, E> {
        let mut network = Self::default();
        let mut wanted: IndexSet<CalleeId, FxBuildHasher> =
            IndexSet::from_iter([network.callee(Callee::new(root))]);
        let mut done: usize = 0;
        while let Some(&id) = wanted.get_index(done) {
            let callee = network.callees[id.index()];
            let (sketch, first) = (procedure(&mut network, callee)?, network.nodes.len());
            network.append(id, sketch);
            wanted.extend(network.nodes[first..].iter().filter_map(|node| match node {
                Node::Edge(Label::Call(callee, _), _) => Some(*callee),
                _ => None,
            }));
            done += 1;
        }
        network.analyse(cfg);
        Ok(network)
    }

    /// Copies the nodes that can be reached from the sketch's entry.
    fn append(&mut self, callee: CalleeId, mut sketch: Sketch) {
        let first = self.nodes.len();
        let mut numbers: Vec<Option<NodeId>> = vec![None; sketch.nodes.len()];
        let mut found: Vec<NodeId> = Vec::with_capacity(numbers.len());
        numbers[sketch.entry] = Some(NodeId(first as u32));
        found.push(sketch.entry);
        while let Some(&old) = found.get(self.nodes.len() - first) {
            let mut node = std::mem::replace(&mut sketch.nodes[old], Node::Return);
            let mut renumber = |id: &mut NodeId| {
                let next = || NodeId(first as u32 + NodeId::push(&mut found, *id).0);
                *id = *numbers[*id].get_or_insert_with(next);
            };
            match &mut node {
                Node::Edge(_, next) => renumber(next),
                Node::Split(targets) => targets.iter_mut().for_each(renumber),
                Node::Return => {}
            }
            let new = NodeId::push(&mut self.nodes, node);
            self.turns.extend(sketch.turns.get(&old).map(|&turn| (new, turn)));
        }
        self.entries[callee] = Some(NodeId(first as u32));
        self.owners.resize(self.nodes.len(), callee);
    }

    fn callee(&mut self, callee: Callee) -> CalleeId {
        let id = CalleeId(self.callees.insert_full(callee).0 as u32);
        self.entries.resize(self.callees.len(), None);
        id
    }

    fn set(&mut self, members: &TerminalSet) -> SetId {
        let known = self.sets.get_index_of(members);
        SetId(known.unwrap_or_else(|| self.sets.insert_full(members.clone()).0) as u32)
    }
}

/// The one [`Node::Return`] of a sketch.
const RETURN: NodeId = NodeId(0);

/// Room for a small procedure, since growing to it costs more than making it.
pub(crate) const USUAL_NODES: usize = 14;

/// One procedure in the making, with numbers of its own and some nodes that nothing leads to.
struct Sketch {
    nodes: Vec<Node>,
    entry: NodeId,
    turns: FxHashMap<NodeId, TurnId>,
}

impl Default for Sketch {
    fn default() -> Self {
        let mut nodes: Vec<Node> = Vec::with_capacity(USUAL_NODES);
        nodes.push(Node::Return);
        Self { nodes, entry: RETURN, turns: FxHashMap::default() }
    }
}

impl Sketch {
    fn add(&mut self, node: Node) -> NodeId {
        NodeId::push(&mut self.nodes, node)
    }

    /// A node to be filled in later.
    fn reserve(&mut self) -> NodeId {
        self.add(Node::Split(Vec::new()))
    }

    /// `labels` in a row, going on at `next`.
    fn chain(&mut self, labels: &[Label], next: NodeId) -> NodeId {
        labels.iter().rfold(next, |next, &label| self.add(Node::Edge(label, next)))
    }
}
