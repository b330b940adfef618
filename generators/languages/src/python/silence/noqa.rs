//! Honours `# noqa`, as flake8 and ruff read it.

use rustc_hash::FxHashMap;
use semflow_framework::Program;
use semflow_framework::pass::Finding;

use crate::python::syntax;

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
    let source = program.source();
    if findings.is_empty() || after_noqa(source.text()).is_none() {
        return;
    }
    let (mut of_file, mut by_line) = (Vec::new(), FxHashMap::default());
    for span in syntax::comments(source) {
        for remark in source.slice(span).split('#').map(str::trim) {
            let for_file = remark.strip_prefix("flake8:").or(remark.strip_prefix("ruff:"));
            match (Directive::read(for_file.unwrap_or(remark).trim_start()), for_file) {
                (Some(directive), Some(_)) => of_file.push(directive),
                (Some(directive), None) => {
                    let line = source.position(span.start).line;
                    by_line.entry(line).or_insert_with(Vec::new).push(directive)
                }
                (None, _) => {}
            }
        }
    }
    findings.retain(|finding| {
        let span = finding.diagnostic.span().unwrap_or(program.tree().span(finding.subject));
        let here = by_line.get(&source.position(span.start).line).into_iter().flatten();
        !here.chain(&of_file).any(|directive| directive.covers(finding.rule.name))
    });
}

/// What follows the first `noqa` of `text`, in either case.
fn after_noqa(text: &str) -> Option<usize> {
    Some(text.as_bytes().windows(4).position(|word| word.eq_ignore_ascii_case(b"noqa"))? + 4)
}

/// The codes that a comment lists. With none, it covers everything.
struct Directive<'a>(Vec<&'a str>);

impl<'a> Directive<'a> {
    fn read(remark: &'a str) -> Option<Self> {
        let rest = &remark[after_noqa(remark).filter(|&end| end == 4)?..];
        let Some(listed) = rest.trim_start().strip_prefix(':') else {
            return (!rest.starts_with(char::is_alphanumeric)).then_some(Directive(Vec::new()));
        };
        let codes: Vec<_> =
            listed.split([',', ' ', '\t']).filter(|code| !code.is_empty()).collect();
        (!codes.is_empty()).then_some(Directive(codes))
    }

    fn covers(&self, rule: &str) -> bool {
        let names_it = |code: &&str| {
            let is_code = code.ends_with(|last: char| last.is_ascii_digit());
            *code == rule || (is_code && codes(rule).iter().any(|own| own.starts_with(code)))
        };
        self.0.is_empty() || self.0.iter().any(names_it)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comment_covers_a_rule_if_it_is_bare_or_has_its_code() {
        let covers = |remark| Directive::read(remark).is_some_and(|own| own.covers("dead-store"));
        let covering =
            ["noqa", "NOQA - why", "noqa:E501,F841", "noqa: F84 why", "noqa: dead-store"];
        assert_eq!(covering.map(covers), [true; 5]);
        assert_eq!(
            ["noqa: E501", "noqas", "no noqa", "noqa:", "noqa: F821"].map(covers),
            [false; 5]
        );
    }
}
