//! Where two derivations part ways, and whether the grammar says which way to go.

use super::chart::Step;
use crate::analysis::TerminalSet;
use crate::grammar::{Alternative, TreeOrder};
use crate::workbench::flat::{Flat, Kind, Part, Production, Symbol};

/// The terminals that a precedence directive names.
pub(super) fn ranked(flat: &Flat) -> TerminalSet {
    let operators = flat.model.precedence.iter().flat_map(|level| &level.operators);
    let mut ranked: TerminalSet = flat.facts.terminals.none();
    operators.for_each(|operator| flat.facts.add_first(&flat.model, operator, &mut ranked));
    ranked
}

/// The first step in which two derivations differ. In yacc's terms it is a conflict between a
/// reduction and a shift, or between two reductions.
pub(super) struct Choice {
    /// A reduction comes first.
    pub steps: [Step; 2],
    /// The terminals that are whole symbols of what the first step reduces.
    operators: Vec<usize>,
    /// The next terminal in the input.
    pub next: Option<usize>,
}

impl Choice {
    pub fn between(flat: &Flat, sentence: &[usize], [one, other]: [&[Step]; 2]) -> Option<Self> {
        // Which production takes a terminal only shows when it is reduced.
        let is_same = |pair: &(&Step, &Step)| match pair {
            (Step::Shift(_), Step::Shift(_)) => true,
            (one, other) => one == other,
        };
        let shared: usize = one.iter().zip(other).take_while(is_same).count();
        let end: Step = Step::Shift(flat.parts[flat.top].productions[0]);
        let mut steps: [Step; 2] = [one, other].map(|steps| *steps.get(shared).unwrap_or(&end));
        steps.sort_by_key(|step| matches!(step, Step::Shift(_)));

        // Where each finished symbol ends, after a 0 for the start of the input.
        let mut ends: Vec<usize> = vec![0];
        let size = |production: usize| flat.productions[production].symbols.len();
        for &step in &one[..shared] {
            let end: usize = *ends.last()?;
            match step {
                Step::Shift(_) => ends.push(end + 1),
                Step::Reduce(production) => {
                    ends.truncate(ends.len() - size(production));
                    ends.push(end);
                }
            }
        }
        let reduced: &[usize] = &ends[ends.len() - size(steps[0].production()) - 1..];
        let single = reduced.windows(2).filter(|pair| pair[1] == pair[0] + 1);
        let operators: Vec<usize> = single.map(|pair| sentence[pair[0]]).collect();
        Some(Self { steps, operators, next: sentence.get(*ends.last()?).copied() })
    }

    /// The production that one derivation ends here.
    pub fn production(&self) -> usize {
        self.steps[0].production()
    }

    /// Whether the other derivation takes the next terminal in its place.
    pub fn is_shift(&self) -> bool {
        matches!(self.steps[1], Step::Shift(_))
    }

    /// Whether it is about how operators group: one derivation ends an operation in an operand, and
    /// the other makes that operand longer.
    pub fn is_grouping(&self, flat: &Flat) -> bool {
        let Production { symbols, .. } = &flat.productions[self.production()];
        let operand: Option<usize> = symbols.last().and_then(|symbol| symbol.as_part());
        let group: Option<usize> = operand.and_then(|part| *flat.facts.group.get(part)?);
        let other: &Part = flat.owner(self.steps[1].production());
        let goes_on: bool = match self.steps[1] {
            Step::Shift(_) => true,
            // An optional piece before the operator, as in `e 'not'? 'in' e`.
            Step::Reduce(id) => {
                other.kind == Kind::Repeat && flat.productions[id].symbols.is_empty()
            }
        };
        group.is_some() && goes_on && self.next.is_some()
    }

    /// Whether precedence directives decide it, or the order of ANTLR's operators.
    pub fn is_settled(&self, flat: &Flat, ranked: &TerminalSet) -> bool {
        let reduced: usize = self.production();
        let part: &Part = flat.owner(reduced);
        if flat.model.conventions.order == TreeOrder::TopDown {
            let itself: Symbol = Symbol::Part(part.rule.index());
            return self.is_grouping(flat)
                && flat.productions[reduced].symbols.ends_with(&[itself]);
        }
        let index =
            part.productions.binary_search(&reduced).ok().filter(|_| part.kind == Kind::Rule);
        let alternative: Option<&Alternative> =
            index.map(|index| &flat.model[part.rule].alternatives[index]);
        let has_level: bool = alternative.is_some_and(|alternative| alternative.level.is_some())
            || self.operators.iter().any(|&operator| ranked.contains(operator));
        let goes_on: bool = self.is_shift() || self.is_grouping(flat);
        goes_on && has_level && self.next.is_some_and(|next| ranked.contains(next))
    }
}
