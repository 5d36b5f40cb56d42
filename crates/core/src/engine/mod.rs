//! Runs a plan on inputs.
//!
//! Each decision costs only what it needs:
//!
//! 1. `machine` looks it up in its `table`, by the next terminal;
//! 2. failing that, it looks ahead with the cached automaton of `frontier`;
//! 3. and if look-ahead grows costly, `chart` parses the input in its place.
//!
//! All three are exact, and give the same tree. `recovery` takes over once an input is rejected.

mod automaton;
mod chart;
mod frames;
mod frontier;
mod growth;
mod input;
mod loaded;
mod machine;
mod parser;
mod recovery;
mod run;
mod runner;
mod scanner;
mod stacks;
mod step;
mod table;
#[cfg(test)]
mod tests;
mod work;

pub use loaded::Grammar;
pub use parser::{Parsed, Parser};
