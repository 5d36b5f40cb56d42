//! Checking, sampling and drawing a grammar.
//!
//! | to learn | call |
//! | --- | --- |
//! | what is wrong with a grammar, and how it will run | [`Draft::check`](crate::Draft::check) |
//! | its FIRST, FOLLOW and SELECT sets | [`Draft::sets`](crate::Draft::sets) |
//! | its LL(1) table | [`Draft::table`](crate::Draft::table) |
//! | what it accepts | [`Grammar::samples`](crate::Grammar::samples) |
//! | where it names each rule | [`Draft::mentions`](crate::Draft::mentions) |
//! | what it looks like | [`Draft::to_html`](crate::Draft::to_html) |

mod check;
mod doc;
mod example;
mod mentions;
mod sample;
mod sentences;
mod sets;
mod study;
mod table;
mod text;

pub use check::Check;
pub use mentions::{Mention, directives};
pub use sample::Samples;
pub use sets::{AlternativeSets, RuleSets};
pub use table::{Table, TableRow};
