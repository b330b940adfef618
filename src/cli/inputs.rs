//! A file to work on.

use std::path::{Path, PathBuf};

use semflow_derive::{Errors, Language};
use semflow_framework::{Diagnostic, Program, Source};

/// A file that has been read and parsed, or why it could not be.
pub(super) type Loaded<'a> = Result<(&'a Language, Program), Errors>;

/// A file to work on, or the reason why it cannot be.
#[derive(Clone)]
pub(super) struct Input<'a> {
    path: PathBuf,
    pub language: Result<&'a Language, Diagnostic>,
    /// An editor's text, which is read in place of the file.
    unsaved: Option<&'a Source>,
}

pub(super) fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

impl<'a> Input<'a> {
    pub fn new(path: PathBuf, language: Result<&'a Language, Diagnostic>) -> Self {
        Input { path, language, unsaved: None }
    }

    pub fn unsaved(path: PathBuf, language: &'a Language, text: &'a Source) -> Self {
        Input { path, language: Ok(language), unsaved: Some(text) }
    }

    /// What reports call it.
    pub fn name(&self) -> String {
        self.path().display().to_string()
    }

    /// Its name, before that is made into text.
    pub fn path(&self) -> &Path {
        if is_stdin(&self.path) { Path::new("<stdin>") } else { &self.path }
    }

    /// The same for every way to name the file. Standard input has none.
    pub fn identity(&self) -> Option<PathBuf> {
        let resolved = || self.path.canonicalize().or_else(|_| std::path::absolute(&self.path));
        (!is_stdin(&self.path)).then(|| resolved().unwrap_or_else(|_| self.path.clone()))
    }

    /// About how much work it is.
    pub fn size(&self) -> u64 {
        self.path.metadata().map_or(0, |metadata| metadata.len()) + 1000
    }

    pub fn load(&self) -> Loaded<'a> {
        let unread = |error| Errors::new(&Source::new(self.name(), ""), vec![error]);
        let language = self.language.clone().map_err(unread)?;
        let source = match self.unsaved {
            Some(text) => Ok(text.clone()),
            None if is_stdin(&self.path) => Source::read(self.name(), std::io::stdin()),
            None => Source::open(&self.path),
        };
        Ok((language, language.load(source.map_err(unread)?)?))
    }
}
