//! Drives `tailfold lsp` over its pipes.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::{BINARY, Folder};

pub struct Client {
    pub folder: Folder,
    child: Child,
    messages: Receiver<Value>,
    last_id: u64,
}

pub fn frame(body: &str) -> String {
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

pub fn notification(method: &str, params: Value) -> String {
    frame(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string())
}

pub fn position(line: u32, character: u32) -> Value {
    json!({"line": line, "character": character})
}

pub fn range([line, from, end_line, to]: [u32; 4]) -> Value {
    json!({"start": position(line, from), "end": position(end_line, to)})
}

impl Client {
    /// It has not been initialized.
    pub fn spawn(folder: Folder, args: &[&str]) -> Self {
        let mut command = folder.command(BINARY);
        let mut child = command
            .arg("lsp")
            .args(args)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (mut output, (sender, messages)) =
            (BufReader::new(child.stdout.take().unwrap()), channel());
        // Anything but protocol on standard output fails here.
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).unwrap() > 0 {
                let length: usize =
                    header.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap();
                let mut body = vec![0; 2 + length];
                output.read_exact(&mut body).unwrap();
                _ = sender.send(serde_json::from_slice(&body).unwrap());
                header.clear();
            }
        });
        Self { folder, child, messages, last_id: 0 }
    }

    pub fn start(folder: Folder, args: &[&str]) -> Self {
        let mut client = Self::spawn(folder, args);
        client.request("initialize", json!({"capabilities": {}}));
        client.write(&notification("initialized", json!({})));
        client
    }

    pub fn write(&mut self, text: &str) {
        self.child.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
    }

    /// The next message that is wanted. The others are dropped.
    #[track_caller]
    pub fn wait(&self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let message = self.messages.recv_timeout(Duration::from_secs(60)).unwrap();
            if is_wanted(&message) {
                return message;
            }
        }
    }

    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.last_id += 1;
        let id = self.last_id;
        self.write(&frame(
            &json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}).to_string(),
        ));
        self.wait(|it| it["id"] == id)
    }

    /// The reply to `textDocument/METHOD`.
    #[track_caller]
    pub fn reply(&mut self, method: &str, name: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({"uri": self.uri(name)});
        self.request(&format!("textDocument/{method}"), params)
    }

    #[track_caller]
    pub fn ask(&mut self, method: &str, name: &str, params: Value) -> Value {
        let reply = self.reply(method, name, params);
        reply.get("result").unwrap_or_else(|| panic!("{reply}")).clone()
    }

    pub fn labels(&mut self, name: &str, line: u32, column: u32) -> Vec<String> {
        let items = self.ask("completion", name, json!({"position": position(line, column)}));
        items
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["label"].as_str().unwrap().to_owned())
            .collect()
    }

    pub fn uri(&self, name: &str) -> String {
        format!("file://{}/{}", self.folder.path().display(), name.replace(' ', "%20"))
    }

    /// Returns the diagnostics.
    pub fn open(&mut self, name: &str, text: &str) -> Value {
        let item = json!({"uri": self.uri(name), "languageId": "any", "version": 1, "text": text});
        self.write(&notification("textDocument/didOpen", json!({"textDocument": item})));
        self.diagnostics(name)
    }

    pub fn change(&self, name: &str, version: u32, changes: Value) -> String {
        let document = json!({"uri": self.uri(name), "version": version});
        notification(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": changes}),
        )
    }

    pub fn diagnostics(&self, name: &str) -> Value {
        self.wait(|it| it["params"]["uri"] == self.uri(name))["params"]["diagnostics"].clone()
    }

    pub fn exit(&mut self) -> Option<i32> {
        self.write(&notification("exit", Value::Null));
        self.child.wait().unwrap().code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
