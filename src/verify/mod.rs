//! Holds graphs and the results of passes against a real run.
//!
//! The machine that yields the graphs also runs programs, so every run is a test: each primitive
//! that it calls must be the next effect on some path, and each value must agree with the claims.

mod calls;
mod claims;
mod paths;

use std::io::{self, BufRead};

use semflow_analyses::{Check, ConstProp, Liveness, ReachingWrites};
use semflow_derive::Language;
use semflow_derive::run::{Event, Outcome, Run, Watcher};
use semflow_framework::calls::CallGraph;
use semflow_framework::cfg::Cfg;
use semflow_framework::pass::{Pass, Report};
use semflow_framework::{Diagnostic, Program};

use crate::Graphs;
use calls::Calls;
use claims::Claims;
pub(crate) use paths::Paths;

/// What came of a verification.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// What the run did. It stops at the first event that contradicts anything.
    pub outcome: Outcome,
    /// What that event contradicts.
    pub contradictions: Vec<Diagnostic>,
    /// How many reads gave one and the same constant each time that the run made them. No sound
    /// pass can prove more of those that it made.
    pub steady_reads: usize,
    /// How many of those some report says to be that constant.
    pub proved_reads: usize,
}

/// Gathers graphs and reports on one program, and then runs it.
pub struct Verifier<'a> {
    language: &'a Language,
    program: &'a Program,
    max_steps: u64,
    paths: Vec<Paths<'a>>,
    calls: Vec<Calls<'a>>,
    claims: Claims<'a>,
    contradictions: Vec<Diagnostic>,
}

impl<'a> Verifier<'a> {
    /// A verifier with nothing to hold against the run yet. `language` must have loaded `program`.
    pub fn new(language: &'a Language, program: &'a Program) -> Self {
        Verifier {
            language,
            program,
            max_steps: u64::MAX,
            paths: Vec::new(),
            calls: Vec::new(),
            claims: Claims::new(program),
            contradictions: Vec::new(),
        }
    }

    /// Cuts the run off after this many steps.
    pub fn max_steps(self, max_steps: u64) -> Self {
        Verifier { max_steps, ..self }
    }

    /// Adds the graphs of some functions. A contradiction refers to them as `name`.
    pub fn add_graphs(&mut self, name: &str, graphs: Vec<Cfg<'a>>) {
        self.paths.push(Paths::new(name, graphs));
    }

    /// Adds the facts and findings of our own passes. A contradiction refers to them as `name`.
    pub fn add_report(&mut self, name: &str, report: Report) {
        self.claims.add(name, report);
    }

    /// Adds callees and summaries. A contradiction refers to them as `name`.
    pub fn add_calls(&mut self, name: &str, calls: CallGraph<'a>) {
        self.calls.push(Calls::new(name, self.program, calls));
    }

    /// Adds `graphs` of every function, their call graph, and what `constprop`, `liveness`,
    /// `reaching` and `check` report on them: on each alone, and on the whole file.
    pub fn add_standard(&mut self, graphs: &Graphs) -> Result<(), Diagnostic> {
        let build = |function| graphs.build(self.language, self.program, function);
        let alone = self.program.names().functions().map(build).collect::<Result<Vec<_>, _>>()?;
        let file = graphs.build_file(self.language, self.program)?;
        let mut reports = vec![Report::default(); alone.len()];
        for pass in [&ConstProp as &dyn Pass, &Liveness, &ReachingWrites, &Check] {
            pass.run_file(&file, &mut reports)?;
            alone.iter().zip(&mut reports).try_for_each(|(cfg, report)| pass.run(cfg, report))?;
        }
        let name = graphs.to_string();
        self.add_graphs(&name, alone);
        self.add_calls(&name, file);
        reports.into_iter().for_each(|report| self.add_report(&name, report));
        Ok(())
    }

    /// Runs the program on `input`, and drops what it prints.
    pub fn run(mut self, input: &mut dyn BufRead) -> Result<Verdict, Diagnostic> {
        let run = Run::new(self.language, self.program).max_steps(self.max_steps);
        let outcome = run.watch(input, &mut io::sink(), &mut self)?;
        let (steady_reads, proved_reads) = self.claims.steady_and_proved_reads();
        Ok(Verdict { outcome, contradictions: self.contradictions, steady_reads, proved_reads })
    }
}

impl Watcher for Verifier<'_> {
    fn see(&mut self, event: Event) {
        if self.contradictions.is_empty() {
            self.contradictions
                .extend(self.paths.iter_mut().filter_map(|paths| paths.follow(event).err()));
            self.contradictions
                .extend(self.calls.iter_mut().filter_map(|calls| calls.hold(event).err()));
            self.claims.hold(event, &mut self.contradictions);
        }
    }

    fn has_seen_enough(&self) -> bool {
        !self.contradictions.is_empty()
    }
}
