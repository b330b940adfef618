//! What a report claims of every run, and whether one run bears it out.

use std::fmt;

use serde_json::Value;

use super::code::{Program, Site};
use super::run::Run;
use crate::lua::analyze::{Report, Span};

pub struct Claim {
    span: Span,
    says: Says,
}

enum Says {
    Constant(Value),
    ConstantField(Value),
    UnreachableRead,
    DeadVariable,
    ConstantCondition(bool),
    DeadStore,
    UninitializedRead,
    UnreachableCode,
    NilAccess,
}

#[derive(PartialEq)]
pub enum Verdict {
    Holds,
    /// The run never came to the site, or the claim is that none does.
    Untested,
    False(String),
    /// The claim is about a piece of the program that nothing watches.
    NoSite,
}

/// The claims of `report`. A state or rule that is not named here claims nothing of runs.
pub fn of(report: &Report) -> impl Iterator<Item = Claim> {
    let facts = report.facts.iter().filter_map(|fact| {
        let says = match fact.state.as_str() {
            "constant" => Says::Constant(fact.value.clone().unwrap_or_default()),
            "unreachable" => Says::UnreachableRead,
            "dead" => Says::DeadVariable,
            _ => return None,
        };
        Some(Claim { span: fact.span, says })
    });
    let findings = report.findings.iter().filter_map(|finding| {
        let says = match finding.rule.as_str() {
            "constant-condition" => {
                Says::ConstantCondition(finding.message.contains("always true"))
            }
            "dead-store" => Says::DeadStore,
            "uninitialized-read" => Says::UninitializedRead,
            "unreachable-code" => Says::UnreachableCode,
            "nil-access" => Says::NilAccess,
            _ => return None,
        };
        Some(Claim { span: finding.span, says })
    });
    let fields = report
        .fields
        .iter()
        .map(|field| Claim { span: field.span, says: Says::ConstantField(field.value.clone()) });
    facts.chain(fields).chain(findings)
}

impl Claim {
    pub fn kind(&self) -> &'static str {
        match self.says {
            Says::Constant(_) => "constant",
            Says::ConstantField(_) => "constant field",
            Says::UnreachableRead => "unreachable",
            Says::DeadVariable => "dead",
            Says::ConstantCondition(_) => "constant-condition",
            Says::DeadStore => "dead-store",
            Says::UninitializedRead => "uninitialized-read",
            Says::UnreachableCode => "unreachable-code",
            Says::NilAccess => "nil-access",
        }
    }

    pub fn judge(&self, program: &Program, run: &Run) -> Verdict {
        let Some(probes) = self.probes(program) else { return Verdict::NoSite };
        // Where a span is an operation and an operand of another, either may be the one that fails.
        if !probes.iter().all(|probe| run.ran.contains(probe)) {
            return Verdict::Untested;
        }
        let probe = &probes[0];
        let other_than = |expected: &Value| {
            let other = run.values.get(probe)?.iter().find(|seen| !is_same(seen, expected))?;
            Some(format!("it was {other}"))
        };
        let why = match &self.says {
            Says::Constant(value) | Says::ConstantField(value) => other_than(value),
            Says::ConstantCondition(truth) => other_than(&Value::Bool(*truth)),
            Says::UnreachableRead | Says::UnreachableCode => Some("it ran".to_owned()),
            Says::NilAccess => Some("it succeeded".to_owned()),
            Says::DeadVariable | Says::DeadStore => {
                run.live.contains(probe).then(|| "the value was read later".to_owned())
            }
            Says::UninitializedRead => {
                run.assigned.contains(probe).then(|| "it had been assigned".to_owned())
            }
        };
        why.map_or(Verdict::Holds, Verdict::False)
    }

    fn probes<'p>(&self, program: &'p Program) -> Option<&'p [usize]> {
        let span = self.span;
        let at = |site| program.sites.get(&(site, span)).map(Vec::as_slice);
        match self.says {
            Says::Constant(_) | Says::UninitializedRead => at(Site::Read),
            Says::UnreachableRead | Says::DeadVariable => at(Site::Read).or(at(Site::Write)),
            // The first probe is that of the read itself, and a second that of what uses it.
            Says::ConstantField(_) => at(Site::Operation).map(|probes| &probes[..1]),
            Says::DeadStore => at(Site::Write),
            Says::ConstantCondition(_) => at(Site::Condition),
            Says::NilAccess => at(Site::Operation),
            Says::UnreachableCode => {
                let start = Span { end_line: span.line, end_column: span.column, ..span };
                program.sites.get(&(Site::Statement, start)).map(Vec::as_slice)
            }
        }
    }
}

/// 1 and 1.0 are not the same. Two spellings of one float may be read a last digit apart.
fn is_same(left: &Value, right: &Value) -> bool {
    match [left, right].map(|value| value.as_f64().filter(|_| value.is_f64())) {
        [Some(left), Some(right)] => left.to_bits().abs_diff(right.to_bits()) <= 2,
        _ => left == right,
    }
}

impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}: {}", self.span.line, self.span.column, self.kind())?;
        match &self.says {
            Says::Constant(value) | Says::ConstantField(value) => write!(f, " {value}"),
            Says::ConstantCondition(truth) => write!(f, " {truth}"),
            _ => Ok(()),
        }
    }
}
