//! Which written item each child of a derivation's node stands for.
//!
//! The parsers do not track this: alternatives that differ only in their fields would no longer
//! share a beginning. But a node knows its production, which is a regular expression over children.
//! So the children are matched against that afterwards.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::cfg::{Cfg, Kind, NonterminalId, ProductionId, SetId, Spelling, Symbol, Terminal};
use crate::grammar::Field;
use crate::lexer::Token;
use crate::tree::{Class, Event, Node, Tree};

/// In place of the number of a field or a key.
pub(crate) const NO_FIELD: u32 = u32::MAX;

/// What an item goes by.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    Field(String),
    /// A rule or a token that has no field.
    Name(String),
    Literal(String),
}

impl Key {
    pub fn word(&self) -> &str {
        let (Self::Field(word) | Self::Name(word) | Self::Literal(word)) = self;
        word
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Item {
    /// A terminal or a rule.
    pub symbol: Symbol,
    pub is_repeated: bool,
    /// An index into [`Items::keys`], or [`NO_FIELD`] for what has no name, such as a class.
    pub key: u32,
}

#[derive(Debug)]
enum State {
    Done,
    Item(Item, usize),
    Guard(SetId, usize),
    /// The preferred first.
    Split(Vec<usize>),
}

/// The automaton of one production. Its state 0 is `Done`, and its last is the entry.
#[derive(Debug, Default)]
pub(crate) struct Pattern(Vec<State>);

/// A node or, in character mode, one character of a leaf.
#[derive(Clone, Copy)]
pub(crate) struct Child<'t, T> {
    pub node: Node<'t>,
    /// For a rule, its production and what was made of it.
    pub made: Option<(ProductionId, T)>,
    /// The number of its first token.
    token: usize,
}

#[derive(Debug)]
pub(crate) struct Items {
    cfg: Arc<Cfg>,
    pub keys: IndexSet<Key, FxBuildHasher>,
    /// By production. Only those of the syntax rules in use have states.
    pub patterns: Vec<Pattern>,
}

impl Items {
    pub fn new(cfg: Arc<Cfg>) -> Self {
        let mut keys = IndexSet::default();
        let pattern = |production: ProductionId| {
            let owner = cfg.owner(production);
            if owner.kind != Kind::Rule
                || !cfg.facts.reachable[owner.rule]
                || cfg.model.is_token(owner.rule)
            {
                return Pattern::default();
            }
            let mut layout = Layout {
                cfg: &cfg,
                keys: &mut keys,
                states: vec![State::Done],
                helpers: FxHashMap::default(),
                pending: Vec::new(),
            };
            let entry = layout.production(production, None, 0);
            layout.fill_helpers();
            layout.states.push(State::Split(vec![entry]));
            Pattern(layout.states)
        };
        let patterns = cfg.production_ids().map(pattern).collect();
        Self { cfg, keys, patterns }
    }

    /// Whether it belongs to a syntax rule in use.
    pub fn is_laid_out(&self, production: ProductionId) -> bool {
        !self.patterns[production].0.is_empty()
    }

