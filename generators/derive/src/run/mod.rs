//! Runs programs by their semantics, on any of the three machines.

mod copies;
mod engine;
mod host;
mod record;
mod standard;
mod step;
mod term;
mod unparse;
mod value;
mod watch;
mod wording;

use std::io::{BufRead, Write};

pub use host::Host;
use semflow_framework::{Diagnostic, Program};
pub use step::Step;
pub use value::{Closure, Data, Failure, Value};
pub use watch::{Cell, Event, Performed, Watcher};
pub(crate) use wording::Wording;

use crate::Language;

/// The primitives of a language that are not folded.
pub trait Primitives {
    /// Carries out the primitive called `name`. A list of results is spread out in `args`.
    ///
    /// A pure primitive gets here only if an argument is no constant or the fold gave nothing.
    fn perform(&mut self, name: &str, args: &[Value], host: &mut Host) -> Result<Value, Failure>;

    /// Why a run fails when no rule applies, as when a condition has the wrong type.
    fn stuck(&mut self, _host: &mut Host) -> Failure {
        Failure::error("no rule applies: a value here has the wrong type")
    }
}

/// The primitives of a language that has no code of its own.
pub(crate) struct NoPrimitives;

impl Primitives for NoPrimitives {
    fn perform(&mut self, name: &str, _: &[Value], _: &mut Host) -> Result<Value, Failure> {
        Err(Failure::unimplemented(name))
    }
}

/// Which form of the semantics runs the program. All give the same result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Machine {
    /// The small-step rules. Each step starts at the root.
    Sos,
    /// The phased abstract machine.
    Phased,
    /// The abstract machine, which is the fastest.
    #[default]
    Abstract,
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The program came to its end, or stopped itself with status 0.
    Finished,
    /// The program failed.
    Failed(Diagnostic),
    /// It took the most steps that were allowed.
    CutOff,
    /// Nobody reads its output any more.
    OutputClosed,
}

/// What a run did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// How it ended.
    pub ending: Ending,
    /// How many steps its machine took.
    pub steps: u64,
}

/// One run of a program, ready to start.
pub struct Run<'a> {
    language: &'a Language,
    program: &'a Program,
    machine: Machine,
    max_steps: u64,
}

impl<'a> Run<'a> {
    /// A run on the abstract machine, with no limit on steps. `language` must have loaded `program`.
    pub fn new(language: &'a Language, program: &'a Program) -> Self {
        Run { language, program, machine: Machine::default(), max_steps: u64::MAX }
    }

    /// Uses another machine.
    pub fn on(self, machine: Machine) -> Self {
        Run { machine, ..self }
    }

    /// Cuts the run off after this many steps.
    pub fn max_steps(self, max_steps: u64) -> Self {
        Run { max_steps, ..self }
    }

    /// Runs the program. It is an error only if the language cannot run programs at all.
    pub fn execute(
        &self,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
    ) -> Result<Outcome, Diagnostic> {
        self.start(self.machine, input, output, None)
    }

    /// Runs the program on the abstract machine, and shows `watcher` all that it does.
    /// It is also an error if the rules end a call without [`Host::leave`].
    pub fn watch(
        &self,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
        watcher: &mut dyn Watcher,
    ) -> Result<Outcome, Diagnostic> {
        self.start(Machine::Abstract, input, output, Some(watcher))
    }

    fn start<'r>(
        &'r self,
        machine: Machine,
        input: &'r mut dyn BufRead,
        output: &'r mut dyn Write,
        watcher: Option<&'r mut dyn Watcher>,
    ) -> Result<Outcome, Diagnostic> {
        let (primitives, semantics) =
            (self.language.primitives()?, self.language.checked_semantics()?);
        let mut engine = engine::Engine::new(
            semantics,
            primitives,
            Host::new(self.program, input, output),
            watcher,
        );
        let outcome =
            engine.run(term::Term::Syntax(self.program.tree().root()), machine, self.max_steps);
        engine.never_left.map_or(Ok(outcome), |function| {
            let error = Diagnostic::at(self.program.tree().span(function), "a call of this function ended without being left");
            Err(error.with_help("its rules must call the primitive that does `Host::leave` for every exit too: match with `r`"))
        })
    }
}
