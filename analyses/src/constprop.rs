//! Conditional constant propagation: a branch that is never taken contributes nothing.

use semflow_framework::cfg::Cfg;
use semflow_framework::lattice::Flat;
use semflow_framework::pass::{Claim, Pass, Report};
use semflow_framework::signature::Primitive;
use semflow_framework::solver::{Store, ValueAnalysis, ValueDomain};
use semflow_framework::{Constant, Diagnostic, Program};
use smallvec::SmallVec;

/// The `constprop` pass. As a [`ValueDomain`], it gives constants to a pass of your own.
#[derive(Clone, Copy, Debug, Default)]
pub struct ConstProp;

impl ValueDomain for ConstProp {
    type Value = Flat<Constant>;

    const NAME: &'static str = "constprop";

    fn unknown() -> Self::Value {
        Flat::Top
    }

    fn constant(constant: &Constant) -> Self::Value {
        Flat::Exactly(constant.clone())
    }

    fn compute(program: &Program, primitive: &Primitive, args: &[Self::Value]) -> Self::Value {
        let args: Option<SmallVec<[Constant; 2]>> =
            args.iter().map(|arg| arg.exactly().cloned()).collect();
        args.and_then(|args| program.fold(primitive, &args)).map_or(Flat::Top, Flat::Exactly)
    }

    fn may_be(value: &Self::Value, constant: &Constant) -> bool {
        value.exactly().is_none_or(|known| known == constant)
    }
}

/// The variables that are constant in `store`, for a picture.
pub(crate) fn describe(cfg: &Cfg, store: &Store<ConstProp>) -> String {
    store.variables().describe(|name, value| {
        Some(format!("{name} = {}", cfg.program().signature().show(value.exactly()?)))
    })
}

impl Pass for ConstProp {
    fn name(&self) -> &'static str {
        Self::NAME
    }

    fn description(&self) -> &'static str {
        "Say which variable reads are constant"
    }

    fn run(&self, cfg: &Cfg, report: &mut Report) -> Result<(), Diagnostic> {
        let solution = ValueAnalysis::<Self>::solve(cfg)?;
        for (name, value) in solution.reads() {
            let claim = match value {
                None => Claim::Unreachable,
                Some(Flat::Exactly(constant)) => Claim::Constant(constant),
                Some(_) => Claim::Unknown,
            };
            report.fact(name, claim);
        }
        report.states(&solution, |store| describe(cfg, store));
        Ok(())
    }
}
