//! Facts about a grammar as written.
