//! Colour, progress, standard output and standard error.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

pub(super) fn has_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// The columns of standard output, or 100 if that is no terminal.
pub(super) fn width() -> usize {
    terminal_size::terminal_size_of(io::stdout()).map_or(100, |size| size.0.0.into())
}

/// Writes to standard error. If nobody reads that, there is nobody to tell.
pub(super) fn complain(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Says `note`, which is about no one file, on standard error.
pub(super) fn note(note: &str) {
    complain(&format!("note: {note}\n"));
}

/// Standard output, which drops what nobody reads. So work goes on after a pipe is closed, and the
/// exit status is the same as without one.
pub(super) struct Stdout;

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        unless_closed(io::stdout().write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        unless_closed(io::stdout().flush())
    }
}

/// `written`, but for the error of a closed pipe.
pub(super) fn unless_closed(written: io::Result<()>) -> io::Result<()> {
    written.or_else(|error| if error.kind() == ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}

/// A bar on standard error, which shows only on a terminal and only once work has taken a while.
/// The default never shows.
#[derive(Default)]
pub(super) struct Progress(Option<ProgressBar>);

impl Progress {
    pub fn start(total: impl FnOnce() -> u64) -> Self {
        Progress(io::stderr().is_terminal().then(|| {
            let style =
                ProgressStyle::with_template("{spinner} [{bar:30}] {percent}% {elapsed} {msg}");
            let bar = ProgressBar::with_draw_target(Some(total()), ProgressDrawTarget::hidden());
            bar.set_style(style.map_or_else(
                |_| ProgressStyle::default_bar(),
                |style| style.progress_chars("=> "),
            ));
            let later = bar.clone();
            let _ = std::thread::Builder::new().spawn(move || {
                std::thread::sleep(Duration::from_millis(500));
                if !later.is_finished() {
                    later.set_draw_target(ProgressDrawTarget::stderr());
                    later.enable_steady_tick(Duration::from_millis(120));
                }
            });
            bar
        }))
    }

    pub fn advance(&self, work: impl FnOnce() -> u64) {
        if let Some(bar) = &self.0 {
            bar.inc(work());
        }
    }

    /// Says what a project is busy with, since linking cannot tell how far it has got.
    pub fn stage(&self, name: &'static str) {
        if let Some(bar) = &self.0 {
            bar.set_message(name);
        }
    }

    /// Runs `write` with the bar out of the way.
    pub fn aside<T>(&self, write: impl FnOnce() -> T) -> T {
        match &self.0 {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }
}

/// Standard output, with the bar kept out of its way.
impl Write for &Progress {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.aside(|| Stdout.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Stdout.flush()
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(bar) = &self.0 {
            bar.finish_and_clear();
        }
    }
}
