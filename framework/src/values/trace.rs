//! The way that a value has come.

use std::rc::Rc;

use crate::cfg::Cfg;
use crate::lattice::Lattice;
use crate::linking::Project;
use crate::links::FileId;
use crate::tree::SyntaxId;
use crate::{Label, Span};

/// A trace with this many steps gets no more.
const MOST_STEPS: u32 = 64;

/// The steps by which a value has come from some place. A value may hold one: see
/// [`ValueDomain::trace`](super::ValueDomain::trace). All traces are equal, so that they never keep a
/// loop from settling.
#[derive(Clone, Debug)]
pub struct Trace(Rc<Step>);

#[derive(Debug)]
struct Step {
    file: FileId,
    span: Span,
    message: Rc<str>,
    before: Option<Trace>,
    number: u32,
}

impl PartialEq for Trace {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// Where two ways meet, the first is kept. So `Option<Trace>` is a value that is marked or not.
impl Lattice for Trace {
    fn join(&mut self, _: &Self) -> bool {
        false
    }
}

impl Trace {
    /// A trace that starts at `place` in the function of `cfg`.
    pub fn start(cfg: &Cfg, place: SyntaxId, message: &str) -> Self {
        Self::after(None, cfg, place, message)
    }

    fn after(before: Option<Trace>, cfg: &Cfg, place: SyntaxId, message: &str) -> Self {
        let file = cfg.file().unwrap_or(FileId::new(0));
        let number = before.as_ref().map_or(1, |before| before.0.number + 1);
        Trace(Rc::new(Step {
            file,
            span: cfg.program().tree().span(place),
            message: message.into(),
            before,
            number,
        }))
    }

    pub(super) fn extend(&mut self, cfg: &Cfg, place: SyntaxId, message: &str) {
        if self.0.number < MOST_STEPS && !cfg.program().tree().is_sugar(place) {
            *self = Self::after(Some(self.clone()), cfg, place, message);
        }
    }

    /// How many steps it has. It stops growing at 64.
    pub fn length(&self) -> u32 {
        self.0.number
    }

    /// From the last.
    fn steps(&self) -> impl Iterator<Item = &Rc<Step>> {
        std::iter::successors(Some(&self.0), |step| Some(&step.before.as_ref()?.0))
    }

    /// If it goes on from `old`, lets it go on from `new` instead. A callee is worked out once for all
    /// calls with equal arguments, so its result has the trace of the first.
    pub(super) fn graft(&mut self, old: &Trace, new: &Trace) {
        let count = self.steps().position(|step| Rc::ptr_eq(step, &old.0));
        let later: Vec<_> = self.steps().take(count.unwrap_or(0)).cloned().collect();
        if count.is_some() && !Rc::ptr_eq(&old.0, &new.0) {
            *self = later.iter().rev().fold(new.clone(), |before, step| {
                let (number, message) = (before.0.number + 1, step.message.clone());
                Trace(Rc::new(Step { number, message, before: Some(before), ..**step }))
            });
        }
    }

    /// Its steps from the first, for [`Finding::trace`](crate::pass::Finding::trace).
    pub fn labels(&self, project: &Project) -> Vec<Label> {
        let label = |step: &Rc<Step>| {
            let file = project.files().get(step.file.index())?;
            Some(Label::in_file(file.program().source(), step.span, &*step.message))
        };
        let mut labels: Vec<_> = self.steps().filter_map(label).collect();
        labels.reverse();
        labels.dedup();
        labels
    }
}
