//! Times a keystroke, from its message to the arrival of its diagnostics.

use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

/// From Debian's `libpython3.11-stdlib` and `nmap-common`.
pub const FILES: [&str; 2] =
    ["/usr/lib/python3.11/_pydecimal.py", "/usr/share/nmap/nselib/msrpc.lua"];
const KEYSTROKES: usize = 100;

pub fn run(analyze: &Path, files: &[PathBuf]) -> Result<()> {
    println!("| File | Lines | Findings | Median | Slowest |\n| --- | --- | --- | --- | --- |");
    files.iter().try_for_each(|file| time(analyze, file))
}

fn time(analyze: &Path, file: &Path) -> Result<()> {
    let text =
        std::fs::read_to_string(file).with_context(|| format!("cannot read {}", file.display()))?;
    let mut command = Command::new(analyze);
    let mut server = command.arg("server").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (mut input, output) = server.stdin.take().zip(server.stdout.take()).context("no pipes")?;
    let mut output = BufReader::new(output);
    Message::from(Request::new(0.into(), "initialize".into(), json!({}))).write(&mut input)?;
    let mut diagnostics_after = move |method: &str, params: Value| -> Result<Vec<Value>> {
        Message::from(Notification::new(method.into(), params)).write(&mut input)?;
        loop {
            if let Message::Notification(mut notification) =
                Message::read(&mut output)?.context("the server has ended")?
            {
                let diagnostics = notification.params["diagnostics"].as_array_mut();
                return diagnostics.map(std::mem::take).context("it has published no diagnostics");
            }
        }
    };

    let (uri, lines) = (format!("file://{}", file.canonicalize()?.display()), text.lines().count());
    let opened = json!({"textDocument": {"uri": uri, "version": 0, "text": text}});
    let findings = diagnostics_after("textDocument/didOpen", opened)?.len();
    let mut milliseconds = Vec::new();
    for version in 1..=KEYSTROKES {
        // A new line at the top moves every finding, and is no syntax error, which would end the work early.
        let start = json!({"line": 0, "character": 0});
        let change = json!({"range": {"start": start, "end": start}, "text": "\n"});
        let params =
            json!({"textDocument": {"uri": uri, "version": version}, "contentChanges": [change]});
        let started = Instant::now();
        let found = diagnostics_after("textDocument/didChange", params)?;
        milliseconds.push(started.elapsed().as_secs_f64() * 1e3);
        ensure!(
            found.len() == findings
                && found.iter().all(|diagnostic| diagnostic["code"].is_string()),
            "{found:?}"
        );
    }
    drop(diagnostics_after);
    server.wait()?;
    milliseconds.sort_by(f64::total_cmp);
    let (median, slowest) = (milliseconds[KEYSTROKES / 2], milliseconds[KEYSTROKES - 1]);
    let name = file.file_name().unwrap_or_default().display();
    println!("| `{name}` | {lines} | {findings} | {median:.0} ms | {slowest:.0} ms |");
    Ok(())
}
