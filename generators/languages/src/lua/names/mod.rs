//! Name resolution for Lua: locals are lexical, and every other name belongs to the outside world.

mod library;

use semflow_framework::limits;
use semflow_framework::names::Scopes;
use semflow_framework::tree::{Syntax, SyntaxId, Tree};

use super::generated::syntax::*;

/// Every access to a global reads this variable unseen, so a local of this name is treated as a
/// global: always live, and never known.
const ENVIRONMENT: &str = "_ENV";

pub(super) fn resolve(scopes: &mut Scopes) {
    scopes.open_world();
    walk(scopes, scopes.tree().root());
    library::assume(scopes);
}

fn walk(scopes: &mut Scopes, node: SyntaxId) {
    let tree = scopes.tree();
    match tree.get(node) {
        Syntax::Construct(LOCAL | PENDING_LOCAL | GLOBAL, &[name]) => scopes.read(name),
        Syntax::Construct(CONSTANT, _) | Syntax::Name(_) | Syntax::Literal(_) => {}
        _ => limits::with_stack(|| walk_inside(scopes, node)),
    }
}

fn walk_inside(scopes: &mut Scopes, node: SyntaxId) {
    let tree = scopes.tree();
    match tree.get(node) {
        Syntax::Construct(DECLARE, &[name]) => introduce(scopes, name, declare),
        Syntax::Construct(DEFINE, &[name, value]) => {
            walk_value(scopes, value, || tree.name(name).to_owned());
            introduce(scopes, name, Scopes::define);
        }
        Syntax::Construct(DEFINE_MANY, &[stores]) => introduce_all(scopes, stores, Scopes::define),
        Syntax::Construct(LOCAL_FUNCTION, &[name, code]) => {
            introduce(scopes, name, Scopes::define);
            scopes.function(code, Some(tree.name(name)), |scopes| walk(scopes, code));
        }
        Syntax::Construct(ASSIGN_LOCAL | ASSIGN_GLOBAL, &[name, value]) => {
            scopes.assign(name);
            walk_value(scopes, value, || tree.name(name).to_owned());
        }
        Syntax::Construct(TO_LOCAL | TO_GLOBAL, &[name, value, rest]) => {
            scopes.assign(name);
            walk(scopes, value);
            walk(scopes, rest);
        }
        Syntax::Construct(ASSIGN_FIELD, &[table, key, value]) => {
            walk(scopes, table);
            walk_value(scopes, value, || path(tree, table, key));
        }
        Syntax::Construct(NAMED_ITEM, &[key, value]) => {
            walk_value(scopes, value, || tree.name(key).to_owned());
        }
        Syntax::Construct(CLOSURE, &[code]) => {
            scopes.function(code, None, |scopes| walk(scopes, code));
        }
        Syntax::Construct(FUNCTION, &[parameters, body]) => {
            for &parameter in tree.children(parameters) {
                scopes.parameter(parameter);
                if tree.name(parameter) == ENVIRONMENT {
                    scopes.use_global(parameter);
                }
            }
            walk(scopes, body);
        }
        // A block is no scope by itself, as the test of a `repeat` sees the locals of its body.
        Syntax::Construct(REPEAT, &[body, test]) => scopes.block(|scopes| {
            walk(scopes, body);
            walk(scopes, test);
        }),
        Syntax::Construct(DO | IF | IF_ELSE | WHILE, parts) => {
            parts.iter().for_each(|&part| scopes.block(|scopes| walk(scopes, part)));
        }
        Syntax::Construct(NUMERIC_FOR, &[name, bounds, body]) => scopes.block(|scopes| {
            walk(scopes, bounds);
            introduce(scopes, name, Scopes::bind);
            walk(scopes, body);
        }),
        Syntax::Construct(GENERIC_FOR, &[values, stores, body]) => scopes.block(|scopes| {
            walk(scopes, values);
            introduce_all(scopes, stores, Scopes::bind);
            walk(scopes, body);
        }),
        Syntax::Construct(CLOSING, &[name, scope]) => {
            scopes.mention(name);
            walk(scopes, scope);
        }
        _ => tree.children(node).iter().for_each(|&child| walk(scopes, child)),
    }
}

/// Walks a value that is stored. A function is called after the place that it is stored in.
fn walk_value(scopes: &mut Scopes, value: SyntaxId, place: impl FnOnce() -> String) {
    match scopes.tree().get(value) {
        Syntax::Construct(CLOSURE, &[code]) => {
            scopes.function(code, Some(&place()), |scopes| walk(scopes, code));
        }
        _ => walk(scopes, value),
    }
}

/// Spells `table.key`, as far back as it is made of names.
fn path(tree: &Tree, mut table: SyntaxId, key: SyntaxId) -> String {
    let mut names = vec![tree.name(key)];
    while let Syntax::Construct(FIELD, &[outer, key]) = tree.get(table) {
        names.push(tree.name(key));
        table = outer;
    }
    if let Syntax::Construct(LOCAL | PENDING_LOCAL | GLOBAL, &[name]) = tree.get(table) {
        names.push(tree.name(name));
    }
    names.reverse();
    names.join(".")
}

fn introduce<'t>(scopes: &mut Scopes<'t>, name: SyntaxId, make: fn(&mut Scopes<'t>, SyntaxId)) {
    if scopes.tree().name(name) == ENVIRONMENT { scopes.assign(name) } else { make(scopes, name) }
}

/// Makes the variables of `stores`, none of which its values can see.
fn introduce_all<'t>(
    scopes: &mut Scopes<'t>,
    stores: SyntaxId,
    make: fn(&mut Scopes<'t>, SyntaxId),
) {
    let tree = scopes.tree();
    let links = || {
        std::iter::successors(Some(stores), |&link| match tree.get(link) {
            Syntax::Construct(TO_LOCAL | UNSET, &[.., rest]) => Some(rest),
            _ => None,
        })
        .map(|link| tree.get(link))
    };
    for link in links() {
        if let Syntax::Construct(TO_LOCAL, &[_, values, _])
        | Syntax::Construct(SURPLUS, &[values]) = link
        {
            walk(scopes, values);
        }
    }
    for link in links() {
        match link {
            Syntax::Construct(TO_LOCAL, &[name, ..]) => introduce(scopes, name, make),
            Syntax::Construct(UNSET, &[name, _]) => introduce(scopes, name, declare),
            _ => {}
        }
    }
}

/// In 5.1, `arg` in an inner function with `...` means its arguments, and so has a value there.
fn declare(scopes: &mut Scopes, name: SyntaxId) {
    if scopes.tree().name(name) == "arg" { scopes.bind(name) } else { scopes.declare(name) }
}
