//! Reports input that reaches a dangerous call. Models say what those two are.

mod rules;

use std::collections::BTreeMap;

use rules::RULES;
use semflow_framework::calls::{FileId, Marked, Marks, Project, World};
use semflow_framework::cfg::{Action, Cfg, Edge, Effect};
use semflow_framework::lattice::{Flat, Lattice};
use semflow_framework::models::Purpose;
use semflow_framework::names::VariableId;
use semflow_framework::pass::{Pass, Report, Rule, Setting};
use semflow_framework::signature::{Operator, Primitive};
use semflow_framework::solver::{FileValues, Store, Trace, ValueDomain};
use semflow_framework::{Constant, Diagnostic, Program};

use crate::ConstProp;
use crate::constprop::branches::{Lesson, lesson};
use crate::constprop::fold;

const SOURCES: Setting = Setting::list("sources", "A name whose value, or what calling it gives, is input");
const SINKS: Setting = Setting::list("sinks", "A function whose arguments input must not reach");
const SANITIZERS: Setting = Setting::list("sanitizers", "A function whose result is safe");
const LOCAL: Setting = Setting::flag("local-input", "Count arguments, the environment and standard input too");

/// A value's constant, which rules branches out, and the input that it may be made from.
type Value = (Flat<Constant>, Option<Input>);

#[derive(Clone, PartialEq)]
struct Input {
    /// As bits, by [`RULES`]: the kinds of sink for which it has not been sanitized.
    dangers: u8,
    trace: Trace,
}

impl Lattice for Input {
    fn join(&mut self, other: &Self) -> bool {
        let is_new = other.dangers & !self.dangers != 0;
        if other.dangers.count_ones() > self.dangers.count_ones() {
            self.trace = other.trace.clone();
        }
        self.dangers |= other.dangers;
        is_new
    }
}

/// The number of the rule that `marked` speaks of. A kind that has none is a `tainted-value`.
fn rule_of(marked: &Marked) -> usize {
    RULES.iter().position(|rule| marked.kind.as_deref() == Some(rule.name)).unwrap_or(0)
}

#[derive(Clone, Copy)]
struct Inputs<'a> {
    marks: &'a Marks,
    takes_local: bool,
}

impl Inputs<'_> {
    fn is_source(&self, marked: &Marked) -> bool {
        marked.purpose == Purpose::Source && (self.takes_local || marked.kind.as_deref() != Some("local"))
    }
}

fn input(trace: Trace) -> Value {
    (Flat::Top, Some(Input { dangers: u8::MAX, trace }))
}

impl ValueDomain for Inputs<'_> {
    type Value = Value;
    const NAME: &'static str = "taint";

    fn unknown() -> Value {
        (Flat::Top, None)
    }

    fn constant(constant: &Constant) -> Value {
        (Flat::Exactly(constant.clone()), None)
    }

    fn compute(program: &Program, primitive: &Primitive, args: &[Value]) -> Value {
        let is_test = [Operator::Truth, Operator::Not, Operator::Equal, Operator::NotEqual];
        match fold(program, primitive, args, |arg| arg.0.exactly()) {
            Some(constant) => (Flat::Exactly(constant), None),
            None if is_test.into_iter().any(|test| primitive.is(test)) => Self::unknown(),
            None => Self::opaque(args),
        }
    }

    fn opaque(args: &[Value]) -> Value {
        let mut input = None;
        args.iter().for_each(|arg| _ = input.join(&arg.1));
        (Flat::Top, input)
    }

    fn may_be(value: &Value, constant: &Constant) -> bool {
        ConstProp::may_be(&value.0, constant)
    }

    fn assume(store: &mut Store<Self>, cfg: &Cfg, edge: Edge) -> bool {
        let known = |variable| store.variable(variable).0.exactly().cloned();
        let Some((variable, Lesson::Is(constant))) = lesson(cfg, edge, known) else { return true };
        let is_possible = Self::may_be(store.variable(variable), &constant);
        store.set_variable(variable, Self::constant(&constant));
        is_possible
    }

    fn refine(&self, cfg: &Cfg, effect: Effect, _: &Store<Self>, value: &mut Value) {
        if self.takes_local && matches!(effect.action, Action::Input(_)) {
            *value = input(Trace::start(cfg, effect.origin, "input is read"));
        }
        for marked in self.marks.on(cfg, effect) {
            if self.is_source(marked) {
                *value = input(Trace::start(cfg, effect.origin, &format!("input comes from `{}`", marked.name)));
            } else if let (Purpose::Sanitizer, Some(input)) = (marked.purpose, &mut value.1) {
                input.dangers &= if marked.kind.is_some() { !(1 << rule_of(marked)) } else { 0 };
                value.1.take_if(|input| input.dangers == 0);
            }
        }
    }

    fn refine_parameter(&self, cfg: &Cfg, parameter: VariableId, value: &mut Value) {
        let marked = self.marks.on_parameter(cfg, parameter).filter(|marked| self.is_source(marked));
        if let Some((marked, name)) = marked.zip(cfg.program().names().variable(parameter).introduced_by) {
            *value = input(Trace::start(cfg, name, &format!("`{}` passes input here", marked.name)));
        }
    }

    fn trace(value: &mut Value) -> Option<&mut Trace> {
        value.1.as_mut().map(|input| &mut input.trace)
    }
}

