//! The automaton of all a grammar's tokens and skips.

use fixedbitset::FixedBitSet;

use crate::cfg::{Cfg, Terminal, TerminalId, Terminals, char_sets};
use crate::draft::External;
use crate::grammar::{CharSet, Closer, Command, Expr, ExprKind, Model, Origin, Role, RuleId};
use crate::regular::{Alphabet, Nfa, NfaBuilder, Node, NodeId, Thread};
use crate::sort::Sort;
use crate::{Diagnostic, Span};

/// What it means that a pattern has matched.
#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    pub effect: TokenEffect,
    /// Only those that change the mode.
    pub commands: Vec<Command>,
    /// If the pattern is only the token's opener.
    pub closer: Option<Closer>,
    /// The token or skip that the pattern belongs to, if it has a name.
    pub rule: Option<RuleId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenEffect {
    Emit(TerminalId),
    Skip,
    /// The text becomes the start of the next token.
    More,
}

#[derive(Debug)]
pub(crate) struct Lexicon {
    /// Its symbols are the classes of `alphabet`, and then the end of the input. It accepts with
    /// an index into `outcomes`.
    pub nfa: Nfa,
    pub alphabet: Alphabet,
    /// The earlier wins a tie.
    pub outcomes: Vec<Outcome>,
    /// Where each mode begins, and then the test of each guard.
    pub starts: Vec<Vec<Thread>>,
    /// The embedding program's parsers, each with its index in `outcomes`.
    pub externals: Vec<(External, usize)>,
}

/// ANTLR's stack of modes. The default mode lies under it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Modes(Vec<u32>);

impl Modes {
    pub fn current(&self) -> u32 {
        self.0.last().copied().unwrap_or_default()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn obey(&mut self, commands: &[Command]) {
        for &command in commands {
            if matches!(command, Command::Mode(_) | Command::PopMode) {
                self.0.pop();
            }
            if let Command::Mode(mode) | Command::PushMode(mode) = command {
                self.0.push(mode);
            }
        }
    }
}

/// Something that competes in the scanner.
pub(crate) struct Pattern<'m> {
    pub expr: std::borrow::Cow<'m, Expr>,
    /// A lazy repetition gives way to a match within its own group.
    group: u32,
    pub mode: u32,
    pub outcome: Outcome,
    external: Option<usize>,
}

impl Lexicon {
    pub fn new(cfg: &Cfg, parsers: &[External], max_states: usize) -> Result<Self, Diagnostic> {
        let (model, terminals) = (&*cfg.model, &cfg.terminals);
        let patterns: Vec<Pattern<'_>> = patterns(model, terminals);
        let exprs = || patterns.iter().flat_map(|pattern| pattern.expr.walk());
        let is_used: Vec<bool> = model.reached(exprs().filter_map(Expr::as_rule), |_| true);
        let used =
            model.ids().filter(|rule| is_used[rule.index()]).flat_map(|rule| model[rule].exprs());
        let alphabet: Alphabet = Alphabet::new(&char_sets(exprs().chain(used).collect()));

        let end: usize = alphabet.len();
        let symbols = |members: &mut dyn Iterator<Item = usize>| {
            let mut set: FixedBitSet = FixedBitSet::with_capacity(end + 1);
            set.extend(members);
            set
        };
        let of_chars = |set: &CharSet| symbols(&mut alphabet.classes_of(set));
        let spell = |expr: &Expr| match &expr.kind {
            ExprKind::Literal(literal) => Some(literal.chars().map(|set| of_chars(&set)).collect()),
            ExprKind::Class(set) => Some(vec![of_chars(set)]),
            ExprKind::AnyToken => Some(vec![symbols(&mut (0..end))]),
            ExprKind::End => Some(vec![symbols(&mut (end..=end))]),
            _ => None,
        };
        let mut builder: NfaBuilder<'_> = NfaBuilder::new(model, end + 1, &spell, max_states);
        let modes: u32 = model.rules.iter().map(|rule| rule.mode).max().unwrap_or(0) + 1;
        let mut starts: Vec<Vec<Thread>> = vec![Vec::new(); modes as usize];
        let mut externals: Vec<(External, usize)> = Vec::new();
        for (index, pattern) in patterns.iter().enumerate() {
            externals.extend(pattern.external.map(|external| (parsers[external].clone(), index)));
            let accept: NodeId = builder.add(Node::Accept(index as u32));
            let entry: NodeId = builder.expr(&pattern.expr, accept)?;
            starts[pattern.mode as usize].push(Thread::new(entry, pattern.group));
        }
        let nfa: Nfa = builder.finish()?;
        starts.extend(nfa.guards.iter().map(|&(entry, _)| vec![Thread::new(entry, 0)]));
        let outcomes: Vec<Outcome> = patterns.into_iter().map(|pattern| pattern.outcome).collect();
        Ok(Self { nfa, alphabet, outcomes, starts, externals })
    }

