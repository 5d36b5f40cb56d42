//! The analysed form of a grammar: plain productions, each of which points back to what was
//! written. Groups and repetitions become *helper* nonterminals, so they need no cases of their own.

mod empty;
mod equations;
mod facts;
mod guards;
mod listings;
mod lower;
mod set;
mod terminals;
mod variants;
mod written;

use std::ops::{Index, Range};
use std::sync::Arc;

pub(crate) use equations::{Cheapest, Count, Equations, Solver};
pub(crate) use facts::{Facts, Length};
pub(crate) use guards::{Guards, Problem as GuardProblem};
pub(crate) use listings::{Listings, is_punctuation, is_same, text_of};
pub(crate) use set::{SetTable, TerminalId, TerminalSet};
pub(crate) use terminals::{Terminal, Terminals, char_sets};
pub(crate) use variants::{LINE_END, Provenance, Variant};
pub(crate) use written::Singles;

use crate::grammar::{Alternative, CharSet, Expr, Field, Model, RuleId};
use crate::index::index_type;
use crate::{Diagnostic, Span};

index_type!(
    /// An index into [`Cfg::nonterminals`].
    NonterminalId
);
index_type!(
    /// An index into [`Cfg::productions`].
    ProductionId
);
index_type!(
    /// An index into a list of sets of terminals, such as [`Cfg::sets`].
    SetId
);

