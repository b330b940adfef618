//! What generated code and interpreted mode build graphs with. Nothing else should need it.
//!
//! Take a loop that `break` can leave. Its generated function does this:
//!
//! ```
//! # use semflow_framework::builder::prelude::*;
//! # const BREAK: ConstructorId = ConstructorId::new(0);
//! fn while_(b: &mut Builder, node: SyntaxId) -> Value {
//!     let [test, body] = b.children(node);
//!     b.statement();
//!     let mut done = Flow::default();
//!     let head = b.loop_head();
//!     let tested = b.eval(test); // adds the graph of the test
//!     let fork = b.fork();
//!
//!     b.when(fork, tested, true); // an edge with no target yet
//!     let mark = b.mark_for(&[BREAK]);
//!     b.eval(body); // leads that edge into the graph of the body
//!     let mut caught = b.catch(mark, &[BREAK]);
//!     b.jump(head);
//!
//!     b.resume(caught.take(BREAK)); // the edges of every `break` in the body
//!     b.park(&mut done);
//!     b.when(fork, tested, false);
//!     b.resume(done); // both ways out go on to whatever follows the loop
//!     Value::UNKNOWN
//! }
//! ```
//!
//! The edges with no target yet are a [`Flow`]: the loose ends of the paths that have got this far.
//! A [`Builder`] has one *current flow*, and each method extends it, sets it aside or picks another
//! up. With no current flow the code is unreachable and nothing is added. So if the body has no
//! `break`, the lines for it add nothing. A `return` in the body is not caught here, and its edge
//! waits for a construct further out.

pub(crate) mod detail;
mod effects;
mod exits;
mod flow;

use std::cell::Cell;
use std::sync::Arc;

pub use effects::{Value, Values};
pub use exits::{Caught, Mark};
pub use flow::{Agenda, Anchor, Flow, Fork};

use self::detail::Detail;
use crate::cfg::draft::{Draft, Pools};
use crate::cfg::{Cfg, NodeRole};
use crate::names::FunctionId;
use crate::signature::{ConstructorId, Signature};
use crate::tree::{Syntax, SyntaxId, Tree};
use crate::{Constant, Diagnostic, Program, limits};

/// The names that generated code uses.
pub mod prelude {
    pub use super::{Agenda, Builder, Flow, Generated, Items, Value, Values};
    pub use crate::Constant;
    pub use crate::names::{ScopeAction as Scope, Usage};
    pub use crate::signature::{
        ConstructorId, ConstructorKind as Kind, FieldType as Field, Given, Operator, Primitive,
        PrimitiveId, Role, Signature,
    };
    pub use crate::tree::SyntaxId;
}

/// Adds the graph of one construct to the current flow, and gives its normal result.
pub type Generator = fn(&mut Builder, SyntaxId) -> Value;

/// All that was generated from one semantics.
#[derive(Clone, Copy, Debug)]
pub struct Generated {
    signature: fn() -> Signature,
    expressions: Generator,
    statements: Option<Generator>,
    fingerprint: Option<u64>,
}

impl Generated {
    /// The signature, and the generator of `expr` graphs.
    pub const fn new(signature: fn() -> Signature, expressions: Generator) -> Self {
        Generated { signature, expressions, statements: None, fingerprint: None }
    }

    /// Adds the fingerprint of the `.sem` file.
    pub const fn with_fingerprint(self, fingerprint: u64) -> Self {
        Generated { fingerprint: Some(fingerprint), ..self }
    }

    /// A hash of the tokens of the `.sem` file. Code from the first release has none.
    pub fn fingerprint(&self) -> Option<u64> {
        self.fingerprint
    }

    /// Adds the generator of `stmt` graphs.
    pub const fn with_statements(self, statements: Generator) -> Self {
        Generated { statements: Some(statements), ..self }
    }

    /// The declarations of the semantics.
    pub fn signature(&self) -> Signature {
        (self.signature)()
    }

