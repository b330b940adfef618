//! Analyses one file: its graphs, and a pass on each.

use std::io::{self, Write};

use rayon::prelude::*;
use semflow_derive::{Language, Mode};
use semflow_framework::cfg::Cfg;
use semflow_framework::names::{FunctionId, VariableId};
use semflow_framework::pass::{Pass, Report};
use semflow_framework::{Diagnostic, Program};

use super::baseline::Baseline;
use super::inputs::Input;
use super::ordered::Joined;
use super::rules::Rules;
use super::silence;
use super::terminal::Progress;
use super::whole_file::{self, FUNCTIONS_FOR_THREADS};
use crate::Graphs;
use crate::report::{Analysed, Format};

/// In bytes of source: how much may be worked on at once while its graphs wait to be written.
const SOURCE_AT_ONCE: u32 = 64 << 10;

/// What to do with each file.
pub(super) struct Job<'a> {
    pub pass: Option<&'a dyn Pass>,
    pub rules: Rules<'a>,
    /// All that a comment may allow.
    pub rule_names: &'a [&'a str],
    pub baseline: Option<&'a Baseline<'a>>,
    pub graphs: Graphs,
    /// The `stmt` graphs to use in their place, where a language has statements.
    pub fastest: Option<Graphs>,
    /// Whether all graphs of a file are built first, and joined by their calls.
    pub follows_calls: bool,
    pub mode: Option<Mode>,
    pub track: &'a [String],
    pub function: Option<&'a str>,
    pub progress: &'a Progress,
}

/// What one function adds to its file's results.
struct Part<F: Format> {
    report: Report,
    kept: F::Function,
}

impl Job<'_> {
    /// Analyses `input`, writing its graphs if `format` does, and hands the results to `finish`.
    pub fn file<F: Format, T>(
        &self,
        input: &Input,
        format: &F,
        out: &mut dyn Write,
        finish: impl FnOnce(&Analysed, Vec<F::Function>, &mut dyn Write) -> io::Result<T>,
    ) -> io::Result<T> {
        let (language, program) = match input.load() {
            Ok(loaded) => loaded,
            Err(errors) => {
                self.progress.advance(|| input.size());
                let name = input.language.as_ref().ok().map(|language| language.name());
                let mut analysed = Analysed {
                    errors: errors.diagnostics().to_vec(),
                    ..Analysed::new(input.path(), errors.file(), name)
                };
                if let Some(baseline) = self.baseline {
                    baseline.apply(&mut analysed);
                }
                format.start_file(&analysed, out)?;
                return finish(&analysed, Vec::new(), out);
            }
        };
        let mut analysed = Analysed {
            program: Some(&program),
            ..Analysed::new(input.path(), program.source(), Some(language.name()))
        };
        let is_wanted = |&id: &FunctionId| {
            let function = program.names().function(id);
            self.function.is_none_or(|name| function.name == name || function.dotted_name() == name)
        };
        let functions: Vec<_> = program.names().functions().filter(is_wanted).collect();
        analysed.notes = self.notes(language, &program, functions.is_empty());
        format.start_file(&analysed, out)?;

        let rules = self.rules.of_file(input.path());
        let share = std::sync::LazyLock::new(|| input.size() / functions.len() as u64);
        let graphs = self
            .fastest
            .as_ref()
            .filter(|_| program.signature().has_statements())
            .unwrap_or(&self.graphs);
        let blank_report = |cfg: &Cfg| {
            let is_drawn =
                functions.binary_search(&cfg.function_id()).is_ok() && format.draws_states(cfg);
            let mut report = if is_drawn { Report::with_states() } else { Report::default() };
            (report.rules, report.wants_sources) = (Some(rules.clone()), F::NAMES_SOURCES);
            report
        };
        let part = |cfg: &Cfg, mut report: Report| {
            report.findings.retain(|finding| self.rules.reports(&rules, finding.rule));
            report.notes.extend_from_slice(cfg.notes());
            self.progress.advance(|| *share);
            Part::<F> { kept: format.function(cfg, &report), report }
        };
        let mut kept = Vec::new();
        let mut add = |part: Result<Part<F>, Diagnostic>| match part {
            Ok(mut part) => {
                analysed.facts.append(&mut part.report.facts);
                analysed.fields.append(&mut part.report.fields);
                analysed.findings.append(&mut part.report.findings);
                analysed.notes.append(&mut part.report.notes);
                kept.push(part.kept);
            }
            Err(error) if analysed.errors.last() == Some(&error) => {}
            Err(error) => analysed.errors.push(error),
        };

        let whole = (self.follows_calls && !functions.is_empty())
            .then(|| whole_file::analyse(language, &program, graphs, self.pass, blank_report));
        let (file, follows_calls) = match whole {
            Some(Ok((file, reports))) => {
                let each = file.graphs().iter().zip(reports);
                let wanted =
                    each.filter(|(cfg, _)| functions.binary_search(&cfg.function_id()).is_ok());
                let parts: Vec<_> = wanted.map(|(cfg, report)| part(cfg, report)).collect();
                // A pass is done with the graphs, and its facts can have their memory.
                let file = self.pass.is_none().then_some(file);
                parts.into_iter().for_each(|part| add(Ok(part)));
                (file, true)
            }
            // What goes wrong in one function must not lose the others, so each is tried alone.
            failure => {
                let alone = |function: FunctionId, out: &mut dyn Write| {
                    let analysed = graphs.build(language, &program, function).and_then(|cfg| {
                        let mut report = blank_report(&cfg);
                        self.pass.map_or(Ok(()), |pass| pass.run(&cfg, &mut report))?;
                        Ok((part(&cfg, report), cfg))
                    });
                    match analysed {
                        Ok((part, cfg)) => format.graph(&cfg, out).map(|()| Ok(part)),
                        Err(error) => Ok(Err(error)),
                    }
                };
                for_each_function(&program, &functions, F::BETWEEN_GRAPHS, out, alone, add)?;
                if let Some(Err(error)) = failure.filter(|_| !kept.is_empty()) {
                    analysed.notes.push(format!("calls are not followed, since {error}"));
                }
                (None, false)
            }
        };
        analysed.follows_calls = follows_calls;
        (analysed.calls, analysed.functions) = (file.as_ref(), &functions);

        analysed.facts.sort_by_key(|fact| program.tree().span(fact.name));
        analysed.fields.sort_by_key(|fact| program.tree().span(fact.name));
        analysed.findings.sort_by_key(|finding| (finding.diagnostic.span(), finding.rule.name));
        if self.rules.are_declared() || !analysed.findings.is_empty() {
            analysed.warnings =
                silence::apply(language, &program, self.rule_names, &mut analysed.findings);
        }
        if let Some(baseline) = self.baseline {
            baseline.apply(&mut analysed);
        }
        finish(&analysed, kept, out)
    }

    /// Notes on options that find nothing to work on in this file.
    fn notes(&self, language: &Language, program: &Program, has_no_function: bool) -> Vec<String> {
        let variables = || {
            (0..program.names().variable_count())
                .map(|index| program.variable_name(VariableId::new(index)))
        };
        let absent =
            self.track.iter().filter(|name| !variables().any(|variable| variable == *name));
        let mut notes: Vec<_> =
            absent.map(|name| format!("there is no variable `{name}` to track")).collect();
        notes.extend(
            self.function
                .filter(|_| has_no_function)
                .map(|name| format!("there is no function `{name}`")),
        );
        if self.mode == Some(Mode::Compiled) && !language.is_compiled() {
            notes.push(format!(
                "{} has no generated code, so its graphs are interpreted",
                language.name()
            ));
        }
        notes
    }
}

