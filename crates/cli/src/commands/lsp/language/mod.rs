//! Serves documents in the language of one grammar.

mod colours;
mod structure;
mod watch;

use std::collections::BTreeMap;

use serde_json::{Value, json};
use tailfold_core::tree::Tree;
use tailfold_core::{Diagnostic, Grammar, Parser, Scan, Token, TreeKind};

use self::watch::Watch;
use super::document::Document;
use super::protocol::{CompletionKind, Level, Params, Position, Refusal};
use super::service::{self, Open, Service};
use super::uri::Uri;
use crate::grammar::{GrammarArgs, InputLimits};
use crate::outcome::Failure;

/// In an editor, more of them are of use than on a terminal.
const MOST_ERRORS: usize = 100;

pub struct Language {
    watch: Watch,
    grammar: Grammar,
    /// For errors alone, and for derivations.
    checker: Parser,
    deriver: Parser,
    /// For the documents that have not changed since.
    errors: BTreeMap<Uri, Vec<Diagnostic>>,
}

fn parsers(grammar: &Grammar) -> (Parser, Parser) {
    let parser = |kind: TreeKind| grammar.parser(kind).max_errors(MOST_ERRORS);
    (parser(TreeKind::None), parser(TreeKind::Derivation))
}

impl Language {
    pub fn new(args: GrammarArgs, limits: InputLimits) -> Result<Self, Failure> {
        let watch: Watch = Watch::new(args, limits);
        let grammar: Grammar = watch.load()?;
        let (checker, deriver) = parsers(&grammar);
        Ok(Self { watch, grammar, checker, deriver, errors: BTreeMap::new() })
    }

    fn errors(&mut self, uri: &Uri, document: &Document) -> &[Diagnostic] {
        let find = || self.checker.parse(document.text()).errors().to_vec();
        self.errors.entry(uri.clone()).or_insert_with(find)
    }

    fn derivation<'d>(&mut self, document: &'d Document) -> Option<Tree<'d>> {
        self.deriver.parse(document.text()).into_tree()
    }

    /// None in character mode.
    fn tokens(&mut self, document: &Document) -> Result<Vec<Token>, Refusal> {
        let has_tokens: bool = self.grammar.draft().scan() == Scan::Tokens;
        Ok(if has_tokens { self.checker.tokens(document.text())? } else { Vec::new() })
    }

    /// Those of the errors that have a label or their fix on a line of the range.
    fn fixes(&mut self, params: Params<'_>, open: &Open) -> Result<Value, Refusal> {
        let (uri, range) = (params.uri()?, params.field("range")?.range()?);
        let context: Params<'_> = params.field("context")?;
        for known in context.field("diagnostics")?.list()? {
            known.field("range")?.range().and(known.field("message")?.text())?;
        }
        let only = context.optional("only").map(|it| it.list()?.map(Params::text).collect());
        let only: Option<Vec<String>> = only.transpose()?;
        let is_wanted: bool = only.is_none_or(|kinds| kinds.iter().any(|it| it == "quickfix"));
        let document: &Document = open.get(&uri)?;
        service::offset(document, range.start)?;
        let action = |error: &Diagnostic| {
            let fix = error.fix().filter(|_| is_wanted)?;
            let mut spans = error.labels().iter().map(|it| it.span).chain([fix.span]);
            spans.find(|it| {
                document.line_of(it.start) <= range.end.line
                    && range.start.line <= document.line_of(it.end)
            })?;
            let edit: Value = document.range(fix.span).edit(&fix.replacement);
            Some(json!({
                "title": error.help().and_then(|it| it.lines().last()).unwrap_or("repair this"),
                "kind": "quickfix",
                "diagnostics": [service::diagnostic(error, &uri, document)],
                "edit": { "changes": { uri.as_str(): [edit] } },
                "isPreferred": true,
            }))
        };
        Ok(self.errors(&uri, document).iter().filter_map(action).collect())
    }

    fn complete(&mut self, document: &Document, at: Position) -> Result<Value, Refusal> {
        let found = self.checker.completions(document.text(), service::offset(document, at)?)?;
        let item = |label: &str, kind| service::completion(label, kind, document.range(found.span));
        let literals = found.literals.iter().map(|it| match it.contains(char::is_alphabetic) {
            true => item(it, CompletionKind::Keyword),
            false => item(it, CompletionKind::Operator),
        });
        let names = found.names.iter().map(|it| item(it, CompletionKind::Variable));
        Ok(literals.chain(names).collect())
    }

    fn colours(&mut self, document: &Document) -> Result<Value, Refusal> {
        let classes = match self.grammar.draft().scan() {
            Scan::Tokens => self.tokens(document)?.iter().map(|it| (it.span, it.class)).collect(),
            _ => self.derivation(document).map_or(Vec::new(), |it| colours::guessed(it.root())),
        };
        Ok(json!({ "data": colours::encoded(document, &classes) }))
    }
}

