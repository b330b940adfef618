//! Findings that are true, of code that is written so on purpose.

use rustc_hash::FxHashSet;
use semflow_framework::pass::Finding;
use semflow_framework::tree::{Syntax, SyntaxId, Tree};
use semflow_framework::{Constant, Span, limits};

use crate::python::conventions::is_builtin;
use crate::python::generated::syntax::*;

pub(super) fn silence(tree: &Tree, findings: &mut Vec<Finding>) {
    if findings.is_empty() {
        return;
    }
    let idioms = Idioms::of(tree);
    findings.retain(|finding| {
        let (subject, span) = (finding.subject, tree.span(finding.subject));
        match finding.rule.name {
            "unreachable-code" => !idioms.never_run.contains(&subject),
            // An assertion is meant to go one way.
            "constant-condition" => !idioms.asserted.cover(span),
            "division-by-zero" | "nil-access" => {
                !idioms.failing.cover(span) && !is_on_literals(tree, subject)
            }
            "dead-store" | "uninitialized-read" => !idioms.failing.cover(span),
            "maybe-nil" => !idioms.failing.cover(span) && !idioms.catching_none.cover(span),
            "maybe-unassigned" => {
                let is_bound_unseen = idioms.open.contains(&subject)
                    && (idioms.touches_globals || is_builtin(tree.name(subject)));
                !(idioms.failing.cover(span)
                    || idioms.catching_unbound.cover(span)
                    || is_bound_unseen
                    || idioms.targets.contains(&subject))
            }
            _ => true,
        }
    });
}

struct Idioms {
    /// The statements that are meant never to run.
    never_run: FxHashSet<SyntaxId>,
    asserted: Places,
    /// The code that a test expects to raise.
    failing: Places,
    /// The code with a handler for what None raises, and for what a name with no value does.
    catching_none: Places,
    catching_unbound: Places,
    /// The names that are looked up in a module, and then among the builtins.
    open: FxHashSet<SyntaxId>,
    /// Whether it has a means to bind such a name without spelling it out.
    touches_globals: bool,
    /// The names of a module that are assigned or deleted. `del` mostly tidies up after a loop over a
    /// fixed table.
    targets: FxHashSet<SyntaxId>,
}

impl Idioms {
    fn of(tree: &Tree) -> Self {
        let (mut never_run, mut asserted, mut failing) =
            (FxHashSet::default(), Vec::new(), Vec::new());
        let (mut tried, mut functions) = (FxHashSet::default(), Vec::new());
        let (mut catching_none, mut catching_unbound) = (Vec::new(), Vec::new());
        let (mut open, mut targets, mut touches_globals) =
            (FxHashSet::default(), FxHashSet::default(), false);
        for node in (0..tree.size()).map(SyntaxId::new) {
            match tree.get(node) {
                Syntax::Construct(BLOCK, &[list]) => {
                    let all = tree.children(list);
                    // A guard excuses nothing that follows it.
                    never_run.extend(all.iter().rev().take_while(|&&last| is_guard(tree, last)));
                    let pairs = all.windows(2).filter(|pair| is_switched(tree, pair[0]));
                    never_run.extend(pairs.map(|pair| pair[1]));
                }
                Syntax::Construct(IF | WHILE, &[test, then, orelse]) => match switch(tree, test) {
                    Some(false) => never_run.extend(statements(tree, &then)),
                    Some(true) if is_switched(tree, node) => {
                        never_run.extend(statements(tree, &orelse))
                    }
                    _ => {}
                },
                Syntax::Construct(TRY, &[body, handlers, _]) => {
                    let catches = |classes: &[&str]| {
                        let mut handlers = tree.children(handlers).iter();
                        handlers
                            .any(|&handler| names_class(tree, handler, classes))
                            .then(|| tree.span(body))
                    };
                    catching_none.extend(catches(&["AttributeError", "TypeError"]));
                    catching_unbound.extend(catches(&["NameError", "UnboundLocalError"]));
                }
                Syntax::Construct(TO_OPEN, &[name]) => _ = targets.insert(name),
                Syntax::Construct(OPEN | UPDATE_OPEN, &[name, ..]) => {
                    open.insert(name);
                    touches_globals |= matches!(tree.name(name), "globals" | "exec");
                }
                Syntax::Construct(ASSERT, &[test, _]) => asserted.push(tree.span(test)),
                Syntax::Construct(WITH, &[items, body]) => {
                    let mut managers =
                        tree.children(items).iter().filter_map(|&item| tree.children(item).first());
                    if managers.any(|&manager| expects_failure(tree, manager)) {
                        failing.push(tree.span(body));
                    }
                }
                // As in `assertRaises(E, lambda: f(None))`, or with the name of a local function.
                Syntax::Construct(CALL, &[_, args]) if expects_failure(tree, node) => {
                    for &arg in tree.children(args) {
                        match tree.get(arg) {
                            Syntax::Construct(CLOSURE, _) => failing.push(tree.span(arg)),
                            Syntax::Construct(LOCAL, &[name]) => _ = tried.insert(tree.name(name)),
                            _ => {}
                        }
                    }
                }
                Syntax::Construct(FUNCTION, &[name, .., body]) => functions.push((name, body)),
                _ => {}
            }
        }
        functions.retain(|&(name, _)| tried.contains(tree.name(name)));
        failing.extend(functions.iter().map(|&(_, body)| tree.span(body)));
        let [asserted, failing, catching_none, catching_unbound] =
            [asserted, failing, catching_none, catching_unbound].map(Places::new);
        Idioms {
            never_run,
            asserted,
            failing,
            catching_none,
            catching_unbound,
            open,
            targets,
            touches_globals,
        }
    }
}

