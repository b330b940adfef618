//! What a walk need not remember: the terms that nothing looks at any more, and those that a loop
//! waits to change.

use rustc_hash::FxHashMap;
use semflow_framework::Diagnostic;
use semflow_framework::cfg::{Action, Edge, EdgeId, Effect, NodeId};
use semflow_framework::lattice::SharedSet;
use semflow_framework::solver::{Analysis, Direction, Point, solve};

use super::doubts::is_failure;
use super::terms::{Shape, Term, Terms};

/// How many nodes after the head of a loop are searched for its test.
const FARTHEST_TEST: usize = 40;

/// The terms that are tested later on, and those that are used in any way.
pub(super) type Wanted = (SharedSet<Term>, SharedSet<Term>);

/// By node. The operands of an effect count as tested if it `tests` them.
pub(super) fn by_node(
    terms: &Terms,
    tests: &dyn Fn(Effect) -> bool,
) -> Result<Vec<Wanted>, Diagnostic> {
    let mut wanted = vec![Wanted::default(); terms.cfg().nodes().len()];
    solve(terms.cfg(), Later { terms, tests })?.replay(|point, state| {
        if let Point::Node(node) = point {
            wanted[node.index()] = state.clone();
        }
    });
    Ok(wanted)
}

struct Later<'t, 'a> {
    terms: &'t Terms<'a>,
    tests: &'t dyn Fn(Effect) -> bool,
}

impl Later<'_, '_> {
    fn add(&self, (tested, used): &mut Wanted, term: Term, is_tested: bool) {
        self.terms.parts(term).iter().for_each(|&part| used.set(part, true));
        // A call that has been tested may be made again for its value.
        if is_tested || matches!(self.terms.shape(term), Shape::Call(_)) {
            tested.set(self.terms.subject(term), true);
        }
    }
}

impl Analysis for Later<'_, '_> {
    type State = Wanted;
    const NAME: &'static str = "check";
    const DIRECTION: Direction = Direction::Backward;

    fn boundary(&self) -> Wanted {
        Wanted::default()
    }

    fn effect(&self, wanted: &mut Wanted, effect: Effect) {
        let terms = self.terms;
        if let Some((target, source)) = terms.assigned(effect) {
            let is_tested = *wanted.0.get(target);
            for term in terms.results(target).iter().map(|result| result.1).chain([target]) {
                wanted.0.set(term, false);
                wanted.1.set(term, false);
            }
            source.into_iter().for_each(|source| self.add(wanted, source, is_tested));
        }
        if let Action::Read { variable, .. } = effect.action {
            terms.of_variable(variable).into_iter().for_each(|term| self.add(wanted, term, false));
        }
        for operand in effect.operands().iter().filter_map(|operand| terms.of_operand(operand)) {
            self.add(wanted, operand, (self.tests)(effect));
        }
    }

    fn edge(&self, wanted: &mut Wanted, edge: Edge) -> bool {
        if let Some(tested) = edge.guard.and_then(|guard| self.terms.of_operand(&guard.value)) {
            self.add(wanted, tested, true);
        }
        true
    }

    fn top(&self) -> Option<Wanted> {
        Some((SharedSet::filled(true), SharedSet::filled(true)))
    }
}

/// By the edge that starts another round of a loop: what the loop tests first. Unlike other tests
/// that are spelled alike, that of `while stack` is not meant to agree with itself.
pub(super) fn loop_tests(terms: &Terms) -> FxHashMap<EdgeId, Term> {
    let cfg = terms.cfg();
    let first_test = |head: NodeId| {
        let onward = |node: &NodeId| cfg.outgoing(*node).find(|&edge| !is_failure(cfg, edge));
        let line = std::iter::successors(onward(&head), |edge| onward(&edge.to));
        let tested =
            line.take(FARTHEST_TEST).filter_map(|edge| terms.of_operand(&edge.guard?.value));
        tested.map(|term| terms.subject(term)).find(|&term| !terms.parts(term).is_empty())
    };
    // By node: whether the depth-first search is still below it, once it has been there.
    let mut is_open = vec![None; cfg.nodes().len()];
    let (mut tests, mut stack) =
        (FxHashMap::default(), vec![(cfg.entry(), cfg.outgoing(cfg.entry()))]);
    while let Some((node, edges)) = stack.last_mut() {
        match edges.next().map(|edge| (edge, is_open[edge.to.index()])) {
            Some((edge, None)) => {
                is_open[edge.to.index()] = Some(true);
                stack.push((edge.to, cfg.outgoing(edge.to)));
            }
            Some((edge, Some(true))) => tests.extend(Some(edge.id).zip(first_test(edge.to))),
            Some(_) => {}
            None => {
                is_open[node.index()] = Some(false);
                stack.pop();
            }
        }
    }
    tests
}