    /// The generator of graphs with this much detail.
    pub fn generator(&self, detail: Detail) -> Option<Generator> {
        match detail {
            Detail::Expressions => Some(self.expressions),
            Detail::Statements => self.statements,
        }
    }
}

/// The rest of a list in the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Items {
    list: SyntaxId,
    skipped: u32,
}

impl From<SyntaxId> for Items {
    fn from(list: SyntaxId) -> Self {
        Items { list, skipped: 0 }
    }
}

impl Items {
    /// The list that these are the last items of.
    pub fn list(self) -> SyntaxId {
        self.list
    }

    /// The items.
    pub fn slice(self, tree: &Tree) -> &[SyntaxId] {
        &tree.children(self.list)[self.skipped as usize..]
    }

    /// The first item and the rest, unless there are none.
    pub fn split(self, tree: &Tree) -> Option<(SyntaxId, Items)> {
        Some((*self.slice(tree).first()?, Items { skipped: self.skipped + 1, ..self }))
    }
}

/// The room on the stack is checked only once in this many levels.
const LEVELS_PER_CHECK: u32 = 8;

/// How the construct being built shows in the graph.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shown {
    Inline,
    AsOneNode,
    AsTwoNodes,
}

#[derive(Clone, Copy)]
struct Scope {
    construct: SyntaxId,
    shown: Shown,
    /// The nearest construct that has nodes, to which inner nodes belong.
    owner: SyntaxId,
}

/// Builds the graph of one function.
pub struct Builder<'a> {
    program: &'a Program,
    generator: &'a dyn Fn(&mut Builder, SyntaxId) -> Value,
    root: SyntaxId,
    scope: Scope,
    parts: Draft,
    pools: Pools,
    current: Flow,
    /// Set when the last node belongs to a finished statement, and must take no more effects.
    is_sealed: bool,
    pending: Vec<exits::Pending>,
    /// The exits that get an edge where they are only possible.
    awaited: Cell<exits::Kinds>,
    /// By exit and position: the temporary that holds what it carries.
    carriers: Vec<((ConstructorId, usize), Value)>,
    halted: Flow,
    constants: Vec<Constant>,
    listed: Vec<Value>,
    may_have_idle_nodes: bool,
    /// How many calls have given code that was not run at once.
    unrun_calls: usize,
    /// How often rules have recurred. That can take long and yet add no node.
    recursions: usize,
    /// How many evaluations are under way, one inside another.
    depth: u32,
    node_limit: usize,
    error: Option<Diagnostic>,
}

thread_local! {
    /// Empty arrays that have room from the function before. Most functions then grow none.
    static SPARE: Cell<Option<(Draft, Pools)>> = const { Cell::new(None) };
}

/// Builds the graph of `function`, calling `generator` for each construct that control reaches.
pub fn build<'p>(
    program: &'p Program,
    function: FunctionId,
    generator: &dyn Fn(&mut Builder, SyntaxId) -> Value,
) -> Result<Cfg<'p>, Diagnostic> {
    build_awaiting(program, function, generator, exits::Kinds::MAX)
}

/// Like [`build`], but a call or a primitive that may end with an exit gets no edge for it if that
/// edge would leave the function at once, and no other function can tell where it was left.
pub fn build_without_ways_out<'p>(
    program: &'p Program,
    function: FunctionId,
    generator: &dyn Fn(&mut Builder, SyntaxId) -> Value,
) -> Result<Cfg<'p>, Diagnostic> {
    let awaited = if program.names().leaves_traces(function) { exits::Kinds::MAX } else { 0 };
    build_awaiting(program, function, generator, awaited)
}

