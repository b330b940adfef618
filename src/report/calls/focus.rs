//! The part of a call graph that lies around some functions.

use rustc_hash::FxHashMap;
use semflow_framework::calls::{FileId, Project};
use semflow_framework::cfg::Cfg;
use semflow_framework::names::FunctionId;

use super::{Callee, sites};
use crate::report::count;

type Neighbours = FxHashMap<Callee, Vec<Callee>>;

/// The chains of at most `depth` calls that lead to a chosen function, or that start in one.
pub(crate) struct Focus {
    depth: u32,
    /// How many calls lead from each function to a chosen one, and from a chosen one to each.
    above: FxHashMap<Callee, u32>,
    below: FxHashMap<Callee, u32>,
    /// The first file that is reported on, and how many functions lie in files that are not.
    unreported: Option<(FileId, usize)>,
}

impl Focus {
    pub fn new(
        project: &Project,
        is_chosen: impl Fn(&Cfg) -> bool,
        depth: u32,
        is_reported: impl Fn(FileId) -> bool,
    ) -> Self {
        let (mut callers, mut callees) = (Neighbours::default(), Neighbours::default());
        let mut chosen = Vec::new();
        for file in project.files() {
            for cfg in file.graphs() {
                let caller = (file.file(), cfg.function_id());
                chosen.extend(is_chosen(cfg).then_some(caller));
                for callee in sites(file.file(), cfg).into_iter().flat_map(|site| site.callees) {
                    callers.entry(callee).or_default().push(caller);
                    callees.entry(caller).or_default().push(callee);
                }
            }
        }
        let [above, below] = [callers, callees].map(|next| distances(&chosen, &next, depth));
        // One at the end of a chain below is named by its caller, and has no calls to show.
        let with_calls = below.iter().filter(|own| *own.1 < depth && !above.contains_key(own.0));
        let left_out = above.iter().chain(with_calls).filter(|(own, _)| !is_reported(own.0));
        let first = project.files().iter().map(|file| file.file()).find(|&own| is_reported(own));
        let unreported = first.zip(Some(left_out.count()).filter(|&number| number > 0));
        Focus { depth, above, below, unreported }
    }

    pub fn has(&self, file: FileId, function: FunctionId) -> bool {
        self.above.contains_key(&(file, function)) || self.below.contains_key(&(file, function))
    }

    /// A `callee` of `None` is code outside the project.
    pub(super) fn has_call(&self, caller: Callee, callee: Option<Callee>) -> bool {
        let goes_on = |distance: Option<&u32>| distance.is_some_and(|&own| own < self.depth);
        goes_on(self.below.get(&caller)) || goes_on(callee.and_then(|own| self.above.get(&own)))
    }

    /// Says, with one file only, that the report is not all of it.
    pub fn note(&self, file: FileId) -> Option<String> {
        let (_, number) = self.unreported.filter(|(first, _)| *first == file)?;
        let functions = count(number, "function");
        Some(format!(
            "the calls of {functions} are left out; name the project's folder to see them"
        ))
    }
}

fn distances(chosen: &[Callee], next: &Neighbours, depth: u32) -> FxHashMap<Callee, u32> {
    let mut distances: FxHashMap<_, _> = chosen.iter().map(|&own| (own, 0)).collect();
    let mut reached = chosen.to_vec();
    for distance in 1..=depth {
        let further = reached.iter().filter_map(|own| next.get(own)).flatten().copied();
        reached = further.filter(|own| !distances.contains_key(own)).collect();
        reached.retain(|&own| distances.insert(own, distance).is_none());
        if reached.is_empty() {
            break;
        }
    }
    distances
}
