//! The tutorial on adding a language shows the code that `examples/pebble` compiles.

#[test]
fn the_tutorial_quotes_the_example() {
    let tutorial = include_str!("../../docs/adding-a-language.md");
    let files = [
        ("rust", include_str!("../../examples/pebble/main.rs")),
        ("sem", include_str!("../../examples/pebble/pebble.sem")),
        ("lisp", include_str!("../../examples/pebble/demo.pebble")),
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
