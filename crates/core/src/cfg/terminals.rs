//! The terminals of a grammar, numbered: tokens, or classes of characters.

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::variants::Variants;
use super::{TerminalId, TerminalSet};
use crate::grammar::{CharSet, Expr, ExprKind, Literal, Model, Role, RuleId, Scan, quote};
use crate::regular::Alphabet;

#[derive(Clone, Debug)]
pub(crate) enum Terminal {
    /// What follows the whole input.
    End,
    /// ANTLR's `EOF`, which a rule may match before [`Terminal::End`].
    Eof,
    Literal(Literal),
    /// Characters that no class in the grammar tells apart.
    Chars(CharSet),
    /// A regex in a syntax rule.
    Regex(Expr),
    Rule(RuleId),
}

/// The terminals, in the order in which tokens win ties.
#[derive(Clone, Debug)]
pub(crate) struct Terminals {
    list: Vec<Terminal>,
    /// The terminals that each literal matches: one, but for one that ignores case.
    literals: FxHashMap<Literal, Vec<TerminalId>>,
    regexes: FxHashMap<String, TerminalId>,
    rules: FxHashMap<RuleId, TerminalId>,
    alphabet: Alphabet,
    /// The terminal of each class of `alphabet`.
    classes: Vec<Option<TerminalId>>,
    eof: Option<TerminalId>,
    scan: Scan,
    pub variants: Variants,
}

