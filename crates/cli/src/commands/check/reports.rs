//! The reports, grouped by kind so that hundreds stay readable.

use tailfold_core::{Diagnostic, Severity};

use crate::report::{Report, Style, eprint, visible};

/// Of a kind with many reports, so many are drawn, and so many more get a line each.
const DRAWN: usize = 3;
const LISTED: usize = 12;

pub fn print(diagnostics: &[Diagnostic], shows_all: bool) {
    if Style::chosen() == Style::Line {
        // An editor wants every report, and nothing else.
        return diagnostics.iter().for_each(|found| Report::of(found).print());
    }
    let mut kinds: Vec<Vec<&Diagnostic>> = Vec::new();
    let kind_of = |found: &Diagnostic| (found.code().to_owned(), found.severity());
    for found in diagnostics {
        match kinds.iter_mut().find(|kind| kind_of(kind[0]) == kind_of(found)) {
            Some(kind) => kind.push(found),
            None => kinds.push(vec![found]),
        }
    }
    for kind in kinds {
        let is_few: bool = shows_all || kind.len() <= 2 * DRAWN;
        let (drawn, rest) = kind.split_at(if is_few { kind.len() } else { DRAWN });
        drawn.iter().for_each(|found| eprint(format_args!("{}\n", Report::of(found))));
        if !rest.is_empty() {
            eprint(in_short(rest));
        }
    }
}

/// Every error is listed, since each must be mended.
fn in_short(rest: &[&Diagnostic]) -> String {
    let listed: usize = if rest[0].severity() == Severity::Error { rest.len() } else { LISTED };
    let mut text: String = format!("{} more of the kind [{}]:\n", rest.len(), rest[0].code());
    for found in rest.iter().take(listed) {
        let file: &str = found.file().map_or("", |file| file.name());
        let (line, column) = (found.position().line, found.position().column);
        text += &visible(&format!("  {file}:{line}:{column}: {found}\n"), &['\n']);
    }
    if rest.len() > listed {
        text += &format!("  and {} more; --all shows every one in full\n", rest.len() - listed);
    }
    text + "\n"
}
