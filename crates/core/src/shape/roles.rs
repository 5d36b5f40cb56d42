//! What each rule is in a tree: a node, a leaf, or nothing.

use super::TreeKind;
use crate::cfg::{Cfg, Length, Listings, is_punctuation};
use crate::grammar::{Expr, ExprKind, Model, Origin, Role, RuleId, Scan, Shape};

/// Which of the contract's trees is being built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Style {
    Nothing,
    Derivation,
    /// The AST of a grammar with `=>`.
    Labelled,
    /// The AST in token mode otherwise.
    Condensed,
    /// The AST in character mode otherwise.
    Outline,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Part {
    Node,
    /// Its children stand in its place.
    Inline,
    /// A leaf with its text.
    Leaf,
    /// A node over one leaf of text.
    Word,
    Hidden,
}

/// The vectors are indexed by rule.
#[derive(Debug)]
pub(super) struct Roles {
    pub style: Style,
    pub parts: Vec<Part>,
    /// Whether it is one character, or an escape for one.
    pub is_letter: Vec<bool>,
    /// Whether no directive or label touches it or the rules that it uses.
    pub is_plain: Vec<bool>,
    /// Whether, within a repetition, its alternatives that are one letter are just text.
    pub may_be_letters: Vec<bool>,
}

impl Roles {
    pub fn new(cfg: &Cfg, listings: &Listings<'_>, kind: TreeKind) -> Self {
        let (model, facts) = (&*cfg.model, &cfg.facts);
        let has_label = |rule: RuleId| model[rule].alternatives.iter().any(|it| it.label.is_some());
        let style: Style = match (kind, model.scan) {
            (TreeKind::None, _) => Style::Nothing,
            (TreeKind::Derivation, _) => Style::Derivation,
            _ if model.has_labels() => Style::Labelled,
            (_, Scan::Tokens) => Style::Condensed,
            (_, Scan::Chars) => Style::Outline,
        };
        let count: usize = model.rules.len();
        let is_shaped =
            |rule: RuleId| model[rule].shape != Shape::Default || is_own_leaf(model, rule);
        let reaches_label: Vec<bool> = reaching(model, has_label);
        let mut roles: Self = Self {
            style,
            parts: vec![Part::Node; count],
            is_letter: vec![false; count],
            may_be_letters: vec![false; count],
            is_plain: reaching(model, |rule| has_label(rule) || is_shaped(rule))
                .iter()
                .map(|is| !is)
                .collect(),
        };
        if matches!(style, Style::Nothing | Style::Derivation) {
            return roles;
        }
        let mut is_run: Vec<bool> = vec![false; count];
        for &rule in &facts.order {
            let index: usize = rule.index();
            let lists_punctuation = || {
                listings.of_rule(rule).is_some_and(|all| all.iter().all(|it| is_punctuation(it)))
            };
            let is_word: bool = style == Style::Outline && roles.is_plain[index] && {
                roles.is_letter[index] =
                    facts.length(rule) <= Length::Bounded && roles.has_letter_option(model, rule);
                is_run[index] = roles.is_run(model, rule);
                is_run[index]
                    || model[rule]
                        .uses()
                        .all(|used| roles.is_letter[used.index()] || is_run[used.index()])
            };
            roles.parts[index] = match model[rule].shape {
                Shape::Hide => Part::Hidden,
                _ if model.is_token(rule) => Part::Node,
                Shape::Leaf => Part::Leaf,
                Shape::Inline => Part::Inline,
                _ if is_own_leaf(model, rule) => Part::Leaf,
                _ if style == Style::Labelled
                    && model.scan == Scan::Chars
                    && !reaches_label[index] =>
                {
                    if lists_punctuation() {
                        Part::Hidden
                    } else {
                        Part::Leaf
                    }
                }
                _ if style == Style::Outline
                    && model[rule].origin == Origin::BuiltIn
                    && rule != model.start =>
                {
                    Part::Inline
                }
                _ if is_word => Part::Word,
                _ => Part::Node,
            };
        }
        for rule in
            model.ids().filter(|&rule| style == Style::Outline && facts.group(rule).is_none())
        {
            roles.may_be_letters[rule] =
                roles.is_plain[rule] && roles.has_letter_option(model, rule);
        }
        roles
    }

    /// Whether the forms of the rule's alternatives decide its nodes.
    pub fn is_condensed(&self, rule: RuleId) -> bool {
        self.style == Style::Condensed && self.parts[rule] == Part::Node
    }

    pub fn is_letter(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Literal(literal) => literal.text.chars().count() == 1,
            ExprKind::Class(_) => true,
            ExprKind::Rule(rule) => self.is_letter[rule.index()],
            ExprKind::Choice(options) => options.iter().any(|option| self.is_letter(option)),
            ExprKind::Except(kept, _) => self.is_letter(kept),
            _ => false,
        }
    }

    fn has_letter_option(&self, model: &Model, rule: RuleId) -> bool {
        model[rule].alternatives.iter().any(|alternative| self.is_letter(&alternative.body))
    }

    /// Whether it is BNF's way to repeat letters, such as `digits ::= digit | digit digits`.
    fn is_run(&self, model: &Model, rule: RuleId) -> bool {
        let is_self = |item: &Expr| item.as_rule() == Some(rule);
        let adds_a_letter = |option: &Expr| match option.items() {
            [a, b] if is_self(a) => self.is_letter(b),
            [a, b] if is_self(b) => self.is_letter(a),
            items => items.iter().all(|item| self.is_letter(item)),
        };
        let mut options = model[rule].alternatives.iter().flat_map(|it| it.body.options());
        model[rule].uses().any(|used| used == rule) && options.all(adds_a_letter)
    }
}

fn is_own_leaf(model: &Model, rule: RuleId) -> bool {
    model.scan == Scan::Chars && model[rule].role == Role::Token
}

/// Which rules use, at any remove, a rule that `is_target`.
fn reaching(model: &Model, is_target: impl Fn(RuleId) -> bool) -> Vec<bool> {
    if !model.ids().any(&is_target) {
        return vec![false; model.rules.len()];
    }
    let mut users: Vec<Vec<usize>> = vec![Vec::new(); model.rules.len()];
    for user in model.ids().filter(|&rule| !model.is_token(rule)) {
        model[user].uses().for_each(|used| users[used.index()].push(user.index()));
    }
    let targets = model.ids().filter(|&rule| is_target(rule)).map(RuleId::index);
    crate::graph::reach(users.len(), targets, |rule| users[rule].iter().copied())
}
