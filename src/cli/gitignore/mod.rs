//! The patterns that git would apply in a folder.
//!
//! The `ignore` crate matches them. Its own reading of the files is not used, since it expands
//! braces and git does not.

mod pattern;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use ignore::Match;
use ignore::gitignore::{Gitignore, GitignoreBuilder, gitconfig_excludes_path};

/// The paths that it is given are [`located`](crate::cli::config::located).
#[derive(Clone, Default)]
pub(super) struct Ignores {
    /// A later file overrides an earlier one.
    files: Vec<Rc<Gitignore>>,
}

impl Ignores {
    /// What holds in `folder`. Outside a repository every `.gitignore` above it counts, so that a
    /// copy of a repository's files is read as the repository would be.
    pub fn at(folder: &Path) -> Self {
        let root = folder.ancestors().find(|above| is_root(above));
        let mut ignores = Ignores::default();
        let files = [gitconfig_excludes_path(), root.and_then(private_patterns)];
        for file in files.iter().flatten() {
            ignores.add(root.unwrap_or(folder), file);
        }
        let counts = |above: &&Path| root.is_none_or(|root| above.starts_with(root));
        let folders: Vec<_> = folder.ancestors().take_while(counts).collect();
        folders.into_iter().rfold(ignores, Ignores::entering)
    }

    /// What holds in `folder`, given what holds in its parent.
    pub fn entering(mut self, folder: &Path) -> Self {
        self.add(folder, &folder.join(".gitignore"));
        self
    }

    /// Whether the last pattern that matches `path` ignores it, if any matches.
    pub fn verdict(&self, path: &Path, is_folder: bool) -> Option<bool> {
        self.files.iter().rev().find_map(|file| match file.matched(path, is_folder) {
            Match::None => None,
            found => Some(found.is_ignore()),
        })
    }

    fn add(&mut self, root: &Path, file: &Path) {
        let Some(text) = read(file) else { return };
        let mut builder = GitignoreBuilder::new(root);
        for line in text.trim_start_matches('\u{feff}').lines() {
            // Git, too, passes over a pattern that it cannot read.
            if let Some(glob) = pattern::as_glob(line) {
                let _ = builder.add_line(None, &glob);
            }
        }
        self.files.extend(builder.build().map(Rc::new));
    }
}

/// Jujutsu's repositories follow git's rules.
pub(super) fn is_root(folder: &Path) -> bool {
    [".git", ".jj"].iter().any(|marker| folder.join(marker).exists())
}

/// The repository's `info/exclude`. In a submodule or a linked worktree, `.git` only points to it.
fn private_patterns(root: &Path) -> Option<PathBuf> {
    let mut git = root.join(".git");
    if let Some(pointer) = read(&git) {
        git = root.join(pointer.strip_prefix("gitdir:")?.trim());
    }
    if let Some(common) = read(&git.join("commondir")) {
        git.push(common.trim());
    }
    Some(git.join("info/exclude"))
}

fn read(file: &Path) -> Option<String> {
    let bytes = file.is_file().then(|| std::fs::read(file))?.ok()?;
    Some(String::from_utf8_lossy(&bytes).into_owned())
}
