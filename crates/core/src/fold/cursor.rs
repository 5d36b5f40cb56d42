//! What the folds ask of an input.

/// An input that can say how much of it is left. That is all that the folds need.
///
/// Every [`nom::Input`] is one. Implement it for a cursor of your own, such as a lexer's state.
///
/// ```
/// use tailfold_core::fold::Cursor;
///
/// #[derive(Clone, Copy)]
/// struct Words<'a>(&'a [&'a str]);
///
/// impl Cursor for Words<'_> {
///     fn remaining(&self) -> usize {
///         self.0.len()
///     }
/// }
///
/// assert_eq!(Words(&["b"]).offset_in(&Words(&["a", "+", "b"])), 2);
/// ```
pub trait Cursor: Clone {
    /// How much is left, in any unit. It must fall whenever a parser consumes something.
    fn remaining(&self) -> usize;

    /// How far this lies into `whole`, the input that it is the rest of.
    #[inline]
    fn offset_in(&self, whole: &Self) -> usize {
        // Lengths, not pointers: nom's empty remainder of a `&str` may point anywhere.
        whole.remaining().saturating_sub(self.remaining())
    }

    /// The size of the last item, in the unit of [`remaining`](Self::remaining). A report marks
    /// that item if the input ends too soon.
    fn last_size(&self) -> usize {
        self.remaining().min(1)
    }
}

impl<I: nom::Input> Cursor for I {
    #[inline]
    fn remaining(&self) -> usize {
        self.input_len()
    }

    fn last_size(&self) -> usize {
        self.iter_indices().last().map_or(0, |(at, _)| self.input_len() - at)
    }
}
