//! What a language says in a run: how its values are printed, and why its primitives fail.

use rustc_hash::FxHashMap;
use semflow_framework::Diagnostic;

use crate::check::unknown;
use crate::sem::File;

/// The values that are no constants, as `display` tells them apart.
#[derive(Clone, Copy)]
pub(super) enum Shown {
    Function,
    Builtin,
    Record,
    Class,
    Instance,
}

/// By [`Shown`]: its word, and how it is printed unless the language says otherwise.
const DISPLAYS: [(&str, &str); 5] = [
    ("function", "<function>"),
    ("builtin", "<function>"),
    ("record", "<record>"),
    ("class", "<class {name}>"),
    ("instance", "<{name}>"),
];

#[derive(Debug)]
pub(crate) struct Wording {
    displays: [String; 5],
    /// By the name of a primitive: its parameters, and the message after its `strict`.
    primitives: FxHashMap<String, (Vec<String>, Option<String>)>,
}

impl Wording {
    pub fn new(file: &File) -> Result<Self, Diagnostic> {
        let mut displays = DISPLAYS.map(|display| display.1.to_owned());
        for (kind, text) in &file.displays {
            let index = DISPLAYS.iter().position(|display| display.0 == kind.text);
            let error = || unknown("kind of value", *kind, DISPLAYS.map(|display| display.0));
            displays[index.ok_or_else(error)?].clone_from(text);
        }
        let primitives = file.primitives.iter().map(|primitive| {
            let parameters = primitive.parameters.iter().map(|word| word.text.to_owned());
            (
                primitive.name.text.to_owned(),
                (parameters.collect(), primitive.strict_failure.clone()),
            )
        });
        Ok(Wording { displays, primitives: primitives.collect() })
    }

    pub(super) fn display(&self, kind: Shown, name: &str) -> String {
        self.displays[kind as usize].replace("{name}", name)
    }

    pub(super) fn parameters(&self, primitive: &str) -> &[String] {
        self.primitives.get(primitive).map_or(&[], |messages| &messages.0)
    }

    pub(super) fn strict_failure(&self, primitive: &str) -> Option<&str> {
        self.primitives.get(primitive)?.1.as_deref()
    }
}

/// `message`, with each `{word}` replaced for which `meaning` has a text.
pub(super) fn fill(message: &str, meaning: impl Fn(&str) -> Option<String>) -> String {
    let mut pieces = message.split('{');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |text, piece| {
        match piece.split_once('}').and_then(|(word, rest)| Some((meaning(word)?, rest))) {
            Some((meant, rest)) => text + &meant + rest,
            None => text + "{" + piece,
        }
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_known_words_in_braces_are_filled_and_only_once() {
        let meaning = |word: &str| (word == "a").then(|| "{a}".to_owned());
        assert_eq!(super::fill("{{a}} {b} {a", meaning), "{{a}} {b} {a");
        assert_eq!(super::fill("<{a}|{a}>", |_| Some("1".to_owned())), "<1|1>");
    }
}
