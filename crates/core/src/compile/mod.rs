//! The optimiser: from the folded network to a program for the engine. It may never change a result.
//!
//! `program::link` chains the passes for each procedure:
//!
//! 1. `actions` writes into the network how one kind of tree is built.
//! 2. `factor` lets alternatives share their beginnings.
//! 3. `program` links the procedures, and works out FIRST and FOLLOW.
//!
//! `choices` says which branches a terminal leaves open, and `doubt` whether the earlier of two
//! that both succeed is sure to give the right tree.

mod actions;
pub(crate) mod choices;
pub(crate) mod doubt;
mod factor;
mod graph;
mod program;

pub(crate) use graph::{Matched, Source};
pub(crate) use program::{Branch, ProcedureId, Program, State, StateId};
