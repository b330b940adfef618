//! Shows that the runs can tell a false claim: a forged report makes each kind of claim at every
//! site that could have it. Some of those are true, by chance or because the site never runs.

use std::collections::BTreeMap;

use super::claims::{self, Verdict};
use super::code::{Program, Site};
use super::run::Run;
use crate::lua::analyze::{Fact, Finding, Report};

const FACTS: [(Site, &str); 3] =
    [(Site::Read, "constant"), (Site::Read, "unreachable"), (Site::Read, "dead")];

const FINDINGS: [(Site, &str); 5] = [
    (Site::Condition, "constant-condition"),
    (Site::Write, "dead-store"),
    (Site::Read, "uninitialized-read"),
    (Site::Statement, "unreachable-code"),
    (Site::Operation, "nil-access"),
];

/// By kind of claim: how many were planted, and how many of those a run contradicted.
#[derive(Default)]
pub struct Tally(BTreeMap<&'static str, (usize, usize)>);

impl Tally {
    pub fn add(&mut self, program: &Program, run: &Run) {
        let mut forged = Report::default();
        for &(site, span) in program.sites.keys() {
            for (_, state) in FACTS.iter().filter(|it| it.0 == site) {
                forged.facts.push(Fact { span, state: state.to_string(), value: Some(1.into()) });
            }
            for (_, rule) in FINDINGS.iter().filter(|it| it.0 == site) {
                let message = "always true".to_owned();
                forged.findings.push(Finding { span, rule: rule.to_string(), message });
            }
        }
        for claim in claims::of(&forged) {
            let counts = self.0.entry(claim.kind()).or_default();
            let is_noticed = matches!(claim.judge(program, run), Verdict::False(_));
            *counts = (counts.0 + 1, counts.1 + usize::from(is_noticed));
        }
    }

    /// Whether at least a fifth of each kind is contradicted.
    pub fn are_noticed(&self) -> bool {
        let is_noticed = |kind| self.0.get(kind).is_some_and(|(all, noticed)| 5 * noticed >= *all);
        FACTS.iter().chain(&FINDINGS).all(|(_, kind)| is_noticed(kind))
    }

    pub fn print(&self) {
        for (kind, (planted, noticed)) in &self.0 {
            println!("random: {kind}: planted at {planted} sites, and contradicted at {noticed}");
        }
    }
}
