//! Where the files of a project lie.

use std::path::{Component, Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::project::Surroundings;
use crate::cfg::Cfg;
use crate::conventions::Layout;
use crate::links::FileId;

#[derive(Default)]
pub(super) struct Files {
    /// By file.
    paths: Vec<PathBuf>,
    /// A file that could not be read has no id.
    by_path: FxHashMap<PathBuf, Option<FileId>>,
    /// Each folder, with the names of what lies in it, less their extensions.
    folders: FxHashMap<PathBuf, FxHashSet<String>>,
    /// By name: the files that have it, or that lie directly in a folder that has it.
    by_name: FxHashMap<String, Vec<FileId>>,
    roots: Vec<PathBuf>,
}

impl Files {
    pub fn new(graphs: &[Vec<Cfg>], surroundings: &Surroundings) -> Self {
        let mut files = Files::default();
        let current = std::env::current_dir().unwrap_or_default();
        files.roots = surroundings.roots.iter().map(|root| normal(&current.join(root))).collect();
        let read = graphs
            .iter()
            .enumerate()
            .map(|(id, file)| (file[0].program().source(), Some(FileId::new(id))));
        for (source, id) in read.chain(surroundings.unread.iter().map(|source| (source, None))) {
            let path = normal(&current.join(source.name()));
            for (inner, folder) in path.ancestors().zip(path.ancestors().skip(1)) {
                let is_new = !files.folders.contains_key(folder);
                files.folders.entry(folder.to_owned()).or_default().insert(stem(inner));
                if !is_new {
                    break;
                }
            }
            let is_root = |named: &Path| files.roots.iter().any(|root| root == named);
            for named in path.ancestors().take(2).filter(|named| !is_root(named)) {
                files.by_name.entry(stem(named)).or_default().extend(id);
            }
            files.paths.extend(id.map(|_| path.clone()));
            files.by_path.insert(path, id);
        }
        files
    }

    pub fn path(&self, file: FileId) -> &Path {
        &self.paths[file.index()]
    }

    /// The file at `path`. One that could not be read is `Some(None)`.
    pub fn find(&self, path: &Path) -> Option<Option<FileId>> {
        self.by_path.get(path).copied()
    }

    pub fn called(&self, name: &str) -> &[FileId] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    /// The names of what lies in the folder `path`, or beside the file `path`, in order.
    pub fn names_below(&self, path: &Path) -> impl Iterator<Item = &str> + use<'_> {
        let folder = self.folders.get(path).or_else(|| self.folders.get(path.parent()?));
        let mut names: Vec<_> = folder.into_iter().flatten().map(String::as_str).collect();
        names.sort_unstable();
        names.into_iter()
    }
}

impl Layout for Files {
    fn has_file(&self, path: &Path) -> bool {
        self.by_path.contains_key(path)
    }

    fn has_folder(&self, path: &Path) -> bool {
        self.folders.contains_key(path)
    }

    fn roots(&self) -> &[PathBuf] {
        &self.roots
    }
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// `path` with no `.` or `..` in it.
fn normal(path: &Path) -> PathBuf {
    path.components().fold(PathBuf::new(), |mut normal, component| {
        match component {
            Component::CurDir => {}
            Component::ParentDir => _ = normal.pop(),
            other => normal.push(other),
        }
        normal
    })
}
