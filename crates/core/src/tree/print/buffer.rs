//! Gathers a printer's small pieces, since a call on a formatter costs more than a node does.

use std::fmt;

const CHUNK: usize = 64 << 10;

pub(super) struct Buffer<'s> {
    /// What the sink has yet to get.
    text: String,
    sink: &'s mut dyn fmt::Write,
    has_lines: bool,
}

impl<'s> Buffer<'s> {
    pub fn new(sink: &'s mut dyn fmt::Write) -> Self {
        Self { text: String::with_capacity(256), sink, has_lines: false }
    }

    /// The text to append the next piece to.
    #[inline]
    pub fn piece(&mut self) -> Result<&mut String, fmt::Error> {
        if self.text.len() >= CHUNK {
            self.flush()?;
        }
        Ok(&mut self.text)
    }

    /// Like [`piece`](Self::piece), on a line of its own.
    #[inline]
    pub fn line(&mut self) -> Result<&mut String, fmt::Error> {
        if std::mem::replace(&mut self.has_lines, true) {
            self.text.push('\n');
        }
        self.piece()
    }

    pub fn flush(&mut self) -> fmt::Result {
        self.sink.write_str(&self.text)?;
        self.text.clear();
        Ok(())
    }
}
