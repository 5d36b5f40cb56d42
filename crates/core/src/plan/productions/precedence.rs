//! Settles `E op E` by precedence climbing.
//!
//! Each turn of a rule's loop gets a strength, and a right operand takes only the turns that are
//! strong enough. A turn that it leaves falls to an outer loop, so no sentence is lost. Only a
//! non-associative operator forbids anything, through a ceiling on the turn that may follow it.

use rustc_hash::FxHashMap;

use super::operators::{Listings, is_same, text_of};
use crate::analysis::Facts;
use crate::grammar::{Alternative, Expr, Fixity, Level, Model, Notation, RuleId};

/// How an alternative binds as an operator of the rule `subject`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Binding {
    pub subject: RuleId,
    /// Its strength as a turn, if it begins with the subject.
    pub left: Option<u32>,
    /// The weakest turn that its last operand takes, if it ends with the subject.
    pub right: Option<u32>,
    /// The strongest turn that may follow it.
    pub ceiling: Option<u32>,
}

/// The bindings of one alternative.
pub(super) enum Bindings {
    Whole(Binding),
    /// One for each operator that the item at this index lists.
    ByOperator(usize, Vec<Binding>),
}

/// The rule, the index of the alternative, and that of the option within it.
pub(super) type Place = (RuleId, usize, usize);

/// An alternative that begins or ends with the subject.
struct Candidate<'m> {
    place: Place,
    alternative: &'m Alternative,
    items: &'m [Expr],
    begins: bool,
    ends: bool,
}

/// A level, the loosest lowest, with the way that a tie goes.
type Rank = (usize, Fixity);

pub(super) fn bindings(
    model: &Model,
    facts: &Facts,
    listings: &Listings<'_>,
) -> FxHashMap<Place, Bindings> {
    let uses: Vec<usize> = count_uses(model);
    let mut all: FxHashMap<Place, Bindings> = FxHashMap::default();
    for &subject in facts.groups.iter().flatten() {
        let candidates: Vec<Candidate<'_>> = candidates(model, subject, &uses);
        let ranker: Ranker<'_> = Ranker::new(model, listings, subject, &candidates);
        let mut found: Vec<Bindings> =
            (0..candidates.len()).map(|index| ranker.bindings(index)).collect();
        simplify(&mut found);
        for (candidate, bindings) in candidates.iter().zip(found) {
            all.entry(candidate.place).or_insert(bindings);
        }
    }
    all
}

/// The levels for binary operators that have nothing to decide.
pub(crate) fn idle_levels<'m>(model: &'m Model, facts: &Facts) -> Vec<&'m Level> {
    let is_binary = |level: &&Level| !matches!(level.fixity, Fixity::Prefix | Fixity::Postfix);
    let mut idle: Vec<&Level> = model.precedence.iter().filter(is_binary).collect();
    // yacc also has levels for the dangling `else`, which needs none here.
    if idle.is_empty() || model.notation == Notation::Yacc {
        return Vec::new();
    }
    let (listings, uses): (Listings<'_>, Vec<usize>) =
        (Listings::new(model, facts), count_uses(model));
    for &subject in facts.groups.iter().flatten() {
        let candidates: Vec<Candidate<'_>> = candidates(model, subject, &uses);
        let items = candidates
            .iter()
            .filter(|_| candidates.iter().any(|it| it.ends))
            .flat_map(|it| it.items);
        for operator in items.filter_map(|item| listings.of(item)).flatten() {
            idle.retain(|level| !level.operators.iter().any(|listed| is_same(listed, operator)));
        }
    }
    idle
}

fn count_uses(model: &Model) -> Vec<usize> {
    let mut uses: Vec<usize> = vec![0; model.rules.len()];
    model
        .rules
        .iter()
        .flat_map(|rule| rule.uses())
        .chain([model.start])
        .for_each(|used| uses[used.index()] += 1);
    uses
}

