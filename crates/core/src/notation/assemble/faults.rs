//! Rules that cannot be read. One blocks the grammar only if the start rule needs it.

use super::Assembly;
use crate::grammar::{Origin, RuleId};
use crate::notation::document::Definition;
use crate::sort::Sort;
use crate::{Diagnostic, Severity};

/// After this many, more would only be noise.
const MOST_REPORTS: usize = 100;

pub struct Fault {
    pub rule: RuleId,
    pub mistake: Diagnostic,
    /// Whether the rule has a body all the same, as one that is defined twice has.
    pub is_readable: bool,
}

impl Assembly {
    pub(super) fn note_mistake(&mut self, rule: RuleId, definition: &mut Definition) {
        if let Some(mistake) = definition.mistake.take() {
            self.faults.push(Fault { rule, mistake, is_readable: false });
        }
    }

    /// Reports the faults that no companion has mended. Returns whether the grammar can be read.
    pub(super) fn report_faults(&mut self) -> bool {
        if self.faults.is_empty() {
            return true;
        }
        let model = &self.model;
        let always = model.ids().filter(|&id| model.always_competes(id));
        let is_needed = model.reached(always.chain([model.start]), |_| true);
        let is_in_companion = |offset: usize| offset >= self.companions;
        let mut faults = std::mem::take(&mut self.faults);
        faults.retain(|Fault { rule, mistake, .. }| {
            let is_replaced =
                is_in_companion(model[*rule].span.start) || model[*rule].origin != Origin::Written;
            !is_replaced || is_in_companion(mistake.span().start)
        });
        let blocks = |Fault { rule, mistake, .. }: &Fault| {
            is_needed[rule.index()] || mistake.is_limit() || is_in_companion(mistake.span().start)
        };
        faults.sort_on(|fault| !blocks(fault));
        let is_readable = faults.iter().all(|fault| fault.is_readable || !blocks(fault));
        let report = |fault: Fault| match blocks(&fault) {
            true => fault.mistake,
            false => {
                let note = format!(
                    "the start rule does not need {}, which a companion file may replace",
                    model[fault.rule].spelling
                );
                let help =
                    fault.mistake.help().map_or(note.clone(), |help| format!("{help}; {note}"));
                fault.mistake.with_severity(Severity::Warning).with_help(help)
            }
        };
        let reports: Vec<Diagnostic> = faults.into_iter().take(MOST_REPORTS).map(report).collect();
        self.diagnostics.extend(reports);
        is_readable
    }
}
