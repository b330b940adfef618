//! Holds facts and findings against what a run reads, writes and enters.

use rustc_hash::FxHashMap;
use semflow_analyses::check::{
    CONSTANT_CONDITION, DEAD_STORE, DIVISION_BY_ZERO, NIL_ACCESS, UNINITIALIZED_READ,
    UNREACHABLE_CODE,
};
use semflow_derive::run::{Event, Performed, Value};
use semflow_framework::lattice::{Flat, Lattice};
use semflow_framework::names::{Initial, Usage};
use semflow_framework::pass::{Claim, Report};
use semflow_framework::signature::{Operator, Role};
use semflow_framework::tree::SyntaxId;
use semflow_framework::{Constant, Diagnostic, Program};

/// What a fact or a finding says of its name or construct.
#[derive(PartialEq)]
enum Prediction {
    Fact(Claim),
    /// The expression reads this from a field.
    Field(Constant),
    /// The value that is written here is never read.
    NeverRead,
    Unassigned,
    /// The condition always counts as this.
    Goes(bool),
    DividesByZero,
    /// The construct's access or call fails, so that it has no result.
    Fails,
}

/// What has happened to one copy of a variable.
#[derive(Default)]
struct History {
    /// Which of the copies that have had this place it is.
    copy: u64,
    /// The last write: its name, its call, and when it happened.
    written: Option<(SyntaxId, u64, u64)>,
    is_assigned: bool,
    /// The name after which its value was said to be dead.
    dead_after: Option<SyntaxId>,
}

pub(super) struct Claims<'a> {
    program: &'a Program,
    /// By name or construct, each with who made it first.
    predictions: FxHashMap<SyntaxId, Vec<(Prediction, String)>>,
    histories: FxHashMap<(u32, u32), History>,
    /// When each call that has not returned started, counted in events.
    calls: Vec<u64>,
    now: u64,
    /// The construct whose primitive has just given a plain value, if that is the latest event.
    has_performed: Option<SyntaxId>,
    /// By name: what the run has read there.
    read: FxHashMap<SyntaxId, Flat<Constant>>,
}

impl<'a> Claims<'a> {
    pub fn new(program: &'a Program) -> Self {
        Claims {
            program,
            predictions: FxHashMap::default(),
            histories: FxHashMap::default(),
            calls: Vec::new(),
            now: 0,
            has_performed: None,
            read: FxHashMap::default(),
        }
    }

    pub fn add(&mut self, name: &str, report: Report) {
        let facts = report
            .facts
            .into_iter()
            .filter(|fact| !matches!(fact.claim, Claim::Unknown | Claim::Live));
        let findings = report.findings.into_iter().filter_map(|finding| {
            let prediction = match finding.rule {
                UNREACHABLE_CODE => Prediction::Fact(Claim::Unreachable),
                DEAD_STORE => Prediction::NeverRead,
                UNINITIALIZED_READ => Prediction::Unassigned,
                CONSTANT_CONDITION => Prediction::Goes(match finding.value? {
                    Constant::Bool(way) => way,
                    other => self.program.is_truthy(&other),
                }),
                DIVISION_BY_ZERO => Prediction::DividesByZero,
                NIL_ACCESS => Prediction::Fails,
                _ => return None,
            };
            Some((finding.subject, prediction))
        });
        let fields = report.fields.into_iter().filter_map(|fact| match fact.claim {
            Claim::Constant(constant) => Some((fact.name, Prediction::Field(constant))),
            _ => None,
        });
        let facts = facts.map(|fact| (fact.name, Prediction::Fact(fact.claim)));
        for (subject, prediction) in facts.chain(fields).chain(findings) {
            let known = self.predictions.entry(subject).or_default();
            if known.iter().all(|other| other.0 != prediction) {
                known.push((prediction, name.to_owned()));
            }
        }
    }

    /// How many reads have given one constant throughout, and how many of those are claimed to.
    pub fn steady_and_proved_reads(&self) -> (usize, usize) {
        let is_written = |name| self.program.names().usage(name).is_some_and(Usage::is_read);
        let steady =
            self.read.iter().filter(|(name, read)| read.exactly().is_some() && is_written(**name));
        let is_constant = |predicted: &(Prediction, String)| {
            matches!(predicted.0, Prediction::Fact(Claim::Constant(_)))
        };
        let is_proved =
            |name| self.predictions.get(name).is_some_and(|all| all.iter().any(is_constant));
        (steady.clone().count(), steady.filter(|(name, _)| is_proved(*name)).count())
    }

    pub fn hold(&mut self, event: Event, contradictions: &mut Vec<Diagnostic>) {
        self.now += 1;
        let has_performed = std::mem::replace(&mut self.has_performed, performer(event));
        // A construct that fails may still end, with an exit.
        if let Event::Leave(construct, value) = event
            && (value.is_some() || has_performed == Some(construct))
        {
            self.check(construct, contradictions, |prediction| {
                (*prediction == Prediction::Fails)
                    .then(|| "this always fails, but in the run it ends".to_owned())
            });
        }
        if let Event::Leave(expression, Some(value)) = event {
            self.check(expression, contradictions, |prediction| match prediction {
                Prediction::Field(claimed) => self.against_constant(claimed, value),
                _ => None,
            });
        }
        match event {
            Event::Call(_) => self.calls.push(self.now),
            Event::Return(_) => self.calls.truncate(self.calls.len().saturating_sub(1)),
            Event::Enter(construct) => self.check(construct, contradictions, |prediction| {
                (*prediction == Prediction::Fact(Claim::Unreachable))
                    .then(|| "this is unreachable, but the run gets here".to_owned())
            }),
            Event::Leave(construct, Some(Value::Constant(value))) => {
                self.check(construct, contradictions, |prediction| {
                    let way = self.program.is_truthy(value);
                    (*prediction == Prediction::Goes(!way))
                        .then(|| format!("this is always {}, but in the run it is {way}", !way))
                })
            }
            Event::Leave(construct, Some(_)) => {
                self.check(construct, contradictions, |prediction| {
                    (*prediction == Prediction::Goes(false))
                        .then(|| "this is always false, but in the run it is true".to_owned())
                })
            }
            Event::Perform(call) if call.cell.is_some() => self.access(call, contradictions),
            Event::Perform(call)
                if self.program.signature().primitive(call.primitive).is(Operator::Divide) =>
            {
                self.check(call.origin, contradictions, |prediction| {
                    let is_zero = call.args.last() == Some(&Value::from(0));
                    (*prediction == Prediction::DividesByZero && !is_zero)
                        .then(|| "this divides by zero, but in the run it does not".to_owned())
                });
            }
            _ => {}
        }
    }

