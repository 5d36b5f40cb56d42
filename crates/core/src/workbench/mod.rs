//! Checking, sampling and drawing a grammar.
//!
//! | to learn | call |
//! | --- | --- |
//! | what is wrong with a grammar, and how it will run | [`Draft::check`](crate::Draft::check) |
//! | its FIRST, FOLLOW and SELECT sets | [`Draft::sets`](crate::Draft::sets) |
//! | what it accepts | [`Grammar::samples`](crate::Grammar::samples) |
//! | what it looks like | [`Draft::to_html`](crate::Draft::to_html) |

mod check;
mod doc;
mod sample;
mod sentences;
mod sets;
mod study;
mod text;

pub use check::Check;
pub use sample::Samples;
pub use sets::{AlternativeSets, RuleSets};
