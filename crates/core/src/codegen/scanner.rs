//! Writes the scanner: the automaton as direct code on bytes.
//!
//! `scan` looks at the first character. What needs many states from there on, such as a number or
//! a string, has a function of its own.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::dfa::{Dfa, DfaState, Lexeme};
use super::flow::{Code, Graph, Node, Operation, function_body};
use super::tables::{Tables, byte};
use super::vocabulary::Vocabulary;
use crate::cfg::TerminalId;
use crate::grammar::CharSet;
use crate::sort::Sort;

/// A set of more ASCII ranges than this is looked up, and not compared.
const MOST_RANGES: usize = 3;
/// A part of the automaton with more states than this gets a function.
const MOST_STATES: usize = 2;

/// Some characters, and the state that they lead to.
type Move = (CharSet, usize);

/// What a function does when one of some characters is next.
struct Arm {
    set: CharSet,
    reads: bool,
    node: usize,
}

/// The function `scan` with those that it calls, and then their tables.
pub(super) fn write(dfa: &Dfa, vocabulary: &mut Vocabulary<'_>) -> [Vec<String>; 2] {
    let mut scanner: Scanner<'_, '_> = Scanner {
        dfa,
        vocabulary,
        graph: Graph::default(),
        nodes: IndexMap::default(),
        tables: Tables::default(),
        hosts: IndexMap::default(),
    };
    let mut functions: Vec<String> = Vec::new();
    let (mut small, mut calls): (Vec<Move>, Vec<(Vec<Move>, String)>) = (Vec::new(), Vec::new());
    for (moves, states) in parts(dfa) {
        if states.len() <= MOST_STATES {
            small.extend(moves);
            continue;
        }
        let name: String = scanner.name(&states);
        functions.push(scanner.function(&name, |scanner| match moves[..] {
            [(_, only)] => scanner.node_of(only),
            _ => scanner.choose(&dfa.states[0], moves.clone(), Vec::new()),
        }));
        calls.push((moves, name));
    }
    let scan: String = scanner.function("scan", |scanner| {
        let arms = calls.into_iter().map(|(moves, name)| Arm {
            set: CharSet::from_ranges(moves.iter().flat_map(|(set, _)| set.ranges()).copied()),
            reads: moves.len() == 1,
            node: scanner.graph.add(Node::Exit(format!("{name}(text)"))),
        });
        let arms: Vec<Arm> = arms.collect();
        scanner.choose(&dfa.states[0], small, arms)
    });
    functions.insert(0, format!("/// Reads the longest token or skip.\n{scan}"));
    functions.extend(scanner.hosts.iter().map(|(&host, name)| scanner.keywords(host, name)));
    [functions, scanner.tables.write()]
}

/// The moves from the start, in groups that share no state, each with the states that it reaches.
fn parts(dfa: &Dfa) -> Vec<(Vec<Move>, Vec<usize>)> {
    let mut parts: Vec<(Vec<Move>, Vec<usize>)> = Vec::new();
    let mut owners: Vec<Option<usize>> = vec![None; dfa.states.len()];
    for first in moves(dfa, 0) {
        let (own, mut pending): (usize, Vec<usize>) = (parts.len(), vec![first.1]);
        parts.push((vec![first], Vec::new()));
        while let Some(state) = pending.pop() {
            match owners[state] {
                _ if dfa.states[state].moves.is_empty() => {}
                Some(other) if other == own => {}
                Some(other) => {
                    let (moves, states) = std::mem::take(&mut parts[other]);
                    states.iter().for_each(|&state| owners[state] = Some(own));
                    parts[own].0.extend(moves);
                    parts[own].1.extend(states);
                }
                None => {
                    owners[state] = Some(own);
                    parts[own].1.push(state);
                    pending.extend(dfa.states[state].moves.iter().map(|&(_, next)| next));
                }
            }
        }
    }
    parts
}

fn moves(dfa: &Dfa, state: usize) -> Vec<Move> {
    let mut ranges: IndexMap<usize, Vec<(char, char)>, FxBuildHasher> = IndexMap::default();
    for &(class, next) in &dfa.states[state].moves {
        ranges.entry(next).or_default().extend(dfa.classes[class].ranges());
    }
    ranges.into_iter().map(|(next, ranges)| (CharSet::from_ranges(ranges), next)).collect()
}

struct Scanner<'s, 'p> {
    dfa: &'s Dfa,
    vocabulary: &'s mut Vocabulary<'p>,
    /// The function at hand.
    graph: Graph,
    /// The node of each state that it has reached.
    nodes: IndexMap<usize, usize, FxBuildHasher>,
    tables: Tables,
    /// The function that tells each token from its keywords.
    hosts: IndexMap<TerminalId, String, FxBuildHasher>,
}

impl Scanner<'_, '_> {
    /// Names a part after the last of the tokens that it finds, as literals come first.
    fn name(&mut self, states: &[usize]) -> String {
        let all: &[DfaState] = &self.dfa.states;
        let near = states.iter().flat_map(|&state| &all[state].moves).map(|&(_, next)| next);
        let found = states.iter().copied().chain(near).filter_map(|state| all[state].accepts);
        let noun: &str = found.max().flatten().map_or("skip", |it| &self.vocabulary.tokens[it]);
        self.vocabulary.function_names.function(&format!("scan_{noun}"))
    }

