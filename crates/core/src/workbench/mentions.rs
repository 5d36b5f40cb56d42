//! Where a grammar's files name its rules.

use std::collections::BTreeMap;

use crate::grammar::{Model, Origin, Rule, RuleId};
use crate::{Draft, Source, Span};

/// A place at which a rule's name stands.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mention {
    /// The rule's name.
    pub rule: String,
    /// The grammar, a companion or an import.
    pub file: Source,
    /// The name in that file, without any brackets.
    pub span: Span,
    /// Whether the rule is defined here.
    pub is_definition: bool,
}

/// The names of the directives, without their `%`.
pub fn directives() -> impl Iterator<Item = &'static str> {
    crate::notation::directive_names()
}

impl Draft {
    /// Each definition and each use of a rule, file by file and in the order of the text.
    ///
    /// ```
    /// use tailfold_core::{Loader, Source};
    ///
    /// let draft = Loader::new(Source::new("sum.bnf", "<E> ::= <E> + 1 | 1")).read()?;
    /// let starts: Vec<_> = draft.mentions().iter().map(|it| it.span.start).collect();
    /// assert_eq!(starts, [1, 9]);
    /// # Ok::<(), tailfold_core::Error>(())
    /// ```
    pub fn mentions(&self) -> Vec<Mention> {
        let model: &Model = &self.model;
        let written = || model.ids().filter(|&id| model[id].origin == Origin::Written);
        let heads = written().map(|id| (id, model[id].span, true));
        let exprs = written().flat_map(|id| model[id].exprs());
        let operators = model.precedence.iter().flat_map(|level| &level.operators);
        let uses = exprs.chain(operators).filter_map(|it| Some((it.as_rule()?, it.span, false)));
        let mut found: BTreeMap<Span, (RuleId, bool)> = BTreeMap::new();
        let all =
            heads.chain(uses).chain(model.mentions.iter().copied()).chain(declarations(model));
        for (id, span, is_definition) in all {
            if let Some(span) = name_within(model, &model[id], span) {
                found.entry(span).or_insert((id, false)).1 |= is_definition;
            }
        }
        let mention = |(span, (id, is_definition)): (Span, (RuleId, bool))| {
            let (file, span) = model.files.original(span)?;
            Some(Mention { rule: model[id].name.clone(), file: file.clone(), span, is_definition })
        };
        found.into_iter().filter_map(mention).collect()
    }
}

/// `span` may have brackets, a field or arguments too, and ABNF ignores letter case.
fn name_within(model: &Model, rule: &Rule, span: Span) -> Option<Span> {
    let text: &str = model.files.text_at(span);
    let is_end = |rest: Option<char>| rest.is_none_or(|c| !c.is_alphanumeric() && c != '_');
    let is_name = |&at: &usize| {
        text.get(at..at + rule.name.len()).is_some_and(|it| it.eq_ignore_ascii_case(&rule.name))
            && is_end(text[..at].chars().next_back())
            && is_end(text[at + rule.name.len()..].chars().next())
    };
    let at: usize = (0..text.len()).find(is_name).filter(|_| !text.starts_with(['\'', '"']))?;
    Some(Span::new(span.start + at, span.start + at + rule.name.len()))
}

/// The names in yacc's `%token`, `%type` and the like, of which the model keeps nothing.
fn declarations(model: &Model) -> Vec<(RuleId, Span, bool)> {
    const KEYWORDS: [&str; 8] =
        ["%token", "%type", "%nterm", "%start", "%left", "%right", "%nonassoc", "%precedence"];
    let Some(file) = model.files.iter().next().filter(|_| model.conventions.declares_tokens) else {
        return Vec::new();
    };
    let ids: BTreeMap<&str, RuleId> = model.ids().map(|id| (&*model[id].name, id)).collect();
    let (mut found, mut is_listing, mut is_next) = (Vec::new(), false, false);
    for word in file.text().split_whitespace() {
        let start: usize = nom::Offset::offset(file.text(), word);
        if let Some(&id) = ids.get(word.trim_end_matches(';')).filter(|_| is_listing || is_next) {
            found.push((id, Span::new(start, start + word.len()), false));
        }
        is_next = word == "%prec";
        if word.starts_with('%') {
            is_listing = KEYWORDS.iter().any(|keyword| word.starts_with(keyword));
        }
    }
    found
}
