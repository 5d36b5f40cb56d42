//! Where results go: standard output, or a file that is written whole or not at all.

use std::fmt::Display;
use std::fs;
use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::{Path, PathBuf};

use crate::outcome::{Failure, reason};
use crate::report::Report;
use crate::scratch::Scratch;

/// Buffered standard output. Flush it at the end, so that a failure to write is seen.
pub fn stdout() -> BufWriter<StdoutLock<'static>> {
    buffered(io::stdout().lock())
}

pub fn buffered<W: Write>(out: W) -> BufWriter<W> {
    BufWriter::with_capacity(64 << 10, out)
}

/// Prints `text` as it is on standard output.
pub fn print(text: impl Display) -> Result<(), Failure> {
    let mut out: BufWriter<StdoutLock<'_>> = stdout();
    unless_closed(write!(out, "{text}").and_then(|()| out.flush()))
}

/// Whoever closes the pipe has seen enough. That is no fault, and changes no verdict.
pub fn unless_closed(written: io::Result<()>) -> Result<(), Failure> {
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("cannot write {path}: {reason}")]
#[diagnostic(code("unwritable-file"))]
struct Unwritable {
    path: String,
    reason: String,
}

/// The report that the file at `path` cannot be written.
pub fn unwritable(path: &Path, error: &io::Error) -> Report {
    Report::new(&Unwritable { path: path.display().to_string(), reason: reason(error) })
}

/// Refuses a `path` that is one of the files that the command reads.
pub fn spare<'a>(path: &Path, read: impl IntoIterator<Item = &'a PathBuf>) -> Result<(), Report> {
    let Ok(target) = fs::canonicalize(path) else { return Ok(()) };
    match read.into_iter().any(|file| fs::canonicalize(file).is_ok_and(|file| file == target)) {
        true => Err(unwritable(path, &io::Error::other("this command reads it"))),
        false => Ok(()),
    }
}

/// Writes `text` to a file, whole or not at all. The path `-` is standard output.
pub fn write_file(path: &Path, text: &str) -> Result<(), Failure> {
    if path == Path::new("-") {
        return print(text);
    }
    write_bytes(path, text.as_bytes())
}

/// Writes a file, whole or not at all.
pub fn write_bytes(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let written: io::Result<()> = Replacement::of(path).and_then(|mut new| {
        new.file.write_all(bytes)?;
        new.put_in_place()
    });
    written.map_err(|error| unwritable(path, &error).into())
}

/// A file that is being written. If it is dropped, what was at its path stays.
pub struct Replacement {
    pub file: fs::File,
    /// Where it is made, and where it goes. A device or a pipe must stay what it is, and has none.
    journey: Option<(Scratch, PathBuf)>,
}

impl Replacement {
    const NAME: &str = "new";

    pub fn of(path: &Path) -> io::Result<Self> {
        let old: Option<fs::Metadata> = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Ok(Self { file: fs::File::create(path)?, journey: None });
        }
        let target: PathBuf = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let scratch: Scratch = Scratch::beside(&target)?;
        let file: fs::File = fs::File::create_new(scratch.join(Self::NAME))?;
        if let Some(old) = old {
            file.set_permissions(old.permissions())?;
        }
        Ok(Self { file, journey: Some((scratch, target)) })
    }

    pub fn put_in_place(self) -> io::Result<()> {
        drop(self.file);
        self.journey
            .map_or(Ok(()), |(scratch, target)| fs::rename(scratch.join(Self::NAME), target))
    }
}
