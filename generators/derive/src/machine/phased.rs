//! Splits small-step rules into the phased machine, and checks that it can be cut down to an
//! abstract machine.

use semflow_framework::Diagnostic;
use semflow_framework::signature::{Role, Signature};

use super::{Context, Machine, MachineRule, Phase, State};
use crate::rules::notation::Notation;
use crate::rules::{Call, Callee, MatchType, Pattern, Premise, Rule, Variable};

/// The phased machine of `rules`, which [`check_assumptions`] has accepted.
///
/// The calls of a rule stay together in one machine rule. Nothing is pushed until all have matched,
/// so the machine never has to take back a choice between rules.
pub(crate) fn phased_machine(rules: &[Rule]) -> Machine {
    let state = |focus, context, phase| State { focus, context, phase: Some(phase) };
    let mut machine = Vec::new();
    for (index, rule) in rules.iter().enumerate() {
        let calls: Vec<Call> = rule.leading_calls().cloned().collect();
        let start = state(rule.left.clone(), Context::Any, Phase::Down);
        let end = state(rule.right.clone(), Context::Any, Phase::Up);
        let halves = match (rule.step(), calls.last()) {
            (Some((from, to)), _) => {
                let frame = Context::Frame(rule.right.replace(to, &Pattern::HOLE));
                Some((
                    state(Pattern::Variable(from), frame.clone(), Phase::Down),
                    state(Pattern::Variable(to), frame, Phase::Up),
                ))
            }
            (None, Some(last)) => {
                let rest = match last.result {
                    Pattern::Variable(result) => rule.right.replace(result, &Pattern::HOLE),
                    _ => rule.right.clone(),
                };
                let waiting = state(
                    last.result.clone(),
                    Context::AfterCalls(rest, machine.len() + 1),
                    Phase::Down,
                );
                Some((waiting.clone(), waiting))
            }
            (None, None) => None,
        };
        let mut add = |from, calls, to| {
            machine.push(MachineRule {
                sources: vec![index],
                is_fallback: rule.is_fallback,
                variables: rule.variables.clone(),
                from,
                calls,
                to,
            });
        };
        match halves {
            Some((there, back)) => {
                add(start, calls, there);
                add(back, Vec::new(), end);
            }
            None => add(start, calls, end),
        }
    }
    machine.push(MachineRule {
        sources: Vec::new(),
        is_fallback: false,
        variables: vec![Variable { name: "e".to_owned(), accepts: MatchType::CODE }],
        from: state(Pattern::Variable(0), Context::Halt, Phase::Up),
        calls: Vec::new(),
        to: state(Pattern::Variable(0), Context::Halt, Phase::Down),
    });
    Machine::new(machine)
}

/// Refuses rules that would give an up-down rule, or an up rule that is not invertible.
pub(crate) fn check_assumptions(
    signature: &Signature,
    rules: &[Rule],
) -> Result<(), Vec<Diagnostic>> {
    let check = |rule| up_down(rule).or_else(|| not_invertible(signature, rule));
    let errors: Vec<_> = rules.iter().filter_map(check).collect();
    if errors.is_empty() { Ok(()) } else { Err(errors) }
}

/// Any premise after a step makes the machine go down again on its way up.
fn up_down(rule: &Rule) -> Option<Diagnostic> {
    let (why, cure) = match rule.premises.get(rule.leading_calls().count() + 1)? {
        Premise::Step { .. } => (
            "one step moves two children, so there is no single place where control is",
            "step the children one after the other, in rules of their own",
        ),
        Premise::Call(_) => (
            "it calls a primitive after its child has taken a step",
            "make the call in a rule of its own, once the child is a value",
        ),
    };
    let error =
        Diagnostic::at(rule.span, format!("the rule `{}` gives an up-down rule", rule.name));
    Some(error.with_label(rule.span, why).with_help(cure))
}

/// An up rule is invertible if going down from its result leads back to its own frame. Only its
/// own down rule pushes that frame, so that rule must match at once and bind the same terms.
fn not_invertible(signature: &Signature, rule: &Rule) -> Option<Diagnostic> {
    let (from, to) = rule.step()?;
    let expected = rule.left.replace(from, &Pattern::Variable(to));
    let is_impure = |call: &Call| match call.callee {
        Callee::Primitive(id) => {
            let primitive = signature.primitive(id);
            primitive.role != Role::Pure || primitive.is_reentrant || !primitive.exits.is_empty()
        }
        Callee::Same => false,
    };
    let sees_child =
        |call: &Call| call.args.iter().any(|arg| arg.replace(from, &Pattern::HOLE) != *arg);
    let notation = Notation::new(signature, &rule.variables);
    let (why, cure) = if rule.right != expected || expected == rule.left {
        (
            format!(
                "the next step of `{}` does not come back to the same child",
                notation.pattern(&rule.right)
            ),
            format!(
                "a rule that steps a child must change nothing else: end it with `{}`",
                notation.pattern(&expected)
            ),
        )
    } else if rule.leading_calls().any(|call| is_impure(call) || sees_child(call)) {
        (
            "its calls would be made again before each step of the child, with other results"
                .to_owned(),
            "make the calls in a rule of their own, before the child is evaluated".to_owned(),
        )
    } else {
        return None;
    };
    let error =
        Diagnostic::at(rule.span, format!("the up rule of `{}` is not invertible", rule.name));
    Some(error.with_label(rule.span, why).with_help(cure))
}
