//! Finds the file that an import means.

use std::path::{Path, PathBuf};

use semflow_framework::conventions::Layout;

const INIT: &str = "__init__.py";

/// The top-level modules of the standard library, from 3.8 to 3.14.
const STANDARD: &str = include_str!("standard_modules.txt");

/// Python has these before it searches any folder.
#[rustfmt::skip]
const PRELOADED: [&str; 16] = [
    "__main__", "abc", "atexit", "builtins", "codecs", "encodings", "errno", "gc", "io", "itertools", "marshal", "os",
    "posix", "stat", "sys", "time",
];

pub(super) fn find_module(layout: &dyn Layout, importer: &Path, name: &str) -> Option<PathBuf> {
    let dotted = name.trim_start_matches('.');
    let mut parts = dotted.split_terminator('.');
    let first = match name.len() - dotted.len() {
        0 => top_level(layout, importer, parts.next()?)?,
        level => {
            let folder = importer.ancestors().nth(level)?;
            package(layout, folder).or_else(|| namespace(layout, vec![folder.to_owned()]))?
        }
    };
    parts.try_fold(first, |outer, part| search(layout, &outer.folders, part)).map(|last| last.path)
}

pub(super) fn find_part(layout: &dyn Layout, module: &Path, name: &str) -> Option<PathBuf> {
    let folder = match layout.has_file(module) {
        true => module.parent().filter(|_| module.ends_with(INIT))?,
        false => module,
    };
    // `package.__init__` is a method of the module.
    search(layout, &[folder.to_owned()], name).filter(|_| name != "__init__").map(|part| part.path)
}

struct Module {
    /// Its file, or else its first folder.
    path: PathBuf,
    /// Where its parts are. A package with no `__init__.py` may lie in several folders.
    folders: Vec<PathBuf>,
}

fn top_level(layout: &dyn Layout, importer: &Path, name: &str) -> Option<Module> {
    if PRELOADED.contains(&name) {
        return None;
    }
    let nearest = importer.ancestors().skip(1).find(|folder| !layout.has_file(&folder.join(INIT)));
    let is_standard = || STANDARD.split_whitespace().any(|standard| standard == name);
    // A root that is a package is seldom on Python's path, and its `http.py` hides nothing.
    let counts = |root: &&PathBuf| !(layout.has_file(&root.join(INIT)) && is_standard());
    let roots =
        layout.roots().iter().filter(counts).flat_map(|root| [root.clone(), root.join("src")]);
    let folders: Vec<_> = nearest.map(Path::to_owned).into_iter().chain(roots).collect();
    search(layout, &folders, name).filter(|found| layout.has_file(&found.path) || !is_standard())
}

/// The first package or module called `name` in `folders`, or else their bare folders of that name.
fn search(layout: &dyn Layout, folders: &[PathBuf], name: &str) -> Option<Module> {
    if name.is_empty() || name.contains(['.', '/', '\\']) {
        return None;
    }
    let candidates = || folders.iter().map(|folder| folder.join(name));
    let regular = candidates().find_map(|candidate| {
        let path = candidate.with_extension("py");
        let file = || layout.has_file(&path).then(|| Module { path, folders: Vec::new() });
        package(layout, &candidate).or_else(file)
    });
    regular.or_else(|| namespace(layout, candidates().collect()))
}

fn package(layout: &dyn Layout, folder: &Path) -> Option<Module> {
    let path = folder.join(INIT);
    layout.has_file(&path).then(|| Module { path, folders: vec![folder.to_owned()] })
}

fn namespace(layout: &dyn Layout, mut folders: Vec<PathBuf>) -> Option<Module> {
    folders.retain(|folder| layout.has_folder(folder));
    Some(Module { path: folders.first()?.clone(), folders })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::test_layout::Files;

    fn project() -> Files {
        Files::new(
            "/p",
            "main.py os.py json/data.py both.py both/a.py bare/a.py src/bare/b.py src/lib/__init__.py \
             src/lib/a.py src/lib/sub/__init__.py src/lib/sub/b.py src/lib/sub.py tools/run.py tools/main.py",
        )
    }

    fn found(importer: &str, name: &str) -> Option<String> {
        let files = project();
        find_module(&files, &files.path(importer), name).map(|path| files.name(&path))
    }

    #[test]
    fn an_absolute_import_starts_beside_the_importer_and_then_at_the_roots() {
        for (importer, name, path) in [
            ("tools/run.py", "main", "tools/main.py"),
            ("src/lib/a.py", "main", "main.py"),
            ("main.py", "lib", "src/lib/__init__.py"),
            ("main.py", "lib.sub", "src/lib/sub/__init__.py"),
            ("main.py", "both", "both.py"),
            ("main.py", "bare", "bare"),
            ("main.py", "bare.b", "src/bare/b.py"),
        ] {
            assert_eq!(found(importer, name).as_deref(), Some(path), "{name}");
        }
        for name in ["a", "both.a", "json", "json.data", "os", "", "lib..a"] {
            assert_eq!(found("src/lib/a.py", name), None, "{name}");
        }
    }

    #[test]
    fn each_dot_of_a_relative_import_goes_up_one_folder() {
        for (importer, name, path) in [
            ("src/lib/sub/b.py", ".", Some("src/lib/sub/__init__.py")),
            ("src/lib/sub/b.py", "..a", Some("src/lib/a.py")),
            ("src/lib/__init__.py", ".sub.b", Some("src/lib/sub/b.py")),
            ("bare/a.py", ".", Some("bare")),
            ("main.py", "......a", None),
        ] {
            assert_eq!(found(importer, name).as_deref(), path, "{name}");
        }
    }

    #[test]
    fn only_a_package_has_parts() {
        let files = project();
        let part = |module, name| find_part(&files, &files.path(module), name);
        assert_eq!(part("src/lib/__init__.py", "a"), Some(files.path("src/lib/a.py")));
        assert_eq!(part("bare", "a"), Some(files.path("bare/a.py")));
        assert_eq!(part("both.py", "a"), None);
    }
}
