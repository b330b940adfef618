//! The commands that run programs: `run` and `verify`.

use std::io::{self, BufRead, BufReader, BufWriter, IsTerminal, Read, Write};

use semflow_derive::run::{Ending, Run};
use semflow_derive::{Errors, Language};
use semflow_framework::{Diagnostic, Program, Renderer, Source, printable};
use serde_json::json;

use super::args::{self, Format};
use super::inputs::Input;
use super::project::Project;
use super::terminal::{self, Progress};
use super::{Status, Stop};
use crate::Graphs;
use crate::report::{self, JsonMessage, count};
use crate::verify::{Verdict, Verifier};

fn complain(source: &Source, errors: &[Diagnostic]) {
    let renderer = Renderer::new(source, terminal::has_colour(&io::stderr()));
    errors.iter().for_each(|error| terminal::complain(&renderer.error(error)));
}

pub(super) fn run(project: &Project, args: &args::Run) -> Result<Status, Stop> {
    let mut status = Status::Clean;
    let inputs = project.inputs(&args.files)?;
    if args.format == Some(Format::Html) && inputs.len() > 1 {
        return Err(Stop::Usage("a page shows the trace of one program".to_owned()));
    }
    for input in inputs {
        let (language, program) = match input.load() {
            Ok(loaded) => loaded,
            Err(errors) => {
                complain(errors.file(), errors.diagnostics());
                status = Status::Trouble;
                continue;
            }
        };
        let mut out = BufWriter::with_capacity(
            if io::stdout().is_terminal() { 0 } else { 1 << 13 },
            io::stdout().lock(),
        );
        let run = Run::new(language, &program)
            .on(args.machine)
            .max_steps(args.max_steps.unwrap_or(u64::MAX));
        let stdin = &mut io::stdin().lock();
        let outcome = match args.format {
            _ if !args.trace => run.execute(stdin, &mut out),
            Some(Format::Html) => {
                report::trace_page(&run, (language, &program), stdin, &mut terminal::Stdout)?
            }
            _ => report::trace_text(&run, &program, terminal::width(), stdin, &mut out)?,
        };
        terminal::unless_closed(out.flush())?;
        let (error, own_status) = match outcome.map(|outcome| (outcome.ending, outcome.steps)) {
            Err(error) => (error, Status::Trouble),
            Ok((Ending::Failed(error), _)) => (error, Status::Negative),
            Ok((Ending::CutOff, steps)) => (
                Diagnostic::new(format!(
                    "the run was cut off after {steps} steps, by `--max-steps`"
                )),
                Status::Negative,
            ),
            // This includes a run that a closed pipe has stopped, as it might never end.
            Ok(_) => continue,
        };
        complain(program.source(), &[error]);
        status = status.max(own_status);
    }
    Ok(status)
}

pub(super) fn verify(project: &Project, args: &args::Verify) -> Result<Status, Stop> {
    args.graphs.kind()?;
    let inputs = project.distinct_inputs(&args.files)?;
    let progress = Progress::start(|| inputs.len() as u64);
    let (mut status, mut files, mut contradictions) = (Status::Clean, Vec::new(), 0);
    let mut stdin = Replay::new(io::stdin());
    let (mut steady, mut proved) = (0, 0);
    for input in &inputs {
        let verified = input.load().and_then(|(language, program)| {
            match verdict(language, &program, args, &mut stdin) {
                Ok(verdict) => Ok((program, verdict)),
                Err(error) => Err(Errors::new(program.source(), vec![error])),
            }
        });
        progress.advance(|| 1);
        files.push(entry(input, &verified));
        match verified {
            Ok((program, (graphs, verdict))) => {
                contradictions += verdict.contradictions.len();
                (steady, proved) = (steady + verdict.steady_reads, proved + verdict.proved_reads);
                status =
                    status.max(if contradictions > 0 { Status::Negative } else { Status::Clean });
                if args.format == Format::Text {
                    (&progress).write_all(text(program.source(), graphs, &verdict).as_bytes())?;
                }
            }
            Err(errors) => {
                progress.aside(|| complain(errors.file(), errors.diagnostics()));
                status = Status::Trouble;
            }
        }
    }
    match args.format {
        Format::Json => {
            writeln!(&progress, "{}", json!({"version": report::JSON_VERSION, "files": files}))?
        }
        Format::Summary => writeln!(
            &progress,
            "{}, {}\n{}",
            count(inputs.len(), "file"),
            count(contradictions, "contradiction"),
            share(steady, proved)
        )?,
        _ => {}
    }
    Ok(status)
}