impl From<RuleId> for NonterminalId {
    fn from(rule: RuleId) -> Self {
        Self(rule.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    /// Any one terminal of the set.
    Terminal(SetId),
    Nonterminal(NonterminalId),
}

impl Symbol {
    pub fn as_nonterminal(self) -> Option<NonterminalId> {
        match self {
            Self::Nonterminal(id) => Some(id),
            Self::Terminal(_) => None,
        }
    }
}

/// Terminals that the grammar writes as one thing.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct WrittenSet {
    pub members: TerminalSet,
    pub spelling: Spelling,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Spelling {
    /// A literal that is a token.
    Literal,
    /// A character of a literal, in each case that it may have.
    Cases(CharSet),
    /// A class, in character mode.
    Class(CharSet),
    /// A token, or a rule that only chooses among characters.
    Rule(RuleId),
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Rule,
    /// A choice or a sequence within a rule.
    Group,
    /// A literal of several characters, in character mode.
    Literal,
    /// A turn that may be left out, after so many others. One production takes it, with the turns
    /// after it, and one is empty.
    Optional(u32),
    /// One production takes a turn and then the loop again, and one is empty.
    Loop,
    /// A state of the automaton for `A - B`.
    Difference,
    /// yacc's action in the middle of a rule, which is empty.
    Action,
    /// It is empty, and only before these terminals.
    Guard(SetId),
}

#[derive(Debug)]
pub(crate) struct Nonterminal {
    pub kind: Kind,
    /// The rule that it is, or is written in.
    pub rule: RuleId,
    pub span: Span,
    /// Whether its symbols stand within a repetition that may take several turns.
    pub is_repeated: bool,
    productions: Range<u32>,
}

#[derive(Debug)]
pub(crate) struct Production {
    pub lhs: NonterminalId,
    /// For a rule, one for each item that was written, and its actions.
    pub symbols: Vec<Symbol>,
    /// Empty, or one for each of [`Cfg::items`]. That of a helper holds for all within it.
    pub fields: Box<[Option<Arc<Field>>]>,
    pub span: Span,
    /// For a rule, the number of its alternative, and that of the option within that.
    pub origin: (u32, u32),
}

#[derive(Debug)]
pub(crate) struct Cfg {
    pub model: Arc<Model>,
    pub terminals: Terminals,
    pub singles: Singles,
    pub sets: Vec<WrittenSet>,
    /// The rules come first, at their own numbers. A token's one production is its terminal.
    pub nonterminals: Vec<Nonterminal>,
    /// Those of one nonterminal stand together, the preferred first.
    pub productions: Vec<Production>,
    /// The start rule and then the end.
    pub sentence: NonterminalId,
    /// The same, with any `EOF`s that the start rule has left between them.
    pub input: NonterminalId,
    /// The rules whose productions are only a rough likeness, each with the reason: a count is too
    /// large, or an exception is not regular. They can be studied, but not run.
    pub defects: Vec<(RuleId, Diagnostic)>,
    pub facts: Facts,
    pub guards: Guards,
    conditions: empty::Conditions,
}

impl Cfg {
    pub fn nonterminal_ids(&self) -> impl Iterator<Item = NonterminalId> + Clone + use<> {
        (0..self.nonterminals.len() as u32).map(NonterminalId)
    }

    pub fn production_ids(&self) -> impl Iterator<Item = ProductionId> + Clone + use<> {
        (0..self.productions.len() as u32).map(ProductionId)
    }

    pub fn productions_of<N: Into<NonterminalId>>(
        &self,
        lhs: N,
    ) -> impl DoubleEndedIterator<Item = ProductionId> + ExactSizeIterator + Clone + use<N> {
        self[lhs.into()].productions.clone().map(ProductionId)
    }

    pub fn has_fields(&self) -> bool {
        self.productions.iter().any(|production| !production.fields.is_empty())
    }

    /// The nonterminal that a production belongs to.
    pub fn owner(&self, production: ProductionId) -> &Nonterminal {
        &self[self[production].lhs]
    }

    /// The rule that `symbol` is a use of, unless that is a token.
    pub fn as_rule(&self, symbol: Symbol) -> Option<RuleId> {
        let nonterminal = &self[symbol.as_nonterminal()?];
        (nonterminal.kind == Kind::Rule).then_some(nonterminal.rule)
    }

    /// The symbols of a production that stand for written items.
    pub fn items(&self, production: ProductionId) -> impl DoubleEndedIterator<Item = Symbol> {
        let is_action = |id: NonterminalId| self[id].kind == Kind::Action;
        let symbols = self[production].symbols.iter().copied();
        symbols.filter(move |symbol| !symbol.as_nonterminal().is_some_and(is_action))
    }

    /// The rule that is all there is to a production.
    pub fn unit(&self, production: ProductionId) -> Option<RuleId> {
        let mut items = self.items(production);
        self.as_rule(items.next().filter(|_| items.next().is_none())?)
    }

    /// The alternative that a production of a syntax rule comes from.
    pub fn alternative(&self, production: ProductionId) -> &Alternative {
        &self.model[self.owner(production).rule].alternatives[self[production].origin.0 as usize]
    }

    /// A production of a syntax rule as it was written.
    pub fn written(&self, production: ProductionId) -> &Expr {
        &self.alternative(production).body.options()[self[production].origin.1 as usize]
    }

    /// For a symbol that only chooses among terminals and literals, those in order.
    pub fn choices(&self, symbol: Symbol) -> Vec<Symbol> {
        let (mut choices, mut pending) = (Vec::new(), vec![symbol]);
        while let Some(symbol) = pending.pop() {
            match symbol.as_nonterminal().filter(|&id| self[id].kind != Kind::Literal) {
                Some(id) => {
                    pending.extend(self.productions_of(id).rev().flat_map(|it| self.items(it)))
                }
                None => choices.push(symbol),
            }
        }
        choices
    }
}

impl Index<NonterminalId> for Cfg {
    type Output = Nonterminal;

    fn index(&self, id: NonterminalId) -> &Nonterminal {
        &self.nonterminals[id]
    }
}

impl Index<ProductionId> for Cfg {
    type Output = Production;

    fn index(&self, id: ProductionId) -> &Production {
        &self.productions[id]
    }
}

impl Index<SetId> for Cfg {
    type Output = WrittenSet;

    fn index(&self, id: SetId) -> &WrittenSet {
        &self.sets[id]
    }
}
