//! Prints what `--select` found in one input.

use std::io;

use tailfold_core::Position;
use tailfold_core::tree::{Format, Node};

use super::Args;
use super::console::Sink;
use crate::report::visible;

pub struct Selected<'a> {
    pub name: &'a str,
    /// The line of its file on which the input starts.
    pub first_line: usize,
    pub nodes: Vec<Node<'a>>,
}

impl Selected<'_> {
    pub fn print(&self, args: &Args, sink: &mut dyn Sink) -> io::Result<()> {
        let name: String = visible(self.name, &[]);
        for (node, Position { line, column }) in self.placed() {
            match args.format() {
                None if args.lists_matches() => {
                    writeln!(sink, "{name}:{line}:{column}: {}", visible(node.text(), &['\t']))?;
                }
                None => {}
                Some(format @ (Format::Sexp | Format::Dot)) => {
                    writeln!(sink, "{}", node.display(format))?
                }
                Some(format) => {
                    writeln!(sink, "==> {name}:{line}:{column} <==\n{}", node.display(format))?
                }
            }
        }
        Ok(())
    }

    pub fn placed(&self) -> impl Iterator<Item = (Node<'_>, Position)> {
        self.nodes.iter().map(|&node| {
            let Position { line, column } = node.position();
            (node, Position { line: line + self.first_line - 1, column })
        })
    }
}
