//! Which files are linked together, and where their imports start.

use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashSet;
use semflow_derive::Language;
use semflow_framework::Diagnostic;
use semflow_framework::conventions::Layout;
use semflow_framework::signature::Operator;

use super::Stop;
use super::args::Files;
use super::config::{located, working_directory};
use super::inputs::Input;
use super::project::Project;

/// The files of a project that are in one language.
pub(super) struct Group<'a> {
    pub language: &'a Language,
    /// In an order that does not depend on which of them are named.
    pub members: Vec<Member<'a>>,
    pub roots: Vec<PathBuf>,
    /// Why some folders of the project could not be searched.
    pub unlisted: Vec<Diagnostic>,
}

pub(super) struct Member<'a> {
    pub input: Input<'a>,
    /// Its index among the named files, which alone are reported on.
    pub named: Option<usize>,
}

/// Whether one file of `language` can reach another.
pub(super) fn has_imports(language: &Language) -> bool {
    let primitives = language.signature().into_iter().flat_map(|signature| signature.primitives());
    language.conventions().has_imports
        || primitives.into_iter().any(|primitive| primitive.is(Operator::Import))
}

/// A group for each language with imports that one of the `named` files is in. `files` names them.
pub(super) fn groups<'a>(
    project: &'a Project,
    files: &Files,
    named: &[Input<'a>],
) -> Result<Vec<Group<'a>>, Stop> {
    let mut languages: Vec<_> =
        named.iter().filter_map(|input| input.language.clone().ok()).collect();
    languages.sort_by_key(|language| language.name());
    languages.dedup_by_key(|language| language.name());
    languages.retain(|language| has_imports(language));

    let folder = project.config.folder.as_deref().filter(|_| !languages.is_empty());
    let folder = folder.map(|folder| spelled(folder, &files.paths));
    let (others, unlisted) = match &folder {
        Some(folder) => project.all_files(folder, files)?,
        None => Default::default(),
    };
    let group = |language: &'a Language| {
        let named = named.iter().enumerate().map(|(index, input)| (input, Some(index)));
        let all = named.chain(others.iter().map(|input| (input, None)));
        let is_own = |input: &Input| {
            input.language.as_ref().is_ok_and(|other| other.name() == language.name())
        };
        let (mut seen, mut members) = (FxHashSet::default(), Vec::new());
        for (input, named) in all.filter(|(input, _)| is_own(input)) {
            let identity = input.identity();
            if seen.insert(identity.clone()) {
                members.push((identity, Member { input: input.clone(), named }));
            }
        }
        members.sort_by(|a, b| a.0.cmp(&b.0));
        let roots = match &folder {
            Some(folder) => {
                let more = project.config.roots.iter().map(|root| folder.join(root));
                more.chain([folder.clone()]).collect()
            }
            None => {
                let is_root = |path: &&PathBuf| path.is_dir() && !is_module(language, path);
                files.paths.iter().filter(is_root).cloned().chain([".".into()]).collect()
            }
        };
        let members = members.into_iter().map(|(_, member)| member).collect();
        Group { language, members, roots, unlisted: unlisted.clone() }
    };
    Ok(languages.into_iter().map(group).collect())
}

/// `folder`, which is the working directory or above it, as one of `paths` spells it. Imports are
/// resolved by the names of files, so these must agree even where a link leads to the project. An
/// empty path is the working directory.
fn spelled(folder: &Path, paths: &[PathBuf]) -> PathBuf {
    let is_it = |above: &&Path| {
        Path::new(".").join(above).canonicalize().is_ok_and(|found| found == folder)
    };
    let ups =
        working_directory().strip_prefix(folder).map_or(0, |below| below.components().count());
    match paths.iter().flat_map(|path| path.ancestors()).find(is_it) {
        Some(spelling) => spelling.to_owned(),
        None => std::iter::repeat_n(Component::ParentDir, ups).collect(),
    }
}

/// Whether `folder` is itself what an import names, as a package is. Imports then start above it.
fn is_module(language: &Language, folder: &Path) -> bool {
    let folder = located(folder);
    let (Some(above), Some(name)) = (folder.parent(), folder.file_name()) else { return false };
    let (disk, name) = (Disk([above.to_owned()]), name.to_string_lossy());
    let found = (language.conventions().find_module)(&disk, &folder, &name);
    found.is_some_and(|found| found.parent() == Some(&folder))
}

/// All files that there are, with one root.
struct Disk([PathBuf; 1]);

impl Layout for Disk {
    fn has_file(&self, path: &Path) -> bool {
        path.is_file()
    }

    fn has_folder(&self, path: &Path) -> bool {
        path.is_dir()
    }

    fn roots(&self) -> &[PathBuf] {
        &self.0
    }
}
