//! Name resolution: `let` is visible from the end of its statement, and a function in its whole block.

use semflow::limits;
use semflow::names::Scopes;
use semflow::tree::SyntaxId;

pub fn resolve(scopes: &mut Scopes) {
    scopes.builtins(&["print", "input"]);
    walk(scopes, scopes.tree().root());
}

fn walk(scopes: &mut Scopes, node: SyntaxId) {
    let tree = scopes.tree();
    limits::with_stack(|| match (tree.constructor_name(node), tree.children(node)) {
        ("Var", &[name]) => scopes.read(name),
        ("Declare", &[name]) => scopes.declare(name),
        ("Assign", &[name, value]) => {
            scopes.assign(name);
            walk(scopes, value);
        }
        ("Increase", &[name, amount]) => {
            scopes.update(name);
            walk(scopes, amount);
        }
        ("Let", &[name, value]) => {
            walk(scopes, value);
            scopes.define(name);
        }
        ("Block", &[statements]) => scopes.block(|scopes| {
            for &statement in tree.children(statements) {
                if let ("Define", &[name, code]) =
                    (tree.constructor_name(statement), tree.children(statement))
                {
                    scopes.bind_function(name, code);
                }
            }
            walk(scopes, statements);
        }),
        ("Define", &[name, code]) => {
            scopes.function(code, Some(tree.name(name)), |scopes| walk(scopes, code))
        }
        ("Function", &[parameters, body]) => {
            tree.children(parameters).iter().for_each(|&parameter| scopes.parameter(parameter));
            walk(scopes, body);
        }
        ("Catch", &[body, name, handler]) => scopes.block(|scopes| {
            walk(scopes, body);
            scopes.bind(name);
            walk(scopes, handler);
        }),
        (_, children) => children.iter().for_each(|&child| walk(scopes, child)),
    });
}
