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
    /// The work that look-ahead may do before that, and a little more for each byte.
    pub credit: u64,
    /// The work of the scout's glance ahead at one decision.
    pub glance: u64,
    /// The work that the scout may do for each byte that it steps back over, before it rules out
    /// branches by an approximation. It does that too once wrong ones return through twice as many entries.
    pub patience: u64,
    /// The scout leaves a note once in this many bytes, which is a power of two.
    pub stride: u32,
    /// A verdict in character mode comes from an automaton on bytes.
    pub recogniser: bool,
    /// The engine builds trees. Without this, the general parser builds them all.
    pub engine: bool,
    /// Where all ways are followed, subsumed stacks are dropped from every set, and not just in a chain.
    pub always_subsumes: bool,
    /// A rejected input is read again only from near its error.
    pub waypoints: bool,
    /// How many bytes before an error its repair may lie at least, in character mode.
    pub reach: usize,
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
        credit: 2_000_000,
        glance: 20_000,
        patience: 100,
        stride: 128,
        recogniser: true,
        engine: true,
        always_subsumes: false,
        waypoints: true,
        reach: 1 << 17,
    };
}
