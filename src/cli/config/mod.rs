//! A project's settings, from its `semflow.toml`.

mod patterns;
mod read;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub(super) use patterns::{Patterns, located};
use semflow_framework::Source;
use semflow_framework::calls::World;

use super::args::ConfigOptions;
use super::{Analyze, Stop, terminal};

const FILE_NAME: &str = "semflow.toml";

pub(super) const WORLDS: [World; 2] = [World::Open, World::Closed];

/// The default is what holds without a file.
#[derive(Default)]
pub(super) struct Config {
    /// Where its paths start, which is the folder of the project.
    pub folder: Option<PathBuf>,
    pub world: Option<World>,
    /// More folders in which imports start, as paths from `folder`.
    pub roots: Vec<PathBuf>,
    pub exclude: Patterns,
    pub select: Option<Vec<String>>,
    pub extend_select: Vec<String>,
    pub ignore: Vec<String>,
    pub per_file_ignores: Vec<FileIgnores>,
    pub languages: Vec<LanguageConfig>,
    /// By the name of the pass.
    pub passes: BTreeMap<&'static str, Settings>,
}

/// What is given for the settings of one pass. A flag that is on has no words.
pub(super) type Settings = BTreeMap<&'static str, Vec<String>>;

/// Rules that are off in some files.
pub(super) struct FileIgnores {
    pub files: Patterns,
    /// Whether it is about all other files instead.
    pub is_negated: bool,
    pub rules: Vec<String>,
}

/// A table `[languages.NAME]`.
pub(super) struct LanguageConfig {
    pub name: String,
    pub extensions: Vec<String>,
    /// The `.sem` file that is the language, or that has other rules for it.
    pub semantics: Option<PathBuf>,
    /// Files with models of library functions.
    pub models: Vec<PathBuf>,
}

impl Config {
    /// The settings that `options` ask for.
    pub fn load(analyze: &Analyze, options: &ConfigOptions) -> Result<Self, Stop> {
        Config::load_from(
            analyze,
            options,
            &options.start.clone().unwrap_or_else(working_directory),
        )
    }

    /// The file of settings that holds in `folder`, and the folder where its patterns start.
    pub fn file(options: &ConfigOptions, folder: &Path) -> Option<(PathBuf, PathBuf)> {
        let found = || {
            let mut files =
                folder.ancestors().map(|above| (above.join(FILE_NAME), above.to_owned()));
            files.find(|(file, _)| file.is_file())
        };
        let named = options.config.clone().map(|file| (file, working_directory()));
        named.or_else(found).filter(|_| !options.no_config)
    }

    /// Like [`load`](Self::load), with the search starting at `folder`.
    pub fn load_from(
        analyze: &Analyze,
        options: &ConfigOptions,
        folder: &Path,
    ) -> Result<Self, Stop> {
        let Some((file, root)) = Config::file(options, folder) else {
            return Ok(Config::default());
        };
        let source = Source::open(file.strip_prefix(working_directory()).unwrap_or(&file))
            .map_err(|error| Stop::Usage(format!("{}: {error}", file.display())))?;
        // In any other code page, a pattern would quietly stop matching.
        if source.is_transcoded() && !std::fs::read(&file).is_ok_and(|bytes| is_utf16(&bytes)) {
            terminal::note(&format!(
                "{} is not UTF-8, so it is read as Windows-1252",
                source.name()
            ));
        }
        read::config(analyze, &source, &root).map_err(Stop::Mistakes)
    }
}

fn is_utf16(bytes: &[u8]) -> bool {
    matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..])
}

pub(super) fn working_directory() -> PathBuf {
    Path::new(".").canonicalize().unwrap_or_default()
}
