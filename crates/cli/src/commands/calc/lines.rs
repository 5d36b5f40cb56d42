//! The statements' lines. Those from a pipe are run as they arrive.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use tailfold_core::Limits;

use crate::files::{self, Batches, Contents, Encoding, Unread};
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
    path: PathBuf,
    batches: Batches<Box<dyn Read + Send>>,
}

impl Lines {
    pub fn of_text(text: String) -> Self {
        let batches = Batches::new(Box::new(io::Cursor::new(text)) as _, None, usize::MAX);
        Self { name: "<text>".to_owned(), path: PathBuf::new(), batches }
    }

    pub fn of_file(path: &Path, encoding: Option<Encoding>) -> Result<Self, Report> {
        let file = files::open(path).map_err(|it| Report::new(&Unread::because(path, &it)))?;
        let batches = Batches::new(file, encoding, Limits::default().max_size);
        Ok(Self { name: files::name(path), path: path.to_owned(), batches })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Calls `visit` with each line, and whether the next may be long in coming.
    pub fn each(
        self,
        mut visit: impl FnMut(Text<'_>, bool) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let (name, limit): (&str, usize) = (&self.name, Limits::default().max_size);
        let mut first_line: usize = 0;
        for batch in self.batches {
            let contents: Contents =
                batch.map_err(|error| Report::new(&Unread::because(&self.path, &error)))?;
            let mut lines = contents.lines().into_iter().peekable();
            while let Some(line) = lines.next() {
                first_line += 1;
                if line.len() > limit {
                    Err(Report::new(&Unread::LargeInput { name: name.to_owned(), limit }))?;
                }
                let text: &str = contents.text(line).map_err(|fault| {
                    let shown = Text { first_line, ..Text::new(name, &fault.shown) };
                    Halt::Mistake(Report::in_text(&*fault, shown))
                })?;
                visit(Text { first_line, ..Text::new(name, text) }, lines.peek().is_none())?;
            }
        }
        Ok(())
    }
}
