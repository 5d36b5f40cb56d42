//! Writes the scanner: the automaton as direct code on bytes.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::dfa::{Dfa, DfaState, Lexeme};
use super::flow::{Code, Graph, Node, Step, function_body};
use super::names::Names;
use super::vocabulary::Vocabulary;
use crate::grammar::CharSet;

/// A set of more ASCII ranges than this is looked up, and not compared.
const MOST_RANGES: usize = 3;

/// The function `scan`, and the functions and tables that it uses.
pub(super) fn write(dfa: &Dfa, vocabulary: &Vocabulary<'_>) -> Vec<String> {
    let mut scanner: Scanner<'_> = Scanner {
        dfa,
        vocabulary,
        graph: Graph::default(),
        nodes: IndexMap::default(),
        classes: IndexSet::default(),
        hosts: IndexMap::default(),
        names: Names::default(),
    };
    let entry: usize = scanner.graph.reserve();
    scanner.graph.0[entry] = Node::Do(Vec::new(), scanner.node_of(0));
    let mut filled: usize = 0;
    while let Some((&state, &node)) = scanner.nodes.get_index(filled) {
        scanner.graph.0[node] = scanner.lower(state);
        filled += 1;
    }
    let Code { block, has_state } = std::mem::take(&mut scanner.graph).structure();
    let scan: String = format!(
        "/// Reads the longest token or skip.\n\
         #[inline(always)]\n\
         fn scan(text: &mut Text<'_, Token>) -> Token {{ {} {} }}",
        if has_state { "let mut state: u32;" } else { "" },
        function_body(&block).0,
    );
    let keywords = scanner.hosts.iter().map(|(&host, name)| scanner.keywords(host, name));
    [scan].into_iter().chain(keywords).chain(tables(&scanner.classes)).collect()
}

struct Scanner<'s> {
    dfa: &'s Dfa,
    vocabulary: &'s Vocabulary<'s>,
    graph: Graph,
    /// The node of each state that has been reached.
    nodes: IndexMap<usize, usize, FxBuildHasher>,
    classes: IndexSet<CharSet, FxBuildHasher>,
    /// The function that tells each token from its keywords.
    hosts: IndexMap<usize, String, FxBuildHasher>,
    names: Names,
}

