//! Automata for the regular parts of a grammar: its tokens, and both sides of `A - B`.
//!
//! A rule that another uses is called, not copied. So an automaton is no larger than its
//! grammar, and ANTLR's recursive lexer rules need nothing more.

mod alphabet;
mod difference;
mod stacks;
mod threads;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

pub(crate) use alphabet::Alphabet;
pub(crate) use difference::Dfa;
pub(crate) use stacks::Stacks;
pub(crate) use threads::{Thread, Threads, merged};

use crate::grammar::{Expr, ExprKind, Guard, Model, Repeat, RuleId, Turn};
use crate::index::index_type;
use crate::limits::Exceeded;
use crate::{Diagnostic, Span};

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
enum Problem {
    #[error("both sides of an exception must be regular")]
    #[diagnostic(
        code("irregular-exception"),
        help(
            "a rule within `A - B` may use itself only as its first or last item; write the difference out as rules"
        )
    )]
    IrregularException,
    #[error("the rule {0} is left-recursive in a way that a token or an exception cannot be")]
    #[diagnostic(
        code("left-recursive-token"),
        help(
            "there a rule may begin with itself only directly, as in `A = A x | y`; write it with a repetition"
        )
    )]
    LeftRecursiveToken(String),
}

index_type!(
    /// An index into [`Nfa::nodes`].
    NodeId
);

#[derive(Clone, Debug)]
pub(crate) enum Node {
    /// Reads one of the symbols.
    Take(FixedBitSet, NodeId),
    /// Goes on with each, the preferred first.
    Split(Vec<NodeId>),
    /// Marks a thread as one that gives way once its token has matched.
    Lazy(NodeId),
    Call {
        entry: NodeId,
        next: NodeId,
    },
    Return,
    /// A match, with a number that the automaton's maker chose.
    Accept(u32),
    /// Goes on only where the guard with this index holds.
    Guard(u32, NodeId),
    /// An `A - B` whose automaton is still to be made.
    Difference {
        kept: NodeId,
        removed: NodeId,
        next: NodeId,
        span: Span,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Nfa {
    pub nodes: Vec<Node>,
    /// How many symbols there are.
    pub symbols: usize,
    /// The entry to each guard's test, and whether the guard is negated. A test accepts with 0.
    pub guards: Vec<(NodeId, bool)>,
}

/// The one [`Node::Return`].
const RETURN: NodeId = NodeId(0);

/// The symbols that an expression matches one after the other, if it is that simple.
type Spell<'a> = dyn Fn(&Expr) -> Option<Vec<FixedBitSet>> + 'a;

pub(crate) struct NfaBuilder<'a> {
    model: &'a Model,
    spell: &'a Spell<'a>,
    max_states: usize,
    nfa: Nfa,
    entries: FxHashMap<RuleId, NodeId>,
    unbuilt: Vec<RuleId>,
}

impl<'a> NfaBuilder<'a> {
    pub fn new(model: &'a Model, symbols: usize, spell: &'a Spell<'a>, max_states: usize) -> Self {
        let nfa: Nfa = Nfa { nodes: vec![Node::Return], symbols, guards: Vec::new() };
        Self { model, spell, max_states, nfa, entries: FxHashMap::default(), unbuilt: Vec::new() }
    }

    pub fn add(&mut self, node: Node) -> NodeId {
        NodeId::push(&mut self.nfa.nodes, node)
    }

    /// The entry to `expr`, which goes on at `next`.
    pub fn expr(&mut self, expr: &Expr, next: NodeId) -> Result<NodeId, Diagnostic> {
        if self.nfa.nodes.len() > self.max_states {
            return Err(Exceeded::States(self.max_states).at(expr.span));
        }
        if let Some(symbols) = (self.spell)(expr) {
            return Ok(symbols
                .into_iter()
                .rfold(next, |next, set| self.add(Node::Take(set, next))));
        }
        Ok(match &expr.kind {
            ExprKind::Sequence(items) => self.sequence(items, next)?,
            ExprKind::Choice(options) => self.choice(options.iter().map(Expr::items), next)?,
            ExprKind::Repeat(item, repeat) => self.repeat(item, *repeat, next)?,
            ExprKind::Regex(_, meaning) => self.expr(meaning, next)?,
            ExprKind::Rule(rule) => {
                let entry: NodeId = self.entry(*rule);
                self.add(Node::Call { entry, next })
            }
            ExprKind::Except(kept, removed) => {
                let [kept, removed] = [(kept, difference::KEPT), (removed, difference::REMOVED)]
                    .map(|(side, number)| {
                        let accept: NodeId = self.add(Node::Accept(number));
                        self.expr(side, accept)
                    });
                self.add(Node::Difference { kept: kept?, removed: removed?, next, span: expr.span })
            }
            ExprKind::Guard(Guard { is_negated, test: Some(test) }) => {
                let accept: NodeId = self.add(Node::Accept(0));
                let entry: NodeId = self.expr(test, accept)?;
                self.nfa.guards.push((entry, *is_negated));
                self.add(Node::Guard(self.nfa.guards.len() as u32 - 1, next))
            }
            ExprKind::Guard(_) => next,
            _ => self.add(Node::Split(Vec::new())),
        })
    }

