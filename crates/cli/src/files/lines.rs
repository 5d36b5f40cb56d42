//! A file as batches of whole lines, each handed on as soon as it has come.

use std::io::{self, Read};

use super::Contents;
use super::encoding::{Decoder, Encoding};

/// The bytes that are asked for at once.
const PIECE: usize = 32 << 10;

pub struct Batches<R> {
    /// `None` after the end.
    source: Option<R>,
    named: Option<Encoding>,
    decoder: Option<Decoder>,
    /// The start of a line.
    pending: Vec<u8>,
    /// Whether the last batch ended in CR, so that an LF would be part of that line end.
    is_after_cr: bool,
    /// Of a longer line, only enough is kept to show that it is too long.
    longest_line: usize,
    is_cutting: bool,
}

impl<R: Read> Batches<R> {
    pub fn new(source: R, named: Option<Encoding>, longest_line: usize) -> Self {
        let (source, pending) = (Some(source), Vec::new());
        Self {
            source,
            named,
            decoder: None,
            pending,
            is_after_cr: false,
            longest_line,
            is_cutting: false,
        }
    }

    /// What has come, and whether that is all. At the start it waits for a mark or a line.
    fn read(&mut self, source: &mut R) -> io::Result<(Vec<u8>, bool)> {
        let (mut piece, mut length): (Vec<u8>, usize) = (vec![0; PIECE], 0);
        loop {
            let read: usize = match source.read(&mut piece[length..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                read => read?,
            };
            length += read;
            let is_enough = self.decoder.is_some() || length >= Decoder::LONGEST_MARK;
            if read == 0 || is_enough || piece[..length].iter().any(is_line_end) {
                piece.truncate(length);
                return Ok((piece, read == 0));
            }
        }
    }

    fn batch(&mut self, mut source: R) -> io::Result<Contents> {
        loop {
            let (mut piece, is_last) = self.read(&mut source)?;
            let decoder = self.decoder.get_or_insert_with(|| Decoder::new(&mut piece, self.named));
            let mut piece: Vec<u8> = decoder.decode(piece, is_last);
            if !piece.is_empty() && std::mem::take(&mut self.is_after_cr) && piece[0] == b'\n' {
                piece.remove(0);
            }
            if self.pending.len() > self.longest_line {
                let rest: usize = piece.iter().position(is_line_end).unwrap_or(piece.len());
                // The last character that is kept stays whole.
                let is_cut = |&at: &usize| self.is_cutting || at == 3 || piece[at] & 0xC0 != 0x80;
                let cut: usize = (0..rest).find(is_cut).unwrap_or(rest);
                self.is_cutting |= cut < rest || self.pending.len() - self.longest_line > 3;
                piece.drain(cut..rest);
            }
            self.pending.try_reserve(piece.len())?;
            let end = piece.iter().rposition(is_line_end).map(|last| last + 1);
            let Some(end) = is_last.then_some(piece.len()).or(end) else {
                self.pending.extend(piece);
                continue;
            };
            (self.is_after_cr, self.is_cutting) = (piece.ends_with(b"\r"), false);
            self.pending.extend(piece.drain(..end));
            self.source = (!is_last).then_some(source);
            return Ok(Contents::decoded(std::mem::replace(&mut self.pending, piece), decoder));
        }
    }
}

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

impl<R: Read> Iterator for Batches<R> {
    type Item = io::Result<Contents>;

    fn next(&mut self) -> Option<Self::Item> {
        self.source.take().map(|source| self.batch(source))
    }
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    struct Dribble<'a>(std::slice::Chunks<'a, u8>);

    impl Read for Dribble<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.next().unwrap_or_default().read(buffer)
        }
    }

    fn lines(bytes: &[u8], step: usize, longest: usize) -> Vec<String> {
        let texts = |batch: io::Result<Contents>| {
            let batch = batch.unwrap();
            batch.lines().into_iter().map(move |line| batch.text(line).unwrap().to_owned())
        };
        Batches::new(Dribble(bytes.chunks(step)), None, longest).flat_map(texts).collect()
    }

    #[test]
    fn lines_do_not_depend_on_how_the_bytes_come() {
        let text = "\u{feff}a\r\n\r\né€\r\rb\n\nlast";
        let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for (bytes, step) in (1..9).flat_map(|step| [(text.as_bytes(), step), (&utf16, step)]) {
            assert_eq!(lines(bytes, step, 100), ["a", "", "é€", "", "b", "", "last"]);
        }
    }

    #[test]
    fn a_line_that_is_too_long_is_not_kept() {
        let text = "€".repeat(1000) + "\nb\n";
        for step in 1..9 {
            let lines = lines(text.as_bytes(), step, 10);
            assert!((11..40).contains(&lines[0].len()), "{step}: {}", lines[0].len());
            assert_eq!(lines[1..], ["b"]);
        }
    }
}
