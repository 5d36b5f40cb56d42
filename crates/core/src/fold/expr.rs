//! A ready tree to fold into.

use std::fmt::{self, Debug, Display};

use super::Operation;

/// An owned tree with a label on each node. It displays as an S-expression.
///
/// A fold builds a tree as deep as its chain is long, and dropping a `Box`ed tree of that depth
/// overflows the stack. Nothing here recurses: not dropping, cloning, comparing or printing.
///
/// ```
/// use nom::{Parser, bytes::complete::tag, character::complete::digit1};
/// use tailfold_core::fold::{self, Expr};
///
/// let difference = fold::left(digit1.map(Expr::leaf), tag("-"), Expr::infix);
/// let tree = fold::parse_all(difference, "8-3-2").unwrap();
/// assert_eq!(tree.to_string(), "(- (- 8 3) 2)");
///
/// let value = tree.fold(|label, operands: Vec<i64>| match operands[..] {
///     [left, right] => left - right,
///     _ => label.parse().unwrap(),
/// });
/// assert_eq!(value, 3);
/// ```
pub struct Expr<T> {
    label: T,
    children: Children<T>,
}

/// Has the `Drop`, so that an `Expr` can be taken apart.
struct Children<T>(Vec<Expr<T>>);

impl<T> Expr<T> {
    /// A node with these children.
    pub fn new(label: T, children: impl IntoIterator<Item = Self>) -> Self {
        Self { label, children: Children(children.into_iter().collect()) }
    }

    /// A node with no children.
    pub fn leaf(label: T) -> Self {
        Self::new(label, [])
    }

    /// A node with two children. It fits [`left`](super::left) and its kin as it is; for a
    /// [`table`](super::table), use `Expr::from`.
    pub fn infix(left: Self, operator: T, right: Self) -> Self {
        Self::new(operator, [left, right])
    }

    /// The operator of a node, or the value of a leaf.
    pub fn label(&self) -> &T {
        &self.label
    }

    /// The children, from left to right.
    pub fn children(&self) -> &[Self] {
        &self.children.0
    }

    /// The label and the children.
    pub fn into_parts(mut self) -> (T, Vec<Self>) {
        (self.label, std::mem::take(&mut self.children.0))
    }

    /// This node and all below it, parents first.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut waiting: Vec<&Self> = vec![self];
        std::iter::from_fn(move || {
            let next: &Self = waiting.pop()?;
            waiting.extend(next.children().iter().rev());
            Some(next)
        })
    }

    /// Folds from the leaves up: `combine` gets each label with its children's results.
    pub fn fold<'e, V>(&'e self, mut combine: impl FnMut(&'e T, Vec<V>) -> V) -> V {
        let mut parents: Vec<(&Self, Vec<V>)> = Vec::new();
        let (mut node, mut results): (&Self, Vec<V>) = (self, Vec::new());
        loop {
            if let Some(child) = node.children().get(results.len()) {
                parents.push((node, results));
                (node, results) = (child, Vec::with_capacity(child.children().len()));
                continue;
            }
            let value: V = combine(&node.label, results);
            let Some(parent) = parents.pop() else { return value };
            (node, results) = parent;
            results.push(value);
        }
    }

    fn write(
        &self,
        out: &mut fmt::Formatter<'_>,
        label: fn(&T, &mut fmt::Formatter<'_>) -> fmt::Result,
    ) -> fmt::Result {
        // For each open node, how many of its children are still to come.
        let mut open: Vec<usize> = Vec::new();
        for node in self.descendants() {
            if let Some(to_come) = open.last_mut() {
                *to_come -= 1;
                out.write_str(" ")?;
            }
            if !node.children().is_empty() {
                open.push(node.children().len());
                out.write_str("(")?;
            }
            label(&node.label, out)?;
            while open.pop_if(|to_come| *to_come == 0).is_some() {
                out.write_str(")")?;
            }
        }
        Ok(())
    }
}

impl<T> From<Operation<T, Self>> for Expr<T> {
    fn from(operation: Operation<T, Self>) -> Self {
        match operation {
            Operation::Prefix(operator, operand) | Operation::Postfix(operand, operator) => {
                Self::new(operator, [operand])
            }
            Operation::Infix(left, operator, right) => Self::infix(left, operator, right),
            Operation::Mixfix(a, operator, b, c) => Self::new(operator, [a, b, c]),
        }
    }
}

impl<T> Drop for Children<T> {
    fn drop(&mut self) {
        while let Some(mut child) = self.0.pop() {
            self.0.append(&mut child.children.0);
        }
    }
}

impl<T: Clone> Clone for Expr<T> {
    fn clone(&self) -> Self {
        self.fold(|label, children| Self::new(label.clone(), children))
    }
}

impl<T: PartialEq> PartialEq for Expr<T> {
    fn eq(&self, other: &Self) -> bool {
        let same =
            |(a, b): (&Self, &Self)| a.label == b.label && a.children().len() == b.children().len();
        self.descendants().zip(other.descendants()).all(same)
    }
}

impl<T: Eq> Eq for Expr<T> {}

impl<T: Display> Display for Expr<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(out, T::fmt)
    }
}

impl<T: Debug> Debug for Expr<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(out, T::fmt)
    }
}
