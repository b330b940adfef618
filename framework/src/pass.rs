//! A pass, and what it reports.

use std::sync::Arc;

use crate::cfg::{Cfg, NodeId};
use crate::fixpoint::{Analysis, Point, Solution};
use crate::linking::{CallGraph, Project};
use crate::links::FileId;
use crate::names::FunctionId;
use crate::tree::SyntaxId;
use crate::values::compat;
use crate::{Constant, Diagnostic, Span};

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

    /// What its results take for granted. Reports say so.
    fn assumptions(&self) -> Option<&'static str> {
        None
    }

    /// Analyses one function.
    fn run(&self, cfg: &Cfg, report: &mut Report) -> Result<(), Diagnostic>;

    /// Whether it has a use for what is known of calls. If not, [`run`](Self::run) gets each graph
    /// alone, and only one need be in memory at a time.
    fn follows_calls(&self) -> bool {
        true
    }

    /// Whether its results depend on the nodes of a graph, and not only on effects and edges. If not,
    /// it gets whichever kind is fastest to build, unless the user names one or has it drawn.
    fn looks_at_nodes(&self) -> bool {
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

    /// Adds a finding about `subject`.
    pub fn finding(
        &mut self,
        rule: Rule,
        subject: SyntaxId,
        diagnostic: Diagnostic,
    ) -> &mut Finding {
        let index = self.findings.len();
        self.findings.push(Finding { rule, subject, diagnostic, value: None, anchor: None });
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
