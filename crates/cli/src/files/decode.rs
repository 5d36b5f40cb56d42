//! From a file's bytes to text, or to a report on why they are none.

use std::ops::Range;

use encoding_rs::UTF_8;
use miette::SourceSpan;
use tailfold_core::{Source, Span};

use super::encoding::{Decoder, Encoding};
use crate::report::{Report, Text};

/// A file without its byte-order mark, brought to UTF-8. It may be invalid in places, so that one
/// bad line need not spoil the others.
pub struct Contents {
    utf8: Vec<u8>,
    encoding: Encoding,
    is_marked: bool,
    is_utf32: bool,
}

/// Bytes that are not text.
#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("the text is not valid {encoding}")]
#[diagnostic(code("encoding"))]
pub struct Undecodable {
    encoding: &'static str,
    #[label("{what}")]
    place: SourceSpan,
    what: String,
    #[help]
    pub help: String,
    /// The text up to a little after the place.
    pub shown: String,
}

impl Undecodable {
    pub fn span(&self) -> Span {
        Span::new(self.place.offset(), self.place.offset() + self.place.len())
    }
}

impl Contents {
    /// A byte-order mark overrides `named`.
    pub fn new(mut bytes: Vec<u8>, named: Option<Encoding>) -> Self {
        let mut decoder: Decoder = Decoder::new(&mut bytes, named);
        Self::decoded(decoder.decode(bytes, true), &decoder)
    }

    /// All or part of what `decoder` gave.
    pub(super) fn decoded(utf8: Vec<u8>, decoder: &Decoder) -> Self {
        let Decoder { encoding, is_marked, is_utf32, .. } = *decoder;
        Self { utf8, encoding, is_marked, is_utf32 }
    }

    /// Like [`new`](Self::new), but `fallback` applies only if the bytes are not UTF-8.
    pub fn utf8_or(bytes: Vec<u8>, fallback: Option<Encoding>) -> Self {
        let is_utf8 = || str::from_utf8(&bytes).is_ok() && unmarked_utf16(&bytes).is_none();
        let named: Option<Encoding> = fallback.filter(|&it| it == Encoding::Bytes || !is_utf8());
        Self::new(bytes, named)
    }

    pub fn bytes(&self) -> &[u8] {
        &self.utf8
    }

    /// Each without its line end.
    pub fn lines(&self) -> Vec<Range<usize>> {
        let (mut lines, mut start): (Vec<Range<usize>>, usize) = (Vec::new(), 0);
        for end in memchr::memchr2_iter(b'\n', b'\r', &self.utf8) {
            if end >= start {
                lines.push(start..end);
                start = end + if self.utf8[end..].starts_with(b"\r\n") { 2 } else { 1 };
            }
        }
        lines.extend((start < self.utf8.len()).then_some(start..self.utf8.len()));
        lines
    }

    /// Whether it began with a byte-order mark.
    pub fn is_marked(&self) -> bool {
        self.is_marked
    }

    /// The text in a range of [`bytes`](Self::bytes).
    pub fn text(&self, range: Range<usize>) -> Result<&str, Box<Undecodable>> {
        let bytes: &[u8] = &self.utf8[range];
        str::from_utf8(bytes).map_err(|error| self.undecodable(bytes, error.valid_up_to()))
    }

    /// The whole of a file that people write, and so holds no NULs.
    pub fn source(&self, name: &str) -> Result<Source, Report> {
        let nul: Option<usize> = unmarked_utf16(&self.utf8)
            .filter(|_| self.encoding != Encoding::Bytes)
            .and_then(|_| self.utf8.iter().position(|&byte| byte == 0));
        self.text(0..self.utf8.len())
            .and_then(|text| nul.map_or(Ok(text), |at| Err(self.undecodable(&self.utf8, at))))
            .map(|text| Source::new(name, text))
            .map_err(|fault| Report::in_text(&*fault, Text::new(name, &fault.shown)))
    }