impl Service for Language {
    fn capabilities(&self) -> Value {
        json!({
            "selectionRangeProvider": true,
            "completionProvider": {},
            "documentSymbolProvider": true,
            "codeActionProvider": true,
            "foldingRangeProvider": true,
            "semanticTokensProvider": { "legend": colours::legend(), "full": true },
        })
    }

    fn forget(&mut self, uri: &Uri, _: &mut Open) {
        self.errors.remove(uri);
    }

    fn diagnostics(&mut self, uri: &Uri, open: &Open) -> Vec<Value> {
        let Ok(document) = open.get(uri) else { return Vec::new() };
        self.errors(uri, document).iter().map(|it| service::diagnostic(it, uri, document)).collect()
    }

    fn answer(&mut self, method: &str, params: Params<'_>, open: &Open) -> Result<Value, Refusal> {
        let document = params.uri().and_then(|uri| open.get(&uri));
        match method {
            "textDocument/codeAction" => self.fixes(params, open),
            "textDocument/completion" => {
                params.cursor().and_then(|(_, at)| self.complete(document?, at))
            }
            "textDocument/semanticTokens/full" => self.colours(document?),
            "textDocument/foldingRange" => {
                let document: &Document = document?;
                Ok(structure::folds(document, self.derivation(document), &self.tokens(document)?))
            }
            "textDocument/selectionRange" => {
                let (document, positions) = (document?, params.field("positions")?.list()?);
                let tree: Option<Tree<'_>> = self.derivation(document);
                let around = |at: Params<'_>| {
                    let offset: usize = service::offset(document, at.position()?)?;
                    Ok(structure::selection(document, tree.as_ref(), offset))
                };
                positions.map(around).collect()
            }
            "textDocument/documentSymbol" => {
                let document: &Document = document?;
                let (tree, tokens) = (self.derivation(document), self.tokens(document)?);
                let rules: &[String] = self.grammar.draft().outline();
                let symbols =
                    tree.map(|it| structure::outline(document, it.root(), rules, &tokens));
                Ok(Value::Array(symbols.unwrap_or_default()))
            }
            _ => Err(service::unknown(method)),
        }
    }

    fn poll(&mut self, open: &mut Open) -> Option<(Level, String)> {
        let was_broken: bool = self.watch.is_broken;
        match self.watch.reload()? {
            Ok(grammar) => {
                ((self.checker, self.deriver), self.grammar) = (parsers(&grammar), grammar);
                self.errors.clear();
                open.documents.values_mut().for_each(|it| it.is_stale = true);
                was_broken.then(|| (Level::Info, "the grammar works again".to_owned()))
            }
            Err(failure) => {
                let lead: &str = "the grammar is broken, so the last good one stays";
                Some((Level::Error, format!("{lead}: {}", failure.brief().trim_end())))
            }
        }
    }
}