    fn access(&mut self, call: Performed, contradictions: &mut Vec<Diagnostic>) {
        let (Some(cell), Some(&Value::Syntax(name))) = (call.cell, call.args.first()) else {
            return;
        };
        let (names, started) = (self.program.names(), self.calls.last().copied().unwrap_or(0));
        let mut history = self
            .histories
            .remove(&cell.place)
            .filter(|history| history.copy == cell.call)
            .unwrap_or_else(|| {
                let initial = names.resolve(name).map(|variable| &names.variable(variable).initial);
                History {
                    copy: cell.call,
                    is_assigned: !matches!(initial, Some(Initial::Unset | Initial::Default(_))),
                    ..History::default()
                }
            });
        let says = |wanted: fn(&Prediction) -> bool| {
            self.predictions
                .get(&name)
                .is_some_and(|all| all.iter().any(|predicted| wanted(&predicted.0)))
        };
        let is_dead = |prediction: &Prediction| {
            matches!(prediction, Prediction::NeverRead | Prediction::Fact(Claim::Dead))
        };

        let is_dead_now = match self.program.signature().primitive(call.primitive).role {
            Role::Reads => {
                let value = call.result.filter(|_| !call.is_abrupt);
                self.read.entry(name).or_insert(Flat::Bottom).join(&match value {
                    Some(Value::Constant(constant)) => Flat::Exactly(constant.clone()),
                    Some(_) => Flat::Top,
                    None => Flat::Bottom,
                });
                self.check(name, contradictions, |prediction| {
                    self.against_read(prediction, value, &history, started)
                });
                let line =
                    || self.program.source().position(self.program.tree().span(name).start).line;
                history.dead_after.inspect(|&dead| {
                    self.check(dead, contradictions, |prediction| {
                        is_dead(prediction).then(|| {
                            format!("this value is dead, but the run reads it on line {}", line())
                        })
                    });
                });
                // In `x += f()`, a dead store says nothing of the old value, which `f` may read.
                says(|prediction| *prediction == Prediction::Fact(Claim::Dead))
            }
            role => {
                (history.written, history.is_assigned) =
                    (Some((name, started, self.now)), role == Role::Writes);
                says(is_dead)
            }
        };
        history.dead_after = is_dead_now.then_some(name);
        self.histories.insert(cell.place, history);
    }

    /// Why a read of `value`, in the call that started at `started`, contradicts `prediction`.
    fn against_read(
        &self,
        prediction: &Prediction,
        value: Option<&Value>,
        history: &History,
        started: u64,
    ) -> Option<String> {
        match (prediction, value) {
            (Prediction::Fact(Claim::Unreachable), _) => {
                Some("this is unreachable, but the run reads it".to_owned())
            }
            (Prediction::Fact(Claim::Constant(claimed)), Some(value)) => {
                self.against_constant(claimed, value)
            }
            (Prediction::Unassigned, _) => history
                .is_assigned
                .then(|| "this is unassigned, but the run has assigned it".to_owned()),
            (Prediction::Fact(Claim::Reached(reaching)), _) => {
                let is_listed = match history.written {
                    Some((write, call, _)) if call == started => {
                        reaching.has_more || reaching.writes.contains(&write)
                    }
                    Some((_, _, time)) if time > started => reaching.from_call,
                    _ => reaching.from_entry,
                };
                (!is_listed)
                    .then(|| "only certain writes reach this, but the run reads another".to_owned())
            }
            _ => None,
        }
    }

    fn against_constant(&self, claimed: &Constant, value: &Value) -> Option<String> {
        let show = |constant: &Constant| self.program.signature().show(constant);
        let found = match value {
            Value::Constant(found) if found == claimed => return None,
            Value::Constant(found) => show(found),
            _ => "no constant".to_owned(),
        };
        Some(format!("this is {}, but the run reads {found}", show(claimed)))
    }

    fn check(
        &self,
        subject: SyntaxId,
        contradictions: &mut Vec<Diagnostic>,
        refute: impl Fn(&Prediction) -> Option<String>,
    ) {
        for (prediction, author) in self.predictions.get(&subject).into_iter().flatten() {
            let span = || self.program.tree().span(subject);
            contradictions.extend(refute(prediction).map(|why| {
                Diagnostic::at(span(), format!("a pass on the {author} graph says that {why}"))
            }));
        }
    }
}

fn performer(event: Event) -> Option<SyntaxId> {
    let Event::Perform(call) = event else { return None };
    call.result.filter(|_| !call.is_abrupt).map(|_| call.origin)
}
