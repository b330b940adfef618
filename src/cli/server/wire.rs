//! Messages on standard input and output.
//!
//! `lsp_server`'s own reader stops at a message that is not valid Unicode, and editors send such
//! text from a buffer with a stray byte or half of a surrogate pair. This one repairs it.

use std::io::{self, BufRead, Read};
use std::sync::mpsc::Sender;
use std::thread::{Builder, Scope};

use lsp_server::{Message, Notification};
use serde_json::Value;

use super::Event;
use crate::cli::terminal;

/// Starts the thread that turns standard input into `events`.
pub(super) fn listen<'scope, 'a: 'scope>(
    scope: &'scope Scope<'scope, '_>,
    events: Sender<Event<'a>>,
) -> io::Result<()> {
    let forward = move || {
        let mut input = io::stdin().lock();
        while let Ok(Some(content)) = content(&mut input) {
            match parse(&content) {
                Ok(message) => drop(events.send(Event::Message(message))),
                Err(error) => terminal::note(&format!("a message is passed over: {error}")),
            }
        }
        drop(events.send(Event::Closed));
    };
    Builder::new().spawn_scoped(scope, forward).map(drop)
}

/// If the client no longer reads, its input closes too, and that ends the server.
pub(super) fn send(message: impl Into<Message>) {
    let _ = message.into().write(&mut io::stdout().lock());
}

pub(super) fn notify(method: &str, params: Value) {
    send(Notification { method: method.to_owned(), params });
}

/// What follows the next headers that give a length.
fn content(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let (mut length, mut bytes) = (None, Vec::new());
    while input.read_until(b'\n', &mut bytes)? > 0 {
        let header = String::from_utf8_lossy(&bytes).to_ascii_lowercase();
        bytes.clear();
        if let Some((_, number)) = header.rsplit_once("content-length:") {
            length = number.trim().parse().ok();
        } else if let Some(length) = length.filter(|_| header.trim().is_empty()) {
            input.take(length).read_to_end(&mut bytes)?;
            return Ok(Some(bytes));
        }
    }
    Ok(None)
}

fn parse(content: &[u8]) -> serde_json::Result<Message> {
    serde_json::from_slice(content).or_else(|_| serde_json::from_str(&repaired(content)))
}

/// `json` with U+FFFD for each stray byte, and for each escape of half a surrogate pair.
fn repaired(json: &[u8]) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut json, mut next) = (String::from_utf8_lossy(json).into_owned(), 0);
    while let Some(found) = json.as_bytes().get(next..).and_then(|rest| memchr::memchr(b'\\', rest))
    {
        let start = next + found;
        next = match (unit(&json[start..]), json.get(start + 6..).and_then(unit)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => start + 12,
            (Some(0xd800..0xe000), _) => {
                json.replace_range(start..start + 6, "\\ufffd");
                start + 6
            }
            _ => start + 2,
        };
    }
    json
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_what_is_no_unicode_is_replaced() {
        let json = [br#""\ud83d\ude00 \ud83d \\ud83d \ude00\n"#, &b"\xe9\""[..]].concat();
        let text: String = serde_json::from_str(&super::repaired(&json)).unwrap();
        assert_eq!(text, "😀 \u{fffd} \\ud83d \u{fffd}\n\u{fffd}");
    }
}
