//! The parts of planning and running that are there for speed alone.

/// Which of them are on. Only tests turn any off, to show that the results stay right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Passes {
    /// Alternatives share their beginnings.
    pub factoring: bool,
    /// A branch that an earlier one covers is dropped without looking ahead.
    pub covering: bool,
    /// Calls become part of the machine's rows.
    pub inlining: bool,
    /// A run of characters that take the same step is read at once.
    pub runs: bool,
    /// The machine looks ahead before it leaves an input to the chart.
    pub look_ahead: bool,
}

impl Passes {
    pub const ALL: Self =
        Self { factoring: true, covering: true, inlining: true, runs: true, look_ahead: true };
}
