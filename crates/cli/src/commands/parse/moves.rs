//! A derivation as the moves of a parser with a stack, in a textbook's columns.

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter};

use tailfold_core::tree::{Event, Node, Tree};
use tailfold_core::workbench::RuleSets;
use tailfold_core::{Token, TokenClass};
use unicode_width::UnicodeWidthStr;

use crate::report::{hex, visible};

/// A longer stack or input pushes the rest of its row to the right.
const WIDEST: usize = 48;
const HEADING: [&str; 3] = ["stack", "input", "action"];
/// The bottom of the stack, and the end of the input.
const END: &str = "$";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Down,
    Up,
}

pub struct Moves<'t> {
    top: Node<'t>,
    direction: Direction,
    is_of_bytes: bool,
    rules: BTreeSet<&'t str>,
    input: Symbols,
    /// For a rejected input: how many of its tokens are read, and the action after that.
    stop: Option<(usize, &'static str)>,
    /// The rules that an LL(1) table would still expand to nothing there.
    vanishing: BTreeSet<&'t str>,
}

/// Symbols in a row, each with a space before it.
#[derive(Default)]
struct Symbols {
    text: String,
    starts: Vec<usize>,
}

impl Symbols {
    fn push(&mut self, symbol: &str) {
        self.starts.push(self.text.len());
        self.text.extend([" ", symbol]);
    }

    fn pop(&mut self, count: usize) {
        let kept: usize = self.starts.len() - count;
        self.text.truncate(self.starts.get(kept).copied().unwrap_or(self.text.len()));
        self.starts.truncate(kept);
    }

    fn from(&self, first: usize) -> &str {
        &self.text[self.starts[first] + 1..]
    }
}

impl<'t> Moves<'t> {
    pub fn new(top: Node<'t>, direction: Direction, is_of_bytes: bool) -> Self {
        let rules: BTreeSet<&str> = top.descendants().filter_map(rule_name).collect();
        let mut moves = Self {
            top,
            direction,
            is_of_bytes,
            rules,
            input: Symbols::default(),
            stop: None,
            vanishing: BTreeSet::new(),
        };
        leaves(top).for_each(|leaf| moves.input.push(&moves.token(leaf)));
        moves.input.push(END);
        moves
    }

    /// Ends the moves at an error. `tree` is that of the `text` before it, and `tokens` are all of them.
    pub fn until(
        mut self,
        tree: &Tree<'_>,
        text: &str,
        tokens: &[Token],
        sets: &'t [RuleSets],
    ) -> Self {
        let error: usize = tree.input().len();
        let intact: usize = tree.repairs().first().map_or(error, |it| it.start);
        let mut read: Vec<Node<'_>> =
            leaves(self.top).take_while(|it| !it.is_missing() && it.span().end <= intact).collect();
        while read.pop_if(|it| it.text().is_empty()).is_some() {}
        let end: usize = read.last().map_or(0, |it| it.span().end);
        let rest = || {
            tokens.iter().filter(|it| {
                it.span.start >= end
                    && it.span.end > it.span.start
                    && !matches!(it.class, TokenClass::Space | TokenClass::Comment)
            })
        };
        self.input.pop(self.input.starts.len() - read.len());
        rest().for_each(|it| self.input.push(&self.terminal(&text[it.span.range()])));
        self.input.push(END);
        let is_at_error: bool = rest().next().is_none_or(|it| it.span.end > error);
        let next: &str = rest().next().map_or("end of input", |it| &it.kind);
        let may_vanish =
            sets.iter().filter(|rule| is_at_error && rule.follow.iter().any(|it| it == next));
        self.vanishing = may_vanish.map(|rule| &*rule.name).collect();
        Self { stop: Some((read.len(), if is_at_error { "error" } else { "..." })), ..self }
    }

