//! The `explain` command.

use std::io::Write;

use semflow_framework::pass::Rule;

use super::args::Explain;
use super::rules::ALL;
use super::{Analyze, Status, Stop, suggest, terminal};
use crate::report::rule_help;

pub(super) fn run(analyze: &Analyze, args: &Explain) -> Result<Status, Stop> {
    let text = match args.rule.as_deref() {
        None => list(analyze),
        Some(name) => match analyze.rules().find(|rule| rule.name == name) {
            Some(rule) => section(rule),
            None if name == ALL => analyze.rules().map(section).collect::<Vec<_>>().join("\n"),
            None => {
                let known: Vec<_> = analyze.rules().map(|rule| rule.name).chain([ALL]).collect();
                let help = suggest::instead_of(name, &known);
                return Err(Stop::Usage(format!("there is no rule `{name}`; {help}")));
            }
        },
    };
    terminal::Stdout.write_all(text.as_bytes())?;
    Ok(Status::Clean)
}

fn list(analyze: &Analyze) -> String {
    let width = analyze.rules().map(|rule| rule.name.len()).max().unwrap_or(0);
    let line = |rule: &Rule| {
        let remark = if rule.is_on_by_default { "" } else { " (off by default)" };
        format!("{:width$}  {}{remark}\n", rule.name, rule.description)
    };
    analyze.rules().map(line).collect()
}

fn section(rule: &Rule) -> String {
    format!("## {}\n\n{}\n", rule.name, rule_help(rule))
}
