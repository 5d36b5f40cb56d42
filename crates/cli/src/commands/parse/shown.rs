//! Trees and pieces of an input as people see them, which under `--bytes` is with hex.

use std::fmt::Display;

use tailfold_core::tree::{Format, Node};

use super::Args;
use super::moves::Moves;
use crate::report::{hex, visible};

pub fn tree<'t>(node: Node<'t>, format: Format, args: &Args) -> Box<dyn Display + 't> {
    match args.moves() {
        Some(direction) => Box::new(Moves::new(node, direction, args.bytes)),
        None if args.bytes => Box::new(node.display_bytes(format)),
        None => Box::new(node.display(format)),
    }
}

/// On one line. Of a text's control characters, those in `kept` stay as they are.
pub fn text(text: &str, kept: &[char], args: &Args) -> String {
    if args.bytes { hex::bytes(text) } else { visible(text, kept) }
}
