//! Lays out one procedure of a folded network, so that every loop in it reads something.

use rustc_hash::FxHashMap;

use super::guards::Reached;
use super::{Callee, Label, Network, Node, NodeId, RETURN, Site, Sketch};
use crate::cfg::{Cfg, Kind, NonterminalId, ProductionId, Symbol};
use crate::grammar::RuleId;
use crate::limits::Exceeded;
use crate::precedence::{Binding, Precedence, Threshold};
use crate::{Diagnostic, Span};

/// The steps that laying out procedures may still take.
pub(crate) struct Budget {
    left: usize,
    max_states: usize,
}

impl Budget {
    const STEPS_PER_STATE: usize = 8;

    pub fn new(max_states: usize) -> Self {
        Self { left: max_states.saturating_mul(Self::STEPS_PER_STATE), max_states }
    }

    /// `span` is the rule that they are for.
    pub fn spend(&mut self, steps: usize, span: Span) -> Result<(), Diagnostic> {
        let refusal = || Exceeded::States(self.max_states).at(span);
        self.left = self.left.checked_sub(steps).ok_or_else(refusal)?;
        Ok(())
    }
}

/// One way to go on from a node: what is done without reading, and where reading then begins.
#[derive(Clone, Debug)]
pub(super) struct Head {
    pub silent: Vec<Label>,
    /// An edge that must read, or a split among terminals. `None` if this way reaches the end.
    pub reader: Option<NodeId>,
}

/// What an item's place asks of the rule that stands there.
#[derive(Clone, Copy)]
struct Demand {
    site: Site,
    threshold: Option<Threshold>,
    only: Option<Symbol>,
}

pub(super) struct Layout<'a> {
    pub cfg: &'a Cfg,
    pub precedence: &'a Precedence,
    pub network: &'a mut Network,
    pub sketch: Sketch,
    /// The entry to each helper, by where it goes on.
    helpers: FxHashMap<(NonterminalId, NodeId), NodeId>,
    budget: &'a mut Budget,
    span: Span,
}

impl<'a> Layout<'a> {
    pub fn new(
        cfg: &'a Cfg,
        precedence: &'a Precedence,
        network: &'a mut Network,
        budget: &'a mut Budget,
        callee: Callee,
    ) -> Self {
        let (sketch, helpers, span) =
            (Sketch::default(), FxHashMap::default(), cfg[callee.nonterminal].span);
        Self { cfg, precedence, network, sketch, helpers, budget, span }
    }

