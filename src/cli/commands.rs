//! The commands: one for each pass, and our own.
//!
//! A user's pass keeps its name, whatever we add later. So only [`commands`] goes from a name to
//! what it does, and an option of a pass follows from the pass itself, never from its name.

use std::io::Write;

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use semflow_framework::pass::{Pass, Rule, Setting};

use super::args::{
    Analysis, BaselineOptions, CallGraph, Completions, ConfigOptions, FindingOptions,
    LanguageNames, Server, Show,
};
use super::batch::Task;
use super::config::Config;
use super::languages::{Choice, Languages};
use super::project::Project;
use super::rules::ALL;
use super::{Analyze, Status, Stop, batch, execute, explain, server, show, terminal, testing};

const EXAMPLES: &str = "\
Examples:
  analyze constprop file.ms
  analyze constprop --world closed src/
  analyze check src/
  analyze check --baseline semflow.baseline --format concise .
  analyze explain dead-store
  analyze check --format sarif src/ > results.sarif
  analyze constprop --format html file.ms > file.html
  analyze cfg --graph block --format svg file.tig > graph.svg
  echo 'x := 1; print(x)' | analyze --lang imp run -
  analyze --semantics mine.sem constprop program.txt
  analyze --lang imp show patterns --construct While

Exit status: 0 when all is well, 1 for findings or a failed run, 2 for bad usage or a bad file.";

const GLOBAL_OPTIONS: [&str; 5] = ["help", "lang", "config", "no-config", "semantics"];

type Action<'a> = Box<dyn Fn(&Analyze, &ArgMatches) -> Result<Status, Stop> + 'a>;

struct Subcommand<'a> {
    syntax: Command,
    action: Action<'a>,
}

/// The syntax of the whole program.
pub(super) fn syntax(analyze: &Analyze) -> Command {
    with_common_options(analyze, Command::new("analyze"))
        .version(env!("CARGO_PKG_VERSION"))
        .about("Static analysis on control-flow graphs that are derived from small-step semantics")
        .after_help(EXAMPLES)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .disable_help_subcommand(analyze.has_pass("help"))
        .subcommands(commands(analyze).map(|command| command.syntax))
}

/// Adds the options that every command has.
pub(super) fn with_common_options(analyze: &Analyze, command: Command) -> Command {
    let names = analyze.languages.iter().map(|language| language.name().to_owned());
    let lang = Arg::new("lang")
        .long("lang")
        .value_name("LANG")
        .global(true)
        .value_parser(LanguageNames(names.collect()));
    ConfigOptions::augment_args(command)
        .arg(lang.help("The language of the files [default: by extension]"))
}

/// Runs the command that `matches` of [`syntax`] names.
pub(super) fn run(analyze: &Analyze, matches: &ArgMatches) -> Result<Status, Stop> {
    let missing = || Stop::Usage("give a command".to_owned());
    let (name, matches) = matches.subcommand().ok_or_else(missing)?;
    let command =
        commands(analyze).find(|command| command.syntax.get_name() == name).ok_or_else(missing)?;
    (command.action)(analyze, matches)
}

/// The project that the options of the whole program describe.
fn project<'a>(analyze: &'a Analyze, matches: &ArgMatches) -> Result<Project<'a>, Stop> {
    project_with(analyze, &parsed(matches)?, language(matches))
}

/// What `--lang` says.
pub(super) fn language(matches: &ArgMatches) -> Option<&str> {
    matches.get_one::<String>("lang").map(String::as_str)
}

pub(super) fn project_with<'a>(
    analyze: &'a Analyze,
    options: &ConfigOptions,
    name: Option<&str>,
) -> Result<Project<'a>, Stop> {
    let config = Config::load(analyze, options)?;
    let choice = Choice { name, semantics: options.semantics.as_deref() };
    let languages = Languages::new(&analyze.languages, &config, choice)?;
    Ok(Project {
        languages,
        config,
        rule_names: analyze.rule_names(),
        observer: None,
        is_last: analyze.is_main,
    })
}

