//! `companions`.
