//! Runs `analyze test` on the programs in `tests/cases`, on every kind of graph and in both modes.

fn test_folder(name: &str) {
    let folder = format!("{}/tests/cases/{name}", env!("CARGO_MANIFEST_DIR"));
    semflow::Analyze::standard().test(["--every-graph", "--no-config", &folder]).unwrap();
}

#[test]
fn constprop() {
    test_folder("constprop");
}

#[test]
fn check() {
    test_folder("check");
}

#[test]
fn parens() {
    test_folder("parens");
}

#[test]
fn suspicions() {
    test_folder("suspicions");
}