/// Sorted spans, none inside another.
struct Places(Vec<Span>);

impl Places {
    fn new(mut spans: Vec<Span>) -> Self {
        spans.sort_unstable_by_key(|span| (span.start, std::cmp::Reverse(span.end)));
        spans.dedup_by(|inner, outer| outer.contains(*inner));
        Places(spans)
    }

    fn cover(&self, span: Span) -> bool {
        let before = &self.0[..self.0.partition_point(|place| place.start <= span.start)];
        before.last().is_some_and(|place| place.contains(span))
    }
}

/// The statements of a block, or the `if` that an `elif` stands for.
fn statements<'t>(tree: &'t Tree, block: &'t SyntaxId) -> &'t [SyntaxId] {
    match tree.get(*block) {
        Syntax::Construct(BLOCK, &[list]) => tree.children(list),
        _ => std::slice::from_ref(block),
    }
}

fn literal(tree: &Tree, expression: SyntaxId) -> Option<&Constant> {
    let Syntax::Construct(CONSTANT, &[value]) = tree.get(expression) else { return None };
    if let Syntax::Literal(constant) = tree.get(value) { Some(constant) } else { None }
}

/// The way that `test` is made to go, as by `if 0:` or `if False and slow:`.
fn switch(tree: &Tree, test: SyntaxId) -> Option<bool> {
    limits::with_stack(|| match tree.get(test) {
        Syntax::Construct(PLAIN, &[value]) => match *literal(tree, value)? {
            Constant::Bool(way) => Some(way),
            Constant::Int(number @ (0 | 1)) => Some(number == 1),
            _ => None,
        },
        Syntax::Construct(OPPOSITE, &[operand]) => switch(tree, operand).map(|way| !way),
        Syntax::Construct(BOTH, &[left, right]) => {
            [left, right].into_iter().find_map(|side| switch(tree, side).filter(|way| !way))
        }
        // `n == 0 or 1` is a mistake.
        Syntax::Construct(EITHER, &[left, right]) => {
            let value = tree.children(right).first().and_then(|&value| literal(tree, value));
            (switch(tree, left) == Some(true) || value == Some(&true.into())).then_some(true)
        }
        _ => None,
    })
}

/// Whether `statement` is an `if` that is made to go one way.
fn is_switched(tree: &Tree, statement: SyntaxId) -> bool {
    matches!(tree.get(statement), Syntax::Construct(IF, &[test, ..]) if switch(tree, test).is_some())
}

/// Whether `handler` names one of `classes`.
fn names_class(tree: &Tree, handler: SyntaxId, classes: &[&str]) -> bool {
    let Syntax::Construct(EXCEPT, [class, ..]) = tree.get(handler) else { return false };
    let named = match tree.get(*class) {
        Syntax::Construct(TUPLE, &[items]) => tree.children(items),
        _ => std::slice::from_ref(class),
    };
    named.iter().any(|&class| {
        matches!(tree.get(class), Syntax::Construct(OPEN, &[name]) if classes.contains(&tree.name(name)))
    })
}

/// Whether `call` is of `pytest.raises`, `assertRaises` or one of their kin.
fn expects_failure(tree: &Tree, call: SyntaxId) -> bool {
    callee_name(tree, call).is_some_and(|name| {
        name == "raises" || name.starts_with("assertRaises") || name.starts_with("assert_raises")
    })
}

/// The `f` of `f()` or `a.f()`.
fn callee_name(tree: &Tree, call: SyntaxId) -> Option<&str> {
    let Syntax::Construct(CALL, &[callee, _]) = tree.get(call) else { return None };
    match tree.get(callee) {
        Syntax::Construct(ATTRIBUTE | OPEN | LOCAL, &[.., name]) => Some(tree.name(name)),
        _ => None,
    }
}

/// Whether `operation` is spelled out to fail, as `1 / 0` and `None.name` are.
fn is_on_literals(tree: &Tree, operation: SyntaxId) -> bool {
    let is_literal = |&operand: &SyntaxId| literal(tree, operand).is_some();
    match tree.get(operation) {
        Syntax::Construct(BINARY, &[left, _, right]) => [left, right].iter().all(is_literal),
        Syntax::Construct(ATTRIBUTE | SUBSCRIPT | CALL, [object, _]) => is_literal(object),
        _ => false,
    }
}

/// Whether `statement` is there although it never runs: a `yield` makes its function a generator,
/// a string is a comment, and `assert False`, `raise AssertionError` or `self.fail()` says that
/// nothing gets here.
fn is_guard(tree: &Tree, statement: SyntaxId) -> bool {
    match tree.get(statement) {
        Syntax::Construct(EXPRESSION, &[value]) => {
            matches!(tree.constructor_id(value), Some(YIELD | DELEGATE))
                || matches!(literal(tree, value), Some(Constant::Text(_)))
                || callee_name(tree, value) == Some("fail")
        }
        Syntax::Construct(ASSERT, &[test, _]) => switch(tree, test) == Some(false),
        Syntax::Construct(RAISE, &[values]) => {
            tree.children(values).first().is_some_and(|&raised| is_assertion_error(tree, raised))
        }
        _ => false,
    }
}

fn is_assertion_error(tree: &Tree, raised: SyntaxId) -> bool {
    let class = match tree.get(raised) {
        Syntax::Construct(CALL | NEEDED, &[class, ..]) => class,
        _ => raised,
    };
    matches!(tree.get(class), Syntax::Construct(OPEN, &[name]) if tree.name(name) == "AssertionError")
}
