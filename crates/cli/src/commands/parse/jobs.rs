//! The inputs, cut into jobs that can be done side by side.

use std::ffi::OsStr;
use std::iter;
use std::ops::Range;
use std::path::Path;

use tailfold_core::Limits;

use super::Args;
use crate::files::{self, Batches, Contents, Encoding, Unread};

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

impl<'a> Origin<'a> {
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

    fn batches(self) -> Box<dyn Iterator<Item = Result<Contents, Unread>> + Send + 'a> {
        let Supply::File(path) = self.supply else { return Box::new(iter::once(self.read())) };
        let unread = move |error| Unread::because(path, &error);
        match files::open(path) {
            Ok(file) => Box::new(
                Batches::new(file, self.encoding, self.limit).map(move |it| it.map_err(unread)),
            ),
            Err(error) => Box::new(iter::once(Err(unread(error)))),
        }
    }

    fn lines(self) -> impl Iterator<Item = Part> + Send {
        self.batches().scan(1, |next_line: &mut usize, batch| {
            Some(batch.map_or_else(Part::Unread, |contents| {
                let (lines, first_line) = (contents.lines(), *next_line);
                *next_line += lines.len();
                Part::Lines { contents, lines, first_line }
            }))
        })
    }
}

pub struct Job<'a> {
    pub origin: Origin<'a>,
    pub part: Part,
    /// How many inputs come before its first.
    pub inputs_before: usize,
}

impl Job<'_> {
    /// Its bytes, if it is a plain file. Anything else may keep the next job waiting.
    pub fn size(&self) -> Option<u64> {
        let (Part::Whole, Supply::File(path)) = (&self.part, self.origin.supply) else {
            return None;
        };
        path.metadata().ok().filter(|it| it.is_file()).map(|it| it.len())
    }
}

pub enum Part {
    /// All of it as one input, yet to be read.
    Whole,
    /// Some lines, each an input.
    Lines {
        contents: Contents,
        lines: Vec<Range<usize>>,
        first_line: usize,
    },
    Unread(Unread),
}

/// The jobs in order. A file is read only when its turn comes.
pub fn of(args: &Args, limits: Limits) -> impl Iterator<Item = Job<'_>> + Send {
    let (encoding, limit) = (args.encoding(), limits.max_size);
    (args.files.iter().map(|path| Supply::File(path)))
        .chain(args.texts.iter().map(|text| Supply::Text(text)))
        .chain(args.is_input_implied().then_some(Supply::File(Path::new("-"))))
        .flat_map(move |supply| {
            let origin: Origin<'_> = Origin { supply, encoding, limit };
            let parts: Box<dyn Iterator<Item = Part> + Send> = match args.lines {
                true => Box::new(origin.lines()),
                false => Box::new(iter::once(Part::Whole)),
            };
            parts.map(move |part| (origin, part))
        })
        .scan(0, |inputs: &mut usize, (origin, part)| {
            let inputs_before = *inputs;
            *inputs += if let Part::Lines { lines, .. } = &part { lines.len() } else { 1 };
            Some(Job { origin, part, inputs_before })
        })
}
