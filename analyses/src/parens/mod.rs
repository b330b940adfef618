//! Proves that a function prints balanced parentheses, or shows a path on which it does not.

mod balance;
mod search;
mod split;

use balance::{Printing, Texts};
use search::Search;
use semflow_framework::Diagnostic;
use semflow_framework::cfg::Cfg;
use semflow_framework::pass::{Pass, Report, Rule};
use semflow_framework::solver::ValueDomain;

const UNBALANCED: Rule =
    Rule::new("unbalanced-parens", "Some path closes a parenthesis too early or leaves one open")
        .explained(include_str!("unbalanced-parens.md"));

/// The `parens` pass.
#[derive(Clone, Copy, Debug, Default)]
pub struct Parens;

impl Pass for Parens {
    fn name(&self) -> &'static str {
        Texts::NAME
    }

    fn description(&self) -> &'static str {
        "Prove that each function prints balanced parentheses"
    }

    fn rules(&self) -> &'static [Rule] {
        &[UNBALANCED]
    }

    fn prefers_paths(&self) -> bool {
        true
    }

    fn follows_calls(&self) -> bool {
        false
    }

    fn assumptions(&self) -> Option<&'static str> {
        Some(
            "text that cannot be known is assumed to be balanced, and so are other functions, as each is checked by itself",
        )
    }

    fn run(&self, cfg: &Cfg, report: &mut Report) -> Result<(), Diagnostic> {
        let solution = Printing::solve(cfg)?;
        report.states(&solution, |(_, balances)| {
            balances.variables().describe(|name, balance| balance.describe(name))
        });
        let search = Search::new(&solution);
        match search.is_blurred().then(|| split::by_texts(&solution)).transpose()?.flatten() {
            Some(finer) => Search::new(&Printing::solve(&finer)?).run(report),
            None => search.run(report),
        }
        Ok(())
    }
}