impl Terminals {
    pub fn new(model: &Model) -> Self {
        let in_play: Vec<bool> = rules_in_play(model);
        let syntax = model.ids().filter(|&id| in_play[id.index()] && !model.is_token(id));
        let mut exprs: Vec<&Expr> = syntax.flat_map(|id| model[id].exprs()).collect();
        let mut terminals: Self = Self {
            list: vec![Terminal::End],
            literals: FxHashMap::default(),
            regexes: FxHashMap::default(),
            rules: FxHashMap::default(),
            alphabet: Alphabet::new([]),
            classes: Vec::new(),
            eof: None,
            scan: model.scan,
            variants: Variants::default(),
        };
        if exprs.iter().any(|expr| matches!(expr.kind, ExprKind::End)) {
            terminals.eof = Some(terminals.add(Terminal::Eof));
        }
        match model.scan {
            Scan::Chars => {
                // Any rule may be asked about, and a class too many does no harm here.
                exprs = model.rules.iter().flat_map(|rule| rule.exprs()).collect();
                terminals.add_classes(&char_sets(exprs), |_| true);
            }
            Scan::Tokens => terminals.add_tokens(model, &exprs, &in_play),
        }
        terminals
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn has_tokens(&self) -> bool {
        self.scan == Scan::Tokens
    }

    pub fn ids(&self) -> impl Iterator<Item = TerminalId> + Clone + use<> {
        (0..self.len() as u32).map(TerminalId)
    }

    pub fn iter(&self) -> impl Iterator<Item = (TerminalId, &Terminal)> {
        self.ids().zip(&self.list)
    }

    /// All but the variants.
    pub fn scanned(&self) -> impl Iterator<Item = (TerminalId, &Terminal)> {
        self.iter().take(self.len() - self.variants.len())
    }

    pub(super) fn add_variants(&mut self, variants: Variants) {
        variants.iter().for_each(|(_, variant)| self.list.push(self.list[variant.base].clone()));
        self.variants = variants;
    }

    /// The one word that a terminal is, be it a literal or a token that is defined as one.
    pub fn keyword<'a>(&'a self, model: &'a Model, terminal: TerminalId) -> Option<&'a Literal> {
        match &self.list[terminal] {
            Terminal::Literal(literal) => Some(literal),
            Terminal::Rule(rule) => match &model[*rule].alternatives[..] {
                [only] => only.body.as_word(),
                _ => None,
            },
            _ => None,
        }
    }

    /// What stands for text that is no terminal.
    pub fn invalid(&self) -> TerminalId {
        TerminalId(self.len() as u32)
    }

    /// Whether it is the end of the input, or `EOF`.
    pub fn is_end(&self, terminal: TerminalId) -> bool {
        terminal == TerminalId::END || Some(terminal) == self.eof
    }

    pub fn eof(&self) -> Option<TerminalId> {
        self.eof
    }

    pub fn none(&self) -> TerminalSet {
        TerminalSet(FixedBitSet::with_capacity(self.len()))
    }

    /// The terminal of a token rule, if it competes.
    pub fn of_rule(&self, rule: RuleId) -> Option<TerminalId> {
        self.rules.get(&rule).copied()
    }

    /// The terminal of a character. In character mode each has one.
    pub fn of_char(&self, c: char) -> Option<TerminalId> {
        self.classes[self.alphabet.class_of(c) as usize]
    }

    pub fn of_chars(&self, set: &CharSet) -> TerminalSet {
        self.set(self.alphabet.classes_of(set).filter_map(|class| self.classes[class]))
    }

    /// Whether it is a class with a character beyond ASCII.
    pub fn has_wide(&self, terminal: TerminalId) -> bool {
        matches!(&self[terminal], Terminal::Chars(set) if set.ranges().iter().any(|it| !it.1.is_ascii()))
    }

    /// The characters of a set of terminals.
    pub fn chars_in(&self, set: &TerminalSet) -> CharSet {
        CharSet::from_ranges(set.iter().flat_map(|terminal| match &self.list[terminal] {
            Terminal::Chars(chars) => chars.ranges().to_vec(),
            _ => Vec::new(),
        }))
    }

    /// The terminals that `expr` matches, if it is written as exactly one terminal. In character
    /// mode a longer literal and a regex are not.
    pub fn of(&self, model: &Model, expr: &Expr) -> Option<TerminalSet> {
        match (&expr.kind, model.scan) {
            (ExprKind::Class(set), _) => Some(self.of_chars(set)),
            (ExprKind::End, _) => Some(self.set(self.eof)),
            (ExprKind::AnyToken, _) => Some(self.set(self.ids().filter(|&id| !self.is_end(id)))),
            (ExprKind::Literal(literal), Scan::Chars) => {
                let mut chars = literal.chars();
                chars.next().filter(|_| chars.next().is_none()).map(|set| self.of_chars(&set))
            }
            (ExprKind::Literal(literal), Scan::Tokens) => {
                Some(self.set(self.literals.get(&plain(literal)).into_iter().flatten().copied()))
            }
            (ExprKind::Regex(source, _), Scan::Tokens) => {
                Some(self.set(self.regexes.get(source).copied()))
            }
            (ExprKind::Rule(rule), _) if model.is_token(*rule) => {
                Some(self.set(self.of_rule(*rule)))
            }
            _ => None,
        }
    }

    /// The literal that a terminal stands for, be it through an ANTLR token such as `PLUS: '+'`.
    pub fn literal<'a>(&'a self, model: &'a Model, terminal: TerminalId) -> Option<&'a Literal> {
        match &self.list[terminal] {
            Terminal::Literal(literal) => Some(literal),
            Terminal::Rule(rule) => alias(model, *rule),
            _ => None,
        }
    }

    /// What a list of expected terminals calls it.
    pub fn name(&self, model: &Model, terminal: TerminalId) -> String {
        match &self.list[terminal] {
            Terminal::End | Terminal::Eof => "end of input".to_owned(),
            Terminal::Literal(literal) => quote(&literal.text),
            Terminal::Chars(set) => set.name(),
            Terminal::Regex(expr) => model.show(expr),
            Terminal::Rule(rule) => match alias(model, *rule) {
                Some(literal) => quote(&literal.text),
                None => model[*rule].spelling.clone(),
            },
        }
    }

    /// With all their variants.
    pub fn set(&self, members: impl IntoIterator<Item = TerminalId>) -> TerminalSet {
        let mut set: TerminalSet = self.none();
        for member in members {
            set.extend([member].iter().chain(self.variants.of(member)).copied());
        }
        set
    }

    fn add(&mut self, terminal: Terminal) -> TerminalId {
        TerminalId::push(&mut self.list, terminal)
    }

    fn add_tokens(&mut self, model: &Model, exprs: &[&Expr], in_play: &[bool]) {
        let competes = |&id: &RuleId| {
            (model[id].role == Role::Token && model.always_competes(id))
                || (model.is_token(id) && in_play[id.index()])
        };
        let tokens: Vec<RuleId> = model.ids().filter(competes).collect();
        let mut aliases: FxHashMap<&str, RuleId> = FxHashMap::default();
        // Of two tokens with one text, a literal means the one that does nothing else.
        let is_plain =
            |rule: &&RuleId| model[**rule].alternatives.iter().all(|it| it.commands.is_empty());
        for &rule in tokens
            .iter()
            .rev()
            .chain(tokens.iter().rev().filter(is_plain).filter(|it| model[**it].mode == 0))
        {
            aliases.extend(alias(model, rule).map(|literal| (literal.text.as_str(), rule)));
        }
        let written = exprs.iter().filter_map(|expr| expr.as_literal());
        let (aliased, own): (Vec<&Literal>, Vec<&Literal>) =
            written.partition(|literal| aliases.contains_key(literal.text.as_str()));
        self.add_literals(&own);

        let mut sets: Vec<CharSet> = Vec::new();
        sets.extend(exprs.iter().filter_map(|expr| match &expr.kind {
            ExprKind::Class(set) => Some(set.clone()),
            _ => None,
        }));
        let in_a_class: CharSet =
            CharSet::from_ranges(sets.iter().flat_map(|set| set.ranges().to_vec()));
        let is_short = |literal: &&&Literal| literal.text.chars().count() == 1;
        sets.extend(own.iter().filter(is_short).flat_map(|literal| literal.chars()));
        self.add_classes(&sets, |c| in_a_class.contains(c));

        for &expr in exprs {
            if let ExprKind::Regex(source, _) = &expr.kind
                && !self.regexes.contains_key(source)
            {
                let terminal: TerminalId = self.add(Terminal::Regex(expr.clone()));
                self.regexes.insert(source.clone(), terminal);
            }
        }
        for rule in tokens {
            let terminal: TerminalId = self.add(Terminal::Rule(rule));
            self.rules.insert(rule, terminal);
        }
        for literal in aliased {
            self.literals.insert(plain(literal), vec![self.rules[&aliases[literal.text.as_str()]]]);
        }
    }

    /// An exact literal wins over one that ignores case, so the latter matches both tokens.
    fn add_literals(&mut self, written: &[&Literal]) {
        let mut distinct: IndexMap<Literal, &Literal, FxBuildHasher> = IndexMap::default();
        written.iter().for_each(|&literal| _ = distinct.entry(plain(literal)).or_insert(literal));
        let (loose, exact): (Vec<_>, Vec<_>) =
            distinct.into_iter().partition(|(key, _)| key.ignore_case);
        let first_exact = self.len();
        for (key, literal) in exact.iter().chain(&loose) {
            let terminal: TerminalId = self.add(Terminal::Literal((*literal).clone()));
            self.literals.insert(key.clone(), vec![terminal]);
        }
        for (index, (key, _)) in exact.iter().enumerate() {
            let loose: Literal = Literal { text: key.text.to_lowercase(), ignore_case: true };
            self.literals
                .entry(loose)
                .and_modify(|matched| matched.push(TerminalId((first_exact + index) as u32)));
        }
    }

    /// A class that is one literal's character shares that literal's terminal.
    fn add_classes(&mut self, sets: &[CharSet], is_used: impl Fn(char) -> bool) {
        self.alphabet = Alphabet::new(sets);
        for members in self.alphabet.members() {
            let first: char = members.ranges()[0].0;
            let literal: Option<TerminalId> = [false, true].into_iter().find_map(|ignore_case| {
                let key: Literal = plain(&Literal { text: first.to_string(), ignore_case });
                Some(self.literals.get(&key)?[0])
            });
            let terminal: Option<TerminalId> =
                literal.or_else(|| is_used(first).then(|| self.add(Terminal::Chars(members))));
            self.classes.push(terminal);
        }
    }
}

impl std::ops::Index<TerminalId> for Terminals {
    type Output = Terminal;