/// Runs `work` on each of `functions`, several at once where that pays. In their order, what it
/// gives goes to `add`, and what it writes goes to `out`. It writes only if there is a `separator`.
fn for_each_function<T: Send>(
    program: &Program,
    functions: &[FunctionId],
    separator: Option<&'static str>,
    out: &mut dyn Write,
    work: impl Fn(FunctionId, &mut dyn Write) -> io::Result<T> + Sync,
    mut add: impl FnMut(T),
) -> io::Result<()> {
    let mut out = Joined::new(out, separator.unwrap_or_default());
    let is_parallel =
        rayon::current_thread_index().is_some() && functions.len() > FUNCTIONS_FOR_THREADS;
    let mut rest = functions;
    while !rest.is_empty() {
        let count = match separator {
            _ if !is_parallel => 1,
            Some(_) => count_at_once(program, rest),
            None => rest.len(),
        };
        let (now, later) = rest.split_at(count);
        rest = later;
        if let [function] = *now {
            add(work(function, out.item())?);
            continue;
        }
        let buffered = now.par_iter().map(|&function| {
            let mut output = Vec::new();
            (work(function, &mut output), output)
        });
        for (result, output) in buffered.collect::<Vec<_>>() {
            out.item().write_all(&output)?;
            add(result?);
        }
    }
    Ok(())
}

/// How many of the first `functions` fit in [`SOURCE_AT_ONCE`]. A large one goes alone.
fn count_at_once(program: &Program, functions: &[FunctionId]) -> usize {
    let totals = functions.iter().scan(0, |total, &function| {
        let span = program.names().function(function).span;
        *total += span.end - span.start;
        Some(*total)
    });
    totals.take_while(|&total| total <= SOURCE_AT_ONCE).count().max(1)
}
