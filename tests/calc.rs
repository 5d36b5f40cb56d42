//! `calc`.
