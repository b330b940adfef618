//! Reports input that reaches a dangerous call. Models say what those two are.

mod inputs;
mod rules;

use std::collections::BTreeMap;

use inputs::{Inputs, rule_of};
use rules::RULES;
use semflow_framework::Diagnostic;
use semflow_framework::calls::{FileId, Marked, Marks, Project, World};
use semflow_framework::cfg::Cfg;
use semflow_framework::models::Purpose;
use semflow_framework::pass::{Pass, Report, Rule, Setting};
use semflow_framework::solver::{FileValues, ValueDomain};

const SOURCES: Setting =
    Setting::list("sources", "A name whose value, or what calling it gives, is input");
const SINKS: Setting = Setting::list("sinks", "A function whose arguments input must not reach");
const SANITIZERS: Setting = Setting::list("sanitizers", "A function whose result is safe");
const LOCAL: Setting =
    Setting::flag("local-input", "Count arguments, the environment and standard input too");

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

    fn looks_at_ways_out(&self) -> bool {
        false
    }

    fn run_project(
        &self,
        project: &Project,
        reports: &mut [Vec<Report>],
    ) -> Result<(), (FileId, Diagnostic)> {
        let Some(given) = reports.iter().flatten().next() else { return Ok(()) };
        let named =
            [(SOURCES, Purpose::Source), (SINKS, Purpose::Sink), (SANITIZERS, Purpose::Sanitizer)];
        let named = named.iter().flat_map(|&(setting, purpose)| {
            given.words(setting).iter().map(move |name| (&**name, purpose))
        });
        let marks = Marks::of(project, &named.collect::<Vec<_>>());
        let values =
            FileValues::with(project, Inputs { marks: &marks, takes_local: given.is_on(LOCAL) })?;
        for (cfg, report) in project.with_each(reports) {
            if let Some(file) = cfg.file().filter(|_| marks.within(cfg).iter().any(is_sink)) {
                report_sinks(project, &marks, &values[file.index()], cfg, report)
                    .map_err(|error| (file, error))?;
            }
        }
        Ok(())
    }
}

fn is_sink(marked: &Marked) -> bool {
    marked.purpose == Purpose::Sink
}

fn report_sinks(
    project: &Project,
    marks: &Marks,
    values: &FileValues<Inputs>,
    cfg: &Cfg,
    report: &mut Report,
) -> Result<(), Diagnostic> {
    // By construct and rule, as a graph may have several copies of one call.
    let mut reached = BTreeMap::new();
    values.solution(cfg.function_id())?.for_each_effect(|effect, store| {
        for sink in marks.on(cfg, effect).iter().filter(|marked| is_sink(marked)) {
            let is_off = |condition| {
                store
                    .operand(condition)
                    .0
                    .exactly()
                    .is_some_and(|known| !cfg.program().is_truthy(known))
            };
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
