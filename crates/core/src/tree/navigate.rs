//! Ways from a node to other nodes and places: up, by offset, and by field.

use super::{INNER, NONE, Node};
use crate::Position;

impl<'t> Node<'t> {
    /// The node that it is a child of. The first call on a tree walks all of it.
    pub fn parent(self) -> Option<Self> {
        let parent: u32 = match self.index {
            INNER.. => self.index & !INNER,
            own => self.tree.parents()[own as usize],
        };
        (parent != NONE).then(|| Self::new(self.tree, parent))
    }

    /// Its parent, that one's parent, and so on up to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        std::iter::successors(self.parent(), |node| node.parent())
    }

    /// The smallest node that covers the byte at `offset`, among this one and all below it.
    pub fn at(self, offset: usize) -> Option<Self> {
        let covers = |node: &Self| node.span().range().contains(&offset);
        std::iter::successors(Some(self).filter(covers), |node| node.children().find(covers)).last()
    }

    /// The line and column at which it starts.
    pub fn position(self) -> Position {
        self.tree.lines().position(&self.tree.text, self.span().start)
    }

    /// The name that the grammar gives it within its parent, as in `name:item`. The first call on
    /// a tree finds all its fields.
    #[inline]
    pub fn field_name(self) -> Option<&'t str> {
        let fields = self.tree.fields()?;
        Some(fields.names.get(*fields.of_nodes.get(self.index as usize)? as usize)?)
    }

    /// The first child with this [field](Self::field_name).
    pub fn field(self, name: &str) -> Option<Self> {
        self.fields(name).next()
    }

    /// Every child with this [field](Self::field_name).
    pub fn fields(self, name: &str) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.field_name() == Some(name))
    }
}
