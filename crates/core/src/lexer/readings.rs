//! The other things that a token may be read as: a soft keyword as a name, and `>>` as its pieces.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Automaton, Lexicon, Scanner, TokenEffect};
use crate::Limits;
use crate::cfg::{Cfg, Provenance, Symbol, Terminal, TerminalId, TerminalSet, Variant};
use crate::grammar::{Expr, Role, Rule, StreamKind};
use crate::sort::Sort;

/// The terminals of a token's pieces. Most readings have one.
pub(crate) type Pieces = Vec<TerminalId>;

/// The most ways to cut one token, and the longest token that is cut.
const MOST_CUTS: usize = 16;

/// By terminal, the preferred first. One that can only be read as itself has none.
#[derive(Debug, Default)]
pub(crate) struct Readings(Vec<Vec<Pieces>>);

impl Readings {
    pub fn new(cfg: &Cfg, lexicon: &Lexicon, limits: &Limits) -> Self {
        let (model, terminals) = (&*cfg.model, &cfg.terminals);
        let mut others: FxHashMap<TerminalId, Vec<Pieces>> = FxHashMap::default();
        let soft = soft_keywords(cfg);
        if !soft.is_empty() {
            let mut automaton = Automaton::new(lexicon, limits.cache_size);
            for (keyword, names) in soft {
                let Some(word) = terminals.keyword(model, keyword) else { continue };
                let mut scanner =
                    Scanner::new(&word.text, terminals, lexicon, &mut automaton, limits);
                for (outcome, end) in scanner.matches(0, 0) {
                    if let TokenEffect::Emit(name) = outcome.effect
                        && end == word.text.len()
                        && name != keyword
                        && names.contains(name)
                    {
                        others.entry(keyword).or_default().push(vec![name]);
                    }
                }
            }
        }
        let split =
            model.directives(StreamKind::Split).flatten().filter_map(|it| cfg.single_of(it));
        for whole in split.flat_map(|set| set.iter().next()) {
            others.entry(whole).or_default().extend(cuts(cfg, whole));
        }
        others.retain(|_, readings| !readings.is_empty());
        if others.is_empty() {
            return Self::default();
        }
        let (is_read, is_preferred) = uses(cfg);
        let readings = terminals.ids().map(|terminal| {
            let Variant { base, provenance, tests } = terminals.variants.describe(terminal);
            let Some(others) = others.get(&base).filter(|_| provenance == Provenance::Scanned)
            else {
                return Vec::new();
            };
            let mut readings: Vec<Pieces> = others.clone();
            for pieces in &mut readings {
                let provenance =
                    if pieces.len() == 1 { Provenance::Keyword(base) } else { provenance };
                pieces[0] = terminals.variants.nearest(Variant {
                    base: pieces[0],
                    provenance,
                    tests: tests.clone(),
                });
            }
            if is_read.contains(base) {
                readings.insert(
                    if is_preferred.contains(base) { 0 } else { readings.len() },
                    vec![terminal],
                );
            }
            let mut seen = FxHashSet::default();
            readings.retain(|pieces| seen.insert(pieces.clone()));
            readings
        });
        Self(readings.collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn of(&self, terminal: TerminalId) -> &[Pieces] {
        self.0.get(terminal.index()).map_or(&[], Vec::as_slice)
    }
}

/// Each soft keyword, with the tokens that it may be read as if they match it.
fn soft_keywords(cfg: &Cfg) -> Vec<(TerminalId, TerminalSet)> {
    let (model, terminals) = (&*cfg.model, &cfg.terminals);
    let mut soft: Vec<(TerminalId, TerminalSet)> = Vec::new();
    let written = |exprs: &mut dyn Iterator<Item = &Expr>| {
        let sets = exprs.filter_map(|expr| terminals.of(model, expr));
        terminals.set(sets.flat_map(|set| set.iter().collect::<Vec<_>>()))
    };
    for arguments in model.directives(StreamKind::Soft) {
        let (name, lists) = (cfg.single_of(&arguments[0]).unwrap_or_default(), &arguments[1..]);
        let is_listed =
            model.reached(lists.iter().filter_map(Expr::as_rule), |id| !model.is_token(id));
        let rules = model.ids().filter(|&id| is_listed[id] && !model.is_token(id));
        let listed = written(&mut lists.iter().chain(rules.flat_map(|id| model[id].exprs())));
        let keywords =
            terminals.scanned().filter(|(id, _)| lists.is_empty() || listed.contains(*id));
        soft.extend(keywords.map(|(id, _)| (id, name.clone())));
    }
    // The digits that tokens are spelled from are no keywords, nor are the letters of a rule that
    // both tokens and the syntax use.
    let tokens = terminals.scanned().filter_map(|(id, terminal)| match terminal {
        Terminal::Rule(rule) if !model.conventions.has_lexer_rules => Some((id, *rule)),
        _ => None,
    });
    let (names, tokens): (Vec<TerminalId>, Vec<_>) = tokens.unzip();
    let is_lexical = model.reached(tokens, |_| true);
    let characters = |role: Role, is_wanted: fn(char) -> bool| {
        let rules = model.ids().filter(|&id| is_lexical[id] && model[id].role == role);
        let is_character =
            |expr: &&Expr| expr.as_literal().is_some_and(|it| it.text.parse().is_ok_and(is_wanted));
        written(&mut rules.flat_map(|id| model[id].exprs()).filter(is_character))
    };
    let mut letters = characters(Role::Syntax, char::is_alphanumeric);
    letters.union_with(&characters(Role::Fragment, char::is_numeric));
    soft.extend(letters.iter().map(|letter| (letter, terminals.set(names.iter().copied()))));
    soft
}

/// The terminals that some rule reads, and those that a rule reads which `%prefer` does not outrank.
fn uses(cfg: &Cfg) -> (TerminalSet, TerminalSet) {
    let (mut read, mut preferred, in_reach) =
        (cfg.terminals.none(), cfg.terminals.none(), cfg.in_reach());
    for production in cfg.productions.iter().filter(|it| in_reach[it.lhs]) {
        let Rule { is_outranked, .. } = cfg.model[cfg[production.lhs].rule];
        for symbol in &production.symbols {
            if let Symbol::Terminal(set) = *symbol {
                read.union_with(&cfg[set].members);
                if !is_outranked {
                    preferred.union_with(&cfg[set].members);
                }
            }
        }
    }
    (read, preferred)
}

/// The ways to spell `whole` from other literals, those with longer pieces first.
fn cuts(cfg: &Cfg, whole: TerminalId) -> Vec<Pieces> {
    let word = |terminal: TerminalId| {
        cfg.terminals.keyword(&cfg.model, terminal).map(|it| it.text.as_str())
    };
    let Some(text) = word(whole).filter(|text| text.len() <= MOST_CUTS) else { return Vec::new() };
    let pieces = cfg.terminals.scanned().filter_map(|(id, _)| Some((id, word(id)?)));
    let mut pieces: Vec<(TerminalId, &str)> =
        pieces.filter(|&(_, piece)| piece != text && text.contains(piece)).collect();
    pieces.sort_on(|(_, piece)| piece.len());
    let (mut cuts, mut pending) = (Vec::new(), vec![(Vec::new(), text)]);
    while let Some((before, rest)) = pending.pop().filter(|_| cuts.len() < MOST_CUTS) {
        let next = pieces.iter().filter_map(|&(id, piece)| Some((id, rest.strip_prefix(piece)?)));
        pending.extend(next.map(|(id, rest)| ([&before[..], &[id]].concat(), rest)));
        cuts.extend(rest.is_empty().then_some(before));
    }
    cuts
}
