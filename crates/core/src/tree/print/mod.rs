//! A tree as text. Every printer streams, and none recurses.

mod buffer;
mod dot;
mod forms;
mod indented;
mod json;
mod outline;
mod sexp;
mod svg;
#[cfg(test)]
mod tests;
pub(super) mod text;
mod trace;

use std::fmt::{self, Display, Formatter};

use super::{Node, OwnedTree, Tree};
use buffer::Buffer;
use forms::Side;
use text::Alphabet;

/// A way to print a tree, for [`Node::display`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A drawing with box characters. Past 100 levels, the depth is a number.
    Tree,
    /// An S-expression: `(+ (+ a b) c)`.
    Sexp,
    /// A node a line, parents first, with a `.` for each level. Past 100, the depth is a number.
    Dots,
    /// One line of JSON. A node has `kind`, `start`, `end` and `children`, and a leaf has `text`
    /// in place of `children`. `field`, `label`, `missing` and `trivia` are there where they apply.
    Json,
    /// A Graphviz graph.
    Dot,
    /// A picture.
    Svg,
    /// The productions of a derivation, each as it is completed.
    BottomUp,
    /// The productions of a derivation, each as it is begun.
    TopDown,
    /// The steps that build the tree on a stack: a label, and the number of trees that it takes.
    Build,
    /// One line of JSON that does not nest: a list of the nodes, parents first. Each has its `id`
    /// and that of its `parent` in place of `children`.
    FlatJson,
    /// The leftmost derivation, a sentential form a line. Its size is quadratic in the input's.
    Leftmost,
    /// The same for the rightmost derivation.
    Rightmost,
    /// Like [`Tree`](Self::Tree), but in a derivation an empty production gets a leaf `ε`.
    Textbook,
}

impl<'t> Node<'t> {
    /// This node and all below it, in `format`. There is no newline after the last line.
    ///
    /// ```
    /// use std::sync::Arc;
    /// use tailfold_core::tree::{Builder, Format, Kinds};
    ///
    /// let mut builder = Builder::default();
    /// builder.leaf(0, 0, 1);
    /// builder.leaf(0, 2, 3);
    /// let tree = builder.finish("a+b", Arc::new(Kinds::new(["id", "+"])), 1);
    /// assert_eq!(tree.to_string(), "(+ a b)");
    /// assert_eq!(tree.root().display(Format::Dots).to_string(), "+\n.a\n.b");
    /// ```
    pub fn display(self, format: Format) -> impl Display + 't {
        Printed { node: self, format, alphabet: Alphabet::Unicode, offsets: std::convert::identity }
    }

    /// Like [`display`](Self::display), for an input in which each character stands for the byte
    /// with its number. A byte that is not printable ASCII shows as `\xE9`, except in JSON and in
    /// the text of a production.
    pub fn display_bytes(self, format: Format) -> impl Display + 't {
        Printed { node: self, format, alphabet: Alphabet::Bytes, offsets: std::convert::identity }
    }

    /// Like [`display`](Self::display), but each offset that is printed goes through `offsets`
    /// first. That serves a text which was decoded, or cut from a larger one.
    pub fn display_at(self, format: Format, offsets: impl Fn(usize) -> usize) -> impl Display {
        Printed { node: self, format, alphabet: Alphabet::Unicode, offsets }
    }
}

struct Printed<'t, F> {
    node: Node<'t>,
    format: Format,
    alphabet: Alphabet,
    offsets: F,
}

impl<F: Fn(usize) -> usize> Display for Printed<'_, F> {
    fn fmt(&self, sink: &mut Formatter<'_>) -> fmt::Result {
        let (node, alphabet, out) = (self.node, self.alphabet, &mut Buffer::new(sink));
        match self.format {
            Format::Tree => indented::tree(node, false, alphabet, out),
            Format::Textbook => indented::tree(node, true, alphabet, out),
            Format::Sexp => sexp::print(node, alphabet, out),
            Format::Dots => indented::dots(node, alphabet, out),
            Format::Json => json::nested(node, &self.offsets, out),
            Format::FlatJson => json::flat(node, &self.offsets, out),
            Format::Dot => dot::print(node, alphabet, out),
            Format::Svg => svg::print(node, alphabet, out),
            Format::BottomUp => trace::bottom_up(node, out),
            Format::TopDown => trace::top_down(node, out),
            Format::Build => trace::build(node, alphabet, out),
            Format::Leftmost => forms::print(node, Side::Left, alphabet, out),
            Format::Rightmost => forms::print(node, Side::Right, alphabet, out),
        }?;
        out.flush()
    }
}

impl Display for Node<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.display(Format::Sexp).fmt(out)
    }
}

impl Display for OwnedTree {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.root().fmt(out)
    }
}

impl Display for Tree<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.root().fmt(out)
    }
}
