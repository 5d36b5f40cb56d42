//! A stack that allocates only when it grows tall. Most expressions are short, and one allocation
//! costs as much as reading one.

pub(super) struct Stack<T, const NEAR: usize> {
    near: [Option<T>; NEAR],
    far: Vec<T>,
    /// How much of `near` is in use.
    used: usize,
}

impl<T, const NEAR: usize> Stack<T, NEAR> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { near: [const { None }; NEAR], far: Vec::new(), used: 0 }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.used + self.far.len()
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) {
        if let Some(slot) = self.near.get_mut(self.used) {
            *slot = Some(item);
            self.used += 1;
        } else {
            self.far.push(item);
        }
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        self.far.pop().or_else(|| {
            self.used = self.used.checked_sub(1)?;
            self.near.get_mut(self.used)?.take()
        })
    }
}
