//! Prints what `--select` found in one input.

use std::io;

use tailfold_core::Position;
use tailfold_core::tree::{Format, Node};

use super::console::Sink;
use super::{Args, shown};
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
                    writeln!(
                        sink,
                        "{name}:{line}:{column}: {}",
                        shown::text(node.text(), &['\t'], args)
                    )?;
                }
                None => {}
                Some(format @ (Format::Sexp | Format::Dot)) => {
                    writeln!(sink, "{}", shown::tree(node, format, args))?
                }
                Some(format) => writeln!(
                    sink,
                    "==> {name}:{line}:{column} <==\n{}",
                    shown::tree(node, format, args)
                )?,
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
