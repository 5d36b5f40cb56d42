//! Serves grammars and companion files.

mod navigation;
mod project;

use std::collections::BTreeMap;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use lsp_server::Request;
use lsp_types::request::{
    Completion, DocumentSymbolRequest, GotoDefinition, HoverRequest, References, Rename,
    Request as _,
};
use lsp_types::{CompletionOptions, OneOf, Range, ServerCapabilities, ShowMessageParams, Uri};
use serde_json::Value;
use tailfold_core::{Diagnostic, Draft, Severity};

use self::navigation::Navigator;
use self::project::Project;
use super::service::{self, Open, Refusal, Service, reply};
use super::transport::Event;
use crate::grammar::GrammarArgs;
use crate::report::Report;
use crate::threads;

/// How long typing has to pause before the slow searches begin.
const PAUSE: Duration = Duration::from_millis(400);

pub struct Grammars {
    defaults: GrammarArgs,
    /// By URI, since the last change to any document. Each says whether `check` has been through it.
    projects: BTreeMap<String, (Project, bool)>,
    /// By URI, the last that could be read. A rule that is half written cannot be.
    last_good: BTreeMap<String, Draft>,
    changed: Instant,
    search: Option<Search>,
    events: Sender<Event>,
}

/// A run of `check` in the background.
struct Search {
    /// `None` once a document has changed.
    uri: Option<String>,
    findings: Receiver<Vec<Diagnostic>>,
}

impl Grammars {
    pub fn new(defaults: GrammarArgs, events: Sender<Event>) -> Self {
        let (projects, last_good) = Default::default();
        Self { defaults, projects, last_good, changed: Instant::now(), search: None, events }
    }

    fn project(&mut self, uri: &Uri, open: &Open) -> &Project {
        let read = || {
            let project: Project = Project::of(uri, open, &self.defaults);
            self.last_good.extend(project.draft.clone().map(|draft| (uri.to_string(), draft)));
            (project, false)
        };
        &self.projects.entry(uri.to_string()).or_insert_with(read).0
    }

    fn navigator<'a>(&'a mut self, uri: &Uri, open: &'a Open) -> Result<Navigator<'a>, Refusal> {
        let document = open.get(uri)?;
        self.project(uri, open);
        let (project, _) = &self.projects[uri.as_str()];
        Ok(Navigator::new(project, self.last_good.get(uri.as_str()), document, open))
    }

    fn begin_search(&mut self) -> Option<Search> {
        let mut unchecked =
            self.projects.iter_mut().filter(|(_, (it, is_checked))| !is_checked && !it.is_partial);
        let (uri, draft, is_checked) = unchecked
            .find_map(|(uri, (it, is_checked))| Some((uri, it.draft.clone()?, is_checked)))?;
        *is_checked = true;
        let ((result, findings), events) = (channel(), self.events.clone());
        let check = move || {
            result.send(draft.check().diagnostics).is_ok() && events.send(Event::Wake).is_ok()
        };
        threads::builder().spawn(check).ok()?;
        Some(Search { uri: Some(uri.clone()), findings })
    }
}

impl Service for Grammars {
    fn capabilities(&self) -> ServerCapabilities {
        let trigger_characters = Some(vec!["%".to_owned()]);
        ServerCapabilities {
            completion_provider: Some(CompletionOptions {
                trigger_characters,
                ..Default::default()
            }),
            definition_provider: Some(OneOf::Left(true)),
            document_symbol_provider: Some(OneOf::Left(true)),
            hover_provider: Some(true.into()),
            references_provider: Some(OneOf::Left(true)),
            rename_provider: Some(OneOf::Left(true)),
            ..ServerCapabilities::default()
        }
    }

    /// The documents in the same folder may be its companion, its grammar or its importers.
    fn forget(&mut self, uri: &Uri, open: &mut Open) {
        let folder = |uri: &str| uri.rsplit_once('/').map(|(folder, _)| folder.to_owned());
        let is_near = |other: &str| other == uri.as_str() || folder(other) == folder(uri.as_str());
        self.projects.retain(|other, _| !is_near(other));
        self.last_good.retain(|uri, _| open.documents.contains_key(uri));
        open.documents.iter_mut().for_each(|(other, it)| it.is_stale |= is_near(other));
        self.search.iter_mut().for_each(|search| _ = search.uri.take_if(|it| is_near(it)));
        self.changed = Instant::now();
    }

    fn diagnostics(&mut self, uri: &Uri, open: &Open) -> Vec<lsp_types::Diagnostic> {
        let (Ok(document), project) = (open.get(uri), self.project(uri, open)) else {
            return Vec::new();
        };
        let (own, others): (Vec<&Diagnostic>, Vec<&Diagnostic>) = project
            .diagnostics
            .iter()
            .partition(|it| it.file().is_some_and(|it| it.name() == project.name));
        // An error in another file keeps this one from running, so the first shows at the top.
        let other = others.into_iter().find(|it| it.severity() == Severity::Error);
        let elsewhere =
            other.map(|it| Report::of(it).brief()).or(project.trouble.clone()).map(|message| {
                let severity = Some(lsp_types::DiagnosticSeverity::ERROR);
                lsp_types::Diagnostic {
                    severity,
                    ..lsp_types::Diagnostic::new_simple(Range::default(), message)
                }
            });
        own.into_iter().map(|it| service::diagnostic(it, uri, document)).chain(elsewhere).collect()
    }

    fn answer(&mut self, request: Request, open: &Open) -> Result<Value, Refusal> {
        match request.method.as_str() {
            GotoDefinition::METHOD => reply::<GotoDefinition>(request, |it| {
                let at = it.text_document_position_params;
                let navigator: Navigator<'_> = self.navigator(&at.text_document.uri, open)?;
                Ok(Some(navigator.places(at.position, |it| it.is_definition)?.into()))
            }),
            References::METHOD => reply::<References>(request, |it| {
                let (at, are_all) = (it.text_document_position, it.context.include_declaration);
                let navigator: Navigator<'_> = self.navigator(&at.text_document.uri, open)?;
                navigator.places(at.position, |it| are_all || !it.is_definition).map(Some)
            }),
            Rename::METHOD => reply::<Rename>(request, |it| {
                let at = it.text_document_position;
                self.navigator(&at.text_document.uri, open)?
                    .rename(at.position, &it.new_name)
                    .map(Some)
            }),
            HoverRequest::METHOD => reply::<HoverRequest>(request, |it| {
                let at = it.text_document_position_params;
                self.navigator(&at.text_document.uri, open)?.hover(at.position)
            }),
            Completion::METHOD => reply::<Completion>(request, |it| {
                let at = it.text_document_position;
                Ok(Some(self.navigator(&at.text_document.uri, open)?.complete(at.position)?.into()))
            }),
            DocumentSymbolRequest::METHOD => reply::<DocumentSymbolRequest>(request, |it| {
                Ok(Some(self.navigator(&it.text_document.uri, open)?.outline().into()))
            }),
            _ => Err(service::unknown(&request)),
        }
    }

    fn poll(&mut self, open: &mut Open) -> Option<ShowMessageParams> {
        if let Some(findings) = self.search.as_ref().and_then(|it| it.findings.try_recv().ok())
            && let Some(uri) = self.search.take().and_then(|it| it.uri)
            && let (Some((project, _)), Some(entry)) =
                (self.projects.get_mut(&uri), open.documents.get_mut(&uri))
        {
            (project.diagnostics, entry.is_stale) = (findings, true);
        }
        if self.search.is_none() && self.changed.elapsed() > PAUSE {
            self.search = self.begin_search();
        }
        None
    }
}
