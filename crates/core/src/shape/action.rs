//! The steps by which a tree is built. Each works on the trees made since its rule began.

/// What a matched terminal adds to the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Emit {
    Nothing,
    Leaf,
    /// A character, which joins the text before it.
    Text,
    /// A leaf in a prefix that two alternatives share, of which only one keeps it.
    Provisional,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Action {
    pub settle: Option<Settle>,
    pub effect: Effect,
}

/// What becomes of the provisional leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Settle {
    Keep,
    Drop,
}

/// What becomes of the trees. The numbers are kinds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Effect {
    #[default]
    None,
    /// Nothing, but their text stays apart from the text before them.
    Separate,
    Node(u32),
    NodeIfSeveral(u32),
    NodeIfAny(u32),
    Leaf(u32),
    /// A node over one leaf of text.
    Word(u32),
    Discard,
    /// They are set aside, so that empty nodes can go before them.
    Park,
    Unpark,
}

impl Effect {
    /// The kind of what it makes, or 0.
    pub fn kind(self) -> u32 {
        match self {
            Self::Node(kind)
            | Self::NodeIfSeveral(kind)
            | Self::NodeIfAny(kind)
            | Self::Leaf(kind)
            | Self::Word(kind) => kind,
            _ => 0,
        }
    }

    /// The same with another kind.
    #[inline(always)]
    pub fn of_kind(self, kind: u32) -> Self {
        match self {
            Self::Node(_) => Self::Node(kind),
            Self::NodeIfSeveral(_) => Self::NodeIfSeveral(kind),
            Self::NodeIfAny(_) => Self::NodeIfAny(kind),
            Self::Leaf(_) => Self::Leaf(kind),
            Self::Word(_) => Self::Word(kind),
            other => other,
        }
    }
}
