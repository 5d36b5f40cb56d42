//! How a command ends.

use std::cmp::Reverse;
use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::SIGABRT;
use tailfold_core::Diagnostic;

use crate::report::Report;

/// The exit status. Of several, the greatest holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Fine = 0,
    Rejected = 1,
    NoAnswer = 2,
}

impl Status {
    /// What a parse with these errors comes to. A limit that only cut recovery short leaves the
    /// first error standing.
    pub fn of_parse(errors: &[Diagnostic]) -> Self {
        match errors.first() {
            None => Self::Fine,
            Some(first) if first.is_limit() || first.is_internal() || first.file().is_some() => {
                Self::NoAnswer
            }
            Some(_) => Self::Rejected,
        }
    }
}

pub type Outcome = Result<Status, Failure>;

/// Why a command stops without an answer: the reports that say so.
///
/// `?` makes one from a [`Report`], a grammar's error, or an error on standard output.
#[derive(Debug)]
pub enum Failure {
    /// Whoever read the output has seen enough, which is no fault.
    ClosedPipe,
    Reports(Vec<Report>),
}

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("{message}")]
#[diagnostic(code("usage"))]
struct Usage {
    message: String,
    #[help]
    help: String,
}

impl Failure {
    /// Arguments that make no sense together, in a way that clap cannot see.
    pub fn usage(message: &str, help: &str) -> Self {
        Report::new(&Usage { message: message.to_owned(), help: help.to_owned() }).into()
    }

    /// Its first report, on one line.
    pub fn brief(&self) -> String {
        match self {
            Self::Reports(reports) => reports.iter().find(|it| it.is_error()).map(Report::brief),
            Self::ClosedPipe => None,
        }
        .unwrap_or_default()
    }

    /// Tells the user.
    pub fn report(self) -> Status {
        match self {
            Self::ClosedPipe => Status::Fine,
            Self::Reports(reports) => {
                reports.iter().for_each(Report::print);
                Status::NoAnswer
            }
        }
    }
}

impl From<Report> for Failure {
    fn from(report: Report) -> Self {
        Self::Reports(vec![report])
    }
}

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("{0} more not shown; `tailfold check --format json` lists them all")]
#[diagnostic(severity(Advice))]
struct More(usize);

impl From<tailfold_core::Error> for Failure {
    fn from(error: tailfold_core::Error) -> Self {
        const SHOWN: usize = 20;
        let mut found: Vec<&Diagnostic> = error.diagnostics().iter().collect();
        let more: usize = found.len().saturating_sub(SHOWN);
        if more > 0 {
            found.sort_by_key(|found| Reverse(found.severity()));
        }
        let mut reports: Vec<Report> = found.into_iter().take(SHOWN).map(Report::of).collect();
        reports.extend((more > 0).then(|| Report::new(&More(more))));
        Self::Reports(reports)
    }
}

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("cannot write to standard output: {0}")]
#[diagnostic(code("unwritable-file"))]
struct NoOutput(String);

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Report::new(&NoOutput(reason(&error))).into(),
        }
    }
}

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("internal error: {0}")]
#[diagnostic(
    code("internal-error"),
    help(
        "this is a fault in tailfold, and no verdict; please report it with the grammar and the input"
    )
)]
struct Internal(String);

/// Makes a broken invariant end the command with a report, and with no answer.
pub fn report_panics() {
    // Rust says so itself when a small allocation fails, and would then abort.
    let (always, status) = (Arc::new(AtomicBool::new(true)), Status::NoAnswer as i32);
    _ = signal_hook::flag::register_conditional_shutdown(SIGABRT, status, always);
    std::panic::set_hook(Box::new(move |panic| {
        Report::new(&Internal(panic.to_string().replace('\n', " "))).print();
        std::process::exit(status);
    }));
}

/// The system's words for an error, without its number.
pub fn reason(error: &io::Error) -> String {
    let text: String = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_lowercase()
}
