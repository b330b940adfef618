//! Puts the output of work that is done at the same time in order, without holding all of it.

use std::io::{self, ErrorKind, Write};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Barrier, Mutex};

use rayon::ThreadPool;

const CHUNK_BYTES: usize = 64 << 10;
/// How far work may run ahead of the output: in chunks of one item, and in items.
const CHUNKS_AHEAD: usize = 128;
const ITEMS_AHEAD: usize = 256;

/// Writes a list, with a separator between those items that are not empty.
pub(super) struct Joined<W> {
    pub out: W,
    separator: &'static str,
    has_output: bool,
    is_separator_due: bool,
}

impl<W: Write> Joined<W> {
    pub fn new(out: W, separator: &'static str) -> Self {
        Joined { out, separator, has_output: false, is_separator_due: false }
    }

    /// Starts an item, and gives the place to write it.
    pub fn item(&mut self) -> &mut Self {
        self.is_separator_due = self.has_output;
        self
    }
}

impl<W: Write> Write for Joined<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !bytes.is_empty() {
            self.has_output = true;
            if std::mem::take(&mut self.is_separator_due) {
                self.out.write_all(self.separator.as_bytes())?;
            }
        }
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Runs `work` on each of `items`, on the threads of `pool` if there is one. In the order of the
/// items, what it writes goes to `out`, and what it gives to `done`.
pub(super) fn for_each<I: Sync, T: Send, W: Write>(
    pool: Option<&ThreadPool>,
    items: &[I],
    out: &mut Joined<W>,
    work: impl Fn(&I, &mut dyn Write) -> io::Result<T> + Sync,
    mut done: impl FnMut(T, &mut W) -> io::Result<()>,
) -> io::Result<()> {
    let Some(pool) = pool else {
        return items.iter().try_for_each(|item| done(work(item, out.item())?, &mut out.out));
    };
    let (queue, started) = mpsc::sync_channel::<Receiver<Piece<T>>>(ITEMS_AHEAD);
    let waiting = Mutex::new((items.iter(), queue));
    // The lock makes items enter the queue in order.
    let next = || {
        let mut waiting = waiting.lock().ok()?;
        let (item, (sender, receiver)) = (waiting.0.next()?, mpsc::sync_channel(CHUNKS_AHEAD));
        waiting.1.send(receiver).ok()?;
        Some((item, Chunks { chunk: Vec::new(), sender }))
    };
    // An item may wait for its turn, so no thread may start one while it helps with an earlier one.
    // Hence each takes them in a loop of its own, which all have entered before any work begins.
    let all_threads = Barrier::new(pool.current_num_threads());
    pool.in_place_scope(|scope| {
        scope.spawn_broadcast(|_, _| {
            all_threads.wait();
            while let Some((item, mut chunks)) = next() {
                let result =
                    work(item, &mut chunks).and_then(|output| chunks.flush().map(|()| output));
                let _ = chunks.sender.send(Piece::End(result));
            }
        });
        for pieces in started.into_iter().take(items.len()) {
            out.item();
            let result = loop {
                // The sender goes without an end only in a panic, which the scope passes on.
                match pieces.recv().map_err(io::Error::other)? {
                    Piece::Output(chunk) => out.write_all(&chunk)?,
                    Piece::End(result) => break result?,
                }
            };
            done(result, &mut out.out)?;
        }
        Ok(())
    })
}

enum Piece<T> {
    Output(Vec<u8>),
    End(io::Result<T>),
}

/// Sends the output of one item to the thread that writes.
struct Chunks<T> {
    chunk: Vec<u8>,
    sender: SyncSender<Piece<T>>,
}

impl<T> Write for Chunks<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.chunk.len() + bytes.len() > CHUNK_BYTES {
            self.flush()?;
            self.chunk.reserve(CHUNK_BYTES);
        }
        self.chunk.write(&bytes[..bytes.len().min(CHUNK_BYTES)])
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.chunk.is_empty() {
            return Ok(());
        }
        let piece = Piece::Output(std::mem::take(&mut self.chunk));
        self.sender.send(piece).map_err(|_| ErrorKind::BrokenPipe.into())
    }
}
