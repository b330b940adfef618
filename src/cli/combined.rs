//! A pass that runs the rules of two.

use semflow_framework::Diagnostic;
use semflow_framework::calls::{CallGraph, FileId, Project, World};
use semflow_framework::cfg::Cfg;
use semflow_framework::names::FunctionId;
use semflow_framework::pass::{Pass, Report, Rule, Setting};

/// It goes by the name of the first.
pub(super) struct Combined {
    parts: [Box<dyn Pass>; 2],
    rules: &'static [Rule],
    settings: &'static [Setting],
}

impl Combined {
    pub fn new(parts: [Box<dyn Pass>; 2]) -> Self {
        // A program makes its passes once, so these last as long as it does.
        let rules = [parts[0].rules(), parts[1].rules()].concat().leak();
        let settings = [parts[0].settings(), parts[1].settings()].concat().leak();
        Combined { parts, rules, settings }
    }

    /// The parts that have a rule which one of `reports` wants.
    fn wanted<'r>(&self, reports: impl Iterator<Item = &'r Report> + Clone) -> Vec<&dyn Pass> {
        let is_wanted = |rule: &Rule| reports.clone().any(|report| report.wants(*rule));
        self.parts
            .iter()
            .map(|part| &**part)
            .filter(|part| part.rules().iter().any(is_wanted))
            .collect()
    }
}

impl Pass for Combined {
    fn name(&self) -> &'static str {
        self.parts[0].name()
    }

    fn description(&self) -> &'static str {
        self.parts[0].description()
    }

    fn rules(&self) -> &'static [Rule] {
        self.rules
    }

    fn settings(&self) -> &'static [Setting] {
        self.settings
    }

    fn assumptions(&self) -> Option<&'static str> {
        self.parts.iter().find_map(|part| part.assumptions())
    }

    fn prefers_paths(&self) -> bool {
        self.parts.iter().any(|part| part.prefers_paths())
    }

    fn wants_all_callees(&self) -> bool {
        self.parts.iter().any(|part| part.wants_all_callees())
    }

    fn looks_at_nodes(&self) -> bool {
        self.parts.iter().any(|part| part.looks_at_nodes())
    }

    fn looks_at_ways_out(&self) -> bool {
        self.parts.iter().any(|part| part.looks_at_ways_out())
    }

    fn world(&self, rules: &[&str]) -> World {
        let mut on = self
            .parts
            .iter()
            .filter(|part| part.rules().iter().any(|rule| rules.contains(&rule.name)));
        if on.any(|part| part.world(rules) == World::Closed) { World::Closed } else { World::Open }
    }

    fn run(&self, cfg: &Cfg, report: &mut Report) -> Result<(), Diagnostic> {
        for part in self.wanted(std::iter::once(&*report)) {
            match part.run(cfg, report) {
                // A part that cannot run on one function alone must not lose the other's findings.
                Err(error) if error.span().is_none() => {
                    let is_first = cfg.function_id() == FunctionId::MAIN;
                    report.notes.extend(is_first.then(|| error.to_string()));
                }
                result => result?,
            }
        }
        Ok(())
    }

    fn run_file(&self, file: &CallGraph, reports: &mut [Report]) -> Result<(), Diagnostic> {
        self.wanted(reports.iter()).iter().try_for_each(|part| part.run_file(file, reports))
    }

    fn run_project(
        &self,
        project: &Project,
        reports: &mut [Vec<Report>],
    ) -> Result<(), (FileId, Diagnostic)> {
        self.wanted(reports.iter().flatten())
            .iter()
            .try_for_each(|part| part.run_project(project, reports))
    }
}
