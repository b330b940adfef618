//! Lua's string patterns, as far as they serve to pick codes and names: no captures, `%b` or `%f`.

/// Whether `pattern` is found in `text`.
pub(super) fn matches(pattern: &str, text: &str) -> bool {
    let text = text.as_bytes();
    let (is_anchored, mut rest) = match pattern.as_bytes() {
        [b'^', rest @ ..] => (true, rest),
        all => (false, all),
    };
    // For each offset, whether the items so far can end there. This needs no backtracking.
    let mut ends: Vec<_> = (0..=text.len()).map(|offset| offset == 0 || !is_anchored).collect();
    while !matches!(rest, [] | [b'$']) {
        let Some((item, after)) = split_item(rest) else { return false };
        let (is_optional, repeats) = match after.first() {
            Some(b'*' | b'-') => (true, true),
            Some(b'+') => (false, true),
            Some(b'?') => (true, false),
            _ => (false, false),
        };
        rest = &after[usize::from(is_optional || repeats)..];
        let mut next = if is_optional { ends.clone() } else { vec![false; ends.len()] };
        for (offset, &byte) in text.iter().enumerate() {
            next[offset + 1] |= (ends[offset] || repeats && next[offset]) && accepts(item, byte);
        }
        ends = next;
    }
    if rest.is_empty() { ends.contains(&true) } else { ends[text.len()] }
}

/// Splits off the first item, which stands for one byte. Nothing if it is malformed.
fn split_item(pattern: &[u8]) -> Option<(&[u8], &[u8])> {
    let length = match pattern {
        [b'%', ..] => 2,
        [b'[', ..] => {
            let mut last = 1 + usize::from(pattern.get(1) == Some(&b'^'));
            loop {
                last += 1 + usize::from(*pattern.get(last)? == b'%');
                if *pattern.get(last)? == b']' {
                    break last + 1;
                }
            }
        }
        _ => 1,
    };
    pattern.split_at_checked(length)
}

fn accepts(item: &[u8], byte: u8) -> bool {
    match item {
        [b'.'] => true,
        [b'[', b'^', set @ .., b']'] => !is_in_set(set, byte),
        [b'[', set @ .., b']'] => is_in_set(set, byte),
        _ => is_in_set(item, byte),
    }
}

fn is_in_set(mut set: &[u8], byte: u8) -> bool {
    loop {
        let is_found;
        (is_found, set) = match set {
            [] => return false,
            [b'%', class, rest @ ..] => (is_in_class(*class, byte), rest),
            [low, b'-', high, rest @ ..] => ((*low..=*high).contains(&byte), rest),
            [literal, rest @ ..] => (*literal == byte, rest),
        };
        if is_found {
            return true;
        }
    }
}

fn is_in_class(class: u8, byte: u8) -> bool {
    let is_member = match class.to_ascii_lowercase() {
        b'a' => byte.is_ascii_alphabetic(),
        b'c' => byte.is_ascii_control(),
        b'd' => byte.is_ascii_digit(),
        b'g' => byte.is_ascii_graphic(),
        b'l' => byte.is_ascii_lowercase(),
        b'p' => byte.is_ascii_punctuation(),
        b's' => byte.is_ascii_whitespace(),
        b'u' => byte.is_ascii_uppercase(),
        b'w' => byte.is_ascii_alphanumeric(),
        b'x' => byte.is_ascii_hexdigit(),
        _ => return class == byte,
    };
    is_member != class.is_ascii_uppercase()
}

#[cfg(test)]
mod tests {
    use super::matches;

    #[test]
    fn patterns_match_as_in_lua() {
        for (pattern, matched, unmatched) in [
            ("^3.1", "311", "131"),
            ("^2[13]1", "231", "221"),
            ("_$", "old_", "_old"),
            ("^.*_$", "_", "a"),
            ("^%a+%d?$", "ab1", "ab12"),
            ("^[^a-c%d]-x$", "dex", "d1x"),
            ("%U", "Ab", "AB"),
            ("^a%.b", "a.b", "axb"),
        ] {
            assert!(matches(pattern, matched) && !matches(pattern, unmatched), "{pattern}");
        }
        for malformed in ["[", "[^", "[a", "[%", "a%", "[]"] {
            assert!(!matches(malformed, "a[]%"), "{malformed}");
        }
    }
}
