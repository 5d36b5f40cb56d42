//! Whether the earlier of two branches that both succeed is sure to give the right tree.
//!
//! The general parser runs the threads of both side by side, for as long as they make the same
//! shifts and reductions. The later can only win if, meanwhile, they share a call, or the earlier
//! completes an alternative that the later reads on in. This follows them in the folded network,
//! without an input. It errs towards doubt, which only costs time.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::graph::ScopeId;
use super::{Branch, Program, Source};
use crate::cfg::{Cfg, Length, TerminalId, TerminalSet};
use crate::general::Order;
use crate::grammar::TreeOrder;
use crate::network::{CalleeId, Label, Network, Node, NodeId};

/// The steps that one choice may take.
const BUDGET: usize = 200_000;

/// Whether a later branch can ever win over an earlier one that fits.
pub(crate) fn may_doubt(program: &Program) -> bool {
    program.shapes.cfg.model.conventions.order != TreeOrder::TopDown
}

/// The later of `branches` that might win over the one at `first`, if `terminal` comes next.
pub(crate) fn rivals(
    network: &Network,
    program: &Program,
    (branches, first): (&[Branch], usize),
    terminal: TerminalId,
) -> Vec<usize> {
    let mut march = March {
        cfg: &program.shapes.cfg,
        network,
        terminal,
        budget: BUDGET,
        sets: IndexSet::default(),
    };
    let sources = |index: usize| program.sources(branches[index]);
    (first + 1..branches.len()).filter(|&it| march.may_meet(sources(first), sources(it))).collect()
}

/// For each of `branches`, which `terminal` leaves open: whether it might win over an earlier one.
#[cfg(feature = "codegen")]
pub(crate) fn overtakers(
    network: &Network,
    program: &Program,
    branches: &[Branch],
    terminal: TerminalId,
) -> Vec<bool> {
    let mut overtakes = vec![false; branches.len()];
    for first in (0..branches.len()).filter(|_| may_doubt(program)) {
        // A branch that meets a rival may also fall behind those between them.
        if let Some(&last) = rivals(network, program, (branches, first), terminal).last() {
            overtakes[first + 1..=last].fill(true);
        }
    }
    overtakes
}

/// Whether bison takes the earlier of two branches, going by the first thing that each does.
#[cfg(feature = "codegen")]
pub(crate) fn bison_prefers(
    network: &Network,
    program: &Program,
    levels: &crate::precedence::Levels,
    branches: [Branch; 2],
    terminal: TerminalId,
) -> bool {
    use crate::precedence::Resolution;
    let cfg = &*program.shapes.cfg;
    let [earlier, later] =
        branches.map(|branch| match network.nodes[program.sources(branch).first()?.node] {
            Node::Edge(Label::Reduce(production), _) => Some(Resolution::Reduce(production)),
            Node::Edge(Label::Empty(rule, _), _) => {
                Some(Resolution::Reduce(cfg.empty_production(rule.into(), terminal)))
            }
            Node::Return => None,
            _ => Some(Resolution::Shift),
        });
    match (earlier, later) {
        // An operand stops at the turns that precedence says it should.
        (_, None) => true,
        (Some(Resolution::Shift), Some(Resolution::Reduce(it))) => {
            levels.resolve(cfg, vec![it], true, terminal) == Resolution::Shift
        }
        (Some(first @ Resolution::Reduce(one)), Some(Resolution::Reduce(other))) => {
            levels.resolve(cfg, vec![one, other], false, terminal) == first
        }
        _ => false,
    }
}

/// What lies between a node and the end of the procedure that has the choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Context {
    /// The node is that procedure's own.
    Own,
    /// It is within a call. `reads` numbers the terminals that may come after that, if they are known.
    Within { exit: Exit, reads: Option<usize> },
}

/// Whether the procedure that has the choice may be over as soon as a call within it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Exit {
    Never,
    /// It goes on at this node of its own.
    At(NodeId),
    /// It may, and so may a call that both threads are in.
    Unknown,
}

