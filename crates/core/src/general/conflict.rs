//! Where two derivations part ways, and whether the grammar says which way to go.

use crate::cfg::{Cfg, Kind, ProductionId, Symbol, TerminalId};
use crate::derivation::{Content, Derivation, NodeId};
use crate::grammar::TreeOrder;
use crate::precedence::Levels;
use crate::sort::Sort;

/// The most words of an operator that are looked at.
const LONGEST_PHRASE: usize = 4;

/// One step of a derivation from the bottom up: a shift or a reduction.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Move {
    pub is_shift: bool,
    /// That which takes the terminal, or is complete.
    pub production: ProductionId,
    /// The terminals that it covers.
    start: usize,
    end: usize,
    /// How many moves it takes, with those of its children.
    size: usize,
}

/// The moves of a derivation that keeps its helpers, and shares no nodes.
pub(crate) fn moves(cfg: &Cfg, derivation: &Derivation) -> Vec<Move> {
    enum Task {
        Visit(NodeId, ProductionId),
        /// With where it began, among the terminals and the moves.
        Reduce(ProductionId, usize, usize),
    }
    let (mut moves, mut end): (Vec<Move>, usize) = (Vec::new(), 0);
    let mut tasks = vec![Task::Visit(derivation.root, top(cfg))];
    while let Some(task) = tasks.pop() {
        match task {
            Task::Reduce(production, start, first) => {
                moves.push(Move {
                    is_shift: false,
                    production,
                    start,
                    end,
                    size: moves.len() + 1 - first,
                });
            }
            Task::Visit(node, mut outer) => match derivation.nodes[node].content {
                Content::Terminal(_) => {
                    moves.push(Move {
                        is_shift: true,
                        production: outer,
                        start: end,
                        end: end + 1,
                        size: 1,
                    });
                    end += 1;
                }
                Content::Production(production, last) => {
                    if !matches!(
                        cfg.owner(production).kind,
                        Kind::Literal | Kind::Action | Kind::Guard(_)
                    ) {
                        tasks.push(Task::Reduce(production, end, moves.len()));
                        outer = production;
                    }
                    tasks.extend(derivation.backwards(last).map(|child| Task::Visit(child, outer)));
                }
            },
        }
    }
    moves
}

/// Each use of a rule, with the terminals that it covers. Groups and loops make none.
fn uses<'a>(cfg: &'a Cfg, moves: &'a [Move]) -> impl Iterator<Item = (ProductionId, usize, usize)> {
    let reductions =
        moves.iter().filter(|it| !it.is_shift && cfg.owner(it.production).kind == Kind::Rule);
    reductions.map(|it| (it.production, it.start, it.end))
}

/// The terminals that may be operators of the reduction at `index`. An option or a group stands
/// for the alternative that ends with it.
fn operators(cfg: &Cfg, input: &[TerminalId], moves: &[Move], index: usize) -> Vec<TerminalId> {
    let mut reductions = moves.iter().skip(index).take_while(|it| !it.is_shift);
    let last: usize =
        index + reductions.position(|it| cfg.owner(it.production).kind == Kind::Rule).unwrap_or(0);
    let Some(whole) = moves.get(last) else { return Vec::new() };
    let (mut operators, mut before): (Vec<TerminalId>, usize) = (Vec::new(), last);
    while before > last + 1 - whole.size {
        let child: Move = moves[before - 1];
        let length: usize = child.end - child.start;
        let is_phrase = || !moves[before - child.size..before].iter().any(|it| is_operand(cfg, it));
        if length == 1 || (length <= LONGEST_PHRASE && is_phrase()) {
            operators.extend(&input[child.start..child.end]);
        }
        before -= child.size;
    }
    operators
}

/// Whether it completes a left-recursive rule.
fn is_operand(cfg: &Cfg, step: &Move) -> bool {
    let owner = cfg.owner(step.production);
    !step.is_shift && owner.kind == Kind::Rule && cfg.facts.group(owner.rule).is_some()
}

fn top(cfg: &Cfg) -> ProductionId {
    cfg.productions_of(cfg.sentence).next().expect("a sentence has a production")
}

/// The first move in which two derivations differ. In yacc's terms it is a conflict between a
/// reduction and a shift, or between two reductions.
pub(crate) struct Conflict {
    /// The production that one derivation ends here.
    pub reduced: ProductionId,
    /// What the other does.
    pub rival: Move,
    /// The terminals between the operands of what is reduced.
    operators: Vec<TerminalId>,
    /// If that is a binary operation: its operator, and the production in which the other
    /// derivation has that, where it is not the same.
    contested: Option<(TerminalId, ProductionId)>,
    /// The next terminal in the input, unless that is its end.
    pub next: Option<TerminalId>,
    /// That and the other words of the operator that it begins, as in `not in`.
    phrase: Vec<TerminalId>,
    /// Whether just one of the two uses a rule that `%prefer` outranks.
    is_outranked: bool,
}

