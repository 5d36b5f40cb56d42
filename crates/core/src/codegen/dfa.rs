//! The scanner's whole automaton, made ahead of time.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::refusal;
use crate::Diagnostic;
use crate::cfg::TerminalId;
use crate::grammar::CharSet;
use crate::lexer::{Lexicon, TokenEffect};
use crate::plan::Plan;
use crate::regular::{Node, Stacks, Thread, Threads};

/// Each state becomes code, and no compiler should be handed more.
const MOST_STATES: usize = 20_000;
/// The steps that making the automaton may take, for each state that it may have.
const STEPS_PER_STATE: usize = 2_000;
/// How many times to look for states that are alike. Stopping early only leaves longer code.
const MERGING_ROUNDS: usize = 16;

/// A terminal, or `None` for a skip.
pub(super) type Lexeme = Option<TerminalId>;

pub(super) struct Dfa {
    /// The first is the start, to which no move leads. Some cannot be reached.
    pub states: Vec<DfaState>,
    /// The characters of each class.
    pub classes: Vec<CharSet>,
    /// Literals that another token matches too, such as `if`. They are not in the automaton, but
    /// looked up once that token has been read.
    pub keywords: IndexMap<TerminalId, Vec<(String, Lexeme)>, FxBuildHasher>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct DfaState {
    /// The next state for each class that has one.
    pub moves: Vec<(usize, usize)>,
    pub accepts: Option<Lexeme>,
    /// What it accepts in place of that at the end of the text.
    pub accepts_last: Option<Lexeme>,
}

struct Maker<'p> {
    plan: &'p Plan,
    lexicon: &'p Lexicon,
    stacks: Stacks,
    budget: usize,
}

impl Dfa {
    pub fn new(plan: &Plan, lexicon: &Lexicon) -> Result<Self, Diagnostic> {
        let mut maker: Maker<'_> = Maker {
            plan,
            lexicon,
            stacks: Stacks::default(),
            budget: MOST_STATES * STEPS_PER_STATE,
        };
        let mut dfa: Self = Self {
            states: Vec::new(),
            classes: lexicon.alphabet.members(),
            keywords: IndexMap::default(),
        };
        let start: Threads = maker.without_keywords(&mut dfa)?;
        let mut found: IndexSet<Threads, FxBuildHasher> = IndexSet::default();
        let mut threads: Option<Threads> = Some(start);
        while let Some(from) = threads {
            if from.iter().any(|thread| thread.recurses(&maker.stacks)) {
                return Err(refusal::recursive_token(plan));
            }
            let mut moves: Vec<(usize, usize)> = Vec::new();
            for class in 0..dfa.classes.len() {
                let next: Threads = maker.advance(&from, class)?;
                moves.extend((!next.is_empty()).then(|| (class, 1 + found.insert_full(next).0)));
            }
            if found.len() > MOST_STATES {
                return Err(refusal::large_scanner(plan, MOST_STATES));
            }
            let last: Threads = maker.advance(&from, dfa.classes.len())?;
            // A match of no length is no token.
            let [accepts, accepts_last] =
                [&from, &last].map(|it| maker.accepted(it).filter(|_| !dfa.states.is_empty()));
            let accepts_last: Option<Lexeme> = accepts_last.filter(|&it| Some(it) != accepts);
            dfa.states.push(DfaState { moves, accepts, accepts_last });
            threads = found.get_index(dfa.states.len() - 1).cloned();
        }
        dfa.merge();
        Ok(dfa)
    }

    /// The ASCII characters that are a token or a skip by themselves, whatever follows. A run of
    /// white space counts, if skipping it one character at a time comes to the same.
    pub fn signs(&self) -> Vec<(char, Lexeme)> {
        let starts: &[(usize, usize)] = &self.states[0].moves;
        let mut signs: Vec<(char, Lexeme)> = Vec::new();
        for &(class, next) in starts {
            let state: &DfaState = &self.states[next];
            let is_sign = |lexeme: &Lexeme| match lexeme {
                Some(terminal) => state.moves.is_empty() && !self.keywords.contains_key(terminal),
                None => state.moves.iter().all(|step| step.1 == next && starts.contains(step)),
            };
            if let Some(lexeme) =
                state.accepts.filter(|it| state.accepts_last.is_none() && is_sign(it))
            {
                signs.extend(
                    ('\0'..='\x7F')
                        .filter(|&c| self.classes[class].contains(c))
                        .map(|c| (c, lexeme)),
                );
            }
        }
        signs
    }

    /// Leads all the moves to states that are alike to one of them.
    fn merge(&mut self) {
        let mut same: Vec<usize> = (0..self.states.len()).collect();
        for _ in 0..MERGING_ROUNDS {
            let mut known: FxHashMap<DfaState, usize> = FxHashMap::default();
            let before: Vec<usize> = same.clone();
            for (index, state) in self.states.iter_mut().enumerate().skip(1).rev() {
                state.moves.iter_mut().for_each(|(_, next)| *next = same[*next]);
                same[index] = *known.entry(state.clone()).or_insert(index);
            }
            let moves = self.states.iter_mut().flat_map(|state| &mut state.moves);
            moves.for_each(|(_, next)| *next = same[*next]);
            if same == before {
                break;
            }
        }
    }
}

