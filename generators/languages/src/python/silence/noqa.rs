//! Honours `# noqa`, as flake8 and ruff read it.

use semflow_framework::comments::Directives;
use semflow_framework::pass::Finding;
use semflow_framework::{Program, Span};

/// What a comment without a list of codes names.
const EVERYTHING: &str = "";

/// The codes under which other linters report the same thing.
fn codes(rule: &str) -> &'static [&'static str] {
    match rule {
        "dead-store" => &["F841", "F811"],
        "uninitialized-read" | "maybe-unassigned" => &["F821", "F823"],
        "unreachable-code" => &["PLW0101", "V201"],
        _ => &[],
    }
}

pub(super) fn silence(program: &Program, findings: &mut Vec<Finding>) {
    let (source, directives) = (program.source(), directives(program));
    findings.retain(|finding| {
        let span = finding.diagnostic.span().unwrap_or(program.tree().span(finding.subject));
        let line = source.position(span.start).line;
        !names_of(finding.rule.name).any(|name| directives.holds(&name, line))
    });
}

/// All that a comment may call `rule`. A code may be cut short after any of its digits.
fn names_of(rule: &str) -> impl Iterator<Item = &str> {
    let starts = codes(rule).iter().flat_map(|code| {
        code.match_indices(|c: char| c.is_ascii_digit()).map(|(digit, _)| &code[..=digit])
    });
    [EVERYTHING, rule].into_iter().chain(starts)
}

fn directives(program: &Program) -> Directives<&str> {
    let (source, mut said) = (program.source(), Vec::new());
    for comment in program.comments().unwrap_or_default() {
        let remarks = || source.slice(comment.span).split('#').map(str::trim_start);
        let line_at = |offset| source.position(offset).line;
        if let Some(names) = remarks().find_map(listed) {
            let lines = line_at(comment.joined_from)..=line_at(comment.span.start);
            said.extend(names.into_iter().map(|name| (name, lines.clone(), ())));
        }
        let before = Span { start: comment.joined_from, end: comment.span.start };
        if let Some(names) = remarks().find_map(|remark| listed(after_tool(remark)?))
            && source.slice(before).trim_start().is_empty()
        {
            said.extend(names.into_iter().map(|name| (name, 1..=u32::MAX, ())));
        }
    }
    said.into_iter().collect()
}

/// What follows `flake8:` or `ruff:`, with which a comment about the whole file starts.
fn after_tool(remark: &str) -> Option<&str> {
    let rest = after_word(remark, "flake8").or_else(|| remark.strip_prefix("ruff"))?;
    Some(rest.trim_start().strip_prefix([':', '='])?.trim_start())
}

fn after_word<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(word.len())?;
    start.eq_ignore_ascii_case(word).then_some(rest)
}

/// The codes and the rules that `remark` lists, if it starts with `noqa`.
fn listed(remark: &str) -> Option<Vec<&str>> {
    let rest = after_word(remark, "noqa")?;
    let Some(mut rest) = rest.trim_start().strip_prefix(':') else {
        return (!rest.starts_with(char::is_alphanumeric)).then(|| vec![EVERYTHING]);
    };
    let mut names = Vec::new();
    loop {
        rest = rest.trim_start_matches([',', ' ', '\t']);
        let after_letters = rest.trim_start_matches(|c: char| c.is_ascii_uppercase());
        let after_code = after_letters.trim_start_matches(|c: char| c.is_ascii_digit());
        let is_code = rest.len() > after_letters.len() && after_letters.len() > after_code.len();
        let after_word = rest.trim_start_matches(|c: char| c.is_alphanumeric() || "-_".contains(c));
        let (name, after) =
            rest.split_at(rest.len() - if is_code { after_code } else { after_word }.len());
        names.extend(Some(name).filter(|name| !name.is_empty()));
        // A plain word starts an explanation, in which a code counts for nothing.
        let is_rule =
            name.starts_with(char::is_alphabetic) && (name.contains('-') || after.starts_with(','));
        if !is_code && !is_rule {
            return Some(names);
        }
        rest = after;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comment_covers_a_rule_if_it_is_bare_or_lists_its_code() {
        let covers = |remark| {
            let listed = listed(remark).unwrap_or_default();
            names_of("dead-store").any(|name| listed.contains(&name))
        };
        for remark in [
            "noqa",
            "NOQA - why",
            "noqa E501",
            "noqa:E501,F841",
            "noqa : E501 F841-why",
            "noqa: F84 why",
            "noqa: E501F841",
            "noqa: dead-store",
            "noqa: taint, nil-access F841",
        ] {
            assert!(covers(remark), "{remark}");
        }
        for remark in [
            "noqa: E501",
            "noqas",
            "no noqa",
            "noqa:",
            "noqa: F821",
            "noqa: f841",
            "noqa: E501 and not F841",
            "noqa: E501; F841",
            "noqa: E501 - F841",
        ] {
            assert!(!covers(remark), "{remark}");
        }
    }
}
