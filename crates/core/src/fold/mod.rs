//! nom combinators that fold `T (op T)*` in a loop.
