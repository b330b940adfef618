//! Runs a pass or `cfg` on many files at once, and prints the results in a fixed order.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::num::NonZeroUsize;

use semflow_framework::pass::Pass;
use semflow_framework::{Renderer, printable};

use super::analyse::Job;
use super::args::{Analysis, Calls, FindingOptions, Format as Choice};
use super::baseline::Baseline;
use super::inputs::Input;
use super::ordered::{self, Joined};
use super::project::Project;
use super::rules::Rules;
use super::terminal::{self, Progress};
use super::{Status, Stop};
use crate::report::{self, Analysed, Format};
use crate::{GraphKind, Graphs};

/// Below this much work, threads cost more than they save.
const SMALL: u64 = 32 << 10;

/// Two files larger than this could together need more memory than the limits allow one.
const HUGE: u64 = 4 << 20;

/// What is made of each file.
#[derive(Clone, Copy)]
pub(super) enum Task<'a> {
    Pass(&'a dyn Pass),
    Graphs,
    Calls,
}

pub(super) fn run(
    project: &Project,
    task: Task,
    findings: &FindingOptions,
    args: Analysis,
) -> Result<Status, Stop> {
    let (pass, follows_calls) = match task {
        Task::Pass(pass) => (Some(pass), pass.follows_calls() && args.calls == Calls::Follow),
        Task::Graphs => (None, false),
        Task::Calls => (None, true),
    };
    let usual =
        if pass.is_some_and(Pass::prefers_paths) { GraphKind::Path } else { GraphKind::Expr };
    let graphs = args.graphs.graphs(usual)?;
    let is_drawn =
        matches!(args.format, Choice::Dot | Choice::Mermaid | Choice::Svg | Choice::Html);
    let is_any_kind = match task {
        Task::Pass(pass) => !pass.looks_at_nodes() && !pass.prefers_paths() && !is_drawn,
        Task::Graphs => false,
        Task::Calls => true,
    };
    let fastest = (is_any_kind && args.graphs.kind()?.is_none())
        .then(|| Graphs::new(GraphKind::Stmt, graphs.mode()));
    let baseline = Baseline::open(&findings.baseline)?;
    let inputs = project.distinct_inputs(&args.files)?;
    let work: u64 = inputs.iter().map(Input::size).sum();
    let progress = Progress::start(|| work);
    let job = Job {
        pass,
        rules: Rules::new(pass.map_or(&[], Pass::rules), &findings.rules, &project.config),
        rule_names: &project.rule_names,
        baseline: baseline.as_ref(),
        follows_calls,
        graphs,
        fastest,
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
    let takes_turns = inputs.iter().filter(|input| input.size() > HUGE).count() > 1;
    let threads = if takes_turns { 1 } else { args.jobs.map_or_else(cores, usize::from).min(256) };
    let batch = Batch { job, inputs, threads };
    let colour = terminal::has_colour(&io::stdout());
    let status = match (args.format, pass) {
        (format, None) if follows_calls => match format {
            Choice::Text => batch.print(&report::CallsText),
            Choice::Json => batch.print(&report::CallsJson),
            Choice::Dot => batch.print(&report::CallsPictures(report::dot)),
            Choice::Mermaid => batch.print(&report::CallsPictures(report::mermaid)),
            Choice::Svg => batch.print(&report::CallsPictures(report::drawn)),
            _ => Err(Stop::Usage("`calls` prints text, json, dot, mermaid or svg".to_owned())),
        },
        (Choice::Text, Some(pass)) => batch.print(&report::PassText { pass, colour }),
        (Choice::Text, None) => batch.print(&report::GraphText),
        (Choice::Json, Some(pass)) => batch.print(&report::Json { pass }),
        (Choice::Json, None) => batch.print(&report::GraphJson),
        (Choice::Summary, _) => batch.print(&report::Summary { pass }),
        (Choice::Dot, _) => batch.print(&report::Pictures(report::dot)),
        (Choice::Mermaid, _) => batch.print(&report::Pictures(report::mermaid)),
        (Choice::Svg, _) => batch.print(&report::Svg),
        (Choice::Html, _) => batch.print(&report::Page { pass }),
        (Choice::Sarif, Some(pass)) => batch.print(&report::Sarif::new(pass)),
        (Choice::Concise, Some(_)) => batch.print(&report::Concise),
        (Choice::Github, Some(_)) => batch.print(&report::Github::new()),
        (Choice::Sarif | Choice::Concise | Choice::Github, None) => Err(Stop::Usage(
            "`cfg` has no findings to put in this format; try `check --format sarif`".to_owned(),
        )),
    }?;
    drop(batch);
    drop(progress);
    baseline.map_or(Ok(()), Baseline::save)?;
    Ok(status)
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
        let work = |input: &Input, out: &mut dyn Write| {
            self.job.file(input, format, out, |analysed, functions, out| {
                let notes = functions.iter().filter_map(|own| format.note(own));
                Ok(Done::<F> {
                    complaints: complaints(analysed, format, notes),
                    status: status(analysed),
                    file: format.file(analysed, functions, out)?,
                })
            })
        };
        let pool = (self.threads > 1)
            .then(|| rayon::ThreadPoolBuilder::new().num_threads(self.threads).build().ok());
        let (progress, is_terminal) = (self.job.progress, io::stdout().is_terminal());
        let (mut status, mut files) = (Status::Clean, Vec::new());

        let mut out = BufWriter::with_capacity(1 << 16, progress);
        format.start(&mut out)?;
        let mut joined = Joined::new(&mut out, F::BETWEEN_FILES);
        ordered::for_each(
            pool.flatten().as_ref(),
            &self.inputs,
            &mut joined,
            work,
            |done, out| {
                // On a terminal, results show as they come, in order with the errors.
                if is_terminal {
                    out.flush()?;
                }
                if !done.complaints.is_empty() {
                    progress.aside(|| terminal::complain(&done.complaints));
                }
                status = status.max(done.status);
                files.push(done.file);
                Ok(())
            },
        )?;
        let caveat = format.finish(files, &mut out)?;
        out.flush()?;
        if let Some(caveat) = caveat {
            progress.aside(|| terminal::note(&caveat));
        }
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

fn complaints<'a>(
    analysed: &'a Analysed,
    format: &impl Format,
    format_notes: impl Iterator<Item = &'a str>,
) -> String {
    let renderer = std::cell::LazyCell::new(|| {
        Renderer::new(analysed.source, terminal::has_colour(&io::stderr()))
    });
    let notes = analysed
        .notes
        .iter()
        .map(String::as_str)
        .chain(format_notes)
        .map(|note| printable(&format!("note: {}: {note}\n", analysed.source.name())));
    let error = |own| format.error(analysed.source, own).unwrap_or_else(|| renderer.error(own));
    let warnings = analysed.warnings.iter().map(|warning| {
        report::concise(analysed.source, warning.span().unwrap_or_default(), "warning", warning)
    });
    analysed.errors.iter().map(error).chain(warnings).chain(notes).collect()
}
