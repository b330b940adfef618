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
use super::rules::{RuleSet, Rules};
use super::silence;
use super::terminal::Progress;
use crate::Graphs;
use crate::report::{Analysed, Format};

/// In bytes of source: how much may be worked on at once while its graphs wait to be written.
const SOURCE_AT_ONCE: u32 = 64 << 10;

/// What to do with each file.
pub(super) struct Job<'a> {
    pub pass: Option<&'a dyn Pass>,
    pub rules: Rules<'a>,
    pub baseline: Option<&'a Baseline<'a>>,
    pub graphs: Graphs,
    pub mode: Option<Mode>,
    pub track: &'a [String],
    pub function: Option<&'a str>,
    pub progress: &'a Progress,
}

/// What one function adds to its file's results.
struct Part<F: Format> {
    report: Report,
    notes: Vec<String>,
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
                let analysed = Analysed {
                    errors: errors.diagnostics().to_vec(),
                    ..Analysed::new(input.path(), errors.file(), name)
                };
                format.start_file(&analysed, out)?;
                return finish(&analysed, Vec::new(), out);
            }
        };
        let mut analysed = Analysed {
            program: Some(&program),
            ..Analysed::new(input.path(), program.source(), Some(language.name()))
        };
        let is_wanted = |&id: &FunctionId| {
            self.function.is_none_or(|name| program.names().function(id).name == name)
        };
        let functions: Vec<_> = program.names().functions().filter(is_wanted).collect();
        analysed.notes = self.notes(language, &program, functions.is_empty());
        format.start_file(&analysed, out)?;

        let rules = self.rules.of_file(input.path());
        let share = std::sync::LazyLock::new(|| input.size() / functions.len() as u64);
        let analyse = |function: FunctionId, out: &mut dyn Write| {
            let part = match self.function(language, &program, function, &rules, format) {
                Ok((cfg, part)) => format.graph(&cfg, out).map(|()| Ok(part)),
                Err(error) => Ok(Err(error)),
            };
            self.progress.advance(|| *share);
            part
        };
        let mut kept = Vec::new();
        let add = |part: Result<Part<F>, Diagnostic>| match part {
            Ok(mut part) => {
                analysed.facts.append(&mut part.report.facts);
                analysed.findings.append(&mut part.report.findings);
                analysed.notes.append(&mut part.notes);
                kept.push(part.kept);
            }
            Err(error) if analysed.errors.last() == Some(&error) => {}
            Err(error) => analysed.errors.push(error),
        };
        for_each_function(&program, &functions, F::BETWEEN_GRAPHS, out, analyse, add)?;

        analysed.facts.sort_by_key(|fact| program.tree().span(fact.name));
        analysed.findings.sort_by_key(|finding| (finding.diagnostic.span(), finding.rule.name));
        silence::apply(language, &program, &mut analysed.findings);
        if let Some(baseline) = self.baseline {
            baseline.apply(input.path(), &program, &mut analysed.findings);
        }
        finish(&analysed, kept, out)
    }

    fn function<'p, F: Format>(
        &self,
        language: &Language,
        program: &'p Program,
        function: FunctionId,
        rules: &RuleSet,
        format: &F,
    ) -> Result<(Cfg<'p>, Part<F>), Diagnostic> {
        let cfg = self.graphs.build(language, program, function)?;
        let mut report =
            if format.draws_states(&cfg) { Report::with_states() } else { Report::default() };
        if let Some(pass) = self.pass {
            pass.run(&cfg, &mut report)?;
        }
        report.findings.retain(|finding| self.rules.reports(rules, finding.rule));
        let part =
            Part { kept: format.function(&cfg, &report), notes: cfg.notes().to_vec(), report };
        Ok((cfg, part))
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
    let is_parallel = rayon::current_thread_index().is_some() && functions.len() > 64;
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
