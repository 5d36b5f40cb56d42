//! `antlr`.
