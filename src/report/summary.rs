//! Counts alone.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::mem::discriminant;

use semflow_framework::calls::World;
use semflow_framework::cfg::Cfg;
use semflow_framework::pass::{Fact, Pass, Report};

use super::json::state_name;
use super::{Analysed, Caveat, Format, count};

pub(crate) struct Summary<'a> {
    pub pass: Option<&'a dyn Pass>,
    pub world: World,
}

#[derive(Default)]
pub(crate) struct Counts {
    files: usize,
    with_errors: usize,
    pub(super) functions: usize,
    nodes: usize,
    edges: usize,
    /// By state and by rule.
    facts: BTreeMap<&'static str, usize>,
    findings: BTreeMap<&'static str, usize>,
    assumed_never_to_return: BTreeSet<String>,
}

impl Counts {
    pub(super) fn of(analysed: &Analysed, functions: usize) -> Self {
        let mut counts = Counts {
            files: 1,
            with_errors: usize::from(!analysed.errors.is_empty()),
            assumed_never_to_return: analysed
                .assumed_never_to_return()
                .into_iter()
                .map(str::to_owned)
                .collect(),
            functions,
            ..Counts::default()
        };
        let are_alike = |a: &Fact, b: &Fact| discriminant(&a.claim) == discriminant(&b.claim);
        for run in analysed.facts.chunk_by(are_alike).chain(analysed.fields.chunk_by(are_alike)) {
            *counts.facts.entry(state_name(&run[0].claim)).or_default() += run.len();
        }
        analysed
            .findings
            .iter()
            .for_each(|finding| *counts.findings.entry(finding.rule.name).or_default() += 1);
        counts
    }

    pub(super) fn total(files: Vec<Counts>) -> Self {
        let mut total = Counts::default();
        files.into_iter().for_each(|counts| total.add(counts));
        total
    }

    fn add(&mut self, other: Counts) {
        self.files += other.files;
        self.with_errors += other.with_errors;
        self.functions += other.functions;
        self.nodes += other.nodes;
        self.edges += other.edges;
        self.assumed_never_to_return.extend(other.assumed_never_to_return);
        other
            .facts
            .into_iter()
            .for_each(|(state, number)| *self.facts.entry(state).or_default() += number);
        other
            .findings
            .into_iter()
            .for_each(|(rule, number)| *self.findings.entry(rule).or_default() += number);
    }

    pub(super) fn line(&self, pass: Option<&dyn Pass>, world: World) -> String {
        let tally = |counts: &BTreeMap<&str, usize>, noun| {
            let kinds: Vec<_> =
                counts.iter().map(|(kind, number)| format!("{number} {kind}")).collect();
            count(counts.values().sum(), noun)
                + &if kinds.is_empty() { String::new() } else { format!(" ({})", kinds.join(", ")) }
        };
        let errors = if self.with_errors > 0 {
            format!(" ({} with errors)", self.with_errors)
        } else {
            String::new()
        };
        let results = match pass {
            None => format!("{}, {}", count(self.nodes, "node"), count(self.edges, "edge")),
            Some(pass) if pass.rules().is_empty() => tally(&self.facts, "fact"),
            Some(_) if self.facts.is_empty() => tally(&self.findings, "finding"),
            Some(_) => {
                format!("{}, {}", tally(&self.facts, "fact"), tally(&self.findings, "finding"))
            }
        };
        let assumptions = super::assumptions(pass, world).map(str::to_owned);
        let assumptions = assumptions.chain(super::assumption(&self.assumed_never_to_return));
        let notes: String = assumptions.map(|assumption| format!("note: {assumption}\n")).collect();
        format!(
            "{}{errors}, {}: {results}\n{}",
            count(self.files, "file"),
            count(self.functions, "function"),
            notes
        )
    }
}

impl Format for Summary<'_> {
    type Function = (usize, usize);
    type File = Counts;

    fn states_world(&self) -> bool {
        true
    }

    fn function(&self, cfg: &Cfg, _: &Report) -> Self::Function {
        (cfg.nodes().len(), cfg.edges().len())
    }

    fn file(
        &self,
        analysed: &Analysed,
        mut sizes: Vec<Self::Function>,
        _: &mut dyn Write,
    ) -> io::Result<Counts> {
        for (size, outline) in sizes.iter_mut().zip(&analysed.outlines) {
            *size = (outline.steps.len(), outline.links.len());
        }
        let (nodes, edges) =
            (sizes.iter().map(|size| size.0).sum(), sizes.iter().map(|size| size.1).sum());
        Ok(Counts { nodes, edges, ..Counts::of(analysed, sizes.len()) })
    }

    fn finish(&self, files: Vec<Counts>, out: &mut dyn Write) -> io::Result<Caveat> {
        out.write_all(Counts::total(files).line(self.pass, self.world).as_bytes())?;
        Ok(None)
    }
}
