//! The threads that work beside the main one.

use std::thread::Builder;

/// As much as the main thread has, so that a grammar or an input fares the same on any thread.
const STACK: usize = 8 << 20;

pub fn builder() -> Builder {
    Builder::new().stack_size(STACK)
}
