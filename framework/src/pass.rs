//! A pass, and what it reports.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::cfg::{Cfg, NodeId};
use crate::fixpoint::{Analysis, Point, Solution};
use crate::linking::{CallGraph, Project, World};
use crate::links::FileId;
use crate::names::FunctionId;
use crate::tree::SyntaxId;
use crate::values::compat;
use crate::{Constant, Diagnostic, Label, Span};

/// Something that is run on the graph of each function. It becomes a command of the program.
pub trait Pass: Sync {
    /// The name of its command.
    fn name(&self) -> &'static str;

    /// One line for `--help`.
    fn description(&self) -> &'static str;

    /// The rules of the findings that it can report.
    fn rules(&self) -> &'static [Rule] {
        &[]
    }

    /// Whether it is run on path-sensitive graphs unless the user asks for others.
    fn prefers_paths(&self) -> bool {
        false
    }

    /// The world that it is run in unless the user asks for another. `rules` names its rules that are on.
    fn world(&self, _rules: &[&str]) -> World {
        World::Open
    }

    /// What its results take for granted. Reports say so.
    fn assumptions(&self) -> Option<&'static str> {
        None
    }

    /// Its own options. Each is also a key of the pass's table in `semflow.toml`.
    fn settings(&self) -> &'static [Setting] {
        &[]
    }

    /// Analyses one function. A pass that has [`run_project`](Self::run_project) may leave it out.
    fn run(&self, _cfg: &Cfg, _report: &mut Report) -> Result<(), Diagnostic> {
        Err(Diagnostic::new(format!(
            "`{}` cannot analyse a function without following its calls",
            self.name()
        )))
    }

    /// Whether it has a use for what is known of calls. If not, [`run`](Self::run) gets each graph
    /// alone, and only one need be in memory at a time.
    fn follows_calls(&self) -> bool {
        true
    }

    /// Whether it has a use for the known callees of a call that may run unknown code too. If not,
    /// linking in the open world [does less](crate::calls::Surroundings::skips_modules).
    fn wants_all_callees(&self) -> bool {
        true
    }

    /// Whether its results depend on the nodes of a graph, and not only on effects and edges. If not,
    /// it gets whichever kind is fastest to build, unless the user names one or has it drawn.
    fn looks_at_nodes(&self) -> bool {
        true
    }

    /// Whether it has a use for the edges by which an operation that may fail leaves its function at
    /// once. If it has none for these or for nodes, its graphs [lack most of
    /// them](crate::abstraction::Abstraction::keeps_ways_out), and are much smaller.
    fn looks_at_ways_out(&self) -> bool {
        true
    }

    /// Analyses a whole file. `reports` has one report for each function, in their order.
    ///
    /// By default each function is given to [`run`](Self::run), and a
    /// [`ValueAnalysis`](crate::solver::ValueAnalysis) there follows values across calls. It must
    /// then solve the file anew for each function, so in a large file it does not, and a note says
    /// so. To solve once, in a file of any size, implement this method with
    /// [`FileValues`](crate::solver::FileValues).
    fn run_file(&self, file: &CallGraph, reports: &mut [Report]) -> Result<(), Diagnostic> {
        let mut result = Ok(());
        let note = compat::for_each_graph(file, |cfg| {
            if let Some(report) = reports.get_mut(cfg.function_id().index()) {
                result = result.clone().and(self.run(cfg, report));
            }
        });
        reports.iter_mut().take(1).for_each(|report| report.notes.extend(note.map(str::to_owned)));
        result
    }

    /// Analyses several files together. `reports` has those of each file, and none for a file that
    /// is not to be reported on. An error comes with the file that it is in.
    ///
    /// By default each file is given to [`run_file`](Self::run_file). In a large project it is then
    /// linked alone, and a note says so. To solve once, implement this method with
    /// [`FileValues::of_project`](crate::solver::FileValues::of_project).
    fn run_project(
        &self,
        project: &Project,
        reports: &mut [Vec<Report>],
    ) -> Result<(), (FileId, Diagnostic)> {
        compat::for_each_file(project, reports, |file, reports, note| {
            reports[0].notes.extend(note.map(str::to_owned));
            self.run_file(file, reports)
        })
    }
}

/// An option of one pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setting {
    /// What follows `--`, and its key in the pass's table.
    pub name: &'static str,
    /// One line for `--help`.
    pub description: &'static str,
    /// Whether it takes any number of words. If not, it is on or off.
    pub is_list: bool,
}

impl Setting {
    /// One that is on or off. [`Report::is_on`] says which.
    pub const fn flag(name: &'static str, description: &'static str) -> Self {
        Setting { name, description, is_list: false }
    }

    /// One that takes words. [`Report::words`] gives them.
    pub const fn list(name: &'static str, description: &'static str) -> Self {
        Setting { name, description, is_list: true }
    }
}

/// A kind of finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rule {
    /// What `--rule` and comments call it.
    pub name: &'static str,
    /// One sentence on when it is reported.
    pub description: &'static str,
    /// An example, the reason and the cure, in Markdown. It may be empty.
    pub explanation: &'static str,
    /// Whether it is reported without being asked for.
    pub is_on_by_default: bool,
}

impl Rule {
    /// The rule with this name and description.
    pub const fn new(name: &'static str, description: &'static str) -> Self {
        Rule { name, description, explanation: "", is_on_by_default: true }
    }

