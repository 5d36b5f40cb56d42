//! Whether the earlier of two branches that both succeed is sure to give the right tree.
//!
//! The general parser runs the threads of both side by side, for as long as they make the same
//! shifts and reductions. The later can only win if, meanwhile, they share a call, or the earlier
//! completes an alternative that the later reads on in. This follows them in the folded network,
//! without an input. It errs towards doubt, which only costs time.

use rustc_hash::FxHashSet;

use super::graph::ScopeId;
use super::{Branch, Program, Source};
use crate::cfg::{Cfg, Length, TerminalId};
use crate::general::Order;
use crate::grammar::TreeOrder;
use crate::network::{CalleeId, Label, Network, Node, NodeId};

/// The steps that one choice may take.
const BUDGET: usize = 200_000;

/// For each of `branches`, which `terminal` leaves open: whether it might win over an earlier one.
pub(crate) fn overtakers(
    network: &Network,
    program: &Program,
    branches: &[Branch],
    terminal: TerminalId,
) -> Vec<bool> {
    let cfg = &*program.shapes.cfg;
    let mut overtakes = vec![false; branches.len()];
    if cfg.model.conventions.order == TreeOrder::TopDown {
        return overtakes;
    }
    let mut march = March { cfg, network, terminal, budget: BUDGET };
    for (later, &branch) in branches.iter().enumerate() {
        let mut earlier = branches[..later].iter().map(|&it| program.sources(it));
        // The branch that it meets may also fall behind those between them.
        if let Some(met) = earlier.position(|it| march.may_meet(it, program.sources(branch))) {
            overtakes[met + 1..=later].fill(true);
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

/// How far a node lies within the procedure that has the choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Depth {
    Own,
    /// In a call after which that procedure may be over.
    Last,
    Inner,
}

type Thread = (NodeId, Depth);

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
}

impl March<'_> {
    fn may_meet(&mut self, earlier: &[Source], later: &[Source]) -> bool {
        let thread =
            |it: &Source| (it.node, if it.scope == ScopeId(0) { Depth::Own } else { Depth::Last });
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
            pending.push((thread(one), thread(other), Some(self.terminal)));
        }
        let mut seen: FxHashSet<(Thread, Thread)> = FxHashSet::default();
        while let Some((one, other, next)) = pending.pop() {
            let [one, other] = [one, other].map(|thread| self.closure(thread, next));
            self.budget = self.budget.saturating_sub(1 + one.threads.len() * other.threads.len());
            if self.budget == 0 || !one.entered.is_disjoint(&other.entered) {
                return true;
            }
            for (&one, &other) in
                one.threads.iter().flat_map(|one| other.threads.iter().map(move |it| (one, it)))
            {
                match self.step(one, other, next) {
                    Err(Meeting) => return true,
                    Ok(Some((one, other))) if one != other || one.1 != Depth::Own => {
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
        (one, depth): Thread,
        (other, other_depth): Thread,
        next: Option<TerminalId>,
    ) -> Result<Option<(Thread, Thread)>, Meeting> {
        let (network, is_own) = (self.network, depth == Depth::Own && other_depth == Depth::Own);
        if one == other {
            return if is_own { Ok(None) } else { Err(Meeting) };
        }
        let may_read_on = other_depth != Depth::Own || !network.is_complete(other);
        if depth != Depth::Inner && may_read_on && self.may_yield(one, other, next) {
            return Err(Meeting);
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
        Ok(goes_on.then_some(((after, depth), (other_after, other_depth))))
    }

    /// Whether the alternative of `one` may be over, before a terminal that `other` may read.
    fn may_yield(&self, one: NodeId, other: NodeId, next: Option<TerminalId>) -> bool {
        let network = self.network;
        let follows = |terminal: TerminalId| network.may_complete(self.cfg, one, terminal);
        match next {
            _ if !network.ahead.is_nullable(one.index()) => false,
            Some(terminal) => follows(terminal),
            None => {
                network.ahead.is_nullable(other.index())
                    || network.ahead.first(other.index()).iter().any(follows)
            }
        }
    }

    /// If the `next` terminal is known, only the threads that can go on with it.
    fn closure(&mut self, from: Thread, next: Option<TerminalId>) -> Closure {
        let (network, mut closure) = (self.network, Closure::default());
        let (mut pending, mut seen) = (vec![from], FxHashSet::default());
        while let Some(thread @ (node, depth)) = pending.pop() {
            self.budget = self.budget.saturating_sub(1);
            match network.nodes[node] {
                _ if next.is_some_and(|it| !network.is_live(node, it)) || !seen.insert(thread) => {}
                Node::Split(ref targets) => {
                    pending.extend(targets.iter().map(|&target| (target, depth)))
                }
                Node::Edge(Label::Guard(set), _)
                    if next.is_some_and(|it| !network.sets[set.index()].contains(it)) => {}
                Node::Edge(
                    Label::Empty(..) | Label::Guard(_) | Label::Park | Label::Unpark,
                    after,
                ) => pending.push((after, depth)),
                Node::Edge(Label::Call(callee, _), after)
                    if Order::Greedy.is_joint(self.cfg, network, callee) =>
                {
                    let is_last = depth != Depth::Inner && network.ahead.is_nullable(after.index());
                    closure.entered.insert(callee);
                    pending.push((
                        network.entry(callee),
                        if is_last { Depth::Last } else { Depth::Inner },
                    ));
                }
                _ => closure.threads.push(thread),
            }
        }
        closure
    }
}

/// The later thread may come to lead.
struct Meeting;
