//! Serves documents in the language of one grammar.

mod colours;
mod structure;
mod watch;

use std::collections::BTreeMap;

use lsp_server::Request;
use lsp_types::request::{
    CodeActionRequest, Completion, DocumentSymbolRequest, FoldingRangeRequest, Request as _,
    SelectionRangeRequest, SemanticTokensFullRequest,
};
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse, CompletionItem,
    CompletionItemKind, CompletionOptions, MessageType, OneOf, SemanticTokens,
    SemanticTokensFullOptions, SemanticTokensOptions, ServerCapabilities, ShowMessageParams,
    TextDocumentPositionParams, TextEdit, Uri, WorkspaceEdit,
};
use serde_json::Value;
use tailfold_core::tree::Tree;
use tailfold_core::{Diagnostic, Grammar, Parser, Scan, Token, TreeKind};

use self::watch::Watch;
use super::document::Document;
use super::service::{self, Open, Refusal, Service, reply};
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
    /// By URI, for the documents that have not changed since.
    errors: BTreeMap<String, Vec<Diagnostic>>,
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
        self.errors.entry(uri.to_string()).or_insert_with(find)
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
    fn fixes(
        &mut self,
        params: CodeActionParams,
        open: &Open,
    ) -> Result<CodeActionResponse, Refusal> {
        let (uri, range) = (params.text_document.uri, params.range);
        let document: &Document = open.get(&uri)?;
        service::offset(document, range.start)?;
        let is_wanted = params.context.only.is_none_or(|it| it.contains(&CodeActionKind::QUICKFIX));
        let action = |error: &Diagnostic| {
            let fix = error.fix().filter(|_| is_wanted)?;
            let mut spans = error.labels().iter().map(|it| it.span).chain([fix.span]);
            spans.find(|it| {
                document.line_of(it.start) <= range.end.line
                    && range.start.line <= document.line_of(it.end)
            })?;
            let edit: TextEdit = TextEdit::new(document.range(fix.span), fix.replacement.clone());
            let help = error.help().and_then(|it| it.lines().last()).unwrap_or("repair this");
            Some(CodeAction {
                title: help.to_owned(),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![service::diagnostic(error, &uri, document)]),
                edit: Some(WorkspaceEdit::new([(uri.clone(), vec![edit])].into())),
                is_preferred: Some(true),
                ..CodeAction::default()
            })
        };
        Ok(self.errors(&uri, document).iter().filter_map(action).map(Into::into).collect())
    }

    fn complete(
        &mut self,
        at: TextDocumentPositionParams,
        open: &Open,
    ) -> Result<Vec<CompletionItem>, Refusal> {
        let document: &Document = open.get(&at.text_document.uri)?;
        let found =
            self.checker.completions(document.text(), service::offset(document, at.position)?)?;
        let item = |label: String, kind: CompletionItemKind| CompletionItem {
            text_edit: Some(TextEdit::new(document.range(found.span), label.clone()).into()),
            label,
            kind: Some(kind),
            ..CompletionItem::default()
        };
        let literals =
            found.literals.into_iter().map(|it| match it.contains(char::is_alphabetic) {
                true => item(it, CompletionItemKind::KEYWORD),
                false => item(it, CompletionItemKind::OPERATOR),
            });
        Ok(literals
            .chain(found.names.into_iter().map(|it| item(it, CompletionItemKind::VARIABLE)))
            .collect())
    }
}

impl Service for Language {
    fn capabilities(&self) -> ServerCapabilities {
        let (legend, full) = (colours::legend(), Some(SemanticTokensFullOptions::Bool(true)));
        ServerCapabilities {
            code_action_provider: Some(true.into()),
            completion_provider: Some(CompletionOptions::default()),
            document_symbol_provider: Some(OneOf::Left(true)),
            folding_range_provider: Some(true.into()),
            selection_range_provider: Some(true.into()),
            semantic_tokens_provider: Some(
                SemanticTokensOptions { legend, full, ..Default::default() }.into(),
            ),
            ..ServerCapabilities::default()
        }
    }

    fn forget(&mut self, uri: &Uri, _: &mut Open) {
        self.errors.remove(uri.as_str());
    }

    fn diagnostics(&mut self, uri: &Uri, open: &Open) -> Vec<lsp_types::Diagnostic> {
        let Ok(document) = open.get(uri) else { return Vec::new() };
        self.errors(uri, document).iter().map(|it| service::diagnostic(it, uri, document)).collect()
    }

    fn answer(&mut self, request: Request, open: &Open) -> Result<Value, Refusal> {
        match request.method.as_str() {
            CodeActionRequest::METHOD => {
                reply::<CodeActionRequest>(request, |it| self.fixes(it, open).map(Some))
            }
            Completion::METHOD => reply::<Completion>(request, |it| {
                Ok(Some(self.complete(it.text_document_position, open)?.into()))
            }),
            SemanticTokensFullRequest::METHOD => {
                reply::<SemanticTokensFullRequest>(request, |it| {
                    let document: &Document = open.get(&it.text_document.uri)?;
                    let classes = match self.grammar.draft().scan() {
                        Scan::Tokens => {
                            self.tokens(document)?.iter().map(|it| (it.span, it.class)).collect()
                        }
                        _ => self
                            .derivation(document)
                            .map(|it| colours::guessed(it.root()))
                            .unwrap_or_default(),
                    };
                    Ok(Some(
                        SemanticTokens {
                            result_id: None,
                            data: colours::encoded(document, &classes),
                        }
                        .into(),
                    ))
                })
            }
            FoldingRangeRequest::METHOD => reply::<FoldingRangeRequest>(request, |it| {
                let document: &Document = open.get(&it.text_document.uri)?;
                Ok(Some(structure::folds(
                    document,
                    self.derivation(document),
                    &self.tokens(document)?,
                )))
            }),
            SelectionRangeRequest::METHOD => reply::<SelectionRangeRequest>(request, |it| {
                let document: &Document = open.get(&it.text_document.uri)?;
                let tree: Option<Tree<'_>> = self.derivation(document);
                let around = |&at| {
                    Ok(structure::selection(
                        document,
                        tree.as_ref(),
                        service::offset(document, at)?,
                    ))
                };
                it.positions.iter().map(around).collect::<Result<_, Refusal>>().map(Some)
            }),
            DocumentSymbolRequest::METHOD => reply::<DocumentSymbolRequest>(request, |it| {
                let document: &Document = open.get(&it.text_document.uri)?;
                let (tree, tokens) = (self.derivation(document), self.tokens(document)?);
                let rules: &[String] = self.grammar.draft().outline();
                Ok(Some(
                    tree.map(|it| structure::outline(document, it.root(), rules, &tokens))
                        .unwrap_or_default()
                        .into(),
                ))
            }),
            _ => Err(service::unknown(&request)),
        }
    }

    fn poll(&mut self, open: &mut Open) -> Option<ShowMessageParams> {
        let was_broken: bool = self.watch.is_broken;
        let (typ, message) = match self.watch.reload()? {
            Ok(grammar) => {
                ((self.checker, self.deriver), self.grammar) = (parsers(&grammar), grammar);
                self.errors.clear();
                open.documents.values_mut().for_each(|it| it.is_stale = true);
                (was_broken.then_some(MessageType::INFO)?, "the grammar works again".to_owned())
            }
            Err(failure) => {
                let reason: String = failure.brief();
                (
                    MessageType::ERROR,
                    format!(
                        "the grammar is broken, so the last good one stays: {}",
                        reason.trim_end()
                    ),
                )
            }
        };
        Some(ShowMessageParams { typ, message })
    }
}
