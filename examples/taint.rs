//! Finds output that is made from input. `cargo run --example taint [-- OPTIONS FILE]`

mod support;

use std::collections::BTreeMap;

use semflow::cfg::{Action, Cfg};
use semflow::pass::{Pass, Report, Rule};
use semflow::signature::Primitive;
use semflow::solver::{ValueAnalysis, ValueDomain};
use semflow::{Constant, Diagnostic, Program};

const TAINTED_OUTPUT: Rule = Rule::new("tainted-output", "On some path, input is printed");

struct Taint;

impl ValueDomain for Taint {
    /// Whether it can be made from input.
    type Value = bool;
    const NAME: &'static str = "taint";

    fn unknown() -> bool {
        false
    }

    fn constant(_: &Constant) -> bool {
        false
    }

    fn input() -> bool {
        true
    }

    fn compute(_: &Program, _: &Primitive, args: &[bool]) -> bool {
        args.contains(&true)
    }

    fn opaque(args: &[bool]) -> bool {
        args.contains(&true)
    }
}

impl Pass for Taint {
    fn name(&self) -> &'static str {
        Self::NAME
    }

    fn description(&self) -> &'static str {
        "Report output that is made from input"
    }

    fn rules(&self) -> &'static [Rule] {
        &[TAINTED_OUTPUT]
    }

    fn assumptions(&self) -> Option<&'static str> {
        Some("input is not followed through stores into the heap")
    }

    fn run(&self, cfg: &Cfg, report: &mut Report) -> Result<(), Diagnostic> {
        // A graph may have several copies of one print.
        let mut prints = BTreeMap::new();
        ValueAnalysis::<Taint>::solve(cfg)?.for_each_effect(|effect, store| {
            if let Action::Output(print) = effect.action
                && print.args.iter().any(|arg| store.operand(arg))
            {
                prints.insert(effect.origin, cfg.program().tree().span(effect.origin));
            }
        });
        for (print, span) in prints {
            report.finding(
                TAINTED_OUTPUT,
                print,
                Diagnostic::at(span, "this prints what the user typed"),
            );
        }
        Ok(())
    }
}

fn main() -> std::process::ExitCode {
    support::run(Taint, "helpers.ms")
}