impl Maker<'_> {
    /// Fills in the keywords, and returns the start of all other patterns.
    fn without_keywords(&mut self, dfa: &mut Dfa) -> Result<Threads, Diagnostic> {
        let patterns: &[Thread] = &self.lexicon.starts[0];
        let texts: Vec<Option<String>> =
            patterns.iter().map(|&it| self.literal(it, &dfa.classes)).collect();
        let others = patterns.iter().zip(&texts).filter(|(_, text)| text.is_none());
        let others: Threads = self.settle(others.map(|(&pattern, _)| pattern).collect())?;
        let all: Threads = self.settle(patterns.to_vec())?;
        let mut kept: Vec<Thread> = Vec::new();
        for (&pattern, text) in patterns.iter().zip(texts) {
            let text: String = text.unwrap_or_default();
            match self.read(&others, &text)? {
                Some(Some(host)) if !text.is_empty() => {
                    let winner: Lexeme = self.read(&all, &text)?.flatten();
                    let words = dfa.keywords.entry(host).or_default();
                    if winner != Some(host) && words.iter().all(|(word, _)| *word != text) {
                        words.push((text, winner));
                    }
                }
                _ => kept.push(pattern),
            }
        }
        dfa.keywords.retain(|_, words| !words.is_empty());
        self.settle(kept)
    }

    /// The one text that a pattern matches, if it is that simple.
    fn literal(&self, pattern: Thread, classes: &[CharSet]) -> Option<String> {
        let mut text: String = String::new();
        let mut node: &Node = &self.lexicon.nfa.nodes[pattern.node];
        while let Node::Take(symbols, next) = node {
            let class: usize = symbols.minimum().filter(|_| symbols.count_ones(..) == 1)?;
            text.push(classes.get(class)?.as_single()?);
            node = &self.lexicon.nfa.nodes[*next];
        }
        matches!(node, Node::Accept(_)).then_some(text)
    }

    fn read(&mut self, start: &Threads, text: &str) -> Result<Option<Lexeme>, Diagnostic> {
        let mut threads: Threads = start.clone();
        for c in text.chars() {
            threads = self.advance(&threads, self.lexicon.alphabet.class_of(c) as usize)?;
        }
        Ok(self.accepted(&threads))
    }

    fn accepted(&self, threads: &[Thread]) -> Option<Lexeme> {
        Some(match self.lexicon.outcomes[self.lexicon.nfa.accepted(threads)? as usize].effect {
            TokenEffect::Emit(terminal) => Some(terminal),
            TokenEffect::Skip | TokenEffect::More => None,
        })
    }

    fn settle(&mut self, threads: Vec<Thread>) -> Result<Threads, Diagnostic> {
        let settled = self.lexicon.nfa.settle(threads, &mut self.stacks, &mut self.budget);
        settled.ok_or_else(|| refusal::large_scanner(self.plan, MOST_STATES))
    }

    fn advance(&mut self, threads: &[Thread], class: usize) -> Result<Threads, Diagnostic> {
        let moved = self.lexicon.nfa.advance(threads, class, &mut self.stacks, &mut self.budget);
        moved.ok_or_else(|| refusal::large_scanner(self.plan, MOST_STATES))
    }
}