/// The passes, and then those of our own commands whose names no pass has.
fn commands(analyze: &Analyze) -> impl Iterator<Item = Subcommand<'_>> {
    let ours = [
        built_in(
            "cfg",
            "Print the control-flow graphs",
            "analyze cfg --outline --format svg file.py > file.svg",
            in_project(|project, args| {
                batch::run(project, Task::Graphs, &FindingOptions::default(), args)
            }),
        ),
        built_in(
            "calls",
            "Print who calls whom, and what each function reads and writes",
            "analyze calls --function main --depth 2 --format svg src/ > calls.svg",
            in_project(|project, CallGraph { analysis, depth }| {
                batch::run(project, Task::Calls { depth }, &FindingOptions::default(), analysis)
            }),
        ),
        built_in(
            "run",
            "Run a program by its semantics",
            "analyze run --machine sos file.tig < input.txt",
            in_project(|project, args| execute::run(project, &args)),
        ),
        built_in(
            "verify",
            "Run a program, and hold graphs and facts against the run",
            "analyze verify file.ms < input.txt",
            in_project(|project, args| execute::verify(project, &args)),
        ),
        built_in(
            "test",
            "Check programs against what their comments expect",
            "analyze test tests/",
            |analyze, matches, args| testing::run(analyze, matches, &args),
        ),
        built_in(
            "server",
            "Serve an editor by the Language Server Protocol, on standard input and output",
            "analyze server --baseline accepted.baseline",
            |analyze, matches, Server { baseline, .. }| {
                let (config, language) = (parsed(matches)?, matches.get_one("lang").cloned());
                server::run(analyze, &server::Options { config, language, baseline })
            },
        ),
        built_in(
            "show",
            "Print a stage of derivation, or the tree of a program",
            "analyze show machine --semantics my.sem --construct If",
            |analyze, matches, args: Show| match parsed::<ConfigOptions>(matches)?.semantics {
                _ if args.path.is_some() => show::tree(&project(analyze, matches)?, args),
                // Rules can be shown even if they are not all there yet, or fit no parser.
                Some(path) => show::of_file(&path, &args),
                None => show::of_language(&project(analyze, matches)?, &args),
            },
        ),
        built_in(
            "explain",
            "Explain a rule with an example, the reason and the cure",
            "analyze explain dead-store",
            |analyze, _, args| explain::run(analyze, &args),
        ),
        built_in(
            "completions",
            "Print a completion script for a shell",
            "source <(analyze completions bash)",
            |analyze, _, args| completions(analyze, args),
        ),
    ];
    let free = ours.into_iter().filter(|command| !analyze.has_pass(command.syntax.get_name()));
    analyze.passes.iter().map(|pass| of_pass(&**pass)).chain(free)
}

fn built_in<'a, A: Args>(
    name: &'static str,
    about: &'static str,
    example: &str,
    run: impl Fn(&Analyze, &ArgMatches, A) -> Result<Status, Stop> + 'a,
) -> Subcommand<'a> {
    Subcommand {
        syntax: described::<A>(name, about, example),
        action: Box::new(move |analyze, matches| run(analyze, matches, parsed(matches)?)),
    }
}

/// For a command that reads the settings. The others work even when those have mistakes.
fn in_project<A>(
    run: impl Fn(&Project, A) -> Result<Status, Stop>,
) -> impl Fn(&Analyze, &ArgMatches, A) -> Result<Status, Stop> {
    move |analyze, matches, args| run(&project(analyze, matches)?, args)
}

fn of_pass(pass: &dyn Pass) -> Subcommand<'_> {
    let syntax = usual_syntax(pass).args(own_options(pass).into_iter().map(setting_option));
    let action = move |analyze: &Analyze, matches: &ArgMatches| {
        run_pass(pass, &project(analyze, matches)?, matches, parsed(matches)?)
    };
    Subcommand { syntax, action: Box::new(action) }
}

/// The syntax of the command of `pass`, but for its own options.
fn usual_syntax(pass: &dyn Pass) -> Command {
    let example = format!("analyze {} file.ms", pass.name());
    let syntax = described::<Analysis>(pass.name(), pass.description(), &example);
    match pass.rules() {
        [] => syntax,
        rules => BaselineOptions::augment_args(syntax.arg(rule_option(rules))),
    }
}

/// A setting that has the name of an option of ours can be given only in the settings.
fn own_options(pass: &dyn Pass) -> Vec<&'static Setting> {
    let syntax = usual_syntax(pass);
    let is_free = |setting: &&Setting| {
        let mut ours =
            syntax.get_arguments().flat_map(|ours| [Some(ours.get_id().as_str()), ours.get_long()]);
        !ours.any(|name| name == Some(setting.name)) && !GLOBAL_OPTIONS.contains(&setting.name)
    };
    pass.settings().iter().filter(is_free).collect()
}

/// `matches` are those of its command.
pub(super) fn run_pass(
    pass: &dyn Pass,
    project: &Project,
    matches: &ArgMatches,
    args: Analysis,
) -> Result<Status, Stop> {
    let settings = project.config.passes.get(pass.name()).cloned().unwrap_or_default();
    let mut findings = FindingOptions { settings, ..FindingOptions::default() };
    for setting in own_options(pass) {
        if setting.is_list
            && let Some(words) = matches.get_many::<String>(setting.name)
        {
            findings.settings.entry(setting.name).or_default().extend(words.cloned());
        } else if !setting.is_list && matches.get_flag(setting.name) {
            findings.settings.entry(setting.name).or_default();
        }
    }
    if !pass.rules().is_empty() {
        findings.rules.extend(matches.get_many::<String>("rule").into_iter().flatten().cloned());
        findings.baseline = parsed(matches)?;
    }
    batch::run(project, Task::Pass(pass), &findings, args)
}

