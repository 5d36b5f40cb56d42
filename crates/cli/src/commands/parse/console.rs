//! What the user sees of the jobs: results, reports, progress and totals.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::PathBuf;
use std::time::Duration;

use super::progress::Progress;
use crate::outcome::Status;
use crate::output;
use crate::report::eprint;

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
    pub fn add(&mut self, other: Self) {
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
    out: BufWriter<Box<dyn Write + 'a>>,
    /// The greatest of the inputs so far.
    pub status: Status,
    pub tally: Tally,
    progress: Progress<'a>,
    is_output_seen: bool,
    has_noted: bool,
}

impl<'a> Console<'a> {
    /// The results go to `target`, or else to standard output.
    pub fn new(files: &'a [PathBuf], target: Option<&'a File>) -> Self {
        Self {
            out: output::buffered(match target {
                Some(file) => Box::new(file),
                None => Box::new(io::stdout().lock()),
            }),
            status: Status::Fine,
            tally: Tally::default(),
            progress: Progress::new(files),
            is_output_seen: target.is_none() && io::stdout().is_terminal(),
            has_noted: false,
        }
    }

    /// Notes that a job is done.
    pub fn count(&mut self, tally: Tally) {
        self.tally.add(tally);
        self.show_progress();
    }

    pub fn show_progress(&mut self) {
        // The line end of an input under `--lines` is not among its bytes.
        self.progress.show((self.tally.bytes + self.tally.inputs) as u64);
    }

    pub fn finish(&mut self) -> io::Result<()> {
        self.progress.stop();
        self.out.flush()
    }
}

impl Write for Console<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.is_output_seen {
            // Results that scroll by are progress enough, and a bar would tear their lines.
            self.progress.stop();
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
        self.progress.clear();
        eprint(text);
        Ok(())
    }

    fn note(&mut self, text: String) -> io::Result<()> {
        if std::mem::replace(&mut self.has_noted, true) { Ok(()) } else { self.report(text) }
    }
}
