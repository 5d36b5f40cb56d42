//! Writes a grammar as Rust.
