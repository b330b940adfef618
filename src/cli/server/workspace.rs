//! The settings, languages and baseline that hold for a document, read again when their files change.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use rustc_hash::FxHashMap;
use semflow_derive::Errors;

use crate::cli::args::{BaselineOptions, ConfigOptions};
use crate::cli::baseline::Baseline;
use crate::cli::config::{Config, located};
use crate::cli::languages::{Choice, Languages};
use crate::cli::project::Project;
use crate::cli::worlds::Worlds;
use crate::cli::{Analyze, Stop};

const BASELINE_NAME: &str = "semflow.baseline";

/// What the command line says.
pub(in crate::cli) struct Options {
    pub config: ConfigOptions,
    pub language: Option<String>,
    pub baseline: Option<PathBuf>,
}

pub(super) struct Workspace<'a> {
    pub analyze: &'a Analyze,
    /// An error says why no program can be analysed.
    pub loaded: Result<(Project<'a>, Option<Baseline>), String>,
    /// Each `.sem` file in use, with the name of the language that it is for, if one is given.
    pub semantics: Vec<(PathBuf, Option<String>)>,
    /// Each file that it was made from, as that was beforehand.
    stamps: Vec<(PathBuf, Stamp)>,
}

type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    path.metadata().and_then(|metadata| Ok((metadata.modified()?, metadata.len()))).ok()
}

/// The same for every way to name a file.
pub(super) fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| located(path))
}

pub(super) struct Workspaces<'a> {
    analyze: &'a Analyze,
    options: &'a Options,
    /// By the files of their settings and their baseline.
    known: FxHashMap<[Option<PathBuf>; 2], Arc<Workspace<'a>>>,
}

impl<'a> Workspaces<'a> {
    pub fn new(analyze: &'a Analyze, options: &'a Options) -> Self {
        Workspaces { analyze, options, known: FxHashMap::default() }
    }

    /// That of the nearest settings and baseline above `document`, unless the options name others.
    pub fn of(&mut self, document: &Path) -> Arc<Workspace<'a>> {
        let (analyze, options) = (self.analyze, self.options);
        let document = located(document);
        let folder = document.parent().unwrap_or(&document);
        let baseline = || {
            folder.ancestors().map(|above| above.join(BASELINE_NAME)).find(|file| file.is_file())
        };
        let settings = Config::file(&options.config, folder).map(|(file, _)| file);
        let files = [settings, options.baseline.clone().or_else(baseline)];
        let load = |files: &_| Arc::new(Workspace::load(analyze, options, folder, files));
        self.known.entry(files).or_insert_with_key(load).clone()
    }

    pub fn forget_stale(&mut self) {
        self.known.retain(|_, workspace| {
            workspace.stamps.iter().all(|(path, then)| stamp(path) == *then)
        });
    }

    pub fn forget_users_of(&mut self, file: &Path) {
        let file = identity(file);
        self.known
            .retain(|_, workspace| workspace.stamps.iter().all(|(path, _)| identity(path) != file));
    }
}

impl<'a> Workspace<'a> {
    fn load(
        analyze: &'a Analyze,
        options: &Options,
        folder: &Path,
        files: &[Option<PathBuf>; 2],
    ) -> Self {
        let stamped = |path: &PathBuf| (path.clone(), stamp(path));
        let mut stamps: Vec<_> = files.iter().flatten().map(stamped).collect();
        let config = Config::load_from(analyze, &options.config, folder);

        let in_settings = config.iter().flat_map(|config| &config.languages);
        let in_settings = in_settings.filter_map(|language| {
            Some((language.semantics.clone()?, Some(language.name.clone())))
        });
        let named = options.config.semantics.clone().map(|path| (path, options.language.clone()));
        let semantics: Vec<_> = named.into_iter().chain(in_settings).collect();
        let models = config
            .iter()
            .flat_map(|config| &config.languages)
            .flat_map(|language| &language.models);
        stamps.extend(semantics.iter().map(|(path, _)| path).chain(models).map(stamped));

        let loaded = config.and_then(|config| {
            let (name, semantics) =
                (options.language.as_deref(), options.config.semantics.as_deref());
            let languages =
                Languages::new(&analyze.languages, &config, Choice { name, semantics })?;
            let baseline = BaselineOptions { baseline: files[1].clone(), write_baseline: None };
            let project = Project {
                languages,
                config,
                rule_names: analyze.rule_names(),
                observer: None,
                is_last: false,
            };
            Worlds::new(&project, None, (None, &[]), std::iter::empty())?;
            Ok((project, Baseline::open(&baseline)?))
        });
        let loaded = loaded.map_err(|stop| match stop {
            Stop::Usage(message) => message,
            Stop::Mistakes(errors) => first_mistake(&errors),
            Stop::Output(error) => error.to_string(),
        });
        Workspace { analyze, loaded, semantics, stamps }
    }
}

/// On one line, with its place.
pub(super) fn first_mistake(errors: &Errors) -> String {
    let (file, Some(first)) = (errors.file(), errors.diagnostics().first()) else {
        return errors.file().name().to_owned();
    };
    let at = file.position(first.span().unwrap_or_default().start);
    format!("{}:{}:{}: {}", file.name(), at.line, at.column, first.message())
}
