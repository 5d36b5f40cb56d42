//! The parts of compiling and running that are there for speed alone.

/// Which of them are on. Only tests turn any off, to show that no result depends on them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Passes {
    /// An operand leaves out the weak turns that an outer loop can always take. This one is part
    /// of the order on trees, so only verdicts stay the same without it.
    pub pruning: bool,
    /// Alternatives share their beginnings.
    pub factoring: bool,
    /// A branch that an earlier one covers is dropped without looking ahead.
    pub covering: bool,
    /// Calls become part of the machine's rows.
    pub inlining: bool,
    /// A run of characters that take the same step is read at once.
    pub runs: bool,
    /// The machine looks ahead at a decision.
    pub look_ahead: bool,
    /// Where that is too costly, it tries the branches in order before it asks the general parser.
    pub scouting: bool,
    /// A verdict in character mode comes from an automaton on bytes.
    pub recogniser: bool,
    /// The engine builds trees. Without this, the general parser builds them all.
    pub engine: bool,
    /// The bytes between two waypoints in character mode. Only repairs depend on it.
    pub stride: usize,
}

impl Passes {
    pub const ALL: Self = Self {
        pruning: true,
        factoring: true,
        covering: true,
        inlining: true,
        runs: true,
        look_ahead: true,
        scouting: true,
        recogniser: true,
        engine: true,
        stride: 1 << 17,
    };
}
