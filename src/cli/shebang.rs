//! Reads which program a script's `#!` line names.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use semflow_framework::Source;

/// Linux reads no more of the line than this.
const LONGEST_LINE: u64 = 256;

/// The name of the program that runs the script at `path`, without its version.
pub(super) fn interpreter(path: &Path) -> Option<String> {
    // What is read from a pipe would be lost.
    let file = path.is_file().then(|| File::open(path))?.ok()?;
    let start = Source::read("", file.take(LONGEST_LINE)).ok()?;
    named_by(start.text()).map(str::to_owned)
}

/// The same for a script with this `text`.
pub(super) fn named_by(text: &str) -> Option<&str> {
    let words = text.strip_prefix("#!")?.lines().next()?.split_whitespace();
    // `env` runs the first of its arguments that is no option and sets no variable.
    let paths = words.filter(|word| !word.starts_with('-') && !word.contains('='));
    let name = paths.filter_map(|path| path.rsplit('/').next()).find(|&name| name != "env")?;
    Some(name.split(|c: char| c.is_ascii_digit()).next()?.trim_end_matches('-'))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_program_is_found_behind_env_and_before_its_version() {
        for (text, name) in [
            ("#!/bin/sh\nother", Some("sh")),
            ("#! /usr/bin/sh5.1 -e", Some("sh")),
            ("#!/usr/bin/env -S A=/b sh-2.1.0-beta3 -x", Some("sh")),
            ("#!/usr/bin/shell sh", Some("shell")),
            ("#!/usr/bin/env\nsh", None),
            ("# /bin/sh", None),
        ] {
            assert_eq!(super::named_by(text), name, "{text}");
        }
    }
}
