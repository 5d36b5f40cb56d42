//! From the paths that the user names to case files.

use std::collections::HashSet;
use std::fs::{self, DirEntry};
use std::io;
use std::path::{Path, PathBuf};

use crate::files::Unread;
use crate::report::Report;

const EXTENSION: &str = "cases";

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("there is no case file {0}")]
#[diagnostic(code("no-cases"), help("`tailfold test --help` shows how to write one"))]
struct NoCases(String);

/// Each once, in the order of `paths`.
pub fn case_files(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Report> {
    let mut files: Vec<PathBuf> = Vec::new();
    for path in paths {
        let unreadable = |error: io::Error| Report::new(&Unread::because(path, &error));
        if fs::metadata(path).map_err(unreadable)?.is_dir() {
            let found: Vec<PathBuf> = below(path).map_err(unreadable)?;
            if found.is_empty() {
                let place: String = format!("*.{EXTENSION} in {}", path.display());
                return Err(Report::new(&NoCases(place)));
            }
            files.extend(found);
        } else {
            let spellings = [EXTENSION.to_owned(), EXTENSION.to_uppercase()];
            let [usual, shouted] = spellings.map(|extension| path.with_extension(extension));
            let named = Some(path).filter(|path| is_case_file(path));
            let Some(beside) = named.into_iter().chain([&usual, &shouted]).find(|it| it.exists())
            else {
                return Err(Report::new(&NoCases(usual.display().to_string())));
            };
            files.push(beside.clone());
        }
    }
    let mut seen: HashSet<PathBuf> = HashSet::new();
    files.retain(|file| seen.insert(file.clone()));
    Ok(files)
}

fn is_case_file(path: &Path) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(EXTENSION))
}

/// Sorted. Hidden folders and links to folders are not entered.
fn below(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let (mut found, mut folders): (Vec<PathBuf>, Vec<PathBuf>) = (vec![], vec![folder.to_owned()]);
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder)? {
            let entry: DirEntry = entry?;
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            }
            if entry.file_type()?.is_dir() {
                folders.push(entry.path());
            } else if is_case_file(&entry.path()) {
                let path: PathBuf = entry.path();
                found.push(path.strip_prefix(".").unwrap_or(&path).to_owned());
            }
        }
    }
    found.sort();
    Ok(found)
}
