//! `unreachable-code`: statements that no path reaches.

use semflow_framework::cfg::Edge;
use semflow_framework::pass::Report;
use semflow_framework::signature::ConstructorKind;
use semflow_framework::tree::SyntaxId;
use semflow_framework::{Diagnostic, Span, limits};

use super::UNREACHABLE_CODE;
use super::paths::Paths;

/// Something that ends a path.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Cause {
    span: Span,
    /// Where the path goes on, if this is a jump.
    lands: Option<Span>,
    remark: String,
    is_call: bool,
}

pub(super) fn check(paths: &Paths, report: &mut Report) {
    let (cfg, tree) = (paths.cfg, paths.cfg.program().tree());
    let mut regions =
        Regions { paths, before: cfg.function().span, is_inside: false, found: Vec::new() };
    regions.children(cfg.function().code);
    if regions.found.is_empty() {
        return;
    }
    let causes = causes(paths);
    for Region { first, second, before } in regions.found {
        let nearby =
            causes[causes.partition_point(|cause| cause.span.start < before.start)..].iter();
        let nearby = nearby.take(64).take_while(|cause| cause.span.start < tree.span(first).start);
        // A jump that lands inside the statement before cuts nothing off.
        let nearby: Vec<_> =
            nearby.filter(|cause| cause.lands.is_none_or(|node| !before.contains(node))).collect();

        // Where a call is not known never to return, a compiler or a reader wants a jump after it.
        let follows_call = nearby.iter().any(|cause| cause.is_call && before.contains(cause.span));
        let is_habit = follows_call
            && tree.constructor_id(first).is_some_and(|id| tree.signature().is_jump(id));
        let Some(statement) = (if is_habit { second } else { Some(first) }) else { continue };

        let span = tree.span(statement);
        let finding =
            Diagnostic::at(span, "this code is unreachable").with_label(span, "no path gets here");
        let labelled = nearby
            .iter()
            .take(3)
            .fold(finding, |finding, cause| finding.with_label(cause.span, &cause.remark));
        report.finding(UNREACHABLE_CODE, statement, labelled);
    }
}

/// In the order of the source.
fn causes(paths: &Paths) -> Vec<Cause> {
    let (cfg, tree) = (paths.cfg, paths.cfg.program().tree());
    let cause = |construct, lands, remark, is_call| Cause {
        span: tree.span(construct),
        lands,
        remark,
        is_call,
    };
    let literals = paths.ruled_out.iter().map(|&(edge, condition)| (cfg.edge(edge), condition));
    let literals =
        literals.filter(|(edge, _)| paths.reaches(edge.from)).filter_map(|(edge, condition)| {
            Some(cause(condition, None, format!("this is never {}", edge.guard?.expected), false))
        });
    let is_jump = |edge: &Edge| paths.reaches(edge.from) && cfg.outgoing(edge.from).len() == 1;
    let jumps = cfg.edges().filter(is_jump).filter_map(|edge| {
        let remark = format!("`{}` here cuts it off", edge.result?.name);
        Some(cause(
            edge.origin.filter(|&origin| paths.enters(origin))?,
            Some(cfg.span(edge.to)),
            remark,
            false,
        ))
    });
    let halts = cfg.all_effects().filter(|effect| {
        paths.enters(effect.origin)
            && effect.operation().is_some_and(|operation| operation.primitive.never_returns)
    });
    let calls = paths.endless_calls.iter().copied().chain(halts.map(|effect| effect.origin));
    let calls = calls.map(|call| cause(call, None, "this never returns".to_owned(), true));
    let mut causes: Vec<_> = literals.chain(jumps).chain(calls).collect();
    causes.sort();
    // A cleanup passes on whichever exit came to it, so no one of them is the cause.
    causes.dedup_by(|later, kept| {
        let is_same_place = later.span == kept.span;
        if is_same_place && later.lands.and(kept.lands).is_some() && later.remark != kept.remark {
            kept.remark = "no path goes on past this".to_owned();
        }
        is_same_place
    });
    causes
}

/// A run of dead statements.
struct Region {
    first: SyntaxId,
    second: Option<SyntaxId>,
    /// The live construct that was passed or entered last.
    before: Span,
}

/// Walks a function in the order of the source, and finds the runs of dead statements.
struct Regions<'a> {
    paths: &'a Paths<'a>,
    before: Span,
    is_inside: bool,
    found: Vec<Region>,
}

impl Regions<'_> {
    fn children(&mut self, node: SyntaxId) {
        let children = self.paths.cfg.program().tree().children(node);
        limits::with_stack(|| children.iter().for_each(|&child| self.visit(child)));
    }

    fn visit(&mut self, node: SyntaxId) {
        let program = self.paths.cfg.program();
        let (tree, signature) = (program.tree(), program.signature());
        let Some(constructor) = tree.constructor(node) else {
            let items = tree.children(node);
            let is_quoted = !items.is_empty() && self.paths.is_quoted(node);
            for &item in items {
                if !is_quoted || self.paths.enters(item) {
                    self.visit(item);
                }
            }
            return;
        };
        if self.paths.enters(node) {
            (self.before, self.is_inside) = (tree.span(node), false);
            self.children(node);
            // Dead code at the end of an expression runs on into what follows it.
            self.before = tree.span(node);
            self.is_inside &= !signature.has_statements();
        } else if program.names().function_of(node).is_some() || self.paths.is_quoted(node) {
            // It has a graph of its own, or is data for a primitive.
        } else if !matches!(constructor.kind, ConstructorKind::Syntax(_)) || tree.is_sugar(node) {
            self.children(node);
        } else if signature.is_statement(constructor) || !signature.has_statements() {
            match self.found.last_mut().filter(|_| self.is_inside) {
                Some(region) => _ = region.second.get_or_insert(node),
                None => self.found.push(Region { first: node, second: None, before: self.before }),
            }
            self.is_inside = true;
        }
    }
}
