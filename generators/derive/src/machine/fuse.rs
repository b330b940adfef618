//! Cuts the phased machine down to the abstract machine.
//!
//! Every up rule is invertible, so code that goes up comes straight down again, and only results
//! need to return. Then phases and the reset rule say nothing, and go. Last, each rule is fused
//! with those that must follow it.

use semflow_framework::signature::Signature;

use super::{Context, Machine, MachineRule, PossibleValues, State};
use crate::rules::unify::Unifier;
use crate::rules::{MatchType, Pattern, Rule};

pub(crate) fn abstract_machine(
    signature: &Signature,
    written: &[Rule],
    phased: &Machine,
) -> Machine {
    let without_phase = |state: &State| State { phase: None, ..state.clone() };
    let down_rule = |rule: &MachineRule| {
        let to = match rule.to.context {
            Context::AfterCalls(_, next) => &phased.rules[next].to,
            _ => &rule.to,
        };
        MachineRule { from: without_phase(&rule.from), to: without_phase(to), ..rule.clone() }
    };
    let mut rules = Vec::new();
    for rule in &phased.rules {
        match &rule.from.context {
            Context::Any => rules.push(down_rule(rule)),
            Context::Frame(frame) => {
                let successors = frame.head().map_or(&[][..], |head| phased.rules_for_code(head));
                let successors = successors.iter().map(|&next| down_rule(&phased.rules[next]));
                rules.extend(successors.filter_map(|next| fuse(signature, rule, frame, &next)));
            }
            Context::Halt | Context::AfterCalls(..) => {}
        }
    }
    rules.sort_by_key(|rule| rule.is_fallback);
    Machine { possible: PossibleValues::new(signature, written), ..Machine::new(rules) }
}

/// The rule that returns a result to `frame` as `up` does, and then steps as `down` does.
fn fuse(
    signature: &Signature,
    up: &MachineRule,
    frame: &Pattern,
    down: &MachineRule,
) -> Option<MachineRule> {
    let mut returned = up.variables.clone();
    if let Pattern::Variable(focus) = up.from.focus {
        returned[focus].accepts = MatchType::RESULT;
    }
    let mut unifier = Unifier::new(signature, &down.variables, &returned);
    unifier.unify(&down.from.focus, &unifier.second(&up.to.focus)).then_some(())?;

    let of_up = |pattern| unifier.resolve(&unifier.second(pattern));
    let from =
        State { focus: of_up(&up.from.focus), context: Context::Frame(of_up(frame)), phase: None };
    let context = match &down.to.context {
        Context::Frame(frame) => Context::Frame(unifier.resolve(frame)),
        other => other.clone(),
    };
    Some(MachineRule {
        sources: [&up.sources[..], &down.sources].concat(),
        is_fallback: down.is_fallback,
        from,
        calls: down.calls.iter().map(|call| call.map(|term| unifier.resolve(term))).collect(),
        to: State { focus: unifier.resolve(&down.to.focus), context, phase: None },
        variables: unifier.variables,
    })
}
