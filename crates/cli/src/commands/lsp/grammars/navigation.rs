//! Answers about the rules of a grammar: where they stand, and what they are.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use serde_json::{Value, json};
use tailfold_core::workbench::{self, Mention, RuleSets};
use tailfold_core::{Draft, Notation, Span};

use super::project::Project;
use crate::commands::lsp::document::Document;
use crate::commands::lsp::protocol::{
    CompletionKind, ErrorCode, Position, Range, Refusal, SymbolKind,
};
use crate::commands::lsp::service::{self, Open};
use crate::commands::lsp::uri::Uri;

/// A hover lists no more alternatives or terminals than this.
const MOST_LISTED: usize = 40;

pub struct Navigator<'a> {
    project: &'a Project,
    last_good: Option<&'a Draft>,
    document: &'a Document,
    open: &'a Open,
    mentions: Vec<Mention>,
}

fn failed(reason: impl ToString) -> Refusal {
    Refusal(ErrorCode::RequestFailed, reason.to_string())
}

impl<'a> Navigator<'a> {
    pub fn new(
        project: &'a Project,
        last_good: Option<&'a Draft>,
        document: &'a Document,
        open: &'a Open,
    ) -> Self {
        let mentions: Vec<Mention> =
            project.draft.as_ref().map(Draft::mentions).unwrap_or_default();
        Self { project, last_good, document, open, mentions }
    }

    fn own(&self) -> impl Iterator<Item = &Mention> {
        self.mentions.iter().filter(|it| it.file.name() == self.project.name)
    }

    /// The cursor may stand at either end of a name, or on a bracket before it.
    fn at(&self, position: Position) -> Result<Option<&Mention>, Refusal> {
        let offset: usize = service::offset(self.document, position)?;
        let next: usize = offset + usize::from(self.document.text()[offset..].starts_with('<'));
        Ok(self.own().find(|it| it.span.start <= next && offset <= it.span.end))
    }

    /// The wanted mentions of the rule at `position`.
    fn places(
        &self,
        position: Position,
        is_wanted: impl Fn(&Mention) -> bool,
    ) -> Result<Vec<(Uri, Range)>, Refusal> {
        let rule: Option<&String> = self.at(position)?.map(|it| &it.rule);
        let mut files: BTreeMap<&str, Document> = BTreeMap::new();
        let mut places: Vec<(Uri, Range)> = Vec::new();
        for mention in self.mentions.iter().filter(|&it| Some(&it.rule) == rule && is_wanted(it)) {
            let (path, text) = (Path::new(mention.file.name()), mention.file.text());
            let file = files
                .entry(mention.file.name())
                .or_insert_with(|| Document::new(text.to_owned(), self.open.unit));
            let mut uris = self.open.documents.keys();
            let uri = uris.find(|it| it.to_path() == path).cloned().or_else(|| Uri::of_path(path));
            places.extend(uri.map(|uri| (uri, file.range(mention.span))));
        }
        Ok(places)
    }

    pub fn locations(
        &self,
        position: Position,
        is_wanted: impl Fn(&Mention) -> bool,
    ) -> Result<Value, Refusal> {
        let places: Vec<(Uri, Range)> = self.places(position, is_wanted)?;
        Ok(places.iter().map(|(uri, range)| service::location(uri, *range)).collect())
    }

    pub fn rename(&self, position: Position, name: &str) -> Result<Value, Refusal> {
        let draft =
            self.project.draft.as_ref().ok_or_else(|| failed("the grammar cannot be read"))?;
        let old: &Mention = self.at(position)?.ok_or_else(|| failed("no rule is named here"))?;
        let name: &str = name.strip_prefix('<').and_then(|it| it.strip_suffix('>')).unwrap_or(name);
        let is_angled: bool = self.document.text()[..old.span.start].ends_with('<');
        let marks: &str = match draft.notation() {
            _ if is_angled => "_- ",
            Notation::Abnf => "-",
            _ if old.rule.contains('-') => "_-",
            _ => "_",
        };
        let is_upper = |name: &str| name.starts_with(char::is_uppercase);
        let is_same = |it: &Mention| {
            it.rule == name
                || (draft.notation() == Notation::Abnf && it.rule.eq_ignore_ascii_case(name))
        };
        if !name.starts_with(char::is_alphabetic)
            || !name.chars().all(|c| c.is_alphanumeric() || marks.contains(c))
        {
            return Err(failed(format!("{name} cannot be the name of this rule")));
        } else if draft.notation() == Notation::Antlr && is_upper(name) != is_upper(&old.rule) {
            return Err(failed("in ANTLR, the first letter's case tells a token from a rule"));
        } else if self.mentions.iter().any(|it| it.rule != old.rule && is_same(it)) {
            return Err(failed(format!("there is a rule {name} already")));
        } else if !self.mentions.iter().any(|it| it.rule == old.rule && it.is_definition) {
            return Err(failed(format!("{} is not defined here", old.rule)));
        }
        let mut edits: BTreeMap<String, Vec<Value>> = BTreeMap::new();
        for (uri, range) in self.places(position, |_| true)? {
            edits.entry(uri.as_str().to_owned()).or_default().push(range.edit(name));
        }
        Ok(json!({ "changes": edits }))
    }

