//! Checks that at most one rule applies to any term, and at most one `otherwise` rule.
//!
//! Two rules with a common left side must make the same calls, in the same order, up to one whose
//! results they match differently. So a step can make each call once and offer its result to all.

use rustc_hash::FxHashSet;
use semflow_framework::Diagnostic;
use semflow_framework::signature::Signature;

use super::MOST_ERRORS;
use crate::rules::notation::Notation;
use crate::rules::unify::Unifier;
use crate::rules::{Author, Rule, RuleIndex};

const MOST_RULES_PER_CONSTRUCTOR: usize = 500;

pub(super) fn check(signature: &Signature, rules: &[Rule], errors: &mut Vec<Diagnostic>) {
    let index = RuleIndex::new(rules.iter().map(|rule| rule.left.head()));
    let mut reported = FxHashSet::default();
    for (position, later) in rules.iter().enumerate() {
        let rivals = later.left.head().map_or(&[][..], |head| index.get(head));
        if rivals.len() > MOST_RULES_PER_CONSTRUCTOR {
            let message = format!(
                "this constructor has more than the limit of {MOST_RULES_PER_CONSTRUCTOR} rules"
            );
            return errors.push(Diagnostic::at(later.span, message));
        }
        for earlier in
            rivals.iter().take_while(|&&rival| rival < position).map(|&rival| &rules[rival])
        {
            if errors.len() >= MOST_ERRORS {
                return;
            }
            if earlier.is_fallback == later.is_fallback
                && let Some(term) = common_term(signature, earlier, later)
                && reported.insert((earlier.span, later.span))
            {
                errors.push(overlap(earlier, later, &term));
            }
        }
    }
}

/// A term to which both rules can apply.
fn common_term(signature: &Signature, first: &Rule, second: &Rule) -> Option<String> {
    let mut unifier = Unifier::new(signature, &first.variables, &second.variables);
    unifier.unify(&first.left, &unifier.second(&second.left)).then_some(())?;
    for (mine, theirs) in first.leading_calls().zip(second.leading_calls()) {
        let (mine, theirs) = (
            mine.map(|term| unifier.resolve(term)),
            theirs.map(|term| unifier.resolve(&unifier.second(term))),
        );
        if (mine.callee, &mine.args) != (theirs.callee, &theirs.args) {
            break;
        }
        unifier.unify(&mine.result, &theirs.result).then_some(())?;
    }
    Some(Notation::new(signature, &unifier.variables).pattern(&unifier.resolve(&first.left)))
}

fn overlap(earlier: &Rule, later: &Rule, term: &str) -> Diagnostic {
    let label = |rule: &Rule| match rule.author {
        Author::User => format!("`{}` applies", rule.name),
        _ => format!("`{}`, which this expands to, applies", rule.name),
    };
    Diagnostic::at(later.span, format!("the rules `{}` and `{}` overlap on `{term}`", earlier.name, later.name))
        .with_label(earlier.span, label(earlier))
        .with_label(later.span, label(later))
        .with_help("`v` matches only values and `e` only code; or let both make the same call and match different results")
}
