//! Checking, sampling and drawing a grammar.
