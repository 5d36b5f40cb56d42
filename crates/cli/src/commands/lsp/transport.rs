//! Messages in, and messages out.
//!
//! lsp-server's own reader ends at the first bad message, and believes any length. This one goes on.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::Sender;

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

const LONGEST_HEADER: u64 = 4 << 10;
const LONGEST_BODY: u64 = 1 << 30;

pub enum Event {
    Message(Message),
    /// With the id that it had, or else null.
    Malformed {
        id: Value,
        code: ErrorCode,
        reason: String,
    },
    /// Some work in the background is done.
    Wake,
    Closed,
}

/// Hands on each message, up to the end of the input.
pub fn listen(mut input: impl BufRead, events: &Sender<Event>) {
    loop {
        let event: Event = read(&mut input).unwrap_or(Event::Closed);
        let is_last: bool = matches!(event, Event::Closed);
        if events.send(event).is_err() || is_last {
            return;
        }
    }
}

fn read(input: &mut impl BufRead) -> io::Result<Event> {
    let malformed = |id: Value, code, reason: String| Event::Malformed { id, code, reason };
    let (mut length, mut has_header): (Option<u64>, bool) = (None, false);
    loop {
        let mut line: Vec<u8> = Vec::new();
        if input.take(LONGEST_HEADER).read_until(b'\n', &mut line)? == 0 {
            return Ok(Event::Closed);
        }
        let line: String = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        // What is left of a message whose length was wrong stands before the next header.
        match line.rsplit_once("content-length:") {
            Some((_, value)) => length = value.trim().parse().ok(),
            None if line.is_empty() && has_header => break,
            None => {}
        }
        has_header |= !line.is_empty();
    }
    let Some(length) = length.filter(|&it| it <= LONGEST_BODY) else {
        let reason = "the header has no usable Content-Length".to_owned();
        return Ok(malformed(Value::Null, ErrorCode::ParseError, reason));
    };
    let mut body: Vec<u8> = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    let value: Value = match serde_json::from_slice(&body) {
        Ok(value) => value,
        Err(error) => return Ok(malformed(Value::Null, ErrorCode::ParseError, error.to_string())),
    };
    let id: Value = value.get("id").cloned().unwrap_or_default();
    Ok(match serde_json::from_value(value) {
        Ok(Message::Notification(_)) if !id.is_null() => {
            malformed(Value::Null, ErrorCode::InvalidRequest, "the id is not usable".to_owned())
        }
        Ok(message) => Event::Message(message),
        Err(_) => malformed(id, ErrorCode::InvalidRequest, "this is no request".to_owned()),
    })
}

pub fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}

/// Answers a message that may have no id, for which lsp-server has no type.
pub fn refuse(id: &Value, code: ErrorCode, reason: &str) -> io::Result<()> {
    let error: Value = json!({ "code": code as i32, "message": reason });
    let body: String = json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string();
    let mut out = io::stdout().lock();
    write!(out, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| out.flush())
}
