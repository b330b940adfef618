//! Runs the commands that the files of a suite ask for.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::ArgMatches;
use semflow_derive::run::Run;
use semflow_derive::{Language, Mode};
use semflow_framework::pass::Pass;
use semflow_framework::{Diagnostic, Program, Renderer};

use super::compare::{self, Checked};
use super::notation::{Command, Notes, Wanted};
use super::observer::{Observed, Observer};
use crate::GraphKind;
use crate::cli::args::{self, Analysis, BaselineOptions, ConfigOptions};
use crate::cli::commands::{self, parsed};
use crate::cli::execute::{self, Replay};
use crate::cli::inputs::Input;
use crate::cli::{Analyze, Stop, suggest};

/// Unless its test says otherwise, a run is taken to be endless after this many steps.
const MOST_STEPS: u64 = 10_000_000;

/// A file with notes.
pub(super) struct Case<'a> {
    pub path: &'a Path,
    pub identity: Option<PathBuf>,
    pub language: &'a Language,
    pub program: &'a Program,
    pub notes: Notes<'a>,
}

pub(super) struct Suite<'a> {
    pub analyze: &'a Analyze,
    /// These two are what `test` itself is given.
    pub options: &'a ConfigOptions,
    pub language: Option<&'a str>,
    pub every_graph: bool,
    pub colour: bool,
    pub cases: &'a [Case<'a>],
    /// By case.
    pub checked: Vec<Checked>,
}

/// The folder of the file at `path`.
pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

