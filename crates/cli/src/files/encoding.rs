//! The encodings that `--encoding` names.

use std::str::FromStr;

use encoding_rs::{DecoderResult, UTF_8};

/// A byte that UTF-8 never holds. It stands for whatever could not be decoded.
const MALFORMED: u8 = 0xFF;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// Each byte is the character with its number, as a grammar of octets needs. The web's
    /// standard would read this name as windows-1252.
    Latin1,
    /// The same, and no byte-order mark overrides it.
    Bytes,
    Web(&'static encoding_rs::Encoding),
}

impl FromStr for Encoding {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let dashed: String = name.to_lowercase().replace('_', "-");
        let joined: String = dashed.replace('-', "");
        if joined == "latin1" || joined == "iso88591" {
            return Ok(Self::Latin1);
        }
        [name, &dashed, &joined, &joined.replace("utf", "utf-")]
            .iter()
            .find_map(|label| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()))
            .map(Self::Web)
            .ok_or("no such encoding; some are windows-1252, latin1, utf-16le, shift_jis and gbk")
    }
}

impl Encoding {
    pub fn name(self) -> &'static str {
        match self {
            Self::Latin1 | Self::Bytes => "ISO-8859-1",
            Self::Web(encoding) => encoding.name(),
        }
    }
}

/// Brings a file to UTF-8 piece by piece. That is valid only where the file was.
pub struct Decoder {
    pub encoding: Encoding,
    /// Whether the file starts with a byte-order mark, and whether that is UTF-32's.
    pub is_marked: bool,
    pub is_utf32: bool,
    state: Option<encoding_rs::Decoder>,
}

impl Decoder {
    /// How many bytes it takes to know a mark.
    pub const LONGEST_MARK: usize = 4;

    /// For a file that begins with `start`. A byte-order mark is taken off, and overrides `named`.
    pub fn new(start: &mut Vec<u8>, named: Option<Encoding>) -> Self {
        let has_marks: bool = named != Some(Encoding::Bytes);
        let is_utf32: bool =
            has_marks && (start.starts_with(b"\xFF\xFE\0\0") || start.starts_with(b"\0\0\xFE\xFF"));
        let mark = encoding_rs::Encoding::for_bom(start).filter(|_| has_marks && !is_utf32);
        start.drain(..mark.map_or(0, |(_, length)| length));
        let encoding =
            mark.map(|(it, _)| Encoding::Web(it)).or(named).unwrap_or(Encoding::Web(UTF_8));
        let state = match encoding {
            Encoding::Web(it) if it != UTF_8 => Some(it.new_decoder_without_bom_handling()),
            _ => None,
        };
        Self { encoding, is_marked: mark.is_some() || is_utf32, is_utf32, state }
    }

    pub fn decode(&mut self, bytes: Vec<u8>, is_last: bool) -> Vec<u8> {
        let Some(state) = &mut self.state else {
            return match self.encoding == Encoding::Web(UTF_8) || bytes.is_ascii() {
                true => bytes,
                false => encoding_rs::mem::decode_latin1(&bytes).into_owned().into_bytes(),
            };
        };
        let (mut rest, mut utf8): (&[u8], Vec<u8>) = (&bytes, Vec::with_capacity(bytes.len()));
        let mut buffer: [u8; 8192] = [0; 8192];
        loop {
            let (result, read, written): (DecoderResult, usize, usize) =
                state.decode_to_utf8_without_replacement(rest, &mut buffer, is_last);
            utf8.extend_from_slice(&buffer[..written]);
            rest = &rest[read..];
            match result {
                DecoderResult::InputEmpty => return utf8,
                DecoderResult::OutputFull => {}
                DecoderResult::Malformed(..) => utf8.push(MALFORMED),
            }
        }
    }
}
