//! The run that follows each opening and saving. It has a thread of its own, and never holds up typing.
//!
//! It does what typing leaves out: rules that need the whole project, slow passes and large files.

use std::io;
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::thread::{Builder, Scope};

use rustc_hash::FxHashSet;
use semflow_framework::calls::World;

use super::Event;
use super::document::Snapshot;
use super::jobs::{self, Task};
use super::problems::{self, Problem};
use super::workspace::Workspace;
use crate::cli::args::Files;
use crate::cli::inputs::Input;
use crate::cli::members;
use crate::cli::terminal::Progress;
use crate::report::{Analysed, Erased, Unwritten};

/// As much as a main thread usually has, so that a pass that works as a command works here.
const STACK_BYTES: usize = 8 << 20;

/// Hands each of the open `documents` to `report`, with what typing does not find in it.
fn check<'a>(mut documents: Vec<Snapshot<'a>>, report: impl Fn(Snapshot<'a>, Vec<Problem>)) {
    documents.retain(|document| document.input().is_some() && !document.is_excluded());
    documents.sort_by_key(|document| Arc::as_ptr(&document.workspace));
    for together in documents.chunk_by(|a, b| Arc::ptr_eq(&a.workspace, &b.workspace)) {
        let (workspace, mut found) = (&*together[0].workspace, vec![Vec::new(); together.len()]);
        for task in Task::all(workspace) {
            let name = format!("`{}`", task.pass.name());
            if let Err(panic) =
                problems::guarded(&name, || run(&task, workspace, together, &mut found))
            {
                found.iter_mut().for_each(|problems| problems.push(panic.clone()));
            }
        }
        for (document, mut found) in together.iter().zip(found) {
            // What typing finds too must go away as soon as it is mended.
            if !found.is_empty() {
                let typed: FxHashSet<_> =
                    problems::while_typing(document).iter().map(Problem::key).collect();
                found.retain(|problem| !typed.contains(&problem.key()));
            }
            report(document.clone(), found);
        }
    }
}

/// Adds to what is `found` in each of `documents`. A project has their text, and the saved text of
/// its other files.
fn run(
    task: &Task,
    workspace: &Workspace,
    documents: &[Snapshot],
    found: &mut [Vec<Problem>],
) -> Option<()> {
    let inputs: Vec<_> = documents.iter().map(Snapshot::input).collect::<Option<_>>()?;
    let (progress, format) = (Progress::default(), Unwritten { names_sources: false });
    let job = task.job(workspace, &inputs, &progress)?;
    let is_closed = job.worlds.world == World::Closed;
    let is_typed = !is_closed && task.while_typing(workspace).is_some();
    let mut is_left: Vec<_> =
        documents.iter().map(|document| !is_typed || document.is_large()).collect();

    let (project, _) = workspace.loaded.as_ref().ok()?;
    let groups = if is_closed {
        members::groups(project, &files(&inputs), &inputs).ok()?
    } else {
        Vec::new()
    };
    for group in &groups {
        let loaded = job.load(group);
        let sources: Vec<_> =
            loaded.iter().flatten().map(|(_, program)| program.source()).collect();
        let shares = job.link_group(group, &loaded, &Erased(&format));
        for ((member, loaded), share) in group.members.iter().zip(&loaded).zip(shares) {
            let Some(index) = member.named else { continue };
            let gather =
                |analysed: &Analysed| Problem::all_in(analysed, &documents[index], &sources);
            found[index].extend(jobs::results(
                &job,
                (&member.input, loaded),
                Some(share),
                &format,
                gather,
            ));
            is_left[index] = false;
        }
    }
    for (index, input) in inputs.iter().enumerate().filter(|&(index, _)| is_left[index]) {
        let gather = |analysed: &Analysed| Problem::all_in(analysed, &documents[index], &[]);
        found[index].extend(jobs::results(&job, (input, &input.load()), None, &format, gather));
    }
    Some(())
}

/// With no settings, the open documents are the project, and imports start in their folders.
fn files(inputs: &[Input]) -> Files {
    let mut paths: Vec<_> =
        inputs.iter().filter_map(|input| Some(input.path().parent()?.to_owned())).collect();
    paths.dedup();
    Files { exclude: Vec::new(), force_exclude: false, paths }
}

pub(super) struct OnSave<'a>(Sender<Vec<Snapshot<'a>>>);

impl<'a> OnSave<'a> {
    pub fn start<'scope>(
        scope: &'scope Scope<'scope, '_>,
        events: Sender<Event<'a>>,
    ) -> io::Result<Self>
    where
        'a: 'scope,
    {
        let (sender, requests) = mpsc::channel();
        let work = move || {
            while let Ok(first) = requests.recv() {
                let latest = requests.try_iter().last().unwrap_or(first);
                check(latest, |document, found| drop(events.send(Event::Checked(document, found))));
            }
        };
        Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work)?;
        Ok(OnSave(sender))
    }

    /// Takes the place of any request that is still waiting.
    pub fn request(&self, documents: Vec<Snapshot<'a>>) {
        drop(self.0.send(documents));
    }
}
