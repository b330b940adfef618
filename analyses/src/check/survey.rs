//! One quick look at a function, which shows the work that the rules can leave out.

use semflow_framework::cfg::{Action, Cfg, Operand};
use semflow_framework::names::{Initial, Variable, VariableId};
use semflow_framework::tree::SyntaxId;

pub(super) fn starts_assigned(variable: &Variable) -> bool {
    !matches!(variable.initial, Initial::Unset | Initial::Default(_))
}

#[derive(Default)]
pub(super) struct Survey {
    /// Whether it gives a value to a variable that code outside the file cannot read.
    pub has_store: bool,
    /// Whether it reads a variable that starts with no value.
    pub has_read_of_unset: bool,
    /// Whether no assignment reaches such a read, as far as edges to later nodes show.
    pub has_early_read: bool,
    pub has_endless_call: bool,
    /// The code that effects hand to primitives unevaluated. Sorted.
    pub quoted: Vec<SyntaxId>,
}

impl Survey {
    pub fn of(cfg: &Cfg) -> Self {
        let (names, mut survey) = (cfg.program().names(), Survey::default());
        // A set of variables has a bit for each of the function's first ones, and lacks all others.
        let first = cfg.function().variables.first().map_or(0, |variable| variable.index());
        let bit = |variable: VariableId| {
            1u128.checked_shl(variable.index().wrapping_sub(first) as u32).unwrap_or(0)
        };
        let mut assigned_before = vec![0; cfg.nodes().len()];
        for node in cfg.nodes() {
            let mut assigned = assigned_before[node.index()];
            for effect in cfg.effects(node) {
                for operand in effect.operands() {
                    if let Operand::Syntax(code) = *operand
                        && cfg.program().tree().symbol(code).is_none()
                    {
                        survey.quoted.push(code);
                    }
                }
                match effect.action {
                    Action::Read { variable: id, .. } if !starts_assigned(names.variable(id)) => {
                        let Variable { owner, assignments, .. } = *names.variable(id);
                        survey.has_read_of_unset = true;
                        survey.has_early_read |= match owner == cfg.function_id() {
                            true => assigned & bit(id) == 0,
                            false => assignments == 0,
                        };
                    }
                    Action::Write { variable, is_default: true, .. } => assigned &= !bit(variable),
                    Action::Write { variable, .. } => {
                        assigned |= bit(variable);
                        survey.has_store |= names.variable(variable).initial != Initial::External;
                    }
                    Action::Call { args: [_, ..], .. } => {
                        survey.has_endless_call |= !cfg.call(effect).can_return()
                    }
                    _ => {}
                }
            }
            cfg.outgoing(node).for_each(|edge| assigned_before[edge.to.index()] |= assigned);
        }
        survey.quoted.sort_unstable();
        survey
    }
}