impl Conflict {
    /// `None` if they differ only in how groups and loops divide the input.
    pub fn between(cfg: &Cfg, input: &[TerminalId], [one, other]: [&[Move]; 2]) -> Option<Self> {
        if uses(cfg, one).eq(uses(cfg, other)) {
            return None;
        }
        // Which production takes a terminal only shows when it is reduced.
        let is_same = |(a, b): &(&Move, &Move)| {
            a.is_shift == b.is_shift
                && (a.is_shift || (a.production, a.start) == (b.production, b.start))
        };
        let shared = one.iter().zip(other).take_while(is_same).count();
        let end = Move { is_shift: true, production: top(cfg), start: 0, end: 0, size: 1 };
        let mut pair = [one, other].map(|moves| (*moves.get(shared).unwrap_or(&end), moves));
        pair.sort_on(|it| it.0.is_shift);
        let [(reduced, reducing), (rival, going_on)] = pair;

        let operators: Vec<TerminalId> = operators(cfg, input, reducing, shared);
        let mut before: usize = shared;
        let mut contested: Option<(TerminalId, ProductionId)> = None;
        let is_binary: bool = matches!(
            cfg[reduced.production].symbols[..],
            [Symbol::Nonterminal(_), Symbol::Terminal(_), Symbol::Nonterminal(_)]
        );
        while is_binary && before > shared + 1 - reduced.size {
            let child = one[before - 1];
            if child.is_shift {
                let mut takers = [child.production, other[before - 1].production].into_iter();
                contested =
                    takers.find(|&it| it != reduced.production).map(|it| (input[child.start], it));
            }
            before -= child.size;
        }
        let next = input.get(reduced.end).copied().filter(|&next| next != TerminalId::END);
        let starts = cfg.facts.first(cfg.owner(reduced.production).rule);
        let later =
            going_on.iter().skip(shared).take_while(|it| it.is_shift || !is_operand(cfg, it));
        let later = later.filter(|it| it.is_shift).skip(1).map(|it| input[it.start]);
        let phrase = next
            .into_iter()
            .chain(later.take_while(|&it| !starts.contains(it)).take(LONGEST_PHRASE));
        let losers =
            |moves| uses(cfg, moves).filter(|it| cfg.model[cfg.owner(it.0).rule].is_outranked);
        let is_outranked = !losers(one).eq(losers(other));
        Some(Self {
            reduced: reduced.production,
            rival,
            operators,
            contested,
            next,
            phrase: phrase.collect(),
            is_outranked,
        })
    }

    /// Whether it is about how operators group: one derivation ends an operation in an operand, and
    /// the other makes that operand longer.
    pub fn is_grouping(&self, cfg: &Cfg) -> bool {
        let operand = cfg.items(self.reduced).next_back().and_then(Symbol::as_nonterminal);
        // An optional piece may stand before the operator, as in `e 'not'? 'in' e`.
        let is_passed =
            matches!(cfg.owner(self.rival.production).kind, Kind::Optional(_) | Kind::Loop)
                && cfg[self.rival.production].symbols.is_empty();
        operand.is_some_and(|it| cfg.facts.group(it).is_some())
            && (self.rival.is_shift || is_passed)
            && self.next.is_some()
    }

    /// Whether precedence or `%prefer` decides it, or the order of ANTLR's operators.
    pub fn is_settled(&self, cfg: &Cfg, levels: &Levels) -> bool {
        let owner = cfg.owner(self.reduced);
        if self.is_outranked {
            return true;
        }
        if cfg.model.conventions.order == TreeOrder::TopDown {
            return self.is_grouping(cfg)
                && cfg[self.reduced].symbols.ends_with(&[Symbol::Nonterminal(owner.rule.into())]);
        }
        let is_ranked = |terminal: TerminalId| levels.of(terminal).is_some();
        let has_level = (owner.kind == Kind::Rule && cfg.alternative(self.reduced).level.is_some())
            || self.operators.iter().copied().any(is_ranked);
        // A wrapper may come between the operand and the operator that makes it longer.
        let is_wrapper = cfg.unit(self.rival.production).is_some();
        // In `e between e and e`, either operation may end with the operand after `and`.
        let mut items =
            cfg.items(self.rival.production).filter(|item| item.as_nonterminal().is_none());
        let is_operation = cfg.model.conventions.order == TreeOrder::Greedy
            && cfg[self.reduced].symbols.len() != cfg[self.rival.production].symbols.len()
            && items.any(|item| cfg.first_of(item).iter().any(is_ranked));
        let goes_on = self.rival.is_shift || self.is_grouping(cfg) || is_wrapper || is_operation;
        goes_on
            && has_level
            && self.phrase.iter().copied().any(is_ranked)
            && self.doubtful_end(cfg, levels).is_none()
    }

    /// The `in`, if it is about which one ends the middle of `'let' e 'in' e`, where that is an
    /// operator too. Precedence says so only if it is weaker than the form.
    pub fn doubtful_end(&self, cfg: &Cfg, levels: &Levels) -> Option<TerminalId> {
        let (word, form): (TerminalId, ProductionId) = self.contested?;
        let mut words = cfg.items(form).filter(|item| item.as_nonterminal().is_none());
        let first: TerminalId = cfg.first_of(words.next()?).iter().next()?;
        (first != word && levels.of(first) <= Some(levels.of(word)?)).then_some(word)
    }
}
