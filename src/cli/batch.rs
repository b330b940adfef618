//! Runs a pass or `cfg` on many files at once, and prints the results in a fixed order.

use std::collections::BTreeMap;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;

use semflow_framework::pass::Pass;
use semflow_framework::{Renderer, printable};

use super::analyse::Job;
use super::args::{Analysis, Format as Choice};
use super::inputs::{Input, Languages};
use super::terminal::{self, Progress};
use super::{Status, Stop};
use crate::GraphKind;
use crate::report::{self, Analysed, Format};

/// Below this much work, threads cost more than they save.
const SMALL: u64 = 32 << 10;

pub(super) fn run(
    languages: &Languages,
    pass: Option<&dyn Pass>,
    rules: Vec<String>,
    args: Analysis,
) -> Result<Status, Stop> {
    let usual =
        if pass.is_some_and(Pass::prefers_paths) { GraphKind::Path } else { GraphKind::Expr };
    let graphs = args.graphs.graphs(usual)?;
    let inputs = languages.inputs(&args.paths)?;
    let work: u64 = inputs.iter().map(Input::size).sum();
    let progress = Progress::start(|| work);
    let job = Job {
        pass,
        rules,
        graphs,
        mode: args.graphs.mode,
        track: &args.graphs.track,
        function: args.function.as_deref(),
        progress: &progress,
    };
    let cores = || {
        if work < SMALL {
            1
        } else {
            std::thread::available_parallelism().map_or(1, NonZeroUsize::get)
        }
    };
    let batch = Batch { job, inputs, threads: args.jobs.map_or_else(cores, usize::from).min(256) };
    let colour = terminal::has_colour(&io::stdout());
    match (args.format, pass) {
        (Choice::Text, Some(pass)) => batch.print(&report::PassText { pass, colour }),
        (Choice::Text, None) => batch.print(&report::GraphText),
        (Choice::Json, _) => batch.print(&report::Json { pass }),
        (Choice::Summary, _) => batch.print(&report::Summary { pass }),
        (Choice::Dot, _) => batch.print(&report::Pictures(report::dot)),
        (Choice::Mermaid, _) => batch.print(&report::Pictures(report::mermaid)),
        (Choice::Svg, _) => batch.print(&report::Svg),
        (Choice::Html, _) => batch.print(&report::Page { pass }),
        (Choice::Sarif, Some(pass)) => batch.print(&report::Sarif::new(pass)),
        (Choice::Sarif, None) => Err(Stop::Usage(
            "SARIF holds findings, and `cfg` has none; try `check --format sarif`".to_owned(),
        )),
    }
}

struct Batch<'a> {
    job: Job<'a>,
    inputs: Vec<Input<'a>>,
    threads: usize,
}

struct Done<F: Format> {
    file: F::File,
    /// For standard error.
    complaints: String,
    status: Status,
}

impl Batch<'_> {
    fn print<F: Format>(&self, format: &F) -> Result<Status, Stop> {
        let work = |input: &Input| {
            self.job.file(input, format, |analysed, graphs| Done::<F> {
                complaints: complaints(analysed, graphs.iter().filter_map(|own| format.note(own))),
                status: status(analysed),
                file: format.file(analysed, graphs),
            })
        };
        let pool = (self.threads > 1)
            .then(|| rayon::ThreadPoolBuilder::new().num_threads(self.threads).build().ok());
        let Some(pool) = pool.flatten() else {
            return self.write(format, self.inputs.iter().map(work));
        };
        let is_over = AtomicBool::new(false);
        pool.in_place_scope_fifo(|scope| {
            let (sender, receiver) = mpsc::channel();
            for (index, input) in self.inputs.iter().enumerate() {
                let (sender, work, is_over) = (sender.clone(), &work, &is_over);
                scope.spawn_fifo(move |_| {
                    if !is_over.load(Ordering::Relaxed) {
                        let _ = sender.send((index, work(input)));
                    }
                });
            }
            drop(sender);
            let mut early = BTreeMap::new();
            let in_order = (0..self.inputs.len()).map_while(|index| {
                while !early.contains_key(&index) {
                    early.extend([receiver.recv().ok()?]);
                }
                early.remove(&index)
            });
            let status = self.write(format, in_order);
            is_over.store(true, Ordering::Relaxed);
            status
        })
    }

    fn write<F: Format>(
        &self,
        format: &F,
        results: impl Iterator<Item = Done<F>>,
    ) -> Result<Status, Stop> {
        let (progress, mut status) = (self.job.progress, Status::Clean);
        let files = results.map(|done| {
            status = status.max(done.status);
            if !done.complaints.is_empty() {
                progress.aside(|| terminal::complain(&done.complaints));
            }
            done.file
        });
        // On a terminal, results show as they come, in order with the errors.
        let mut out = BufWriter::with_capacity(
            if io::stdout().is_terminal() { 0 } else { 1 << 16 },
            progress,
        );
        format.write(files, &mut out)?;
        out.flush()?;
        Ok(status)
    }
}

fn status(analysed: &Analysed) -> Status {
    match (&analysed.errors[..], &analysed.findings[..]) {
        ([_, ..], _) => Status::Trouble,
        (_, [_, ..]) => Status::Negative,
        _ => Status::Clean,
    }
}

fn complaints<'a>(analysed: &'a Analysed, format_notes: impl Iterator<Item = &'a str>) -> String {
    let renderer = std::cell::LazyCell::new(|| {
        Renderer::new(analysed.source, terminal::has_colour(&io::stderr()))
    });
    let notes = analysed
        .notes
        .iter()
        .map(String::as_str)
        .chain(format_notes)
        .map(|note| printable(&format!("note: {}: {note}\n", analysed.source.name())));
    analysed.errors.iter().map(|error| renderer.error(error)).chain(notes).collect()
}
