//! From the rules as written to those of the model.

use rustc_hash::FxHashMap;

use super::chars::char_set;
use super::gather::Gathered;
use super::ignored::Ignored;
use super::problem::Problem;
use super::sets::Sets;
use super::syntax::{Branch, Definition, Element, ElementKind, Name};
use crate::diagnostic::near_miss;
use crate::grammar::{Alternative, CharSet, Command, Expr, ExprKind, Origin, Role, Rule, RuleId};
use crate::{Diagnostic, Span};

/// The search for a misspelling reads every name, so only this many reports get one.
const MOST_SUGGESTIONS: usize = 20;

/// The rules in the order written, then those only declared or used.
pub fn lower(gathered: &Gathered, max_depth: usize) -> (Vec<Rule>, Ignored, Vec<Diagnostic>) {
    let mut lowering: Lowering<'_> = Lowering {
        gathered,
        rules: Vec::new(),
        ids: FxHashMap::default(),
        modes: FxHashMap::from_iter([("DEFAULT_MODE", 0)]),
        sets: Sets::new(&gathered.definitions, max_depth),
        ignored: Ignored { super_class: gathered.super_class, ..Ignored::default() },
        diagnostics: Vec::new(),
    };
    lowering.declare();
    // Lexer rules go first, because `type(X)` declares `X`.
    for in_lexer in [true, false] {
        for (index, definition) in gathered.definitions.iter().enumerate() {
            if definition.name.is_token() == in_lexer {
                lowering.rules[index].alternatives = lowering.alternatives(definition);
            }
        }
    }
    (lowering.rules, lowering.ignored, lowering.diagnostics)
}

struct Lowering<'a> {
    gathered: &'a Gathered,
    rules: Vec<Rule>,
    ids: FxHashMap<&'a str, RuleId>,
    modes: FxHashMap<&'a str, u32>,
    sets: Sets<'a>,
    ignored: Ignored,
    diagnostics: Vec<Diagnostic>,
}

/// What an element means depends on the rule that holds it.
#[derive(Clone, Copy)]
struct Within {
    lexer: bool,
    ignore_case: bool,
}

impl<'a> Lowering<'a> {
    fn declare(&mut self) {
        for mode in &self.gathered.modes {
            let next: u32 = self.modes.len() as u32;
            self.modes.entry(&mode.text).or_insert(next);
        }
        for Definition { name, is_fragment, mode, comments, .. } in &self.gathered.definitions {
            let role: Role = match (name.is_token(), is_fragment) {
                (false, _) => Role::Syntax,
                (true, false) => Role::Token,
                (true, true) => Role::Fragment,
            };
            let id: RuleId = self.id(&name.text, name.span, role, Origin::Written);
            let rule: &mut Rule = &mut self.rules[id.index()];
            rule.mode = mode.as_ref().map_or(0, |mode| self.modes[mode.text.as_str()]);
            rule.comments.clone_from(comments);
        }
        for token in self.gathered.tokens.iter().filter(|token| token.text != "EOF") {
            self.id(&token.text, token.span, Role::Token, Origin::Written);
        }
    }

    /// The rule with this name, which is added if there is none.
    fn id(&mut self, name: &'a str, span: Span, role: Role, origin: Origin) -> RuleId {
        *self.ids.entry(name).or_insert_with(|| {
            self.rules.push(Rule { role, origin, ..Rule::new(name, span, Vec::new()) });
            RuleId(self.rules.len() as u32 - 1)
        })
    }

