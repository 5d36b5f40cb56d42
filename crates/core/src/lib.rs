//! Folds for nom, and an engine that runs a grammar as it was published.

mod source;

#[cfg(feature = "codegen")]
mod codegen;

pub mod fold;
pub mod generated;
pub mod tree;

#[cfg(feature = "grammar")]
mod analysis;
#[cfg(feature = "grammar")]
mod diagnostic;
#[cfg(feature = "grammar")]
mod draft;
#[cfg(feature = "grammar")]
mod engine;
#[cfg(feature = "grammar")]
mod grammar;
#[cfg(feature = "grammar")]
mod index;
#[cfg(feature = "grammar")]
mod limits;
#[cfg(feature = "grammar")]
mod loader;
#[cfg(feature = "grammar")]
mod notation;
#[cfg(feature = "grammar")]
mod passes;
#[cfg(feature = "grammar")]
mod plan;

#[cfg(feature = "workbench")]
pub mod rewrite;
#[cfg(feature = "workbench")]
pub mod workbench;

pub use source::{Position, Source, Span};

#[cfg(feature = "grammar")]
pub use {
    diagnostic::{Diagnostic, Error, Label, Severity},
    draft::Draft,
    engine::{Grammar, Parsed, Parser},
    grammar::{Notation, Scan},
    limits::Limits,
    loader::Loader,
    plan::TreeKind,
};