/// How many kinds of graph were held against a run, and what came of it.
pub(super) fn verdict(
    language: &Language,
    program: &Program,
    args: &args::Verify,
    input: &mut Replay<impl Read>,
) -> Result<(usize, Verdict), Diagnostic> {
    let (kind, mode) = (args.graphs.kind().unwrap_or_default(), args.graphs.mode);
    let mut chosen = Graphs::all(language, program);
    chosen.retain(|graphs| {
        kind.is_none_or(|kind| kind == graphs.kind())
            && mode.is_none_or(|mode| mode == graphs.mode())
    });
    if chosen.is_empty() {
        // Building these says why the language has none.
        chosen.push(Graphs::new(kind.unwrap_or_default(), mode.unwrap_or_default()));
    }
    // One kind at a time, since all together would take that many times the memory.
    let mut verdict = None::<Verdict>;
    for graphs in &chosen {
        let mut verifier = Verifier::new(language, program).max_steps(args.max_steps);
        if language.can_run() {
            verifier.add_standard(&graphs.clone().tracking(&args.graphs.track))?;
        }
        let mut outcome = verifier.run(&mut input.rewound())?;
        // The share is that of the first kind, which is what `constprop` uses.
        outcome.proved_reads = verdict
            .as_ref()
            .map_or(outcome.proved_reads, |first| first.proved_reads.min(outcome.steady_reads));
        if !verdict.insert(outcome).contradictions.is_empty() {
            break;
        }
    }
    Ok((chosen.len(), verdict.expect("some kind of graph is always chosen")))
}

/// Gives the same input to several runs, and takes from its source only what some run asks for.
pub(super) struct Replay<R> {
    source: R,
    seen: Vec<u8>,
    position: usize,
}

impl<R: Read> Replay<R> {
    pub fn new(source: R) -> Self {
        Replay { source, seen: Vec::new(), position: 0 }
    }

    fn rewound(&mut self) -> impl BufRead {
        self.position = 0;
        BufReader::new(self)
    }
}

impl<R: Read> Read for Replay<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut count = (&self.seen[self.position..]).read(buffer)?;
        if count == 0 {
            count = self.source.read(buffer)?;
            self.seen.extend_from_slice(&buffer[..count]);
        }
        self.position += count;
        Ok(count)
    }
}

/// How much of what could be proved constant is.
fn share(steady: usize, proved: usize) -> String {
    let percent =
        (100 * proved).checked_div(steady).map(|share| format!(" ({share}%)")).unwrap_or_default();
    format!(
        "{} gave one constant throughout, and constprop proves {proved}{percent}",
        count(steady, "read")
    )
}

fn ending(verdict: &Verdict) -> &'static str {
    match verdict.outcome.ending {
        Ending::Finished => "finished",
        Ending::Failed(_) => "failed",
        _ => "cut off",
    }
}

fn text(source: &Source, graphs: usize, verdict: &Verdict) -> String {
    let renderer = Renderer::new(source, terminal::has_colour(&io::stdout()));
    let shown: String =
        verdict.contradictions.iter().map(|contradiction| renderer.error(contradiction)).collect();
    let (found, steps) = (
        count(verdict.contradictions.len(), "contradiction"),
        count(verdict.outcome.steps as usize, "step"),
    );
    let line = format!(
        "{}: {found} between a run of {steps} ({}) and {} of graph\n",
        source.name(),
        ending(verdict),
        count(graphs, "kind")
    );
    shown
        + &printable(&line)
        + &format!("  {}\n", share(verdict.steady_reads, verdict.proved_reads))
}

fn entry(
    input: &Input,
    verified: &Result<(Program, (usize, Verdict)), Errors>,
) -> serde_json::Value {
    let (path, language) =
        (input.name(), input.language.as_ref().ok().map(|language| language.name()));
    match verified {
        Ok((program, (_, verdict))) => json!({
            "path": path, "language": language, "steps": verdict.outcome.steps, "ending": ending(verdict), "steady_reads": verdict.steady_reads, "proved_reads": verdict.proved_reads,
            "contradictions": JsonMessage::all(program.source(), &verdict.contradictions),
        }),
        Err(errors) => json!({
            "path": path, "language": language, "contradictions": [], "errors": JsonMessage::all(errors.file(), errors.diagnostics()),
        }),
    }
}
