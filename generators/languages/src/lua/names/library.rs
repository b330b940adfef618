//! What is assumed of Lua's standard library: `error` and `os.exit` do not return.

use semflow_framework::Constant;
use semflow_framework::names::Scopes;
use semflow_framework::tree::{Syntax, SyntaxId};

use crate::lua::generated::syntax::*;

const ERROR: &str = "error";
const OS: &str = "os";
const EXIT: &str = "exit";

/// Marks the uses of those two, unless the file may put something else in their place.
pub(super) fn assume(scopes: &mut Scopes) {
    let tree = scopes.tree();
    let global = |node| match tree.get(node) {
        Syntax::Construct(GLOBAL, &[name]) => tree.name(name),
        _ => "",
    };
    let mut uses = Vec::new();
    let (mut globals_set, mut keys, mut reaches_globals) = (Vec::new(), Vec::new(), false);
    let known =
        |spelling: &[u8]| [ERROR, OS, EXIT].into_iter().find(|name| name.as_bytes() == spelling);
    for node in (0..tree.size()).map(SyntaxId::new) {
        match tree.get(node) {
            Syntax::Construct(GLOBAL, _) => match global(node) {
                ERROR => uses.push((node, ERROR)),
                "getfenv" => reaches_globals = true,
                "setfenv" => return,
                _ => {}
            },
            Syntax::Construct(FIELD, &[table, key]) if global(table) == OS => {
                uses.extend((tree.name(key) == EXIT).then_some((node, "os.exit")))
            }
            Syntax::Construct(ASSIGN_GLOBAL | TO_GLOBAL, &[name, ..]) => {
                globals_set.extend(known(tree.name(name).as_bytes()))
            }
            Syntax::Construct(ASSIGN_FIELD, &[_, key, _]) => {
                keys.extend(known(tree.name(key).as_bytes()))
            }
            Syntax::Literal(Constant::Text(text)) => keys.extend(known(text)),
            _ => {}
        }
    }
    // `_G` may be a variable, or a field as of `package.loaded`.
    let spells_globals = |node| {
        tree.name(node) == "_G"
            || matches!(tree.get(node), Syntax::Literal(Constant::Text(text)) if **text == *b"_G")
    };
    reaches_globals |= !keys.is_empty() && (0..tree.size()).map(SyntaxId::new).any(spells_globals);
    let is_replaced =
        |name| globals_set.contains(&name) || (reaches_globals && keys.contains(&name));
    let kept = [!is_replaced(ERROR), !is_replaced(OS) && !keys.contains(&EXIT)];
    if !uses.is_empty() && (0..tree.size()).all(|node| tree.name(SyntaxId::new(node)) != "_ENV") {
        for (node, name) in uses.into_iter().filter(|usage| kept[usize::from(usage.1 != ERROR)]) {
            scopes.assume_never_returns(node, name);
        }
    }
}
