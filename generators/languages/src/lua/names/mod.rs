//! What is odd about Lua's names. `lua.sem` declares the rest.

mod library;

use semflow_framework::names::Scopes;
use semflow_framework::tree::{Syntax, SyntaxId, Tree};

use super::generated::syntax::*;

/// Every access to a global reads this variable unseen, so a local of this name is treated as a
/// global: always live, and never known.
const ENVIRONMENT: &str = "_ENV";

pub(super) fn resolve(scopes: &mut Scopes) {
    scopes.open_world();
    scopes.always_global(ENVIRONMENT);
    walk(scopes, scopes.tree().root());
    library::assume(scopes);
}

fn walk(scopes: &mut Scopes, node: SyntaxId) {
    scopes.walk_declared(node, |scopes, node| {
        // Most constructs are none of these, and are told so without a call.
        let constructor = scopes.tree().constructor_id(node);
        matches!(constructor, Some(DECLARE | DEFINE_MANY | GENERIC_FOR | ASSIGN_FIELD | CLOSING))
            && resolve_odd(scopes, node)
    });
}

/// Resolves `node` if it is odd, and says whether it is.
#[inline(never)]
fn resolve_odd(scopes: &mut Scopes, node: SyntaxId) -> bool {
    let tree = scopes.tree();
    match tree.get(node) {
        Syntax::Construct(DECLARE, &[name]) => declare(scopes, name),
        Syntax::Construct(DEFINE_MANY, &[stores]) => introduce_all(scopes, stores, Scopes::define),
        Syntax::Construct(GENERIC_FOR, &[values, stores, body]) => scopes.block(|scopes| {
            walk(scopes, values);
            introduce_all(scopes, stores, Scopes::bind);
            walk(scopes, body);
        }),
        // A function in a field is called after the whole path to it.
        Syntax::Construct(ASSIGN_FIELD, &[table, key, value]) => {
            let Syntax::Construct(CLOSURE, &[code]) = tree.get(value) else { return false };
            walk(scopes, table);
            let name = path(tree, table, key, is_method(tree, code, key));
            scopes.function(code, Some(&name), |scopes| walk(scopes, code));
        }
        // The rules read this variable, but the programmer does not.
        Syntax::Construct(CLOSING, &[name, scope]) => {
            scopes.mention(name);
            walk(scopes, scope);
        }
        _ => return false,
    }
    true
}

/// Whether `code` follows a colon and `key`, which then stands for its parameter `self`.
fn is_method(tree: &Tree, code: SyntaxId, key: SyntaxId) -> bool {
    let first =
        tree.children(code).first().and_then(|&parameters| tree.children(parameters).first());
    first.is_some_and(|&first| tree.span(first) == tree.span(key))
}

/// Spells `table.key` or `table:key`, as far back as it is made of names.
fn path(tree: &Tree, mut table: SyntaxId, key: SyntaxId, is_method: bool) -> String {
    let mut names = Vec::new();
    while let Syntax::Construct(FIELD, &[outer, key]) = tree.get(table) {
        names.push(tree.name(key));
        table = outer;
    }
    if let Syntax::Construct(LOCAL | PENDING_LOCAL | GLOBAL, &[name]) = tree.get(table) {
        names.push(tree.name(name));
    }
    names.reverse();
    let mark = if names.is_empty() {
        ""
    } else if is_method {
        ":"
    } else {
        "."
    };
    [&names.join("."), mark, tree.name(key)].concat()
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
            Syntax::Construct(TO_LOCAL, &[name, ..]) => make(scopes, name),
            Syntax::Construct(UNSET, &[name, _]) => declare(scopes, name),
            _ => {}
        }
    }
}

/// In 5.1, `arg` in an inner function with `...` means its arguments, and so has a value there.
fn declare(scopes: &mut Scopes, name: SyntaxId) {
    if scopes.tree().name(name) == "arg" { scopes.bind(name) } else { scopes.declare(name) }
}
