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
fn the_tutorial_on_passes_quotes_its_example() {
    let example = include_str!("../../examples/unclosed.rs");
    let page = include_str!("../../docs/writing-a-pass.md");
    let blocks = page.split_once("### A trace, and an option").unwrap().0.split("```");
    let quoted: String = blocks.filter_map(|block| block.strip_prefix("rust,ignore\n")).collect();
    let code = |text: &str| {
        Vec::from_iter(text.lines().filter(|line| !line.is_empty()).map(str::to_owned))
    };
    let (start, end) = (example.find("use std").unwrap(), example.find("fn main").unwrap());
    assert_eq!(code(&quoted), code(&example[start..end]));
}

/// Runs `[cd FOLDER && ][echo 'INPUT' | ]analyze ARGS` in the checkout.
fn output_of(line: &str) -> String {
    let (folder, line) =
        line.strip_prefix("cd ").and_then(|rest| rest.split_once(" && ")).unwrap_or((".", line));
    let (input, line) =
        line.strip_prefix("echo '").and_then(|rest| rest.split_once("' | ")).unwrap_or(("", line));
    let mut command = crate::support::command(line.strip_prefix("analyze ").unwrap());
    command.current_dir(std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    crate::support::run(command, input).stdout
}

#[test]
fn commands_print_what_stands_below_them() {
    let pages = [
        include_str!("../../README.md"),
        include_str!("../../docs/architecture.md"),
        include_str!("../../docs/taint.md"),
        include_str!("../../docs/tracing.md"),
        include_str!("../../docs/pictures.md"),
    ];
    let blocks = pages.iter().flat_map(|page| page.split("```text").skip(1));
    let shown = blocks.flat_map(|block| block.split("\n```").next().unwrap().split("\n$ ").skip(1));
    let shown: Vec<_> = shown.map(|block| block.split_once('\n').unwrap()).collect();
    assert!(shown.len() >= 5);
    for (line, output) in shown {
        assert_eq!(output_of(line).trim_end(), output.trim_end(), "{line}");
    }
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
