//! Turns the text of a `semflow.toml` into a [`Config`], or into all of its mistakes.

use std::path::{Path, PathBuf};

use semflow_analyses::Check;
use semflow_derive::Errors;
use semflow_framework::calls::World;
use semflow_framework::pass::{Pass, Setting};
use semflow_framework::{Diagnostic, Source};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{Config, FileIgnores, LanguageConfig, Patterns, Settings, WORLDS, working_directory};
use crate::cli::{Analyze, suggest};

const KEYS: &[&str] =
    &["exclude", "select", "extend-select", "ignore", "per-file-ignores", "languages"];
/// Unlike the others, these may be patterns in `[per-file-ignores]`.
const PROJECT_KEYS: &[&str] = &["world", "roots"];
const LANGUAGE_KEYS: &[&str] = &["extensions", "semantics", "models"];

type Value<'t> = Spanned<DeValue<'t>>;
type Text<'t> = Spanned<&'t str>;

/// Patterns start at `root`.
pub(super) fn config(analyze: &Analyze, source: &Source, root: &Path) -> Result<Config, Errors> {
    let table = DeTable::parse(source.text()).map_err(|error| {
        let error = Diagnostic::at(error.span().unwrap_or_default().into(), error.message());
        Errors::new(source, vec![source.blame_binary(error)])
    })?;
    // A program with its own passes or languages can share the file with the standard one.
    let mut reader = Reader { programs: [analyze, &Analyze::standard()], root, mistakes: vec![] };
    let config = reader.config(table.get_ref());
    if reader.mistakes.is_empty() { Ok(config) } else { Err(Errors::new(source, reader.mistakes)) }
}

struct Reader<'a> {
    programs: [&'a Analyze; 2],
    root: &'a Path,
    mistakes: Vec<Diagnostic>,
}