    pub fn procedure(mut self, callee: Callee) -> Result<Sketch, Diagnostic> {
        let (cfg, id) = (self.cfg, callee.nonterminal);
        let mut entries: Vec<NodeId> = Vec::new();
        if cfg.facts.group(id).is_some() {
            entries = self.loops(callee)?;
            if !callee.must_read && cfg.facts.is_nullable(id) {
                for (before, next) in cfg.empty_ways(id, None) {
                    let production = cfg.empty_production(id, next);
                    let empty = |(rule, is_repeated)| {
                        Label::Empty(rule, Site { production, item: 0, is_repeated })
                    };
                    let guard = before.map(|set| Label::Guard(self.network.set(&set)));
                    let labels =
                        guard.into_iter().chain(cfg.empty_children(production, next).map(empty));
                    let labels: Vec<Label> = labels.chain([Label::Reduce(production)]).collect();
                    entries.push(self.chain(&labels, RETURN)?);
                }
            }
        } else {
            for production in cfg.productions_of(id) {
                for binding in self.precedence.bindings(production) {
                    entries.push(self.production(production, binding, callee, RETURN)?);
                }
            }
        }
        let entry = self.sketch.add(Node::Split(entries));
        self.sketch.entry = if callee.must_read { self.reading(entry, RETURN)? } else { entry };
        Ok(self.sketch)
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Diagnostic> {
        self.budget.spend(steps, self.span)
    }

    pub fn chain(&mut self, labels: &[Label], next: NodeId) -> Result<NodeId, Diagnostic> {
        self.spend(labels.len())?;
        Ok(self.sketch.chain(labels, next))
    }

    /// The entry to a production of the procedure for `callee`, which goes on at `next`.
    pub fn production(
        &mut self,
        production: ProductionId,
        binding: &Binding,
        callee: Callee,
        next: NodeId,
    ) -> Result<NodeId, Diagnostic> {
        let (cfg, owner) = (self.cfg, self.cfg.owner(production));
        if let Some((_, defect)) = cfg.defects.iter().find(|(rule, _)| *rule == owner.rule) {
            return Err(defect.clone());
        }
        let concerns = |it: &Threshold| {
            cfg.unit(production).is_some_and(|rule| self.precedence.concerns(*it, rule))
        };
        let inherited = callee.threshold.filter(concerns);
        let mut entry = self.sketch.chain(&[Label::Reduce(production)], next);
        let items: Vec<Symbol> = cfg.items(production).collect();
        for (at, &item) in items.iter().enumerate().rev() {
            let own = binding.thresholds.iter().find(|(operand, _)| *operand == at);
            let demand = Demand {
                site: Site { production, item: at as u32, is_repeated: false },
                threshold: own.map(|&(_, threshold)| threshold).or(inherited),
                only: binding
                    .operator
                    .filter(|(listed, _)| *listed == at)
                    .map(|it| it.1)
                    .or(callee.only),
            };
            entry = self.symbol(item, demand, entry)?;
        }
        Ok(entry)
    }

    /// It recurses only into helpers that were written within each other.
    fn symbol(
        &mut self,
        symbol: Symbol,
        mut demand: Demand,
        next: NodeId,
    ) -> Result<NodeId, Diagnostic> {
        self.spend(1)?;
        let cfg = self.cfg;
        if let Some(only) = demand.only {
            let choices = cfg.choices(symbol);
            self.spend(choices.len())?;
            if !choices.contains(&only) {
                return Ok(self.sketch.reserve());
            }
            demand.only = Some(only).filter(|_| choices.len() > 1);
        }
        let Demand { site, threshold, only } = demand;
        let is_single = |rule: RuleId| cfg.singles.of_rule(rule).is_some();
        let label = match (symbol.as_nonterminal(), cfg.as_rule(symbol)) {
            (Some(helper), None) => match cfg[helper].kind {
                Kind::Guard(set) => Label::Guard(self.network.set(&cfg[set].members)),
                _ => return self.helper(helper, demand, next),
            },
            (Some(id), Some(rule)) if !is_single(rule) => Label::Call(
                self.network.callee(Callee { threshold, only, ..Callee::new(id) }),
                site,
            ),
            _ => Label::Read {
                set: self.network.set(cfg.first_of(only.unwrap_or(symbol))),
                symbol,
                site,
            },
        };
        Ok(self.sketch.add(Node::Edge(label, next)))
    }

    fn helper(
        &mut self,
        first: NonterminalId,
        demand: Demand,
        next: NodeId,
    ) -> Result<NodeId, Diagnostic> {
        let cfg = self.cfg;
        // Those that stand last in another go on where it does. A long count makes a long chain.
        let mut pending: Vec<NonterminalId> = Vec::new();
        let entry = self.helper_entry(first, next, &mut pending);
        while let Some(id) = pending.pop() {
            let own = self.helpers[&(id, next)];
            let demand =
                Demand { site: Site { is_repeated: cfg[id].is_repeated, ..demand.site }, ..demand };
            let mut entries: Vec<NodeId> = Vec::new();
            for production in cfg.productions_of(id) {
                let (mut symbols, mut rest) = (&cfg[production].symbols[..], next);
                if let [before @ .., Symbol::Nonterminal(last)] = symbols
                    && matches!(cfg[*last].kind, Kind::Optional(_) | Kind::Loop | Kind::Difference)
                {
                    (symbols, rest) = (before, self.helper_entry(*last, next, &mut pending));
                }
                self.spend(1)?;
                let entry =
                    symbols.iter().try_rfold(rest, |rest, &it| self.symbol(it, demand, rest))?;
                let is_turn = cfg[id].kind == Kind::Loop && !symbols.is_empty();
                entries.push(if is_turn { self.reading(entry, own)? } else { entry });
            }
            self.sketch.nodes[own] = Node::Split(entries);
        }
        Ok(entry)
    }

    fn helper_entry(
        &mut self,
        id: NonterminalId,
        next: NodeId,
        pending: &mut Vec<NonterminalId>,
    ) -> NodeId {
        *self.helpers.entry((id, next)).or_insert_with(|| {
            pending.push(id);
            self.sketch.reserve()
        })
    }

    /// An entry to just those ways from `from` to `end` that read something.
    fn reading(&mut self, from: NodeId, end: NodeId) -> Result<NodeId, Diagnostic> {
        let mut reached: Reached<NodeId> = Reached::new();
        let heads = self.walk(from, end, &mut reached)?;
        // A closed way may read nothing, so it has to go, although no input takes it.
        if !reached.has_closed_way && heads.iter().all(|head| head.reader.is_some()) {
            return Ok(from);
        }
        let readers = heads.iter().filter_map(|head| Some(self.chain(&head.silent, head.reader?)));
        let entries: Vec<NodeId> = readers.collect::<Result<_, _>>()?;
        Ok(self.sketch.add(Node::Split(entries)))
    }

    /// The ways to go on from `from`, in order of preference, up to the node `end`. A rule that may
    /// be empty offers two: to read something, or to be passed over.
    pub fn heads(&mut self, from: NodeId, end: NodeId) -> Result<Vec<Head>, Diagnostic> {
        self.walk(from, end, &mut Reached::new())
    }

    fn walk(
        &mut self,
        from: NodeId,
        end: NodeId,
        reached: &mut Reached<NodeId>,
    ) -> Result<Vec<Head>, Diagnostic> {
        let mut heads: Vec<Head> = Vec::new();
        let mut silent: Vec<Label> = Vec::new();
        let mut pending: Vec<(NodeId, usize)> = vec![(from, 0)];
        while let Some((node, depth)) = pending.pop() {
            silent.truncate(depth);
            if !reached.is_new(self.network, node, &silent) {
                continue;
            }
            self.spend(1 + depth)?;
            let mut found =
                |reader: Option<NodeId>| heads.push(Head { silent: silent.clone(), reader });
            match self.sketch.nodes[node] {
                _ if node == end => found(None),
                Node::Return => found(None),
                Node::Split(ref targets) if self.lists_terminals(targets) => found(Some(node)),
                Node::Split(ref targets) => {
                    pending.extend(targets.iter().rev().map(|&it| (it, depth)))
                }
                Node::Edge(Label::Read { .. }, _) => found(Some(node)),
                Node::Edge(Label::Call(id, site), next) => {
                    let callee = self.network.callees[id.index()];
                    if callee.must_read || !self.cfg.facts.is_nullable(callee.nonterminal) {
                        found(Some(node));
                        continue;
                    }
                    let solid = self.network.callee(Callee { must_read: true, ..callee });
                    found(Some(self.sketch.add(Node::Edge(Label::Call(solid, site), next))));
                    let before = self.cfg.empty_before(callee.nonterminal);
                    silent.extend(before.map(|set| Label::Guard(self.network.set(&set))));
                    silent.push(Label::Empty(self.cfg[callee.nonterminal].rule, site));
                    pending.push((next, silent.len()));
                }
                Node::Edge(label, next) => {
                    silent.push(label);
                    pending.push((next, silent.len()));
                }
            }
        }
        Ok(heads)
    }

    /// Whether these are several terminals that all go on alike.
    fn lists_terminals(&self, targets: &[NodeId]) -> bool {
        let after = |&target: &NodeId| match self.sketch.nodes[target] {
            Node::Edge(Label::Read { .. }, next) => Some(next),
            _ => None,
        };
        let [first, others @ ..] = targets else { return false };
        !others.is_empty()
            && after(first).is_some()
            && others.iter().all(|it| after(it) == after(first))
    }
}
