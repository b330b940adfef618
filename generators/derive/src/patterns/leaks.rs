//! Warns of an exit that the author forgot in the rules of functions. Left alone, a `^break` passes
//! through a function's body and ends a loop of its caller.

use semflow_framework::Diagnostic;
use semflow_framework::signature::ConstructorId;

use super::{GraphPattern, Patterns};
use crate::Semantics;
use crate::rules::{Author, Head, MatchType, Pattern, Rule};

impl Patterns {
    /// A warning for each exit that leaves a function although none of its rules mentions it.
    pub fn leaks(&self, semantics: &Semantics) -> Vec<Diagnostic> {
        let signature = semantics.signature();
        let mut warnings = Vec::new();
        for sort in semantics.called_sorts() {
            let is_function = |pattern: &&GraphPattern| {
                signature.constructor(pattern.constructor).sort() == Some(sort)
            };
            for &exit in &self.exits[sort.index()] {
                let leaks = |pattern: &&GraphPattern| {
                    pattern.exits.contains(&exit)
                        && !pattern.rules.iter().any(|&rule| mentions(&semantics.rules[rule], exit))
                };
                let Some(leaky) = self.patterns.iter().filter(is_function).rfind(leaks) else {
                    continue;
                };
                let span = semantics.spans[leaky.constructor.index()];
                let name = &signature.constructor(exit).name;
                warnings.push(
                    Diagnostic::at(span, format!("`^{name}` leaks through every call"))
                        .with_label(span, format!("no rule of this handles `^{name}`"))
                        .with_help("add a rule that stops it here, or one that passes it on if callers should get it"),
                );
            }
        }
        warnings
    }
}

fn mentions(rule: &Rule, exit: ConstructorId) -> bool {
    let is_exit = |pattern: &Pattern| match *pattern {
        Pattern::Variable(variable) => rule.variables[variable].accepts == MatchType::RESULT,
        _ => pattern.head() == Some(Head::Constructor(exit)),
    };
    rule.author == Author::User && (rule.left.contains(&is_exit) || rule.right.contains(&is_exit))
}
