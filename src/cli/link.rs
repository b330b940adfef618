//! Links files, alone or as a project, and runs the pass on them so that it can follow calls.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;
use semflow_derive::Language;
use semflow_framework::calls::{FileId, Project, Surroundings};
use semflow_framework::cfg::Cfg;
use semflow_framework::pass::Report;
use semflow_framework::{Diagnostic, Program, Source};

use super::analyse::Job;
use super::inputs::{Input, Loaded};
use super::members::{Group, Member};
use super::terminal;
use crate::report::{Focus, Format};

/// With fewer functions than this, threads cost more than they save.
pub(super) const FUNCTIONS_FOR_THREADS: usize = 64;

/// How often a project is linked, each time without the file in which that last failed.
const MOST_ATTEMPTS: usize = 4;

/// One file of a linked project, with what the pass reports on each of its functions.
pub(super) struct Linked<'p> {
    pub project: Arc<Project<'p>>,
    pub file: FileId,
    pub focus: Option<Arc<Focus>>,
    pub reports: Vec<Report>,
}

/// What a project has found for one of its files.
#[derive(Default)]
pub(super) struct Share<'p> {
    /// Without it, the file is analysed alone.
    pub linked: Option<Linked<'p>>,
    pub notes: Vec<String>,
}

/// A file that is ready to be linked.
struct Built<'a, 'p> {
    /// Absent unless it is reported on.
    input: Option<&'a Input<'a>>,
    graphs: Vec<Cfg<'p>>,
}