/// The subject's own alternatives, and those of rules that only stand for one of them.
fn candidates<'m>(model: &'m Model, subject: RuleId, uses: &[usize]) -> Vec<Candidate<'m>> {
    let options_of = |rule: RuleId| {
        let alternatives = model[rule].alternatives.iter().enumerate().rev();
        alternatives.flat_map(move |(index, alternative)| {
            let options = alternative.body.options().iter().enumerate().rev();
            options.map(move |(option, body)| ((rule, index, option), alternative, body))
        })
    };
    let mut pending: Vec<(Place, &Alternative, &Expr)> = options_of(subject).collect();
    let mut found: Vec<Candidate<'m>> = Vec::new();
    while let Some((place, alternative, body)) = pending.pop() {
        let is_subject = |item: &Expr| item.as_rule() == Some(subject);
        match (body.items(), body.as_rule()) {
            (_, Some(inner)) => {
                let is_own: bool =
                    inner != subject && uses[inner.index()] == 1 && !model.is_token(inner);
                if is_own && model.notation != Notation::Antlr {
                    pending.extend(options_of(inner));
                }
            }
            (items @ [first, .., last], _) if is_subject(first) || is_subject(last) => {
                found.push(Candidate {
                    place,
                    alternative,
                    items,
                    begins: is_subject(first),
                    ends: is_subject(last),
                });
            }
            _ => {}
        }
    }
    found
}

struct Ranker<'a> {
    model: &'a Model,
    listings: &'a Listings<'a>,
    subject: RuleId,
    candidates: &'a [Candidate<'a>],
    first_binary: usize,
    follows_yacc: bool,
}

