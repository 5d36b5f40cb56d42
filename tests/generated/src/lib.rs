//! The parsers that `build.rs` generates from the ready grammars.

/// Sums and products.
pub mod arithmetic {
    include!(concat!(env!("OUT_DIR"), "/arithmetic.rs"));
}

/// A small block language.
pub mod blocks {
    include!(concat!(env!("OUT_DIR"), "/blocks.rs"));
}

/// Expressions as most languages have them.
pub mod expression {
    include!(concat!(env!("OUT_DIR"), "/expression.rs"));
}

/// JSON.
pub mod json {
    include!(concat!(env!("OUT_DIR"), "/json.rs"));
}
