//! Analyses one file: its graphs, and a pass on each.

use std::io::{self, Write};

use rayon::prelude::*;
use semflow_derive::{Language, Mode};
use semflow_framework::cfg::Cfg;
use semflow_framework::names::{Function, FunctionId, VariableId};
use semflow_framework::pass::{Pass, Report};
use semflow_framework::{Diagnostic, Program};

use super::baseline::Baseline;
use super::inputs::{Input, Loaded};
use super::link::{FUNCTIONS_FOR_THREADS, Linked, Share};
use super::ordered::Joined;
use super::rules::{RuleSet, Rules};
use super::silence;
use super::terminal::Progress;
use super::worlds::Worlds;
use crate::outline::Outline;
use crate::report::{Analysed, AnyFormat, Calls, Kept};
use crate::{GraphKind, Graphs};

/// In bytes of source: how much may be worked on at once while its graphs wait to be written.
const SOURCE_AT_ONCE: u32 = 64 << 10;

/// What to do with each file.
pub(super) struct Job<'a> {
    pub pass: Option<&'a dyn Pass>,
    pub rules: Rules<'a>,
    /// All that a comment may allow.
    pub rule_names: &'a [&'a str],
    pub baseline: Option<&'a Baseline>,
    pub graphs: Graphs,
    /// The `stmt` graphs to use in their place, where a language has statements.
    pub fastest: Option<Graphs>,
    /// Whether all graphs of a file are built first, and joined by their calls.
    pub follows_calls: bool,
    pub settings: std::sync::Arc<super::config::Settings>,
    pub worlds: Worlds<'a>,
    pub makes_outlines: bool,
    pub mode: Option<Mode>,
    pub track: &'a [String],
    pub function: Option<&'a str>,
    /// How many calls around `function` are shown too.
    pub depth: Option<u32>,
    pub progress: &'a Progress,
}

/// Takes the results of a file, what its format has kept of each function, and the output.
type Finish<'a> = dyn FnMut(&Analysed, Vec<Kept>, &mut dyn Write) -> io::Result<()> + 'a;

/// What one function adds to its file's results.
struct Part {
    report: Report,
    kept: Kept,
    outline: Option<Outline>,
}

