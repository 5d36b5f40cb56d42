//! The life of a session: its start and end, its documents, and the order in which things are done.
//!
//! All that has come is taken in before anything is parsed. So a stale version is never parsed, and
//! a request that has been cancelled is never answered in earnest.

use std::collections::VecDeque;
use std::io;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    Cancel, DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, Exit, LogMessage,
    Notification as Kind, PublishDiagnostics, ShowMessage,
};
use lsp_types::request::{Initialize, Request as _, Shutdown};
use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
    LogMessageParams, MessageType, PositionEncodingKind, PublishDiagnosticsParams,
    TextDocumentSyncKind, TextDocumentSyncOptions,
};
use serde_json::{Value, json};

use super::document::{Document, Unit};
use super::service::{Entry, Open, Refusal, Service};
use super::transport::{self, Event};
use crate::outcome::Status;

const TICK: Duration = Duration::from_millis(100);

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

fn notify<N: Kind>(params: N::Params) -> io::Result<()> {
    transport::send(Notification::new(N::METHOD.to_owned(), params))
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
                self.service.poll(&mut self.open).map_or(Ok(()), notify::<ShowMessage>)?;
            }
            match event {
                Event::Message(Message::Request(request)) => self.answer(request)?,
                Event::Message(Message::Notification(it)) if it.method != Exit::METHOD => {
                    self.heed(it)?
                }
                Event::Message(Message::Response(_)) | Event::Wake => {}
                Event::Malformed { id, code, reason } => transport::refuse(&id, code, &reason)?,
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
        let mut entries = self.open.documents.values_mut();
        let Some(entry) = entries.find(|it| it.is_stale) else { return Ok(false) };
        entry.is_stale = false;
        let (uri, version) = (entry.uri.clone(), Some(entry.version));
        let diagnostics = self.service.diagnostics(&uri, &self.open);
        notify::<PublishDiagnostics>(PublishDiagnosticsParams { uri, diagnostics, version })?;
        Ok(true)
    }

    fn answer(&mut self, request: Request) -> io::Result<()> {
        let (id, refuse) =
            (request.id.clone(), |code, reason: &str| Err(Refusal(code, reason.to_owned())));
        let cancels = |event: &Event| {
            matches!(event, Event::Message(Message::Notification(it))
                if it.method == Cancel::METHOD && it.params["id"] == json!(id))
        };
        let result: Result<Value, Refusal> = match (self.phase, request.method.as_str()) {
            (Phase::Waiting, Initialize::METHOD) => Ok(self.initialize(&request.params)),
            (Phase::Waiting, _) => {
                refuse(ErrorCode::ServerNotInitialized, "initialize comes first")
            }
            (Phase::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server is shut down"),
            (_, Initialize::METHOD) => {
                refuse(ErrorCode::InvalidRequest, "initialize comes only once")
            }
            (_, Shutdown::METHOD) => {
                while self.publish_one()? {}
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            _ if self.pending.iter().any(cancels) => {
                refuse(ErrorCode::RequestCanceled, "cancelled")
            }
            _ => self.service.answer(request, &self.open),
        };
        transport::send(match result {
            Ok(value) => Response::new_ok(id, value),
            Err(Refusal(code, reason)) => Response::new_err(id, code as i32, reason),
        })
    }

    fn initialize(&mut self, params: &Value) -> Value {
        let offered = params["capabilities"]["general"]["positionEncodings"].as_array();
        let (unit, encoding) = match offered.is_some_and(|it| it.contains(&json!("utf-8"))) {
            true => (Unit::Utf8, PositionEncodingKind::UTF8),
            false => (Unit::Utf16, PositionEncodingKind::UTF16),
        };
        (self.phase, self.open.unit) = (Phase::Serving, unit);
        let mut capabilities = self.service.capabilities();
        let (open_close, change) = (Some(true), Some(TextDocumentSyncKind::INCREMENTAL));
        capabilities.position_encoding = Some(encoding);
        capabilities.text_document_sync =
            Some(TextDocumentSyncOptions { open_close, change, ..Default::default() }.into());
        let info: Value = json!({ "name": "tailfold", "version": env!("CARGO_PKG_VERSION") });
        json!({ "capabilities": capabilities, "serverInfo": info })
    }

    /// A notification has no reply, so what is wrong with one goes to the editor's log.
    fn heed(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        let done: Result<(), String> = match method.as_str() {
            _ if self.phase != Phase::Serving => Ok(()),
            DidOpenTextDocument::METHOD => {
                parsed::<DidOpenTextDocument>(params).map(|it| self.add(it))
            }
            DidChangeTextDocument::METHOD => {
                parsed::<DidChangeTextDocument>(params).and_then(|it| self.change(it))
            }
            DidCloseTextDocument::METHOD => match parsed::<DidCloseTextDocument>(params) {
                Ok(params) => return self.close(params),
                Err(reason) => Err(reason),
            },
            _ => Ok(()),
        };
        done.or_else(|reason| {
            let message: String = format!("{method} is ignored: {reason}");
            notify::<LogMessage>(LogMessageParams { typ: MessageType::ERROR, message })
        })
    }

    fn add(
        &mut self,
        DidOpenTextDocumentParams { text_document: item }: DidOpenTextDocumentParams,
    ) {
        let document: Document = Document::new(item.text, self.open.unit);
        let entry =
            Entry { uri: item.uri.clone(), version: item.version, document, is_stale: true };
        self.open.documents.insert(item.uri.to_string(), entry);
        self.service.forget(&item.uri, &mut self.open);
    }

    fn change(&mut self, params: DidChangeTextDocumentParams) -> Result<(), String> {
        let uri = &params.text_document.uri;
        let entry = self.open.documents.get_mut(uri.as_str()).ok_or("the document is not open")?;
        params.content_changes.into_iter().for_each(|change| entry.document.change(change));
        (entry.version, entry.is_stale) = (params.text_document.version, true);
        self.service.forget(uri, &mut self.open);
        Ok(())
    }

    fn close(&mut self, params: DidCloseTextDocumentParams) -> io::Result<()> {
        let uri = params.text_document.uri;
        self.open.documents.remove(uri.as_str());
        self.service.forget(&uri, &mut self.open);
        notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(uri, Vec::new(), None))
    }
}

fn parsed<N: Kind>(params: Value) -> Result<N::Params, String> {
    serde_json::from_value(params).map_err(|error| error.to_string())
}
