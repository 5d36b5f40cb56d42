//! Messages in, and messages out. A bad message gets an error, and the reading goes on.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::Sender;

use serde_json::{Value, json};

use super::protocol::{ErrorCode, Message, Params, Refusal};

const LONGEST_HEADER: u64 = 4 << 10;
const LONGEST_BODY: u64 = 1 << 30;

pub enum Event {
    Message(Message),
    /// With the id that it had, or else null.
    Malformed(Value, Refusal),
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
    let unreadable = |reason| Event::Malformed(Value::Null, Refusal(ErrorCode::ParseError, reason));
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
        return Ok(unreadable("the header has no usable Content-Length".to_owned()));
    };
    let mut body: Vec<u8> = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    Ok(serde_json::from_slice(&body).map_or_else(|error| unreadable(error.to_string()), classify))
}

fn classify(mut body: Value) -> Event {
    let malformed =
        |id, reason: &str| Event::Malformed(id, Refusal(ErrorCode::InvalidRequest, reason.into()));
    let error: &Value = &body["error"];
    let is_response: bool = body.get("result").is_some()
        || (Params(&error["code"]).integer().is_ok() && error["message"].is_string());
    let [id, method, params] =
        ["id", "method", "params"].map(|it| body.get_mut(it).map(Value::take).unwrap_or_default());
    let has_id: bool = id.is_string() || Params(&id).integer().is_ok();
    Event::Message(match method {
        Value::String(method) if has_id => Message::Request { id, method, params },
        Value::String(method) if id.is_null() => Message::Notification { method, params },
        Value::String(_) => return malformed(Value::Null, "the id is not usable"),
        _ if has_id && is_response => Message::Response,
        _ => return malformed(id, "this is no request"),
    })
}

pub fn respond(id: &Value, result: Result<Value, Refusal>) -> io::Result<()> {
    let mut body: Value = json!({ "jsonrpc": "2.0", "id": id });
    match result {
        Ok(result) => body["result"] = result,
        Err(Refusal(code, text)) => body["error"] = json!({ "code": code as i32, "message": text }),
    }
    send(&body)
}

pub fn notify(method: &str, params: Value) -> io::Result<()> {
    send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }))
}

fn send(body: &Value) -> io::Result<()> {
    let (body, mut out) = (body.to_string(), io::stdout().lock());
    write!(out, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| out.flush())
}
