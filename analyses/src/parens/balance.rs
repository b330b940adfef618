//! What each text does to the number of open parentheses.

use semflow_framework::cfg::{Action, Cfg, Edge, Effect, Operand};
use semflow_framework::lattice::{Flat, Lattice};
use semflow_framework::signature::{Operator, Primitive};
use semflow_framework::solver::{Analysis, Solution, Store, ValueAnalysis, ValueDomain, solve};
use semflow_framework::{Constant, Diagnostic, Program};

use crate::ConstProp;

/// The bounds of a number that can grow, or fall, without end.
pub(super) const ENDLESSLY_MANY: i64 = i64::MAX;
const ENDLESSLY_FEW: i64 = i64::MIN;

/// The sum of two bounds. An endless one stays so, and a fall outweighs a rise, as it closes too early.
pub(super) fn sum(a: i64, b: i64) -> i64 {
    match (a, b) {
        (ENDLESSLY_FEW, _) | (_, ENDLESSLY_FEW) => ENDLESSLY_FEW,
        (ENDLESSLY_MANY, _) | (_, ENDLESSLY_MANY) => ENDLESSLY_MANY,
        _ => a.saturating_add(b),
    }
}

/// What printing a text does to the number of open parentheses. The default is balanced text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Balance {
    /// The furthest that the number can dip on the way.
    pub dip: i64,
    /// The least and the most that it can change by.
    pub least: i64,
    pub most: i64,
}

impl Balance {
    pub fn describe(self, name: &str) -> Option<String> {
        let change = match (self.least, self.most) {
            (ENDLESSLY_FEW | ENDLESSLY_MANY, ENDLESSLY_FEW | ENDLESSLY_MANY) => {
                "any number".to_owned()
            }
            (ENDLESSLY_FEW, most) => format!("{most} or fewer"),
            (least, ENDLESSLY_MANY) => format!("{least} or more"),
            (least, most) if least == most => least.to_string(),
            (least, most) => format!("{least} to {most}"),
        };
        (self != Balance::default()).then(|| format!("{name} opens {change}"))
    }

    pub fn then(self, next: Balance) -> Balance {
        Balance {
            dip: self.dip.min(sum(self.least, next.dip)),
            least: sum(self.least, next.least),
            most: sum(self.most, next.most),
        }
    }
}

impl Lattice for Balance {
    fn join(&mut self, other: &Self) -> bool {
        let joined = Balance {
            dip: self.dip.min(other.dip),
            least: self.least.min(other.least),
            most: self.most.max(other.most),
        };
        std::mem::replace(self, joined) != joined
    }

    fn widen(&mut self, other: &Self) -> bool {
        let lower = |bound: i64, other: i64| if other < bound { ENDLESSLY_FEW } else { bound };
        let most = if other.most > self.most { ENDLESSLY_MANY } else { self.most };
        self.join(&Balance {
            dip: lower(self.dip, other.dip),
            least: lower(self.least, other.least),
            most,
        })
    }
}

pub(super) struct Texts;

impl ValueDomain for Texts {
    type Value = Balance;

    const NAME: &'static str = "parens";

    fn unknown() -> Balance {
        Balance::default()
    }

    fn constant(constant: &Constant) -> Balance {
        let bytes = if let Constant::Text(bytes) = constant { &bytes[..] } else { &[] };
        let change = |&byte: &u8| i64::from(byte == b'(') - i64::from(byte == b')');
        let steps = bytes.iter().map(change).map(|change| Balance {
            dip: change.min(0),
            least: change,
            most: change,
        });
        steps.fold(Balance::default(), Balance::then)
    }

    fn compute(_: &Program, primitive: &Primitive, args: &[Balance]) -> Balance {
        match args {
            [left, right] if primitive.is(Operator::Concatenate) => left.then(*right),
            _ => Self::unknown(),
        }
    }
}

/// Balances beside constants, which rule branches out and give the balance of a folded text.
/// As two stores, each stays small where the other is large.
pub(super) struct Printing<'a>(ValueAnalysis<'a, ConstProp>, ValueAnalysis<'a, Texts>);

impl<'a> Printing<'a> {
    pub fn solve(cfg: &'a Cfg<'a>) -> Result<Solution<'a, Self>, Diagnostic> {
        solve(cfg, Printing(ValueAnalysis::new(cfg), ValueAnalysis::new(cfg)))
    }
}

impl<'a> Analysis for Printing<'a> {
    type State = (Store<'a, ConstProp>, Store<'a, Texts>);

    const NAME: &'static str = Texts::NAME;

    fn boundary(&self) -> Self::State {
        (self.0.boundary(), self.1.boundary())
    }

    fn effect(&self, (constants, balances): &mut Self::State, effect: Effect) {
        self.0.effect(constants, effect);
        self.1.effect(balances, effect);
        if let Action::Compute(pure) = effect.action
            && let Flat::Exactly(folded) = constants.operand(&Operand::Temp(pure.result))
        {
            self.1.set_result(balances, pure.result, Texts::constant(&folded));
        }
    }

    fn edge(&self, (constants, balances): &mut Self::State, edge: Edge) -> bool {
        self.0.edge(constants, edge) && self.1.edge(balances, edge)
    }

    /// Only constants are given up. Balances have widening to settle them.
    fn top(&self) -> Option<Self::State> {
        Some((self.0.top()?, self.1.boundary()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn balances_are_a_lattice() {
        let texts = ["", "(", ")", ")(", "(("].map(|text| Texts::constant(&Constant::text(text)));
        semflow_framework::lattice::check_laws(&texts).unwrap();
    }
}
