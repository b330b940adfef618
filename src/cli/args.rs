//! The options of the commands.

use std::ffi::OsStr;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, Args, Command, ValueEnum, ValueHint};
use semflow_derive::Mode;
use semflow_derive::run::Machine;
use semflow_framework::calls::World;

use super::Stop;
use super::config::WORLDS;
use crate::{GraphKind, Graphs};

/// Accepts the names in `choices`, and gives what stands beside them.
fn choice<T: Copy + Send + Sync + 'static>(
    choices: Vec<(&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(move |name| {
        choices
            .iter()
            .find(|choice| choice.0 == name)
            .map(|choice| choice.1)
            .ok_or("no such choice")
    })
}

/// Accepts any name, since the settings can add languages, and shows these in help and completions.
#[derive(Clone)]
pub(super) struct LanguageNames(pub Vec<String>);

impl TypedValueParser for LanguageNames {
    type Value = String;

    fn parse_ref(&self, _: &Command, _: Option<&Arg>, name: &OsStr) -> Result<String, clap::Error> {
        Ok(name.to_string_lossy().into_owned())
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0.iter().cloned().map(PossibleValue::new)))
    }
}

#[derive(Args, Clone)]
#[command(next_display_order = 100)]
pub(super) struct ConfigOptions {
    /// A `.sem` file: a whole language, or with `--lang`, other rules for that one
    #[arg(long, global = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub semantics: Option<PathBuf>,
    /// The settings [default: the nearest semflow.toml, from the working directory upward]
    #[arg(long, global = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub config: Option<PathBuf>,
    /// Read no settings, not even those of `--config`
    #[arg(long, global = true)]
    pub no_config: bool,
    /// Where the search for the settings starts, if not in the working directory.
    #[arg(skip)]
    pub start: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct Files {
    /// Leave what matches out of folders, in place of the settings' `exclude`; may be repeated
    #[arg(long, value_name = "PATTERN")]
    pub exclude: Vec<String>,
    /// Also leave out the paths that are named, if a search of the working directory would
    #[arg(long)]
    pub force_exclude: bool,
    /// Files, folders, or `-` for standard input
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
}

#[derive(Args, Default)]
pub(super) struct BaselineOptions {
    /// Report only the findings that this file does not accept
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub baseline: Option<PathBuf>,
    /// Accept all findings, by writing them to this file
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, conflicts_with = "baseline")]
    pub write_baseline: Option<PathBuf>,
}

/// The options that follow from a pass: from its rules, and its own.
#[derive(Default)]
pub(super) struct FindingOptions {
    pub rules: Vec<String>,
    pub baseline: BaselineOptions,
    pub settings: super::config::Settings,
}

#[derive(Args)]
pub(super) struct GraphOptions {
    /// What the nodes stand for [default: expr where a graph is printed; path for parens; all for verify]
    #[arg(long, value_name = "KIND", value_parser = choice(GraphKind::ALL.iter().map(|&kind| (kind.name(), kind)).collect()))]
    pub graph: Option<GraphKind>,
    /// How graphs are built [default: compiled where there is generated code; both for verify]
    #[arg(long, value_parser = choice(vec![("compiled", Mode::Compiled), ("interpreted", Mode::Interpreted)]))]
    pub mode: Option<Mode>,
    /// A variable to split path graphs on; may be repeated [default: those worth tracking]
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub track: Vec<String>,
}

impl GraphOptions {
    /// The kind that was asked for. `--track` asks for path graphs.
    pub fn kind(&self) -> Result<Option<GraphKind>, Stop> {
        match self.graph {
            graph if self.track.is_empty() => Ok(graph),
            None | Some(GraphKind::Path) => Ok(Some(GraphKind::Path)),
            Some(_) => Err(Stop::Usage("`--track` goes with `--graph path`".to_owned())),
        }
    }