    /// The mode in which the test of a guard runs, and whether the guard is negated.
    pub fn guard(&self, index: u32) -> (u32, bool) {
        let first: usize = self.starts.len() - self.nfa.guards.len();
        (first as u32 + index, self.nfa.guards[index as usize].1)
    }

    /// Whether a token depends on nothing but the text from its start on.
    pub fn is_context_free(&self) -> bool {
        self.outcomes
            .iter()
            .all(|outcome| outcome.commands.is_empty() && outcome.effect != TokenEffect::More)
    }
}

/// The earlier wins a tie.
pub(crate) fn patterns<'m>(model: &'m Model, terminals: &'m Terminals) -> Vec<Pattern<'m>> {
    let mut patterns: Vec<Pattern<'m>> = Vec::new();
    let tokens =
        terminals.scanned().map(|(index, terminal)| (terminal.clone(), TokenEffect::Emit(index)));
    let skips = model.ids().filter(|&rule| model[rule].role == Role::Skip);
    for (terminal, effect) in
        tokens.chain(skips.map(|rule| (Terminal::Rule(rule), TokenEffect::Skip)))
    {
        let rule = if let Terminal::Rule(rule) = terminal { Some(rule) } else { None };
        let whole = |kind: ExprKind, span: Span, group: usize| Pattern {
            expr: std::borrow::Cow::Owned(Expr::new(kind, span)),
            group: group as u32,
            mode: 0,
            outcome: Outcome { effect, commands: Vec::new(), closer: None, rule },
            external: None,
        };
        let (group, span): (usize, Span) = (patterns.len(), model[model.start].span);
        match terminal {
            Terminal::End | Terminal::Eof => {}
            Terminal::Literal(literal) => {
                patterns.push(whole(ExprKind::Literal(literal), span, group))
            }
            Terminal::Chars(set) => patterns.push(whole(ExprKind::Class(set), span, group)),
            Terminal::Regex(expr) => patterns.push(whole(expr.kind, expr.span, group)),
            Terminal::Rule(rule) => match model[rule].origin {
                Origin::External(index) => patterns.push(Pattern {
                    external: Some(index),
                    ..whole(ExprKind::Choice(Vec::new()), span, group)
                }),
                _ if !model.conventions.has_lexer_rules
                    && model[rule].uses().any(|used| used == rule) =>
                {
                    patterns.push(whole(ExprKind::Rule(rule), model[rule].span, group));
                }
                _ => add_alternatives(&mut patterns, model, terminals, rule, effect),
            },
        }
    }
    // An opener beats all else, and a word that fits what follows it beats the plain word.
    let is_guarded_word = |expr: &Expr| expr.as_word().is_some() && expr.as_literal().is_none();
    patterns.sort_on(|it| (it.outcome.closer.is_none(), !is_guarded_word(&it.expr)));
    patterns
}

fn add_alternatives<'m>(
    patterns: &mut Vec<Pattern<'m>>,
    model: &'m Model,
    terminals: &Terminals,
    rule: RuleId,
    effect: TokenEffect,
) {
    let first: usize = patterns.len();
    for alternative in &model[rule].alternatives {
        let mut outcome: Outcome =
            Outcome { effect, commands: Vec::new(), closer: None, rule: Some(rule) };
        outcome.closer.clone_from(&alternative.closer);
        for &command in &alternative.commands {
            match command {
                Command::Skip => outcome.effect = TokenEffect::Skip,
                Command::More => outcome.effect = TokenEffect::More,
                // A token sent to another channel stays there, whatever its type.
                Command::Type(_) if outcome.effect == TokenEffect::Skip => {}
                Command::Type(other) => {
                    outcome.effect = terminals.of_rule(other).map_or(effect, TokenEffect::Emit)
                }
                _ => outcome.commands.push(command),
            }
        }
        let options: &[Expr] = match &alternative.body.kind {
            ExprKind::Regex(_, meaning) => meaning.options(),
            _ => alternative.body.options(),
        };
        for option in options {
            let group: usize =
                if model.conventions.has_lexer_rules { first } else { patterns.len() };
            patterns.push(Pattern {
                expr: std::borrow::Cow::Borrowed(option),
                group: group as u32,
                mode: model[rule].mode,
                outcome: outcome.clone(),
                external: None,
            });
        }
    }
}
