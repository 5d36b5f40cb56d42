//! A stack that allocates only when it grows tall. Most expressions are short, and one allocation
//! costs as much as reading one.

/// Its top is in `near`, and the rest is on the heap in full blocks.
pub(super) struct Stack<T, const BLOCK: usize> {
    near: [Option<T>; BLOCK],
    used: usize,
    far: Vec<[Option<T>; BLOCK]>,
}

impl<T, const BLOCK: usize> Stack<T, BLOCK> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new() -> Self {
        Self { near: std::array::from_fn(|_| None), used: 0, far: Vec::new() }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, item: T) {
        if self.used >= BLOCK {
            self.spill();
            self.used = 0;
        }
        self.near[self.used] = Some(item);
        self.used += 1;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop(&mut self) -> Option<T> {
        if !(1..=BLOCK).contains(&self.used) {
            self.refill()?;
            self.used = BLOCK;
        }
        self.used -= 1;
        self.near[self.used].take()
    }

    #[cold]
    #[inline(never)]
    fn spill(&mut self) {
        self.far.push(std::mem::replace(&mut self.near, std::array::from_fn(|_| None)));
    }

    #[cold]
    #[inline(never)]
    fn refill(&mut self) -> Option<()> {
        self.far.pop().map(|block| self.near = block)
    }
}
