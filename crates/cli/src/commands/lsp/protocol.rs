//! The few types of the protocol that the server computes with. The rest is plain JSON.
//!
//! lsp-types and lsp-server are not used, since they took over a tenth of a first build.

use serde_json::{Value, from_value, json};

use super::uri::Uri;

#[derive(Clone, Copy, Default)]
pub struct Position {
    pub line: u32,
    pub character: u32,
}

#[derive(Clone, Copy, Default)]
pub struct Range {
    pub start: Position,
    pub end: Position,
}

impl Range {
    pub fn json(self) -> Value {
        let [start, end] =
            [self.start, self.end].map(|it| json!({ "line": it.line, "character": it.character }));
        json!({ "start": start, "end": end })
    }

    pub fn edit(self, text: &str) -> Value {
        json!({ "range": self.json(), "newText": text })
    }
}

#[derive(Clone, Copy)]
pub enum CompletionKind {
    Function = 3,
    Variable = 6,
    Keyword = 14,
    Operator = 24,
}

#[derive(Clone, Copy)]
pub enum SymbolKind {
    Class = 5,
    Method = 6,
    Enum = 10,
    Function = 12,
    Variable = 13,
    Constant = 14,
    Object = 19,
    Struct = 23,
}

/// As the severity of a diagnostic, and as the type of a message to the user.
#[derive(Clone, Copy)]
pub enum Level {
    Error = 1,
    Warning = 2,
    Info = 3,
    Hint = 4,
}

pub enum Message {
    Request { id: Value, method: String, params: Value },
    Notification { method: String, params: Value },
    Response,
}

#[derive(Clone, Copy)]
pub enum ErrorCode {
    ParseError = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    ServerNotInitialized = -32002,
    RequestCancelled = -32800,
    RequestFailed = -32803,
}

pub struct Refusal(pub ErrorCode, pub String);

pub fn invalid(reason: impl ToString) -> Refusal {
    Refusal(ErrorCode::InvalidParams, reason.to_string())
}

/// A message's parameters, or a part of them. Each reader refuses what has another shape.
#[derive(Clone, Copy)]
pub struct Params<'a>(pub &'a Value);

impl Params<'_> {
    pub fn field(self, name: &str) -> Result<Self, Refusal> {
        let members = self.0.as_object();
        let members =
            members.ok_or_else(|| invalid(format!("expected an object with `{name}`")))?;
        members.get(name).map(Self).ok_or_else(|| invalid(format!("missing field `{name}`")))
    }

    pub fn optional(self, name: &str) -> Option<Self> {
        self.0.get(name).filter(|it| !it.is_null()).map(Self)
    }

    pub fn list(self) -> Result<impl Iterator<Item = Self>, Refusal> {
        Ok(self.0.as_array().ok_or_else(|| invalid("expected a list"))?.iter().map(Self))
    }

    pub fn text(self) -> Result<String, Refusal> {
        from_value(self.0.clone()).map_err(invalid)
    }

    pub fn flag(self) -> Result<bool, Refusal> {
        from_value(self.0.clone()).map_err(invalid)
    }

    pub fn integer(self) -> Result<i32, Refusal> {
        from_value(self.0.clone()).map_err(invalid)
    }

    pub fn position(self) -> Result<Position, Refusal> {
        let count = |name: &str| from_value(self.field(name)?.0.clone()).map_err(invalid);
        Ok(Position { line: count("line")?, character: count("character")? })
    }

    pub fn range(self) -> Result<Range, Refusal> {
        Ok(Range { start: self.field("start")?.position()?, end: self.field("end")?.position()? })
    }

    /// That of the document which the message is about.
    pub fn uri(self) -> Result<Uri, Refusal> {
        Uri::new(self.field("textDocument")?.field("uri")?.text()?).map_err(invalid)
    }

    pub fn cursor(self) -> Result<(Uri, Position), Refusal> {
        Ok((self.uri()?, self.field("position")?.position()?))
    }
}
