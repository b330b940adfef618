//! Lists a folder, leaving out hidden files, what git would ignore and what is excluded.

use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use rustc_hash::FxHashSet;

use super::config::{Patterns, located};
use super::gitignore::{Ignores, is_root};

/// What is left out below the folder that is searched.
pub(super) struct Exclusions<'a> {
    pub patterns: &'a Patterns,
    /// A folder that holds a file with one of these names.
    pub markers: Vec<&'static str>,
    /// If only some paths are of interest: those, [`located`], and the folders above them.
    pub wanted: Option<FxHashSet<&'a Path>>,
}

impl Exclusions<'_> {
    /// It says nothing of the folders above `place`.
    fn has(&self, place: &Path, is_folder: bool) -> bool {
        self.patterns.matches(place, is_folder)
            || is_folder && self.markers.iter().any(|marker| place.join(marker).exists())
    }
}

#[derive(Default)]
pub(super) struct Found {
    /// Sorted. Folders are among them.
    pub paths: Vec<PathBuf>,
    /// Each folder that cannot be read.
    pub errors: Vec<(PathBuf, io::Error)>,
    pub has_excluded: bool,
}

/// A folder that is still to be listed.
struct Folder {
    /// As it is shown.
    path: PathBuf,
    /// Where it is [`located`].
    place: PathBuf,
    /// What holds in its parent. The first folder has none, and a repository has its own rules.
    inherited: Option<Ignores>,
}

pub(super) fn search(folder: &Path, exclusions: &Exclusions) -> Found {
    let first = Folder { path: folder.to_owned(), place: located(folder), inherited: None };
    let mut walk = Walk { exclusions, waiting: vec![first], found: Found::default() };
    while let Some(folder) = walk.waiting.pop() {
        if let Err(error) = walk.list(&folder) {
            walk.found.errors.push((folder.path.clone(), error));
        }
        if folder.inherited.is_none() && folder.place.ancestors().any(is_root) {
            walk.add_tracked(&folder);
        }
    }
    let mut found = walk.found;
    found.errors.sort_by(|a, b| a.0.cmp(&b.0));
    found.paths.sort();
    found.paths.dedup();
    found
}

struct Walk<'a> {
    exclusions: &'a Exclusions<'a>,
    waiting: Vec<Folder>,
    found: Found,
}

impl Walk<'_> {
    fn list(&mut self, folder: &Folder) -> io::Result<()> {
        let ignores = match folder.inherited.clone() {
            Some(inherited) => inherited.entering(&folder.place),
            None => Ignores::at(&folder.place),
        };
        for entry in folder.path.read_dir()? {
            let (entry, wanted) = (entry?, self.exclusions.wanted.as_ref());
            let (name, path) = (entry.file_name(), entry.path());
            let place = folder.place.join(&name);
            let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir());
            // A pattern with `!` brings back even a hidden file.
            if wanted.is_some_and(|wanted| !wanted.contains(&*place))
                || ignores.verdict(&place, is_folder).unwrap_or(is_hidden(name.as_encoded_bytes()))
            {
                continue;
            }
            if self.exclusions.has(&place, is_folder) {
                self.found.has_excluded = true;
                continue;
            }
            if is_folder {
                let inherited = (!is_root(&place)).then(|| ignores.clone());
                self.waiting.push(Folder { path: path.clone(), place, inherited });
            }
            self.found.paths.push(path);
        }
        Ok(())
    }

    fn add_tracked(&mut self, folder: &Folder) {
        for inner in tracked_despite_patterns(&folder.path) {
            let (path, place) = (folder.path.join(&inner), folder.place.join(&inner));
            let is_excluded = |is_folder| {
                let mut way = place.ancestors().take_while(|&above| above != folder.place);
                way.any(|step| self.exclusions.has(step, is_folder || step != place))
            };
            match path.symlink_metadata() {
                Ok(metadata) if is_excluded(metadata.is_dir()) => self.found.has_excluded = true,
                Ok(metadata) if !metadata.is_dir() => self.found.paths.push(path),
                Ok(_) if is_root(&path) => {
                    self.waiting.push(Folder { path, place, inherited: None })
                }
                _ => {}
            }
        }
    }
}

fn is_hidden(name: &[u8]) -> bool {
    name.starts_with(b".")
}

/// Git never ignores a file that it tracks. Only git knows which those are, so without it there
/// are none. The paths start at `folder`.
fn tracked_despite_patterns(folder: &Path) -> Vec<PathBuf> {
    let mut git = Command::new("git");
    // A repository's settings may name a program as its monitor, and analysis runs no such thing.
    git.args(["-c", "core.fsmonitor=", "-C"]).arg(folder);
    git.args(["ls-files", "-z", "--cached", "--ignored", "--exclude-standard"]);
    // In a hook, these point at the hook's repository, which need not be this one.
    for variable in ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE"] {
        git.env_remove(variable);
    }
    let listed = git.stdin(Stdio::null()).output().map(|output| output.stdout).unwrap_or_default();
    let is_shown =
        |name: &&[u8]| !name.is_empty() && !name.split(|&byte| byte == b'/').any(is_hidden);
    listed.split(|&byte| byte == 0).filter(is_shown).map(path).collect()
}

#[cfg(unix)]
fn path(bytes: &[u8]) -> PathBuf {
    <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into()
}

#[cfg(not(unix))]
fn path(bytes: &[u8]) -> PathBuf {
    String::from_utf8_lossy(bytes).split('/').collect()
}
