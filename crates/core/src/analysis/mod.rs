//! Facts about a grammar as written: its terminals, what each rule can match, and its holes.

mod alphabet;
mod facts;
mod graph;
mod holes;
mod terminals;

pub(crate) use alphabet::Alphabet;
pub(crate) use facts::{Facts, Length};
pub(crate) use graph::{components, reach};
pub(crate) use holes::holes;
pub(crate) use terminals::{END, Terminal, TerminalSet, Terminals, char_sets};
