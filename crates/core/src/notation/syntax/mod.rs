//! What the readers of `bnf`, `ebnf`, `w3c` and `abnf` share: their input, the layout of a file,
//! and the items and bounds that they have in common.

mod bounds;
mod gap;
mod input;
mod items;
mod layout;
mod mistake;
mod remarks;

pub(super) use bounds::{count, nested, repeated};
pub(super) use gap::{Awaits, gap, mark};
pub(super) use input::{Context, Input, Parsed, Place, fail, lex, mismatch, within};
pub(super) use items::{
    choice, code_of, fill_ranges, group, is_empty_word, literal, note_leading_bar, pattern, range,
};
pub(super) use layout::{Syntax, document};
pub(super) use mistake::{unclosed, unexpected};
pub(super) use remarks::{list_lines, unread};