    /// Calls `complete` on each node of a derivation, from the leaves up, with its children and
    /// their items. `tokens` are all of the input's, and its end. Returns what it made of the root.
    pub fn align<'t, T: Copy>(
        &self,
        derivation: &'t Tree<'_>,
        tokens: &[Token],
        mut complete: impl FnMut(&[Child<'t, T>], &[Item]) -> T,
    ) -> Option<(ProductionId, T)> {
        let mut search = Search {
            cfg: &self.cfg,
            tokens,
            items: Vec::new(),
            choices: Vec::new(),
            seen: FxHashSet::default(),
        };
        let mut children: Vec<Child<'t, T>> = Vec::new();
        // For each open node, where its children begin, and its first token.
        let mut open: Vec<(usize, usize)> = Vec::new();
        let mut token: usize = 0;
        for event in derivation.root().walk() {
            match event {
                Event::Enter(_) => open.push((children.len(), token)),
                Event::Leaf(node) => {
                    let count = match node.kind_info().class {
                        Class::Trivia => 0,
                        Class::Text => node.text().chars().count(),
                        _ => 1,
                    };
                    children.extend((token..token + count).map(|token| Child {
                        node,
                        made: None,
                        token,
                    }));
                    token += count;
                }
                Event::Leave(node) => {
                    let ((first, start), production) =
                        (open.pop()?, ProductionId(node.kind_info().origin?));
                    search.run(&self.patterns[production], &children[first..], token);
                    let made = Some((production, complete(&children[first..], &search.items)));
                    children.truncate(first);
                    children.push(Child { node, made, token: start });
                }
            }
        }
        children.pop()?.made
    }
}

#[cfg(feature = "codegen")]
impl Pattern {
    /// In the order written.
    pub fn items(&self) -> Vec<Item> {
        let (mut items, mut seen) = (Vec::new(), vec![false; self.0.len()]);
        let mut pending: Vec<usize> = self.0.len().checked_sub(1).into_iter().collect();
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut seen[state], true) {
                if let State::Item(item, _) = self.0[state] {
                    items.push(item);
                }
                pending.extend(self.successors(state).iter().rev());
            }
        }
        items
    }

    /// Whether every match has an item with this key, and whether some match has several.
    pub fn count(&self, key: u32) -> (bool, bool) {
        let has_key = |state: &usize| matches!(self.0[*state], State::Item(it, _) if it.key == key);
        let reach = |from: Vec<usize>| {
            crate::graph::reach(self.0.len(), from, |state| {
                self.successors(state).iter().copied().filter(move |_| !has_key(&state))
            })
        };
        let own = (0..self.0.len()).filter(has_key);
        let later = reach(own.clone().map(|state| self.successors(state)[0]).collect());
        (!reach(vec![self.0.len() - 1])[0], own.into_iter().any(|state| later[state]))
    }

    fn successors(&self, state: usize) -> &[usize] {
        match &self.0[state] {
            State::Done => &[],
            State::Item(_, next) | State::Guard(_, next) => std::slice::from_ref(next),
            State::Split(targets) => targets,
        }
    }
}

/// A helper, where it goes on, and the field that holds for all within it.
type Helper<'c> = (NonterminalId, usize, Option<&'c Field>);

/// Puts the helpers of one production in line.
struct Layout<'c, 'k> {
    cfg: &'c Cfg,
    keys: &'k mut IndexSet<Key, FxBuildHasher>,
    states: Vec<State>,
    helpers: FxHashMap<(NonterminalId, usize), usize>,
    pending: Vec<Helper<'c>>,
}