    /// Each row shows the stack, with its top at the right, and the input as they are before its action.
    fn for_each(&self, visit: &mut dyn FnMut([&str; 3]) -> fmt::Result) -> fmt::Result {
        let mut stack: Symbols = Symbols::default();
        stack.push(END);
        if self.direction == Direction::Down {
            stack.push(&self.symbol(self.top));
        }
        let (last, ending): (usize, &str) = self.stop.unwrap_or((usize::MAX, "accept"));
        let mut read: usize = 0;
        for event in self.top.walk() {
            if read == last && !self.is_taken_at_error(event) {
                break;
            }
            let (node, verb): (Node<'t>, &str) = match (event, self.direction) {
                (Event::Leaf(leaf), _) if leaf.is_trivia() => continue,
                (Event::Leaf(leaf), Direction::Down) => (leaf, "match"),
                (Event::Leaf(leaf), Direction::Up) => (leaf, "shift"),
                (Event::Enter(node), Direction::Down) => (node, "expand"),
                (Event::Leave(node), Direction::Up) => (node, "reduce"),
                _ => continue,
            };
            let object: String =
                node.production().map_or_else(|| self.symbol(node), |it| visible(it, &[]));
            visit([stack.from(0), self.input.from(read), &format!("{verb} {object}")])?;
            read += usize::from(node.is_leaf());
            let children: Vec<Node<'t>> = node.children().filter(|it| !it.is_trivia()).collect();
            match self.direction {
                Direction::Down => {
                    stack.pop(1);
                    children.into_iter().rev().for_each(|child| stack.push(&self.symbol(child)));
                }
                Direction::Up => {
                    stack.pop(children.len());
                    stack.push(&self.symbol(node));
                }
            }
        }
        visit([stack.from(0), self.input.from(read), ending])
    }

    /// A predictive parser goes by its table, and so sees an error only after some empty productions.
    fn is_taken_at_error(&self, event: Event<'_>) -> bool {
        match event {
            _ if self.direction == Direction::Up => false,
            Event::Enter(node) => {
                self.vanishing.contains(node.kind()) && leaves(node).next().is_none()
            }
            Event::Leave(_) => true,
            Event::Leaf(leaf) => leaf.is_trivia(),
        }
    }

    /// As the grammar has it. Characters have no name there, so they stand as they were read.
    fn symbol(&self, node: Node<'_>) -> String {
        match (rule_name(node), node.kind()) {
            (Some(name), _) => visible(name, &[]),
            (None, "text") if node.is_missing() => "?".to_owned(),
            (None, "text") => self.token(node),
            (None, kind) => self.terminal(kind),
        }
    }

    /// As the input has it.
    fn token(&self, leaf: Node<'_>) -> String {
        match leaf.text() {
            "" => leaf.to_string(),
            text => self.terminal(text),
        }
    }

    /// It is quoted where it could pass for a rule, for the end or for several symbols.
    fn terminal(&self, text: &str) -> String {
        let shown: String = if self.is_of_bytes { hex::bytes(text) } else { visible(text, &[]) };
        let is_odd: bool = text == END
            || text.starts_with('\'')
            || text.contains(char::is_whitespace)
            || self.rules.contains(text);
        if is_odd { format!("'{}'", shown.replace('\'', "\\'")) } else { shown }
    }
}

impl Display for Moves<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let mut widths: [usize; 2] = [HEADING[0].len(), HEADING[1].len()];
        self.for_each(&mut |row| {
            for (width, cell) in widths.iter_mut().zip(row) {
                let own: usize = if cell.len() > 4 * WIDEST { WIDEST } else { cell.width() };
                *width = own.clamp(*width, WIDEST);
            }
            Ok(())
        })?;
        let mut print = |step: &str, [stack, input, action]: [&str; 3]| {
            let room: usize =
                widths[0].saturating_sub(stack.width()) + widths[1].saturating_sub(input.width());
            write!(out, "{step}  {stack}{:room$}  {input}  {action}", "")
        };
        print("step", HEADING)?;
        let mut step: usize = 0;
        self.for_each(&mut |row| {
            step += 1;
            print(&format!("\n{step:<4}"), row)
        })
    }
}

fn leaves(top: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    top.descendants().filter(|it| it.is_leaf() && !it.is_trivia())
}

/// A node's rule as the grammar spells it, such as `<expr>`. A leaf has none.
fn rule_name(node: Node<'_>) -> Option<&str> {
    let head: Option<&str> = node.production().and_then(|it| it.split(" -> ").next());
    (!node.is_leaf()).then(|| head.unwrap_or(node.kind()))
}
