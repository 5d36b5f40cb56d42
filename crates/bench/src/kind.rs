//! The kinds of node in the workloads' trees.

use std::sync::{Arc, LazyLock};

use tailfold_core::tree::{Builder, Kinds, Tree};

macro_rules! kinds {
    ($($kind:ident $name:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind { $($kind),* }

        pub const NAMES: &[&str] = &[$($name),*];
    };
}

kinds! {
    Object "object" Member "member" Array "array" String "string" Boolean "boolean" Null "null"
    Number "number" Id "id" Add "+" Subtract "-" Multiply "*" Divide "/"
    Program "program" Block "block" Let "let" If "if" While "while" Return "return"
    Assign "assign" Call "call" Less "<" Equal "=="
}

/// Every workload leaves one tree, so no root is ever added.
pub fn finish(builder: Builder, text: &str) -> Tree<'_> {
    static KINDS: LazyLock<Arc<Kinds>> = LazyLock::new(|| Kinds::new(NAMES.iter().copied()).into());
    builder.finish(text, Arc::clone(&KINDS), Kind::Program as u32)
}

/// The words that the statement language reserves.
#[inline]
pub fn is_keyword(word: &[u8]) -> bool {
    matches!(word, b"let" | b"if" | b"else" | b"while" | b"return")
}
