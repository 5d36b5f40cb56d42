//! A derivation as the moves of a parser with a stack, in a textbook's columns.

use std::collections::BTreeSet;
use std::fmt;

use unicode_width::UnicodeWidthStr;

use super::Buffer;
use super::forms::{push_symbol, rules};
use super::text::{Alphabet, push_alone};
use crate::tree::{Event, Node};

/// A longer stack or input pushes the rest of its row to the right.
const WIDEST: usize = 48;
const HEADING: [&str; 3] = ["stack", "input", "action"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Down,
    Up,
}

pub(super) fn print(
    top: Node<'_>,
    direction: Direction,
    alphabet: Alphabet,
    buffer: &mut Buffer<'_>,
) -> fmt::Result {
    let moves = Moves { top, direction, alphabet, rules: rules(top) };
    let mut widths: [usize; 2] = [HEADING[0].len(), HEADING[1].len()];
    moves.for_each(&mut |row| {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = (*width).max(if cell.len() > 4 * WIDEST {
                WIDEST
            } else {
                cell.width().min(WIDEST)
            });
        }
        Ok(())
    })?;
    let mut step: usize = 0;
    let mut print = |[stack, input, action]: [&str; 3]| {
        let room: usize =
            widths[0].saturating_sub(stack.width()) + widths[1].saturating_sub(input.width());
        let number: String = if step == 0 { "step ".to_owned() } else { format!("{step:<4} ") };
        step += 1;
        buffer.line()?.extend([&number, " ", stack, &" ".repeat(room + 2), input, "  ", action]);
        Ok(())
    };
    print(HEADING)?;
    moves.for_each(&mut print)
}

struct Moves<'t> {
    top: Node<'t>,
    direction: Direction,
    alphabet: Alphabet,
    rules: BTreeSet<&'t str>,
}

/// Symbols in a row, each with a space before it.
#[derive(Default)]
struct Symbols {
    text: String,
    starts: Vec<usize>,
}

impl Symbols {
    fn pop(&mut self, count: usize) {
        let kept: usize = self.starts.len() - count;
        self.text.truncate(self.starts.get(kept).copied().unwrap_or(self.text.len()));
        self.starts.truncate(kept);
    }
}

impl<'t> Moves<'t> {
    /// Each row shows the stack, with its top at the right, and the input as they are before its action.
    fn for_each(&self, visit: &mut dyn FnMut([&str; 3]) -> fmt::Result) -> fmt::Result {
        let mut input: Symbols = Symbols::default();
        let leaves = || self.top.descendants().filter(|it| it.is_leaf() && !it.is_trivia());
        leaves().take_while(|it| !it.is_missing()).for_each(|leaf| self.push(&mut input, leaf));
        input.starts.push(input.text.len());
        input.text.push_str(if leaves().any(Node::is_missing) { " ..." } else { " $" });
        let mut stack: Symbols = Symbols { text: "$".to_owned(), starts: Vec::new() };
        if self.direction == Direction::Down {
            self.push(&mut stack, self.top);
        }
        let mut read: usize = 0;
        let rest = |read: usize| &input.text[input.starts[read.min(input.starts.len() - 1)] + 1..];
        for event in self.top.walk() {
            let (node, verb): (Node<'t>, &str) = match (event, self.direction) {
                (Event::Leaf(leaf), _) if leaf.is_trivia() => continue,
                (Event::Leaf(leaf), Direction::Down) => (leaf, "match"),
                (Event::Leaf(leaf), Direction::Up) => (leaf, "shift"),
                (Event::Enter(node), Direction::Down) => (node, "expand"),
                (Event::Leave(node), Direction::Up) => (node, "reduce"),
                _ => continue,
            };
            let mut action: String = verb.to_owned();
            match node.production() {
                Some(production) if !node.is_leaf() => {
                    action.push(' ');
                    push_alone(&mut action, production, Alphabet::Unicode);
                }
                _ => push_symbol(&mut action, node, &self.rules, self.alphabet),
            }
            visit([&stack.text, rest(read), &action])?;
            read += usize::from(node.is_leaf());
            let children: Vec<Node<'t>> = node.children().filter(|it| !it.is_trivia()).collect();
            match self.direction {
                Direction::Down => {
                    stack.pop(1);
                    children.into_iter().rev().for_each(|child| self.push(&mut stack, child));
                }
                Direction::Up => {
                    stack.pop(children.len());
                    self.push(&mut stack, node);
                }
            }
        }
        visit([&stack.text, rest(read), "accept"])
    }

    fn push(&self, symbols: &mut Symbols, node: Node<'_>) {
        symbols.starts.push(symbols.text.len());
        push_symbol(&mut symbols.text, node, &self.rules, self.alphabet);
    }
}
