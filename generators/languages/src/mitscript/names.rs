//! Name resolution for MITScript: what a body assigns is local to it, unless it says `global`.

use semflow_framework::names::{Initial, Scopes};
use semflow_framework::tree::{Syntax, SyntaxId, Tree};
use semflow_framework::{Constant, limits};

use super::generated::syntax::*;

pub(super) fn resolve(scopes: &mut Scopes) {
    scopes.builtins(&["print", "input", "intcast"]);
    walk(scopes, scopes.tree().root(), None);
}

/// `given_to` is the name that `node` is being assigned to, which a function takes for its own.
fn walk(scopes: &mut Scopes, node: SyntaxId, given_to: Option<SyntaxId>) {
    let tree = scopes.tree();
    match tree.get(node) {
        Syntax::Construct(CONSTANT, _) => {}
        Syntax::Construct(VAR, &[name]) => scopes.read(name),
        Syntax::Construct(ASSIGN, &[name, value]) => {
            scopes.assign(name);
            walk(scopes, value, Some(name));
        }
        Syntax::Construct(ASSIGN_FIELD, &[record, field, value]) => {
            walk(scopes, record, None);
            walk(scopes, value, Some(field));
        }
        Syntax::Construct(RECORD, &[fields, values]) => limits::with_stack(|| {
            for (&field, &value) in tree.children(fields).iter().zip(tree.children(values)) {
                walk(scopes, value, Some(field));
            }
        }),
        Syntax::Construct(FUN, &[code]) => {
            function(scopes, code, given_to.map(|name| tree.name(name)))
        }
        _ => limits::with_stack(|| {
            tree.children(node).iter().for_each(|&child| walk(scopes, child, None))
        }),
    }
}

fn function(scopes: &mut Scopes, code: SyntaxId, name: Option<&str>) {
    let tree = scopes.tree();
    let &[parameters, body] = tree.children(code) else { return };
    scopes.function(code, name, |scopes| {
        tree.children(parameters).iter().for_each(|&parameter| scopes.parameter(parameter));
        let (assigned, globals) = declarations(tree, body);
        assigned.into_iter().for_each(|name| scopes.hoist(name, Initial::Default(Constant::Nil)));
        globals.into_iter().for_each(|name| scopes.use_global(name));
        walk(scopes, body, None);
    });
}

/// The names that `body` assigns and those that it declares `global`, nested functions aside.
fn declarations(tree: &Tree, body: SyntaxId) -> (Vec<SyntaxId>, Vec<SyntaxId>) {
    let (mut assigned, mut globals, mut waiting) = (Vec::new(), Vec::new(), vec![body]);
    while let Some(node) = waiting.pop() {
        match tree.get(node) {
            Syntax::Construct(ASSIGN, &[name, _]) => assigned.push(name),
            Syntax::Construct(GLOBAL, &[name]) => globals.push(name),
            Syntax::Construct(IF | IF_ELSE | WHILE, [_, bodies @ ..]) => {
                waiting.extend(bodies.iter().rev())
            }
            Syntax::Construct(BLOCK, &[statements]) => {
                waiting.extend(tree.children(statements).iter().rev())
            }
            _ => {}
        }
    }
    (assigned, globals)
}
