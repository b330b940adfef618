//! The range of each integer that is read, with widening at loops and narrowing at branches.
//! `cargo run --example intervals [-- OPTIONS FILE]`

mod support;

use semflow::cfg::{Cfg, Edge, Expression};
use semflow::lattice::Lattice;
use semflow::pass::{Claim, Pass, Report};
use semflow::signature::{Operator, Primitive};
use semflow::solver::{Store, ValueAnalysis, ValueDomain};
use semflow::{Constant, Diagnostic, Program};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Range {
    /// An integer from the first to the second.
    Between(i64, i64),
    /// Any value, which need not be an integer.
    Any,
}

use Range::{Any, Between};

impl Lattice for Range {
    fn join(&mut self, other: &Range) -> bool {
        let joined = match (*self, *other) {
            (Between(a, b), Between(c, d)) => Between(a.min(c), b.max(d)),
            _ => Any,
        };
        std::mem::replace(self, joined) != joined
    }

    /// A bound that moves at all moves all the way.
    fn widen(&mut self, other: &Range) -> bool {
        match (*self, *other) {
            (Between(a, b), Between(c, d)) => self
                .join(&Between(if c < a { i64::MIN } else { a }, if d > b { i64::MAX } else { b })),
            _ => self.join(other),
        }
    }

    fn is_top(&self) -> bool {
        *self == Any
    }
}

struct Intervals;

impl ValueDomain for Intervals {
    type Value = Range;
    const NAME: &'static str = "intervals";

    fn unknown() -> Range {
        Any
    }

    fn constant(constant: &Constant) -> Range {
        if let Constant::Int(number) = *constant { Between(number, number) } else { Any }
    }

    fn compute(program: &Program, primitive: &Primitive, args: &[Range]) -> Range {
        let corners = match *args {
            [Between(a, b)] if primitive.is(Operator::Negate) => [a, b, a, b].map(i64::checked_neg),
            [Between(a, b), Between(c, d)] => {
                let operators = [
                    (Operator::Add, i64::checked_add as fn(_, _) -> _),
                    (Operator::Subtract, i64::checked_sub),
                    (Operator::Multiply, i64::checked_mul),
                ];
                let Some((_, apply)) =
                    operators.iter().find(|(operator, _)| primitive.is(*operator))
                else {
                    return Any;
                };
                [apply(a, c), apply(a, d), apply(b, c), apply(b, d)]
            }
            _ => return Any,
        };
        // A result that may wrap round could be any integer.
        let integers = program.signature().integers();
        match (corners.iter().min(), corners.iter().max()) {
            (Some(&Some(low)), Some(&Some(high)))
                if integers.contains(&low) && integers.contains(&high) =>
            {
                Between(low, high)
            }
            _ => Between(i64::MIN, i64::MAX),
        }
    }

    fn assume(store: &mut Store<Self>, cfg: &Cfg, edge: Edge) -> bool {
        let Some(condition) = cfg.condition(edge) else { return true };
        let Expression::Apply(primitive, sides) = &condition.subject else { return true };
        // Each comparison as `sides[lesser] + gap <= sides[1 - lesser]`.
        let comparisons = [
            (Operator::Less, 0, 1),
            (Operator::LessEqual, 0, 0),
            (Operator::Greater, 1, 1),
            (Operator::GreaterEqual, 1, 0),
        ];
        let Some(&(_, lesser, gap)) =
            comparisons.iter().find(|(operator, ..)| primitive.is(*operator))
        else {
            return true;
        };
        let (lesser, gap) = if condition.holds { (lesser, gap) } else { (1 - lesser, 1 - gap) };
        let (low, high) = (&sides[lesser], &sides[1 - lesser]);
        let range = |side: &Expression| match side {
            Expression::Variable(variable) => *store.variable(*variable),
            Expression::Constant(constant) => Self::constant(constant),
            _ => Any,
        };
        let (Between(a, b), Between(c, d)) = (range(low), range(high)) else { return true };
        for (side, from, to) in
            [(low, a, b.min(d.saturating_sub(gap))), (high, c.max(a.saturating_add(gap)), d)]
        {
            if from > to {
                return false;
            }
            if let Expression::Variable(variable) = side {
                store.set_variable(*variable, Between(from, to));
            }
        }
        true
    }
}

fn describe(range: &Range) -> Option<String> {
    let bound = |bound: i64| {
        if bound == i64::MIN || bound == i64::MAX { String::new() } else { bound.to_string() }
    };
    if let Between(low, high) = *range {
        Some(format!("{}..{}", bound(low), bound(high)))
    } else {
        None
    }
}

impl Pass for Intervals {
    fn name(&self) -> &'static str {
        Self::NAME
    }

    fn description(&self) -> &'static str {
        "Say the range of each integer that is read"
    }

    fn run(&self, cfg: &Cfg, report: &mut Report) -> Result<(), Diagnostic> {
        let solution = ValueAnalysis::<Intervals>::solve(cfg)?;
        for (name, range) in solution.reads() {
            let described = |range| {
                describe(&range).map_or(Claim::Unknown, |text| Claim::Described(text.into()))
            };
            report.fact(name, range.map_or(Claim::Unreachable, described));
        }
        report.states(&solution, |store| {
            store
                .variables()
                .describe(|name, range| Some(format!("{name} in {}", describe(range)?)))
        });
        Ok(())
    }
}

fn main() -> std::process::ExitCode {
    support::run(Intervals, "loops.ms")
}

#[test]
fn ranges_are_a_lattice() {
    semflow::lattice::check_laws(&[
        Between(0, 0),
        Between(0, 5),
        Between(-3, 1),
        Between(7, 9),
        Any,
    ])
    .unwrap();
}
