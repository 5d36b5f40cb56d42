//! What is wrong with a grammar, and how it will run.

mod ambiguity;
mod conflicts;
mod faults;
mod lossy;
mod probes;
mod trees;

use std::cmp::Reverse;

use super::study::{Study, filled};
use crate::grammar::{Model, RuleId};
use crate::holes::holes;
use crate::sort::Sort;
use crate::{Diagnostic, Draft, Severity};

/// The findings of [`Draft::check`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Check {
    /// The errors, then the warnings, then the notes. An LL(1) conflict is only a note.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether one terminal of look-ahead makes every decision in the grammar as written.
    pub is_ll1: bool,
    /// The groups of left-recursive rules. Each runs as one loop.
    pub loops: Vec<Vec<String>>,
    /// The rules that still need more than one terminal of look-ahead once they are loops and
    /// their common prefixes are factored, each with its number of such decisions. `None` if the
    /// grammar cannot be compiled even with stand-ins for what it leaves undefined.
    pub look_ahead: Option<Vec<(String, usize)>>,
    /// Every sentence of up to this many terminals was tested for ambiguity. Longer ones were only
    /// tried here and there. `None` if there was no need to go on: the grammar is LL(1), or
    /// the search ran out of sentences.
    pub searched: Option<usize>,
}

impl Check {
    /// Whether there is no error.
    pub fn is_ok(&self) -> bool {
        self.diagnostics.iter().all(|found| found.severity() != Severity::Error)
    }
}

impl Draft {
    /// Looks for faults, conflicts and ambiguities. The work is bounded by a number of steps, so
    /// the findings are the same on every machine.
    ///
    /// ```
    /// use tailfold_core::{Loader, Source};
    ///
    /// let check = Loader::new(Source::new("sum.bnf", "E -> E + E | id")).read()?.check();
    /// assert!(check.is_ok() && !check.is_ll1);
    /// assert_eq!(check.diagnostics[0].code(), "ambiguous");
    /// assert_eq!(check.diagnostics[0].example(), Some("a + a + a"));
    /// # Ok::<(), tailfold_core::Error>(())
    /// ```
    pub fn check(&self) -> Check {
        let model: &Model = &self.model;
        let study: Study = Study::new(self, filled(model));
        let conflicts: Vec<Diagnostic> = conflicts::find(&study);
        let name = |rule: RuleId| model[rule].name.clone();
        let mut groups: Vec<Vec<RuleId>> = study.cfg.facts.groups.clone();
        groups.retain(|group| study.cfg.facts.reachable[group[0].index()]);
        groups.sort_with(Ord::cmp);

        let is_ll1: bool = conflicts.is_empty() && groups.is_empty();
        let (ambiguities, searched) = match is_ll1 {
            true => (Vec::new(), None),
            false => ambiguity::find(&study),
        };
        let mut diagnostics: Vec<Diagnostic> = self.diagnostics.clone();
        diagnostics.extend(holes(model).into_iter().map(excuse_yacc_token));
        diagnostics.extend(study.grammar.iter().flat_map(|grammar| grammar.plan().warnings()));
        let own = faults::find(&study)
            .into_iter()
            .chain(ambiguities)
            .chain(lossy::find(&study))
            .chain(conflicts);
        diagnostics.extend(own.map(|found| model.files.locate(found)));
        // With an error known, the compiler's would only say the same in other words.
        if let Err(error) = &study.grammar
            && diagnostics.iter().all(|found| found.severity() != Severity::Error)
        {
            diagnostics.push(error.first().clone());
        }
        diagnostics = diagnostics.into_iter().map(|found| model.graded(found)).collect();
        diagnostics.sort_on(|found| Reverse(found.severity()));

        let look_ahead = study.grammar.as_ref().ok().map(|grammar| {
            grammar.decisions().into_iter().map(|(rule, count)| (name(rule), count)).collect()
        });
        let loops = groups.into_iter().map(|group| group.into_iter().map(name).collect());
        Check { diagnostics, is_ll1, loops: loops.collect(), look_ahead, searched }
    }
}

/// A yacc grammar leaves its tokens to a lexer by design, so that is no error in it.
fn excuse_yacc_token(hole: Diagnostic) -> Diagnostic {
    if hole.code() == "undefined-token" { hole.with_severity(Severity::Warning) } else { hole }
}

/// The first few names, and how many more there are.
fn some_of(names: &[String], and: &str) -> String {
    const SHOWN: usize = 6;
    match names {
        [] => String::new(),
        [only] => only.clone(),
        [most @ .., last] if names.len() <= SHOWN => format!("{} {and} {last}", most.join(", ")),
        _ => format!("{} {and} {} others", names[..SHOWN - 1].join(", "), names.len() - SHOWN + 1),
    }
}

/// An example as a message shows it: on one line, and only its end if it is long.
fn shown(example: &str) -> String {
    const SHOWN: usize = 100;
    let cut: usize = example.char_indices().rev().nth(SHOWN).map_or(0, |(at, _)| at);
    let visible = example[cut..].chars().map(|c| match c {
        '\'' | '"' | '\\' => c.to_string(),
        _ => c.escape_debug().to_string(),
    });
    match example {
        "" => "the empty input".to_owned(),
        _ => format!("`{}{}`", if cut > 0 { "…" } else { "" }, visible.collect::<String>()),
    }
}
