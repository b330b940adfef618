//! Name resolution for Tiger: variables and functions share one lexical namespace.

use semflow_framework::limits;
use semflow_framework::names::Scopes;
use semflow_framework::tree::{Syntax, SyntaxId};

use super::generated::syntax::*;

const LIBRARY: [&str; 11] = [
    "print",
    "printi",
    "flush",
    "getchar",
    "ord",
    "chr",
    "size",
    "substring",
    "concat",
    "not",
    "exit",
];

pub(super) fn resolve(scopes: &mut Scopes) {
    scopes.builtins(&LIBRARY);
    walk(scopes, scopes.tree().root());
}

fn walk(scopes: &mut Scopes, node: SyntaxId) {
    let tree = scopes.tree();
    limits::with_stack(|| match tree.get(node) {
        Syntax::Construct(VAR, &[name]) => scopes.read(name),
        Syntax::Construct(CALL, &[callee, args]) => {
            scopes.mention(callee);
            walk(scopes, args);
        }
        Syntax::Construct(ASSIGN, &[name, value]) => {
            scopes.assign(name);
            walk(scopes, value);
        }
        Syntax::Construct(LET, &[declarations, body]) => scopes.block(|scopes| {
            walk(scopes, declarations);
            walk(scopes, body);
        }),
        Syntax::Construct(VARIABLE, &[name, value]) => {
            walk(scopes, value);
            scopes.define(name);
        }
        Syntax::Construct(FOR, &[counter, low, high, body]) => scopes.block(|scopes| {
            walk(scopes, low);
            walk(scopes, high);
            scopes.bind(counter);
            walk(scopes, body);
        }),
        Syntax::Construct(FUNCTIONS, &[names, bodies]) => {
            let batch = || tree.children(names).iter().zip(tree.children(bodies));
            batch().for_each(|(&name, &code)| scopes.bind_function(name, code));
            batch().for_each(|(&name, &code)| {
                scopes.function(code, Some(tree.name(name)), |scopes| walk(scopes, code))
            });
        }
        Syntax::Construct(FUNCTION, &[parameters, body]) => {
            tree.children(parameters).iter().for_each(|&parameter| scopes.parameter(parameter));
            walk(scopes, body);
        }
        _ => tree.children(node).iter().for_each(|&child| walk(scopes, child)),
    });
}
