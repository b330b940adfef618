//! Links files, alone or as a project, and runs the pass on them so that it can follow calls.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;
use semflow_derive::Language;
use semflow_framework::calls::{FileId, Project, Surroundings};
use semflow_framework::cfg::Cfg;
use semflow_framework::pass::{Finding, Report};
use semflow_framework::{Diagnostic, Program, Source};

use super::analyse::Job;
use super::inputs::Loaded;
use super::members::{Group, Member};
use super::rules::RuleSet;
use super::terminal;
use crate::report::{AnyFormat, Focus};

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
struct Built<'p> {
    graphs: Vec<Cfg<'p>>,
    /// The rules to run. A file without them is not reported on.
    rules: Option<RuleSet>,
    /// By function: what other rules have found, if they have been run.
    found: Vec<Vec<Finding>>,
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
        rules: RuleSet,
        language: &Language,
        program: &'p Program,
        format: &AnyFormat,
    ) -> Result<Linked<'p>, Diagnostic> {
        let graphs = self.build(language, program)?;
        let file = Built { graphs, rules: Some(rules), found: Vec::new() };
        let linked = self.link(vec![file], self.worlds.of_file_alone(language), format);
        Ok(linked.map_err(|(_, error)| error)?.swap_remove(0))
    }

    /// Links the members of `group`, which are `loaded`, and gives the share of each. One that fails
    /// counts as unknown code for the others.
    pub fn link_group<'p>(
        &self,
        group: &Group,
        loaded: &'p [Loaded],
        format: &AnyFormat,
    ) -> Vec<Share<'p>> {
        let mut shares: Vec<_> = loaded.iter().map(|_| Share::default()).collect();
        let mut failures = BTreeMap::new();
        let programs = loaded.iter().enumerate();
        let programs =
            programs.filter_map(|(index, loaded)| Some((index, &loaded.as_ref().ok()?.1)));
        let mut programs: Vec<_> = programs.collect();
        for attempt in 1.. {
            self.progress.stage("building graphs");
            let built = map(&programs, |&(index, program)| {
                let member = &group.members[index];
                let built = self.build_member(member, group.language, program, format);
                self.progress.advance(|| if attempt == 1 { member.input.size() } else { 0 });
                built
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

    /// Builds the graphs of `member`, and runs the rules that keep to the open world on it alone.
    fn build_member<'p>(
        &self,
        member: &Member,
        language: &Language,
        program: &'p Program,
        format: &AnyFormat,
    ) -> Result<Built<'p>, Diagnostic> {
        let (mut rules, mut found) = (None, Vec::new());
        if member.named.is_some() {
            let (open, closed) = self.worlds.split(&self.rules.of_file(member.input.path()));
            if !open.is_empty() {
                let alone = self.link_alone(open.into(), language, program, format)?;
                found.extend(alone.reports.into_iter().map(|report| report.findings));
            }
            rules = Some(closed.into());
        }
        Ok(Built { graphs: self.build(language, program)?, rules, found })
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
        let programs =
            (0..loaded.len()).filter(counts).filter_map(|index| loaded[index].as_ref().ok());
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
        files: Vec<Built<'p>>,
        surroundings: &Surroundings,
        format: &AnyFormat,
    ) -> Result<Vec<Linked<'p>>, (FileId, Diagnostic)> {
        let (mut graphs, mut reports) = (Vec::new(), Vec::new());
        for file in files {
            let mut found = file.found.into_iter();
            let report = |cfg| {
                let mut report = self.blank_report(cfg, file.rules.as_ref()?, format);
                report.findings = found.next().unwrap_or_default();
                Some(report)
            };
            reports.push(file.graphs.iter().filter_map(report).collect::<Vec<_>>());
            graphs.push(file.graphs);
        }
        let project = Arc::new(Project::new(graphs, surroundings)?);
        if let Some(pass) = self.pass {
            if reports.len() > 1 {
                self.progress.stage(pass.name());
            }
            pass.run_project(&project, &mut reports)?;
        }
        let focus = self.depth.map(|depth| {
            let is_named = |file: FileId| !reports[file.index()].is_empty();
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
    let is_unread =
        |(index, loaded): &(usize, &Loaded)| loaded.is_err() || failures.contains_key(index);
    loaded.iter().enumerate().filter(is_unread).map(|(_, loaded)| source(loaded).clone()).collect()
}

/// Uses the other threads of the pool, if this is one of a pool.
fn map<I: Sync, T: Send>(items: &[I], work: impl Fn(&I) -> T + Sync + Send) -> Vec<T> {
    match rayon::current_thread_index() {
        Some(_) => items.par_iter().map(work).collect(),
        None => items.iter().map(work).collect(),
    }
}
