//! `analyze server`: the Language Server Protocol, on standard input and output.
//!
//! One thread owns the open documents. It takes messages first, and checks a changed document only
//! when none is waiting, so a burst of keystrokes costs one check. Slow work goes to [`on_save`].

mod allow;
mod document;
mod jobs;
mod names;
mod on_save;
mod problems;
mod text;
mod values;
mod wire;
mod workspace;

use std::collections::BTreeMap;
use std::panic::AssertUnwindSafe;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, TryRecvError};
use std::time::Duration;

use document::{Document, Snapshot};
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use on_save::OnSave;
use problems::Problem;
use serde::Deserialize;
use serde_json::{Value, json};
use text::{Change, Encoding, Position, Range};
pub(super) use workspace::Options;
use workspace::Workspaces;

use super::{Analyze, Status, Stop, terminal};

/// After this much silence, the settings, baselines and `.sem` files are looked at for changes.
const QUIET: Duration = Duration::from_secs(2);

enum Event<'a> {
    Message(Message),
    /// The client has closed its end.
    Closed,
    /// What the run on save has found in a document as it then was.
    Checked(Snapshot<'a>, Vec<Problem>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

struct Server<'a> {
    workspaces: Workspaces<'a>,
    /// By URI.
    documents: BTreeMap<String, Document<'a>>,
    on_save: OnSave<'a>,
    phase: Phase,
    encoding: Encoding,
    /// Whether the client can be told to ask for its inlay hints again, and how often it has been.
    hint_refreshes: Option<i32>,
}

type Refusal = (ErrorCode, String);

pub(super) fn run(analyze: &Analyze, options: &Options) -> Result<Status, Stop> {
    let (sender, events) = mpsc::channel();
    std::thread::scope(|scope| {
        wire::listen(scope, sender.clone())?;
        let mut server = Server {
            workspaces: Workspaces::new(analyze, options),
            documents: BTreeMap::new(),
            on_save: OnSave::start(scope, sender)?,
            phase: Phase::Starting,
            encoding: Encoding::Utf16,
            hint_refreshes: None,
        };
        server.serve(&events);
        // The other threads may be waiting for input, or be far into a run that nobody wants now.
        std::process::exit(i32::from(server.phase != Phase::ShutDown))
    })
}

impl<'a> Server<'a> {
    fn serve(&mut self, events: &Receiver<Event<'a>>) {
        loop {
            let event = match events.try_recv() {
                Err(TryRecvError::Empty) if self.check_one() => continue,
                Ok(event) => Ok(event),
                Err(_) => events.recv_timeout(QUIET),
            };
            match event {
                Ok(Event::Message(Message::Notification(notification)))
                    if notification.method == "exit" =>
                {
                    return;
                }
                Ok(Event::Message(Message::Notification(notification))) => {
                    self.notice(notification)
                }
                Ok(Event::Message(Message::Request(request))) => self.respond(request),
                Ok(Event::Message(Message::Response(_))) => {}
                Ok(Event::Checked(snapshot, problems)) => {
                    if let Some(document) = self.documents.get_mut(&snapshot.uri) {
                        document.take_saved(snapshot, problems);
                    }
                }
                Ok(Event::Closed) | Err(RecvTimeoutError::Disconnected) => return,
                Err(RecvTimeoutError::Timeout) => self.refresh(false),
            }
        }
    }

    /// Publishes the problems of one document for which that is due, if there is any.
    fn check_one(&mut self) -> bool {
        let is_serving = self.phase == Phase::Serving;
        let due = self.documents.values_mut().find(|document| is_serving && document.is_due());
        due.map(|document| wire::notify("textDocument/publishDiagnostics", document.publication()))
            .is_some()
    }

    /// Gives each document the settings that now hold for it. If some have changed, or if `is_save`,
    /// it also starts a run on save.
    fn refresh(&mut self, is_save: bool) {
        self.workspaces.forget_stale();
        let mut has_changed = false;
        for document in self.documents.values_mut() {
            has_changed |= document.move_to(self.workspaces.of(&document.now.path));
        }
        if has_changed || is_save {
            self.on_save
                .request(self.documents.values().map(|document| document.now.clone()).collect());
        }
        if let Some(count) = self.hint_refreshes.as_mut().filter(|_| has_changed) {
            *count += 1;
            wire::send(Request::new((*count).into(), "workspace/inlayHint/refresh".into(), ()));
        }
    }

    fn notice(&mut self, Notification { method, params }: Notification) {
        if self.phase == Phase::Serving
            && let Err((_, problem)) = self.heed(&method, &params)
        {
            terminal::note(&format!("{method}: {problem}"));
        }
    }

