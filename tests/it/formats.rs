//! The output formats.

use crate::support::analyze;

#[test]
fn dot_labels_branches() {
    let output = analyze("cfg --format dot", "a.imp", "if x then skip else skip");
    assert!(output.stdout.contains("[label=\"true\"]"), "{output:?}");
}
