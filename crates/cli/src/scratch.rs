//! A folder in which a file is made, so that it can then be renamed into place.

use std::path::{Path, PathBuf};
use std::{fs, io, process};

/// How many names are tried, in case earlier runs were killed and have left theirs.
const MOST_NAMES: usize = 1000;

/// It goes, with all that it holds, when this is dropped.
pub struct Scratch(PathBuf);

impl Scratch {
    /// A new one in the folder of `target`, since a file cannot be renamed onto another disk.
    pub fn beside(target: &Path) -> io::Result<Self> {
        for count in 0..MOST_NAMES {
            let path: PathBuf = target.with_file_name(format!(".tmp-{}-{count}", process::id()));
            match fs::create_dir(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                made => return made.map(|()| Self(path)),
            }
        }
        Err(io::ErrorKind::AlreadyExists.into())
    }

    pub fn join(&self, name: &str) -> PathBuf {
        self.0.join(name)
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.0);
    }
}