    /// The whole of a grammar file. Its reader knows where a stray byte does no harm.
    pub fn grammar(&self, name: &str) -> Result<Source, Report> {
        match self.encoding == Encoding::Web(UTF_8) && self.advice().is_none() {
            true => Ok(Source::from_bytes(name, &self.utf8)),
            false => self.source(name),
        }
    }

    /// What to do if the bytes are in an encoding that can be told from the look of them.
    pub fn advice(&self) -> Option<String> {
        if self.is_utf32 {
            return Some("the file is UTF-32; save it as UTF-8".to_owned());
        }
        let name: &str = unmarked_utf16(&self.utf8).filter(|_| self.encoding != Encoding::Bytes)?;
        Some(format!("this looks like UTF-16 without a byte-order mark; try --encoding {name}"))
    }

    fn undecodable(&self, bytes: &[u8], at: usize) -> Box<Undecodable> {
        const AFTER: usize = 400;
        let shown: String = String::from_utf8_lossy(&bytes[..bytes.len().min(at + AFTER)]).into();
        let length: usize = shown[at..].chars().next().map_or(0, char::len_utf8);
        let (what, usual): (String, &str) = match self.encoding == Encoding::Web(UTF_8) {
            true => (
                format!("the byte 0x{:02X}", bytes[at]),
                "if it is in a legacy code page, name that, as in --encoding windows-1252",
            ),
            false => ("not a character".to_owned(), "it is damaged, or needs another --encoding"),
        };
        let help: String = self.advice().unwrap_or_else(|| usual.to_owned());
        let place: SourceSpan = (at, length).into();
        Box::new(Undecodable { encoding: self.encoding.name(), place, what, help, shown })
    }
}

/// The name of the UTF-16 that `bytes` seem to be: in Latin text, every other byte is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static str> {
    let pairs = || bytes.chunks_exact(2).take(256);
    let mostly_zero = |side: usize| {
        2 * pairs().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count() > pairs().len()
    };
    [(1, "utf-16le"), (0, "utf-16be")]
        .into_iter()
        .find_map(|(side, name)| mostly_zero(side).then_some(name))
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    fn decode(bytes: &[u8], named: Option<&str>) -> Result<String, (usize, String)> {
        let contents = Contents::new(bytes.to_vec(), named.map(|name| name.parse().unwrap()));
        let text = contents.text(0..contents.bytes().len());
        text.map(str::to_owned).map_err(|fault| (fault.span().start, fault.help))
    }

    #[test]
    fn drops_one_mark_and_keeps_line_ends() {
        assert_eq!(decode(b"\xEF\xBB\xBF\xEF\xBB\xBFa\r\n", None).unwrap(), "\u{feff}a\r\n");
        assert_eq!(decode(b"\xFF\xFEa\0\xE9\0", None).unwrap(), "aé");
        assert_eq!(decode(b"\xFE\xFF\0a\0\xE9", Some("gbk")).unwrap(), "aé");
    }

    #[test]
    fn reads_a_named_encoding() {
        assert_eq!(decode(b"\x80\xE9", Some("cp1252")).unwrap(), "€é");
        assert_eq!(decode(b"\x80\xE9", Some("Latin-1")).unwrap(), "\u{80}é");
        assert_eq!(decode(b"a\0", Some("utf16le")).unwrap(), "a");
    }

    #[test]
    fn finds_the_first_fault_and_its_cause() {
        let fault = |bytes: &[u8]| decode(bytes, None).unwrap_err();
        assert!(matches!(fault(b"caf\xE9"), (3, help) if help.contains("--encoding windows")));
        assert!(matches!(fault(b"a\0\xE9\0"), (2, help) if help.contains("utf-16le")));
        assert!(matches!(fault(b"\xFF\xFE\0\0a\0\0\0"), (0, help) if help.contains("UTF-32")));
        assert!(matches!(fault(b"\xFF\xFEa\0\0\xD8b\0"), (1, help) if help.contains("damaged")));
    }
}
