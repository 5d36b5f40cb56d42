//! nom combinators that fold `T (op T)*` in a loop.

mod action;
mod chain;
mod cursor;
mod fault;
mod place;
mod shape;

pub use chain::{left, non_associative, right, try_left, try_non_associative, try_right};
pub use cursor::Cursor;
pub use fault::Fault;
pub use place::Place;
pub use shape::Fold;
