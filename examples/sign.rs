//! The sign of each integer that is read. `cargo run --example sign [-- OPTIONS FILE]`

mod support;

use semflow::cfg::Cfg;
use semflow::lattice::Flat::{self, Exactly, Top};
use semflow::pass::{Claim, Pass, Report};
use semflow::signature::{Operator, Primitive};
use semflow::solver::{ValueAnalysis, ValueDomain};
use semflow::{Constant, Diagnostic, Program};

struct Signs;

impl ValueDomain for Signs {
    /// -1, 0 or 1.
    type Value = Flat<i64>;
    const NAME: &'static str = "sign";

    fn unknown() -> Flat<i64> {
        Top
    }

    fn constant(constant: &Constant) -> Flat<i64> {
        if let Constant::Int(number) = constant { Exactly(number.signum()) } else { Top }
    }

    fn compute(_: &Program, primitive: &Primitive, args: &[Flat<i64>]) -> Flat<i64> {
        let sum = |a: i64, b: i64| if a * b < 0 { Top } else { Exactly((a + b).signum()) };
        match *args {
            [Exactly(a)] if primitive.is(Operator::Negate) => Exactly(-a),
            [Exactly(a), Exactly(b)] if primitive.is(Operator::Add) => sum(a, b),
            [Exactly(a), Exactly(b)] if primitive.is(Operator::Subtract) => sum(a, -b),
            [Exactly(a), Exactly(b)] if primitive.is(Operator::Multiply) => Exactly(a * b),
            _ => Top,
        }
    }
}

fn word(sign: &Flat<i64>) -> Option<&'static str> {
    Some(["negative", "zero", "positive"][(sign.exactly()? + 1) as usize])
}

impl Pass for Signs {
    fn name(&self) -> &'static str {
        Self::NAME
    }

    fn description(&self) -> &'static str {
        "Say the sign of each integer that is read"
    }

    fn assumptions(&self) -> Option<&'static str> {
        Some("integers are assumed not to overflow")
    }

    fn run(&self, cfg: &Cfg, report: &mut Report) -> Result<(), Diagnostic> {
        let solution = ValueAnalysis::<Signs>::solve(cfg)?;
        for (name, sign) in solution.reads() {
            let describe = |sign| word(&sign).map(|word| Claim::Described(word.into()));
            report.fact(
                name,
                sign.map_or(Some(Claim::Unreachable), describe).unwrap_or(Claim::Unknown),
            );
        }
        Ok(())
    }
}

fn main() -> std::process::ExitCode {
    support::run(Signs, "loops.ms")
}
