//! A grammar with its companion, as far as one document belongs to them.

use std::path::{Path, PathBuf};

use tailfold_core::{Diagnostic, Draft, Source};

use crate::commands::lsp::service::Open;
use crate::commands::lsp::uri::Uri;
use crate::grammar::GrammarArgs;

const COMPANION: &str = "with";
/// Where to look for the grammar of a companion.
const GRAMMARS: [&str; 9] = ["ebnf", "bnf", "abnf", "g4", "y", "grammar", "html", "md", "txt"];
/// What is said of a companion only because its grammar is not known.
const WITHOUT_GRAMMAR: [&str; 6] = [
    "no-rules",
    "undefined-rule",
    "unknown-rule",
    "unknown-literal",
    "idle-precedence",
    "idle-directive",
];

pub struct Project {
    /// That of the document's source.
    pub name: String,
    /// `None` if it cannot be read.
    pub draft: Option<Draft>,
    /// What reading and compiling it has found.
    pub diagnostics: Vec<Diagnostic>,
    /// Why a file could not be had.
    pub trouble: Option<String>,
    /// Whether the document is a companion whose grammar is not known.
    pub is_partial: bool,
}

impl Project {
    /// A grammar and a companion belong together if their names differ only in the extension. A
    /// file that is open counts as the editor has it.
    pub fn of(document: &Uri, open: &Open, defaults: &GrammarArgs) -> Self {
        let unsaved = |path: &Path| {
            let (_, entry) = open.documents.iter().find(|(uri, _)| uri.to_path() == path)?;
            Some(Source::new(path.display().to_string(), entry.document.text()))
        };
        let path: PathBuf = document.to_path();
        let beside = |extension: &str| {
            Some(path.with_extension(extension)).filter(|it| it.is_file() || unsaved(it).is_some())
        };
        let is_companion: bool =
            path.extension().is_some_and(|it| it.eq_ignore_ascii_case(COMPANION));
        let grammar =
            if is_companion { GRAMMARS.into_iter().find_map(beside) } else { Some(path.clone()) };
        let (mut args, is_partial) = (defaults.clone(), grammar.is_none());
        args.options.with.extend(
            if is_companion { Some(path.clone()) } else { beside(COMPANION) }
                .filter(|_| !is_partial),
        );
        args.path = grammar.unwrap_or(path.clone());

        let name: String = path.display().to_string();
        let mut project =
            Self { name, draft: None, diagnostics: Vec::new(), trouble: None, is_partial };
        match args.loader_over(&unsaved).map(|loader| loader.read()) {
            Err(failure) => project.trouble = Some(failure.brief()),
            Ok(Err(error)) => project.diagnostics = error.diagnostics().to_vec(),
            Ok(Ok(draft)) => {
                project.diagnostics = match draft.compile() {
                    Ok(grammar) => grammar.warnings().to_vec(),
                    Err(error) => error.diagnostics().to_vec(),
                };
                project.draft = Some(draft);
            }
        }
        // `check` says later whether a yacc grammar's tokens matter.
        project.diagnostics.retain(|it| it.code() != "undefined-token");
        project.diagnostics.retain(|it| !is_partial || !WITHOUT_GRAMMAR.contains(&it.code()));
        project
    }
}
