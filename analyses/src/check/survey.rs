//! One quick look at a function, which shows the work that the rules can leave out.

use semflow_framework::cfg::{Action, Cfg, Edge, Operand};
use semflow_framework::names::{Initial, Variable};
use semflow_framework::tree::SyntaxId;

pub(super) fn starts_assigned(variable: &Variable) -> bool {
    !matches!(variable.initial, Initial::Unset | Initial::Default(_))
}

#[derive(Default)]
pub(super) struct Survey {
    /// Whether it gives a value to a variable that code outside the file cannot read.
    pub has_store: bool,
    /// Whether another function can read such a variable.
    has_shared_store: bool,
    /// Whether it reads a variable that starts with no value.
    pub has_read_of_unset: bool,
    pub has_endless_call: bool,
    /// The code that effects hand to primitives unevaluated. Sorted.
    pub quoted: Vec<SyntaxId>,
}

impl Survey {
    pub fn of(cfg: &Cfg) -> Self {
        let (names, mut survey) = (cfg.program().names(), Survey::default());
        for effect in cfg.all_effects() {
            for operand in effect.operands() {
                if let Operand::Syntax(code) = *operand
                    && cfg.program().tree().symbol(code).is_none()
                {
                    survey.quoted.push(code);
                }
            }
            match effect.action {
                Action::Read { variable, .. } => {
                    survey.has_read_of_unset |= !starts_assigned(names.variable(variable))
                }
                Action::Write { variable, is_default: false, .. }
                    if names.variable(variable).initial != Initial::External =>
                {
                    survey.has_store = true;
                    survey.has_shared_store |= names.calls_may_read(cfg.function_id(), variable);
                }
                Action::Call { .. } => survey.has_endless_call |= !cfg.call(effect).can_return(),
                _ => {}
            }
        }
        survey.quoted.sort_unstable();
        survey
    }

    /// `cfg` without the exceptions that nothing in it catches, if it has some and no rule needs them.
    ///
    /// Where any operator may throw, they cut the graph into tiny blocks. Yet all that a rule learns
    /// from the end of a function is that others may then read what it has stored.
    pub fn without_ways_out<'p>(&self, cfg: &Cfg<'p>) -> Option<Cfg<'p>> {
        let is_way_out = |edge: Edge| {
            edge.to == cfg.exit()
                && edge.guard.is_none()
                && edge.result.is_some()
                && cfg.outgoing(edge.from).any(|other| other.to != cfg.exit())
        };
        let is_worth_a_copy =
            cfg.incoming(cfg.exit()).filter(|&edge| is_way_out(edge)).nth(2).is_some();
        (is_worth_a_copy && !self.has_shared_store)
            .then(|| cfg.retain_edges(|edge| !is_way_out(edge)))
    }
}
