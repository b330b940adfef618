//! Files of models, as a user writes them.

use semflow::models::Models;
use semflow::{Diagnostic, Source, Span};

#[test]
fn every_line_with_a_mistake_is_reported_with_its_place_and_a_cure() {
    let text = "\u{feff}# Ours\r\ngröße.add  kepes 1\r\n\r\nqueue.put  1 -> 0[]\r\nmin max\r\n\
                sort  calls key(0[])\r\nqueue.get | .put  0[] -> result";
    let source = Source::new("our.models", text);
    let describe = |error: &Diagnostic| {
        let place = |span: Span| {
            let position = source.position(span.start);
            format!("{}:{}", position.line, position.column)
        };
        let labels = error.labels().iter().filter(|label| !label.message.is_empty());
        let labels = labels.map(|label| format!("{} {}", place(label.span), label.message));
        let advice: Vec<_> = labels.chain(error.help().map(str::to_owned)).collect();
        format!("{} {}; {}", place(error.span().unwrap()), error.message(), advice.join("; "))
    };
    let errors: Vec<_> = Models::parse(&source).unwrap_err().iter().map(describe).collect();
    let expected = [
        "2:12 unknown step `kepes`; 2:12 did you mean `keeps`?",
        "5:5 unknown step `max`; put `|` between names, or write `max=` for an argument",
        "6:13 unknown path `key`; an argument that is passed by name is written `key=`",
        "7:13 `queue.put` has two models; 4:1 first here; 7:13 again here",
    ];
    assert_eq!(errors, expected);
}

#[test]
fn the_manual_quotes_the_shipped_models() {
    let page = include_str!("../../docs/models.md");
    let example = page.split("```").find_map(|block| block.strip_prefix("text\n")).unwrap();
    let shipped = include_str!("../../generators/languages/src/python/python.models");
    for line in example.lines() {
        let is_same = |other: &str| {
            let first_choice = other.split(" | ").next().unwrap();
            first_choice.split_whitespace().eq(line.split_whitespace())
        };
        assert!(shipped.lines().any(is_same), "{line}");
    }
}
