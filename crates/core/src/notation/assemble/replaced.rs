//! Says which rules a companion file replaces, since one may share a name by chance.

use rustc_hash::FxHashSet;

use super::Assembly;
use crate::grammar::{ExprKind, Notation, Origin, RuleId};
use crate::notation::document::{Definition, Document, Sign};
use crate::notation::problem::Problem;
use crate::sort::Sort;
use crate::{Diagnostic, Severity};

/// Past this many in one file, it is plain that the file replaces rules.
const MOST_REPORTS: usize = 20;

impl Assembly {
    /// Reports the `definitions` that will replace a whole rule with another. Their names are resolved.
    pub(super) fn note_replacements(
        &mut self,
        document: &Document<'_>,
        definitions: &[(RuleId, Definition)],
    ) {
        if definitions.iter().all(|(id, _)| self.model[*id].origin != Origin::Written) {
            return;
        }
        let needs_mending: FxHashSet<RuleId> = self.faults.iter().map(|it| it.rule).collect();
        let is_whole = |id: RuleId| {
            self.model[id].origin == Origin::Written
                && !needs_mending.contains(&id)
                && !self.model[id].exprs().any(|it| matches!(it.kind, ExprKind::Prose(_)))
        };
        let uses = definitions.iter().flat_map(|(user, definition)| {
            definition.exprs().filter_map(|it| it.as_rule()).filter(move |used| used != user)
        });
        let used: FxHashSet<RuleId> = uses.collect();
        let is_unknown = |id: RuleId| self.model[id].span.start >= document.base;
        let is_mostly_new: bool =
            2 * definitions.iter().filter(|it| is_unknown(it.0)).count() > definitions.len();
        let replacing = definitions.iter().filter(|(id, definition)| {
            definition.sign != Sign::Adds
                && definition.mistake.is_none()
                && is_whole(*id)
                && !self.restates(*id, definition)
        });
        let report = |(id, definition): &(RuleId, Definition)| {
            let found = Problem::Replaced(self.model[*id].spelling.clone()).at(definition.name);
            // Such rules have most likely been copied from another RFC.
            match document.dialect.notation() == Notation::Abnf
                && (is_mostly_new || used.contains(id))
            {
                true => found.label("the grammar's own uses now mean this too").with_help(
                    "if the name is the same by chance, rename the rule in this file; \
                     if not, put `%allow 'replaced-rule'` in a companion file",
                ),
                false => found.label("this one counts").with_severity(Severity::Note),
            }
        };
        let mut reports: Vec<Diagnostic> = replacing.map(report).collect();
        reports.sort_on(|report| std::cmp::Reverse(report.severity()));
        self.diagnostics.extend(reports.into_iter().take(MOST_REPORTS));
    }
}