impl Job<'_> {
    /// Reads and parses the members of `group`.
    pub fn load<'a>(&self, group: &Group<'a>) -> Vec<Loaded<'a>> {
        self.progress.stage("reading");
        map(&group.members, |Member { input, .. }| {
            let loaded = input.load();
            self.progress.advance(|| input.size());
            loaded
        })
    }

    /// Links one file as a project of its own.
    pub fn link_alone<'p>(
        &self,
        input: &Input,
        language: &Language,
        program: &'p Program,
        format: &impl Format,
    ) -> Result<Linked<'p>, Diagnostic> {
        let file = Built { input: Some(input), graphs: self.build(language, program)? };
        let linked = self.link(vec![file], self.worlds.of_file_alone(language), format);
        Ok(linked.map_err(|(_, error)| error)?.swap_remove(0))
    }

    /// Links the members of `group`, which are `loaded`, and gives the share of each. One that fails
    /// counts as unknown code for the others.
    pub fn link_group<'p>(
        &self,
        group: &Group,
        loaded: &'p [Loaded],
        format: &impl Format,
    ) -> Vec<Share<'p>> {
        let mut shares: Vec<_> = loaded.iter().map(|_| Share::default()).collect();
        let mut failures = BTreeMap::new();
        let programs = loaded.iter().enumerate();
        let programs = programs.filter_map(|(index, own)| Some((index, &own.as_ref().ok()?.1)));
        let mut programs: Vec<_> = programs.collect();
        for attempt in 1.. {
            self.progress.stage("building graphs");
            let built = map(&programs, |&(index, program)| {
                let Member { input, named } = &group.members[index];
                let graphs = self.build(group.language, program);
                self.progress.advance(|| if attempt == 1 { input.size() } else { 0 });
                graphs.map(|graphs| Built { input: named.map(|_| input), graphs })
            });
            let mut files = Vec::new();
            for (&(index, _), built) in programs.iter().zip(built) {
                match built {
                    Ok(file) => files.push(file),
                    Err(error) => _ = failures.insert(index, error),
                }
            }
            programs.retain(|(index, _)| !failures.contains_key(index));

            self.progress.stage("linking");
            let mut surroundings = self.worlds.of_project(group);
            surroundings.unread = unread(loaded, &failures);
            match self.link(files, &surroundings, format) {
                Ok(linked) => {
                    let each = programs.iter().zip(linked);
                    each.for_each(|(&(index, _), linked)| shares[index].linked = Some(linked));
                    break;
                }
                Err((file, error)) if attempt < MOST_ATTEMPTS => {
                    failures.insert(programs.remove(file.index()).0, error);
                }
                Err((file, error)) => {
                    let path = programs[file.index()].1.source().name();
                    let note = apart(&format!("{error} in {path}"));
                    programs.iter().for_each(|&(index, _)| shares[index].notes.push(note.clone()));
                    break;
                }
            }
        }
        self.progress.stage("");
        self.add_notes(group, loaded, &failures, &mut shares);
        shares
    }

    /// Tells of the files that are not linked, and of a `--function` that no file has.
    fn add_notes(
        &self,
        group: &Group,
        loaded: &[Loaded],
        failures: &BTreeMap<usize, Diagnostic>,
        shares: &mut [Share],
    ) {
        let tell = |note: &str| self.progress.aside(|| terminal::note(note));
        group
            .unlisted
            .iter()
            .for_each(|error| tell(&format!("the project may lack files: {error}")));
        for (index, (member, loaded)) in group.members.iter().zip(loaded).enumerate() {
            let syntax_error = || loaded.as_ref().err()?.diagnostics().first();
            match (member.named, failures.get(&index)) {
                (Some(_), failure) => {
                    shares[index].notes.extend(failure.map(|error| apart(error.message())));
                }
                (None, failure) => {
                    let Some(error) = failure.or_else(syntax_error) else { continue };
                    let line = |start| format!(":{}", source(loaded).position(start).line);
                    let line = error.span().map(|span| line(span.start)).unwrap_or_default();
                    let name = member.input.name();
                    tell(&format!("{name}{line}: this file counts as unknown code: {error}"));
                }
            }
        }
        // With a depth, a function of any file can bring in those of the named ones.
        let counts = |index: &usize| self.depth.is_some() || group.members[*index].named.is_some();
        let programs = (0..loaded.len()).filter(counts).filter_map(|own| loaded[own].as_ref().ok());
        let is_reported =
            |index: &usize| group.members[*index].named.is_some() && loaded[*index].is_ok();
        if let Some(note) = self.missing_function(programs.map(|(_, program)| program))
            && let Some(first) = (0..loaded.len()).find(is_reported)
        {
            shares[first].notes.push(note);
        }
    }

    /// The graphs of all functions of `program`.
    fn build<'p>(
        &self,
        language: &Language,
        program: &'p Program,
    ) -> Result<Vec<Cfg<'p>>, Diagnostic> {
        let (graphs, functions) = (self.graphs_for(program), program.names().functions());
        let functions: Vec<_> = functions.collect();
        let build = |&function: &_| graphs.build(language, program, function);
        match functions.len() > FUNCTIONS_FOR_THREADS {
            true => map(&functions, build).into_iter().collect(),
            false => functions.iter().map(build).collect(),
        }
    }

    fn link<'p>(
        &self,
        files: Vec<Built<'_, 'p>>,
        surroundings: &Surroundings,
        format: &impl Format,
    ) -> Result<Vec<Linked<'p>>, (FileId, Diagnostic)> {
        let (inputs, graphs): (Vec<_>, _) =
            files.into_iter().map(|file| (file.input, file.graphs)).unzip();
        let project = Arc::new(Project::new(graphs, surroundings)?);
        let mut reports = vec![Vec::new(); inputs.len()];
        for ((file, input), reports) in project.files().iter().zip(&inputs).zip(&mut reports) {
            if let Some(input) = input {
                let rules = self.rules.of_file(input.path());
                reports
                    .extend(file.graphs().iter().map(|cfg| self.blank_report(cfg, &rules, format)));
            }
        }
        if let Some(pass) = self.pass {
            if inputs.len() > 1 {
                self.progress.stage(pass.name());
            }
            pass.run_project(&project, &mut reports)?;
        }
        let focus = self.depth.map(|depth| {
            let is_named = |file: FileId| inputs[file.index()].is_some();
            Arc::new(Focus::new(&project, |cfg| self.is_wanted(cfg.function()), depth, is_named))
        });
        let linked = project.files().iter().zip(reports).map(|(file, reports)| Linked {
            project: project.clone(),
            file: file.file(),
            focus: focus.clone(),
            reports,
        });
        Ok(linked.collect())
    }
}

fn apart(reason: &str) -> String {
    format!("it is analysed apart from its project, in the open world, since {reason}")
}

fn source<'a>(loaded: &'a Loaded) -> &'a Source {
    match loaded {
        Ok((_, program)) => program.source(),
        Err(errors) => errors.file(),
    }
}

fn unread(loaded: &[Loaded], failures: &BTreeMap<usize, Diagnostic>) -> Vec<Source> {
    let is_unread = |(index, own): &(usize, &Loaded)| own.is_err() || failures.contains_key(index);
    loaded.iter().enumerate().filter(is_unread).map(|(_, own)| source(own).clone()).collect()
}

/// Uses the other threads of the pool, if this is one of a pool.
fn map<I: Sync, T: Send>(items: &[I], work: impl Fn(&I) -> T + Sync + Send) -> Vec<T> {
    match rayon::current_thread_index() {
        Some(_) => items.par_iter().map(work).collect(),
        None => items.iter().map(work).collect(),
    }
}
