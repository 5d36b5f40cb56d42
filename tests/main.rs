//! End-to-end cases: each runs the `tailfold` binary as a user would.

mod antlr;
mod calc;
mod cases;
mod check;
mod codegen;
mod companions;
mod convert;
mod doc;
mod inputs;
mod lsp;
mod manual;
mod miette;
mod notations;
mod parse;
mod reports;
mod rewrite;
mod sample;
mod support;
mod traces;
mod yacc;
