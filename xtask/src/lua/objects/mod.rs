//! Holds constants, fields and callees against the runs of random programs that are full of tables,
//! in one file or in several.

mod grammar;
mod project;
mod twin;

use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::Analyze;
use super::analyze::{Call, Field, Function, Report};
use super::random::code::Site;
use super::random::run::{self, Ending, Run};
use super::random::{BATCH, Options};
use grammar::Grammar;
use project::{COMPLETE_CALL, Project, Verdicts};

/// How often each program runs, with other input each time.
const ROUNDS: usize = 3;

/// `layout` is the topic of the grammar that lays out the files.
pub fn check(analyze: &Analyze, options: &Options, layout: &str) -> Result<()> {
    let (grammar, name) = (Grammar::new(include_str!("programs.grammar")), &layout[1..]);
    let seeds = options.seeds(if name == "projects" { 30 } else { 100 });
    let (mut all, mut planted) = (Verdicts::default(), Verdicts::default());
    let (mut faulty, mut returned) = (Vec::new(), 0);
    for (batch, seeds) in seeds.chunks(BATCH).enumerate() {
        let texts: Vec<_> = seeds.iter().map(|&seed| grammar.program(layout, seed)).collect();
        let trials = try_all(analyze, options, &texts)?;
        for ((seed, text), (project, run, verdicts)) in seeds.iter().zip(&texts).zip(trials) {
            returned += usize::from(run.ending == Ending::Returned);
            for (&kind, count) in &verdicts.tested {
                *all.tested.entry(kind).or_default() += count;
            }
            if batch == 0 {
                project.judge(&forged(&project), &run, &mut planted);
            }
            if let Some((kind, fault)) = verdicts.faults.first() {
                println!("{name}: seed {seed}: {fault}");
                if faulty.is_empty() {
                    show_smallest(analyze, options, text, kind)?;
                }
                faulty.push(*seed);
            }
        }
    }
    println!("{name}: {} programs, of which {returned} run to their end", seeds.len());
    all.tested
        .iter()
        .for_each(|(kind, count)| println!("{name}: {kind}: {count} claims borne out"));
    ensure!(faulty.is_empty(), "{} programs have faults: {faulty:?}", faulty.len());
    for kind in ["constant field", COMPLETE_CALL] {
        let noticed = planted.faults.iter().filter(|fault| fault.0 == kind).count();
        println!("{name}: {kind}: {noticed} planted claims are contradicted");
        ensure!(noticed > 0, "a false {kind} goes unnoticed");
    }
    Ok(())
}

fn try_all(
    analyze: &Analyze,
    options: &Options,
    texts: &[String],
) -> Result<Vec<(Project, Run, Verdicts)>> {
    let folder = tempfile::tempdir()?;
    let write = |(index, text): (usize, &String)| {
        Project::write(folder.path().join(index.to_string()), text)
    };
    let projects: Vec<_> = texts.iter().enumerate().map(write).collect::<Result<_>>()?;
    let mains: Vec<PathBuf> = projects.iter().map(Project::main).collect();
    let runs = run::all(&mains, ROUNDS)?;
    let flags = options.flags();
    let reports = |command: &str, folder: &std::path::Path| {
        analyze.reports_below(&format!("{command} --no-config"), folder)
    };
    // In the open world files do not affect each other, so one process takes them all.
    let open = [format!("constprop{flags}"), format!("check{flags}"), "calls".to_owned()];
    let open = open.iter().map(|command| reports(command, folder.path()));
    let open: Vec<_> = open.collect::<Result<_>>()?;
    let judge = |(project, run): (Project, Run)| {
        let mut verdicts = Verdicts::default();
        open.iter().for_each(|reports| project.judge(reports, &run, &mut verdicts));
        for command in [&format!("constprop{flags}"), "calls"] {
            let closed = reports(&format!("{command} {}", crate::CLOSED_WORLD), &project.folder)?;
            ensure!(closed.len() == project.files.len(), "`{command}` left out some files");
            let earlier = verdicts.faults.len();
            project.judge(&closed, &run, &mut verdicts);
            verdicts.faults[earlier..].iter_mut().for_each(|it| it.1 += " (closed world)");
        }
        Ok((project, run, verdicts))
    };
    projects.into_iter().zip(runs).map(judge).collect()
}

/// Reports which say that every operation gives 1, and that no call has a callee.
fn forged(project: &Project) -> Vec<Report> {
    let reports = project.files.iter().map(|(path, program)| {
        let spans = |site| program.sites.keys().filter(move |it| it.0 == site).map(|it| it.1);
        let fields = spans(Site::Operation).map(|span| Field { span, value: 1.into() }).collect();
        let calls = spans(Site::Call).map(|span| Call { span, complete: true, ..Call::default() });
        let functions = vec![Function { calls: calls.collect(), ..Function::default() }];
        Report { path: path.clone(), fields, functions, ..Report::default() }
    });
    reports.collect()
}

/// Drops lines, each with the block that it opens, while a fault of this kind stays.
fn show_smallest(analyze: &Analyze, options: &Options, text: &str, kind: &str) -> Result<()> {
    let faults = |lines: &[&str]| {
        let (.., verdicts) = try_all(analyze, options, &[lines.join("\n") + "\n"]).ok()?.pop()?;
        verdicts.faults.into_iter().find(|fault| fault.0 == kind).map(|fault| fault.1)
    };
    let mut lines: Vec<_> = text.lines().collect();
    for start in (0..lines.len()).rev() {
        let depth = |line: &str| line.len() - line.trim_start().len();
        let is_closer =
            |line: &str| ["end", "else", "}"].iter().any(|it| line.trim().starts_with(it));
        if lines[start].starts_with("--- ") || is_closer(lines[start]) {
            continue;
        }
        let is_inside =
            |line: &&&str| depth(line) + usize::from(is_closer(line)) > depth(lines[start]);
        let end = start + 1 + lines[start + 1..].iter().take_while(is_inside).count();
        let fewer = [&lines[..start], &lines[end..]].concat();
        if faults(&fewer).is_some() {
            lines = fewer;
        }
    }
    let (text, folder) = (lines.join("\n") + "\n", tempfile::tempdir()?.keep());
    println!("{text}{}\nkept in {}", faults(&lines).unwrap_or_default(), folder.display());
    Project::write(folder, &text).map(drop)
}
