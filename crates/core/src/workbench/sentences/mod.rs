//! Sentences of a grammar: the shortest, the way to one production, and random ones.

mod cheapest;
mod random;
mod routes;

pub(super) use cheapest::{Cost, LONGEST, ODD, Shortest};
pub(super) use random::{Generator, weighted};
pub(super) use routes::{Measure, Occurrence, Routes, occurrences};