    fn heed(&mut self, method: &str, params: &Value) -> Result<(), Refusal> {
        let item = &params["textDocument"];
        match method {
            "textDocument/didOpen" => {
                let document = Document::open(read(item)?, self.encoding, &mut self.workspaces);
                self.documents.insert(document.now.uri.clone(), document);
                self.refresh(true);
            }
            "textDocument/didChange" => {
                let changes: Vec<Change> = read(&params["contentChanges"])?;
                self.document(params)?.edit(item["version"].as_i64(), changes);
            }
            "textDocument/didSave" => {
                // The time of a file need not show a change.
                let path = self.document(params)?.now.path.clone();
                self.workspaces.forget_users_of(&path);
                self.refresh(true);
            }
            "textDocument/didClose" => {
                let uri = self.document(params)?.now.uri.clone();
                self.documents.remove(&uri);
                let nothing = json!({"uri": uri, "diagnostics": []});
                wire::notify("textDocument/publishDiagnostics", nothing);
            }
            "workspace/didChangeWatchedFiles" => self.refresh(false),
            _ => {}
        }
        Ok(())
    }

    fn respond(&mut self, Request { id, method, params }: Request) {
        let answer = std::panic::catch_unwind(AssertUnwindSafe(|| self.answer(&method, &params)));
        let panicked = |_| Err((ErrorCode::InternalError, "the analysis has panicked".to_owned()));
        wire::send(match answer.unwrap_or_else(panicked) {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        });
    }

    fn answer(&mut self, method: &str, params: &Value) -> Result<Value, Refusal> {
        let position = || read::<Position>(&params["position"]);
        let range = || read::<Range>(&params["range"]);
        Ok(match (self.phase, method) {
            (Phase::Starting, "initialize") => self.initialize(&params["capabilities"]),
            (Phase::Starting, _) => {
                return Err((ErrorCode::ServerNotInitialized, "`initialize` comes first".into()));
            }
            (Phase::ShutDown, _) | (_, "initialize") => {
                return Err((ErrorCode::InvalidRequest, format!("it is too late for `{method}`")));
            }
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                Value::Null
            }
            (_, "textDocument/hover") => values::hover(self.document(params)?, position()?),
            (_, "textDocument/inlayHint") => values::hints(self.document(params)?, range()?),
            (_, "textDocument/definition") => {
                json!(names::definition(&self.document(params)?.now, position()?))
            }
            (_, "textDocument/references") => {
                let with_definition = params["context"]["includeDeclaration"] == true;
                json!(names::references(&self.document(params)?.now, position()?, with_definition))
            }
            (_, "textDocument/codeAction") => {
                let kinds: Option<Vec<String>> = read(&params["context"]["only"])?;
                let is_wanted =
                    kinds.is_none_or(|kinds| kinds.iter().any(|kind| kind == allow::KIND));
                let (document, range) = (self.document(params)?, range()?);
                json!(if is_wanted { allow::actions(document, range) } else { Vec::new() })
            }
            _ => return Err((ErrorCode::MethodNotFound, format!("`{method}` is not supported"))),
        })
    }

    fn initialize(&mut self, client: &Value) -> Value {
        let offered = client["general"]["positionEncodings"].as_array().into_iter().flatten();
        let mut known = offered.filter_map(|name| Encoding::deserialize(name).ok());
        self.encoding = known.next().unwrap_or(Encoding::Utf16);
        self.hint_refreshes =
            (client["workspace"]["inlayHint"]["refreshSupport"] == true).then_some(0);
        self.phase = Phase::Serving;
        json!({
            "serverInfo": {"name": "semflow", "version": env!("CARGO_PKG_VERSION")},
            "capabilities": {
                "positionEncoding": self.encoding,
                "textDocumentSync": {"openClose": true, "change": text::INCREMENTAL, "save": true},
                "hoverProvider": true,
                "inlayHintProvider": true,
                "definitionProvider": true,
                "referencesProvider": true,
                "codeActionProvider": {"codeActionKinds": [allow::KIND]},
            },
        })
    }

    fn document(&mut self, params: &Value) -> Result<&mut Document<'a>, Refusal> {
        let uri: String = read(&params["textDocument"]["uri"])?;
        let closed = || (ErrorCode::InvalidParams, format!("{uri} is not open"));
        self.documents.get_mut(&uri).ok_or_else(closed)
    }
}

fn read<'v, T: Deserialize<'v>>(value: &'v Value) -> Result<T, Refusal> {
    T::deserialize(value).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))
}
