//! A line on the terminal that says how far long work has come.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use crate::report::eprint;

/// Work that takes less than this shows nothing.
const PATIENCE: Duration = Duration::from_millis(500);
const BETWEEN_DRAWINGS: Duration = Duration::from_millis(100);
const BAR_WIDTH: u64 = 20;

pub struct Progress<'a> {
    files: &'a [PathBuf],
    /// The size of the files, once it has been asked for.
    total: Option<u64>,
    /// When to draw next; `None` if never.
    due: Option<Instant>,
    /// The length of the line that is on the screen.
    drawn: usize,
}

impl<'a> Progress<'a> {
    pub fn new(files: &'a [PathBuf]) -> Self {
        let due = io::stderr().is_terminal().then(|| Instant::now() + PATIENCE);
        Self { files, total: None, due, drawn: 0 }
    }

    pub fn show(&mut self, done: u64) {
        if self.due.is_some_and(|due| due <= Instant::now()) {
            let sizes = self.files.iter().filter_map(|path| Some(path.metadata().ok()?.len()));
            let line = line(done, *self.total.get_or_insert_with(|| sizes.sum()));
            eprint(format!("\r{line:0$}", self.drawn));
            self.drawn = self.drawn.max(line.len());
            self.due = Some(Instant::now() + BETWEEN_DRAWINGS);
        }
    }

    /// Clears the line until it is next due.
    pub fn clear(&mut self) {
        if self.drawn > 0 {
            eprint(format!("\r{:1$}\r", "", std::mem::take(&mut self.drawn)));
        }
    }

    pub fn stop(&mut self) {
        self.clear();
        self.due = None;
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        self.clear();
    }
}

/// A `total` of zero is unknown.
fn line(done: u64, total: u64) -> String {
    let megabytes = |bytes: u64| bytes as f64 / 1e6;
    let Some(filled) = (done.min(total) * BAR_WIDTH).checked_div(total) else {
        return format!("parsed {:.1} MB", megabytes(done));
    };
    let (bar, width) = ("=".repeat(filled as usize), BAR_WIDTH as usize);
    format!("[{bar:width$}] {:.1} of {:.1} MB", megabytes(done), megabytes(total))
}

#[cfg(test)]
mod tests {
    use super::line;

    #[test]
    fn the_bar_fills_and_never_overflows() {
        assert_eq!(line(2_500_000, 10_000_000), "[=====               ] 2.5 of 10.0 MB");
        assert_eq!(line(1_100_000, 1_000_000), "[====================] 1.1 of 1.0 MB");
        assert_eq!(line(1_500_000, 0), "parsed 1.5 MB");
    }
}
