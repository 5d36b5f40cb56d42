//! The inputs, cut into jobs that can be done side by side.

use std::ffi::OsStr;
use std::iter;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use tailfold_core::Limits;

use super::Args;
use crate::files::{self, Contents, Encoding, Unread};

/// A job takes lines until it has this many bytes, so that handing it out costs little.
const BATCH: usize = 16 << 10;

/// Where inputs come from: a file, or the text of `-e`.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    supply: Supply<'a>,
    encoding: Option<Encoding>,
    limit: usize,
}

#[derive(Clone, Copy)]
enum Supply<'a> {
    File(&'a Path),
    Text(&'a OsStr),
}

impl Origin<'_> {
    pub fn name(self) -> String {
        match self.supply {
            Supply::File(path) => files::name(path),
            Supply::Text(_) => "<text>".to_owned(),
        }
    }

    pub fn read(self) -> Result<Contents, Unread> {
        match self.supply {
            Supply::File(path) => files::read_input(path, self.encoding, self.limit),
            Supply::Text(text) => {
                Ok(Contents::utf8_or(text.as_encoded_bytes().to_vec(), self.encoding))
            }
        }
    }
}

pub struct Job<'a> {
    pub origin: Origin<'a>,
    pub part: Part,
    /// How many inputs come before its first.
    pub inputs_before: usize,
}

pub enum Part {
    /// All of it as one input, yet to be read.
    Whole,
    /// Some lines, each an input.
    Lines {
        contents: Arc<Contents>,
        lines: Vec<Range<usize>>,
        first_line: usize,
    },
    Unread(Unread),
}

/// The jobs in order. A file is read only when its turn comes.
pub fn of(args: &Args, limits: Limits) -> impl Iterator<Item = Job<'_>> + Send {
    // The limit is on each line then, and the file only has to fit in memory.
    let floor: usize = if args.lines { Limits::default().max_size } else { 0 };
    let (encoding, limit) = (args.grammar.options.encoding, limits.max_size.max(floor));
    (args.files.iter().map(|path| Supply::File(path)))
        .chain(args.texts.iter().map(|text| Supply::Text(text)))
        .chain(args.is_input_implied().then_some(Supply::File(Path::new("-"))))
        .flat_map(move |supply| {
            let origin: Origin<'_> = Origin { supply, encoding, limit };
            let parts: Box<dyn Iterator<Item = Part> + Send> =
                match args.lines.then(|| origin.read()) {
                    None => Box::new(iter::once(Part::Whole)),
                    Some(Ok(contents)) => Box::new(batches(Arc::new(contents))),
                    Some(Err(unread)) => Box::new(iter::once(Part::Unread(unread))),
                };
            parts.map(move |part| (origin, part))
        })
        .scan(0, |inputs: &mut usize, (origin, part)| {
            let inputs_before = *inputs;
            *inputs += if let Part::Lines { lines, .. } = &part { lines.len() } else { 1 };
            Some(Job { origin, part, inputs_before })
        })
}

fn batches(contents: Arc<Contents>) -> impl Iterator<Item = Part> {
    let (mut next, mut next_line): (usize, usize) = (0, 1);
    iter::from_fn(move || {
        let enough: usize = next + BATCH;
        let mut lines: Vec<Range<usize>> = Vec::new();
        while next < enough
            && let Some((line, after)) = contents.line_at(next)
        {
            lines.push(line);
            next = after;
        }
        let first_line: usize = next_line;
        next_line += lines.len();
        (!lines.is_empty()).then(|| Part::Lines { contents: contents.clone(), lines, first_line })
    })
}
