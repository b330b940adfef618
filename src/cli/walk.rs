//! Lists a folder, leaving out hidden files, what git would ignore and what is excluded.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc;

use ignore::WalkBuilder;

use super::config::{Patterns, located};

/// What is left out below the folder that is searched.
#[derive(Clone)]
pub(super) struct Exclusions {
    pub patterns: Patterns,
    /// A folder that holds a file with one of these names.
    pub markers: Vec<&'static str>,
}

impl Exclusions {
    /// Tests the paths that start with `folder`, and says nothing of the folders between.
    fn below(&self, folder: &Path) -> impl Fn(&Path, bool) -> bool + use<> {
        let (Exclusions { patterns, markers }, folder) = (self.clone(), folder.to_owned());
        let place = (!patterns.is_empty()).then(|| located(&folder));
        move |path, is_folder| {
            let Some(inner) = path.strip_prefix(&folder).ok().filter(|&own| own != "") else {
                return false;
            };
            place.as_ref().is_some_and(|place| patterns.matches(&place.join(inner), is_folder))
                || is_folder && markers.iter().any(|marker| path.join(marker).exists())
        }
    }
}

/// Why the walk passes over an entry.
enum Skipped {
    Excluded,
    Repository(PathBuf),
}

#[derive(Default)]
pub(super) struct Found {
    /// Sorted. Folders are among them.
    pub paths: Vec<PathBuf>,
    pub errors: Vec<ignore::Error>,
    pub has_excluded: bool,
}

pub(super) fn search(folder: &Path, exclusions: &Exclusions) -> Found {
    let mut found = Found::default();
    let mut waiting = vec![folder.to_owned()];
    while let Some(folder) = waiting.pop() {
        waiting.extend(found.add(&folder, exclusions));
    }
    found.paths.sort();
    found.paths.dedup();
    found
}

impl Found {
    /// Adds what is in `folder`, and gives the repositories within it: they have their own rules.
    fn add(&mut self, folder: &Path, exclusions: &Exclusions) -> Vec<PathBuf> {
        let is_in_repository = folder.canonicalize().is_ok_and(|own| own.ancestors().any(is_root));
        let (sender, receiver) = mpsc::channel();
        let mut walk = WalkBuilder::new(folder);
        // Where git is required, no `.gitignore` above the root counts. Elsewhere each one does,
        // so that a copy of a repository's files is read as the repository would be.
        walk.require_git(is_in_repository).ignore(false).sort_by_file_name(Ord::cmp);
        let is_excluded = exclusions.below(folder);
        walk.filter_entry(move |entry| {
            let is_folder = entry.file_type().is_some_and(|kind| kind.is_dir());
            let skipped = if is_excluded(entry.path(), is_folder) {
                Skipped::Excluded
            } else if entry.depth() > 0 && is_folder && is_root(entry.path()) {
                Skipped::Repository(entry.path().to_owned())
            } else {
                return true;
            };
            sender.send(skipped).is_err()
        });
        for entry in walk.build() {
            match entry {
                Ok(entry) => self.paths.push(entry.into_path()),
                // Git, too, passes over a pattern that it cannot read.
                Err(error) if error.is_partial() || !error.is_io() => {}
                Err(error) => self.errors.push(error),
            }
        }
        let mut nested = Vec::new();
        for skipped in receiver.try_iter() {
            match skipped {
                Skipped::Excluded => self.has_excluded = true,
                Skipped::Repository(path) => nested.push(path),
            }
        }
        if is_in_repository {
            let is_excluded = exclusions.below(folder);
            for path in tracked_despite_patterns(folder) {
                let is_out = |is_folder| {
                    path.ancestors().any(|own| is_excluded(own, is_folder || own != path))
                };
                match path.symlink_metadata() {
                    Ok(metadata) if is_out(metadata.is_dir()) => self.has_excluded = true,
                    Ok(metadata) if !metadata.is_dir() => self.paths.push(path),
                    Ok(_) if is_root(&path) => nested.push(path),
                    _ => {}
                }
            }
        }
        nested
    }
}

/// Jujutsu's repositories follow git's rules.
fn is_root(folder: &Path) -> bool {
    [".git", ".jj"].iter().any(|marker| folder.join(marker).exists())
}

/// Git never ignores a file that it tracks. Only git knows which those are, so without it there
/// are none.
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
    let is_shown = |name: &&[u8]| {
        name.split(|&byte| byte == b'/').all(|part| part.first().is_some_and(|&byte| byte != b'.'))
    };
    listed.split(|&byte| byte == 0).filter(is_shown).map(|name| folder.join(path(name))).collect()
}

#[cfg(unix)]
fn path(bytes: &[u8]) -> PathBuf {
    <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into()
}

#[cfg(not(unix))]
fn path(bytes: &[u8]) -> PathBuf {
    String::from_utf8_lossy(bytes).split('/').collect()
}
