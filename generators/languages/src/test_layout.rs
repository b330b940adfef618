//! A project that is only a list of paths, for the tests of imports.

use std::path::{Path, PathBuf};

use semflow_framework::conventions::Layout;

pub(crate) struct Files {
    root: PathBuf,
    paths: Vec<PathBuf>,
}

impl Files {
    /// `names` have spaces between them.
    pub fn new(root: &str, names: &str) -> Self {
        let root = PathBuf::from(root);
        Files { paths: names.split_whitespace().map(|name| root.join(name)).collect(), root }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root.join(name)
    }

    pub fn name(&self, path: &Path) -> String {
        path.strip_prefix(&self.root).unwrap().to_str().unwrap().replace('\\', "/")
    }
}

impl Layout for Files {
    fn has_file(&self, path: &Path) -> bool {
        self.paths.iter().any(|file| file == path)
    }

    fn has_folder(&self, path: &Path) -> bool {
        self.paths.iter().any(|file| file != path && file.starts_with(path))
    }

    fn roots(&self) -> &[PathBuf] {
        std::slice::from_ref(&self.root)
    }
}
