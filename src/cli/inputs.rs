//! Finds the files that the paths on the command line stand for, and their languages.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use semflow_derive::{Errors, Language};
use semflow_framework::{Diagnostic, Program, Source};

use super::{Stop, walk};

pub(super) struct Languages<'a> {
    all: &'a [Language],
    /// The one that `--lang` names.
    pub chosen: Option<&'a Language>,
}

/// A file to work on, or the reason why it cannot be.
pub(super) struct Input<'a> {
    path: PathBuf,
    pub language: Result<&'a Language, Diagnostic>,
}

impl<'a> Languages<'a> {
    pub fn new(all: &'a [Language], chosen: Option<&String>) -> Self {
        Languages {
            all,
            chosen: chosen.and_then(|name| all.iter().find(|language| language.name() == name)),
        }
    }

    /// Like [`inputs`](Self::inputs), but a file that is named in several ways keeps only the first.
    pub fn distinct_inputs(&self, paths: &[PathBuf]) -> Result<Vec<Input<'a>>, Stop> {
        let (mut inputs, mut seen) = (self.inputs(paths)?, FxHashSet::default());
        inputs.retain(|input| {
            // One folder may stand for several errors.
            let reading =
                input.language.as_ref().map(|own| own.name()).map_err(Diagnostic::to_string);
            seen.insert((input.identity(), reading))
        });
        Ok(inputs)
    }

    /// The files of `paths`, in the order given and sorted within a folder.
    pub fn inputs(&self, paths: &[PathBuf]) -> Result<Vec<Input<'a>>, Stop> {
        let mut inputs = Vec::new();
        for path in paths {
            if path.is_dir() {
                let found = self.search(path);
                let none = || Input {
                    path: path.clone(),
                    language: Err(self.with_choices("this folder holds no file to analyse")),
                };
                inputs.extend(if found.is_empty() { vec![none()] } else { found });
            } else {
                let language = self
                    .chosen
                    .or_else(|| self.all.iter().find(|language| has_extension(language, path)));
                let problem = if is_stdin(path) || path.exists() {
                    "cannot tell the language"
                } else {
                    "there is no such file"
                };
                inputs.push(Input {
                    path: path.clone(),
                    language: language.ok_or_else(|| self.with_choices(problem)),
                });
            }
        }
        // A mistake in a semantics is reported once, and not for each file.
        for language in inputs.iter().filter_map(|input| input.language.as_ref().ok()) {
            language.signature().map_err(|errors| Stop::Semantics(errors.clone()))?;
        }
        Ok(inputs)
    }

    fn search(&self, folder: &Path) -> Vec<Input<'a>> {
        let wanted = self.chosen.map_or(self.all, std::slice::from_ref);
        let found = walk::search(folder);
        let errors = found.errors.into_iter().map(|error| Input {
            path: folder.to_owned(),
            language: Err(Diagnostic::new(error.to_string())),
        });
        let files = found.paths.into_iter().filter_map(|path| {
            let language = wanted.iter().find(|language| has_extension(language, &path))?;
            // A pipe or a device could block for ever. A broken link is reported when it is read.
            let is_special = path.metadata().is_ok_and(|metadata| !metadata.is_file());
            (!is_special).then_some(Input { path, language: Ok(language) })
        });
        errors.chain(files).collect()
    }

    fn with_choices(&self, problem: &str) -> Diagnostic {
        let choices = self.all.iter().map(|language| {
            format!("{} (.{})", language.name(), language.extensions().join(", ."))
        });
        Diagnostic::new(problem).with_help(format!(
            "`--lang` or the extension names one of {}",
            choices.collect::<Vec<_>>().join(", ")
        ))
    }
}

fn has_extension(language: &Language, path: &Path) -> bool {
    path.extension().is_some_and(|found| {
        language.extensions().iter().any(|own| found.eq_ignore_ascii_case(own))
    })
}

fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

impl<'a> Input<'a> {
    /// What reports call it.
    pub fn name(&self) -> String {
        self.path().display().to_string()
    }

    /// Its name, before that is made into text.
    pub fn path(&self) -> &Path {
        if is_stdin(&self.path) { Path::new("<stdin>") } else { &self.path }
    }

    /// The same for every way to name the file. Standard input has none.
    fn identity(&self) -> Option<PathBuf> {
        let resolved = || self.path.canonicalize().or_else(|_| std::path::absolute(&self.path));
        (!is_stdin(&self.path)).then(|| resolved().unwrap_or_else(|_| self.path.clone()))
    }

    /// About how much work it is.
    pub fn size(&self) -> u64 {
        self.path.metadata().map_or(0, |metadata| metadata.len()) + 1000
    }

    pub fn load(&self) -> Result<(&'a Language, Program), Errors> {
        let unread = |error| Errors::new(&Source::new(self.name(), ""), vec![error]);
        let language = self.language.clone().map_err(unread)?;
        let source = if is_stdin(&self.path) {
            Source::read(self.name(), std::io::stdin())
        } else {
            Source::open(&self.path)
        };
        Ok((language, language.load(source.map_err(unread)?)?))
    }
}
