//! What a pass can ask of the values in one file.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::reads::ReadValues;
use super::search::{InstanceId, Search};
use super::store::Store;
use super::visit::{Manner, Visit};
use super::{ValueAnalysis, ValueDomain};
use crate::Diagnostic;
use crate::cfg::{Cfg, Effect, Temp};
use crate::fixpoint::{Solution, solve_from};
use crate::lattice::Lattice;
use crate::linking::{CallGraph, Project};
use crate::links::FileId;
use crate::names::FunctionId;
use crate::signature::Operator;
use crate::tree::SyntaxId;

/// The values of the domain `D` in a whole file: arguments, results, outer variables, fields, and what
/// callees write.
pub struct FileValues<'a, D: ValueDomain> {
    search: Rc<Search<'a, D>>,
    file: FileId,
}

impl<'a, D: ValueDomain> FileValues<'a, D> {
    /// Follows values through all functions of `file`, and of the other files of its project.
    pub fn solve(file: &'a CallGraph<'a>) -> Result<Self, Diagnostic> {
        Self::of(&file.project, file.file())
    }

    /// Like [`solve`](Self::solve) for each file of `project`, at the cost of one.
    pub fn of_project(project: &'a Project<'a>) -> Result<Vec<Self>, (FileId, Diagnostic)> {
        Self::of_files(project, None)
    }

    /// Like [`of_project`](Self::of_project), and asks `domain` to [refine](ValueDomain::refine) what
    /// is found.
    pub fn with(project: &'a Project<'a>, domain: D) -> Result<Vec<Self>, (FileId, Diagnostic)> {
        Self::of_files(project, Some(domain))
    }

    fn of_files(
        project: &'a Project<'a>,
        domain: Option<D>,
    ) -> Result<Vec<Self>, (FileId, Diagnostic)> {
        let Some(first) = project.files().first() else { return Ok(Vec::new()) };
        let search = Search::run(&first.project, domain)?;
        Ok(project
            .files()
            .iter()
            .map(|file| FileValues { search: search.clone(), file: file.file() })
            .collect())
    }

    pub(super) fn of(graphs: &'a [Vec<Cfg<'a>>], file: FileId) -> Result<Self, Diagnostic> {
        match Search::run(graphs, None) {
            Ok(search) => Ok(FileValues { search, file }),
            Err((place, error)) if place == file => Err(error),
            Err((place, error)) => {
                let path = graphs[place.index()][0].program().source().name();
                Err(Diagnostic::new(format!("{} in {path}", error.message())))
            }
        }
    }

    fn cfg(&self, function: FunctionId) -> &'a Cfg<'a> {
        &self.search.graphs[self.file.index()][function.index()]
    }

    /// The values in one function. They hold for all its callers.
    pub fn solution(
        &self,
        function: FunctionId,
    ) -> Result<Solution<'a, ValueAnalysis<'a, D>>, Diagnostic> {
        let cfg = self.cfg(function);
        solve_from(cfg, ValueAnalysis::new(cfg), |_| self.boundary(cfg))
    }

    /// What [`Solution::reads`] gives for one function, found with less work.
    pub fn reads(&self, function: FunctionId) -> Result<ReadValues<D::Value>, Diagnostic> {
        let mut reads: Vec<_> =
            self.cfg(function).function().reads.iter().map(|&name| (name, None)).collect();
        for frame in self.search.visited(self.file, function) {
            let general = &self.search.tables.borrow().instances[frame.index()];
            reads.iter_mut().zip(&general.reads).for_each(|(read, value)| _ = read.1.join(value));
        }
        Ok(reads)
    }

    /// Each expression of `function` that reads a field which is followed, such as `p.x`, with its
    /// value over all paths. They are in the order of the tree.
    pub fn fields(&self, function: FunctionId) -> Vec<(SyntaxId, D::Value)> {
        let (tables, frames) = (self.search.tables.borrow(), self.search.frames);
        let visited: Vec<_> = self.search.visited(self.file, function).collect();
        let found = |frame: &crate::links::FrameId| &tables.instances[frame.index()].field_reads;
        if visited.iter().all(|frame| found(frame).values().all(Lattice::is_top)) {
            return Vec::new();
        }
        let mut values = BTreeMap::<_, Option<D::Value>>::new();
        for (expression, result) in field_expressions(self.cfg(function)) {
            for frame in &visited {
                let is_followed = frames.frame(*frame).use_at(result).is_some();
                let value = if is_followed {
                    found(frame).get(&result).cloned()
                } else {
                    Some(D::unknown())
                };
                values.entry(expression).or_default().join(&value);
            }
        }
        let known = values.into_iter().filter_map(|(expression, value)| Some((expression, value?)));
        known.filter(|(_, value)| *value != D::unknown()).collect()
    }

    /// The store at the entry of `cfg`, one of the file's graphs. An analysis that has
    /// [`ValueAnalysis`] as a part starts from this.
    pub fn boundary(&self, cfg: &'a Cfg<'a>) -> Store<'a, D> {
        let frames: smallvec::SmallVec<_> =
            self.search.visited(self.file, cfg.function_id()).collect();
        let mut each = frames.iter().map(|frame: &crate::links::FrameId| {
            self.search.parameters(InstanceId::new(frame.index()))
        });
        let mut parameters = each.next().unwrap_or_default();
        for other in each {
            parameters.iter_mut().zip(&other).for_each(|(known, value)| _ = known.join(value));
        }
        Visit::start(&self.search, cfg, frames, Manner::Reporting, &parameters)
    }
}

/// Follows the values of `domain` through `project`, and shows `visit` the store before each effect
/// that is reached.
pub fn for_each_effect<'a, D: ValueDomain>(
    project: &'a Project<'a>,
    domain: D,
    mut visit: impl FnMut(&'a Cfg<'a>, Effect<'a>, &Store<'a, D>),
) -> Result<(), (FileId, Diagnostic)> {
    for (file, values) in project.files().iter().zip(FileValues::with(project, domain)?) {
        for cfg in file.graphs() {
            let solution =
                values.solution(cfg.function_id()).map_err(|error| (file.file(), error))?;
            solution.for_each_effect(|effect, store| visit(cfg, effect, store));
        }
    }
    Ok(())
}

/// The expressions that the programmer wrote to read a field, each with the result of its read. The
/// read of a method that the same construct calls is none, nor is that in `p.x += 1`.
fn field_expressions(cfg: &Cfg) -> Vec<(SyntaxId, Temp)> {
    let tree = cfg.program().tree();
    let mut origins = vec![None; cfg.pools.temps];
    for effect in cfg.all_effects() {
        if let Some(get) =
            effect.operation().filter(|operation| operation.primitive.is(Operator::Get))
            && !tree.is_sugar(effect.origin)
            && tree
                .constructor(effect.origin)
                .is_some_and(|made| !cfg.program().signature().is_statement(made))
        {
            origins[get.result.index()] = Some(effect.origin);
        }
    }
    for effect in cfg.all_effects() {
        for temp in effect.operands().iter().filter_map(|operand| operand.temp()) {
            origins[temp.index()].take_if(|origin| *origin == effect.origin);
        }
    }
    let found = |(temp, origin): (usize, Option<SyntaxId>)| Some((origin?, Temp::new(temp)));
    origins.into_iter().enumerate().filter_map(found).collect()
}
