//! Values across calls for a pass that gets one graph or one file at a time.
//!
//! Such a pass has nowhere to keep what it finds, so everything is solved again for each part that it
//! is given. Past a budget that is not done, and a note says so.

use std::sync::{Arc, OnceLock};

use super::{FileValues, Store, ValueDomain};
use crate::Diagnostic;
use crate::cfg::Cfg;
use crate::linking::{CallGraph, Project};
use crate::links::{FileId, Siblings};

/// The most effects that are solved: the number of parts times the number of effects.
const MOST_EFFECTS: usize = 2_000_000;

/// Whether the project of `file` can be solved once for each of its parts, which `count` gives by file.
fn is_small(file: &CallGraph, count: impl Fn(&Vec<Cfg>) -> usize) -> bool {
    let effects: usize = file.project.iter().flatten().map(Cfg::effect_count).sum();
    effects.saturating_mul(file.project.iter().map(count).sum()) <= MOST_EFFECTS
}

/// Runs `run` on each graph of `file`, such that [`boundary`] knows the others. It gives the note.
pub(crate) fn for_each_graph(file: &CallGraph, mut run: impl FnMut(&Cfg)) -> Option<&'static str> {
    let is_missed = Arc::new(OnceLock::new());
    let siblings = match file.project.iter().flatten().nth(1).is_none()
        || is_small(file, |graphs| graphs.len())
    {
        true => Siblings::Graphs(file.project.clone()),
        false => Siblings::Withheld(is_missed.clone()),
    };
    for cfg in file.graphs() {
        let mut copy = cfg.copied();
        copy.siblings = Some(siblings.clone());
        run(&copy);
    }
    is_missed.get().map(|()| {
        "values are not followed across calls: in a file this large, the pass must \
         implement `run_file` with `FileValues`"
    })
}

/// Runs `run` on each file that has `outputs`, or else on that file linked alone, with the note.
pub(crate) fn for_each_file<T>(
    project: &Project,
    outputs: &mut [Vec<T>],
    run: impl Fn(&CallGraph, &mut [T], Option<&'static str>) -> Result<(), Diagnostic>,
) -> Result<(), (FileId, Diagnostic)> {
    let note =
        "files are analysed apart: in a project this large, the pass must implement `run_project`";
    let is_apart = matches!(project.files(), [first, _, ..] if !is_small(first, |_| 1));
    for (file, outputs) in
        project.files().iter().zip(outputs).filter(|(_, outputs)| !outputs.is_empty())
    {
        let alone = || CallGraph::new(file.graphs().iter().map(Cfg::unlinked).collect());
        let result = match is_apart {
            true => alone().and_then(|alone| run(&alone, outputs, Some(note))),
            false => run(file, outputs, None),
        };
        result.map_err(|error| (file.file(), error))?;
    }
    Ok(())
}

/// The store at the entry of `cfg`, if [`for_each_graph`] has given it its siblings.
pub(super) fn boundary<'a, D: ValueDomain>(cfg: &'a Cfg<'a>) -> Option<Store<'a, D>> {
    match cfg.siblings.as_ref()? {
        // If the pass does not converge in some function, it is told so there.
        Siblings::Graphs(graphs) => {
            Some(FileValues::of(graphs, cfg.calls.as_ref()?.file).ok()?.boundary(cfg))
        }
        Siblings::Withheld(is_missed) => {
            is_missed.get_or_init(|| ());
            None
        }
    }
}
