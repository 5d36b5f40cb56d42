//! Earley's algorithm on a network. The items with their links are a shared packed forest.

use rustc_hash::FxHashMap;

use crate::cfg::TerminalId;
use crate::index::index_type;
use crate::lexer::Token;
use crate::limits::{Exceeded, reserve};
use crate::network::{CalleeId, Label, Network, Node, NodeId};
use crate::work::{Stop, Work};

index_type!(
    /// An index into [`Forest::items`]. Those of a later column are higher.
    ItemId
);
index_type!(
    /// An index into [`Forest::calls`].
    CallId
);

/// Ends a list.
const NONE: u32 = u32::MAX;
/// What a link costs. It takes memory, so this bounds that too.
const WORK_PER_LINK: usize = 4;
/// How many columns room is made for at once.
const ROOM_COLUMNS: usize = 256;

/// A node that some way has reached, within a call, in some column.
pub(super) struct Item {
    pub node: NodeId,
    pub call: CallId,
    /// The first of the links that lead here. Following first links never goes round.
    link: u32,
}

/// One way to reach an item.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub from: ItemId,
    returned: u32,
    next: u32,
}

impl Link {
    /// If it passes over a call, the item at which that returned.
    pub fn returned(self) -> Option<ItemId> {
        (self.returned != NONE).then_some(ItemId(self.returned))
    }
}

/// A procedure entered in one column, by any number of callers.
pub(super) struct Call {
    pub callee: CalleeId,
    pub column: usize,
    pub entry: ItemId,
    /// The last of its entries in [`Forest::callers`].
    caller: u32,
    /// The item at which it returned, if it did so in its own column.
    empty: Option<ItemId>,
}

/// How long each vector was before a column.
#[derive(Clone, Copy)]
struct Column {
    items: u32,
    links: u32,
    calls: u32,
    callers: u32,
    readers: u32,
}

pub(crate) struct Forest<'n> {
    pub(super) network: &'n Network,
    pub(super) items: Vec<Item>,
    pub(super) calls: Vec<Call>,
    links: Vec<Link>,
    /// Each item that waits for a call, and the entry before it for that call.
    callers: Vec<(ItemId, u32)>,
    /// The items that read their column's terminal.
    readers: Vec<ItemId>,
    columns: Vec<Column>,
    input: Vec<TerminalId>,
    /// For the last column: its items and its calls.
    here: FxHashMap<(NodeId, CallId), ItemId>,
    entered: FxHashMap<CalleeId, CallId>,
    is_pruned: bool,
}

impl<'n> Forest<'n> {
    pub fn new(network: &'n Network) -> Self {
        let (items, calls, links, callers, readers, columns, input, here, entered) =
            Default::default();
        Self {
            network,
            items,
            calls,
            links,
            callers,
            readers,
            columns,
            input,
            here,
            entered,
            is_pruned: false,
        }
    }

    /// Keeps only two links to an item. That is enough to find where an input is ambiguous.
    pub fn pruned(self) -> Self {
        Self { is_pruned: true, ..self }
    }

    /// Reads all of `tokens`, the last of which is the end of the input.
    pub fn parse(mut self, tokens: &[Token], work: &mut Work) -> Result<Self, Stop> {
        for token in tokens {
            if !self.push(token.terminal, work).map_err(Stop::at(token.start))? {
                return Err(Stop::Rejected);
            }
        }
        Ok(self)
    }

    pub fn input(&self) -> &[TerminalId] {
        &self.input
    }

    /// Reads a terminal if a sentence can go on with it, and says whether it did.
    pub fn push(&mut self, terminal: TerminalId, work: &mut Work) -> Result<bool, Exceeded> {
        let (length, before) = (self.input.len(), self.columns.last().copied());
        let column = Column {
            items: self.items.len() as u32,
            links: self.links.len() as u32,
            calls: self.calls.len() as u32,
            callers: self.callers.len() as u32,
            readers: self.readers.len() as u32,
        };
        if length % ROOM_COLUMNS == ROOM_COLUMNS - 1 {
            self.make_room()?;
        }
        self.input.push(terminal);
        self.columns.push(column);
        let (items, calls) = (self.here.len(), self.entered.len());
        self.here.clear();
        self.here.shrink_to(8 * items + 64);
        self.entered.clear();
        self.entered.shrink_to(8 * calls + 64);
        match before {
            None if self.network.is_live(self.network.entry(CalleeId(0)), terminal) => {
                _ = self.enter(CalleeId(0))
            }
            None => {}
            Some(before) => (before.readers..column.readers)
                .for_each(|it| _ = self.pass(self.readers[it as usize], NONE)),
        }
        let filled = self.fill(ItemId(column.items), work);
        let is_read = filled.is_ok() && self.readers.len() > column.readers as usize;
        if !is_read {
            self.truncate(length);
        }
        filled.map(|()| is_read)
    }

