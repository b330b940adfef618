//! The reads that fail, or lead straight to a failure, if their variable has not been assigned.

use rustc_hash::{FxHashMap, FxHashSet};
use semflow_framework::Constant;
use semflow_framework::cfg::{Action, Cfg, Effect, Operand, Temp};
use semflow_framework::names::{Initial, Usage, VariableId};
use semflow_framework::signature::{Operator, Primitive};

/// What becomes of the value of a read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Need {
    /// Without an assigned value, the run fails.
    Value,
    /// It is an argument of a call, such as an assertion, which may end the run.
    Check,
}

pub(super) struct Needs {
    /// What each variable holds until it is assigned, if it holds anything.
    defaults: FxHashMap<VariableId, Constant>,
    /// By the result of the read.
    reads: FxHashMap<Temp, Need>,
    needed: FxHashSet<VariableId>,
}

impl Needs {
    pub fn of(cfg: &Cfg) -> Self {
        let (names, signature) = (cfg.program().names(), cfg.program().signature());
        let mut needs = Needs {
            defaults: defaults(cfg),
            reads: FxHashMap::default(),
            needed: FxHashSet::default(),
        };
        let mut read_into = FxHashMap::default();
        for effect in cfg.all_effects() {
            if let Action::Read { name, variable, result, .. } = effect.action
                && names.variable(variable).owner == cfg.function_id()
                && names.usage(name).is_some_and(Usage::is_read)
            {
                let is_strict =
                    effect.primitive.is_some_and(|id| signature.primitive(id).is(Operator::Strict));
                if needs.defaults.contains_key(&variable) {
                    read_into.insert(result, variable);
                } else if is_strict {
                    needs.reads.insert(result, Need::Value);
                    needs.needed.insert(variable);
                }
            }
        }
        for effect in cfg.all_effects().take_while(|_| !read_into.is_empty()) {
            for (position, operand) in effect.operands().iter().enumerate() {
                let Operand::Temp(temp) = operand else { continue };
                let Some(&variable) = read_into.get(temp) else { continue };
                if refuses(cfg, effect, position, &needs.defaults[&variable]) {
                    needs.reads.insert(*temp, Need::Value);
                    needs.needed.insert(variable);
                } else if matches!(effect.action, Action::Call { .. }) {
                    needs.reads.entry(*temp).or_insert(Need::Check);
                }
            }
        }
        needs
    }

    pub fn has_any(&self) -> bool {
        !self.needed.is_empty()
    }

    /// Whether some read needs the value of `variable`.
    pub fn is_needed(&self, variable: VariableId) -> bool {
        self.needed.contains(&variable)
    }

    pub fn of_read(&self, result: Temp) -> Option<Need> {
        self.reads.get(&result).copied()
    }

    pub fn default_of(&self, variable: VariableId) -> Option<&Constant> {
        self.defaults.get(&variable)
    }
}

fn defaults(cfg: &Cfg) -> FxHashMap<VariableId, Constant> {
    let initial = |&variable: &VariableId| match &cfg.program().names().variable(variable).initial {
        Initial::Default(constant) => Some((variable, constant.clone())),
        _ => None,
    };
    let declared = cfg.all_effects().filter_map(|effect| match effect.action {
        Action::Write {
            variable, value: Operand::Constant(constant), is_default: true, ..
        } => Some((variable, constant.clone())),
        _ => None,
    });
    cfg.function().variables.iter().filter_map(initial).chain(declared).collect()
}

/// Whether `effect` fails if its operand at `position` is `default`.
fn refuses(cfg: &Cfg, effect: Effect, position: usize, default: &Constant) -> bool {
    let literal = |other: usize| match effect.operands().get(other) {
        Some(Operand::Constant(constant)) => Some(constant.clone()),
        _ => None,
    };
    let is_declared = |primitive: &Primitive| primitive.refuses(position, default, literal);
    if effect.primitive.is_some_and(|id| is_declared(cfg.program().signature().primitive(id))) {
        return true;
    }
    // A pure primitive is tried: it must work on ordinary values, and on none with the default.
    let Action::Compute(pure) = effect.action else { return false };
    let works = |filler: &Constant, own: &Constant| {
        let value = |(index, arg): (usize, &Operand)| match arg {
            _ if index == position => own.clone(),
            Operand::Constant(constant) => constant.clone(),
            _ => filler.clone(),
        };
        let args: Vec<_> = pure.args.iter().enumerate().map(value).collect();
        cfg.program().fold(pure.primitive, &args).is_some()
    };
    let samples =
        [Constant::Int(3), Constant::float(0.7), Constant::text("1"), Constant::Bool(true)];
    samples.iter().any(|sample| works(sample, sample))
        && !samples.iter().any(|sample| works(sample, default))
}