fn build_awaiting<'p>(
    program: &'p Program,
    function: FunctionId,
    generator: &dyn Fn(&mut Builder, SyntaxId) -> Value,
    awaited: exits::Kinds,
) -> Result<Cfg<'p>, Diagnostic> {
    let root = program.names().function(function).code;
    let (parts, pools) = SPARE.take().unwrap_or_default();
    let mut b = Builder {
        program,
        generator,
        root,
        scope: Scope { construct: root, shown: Shown::Inline, owner: root },
        parts,
        pools,
        current: Flow::default(),
        is_sealed: false,
        pending: Vec::new(),
        awaited: Cell::new(awaited),
        carriers: Vec::new(),
        halted: Flow::default(),
        constants: Vec::new(),
        listed: Vec::new(),
        may_have_idle_nodes: false,
        unrun_calls: 0,
        recursions: 0,
        depth: 0,
        node_limit: limits::graph_nodes(program.tree().size()),
        error: None,
    };
    b.add_node(NodeRole::Enter);
    let result = generator(&mut b, root);
    b.pools.loses_values |= result.is_list();
    b.pools.delays_calls |= b.unrun_calls > 0;
    b.pools.result = Some(b.operand(result));
    b.resume_every_exit();
    let mut exit = b.add_node(NodeRole::Exit);
    if let Some(error) = b.error {
        return Err(error);
    }
    b.parts.edges.retain(|edge| edge.to.index() < flow::LOOSE);
    let (parts, pools) = if b.may_have_idle_nodes {
        (b.parts.take_without_idle_nodes(&mut exit), b.pools.take())
    } else {
        (b.parts.take(), b.pools.take())
    };
    SPARE.set(Some((b.parts, b.pools)));
    Ok(parts.finish(program, function, Arc::new(pools), exit))
}

