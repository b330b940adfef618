//! Control-flow graphs: nodes that hold effects, and edges that say why they are taken.
//!
//! A graph has nodes only for code that some path reaches, and always an exit. `&Cfg` implements
//! petgraph's graph traits.

mod blocks;
mod condition;
pub(crate) mod draft;
mod effect;
mod graph_traits;
mod idle;
mod order;
mod projection;
mod queries;
pub(crate) mod schedule;
mod views;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub(crate) use blocks::Blocks;
pub use condition::{Condition, Expression};
pub use effect::{Action, Effect, EffectId, Operand, Operation, Temp};
pub use projection::{BasicBlocks, Projection, Quotient};
pub use views::Field;

use crate::id::define_id;
use crate::links::{Calls, Siblings};
use crate::names::{Function, FunctionId};
use crate::signature::Constructor;
use crate::tree::SyntaxId;
use crate::{Constant, Program, Span};
use draft::{Draft, Pools, RawEdge};
use schedule::{Direction, Schedule};

define_id! {
    /// Names a node of a [`Cfg`].
    NodeId
}
define_id! {
    /// Names an [`Edge`].
    EdgeId
}

/// Which moment in the evaluation of its construct a node stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NodeRole {
    /// The construct starts. In a `stmt` graph, the node is the whole statement.
    Enter,
    /// The construct has its result.
    Exit,
    /// A step in between, which could not be merged into another node.
    Inner,
    /// Several nodes merged by a projection; the construct is that of the first.
    Block,
}

impl NodeRole {
    /// The word for it in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Enter => "enter",
            Self::Exit => "exit",
            Self::Inner => "inner",
            Self::Block => "block",
        }
    }
}

/// The test that chooses a branch edge: it is taken only if `value` is `expected`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Guard {
    /// What is tested.
    pub value: Operand,
    /// What it must be.
    pub expected: Constant,
    /// The condition as the programmer wrote it. A test that sugar introduced has none.
    pub written: Option<SyntaxId>,
}

/// A step that control can take.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Edge<'a> {
    /// Its id.
    pub id: EdgeId,
    /// Where it starts.
    pub from: NodeId,
    /// Where it ends.
    pub to: NodeId,
    /// The test that chooses it, as on the two edges out of an `if`.
    pub guard: Option<&'a Guard>,
    /// The result that takes it, as on the edge out of a `return` or of a call that may throw.
    pub result: Option<&'a Constructor>,
    /// The construct that has that result.
    pub origin: Option<SyntaxId>,
}

impl Edge<'_> {
    /// Why it is taken, such as `true` or `break`. A plain edge has no label.
    pub fn label(&self) -> Option<String> {
        match (self.guard, self.result) {
            (Some(guard), Some(result)) => Some(format!("{}, {}", guard.expected, result.name)),
            (Some(guard), None) => Some(guard.expected.to_string()),
            (None, result) => result.map(|result| result.name.clone()),
        }
    }
}

/// The control-flow graph of one function.
pub struct Cfg<'p> {
    program: &'p Program,
    function: FunctionId,
    /// Its edges are sorted by source.
    parts: Draft,
    pub(crate) pools: Arc<Pools>,
    /// What is known of the file's calls, if the graph is part of a call graph.
    pub(crate) calls: Option<Arc<Calls>>,
    /// Only for passes that do not ask for the values of a whole file.
    pub(crate) siblings: Option<Siblings<'p>>,
    exit: NodeId,
    first_outgoing: Vec<u32>,
    first_incoming: Vec<u32>,
    incoming: Vec<EdgeId>,
    blocks: OnceLock<Blocks>,
    /// By temporary.
    makers: OnceLock<Vec<views::Maker>>,
    /// By direction.
    schedules: [OnceLock<Schedule>; 2],
    pub(crate) notes: Vec<String>,
}

