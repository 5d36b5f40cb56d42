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
    BufWriter::with_capacity(64 << 10, io::stdout().lock())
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
    replace(path, bytes).map_err(|error| unwritable(path, &error).into())
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old: Option<fs::Metadata> = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A device or a pipe must stay what it is.
        return fs::write(path, bytes);
    }
    let target: PathBuf = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let scratch: Scratch = Scratch::beside(&target)?;
    let path: PathBuf = scratch.join("new");
    let mut file: fs::File = fs::File::create_new(&path)?;
    if let Some(old) = old {
        file.set_permissions(old.permissions())?;
    }
    file.write_all(bytes)?;
    drop(file);
    fs::rename(path, target)
}
