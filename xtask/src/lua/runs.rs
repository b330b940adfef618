//! Runs our programs and Penlight under a line hook, and holds each step against the graphs.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use super::Analyze;
use super::analyze::{Function, Report};
use super::lines::{LineGraph, OUTSIDE};

/// The first and last line of a function, as Lua gives them. The top level has 0 for both.
type FunctionLines = (u32, u32);

/// The steps from line to line that were taken in one file.
type Steps = BTreeMap<FunctionLines, BTreeSet<(u32, u32)>>;

pub fn check(analyze: &Analyze) -> Result<()> {
    let folder = crate::root().join("xtask/src/lua");
    let mut files = BTreeMap::new();
    for kind in ["programs", "drivers"] {
        for program in crate::files_below(&folder.join(kind))? {
            trace(&folder.join("trace.lua"), &program, &mut files)?;
        }
    }

    let (mut faults, mut executed, mut dead) = (Vec::new(), 0, 0);
    let (mut removed, mut noticed) = (0, 0);
    for (path, steps) in &files {
        let report =
            |args| analyze.reports(args, std::slice::from_ref(path)).map(|mut it| it.remove(0));
        let graphs = report("cfg")?.functions;
        for (&function, steps) in steps {
            let candidates = graphs_at(&graphs, function);
            let views: Vec<_> =
                candidates.iter().map(|graph| LineGraph::new(graph, None)).collect();
            for &(from, to) in steps {
                if !views.iter().any(|view| view.allows(from, to)) {
                    faults.push(format!("{}: no path from line {from} to {to}", path.display()));
                }
            }
            if let ([graph], true) = (&candidates[..], path.starts_with(folder.join("programs"))) {
                for edge in (0..graph.edges.len()).filter(|&it| graph.edges[it].label.is_some()) {
                    let damaged = LineGraph::new(graph, Some(edge));
                    removed += 1;
                    noticed += usize::from(steps.iter().any(|it| !damaged.allows(it.0, it.1)));
                }
            }
        }
        let lines: BTreeSet<_> =
            steps.values().flatten().map(|it| it.1).filter(|&to| to != OUTSIDE).collect();
        let unreachable = unreachable_lines(path, &report("check")?, &report("constprop")?)?;
        let fault =
            |line| format!("{}: line {line} ran, and is called unreachable", path.display());
        faults.extend(lines.intersection(&unreachable).map(fault));
        (executed, dead) = (executed + lines.len(), dead + unreachable.len());
    }

    let steps: usize = files.values().flat_map(Steps::values).map(BTreeSet::len).sum();
    let functions: usize = files.values().map(Steps::len).sum();
    println!(
        "runs: {steps} distinct steps on {executed} lines of {functions} functions in {} files; \
         {dead} lines are called unreachable; {} faults",
        files.len(),
        faults.len()
    );
    println!("runs: the lack of one branch or jump edge is noticed for {noticed} of {removed}");
    ensure!(faults.is_empty(), "{}", faults.join("\n"));
    ensure!(dead > 0 && 2 * noticed > removed, "the runs are too weak to show a wrong graph");
    Ok(())
}

fn trace(tracer: &Path, program: &Path, files: &mut BTreeMap<PathBuf, Steps>) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let log = scratch.path().join("steps");
    let mut lua = Command::new("lua5.4");
    let output = lua.args([tracer, &log, program]).current_dir(scratch.path()).output();
    let output = output.context("cannot start lua5.4")?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    for step in fs::read_to_string(log)?.lines() {
        let [path, first, last, from, to] = step.split('\t').collect::<Vec<_>>()[..] else {
            bail!("the tracer wrote `{step}`");
        };
        let function = (first.parse()?, last.parse()?);
        let steps = files.entry(path.into()).or_default().entry(function).or_default();
        steps.insert((from.parse()?, to.parse()?));
    }
    Ok(())
}

/// The graphs of the functions that Lua cannot tell apart by their lines.
fn graphs_at(graphs: &[Function], (first, last): FunctionLines) -> Vec<&Function> {
    let matches = |graph: &&Function| match graph.name.as_str() {
        "<main>" => first == 0,
        _ => (graph.span.line, graph.span.end_line) == (first, last),
    };
    graphs.iter().filter(matches).collect()
}

/// The lines of the statements that `check` calls unreachable, and those on which `constprop` calls
/// every read so. A line that holds other code before them is left out.
fn unreachable_lines(path: &Path, check: &Report, constprop: &Report) -> Result<BTreeSet<u32>> {
    let text = String::from_utf8_lossy(&fs::read(path)?).into_owned();
    let text: Vec<_> = text.lines().collect();
    let starts_line = |line: u32, column: u32| {
        text[line as usize - 1].chars().take(column as usize - 1).all(char::is_whitespace)
    };
    let statements = check.findings.iter().filter(|finding| finding.rule == "unreachable-code");
    let reads = constprop.facts.iter().filter(|fact| fact.state == "unreachable");
    let spans = statements.map(|finding| finding.span).chain(reads.map(|fact| fact.span));
    let mut lines: BTreeSet<_> = spans
        .filter(|span| starts_line(span.line, span.column))
        .flat_map(|span| span.line..=span.end_line)
        .collect();
    for fact in constprop.facts.iter().filter(|fact| fact.state != "unreachable") {
        lines.remove(&fact.span.line);
    }
    Ok(lines)
}
