//! The general parser, which defines the tree of every input.
//!
//! `forest` is Earley's algorithm, and finds all the ways through a network that read an input.
//! `choose` picks one by the order on trees. `all` lists them, and `conflict` says where two part.

mod all;
mod choose;
mod conflict;
mod forest;
mod order;

pub(crate) use all::Derivations;
pub(crate) use choose::choose;
#[cfg(feature = "workbench")]
pub(crate) use conflict::Move;
pub(crate) use conflict::{Conflict, moves};
pub(crate) use forest::Forest;
pub(crate) use order::Order;
