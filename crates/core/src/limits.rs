//! The bounds past which tailfold refuses, in place of running out of time or memory.

use crate::{Diagnostic, Span};

/// Bounds on grammars and inputs. The defaults lie well above real use.
///
/// ```
/// let mut limits = tailfold_core::Limits::default();
/// limits.max_depth = 100;
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The bytes in one input. Offsets have 32 bits, so no setting admits 4 GiB.
    pub max_size: usize,
    /// How deeply the rules may recurse on one input.
    pub max_depth: usize,
    /// The steps of look-ahead and search for one input. `None` allows an amount that grows
    /// with the input.
    pub max_work: Option<u64>,
    /// The bytes in a grammar with its companions and imports. It also bounds the items that
    /// shorthands expand to.
    pub max_grammar_size: usize,
    /// How deeply groups may nest within one rule.
    pub max_grammar_depth: usize,
    /// The largest count in a counted repetition.
    pub max_repeat: usize,
    /// The states in a grammar's automata.
    pub max_states: usize,
    /// The bytes that each of a parser's caches may hold before it starts afresh.
    pub cache_size: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            max_size: 1 << 30,
            max_depth: 4_000_000,
            max_work: None,
            max_grammar_size: 8 << 20,
            max_grammar_depth: 100,
            max_repeat: 100_000,
            max_states: 1_000_000,
            cache_size: 64 << 20,
        }
    }
}

/// A limit that was passed, with its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error, miette::Diagnostic)]
pub(crate) enum Exceeded {
    #[error("the input is larger than {0} bytes")]
    #[diagnostic(code("limit-size"), help("raise the limit with --max-size"))]
    Size(usize),
    #[error("the input nests more than {0} levels deep")]
    #[diagnostic(code("limit-depth"), help("raise the limit with --max-depth"))]
    Depth(usize),
    #[error("the input needs more than {0} steps of work under this grammar")]
    #[diagnostic(
        code("limit-work"),
        help(
            "raise the limit with --max-work; `tailfold check` shows where a grammar is ambiguous"
        )
    )]
    Work(u64),
    #[error("there is not enough memory for this input")]
    #[diagnostic(
        code("limit-memory"),
        help("--tree ast needs less than the derivation, and --tree none the least")
    )]
    Memory,
    #[error("the grammar is larger than {0} bytes or items")]
    #[diagnostic(code("limit-grammar-size"), help("raise the limit with --max-grammar-size"))]
    GrammarSize(usize),
    #[error("the rule nests more than {0} levels deep")]
    #[diagnostic(code("limit-grammar-depth"), help("raise the limit with --max-grammar-depth"))]
    GrammarDepth(usize),
    #[error("the repetition counts to more than {0}")]
    #[diagnostic(code("limit-repeat"), help("raise the limit with --max-repeat"))]
    Repeat(usize),
    #[error("the grammar's automata need more than {0} states")]
    #[diagnostic(code("limit-states"), help("raise the limit with --max-states"))]
    States(usize),
}

/// Makes room for `more` items, with less to spare if memory is short.
pub(crate) fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<(), Exceeded> {
    (items.try_reserve(more))
        .or_else(|_| items.try_reserve_exact(more + items.len() / 16))
        .map_err(|_| Exceeded::Memory)
}

impl Exceeded {
    pub(crate) fn at(self, span: Span) -> Diagnostic {
        let label =
            if self == Self::Memory { "in this input" } else { "the limit was reached here" };
        Diagnostic::new(self, span).label(label)
    }
}
