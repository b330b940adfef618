//! `maybe-nil`: on some path, a nil that the project itself makes goes untested into an operation that
//! refuses it.
//!
//! A nil has its *origin* where it is assigned, or at a call whose callee can return one. One search of
//! a function finds the paths to all its origins, and one more for each origin follows that nil to
//! where it is refused or returned.

mod calls;
mod finding;
mod function;
mod returns;

use std::cell::RefCell;
use std::rc::Rc;

use function::Found;
use rustc_hash::{FxHashMap, FxHashSet};
use semflow_framework::calls::FileId;
use semflow_framework::cfg::Cfg;
use semflow_framework::names::FunctionId;
use semflow_framework::pass::{Finding, Report};
use semflow_framework::{Diagnostic, limits};

use super::files::Files;
use super::suspicions::{Doubts, Stoppers};
use super::{MAYBE_NIL, MAYBE_UNASSIGNED, NIL_ACCESS, UNINITIALIZED_READ};

/// What has been found in each function of a project. A function is searched when it is first needed.
pub(super) struct Nils<'a> {
    files: &'a Files<'a>,
    pub stoppers: &'a Stoppers<'a>,
    /// While a function is being searched, it is taken to return no nil.
    found: RefCell<FxHashMap<(FileId, FunctionId), Rc<Found<'a>>>>,
}

impl<'a> Nils<'a> {
    pub fn new(files: &'a Files<'a>, stoppers: &'a Stoppers<'a>) -> Self {
        Nils { files, stoppers, found: RefCell::default() }
    }

    fn of(&self, file: FileId, function: FunctionId) -> Result<Rc<Found<'a>>, Diagnostic> {
        if let Some(found) = self.found.borrow().get(&(file, function)) {
            return Ok(found.clone());
        }
        let Some(graphs) = self.files.get(file).map(|linked| linked.graphs()) else {
            return Ok(Rc::default());
        };
        self.found.borrow_mut().insert((file, function), Rc::default());
        let cfg = &graphs[function.index()];
        let doubts = Doubts::of(cfg, Some(self.stoppers));
        let found = Rc::new(limits::with_stack(|| function::search(cfg, &doubts, Some(self)))?);
        self.found.borrow_mut().insert((file, function), found.clone());
        Ok(found)
    }
}

/// It must run last, since it leaves out what other rules have reported.
pub(super) fn check(cfg: &Cfg, nils: Option<&Nils>, report: &mut Report) -> Result<(), Diagnostic> {
    let (failures, is_cut_short) = match nils.zip(cfg.file()) {
        Some((nils, file)) => nils
            .of(file, cfg.function_id())
            .map(|found| (found.failures.clone(), found.is_cut_short))?,
        None => function::search(cfg, &Doubts::of(cfg, None), None)
            .map(|found| (found.failures, found.is_cut_short))?,
    };
    let is_alike =
        |other: &&Finding| [NIL_ACCESS, UNINITIALIZED_READ, MAYBE_UNASSIGNED].contains(&other.rule);
    let others = report.findings.iter().filter(is_alike);
    let (subjects, places): (FxHashSet<_>, FxHashSet<_>) =
        others.map(|other| (other.subject, other.diagnostic.span())).unzip();
    for (construct, finding) in failures {
        if !subjects.contains(&construct) && !places.contains(&finding.span()) {
            report.finding(MAYBE_NIL, construct, finding);
        }
    }
    if is_cut_short {
        let name = &cfg.function().name;
        report.notes.push(format!("`{name}` is too large for `maybe-nil` to follow every nil"));
    }
    Ok(())
}
