//! The steps of a run: as lines of text here, and as a page in `page`.

mod page;

use std::cell::RefCell;
use std::io::{self, BufRead, Write};

pub(crate) use page::trace_page;
use semflow_derive::run::{Ending, Event, Outcome, Run, Step, Watcher};
use semflow_framework::{Diagnostic, Program, printable};

/// The columns before the term: the step's number, its place and its rule.
const MARGIN: usize = 31;

/// What the program has printed, until the trace shows it.
#[derive(Default)]
struct Printed(RefCell<Vec<u8>>);

impl Printed {
    fn take(&self) -> String {
        printable(&String::from_utf8_lossy(&self.0.take()))
    }
}

impl Write for &Printed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Lines<'a> {
    program: &'a Program,
    printed: &'a Printed,
    out: &'a mut dyn Write,
    width: usize,
    count: u64,
    written: io::Result<()>,
}

/// Runs `program`, and writes a line of about `width` columns for each step. What the program prints
/// stands below the step that prints it.
pub(crate) fn trace_text(
    run: &Run,
    program: &Program,
    width: usize,
    input: &mut dyn BufRead,
    out: &mut dyn Write,
) -> io::Result<Result<Outcome, Diagnostic>> {
    let printed = Printed::default();
    let mut lines = Lines { program, printed: &printed, out, width, count: 0, written: Ok(()) };
    let mut outcome = run.watch(input, &mut &printed, &mut lines);
    match (
        std::mem::replace(&mut lines.written, Ok(())).and_then(|()| lines.output()),
        &mut outcome,
    ) {
        (Err(error), Ok(outcome)) if error.kind() == io::ErrorKind::BrokenPipe => {
            outcome.ending = Ending::OutputClosed
        }
        (written, _) => written?,
    }
    Ok(outcome)
}

impl Lines<'_> {
    fn line(&mut self, step: &Step) -> io::Result<()> {
        self.count += 1;
        let start = self.program.source().position(self.program.tree().span(step.origin()).start);
        let place = format!("{}:{}", start.line, start.column);
        let margin = format!("{:>5}  {place:<7} {:<15} ", self.count, step.rule());
        let width = self.width.saturating_sub(margin.len().max(MARGIN) + 2).max(20);
        let [before, part, after] = step.term(width);
        writeln!(self.out, "{margin}{before}«{part}»{after}")?;
        self.output()
    }

    fn output(&mut self) -> io::Result<()> {
        self.printed
            .take()
            .lines()
            .try_for_each(|line| writeln!(self.out, "{:>MARGIN$}{line}", "prints "))
    }
}

impl Watcher for Lines<'_> {
    fn see(&mut self, _: Event) {}

    fn step(&mut self, step: &Step) {
        self.written = self.line(step);
    }

    fn has_seen_enough(&self) -> bool {
        self.written.is_err()
    }
}
