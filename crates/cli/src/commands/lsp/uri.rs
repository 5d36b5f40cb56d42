//! Between files and their URIs.

use std::path::{Path, PathBuf};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Uri(String);

impl Uri {
    /// Refuses a character that has to be escaped, and a broken escape.
    pub fn new(text: String) -> Result<Self, String> {
        let (path, fragment) = (path_start(&text), text.find('#'));
        for (at, byte) in text.bytes().enumerate() {
            match byte {
                b'%' if octet(&text[at..]).is_some() => {}
                b'%' => return Err(format!("invalid percent-encoded octet at index {at}")),
                b'[' | b']' if at < path => {}
                b'#' if fragment == Some(at) => {}
                _ if byte.is_ascii_alphanumeric() || b"-._~!$&'()*+,;=:@/?".contains(&byte) => {}
                _ => return Err(format!("unexpected character at index {at}")),
            }
        }
        Ok(Self(text))
    }

    /// `None` if there is no such file, as for a ready companion.
    pub fn of_path(path: &Path) -> Option<Self> {
        let path: PathBuf = std::path::absolute(path).ok().filter(|it| it.exists())?;
        let mut uri: String = "file:///".to_owned();
        for byte in path.to_str()?.trim_start_matches('/').bytes() {
            match byte {
                b'\\' if cfg!(windows) => uri.push('/'),
                _ if byte.is_ascii_alphanumeric() || b"/-._~:".contains(&byte) => {
                    uri.push(byte.into())
                }
                _ => uri += &format!("%{byte:02X}"),
            }
        }
        Some(Self(uri))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// A document that is no file gets a path that names none.
    pub fn to_path(&self) -> PathBuf {
        if !self.0.starts_with("file:") {
            return PathBuf::from(&self.0);
        }
        let mut rest = self.0[path_start(&self.0)..].split(['?', '#']).next().unwrap_or_default();
        let mut bytes: Vec<u8> = Vec::new();
        while let Some(first) = rest.bytes().next() {
            let (byte, length) = octet(rest).map_or((first, 1), |byte| (byte, 3));
            bytes.push(byte);
            rest = &rest[length..];
        }
        let path = String::from_utf8_lossy(&bytes);
        // On Windows, a drive follows the first slash.
        PathBuf::from(path.strip_prefix('/').filter(|_| cfg!(windows)).unwrap_or(&path))
    }
}

/// The offset after the scheme and the host.
fn path_start(uri: &str) -> usize {
    let rest: &str = uri.split_once(':').map_or(uri, |(_, rest)| rest);
    let past_host = |host: &str| host.trim_start_matches(|c| !"/?#".contains(c)).len();
    uri.len() - rest.strip_prefix("//").map_or(rest.len(), past_host)
}

/// The value of the escape that `text` starts with.
fn octet(text: &str) -> Option<u8> {
    let digits: &str = text.strip_prefix('%')?.get(..2).filter(|it| !it.starts_with('+'))?;
    u8::from_str_radix(digits, 16).ok()
}
