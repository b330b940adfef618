//! Finds the files that the paths on the command line stand for, and their languages.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use semflow_derive::Language;
use semflow_framework::Diagnostic;

use super::args::Files;
use super::config::{Config, Patterns, located, working_directory};
use super::inputs::{Input, is_stdin};
use super::languages::Languages;
use super::testing::Observer;
use super::walk::{self, Exclusions};
use super::{Stop, shebang, terminal};

/// The languages and the settings of a command.
pub(super) struct Project<'a> {
    pub languages: Languages<'a>,
    pub config: Config,
    /// Those of every pass.
    pub rule_names: Vec<&'static str>,
    /// In a test, it takes the results of a pass, and nothing is printed.
    pub observer: Option<&'a Observer>,
    /// Whether the process ends with the command, so that what it has built need not be freed.
    pub is_last: bool,
}

impl Project<'_> {
    /// Like [`inputs`](Self::inputs), but a file that is named in several ways keeps only the first.
    pub fn distinct_inputs(&self, files: &Files) -> Result<Vec<Input<'_>>, Stop> {
        let (mut inputs, mut seen) = (self.inputs(files)?, FxHashSet::default());
        inputs.retain(|input| {
            // One folder may stand for several errors.
            let reading = input
                .language
                .as_ref()
                .map(|language| language.name())
                .map_err(Diagnostic::to_string);
            seen.insert((input.identity(), reading))
        });
        Ok(inputs)
    }

    /// The files of the paths, in the order given and sorted within a folder.
    pub fn inputs(&self, files: &Files) -> Result<Vec<Input<'_>>, Stop> {
        let exclude = self.exclude(files)?;
        let reached = files.force_exclude.then(|| self.reached(&files.paths, &exclude));
        let is_left_out = |path: &Path| {
            reached.as_ref().filter(|_| !is_stdin(path)).is_some_and(|reached| {
                let place = located(path);
                exclude.covers(&place, path.is_dir())
                    || path.exists() && !reached.contains(&place)
                    || path.is_file() && self.language_in_search(path).is_none()
            })
        };
        let mut inputs = Vec::new();
        for path in files.paths.iter().filter(|path| !is_left_out(path)) {
            if path.is_dir() {
                inputs.extend(self.search(path, &exclude));
            } else {
                inputs.push(self.named(path));
            }
        }
        if inputs.is_empty() {
            terminal::note("every file is left out, so there is nothing to analyse");
        }
        self.languages
            .check(inputs.iter().filter_map(|input| input.language.as_ref().ok().copied()))?;
        Ok(inputs)
    }

    /// What a search of `folder` takes, and why some folders in it could not be read. An empty path
    /// is the working directory.
    pub fn all_files(
        &self,
        folder: &Path,
        files: &Files,
    ) -> Result<(Vec<Input<'_>>, Vec<Diagnostic>), Stop> {
        let is_here = folder.as_os_str().is_empty();
        let start = if is_here { Path::new(".") } else { folder };
        let found = walk::search(start, &self.exclusions(&self.exclude(files)?));
        let paths = found.paths.iter().map(|path| match path.strip_prefix(".") {
            Ok(inner) if is_here => inner.to_owned(),
            _ => path.clone(),
        });
        let inputs = paths.filter_map(|path| self.in_search(path)).collect();
        Ok((inputs, found.errors.iter().map(unreadable).collect()))
    }

    fn exclude(&self, files: &Files) -> Result<Patterns, Stop> {
        match &files.exclude[..] {
            [] => Ok(self.config.exclude.clone()),
            patterns => Patterns::new(&working_directory(), patterns)
                .map_err(|error| Stop::Usage(format!("`--exclude`: {error}"))),
        }
    }

    pub fn named(&self, path: &Path) -> Input<'_> {
        let is_there = || is_stdin(path) || path.exists();
        let problem =
            || if is_there() { "cannot tell the language" } else { "there is no such file" };
        let language = self.languages.chosen().or_else(|| self.by_extension(path));
        let language = language.or_else(|| self.by_shebang(path));
        Input::new(path.to_owned(), language.ok_or_else(|| self.with_choices(problem())))
    }

    /// Has each of `paths`, [`located`], that a search of the working directory comes to. For a
    /// path outside that, the search starts at its own folder.
    fn reached(&self, paths: &[PathBuf], exclude: &Patterns) -> FxHashSet<PathBuf> {
        let here = working_directory();
        let places: Vec<_> = paths.iter().map(|path| located(path)).collect();
        let mut by_start = BTreeMap::<&Path, FxHashSet<&Path>>::new();
        for place in &places {
            let is_inside = place.starts_with(&here);
            let start = if is_inside { here.as_path() } else { place.parent().unwrap_or(place) };
            by_start.entry(start).or_default().extend(place.ancestors());
        }
        let mut reached: FxHashSet<_> = here.ancestors().map(Path::to_owned).collect();
        for (start, wanted) in by_start {
            let exclusions = Exclusions { wanted: Some(wanted), ..self.exclusions(exclude) };
            let found = walk::search(start, &exclusions).paths;
            reached.extend(found.iter().flat_map(|path| path.ancestors()).map(Path::to_owned));
        }
        reached
    }

    fn exclusions<'p>(&self, patterns: &'p Patterns) -> Exclusions<'p> {
        let markers = self.languages.wanted().flat_map(Language::foreign_markers);
        Exclusions { patterns, markers: markers.copied().collect(), wanted: None }
    }

    fn search(&self, folder: &Path, exclude: &Patterns) -> Vec<Input<'_>> {
        let found = walk::search(folder, &self.exclusions(exclude));
        let problem = |problem| Input::new(folder.to_owned(), Err(problem));
        let errors = found.errors.iter().map(unreadable).map(problem);
        let files = found.paths.into_iter().filter_map(|path| self.in_search(path));
        let mut inputs: Vec<_> = errors.chain(files).collect();
        if inputs.is_empty() && !found.has_excluded {
            inputs.push(problem(self.with_choices("this folder holds no file to analyse")));
        }
        inputs
    }

    fn in_search(&self, path: PathBuf) -> Option<Input<'_>> {
        let language = self.language_in_search(&path)?;
        // A pipe or a device could block for ever. A broken link is reported when it is read.
        let is_special = path.metadata().is_ok_and(|metadata| !metadata.is_file());
        (!is_special).then(|| Input::new(path, Ok(language)))
    }

    /// With an extension, a script is more likely a template or a backup than a program.
    fn language_in_search(&self, path: &Path) -> Option<&Language> {
        if path.extension().is_some() { self.by_extension(path) } else { self.by_shebang(path) }
    }

    /// An extension in the settings is taken from any other language that has it.
    pub fn by_extension(&self, path: &Path) -> Option<&Language> {
        let extension = path.extension()?;
        let is_in =
            |list: &[String]| list.iter().any(|listed| extension.eq_ignore_ascii_case(listed));
        match self.config.languages.iter().find(|settings| is_in(&settings.extensions)) {
            Some(set) => self.languages.wanted().find(|language| language.name() == set.name),
            None => self.languages.wanted().find(|language| is_in(language.extensions())),
        }
    }

    fn by_shebang(&self, path: &Path) -> Option<&Language> {
        let interpreter = shebang::interpreter(path)?;
        self.languages.wanted().find(|language| language.interpreters().contains(&&*interpreter))
    }

    fn with_choices(&self, problem: &str) -> Diagnostic {
        let choices = self.languages.all().map(|language| {
            format!("{} (.{})", language.name(), language.extensions().join(", ."))
        });
        Diagnostic::new(problem).with_help(format!(
            "`--lang` or the extension names one of {}",
            choices.collect::<Vec<_>>().join(", ")
        ))
    }
}

fn unreadable((folder, error): &(PathBuf, io::Error)) -> Diagnostic {
    Diagnostic::new(format!("cannot read {}: {error}", folder.display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_search_leaves_out_the_folders_that_a_language_calls_foreign() {
        let root = tempfile::tempdir().unwrap();
        for name in ["own/a.imp", "theirs/marker", "theirs/lib/b.imp"] {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, "").unwrap();
        }
        let languages = [semflow_languages::imp().with_foreign_markers(&["marker"])];
        let config = Config::default();
        let languages = Languages::new(&languages, &config, Default::default()).ok().unwrap();
        let project =
            Project { languages, config, rule_names: Vec::new(), observer: None, is_last: false };
        for (folder, only) in [("", "own/a.imp"), ("theirs", "theirs/lib/b.imp")] {
            let found = project.search(&root.path().join(folder), &Patterns::default());
            assert_eq!(Vec::from_iter(found.iter().map(Input::path)), [root.path().join(only)]);
        }
    }
}
