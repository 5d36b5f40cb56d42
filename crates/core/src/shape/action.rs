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
