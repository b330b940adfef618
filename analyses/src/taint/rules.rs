//! The rules of `taint`. The subject of each is the call.

use semflow_framework::pass::Rule;

macro_rules! rule {
    ($name:literal, $description:literal) => {
        Rule::new($name, $description).explained(include_str!(concat!(
            "explanations/",
            $name,
            ".md"
        )))
    };
}

/// A sink's kind is the name of its rule.
pub(super) const RULES: [Rule; 6] = [
    rule!("tainted-value", "Input reaches a function that the settings call a sink"),
    rule!("command-injection", "Input reaches a command that a shell runs"),
    rule!("code-injection", "Input reaches code that is run"),
    rule!("sql-injection", "Input reaches the text of an SQL statement"),
    rule!("path-traversal", "Input reaches the path of a file"),
    rule!("unsafe-deserialization", "Input reaches a decoder that can run code"),
];
