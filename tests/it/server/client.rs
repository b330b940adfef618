//! An editor, as far as the protocol shows one.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::support::Folder;

/// It only ends a test that would hang.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    pub folder: Folder,
    pub capabilities: Value,
    server: Child,
    messages: Receiver<Message>,
    /// The publications that have come and have not been looked at.
    published: Vec<Value>,
    counter: i32,
}

impl Client {
    pub fn start(files: &[(&str, &str)]) -> Self {
        Client::with(files, crate::support::command("server"), json!({}))
    }

    /// The server does not start in the folder of `files`, as an editor need not either.
    pub fn with(files: &[(&str, &str)], mut command: Command, capabilities: Value) -> Self {
        let mut server = command.stderr(std::process::Stdio::null()).spawn().unwrap();
        let (mut output, (sender, messages)) =
            (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || {
            // A test that serves has written its own name first.
            while output
                .fill_buf()
                .is_ok_and(|bytes| bytes.first().is_some_and(|&byte| byte != b'C'))
            {
                output.consume(1);
            }
            while let Ok(Some(message)) = Message::read(&mut output) {
                drop(sender.send(message));
            }
        });
        let (folder, published) = (Folder::with(files), Vec::new());
        let mut client =
            Client { folder, capabilities: Value::Null, server, messages, published, counter: 0 };
        let reply = client.request("initialize", json!({"capabilities": capabilities})).unwrap();
        client.capabilities = reply["capabilities"].clone();
        client.notify("initialized", json!({}));
        client
    }

    pub fn uri(&self, name: &str) -> String {
        let path = self.folder.path().join(name).display().to_string().replace('\\', "/");
        let path = path.trim_start_matches('/').replace(' ', "%20");
        if name.contains(':') { name.to_owned() } else { format!("file:///{path}") }
    }

    pub fn send_bytes(&mut self, content: &[u8]) {
        let input = self.server.stdin.as_mut().unwrap();
        write!(input, "Content-Length: {}\r\n\r\n", content.len()).unwrap();
        input.write_all(content).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        let message = Message::from(Notification::new(method.to_owned(), params));
        message.write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    /// The result, or the code of the error.
    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, i32> {
        self.counter += 1;
        let message = Message::from(Request::new(self.counter.into(), method.to_owned(), params));
        message.write(self.server.stdin.as_mut().unwrap()).unwrap();
        loop {
            if let Some(Message::Response(response)) = self.receive() {
                assert_eq!(response.id, self.counter.into());
                return response.response_result.map_err(|error| error.code);
            }
        }
    }

    /// Asks `textDocument/METHOD` about a position, and about the range from there to the end.
    pub fn ask(&mut self, method: &str, name: &str, [line, character]: [u32; 2]) -> Value {
        let position = json!({"line": line, "character": character});
        let end =
            json!({"line": if method == "codeAction" { line } else { 999 }, "character": 999});
        let params = json!({
            "textDocument": {"uri": self.uri(name)},
            "position": position,
            "range": {"start": position, "end": end},
            "context": {"includeDeclaration": true, "diagnostics": []},
        });
        self.request(&format!("textDocument/{method}"), params).unwrap()
    }

    /// Each of these gives the diagnostics that follow.
    pub fn open(&mut self, name: &str, text: &str) -> Vec<Value> {
        self.counter += 1;
        let item = json!({"uri": self.uri(name), "languageId": "imp", "version": self.counter, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
        self.until(name, |_| true)
    }

    pub fn change(&mut self, name: &str, changes: Value) -> Vec<Value> {
        self.counter += 1;
        let item = json!({"uri": self.uri(name), "version": self.counter});
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": item, "contentChanges": changes}),
        );
        let version = self.counter;
        self.publication(name, |published| published["version"] == version)
    }

    pub fn save(&mut self, name: &str, text: &str) {
        self.folder.write(name, text);
        self.notify("textDocument/didSave", json!({"textDocument": {"uri": self.uri(name)}}));
    }

    /// The next diagnostics of `name` that are `wanted`.
    pub fn until(&mut self, name: &str, wanted: impl Fn(&[Value]) -> bool) -> Vec<Value> {
        self.publication(name, |published| wanted(published["diagnostics"].as_array().unwrap()))
    }

    fn publication(&mut self, name: &str, wanted: impl Fn(&Value) -> bool) -> Vec<Value> {
        let uri = self.uri(name);
        loop {
            match self
                .published
                .iter()
                .position(|published| published["uri"] == uri)
                .map(|index| self.published.remove(index))
            {
                Some(next) if wanted(&next) => {
                    return next["diagnostics"].as_array().unwrap().clone();
                }
                Some(_) => {}
                None => drop(self.receive()),
            }
        }
    }

    fn receive(&mut self) -> Option<Message> {
        match self.messages.recv_timeout(PATIENCE).unwrap() {
            Message::Notification(notification) => self.published.push(notification.params),
            other => return Some(other),
        }
        None
    }

    pub fn exit(&mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.server.wait().unwrap().code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        drop(self.server.stdin.take());
        drop(self.server.wait());
    }
}
