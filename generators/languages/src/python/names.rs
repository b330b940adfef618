//! Records the names of a lowered tree. Which scope has each name was settled in `syntax::symbols`,
//! because the constructs that read and write a name depend on it.

use rustc_hash::FxHashMap;
use semflow_framework::names::{Initial, Passing, Scopes};
use semflow_framework::tree::{Syntax, SyntaxId};
use semflow_framework::{Constant, Span, limits};

use super::generated::syntax::*;

/// What to record at the names of a target.
type Record = fn(&mut Scopes, SyntaxId);

const READ: Record = |scopes, name| scopes.read(name);
const ASSIGNED: Record = |scopes, name| scopes.assign(name);
const UPDATED: Record = |scopes, name| scopes.update(name);
/// For a name that the syntax demands or that other code may want, so that it is no dead store.
const FILLED: Record = |scopes, name| scopes.rebind(name);

/// The literal of a `Passed`.
pub(super) fn passing_sign(passing: Passing) -> Constant {
    Constant::text(match passing {
        Passing::Position => "/",
        Passing::Name => "=",
        Passing::Rest => "*",
        Passing::NamedRest => "**",
        _ => "",
    })
}

pub(super) fn resolve(scopes: &mut Scopes) {
    scopes.open_world();
    let root = scopes.tree().root();
    Resolver::default().code(scopes, scopes.tree().children(root));
}

#[derive(Default)]
struct Resolver {
    /// What each `Owned` says of the open name at its place.
    owned: FxHashMap<Span, (SyntaxId, usize)>,
}

impl Resolver {
    /// `record` is for the targets at the top of `node`.
    fn walk(&mut self, scopes: &mut Scopes, node: SyntaxId, record: Record) {
        limits::with_stack(|| self.visit(scopes, node, record));
    }

    fn visit(&mut self, scopes: &mut Scopes, node: SyntaxId, record: Record) {
        let tree = scopes.tree();
        let (constructor, children) = match tree.get(node) {
            Syntax::Construct(constructor, children) => (constructor, children),
            Syntax::List(items) => {
                return items.iter().for_each(|&item| self.walk(scopes, item, record));
            }
            _ => return,
        };
        match (constructor, children) {
            (LOCAL | PARAMETER, &[name]) => scopes.read(name),
            (ENCLOSING, &[name]) => scopes.mention(name),
            (OPEN, &[name]) => self.open(scopes, name, READ),
            (TO_LOCAL, &[name]) => record(scopes, name),
            (TO_OPEN, &[name]) => self.open(scopes, name, record),
            (UPDATE_LOCAL, &[name, _, value]) => {
                scopes.update(name);
                self.walk(scopes, value, FILLED);
            }
            (UPDATE_OPEN, &[name, _, value]) => {
                self.open(scopes, name, UPDATED);
                self.walk(scopes, value, FILLED);
            }
            (ASSIGN, &[targets, value]) => {
                // A decorator or a base class may register what is defined. With several targets, a
                // function lives on under its other names.
                let is_filled = match tree.constructor_id(value) {
                    Some(DECORATED | CLASS | ANNOTATION) => true,
                    Some(CLOSURE | SUSPENDED) => tree.children(targets).len() > 1,
                    _ => false,
                };
                self.walk(scopes, targets, if is_filled { FILLED } else { ASSIGNED });
                self.walk(scopes, value, FILLED);
            }
            (NAMED, &[target, value]) => {
                self.walk(scopes, target, ASSIGNED);
                self.walk(scopes, value, FILLED);
            }
            (DELETE, &[target]) => self.deleted(scopes, target),
            (HALTING, &[name, callee]) => {
                scopes.assume_never_returns(node, tree.name(name));
                self.walk(scopes, callee, FILLED);
            }
            (REFLECTIVE, &[callee]) => {
                scopes.expose_locals();
                self.walk(scopes, callee, FILLED);
            }
            (COMPREHENSION | SET_COMPREHENSION | DICT_COMPREHENSION, _) => {
                self.comprehension(scopes, children)
            }
            (FUNCTION, &[name, ..]) => {
                scopes.function(node, Some(tree.name(name)), |scopes| self.code(scopes, children))
            }
            _ => children.iter().for_each(|&child| self.walk(scopes, child, FILLED)),
        }
    }

    /// Resolves the children of a `Function`.
    fn code(&mut self, scopes: &mut Scopes, children: &[SyntaxId]) {
        let &[_, parameters, declarations, locals, body] = children else { return };
        let (tree, mut passed) = (scopes.tree(), FxHashMap::default());
        for &declaration in tree.children(declarations) {
            let Syntax::Construct(constructor, &[name, literal]) = tree.get(declaration) else {
                continue;
            };
            match (constructor, tree.get(literal)) {
                (OWNED, Syntax::Literal(&Constant::Int(levels))) => {
                    self.owned.insert(tree.span(declaration), (name, levels as usize));
                }
                (PASSED, Syntax::Literal(sign)) => {
                    let all = [Passing::Position, Passing::Name, Passing::Rest, Passing::NamedRest];
                    let passing = all.into_iter().find(|&passing| passing_sign(passing) == *sign);
                    passed.extend(passing.map(|passing| (tree.name(name), passing)));
                }
                _ => {}
            }
        }
        for &name in tree.children(parameters) {
            let passing = passed.get(tree.name(name)).copied();
            scopes.parameter_passed(name, passing.unwrap_or(Passing::PositionOrName));
        }
        tree.children(locals).iter().for_each(|&name| scopes.hoist(name, Initial::Unset));
        self.walk(scopes, declarations, FILLED);
        self.walk(scopes, body, FILLED);
    }

    /// Open names stay out of the lexical scopes, since a class hides its names from its methods.
    fn open(&self, scopes: &mut Scopes, name: SyntaxId, record: Record) {
        scopes.block(|scopes| {
            match self.owned.get(&scopes.tree().span(name)) {
                Some(&(variable, levels)) => scopes.use_external(name, variable, levels),
                None => scopes.use_global(name),
            }
            record(scopes, name);
        });
    }

    fn deleted(&mut self, scopes: &mut Scopes, target: SyntaxId) {
        limits::with_stack(|| match scopes.tree().get(target) {
            Syntax::Construct(TO_EACH | TO_PART | TO_REST, &[inner, ..]) => {
                self.deleted(scopes, inner)
            }
            Syntax::List(targets) => targets.iter().for_each(|&inner| self.deleted(scopes, inner)),
            _ => self.walk(scopes, target, UPDATED),
        })
    }

    /// The first iterable is outside the scope of the comprehension.
    fn comprehension(&mut self, scopes: &mut Scopes, children: &[SyntaxId]) {
        let tree = scopes.tree();
        let &[locals, clauses, element] = children else { return };
        let [first, rest @ ..] = tree.children(clauses) else { return };
        let &[target, iterable] = tree.children(*first) else { return };
        self.walk(scopes, iterable, FILLED);
        scopes.block(|scopes| {
            tree.children(locals).iter().for_each(|&name| scopes.hoist_in_block(name));
            for &node in [target].iter().chain(rest).chain([&element]) {
                self.walk(scopes, node, FILLED);
            }
        });
    }
}
