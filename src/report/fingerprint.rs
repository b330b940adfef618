//! Names for findings that stay the same while the code around them is edited.
//!
//! Other programs store these, so the way that they are worked out must never change.

use std::fmt;
use std::hash::Hasher;

use fnv::FnvHasher;
use rustc_hash::FxHashMap;
use semflow_framework::names::Function;
use semflow_framework::pass::Finding;
use semflow_framework::{Program, Span};

/// How many characters of its line count on each side of a finding. It keeps long lines cheap.
const REACH: usize = 200;

/// Tells a finding from the others in its file. No line number, spacing or wording goes into it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Fingerprint {
    /// Of the rule, the name of the function, and the line before and from the finding's start.
    hash: u64,
    /// Counts the findings with this hash, from 1.
    twin: u32,
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}:{}", self.hash, self.twin)
    }
}

/// One for each of `findings`, which are in the order of the source.
pub(crate) fn fingerprints(program: &Program, findings: &[Finding]) -> Vec<Fingerprint> {
    let (source, functions) = (program.source(), Functions::of(program));
    let mut twins = FxHashMap::default();
    let fingerprint = |finding: &Finding| {
        let start = finding.anchor.unwrap_or_else(|| place(program, finding)).start;
        let line = source.line(source.position(start).line).unwrap_or_default();
        let before = source.slice(Span { end: start, ..line }).chars().rev().take(REACH);
        let after = source.slice(Span { start, ..line }).chars().take(REACH);
        let mut hasher = FnvHasher::default();
        add(&mut hasher, finding.rule.name.chars());
        add(&mut hasher, functions.name_at(start).chars());
        add(&mut hasher, before);
        add(&mut hasher, after);
        let hash = hasher.finish();
        Fingerprint { hash, twin: *twins.entry(hash).and_modify(|twin| *twin += 1).or_insert(1) }
    };
    findings.iter().map(fingerprint).collect()
}

/// Where `finding` is, even if its diagnostic does not say.
pub(super) fn place(program: &Program, finding: &Finding) -> Span {
    finding.diagnostic.span().unwrap_or_else(|| program.tree().span(finding.subject))
}

/// Adds `text` without its spacing, and then a space to mark its end.
fn add(hasher: &mut FnvHasher, text: impl Iterator<Item = char>) {
    for c in text.filter(|c| !c.is_ascii_whitespace()).chain([' ']) {
        hasher.write(c.encode_utf8(&mut [0; 4]).as_bytes());
    }
}

struct Functions<'a> {
    program: &'a Program,
    /// All but the top level, by their starts.
    sorted: Vec<&'a Function>,
}

impl<'a> Functions<'a> {
    fn of(program: &'a Program) -> Self {
        let all = program.names().functions().map(|id| program.names().function(id));
        let mut sorted: Vec<_> = all.filter(|function| function.parent.is_some()).collect();
        sorted.sort_by_key(|function| function.span.start);
        Functions { program, sorted }
    }

    /// The name of the innermost function around `offset`, which is empty at the top level.
    fn name_at(&self, offset: u32) -> String {
        let begun = &self.sorted[..self.sorted.partition_point(|own| own.span.start <= offset)];
        let parent = |own: &&Function| Some(self.program.names().function(own.parent?));
        std::iter::successors(begun.last().copied(), parent)
            .find(|own| own.parent.is_some() && offset < own.span.end)
            .map(Function::dotted_name)
            .unwrap_or_default()
    }
}
