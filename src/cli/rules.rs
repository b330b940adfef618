//! Which rules of a pass are on, by the flags, the settings and the file.

use std::path::Path;
use std::sync::Arc;

use semflow_framework::pass::Rule;

use super::config::{Config, FileIgnores, located};

/// Stands for every rule, unless a pass has a rule of this name.
pub(super) const ALL: &str = "all";

/// The names of the rules that are on.
pub(super) type RuleSet = Arc<[&'static str]>;

pub(super) struct Rules<'a> {
    declared: &'static [Rule],
    /// Before the file is taken into account.
    on: RuleSet,
    is_from_flags: bool,
    per_file_ignores: &'a [FileIgnores],
}

impl<'a> Rules<'a> {
    /// `flags` are the values of `--rule`.
    pub fn new(declared: &'static [Rule], flags: &[String], config: &'a Config) -> Self {
        let names = |list: &[String], name: &str| list.iter().any(|item| item == name);
        // To choose among the rules of one pass does not turn off those of the others.
        let select = config.select.as_ref().filter(|list| {
            list.is_empty() || declared.iter().any(|rule| includes(declared, list, rule.name))
        });
        let is_on = |rule: &&Rule| {
            let name = rule.name;
            let (select, added) = (select.map(Vec::as_slice), &config.extend_select[..]);
            // A rule's own name counts for more than `all`, and between equals `ignore` wins.
            match select {
                _ if !flags.is_empty() => includes(declared, flags, name),
                _ if names(&config.ignore, name) => false,
                _ if names(added, name) || select.is_some_and(|list| names(list, name)) => true,
                _ if includes(declared, &config.ignore, name) => false,
                _ if includes(declared, added, name) => true,
                Some(list) => includes(declared, list, name),
                None => rule.is_on_by_default,
            }
        };
        Rules {
            declared,
            on: declared.iter().filter(is_on).map(|rule| rule.name).collect(),
            is_from_flags: !flags.is_empty(),
            per_file_ignores: &config.per_file_ignores,
        }
    }

    /// Those that are on, unless a file turns them off.
    pub fn on(&self) -> &[&'static str] {
        &self.on
    }

    pub fn are_declared(&self) -> bool {
        !self.declared.is_empty()
    }

    pub fn of_file(&self, path: &Path) -> RuleSet {
        if self.per_file_ignores.is_empty() {
            return self.on.clone();
        }
        let path = located(path);
        let applies =
            |ignore: &&FileIgnores| ignore.files.covers(&path, false) != ignore.is_negated;
        let ignores: Vec<_> = self.per_file_ignores.iter().filter(applies).collect();
        let is_off =
            |name| ignores.iter().any(|ignore| includes(self.declared, &ignore.rules, name));
        self.on.iter().copied().filter(|name| !is_off(name)).collect()
    }

    /// Whether findings of `rule` are reported where `on` are on. Only `--rule` can turn off a
    /// rule that its pass does not declare.
    pub fn reports(&self, on: &RuleSet, rule: Rule) -> bool {
        let is_declared = || self.declared.iter().any(|other| other.name == rule.name);
        on.contains(&rule.name) || !(self.is_from_flags || is_declared())
    }
}

/// Whether `list` has `name`, or stands for all of `declared`.
fn includes(declared: &[Rule], list: &[String], name: &str) -> bool {
    list.iter()
        .any(|item| item == name || item == ALL && declared.iter().all(|rule| rule.name != ALL))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flags_win_and_then_the_most_precise_setting() {
        const DECLARED: &[Rule] =
            &[Rule::new("a", ""), Rule::new("b", ""), Rule::new("off", "").off_by_default()];
        let list = |words: &str| words.split_whitespace().map(str::to_owned).collect::<Vec<_>>();
        for (flags, select, extend_select, ignore, on) in [
            ("", None, "", "", "a b"),
            ("all", None, "", "a", "a b off"),
            ("off", Some("a"), "b", "off", "off"),
            ("", Some("all"), "", "b", "a off"),
            ("", Some("b"), "off", "", "b off"),
            ("", Some("a"), "", "all", "a"),
            ("", None, "all", "", "a b off"),
            ("", None, "off", "off", "a b"),
            ("", Some(""), "", "", ""),
            ("", Some("of-another-pass"), "", "", "a b"),
        ] {
            let config = Config {
                select: select.map(list),
                extend_select: list(extend_select),
                ignore: list(ignore),
                ..Config::default()
            };
            let rules = Rules::new(DECLARED, &list(flags), &config);
            assert_eq!(rules.of_file(Path::new("a")).join(" "), on, "{flags} {select:?} {ignore}");
        }
    }
}
