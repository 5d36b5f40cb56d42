//! Shows an input of bytes, which the parser has as the characters with their numbers.

/// The escapes in the library's messages that are not of the form `\u{e9}`.
const SHORT: [(&str, char); 4] = [("\\0", '\0'), ("\\t", '\t'), ("\\n", '\n'), ("\\r", '\r')];

/// How many bytes on each side of an error a message is taken to quote from.
const REACH: usize = 128;

/// Printable ASCII as it is, but for a doubled backslash, and any other byte as `\xE9`.
pub fn bytes(text: &str) -> String {
    let mut shown: String = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\\' => shown += "\\\\",
            ' '..='~' => shown.push(c),
            _ => shown += &escape(c),
        }
    }
    shown
}

/// The columns that [`bytes`] gives to `c`.
pub fn width(c: char) -> usize {
    bytes(c.encode_utf8(&mut [0; 4])).len()
}

/// The part of `text` that a message about `offset` may quote.
pub fn around(text: &str, offset: usize) -> &str {
    let snap = |at: usize| super::mark::snap(text, at);
    &text[snap(offset.saturating_sub(REACH))..snap(offset.saturating_add(REACH))]
}

/// One of the library's messages, with the bytes in it as `\xE9`.
///
/// A message does not escape a backslash that it quotes. So what looks like an escape is left alone
/// if the `quoted` input spells it out.
pub fn message(mut rest: &str, quoted: &str) -> String {
    let mut shown: String = String::new();
    while let Some(first) = rest.chars().next() {
        let escaped = leading_escape(rest).filter(|&(_, length)| !quoted.contains(&rest[..length]));
        let (byte, length): (Option<char>, usize) = match escaped {
            Some((byte, length)) => (Some(byte), length),
            None if rest.starts_with("\\\\") => (None, 2),
            None => (matches!(first, '\u{80}'..='\u{FF}').then_some(first), first.len_utf8()),
        };
        match byte {
            Some(byte) => shown += &escape(byte),
            None => shown += &rest[..length],
        }
        rest = &rest[length..];
    }
    shown
}

/// The byte whose escape `text` starts with, and the length of that escape.
fn leading_escape(text: &str) -> Option<(char, usize)> {
    if let Some((escape, byte)) = SHORT.into_iter().find(|(it, _)| text.starts_with(it)) {
        return Some((byte, escape.len()));
    }
    let (digits, rest) = text.strip_prefix("\\u{")?.split_once('}')?;
    Some((u8::from_str_radix(digits, 16).ok()?.into(), text.len() - rest.len()))
}

fn escape(byte: char) -> String {
    format!("\\x{:02X}", u32::from(byte))
}
