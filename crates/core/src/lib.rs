//! Folds for nom, and an engine that runs a grammar as it was published, left recursion and all.
//!
//! | to | start at | feature |
//! | --- | --- | --- |
//! | read operators in a nom parser | [`fold`] | none |
//! | load a grammar and parse with it | `Grammar`, or `Loader` for more choices | `grammar` |
//! | walk or print a tree | [`tree`] | none |
//! | check, rewrite, convert or draw a grammar | `Draft` | `workbench` |
//! | write a grammar as Rust: typed views, or a parser | `Build`, `Grammar::codegen_types`, `Grammar::codegen` | `codegen` |
//!
//! All features are on by default.
//!
//! # Words
//!
//! | word | meaning |
//! | --- | --- |
//! | rule, alternative | a name, and each way to match it |
//! | production | a rule with one of its alternatives |
//! | literal | text that a grammar spells out |
//! | token | a piece of the input that is matched whole: a literal, or a named token |
//! | skip | text that is passed over between tokens |
//! | terminal | a token or, in character mode, a character |
//! | companion file | rules and directives that add to a grammar without touching it |
//! | fold, turn | reading `T (op T)*` in a loop, and one round of it |
//! | derivation, AST | the tree with a node for each use of a rule, and the condensed one |
//! | field, label | the name of a child within its parent, and that of an alternative |
//! | trivia | the text that no leaf covers: skips, and tokens that an AST leaves out |
//! | node, leaf | a part of a tree with children, and one with text |
//! | diagnostic, report | a mistake at its place, and how the command line draws it |

#[cfg(feature = "grammar")]
mod sort;
mod source;

#[cfg(feature = "codegen")]
mod codegen;

pub mod fold;
pub mod generated;
pub mod tree;
#[cfg(feature = "grammar")]
pub mod views;

#[cfg(feature = "grammar")]
mod cfg;
#[cfg(feature = "grammar")]
mod compile;
#[cfg(feature = "grammar")]
mod derivation;
#[cfg(feature = "grammar")]
mod diagnostic;
#[cfg(feature = "grammar")]
mod draft;
#[cfg(feature = "grammar")]
mod engine;
#[cfg(feature = "grammar")]
mod filter;
#[cfg(feature = "grammar")]
mod general;
#[cfg(feature = "grammar")]
mod grammar;
#[cfg(feature = "grammar")]
mod graph;
#[cfg(feature = "grammar")]
mod holes;
#[cfg(feature = "grammar")]
mod index;
#[cfg(feature = "grammar")]
mod lexer;
#[cfg(feature = "grammar")]
mod limits;
#[cfg(feature = "grammar")]
mod loader;
#[cfg(feature = "grammar")]
mod network;
#[cfg(feature = "grammar")]
mod notation;
#[cfg(feature = "grammar")]
mod parser;
#[cfg(feature = "grammar")]
mod passes;
#[cfg(feature = "grammar")]
mod plan;
#[cfg(feature = "grammar")]
mod precedence;
#[cfg(feature = "grammar")]
mod recovery;
#[cfg(feature = "grammar")]
mod regular;
#[cfg(feature = "grammar")]
mod select;
#[cfg(feature = "grammar")]
mod shape;
#[cfg(feature = "grammar")]
mod stream;
#[cfg(feature = "grammar")]
mod work;

#[cfg(feature = "workbench")]
pub mod rewrite;
#[cfg(feature = "workbench")]
pub mod workbench;

#[cfg(feature = "codegen")]
pub use codegen::{Build, BuildError};
pub use source::{Position, Source, Span};

#[cfg(feature = "grammar")]
pub use {
    diagnostic::{Diagnostic, Error, Fix, Label, Severity},
    draft::Draft,
    filter::Lexeme,
    grammar::{Notation, Scan},
    limits::Limits,
    loader::Loader,
    notation::{Dialect, DialectPart},
    parser::{Completions, Grammar, Parsed, Parser, ScannedToken as Token, TokenClass, Trees},
    select::Selector,
    shape::TreeKind,
};

/// Runs the Rust in the manual.
#[cfg(all(doctest, feature = "workbench", feature = "codegen"))]
mod manual {
    #[doc = include_str!("../../../README.md")]
    struct Readme;
    #[doc = include_str!("../../../docs/combinators.md")]
    struct Combinators;
    #[doc = include_str!("../../../docs/generated-parsers.md")]
    struct GeneratedParsers;
    #[doc = include_str!("../../../docs/idea.md")]
    struct Idea;
    #[doc = include_str!("../../../docs/library.md")]
    struct Library;
    #[doc = include_str!("../../../docs/limits.md")]
    struct Limits;
    #[doc = include_str!("../../../docs/rewriting.md")]
    struct Rewriting;
    #[doc = include_str!("../../../docs/typed-views.md")]
    struct TypedViews;
}
