//! From documents to the one model: names resolved, companions applied, roles given.
//!
//! A grammar from the ANTLR or yacc reader joins in as a model that is already resolved.

mod core_rules;
mod define;
mod directives;
mod faults;
mod fields;
mod guards;
mod order;
mod prefer;
mod replaced;
mod roles;
mod spelled;
mod supply;
mod templates;
mod tokens;

use std::borrow::Cow;

use rustc_hash::FxHashMap;

pub(super) use core_rules::{CORE_RULES, is_core_rule};
use faults::Fault;
use templates::Templates;

use super::antlr::Ignored;
use super::dialect::Dialect;
use super::document::{Directive, Document};
use super::problem::Problem;
use super::text::name;
use super::{Reading, Request, yacc};
use crate::diagnostic::near_miss;
use crate::grammar::{Conventions, Expr, Files, Model, Notation, Origin, Role, Rule, RuleId, Scan};
use crate::sort::Sort;
use crate::{Diagnostic, Span};

pub(super) struct Assembly {
    model: Model,
    /// Each rule by its name, in lower case for ABNF.
    ids: FxHashMap<String, RuleId>,
    /// The rules in the order of their definitions.
    written: Vec<RuleId>,
    directives: Vec<Directive>,
    has_bare_terminals: bool,
    /// The offset at which the companions start.
    companions: usize,
    dialect: Option<Dialect>,
    code: Ignored,
    templates: Templates,
    faults: Vec<Fault>,
    /// Whether there is a mistake outside the rules.
    is_unreadable: bool,
    diagnostics: Vec<Diagnostic>,
}

impl Assembly {
    /// An assembly with no rules yet. Its first rule will be the start rule.
    pub fn empty(files: Files, dialect: Dialect) -> Self {
        let notation: Notation = dialect.notation();
        let start: RuleId = RuleId(0);
        let model: Model = Model {
            conventions: Conventions {
                quotes_keywords: notation == Notation::Ebnf,
                spells_out_blanks: notation == Notation::Abnf,
                has_core_rules: notation == Notation::Abnf,
                ..Conventions::default()
            },
            files,
            notation,
            scan: Scan::Chars,
            rules: Vec::new(),
            start,
            own_start: start,
            precedence: Vec::new(),
            stream: Vec::new(),
            allowed: Vec::new(),
            outline: Vec::new(),
            mentions: Vec::new(),
        };
        Self::of(Reading {
            model,
            dialect: Some(dialect),
            code: Ignored::default(),
            diagnostics: Vec::new(),
        })
    }

    pub fn of(Reading { model, dialect, code, diagnostics }: Reading) -> Self {
        Self {
            ids: model.ids().map(|id| (model[id].name.clone(), id)).collect(),
            written: model.ids().filter(|&id| model[id].origin != Origin::Undefined).collect(),
            companions: model.files.iter().map(|file| file.text().len() + 1).sum(),
            model,
            directives: Vec::new(),
            has_bare_terminals: false,
            dialect,
            code,
            templates: Templates::default(),
            faults: Vec::new(),
            is_unreadable: false,
            diagnostics,
        }
    }

    pub fn files(&mut self) -> &mut Files {
        &mut self.model.files
    }

    pub fn notation(&self) -> Notation {
        self.model.notation
    }

