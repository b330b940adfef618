//! Runs the rules that are wanted on one function, sharing what they have in common.

use std::cell::LazyCell;

use semflow_framework::Diagnostic;
use semflow_framework::calls::{CallGraph, FileId, Project};
use semflow_framework::cfg::Cfg;
use semflow_framework::pass::Report;
use semflow_framework::solver::{FileValues, ValueAnalysis, watch};

use super::constants::Gathered;
use super::dead_store::Readers;
use super::files::Files;
use super::maybe_nil::Nils;
use super::nil_access::{Accesses, NilResults};
use super::paths::Paths;
use super::survey::Survey;
use super::suspicions::{Doubts, Stoppers};
use super::*;
use crate::ConstProp;

/// What the rules know of a whole file. Each part is found when it is first needed.
struct File<'a, 'f, 'n> {
    readers: &'f dyn Fn() -> &'f Readers,
    nils: &'f Nils<'n>,
    nil_results: &'f NilResults<'f>,
    constants: &'f dyn Fn() -> Result<&'f FileValues<'a, ConstProp>, Diagnostic>,
}

pub(super) fn on_project(
    project: &Project,
    reports: &mut [Vec<Report>],
) -> Result<(), (FileId, Diagnostic)> {
    let values = LazyCell::new(|| FileValues::of_project(project));
    let files = Files::new(project.files());
    let stoppers = Stoppers::new(&files);
    let nils = Nils::new(&files, &stoppers);
    for (file, reports) in project.files().iter().zip(reports) {
        let constants = || {
            values
                .as_ref()
                .map(|values| &values[file.file().index()])
                .map_err(|error| error.1.clone())
        };
        with_constants(file, &nils, &constants, reports).map_err(|error| (file.file(), error))?;
    }
    Ok(())
}

pub(super) fn on_file(file: &CallGraph, reports: &mut [Report]) -> Result<(), Diagnostic> {
    let values = LazyCell::new(|| FileValues::solve(file));
    let files = Files::new(std::slice::from_ref(file));
    let stoppers = Stoppers::new(&files);
    let nils = Nils::new(&files, &stoppers);
    with_constants(file, &nils, &|| values.as_ref().map_err(Diagnostic::clone), reports)
}

fn with_constants<'a, 'f>(
    file: &CallGraph,
    nils: &Nils,
    constants: &'f dyn Fn() -> Result<&'f FileValues<'a, ConstProp>, Diagnostic>,
    reports: &mut [Report],
) -> Result<(), Diagnostic> {
    let readers = LazyCell::new(|| Readers::of(file));
    let known = File {
        readers: &|| &*readers,
        nils,
        nil_results: &NilResults::new(file.graphs()),
        constants: &|| constants(),
    };
    let each =
        file.graphs().iter().zip(reports).map(|(cfg, report)| run(cfg, Some(&known), report));
    each.fold(Ok(()), Result::and)
}

pub(super) fn on_function(cfg: &Cfg, report: &mut Report) -> Result<(), Diagnostic> {
    run(cfg, None, report)
}

fn run(cfg: &Cfg, file: Option<&File>, report: &mut Report) -> Result<(), Diagnostic> {
    let survey = Survey::of(cfg);
    // Nothing else is reported in code that is reported as unreachable.
    let paths = Paths::of(cfg, &survey)?;
    if report.wants(UNREACHABLE_CODE) {
        unreachable::check(&paths, report);
    }
    if survey.has_store && report.wants(DEAD_STORE) {
        dead_store::check(&paths, file.map(|file| file.readers), report)?;
    }
    // The survey takes every edge for one that a run can take.
    let lacks_edges = survey.has_endless_call || !paths.ruled_out.is_empty();
    let never_assigned = match survey.has_early_read || (survey.has_read_of_unset && lacks_edges) {
        true => uninitialized::check(&paths, report)?,
        false => Default::default(),
    };
    if report.wants(MAYBE_UNASSIGNED) {
        let doubts = Doubts::of(cfg, file.map(|file| file.nils.stoppers));
        maybe_unassigned::check(cfg, &never_assigned, &doubts, report)?;
    }
    if [NIL_ACCESS, CONSTANT_CONDITION, DIVISION_BY_ZERO].into_iter().any(|rule| report.wants(rule))
    {
        on_values(cfg, file, report)?;
    }
    if report.wants(MAYBE_NIL) {
        maybe_nil::check(cfg, file.map(|file| file.nils), report)?;
    }
    if report.wants_states() {
        report.states(&ValueAnalysis::solve(cfg)?, |store| known::describe(cfg, store));
    }
    Ok(())
}

/// Runs the three rules that share one analysis of values.
fn on_values(cfg: &Cfg, file: Option<&File>, report: &mut Report) -> Result<(), Diagnostic> {
    let mut gathered = Gathered::default();
    let mut accesses = Accesses::new(cfg, file.map(|file| file.nil_results));
    watch(
        cfg,
        &ValueAnalysis::new(cfg),
        #[inline(always)]
        |point, store| {
            gathered.see(point, store);
            accesses.see(point, store);
        },
    )?;
    if report.wants(NIL_ACCESS) {
        accesses.report(report)?;
    }
    if report.wants(CONSTANT_CONDITION) {
        constants::conditions(cfg, &gathered, report)?;
    }
    if report.wants(DIVISION_BY_ZERO) {
        // A zero divisor is a bug wherever it comes from, so here constants cross calls.
        if let Some(file) = file.filter(|_| gathered.has_unknown_divisor()) {
            gathered.refine_divisors(&(file.constants)()?.solution(cfg.function_id())?);
        }
        constants::divisions(cfg, gathered, report)?;
    }
    Ok(())
}
