//! Conditional constant propagation: a branch that is never taken contributes nothing.

pub(crate) mod branches;
mod sources;

use branches::Lesson;
use semflow_framework::calls::{CallGraph, FileId, Project};
use semflow_framework::cfg::{Cfg, Edge};
use semflow_framework::lattice::Flat;
use semflow_framework::pass::{Claim, Pass, Report};
use semflow_framework::signature::Primitive;
use semflow_framework::solver::{FileValues, Store, ValueAnalysis, ValueDomain};
use semflow_framework::tree::SyntaxId;
use semflow_framework::{Constant, Diagnostic, Program};
use sources::Sources;

/// The `constprop` pass. As a [`ValueDomain`], it gives constants to a pass of your own.
#[derive(Clone, Copy, Debug, Default)]
pub struct ConstProp;

impl ValueDomain for ConstProp {
    type Value = Flat<Constant>;

    const NAME: &'static str = "constprop";

    #[inline]
    fn unknown() -> Self::Value {
        Flat::Top
    }

    #[inline]
    fn constant(constant: &Constant) -> Self::Value {
        Flat::Exactly(constant.clone())
    }

    #[inline]
    fn compute(program: &Program, primitive: &Primitive, args: &[Self::Value]) -> Self::Value {
        fold(program, primitive, args, Flat::exactly).map_or(Flat::Top, Flat::Exactly)
    }

    #[inline]
    fn may_be(value: &Self::Value, constant: &Constant) -> bool {
        value.exactly().is_none_or(|known| known == constant)
    }

    fn assume(store: &mut Store<Self>, cfg: &Cfg, edge: Edge) -> bool {
        let known = |variable| store.variable(variable).exactly().cloned();
        if let Some((variable, Lesson::Is(constant))) = branches::lesson(cfg, edge, known) {
            if !Self::may_be(store.variable(variable), &constant) {
                return false;
            }
            store.set_variable(variable, Flat::Exactly(constant));
        }
        true
    }
}

/// The result of a pure primitive, if `exactly` gives a constant for each of `args`.
#[inline]
pub(crate) fn fold<V>(
    program: &Program,
    primitive: &Primitive,
    args: &[V],
    exactly: impl Fn(&V) -> Option<&Constant>,
) -> Option<Constant> {
    match args {
        [only] => program.fold(primitive, std::slice::from_ref(exactly(only)?)),
        [left, right] => {
            let (left, right) = (exactly(left)?, exactly(right)?);
            program.fold(primitive, &[left.clone(), right.clone()])
        }
        _ if args.iter().any(|arg| exactly(arg).is_none()) => None,
        _ => program.fold(primitive, &args.iter().filter_map(exactly).cloned().collect::<Vec<_>>()),
    }
}

/// The variables that are constant in `store`, for a picture.
pub(crate) fn describe(cfg: &Cfg, store: &Store<ConstProp>) -> String {
    store.variables().describe(|name, value| {
        Some(format!("{name} = {}", cfg.program().signature().show(value.exactly()?)))
    })
}

impl Pass for ConstProp {
    fn name(&self) -> &'static str {
        Self::NAME
    }

    fn description(&self) -> &'static str {
        "Say which variable reads are constant"
    }

    fn wants_all_callees(&self) -> bool {
        false
    }

    fn looks_at_nodes(&self) -> bool {
        false
    }

    fn looks_at_ways_out(&self) -> bool {
        false
    }

    fn run(&self, cfg: &Cfg, report: &mut Report) -> Result<(), Diagnostic> {
        add_facts(ValueAnalysis::<Self>::new(cfg).reads()?, report);
        if report.wants_states() {
            report.states(&ValueAnalysis::solve(cfg)?, |store| describe(cfg, store));
        }
        Ok(())
    }

    fn run_file(&self, file: &CallGraph, reports: &mut [Report]) -> Result<(), Diagnostic> {
        report_on(file, &FileValues::solve(file)?, reports)
    }

    fn run_project(
        &self,
        project: &Project,
        reports: &mut [Vec<Report>],
    ) -> Result<(), (FileId, Diagnostic)> {
        let values = FileValues::of_project(project)?;
        let mut each = project.files().iter().zip(&values).zip(reports);
        each.try_for_each(|((file, values), reports)| {
            report_on(file, values, reports).map_err(|error| (file.file(), error))
        })
    }
}

fn report_on<'a>(
    file: &'a CallGraph,
    values: &'a FileValues<'a, ConstProp>,
    reports: &mut [Report],
) -> Result<(), Diagnostic> {
    let sources = std::cell::LazyCell::new(|| Sources::new(file, values));
    for (cfg, report) in file.graphs().iter().zip(reports) {
        add_facts(values.reads(cfg.function_id())?, report);
        for (expression, value) in values.fields(cfg.function_id()) {
            value
                .exactly()
                .into_iter()
                .for_each(|constant| report.field(expression, Claim::Constant(constant.clone())));
        }
        if report.wants_states() {
            report.states(&values.solution(cfg.function_id())?, |store| describe(cfg, store));
        }
        if report.wants_sources && file.graphs().len() > 1 {
            sources.name_in(cfg, report)?;
        }
    }
    Ok(())
}

fn add_facts(reads: Vec<(SyntaxId, Option<Flat<Constant>>)>, report: &mut Report) {
    report.facts.reserve_exact(reads.len());
    for (name, value) in reads {
        let claim = match value {
            None => Claim::Unreachable,
            Some(Flat::Exactly(constant)) => Claim::Constant(constant),
            Some(_) => Claim::Unknown,
        };
        report.fact(name, claim);
    }
}