    /// Grows ahead of need, so that a lack of memory is a refusal.
    fn make_room(&mut self) -> Result<(), Exceeded> {
        let more = |length: usize| 2 * ROOM_COLUMNS * length.div_ceil(self.input.len());
        let [items, links, calls, callers] =
            [self.items.len(), self.links.len(), self.calls.len(), self.callers.len()].map(more);
        reserve(&mut self.items, items)?;
        reserve(&mut self.links, links)?;
        reserve(&mut self.calls, calls)?;
        reserve(&mut self.callers, callers)
    }

    /// Takes back all but the first `length` terminals.
    pub fn truncate(&mut self, length: usize) {
        if let Some(column) = self.columns.get(length) {
            self.items.truncate(column.items as usize);
            self.links.truncate(column.links as usize);
            self.calls.truncate(column.calls as usize);
            self.callers.truncate(column.callers as usize);
            self.readers.truncate(column.readers as usize);
        }
        self.columns.truncate(length);
        self.input.truncate(length);
    }

    /// Once the end of the input has been read, the item that read it.
    pub(super) fn last(&self) -> ItemId {
        assert_eq!(self.input.last(), Some(&TerminalId::END), "the forest is not whole");
        self.readers[self.readers.len() - 1]
    }

    /// Whether `item` lies beyond `column`.
    pub(super) fn is_after(&self, item: ItemId, column: usize) -> bool {
        self.columns.get(column + 1).is_some_and(|next| item.0 >= next.items)
    }

    pub(super) fn node(&self, item: ItemId) -> &'n Node {
        &self.network.nodes[self.items[item].node]
    }

    pub(super) fn links(&self, item: ItemId) -> impl Iterator<Item = Link> + Clone {
        let link = |index: u32| self.links.get(index as usize).copied();
        std::iter::successors(link(self.items[item].link), move |before| link(before.next))
    }

    /// Completes the last column, whose items begin at `item`.
    fn fill(&mut self, mut item: ItemId, work: &mut Work) -> Result<(), Exceeded> {
        let (network, column) = (self.network, self.input.len() - 1);
        while let Some(&Item { call, .. }) = self.items.get(item.index()) {
            let mut cost: usize = 1;
            match *self.node(item) {
                Node::Edge(Label::Read { .. }, _) => self.readers.push(item),
                Node::Edge(Label::Call(callee, _), _)
                    if network.is_live(network.entry(callee), self.input[column]) =>
                {
                    let inner =
                        self.entered.get(&callee).copied().unwrap_or_else(|| self.enter(callee));
                    self.callers.push((item, self.calls[inner].caller));
                    self.calls[inner].caller = self.callers.len() as u32 - 1;
                    cost += WORK_PER_LINK
                        + self.calls[inner].empty.map_or(0, |end| self.pass(item, end.0));
                }
                Node::Edge(Label::Call(..), _) => {}
                Node::Edge(Label::Guard(set), _)
                    if !network.sets[set.index()].contains(self.input[column]) => {}
                Node::Edge(..) => cost += self.pass(item, NONE),
                Node::Split(ref targets) => {
                    targets.iter().for_each(|&it| cost += self.reach(it, item, NONE))
                }
                Node::Return => {
                    if self.calls[call].column == column {
                        self.calls[call].empty = Some(item);
                    }
                    let mut caller = self.calls[call].caller;
                    while let Some(&(waiting, before)) = self.callers.get(caller as usize) {
                        cost += self.pass(waiting, item.0);
                        caller = before;
                    }
                }
            }
            work.spend(cost)?;
            item.0 += 1;
        }
        Ok(())
    }

    fn enter(&mut self, callee: CalleeId) -> CallId {
        let (call, node) = (CallId(self.calls.len() as u32), self.network.entry(callee));
        let entry = ItemId::push(&mut self.items, Item { node, call, link: NONE });
        self.entered.insert(callee, call);
        CallId::push(
            &mut self.calls,
            Call { callee, column: self.input.len() - 1, entry, caller: NONE, empty: None },
        )
    }

    /// Goes along the edge at `from`, and returns the work that this took.
    fn pass(&mut self, from: ItemId, returned: u32) -> usize {
        let Node::Edge(_, next) = *self.node(from) else {
            unreachable!("only an edge reads or calls")
        };
        self.reach(next, from, returned)
    }

    /// Keeps only items that can go on with the column's terminal.
    fn reach(&mut self, node: NodeId, from: ItemId, returned: u32) -> usize {
        if !self.network.is_live(node, self.input[self.input.len() - 1]) {
            return 1;
        }
        let (call, new) = (self.items[from].call, self.links.len() as u32);
        let item = *self
            .here
            .entry((node, call))
            .or_insert_with(|| ItemId::push(&mut self.items, Item { node, call, link: new }));
        let next = match self.links.get_mut(self.items[item].link as usize) {
            Some(first) if self.is_pruned && first.next != NONE => return 1,
            Some(first) => std::mem::replace(&mut first.next, new),
            None => NONE,
        };
        self.links.push(Link { from, returned, next });
        WORK_PER_LINK
    }
}