impl<'a> Builder<'a> {
    /// The tree of the program.
    #[inline]
    pub fn tree(&self) -> &'a Tree {
        self.program.tree()
    }

    /// The children of `node`, which has `N`.
    #[inline(always)]
    pub fn children<const N: usize>(&self, node: SyntaxId) -> [SyntaxId; N] {
        let children = &self.tree().children(node)[..N];
        std::array::from_fn(|index| children[index])
    }

    /// The children of `node`, if it is built by `constructor`.
    pub fn children_if<const N: usize>(
        &self,
        node: SyntaxId,
        constructor: ConstructorId,
    ) -> Option<[SyntaxId; N]> {
        (self.tree().constructor_id(node) == Some(constructor)).then(|| self.children(node))
    }

    /// The items of `list`.
    pub fn items(&self, list: impl Into<Items>) -> impl Iterator<Item = SyntaxId> + 'a {
        list.into().slice(self.tree()).iter().copied()
    }

    /// The first item of `list` and the rest, unless it is empty.
    pub fn split(&self, list: impl Into<Items>) -> Option<(SyntaxId, Items)> {
        list.into().split(self.tree())
    }

    /// Whether two pieces of syntax are spelled alike.
    pub fn same(&self, left: SyntaxId, right: SyntaxId) -> bool {
        match (self.tree().get(left), self.tree().get(right)) {
            (Syntax::Name(left), Syntax::Name(right)) => left == right,
            _ => self.tree().same_syntax(left, right),
        }
    }

    /// Starts a construct that has an enter node and an exit node.
    pub fn enter(&mut self) {
        self.start(Shown::AsTwoNodes);
    }

    /// Starts a construct that has one node.
    pub fn statement(&mut self) {
        self.start(Shown::AsOneNode);
    }

    /// Starts a construct that has no node, and adds its effects to its statement's.
    #[inline]
    pub fn inline(&mut self) {
        self.start(Shown::Inline);
    }

    #[inline(always)]
    fn start(&mut self, shown: Shown) {
        let construct = self.scope.construct;
        // The function's entry and exit serve as the nodes of its outermost construct.
        if shown != Shown::Inline && construct != self.root {
            self.scope = Scope { construct, shown, owner: construct };
            self.add_node(NodeRole::Enter);
        }
        if !self.tree().constructor(construct).is_some_and(|constructor| constructor.is_group()) {
            self.open_node();
            self.parts.entered.push(construct);
        }
    }

    /// Adds the exit node of a construct that was started by [`enter`](Self::enter).
    pub fn exit(&mut self) {
        if self.scope.shown != Shown::AsTwoNodes || !self.is_reachable() {
            return;
        }
        // The construct's own last effects move to its exit node.
        let mut first_effect = self.parts.effects.len();
        if let Some(node) = self.writable_node() {
            let effects = &self.parts.effects[self.parts.effect_range(node)];
            first_effect -= effects
                .iter()
                .rev()
                .take_while(|effect| effect.origin == self.scope.construct)
                .count();
            let last = &mut self.parts.nodes[node.index()];
            if last.role == NodeRole::Inner && last.construct == self.scope.construct {
                last.role = NodeRole::Exit;
                return;
            }
        }
        let exit = self.add_node(NodeRole::Exit);
        self.parts.nodes[exit.index()].first_effect = first_effect as u32;
    }

    /// Evaluates `child`. Its exits pass upward unless they are [caught](Self::catch).
    pub fn eval(&mut self, child: SyntaxId) -> Value {
        if self.parts.nodes.len() + self.parts.entered.len() / 4 > self.node_limit {
            self.fail_on_size();
        }
        if !self.is_reachable() {
            return Value::UNKNOWN;
        }
        let outer = self.scope;
        self.scope = Scope { construct: child, shown: Shown::Inline, owner: outer.owner };
        let generator = self.generator;
        self.depth += 1;
        let value = match self.depth % LEVELS_PER_CHECK {
            1 => limits::with_stack(|| generator(self, child)),
            _ => generator(self, child),
        };
        self.depth -= 1;
        self.is_sealed |= self.scope.shown == Shown::AsOneNode;
        self.scope = outer;
        self.pools.loses_values |= value.is_list();
        value.written_at(child)
    }

    /// Runs `build`, the function of rules that recur over the syntax inside the current construct.
    ///
    /// It gives a value for the current flow, and a flow for each result that the rules spell out,
    /// such as `false`. Its exits pass upward unless they are [caught](Self::catch).
    pub fn recur<const N: usize>(
        &mut self,
        build: impl FnOnce(&mut Self) -> (Value, [Flow; N]),
    ) -> (Value, [Flow; N]) {
        self.recursions += 1;
        if self.parts.nodes.len() + self.recursions / 4 > self.node_limit {
            self.fail_on_size();
        }
        if !self.is_reachable() {
            return (Value::UNKNOWN, std::array::from_fn(|_| Flow::default()));
        }
        // An exit in there may be caught by the same construct, which has then not ended.
        let shown = std::mem::replace(&mut self.scope.shown, Shown::Inline);
        let results = limits::with_stack(|| build(self));
        self.scope.shown = shown;
        results
    }

    /// Evaluates each item of `list` in order: the rules of lists, for a slice.
    pub fn eval_each(&mut self, list: impl Into<Items>) -> Values {
        let values: smallvec::SmallVec<[Value; 4]> =
            self.items(list).map(|item| self.eval(item)).collect();
        self.list(&values)
    }

    /// Ends the current flow at a construct that has no rules.
    pub fn stuck(&mut self) -> Value {
        self.stop();
        Value::UNKNOWN
    }

    /// Gives up on the function, with `error` unless there is an earlier one.
    pub fn fail(&mut self, error: Diagnostic) {
        self.error.get_or_insert(error);
        self.stop();
    }

    #[cold]
    fn fail_on_size(&mut self) {
        let message = format!(
            "the graph of this function has more than the limit of {} nodes",
            self.node_limit
        );
        let error = Diagnostic::at(self.tree().span(self.scope.construct), message)
            .with_help("code that runs on several ways out, such as nested `finally` blocks, is copied for each");
        self.fail(error);
    }
}