impl Reader<'_> {
    fn config(&mut self, table: &DeTable) -> Config {
        let mut config = Config { folder: Some(self.root.to_owned()), ..Config::default() };
        let in_check = &self.programs[0].in_check;
        let passes = self.programs.iter().flat_map(|program| &program.passes);
        let tables = passes.map(|pass| (pass.name(), pass.settings())).chain(in_check.clone());
        let tables: Vec<_> = tables.filter(|(_, settings)| !settings.is_empty()).collect();
        for (key, value) in entries(table) {
            match *key.get_ref() {
                "world" => config.world = self.world(value),
                "roots" => {
                    let roots = self.strings(value);
                    config.roots = roots.iter().map(|root| self.folder(root)).collect();
                }
                "models" => {
                    let mistake = Diagnostic::at(key.span().into(), "models belong to a language");
                    let help = "put this key in a table such as `[languages.python]`";
                    self.mistakes.push(mistake.with_help(help));
                }
                "exclude" => {
                    let patterns = self.strings(value);
                    config.exclude = self.patterns(&patterns);
                }
                "select" => config.select = Some(self.rules(value)),
                "extend-select" => config.extend_select = self.rules(value),
                "ignore" => config.ignore = self.rules(value),
                "per-file-ignores" => {
                    let entries = self.table(value).into_iter();
                    config.per_file_ignores =
                        entries.map(|(files, rules)| self.file_ignores(&files, rules)).collect();
                }
                "languages" => {
                    let entries = self.table(value).into_iter();
                    config.languages =
                        entries.map(|(name, table)| self.language(&name, table)).collect();
                }
                name => match tables.iter().find(|table| table.0 == name) {
                    Some(&(name, declared)) => {
                        let settings = self.settings(declared, value);
                        let check =
                            in_check.iter().any(|pass| pass.0 == name).then(|| Check.name());
                        for command in check.into_iter().chain([name]) {
                            config.passes.entry(command).or_default().extend(settings.clone());
                        }
                    }
                    None => {
                        // Ruff's `[lint]` is no misspelling of `[taint]`.
                        let starts_alike = |table: &&str| table.get(..1) == name.get(..1);
                        let tables = tables.iter().map(|table| table.0).filter(starts_alike);
                        let tables: Vec<_> = tables.collect();
                        self.unknown("key", &key, &[KEYS, PROJECT_KEYS, &tables].concat())
                    }
                },
            }
        }
        config
    }

    fn settings(&mut self, declared: &[Setting], table: &Value) -> Settings {
        let mut settings = Settings::new();
        for (key, value) in self.table(table) {
            match declared.iter().find(|setting| setting.name == *key.get_ref()) {
                Some(list) if list.is_list => {
                    settings.insert(
                        list.name,
                        self.strings(value).iter().map(Text::to_string).collect(),
                    );
                }
                Some(flag) => {
                    let is_on = value
                        .get_ref()
                        .as_bool()
                        .or_else(|| self.expected("`true` or `false`", value));
                    settings.extend((is_on == Some(true)).then(|| (flag.name, Vec::new())));
                }
                None => self.unknown(
                    "key",
                    &key,
                    &Vec::from_iter(declared.iter().map(|setting| setting.name)),
                ),
            }
        }
        settings
    }

    fn world(&mut self, value: &Value) -> Option<World> {
        let name = self.string(value, "\"open\" or \"closed\"")?;
        let world = WORLDS.into_iter().find(|world| world.name() == *name.get_ref());
        if world.is_none() {
            self.unknown("world", &name, &WORLDS.map(World::name));
        }
        world
    }

    fn file_ignores(&mut self, files: &Text, rules: &Value) -> FileIgnores {
        let negated = files.get_ref().strip_prefix('!');
        let pattern = Spanned::new(files.span(), negated.unwrap_or(files.get_ref()));
        // TOML puts a key into the table above it, where this one would quietly be a file's name.
        if KEYS.contains(files.get_ref()) {
            let mistake =
                Diagnostic::at(files.span().into(), "this key is in `[per-file-ignores]`");
            self.mistakes.push(mistake.with_help(format!(
                "move it above the first table; if a path is meant, write \"**/{files}\""
            )));
        }
        FileIgnores {
            files: self.patterns(&[pattern]),
            is_negated: negated.is_some(),
            rules: self.rules(rules),
        }
    }

    fn language(&mut self, name: &Text, table: &Value) -> LanguageConfig {
        let mut language = LanguageConfig {
            name: name.to_string(),
            extensions: Vec::new(),
            semantics: None,
            models: Vec::new(),
        };
        for (key, value) in self.table(table) {
            match *key.get_ref() {
                "extensions" => {
                    let extensions = self.strings(value);
                    language.extensions =
                        extensions.iter().map(|extension| self.extension(extension)).collect();
                }
                "semantics" => {
                    let path = self.string(value, "a path in quotes");
                    language.semantics =
                        Some(path.map(|path| self.file(&path)).unwrap_or_default());
                }
                "models" => {
                    let paths = self.strings(value);
                    language.models = paths.iter().map(|path| self.file(path)).collect();
                }
                _ => self.unknown("key", &key, LANGUAGE_KEYS),
            }
        }
        let known = self.programs.iter().flat_map(|program| &program.languages);
        let known: Vec<_> = known.map(|language| language.name()).collect();
        if !known.contains(name.get_ref()) && language.semantics.is_none() {
            self.unknown("language", name, &known);
        }
        language
    }

    /// The file that `text` names from the root, as the working directory sees it.
    fn file(&mut self, text: &Text) -> PathBuf {
        let path = self.root.join(text.get_ref());
        if !path.is_file() {
            self.missing("file", text);
        }
        path.strip_prefix(working_directory()).unwrap_or(&path).to_owned()
    }

    fn folder(&mut self, text: &Text) -> PathBuf {
        if !self.root.join(text.get_ref()).is_dir() {
            self.missing("folder", text);
        }
        text.get_ref().into()
    }

    fn missing(&mut self, kind: &str, path: &Text) {
        let mistake = Diagnostic::at(path.span().into(), format!("there is no such {kind}"));
        self.mistakes.push(mistake.with_help(format!("paths start at {}", self.root.display())));
    }

    fn extension(&mut self, text: &Text) -> String {
        let extension = text.get_ref().strip_prefix('.').unwrap_or(text.get_ref());
        if extension.is_empty() || extension.contains(['.', '*', '/', '\\']) {
            let mistake = Diagnostic::at(text.span().into(), "this is no extension");
            self.mistakes
                .push(mistake.with_help("give what follows the last dot of a file's name"));
        }
        extension.to_owned()
    }

    fn rules(&mut self, value: &Value) -> Vec<String> {
        let known = self.programs[0].rule_names();
        let names = self.strings(value);
        for name in names.iter().filter(|name| !known.contains(name.get_ref())) {
            self.unknown("rule", name, &known);
        }
        names.iter().map(Text::to_string).collect()
    }

    fn patterns(&mut self, patterns: &[Text]) -> Patterns {
        let texts: Vec<_> = patterns.iter().map(Text::get_ref).collect();
        Patterns::new(self.root, &texts).unwrap_or_else(|error| {
            // Only now is each one built by itself, to find the place.
            let is_bad = |pattern: &&Text| Patterns::new(self.root, &[pattern.get_ref()]).is_err();
            let span = patterns.iter().find(is_bad).map(Text::span).unwrap_or_default();
            self.mistakes.push(Diagnostic::at(span.into(), error));
            Patterns::default()
        })
    }

    fn table<'t>(&mut self, value: &'t Value<'t>) -> Vec<(Text<'t>, &'t Value<'t>)> {
        let table = value.get_ref().as_table().or_else(|| self.expected("a table", value));
        table.into_iter().flat_map(entries).collect()
    }

    fn strings<'t>(&mut self, value: &'t Value<'t>) -> Vec<Text<'t>> {
        let list = value.get_ref().as_array();
        let list = list.or_else(|| self.expected("a list of strings in `[` and `]`", value));
        list.into_iter().flatten().filter_map(|item| self.string(item, "a string")).collect()
    }

    fn string<'t>(&mut self, value: &'t Value<'t>, what: &str) -> Option<Text<'t>> {
        let text = value.get_ref().as_str().or_else(|| self.expected(what, value))?;
        Some(Spanned::new(value.span(), text))
    }

    fn expected<T>(&mut self, what: &str, found: &Value) -> Option<T> {
        let message = format!("expected {what}, not this {}", found.get_ref().type_str());
        self.mistakes.push(Diagnostic::at(found.span().into(), message));
        None
    }

    fn unknown(&mut self, kind: &str, name: &Text, known: &[&str]) {
        let mistake =
            Diagnostic::at(name.span().into(), format!("there is no {kind} `{name}` here"));
        self.mistakes.push(mistake.with_help(suggest::instead_of(name.get_ref(), known)));
    }
}

fn entries<'t>(table: &'t DeTable<'t>) -> impl Iterator<Item = (Text<'t>, &'t Value<'t>)> {
    table.iter().map(|(key, value)| (Spanned::new(key.span(), &**key.get_ref()), value))
}
