//! Each floor of the framework uses only those below it, as `docs/architecture.md` says.

use std::path::Path;

/// The modules of each floor, from the lowest. Any other module is plain data, below all these.
const FLOORS: [&[&str]; 11] = [
    &["signature"],
    &["tree"],
    &["names"],
    &["conventions"],
    &["program"],
    &["cfg", "builder", "links"],
    &["lattice", "fixpoint", "abstraction"],
    &["linking", "calls"],
    &["values"],
    &["solver"],
    &["pass"],
];

fn floor(module: &str) -> Option<usize> {
    FLOORS.iter().position(|modules| modules.contains(&module))
}

/// The modules that the code at `path` names, apart from its comments and its tests.
fn used(path: &Path) -> Vec<String> {
    if path.is_dir() {
        return path.read_dir().unwrap().flat_map(|entry| used(&entry.unwrap().path())).collect();
    }
    let text = std::fs::read_to_string(path).unwrap();
    let code = text.lines().take_while(|line| *line != "#[cfg(test)]");
    let paths = code.filter(|line| !line.trim_start().starts_with("//"));
    let module = |rest: &str| rest.chars().take_while(char::is_ascii_lowercase).collect();
    paths.flat_map(|line| line.split("crate::").skip(1)).map(module).collect()
}

#[test]
fn no_floor_uses_a_higher_one() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("framework/src");
    assert!(used(&root.join("values")).iter().any(|module| module == "linking"));
    for entry in root.read_dir().unwrap() {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().to_str().unwrap();
        for other in used(&path) {
            assert!(floor(&other) <= floor(module), "`{module}` uses `{other}`");
        }
    }
}
