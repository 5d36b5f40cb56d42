//! From the grammar as written to plain productions.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{
    Cfg, Facts, Guards, Kind, Nonterminal, NonterminalId, Production, SetId, Singles, Spelling,
    Symbol, TerminalId, TerminalSet, Terminals, WrittenSet,
};
use crate::grammar::{CharSet, Expr, ExprKind, Field, Model, Repeat, RuleId, Turn};
use crate::graph::{components, reach};
use crate::limits::Exceeded;
use crate::regular::Dfa;
use crate::sort::Sort;
use crate::{Diagnostic, Span};

impl Cfg {
    /// Counts and exceptions may unfold to `max_states` symbols.
    pub fn new(model: Arc<Model>, max_states: usize) -> Self {
        let is_syntax = |rule: RuleId| !model.is_token(rule);
        let uses = |rule| model[rule].uses().filter(move |_| is_syntax(rule)).map(RuleId::index);
        let uses: Vec<Vec<usize>> = model.ids().map(|rule| uses(rule).collect()).collect();
        let mut facts = Facts::default();
        facts.order = components(&uses).concat().into_iter().map(|it| RuleId(it as u32)).collect();
        facts.reachable = reach(uses.len(), [model.start.index()], |it| uses[it].iter().copied());

        let mut terminals = Terminals::new(&model);
        let mut singles = Singles::new(&model, &terminals, &facts.order);
        let guards = Guards::new(&model, &mut terminals, &singles, &facts.reachable, max_states);
        if terminals.variants.len() > 0 {
            singles = Singles::new(&model, &terminals, &facts.order);
        }
        let cfg = Self {
            singles,
            guards,
            conditions: Default::default(),
            model: Arc::clone(&model),
            sets: Vec::new(),
            nonterminals: Vec::new(),
            productions: Vec::new(),
            sentence: NonterminalId::default(),
            input: NonterminalId::default(),
            defects: Vec::new(),
            terminals,
            facts,
        };
        let (sets, rule) = (IndexSet::default(), model.start);
        let keeps_named_literals = model.has_labels() && !model.conventions.has_idle_fields;
        let mut lowering = Lowering {
            cfg,
            sets,
            rule,
            is_repeated: false,
            room: max_states,
            max_states,
            keeps_named_literals,
        };
        for rule in model.ids() {
            lowering.rule = rule;
            lowering.declare(Kind::Rule, model[rule].span);
        }
        // The rules in use get the room first.
        let mut rules: Vec<RuleId> = model.ids().collect();
        rules.sort_on(|rule| !lowering.cfg.facts.reachable[rule.index()]);
        rules.into_iter().for_each(|rule| lowering.add_rule(&model, rule));
        lowering.add_roots();

        let mut cfg = Self { sets: lowering.sets.into_iter().collect(), ..lowering.cfg };
        cfg.analyse();
        cfg
    }
}

/// A production that has no left-hand side yet.
struct Body {
    symbols: Vec<Symbol>,
    fields: Box<[Option<Arc<Field>>]>,
    span: Span,
}

fn unnamed(symbols: Vec<Symbol>, span: Span) -> Body {
    Body { symbols, fields: Box::default(), span }
}

/// The field of an item, or of what it repeats.
fn field_of(item: &Expr) -> Option<&Arc<Field>> {
    match &item.kind {
        ExprKind::Repeat(inner, _) => field_of(inner),
        _ => item.field.as_ref(),
    }
}

struct Lowering {
    cfg: Cfg,
    sets: IndexSet<WrittenSet, FxBuildHasher>,
    /// The rule being lowered, and whether the place in it is within a repetition.
    rule: RuleId,
    is_repeated: bool,
    /// How many more symbols counts and exceptions may unfold to.
    room: usize,
    max_states: usize,
    /// Whether a literal with a field has to be saved from `=>` labels, under which literals vanish.
    keeps_named_literals: bool,
}

impl Lowering {
    fn add_rule(&mut self, model: &Model, rule: RuleId) {
        self.rule = rule;
        if model.is_token(rule) {
            let body = self.body(&Expr::new(ExprKind::Rule(rule), model[rule].span));
            return self.define(rule.into(), vec![body]);
        }
        let (mut bodies, mut origins): (Vec<Body>, Vec<(u32, u32)>) = Default::default();
        for (alternative, number) in model[rule].alternatives.iter().zip(0..) {
            for (option, written) in (0..).zip(alternative.body.options()) {
                let (mut body, span) = (self.body(written), written.span);
                for &at in alternative.actions.iter().rev() {
                    let action = self.helper(Kind::Action, span, vec![unnamed(Vec::new(), span)]);
                    body.symbols.insert(at.min(body.symbols.len()), action);
                }
                bodies.push(body);
                origins.push((number, option));
            }
        }
        self.define(rule.into(), bodies);
        for (production, origin) in self.cfg.productions_of(rule).zip(origins) {
            self.cfg.productions[production].origin = origin;
        }
    }

