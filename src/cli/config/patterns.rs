//! Patterns for paths, written as in a `.gitignore` file.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ignore::gitignore::{Gitignore, GitignoreBuilder};

/// The default matches nothing. The paths that it is asked about are [`located`].
#[derive(Clone, Default)]
pub struct Patterns {
    /// Where a pattern with a `/` starts.
    root: PathBuf,
    matcher: Option<Arc<Gitignore>>,
}

impl Patterns {
    /// An error says what is wrong with a pattern.
    pub fn new(root: &Path, patterns: &[impl AsRef<str>]) -> Result<Self, String> {
        let mut builder = GitignoreBuilder::new(".");
        builder.allow_unclosed_class(false);
        for pattern in patterns.iter().map(AsRef::as_ref) {
            let anchored = pattern.strip_prefix("./").map(|rest| format!("/{rest}"));
            let line = anchored.as_deref().unwrap_or(pattern);
            builder.add_line(None, line).map_err(|error| error.to_string())?;
        }
        let matcher = builder.build().map_err(|error| error.to_string())?;
        let matcher = (!matcher.is_empty()).then(|| Arc::new(matcher));
        Ok(Patterns { root: root.to_owned(), matcher })
    }

    /// Whether `path` itself matches. Outside the root, only its last name counts.
    pub fn matches(&self, path: &Path, is_folder: bool) -> bool {
        let Some(matcher) = &self.matcher else { return false };
        match path.strip_prefix(&self.root) {
            Ok(inside) => inside != "" && matcher.matched(inside, is_folder).is_ignore(),
            Err(_) => {
                let outside = Path::new("..").join(path.file_name().unwrap_or_default());
                matcher.matched(outside, is_folder).is_ignore()
            }
        }
    }

    /// Whether `path` matches, or a folder between it and the root does.
    pub fn covers(&self, path: &Path, is_folder: bool) -> bool {
        let mut folders =
            path.ancestors().skip(1).take_while(|folder| folder.starts_with(&self.root));
        self.matches(path, is_folder) || folders.any(|folder| self.matches(folder, true))
    }
}

/// Where `path` is, however it is spelled. A link to a file is where the link is.
pub fn located(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let in_folder = || Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?));
    let resolved = if path.is_dir() { absolute.canonicalize().ok() } else { in_folder() };
    resolved.unwrap_or(absolute)
}
