//! Rewrites a pattern of git for the `ignore` crate, in which braces give choices, and a class has
//! neither escapes nor names.

use std::collections::BTreeSet;

/// Nothing if git cannot read `pattern`.
pub(super) fn as_glob(pattern: &str) -> Option<String> {
    let (mut glob, mut rest) = (String::new(), pattern);
    while let Some(next) = take(&mut rest) {
        match next {
            '\\' => glob.extend([next, take(&mut rest)?]),
            '{' | '}' => glob.extend(['\\', next]),
            '[' => glob += &class(&mut rest)?,
            _ => glob.push(next),
        }
    }
    Some(glob)
}

/// Takes the class whose `[` stands just before `rest`.
fn class(rest: &mut &str) -> Option<String> {
    let is_negated = rest.starts_with(['!', '^']);
    *rest = &rest[usize::from(is_negated)..];
    let mut members = BTreeSet::new();
    while members.is_empty() || !rest.starts_with(']') {
        if let Some((name, after)) = rest.strip_prefix("[:").and_then(|rest| rest.split_once(":]"))
        {
            members.extend(('\0'..='\x7f').filter(named(name)?));
            *rest = after;
            continue;
        }
        let first = take_member(rest)?;
        members.insert(first);
        if let Some(after) = rest.strip_prefix('-').filter(|after| !after.starts_with(']')) {
            *rest = after;
            members.extend(first..=take_member(rest)?);
        }
    }
    take(rest);
    // A `]` must come first and a `-` last. No name has a NUL, which keeps a `!` from coming first.
    let first = if members.remove(&']') { "]" } else { "\0" };
    let last = if members.remove(&'-') { "-" } else { "" };
    // A class never matches a slash, and with one the pattern would start at its folder.
    members.remove(&'/');
    let negation = if is_negated { "!" } else { "" };
    Some(format!("[{negation}{first}{}{last}]", String::from_iter(members)))
}

fn named(class: &str) -> Option<fn(&char) -> bool> {
    Some(match class {
        "alnum" => char::is_ascii_alphanumeric,
        "alpha" => char::is_ascii_alphabetic,
        "blank" => |c| matches!(c, ' ' | '\t'),
        "cntrl" => char::is_ascii_control,
        "digit" => char::is_ascii_digit,
        "graph" => char::is_ascii_graphic,
        "lower" => char::is_ascii_lowercase,
        "print" => |c| !c.is_ascii_control(),
        "punct" => char::is_ascii_punctuation,
        "space" => char::is_ascii_whitespace,
        "upper" => char::is_ascii_uppercase,
        "xdigit" => char::is_ascii_hexdigit,
        _ => return None,
    })
}

fn take_member(rest: &mut &str) -> Option<char> {
    take(rest).and_then(|next| if next == '\\' { take(rest) } else { Some(next) })
}

fn take(rest: &mut &str) -> Option<char> {
    let next = rest.chars().next()?;
    *rest = &rest[next.len_utf8()..];
    Some(next)
}

#[cfg(test)]
mod tests {
    #[test]
    fn braces_are_escaped_and_classes_are_spelled_out() {
        for (pattern, glob) in [
            (r"{a,b}\{/*", Some(r"\{a,b\}\{/*")),
            (r"[{a\]-]", Some("[]a{-]")),
            (r"[\!1-3]", Some("[\0!123]")),
            ("[^][:blank:]]", Some("[!]\t ]")),
            ("[a", None),
            ("[[:other:]]", None),
        ] {
            assert_eq!(super::as_glob(pattern).as_deref(), glob, "{pattern}");
        }
    }
}
