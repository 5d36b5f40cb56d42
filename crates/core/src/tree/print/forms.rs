//! A derivation as a textbook writes it: one sentential form after another.

use std::collections::BTreeSet;
use std::fmt;

use super::Buffer;
use super::text::{Alphabet, has_hidden, push_alone, push_label, push_quoted};
use crate::tree::Node;

pub(super) const EMPTY: &str = "ε";

/// The end of a form at which its rules are replaced.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Left,
    Right,
}

/// A rule that still stands in the form.
struct Pending<'t> {
    node: Node<'t>,
    /// The bytes between it and the form's other end, which stay as they are until its turn.
    beyond: usize,
    length: usize,
}

/// Only the form at hand is kept, so the memory is linear though the output is not.
pub(super) fn print(
    top: Node<'_>,
    side: Side,
    alphabet: Alphabet,
    buffer: &mut Buffer<'_>,
) -> fmt::Result {
    let rules: BTreeSet<&str> = top.descendants().filter(|it| !it.is_leaf()).map(name).collect();
    // Each symbol has a space before it.
    let mut form: String = String::new();
    push_symbol(&mut form, top, &rules, alphabet);
    buffer.line()?.push_str(&form[1..]);
    let first = Pending { node: top, beyond: 0, length: form.len() };
    let mut pending: Vec<Pending<'_>> = Vec::from_iter((!top.is_leaf()).then_some(first));
    while let Some(Pending { node, beyond, length }) = pending.pop() {
        let start: usize = if side == Side::Left { form.len() - beyond - length } else { beyond };
        let (mut body, older) = (String::new(), pending.len());
        for child in node.children().filter(|it| !it.is_trivia()) {
            let before: usize = body.len();
            push_symbol(&mut body, child, &rules, alphabet);
            if !child.is_leaf() {
                let (beyond, length) = (start + before, body.len() - before);
                pending.push(Pending { node: child, beyond, length });
            }
        }
        form.replace_range(start..start + length, &body);
        if side == Side::Left {
            pending[older..].reverse();
            pending[older..]
                .iter_mut()
                .for_each(|it| it.beyond = form.len() - it.beyond - it.length);
        }
        buffer.line()?.extend(["⇒ ", form.strip_prefix(' ').unwrap_or(EMPTY)]);
    }
    Ok(())
}

/// A node's rule as the grammar spells it, such as `<expr>`.
fn name(node: Node<'_>) -> &str {
    node.production().and_then(|it| it.split_once(" -> ")).map_or(node.kind(), |(head, _)| head)
}

/// With a space before it. A terminal is quoted where it could pass for a rule, for several symbols or for none.
fn push_symbol(out: &mut String, node: Node<'_>, rules: &BTreeSet<&str>, alphabet: Alphabet) {
    out.push(' ');
    if !node.is_leaf() {
        return push_alone(out, name(node), Alphabet::Unicode);
    }
    push_label(out, node, alphabet, |out, text, alphabet| {
        let is_odd =
            text.starts_with('\'') || text.contains(char::is_whitespace) || has_hidden(text);
        match is_odd || alphabet.needs_hex(text) || text == EMPTY || rules.contains(text) {
            true => push_quoted(out, text, '\'', alphabet),
            false => out.push_str(text),
        }
    });
}
