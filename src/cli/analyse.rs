//! Analyses one file: its graphs, and a pass on each.

use rayon::prelude::*;
use semflow_derive::{Language, Mode};
use semflow_framework::names::{FunctionId, VariableId};
use semflow_framework::pass::{Pass, Report};
use semflow_framework::{Diagnostic, Program};

use super::inputs::Input;
use super::silence;
use super::terminal::Progress;
use crate::Graphs;
use crate::report::{Analysed, Format};

/// What to do with each file.
pub(super) struct Job<'a> {
    pub pass: Option<&'a dyn Pass>,
    /// Empty for all rules.
    pub rules: Vec<String>,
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
    graph: F::Function,
}

impl Job<'_> {
    /// Analyses `input`, and hands the results to `finish`.
    pub fn file<F: Format, T>(
        &self,
        input: &Input,
        format: &F,
        finish: impl FnOnce(&Analysed, Vec<F::Function>) -> T,
    ) -> T {
        let (language, program) = match input.load() {
            Ok(loaded) => loaded,
            Err(errors) => {
                self.progress.advance(|| input.size());
                let name = input.language.as_ref().ok().map(|language| language.name());
                return finish(
                    &Analysed {
                        errors: errors.diagnostics().to_vec(),
                        ..Analysed::new(errors.file(), name)
                    },
                    Vec::new(),
                );
            }
        };
        let mut analysed = Analysed {
            program: Some(&program),
            ..Analysed::new(program.source(), Some(language.name()))
        };
        let is_wanted = |&id: &FunctionId| {
            self.function.is_none_or(|name| program.names().function(id).name == name)
        };
        let functions: Vec<_> = program.names().functions().filter(is_wanted).collect();
        analysed.notes = self.notes(language, &program, functions.is_empty());

        let share = std::sync::LazyLock::new(|| input.size() / functions.len() as u64);
        let analyse = |&function: &FunctionId| {
            let part = self.function(language, &program, function, format);
            self.progress.advance(|| *share);
            part
        };
        let mut graphs = Vec::new();
        let mut add = |part: Result<Part<F>, Diagnostic>| match part {
            Ok(Part { mut report, mut notes, graph }) => {
                analysed.facts.append(&mut report.facts);
                analysed.findings.append(&mut report.findings);
                analysed.notes.append(&mut notes);
                graphs.push(graph);
            }
            Err(error) if analysed.errors.last() == Some(&error) => {}
            Err(error) => analysed.errors.push(error),
        };
        if rayon::current_thread_index().is_some() && functions.len() > 64 {
            functions.par_iter().map(analyse).collect::<Vec<_>>().into_iter().for_each(add);
        } else {
            functions.iter().for_each(|function| add(analyse(function)));
        }

        analysed.facts.sort_by_key(|fact| program.tree().span(fact.name));
        analysed.findings.sort_by_key(|finding| (finding.diagnostic.span(), finding.rule.name));
        silence::apply(&program, &mut analysed.findings);
        finish(&analysed, graphs)
    }

    fn function<F: Format>(
        &self,
        language: &Language,
        program: &Program,
        function: FunctionId,
        format: &F,
    ) -> Result<Part<F>, Diagnostic> {
        let cfg = self.graphs.build(language, program, function)?;
        let mut report =
            if format.draws_states(&cfg) { Report::with_states() } else { Report::default() };
        if let Some(pass) = self.pass {
            pass.run(&cfg, &mut report)?;
        }
        report.findings.retain(|finding| {
            self.rules.is_empty() || self.rules.iter().any(|rule| rule == finding.rule.name)
        });
        Ok(Part { graph: format.function(&cfg, &report), notes: cfg.notes().to_vec(), report })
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
