//! Which passes the server runs, when, and with which options.

use std::io;

use semflow_derive::Mode;
use semflow_framework::calls::World;
use semflow_framework::pass::Pass;

use super::workspace::Workspace;
use crate::cli::analyse::Job;
use crate::cli::inputs::{Input, Loaded};
use crate::cli::link::Share;
use crate::cli::project::Project;
use crate::cli::rules::Rules;
use crate::cli::terminal::Progress;
use crate::cli::worlds::Worlds;
use crate::report::{Analysed, Erased, Unwritten};
use crate::{GraphKind, Graphs};

/// A pass, as it is to be run.
pub(super) struct Task<'a> {
    pub pass: &'a dyn Pass,
    /// The world that it must take, whichever it prefers.
    world: Option<World>,
    /// As for `--rule`.
    rules: Vec<String>,
}

impl<'a> Task<'a> {
    /// On each file alone, with the rules that the settings choose.
    pub fn alone(pass: &'a dyn Pass) -> Self {
        Task { pass, world: Some(World::Open), rules: Vec::new() }
    }

    /// Each as its command would run it, for the passes whose findings are wanted: those of ours that
    /// find bugs, a user's own, and any other with a rule that the settings name.
    pub fn all(workspace: &Workspace<'a>) -> Vec<Self> {
        let Ok((Project { config, .. }, _)) = &workspace.loaded else { return Vec::new() };
        let task = |pass: &'a dyn Pass| {
            let rules = Rules::new(pass.rules(), &[], config);
            let mut named = config.select.iter().flatten().chain(&config.extend_select);
            let is_wanted = match workspace.analyze.on_request.contains(&pass.name()) {
                true => named.any(|name| rules.on().contains(&name.as_str())),
                false => !rules.are_declared() || !rules.on().is_empty(),
            };
            let world = if pass.follows_calls() { config.world } else { Some(World::Open) };
            is_wanted.then(|| Task { world, ..Task::alone(pass) })
        };
        workspace.analyze.passes.iter().filter_map(|pass| task(&**pass)).collect()
    }

    /// The part of it that is quick and needs no other file, if there is any.
    pub fn while_typing(&self, workspace: &Workspace) -> Option<Self> {
        let (project, _) = workspace.loaded.as_ref().ok().filter(|_| !self.pass.prefers_paths())?;
        let rules = Rules::new(self.pass.rules(), &[], &project.config);
        let is_open = |rules: &[&str]| self.pass.world(rules) == World::Open;
        if is_open(rules.on()) {
            return Some(Task::alone(self.pass));
        }
        let open = rules.on().iter().filter(|&&rule| is_open(&[rule]));
        let rules: Vec<_> = open.map(|&rule| rule.to_owned()).collect();
        (!rules.is_empty()).then(|| Task { rules, ..Task::alone(self.pass) })
    }

    /// The job for `inputs`, unless the settings or the models have a mistake.
    pub fn job<'j>(
        &'j self,
        workspace: &'j Workspace,
        inputs: &[Input<'j>],
        progress: &'j Progress,
    ) -> Option<Job<'j>> {
        let ((project, baseline), pass) = (workspace.loaded.as_ref().ok()?, self.pass);
        let used = inputs.iter().filter_map(|input| input.language.as_ref().ok().copied());
        let kind = if pass.prefers_paths() { GraphKind::Path } else { GraphKind::Expr };
        let rules = Rules::new(pass.rules(), &self.rules, &project.config);
        Some(Job {
            pass: Some(pass),
            worlds: Worlds::new(project, self.world, (Some(pass), rules.on()), used).ok()?,
            rules,
            rule_names: &project.rule_names,
            baseline: baseline.as_ref(),
            graphs: Graphs::new(kind, Mode::default()),
            fastest: Graphs::fastest_for(Some(pass), Mode::default()),
            follows_calls: pass.follows_calls(),
            settings: project.config.passes.get(pass.name()).cloned().unwrap_or_default().into(),
            makes_outlines: false,
            mode: None,
            track: &[],
            function: None,
            depth: None,
            progress,
        })
    }

    /// Runs it on `input` alone, and gives what `gather` makes of the results.
    pub fn run<T: Default>(
        &self,
        workspace: &Workspace,
        (input, loaded): (&Input, &Loaded),
        format: &Unwritten,
        gather: impl Fn(&Analysed) -> T,
    ) -> T {
        let progress = Progress::default();
        let job = self.job(workspace, std::slice::from_ref(input), &progress);
        job.map(|job| results(&job, (input, loaded), None, format, gather)).unwrap_or_default()
    }
}

pub(super) fn results<T: Default>(
    job: &Job,
    (input, loaded): (&Input, &Loaded),
    share: Option<Share>,
    format: &Unwritten,
    gather: impl Fn(&Analysed) -> T,
) -> T {
    let mut gathered = T::default();
    // Nothing is written, so nothing can fail.
    let _ =
        job.file(input, loaded, share, &Erased(format), &mut io::sink(), &mut |analysed, _, _| {
            gathered = gather(analysed);
            Ok(())
        });
    gathered
}
