//! What the server needs from the part that knows the documents' language, and what that is given.

use std::collections::BTreeMap;

use lsp_server::{ErrorCode, Request};
use lsp_types::{
    DiagnosticRelatedInformation, DiagnosticSeverity, DocumentSymbol, Location, NumberOrString,
    Position, ServerCapabilities, ShowMessageParams, SymbolKind, Uri,
};
use serde_json::Value;
use tailfold_core::{Diagnostic, Severity, Span};

use super::document::{Document, Unit};

pub trait Service {
    /// But for synchronisation and positions, which the server sees to.
    fn capabilities(&self) -> ServerCapabilities;

    /// The document has changed, or has been closed.
    fn forget(&mut self, uri: &Uri, open: &mut Open);

    fn diagnostics(&mut self, uri: &Uri, open: &Open) -> Vec<lsp_types::Diagnostic>;

    fn answer(&mut self, request: Request, open: &Open) -> Result<Value, Refusal>;

    /// It is called several times a second, and may mark documents as stale.
    fn poll(&mut self, open: &mut Open) -> Option<ShowMessageParams>;
}

/// The documents that the editor has open.
#[derive(Default)]
pub struct Open {
    pub unit: Unit,
    /// By URI.
    pub documents: BTreeMap<String, Entry>,
}

pub struct Entry {
    pub uri: Uri,
    pub version: i32,
    pub document: Document,
    /// Whether its diagnostics are yet to be published.
    pub is_stale: bool,
}

impl Open {
    pub fn get(&self, uri: &Uri) -> Result<&Document, Refusal> {
        let entry = self.documents.get(uri.as_str());
        entry.map(|it| &it.document).ok_or_else(|| invalid(format!("{} is not open", uri.as_str())))
    }
}

pub struct Refusal(pub ErrorCode, pub String);

pub fn invalid(reason: impl ToString) -> Refusal {
    Refusal(ErrorCode::InvalidParams, reason.to_string())
}

pub fn unknown(request: &Request) -> Refusal {
    Refusal(ErrorCode::MethodNotFound, format!("there is no method {}", request.method))
}

impl From<tailfold_core::Error> for Refusal {
    fn from(error: tailfold_core::Error) -> Self {
        Self(ErrorCode::RequestFailed, error.first().message().to_owned())
    }
}

/// Answers a request of the kind `R`.
pub fn reply<R: lsp_types::request::Request>(
    request: Request,
    answer: impl FnOnce(R::Params) -> Result<R::Result, Refusal>,
) -> Result<Value, Refusal> {
    let result: R::Result = answer(serde_json::from_value(request.params).map_err(invalid)?)?;
    serde_json::to_value(result).map_err(|it| Refusal(ErrorCode::InternalError, it.to_string()))
}

pub fn offset(document: &Document, position: Position) -> Result<usize, Refusal> {
    document.offset(position).ok_or_else(|| invalid("the position is past the end of the document"))
}

/// `found` points into `document`.
pub fn diagnostic(found: &Diagnostic, uri: &Uri, document: &Document) -> lsp_types::Diagnostic {
    let related = found.labels().iter().skip(1).map(|label| DiagnosticRelatedInformation {
        location: Location::new(uri.clone(), document.range(label.span)),
        message: label.text.clone(),
    });
    let help: String = found.help().map(|help| format!("\nhelp: {help}")).unwrap_or_default();
    lsp_types::Diagnostic {
        range: document.range(found.span()),
        severity: Some(match found.severity() {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            _ => DiagnosticSeverity::HINT,
        }),
        code: Some(NumberOrString::String(found.code().to_owned())),
        source: Some("tailfold".to_owned()),
        message: format!("{}{help}", found.message()),
        related_information: Some(related.collect::<Vec<_>>()).filter(|it| !it.is_empty()),
        ..lsp_types::Diagnostic::default()
    }
}

/// `spans` are those of all of it, and of its name.
pub fn symbol(document: &Document, name: String, spans: [Span; 2]) -> DocumentSymbol {
    let [range, selection_range] = spans.map(|span| document.range(span));
    #[expect(deprecated, reason = "the field has to be given")]
    DocumentSymbol {
        name,
        range,
        selection_range,
        kind: SymbolKind::FUNCTION,
        detail: None,
        tags: None,
        deprecated: None,
        children: None,
    }
}
