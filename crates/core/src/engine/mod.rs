//! The fast ways to a verdict and a tree.
//!
//! Each decision costs only what it needs:
//!
//! 1. `machine` looks it up in its `table`, by the next terminal;
//! 2. failing that, it runs the cached automaton of `lookahead`;
//! 3. if that grows costly, its `scout` tries the branches in order, with a memory of what fails;
//! 4. and if that is costly too, or the tree is in doubt, `runner` asks the general parser.
//!
//! A grammar whose trees are chosen from the bottom up goes to `shift_reduce` first. In character
//! mode, a mere verdict comes from the `recogniser`.

mod approximation;
mod form;
mod frames;
mod lookahead;
mod machine;
mod moves;
mod recogniser;
mod runner;
mod shift_reduce;
mod stacks;
mod step;
mod subsumption;
mod table;
mod waypoints;

pub(crate) use lookahead::Lookahead;
pub(crate) use runner::Runner;
#[cfg(test)]
pub(crate) use shift_reduce::THREE_WAY;
pub(crate) use stacks::StackSet;
pub(crate) use waypoints::{Waypoint, Waypoints};
