//! `cases`.
