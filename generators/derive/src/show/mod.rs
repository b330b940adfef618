//! Prints each stage of a derivation, with the author's own names.

use std::fmt::Write;

use semflow_framework::abstraction::Detail;
use semflow_framework::signature::ConstructorId;
use semflow_framework::{Diagnostic, printable};

use crate::machine::Machine;
use crate::patterns::{Arg, GraphPattern, Kind, Move, Split};
use crate::rewrite::Case;
use crate::rules::notation::Notation;
use crate::rules::{Head, Pattern};
use crate::{Emitter, Errors, Semantics};

/// A stage of derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// The small-step rules, with shorthand expanded.
    Rules,
    /// The phased abstract machine.
    Phased,
    /// The abstract machine.
    Machine,
    /// The graph patterns.
    Patterns,
    /// The generated functions for graphs with this much detail.
    Generator(Detail),
}

/// The graph pattern of one construct, ready to draw.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PatternGraph {
    /// The name of the construct. For rules that recur over syntax, the term that they evaluate.
    pub construct: String,
    /// The states of the abstract machine. It starts in the first.
    pub states: Vec<String>,
    /// The steps between them.
    pub edges: Vec<PatternEdge>,
}

/// A step in a [`PatternGraph`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PatternEdge {
    /// The index of the state where it starts.
    pub from: usize,
    /// The index of the state where it ends. It has none if the program ends or is stuck.
    pub to: Option<usize>,
    /// The tests that choose it and the primitives that it calls.
    pub label: String,
    /// Whether it stands for the whole evaluation of a child, of called code or of a recursion.
    pub is_transitive: bool,
}

impl Semantics {
    /// The text of `stage`, for all constructs or for the one called `construct`.
    pub fn show(&self, stage: Stage, construct: Option<&str>) -> Result<String, Errors> {
        let only = self.select(construct)?;
        let is_shown = |rule: usize| {
            only.is_none_or(|only| self.rules[rule].left.head() == Some(Head::Constructor(only)))
        };
        let text = match stage {
            Stage::Rules => {
                let rules = self
                    .rules
                    .iter()
                    .enumerate()
                    .filter(|(index, _)| is_shown(*index))
                    .map(|(_, rule)| rule);
                table(rules.map(|rule| {
                    let prefix = if rule.is_fallback { "otherwise " } else { "" };
                    (
                        format!("{prefix}rule {}", rule.name),
                        Notation::new(&self.signature, &rule.variables).rule(rule),
                    )
                }))
            }
            Stage::Phased => self.show_machine(&self.phased, only.is_none(), is_shown),
            Stage::Machine => self.show_machine(&self.machine, only.is_none(), is_shown),
            Stage::Patterns => {
                let graphs = self.pattern_graphs(construct)?;
                let proof =
                    "Every graph pattern is finite, so interpreted mode ends on every program.\n";
                graphs.iter().map(pattern_text).collect::<String>() + proof
            }
            Stage::Generator(detail) => Emitter::new(self)?.functions(detail, only),
        };
        Ok(printable(&text))
    }

    /// The graph patterns of all constructs, or of the one called `construct`.
    pub fn pattern_graphs(&self, construct: Option<&str>) -> Result<Vec<PatternGraph>, Errors> {
        let only = self.select(construct)?;
        let patterns = self
            .finite_patterns()?
            .all()
            .filter(|pattern| only.is_none_or(|only| only == pattern.constructor));
        let graphs: Vec<_> = patterns.map(|pattern| self.pattern_graph(pattern)).collect();
        let missing = construct.filter(|_| graphs.is_empty());
        let message = |name| {
            format!(
                "`{name}` has no pattern of its own: it shows in those of the constructs that use it"
            )
        };
        self.fail_on(missing.map(|name| Diagnostic::new(message(name))).into_iter().collect())?;
        Ok(graphs)
    }

    fn select(&self, construct: Option<&str>) -> Result<Option<ConstructorId>, Errors> {
        let Some(name) = construct else { return Ok(None) };
        let constructs = || {
            self.signature.constructors().filter(|(_, constructor)| constructor.sort().is_some())
        };
        let found =
            constructs().filter(|(_, constructor)| constructor.name.eq_ignore_ascii_case(name));
        let id = found.min_by_key(|(_, constructor)| constructor.name != name).map(|(id, _)| id);
        id.map(Some).ok_or_else(|| {
            let names: Vec<_> =
                constructs().map(|(_, constructor)| constructor.name.as_str()).collect();
            let error = Diagnostic::new(format!("there is no construct `{name}`"))
                .with_help(format!("there are {}", names.join(", ")));
            Errors::new(self.source(), vec![error])
        })
    }

    fn show_machine(
        &self,
        machine: &Machine,
        with_reset: bool,
        is_shown: impl Fn(usize) -> bool,
    ) -> String {
        let shown = machine
            .rules
            .iter()
            .filter(|rule| rule.sources.first().map_or(with_reset, |&source| is_shown(source)));
        table(shown.map(|rule| {
            let names: Vec<_> =
                rule.sources.iter().map(|&source| self.rules[source].name.as_str()).collect();
            let name = if names.is_empty() { "reset".to_owned() } else { names.join(" + ") };
            (name, Notation::new(&self.signature, &rule.variables).machine_rule(rule))
        }))
    }

