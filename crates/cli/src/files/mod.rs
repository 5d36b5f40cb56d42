//! Reading files as people save them. The path `-` is standard input.

mod decode;
mod encoding;
mod lines;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use tailfold_core::Source;

pub use decode::{Contents, Undecodable};
pub use encoding::Encoding;
pub use lines::Batches;

use crate::outcome::reason;
use crate::report::Report;

/// Why a file's bytes could not be had.
#[derive(Debug, thiserror::Error, miette::Diagnostic)]
pub enum Unread {
    #[error("cannot read {name}: {reason}")]
    #[diagnostic(code("unreadable-file"))]
    Unreadable { name: String, reason: String },
    #[error("{name} is larger than {limit} bytes")]
    #[diagnostic(code("limit-size"), help("raise the limit with --max-size"))]
    LargeInput { name: String, limit: usize },
    #[error("{name} is larger than {limit} bytes")]
    #[diagnostic(code("limit-grammar-size"), help("raise the limit with --max-grammar-size"))]
    LargeGrammar { name: String, limit: usize },
}

impl Unread {
    pub fn because(path: &Path, error: &io::Error) -> Self {
        Self::Unreadable { name: name(path), reason: reason(error) }
    }
}

pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What reports call the file.
pub fn name(path: &Path) -> String {
    if is_stdin(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

pub fn open(path: &Path) -> io::Result<Box<dyn Read + Send>> {
    Ok(if is_stdin(path) { Box::new(io::stdin()) } else { Box::new(File::open(path)?) })
}

/// Reads an input of at most `limit` bytes. Whether it is text is for [`Contents`] to say.
pub fn read_input(
    path: &Path,
    encoding: Option<Encoding>,
    limit: usize,
) -> Result<Contents, Unread> {
    let bytes: Option<Vec<u8>> = read_bytes(path, limit)?;
    Ok(Contents::new(bytes.ok_or(Unread::LargeInput { name: name(path), limit })?, encoding))
}

/// Reads a grammar or companion file.
pub fn read_grammar(
    path: &Path,
    encoding: Option<Encoding>,
    limit: usize,
) -> Result<Source, Report> {
    read_own(path, encoding, limit, Unread::LargeGrammar { name: name(path), limit })?
        .grammar(&name(path))
}

/// Reads a case file.
pub fn read_cases(path: &Path, encoding: Option<Encoding>, limit: usize) -> Result<Source, Report> {
    read_own(path, encoding, limit, Unread::LargeInput { name: name(path), limit })?
        .source(&name(path))
}

/// Reads a file that is written for tailfold. `encoding` is chiefly meant for the inputs, so it
/// applies only if the file is not UTF-8.
fn read_own(
    path: &Path,
    encoding: Option<Encoding>,
    limit: usize,
    too_large: Unread,
) -> Result<Contents, Report> {
    let bytes: Vec<u8> = read_bytes(path, limit)
        .and_then(|bytes| bytes.ok_or(too_large))
        .map_err(|unread| Report::new(&unread))?;
    Ok(Contents::utf8_or(bytes, encoding))
}

/// `None` if there are more than `limit`, which is found without reading them all.
fn read_bytes(path: &Path, limit: usize) -> Result<Option<Vec<u8>>, Unread> {
    let read = || -> io::Result<Option<Vec<u8>>> {
        let enough: u64 = (limit as u64).saturating_add(1);
        let mut bytes: Vec<u8> = Vec::new();
        if is_stdin(path) {
            io::stdin().take(enough).read_to_end(&mut bytes)?;
        } else {
            let file: File = File::open(path)?;
            let metadata: std::fs::Metadata = file.metadata()?;
            let size: u64 = if metadata.is_file() { metadata.len() } else { 0 };
            if size >= enough {
                return Ok(None);
            }
            bytes.try_reserve_exact(size as usize)?;
            file.take(enough).read_to_end(&mut bytes)?;
        }
        Ok((bytes.len() <= limit).then_some(bytes))
    };
    read().map_err(|error| Unread::because(path, &error))
}
