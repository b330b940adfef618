//! Runs a pass or `cfg` on many files at once, and prints the results in a fixed order.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::sync::Mutex;

use semflow_framework::calls::World;
use semflow_framework::pass::Pass;
use semflow_framework::{Renderer, printable};

use super::analyse::Job;
use super::args::{Analysis, Calls, FindingOptions, Format as Choice};
use super::baseline::Baseline;
use super::inputs::{Input, Loaded};
use super::link::Share;
use super::members::{self, Group};
use super::ordered::{self, Joined};
use super::project::Project;
use super::rules::Rules;
use super::terminal::{self, Progress};
use super::worlds::Worlds;
use super::{Status, Stop};
use crate::report::{self, Analysed, AnyFormat, Erased, Format, Kept};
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
    Calls { depth: Option<u32> },
}

pub(super) fn run(
    project: &Project,
    task: Task,
    findings: &FindingOptions,
    args: Analysis,
) -> Result<Status, Stop> {
    let (pass, follows_calls) = match task {
        Task::Pass(pass) => (Some(pass), pass.follows_calls() && args.calls == Calls::Follow),
        // On the page, a call leads to its callee.
        Task::Graphs => (None, args.format == Choice::Html && args.calls == Calls::Follow),
        Task::Calls { .. } => (None, true),
    };
    let usual =
        if pass.is_some_and(Pass::prefers_paths) { GraphKind::Path } else { GraphKind::Expr };
    let graphs = args.graphs.graphs(usual)?;
    let is_drawn =
        matches!(args.format, Choice::Dot | Choice::Mermaid | Choice::Svg | Choice::Html);
    let is_any_kind = match task {
        Task::Pass(_) => !is_drawn,
        Task::Graphs => false,
        Task::Calls { .. } => true,
    };
    let is_free = is_any_kind && args.graphs.kind()?.is_none();
    let fastest = Graphs::fastest_for(pass, graphs.mode()).filter(|_| is_free);
    let is_outlined = args.outline
        && match task {
            Task::Pass(_) => is_drawn,
            Task::Graphs => true,
            Task::Calls { .. } => false,
        };
    if args.outline && !is_outlined {
        terminal::note("`--outline` changes only the output of `cfg`, and the pictures of a pass");
    }
    let baseline = Baseline::open(&findings.baseline)?;
    let inputs = project.distinct_inputs(&args.files)?;
    let rules = Rules::new(pass.map_or(&[], Pass::rules), &findings.rules, &project.config);
    // What looks at one function at a time assumes nothing.
    let asked = if follows_calls { args.world.or(project.config.world) } else { Some(World::Open) };
    let used = inputs.iter().filter_map(|input| input.language.as_ref().ok().copied());
    let worlds = Worlds::new(project, asked, (pass, rules.on()), used)?;
    let world = worlds.world;
    let groups = match (task, world) {
        (Task::Calls { .. }, _) | (_, World::Closed) => {
            members::groups(project, &args.files, &inputs)?
        }
        _ => Vec::new(),
    };
    // A member of a project is worked on twice more: it is read, and its graphs are built.
    let members =
        groups.iter().flat_map(|group| &group.members).map(|member| 2 * member.input.size());
    let work: u64 = inputs.iter().map(Input::size).chain(members).sum();
    let progress = Progress::start(|| work);
    let job = Job {
        pass,
        rules,
        settings: findings.settings.clone().into(),
        worlds,
        rule_names: &project.rule_names,
        baseline: baseline.as_ref(),
        follows_calls,
        graphs,
        fastest,
        makes_outlines: is_outlined || args.format == Choice::Html,
        mode: args.graphs.mode,
        track: &args.graphs.track,
        function: args.function.as_deref(),
        depth: if let Task::Calls { depth } = task { depth } else { None },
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
    let batch = Batch { job, inputs, groups, threads, is_last: project.is_last };
    let colour = terminal::has_colour(&io::stdout());
    let outlines = |describe| batch.print(&report::OutlinePictures { pass, describe });
    let status = match (args.format, pass) {
        _ if let Some(observer) = project.observer => batch.print(observer),
        (format, None) if matches!(task, Task::Calls { .. }) => match format {
            Choice::Text => batch.print(&report::CallsText { world }),
            Choice::Json => batch.print(&report::CallsJson { world }),
            Choice::Dot => batch.print(&report::CallsPictures(report::dot)),
            Choice::Mermaid => batch.print(&report::CallsPictures(report::mermaid)),
            Choice::Svg => batch.print(&report::CallsPictures(report::drawn)),
            _ => Err(Stop::Usage("`calls` prints text, json, dot, mermaid or svg".to_owned())),
        },
        (Choice::Text, _) if is_outlined => batch.print(&report::OutlineText),
        (Choice::Json, _) if is_outlined => batch.print(&report::OutlineJson),
        (Choice::Dot, _) if is_outlined => outlines(Some(report::dot)),
        (Choice::Mermaid, _) if is_outlined => outlines(Some(report::mermaid)),
        (Choice::Svg, _) if is_outlined => outlines(None),
        (Choice::Text, Some(pass)) => batch.print(&report::PassText { pass, world, colour }),
        (Choice::Text, None) => batch.print(&report::GraphText),
        (Choice::Json, Some(pass)) => batch.print(&report::Json { pass, world }),
        (Choice::Json, None) => batch.print(&report::GraphJson),
        (Choice::Summary, _) => batch.print(&report::Summary { pass, world }),
        (Choice::Dot, _) => batch.print(&report::Pictures(report::dot)),
        (Choice::Mermaid, _) => batch.print(&report::Pictures(report::mermaid)),
        (Choice::Svg, _) => batch.print(&report::Svg),
        (Choice::Html, _) => batch.print(&report::Page { pass, world }),
        (Choice::Sarif, Some(pass)) => batch.print(&report::Sarif::new(pass, world)),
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
    /// The projects whose files are linked together. Any other file is read when its turn comes.
    groups: Vec<Group<'a>>,
    threads: usize,
    /// If so, projects are not freed, which would take a tenth of the time.
    is_last: bool,
}

/// A file to report on.
struct Turn<'a> {
    input: &'a Input<'a>,
    /// Both are absent unless it is one of a project's files.
    loaded: Option<&'a Loaded<'a>>,
    share: Mutex<Option<Share<'a>>>,
}

struct Done {
    file: Kept,
    /// For standard error.
    complaints: String,
    status: Status,
}

impl Batch<'_> {
    fn print(&self, format: &impl Format) -> Result<Status, Stop> {
        self.print_any(&Erased(format))
    }

    fn print_any(&self, format: &AnyFormat) -> Result<Status, Stop> {
        let pool = (self.threads > 1)
            .then(|| rayon::ThreadPoolBuilder::new().num_threads(self.threads).build().ok())
            .flatten();
        let load = |group| within(pool.as_ref(), || self.job.load(group));
        let loaded: Vec<_> = self.groups.iter().map(load).collect();
        let turns = within(pool.as_ref(), || self.turns(&loaded, format));
        let work = |Turn { input, loaded, share }: &Turn, out: &mut dyn Write| {
            let loaded = if let Some(loaded) = loaded { loaded } else { &input.load() };
            let share = share.lock().ok().and_then(|mut share| share.take());
            let mut done = None;
            self.job.file(input, loaded, share, format, out, &mut |analysed, functions, out| {
                let notes = functions.iter().filter_map(|function| format.note(function));
                done = Some(Done {
                    complaints: complaints(analysed, format, notes),
                    status: status(analysed),
                    file: format.file(analysed, functions, out)?,
                });
                Ok(())
            })?;
            Ok(done)
        };
        let (progress, is_terminal) = (self.job.progress, io::stdout().is_terminal());
        let (mut status, mut files) = (Status::Clean, Vec::new());

        let mut out = BufWriter::with_capacity(1 << 16, progress);
        format.start(&mut out)?;
        let mut joined = Joined::new(&mut out, format.between_files());
        ordered::for_each(pool.as_ref(), &turns, &mut joined, work, |done, out| {
            let Some(done) = done else { return Ok(()) };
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
        })?;
        let caveat = format.finish(files, &mut out)?;
        out.flush()?;
        // With no finding, a pass that has rules claims nothing.
        let claims = !self.job.rules.are_declared() || status != Status::Clean;
        let world = report::world_assumption(self.job.worlds.world);
        let world = world.filter(|_| claims && !format.states_world());
        for note in world.into_iter().chain(caveat.as_deref()) {
            progress.aside(|| terminal::note(note));
        }
        drop(turns);
        std::mem::forget(self.is_last.then_some(loaded));
        Ok(status)
    }

    /// Links each project, whose members are `loaded`.
    fn turns<'p>(&'p self, loaded: &'p [Vec<Loaded>], format: &AnyFormat) -> Vec<Turn<'p>> {
        let alone = |input| Turn { input, loaded: None, share: Mutex::new(None) };
        let mut turns: Vec<_> = self.inputs.iter().map(alone).collect();
        for (group, loaded) in self.groups.iter().zip(loaded) {
            let shares = self.job.link_group(group, loaded, format);
            let linked = shares.iter().find_map(|share| share.linked.as_ref());
            std::mem::forget(linked.filter(|_| self.is_last).map(|linked| linked.project.clone()));
            for ((member, loaded), share) in group.members.iter().zip(loaded).zip(shares) {
                if let Some(turn) = member.named.map(|index| &mut turns[index]) {
                    (turn.loaded, turn.share) = (Some(loaded), Mutex::new(Some(share)));
                }
            }
        }
        turns
    }
}

fn within<T: Send>(pool: Option<&rayon::ThreadPool>, work: impl FnOnce() -> T + Send) -> T {
    match pool {
        Some(pool) => pool.install(work),
        None => work(),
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
    format: &AnyFormat,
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
    let error =
        |mistake| format.error(analysed.source, mistake).unwrap_or_else(|| renderer.error(mistake));
    let warnings = analysed.warnings.iter().map(|warning| {
        report::concise(analysed.source, warning.span().unwrap_or_default(), "warning", warning)
    });
    analysed.errors.iter().map(error).chain(warnings).chain(notes).collect()
}
