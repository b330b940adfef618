//! The command line: [`Analyze`] is the whole program, with room for more passes and languages.

mod analyse;
mod args;
mod baseline;
mod batch;
mod combined;
mod commands;
mod config;
mod execute;
mod explain;
mod gitignore;
mod inputs;
mod languages;
mod link;
mod members;
mod ordered;
mod project;
mod rules;
mod server;
mod shebang;
mod show;
mod silence;
mod suggest;
mod terminal;
mod testing;
mod walk;
mod worlds;

use std::io;
use std::process::ExitCode;

use semflow_analyses::{Check, ConstProp, Liveness, Parens, ReachingWrites, Taint};
use semflow_derive::{Errors, Language};
use semflow_framework::pass::{Pass, Rule, Setting};
use semflow_framework::printable;

/// A command-line program with our options and reports. Each pass is a command.
///
/// ```no_run
/// # use semflow::passes::ConstProp as MyPass;
/// fn main() -> std::process::ExitCode {
///     semflow::Analyze::standard().pass(MyPass).main()
/// }
/// ```
#[derive(Default)]
pub struct Analyze {
    passes: Vec<Box<dyn Pass>>,
    /// Those of our own passes that the server runs only if the settings name one of their rules.
    on_request: Vec<&'static str>,
    /// The names and the settings of the passes that have been added to `check`.
    in_check: Vec<(&'static str, &'static [Setting])>,
    languages: Vec<Language>,
    /// Whether the process ends with the command.
    is_main: bool,
}

/// How a command ended. The greatest over all files is the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Clean = 0,
    /// There are findings, or the program failed.
    Negative = 1,
    /// Bad usage, or a file that could not be analysed.
    Trouble = 2,
}

/// Why a command stops early.
enum Stop {
    Usage(String),
    /// In a semantics, the settings or a baseline.
    Mistakes(Errors),
    Output(io::Error),
}

impl Stop {
    /// What standard error says of it.
    fn message(&self, colour: bool) -> String {
        match self {
            Stop::Output(error) => format!("error: cannot write the results: {error}\n"),
            Stop::Usage(message) => format!("error: {}\n", printable(message)),
            Stop::Mistakes(errors) => errors.render(colour),
        }
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Stop::Output(error)
    }
}

impl Analyze {
    /// The `analyze` program: our passes and our languages. [`Analyze::default`] has neither.
    pub fn standard() -> Self {
        Analyze { languages: semflow_languages::all(), ..Analyze::with_standard_passes() }
    }

    fn with_standard_passes() -> Self {
        let mut analyze =
            Analyze::default().pass(ConstProp).pass(Liveness).pass(ReachingWrites).pass(Parens);
        analyze.on_request = analyze.passes.iter().map(|pass| pass.name()).collect();
        analyze.pass(Check).pass(Taint)
    }

    /// Adds a pass, in place of any pass or command with the same name, even one of a later release.
    pub fn pass(mut self, pass: impl Pass + 'static) -> Self {
        self.passes.retain(|other| other.name() != pass.name());
        self.on_request.retain(|&name| name != pass.name());
        self.passes.push(Box::new(pass));
        self
    }

    /// Adds the rules of `pass` to those of the command `check`, which then runs it too.
    pub fn check(mut self, pass: impl Pass + 'static) -> Self {
        self.in_check.push((pass.name(), pass.settings()));
        let known = self.passes.iter().position(|other| other.name() == Check.name());
        let check = known.map_or_else(|| Box::new(Check) as _, |index| self.passes.remove(index));
        self.pass(combined::Combined::new([check, Box::new(pass)]))
    }

    /// Adds a language. Its name and extensions take precedence over those added before.
    pub fn language(mut self, language: Language) -> Self {
        self.languages.retain(|other| other.name() != language.name());
        self.languages.insert(0, language);
        self
    }

    /// Runs the command that the process was given.
    pub fn main(self) -> ExitCode {
        Analyze { is_main: true, ..self }.run(std::env::args_os())
    }

    /// Runs the command `args`, whose first item is the name of the program.
    pub fn run(
        self,
        args: impl IntoIterator<Item = impl Into<std::ffi::OsString> + Clone>,
    ) -> ExitCode {
        let matches = match commands::syntax(&self).try_get_matches_from(args) {
            Ok(matches) => matches,
            Err(error) => {
                let _ = error.print();
                return ExitCode::from(error.exit_code() as u8);
            }
        };
        let message = match commands::run(&self, &matches) {
            Ok(status) => return ExitCode::from(status as u8),
            Err(stop) => stop.message(terminal::has_colour(&io::stderr())),
        };
        terminal::complain(&message);
        ExitCode::from(Status::Trouble as u8)
    }

    /// Does what `analyze test ARGS` does, for `cargo test`. The error has the report, if a test fails.
    ///
    /// ```no_run
    /// # use semflow::passes::ConstProp as MyPass;
    /// semflow::Analyze::standard().pass(MyPass).test(["tests/programs"]).unwrap();
    /// ```
    pub fn test(
        &self,
        args: impl IntoIterator<Item = impl Into<std::ffi::OsString>>,
    ) -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
        Ok(testing::quietly(self, args.into_iter().map(Into::into))?)
    }

    fn rules(&self) -> impl Iterator<Item = &'static Rule> {
        let mut seen = rustc_hash::FxHashSet::default();
        self.passes.iter().flat_map(|pass| pass.rules()).filter(move |rule| seen.insert(rule.name))
    }

    /// What settings and comments may call a rule. A program with its own passes can share a
    /// project with the standard one.
    fn rule_names(&self) -> Vec<&'static str> {
        let standard = Analyze::with_standard_passes();
        self.rules().chain(standard.rules()).map(|rule| rule.name).chain([rules::ALL]).collect()
    }

    fn has_pass(&self, name: &str) -> bool {
        self.passes.iter().any(|pass| pass.name() == name)
    }
}