impl Suite<'_> {
    pub fn render(&self, case: &Case, faults: &[Diagnostic]) -> String {
        let renderer = Renderer::new(case.program.source(), self.colour);
        faults.iter().map(|fault| renderer.error(fault)).collect()
    }

    /// What is wrong with `command` of the case at `index`. It is empty if the test passes.
    pub fn run(&mut self, index: usize, command: &Command) -> String {
        let case = &self.cases[index];
        let faults = match self.attempt(index, command) {
            Ok(faults) => return faults,
            Err(Stop::Usage(message)) => [Diagnostic::at(command.words.span, message)],
            Err(stop) => return stop.message(self.colour),
        };
        self.render(case, &faults)
    }

    fn attempt(&mut self, index: usize, command: &Command) -> Result<String, Stop> {
        let case = &self.cases[index];
        let words: Vec<_> = command.words.text.split_whitespace().collect();
        let mut passes = self.analyze.passes.iter();
        let name = words.first().copied().unwrap_or_default();
        let pass = passes.find(|pass| pass.name() == name);
        if pass.is_none() && !["run", "verify"].contains(&name) {
            let names = self.analyze.passes.iter().map(|pass| pass.name()).chain(["run", "verify"]);
            let help = suggest::instead_of(name, &Vec::from_iter(names));
            return Err(Stop::Usage(format!("a test cannot run `{name}`; {help}")));
        }
        let path = if command.takes_folder { folder_of(case.path) } else { case.path };
        let args = ["analyze"].iter().chain(&words).chain(&["--"]).map(OsString::from);
        let matches =
            commands::syntax(self.analyze).try_get_matches_from(args.chain([path.into()]));
        let matches = matches.map_err(|error| {
            let error = error.to_string();
            let first =
                error.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
            Stop::Usage(Vec::from_iter(first.split_whitespace()).join(" "))
        })?;
        let matches = matches.subcommand_matches(name).unwrap_or(&matches);
        let options: ConfigOptions = parsed(matches)?;
        let is_given = |id: &str| matches.try_contains_id(id).unwrap_or(false);
        if options.no_config || ["lang", "semantics", "config"].into_iter().any(is_given) {
            let message = "the language and the settings are given to `analyze test` itself, or in a semflow.toml";
            return Err(Stop::Usage(message.to_owned()));
        }
        if matches.get_raw("paths").is_some_and(|paths| paths.len() > 1) {
            return Err(Stop::Usage(
                "a test names no paths; `test folder:` takes the file's folder".to_owned(),
            ));
        }
        match pass {
            Some(pass) => self.of_pass(index, command, &**pass, matches),
            None if command.takes_folder => {
                Err(Stop::Usage(format!("`{name}` takes one program; write `test: {name}`")))
            }
            None => {
                let faults = self.of_run(index, command, name, matches)?;
                Ok(self.render(case, &faults))
            }
        }
    }

    fn of_run(
        &mut self,
        index: usize,
        command: &Command,
        name: &str,
        matches: &ArgMatches,
    ) -> Result<Vec<Diagnostic>, Stop> {
        let Case { language, program, notes, .. } = &self.cases[index];
        let input: String = notes.input.iter().map(|line| format!("{}\n", line.text)).collect();
        let found = if name == "verify" {
            let args: args::Verify = parsed(matches)?;
            args.graphs.kind()?;
            let verdict =
                execute::verdict(language, program, &args, &mut Replay::new(input.as_bytes()));
            verdict.map(|(_, verdict)| verdict.contradictions)
        } else {
            let (args, mut output) = (parsed::<args::Run>(matches)?, Vec::new());
            let run = Run::new(language, program).on(args.machine);
            let run = run.max_steps(args.max_steps.unwrap_or(MOST_STEPS));
            run.execute(&mut input.as_bytes(), &mut output).map(|outcome| {
                let (output, checked) =
                    (String::from_utf8_lossy(&output), &mut self.checked[index]);
                compare::of_run(notes, command.words.span, &output, &outcome.ending, checked)
            })
        };
        Ok(found.unwrap_or_else(|error| vec![error]))
    }

    fn of_pass(
        &mut self,
        index: usize,
        command: &Command,
        pass: &dyn Pass,
        matches: &ArgMatches,
    ) -> Result<String, Stop> {
        let case = &self.cases[index];
        if !pass.rules().is_empty() {
            let BaselineOptions { baseline, write_baseline } = parsed(matches)?;
            if baseline.or(write_baseline).is_some() {
                return Err(Stop::Usage("a test takes no baseline".to_owned()));
            }
        }
        let start = folder_of(case.path).canonicalize().ok();
        let (observer, options) =
            (Observer::default(), ConfigOptions { start, ..self.options.clone() });
        let mut project = commands::project_with(self.analyze, &options, self.language)?;
        (project.observer, project.is_last) = (Some(&observer), false);
        for (graph, mode) in self.graphs(case, pass, &parsed(matches)?) {
            let mut args: Analysis = parsed(matches)?;
            (args.graphs.graph, args.graphs.mode) =
                (graph.or(args.graphs.graph), mode.or(args.graphs.mode));
            commands::run_pass(pass, &project, matches, args)?;
            let mut faults = String::new();
            for observed in observer.take() {
                let identity = observed.path.canonicalize().ok();
                let known = self.cases.iter().position(|case| case.identity == identity);
                let input = project.named(&observed.path);
                let Some(other) =
                    known.map(|position| &self.cases[position]).filter(|_| !observed.has_errors)
                else {
                    faults += &self.of_outsider(command, case, &input, &observed, pass);
                    continue;
                };
                let has = |rule: &str| pass.rules().iter().any(|declared| declared.name == rule);
                let checked = &mut self.checked[known.unwrap_or(index)];
                let found =
                    compare::of_pass(other.program.source(), &other.notes, &observed, has, checked);
                faults += &self.render(other, &found);
            }
            if !faults.is_empty() {
                let graph =
                    graph.map(|graph| format!(" --graph {}", graph.name())).unwrap_or_default();
                let mode = if mode == Some(Mode::Interpreted) { " --mode interpreted" } else { "" };
                return Ok(if self.every_graph {
                    format!("{faults}note: this is with `{}{graph}{mode}`\n", command.words.text)
                } else {
                    faults
                });
            }
        }
        Ok(String::new())
    }

    /// What is wrong with a file that has errors, or is none of the cases.
    fn of_outsider(
        &self,
        command: &Command,
        case: &Case,
        input: &Input,
        observed: &Observed,
        pass: &dyn Pass,
    ) -> String {
        match input.load() {
            Ok((_, program)) if !observed.has_errors => {
                let (source, notes) = (program.source(), Notes::of(&program));
                let has = |rule: &str| pass.rules().iter().any(|declared| declared.name == rule);
                let faults = compare::of_pass(source, &notes, observed, has, &mut Checked::new());
                let renderer = Renderer::new(source, self.colour);
                notes.mistakes.iter().chain(&faults).map(|fault| renderer.error(fault)).collect()
            }
            _ => {
                let message = format!("{} could not be analysed", input.name());
                self.render(case, &[Diagnostic::at(command.words.span, message)])
            }
        }
    }

    /// The kinds of graph and the modes to put in place of those that `args` leave open.
    fn graphs(
        &self,
        case: &Case,
        pass: &dyn Pass,
        args: &Analysis,
    ) -> Vec<(Option<GraphKind>, Option<Mode>)> {
        let (mut kinds, mut modes) = (vec![None], vec![None]);
        if self.every_graph && matches!(args.graphs.kind(), Ok(None)) && !pass.prefers_paths() {
            kinds = [GraphKind::Expr, GraphKind::Stmt, GraphKind::Block].map(Some).into();
            kinds.retain(|&kind| {
                kind != Some(GraphKind::Stmt) || case.program.signature().has_statements()
            });
        }
        if self.every_graph && args.graphs.mode.is_none() && case.language.is_compiled() {
            modes = [Mode::Compiled, Mode::Interpreted].map(Some).into();
        }
        kinds.iter().flat_map(|&kind| modes.iter().map(move |&mode| (kind, mode))).collect()
    }

    /// The mistakes in the notes of the case at `index`, and the notes that no command has checked.
    pub fn leftovers(&self, index: usize) -> String {
        let case @ Case { notes, .. } = &self.cases[index];
        let rules: Vec<_> = self.analyze.rules().map(|rule| rule.name).collect();
        let of_passes = notes.expectations.iter().map(|expectation| {
            let help = match expectation.wanted {
                Wanted::Fact { .. } => {
                    "a comment such as `test: constprop` must name a pass that gives facts"
                        .to_owned()
                }
                Wanted::Finding { rule, .. } => {
                    let mut passes = self.analyze.passes.iter();
                    match passes
                        .find(|pass| pass.rules().iter().any(|declared| declared.name == rule))
                    {
                        Some(pass) => format!("add the comment `test: {}`", pass.name()),
                        None => format!(
                            "there is no rule `{rule}`; {}",
                            suggest::instead_of(rule, &rules)
                        ),
                    }
                }
            };
            (expectation.written.span, help)
        });
        let of_runs = notes.output.iter().chain(&notes.failures);
        let of_runs = of_runs.map(|note| (note.span, "add the comment `test: run`".to_owned()));
        let unchecked =
            of_passes.chain(of_runs).filter(|entry| !self.checked[index].contains(&entry.0));
        let unchecked = unchecked
            .map(|(span, help)| Diagnostic::at(span, "no test checks this").with_help(help));
        self.render(case, &Vec::from_iter(notes.mistakes.iter().cloned().chain(unchecked.take(1))))
    }
}