    fn alternatives(&mut self, definition: &'a Definition) -> Vec<Alternative> {
        let lexer: bool = definition.name.is_token();
        let ignore_case: bool =
            if lexer { definition.ignore_case == Some(true) } else { self.gathered.ignore_case };
        let alternative = |branch: &'a Branch| Alternative {
            name: branch.label.as_ref().map(|label| label.text.clone()),
            groups_right: branch.groups_right,
            has_no_level: ends_in_brackets(branch),
            commands: self.commands(&branch.commands),
            ..Alternative::new(self.branch(branch, Within { lexer, ignore_case }))
        };
        definition.branches.iter().map(alternative).collect()
    }

    fn branch(&mut self, branch: &'a Branch, within: Within) -> Expr {
        Expr::sequence(branch.elements.iter().map(|item| self.element(item, within)), branch.span)
    }

    fn element(&mut self, element: &'a Element, within: Within) -> Expr {
        let span: Span = element.span;
        let kind: ExprKind = match &element.kind {
            ElementKind::Name(name) => self.reference(name, span, within),
            ElementKind::Literal(points) => return literal(points, within.ignore_case, span),
            ElementKind::Set(members) if within.lexer => {
                ExprKind::Class(char_set(members, within.ignore_case))
            }
            ElementKind::Set(_) => self.reject(Problem::SetInParser, span),
            ElementKind::Wildcard if within.lexer => ExprKind::Class(CharSet::any()),
            ElementKind::Wildcard => ExprKind::AnyToken,
            ElementKind::Not(_) if within.lexer => {
                match self.sets.of(element, within.ignore_case) {
                    Some(set) => ExprKind::Class(set),
                    None => self.reject(Problem::NotASet("characters"), span),
                }
            }
            ElementKind::Not(tokens) => self.other_tokens(tokens, span, within),
            ElementKind::Group(branches) => {
                let options = branches.iter().map(|branch| self.branch(branch, within));
                return Expr::choice(options.collect(), span);
            }
            ElementKind::Repeat(item, repeat) => {
                return self.element(item, within).repeat(*repeat, span);
            }
            ElementKind::Field(name, item) => {
                return self.element(item, within).named(&name.text, name.span);
            }
            ElementKind::StrayAssoc(item) => {
                self.diagnostics.push(Diagnostic::new(Problem::StrayAssoc, span));
                return self.element(item, within);
            }
            ElementKind::Action => {
                self.ignored.lexer_actions.extend(within.lexer.then_some(span));
                return Expr::empty(span);
            }
            ElementKind::Predicate => {
                self.ignored.predicates.push(span);
                ExprKind::Prose(String::new())
            }
        };
        Expr::new(kind, span)
    }

    fn reference(&mut self, name: &'a str, span: Span, within: Within) -> ExprKind {
        let (role, origin): (Role, Origin) = match name.starts_with(char::is_uppercase) {
            true if name == "EOF" => return ExprKind::End,
            false if within.lexer => {
                return self.reject(Problem::ParserRuleInLexer(name.to_owned()), span);
            }
            false => (Role::Syntax, Origin::Undefined),
            true if within.lexer => (Role::Fragment, Origin::Undefined),
            true => {
                if !self.ids.contains_key(name) && !self.gathered.lacks_lexer {
                    self.warn_of_implicit_token(name, span);
                }
                (Role::Token, Origin::Written)
            }
        };
        ExprKind::Rule(self.id(name, span, role, origin))
    }

    fn warn_of_implicit_token(&mut self, name: &str, span: Span) {
        let mut warning: Diagnostic = Diagnostic::new(Problem::ImplicitToken(name.into()), span);
        let names = self.gathered.definitions.iter().map(|rule| rule.name.text.as_str());
        if self.diagnostics.len() < MOST_SUGGESTIONS
            && let Some(meant) = near_miss(name, names)
        {
            warning = warning.label(format!("did you mean {meant}?"));
        }
        self.diagnostics.push(warning);
    }

    /// `~X` in a parser rule.
    fn other_tokens(&mut self, tokens: &'a Element, span: Span, within: Within) -> ExprKind {
        let removed: Expr = self.element(tokens, within);
        let is_set: bool = removed.walk().all(|part| match part.kind {
            ExprKind::Rule(rule) => self.rules[rule.index()].role != Role::Syntax,
            ExprKind::Literal(_) | ExprKind::End | ExprKind::Choice(_) => true,
            _ => false,
        });
        if !is_set {
            return self.reject(Problem::NotASet("tokens"), span);
        }
        ExprKind::Except(Box::new(Expr::new(ExprKind::AnyToken, span)), Box::new(removed))
    }

    /// Reports a mistake, and gives something to stand in its place.
    fn reject(&mut self, problem: Problem, span: Span) -> ExprKind {
        self.diagnostics.push(Diagnostic::new(problem, span).label("here"));
        ExprKind::Class(CharSet::any())
    }

    /// `skip` only sets the token's type, so a later `type` undoes it. A channel stays.
    fn commands(&mut self, written: &'a [(Name, Option<Name>)]) -> Vec<Command> {
        let is =
            |command: &(Name, Option<Name>), word: &str| command.0.text.eq_ignore_ascii_case(word);
        let last_type: usize = written.iter().rposition(|it| is(it, "type")).unwrap_or(0);
        let kept =
            written.iter().enumerate().filter(|&(at, it)| at >= last_type || !is(it, "skip"));
        kept.filter_map(|(_, command)| self.command(command)).collect()
    }

    fn command(&mut self, (name, argument): &'a (Name, Option<Name>)) -> Option<Command> {
        // ANTLR also takes a command with a capital, such as `Channel`.
        match (name.text.to_lowercase().as_str(), argument) {
            ("skip", None) => Some(Command::Skip),
            ("more", None) => Some(Command::More),
            ("popmode", None) => Some(Command::PopMode),
            ("mode", Some(mode)) => self.mode(mode).map(Command::Mode),
            ("pushmode", Some(mode)) => self.mode(mode).map(Command::PushMode),
            ("channel", Some(channel)) => {
                let is_default: bool = matches!(&*channel.text, "DEFAULT_TOKEN_CHANNEL" | "0");
                (!is_default).then_some(Command::Skip)
            }
            ("type", Some(token)) if token.is_token() => {
                Some(Command::Type(self.id(&token.text, token.span, Role::Token, Origin::Written)))
            }
            _ => {
                let written: String = match argument {
                    Some(argument) => format!("{}({})", name.text, argument.text),
                    None => name.text.clone(),
                };
                self.reject(Problem::Command(written), name.span);
                None
            }
        }
    }

    fn mode(&mut self, name: &Name) -> Option<u32> {
        let by_number = || name.text.parse().ok().filter(|&mode| mode < self.modes.len() as u32);
        let mode: Option<u32> = self.modes.get(name.text.as_str()).copied().or_else(by_number);
        if mode.is_none() {
            self.reject(Problem::Mode(name.text.clone()), name.span);
        }
        mode
    }
}

fn ends_in_brackets(branch: &Branch) -> bool {
    let is_code =
        |kind: &&ElementKind| matches!(kind, ElementKind::Action | ElementKind::Predicate);
    let last = branch.elements.iter().map(|element| &element.kind).rfind(|kind| !is_code(kind));
    match last {
        Some(ElementKind::Field(_, item)) => matches!(item.kind, ElementKind::Group(_)),
        last => matches!(last, Some(ElementKind::Group(_))),
    }
}

fn literal(points: &[u32], ignore_case: bool, span: Span) -> Expr {
    match points.iter().copied().map(char::from_u32).collect::<Option<String>>() {
        Some(text) => {
            let has_case: bool = text.chars().any(|c| c.is_lowercase() || c.is_uppercase());
            Expr::literal(text, ignore_case && has_case, span)
        }
        // No input holds a lone surrogate.
        None => Expr::new(ExprKind::Class(CharSet::default()), span),
    }
}
