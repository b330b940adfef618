//! Findings that are true, of code that is written so on purpose.

use rustc_hash::FxHashSet;
use semflow_framework::Constant;
use semflow_framework::pass::Finding;
use semflow_framework::tree::{Syntax, SyntaxId, Tree};

use crate::python::generated::syntax::*;

pub(super) fn silence(tree: &Tree, findings: &mut Vec<Finding>) {
    let is_concerned =
        |own: &Finding| matches!(own.rule.name, "unreachable-code" | "constant-condition");
    if !findings.iter().any(is_concerned) {
        return;
    }
    let (mut guards, mut asserted) = (FxHashSet::default(), Vec::new());
    for node in (0..tree.size()).map(SyntaxId::new) {
        match tree.get(node) {
            // A guard excuses nothing that follows it.
            Syntax::Construct(BLOCK, &[statements]) => {
                let statements = tree.children(statements).iter().rev();
                guards.extend(statements.take_while(|&&own| is_guard(tree, own)).copied());
            }
            Syntax::Construct(ASSERT, &[test, _]) => asserted.push(tree.span(test)),
            _ => {}
        }
    }
    asserted.sort_unstable();
    let is_asserted = |node| {
        let span = tree.span(node);
        let before = &asserted[..asserted.partition_point(|test| test.start <= span.start)];
        before.last().is_some_and(|test| test.contains(span))
    };
    findings.retain(|finding| match finding.rule.name {
        "unreachable-code" => !guards.contains(&finding.subject),
        // An assertion is meant to go one way.
        "constant-condition" => !is_asserted(finding.subject),
        _ => true,
    });
}

/// Whether `statement` is there although it never runs: a `yield` makes its function a generator,
/// and `assert False` or `raise AssertionError` says that nothing gets here.
fn is_guard(tree: &Tree, statement: SyntaxId) -> bool {
    match tree.get(statement) {
        Syntax::Construct(EXPRESSION, &[value]) => tree.constructor_id(value) == Some(YIELD),
        Syntax::Construct(ASSERT, &[test, _]) => match tree.get(test) {
            Syntax::Construct(PLAIN, &[value]) => matches!(
                tree.children(value).first().map(|&literal| tree.get(literal)),
                Some(Syntax::Literal(Constant::Bool(false) | Constant::Int(0)))
            ),
            _ => false,
        },
        Syntax::Construct(RAISE, &[values]) => {
            tree.children(values).first().is_some_and(|&raised| is_assertion_error(tree, raised))
        }
        _ => false,
    }
}

fn is_assertion_error(tree: &Tree, raised: SyntaxId) -> bool {
    let class = match tree.get(raised) {
        Syntax::Construct(CALL, &[callee, _]) => callee,
        _ => raised,
    };
    matches!(tree.get(class), Syntax::Construct(OPEN, &[name]) if tree.name(name) == "AssertionError")
}