impl<'p> Cfg<'p> {
    /// The program that the function is part of.
    #[inline]
    pub fn program(&self) -> &'p Program {
        self.program
    }

    /// The id of the function.
    #[inline]
    pub fn function_id(&self) -> FunctionId {
        self.function
    }

    /// The function.
    #[inline]
    pub fn function(&self) -> &'p Function {
        self.program.names().function(self.function)
    }

    /// What the user should know about how the graph was made.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Where the function starts. No edge leads here.
    pub fn entry(&self) -> NodeId {
        NodeId::new(0)
    }

    /// Where every way out of the function ends.
    #[inline]
    pub fn exit(&self) -> NodeId {
        self.exit
    }

    /// What the function gives, on the edges into the exit that end it normally. In a language
    /// with several results, those are the operands of its `results` primitive.
    pub fn result(&self) -> &Operand {
        self.pools.result.as_ref().unwrap_or(&Operand::Unknown)
    }

    /// Every node.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = NodeId> + DoubleEndedIterator + use<> {
        (0..self.parts.nodes.len()).map(NodeId::new)
    }

    /// What `node` stands for.
    pub fn role(&self, node: NodeId) -> NodeRole {
        self.parts.nodes[node.index()].role
    }

    /// The construct that `node` belongs to. Sugar belongs to the construct that introduced it.
    pub fn construct(&self, node: NodeId) -> SyntaxId {
        self.parts.nodes[node.index()].construct
    }

    /// Where the construct of `node` stands.
    pub fn span(&self, node: NodeId) -> Span {
        self.program.tree().span(self.construct(node))
    }

    /// The constructs whose evaluation starts in `node`, in order. Groups are left out.
    #[inline]
    pub fn entered(&self, node: NodeId) -> &[SyntaxId] {
        &self.parts.entered[self.parts.entered_range(node)]
    }

    /// What `node` does, in order.
    #[inline]
    pub fn effects(
        &self,
        node: NodeId,
    ) -> impl ExactSizeIterator<Item = Effect<'_>> + DoubleEndedIterator + use<'_, 'p> {
        self.parts.effect_range(node).map(
            #[inline(always)]
            |index| self.effect(EffectId::new(index)),
        )
    }

    /// The effect `id`.
    #[inline(always)]
    pub fn effect(&self, id: EffectId) -> Effect<'_> {
        self.parts.effects[id.index()].view(id, self.program, &self.pools.operands)
    }

    /// Every edge.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = Edge<'_>> + use<'_, 'p> {
        (0..self.parts.edges.len()).map(|index| self.edge(EdgeId::new(index)))
    }

    /// The edge `id`.
    #[inline(always)]
    pub fn edge(&self, id: EdgeId) -> Edge<'_> {
        let RawEdge { from, to, label } = self.parts.edges[id.index()];
        let label = self.pools.labels.get(label as usize);
        let result = label.and_then(|label| label.result);
        Edge {
            id,
            from,
            to,
            guard: label.and_then(|label| self.pools.guards.get(label.guard? as usize)),
            result: result.map(|(result, _)| self.program.signature().constructor(result)),
            origin: result.map(|(_, origin)| origin),
        }
    }

    /// The edges that leave `node`.
    #[inline]
    pub fn outgoing(&self, node: NodeId) -> impl ExactSizeIterator<Item = Edge<'_>> + use<'_, 'p> {
        slice_of(&self.first_outgoing, node.index()).map(|index| self.edge(EdgeId::new(index)))
    }

    /// The edges that arrive at `node`.
    #[inline]
    pub fn incoming(&self, node: NodeId) -> impl ExactSizeIterator<Item = Edge<'_>> + use<'_, 'p> {
        self.incoming[slice_of(&self.first_incoming, node.index())].iter().map(|&id| self.edge(id))
    }

    /// A copy with only the edges that `keep` accepts, and the same nodes.
    pub fn retain_edges(&self, mut keep: impl FnMut(Edge) -> bool) -> Cfg<'p> {
        let (mut parts, mut edges) = (self.parts.clone(), self.edges());
        parts.edges.retain(|_| edges.next().is_some_and(&mut keep));
        self.rebuilt(parts, self.exit)
    }

    pub(crate) fn schedule(&self, direction: Direction) -> &Schedule {
        self.schedules[direction as usize].get_or_init(|| Schedule::new(self, direction))
    }

    #[inline]
    pub(crate) fn blocks(&self) -> &Blocks {
        self.blocks.get_or_init(|| Blocks::of(self))
    }
}

/// The range of item `index` in an array that `firsts` cuts up.
#[inline]
pub(crate) fn slice_of(firsts: &[u32], index: usize) -> Range<usize> {
    firsts[index] as usize..firsts[index + 1] as usize
}