/// The `taint` pass.
#[derive(Clone, Copy, Debug, Default)]
pub struct Taint;

impl Pass for Taint {
    fn name(&self) -> &'static str {
        Inputs::NAME
    }

    fn description(&self) -> &'static str {
        "Report input that reaches a dangerous call"
    }

    fn rules(&self) -> &'static [Rule] {
        &RULES
    }

    fn settings(&self) -> &'static [Setting] {
        &[SOURCES, SINKS, SANITIZERS, LOCAL]
    }

    fn world(&self, _: &[&str]) -> World {
        World::Closed
    }

    fn looks_at_nodes(&self) -> bool {
        false
    }

    fn run_project(&self, project: &Project, reports: &mut [Vec<Report>]) -> Result<(), (FileId, Diagnostic)> {
        let Some(given) = reports.iter().flatten().next() else { return Ok(()) };
        let named = [(SOURCES, Purpose::Source), (SINKS, Purpose::Sink), (SANITIZERS, Purpose::Sanitizer)];
        let named = named.iter().flat_map(|&(setting, purpose)| given.words(setting).iter().map(move |name| (&**name, purpose)));
        let marks = Marks::of(project, &named.collect::<Vec<_>>());
        let values = FileValues::with(project, Inputs { marks: &marks, takes_local: given.is_on(LOCAL) })?;
        for ((file, values), reports) in project.files().iter().zip(&values).zip(reports) {
            for (cfg, report) in file.graphs().iter().zip(reports) {
                if marks.within(cfg).iter().any(|marked| marked.purpose == Purpose::Sink) {
                    report_sinks(project, &marks, values, cfg, report).map_err(|error| (file.file(), error))?;
                }
            }
        }
        Ok(())
    }
}

fn report_sinks(project: &Project, marks: &Marks, values: &FileValues<Inputs>, cfg: &Cfg, report: &mut Report) -> Result<(), Diagnostic> {
    // By construct and rule, as a graph may have several copies of one call.
    let mut reached = BTreeMap::new();
    values.solution(cfg.function_id())?.for_each_effect(|effect, store| {
        for sink in marks.on(cfg, effect).iter().filter(|marked| marked.purpose == Purpose::Sink) {
            let is_off = |condition| store.operand(condition).0.exactly().is_some_and(|known| !cfg.program().is_truthy(known));
            let mut inputs = sink.arguments.iter().filter_map(|argument| store.operand(argument).1);
            let input = inputs.find(|input| input.dangers >> rule_of(sink) & 1 == 1);
            if let Some(input) = input.filter(|_| !sink.condition.as_ref().is_some_and(is_off)) {
                reached.entry((effect.origin, rule_of(sink))).or_insert((sink, input.trace));
            }
        }
    });
    for ((call, rule), (sink, trace)) in reached {
        let span = cfg.program().tree().span(call);
        let finding = Diagnostic::at(span, format!("input can reach `{}`", sink.name));
        report.finding(RULES[rule], call, finding).trace = trace.labels(project);
    }
    Ok(())
}