    fn add_roots(&mut self) {
        self.rule = self.cfg.model.start;
        let span = self.cfg.model[self.rule].span;
        let start = self.symbol(&Expr::new(ExprKind::Rule(self.rule), span));
        let end = self.terminal(self.cfg.terminals.set([TerminalId::END]), Spelling::Other);
        self.cfg.sentence = self.declare(Kind::Group, span);
        self.define(self.cfg.sentence, vec![unnamed(vec![start, end], span)]);
        self.cfg.input = self.cfg.sentence;
        if self.cfg.terminals.eof().is_some() {
            let eofs = self.symbol(&Expr::new(ExprKind::End, span).repeat(Repeat::STAR, span));
            self.cfg.input = self.declare(Kind::Group, span);
            self.define(self.cfg.input, vec![unnamed(vec![start, eofs, end], span)]);
        }
    }

    fn body(&mut self, expr: &Expr) -> Body {
        let items = expr.items();
        let mut body = unnamed(items.iter().map(|item| self.symbol(item)).collect(), expr.span);
        if items.iter().any(|item| field_of(item).is_some()) {
            body.fields = items.iter().map(|item| field_of(item).cloned()).collect();
        }
        body
    }

    fn symbol(&mut self, expr: &Expr) -> Symbol {
        let has_tokens = self.cfg.terminals.has_tokens();
        match &expr.kind {
            ExprKind::Rule(rule) if !self.cfg.model.is_token(*rule) => {
                Symbol::Nonterminal((*rule).into())
            }
            ExprKind::Sequence(_) | ExprKind::Choice(_) => {
                let bodies = expr.options().iter().map(|option| self.body(option)).collect();
                self.helper(Kind::Group, expr.span, bodies)
            }
            ExprKind::Repeat(item, repeat) => {
                let outside = self.is_repeated;
                self.is_repeated |= repeat.max != Some(1);
                let symbol = self.repeat(item, *repeat, expr.span);
                self.is_repeated = outside;
                symbol
            }
            ExprKind::Guard(guard) => {
                let Cfg { guards, model, terminals, defects, .. } = &mut self.cfg;
                let members = guards.set(model, terminals, guard).unwrap_or_else(|defect| {
                    defects.push((self.rule, defect));
                    terminals.set(terminals.ids())
                });
                let set = self.set(members, Spelling::Other);
                self.helper(Kind::Guard(set), expr.span, vec![unnamed(Vec::new(), expr.span)])
            }
            ExprKind::Regex(_, meaning) if !has_tokens => self.symbol(meaning),
            ExprKind::Literal(literal) if !has_tokens => {
                let each = literal.chars().map(|cases| self.chars(cases, Spelling::Cases));
                match <[Symbol; 1]>::try_from(each.collect::<Vec<_>>()) {
                    Ok([only]) => only,
                    Err(symbols) => {
                        self.helper(Kind::Literal, expr.span, vec![unnamed(symbols, expr.span)])
                    }
                }
            }
            ExprKind::Class(set) if !has_tokens => match set.as_single() {
                Some(_) => self.chars(set.clone(), Spelling::Cases),
                None => self.chars(set.clone(), Spelling::Class),
            },
            kind => match (self.cfg.single_of(expr), kind) {
                (Some(members), ExprKind::Literal(_))
                    if expr.field.is_none() || !self.keeps_named_literals =>
                {
                    self.terminal(members, Spelling::Literal)
                }
                (Some(members), ExprKind::Rule(rule)) => {
                    self.terminal(members, Spelling::Rule(*rule))
                }
                (Some(members), _) => self.terminal(members, Spelling::Other),
                (None, ExprKind::Except(kept, _)) => {
                    self.difference(expr).unwrap_or_else(|defect| {
                        self.cfg.defects.push((self.rule, defect));
                        let body = self.body(kept);
                        self.helper(Kind::Difference, expr.span, vec![body])
                    })
                }
                (None, _) => self.terminal(self.cfg.terminals.none(), Spelling::Other),
            },
        }
    }

