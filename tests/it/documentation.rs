//! What the README and the tutorial on adding a language show is real.

#[test]
fn the_tutorial_quotes_the_example() {
    let tutorial = include_str!("../../docs/adding-a-language.md");
    let files = [
        ("rust", include_str!("../../examples/pebble/main.rs")),
        ("sem", include_str!("../../examples/pebble/pebble.sem")),
        ("pebble", include_str!("../../examples/pebble/demo.pebble")),
    ];
    for (tag, file) in files {
        let blocks =
            tutorial.split("```").filter_map(|block| block.strip_prefix(tag)?.strip_prefix('\n'));
        let code = |text: &str| {
            text.lines()
                .filter(|line| !line.is_empty() && !line.starts_with("//!"))
                .collect::<Vec<_>>()
                .join("\n")
        };
        assert_eq!(code(&blocks.collect::<String>()), code(file));
    }
}

#[test]
fn the_readme_shows_a_real_report() {
    let (name, source) =
        ("examples/programs/greeting.ms", include_str!("../../examples/programs/greeting.ms"));
    let report = crate::support::analyze("check", name, source).stdout;
    assert!(
        include_str!("../../README.md").contains(&format!("$ analyze check {name}\n{report}```")),
        "{report}"
    );
}

#[test]
fn the_tutorials_first_commands_do_what_it_says() {
    let folder = crate::support::Folder::with(&[
        ("pebble.sem", include_str!("../../examples/pebble/pebble.sem")),
        ("demo.pebble", include_str!("../../examples/pebble/demo.pebble")),
    ]);
    let run = |command| folder.run(&format!("--semantics pebble.sem {command} demo.pebble"));
    assert_eq!((run("run").stdout.as_str(), run("run").stderr.as_str()), ("8\n", ""));
    assert!(run("check --format concise").stdout.contains("4:3: unreachable-code"));
    let picture = run("constprop --graph block --format svg").stdout;
    assert!(picture.contains("total = 3") && picture.contains("total = 4"), "{picture}");
    assert_eq!(run("verify").status, 0);
}
