//! The calls that give nil, whatever their arguments are.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};
use semflow_framework::Constant;
use semflow_framework::cfg::{Action, Cfg, Effect, Operand, Temp};
use semflow_framework::names::FunctionId;
use semflow_framework::signature::Operator;

const NIL: Operand = Operand::Constant(Constant::Nil);

pub(in crate::check) struct NilResults<'a> {
    graphs: &'a [Cfg<'a>],
    /// By function: whether it always gives nil, once that has been asked.
    gives_nil: Vec<OnceCell<bool>>,
}

impl<'a> NilResults<'a> {
    pub fn new(graphs: &'a [Cfg<'a>]) -> Self {
        NilResults { graphs, gives_nil: vec![OnceCell::new(); graphs.len()] }
    }

    /// The result of `effect`, if that is a call of which every callee always gives nil.
    #[inline]
    pub(super) fn of_call(&self, cfg: &Cfg, effect: Effect) -> Option<Temp> {
        let Action::Call { result, .. } = effect.action else { return None };
        let call = cfg.call(effect);
        let is_nil = |callee: &FunctionId| {
            *self.gives_nil[callee.index()].get_or_init(|| gives_nil(&self.graphs[callee.index()]))
        };
        (call.is_complete() && !call.callees().is_empty() && call.callees().iter().all(is_nil))
            .then_some(result)
    }
}

fn gives_nil(cfg: &Cfg) -> bool {
    let primitives = cfg.program().signature().primitives();
    let has = |operator| primitives.iter().any(|primitive| primitive.is(operator));
    if has(Operator::Results) {
        let mut operations = cfg.all_effects().filter_map(|effect| effect.operation());
        return has(Operator::Pads)
            && operations.all(|operation| {
                !operation.primitive.is(Operator::Results)
                    || operation.args.first().is_none_or(|first| *first == NIL)
            });
    }
    let mut copied = FxHashMap::<Temp, Vec<&Operand>>::default();
    for effect in cfg.all_effects() {
        if let Action::Copy { value, result, .. } = effect.action {
            copied.entry(result).or_default().push(value);
        }
    }
    let computed: FxHashSet<_> = (cfg.all_effects())
        .filter(|effect| !matches!(effect.action, Action::Copy { .. }))
        .filter_map(|effect| effect.result())
        .collect();
    let mut waiting = vec![cfg.result()];
    while let Some(operand) = waiting.pop() {
        match operand {
            Operand::Temp(temp) if !computed.contains(temp) => {
                waiting.extend(copied.remove(temp).unwrap_or_default())
            }
            _ if *operand == NIL => {}
            _ => return false,
        }
    }
    true
}
