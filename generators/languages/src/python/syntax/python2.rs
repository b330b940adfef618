//! Tells a file of Python 2 from one with a mistake, by the line of its first syntax error.

use semflow_framework::{Source, Span};

/// What marks the line of `error` as Python 2, if anything does.
pub(super) fn sign(source: &Source, error: Span) -> Option<&'static str> {
    let line = source.line(source.position(error.start).line)?;
    let (before, after) =
        source.slice(line).split_at_checked((error.start - line.start) as usize)?;
    let statement = before.rsplit([';', ':']).next()?.trim();
    let line = source.slice(line).trim_start();
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let last_word = before.rsplit(|c| !is_word(c)).next()?;
    let is_numeral = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    let is_octal = after.strip_prefix('0').is_some_and(is_numeral);
    let signs = [
        (statement == "print", "`print` is a statement"),
        (statement == "exec", "`exec` is a statement"),
        (after.starts_with('`'), "backticks stand for `repr`"),
        (before.ends_with('<') && after.starts_with('>'), "`<>` stands for `!=`"),
        (is_octal, "an octal numeral has no `0o`"),
        (is_numeral(last_word) && after.starts_with(['L', 'l']), "a numeral ends in `L`"),
        (
            last_word.eq_ignore_ascii_case("ur") && after.starts_with(['"', '\'']),
            "a string starts with `ur`",
        ),
        (
            line.starts_with("raise ") && (after.starts_with(',') || statement == "raise"),
            "`raise` has a comma",
        ),
    ];
    signs.into_iter().find(|sign| sign.0).map(|sign| sign.1)
}
