//! Between files and their URIs.

use std::path::{Path, PathBuf};

use lsp_types::Uri;

/// A document that is no file gets a path that names none.
pub fn to_path(uri: &Uri) -> PathBuf {
    if !uri.as_str().starts_with("file:") {
        return PathBuf::from(uri.as_str());
    }
    let path = uri.path().as_estr().decode().into_string_lossy();
    // On Windows, a drive follows the first slash.
    PathBuf::from(path.strip_prefix('/').filter(|_| cfg!(windows)).unwrap_or(&path))
}

/// `None` if there is no such file, as for a ready companion.
pub fn of_path(path: &Path) -> Option<Uri> {
    let path: PathBuf = std::path::absolute(path).ok().filter(|it| it.exists())?;
    let mut uri: String = "file:///".to_owned();
    for byte in path.to_str()?.trim_start_matches('/').bytes() {
        match byte {
            b'\\' if cfg!(windows) => uri.push('/'),
            _ if byte.is_ascii_alphanumeric() || b"/-._~:".contains(&byte) => uri.push(byte.into()),
            _ => uri += &format!("%{byte:02X}"),
        }
    }
    uri.parse().ok()
}
