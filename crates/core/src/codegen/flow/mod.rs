//! From a graph of steps and decisions to Rust's `if`, `match` and `loop`.
//!
//! The rules and the scanner both come this way. The method is that of Ramsey's "Beyond
//! Relooper", except that what follows a loop stands after it, and not inside.

mod dominators;
mod loops;
mod print;
mod structure;

pub(super) use print::function_body;

use self::loops::{Loops, Tangle};

/// What a rule returns when it has matched.
pub(super) const DONE: &str = "Ok((input, ()))";

/// What a rule returns when no alternative can begin.
pub(super) const REJECT: &str = "input.reject()";

/// How deeply code may nest. Beyond it, a function becomes one flat loop over its states.
const DEEPEST: usize = 24;

/// How many loops with several entries are mended one by one before that happens too.
const MOST_TANGLES: usize = 32;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Operation {
    /// Runs a nom parser that has no value.
    Parse(String),
    /// Puts the rule's trees under a node of this kind.
    Node(String),
    /// Any other statement, without its semicolon.
    Other(String),
}

/// The numbers are indices into a [`Graph`].
#[derive(Clone, Debug)]
pub(super) enum Node {
    Do(Vec<Operation>, usize),
    If(String, usize, usize),
    /// A subject, and arms with their patterns.
    Match(String, Vec<(String, usize)>),
    /// Returns this expression.
    Exit(String),
}

/// Its first node is the entry, to which nothing leads. Every node can be reached.
#[derive(Debug, Default)]
pub(super) struct Graph(pub Vec<Node>);

/// The numbers name loops and blocks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Statement {
    Do(Operation),
    If(String, Block, Block),
    Match(String, Vec<(String, Block)>),
    Loop(usize, Block),
    Labelled(usize, Block),
    Break(usize),
    Continue(usize),
    Exit(String),
    /// Defines the parser `turn`, for a fold.
    Turn(Block),
}

pub(super) type Block = Vec<Statement>;

/// The body of a function.
pub(super) struct Code {
    pub block: Block,
    /// Whether it needs the variable `state`, where no structure fits.
    pub has_state: bool,
}

impl Node {
    fn targets(&self) -> Vec<usize> {
        match self {
            Self::Do(_, next) => vec![*next],
            Self::If(_, yes, no) => vec![*yes, *no],
            Self::Match(_, arms) => arms.iter().map(|(_, target)| *target).collect(),
            Self::Exit(_) => Vec::new(),
        }
    }

    fn targets_mut(&mut self) -> Vec<&mut usize> {
        match self {
            Self::Do(_, next) => vec![next],
            Self::If(_, yes, no) => vec![yes, no],
            Self::Match(_, arms) => arms.iter_mut().map(|(_, target)| target).collect(),
            Self::Exit(_) => Vec::new(),
        }
    }
}

impl Graph {
    pub fn add(&mut self, node: Node) -> usize {
        self.0.push(node);
        self.0.len() - 1
    }

    /// A node to be filled in later.
    pub fn reserve(&mut self) -> usize {
        self.add(Node::Exit(String::new()))
    }

    pub fn structure(mut self) -> Code {
        let mut mended: Self = Self(self.0.clone());
        for tangles in 0..MOST_TANGLES {
            match Loops::of(&mended) {
                Err(Tangle::Entries(entries)) => mended.dispatch(&entries),
                Err(Tangle::TooDeep) => break,
                Ok(loops) => match structure::run(&mended, &loops) {
                    Some(block) => return Code { block, has_state: tangles > 0 },
                    None => break,
                },
            }
        }
        let mut ways_in: Vec<usize> = vec![0; self.0.len()];
        self.0.iter().flat_map(Node::targets).for_each(|target| ways_in[target] += 1);
        let is_state = |&node: &usize| match self.0[node] {
            Node::Do(..) => ways_in[node] > 1,
            Node::If(..) | Node::Match(..) => true,
            Node::Exit(_) => false,
        };
        self.dispatch(&(0..self.0.len()).filter(is_state).collect::<Vec<usize>>());
        let block: Option<Block> = Loops::of(&self).ok().and_then(|it| structure::run(&self, &it));
        Code { block: block.expect("one loop over all states is shallow"), has_state: true }
    }

    /// Leads every way to one of `entries`, which are sorted, through one `match state`.
    fn dispatch(&mut self, entries: &[usize]) {
        let dispatcher: usize = self.0.len();
        let mut setters: Vec<Node> = Vec::new();
        for target in self.0.iter_mut().flat_map(Node::targets_mut) {
            if let Ok(state) = entries.binary_search(target) {
                setters
                    .push(Node::Do(vec![Operation::Other(format!("state = {state}"))], dispatcher));
                *target = dispatcher + setters.len();
            }
        }
        let pattern =
            |state: usize| if state + 1 < entries.len() { state.to_string() } else { "_".into() };
        let arms = entries.iter().enumerate().map(|(state, &entry)| (pattern(state), entry));
        self.add(Node::Match("state".into(), arms.collect()));
        self.0.extend(setters);
    }
}

impl Statement {
    /// The blocks directly within it.
    pub fn blocks(&self) -> Vec<&Block> {
        match self {
            Self::If(_, yes, no) => vec![yes, no],
            Self::Match(_, arms) => arms.iter().map(|(_, block)| block).collect(),
            Self::Loop(_, block) | Self::Labelled(_, block) => vec![block],
            _ => Vec::new(),
        }
    }

    pub fn blocks_mut(&mut self) -> Vec<&mut Block> {
        match self {
            Self::If(_, yes, no) => vec![yes, no],
            Self::Match(_, arms) => arms.iter_mut().map(|(_, block)| block).collect(),
            Self::Loop(_, block) | Self::Labelled(_, block) => vec![block],
            _ => Vec::new(),
        }
    }
}

fn negated(condition: &str) -> String {
    condition.strip_prefix('!').map_or_else(|| format!("!{condition}"), str::to_owned)
}
