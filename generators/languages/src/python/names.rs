//! Records the names of a lowered tree. Which scope has each name was settled in `syntax::symbols`,
//! because the constructs that read and write a name depend on it.

use semflow_framework::limits;
use semflow_framework::names::{Initial, Scopes};
use semflow_framework::tree::{Syntax, SyntaxId};

use super::generated::syntax::*;

/// What to record at the names of a target.
type Record = fn(&mut Scopes, SyntaxId);

const ASSIGNED: Record = |scopes, name| scopes.assign(name);
const UPDATED: Record = |scopes, name| scopes.update(name);
/// For a name that the syntax demands or that other code may want, so that it is no dead store.
const FILLED: Record = |scopes, name| scopes.rebind(name);

pub(super) fn resolve(scopes: &mut Scopes) {
    scopes.open_world();
    let root = scopes.tree().root();
    scopes.tree().children(root).iter().for_each(|&child| walk(scopes, child, FILLED));
}

/// `record` is for the targets at the top of `node`.
fn walk(scopes: &mut Scopes, node: SyntaxId, record: Record) {
    limits::with_stack(|| visit(scopes, node, record));
}

fn visit(scopes: &mut Scopes, node: SyntaxId, record: Record) {
    let tree = scopes.tree();
    let (constructor, children) = match tree.get(node) {
        Syntax::Construct(constructor, children) => (constructor, children),
        Syntax::List(items) => return items.iter().for_each(|&item| walk(scopes, item, record)),
        _ => return,
    };
    match (constructor, children) {
        (LOCAL | PARAMETER, &[name]) => scopes.read(name),
        (ENCLOSING, &[name]) => scopes.mention(name),
        (OPEN, &[name]) => open(scopes, name, |scopes, name| scopes.read(name)),
        (TO_LOCAL, &[name]) => record(scopes, name),
        (TO_OPEN, &[name]) => open(scopes, name, record),
        (UPDATE_LOCAL, &[name, _, value]) => {
            scopes.update(name);
            walk(scopes, value, FILLED);
        }
        (UPDATE_OPEN, &[name, _, value]) => {
            open(scopes, name, UPDATED);
            walk(scopes, value, FILLED);
        }
        (ASSIGN, &[targets, value]) => {
            // A decorator or a base class may register what is defined. With several targets, a
            // function lives on under its other names.
            let is_filled = match tree.constructor_id(value) {
                Some(DECORATED | CLASS | ANNOTATION) => true,
                Some(CLOSURE | SUSPENDED) => tree.children(targets).len() > 1,
                _ => false,
            };
            walk(scopes, targets, if is_filled { FILLED } else { ASSIGNED });
            walk(scopes, value, FILLED);
        }
        (NAMED, &[target, value]) => {
            walk(scopes, target, ASSIGNED);
            walk(scopes, value, FILLED);
        }
        (DELETE, &[target]) => deleted(scopes, target),
        (HALTING, &[name, callee]) => {
            scopes.assume_never_returns(node, tree.name(name));
            walk(scopes, callee, FILLED);
        }
        (REFLECTIVE, &[callee]) => {
            scopes.expose_locals();
            walk(scopes, callee, FILLED);
        }
        (COMPREHENSION, &[locals, clauses, element]) => {
            comprehension(scopes, tree.children(locals), tree.children(clauses), element)
        }
        (FUNCTION, &[name, parameters, others, locals, body]) => {
            scopes.function(node, Some(tree.name(name)), |scopes| {
                tree.children(parameters).iter().for_each(|&name| scopes.parameter(name));
                tree.children(locals).iter().for_each(|&name| scopes.hoist(name, Initial::Unset));
                walk(scopes, others, FILLED);
                walk(scopes, body, FILLED);
            })
        }
        _ => children.iter().for_each(|&child| walk(scopes, child, FILLED)),
    }
}

/// Nothing is known of an open name, so all with one spelling can share the module's variable.
fn open(scopes: &mut Scopes, name: SyntaxId, record: Record) {
    scopes.block(|scopes| {
        scopes.use_global(name);
        record(scopes, name);
    });
}

fn deleted(scopes: &mut Scopes, target: SyntaxId) {
    match scopes.tree().get(target) {
        Syntax::Construct(TO_EACH, &[targets]) => {
            for &target in scopes.tree().children(targets) {
                limits::with_stack(|| deleted(scopes, target));
            }
        }
        _ => walk(scopes, target, UPDATED),
    }
}

/// The first iterable is outside the scope of the comprehension.
fn comprehension(scopes: &mut Scopes, locals: &[SyntaxId], clauses: &[SyntaxId], last: SyntaxId) {
    let [first, rest @ ..] = clauses else { return };
    let &[target, iterable] = scopes.tree().children(*first) else { return };
    walk(scopes, iterable, FILLED);
    scopes.block(|scopes| {
        locals.iter().for_each(|&name| scopes.hoist_in_block(name));
        [target].iter().chain(rest).chain([&last]).for_each(|&node| walk(scopes, node, FILLED));
    });
}
