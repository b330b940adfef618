//! `unreachable-code`: statements that no path reaches, once literal conditions are decided.

use semflow_framework::cfg::{Cfg, Edge, Effect, Expression};
use semflow_framework::lattice::BitSet;
use semflow_framework::pass::Report;
use semflow_framework::signature::ConstructorKind;
use semflow_framework::solver::{Analysis, Solution, solve};
use semflow_framework::tree::{Syntax, SyntaxId, Tree};
use semflow_framework::{Diagnostic, Span, limits};

use super::UNREACHABLE_CODE;

/// The constructs that some path enters, as bits from the least id in the function.
pub(super) struct Reached {
    least: usize,
    bits: BitSet,
}

impl Reached {
    fn new(paths: &Solution<Paths>) -> Self {
        let cfg = paths.cfg();
        let reached = || {
            cfg.nodes()
                .filter(|&node| paths.reaches(node))
                .flat_map(|node| cfg.entered(node))
                .map(|id| id.index())
        };
        let least = reached().min().unwrap_or(0);
        let mut bits = BitSet::with_capacity(cfg.function().code.index().saturating_sub(least) + 1);
        reached().for_each(|index| bits.grow_and_insert(index - least));
        Reached { least, bits }
    }

    pub fn contains(&self, construct: SyntaxId) -> bool {
        construct.index().checked_sub(self.least).is_some_and(|bit| self.bits.contains(bit))
    }
}

/// Whether `node` is nothing but a literal.
pub(super) fn is_literal(tree: &Tree, node: SyntaxId) -> bool {
    matches!(tree.children(node), &[only] if matches!(tree.get(only), Syntax::Literal(_)))
}

/// The literal condition that rules `edge` out, if one does.
fn ruled_out_by(cfg: &Cfg, edge: Edge) -> Option<SyntaxId> {
    let written =
        edge.guard?.written.filter(|&written| is_literal(cfg.program().tree(), written))?;
    let condition = cfg.condition(edge)?;
    matches!(condition.subject, Expression::Constant(constant) if cfg.program().is_truthy(constant) != condition.holds).then_some(written)
}

struct Paths<'a>(&'a Cfg<'a>);

impl Analysis for Paths<'_> {
    type State = bool;

    const NAME: &'static str = "unreachable-code";

    fn boundary(&self) -> bool {
        true
    }

    fn effect(&self, _: &mut bool, _: Effect) {}

    fn edge(&self, _: &mut bool, edge: Edge) -> bool {
        ruled_out_by(self.0, edge).is_none()
    }
}

pub(super) fn check(cfg: &Cfg, report: &mut Report) -> Result<Reached, Diagnostic> {
    let paths = solve(cfg, Paths(cfg))?;
    let reached = Reached::new(&paths);
    let mut regions = Regions {
        cfg,
        reached: &reached,
        before: cfg.function().span,
        is_inside: false,
        found: Vec::new(),
    };
    regions.children(cfg.function().code);
    if regions.found.is_empty() {
        return Ok(reached);
    }

    let tree = cfg.program().tree();
    let cause = |edge: Edge| match ruled_out_by(cfg, edge) {
        Some(condition) => {
            Some((tree.span(condition), None, format!("this is never {}", edge.guard?.expected)))
        }
        None if cfg.outgoing(edge.from).len() > 1 => None,
        None => Some((
            tree.span(edge.origin?),
            Some(cfg.span(edge.to)),
            format!("`{}` here cuts it off", edge.result?.name),
        )),
    };
    let mut causes: Vec<_> =
        cfg.edges().filter(|edge| paths.reaches(edge.from)).filter_map(cause).collect();
    causes.sort();
    causes.dedup_by_key(|cause| cause.0);
    for (statement, before) in regions.found {
        let span = tree.span(statement);
        let nearby =
            causes[causes.partition_point(|cause| cause.0.start < before.start)..].iter().take(64);
        // A jump that lands inside the statement before cuts nothing off.
        let leaves = |lands: &Option<Span>| lands.is_none_or(|lands| !before.contains(lands));
        let nearby = nearby
            .take_while(|cause| cause.0.start < span.start)
            .filter(|cause| leaves(&cause.1))
            .take(3);
        let finding =
            Diagnostic::at(span, "this code is unreachable").with_label(span, "no path gets here");
        report.finding(
            UNREACHABLE_CODE,
            statement,
            nearby.fold(finding, |finding, cause| finding.with_label(cause.0, &cause.2)),
        );
    }
    Ok(reached)
}

/// Walks a function in the order of the source, and finds where runs of dead statements start.
struct Regions<'a> {
    cfg: &'a Cfg<'a>,
    reached: &'a Reached,
    /// The live construct that was passed or entered last.
    before: Span,
    is_inside: bool,
    found: Vec<(SyntaxId, Span)>,
}

impl Regions<'_> {
    fn children(&mut self, node: SyntaxId) {
        let children = self.cfg.program().tree().children(node);
        limits::with_stack(|| children.iter().for_each(|&child| self.visit(child)));
    }

    fn visit(&mut self, node: SyntaxId) {
        let program = self.cfg.program();
        let (tree, signature) = (program.tree(), program.signature());
        let Some(constructor) = tree.constructor(node) else {
            return self.children(node);
        };
        if self.reached.contains(node) {
            (self.before, self.is_inside) = (tree.span(node), false);
            self.children(node);
            // Dead code at the end of an expression runs on into what follows it.
            self.before = tree.span(node);
            self.is_inside &= !signature.has_statements();
        } else if program.names().function_of(node).is_some() {
            // It has a graph of its own.
        } else if !matches!(constructor.kind, ConstructorKind::Syntax(_)) {
            self.children(node);
        } else if !self.is_inside
            && (signature.is_statement(constructor) || !signature.has_statements())
        {
            self.found.push((node, self.before));
            self.is_inside = true;
        }
    }
}