    pub fn graphs(&self, usual: GraphKind) -> Result<Graphs, Stop> {
        Ok(Graphs::new(self.kind()?.unwrap_or(usual), self.mode.unwrap_or_default())
            .tracking(&self.track))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    /// Source lines with labels
    Text,
    /// For scripts
    Json,
    /// Counts alone
    Summary,
    /// Findings, a line each, for editors
    Concise,
    /// Findings, as annotations for GitHub Actions
    Github,
    /// Findings, for code scanning
    Sarif,
    /// Graphs, for Graphviz
    Dot,
    /// Graphs, for Markdown
    Mermaid,
    /// Graphs, drawn
    Svg,
    /// One page with the source beside its graphs
    Html,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Calls {
    /// Find the callees, and carry what is known into them and back
    Follow,
    /// Analyse each function alone: a call may do anything
    Opaque,
}

#[derive(Args)]
pub(super) struct Analysis {
    #[command(flatten)]
    pub graphs: GraphOptions,
    /// Show a node for each statement and condition, in place of the exact graph
    #[arg(long)]
    pub outline: bool,
    /// How a pass treats calls
    #[arg(long, value_enum, value_name = "HOW", default_value = "follow")]
    pub calls: Calls,
    /// `closed` takes the project and its libraries for the whole program [default: open, but closed for a rule that needs it, as those of taint do]
    #[arg(long, value_parser = choice(WORLDS.map(|world| (world.name(), world)).to_vec()))]
    pub world: Option<World>,
    /// What to print
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
    /// Analyse only the functions with this name; the top level is `<main>`
    #[arg(long, value_name = "NAME")]
    pub function: Option<String>,
    /// How many threads to use [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub jobs: Option<u16>,
    #[command(flatten)]
    pub files: Files,
}

#[derive(Args)]
pub(super) struct CallGraph {
    #[command(flatten)]
    pub analysis: Analysis,
    /// Show who calls `--function` and what it calls, through at most this many calls
    #[arg(long, value_name = "N", requires = "function", value_parser = clap::value_parser!(u32).range(1..))]
    pub depth: Option<u32>,
}

#[derive(Args)]
pub(super) struct Run {
    /// The small-step rules, the phased machine or the abstract machine
    #[arg(long, default_value = "am", value_parser = choice(vec![("sos", Machine::Sos), ("pam", Machine::Phased), ("am", Machine::Abstract)]))]
    pub machine: Machine,
    /// Cut the run off after this many steps of the machine
    #[arg(long, value_name = "N")]
    pub max_steps: Option<u64>,
    /// Print each step: its rule, and the term with the part that is rewritten marked
    #[arg(long, conflicts_with = "machine")]
    pub trace: bool,
    /// What to print the trace as; the page steps forwards and back [default: text]
    #[arg(long, requires = "trace", value_parser = choice(vec![("text", Format::Text), ("html", Format::Html)]))]
    pub format: Option<Format>,
    #[command(flatten)]
    pub files: Files,
}

#[derive(Args)]
pub(super) struct Verify {
    #[command(flatten)]
    pub graphs: GraphOptions,
    /// Hold only this many steps of the run against them
    #[arg(long, value_name = "N", default_value_t = 2_000_000)]
    pub max_steps: u64,
    /// What to print
    #[arg(long, default_value = "text", value_parser = choice(vec![("text", Format::Text), ("json", Format::Json), ("summary", Format::Summary)]))]
    pub format: Format,
    /// Has no effect: programs run one after another
    #[arg(long, short, value_name = "N", hide = true)]
    pub jobs: Option<u16>,
    #[command(flatten)]
    pub files: Files,
}

#[derive(Args)]
pub(super) struct Test {
    /// Run each pass on `expr`, `stmt` and `block` graphs, and in both modes, unless its test names one
    #[arg(long)]
    pub every_graph: bool,
    /// Files, or folders to search for files with a comment `test:`
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Stage {
    /// The small-step rules, with shorthand expanded
    Rules,
    /// The phased abstract machine
    Pam,
    /// The abstract machine
    Machine,
    /// The graph patterns, and whether they prove that interpreted mode ends
    Patterns,
    /// The generated Rust
    Generator,
    /// How a program was parsed
    Tree,
}

#[derive(Args)]
pub(super) struct Show {
    /// What to print
    #[arg(value_enum)]
    pub stage: Stage,
    /// The program whose tree to print, or `-` for standard input
    #[arg(value_name = "PATH", value_hint = ValueHint::FilePath, required_if_eq("stage", "tree"))]
    pub path: Option<PathBuf>,
    /// Show this construct only
    #[arg(long, value_name = "NAME")]
    pub construct: Option<String>,
    /// Which generator to show
    #[arg(long, value_name = "KIND", default_value = "expr", value_parser = choice(vec![("expr", GraphKind::Expr), ("stmt", GraphKind::Stmt)]))]
    pub graph: GraphKind,
    /// Patterns can also be drawn
    #[arg(long, default_value = "text", value_parser = choice(vec![("text", Format::Text), ("dot", Format::Dot), ("mermaid", Format::Mermaid), ("svg", Format::Svg)]))]
    pub format: Format,
}

#[derive(Args)]
pub(super) struct Server {
    /// Report only the findings that this file does not accept [default: the nearest semflow.baseline]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub baseline: Option<PathBuf>,
    /// Has no effect: some clients always give it
    #[arg(long, hide = true)]
    pub stdio: bool,
}

#[derive(Args)]
pub(super) struct Explain {
    /// A rule, or `all` [default: list the rules]
    pub rule: Option<String>,
}

#[derive(Args)]
pub(super) struct Completions {
    /// The shell
    pub shell: clap_complete::Shell,
}
