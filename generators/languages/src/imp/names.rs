//! Name resolution for IMP: every variable belongs to the top level.

use semflow_framework::names::Scopes;
use semflow_framework::tree::{Syntax, SyntaxId};

use super::generated::syntax::*;

pub(super) fn resolve(scopes: &mut Scopes) {
    let tree = scopes.tree();
    for node in (0..tree.size()).map(SyntaxId::new) {
        match tree.get(node) {
            Syntax::Construct(VAR, &[name]) => scopes.read(name),
            Syntax::Construct(ASSIGN, &[name, _]) => scopes.assign(name),
            _ => {}
        }
    }
}