    pub fn hover(&self, position: Position) -> Result<Value, Refusal> {
        let (Some(mention), Some(draft)) = (self.at(position)?, &self.project.draft) else {
            return Ok(Value::Null);
        };
        let rule: Option<RuleSets> = draft.sets().into_iter().find(|it| it.name == mention.rule);
        let listed = |all: &[String], between: &str| {
            let more: &str = if all.len() > MOST_LISTED { " ..." } else { "" };
            all[..all.len().min(MOST_LISTED)].join(between) + more
        };
        let mut text: String = format!("{} has no rule in the grammar\n", mention.rule);
        if let Some(rule) = &rule {
            let alternatives = Vec::from_iter(rule.alternatives.iter().map(|it| it.text.clone()));
            text = format!("{} → {}\n\n", rule.name, listed(&alternatives, "\n  | "));
            text += &format!(
                "FIRST    {}\nFOLLOW   {}\n",
                listed(&rule.first, ", "),
                listed(&rule.follow, ", ")
            );
        }
        if let Some(example) = draft.example(&mention.rule).filter(|it| it.len() < 400) {
            text += &format!(
                "example  {}\n",
                if example.is_empty() { "the empty text" } else { &example }
            );
        }
        let contents = json!({ "kind": "markdown", "value": format!("````text\n{text}````") });
        Ok(json!({ "contents": contents, "range": self.document.range(mention.span).json() }))
    }

    /// The directives after a `%` that starts a line, and elsewhere the rules.
    pub fn complete(&self, position: Position) -> Result<Value, Refusal> {
        let offset: usize = service::offset(self.document, position)?;
        let line: Span = self.document.line(position.line).unwrap_or_default();
        let before = self.document.text()[line.start..offset]
            .trim_end_matches(|c: char| c.is_alphanumeric() || "_-".contains(c));
        let range = self.document.range(Span::new(line.start + before.len(), offset));
        if before.trim_start() == "%" {
            let item = |name| service::completion(name, CompletionKind::Keyword, range);
            return Ok(workbench::directives().map(item).collect());
        }
        let defined =
            self.last_good.map(Draft::mentions).into_iter().flatten().filter(|it| it.is_definition);
        let names: BTreeSet<String> = defined.map(|it| it.rule).collect();
        Ok(names
            .iter()
            .map(|it| service::completion(it, CompletionKind::Function, range))
            .collect())
    }

    /// A rule reaches to the end of the line of the last name that it uses.
    pub fn outline(&self) -> Value {
        let rules: Vec<RuleSets> = self.project.draft.as_ref().map(Draft::sets).unwrap_or_default();
        let tokens = BTreeSet::from_iter(rules.iter().filter(|it| it.is_token).map(|it| &it.name));
        let own: Vec<&Mention> = self.own().collect();
        let heads =
            Vec::from_iter((0..own.len()).filter(|&it| own[it].is_definition).chain([own.len()]));
        let symbol = |pair: &[usize]| {
            let (head, next) =
                (own[pair[0]], own.get(pair[1]).map_or(usize::MAX, |it| it.span.start));
            let lines = own[pair[0]..pair[1]]
                .iter()
                .filter_map(|it| self.document.line(self.document.line_of(it.span.end)));
            let body = lines.take_while(|it| !self.document.text()[it.range()].starts_with('%'));
            let end: usize = body.last().map_or(head.span.end, |it| it.end.min(next));
            let kind = if tokens.contains(&head.rule) {
                SymbolKind::Constant
            } else {
                SymbolKind::Function
            };
            let spans = [Span::new(head.span.start, end.max(head.span.end)), head.span];
            service::symbol(self.document, &head.rule, kind, spans)
        };
        heads.windows(2).map(symbol).collect()
    }
}