    fn index(&self, id: TerminalId) -> &Terminal {
        &self.list[id]
    }
}

/// One spelling for literals that match the same texts.
fn plain(literal: &Literal) -> Literal {
    match literal.ignore_case && literal.text.to_lowercase() != literal.text.to_uppercase() {
        true => Literal { text: literal.text.to_lowercase(), ignore_case: true },
        false => Literal { text: literal.text.clone(), ignore_case: false },
    }
}

/// In ANTLR, a literal in a parser rule means the token that is just that literal.
fn alias(model: &Model, rule: RuleId) -> Option<&Literal> {
    match &model[rule].alternatives[..] {
        [only] if model.conventions.has_lexer_rules => only.body.as_literal(),
        _ => None,
    }
}

/// The sets of characters that `exprs` tell apart.
pub(crate) fn char_sets(mut exprs: Vec<&Expr>) -> Vec<CharSet> {
    let mut sets: Vec<CharSet> = Vec::new();
    while let Some(expr) = exprs.pop() {
        match &expr.kind {
            ExprKind::Literal(literal) => sets.extend(literal.chars()),
            ExprKind::Class(set) => sets.push(set.clone()),
            ExprKind::Regex(_, meaning) => exprs.extend(meaning.walk()),
            _ => {}
        }
    }
    sets
}

/// The rules whose tokens compete. Starting within a grammar keeps all its keywords reserved,
/// but a rule that a companion has cut off reserves nothing.
fn rules_in_play(model: &Model) -> Vec<bool> {
    let from = |start: RuleId| model.reached([start], |rule| !model.is_token(rule));
    if model.conventions.has_lexer_rules {
        return model.ids().map(|id| !model.is_token(id)).collect();
    }
    let whole: Vec<bool> = from(model.own_start);
    if whole[model.start.index()] { whole } else { from(model.start) }
}
