//! The encodings that `--encoding` names.

use std::str::FromStr;

use encoding_rs::{Decoder, DecoderResult, UTF_8};

/// A byte that UTF-8 never holds. It stands for whatever could not be decoded.
const MALFORMED: u8 = 0xFF;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// Each byte is the character with its number, as a grammar of octets needs. The web's
    /// standard would read this name as windows-1252.
    Latin1,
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
            Self::Latin1 => "ISO-8859-1",
            Self::Web(encoding) => encoding.name(),
        }
    }

    /// `bytes` as UTF-8, which is valid only where they were.
    pub fn to_utf8(self, bytes: Vec<u8>) -> Vec<u8> {
        match self {
            Self::Latin1 => encoding_rs::mem::decode_latin1(&bytes).into_owned().into_bytes(),
            Self::Web(encoding) if encoding == UTF_8 => bytes,
            Self::Web(encoding) => transcode(encoding.new_decoder_without_bom_handling(), &bytes),
        }
    }
}

fn transcode(mut decoder: Decoder, mut bytes: &[u8]) -> Vec<u8> {
    let mut utf8: Vec<u8> = Vec::with_capacity(bytes.len());
    let mut buffer: [u8; 8192] = [0; 8192];
    loop {
        let (result, read, written): (DecoderResult, usize, usize) =
            decoder.decode_to_utf8_without_replacement(bytes, &mut buffer, true);
        utf8.extend_from_slice(&buffer[..written]);
        bytes = &bytes[read..];
        match result {
            DecoderResult::InputEmpty => return utf8,
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(..) => utf8.push(MALFORMED),
        }
    }
}
