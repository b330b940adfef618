//! Holds graphs and the results of passes against a real run.
//!
//! The machine that yields the graphs also runs programs, so every run is a test: each primitive
//! that it calls must be the next effect on some path, and each value must agree with the claims.

mod claims;
mod paths;

use std::io::{self, BufRead};

use semflow_analyses::{Check, ConstProp, Liveness, ReachingWrites};
use semflow_derive::Language;
use semflow_derive::run::{Event, Outcome, Run, Watcher};
use semflow_framework::cfg::Cfg;
use semflow_framework::pass::{Pass, Report};
use semflow_framework::{Diagnostic, Program};

use crate::Graphs;
use claims::Claims;
use paths::Paths;

/// What came of a verification.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// What the run did. It stops at the first event that contradicts anything.
    pub outcome: Outcome,
    /// What that event contradicts.
    pub contradictions: Vec<Diagnostic>,
}

/// Gathers graphs and reports on one program, and then runs it.
pub struct Verifier<'a> {
    language: &'a Language,
    program: &'a Program,
    max_steps: u64,
    paths: Vec<Paths<'a>>,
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

    /// Adds `graphs` of every function, and what `constprop`, `liveness`, `reaching` and `check`
    /// report on them.
    pub fn add_standard(&mut self, graphs: &Graphs) -> Result<(), Diagnostic> {
        let build = |function| graphs.build(self.language, self.program, function);
        let built = self.program.names().functions().map(build).collect::<Result<Vec<_>, _>>()?;
        let mut report = Report::default();
        for pass in [&ConstProp as &dyn Pass, &Liveness, &ReachingWrites, &Check] {
            built.iter().try_for_each(|cfg| pass.run(cfg, &mut report))?;
        }
        self.add_graphs(&graphs.to_string(), built);
        self.add_report(&graphs.to_string(), report);
        Ok(())
    }

    /// Runs the program on `input`, and drops what it prints.
    pub fn run(mut self, input: &mut dyn BufRead) -> Result<Verdict, Diagnostic> {
        let run = Run::new(self.language, self.program).max_steps(self.max_steps);
        let outcome = run.watch(input, &mut io::sink(), &mut self)?;
        Ok(Verdict { outcome, contradictions: self.contradictions })
    }
}

impl Watcher for Verifier<'_> {
    fn see(&mut self, event: Event) {
        if self.contradictions.is_empty() {
            self.contradictions
                .extend(self.paths.iter_mut().filter_map(|paths| paths.follow(event).err()));
            self.claims.hold(event, &mut self.contradictions);
        }
    }

    fn has_seen_enough(&self) -> bool {
        !self.contradictions.is_empty()
    }
}