impl Scanner<'_> {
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
        let mut ranges: IndexMap<usize, Vec<(char, char)>, FxBuildHasher> = IndexMap::default();
        for &(class, next) in &state.moves {
            ranges.entry(next).or_default().extend(self.dfa.classes[class].ranges());
        }
        let mut steps: Vec<Step> = Vec::new();
        if let Some(own) = ranges.shift_remove(&index) {
            let class: String = self.class(CharSet::from_ranges(own));
            steps.push(Step::Other(format!("text.eat_all(&{class})")));
        }
        if let Some(lexeme) = state.accepts
            && ranges.keys().any(|&next| self.dfa.states[next].accepts.is_none())
        {
            steps.push(Step::Other(format!("text.keep({})", self.token(lexeme))));
        }
        let moves = ranges.into_iter().map(|(next, ranges)| (CharSet::from_ranges(ranges), next));
        Node::Do(steps, self.choose(state, moves.collect()))
    }

    /// The node that takes one of `moves`, or else ends the token.
    fn choose(&mut self, state: &DfaState, moves: Vec<(CharSet, usize)>) -> usize {
        let is_plain = |(set, _): &(CharSet, usize)| {
            set.ranges().len() <= MOST_RANGES
                && set.ranges().iter().all(|(_, last)| last.is_ascii())
        };
        let (plain, wide): (Vec<_>, Vec<_>) = moves.into_iter().partition(is_plain);
        let mut otherwise: usize = self.exit(state.accepts);
        if state.accepts_last.is_some() {
            let last: usize = self.exit(state.accepts_last);
            otherwise = self.graph.add(Node::If("text.is_empty()".to_owned(), last, otherwise));
        }
        if let ([(set, next)], []) | ([], [(set, next)]) = (&plain[..], &wide[..]) {
            let test: String = match set.as_single().filter(char::is_ascii) {
                Some(c) => format!("text.eat({})", byte(c)),
                None => format!("text.eat_one(&{})", self.class(set.clone())),
            };
            let next: usize = self.node_of(*next);
            return self.graph.add(Node::If(test, next, otherwise));
        }
        let mut arms: Vec<(String, usize)> = Vec::new();
        for (set, next) in plain {
            let bump: Node =
                Node::Do(vec![Step::Other("text.bump()".to_owned())], self.node_of(next));
            let patterns: Vec<String> = set.ranges().iter().map(|&it| pattern(it)).collect();
            arms.push((format!("Some({})", patterns.join(" | ")), self.graph.add(bump)));
        }
        for (set, next) in wide {
            arms.push((format!("_ if text.eat_one(&{})", self.class(set)), self.node_of(next)));
        }
        if arms.is_empty() {
            return otherwise;
        }
        arms.push(("_".to_owned(), otherwise));
        self.graph.add(Node::Match("text.peek()".to_owned(), arms))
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
        let name = || self.names.function(&format!("keyword_or_{}", self.vocabulary.tokens[host]));
        format!("Token::{}(text.word())", self.hosts.entry(host).or_insert_with(name))
    }

    fn variant(&self, lexeme: Lexeme) -> String {
        lexeme.map_or("Token::Skip".to_owned(), |terminal| self.vocabulary.token(terminal))
    }

    fn keywords(&self, host: usize, name: &str) -> String {
        let arms = self.dfa.keywords[&host].iter().map(|(word, lexeme)| {
            format!("b\"{}\" => {},", word.as_bytes().escape_ascii(), self.variant(*lexeme))
        });
        format!(
            "impl Token {{ #[inline(always)] fn {name}(word: &[u8]) -> Self {{ match word {{ {} _ => {} }} }} }}",
            arms.collect::<String>(),
            self.vocabulary.token(host),
        )
    }

    fn class(&mut self, set: CharSet) -> String {
        format!("CLASS_{}", 1 + self.classes.insert_full(set).0)
    }
}

/// A table for each class. Those that are alike beyond ASCII share that part.
fn tables(classes: &IndexSet<CharSet, FxBuildHasher>) -> Vec<String> {
    let ascii: CharSet = CharSet::from_code_points(0, 0x7F);
    let mut known: FxHashMap<CharSet, String> = FxHashMap::default();
    let (mut tables, mut shared): (Vec<String>, Vec<String>) = (Vec::new(), Vec::new());
    for (set, number) in classes.iter().zip(1..) {
        let wide: CharSet = set.without(&ascii);
        let range = |&(first, last): &(char, char)| format!("{}..={}", byte(first), byte(last));
        let narrow: Vec<String> = set.without(&wide).ranges().iter().map(range).collect();
        let bounds = wide.ranges().iter().flat_map(|&(first, last)| [first, last]);
        let bounds: Vec<String> = bounds.map(|c| format!("{:#X}", u32::from(c))).collect();
        let mut list: String = format!("&[{}]", bounds.join(", "));
        if wide.ranges().len() > MOST_RANGES {
            let name: String = format!("WIDE_{}", 1 + known.len());
            let define = || {
                shared.push(format!(
                    "/// The first and the last code point of each range.\nconst {name}: &[u32] = {list};"
                ));
                name
            };
            list = known.entry(wide).or_insert_with(define).clone();
        }
        let narrow: String = narrow.join(", ");
        tables.push(format!("static CLASS_{number}: Class = Class::new(&[{narrow}], {list});"));
    }
    tables.into_iter().chain(shared).collect()
}

fn pattern((first, last): (char, char)) -> String {
    if first == last { byte(first) } else { format!("{}..={}", byte(first), byte(last)) }
}

/// `c` is ASCII.
fn byte(c: char) -> String {
    if c == '"' { "b'\"'".to_owned() } else { format!("b'{}'", (c as u8).escape_ascii()) }
}
