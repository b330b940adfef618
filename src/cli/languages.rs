//! The languages of a command: those of the program, and those that `.sem` files add or edit.

use std::io;
use std::path::Path;

use semflow_derive::{Errors, Language, Semantics};
use semflow_framework::{Renderer, Source};

use super::config::Config;
use super::{Stop, suggest, terminal};

/// What `--lang` and `--semantics` say.
#[derive(Clone, Copy, Default)]
pub(super) struct Choice<'a> {
    pub name: Option<&'a str>,
    pub semantics: Option<&'a Path>,
}

pub(super) struct Languages<'a> {
    built_in: &'a [Language],
    /// Each takes the place of any other with its name.
    from_files: Vec<Language>,
    chosen: Option<String>,
}

impl<'a> Languages<'a> {
    pub fn new(built_in: &'a [Language], config: &Config, choice: Choice) -> Result<Self, Stop> {
        let mut languages =
            Languages { built_in, from_files: Vec::new(), chosen: choice.name.map(str::to_owned) };
        let in_settings = config
            .languages
            .iter()
            .filter_map(|language| Some((language.name.as_str(), language.semantics.as_ref()?)));
        let known: Vec<_> = built_in
            .iter()
            .map(Language::name)
            .chain(in_settings.clone().map(|entry| entry.0))
            .collect();
        if let Some(name) = choice.name.filter(|name| !known.contains(name)) {
            return Err(Stop::Usage(format!(
                "`--lang` knows no `{name}`; {}",
                suggest::instead_of(name, &known)
            )));
        }
        match (choice.name, choice.semantics) {
            (Some(name), Some(path)) => languages.add(name, path)?,
            (None, Some(path)) => {
                let name = path.file_stem().unwrap_or_default().to_string_lossy();
                languages.from_files.push(whole(&name, read(path)?));
                languages.chosen = Some(name.into_owned());
            }
            (chosen, None) => {
                for (name, path) in
                    in_settings.filter(|entry| chosen.is_none_or(|chosen| chosen == entry.0))
                {
                    languages.add(name, path)?;
                }
            }
        }
        Ok(languages)
    }

    /// Edits the language `name` if there is one, and makes it if not.
    fn add(&mut self, name: &str, path: &Path) -> Result<(), Stop> {
        self.from_files.push(match self.built_in.iter().find(|language| language.name() == name) {
            Some(language) => language.edited(read(path)?).map_err(Stop::Mistakes)?,
            None => whole(name, read(path)?),
        });
        Ok(())
    }

    pub fn all(&self) -> impl Iterator<Item = &Language> {
        let is_replaced =
            |language: &Language| self.from_files.iter().any(|new| new.name() == language.name());
        self.from_files
            .iter()
            .chain(self.built_in.iter().filter(move |language| !is_replaced(language)))
    }

    /// The one that the options name.
    pub fn chosen(&self) -> Option<&Language> {
        self.all().find(|language| Some(language.name()) == self.chosen.as_deref())
    }

    /// The chosen one, or else all.
    pub fn wanted(&self) -> impl Iterator<Item = &Language> {
        self.all()
            .filter(|language| self.chosen.as_ref().is_none_or(|chosen| chosen == language.name()))
    }

    /// Reports the mistakes and the slips in the `.sem` files of `used`, once and not for each program.
    pub fn check<'l>(&self, used: impl Iterator<Item = &'l Language> + Clone) -> Result<(), Stop> {
        let stop = |errors: &Errors| Stop::Mistakes(errors.clone());
        used.clone().try_for_each(|language| language.signature().map(drop).map_err(stop))?;
        for language in self
            .from_files
            .iter()
            .filter(|language| used.clone().any(|used| used.name() == language.name()))
        {
            warn(language.semantics().map_err(stop)?);
        }
        Ok(())
    }
}

/// A language that is all in `semantics`. Its name is its extension too.
fn whole(name: &str, semantics: Source) -> Language {
    Language::from_semantics(name, semantics).with_extensions(&[name])
}

/// The `.sem` file at `path`, or standard input for `-`.
pub(super) fn read(path: &Path) -> Result<Source, Stop> {
    let is_stdin = super::inputs::is_stdin(path);
    let source = if is_stdin { Source::read("<stdin>", io::stdin()) } else { Source::open(path) };
    let unread = || Source::new(path.display().to_string(), "");
    source.map_err(|error| Stop::Mistakes(Errors::new(&unread(), vec![error])))
}

pub(super) fn warn(semantics: &Semantics) {
    let renderer = Renderer::new(semantics.source(), terminal::has_colour(&io::stderr()));
    for warning in semantics.warnings() {
        terminal::complain(&renderer.warning("semantics", &warning));
    }
}
