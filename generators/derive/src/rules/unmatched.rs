//! Warns of a rule that waits for a result where there is only ever code, as when `right` is
//! shortened to `r` in `Or(v, r)`. A run is stuck there, and a graph ends.

use semflow_framework::Diagnostic;
use semflow_framework::signature::{FieldType, Signature};

use super::{Author, Head, MatchType, Pattern, Rule};

pub(crate) fn warnings(signature: &Signature, rules: &[Rule]) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for rule in rules.iter().filter(|rule| rule.author == Author::User) {
        let Pattern::Node(head @ Head::Constructor(id), args) = &rule.left else { continue };
        let constructor = signature.constructor(*id);
        for (position, (arg, (field, of))) in args.iter().zip(&constructor.fields).enumerate() {
            let (&Pattern::Variable(index), FieldType::Sort(_)) = (arg, of) else { continue };
            let variable = &rule.variables[index];
            let gives_result = |other: &Rule| may_put_result(signature, other, *head, position);
            if !variable.accepts.accepts(MatchType::CODE) && !rules.iter().any(gives_result) {
                let (name, construct) = (&variable.name, &constructor.name);
                let why =
                    format!("`{name}` matches only a result, and `{field}` is never evaluated");
                let help = format!(
                    "to match code, call it `{field}`; to evaluate it, list it in `evaluate {construct}(...)`"
                );
                let message = format!("the rule `{}` can never apply", rule.name);
                warnings.push(
                    Diagnostic::at(rule.span, message).with_label(rule.span, why).with_help(help),
                );
            }
        }
    }
    warnings
}

/// Whether `rule` may leave a result as the child at `position` of a `head`.
fn may_put_result(signature: &Signature, rule: &Rule, head: Head, position: usize) -> bool {
    rule.right.contains(&|term| match term.args().get(position) {
        _ if term.head() != Some(head) => false,
        Some(Pattern::Node(head, _)) => head.class(signature) != MatchType::CODE,
        // A rule that steps one child puts the others back as they were.
        Some(child) => rule.left.head() != Some(head) || rule.left.args()[position] != *child,
        None => false,
    })
}
