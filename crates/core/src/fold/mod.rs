//! nom combinators that read operators in a loop and build the tree of the left-recursive rule.
//!
//! | to read | use |
//! | --- | --- |
//! | `a - b - c` as `(a - b) - c` | [`left`] |
//! | `a ^ b ^ c` as `a ^ (b ^ c)` | [`right`] |
//! | `a < b`, but never `a < b < c` | [`non_associative`] |
//! | `a.b(c)[d]` | [`suffixes`] |
//! | many levels, with `-a`, `a!`, `c ? a : b` and `(a)` | [`table`] |
//! | the same, with a function for each row | [`operators`] |
//! | a rule that calls itself | [`guard`] |
//! | a lexer's output | [`Tokens`] and [`token`] |
//! | a whole input, with an [`Error`] fit for a report | [`parse_all`] |
//!
//! Every fold takes a function that builds a value, perhaps an [`Expr`]. Like the function of
//! nom's `map`, it may be skipped when no value is wanted, as under `recognize`. Every fold also
//! has a `try_` form, such as [`try_left`], whose function gets the [`Place`] of the operation and
//! returns a `Result`. That one always runs, and its error is a [`nom::Err::Failure`].
//!
//! An operator with no operand after it is handed back, unless the fold [commits](Fold::commit).
//! A turn that consumes nothing is a failure of the kind `Many0`.
//!
//! The folds take any input that is a [`Cursor`], complete or streaming, and any error type.

mod action;
mod chain;
mod cursor;
mod error;
mod expected;
mod expr;
mod fault;
mod guard;
mod part;
mod place;
mod shape;
mod suffixes;
mod table;
mod tokens;

pub use chain::{left, non_associative, right, try_left, try_non_associative, try_right};
pub use cursor::Cursor;
pub use error::{Error, parse_all};
pub use expected::Expected;
pub use expr::Expr;
pub use fault::Fault;
pub use guard::{Guard, guard};
pub use part::map_parser;
pub use place::Place;
pub use shape::Fold;
pub use suffixes::{suffixes, try_suffixes};
pub use table::{Infix, Operation, Operators, Table, operators, table, try_table};
pub use tokens::{Tokens, token};