    /// The names of the rules that are defined so far, and of a yacc grammar's tokens.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let known = |rule: &&Rule| rule.origin != Origin::Undefined || rule.role == Role::Token;
        self.model.rules.iter().filter(known).map(|rule| rule.name.as_str())
    }

    pub fn remark(&mut self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        self.diagnostics.extend(diagnostics);
    }

    /// Adds a file's rules. They replace those of earlier files.
    pub fn add(&mut self, mut document: Document<'_>) {
        self.has_bare_terminals |=
            self.model.notation == Notation::Bnf && document.has_bare_terminals();
        self.is_unreadable |= !document.mistakes.is_empty();
        self.diagnostics.append(&mut document.mistakes);
        self.diagnostics.append(&mut document.diagnostics);
        self.define_all(&mut document);
        for mut directive in std::mem::take(&mut document.directives) {
            directive.arguments.iter_mut().for_each(|argument| self.resolve(argument, &document));
            self.directives.push(directive);
        }
    }

    pub fn finish(mut self, request: &Request<'_>) -> Result<Reading, crate::Error> {
        if let Err(mistake) = self.complete(request) {
            self.diagnostics.push(mistake);
            self.is_unreadable = true;
        }
        if !self.report_faults() || self.is_unreadable {
            return Err(crate::Error::new(self.located()));
        }
        self.put_in_order();
        Ok(Reading {
            diagnostics: self.located(),
            dialect: self.dialect,
            code: self.code,
            model: self.model,
        })
    }

    fn complete(&mut self, request: &Request<'_>) -> Result<(), Diagnostic> {
        self.add_externals(&request.externals);
        self.apply_predicates();
        self.mark_tokens();
        self.make_tokens(&request.filtered)?;
        self.resolve_quoted_names();
        self.supply_missing()?;
        if self.model.notation == Notation::Yacc {
            self.diagnostics.extend(yacc::spell_out_aliases(&mut self.model));
        }
        self.apply_directives();
        self.choose_start(request.start.as_deref())?;
        self.expand_templates(request.limits.max_grammar_size)?;
        self.mark_stand_ins();
        self.mark_fragments();
        self.spare_characters();
        self.apply_case();
        self.add_levels();
        self.apply_preferences();
        self.apply_omissions();
        self.choose_scan(request.scan);
        self.settle_fields();
        self.mark_line_guards();
        self.supply_skip()?;
        self.note_spelled_tokens();
        self.add_stream_directives()
    }

    /// Calls `change` on every expression of the model.
    fn edit_all(&mut self, change: &mut impl FnMut(&mut Expr)) {
        let alternatives = self.model.rules.iter_mut().flat_map(|rule| &mut rule.alternatives);
        let operators = self.model.precedence.iter_mut().flat_map(|level| &mut level.operators);
        alternatives
            .map(|alternative| &mut alternative.body)
            .chain(operators)
            .chain(self.model.stream.iter_mut().flat_map(|directive| &mut directive.arguments))
            .for_each(|expr| expr.edit(change));
    }

    fn located(&mut self) -> Vec<Diagnostic> {
        let mut diagnostics: Vec<Diagnostic> = std::mem::take(&mut self.diagnostics);
        diagnostics.sort_on(|found| found.file().is_none().then(|| found.span().start));
        diagnostics
            .into_iter()
            .map(|found| self.model.files.locate(self.model.graded(found)))
            .collect()
    }

    fn rule_mut(&mut self, id: RuleId) -> &mut Rule {
        &mut self.model.rules[id.index()]
    }

    fn key<'a>(&self, spelling: &'a str) -> Cow<'a, str> {
        let name: Cow<'a, str> = name::of(spelling);
        let is_folded = || name.bytes().all(|c| c.is_ascii() && !c.is_ascii_uppercase());
        match self.model.notation {
            Notation::Abnf if !is_folded() => Cow::Owned(name.to_lowercase()),
            _ => name,
        }
    }

    /// The rule with this name. If there is none yet, an undefined one is placed at `span`.
    fn named(&mut self, spelling: &str, span: Span) -> RuleId {
        let key: Cow<'_, str> = self.key(spelling);
        if let Some(&id) = self.ids.get(&*key) {
            return id;
        }
        let id: RuleId = self.push(spelling, span);
        self.ids.insert(key.into_owned(), id);
        id
    }

    /// Adds an undefined rule that no name leads to.
    fn push(&mut self, spelling: &str, span: Span) -> RuleId {
        let name: String = name::of(spelling).into_owned();
        let spelling: String =
            if name::is_angled(spelling) { format!("<{name}>") } else { name.clone() };
        self.model.rules.push(Rule {
            spelling,
            origin: Origin::Undefined,
            ..Rule::new(name, span, Vec::new())
        });
        RuleId(self.model.rules.len() as u32 - 1)
    }

    fn add_externals(&mut self, names: &[String]) {
        for (index, name) in names.iter().enumerate() {
            let id: RuleId = self.named(name, Span::default());
            self.written.push(id);
            let rule: &mut Rule = self.rule_mut(id);
            rule.alternatives.clear();
            rule.origin = Origin::External(index);
            if rule.role != Role::Skip {
                rule.role = Role::Token;
            }
        }
    }

    fn choose_start(&mut self, wanted: Option<&str>) -> Result<(), Diagnostic> {
        self.model.start = self.model.own_start;
        let Some(wanted) = wanted else { return Ok(()) };
        let found = self
            .ids
            .get(&*self.key(wanted))
            .filter(|&&id| self.model[id].origin != Origin::Undefined);
        let first: Span = self.model[self.model.own_start].span;
        self.model.start = *found.ok_or_else(|| {
            self.unknown_rule(wanted, first).label("without --start, this is the start rule")
        })?;
        Ok(())
    }

    fn unknown_rule(&self, spelling: &str, span: Span) -> Diagnostic {
        const LISTED: usize = 8;
        let rules = self.model.rules.iter().filter(|rule| rule.origin == Origin::Written);
        let names = rules.map(|rule| rule.name.as_str());
        let help: String = match near_miss(&name::of(spelling), names.clone()) {
            Some(near) => format!("did you mean {near}?"),
            None => {
                let more: &str = if names.clone().count() > LISTED { " and others" } else { "" };
                format!(
                    "its rules are {}{more}",
                    names.take(LISTED).collect::<Vec<&str>>().join(", ")
                )
            }
        };
        Problem::UnknownRule(spelling.to_owned()).at(span).with_help(help)
    }
}