impl<'a> Ranker<'a> {
    fn new(
        model: &'a Model,
        listings: &'a Listings<'a>,
        subject: RuleId,
        candidates: &'a [Candidate<'a>],
    ) -> Self {
        let first_binary: usize =
            candidates.iter().take_while(|it| !(it.begins && it.ends)).count();
        let follows_yacc: bool = model.notation == Notation::Yacc && !model.precedence.is_empty();
        Self { model, listings, subject, candidates, first_binary, follows_yacc }
    }

    fn bindings(&self, index: usize) -> Bindings {
        let candidate: &Candidate<'_> = &self.candidates[index];
        let is_declared = |operator: &&Expr| self.declared(operator, |_| true).is_some();
        let mut items = candidate.items.iter().enumerate().skip(candidate.begins.into());
        let listed = items.find_map(|(at, item)| {
            let operators: Vec<&Expr> = self.listings.of(item)?;
            operators.iter().any(is_declared).then_some((at, operators))
        });
        match listed {
            Some((at, operators)) => Bindings::ByOperator(
                at,
                operators
                    .iter()
                    .map(|&operator| self.binding(index, Some((at, operator))))
                    .collect(),
            ),
            None => Bindings::Whole(self.binding(index, None)),
        }
    }

    fn binding(&self, index: usize, operator: Option<(usize, &Expr)>) -> Binding {
        let candidate: &Candidate<'_> = &self.candidates[index];
        let (as_turn, as_whole): (Rank, Option<Rank>) = match self.model.notation {
            Notation::Antlr => {
                let fixity: Fixity = match candidate.begins && !candidate.alternative.groups_right {
                    true => Fixity::Left,
                    false => Fixity::Right,
                };
                let rank: Rank = (self.candidates.len() - index, fixity);
                (rank, Some(rank))
            }
            _ if self.follows_yacc => self.yacc_ranks(candidate, operator),
            _ => self.ranks(index, operator),
        };
        let strength = |level: usize| 2 * level as u32 + 2;
        let right: Option<u32> = candidate.ends.then(|| {
            as_whole
                .map_or(0, |(level, fixity)| strength(level) + u32::from(fixity != Fixity::Right))
        });
        let is_non_associative: bool = matches!(as_whole, Some((_, Fixity::NonAssociative)));
        Binding {
            subject: self.subject,
            left: candidate.begins.then(|| strength(as_turn.0)),
            right,
            ceiling: right.map(|right| right.saturating_sub(1 + u32::from(is_non_associative))),
        }
    }

    /// Undeclared binary operators share the loosest level. An undeclared unary one goes by the
    /// order of the alternatives: the earlier stands higher in the tree, so it is looser.
    fn ranks(&self, index: usize, operator: Option<(usize, &Expr)>) -> (Rank, Option<Rank>) {
        let candidate: &Candidate<'_> = &self.candidates[index];
        let own: Option<Fixity> = match (candidate.begins, candidate.ends, operator) {
            (true, false, _) => Some(Fixity::Postfix),
            (false, true, Some((0, _))) => Some(Fixity::Prefix),
            _ => None,
        };
        let declared_as = |wanted: &dyn Fn(Fixity) -> bool| self.declared(operator?.1, wanted);
        let as_binary: Option<Rank> =
            declared_as(&|fixity| !matches!(fixity, Fixity::Prefix | Fixity::Postfix));
        let declared: Option<Rank> = match own {
            Some(own) => declared_as(&|fixity| fixity == own),
            None => as_binary,
        };
        let rank: Rank = declared.unwrap_or_else(|| match index.cmp(&self.first_binary) {
            _ if candidate.begins && candidate.ends => (self.candidates.len(), Fixity::Left),
            std::cmp::Ordering::Less => as_binary.unwrap_or((index, Fixity::Left)),
            _ => (self.above_declared() + index, Fixity::Left),
        });
        // `if E then E` has to read its last operand as `if E then E else E` does.
        let is_open: bool =
            declared.is_none() && !candidate.begins && self.has_longer_twin(candidate);
        (rank, Some(rank).filter(|_| !is_open))
    }

    /// yacc compares the next token with the alternative, and shifts if either has no level.
    fn yacc_ranks(
        &self,
        candidate: &Candidate<'_>,
        operator: Option<(usize, &Expr)>,
    ) -> (Rank, Option<Rank>) {
        let declared = |expr: &Expr| self.declared(expr, |_| true);
        let of_operator: Option<Rank> = operator.and_then(|(_, operator)| declared(operator));
        let is_terminal =
            |item: &&Expr| item.as_rule().is_none_or(|rule| self.model.is_token(rule));
        let as_whole: Option<Rank> =
            match (candidate.alternative.level, candidate.items.iter().rfind(is_terminal)) {
                (Some(level), _) => Some(self.rank_of(level)),
                (None, Some(last)) => declared(last),
                (None, None) => of_operator,
            };
        let as_turn: Option<Rank> = match operator {
            Some((1, _)) => of_operator,
            _ => as_whole.filter(|_| !is_terminal(&&candidate.items[1])),
        };
        (as_turn.unwrap_or((self.above_declared(), Fixity::Right)), as_whole)
    }

    fn has_longer_twin(&self, short: &Candidate<'_>) -> bool {
        let alike = |(a, b): (&Expr, &Expr)| (a.as_rule(), text_of(a)) == (b.as_rule(), text_of(b));
        self.candidates.iter().any(|long| {
            long.items.len() > short.items.len() && long.items.iter().zip(short.items).all(alike)
        })
    }

    fn declared(&self, operator: &Expr, wanted: impl Fn(Fixity) -> bool) -> Option<Rank> {
        let level: usize = self.model.precedence.iter().position(|level| {
            wanted(level.fixity) && level.operators.iter().any(|listed| is_same(listed, operator))
        })?;
        Some(self.rank_of(level))
    }

    fn rank_of(&self, level: usize) -> Rank {
        (self.candidates.len() + 1 + level, self.model.precedence[level].fixity)
    }

    fn above_declared(&self) -> usize {
        self.candidates.len() + 1 + self.model.precedence.len()
    }
}

/// Gives operands that take the same turns the same number, so that they share a procedure, and
/// drops the ceilings unless an operator is non-associative.
fn simplify(found: &mut [Bindings]) {
    let mut bindings: Vec<&mut Binding> = found
        .iter_mut()
        .flat_map(|bindings| match bindings {
            Bindings::Whole(binding) => std::slice::from_mut(binding),
            Bindings::ByOperator(_, bindings) => bindings,
        })
        .collect();
    let mut turns: Vec<u32> = bindings.iter().filter_map(|binding| binding.left).collect();
    turns.sort_unstable();
    let forbids = |binding: &&mut Binding| {
        binding.right.zip(binding.ceiling).is_some_and(|(right, ceiling)| ceiling + 1 < right)
    };
    let needs_ceilings: bool = bindings.iter().any(forbids);
    for binding in &mut bindings {
        binding.ceiling = binding.ceiling.filter(|_| needs_ceilings);
        binding.right =
            binding.right.map(|right| match turns.partition_point(|&turn| turn < right) {
                0 => 0,
                weaker => turns[weaker - 1] + 1,
            });
    }
}