    /// The turns that must be, and then a loop or a nest of options for those that may be.
    fn repeat(&mut self, item: &Expr, mut repeat: Repeat, span: Span) -> Symbol {
        if repeat.max == Some(0) {
            return self.helper(Kind::Group, span, vec![unnamed(Vec::new(), span)]);
        }
        // This is what it unfolds to beyond what was written.
        match self.room.checked_sub(repeat.turns().len() - 1) {
            Some(room) => self.room = room,
            None => {
                self.cfg.defects.push((self.rule, Exceeded::States(self.max_states).at(span)));
                repeat = Repeat { min: repeat.min.min(1), max: None, ..repeat };
            }
        }
        let turn = self.symbol(item);
        // From the last to the first.
        let mut symbols: Vec<Symbol> = Vec::new();
        for step in repeat.turns() {
            let kind = match step {
                Turn::Required => {
                    symbols.push(turn);
                    continue;
                }
                Turn::Optional(before) => Kind::Optional(before),
                Turn::Loop => Kind::Loop,
            };
            let id = self.declare(kind, span);
            let rest =
                if kind == Kind::Loop { Some(Symbol::Nonterminal(id)) } else { symbols.pop() };
            let mut bodies = vec![
                unnamed([turn].into_iter().chain(rest).collect(), item.span),
                unnamed(vec![], span),
            ];
            if repeat.lazy {
                bodies.reverse();
            }
            self.define(id, bodies);
            symbols.push(Symbol::Nonterminal(id));
        }
        symbols.reverse();
        match symbols[..] {
            [only] if repeat.min == 0 => only,
            _ => self.helper(Kind::Group, span, vec![unnamed(symbols, span)]),
        }
    }

    /// A nonterminal for each state of the automaton for `A - B`.
    fn difference(&mut self, expr: &Expr) -> Result<Symbol, Diagnostic> {
        let made =
            self.cfg.singles.automaton(&self.cfg.model, &self.cfg.terminals, expr, self.room);
        let Dfa(states) = made.map_err(|defect| match defect.is_limit() {
            true => {
                self.room = 0;
                Exceeded::States(self.max_states).at(defect.span())
            }
            false => defect,
        })?;
        self.room = self.room.saturating_sub(states.len());
        if !states.iter().any(|state| state.accepts) {
            return Ok(self.terminal(self.cfg.terminals.none(), Spelling::Other));
        }
        let ids: Vec<NonterminalId> =
            states.iter().map(|_| self.declare(Kind::Difference, expr.span)).collect();
        for (state, &id) in states.into_iter().zip(&ids) {
            let moves = state.moves.into_iter().map(|(members, target)| {
                let read = self.terminal(TerminalSet(members), Spelling::Other);
                vec![read, Symbol::Nonterminal(ids[target])]
            });
            let bodies = moves
                .chain(state.accepts.then(Vec::new))
                .map(|it| unnamed(it, expr.span))
                .collect();
            self.define(id, bodies);
        }
        Ok(Symbol::Nonterminal(ids[0]))
    }

    fn chars(&mut self, set: CharSet, spelling: fn(CharSet) -> Spelling) -> Symbol {
        self.terminal(self.cfg.terminals.of_chars(&set), spelling(set))
    }

    fn terminal(&mut self, members: TerminalSet, spelling: Spelling) -> Symbol {
        Symbol::Terminal(self.set(members, spelling))
    }

    fn set(&mut self, members: TerminalSet, spelling: Spelling) -> SetId {
        SetId(self.sets.insert_full(WrittenSet { members, spelling }).0 as u32)
    }

    fn helper(&mut self, kind: Kind, span: Span, bodies: Vec<Body>) -> Symbol {
        let id = self.declare(kind, span);
        self.define(id, bodies);
        Symbol::Nonterminal(id)
    }

    fn declare(&mut self, kind: Kind, span: Span) -> NonterminalId {
        let (rule, is_repeated) = (self.rule, self.is_repeated);
        let nonterminal = Nonterminal { kind, rule, span, is_repeated, productions: 0..0 };
        NonterminalId::push(&mut self.cfg.nonterminals, nonterminal)
    }

    fn define(&mut self, lhs: NonterminalId, bodies: Vec<Body>) {
        let productions = &mut self.cfg.productions;
        let first = productions.len() as u32;
        let production = |Body { symbols, fields, span }| Production {
            lhs,
            symbols,
            fields,
            span,
            origin: (0, 0),
        };
        productions.extend(bodies.into_iter().map(production));
        self.cfg.nonterminals[lhs].productions = first..productions.len() as u32;
    }
}