fn setting_option(setting: &Setting) -> Arg {
    let option = Arg::new(setting.name).long(setting.name).help(setting.description);
    match setting.is_list {
        true => option.value_name("WORD").action(ArgAction::Append).value_delimiter(','),
        false => option.action(ArgAction::SetTrue),
    }
}

fn rule_option(rules: &[Rule]) -> Arg {
    let named = rules.iter().map(|rule| PossibleValue::new(rule.name).help(rule.description));
    let all = PossibleValue::new(ALL).help("Every rule, even one that is off by default");
    let all = rules.iter().all(|rule| rule.name != ALL).then_some(all);
    Arg::new("rule")
        .long("rule")
        .value_name("NAME")
        .action(ArgAction::Append)
        .value_delimiter(',')
        .value_parser(PossibleValuesParser::new(named.chain(all)))
        .help("Report this rule only; may be repeated")
}

fn described<A: Args>(name: &'static str, about: &'static str, example: &str) -> Command {
    A::augment_args(Command::new(name)).about(about).after_help(format!("Example:\n  {example}"))
}

pub(super) fn parsed<A: FromArgMatches>(matches: &ArgMatches) -> Result<A, Stop> {
    A::from_arg_matches(matches).map_err(|error| Stop::Usage(error.to_string()))
}

fn completions(analyze: &Analyze, Completions { shell }: Completions) -> Result<Status, Stop> {
    let (mut syntax, mut script) = (syntax(analyze), Vec::new());
    let name = syntax.get_name().to_owned();
    clap_complete::generate(shell, &mut syntax, name, &mut script);
    terminal::Stdout.write_all(&script)?;
    Ok(Status::Clean)
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::{self, Sender};

    use semflow_derive::Language;
    use semflow_framework::cfg::Cfg;
    use semflow_framework::pass::Report;
    use semflow_framework::{Diagnostic, Source};

    use super::*;

    /// A user's pass, which tells that it has run.
    struct Probe(&'static str, Sender<()>);

    impl Pass for Probe {
        fn name(&self) -> &'static str {
            self.0
        }

        fn description(&self) -> &'static str {
            "A user's pass"
        }

        fn run(&self, _: &Cfg, _: &mut Report) -> Result<(), Diagnostic> {
            self.1.send(()).unwrap();
            Ok(())
        }
    }

    /// The names of all commands and long options, so that later ones are tried too.
    fn our_names() -> std::collections::BTreeSet<String> {
        let mut syntax = syntax(&Analyze::standard());
        syntax.build();
        let names = syntax.get_subcommands().flat_map(|command| {
            let options = command.get_arguments().filter_map(Arg::get_long);
            options.chain(command.get_all_aliases()).chain([command.get_name()])
        });
        names.chain(["calls"]).map(str::to_owned).collect()
    }

    #[test]
    fn a_users_pass_keeps_its_name_and_the_options_of_any_pass() {
        let file = tempfile::Builder::new().suffix(".imp").tempfile().unwrap();
        let options = |name: &'static str| {
            let (sender, runs) = mpsc::channel();
            let analyze = Analyze::standard().pass(Probe(name, sender));
            let syntax = syntax(&analyze);
            let subcommand = syntax.find_subcommand(name).unwrap().get_arguments();
            let options: Vec<_> = subcommand.map(|option| option.get_id().clone()).collect();
            let args = ["analyze", name, file.path().to_str().unwrap()];
            let status = run(&analyze, &syntax.try_get_matches_from(args).unwrap());
            assert_eq!((status.ok(), runs.try_iter().count()), (Some(Status::Clean), 1), "{name}");
            options
        };
        let usual = options("a-name-that-is-not-ours");
        for name in our_names() {
            assert_eq!(options(name.leak()), usual);
        }
    }

    #[test]
    fn a_users_language_keeps_its_name_and_its_extensions() {
        let ours = semflow_languages::all();
        let ours = ours.iter().map(|language| (language.name(), language.extensions()[0].as_str()));
        for (name, extension) in ours.chain([("python", "py")]) {
            // Unlike any of ours, its semantics has a mistake, which shows that it was chosen.
            let theirs = |name, extension| {
                let semantics = Source::new("theirs.sem", "!");
                Language::new(name, semantics, |_, _| unreachable!(), |_| unreachable!())
                    .with_extensions(&[extension])
            };
            let path = format!("a.{extension}");
            for (language, args) in [
                (theirs(name, "theirs"), &["--lang", name, "a.txt"][..]),
                (theirs("theirs", extension), &[&path]),
            ] {
                let analyze = Analyze::standard().language(language);
                let args = ["analyze", "cfg"].iter().chain(args);
                let stop = run(&analyze, &syntax(&analyze).try_get_matches_from(args).unwrap());
                assert!(matches!(stop, Err(Stop::Mistakes(_))), "{name}");
            }
        }
    }
}