impl<'c> Layout<'c, '_> {
    fn production(
        &mut self,
        production: ProductionId,
        outer: Option<&'c Field>,
        next: usize,
    ) -> usize {
        let cfg = self.cfg;
        let is_repeated = cfg.owner(production).is_repeated;
        let symbols: Vec<Symbol> = cfg.items(production).collect();
        symbols.into_iter().enumerate().rfold(next, |next, (at, symbol)| {
            let field = cfg[production].fields.get(at).and_then(Option::as_deref).or(outer);
            let state = match symbol.as_nonterminal().map(|id| (id, cfg[id].kind)) {
                None | Some((_, Kind::Rule)) => {
                    State::Item(Item { symbol, is_repeated, key: self.key(symbol, field) }, next)
                }
                Some((_, Kind::Guard(set))) => State::Guard(set, next),
                Some((id, _)) => {
                    let own = *self.helpers.entry((id, next)).or_insert(self.states.len());
                    if own < self.states.len() {
                        return own;
                    }
                    self.pending.push((id, next, field));
                    State::Split(Vec::new())
                }
            };
            self.states.push(state);
            self.states.len() - 1
        })
    }

    fn fill_helpers(&mut self) {
        while let Some((id, next, field)) = self.pending.pop() {
            let entries = self.cfg.productions_of(id).map(|it| self.production(it, field, next));
            let split = State::Split(entries.collect());
            self.states[self.helpers[&(id, next)]] = split;
        }
    }

    fn key(&mut self, symbol: Symbol, field: Option<&Field>) -> u32 {
        let Cfg { model, terminals, .. } = self.cfg;
        let key = match (field, symbol) {
            (Some(field), _) => Some(Key::Field(field.name.clone())),
            (_, Symbol::Nonterminal(id)) => Some(Key::Name(model[self.cfg[id].rule].name.clone())),
            (_, Symbol::Terminal(set)) => match self.cfg[set].spelling {
                Spelling::Rule(token) => Some(Key::Name(model[token].name.clone())),
                Spelling::Literal => {
                    let word =
                        self.cfg[set].members.iter().find_map(|it| terminals.keyword(model, it));
                    word.map(|literal| Key::Literal(literal.text.clone()))
                }
                // As in `id - 'if'`.
                _ => {
                    match Vec::from_iter(self.cfg[set].members.iter().map(|it| &terminals[it]))[..]
                    {
                        [&Terminal::Rule(token)] => Some(Key::Name(model[token].name.clone())),
                        _ => None,
                    }
                }
            },
        };
        key.map_or(NO_FIELD, |key| self.keys.insert_full(key).0 as u32)
    }
}

/// Finds the first way through a pattern, depth first. It tries no choice twice at one place.
struct Search<'a> {
    cfg: &'a Cfg,
    tokens: &'a [Token],
    /// One for each child that has been matched.
    items: Vec<Item>,
    /// The ways not yet tried, each with the number of children before it.
    choices: Vec<(&'a [usize], usize)>,
    seen: FxHashSet<(u32, u32)>,
}

impl<'a> Search<'a> {
    /// `end` is the number of the token after the children.
    fn run<T>(&mut self, Pattern(states): &'a Pattern, children: &[Child<'_, T>], end: usize) {
        // To clear a large set takes as long as it is.
        self.seen.clear();
        self.seen.shrink_to(32);
        self.items.clear();
        self.choices.clear();
        let mut state: usize = states.len() - 1;
        loop {
            let child = children.get(self.items.len());
            let next = self.tokens[child.map_or(end, |child| child.token)].terminal;
            let has_next = |set: SetId| self.cfg[set].members.contains(next);
            let taken = match (&states[state], child) {
                (State::Done, None) => return,
                (State::Split(targets), _) if targets.len() == 1 => Some(targets[0]),
                (State::Split(targets), _) => {
                    if self.seen.insert((state as u32, self.items.len() as u32)) {
                        self.choices.push((targets, self.items.len()));
                    }
                    None
                }
                (&State::Guard(set, after), _) => has_next(set).then_some(after),
                (&State::Item(item, after), Some(child)) => {
                    let fits = match (item.symbol, &child.made) {
                        (Symbol::Terminal(set), None) => has_next(set),
                        (Symbol::Nonterminal(id), Some((it, _))) => self.cfg[*it].lhs == id,
                        _ => false,
                    };
                    self.items.extend(fits.then_some(item));
                    fits.then_some(after)
                }
                // In character mode, the end of the input is no child.
                (&State::Item(Item { symbol: Symbol::Terminal(set), .. }, after), None) => {
                    (has_next(set)
                        && Some(next) == self.cfg.terminals.eof()
                        && !self.cfg.terminals.has_tokens())
                    .then_some(after)
                }
                _ => None,
            };
            state = taken.unwrap_or_else(|| self.step_back());
        }
    }

    fn step_back(&mut self) -> usize {
        loop {
            let (targets, matched) = self.choices.pop().expect("children fit their production");
            if let [first, others @ ..] = targets {
                self.choices.extend((!others.is_empty()).then_some((others, matched)));
                self.items.truncate(matched);
                return *first;
            }
        }
    }
}
