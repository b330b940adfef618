//! The reads that fail, or lead straight to a failure, if their variable has not been assigned.

use rustc_hash::{FxHashMap, FxHashSet};
use semflow_framework::Constant;
use semflow_framework::cfg::{Action, Cfg, Effect, Operand, Temp};
use semflow_framework::names::{FunctionId, Initial, Usage, VariableId};
use semflow_framework::signature::Operator;

use crate::check::suspicions::refuses;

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
                // A name of the module is the file's own if the file assigns it.
                let is_of_module = cfg.function_id() == FunctionId::MAIN
                    && names.variable(variable).initial == Initial::External
                    && names.variable(variable).assignments > 0;
                let is_strict =
                    effect.primitive.map(|id| signature.primitive(id)).is_some_and(|reader| {
                        reader.is(Operator::Strict) || (is_of_module && !reader.exits.is_empty())
                    });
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

    /// Whether `read` needs the value of its variable.
    pub fn has(&self, read: Effect) -> bool {
        read.result().and_then(|result| self.of_read(result)) == Some(Need::Value)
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
