//! `maybe-unassigned`: on some path a variable has no value, and the read or its use then fails.
//!
//! A quick analysis of all variables finds the reads that are in doubt. Then a search for a path
//! clears or confirms those of each variable.

mod needs;
mod quick;

use std::collections::BTreeMap;

use needs::Needs;
use rustc_hash::FxHashSet;
use semflow_framework::Diagnostic;
use semflow_framework::cfg::{Action, Cfg, Effect};
use semflow_framework::names::{Initial, Usage, VariableId};
use semflow_framework::pass::Report;
use semflow_framework::signature::Operator;
use semflow_framework::solver::Point;
use semflow_framework::tree::SyntaxId;

use super::MAYBE_UNASSIGNED;
use super::suspicions::{Doubts, Held, Search, Step, Terms, Walk, numbered};

/// `never_assigned` are the reads that no path assigns, which are another rule's.
pub(super) fn check(
    cfg: &Cfg,
    never_assigned: &FxHashSet<SyntaxId>,
    doubts: &Doubts,
    report: &mut Report,
) -> Result<(), Diagnostic> {
    let needs = Needs::of(cfg);
    let mut in_doubt = quick::reads_in_doubt(cfg, &needs, doubts)?;
    in_doubt.values_mut().for_each(|names| names.retain(|name| !never_assigned.contains(name)));
    in_doubt.retain(|_, names| !names.is_empty());
    if in_doubt.is_empty() {
        return Ok(());
    }
    let search = Search::new(Terms::of(cfg), doubts, &|_| false)?;
    let (tree, source) = (cfg.program().tree(), cfg.program().source());
    let (starts, is_whole) = starts(&search, &needs, &in_doubt);
    for (variable, starts) in starts {
        let (names, mut found) = (&in_doubt[&variable], BTreeMap::new());
        let mut is_whole = is_whole;
        for (start, walks) in starts {
            is_whole &= search.follow(walks, |walk, point| match point {
                Point::Effect(
                    read @ Effect {
                        action: Action::Read { name, variable: read_variable, .. }, ..
                    },
                ) if read_variable == variable
                    && needs.has(read)
                    && is_unassigned(&search, walk, read_variable) =>
                {
                    found.entry(name).or_insert_with(|| steps(&search, start, walk, variable));
                    false
                }
                // It may bind any name.
                Point::Effect(Effect { action: Action::Heap(operation), .. }) => {
                    !operation.primitive.is(Operator::ImportAll)
                }
                _ => true,
            });
        }
        // Past the budget, what is in doubt is reported with no path.
        for &name in names.iter().filter(|name| !is_whole || found.contains_key(name)) {
            let (span, mut steps) =
                (tree.span(name), found.get(&name).cloned().unwrap_or_default());
            steps.push((source, span, "this needs its value".to_owned()));
            let message = format!("on some path, `{}` has no value here", tree.name(name));
            let finding = numbered(Diagnostic::at(span, message), source, &steps);
            report.finding(MAYBE_UNASSIGNED, name, finding);
        }
    }
    Ok(())
}

/// The walks on which a variable has no value, by the name at which it loses it. Those that start
/// at the entry have no such name.
type Starts = BTreeMap<Option<SyntaxId>, Vec<Walk>>;

/// Also says whether all have been found.
fn starts(
    search: &Search,
    needs: &Needs,
    in_doubt: &quick::Reads,
) -> (BTreeMap<VariableId, Starts>, bool) {
    let mut starts: BTreeMap<_, _> =
        in_doubt.keys().map(|&variable| (variable, Starts::new())).collect();
    let mut add = |variable, name, mut walk: Walk| {
        let terms = &search.terms;
        if let Some((starts, term)) = starts.get_mut(&variable).zip(terms.of_variable(variable)) {
            walk.memory.hold(term, Held::InPlace);
            if let Some(default) = needs.default_of(variable) {
                walk.memory.learn(terms, term, terms.samples.with(default));
            }
            starts.entry(name).or_default().push(walk);
        }
    };
    let names = search.cfg.program().names();
    let starts_empty =
        |variable: &&VariableId| names.variable(**variable).initial != Initial::Parameter;
    in_doubt.keys().filter(starts_empty).for_each(|&variable| add(variable, None, search.start()));
    let loses_value = |effect: Effect| match effect.action {
        Action::Write { name, variable, is_default: true, .. } => {
            in_doubt.contains_key(&variable).then_some((name, variable))
        }
        _ => None,
    };
    let is_whole = !search.cfg.all_effects().any(|effect| loses_value(effect).is_some())
        || search.follow(vec![search.start()], |walk, point| {
            if let Point::Effect(effect) = point
                && let Some((name, variable)) = loses_value(effect)
            {
                add(variable, Some(name), search.past(walk, effect));
            }
            true
        });
    (starts, is_whole)
}

fn is_unassigned(search: &Search, walk: &Walk, variable: VariableId) -> bool {
    search.terms.of_variable(variable).is_some_and(|term| walk.memory.is_suspect(term))
}

/// Where `variable` loses its value, and the branches that then pass its assignments by.
fn steps<'a>(
    search: &Search<'a>,
    start: Option<SyntaxId>,
    walk: &Walk,
    variable: VariableId,
) -> Vec<Step<'a>> {
    let program = search.cfg.program();
    let start = start.map(|name| {
        let is_declaration = program.names().usage(name) == Some(Usage::Declare);
        let remark = if is_declaration { "declared with no value" } else { "it loses its value" };
        (program.source(), program.tree().span(name), remark.to_owned())
    });
    start.into_iter().chain(search.branches(walk, variable)).collect()
}
