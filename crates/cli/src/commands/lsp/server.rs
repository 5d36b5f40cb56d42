//! The life of a session: its start and end, its documents, and the order in which things are done.
//!
//! All that has come is taken in before anything is parsed. So a stale version is never parsed, and
//! a request that has been cancelled is never answered in earnest.

use std::collections::VecDeque;
use std::io;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::document::{Document, Unit};
use super::protocol::{ErrorCode, Level, Message, Params, Refusal, invalid};
use super::service::{Entry, Open, Service};
use super::transport::{Event, notify, respond};
use super::uri::Uri;
use crate::outcome::Status;

const TICK: Duration = Duration::from_millis(100);
const PUBLISH: &str = "textDocument/publishDiagnostics";
/// As a way to synchronise: the editor sends only what has changed.
const INCREMENTAL: u8 = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Waiting,
    Serving,
    ShutDown,
}

pub struct Server {
    service: Box<dyn Service>,
    open: Open,
    phase: Phase,
    pending: VecDeque<Event>,
}

fn tell(method: &str, level: Level, message: &str) -> io::Result<()> {
    notify(method, json!({ "type": level as u8, "message": message }))
}

impl Server {
    pub fn new(service: Box<dyn Service>) -> Self {
        Self { service, open: Open::default(), phase: Phase::Waiting, pending: VecDeque::new() }
    }

    pub fn run(&mut self, events: &Receiver<Event>) -> io::Result<Status> {
        let mut polled: Instant = Instant::now();
        loop {
            self.pending.extend(events.try_iter());
            let event: Event = match self.pending.pop_front() {
                Some(event) => event,
                None if self.publish_one()? => continue,
                None => match events.recv_timeout(TICK) {
                    Err(RecvTimeoutError::Disconnected) => Event::Closed,
                    event => event.unwrap_or(Event::Wake),
                },
            };
            if self.phase == Phase::Serving
                && (matches!(event, Event::Wake) || polled.elapsed() > TICK)
            {
                polled = Instant::now();
                if let Some((level, message)) = self.service.poll(&mut self.open) {
                    tell("window/showMessage", level, &message)?;
                }
            }
            match event {
                Event::Message(Message::Request { id, method, params }) => {
                    self.answer(&id, &method, &params)?
                }
                Event::Message(Message::Notification { method, params }) if method != "exit" => {
                    self.heed(&method, Params(&params))?
                }
                Event::Message(Message::Response) | Event::Wake => {}
                Event::Malformed(id, refusal) => respond(&id, Err(refusal))?,
                Event::Message(_) | Event::Closed => {
                    return Ok(if self.phase == Phase::ShutDown {
                        Status::Fine
                    } else {
                        Status::Rejected
                    });
                }
            }
        }
    }

    /// Says whether there was a document to do it for.
    fn publish_one(&mut self) -> io::Result<bool> {
        let mut entries = self.open.documents.iter_mut();
        let Some((uri, entry)) = entries.find(|(_, it)| it.is_stale) else { return Ok(false) };
        entry.is_stale = false;
        let (uri, version) = (uri.clone(), entry.version);
        let found: Vec<Value> = self.service.diagnostics(&uri, &self.open);
        notify(PUBLISH, json!({ "uri": uri.as_str(), "diagnostics": found, "version": version }))?;
        Ok(true)
    }

    fn answer(&mut self, id: &Value, method: &str, params: &Value) -> io::Result<()> {
        let refuse = |code, reason: &str| Err(Refusal(code, reason.to_owned()));
        let cancels = |event: &Event| {
            matches!(event, Event::Message(Message::Notification { method, params })
                if method == "$/cancelRequest" && params["id"] == *id)
        };
        let result: Result<Value, Refusal> = match (self.phase, method) {
            (Phase::Waiting, "initialize") => Ok(self.initialize(params)),
            (Phase::Waiting, _) => {
                refuse(ErrorCode::ServerNotInitialized, "initialize comes first")
            }
            (Phase::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server is shut down"),
            (_, "initialize") => refuse(ErrorCode::InvalidRequest, "initialize comes only once"),
            (_, "shutdown") => {
                while self.publish_one()? {}
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            _ if self.pending.iter().any(cancels) => {
                refuse(ErrorCode::RequestCancelled, "cancelled")
            }
            _ => self.service.answer(method, Params(params), &self.open),
        };
        respond(id, result)
    }

    fn initialize(&mut self, params: &Value) -> Value {
        let offered = params["capabilities"]["general"]["positionEncodings"].as_array();
        let (unit, encoding) = match offered.is_some_and(|it| it.contains(&json!("utf-8"))) {
            true => (Unit::Utf8, "utf-8"),
            false => (Unit::Utf16, "utf-16"),
        };
        (self.phase, self.open.unit) = (Phase::Serving, unit);
        let mut capabilities: Value = self.service.capabilities();
        capabilities["positionEncoding"] = json!(encoding);
        capabilities["textDocumentSync"] = json!({ "openClose": true, "change": INCREMENTAL });
        let info: Value = json!({ "name": "tailfold", "version": env!("CARGO_PKG_VERSION") });
        json!({ "capabilities": capabilities, "serverInfo": info })
    }

    /// A notification has no reply, so what is wrong with one goes to the editor's log.
    fn heed(&mut self, method: &str, params: Params<'_>) -> io::Result<()> {
        let done: Result<(), Refusal> = match method {
            _ if self.phase != Phase::Serving => Ok(()),
            "textDocument/didOpen" => self.add(params),
            "textDocument/didChange" => self.change(params),
            "textDocument/didClose" => match params.uri() {
                Ok(uri) => return self.close(&uri),
                Err(refusal) => Err(refusal),
            },
            _ => Ok(()),
        };
        done.or_else(|Refusal(_, reason)| {
            tell("window/logMessage", Level::Error, &format!("{method} is ignored: {reason}"))
        })
    }

    fn add(&mut self, params: Params<'_>) -> Result<(), Refusal> {
        let (uri, item) = (params.uri()?, params.field("textDocument")?);
        item.field("languageId")?.text()?;
        let version: i32 = item.field("version")?.integer()?;
        let document: Document = Document::new(item.field("text")?.text()?, self.open.unit);
        self.open.documents.insert(uri.clone(), Entry { version, document, is_stale: true });
        self.service.forget(&uri, &mut self.open);
        Ok(())
    }

    fn change(&mut self, params: Params<'_>) -> Result<(), Refusal> {
        let uri: Uri = params.uri()?;
        let version: i32 = params.field("textDocument")?.field("version")?.integer()?;
        // All are read first, so that a bad one leaves the document as it was.
        let mut changes = Vec::new();
        for change in params.field("contentChanges")?.list()? {
            let range = change.optional("range").map(Params::range).transpose()?;
            changes.push((range, change.field("text")?.text()?));
        }
        let entry = self.open.documents.get_mut(&uri);
        let entry: &mut Entry = entry.ok_or_else(|| invalid("the document is not open"))?;
        changes.iter().for_each(|(range, text)| entry.document.change(*range, text));
        (entry.version, entry.is_stale) = (version, true);
        self.service.forget(&uri, &mut self.open);
        Ok(())
    }

    fn close(&mut self, uri: &Uri) -> io::Result<()> {
        self.open.documents.remove(uri);
        self.service.forget(uri, &mut self.open);
        notify(PUBLISH, json!({ "uri": uri.as_str(), "diagnostics": [] }))
    }
}
