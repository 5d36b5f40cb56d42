//! Finds the bracket or keyword that a missing one would have closed.

use super::Fault;
use crate::grammar::quote;
use crate::lexer::Token;
use crate::plan::Plan;
use crate::tree::{Node, Tree};
use crate::{Diagnostic, Span};

const BRACKETS: [(&str, &str); 3] = [("(", ")"), ("[", "]"), ("{", "}")];

impl Fault {
    /// Whether its repair made up a literal that might close something.
    pub fn may_close(&self, plan: &Plan, repaired: &[Token]) -> bool {
        let literal =
            |index: usize| plan.cfg.terminals.literal(&plan.draft.model, repaired[index].terminal);
        self.repair.as_ref().is_some_and(|repair| repair.is_likely)
            && self
                .made_up
                .iter()
                .filter_map(|&index| literal(index))
                .any(|literal| !matches!(&*literal.text, ";" | ","))
    }
}

/// Labels what each fault left open, going by the derivation of the `repaired` tokens.
pub(crate) fn label_unclosed(
    plan: &Plan,
    faults: &[Fault],
    repaired: &[Token],
    derivation: &Tree<'_>,
    reports: &mut [Diagnostic],
) {
    let literal = |index: usize| {
        let terminal = repaired.get(index)?.terminal;
        plan.cfg.terminals.literal(&plan.draft.model, terminal).map(|literal| literal.text.as_str())
    };
    let mut is_labelled: Vec<bool> = vec![false; faults.len()];
    let mut leaves: usize = 0;
    // Each node yields the index of its token if it is a leaf, and whether it begins with one.
    derivation.root().fold(|node: Node<'_>, children: Vec<Option<usize>>| {
        if node.is_leaf() {
            leaves += 1;
            return Some(leaves - 1);
        }
        for (at, &child) in children.iter().enumerate() {
            let Some((closer, text)) = child
                .filter(|&index| repaired.get(index).is_some_and(|it| it.start == it.end))
                .and_then(|it| Some((it, literal(it)?)))
            else {
                continue;
            };
            let earlier = children[..at].iter().flatten().copied();
            let opener: Option<usize> = match BRACKETS.iter().find(|pair| pair.1 == text) {
                Some(pair) => earlier.rev().find(|&index| literal(index) == Some(pair.0)),
                None if at + 1 == children.len()
                    && at > 1
                    && !matches!(text, ";" | "," | "." | ":") =>
                {
                    children[0].filter(|&index| {
                        literal(index).is_some_and(|it| is_word(it) == is_word(text))
                    })
                }
                None => None,
            };
            let owner: Option<usize> =
                faults.iter().position(|fault| fault.made_up.binary_search(&closer).is_ok());
            if let Some((opener, owner)) = opener.zip(owner)
                && repaired[opener].start < repaired[opener].end
                && faults[owner].may_close(plan, repaired)
                && !std::mem::replace(&mut is_labelled[owner], true)
            {
                reports[owner] = unclosed(
                    reports[owner].clone(),
                    literal(opener).unwrap_or_default(),
                    repaired[opener].span(),
                );
            }
        }
        None
    });
}

/// In character mode there is no repair to go by. So count brackets, if a closing one was
/// expected and the input ends or closes something else.
pub(crate) fn label_unclosed_character(text: &str, report: Diagnostic) -> Diagnostic {
    let (before, rest): (&str, &str) = text.split_at(report.span().start);
    if !rest.trim().is_empty() && !BRACKETS.iter().any(|pair| rest.starts_with(pair.1)) {
        return report;
    }
    let expected = BRACKETS.iter().filter(|pair| report.expected().contains(&quote(pair.1)));
    let open = expected.filter_map(|&(opener, closer)| {
        let mut depth: isize = 0;
        let mut brackets =
            before.rmatch_indices(|c| opener.starts_with(c) || closer.starts_with(c));
        brackets.find(|&(_, bracket)| {
            depth += if bracket == closer { 1 } else { -1 };
            depth < 0
        })
    });
    match open.max() {
        Some((start, opener)) => unclosed(report, opener, Span::new(start, start + opener.len())),
        None => report,
    }
}

fn unclosed(report: Diagnostic, opener: &str, span: Span) -> Diagnostic {
    report.also(span, format!("this {} is never closed", quote(opener)))
}

fn is_word(text: &str) -> bool {
    text.chars().any(char::is_alphabetic)
}
