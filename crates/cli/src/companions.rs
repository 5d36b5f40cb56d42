//! The companion files that the binary carries.

use std::path::Path;

use tailfold_core::Source;

macro_rules! carry {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../companions/", $name, ".with")))),*]
    };
}

const COMPANIONS: [(&str, &str); 9] = carry!(
    "antlr-javascript",
    "antlr-python3",
    "go",
    "graphql",
    "java",
    "postgresql",
    "proto3",
    "python",
    "sql2003"
);

pub fn has(name: &str) -> bool {
    COMPANIONS.iter().any(|(known, _)| *known == name)
}

/// The one that `path` names, unless there is a file of that name.
pub fn named(path: &Path) -> Option<Source> {
    let (name, text) = COMPANIONS.iter().find(|(name, _)| path.as_os_str() == *name)?;
    (path.is_dir() || !path.exists()).then(|| Source::new(format!("{name}.with"), text))
}

/// What to say when `path` names neither a file nor one of these.
pub fn advice(path: &Path) -> Option<String> {
    let is_bare = path.extension().is_none() && path.components().count() == 1 && !path.exists();
    is_bare.then(|| {
        format!("the ready companions are {}", COMPANIONS.map(|(name, _)| name).join(", "))
    })
}
