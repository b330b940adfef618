//! What every rule takes for granted about paths: a literal condition goes one way, and nothing
//! follows a call that never returns.

use semflow_framework::Diagnostic;
use semflow_framework::cfg::{Cfg, Edge, EdgeId, Effect, Expression, NodeId};
use semflow_framework::lattice::BitSet;
use semflow_framework::solver::{Analysis, Point, solve};
use semflow_framework::tree::{Syntax, SyntaxId, Tree};

use super::survey::Survey;

/// The paths of one function.
pub(super) struct Paths<'a> {
    pub cfg: &'a Cfg<'a>,
    /// The edges that a literal condition rules out, each with that condition. Sorted.
    pub ruled_out: Vec<(EdgeId, SyntaxId)>,
    /// The constructs of the calls that are reached and never return.
    pub endless_calls: Vec<SyntaxId>,
    /// The code that effects hand to primitives unevaluated. Sorted.
    quoted: &'a [SyntaxId],
    nodes: BitSet,
    /// The constructs that some path enters, as bits from the least id in the function.
    constructs: BitSet,
    least: usize,
}

impl<'a> Paths<'a> {
    pub fn of(cfg: &'a Cfg<'a>, survey: &'a Survey) -> Result<Self, Diagnostic> {
        let entered = || cfg.nodes().flat_map(|node| cfg.entered(node)).map(|id| id.index());
        let (least, end) = entered()
            .fold((usize::MAX, 0), |(least, end), index| (least.min(index), end.max(index + 1)));
        let mut paths = Paths {
            cfg,
            ruled_out: cfg
                .edges()
                .filter_map(|edge| Some((edge.id, ruled_out_by(cfg, edge)?)))
                .collect(),
            endless_calls: Vec::new(),
            quoted: &survey.quoted,
            nodes: BitSet::with_capacity(cfg.nodes().len()),
            constructs: BitSet::with_capacity(end.saturating_sub(least)),
            least,
        };
        if paths.ruled_out.is_empty() && !survey.has_endless_call {
            // A graph has nodes only for what some path reaches.
            paths.nodes.insert_range(..);
            entered().for_each(|index| paths.constructs.insert(index - least));
            return Ok(paths);
        }
        let mut reached: Vec<(NodeId, Option<SyntaxId>)> = Vec::with_capacity(cfg.nodes().len());
        solve(cfg, Open(&paths))?.replay(|point, _| match point {
            Point::Node(node) => reached.push((node, None)),
            Point::Effect(effect) if !cfg.call(effect).can_return() => {
                reached.last_mut().into_iter().for_each(|last| last.1 = Some(effect.origin))
            }
            _ => {}
        });
        for (node, endless_call) in reached {
            let entered = cfg.entered(node);
            let count =
                endless_call.map_or(entered.len(), |call| entered_before(cfg, entered, call));
            paths.nodes.insert(node.index());
            paths.constructs.extend(entered[..count].iter().map(|id| id.index() - least));
            paths.endless_calls.extend(endless_call);
        }
        Ok(paths)
    }

    pub fn reaches(&self, node: NodeId) -> bool {
        self.nodes.contains(node.index())
    }

    pub fn enters(&self, construct: SyntaxId) -> bool {
        construct.index().checked_sub(self.least).is_some_and(|bit| self.constructs.contains(bit))
    }

    pub fn is_quoted(&self, code: SyntaxId) -> bool {
        self.quoted.binary_search(&code).is_ok()
    }

    pub fn is_ruled_out(&self, edge: Edge) -> bool {
        self.ruled_out.binary_search_by_key(&edge.id, |entry| entry.0).is_ok()
    }
}

/// How many of the constructs `entered` of a node start before the effect of `call` in that node:
/// those up to the last part of `call`.
fn entered_before(cfg: &Cfg, entered: &[SyntaxId], call: SyntaxId) -> usize {
    let tree = cfg.program().tree();
    let is_part = |&id: &SyntaxId| id <= call && tree.span(call).contains(tree.span(id));
    let is_listed = tree.constructor(call).is_some_and(|constructor| !constructor.is_group());
    entered
        .iter()
        .rposition(is_part)
        .map_or(if is_listed { 0 } else { entered.len() }, |last| last + 1)
}

/// Whether `node` is nothing but a literal.
pub(super) fn is_literal(tree: &Tree, mut node: SyntaxId) -> bool {
    while let &[inner] = tree.children(node)
        && tree.constructor(node).is_some_and(|constructor| constructor.is_group())
        && tree.constructor_id(inner).is_some()
    {
        node = inner;
    }
    matches!(tree.children(node), &[only] if matches!(tree.get(only), Syntax::Literal(_)))
}

/// Whether the programmer wrote no part of `node`, or it is one of several copies of what they wrote.
pub(super) fn is_made_up(tree: &Tree, node: SyntaxId) -> bool {
    tree.is_sugar(node) && tree.children(node).iter().all(|&child| tree.is_sugar(child))
}

/// The literal condition that rules `edge` out, if one does.
fn ruled_out_by(cfg: &Cfg, edge: Edge) -> Option<SyntaxId> {
    let written =
        edge.guard?.written.filter(|&condition| is_literal(cfg.program().tree(), condition))?;
    let condition = cfg.condition(edge)?;
    let Expression::Constant(constant) = condition.subject else { return None };
    (cfg.program().is_truthy(constant) != condition.holds).then_some(written)
}

/// Gets everywhere that is not ruled out.
struct Open<'p>(&'p Paths<'p>);

impl Analysis for Open<'_> {
    type State = bool;
    const NAME: &'static str = "unreachable-code";

    fn boundary(&self) -> bool {
        true
    }

    fn effect(&self, _: &mut bool, _: Effect) {}

    fn goes_on(&self, _: &bool, effect: Effect) -> bool {
        self.0.cfg.call(effect).can_return()
    }

    fn edge(&self, _: &mut bool, edge: Edge) -> bool {
        !self.0.is_ruled_out(edge)
    }
}
