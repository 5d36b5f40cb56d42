//! Serves grammars and companion files.

mod navigation;
mod project;

use std::collections::BTreeMap;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tailfold_core::{Diagnostic, Draft, Severity};

use self::navigation::Navigator;
use self::project::Project;
use super::protocol::{Level, Params, Range, Refusal};
use super::service::{self, Open, Service};
use super::transport::Event;
use super::uri::Uri;
use crate::grammar::GrammarArgs;
use crate::report::Report;
use crate::threads;

/// How long typing has to pause before the slow searches begin.
const PAUSE: Duration = Duration::from_millis(400);

pub struct Grammars {
    defaults: GrammarArgs,
    /// Since the last change to any document. Each says whether `check` has been through it.
    projects: BTreeMap<Uri, (Project, bool)>,
    /// The last that could be read. A rule that is half written cannot be.
    last_good: BTreeMap<Uri, Draft>,
    changed: Instant,
    search: Option<Search>,
    events: Sender<Event>,
}

/// A run of `check` in the background.
struct Search {
    /// `None` once a document has changed.
    uri: Option<Uri>,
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
            self.last_good.extend(project.draft.clone().map(|draft| (uri.clone(), draft)));
            (project, false)
        };
        &self.projects.entry(uri.clone()).or_insert_with(read).0
    }

    fn navigator<'a>(&'a mut self, uri: &Uri, open: &'a Open) -> Result<Navigator<'a>, Refusal> {
        let document = open.get(uri)?;
        self.project(uri, open);
        let (project, _) = &self.projects[uri];
        Ok(Navigator::new(project, self.last_good.get(uri), document, open))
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
    fn capabilities(&self) -> Value {
        json!({
            "hoverProvider": true,
            "completionProvider": { "triggerCharacters": ["%"] },
            "definitionProvider": true,
            "referencesProvider": true,
            "documentSymbolProvider": true,
            "renameProvider": true,
        })
    }

    /// The documents in the same folder may be its companion, its grammar or its importers.
    fn forget(&mut self, uri: &Uri, open: &mut Open) {
        let folder = |uri: &Uri| uri.as_str().rsplit_once('/').map(|(folder, _)| folder.to_owned());
        let is_near = |other: &Uri| other == uri || folder(other) == folder(uri);
        self.projects.retain(|other, _| !is_near(other));
        self.last_good.retain(|uri, _| open.documents.contains_key(uri));
        open.documents.iter_mut().for_each(|(other, it)| it.is_stale |= is_near(other));
        self.search.iter_mut().for_each(|search| _ = search.uri.take_if(|it| is_near(it)));
        self.changed = Instant::now();
    }

    fn diagnostics(&mut self, uri: &Uri, open: &Open) -> Vec<Value> {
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
                let range: Value = Range::default().json();
                json!({ "range": range, "severity": Level::Error as u8, "message": message })
            });
        own.into_iter().map(|it| service::diagnostic(it, uri, document)).chain(elsewhere).collect()
    }

    fn answer(&mut self, method: &str, params: Params<'_>, open: &Open) -> Result<Value, Refusal> {
        let cursor = params.cursor();
        match method {
            "textDocument/definition" => {
                let (uri, at) = cursor?;
                self.navigator(&uri, open)?.locations(at, |it| it.is_definition)
            }
            "textDocument/references" => {
                let (uri, at) = cursor?;
                let are_all: bool = params.field("context")?.field("includeDeclaration")?.flag()?;
                self.navigator(&uri, open)?.locations(at, |it| are_all || !it.is_definition)
            }
            "textDocument/rename" => {
                let ((uri, at), name) = (cursor?, params.field("newName")?.text()?);
                self.navigator(&uri, open)?.rename(at, &name)
            }
            "textDocument/hover" => {
                cursor.and_then(|(uri, at)| self.navigator(&uri, open)?.hover(at))
            }
            "textDocument/completion" => {
                cursor.and_then(|(uri, at)| self.navigator(&uri, open)?.complete(at))
            }
            "textDocument/documentSymbol" => Ok(self.navigator(&params.uri()?, open)?.outline()),
            _ => Err(service::unknown(method)),
        }
    }

    fn poll(&mut self, open: &mut Open) -> Option<(Level, String)> {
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
