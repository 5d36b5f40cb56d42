//! The statements' lines. Those from a pipe are run as they arrive.

use std::io::{self, BufRead, BufReader, Read, Stdin};
use std::path::Path;

use tailfold_core::Limits;

use crate::files::{self, Contents, Encoding, Unread};
use crate::outcome::{Failure, Outcome, Status};
use crate::report::{Report, Text};

/// Why the statements stop early.
pub enum Halt {
    /// A statement is wrong.
    Mistake(Report),
    Failure(Failure),
}

impl Halt {
    pub fn report(self) -> Outcome {
        match self {
            Self::Mistake(report) => {
                report.print();
                Ok(Status::Rejected)
            }
            Self::Failure(failure) => Err(failure),
        }
    }
}

impl<T: Into<Failure>> From<T> for Halt {
    fn from(failure: T) -> Self {
        Self::Failure(failure.into())
    }
}

pub struct Lines {
    name: String,
    origin: Origin,
}

enum Origin {
    Whole(Contents),
    Pipe(BufReader<Stdin>),
}

impl Lines {
    pub fn of_text(text: String) -> Self {
        Self { name: "<text>".to_owned(), origin: Origin::Whole(Contents::new(text.into(), None)) }
    }

    pub fn of_file(path: &Path, encoding: Option<Encoding>) -> Result<Self, Report> {
        // UTF-16 cannot be cut into lines before it is decoded. Its mark starts with FE or FF.
        let is_utf8 = || matches!(io::stdin().lock().fill_buf(), Ok([] | [..0xFE, ..]));
        let origin: Origin = if files::is_stdin(path) && encoding.is_none() && is_utf8() {
            Origin::Pipe(BufReader::new(io::stdin()))
        } else {
            let contents = files::read_input(path, encoding, Limits::default().max_size);
            Origin::Whole(contents.map_err(|unread| Report::new(&unread))?)
        };
        Ok(Self { name: files::name(path), origin })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Calls `visit` with each line, and whether the next may be long in coming.
    pub fn each(
        self,
        mut visit: impl FnMut(Text<'_>, bool) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let name: &str = &self.name;
        let mut first_line: usize = 0;
        let mut split = |contents: &Contents, is_last_for_now: bool| {
            let mut start: usize = 0;
            while let Some((line, after)) = contents.line_at(start) {
                first_line += 1;
                let text: &str = contents.text(line).map_err(|fault| {
                    Halt::Mistake(Report::in_text(
                        &*fault,
                        Text { name, text: &fault.shown, first_line },
                    ))
                })?;
                visit(Text { name, text, first_line }, is_last_for_now)?;
                start = after;
            }
            Ok(())
        };
        match self.origin {
            Origin::Whole(contents) => split(&contents, false),
            Origin::Pipe(mut pipe) => {
                while let Some(line) =
                    next_line(&mut pipe).map_err(|unread| Report::new(&unread))?
                {
                    split(&Contents::new(line, None), !pipe.buffer().contains(&b'\n'))?;
                }
                Ok(())
            }
        }
    }
}

fn next_line(pipe: &mut impl BufRead) -> Result<Option<Vec<u8>>, Unread> {
    let (path, limit): (&Path, usize) = (Path::new("-"), Limits::default().max_size);
    let mut line: Vec<u8> = Vec::new();
    match pipe.take(limit as u64 + 1).read_until(b'\n', &mut line) {
        Ok(0) => Ok(None),
        Ok(length) if length > limit => Err(Unread::LargeInput { name: files::name(path), limit }),
        Ok(_) => Ok(Some(line)),
        Err(error) => Err(Unread::because(path, &error)),
    }
}