    /// Adds the text that `analyze explain` shows.
    pub const fn explained(self, explanation: &'static str) -> Self {
        Rule { explanation, ..self }
    }

    /// Makes it a rule that must be asked for.
    pub const fn off_by_default(self) -> Self {
        Rule { is_on_by_default: false, ..self }
    }
}

/// What a pass says of a variable where its name stands.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// It always has this value.
    Constant(Constant),
    /// Nothing is known.
    Unknown,
    /// No run gets here.
    Unreachable,
    /// The value that it has just afterwards may be read later.
    Live,
    /// The value that it has just afterwards is never read.
    Dead,
    /// Its value was put there by one of these.
    Reached(Box<Reaching>),
    /// Something that a pass of your own knows, in its own words.
    Described(Box<str>),
}

/// Where the value of a variable can come from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reaching {
    /// The names at the writes in this function, in the order of the source.
    pub writes: Vec<SyntaxId>,
    /// Whether there may be more writes than are listed.
    pub has_more: bool,
    /// Whether it can be the value that the variable had when the function started.
    pub from_entry: bool,
    /// Whether a call can have written it.
    pub from_call: bool,
}

/// A claim about one name in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fact {
    /// The name.
    pub name: SyntaxId,
    /// What holds there.
    pub claim: Claim,
    /// The other function that the value comes from, if [that is wanted](Report::wants_sources).
    pub source: Option<FunctionId>,
}

/// A likely bug.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// Its kind.
    pub rule: Rule,
    /// The name or the construct that it is about.
    pub subject: SyntaxId,
    /// The explanation.
    pub diagnostic: Diagnostic,
    /// What the subject always comes to, if that is the finding.
    pub value: Option<Constant>,
    /// The place by which baselines know it, if not that of its diagnostic. A rule that comes to
    /// point elsewhere gives the old place here, so that stored baselines still accept it.
    pub anchor: Option<Span>,
    /// The steps that lead to it, in order. [`Trace::labels`](crate::solver::Trace::labels) gives them.
    pub trace: Vec<Label>,
}

/// Collects what a pass finds.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The facts so far.
    pub facts: Vec<Fact>,
    /// The facts about expressions that read a field, such as `p.x`.
    pub fields: Vec<Fact>,
    /// The findings so far.
    pub findings: Vec<Finding>,
    /// What the user should know about how the results were found.
    pub notes: Vec<String>,
    /// Whether facts should name their [`source`](Fact::source), which takes time.
    pub wants_sources: bool,
    /// The names of the rules that are on. With none, those that are on by default are.
    pub rules: Option<Arc<[&'static str]>>,
    /// The settings that are given, by name. A flag that is on has no words.
    pub settings: Option<Arc<BTreeMap<&'static str, Vec<String>>>>,
    /// By node, if they are wanted.
    states: Option<Vec<String>>,
}

impl Report {
    /// A report on one function that also keeps the state at each node, to draw it.
    pub fn with_states() -> Self {
        Report { states: Some(Vec::new()), ..Report::default() }
    }

    /// Adds a fact about the variable at `name`.
    pub fn fact(&mut self, name: SyntaxId, claim: Claim) {
        self.facts.push(Fact { name, claim, source: None });
    }

    /// Adds a fact about the field that `expression` reads.
    pub fn field(&mut self, expression: SyntaxId, claim: Claim) {
        self.fields.push(Fact { name: expression, claim, source: None });
    }

    /// Whether findings of `rule` are wanted. A pass need not look for the others.
    pub fn wants(&self, rule: Rule) -> bool {
        self.rules.as_ref().map_or(rule.is_on_by_default, |rules| rules.contains(&rule.name))
    }

    /// Whether the user has given `setting`.
    pub fn is_on(&self, setting: Setting) -> bool {
        self.settings.as_ref().is_some_and(|settings| settings.contains_key(setting.name))
    }

    /// What the user has given for `setting`.
    pub fn words(&self, setting: Setting) -> &[String] {
        self.settings
            .as_ref()
            .and_then(|settings| settings.get(setting.name))
            .map_or(&[], Vec::as_slice)
    }

    /// Adds a finding about `subject`.
    pub fn finding(
        &mut self,
        rule: Rule,
        subject: SyntaxId,
        diagnostic: Diagnostic,
    ) -> &mut Finding {
        let index = self.findings.len();
        self.findings.push(Finding {
            rule,
            subject,
            diagnostic,
            value: None,
            anchor: None,
            trace: Vec::new(),
        });
        &mut self.findings[index]
    }

    /// Whether a picture will show [`states`](Self::states).
    pub fn wants_states(&self) -> bool {
        self.states.is_some()
    }

    /// Offers the state before each node for pictures. It costs nothing when none is drawn.
    pub fn states<A: Analysis>(
        &mut self,
        solution: &Solution<A>,
        describe: impl Fn(&A::State) -> String,
    ) {
        if let Some(states) = &mut self.states {
            *states = vec!["unreachable".to_owned(); solution.cfg().nodes().len()];
            solution.replay(|point, state| {
                if let Point::Node(node) = point {
                    states[node.index()] = describe(state);
                }
            });
        }
    }

    /// The state before `node`, if it was wanted and offered.
    pub fn state(&self, node: NodeId) -> Option<&str> {
        self.states.as_ref()?.get(node.index()).map(String::as_str)
    }
}