    /// Builds the rules that were used, and then the differences.
    pub fn finish(mut self) -> Result<Nfa, Diagnostic> {
        self.build_rules()?;
        difference::resolve_all(&mut self.nfa, self.max_states)?;
        Ok(self.nfa)
    }

    /// The deterministic automaton of `difference`, which is an `A - B`.
    pub fn into_dfa(mut self, difference: &Expr) -> Result<Dfa, Diagnostic> {
        let node: NodeId = self.expr(difference, RETURN)?;
        self.build_rules()?;
        difference::resolve(&mut self.nfa, node, self.max_states)
    }

    fn entry(&mut self, rule: RuleId) -> NodeId {
        *self.entries.entry(rule).or_insert_with(|| {
            self.unbuilt.push(rule);
            NodeId::push(&mut self.nfa.nodes, Node::Split(Vec::new()))
        })
    }

    fn build_rules(&mut self) -> Result<(), Diagnostic> {
        let mut built: Vec<RuleId> = Vec::new();
        while let Some(rule) = self.unbuilt.pop() {
            // `A: A x | y` is `y x*`.
            let options = self.model[rule]
                .alternatives
                .iter()
                .flat_map(|alternative| alternative.body.options());
            let (turns, bases): (Vec<&[Expr]>, Vec<&[Expr]>) = options
                .map(Expr::items)
                .partition(|items| items.first().and_then(Expr::as_rule) == Some(rule));
            let mut end: NodeId = RETURN;
            if !turns.is_empty() {
                end = self.add(Node::Split(Vec::new()));
                let turn: NodeId = self.choice(turns.iter().map(|items| &items[1..]), end)?;
                self.nfa.nodes[end] = Node::Split(vec![turn, RETURN]);
            }
            let body: NodeId = self.choice(bases, end)?;
            self.nfa.nodes[self.entries[&rule]] = Node::Split(vec![body]);
            built.push(rule);
        }
        let entries: Vec<NodeId> = built.iter().map(|rule| self.entries[rule]).collect();
        match threads::left_recursive(&self.nfa, &entries) {
            Some(index) => {
                let rule = &self.model[built[index]];
                let problem: Problem = Problem::LeftRecursiveToken(rule.spelling.clone());
                Err(Diagnostic::new(problem, rule.span).label("this rule can begin with itself"))
            }
            None => Ok(()),
        }
    }

    fn sequence(&mut self, items: &[Expr], next: NodeId) -> Result<NodeId, Diagnostic> {
        items.iter().try_rfold(next, |next, item| self.expr(item, next))
    }

    fn choice<'e>(
        &mut self,
        options: impl IntoIterator<Item = &'e [Expr]>,
        next: NodeId,
    ) -> Result<NodeId, Diagnostic> {
        let mut entries: Vec<NodeId> = Vec::new();
        for items in options {
            let entry: NodeId = self.sequence(items, next)?;
            // Options of one symbol each become one class. A lexer may list hundreds of letters.
            let is_own = entry != next && entries.last().is_some_and(|&last| last != next);
            let last = entries.last().filter(|_| is_own).map(|it| [it.index(), entry.index()]);
            match last.and_then(|both| self.nfa.nodes.get_disjoint_mut(both).ok()) {
                Some([Node::Take(all, one), Node::Take(more, other)])
                    if [*one, *other] == [next; 2] =>
                {
                    all.union_with(more)
                }
                _ => entries.push(entry),
            }
        }
        Ok(self.add(Node::Split(entries)))
    }

    fn repeat(&mut self, item: &Expr, repeat: Repeat, next: NodeId) -> Result<NodeId, Diagnostic> {
        // The turn of a loop serves as the last required one too, so `x+` has one copy of `x`.
        let mut looped: Option<NodeId> = None;
        repeat.turns().try_fold(next, |rest, turn| match (turn, looped.take()) {
            (Turn::Loop, _) => {
                let again = self.add(Node::Split(Vec::new()));
                let more = *looped.insert(self.expr(item, again)?);
                self.nfa.nodes[again] = self.decision(more, next, repeat);
                Ok(again)
            }
            (Turn::Optional(_), _) => {
                let more = self.expr(item, rest)?;
                let decision = self.decision(more, next, repeat);
                Ok(self.add(decision))
            }
            (Turn::Required, Some(more)) => Ok(more),
            (Turn::Required, None) => {
                // The extra node makes copies of ε count towards the limit too.
                let rest = self.add(Node::Split(vec![rest]));
                self.expr(item, rest)
            }
        })
    }

    fn decision(&mut self, more: NodeId, stop: NodeId, repeat: Repeat) -> Node {
        match repeat.lazy {
            true => Node::Lazy(self.add(Node::Split(vec![stop, more]))),
            false => Node::Split(vec![more, stop]),
        }
    }
}