impl Job<'_> {
    /// Analyses `input`, writing its graphs if `format` does, and hands the results to `finish`. It
    /// has a `share` if it is one of a project's files.
    pub fn file(
        &self,
        input: &Input,
        loaded: &Loaded,
        share: Option<Share>,
        format: &AnyFormat,
        out: &mut dyn Write,
        finish: &mut Finish,
    ) -> io::Result<()> {
        let (language, program) = match loaded {
            Ok((language, program)) => (*language, program),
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
            program: Some(program),
            ..Analysed::new(input.path(), program.source(), Some(language.name()))
        };
        let share = share.unwrap_or_else(|| Share {
            linked: None,
            notes: self.missing_function([program]).into_iter().collect(),
        });
        let mut functions: Vec<_> = program.names().functions().collect();
        functions
            .retain(|&id| self.depth.is_some() || self.is_wanted(program.names().function(id)));
        let rules = self.rules.of_file(input.path());
        let linked = (self.follows_calls && !functions.is_empty()).then(|| {
            let alone = || self.link_alone(rules.clone(), language, program, format);
            share.linked.map_or_else(alone, Ok)
        });
        analysed.notes = [self.notes(language, program), share.notes].concat();
        if let Some(Ok(Linked { focus: Some(focus), file, .. })) = &linked {
            functions.retain(|&function| focus.has(*file, function));
            analysed.notes.extend(focus.note(*file));
        }
        format.start_file(&analysed, out)?;

        let graphs = self.graphs_for(program);
        let work = std::sync::LazyLock::new(|| input.size() / functions.len() as u64);
        let part = |cfg: &Cfg, mut report: Report| {
            report.findings.retain(|finding| self.rules.reports(&rules, finding.rule));
            report.notes.extend_from_slice(cfg.notes());
            self.progress.advance(|| *work);
            let outline = self.makes_outlines.then(|| outline(language, graphs, cfg, &report));
            Ok(Part { kept: format.function(cfg, &report), outline: outline.transpose()?, report })
        };
        let mut kept = Vec::new();
        let add = |part: Result<Part, Diagnostic>| match part {
            Ok(mut part) => {
                analysed.facts.append(&mut part.report.facts);
                analysed.fields.append(&mut part.report.fields);
                analysed.findings.append(&mut part.report.findings);
                analysed.notes.append(&mut part.report.notes);
                analysed.outlines.extend(part.outline);
                kept.push(part.kept);
            }
            Err(error) if analysed.errors.last() == Some(&error) => {}
            Err(error) => analysed.errors.push(error),
        };

        let (linked, follows_calls) = match linked {
            Some(Ok(mut linked)) => {
                let graphs = linked.project.files()[linked.file.index()].graphs();
                let each = graphs.iter().zip(std::mem::take(&mut linked.reports));
                let wanted =
                    each.filter(|(cfg, _)| functions.binary_search(&cfg.function_id()).is_ok());
                let parts: Vec<_> = wanted.map(|(cfg, report)| part(cfg, report)).collect();
                // A pass is done with the graphs, and its facts can have their memory.
                let linked = self.pass.is_none().then_some(linked);
                parts.into_iter().for_each(add);
                (linked, true)
            }
            // What goes wrong in one function must not lose the others, so each is tried alone.
            failure => {
                let alone = |function: FunctionId, out: &mut dyn Write| {
                    let analysed = graphs.build(language, program, function).and_then(|cfg| {
                        let mut report = self.blank_report(&cfg, &rules, format);
                        self.pass.map_or(Ok(()), |pass| pass.run(&cfg, &mut report))?;
                        Ok((part(&cfg, report)?, cfg))
                    });
                    match analysed {
                        Ok((part, cfg)) => format.graph(&cfg, out).map(|()| Ok(part)),
                        Err(error) => Ok(Err(error)),
                    }
                };
                for_each_function(program, &functions, format.between_graphs(), out, alone, add)?;
                if let Some(Err(error)) = failure.filter(|_| !kept.is_empty()) {
                    analysed.notes.push(format!("calls are not followed, since {error}"));
                }
                (None, false)
            }
        };
        analysed.follows_calls = follows_calls;
        analysed.functions = &functions;
        analysed.calls = linked.as_ref().map(|Linked { project, file, focus, .. }| Calls {
            project,
            file: *file,
            focus: focus.as_deref(),
        });

        analysed.facts.sort_by_key(|fact| program.tree().span(fact.name));
        analysed.fields.sort_by_key(|fact| program.tree().span(fact.name));
        analysed.findings.sort_by_key(|finding| (finding.diagnostic.span(), finding.rule.name));
        if self.rules.are_declared() || !analysed.findings.is_empty() {
            analysed.warnings =
                silence::apply(language, program, self.rule_names, &mut analysed.findings);
        }
        if let Some(baseline) = self.baseline {
            baseline.apply(&mut analysed);
        }
        finish(&analysed, kept, out)
    }

    /// Whether `--function` lets `function` through.
    pub fn is_wanted(&self, function: &Function) -> bool {
        self.function.is_none_or(|name| function.name == name || function.dotted_name() == name)
    }

    /// The note to give if none of `programs` has the function that is asked for.
    pub fn missing_function<'p>(
        &self,
        programs: impl IntoIterator<Item = &'p Program>,
    ) -> Option<String> {
        let name = self.function?;
        let has_it = |program: &Program| {
            program.names().functions().any(|id| self.is_wanted(program.names().function(id)))
        };
        let found: Vec<_> = programs.into_iter().map(has_it).collect();
        let others = if found.len() > 1 { ", here or in the other files" } else { "" };
        (!found.contains(&true)).then(|| format!("there is no function `{name}`{others}"))
    }

    pub fn graphs_for(&self, program: &Program) -> &Graphs {
        let fastest = self.fastest.as_ref().filter(|_| program.signature().has_statements());
        fastest.unwrap_or(&self.graphs)
    }

    pub fn blank_report(&self, cfg: &Cfg, rules: &RuleSet, format: &AnyFormat) -> Report {
        let is_drawn = self.is_wanted(cfg.function()) && format.draws_states(cfg);
        let mut report = if is_drawn { Report::with_states() } else { Report::default() };
        (report.rules, report.wants_sources) = (Some(rules.clone()), format.names_sources());
        report.settings = Some(self.settings.clone());
        report
    }

    /// Notes on options that find nothing to work on in this file.
    fn notes(&self, language: &Language, program: &Program) -> Vec<String> {
        let variables = || {
            (0..program.names().variable_count())
                .map(|index| program.variable_name(VariableId::new(index)))
        };
        let absent =
            self.track.iter().filter(|name| !variables().any(|variable| variable == *name));
        let mut notes: Vec<_> =
            absent.map(|name| format!("there is no variable `{name}` to track")).collect();
        if self.mode == Some(Mode::Compiled) && !language.is_compiled() {
            notes.push(format!(
                "{} has no generated code, so its graphs are interpreted",
                language.name()
            ));
        }
        notes
    }
}

/// The outline of the function of `cfg`, which is one of `graphs`.
fn outline(
    language: &Language,
    graphs: &Graphs,
    cfg: &Cfg,
    report: &Report,
) -> Result<Outline, Diagnostic> {
    if graphs.kind() == GraphKind::Expr {
        return Ok(Outline::of(cfg, report));
    }
    let exact = Graphs::new(GraphKind::Expr, graphs.mode());
    Ok(Outline::of(&exact.build(language, cfg.program(), cfg.function_id())?, &Report::default()))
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
