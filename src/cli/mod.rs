//! The command line: [`Analyze`] is the whole program, with room for more passes and languages.

mod analyse;
mod args;
mod batch;
mod execute;
mod inputs;
mod show;
mod silence;
mod terminal;

use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use clap::{ArgMatches, FromArgMatches};
use semflow_analyses::{Check, ConstProp, Liveness, Parens, ReachingWrites};
use semflow_derive::{Errors, Language};
use semflow_framework::pass::Pass;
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
    languages: Vec<Language>,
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
    Semantics(Errors),
    Output(io::Error),
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Stop::Output(error)
    }
}

impl Analyze {
    /// The `analyze` program: our passes and our languages. [`Analyze::default`] has neither.
    pub fn standard() -> Self {
        let passes = Analyze::default()
            .pass(ConstProp)
            .pass(Liveness)
            .pass(ReachingWrites)
            .pass(Parens)
            .pass(Check);
        Analyze { languages: semflow_languages::all(), ..passes }
    }

    /// Adds a pass, in place of any with the same name.
    pub fn pass(mut self, pass: impl Pass + 'static) -> Self {
        self.passes.retain(|other| other.name() != pass.name());
        self.passes.push(Box::new(pass));
        self
    }

    /// Adds a language. Its name and extensions take precedence over those added before.
    pub fn language(mut self, language: Language) -> Self {
        self.languages.retain(|other| other.name() != language.name());
        self.languages.insert(0, language);
        self
    }

    /// Runs the command that the process was given.
    pub fn main(self) -> ExitCode {
        self.run(std::env::args_os())
    }

    /// Runs the command `args`, whose first item is the name of the program.
    pub fn run(
        self,
        args: impl IntoIterator<Item = impl Into<std::ffi::OsString> + Clone>,
    ) -> ExitCode {
        let matches = match args::command(&self).try_get_matches_from(args) {
            Ok(matches) => matches,
            Err(error) => {
                let _ = error.print();
                return ExitCode::from(error.exit_code() as u8);
            }
        };
        let message = match self.dispatch(&matches) {
            Ok(status) => return ExitCode::from(status as u8),
            Err(Stop::Output(error)) if error.kind() == ErrorKind::BrokenPipe => {
                return ExitCode::SUCCESS;
            }
            Err(Stop::Output(error)) => format!("error: cannot write the results: {error}\n"),
            Err(Stop::Usage(message)) => format!("error: {}\n", printable(&message)),
            Err(Stop::Semantics(errors)) => errors.render(terminal::has_colour(&io::stderr())),
        };
        terminal::complain(&message);
        ExitCode::from(Status::Trouble as u8)
    }

    fn dispatch(&self, matches: &ArgMatches) -> Result<Status, Stop> {
        fn parsed<T: FromArgMatches>(matches: &ArgMatches) -> Result<T, Stop> {
            T::from_arg_matches(matches).map_err(|error| Stop::Usage(error.to_string()))
        }
        let (name, matches) =
            matches.subcommand().ok_or_else(|| Stop::Usage("give a command".to_owned()))?;
        let languages = inputs::Languages::new(&self.languages, matches.get_one::<String>("lang"));
        if let Some(pass) = self.passes.iter().find(|pass| pass.name() == name) {
            let rules = matches
                .try_get_many::<String>("rule")
                .ok()
                .flatten()
                .into_iter()
                .flatten()
                .cloned()
                .collect();
            return batch::run(&languages, Some(&**pass), rules, parsed(matches)?);
        }
        match name {
            "cfg" => batch::run(&languages, None, Vec::new(), parsed(matches)?),
            "run" => execute::run(&languages, &parsed(matches)?),
            "verify" => execute::verify(&languages, &parsed(matches)?),
            "show" => show::run(&languages, &parsed(matches)?),
            _ => {
                let (mut command, mut script) = (args::command(self), Vec::new());
                let (name, args::Completions { shell }) =
                    (command.get_name().to_owned(), parsed(matches)?);
                clap_complete::generate(shell, &mut command, name, &mut script);
                io::stdout().write_all(&script)?;
                Ok(Status::Clean)
            }
        }
    }
}
