//! A bottom-up parser that settles its conflicts as bison does.
//!
//! Its states are those of LR(0), made as inputs need them. Where it matters whether a reduction
//! can go on with the next terminal, it tries that on the stack, which tells what LR(1) would. A
//! cell of bison's table holds at least those actions. So on an input that bison accepts, bison's
//! action is among them each time, and beats the others.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::cfg::{Cfg, NonterminalId, ProductionId, Symbol, TerminalId};
use crate::derivation::{Content, Derivation, NodeId};
use crate::index::index_type;
use crate::lexer::Token;
use crate::limits::Exceeded;
use crate::plan::Plan;
use crate::precedence::Resolution;
use crate::work::Work;

index_type!(
    /// An index into [`ShiftReduce::kernels`].
    StateId
);

/// A production, and how many of its symbols have been read.
type Item = (ProductionId, u32);

#[derive(Clone, Copy)]
enum Cell {
    Unknown,
    Shift(StateId, Content),
    Reduce(ProductionId),
    /// The stack decides.
    Conflict,
    Error,
}

/// It may use one part in this many of the work.
const SHARE: u64 = 4;
/// How many reductions in a row may leave the stack no lower, before that counts as going round.
const MOST_STALLS: usize = 1000;

#[cfg(test)]
thread_local! {
    /// Whether precedence has met a conflict with three sides. One side may then oust another and
    /// lose to the third, even if it leads nowhere. bison does that, and no order on trees can.
    pub(crate) static THREE_WAY: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

#[derive(Clone, Default)]
pub(super) struct ShiftReduce {
    kernels: IndexSet<Box<[Item]>, FxBuildHasher>,
    /// By state: its kernel with all the items that those predict.
    closures: Vec<Box<[Item]>>,
    /// By state and terminal, an index into `actions`.
    cells: Vec<u32>,
    actions: Vec<Cell>,
    shifts: FxHashMap<(StateId, TerminalId), Option<Cell>>,
    gotos: FxHashMap<(StateId, NonterminalId), StateId>,
    bytes: usize,
}

impl ShiftReduce {
    /// The derivation of `tokens`, and how high the stack grew. `None` if this way grows costly or
    /// comes to an error, as it also does on the sentences that a conflict's resolution drops.
    pub fn run(
        &mut self,
        plan: &Plan,
        tokens: &[Token],
        work: &mut Work,
    ) -> Option<(Derivation, usize)> {
        let mut allowance = Work::of(work.limit / SHARE);
        let found = self.parse(plan, tokens, &mut allowance);
        work.done += allowance.done;
        found.ok().flatten()
    }

    fn parse(
        &mut self,
        plan: &Plan,
        tokens: &[Token],
        work: &mut Work,
    ) -> Result<Option<(Derivation, usize)>, Exceeded> {
        let cfg = &*plan.cfg;
        if self.bytes > plan.draft.limits.cache_size || self.actions.is_empty() {
            *self = Self { actions: vec![Cell::Unknown], ..Self::default() };
        }
        let start = cfg.productions_of(cfg.input).map(|production| (production, 0)).collect();
        let start = self.state(cfg, start, work)?;
        let (mut stack, mut derivation) = (vec![(start, NodeId::NONE)], Derivation::default());
        let mut height: usize = 0;
        for token in tokens {
            let (mut lowest, mut stalls) = (stack.len(), 0);
            loop {
                match self.action(plan, &stack, token.terminal, work)? {
                    Cell::Shift(next, content) => {
                        break stack.push((next, derivation.append(NodeId::NONE, content, false)));
                    }
                    Cell::Reduce(production) if stalls < MOST_STALLS => {
                        let children = stack.drain(stack.len() - cfg[production].symbols.len()..);
                        let last = children.fold(NodeId::NONE, |previous, (_, child)| {
                            derivation.nodes[child].previous = previous;
                            child
                        });
                        let node = derivation.append(
                            NodeId::NONE,
                            Content::Production(production, last),
                            false,
                        );
                        let next =
                            self.goto(cfg, stack[stack.len() - 1].0, cfg[production].lhs, work);
                        stack.push((next?, node));
                        (lowest, stalls) = if stack.len() < lowest {
                            (stack.len(), 0)
                        } else {
                            (lowest, stalls + 1)
                        };
                    }
                    _ => return Ok(None),
                }
            }
            work.spend(stalls)?;
            height = height.max(stack.len());
        }
        Ok(Some((Derivation { root: stack[1].1, ..derivation }, height)))
    }

    #[inline]
    fn action(
        &mut self,
        plan: &Plan,
        stack: &[(StateId, NodeId)],
        next: TerminalId,
        work: &mut Work,
    ) -> Result<Cell, Exceeded> {
        let state = stack[stack.len() - 1].0;
        let index = state.index() * (plan.cfg.terminals.len() + 1) + next.index();
        if self.cells[index] == 0 {
            let cell = self.cell(plan, state, next, work)?;
            self.cells[index] = self.actions.len() as u32;
            self.actions.push(cell);
        }
        match self.actions[self.cells[index] as usize] {
            Cell::Conflict => self.settle(plan, stack, next, work),
            cell => Ok(cell),
        }
    }

    #[cold]
    fn cell(
        &mut self,
        plan: &Plan,
        state: StateId,
        next: TerminalId,
        work: &mut Work,
    ) -> Result<Cell, Exceeded> {
        let (shift, reductions) =
            (self.shift(&plan.cfg, state, next, work)?, self.reductions(&plan.cfg, state, next));
        Ok(match (shift, &reductions[..]) {
            (None, []) => Cell::Error,
            (None, &[only]) => Cell::Reduce(only),
            (Some(shift), _)
                if plan.precedence.levels.resolve(&plan.cfg, reductions.clone(), true, next)
                    == Resolution::Shift =>
            {
                shift
            }
            _ => Cell::Conflict,
        })
    }

    /// Resolves a conflict among the actions that can go on with `next`.
    fn settle(
        &mut self,
        plan: &Plan,
        stack: &[(StateId, NodeId)],
        next: TerminalId,
        work: &mut Work,
    ) -> Result<Cell, Exceeded> {
        let (cfg, state) = (&*plan.cfg, stack[stack.len() - 1].0);
        let mut viable: Vec<ProductionId> = Vec::new();
        for production in self.reductions(cfg, state, next) {
            viable.extend(
                self.leads_to_shift(cfg, stack, production, next, work)?.then_some(production),
            );
        }
        let shift = self.shift(cfg, state, next, work)?;
        #[cfg(test)]
        THREE_WAY.set(
            THREE_WAY.get()
                || (viable.len() > 1
                    && shift.is_some()
                    && plan.precedence.levels.of(next).is_some()),
        );
        Ok(match plan.precedence.levels.resolve(cfg, viable, shift.is_some(), next) {
            Resolution::Shift => shift.unwrap_or(Cell::Error),
            Resolution::Reduce(production) => Cell::Reduce(production),
            Resolution::Error => Cell::Error,
        })
    }

    /// Whether some reductions that begin with `first` lead to a state that can shift `next`.
    fn leads_to_shift(
        &mut self,
        cfg: &Cfg,
        stack: &[(StateId, NodeId)],
        first: ProductionId,
        next: TerminalId,
        work: &mut Work,
    ) -> Result<bool, Exceeded> {
        // How much of the stack is left, and the nonterminal that has been reduced on top of that.
        let mut pending = vec![(stack.len() - cfg[first].symbols.len(), cfg[first].lhs)];
        let mut seen: FxHashSet<(usize, NonterminalId)> = pending.iter().copied().collect();
        while let Some((kept, reduced)) = pending.pop() {
            let base = self.goto(cfg, stack[kept - 1].0, reduced, work)?;
            // Empty reductions can pile up without end, so what they push is a graph: each state
            // with those that it may stand on. The first stands on the stack.
            let mut piled: Vec<(StateId, Vec<usize>)> = vec![(base, Vec::new())];
            let mut index = 0;
            while let Some(&(state, _)) = piled.get(index) {
                work.spend(8)?;
                if self.shift(cfg, state, next, work)?.is_some() {
                    return Ok(true);
                }
                let mut has_grown = false;
                for production in self.reductions(cfg, state, next) {
                    let (lhs, mut tops) = (cfg[production].lhs, vec![index]);
                    for left in (0..cfg[production].symbols.len()).rev() {
                        if tops.contains(&0) && seen.insert((kept - left, lhs)) {
                            pending.push((kept - left, lhs));
                        }
                        tops = tops.iter().flat_map(|&top| piled[top].1.iter().copied()).collect();
                        tops.sort_unstable();
                        tops.dedup();
                        work.spend(tops.len())?;
                    }
                    for top in tops {
                        let pushed = self.goto(cfg, piled[top].0, lhs, work)?;
                        match piled[1..].iter_mut().find(|(state, _)| *state == pushed) {
                            Some((_, below)) if below.contains(&top) => {}
                            Some((_, below)) => {
                                below.push(top);
                                has_grown = true;
                            }
                            None => piled.push((pushed, vec![top])),
                        }
                    }
                }
                index = if has_grown { 0 } else { index + 1 };
            }
        }
        Ok(false)
    }

    /// Those that `next` may follow, somewhere. At the end of the input, all of them.
    fn reductions(&self, cfg: &Cfg, state: StateId, next: TerminalId) -> Vec<ProductionId> {
        let complete = self.closures[state]
            .iter()
            .take_while(|&&(it, dot)| dot as usize == cfg[it].symbols.len());
        complete
            .map(|&(it, _)| it)
            .filter(|&it| cfg.terminals.is_end(next) || cfg.follow(cfg[it].lhs).contains(next))
            .collect()
    }

    fn shift(
        &mut self,
        cfg: &Cfg,
        state: StateId,
        next: TerminalId,
        work: &mut Work,
    ) -> Result<Option<Cell>, Exceeded> {
        if let Some(&known) = self.shifts.get(&(state, next)) {
            return Ok(known);
        }
        let takes = |symbol: Symbol| matches!(symbol, Symbol::Terminal(set) if cfg[set].members.contains(next));
        let kernel = self.advance(cfg, state, takes, work)?;
        let cell = match kernel
            .first()
            .map(|&(production, dot)| cfg[production].symbols[dot as usize - 1])
        {
            Some(Symbol::Terminal(set)) => {
                Some(Cell::Shift(self.state(cfg, kernel, work)?, Content::Terminal(set)))
            }
            _ => None,
        };
        self.shifts.insert((state, next), cell);
        Ok(cell)
    }

    #[inline]
    fn goto(
        &mut self,
        cfg: &Cfg,
        state: StateId,
        id: NonterminalId,
        work: &mut Work,
    ) -> Result<StateId, Exceeded> {
        if let Some(&known) = self.gotos.get(&(state, id)) {
            return Ok(known);
        }
        let kernel = self.advance(cfg, state, |symbol| symbol == Symbol::Nonterminal(id), work)?;
        let next = self.state(cfg, kernel, work)?;
        self.gotos.insert((state, id), next);
        Ok(next)
    }

    /// The items of `state` past a symbol that is wanted.
    fn advance(
        &self,
        cfg: &Cfg,
        state: StateId,
        is_wanted: impl Fn(Symbol) -> bool,
        work: &mut Work,
    ) -> Result<Vec<Item>, Exceeded> {
        work.spend(self.closures[state].len())?;
        let items = self.closures[state].iter().copied();
        let passing = items.filter(|&(it, dot)| {
            cfg[it].symbols.get(dot as usize).is_some_and(|&it| is_wanted(it))
        });
        Ok(passing.map(|(production, dot)| (production, dot + 1)).collect())
    }

    fn state(
        &mut self,
        cfg: &Cfg,
        mut items: Vec<Item>,
        work: &mut Work,
    ) -> Result<StateId, Exceeded> {
        items.sort_unstable();
        if let Some(known) = self.kernels.get_index_of(&items[..]) {
            return Ok(StateId(known as u32));
        }
        let kernel: Box<[Item]> = items[..].into();
        let is_useful = |&production: &ProductionId| {
            cfg[production]
                .symbols
                .iter()
                .filter_map(|it| it.as_nonterminal())
                .all(|it| cfg.facts.is_productive(it))
        };
        let mut is_predicted: FxHashSet<NonterminalId> = FxHashSet::default();
        let mut done: usize = 0;
        while let Some(&(production, dot)) = items.get(done) {
            if let Some(&Symbol::Nonterminal(id)) = cfg[production].symbols.get(dot as usize)
                && is_predicted.insert(id)
            {
                items.extend(cfg.productions_of(id).filter(is_useful).map(|it| (it, 0)));
            }
            done += 1;
        }
        // The complete ones come first.
        items.sort_by_key(|&(it, dot)| dot as usize != cfg[it].symbols.len());
        let width = cfg.terminals.len() + 1;
        work.spend(4 * items.len() + width)?;
        self.bytes += size_of_val(&*items) + width * size_of::<u32>();
        self.cells.resize(self.cells.len() + width, 0);
        self.kernels.insert(kernel);
        Ok(StateId::push(&mut self.closures, items.into()))
    }
}
