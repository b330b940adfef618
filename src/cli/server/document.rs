//! An open document, and what is known of it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use rustc_hash::FxHashSet;
use semflow_derive::Language;
use semflow_framework::Program;
use serde::Deserialize;
use serde_json::{Value, json};

use super::problems::{self, Problem};
use super::text::{Change, Encoding, Text};
use super::values::Remark;
use super::workspace::{Workspace, Workspaces};
use crate::cli::config::located;
use crate::cli::inputs::Input;
use crate::cli::shebang;

/// In bytes. A larger document is checked only on save, and gets no answers to requests.
const LARGEST_WHILE_TYPING: usize = 1 << 20;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Opened {
    uri: String,
    #[serde(default)]
    language_id: String,
    version: Option<i64>,
    text: String,
}

/// A document at one moment, with all that it takes to analyse it on any thread.
#[derive(Clone)]
pub(super) struct Snapshot<'a> {
    pub uri: String,
    /// For a document that is no file, a name in the working directory.
    pub path: PathBuf,
    /// What the client calls its language.
    language_id: String,
    pub text: Arc<Text>,
    pub workspace: Arc<Workspace<'a>>,
}

impl Snapshot<'_> {
    pub fn is_semantics(&self) -> bool {
        self.path.extension().is_some_and(|extension| extension == "sem")
    }

    pub fn is_large(&self) -> bool {
        self.text.source.text().len() > LARGEST_WHILE_TYPING
    }

    pub fn language(&self) -> Option<&Language> {
        let (project, _) = self.workspace.loaded.as_ref().ok().filter(|_| !self.is_semantics())?;
        let wanted = || project.languages.wanted();
        let interpreter = shebang::named_by(self.text.source.text());
        (project.by_extension(&self.path))
            .or_else(|| wanted().find(|language| language.name() == self.language_id))
            .or_else(|| {
                wanted().find(|language| {
                    interpreter.is_some_and(|name| language.interpreters().contains(&name))
                })
            })
            .or(project.languages.chosen())
    }

    pub fn is_excluded(&self) -> bool {
        let mut projects = self.workspace.loaded.iter();
        projects.any(|(project, _)| project.config.exclude.covers(&located(&self.path), false))
    }

    /// It as a file to work on, if it is in a language that has no mistakes.
    pub fn input(&self) -> Option<Input<'_>> {
        let language = self.language().filter(|language| language.signature().is_ok())?;
        Some(Input::unsaved(self.path.clone(), language, &self.text.source))
    }

    /// Its program, if it parses and is not large.
    pub fn program(&self) -> Option<Program> {
        Some(self.input().filter(|_| !self.is_large())?.load().ok()?.1)
    }
}

pub(super) struct Document<'a> {
    pub now: Snapshot<'a>,
    version: Option<i64>,
    /// These two are found when they are first needed after a change.
    typed: Option<Vec<Problem>>,
    pub remarks: Option<Vec<Remark>>,
    /// What the last run on save found, and in which text.
    saved: Option<(Arc<Text>, Vec<Problem>)>,
    is_published: bool,
}

impl<'a> Document<'a> {
    pub fn open(opened: Opened, encoding: Encoding, workspaces: &mut Workspaces<'a>) -> Self {
        let Opened { uri, language_id, version, text } = opened;
        let path = path_of(&uri);
        let text = Arc::new(Text::new(&path.display().to_string(), text, encoding));
        let now = Snapshot { workspace: workspaces.of(&path), uri, path, language_id, text };
        Document { now, version, typed: None, remarks: None, saved: None, is_published: false }
    }

    pub fn edit(&mut self, version: Option<i64>, changes: Vec<Change>) {
        for change in changes {
            self.now.text = Arc::new(self.now.text.changed(change));
        }
        self.version = version;
        self.forget();
    }

    /// Tells whether `workspace` is new to it.
    pub fn move_to(&mut self, workspace: Arc<Workspace<'a>>) -> bool {
        let is_new = !Arc::ptr_eq(&workspace, &self.now.workspace);
        if is_new {
            (self.now.workspace, self.saved) = (workspace, None);
            self.forget();
        }
        is_new
    }

    fn forget(&mut self) {
        (self.typed, self.remarks, self.is_published) = (None, None, false);
    }

    pub fn take_saved(&mut self, then: Snapshot<'a>, problems: Vec<Problem>) {
        if Arc::ptr_eq(&then.workspace, &self.now.workspace) {
            let had_some = self.saved.as_ref().is_some_and(|(_, old)| !old.is_empty());
            self.is_published &= !had_some && problems.is_empty();
            self.saved = Some((then.text, problems));
        }
    }

    pub fn is_due(&self) -> bool {
        !self.is_published
    }

    /// Those of the text as it is, and those from the last save that no edit has touched.
    pub fn problems(&mut self) -> Vec<Problem> {
        let mut all = self.typed.get_or_insert_with(|| problems::while_typing(&self.now)).clone();
        if let Some((then, saved)) = self.saved.as_ref().filter(|(_, saved)| !saved.is_empty()) {
            let tracker = self.now.text.tracker(then);
            all.extend(saved.iter().filter_map(|problem| problem.moved(&tracker)));
        }
        let mut seen = FxHashSet::default();
        all.retain(|problem| seen.insert(problem.key()));
        all
    }

    /// The parameters of `textDocument/publishDiagnostics`.
    pub fn publication(&mut self) -> Value {
        self.is_published = true;
        let problems = self.problems();
        let mut publication = json!({"uri": self.now.uri, "version": self.version});
        // `json!` would copy them.
        publication["diagnostics"] =
            problems.iter().map(|problem| problem.to_json(&self.now)).collect();
        publication
    }
}

pub(super) fn uri_of(path: &Path) -> String {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let path = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), ESCAPED))
}

fn path_of(uri: &str) -> PathBuf {
    let decoded = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
    let Some(rest) = uri.strip_prefix("file:") else {
        return decoded(uri.rsplit([':', '/']).next().unwrap_or_default()).into();
    };
    let path = decoded(rest.strip_prefix("//localhost").unwrap_or(rest));
    let local = path.strip_prefix("//").filter(|rest| rest.starts_with('/')).unwrap_or(&path);
    // As in `/c:/folder`.
    let has_drive = cfg!(windows) && local.as_bytes().get(2) == Some(&b':');
    local.strip_prefix('/').filter(|_| has_drive).unwrap_or(local).into()
}
