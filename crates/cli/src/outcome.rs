//! How a command ends.

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Fine = 0,
    Rejected = 1,
    NoAnswer = 2,
}

pub type Outcome = Result<Status, std::io::Error>;
