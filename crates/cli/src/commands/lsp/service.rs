//! What the server needs from the part that knows the documents' language, and what that is given.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use tailfold_core::{Diagnostic, Severity, Span};

use super::document::{Document, Unit};
use super::protocol::{
    CompletionKind, ErrorCode, Level, Params, Position, Range, Refusal, SymbolKind, invalid,
};
use super::uri::Uri;

pub trait Service {
    /// But for synchronisation and positions, which the server sees to.
    fn capabilities(&self) -> Value;

    /// The document has changed, or has been closed.
    fn forget(&mut self, uri: &Uri, open: &mut Open);

    fn diagnostics(&mut self, uri: &Uri, open: &Open) -> Vec<Value>;

    fn answer(&mut self, method: &str, params: Params<'_>, open: &Open) -> Result<Value, Refusal>;

    /// It is called several times a second, and may mark documents as stale or tell the user something.
    fn poll(&mut self, open: &mut Open) -> Option<(Level, String)>;
}

/// The documents that the editor has open.
#[derive(Default)]
pub struct Open {
    pub unit: Unit,
    pub documents: BTreeMap<Uri, Entry>,
}

pub struct Entry {
    pub version: i32,
    pub document: Document,
    /// Whether its diagnostics are yet to be published.
    pub is_stale: bool,
}

impl Open {
    pub fn get(&self, uri: &Uri) -> Result<&Document, Refusal> {
        let entry = self.documents.get(uri);
        entry.map(|it| &it.document).ok_or_else(|| invalid(format!("{} is not open", uri.as_str())))
    }
}

pub fn unknown(method: &str) -> Refusal {
    Refusal(ErrorCode::MethodNotFound, format!("there is no method {method}"))
}

impl From<tailfold_core::Error> for Refusal {
    fn from(error: tailfold_core::Error) -> Self {
        Self(ErrorCode::RequestFailed, error.first().message().to_owned())
    }
}

pub fn offset(document: &Document, position: Position) -> Result<usize, Refusal> {
    document.offset(position).ok_or_else(|| invalid("the position is past the end of the document"))
}

/// `found` points into `document`.
pub fn diagnostic(found: &Diagnostic, uri: &Uri, document: &Document) -> Value {
    let level: Level = match found.severity() {
        Severity::Error => Level::Error,
        Severity::Warning => Level::Warning,
        _ => Level::Hint,
    };
    let help: String = found.help().map(|help| format!("\nhelp: {help}")).unwrap_or_default();
    let mut diagnostic: Value = json!({
        "range": document.range(found.span()).json(),
        "severity": level as u8,
        "code": found.code(),
        "source": "tailfold",
        "message": format!("{}{help}", found.message()),
    });
    if found.labels().len() > 1 {
        let related = found.labels()[1..].iter().map(
            |it| json!({ "location": location(uri, document.range(it.span)), "message": it.text }),
        );
        diagnostic["relatedInformation"] = related.collect();
    }
    diagnostic
}

pub fn location(uri: &Uri, range: Range) -> Value {
    json!({ "uri": uri.as_str(), "range": range.json() })
}

/// `label` in place of `range`.
pub fn completion(label: &str, kind: CompletionKind, range: Range) -> Value {
    json!({ "label": label, "kind": kind as u8, "textEdit": range.edit(label) })
}

/// `spans` are those of all of it, and of its name.
pub fn symbol(document: &Document, name: &str, kind: SymbolKind, spans: [Span; 2]) -> Value {
    let [range, selection] = spans.map(|span| document.range(span).json());
    json!({ "name": name, "kind": kind as u8, "range": range, "selectionRange": selection })
}
