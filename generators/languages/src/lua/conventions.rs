//! What linking must know of Lua beyond `lua.sem`.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use semflow_framework::Source;
use semflow_framework::conventions::{Conventions, Layout, Special};
use semflow_framework::models::Models;
use semflow_framework::names::{FunctionId, Initial, Names};
use semflow_framework::tree::Tree;

pub(super) static CONVENTIONS: Conventions = {
    let mut conventions = Conventions::NONE;
    conventions.has_imports = true;
    conventions.find_module = find_module;
    conventions.special = special;
    conventions.models = || MODELS.as_ref();
    conventions.shares_globals = true;
    conventions.has_own_globals = has_own_globals;
    conventions.index_stem = Some("init");
    conventions
};

const MODELS_TEXT: &str = include_str!("lua.models");

static MODELS: LazyLock<Option<Models>> =
    LazyLock::new(|| Models::parse(&Source::new("lua.models", MODELS_TEXT)).ok());

/// Every version has these before it searches any folder.
const PRELOADED: [&str; 9] =
    ["_G", "coroutine", "debug", "io", "math", "os", "package", "string", "table"];

fn find_module(layout: &dyn Layout, importer: &Path, name: &str) -> Option<PathBuf> {
    let stem: PathBuf = name.split(['.', '/', '\\']).filter(|part| !part.is_empty()).collect();
    if PRELOADED.contains(&name) || stem.as_os_str().is_empty() {
        return None;
    }
    let patterns = [stem.with_extension("lua"), stem.join("init.lua")];
    let folders = layout.roots().iter().map(PathBuf::as_path).chain(importer.ancestors().skip(1));
    let mut paths = folders.flat_map(|folder| patterns.iter().map(|pattern| folder.join(pattern)));
    // A file that requires its own name means the library that it wraps.
    paths.find(|path| path != importer && layout.has_file(path))
}

/// Whether it assigns `_ENV`, or its top level uses 5.1's `module` or `setfenv`.
fn has_own_globals(tree: &Tree, names: &Names) -> bool {
    let main = names.function(FunctionId::MAIN);
    let is_read = |id| main.reads.iter().any(|&read| names.resolve(read) == Some(id));
    let mut globals =
        main.variables.iter().filter(|&&id| names.variable(id).initial == Initial::External);
    globals.any(|&id| {
        match (tree.spelling(names.variable(id).symbol), names.variable(id).assignments) {
            ("_ENV", 1..) => true,
            ("module" | "setfenv", 0) => is_read(id),
            _ => false,
        }
    })
}

fn special(name: &str) -> Special {
    match name {
        "__index" => Special::Fallback,
        "__call" => Special::Call,
        "__name" => Special::No,
        _ if name.starts_with("__") => Special::Intervenes,
        _ => Special::No,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::test_layout::Files;

    #[test]
    fn the_models_have_no_mistake() {
        assert_eq!(Models::parse(&Source::new("lua.models", MODELS_TEXT)).err(), None);
    }

    #[test]
    fn require_searches_the_roots_and_then_outward_from_the_importer() {
        let files =
            Files::new("/p", "a.lua a/init.lua b/init.lua os.lua x/a.lua x/y/c.lua x/y/z.lua");
        for (name, path) in [
            ("a", Some("a.lua")),
            ("b", Some("b/init.lua")),
            ("c", Some("x/y/c.lua")),
            ("y.c", Some("x/y/c.lua")),
            ("./x/a", Some("x/a.lua")),
            ("z", None),
            ("os", None),
            ("", None),
        ] {
            let found = find_module(&files, &files.path("x/y/z.lua"), name);
            assert_eq!(found.map(|path| files.name(&path)).as_deref(), path, "{name}");
        }
    }

    #[test]
    fn most_metamethods_intervene() {
        use Special::*;
        let names = ["__index", "__call", "__newindex", "__gc", "__name", "index"];
        assert_eq!(names.map(special), [Fallback, Call, Intervenes, Intervenes, No, No]);
    }
}
