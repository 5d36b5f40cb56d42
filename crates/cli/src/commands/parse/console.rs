//! What the user sees of the jobs: results, reports, progress and totals.

use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::outcome::Status;
use crate::output;
use crate::report::eprint;

/// Work that takes less than this gets no progress bar.
const PATIENCE: Duration = Duration::from_millis(500);

/// Takes a job's results as a writer, and its reports and statuses in order with them.
pub trait Sink: Write {
    fn status(&mut self, status: Status) -> io::Result<()>;
    fn report(&mut self, text: String) -> io::Result<()>;
    /// A report of which only the first in a run is shown.
    fn note(&mut self, text: String) -> io::Result<()>;
}

/// What some jobs came to.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub inputs: usize,
    pub accepted: usize,
    pub bytes: usize,
    pub nodes: usize,
    pub parsing: Duration,
}

impl Tally {
    fn add(&mut self, other: Self) {
        self.inputs += other.inputs;
        self.accepted += other.accepted;
        self.bytes += other.bytes;
        self.nodes += other.nodes;
        self.parsing += other.parsing;
    }

    /// What `--stats` prints.
    pub fn summary(&self, loading: Duration, total: Duration) -> String {
        let Self { inputs, accepted, bytes, nodes, parsing } = *self;
        let ms = |time: Duration| time.as_secs_f64() * 1e3;
        format!(
            "inputs: {inputs} ({accepted} accepted)\nbytes: {bytes}\nnodes: {nodes}\n\
             time: {:.3} ms ({:.3} ms to load the grammar, {:.3} ms to parse)\n",
            ms(total),
            ms(loading),
            ms(parsing),
        )
    }
}

pub struct Console<'a> {
    out: BufWriter<StdoutLock<'static>>,
    files: &'a [PathBuf],
    /// The greatest of the inputs so far.
    pub status: Status,
    pub tally: Tally,
    /// When the bar is due; `None` if it never is, or is there already.
    bar_due: Option<Instant>,
    bar: Option<ProgressBar>,
    is_output_seen: bool,
    has_noted: bool,
}

impl<'a> Console<'a> {
    pub fn new(files: &'a [PathBuf]) -> Self {
        Self {
            out: output::stdout(),
            files,
            status: Status::Fine,
            tally: Tally::default(),
            bar_due: io::stderr().is_terminal().then(|| Instant::now() + PATIENCE),
            bar: None,
            is_output_seen: io::stdout().is_terminal(),
            has_noted: false,
        }
    }

    /// Notes that a job is done.
    pub fn count(&mut self, tally: Tally) {
        self.tally.add(tally);
        self.show_progress();
    }

    pub fn show_progress(&mut self) {
        if self.bar_due.take_if(|due| *due <= Instant::now()).is_some() {
            self.bar = Some(self.new_bar());
        }
        if let Some(bar) = &self.bar {
            // The line end of an input under `--lines` is not among its bytes.
            bar.set_position((self.tally.bytes + self.tally.inputs) as u64);
        }
    }

    pub fn finish(&mut self) -> io::Result<()> {
        self.bar = None;
        self.out.flush()
    }

    fn new_bar(&self) -> ProgressBar {
        let sizes = self.files.iter().filter_map(|path| Some(path.metadata().ok()?.len()));
        let (bar, template): (ProgressBar, &str) = match sizes.sum() {
            0 => (ProgressBar::no_length(), "parsed {bytes}"),
            total => (ProgressBar::new(total), "[{wide_bar}] {bytes} of {total_bytes}"),
        };
        if let Ok(style) = ProgressStyle::with_template(template) {
            bar.set_style(style.progress_chars("=> "));
        }
        bar.with_finish(ProgressFinish::AndClear)
    }
}

impl Write for Console<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.is_output_seen {
            // Results that scroll by are progress enough, and a bar would tear their lines.
            (self.bar_due, self.bar) = (None, None);
        }
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

impl Sink for Console<'_> {
    fn status(&mut self, status: Status) -> io::Result<()> {
        self.status = self.status.max(status);
        Ok(())
    }

    fn report(&mut self, text: String) -> io::Result<()> {
        self.flush()?;
        match &self.bar {
            Some(bar) => bar.suspend(|| eprint(text)),
            None => eprint(text),
        }
        Ok(())
    }

    fn note(&mut self, text: String) -> io::Result<()> {
        if std::mem::replace(&mut self.has_noted, true) { Ok(()) } else { self.report(text) }
    }
}