type Thread = (NodeId, Context);

/// The thread at `source`, beside one at `other`.
fn thread(source: &Source, other: &Source) -> Thread {
    let is_shared = source.is_tail || other.is_tail || source.opened & other.opened != 0;
    let exit = if is_shared || source.may_end { Exit::Unknown } else { Exit::Never };
    let is_own = source.scope == ScopeId(0);
    (source.node, if is_own { Context::Own } else { Context::Within { exit, reads: None } })
}

/// Where a thread may stand for its next step, and the calls that it makes jointly on the way.
#[derive(Default)]
struct Closure {
    threads: Vec<Thread>,
    entered: FxHashSet<CalleeId>,
}

struct March<'a> {
    cfg: &'a Cfg,
    network: &'a Network,
    terminal: TerminalId,
    budget: usize,
    sets: IndexSet<TerminalSet, FxBuildHasher>,
}

impl March<'_> {
    fn may_meet(&mut self, earlier: &[Source], later: &[Source]) -> bool {
        let mut pending: Vec<(Thread, Thread, Option<TerminalId>)> = Vec::new();
        for (one, other) in
            earlier.iter().flat_map(|one| later.iter().map(move |other| (one, other)))
        {
            // The call of a tail rule is not to be seen any more.
            let only_reduces =
                matches!(self.network.nodes[other.node], Node::Edge(Label::Reduce(_), _));
            if one.scope != other.scope && (other.is_tail || (one.is_tail && !only_reduces)) {
                return true;
            }
            pending.push((thread(one, other), thread(other, one), Some(self.terminal)));
        }
        let mut seen: FxHashSet<(Thread, Thread)> = FxHashSet::default();
        while let Some((one, other, next)) = pending.pop() {
            let origin: Thread = other;
            let [one, other] = [one, other].map(|thread| self.closure(thread, next));
            self.budget = self.budget.saturating_sub(1 + one.threads.len() * other.threads.len());
            if self.budget == 0 || !one.entered.is_disjoint(&other.entered) {
                return true;
            }
            for (&one, &other) in
                one.threads.iter().flat_map(|one| other.threads.iter().map(move |it| (one, it)))
            {
                if one != other && self.may_yield(one, other, next) && !self.leads_to(one, origin) {
                    return true;
                }
                match self.step(one, other) {
                    Err(Meeting) => return true,
                    Ok(Some((one, other))) if one != other || one.1 != Context::Own => {
                        pending.extend(seen.insert((one, other)).then_some((one, other, None)));
                    }
                    Ok(_) => {}
                }
            }
        }
        false
    }

    /// Where both stand after a step that they can take together.
    fn step(
        &self,
        (one, context): Thread,
        (other, other_context): Thread,
    ) -> Result<Option<(Thread, Thread)>, Meeting> {
        let (network, is_own) =
            (self.network, context == Context::Own && other_context == Context::Own);
        if one == other {
            return if is_own { Ok(None) } else { Err(Meeting) };
        }
        let (&Node::Edge(label, after), &Node::Edge(other_label, other_after)) =
            (&network.nodes[one], &network.nodes[other])
        else {
            return Ok(None);
        };
        let goes_on = match (label, other_label) {
            (Label::Defer, _) => return Err(Meeting),
            (Label::Read { set, .. }, Label::Read { set: other, .. }) => {
                !network.sets[set.index()].is_disjoint(&network.sets[other.index()])
            }
            (Label::Reduce(it), Label::Reduce(other)) if it == other => {
                is_own.then_some(true).ok_or(Meeting)?
            }
            (Label::Call(it, _), Label::Call(other, _)) if it == other => {
                (self.cfg.facts.length(network.nonterminal(it)) < Length::Unbounded)
                    .then_some(true)
                    .ok_or(Meeting)?
            }
            _ => false,
        };
        Ok(goes_on.then_some(((after, context), (other_after, other_context))))
    }

    /// Whether the alternative of `one` may be over, before a terminal that `other` may read.
    fn may_yield(&self, one: Thread, other: Thread, next: Option<TerminalId>) -> bool {
        let network = self.network;
        let outer: Option<NodeId> = match one.1 {
            _ if !network.is_nullable(one.0) => return false,
            Context::Within { exit: Exit::Never, .. } => return false,
            Context::Within { exit: Exit::At(outer), .. } => Some(outer),
            _ => None,
        };
        let follows = |terminal: TerminalId| {
            outer.into_iter().chain([one.0]).all(|it| network.may_complete(self.cfg, it, terminal))
        };
        match (self.reads(other), next) {
            _ if other.1 == Context::Own && network.is_complete(other.0) => false,
            (Some(reads), Some(terminal)) => reads.contains(terminal) && follows(terminal),
            (Some(reads), None) => reads.iter().any(follows),
            (None, next) => next.is_none_or(follows),
        }
    }

    /// Whether `one` can come to where `other` stands without reading. It can then read all that
    /// `other` can, and so has no cause to yield. `A? B*` is like that if `A` may be empty.
    fn leads_to(&mut self, one: Thread, other: Thread) -> bool {
        let network: &Network = self.network;
        let is_plain = !self.cfg.has_guards() && !network.is_complete(one.0);
        let mut pending: Vec<NodeId> = Vec::new();
        pending.extend((is_plain && [one.1, other.1] == [Context::Own; 2]).then_some(one.0));
        let mut seen: FxHashSet<NodeId> = FxHashSet::default();
        while let Some(node) = pending.pop() {
            self.budget = self.budget.saturating_sub(1);
            match network.nodes[node] {
                _ if node == other.0 => return true,
                _ if !seen.insert(node) => {}
                Node::Split(ref targets) => pending.extend(targets),
                Node::Edge(Label::Call(callee, _), after)
                    if network.is_nullable(network.entry(callee)) =>
                {
                    pending.push(after)
                }
                _ => {}
            }
        }
        false
    }

    /// What a thread may read next, before the procedure that has the choice is over.
    fn reads(&self, (node, context): Thread) -> Option<TerminalSet> {
        let mut first = self.network.first(node);
        if let Context::Within { reads, .. } = context
            && self.network.is_nullable(node)
        {
            first.union_with(&self.sets[reads?]);
        }
        Some(first)
    }

    /// The context of a call, after which the caller goes on as `after`.
    fn within(&mut self, after: Thread) -> Context {
        let exit = match after.1 {
            _ if !self.network.is_nullable(after.0) => Exit::Never,
            Context::Own => Exit::At(after.0),
            Context::Within { exit, .. } => exit,
        };
        Context::Within { exit, reads: self.reads(after).map(|set| self.sets.insert_full(set).0) }
    }

    /// If the `next` terminal is known, only the threads that can go on with it.
    fn closure(&mut self, from: Thread, next: Option<TerminalId>) -> Closure {
        let (network, mut closure) = (self.network, Closure::default());
        let (mut pending, mut seen) = (vec![from], FxHashSet::default());
        while let Some(thread @ (node, context)) = pending.pop() {
            self.budget = self.budget.saturating_sub(1);
            match network.nodes[node] {
                _ if next.is_some_and(|it| !network.is_live(node, it)) || !seen.insert(thread) => {}
                Node::Split(ref targets) => {
                    pending.extend(targets.iter().map(|&target| (target, context)))
                }
                Node::Edge(Label::Guard(set), _)
                    if next.is_some_and(|it| !network.sets[set.index()].contains(it)) => {}
                Node::Edge(
                    Label::Empty(..) | Label::Guard(_) | Label::Park | Label::Unpark,
                    after,
                ) => pending.push((after, context)),
                Node::Edge(Label::Call(callee, _), after)
                    if Order::Greedy.is_joint(self.cfg, network, callee) =>
                {
                    closure.entered.insert(callee);
                    pending.push((network.entry(callee), self.within((after, context))));
                }
                _ => closure.threads.push(thread),
            }
        }
        closure
    }
}

/// The later thread may come to lead.
struct Meeting;
