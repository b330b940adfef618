//! The four kinds of graph, each an abstraction and a projection.

use std::fmt;

use semflow_derive::{Language, Mode};
use semflow_framework::abstraction::{
    Abstraction, BooleanTracking, Detail, ExpressionIrrelevance, ValueIrrelevance,
};
use semflow_framework::calls::CallGraph;
use semflow_framework::cfg::{BasicBlocks, Cfg};
use semflow_framework::names::FunctionId;
use semflow_framework::pass::Pass;
use semflow_framework::{Diagnostic, Program};

/// What the nodes of a graph stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum GraphKind {
    /// The start and the end of each construct.
    #[default]
    Expr,
    /// Statements.
    Stmt,
    /// Basic blocks.
    Block,
    /// Like `Expr`, with a copy for each way that the tracked variables can stand.
    Path,
}

impl GraphKind {
    /// Every kind.
    pub const ALL: &[GraphKind] = &[Self::Expr, Self::Stmt, Self::Block, Self::Path];

    /// What `--graph` calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Expr => "expr",
            Self::Stmt => "stmt",
            Self::Block => "block",
            Self::Path => "path",
        }
    }
}

/// Which graphs to build. The default is compiled `expr` graphs.
#[derive(Clone, Debug, Default)]
pub struct Graphs {
    kind: GraphKind,
    mode: Mode,
    tracking: BooleanTracking,
    /// Only `stmt` graphs heed this.
    omits_ways_out: bool,
}

struct WithoutWaysOut;

impl Abstraction for WithoutWaysOut {
    fn detail(&self) -> Detail {
        Detail::Statements
    }

    fn keeps_ways_out(&self) -> bool {
        false
    }
}

impl Graphs {
    /// Graphs of this kind, built in this mode.
    pub fn new(kind: GraphKind, mode: Mode) -> Self {
        Graphs { kind, mode, ..Graphs::default() }
    }

    /// The smallest graphs that serve `pass`, if it takes any kind. With no pass, they serve linking.
    pub(crate) fn fastest_for(pass: Option<&dyn Pass>, mode: Mode) -> Option<Self> {
        let omits_ways_out = !pass.is_some_and(Pass::looks_at_ways_out);
        (!pass.is_some_and(|pass| pass.looks_at_nodes() || pass.prefers_paths()))
            .then(|| Graphs { omits_ways_out, ..Graphs::new(GraphKind::Stmt, mode) })
    }

    /// Each kind that the language of `program` has, in each mode that `language` has.
    pub fn all(language: &Language, program: &Program) -> Vec<Graphs> {
        let kinds = GraphKind::ALL
            .iter()
            .filter(|&&kind| kind != GraphKind::Stmt || program.signature().has_statements());
        let modes = [Mode::Compiled, Mode::Interpreted]
            .into_iter()
            .skip(usize::from(!language.is_compiled()));
        kinds.flat_map(|&kind| modes.clone().map(move |mode| Graphs::new(kind, mode))).collect()
    }

    /// Splits `path` graphs on the variables with these names, and not on ones that are chosen.
    pub fn tracking(self, variables: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Graphs { tracking: BooleanTracking::new(variables), ..self }
    }

    /// Their kind.
    pub fn kind(&self) -> GraphKind {
        self.kind
    }

    /// Their mode.
    pub fn mode(&self) -> Mode {
        self.mode
    }

    /// The graph of one function of a program that `language` has loaded.
    pub fn build<'p>(
        &self,
        language: &Language,
        program: &'p Program,
        function: FunctionId,
    ) -> Result<Cfg<'p>, Diagnostic> {
        match self.kind {
            GraphKind::Expr => language.graph(program, function, &ValueIrrelevance, self.mode),
            GraphKind::Stmt if self.omits_ways_out => {
                language.graph(program, function, &WithoutWaysOut, self.mode)
            }
            GraphKind::Stmt => language.graph(program, function, &ExpressionIrrelevance, self.mode),
            GraphKind::Path => language.graph(program, function, &self.tracking, self.mode),
            GraphKind::Block => Ok(language
                .graph(program, function, &ValueIrrelevance, self.mode)?
                .project(&BasicBlocks)),
        }
    }

    /// The graphs of all functions of a program that `language` has loaded, and the calls between them.
    pub fn build_file<'p>(
        &self,
        language: &Language,
        program: &'p Program,
    ) -> Result<CallGraph<'p>, Diagnostic> {
        let graphs =
            program.names().functions().map(|function| self.build(language, program, function));
        CallGraph::new(graphs.collect::<Result<_, _>>()?)
    }
}

impl fmt::Display for Graphs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mode = if self.mode == Mode::Compiled { "compiled" } else { "interpreted" };
        write!(f, "{mode} {}", self.kind.name())
    }
}
