//! Keeps paths apart by tests that are spelled alike, such as `if options.timed` in two places.
//!
//! No fact may take two such tests to agree, since anything could change a field between them.
//! This rule does, until the function assigns a variable that the test names.

use rustc_hash::{FxHashMap, FxHashSet};
use semflow_framework::abstraction::Tracker;
use semflow_framework::cfg::{Action, Cfg, Edge, Effect};
use semflow_framework::names::VariableId;
use semflow_framework::signature::Operator;
use semflow_framework::tree::SyntaxId;
use semflow_framework::{Constant, limits};

/// A longer test is not compared, and no more than this many are remembered at once.
const LONGEST_TEST: u32 = 200;
const MOST_TESTS: usize = 8;

/// `cfg` split by the repeated tests that come closest before the names `suspects`, if there are
/// such tests.
pub(super) fn split<'p>(cfg: &Cfg<'p>, suspects: &[SyntaxId]) -> Option<Cfg<'p>> {
    let (program, tree) = (cfg.program(), cfg.program().tree());
    let is_negation =
        |effect: &Effect| effect.operation().is_some_and(|own| own.primitive.is(Operator::Not));
    let negations: FxHashSet<_> =
        cfg.all_effects().filter(is_negation).map(|own| own.origin).collect();
    // By spelling: each test with that spelling under its negations, and whether they are odd.
    let mut spelled: FxHashMap<&str, Vec<(SyntaxId, SyntaxId, bool)>> = FxHashMap::default();
    for written in cfg.edges().filter_map(|edge| edge.guard?.written).collect::<FxHashSet<_>>() {
        let (mut core, mut is_negated) = (written, false);
        while let (true, &[operand]) = (negations.contains(&core), tree.children(core)) {
            (core, is_negated) = (operand, !is_negated);
        }
        let span = tree.span(core);
        if span.end.saturating_sub(span.start) <= LONGEST_TEST {
            spelled
                .entry(program.source().slice(span))
                .or_default()
                .push((written, core, is_negated));
        }
    }
    let mut starts: Vec<_> = suspects.iter().map(|&name| tree.span(name).start).collect();
    starts.sort_unstable();
    let distance = |test: &(SyntaxId, SyntaxId, bool)| {
        let start = tree.span(test.0).start;
        Some(starts.get(starts.partition_point(|&own| own < start))? - start)
    };
    let repeated = spelled.into_iter().filter(|(_, tests)| tests.len() > 1);
    let mut repeated: Vec<_> = repeated
        .filter_map(|(text, tests)| Some((tests.iter().filter_map(distance).min()?, text, tests)))
        .collect();
    repeated.sort_unstable_by_key(|own| (own.0, own.1));

    let halves =
        std::iter::successors(Some(repeated.len().min(MOST_TESTS)), |count| Some(count / 2));
    halves.take_while(|&count| count > 0).find_map(|count| {
        let mut tracker =
            Repeated { cfg, tests: FxHashMap::default(), named: FxHashMap::default() };
        for (number, (.., tests)) in repeated[..count].iter().enumerate() {
            for &(written, core, is_negated) in tests {
                tracker.tests.insert(written, (number, is_negated));
                tracker.note_variables(core, number);
            }
        }
        cfg.unfold(&tracker, limits::path_nodes(cfg.nodes().len()))
    })
}

struct Repeated<'a> {
    cfg: &'a Cfg<'a>,
    /// By condition: the number of its spelling, and whether it is negated.
    tests: FxHashMap<SyntaxId, (usize, bool)>,
    /// By variable: which spellings name it.
    named: FxHashMap<VariableId, [bool; MOST_TESTS]>,
}

impl Repeated<'_> {
    fn note_variables(&mut self, test: SyntaxId, number: usize) {
        let (program, mut waiting) = (self.cfg.program(), vec![test]);
        while let Some(node) = waiting.pop() {
            waiting.extend(program.tree().children(node));
            if let Some(variable) = program.names().resolve(node) {
                self.named.entry(variable).or_default()[number] = true;
            }
        }
    }
}

impl Tracker for Repeated<'_> {
    /// By spelling: how it came out.
    type Memory = [Option<bool>; MOST_TESTS];

    fn effect(&self, memory: &mut Self::Memory, effect: Effect) {
        if let Action::Write { variable, .. } = effect.action
            && let Some(named) = self.named.get(&variable)
        {
            memory.iter_mut().zip(named).filter(|own| *own.1).for_each(|own| *own.0 = None);
        }
    }

    fn edge(&self, memory: &mut Self::Memory, edge: Edge) -> bool {
        let Some(guard) = edge.guard else { return true };
        let Some(&(number, is_negated)) = guard.written.and_then(|own| self.tests.get(&own)) else {
            return true;
        };
        let way = match guard.expected {
            Constant::Bool(way) => way,
            ref other => self.cfg.program().is_truthy(other),
        };
        *memory[number].get_or_insert(way != is_negated) == (way != is_negated)
    }
}
