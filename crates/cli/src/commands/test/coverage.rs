//! The alternatives that the accepted cases use.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use tailfold_core::Grammar;
use tailfold_core::tree::{Node, Tree};

use crate::report::visible;

/// For each grammar file, whatever the start rules and companions of its cases.
#[derive(Default)]
pub struct Coverage(BTreeMap<PathBuf, Productions>);

#[derive(Default)]
struct Productions {
    /// In the order written, perhaps several times over.
    all: Vec<String>,
    used: HashSet<String>,
}

impl Coverage {
    pub fn knows(&self, path: &Path) -> bool {
        self.0.contains_key(path)
    }

    pub fn add_grammar(&mut self, path: &Path, grammar: &Grammar) {
        self.0.entry(path.to_owned()).or_default().all.extend(grammar.productions());
    }

    pub fn add_derivation(&mut self, path: &Path, derivation: &Tree<'_>) {
        let used: &mut HashSet<String> = &mut self.0.entry(path.to_owned()).or_default().used;
        for production in derivation.root().descendants().filter_map(Node::production) {
            if !used.contains(production) {
                used.insert(production.to_owned());
            }
        }
    }

    /// A line for each grammar, and one for each alternative that no case covers.
    pub fn summary(&self) -> String {
        let mut summary: String = String::new();
        for (path, Productions { all, used }) in &self.0 {
            let mut seen: HashSet<&String> = HashSet::new();
            let unused: Vec<&String> =
                all.iter().filter(|one| seen.insert(one) && !used.contains(*one)).collect();
            let (path, count) = (path.display(), seen.len());
            summary += &match unused.len() {
                0 => format!("{path}: the cases cover every alternative\n"),
                unused => format!("{path}: no case covers {unused} of {count} alternatives:\n"),
            };
            summary.extend(unused.iter().map(|production| format!("  {production}\n")));
        }
        visible(&summary, &['\n'])
    }
}
