//! `notations`.