    fn pattern_graph(&self, pattern: &GraphPattern) -> PatternGraph {
        let name = |id: ConstructorId| self.signature.constructor(id).name.clone();
        let arg = |arg: &Arg| match arg {
            Arg::Var(var) => pattern.unknowns[*var].name.clone(),
            Arg::Constant(constant) => constant.to_string(),
            Arg::Forgotten => "★".to_owned(),
        };
        let mut edges = Vec::new();
        for (from, state) in pattern.states.iter().enumerate() {
            let is_transitive = matches!(state.next, Move::Evaluate { .. } | Move::Recur { .. });
            let mut waiting = vec![(&state.next, Vec::new())];
            while let Some((next, so_far)) = waiting.pop() {
                let ending = |what: String, outcomes: &[Pattern]| {
                    let notation = Notation::new(&self.signature, &[]);
                    let outcomes = outcomes
                        .iter()
                        .map(|outcome| format!("{what} gives {}", notation.pattern(outcome)));
                    let exits = (next.handlers().iter())
                        .map(|handler| format!("{what} ends with ^{}", name(handler.exit)));
                    std::iter::once(what.clone()).chain(outcomes).chain(exits).collect()
                };
                let labels: Vec<String> = match next {
                    Move::Apply { primitive, args, .. } => {
                        let args: Vec<_> = args.iter().map(arg).collect();
                        let primitive = &self.signature.primitive(*primitive).name;
                        ending(format!("{primitive}({})", args.join(", ")), &[])
                    }
                    Move::Recur { pattern, .. } => {
                        let callee = &self.all_patterns().recursive[*pattern];
                        ending(
                            name(callee.constructor),
                            callee.outcomes.as_deref().unwrap_or_default(),
                        )
                    }
                    Move::Test { value, cases } => (cases.iter())
                        .map(|(case, _)| match case {
                            Case::Constant(constant) => format!("{} is {constant}", arg(value)),
                            _ => case.constructor().map_or("otherwise".to_owned(), |id| {
                                format!("{} is {}", arg(value), name(id))
                            }),
                        })
                        .collect(),
                    Move::Split {
                        split: Split::Constructor { is_certain: true, .. }, yes, ..
                    } => {
                        waiting.push((yes, so_far));
                        continue;
                    }
                    Move::Split { subject, split, .. } => {
                        let (yes, no, what) = match split {
                            Split::List { .. } => ("is not", "is", "empty".to_owned()),
                            Split::Constructor { constructor, .. } => {
                                ("is", "is not", name(*constructor))
                            }
                            Split::Same(other) => ("is", "is not", arg(other)),
                        };
                        [yes, no].map(|verb| format!("{} {verb} {what}", arg(subject))).into()
                    }
                    Move::Evaluate { code, .. } => {
                        let is_call = code
                            .var()
                            .is_some_and(|var| matches!(pattern.unknowns[var].kind, Kind::Code(_)));
                        ending(if is_call { "call".to_owned() } else { arg(code) }, &[])
                    }
                    Move::Finish(_) | Move::Outcome(_) | Move::Raise { .. } => continue,
                    Move::Go { .. } | Move::Stop => {
                        let to =
                            if let Move::Go { state, .. } = next { Some(*state) } else { None };
                        edges.push(PatternEdge {
                            from,
                            to,
                            label: so_far.join(", "),
                            is_transitive,
                        });
                        continue;
                    }
                };
                // A recursion whose every result is spelled out has no edge for other values.
                let skipped =
                    matches!(next, Move::Recur { then, .. } if matches!(**then, Move::Stop));
                let branches = next.branches().into_iter().zip(labels).skip(skipped.into()).rev();
                waiting.extend(
                    branches
                        .map(|(branch, label)| (branch, [so_far.clone(), vec![label]].concat())),
                );
            }
        }
        let states = pattern.states.iter().map(|state| state.text.clone()).collect();
        let is_recursive = pattern.outcomes.is_some();
        let construct = if is_recursive { pattern.text.clone() } else { name(pattern.constructor) };
        PatternGraph { construct, states, edges }
    }
}

fn table(rows: impl Iterator<Item = (String, String)>) -> String {
    let rows: Vec<_> = rows.collect();
    let width = rows.iter().map(|row| row.0.len()).max().unwrap_or(0).min(32);
    rows.iter().map(|(name, rule)| format!("{name:width$}  {rule}\n")).collect()
}

fn pattern_text(graph: &PatternGraph) -> String {
    let mut text = format!("{}\n", graph.construct);
    for (index, state) in graph.states.iter().enumerate() {
        let _ = writeln!(text, "{index:>4}  {state}");
        for edge in graph.edges.iter().filter(|edge| edge.from == index) {
            let arrow = if edge.is_transitive { "⇢" } else { "→" };
            let to = edge.to.map_or("stop".to_owned(), |to| to.to_string());
            let _ =
                writeln!(text, "{}", format!("        {arrow} {to}  {}", edge.label).trim_end());
        }
    }
    text + "\n"
}