    fn function(&mut self, name: &str, first: impl FnOnce(&mut Self) -> usize) -> String {
        let entry: usize = self.graph.reserve();
        self.graph.0[entry] = Node::Do(Vec::new(), first(self));
        let mut filled: usize = 0;
        while let Some((&state, &node)) = self.nodes.get_index(filled) {
            self.graph.0[node] = self.lower(state);
            filled += 1;
        }
        self.nodes.clear();
        let Code { block, has_state } = std::mem::take(&mut self.graph).structure();
        let (body, _): (String, bool) = function_body(&block);
        format!(
            "{} #[inline(always)] fn {name}(text: &mut Text<'_, Token>) -> Token {{ {} {body} }}",
            // Such a guard reads, so what follows it must not become part of it.
            if body.contains(") => { if") { "#[allow(clippy::collapsible_match)]" } else { "" },
            if has_state { "let mut state: u32;" } else { "" },
        )
    }

    /// A state that only returns is written anew wherever it is reached.
    fn node_of(&mut self, state: usize) -> usize {
        if let DfaState { moves, accepts, accepts_last: None } = &self.dfa.states[state]
            && moves.is_empty()
        {
            return self.exit(*accepts);
        }
        *self.nodes.entry(state).or_insert_with(|| self.graph.reserve())
    }

    fn lower(&mut self, index: usize) -> Node {
        let state: &DfaState = &self.dfa.states[index];
        let (own, others): (Vec<Move>, Vec<Move>) =
            moves(self.dfa, index).into_iter().partition(|&(_, next)| next == index);
        let runs =
            own.into_iter().map(|(set, _)| format!("text.eat_all({})", self.tables.class(set)));
        let mut steps: Vec<Operation> = runs.map(Operation::Other).collect();
        if let Some(lexeme) = state.accepts
            && others.iter().any(|&(_, next)| self.dfa.states[next].accepts.is_none())
        {
            steps.push(Operation::Other(format!("text.keep({})", self.token(lexeme))));
        }
        Node::Do(steps, self.choose(state, others, Vec::new()))
    }

    /// The node that takes one of `moves` or of the further `arms`, or else ends the token.
    fn choose(&mut self, state: &DfaState, moves: Vec<Move>, mut arms: Vec<Arm>) -> usize {
        for (set, next) in moves {
            arms.push(Arm { set, reads: true, node: self.node_of(next) });
        }
        let mut otherwise: usize = self.exit(state.accepts);
        if state.accepts_last.is_some() {
            let last: usize = self.exit(state.accepts_last);
            otherwise = self.graph.add(Node::If("text.is_empty()".to_owned(), last, otherwise));
        }
        arms.sort_on(|arm| (!is_plain(&arm.set), arm.set.ranges().first().copied()));
        let node: Node = match &arms[..] {
            [] => return otherwise,
            [only] => Node::If(self.test(only), only.node, otherwise),
            _ => {
                let arms = arms.iter().map(|arm| self.arm(arm)).chain([("_".into(), otherwise)]);
                Node::Match("text.peek()".to_owned(), arms.collect())
            }
        };
        self.graph.add(node)
    }

    fn arm(&mut self, arm: &Arm) -> (String, usize) {
        if !is_plain(&arm.set) {
            return (format!("_ if {}", self.test(arm)), arm.node);
        }
        let pattern = |&(first, last): &(char, char)| match last as u8 - first as u8 {
            0 => byte(first),
            1 => format!("{} | {}", byte(first), byte(last)),
            _ => format!("{}..={}", byte(first), byte(last)),
        };
        let patterns: Vec<String> = arm.set.ranges().iter().map(pattern).collect();
        let bump: Option<Operation> = arm.reads.then(|| Operation::Other("text.bump()".to_owned()));
        let node: usize = self.graph.add(Node::Do(bump.into_iter().collect(), arm.node));
        (format!("Some({})", patterns.join(" | ")), node)
    }

    fn test(&mut self, arm: &Arm) -> String {
        match arm.set.as_single().filter(char::is_ascii) {
            _ if !arm.reads => format!("text.at({})", self.tables.class(arm.set.clone())),
            Some(c) => format!("text.eat({})", byte(c)),
            None => format!("text.eat_one({})", self.tables.class(arm.set.clone())),
        }
    }

    fn exit(&mut self, accepts: Option<Lexeme>) -> usize {
        let value: String = accepts.map_or("text.back()".to_owned(), |lexeme| self.token(lexeme));
        self.graph.add(Node::Exit(value))
    }

    /// An expression for the token that has been read.
    fn token(&mut self, lexeme: Lexeme) -> String {
        let Some(host) = lexeme.filter(|host| self.dfa.keywords.contains_key(host)) else {
            return self.variant(lexeme);
        };
        let stem: String = format!("keyword_or_{}", self.vocabulary.tokens[host]);
        let name = || self.vocabulary.function_names.function(&stem);
        format!("{}(text.word())", self.hosts.entry(host).or_insert_with(name))
    }

    fn variant(&self, lexeme: Lexeme) -> String {
        lexeme.map_or("Token::Skip".to_owned(), |terminal| self.vocabulary.token(terminal))
    }

    fn keywords(&self, host: TerminalId, name: &str) -> String {
        let arms = self.dfa.keywords[&host].iter().map(|(word, lexeme)| {
            format!("b\"{}\" => {},", word.as_bytes().escape_ascii(), self.variant(*lexeme))
        });
        format!(
            "#[inline] fn {name}(word: &[u8]) -> Token {{ match word {{ {} _ => {} }} }}",
            arms.collect::<String>(),
            self.vocabulary.token(host),
        )
    }
}

/// Whether a pattern on one byte says it well.
fn is_plain(set: &CharSet) -> bool {
    set.ranges().len() <= MOST_RANGES && set.ranges().iter().all(|(_, last)| last.is_ascii())
}
