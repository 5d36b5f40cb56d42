//! The items within an alternative, as terms.

use super::roles::{Part, Style};
use super::{
    ActionId, AutomatonState, Callee, Emit, Extent, Match, Productions, SetId, Symbol, Term,
    Terminals, Voice, Written,
};
use crate::Diagnostic;
use crate::analysis::TerminalSet;
use crate::grammar::{CharSet, Expr, ExprKind, RuleId, Scan};
use crate::plan::regular::{Dfa, NfaBuilder};

/// Where an item stands.
#[derive(Clone, Copy)]
pub(super) struct Setting {
    pub voice: Voice,
    /// The action that settles its literals.
    pub owner: Option<ActionId>,
    pub is_repeated: bool,
    pub strength: u32,
}

impl Setting {
    pub fn new(voice: Voice) -> Self {
        Self { voice, owner: None, is_repeated: false, strength: 0 }
    }
}

impl<'m> Productions<'m> {
    pub(super) fn item(&mut self, expr: &'m Expr, setting: Setting) -> Result<Term, Diagnostic> {
        let items = |this: &mut Self, exprs: &'m [Expr]| -> Result<Vec<Term>, Diagnostic> {
            exprs.iter().map(|expr| this.item(expr, setting)).collect()
        };
        Ok(match &expr.kind {
            ExprKind::Rule(rule) => self.rule_use(*rule, setting),
            ExprKind::Sequence(parts) => Term::Sequence(items(self, parts)?),
            ExprKind::Choice(options) => {
                let options: Vec<Term> = items(self, options)?;
                self.merged(options)
            }
            ExprKind::Repeat(_, repeat) if repeat.max == Some(0) => Term::Sequence(Vec::new()),
            ExprKind::Repeat(item, repeat) => {
                let is_repeated: bool = setting.is_repeated || repeat.max != Some(1);
                Term::Repeat(
                    Box::new(self.item(item, Setting { is_repeated, ..setting })?),
                    *repeat,
                )
            }
            ExprKind::Regex(_, meaning) if self.model.scan == Scan::Chars => {
                self.item(meaning, setting)?
            }
            ExprKind::Literal(literal) if self.model.scan == Scan::Chars => {
                let emit: Emit = self.emit(setting, true);
                let cases = literal
                    .chars()
                    .map(|set| matching(self.chars(set, Written::Cases), emit, None));
                Term::Sequence(cases.collect())
            }
            ExprKind::Class(set) if self.model.scan == Scan::Chars => {
                let is_literal: bool = set.as_single().is_some();
                let set: SetId = self
                    .chars(set.clone(), if is_literal { Written::Cases } else { Written::Class });
                matching(set, self.emit(setting, is_literal), None)
            }
            _ => match (self.facts.single_of(self.model, expr), &expr.kind) {
                (Some(members), kind) => {
                    let is_literal: bool = matches!(kind, ExprKind::Literal(_));
                    matching(
                        self.set(members),
                        self.emit(setting, is_literal),
                        setting.owner.filter(|_| is_literal),
                    )
                }
                (None, ExprKind::Except(..)) => self.difference(expr, self.emit(setting, false))?,
                (None, _) => Term::Choice(Vec::new()),
            },
        })
    }

    pub(super) fn rule_use(&mut self, rule: RuleId, setting: Setting) -> Term {
        let index: usize = rule.index();
        let may_murmur: bool = self.roles.style == Style::Outline
            && setting.is_repeated
            && self.roles.is_plain[index]
            && self.facts.group[index].is_none()
            && self.roles.has_letter_option(self.model, rule);
        let voice: Voice = match setting.voice {
            Voice::Quiet => Voice::Quiet,
            _ if self.roles.parts[index] == Part::Hidden => Voice::Quiet,
            _ if may_murmur => Voice::Murmur,
            _ => Voice::Loud,
        };
        let passes_its_leaf_up: bool = self.model.is_token(rule)
            || voice == Voice::Murmur
            || (self.roles.style == Style::Condensed && self.roles.is_plain[index]);
        match &self.facts.single[index] {
            Some(_) if passes_its_leaf_up && voice != Voice::Quiet => {
                matching(self.rule_set(rule), self.emit(setting, false), None)
            }
            _ => self.call(Callee {
                rule,
                voice,
                extent: Extent::Any,
                strength: setting.strength,
                only: None,
            }),
        }
    }

    pub(super) fn call(&mut self, callee: Callee) -> Term {
        match self.facts.single[callee.rule.index()] {
            Some(_) if callee.voice == Voice::Quiet && callee.only.is_none() => {
                matching(self.rule_set(callee.rule), Emit::Nothing, None)
            }
            _ => Term::Symbol(Symbol::Call(callee)),
        }
    }

    /// The operator number `ordinal` of those that `expr` lists.
    pub(super) fn listed(
        &mut self,
        expr: &'m Expr,
        ordinal: usize,
        setting: Setting,
    ) -> Result<Term, Diagnostic> {
        match &expr.kind {
            ExprKind::Rule(rule) if !self.model.is_token(*rule) => {
                let is_hidden: bool = self.roles.parts[rule.index()] == Part::Hidden;
                let voice: Voice = if is_hidden { Voice::Quiet } else { setting.voice };
                let only: Option<u32> = Some(ordinal as u32);
                Ok(self.call(Callee { rule: *rule, voice, extent: Extent::Any, strength: 0, only }))
            }
            ExprKind::Choice(options) => match self.listings.find(options, ordinal) {
                Some((index, ordinal)) => self.listed(&options[index], ordinal, setting),
                None => Ok(Term::Choice(Vec::new())),
            },
            _ => self.item(expr, setting),
        }
    }

    /// A token that makes no leaf, because the action `owner` stands for it.
    pub(super) fn dropped(&mut self, token: &Expr, owner: ActionId) -> Term {
        let members: TerminalSet = self.facts.single_of(self.model, token).unwrap_or_default();
        matching(self.set(members), Emit::Nothing, Some(owner))
    }

    pub fn set(&mut self, members: TerminalSet) -> SetId {
        let written: Vec<Written> = match self.model.scan {
            Scan::Chars => vec![Written::Class(self.facts.terminals.chars_in(&members))],
            Scan::Tokens => Vec::new(),
        };
        self.intern(Terminals { members, written })
    }

    fn chars(&mut self, set: CharSet, written: fn(CharSet) -> Written) -> SetId {
        let members: TerminalSet = self.facts.terminals.of_chars(&set);
        self.intern(Terminals { members, written: vec![written(set)] })
    }

    fn rule_set(&mut self, rule: RuleId) -> SetId {
        let members: TerminalSet = self.facts.single[rule.index()].clone().unwrap_or_default();
        let written: Option<Written> =
            (self.model.scan == Scan::Chars).then_some(Written::Rule(rule));
        self.intern(Terminals { members, written: written.into_iter().collect() })
    }

    fn intern(&mut self, terminals: Terminals) -> SetId {
        SetId(self.sets.insert_full(terminals).0 as u32)
    }

    fn emit(&self, setting: Setting, is_literal: bool) -> Emit {
        match (setting.voice, self.model.scan) {
            (Voice::Quiet, _) => Emit::Nothing,
            _ if is_literal && self.roles.style == Style::Labelled => Emit::Nothing,
            (_, Scan::Tokens) => Emit::Leaf,
            (_, Scan::Chars) => Emit::Text,
        }
    }

    /// A choice among single terminals is one set of them.
    fn merged(&mut self, options: Vec<Term>) -> Term {
        let matches: Option<Vec<Match>> = options.iter().map(as_match).collect();
        let Some([first, others @ ..]) = matches.as_deref() else { return Term::Choice(options) };
        if others.iter().any(|other| (other.emit, other.owner) != (first.emit, first.owner)) {
            return Term::Choice(options);
        }
        let mut all: Terminals = self.sets[first.set.index()].clone();
        for other in others {
            all.members.union_with(&self.sets[other.set.index()].members);
            all.written.extend_from_slice(&self.sets[other.set.index()].written);
        }
        matching(self.intern(all), first.emit, first.owner)
    }

    fn difference(&mut self, expr: &Expr, emit: Emit) -> Result<Term, Diagnostic> {
        let (model, facts) = (self.model, self.facts);
        let spell = |expr: &Expr| match &expr.kind {
            ExprKind::Literal(literal) if model.scan == Scan::Chars => {
                Some(literal.chars().map(|set| facts.terminals.of_chars(&set)).collect())
            }
            _ => facts.single_of(model, expr).map(|set| vec![set]),
        };
        let dfa: Dfa = NfaBuilder::new(model, facts.terminals.len(), &spell, self.max_states)
            .into_dfa(expr)?;
        let states = dfa.0.into_iter().map(|state| {
            let moves = state.moves.into_iter().map(|(members, target)| {
                (Match { set: self.set(members), emit, owner: None }, target)
            });
            AutomatonState { moves: moves.collect(), accepts: state.accepts }
        });
        Ok(Term::Automaton(states.collect()))
    }
}

fn matching(set: SetId, emit: Emit, owner: Option<ActionId>) -> Term {
    Term::Symbol(Symbol::Match(Match { set, emit, owner }))
}

fn as_match(term: &Term) -> Option<Match> {
    match term {
        Term::Symbol(Symbol::Match(found)) => Some(*found),
        Term::Sequence(terms) if terms.len() == 1 => as_match(&terms[0]),
        _ => None,
    }
}
