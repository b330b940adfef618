//! Abrupt results on their way up. They wait on a stack, so passing one on costs nothing.

use super::{Builder, Flow, Value};
use crate::cfg::draft::EffectKind;
use crate::signature::{ConstructorId, FieldType};
use crate::tree::SyntaxId;

#[derive(Debug)]
pub(super) struct Pending {
    exit: ConstructorId,
    label: Option<SyntaxId>,
    flow: Flow,
}

/// A point in time, for catching the exits that are raised after it.
#[derive(Clone, Copy, Debug)]
pub struct Mark(usize);

/// Exits that were caught, with one flow for each kind and label.
#[derive(Debug)]
pub struct Caught(Vec<Pending>);

impl Caught {
    /// The paths that took `exit`, which has no label.
    pub fn take(&mut self, exit: ConstructorId) -> Flow {
        let taken = self.0.extract_if(.., |pending| pending.exit == exit).next();
        taken.map(|pending| pending.flow).unwrap_or_default()
    }

    /// The paths that took `exit`, by label.
    pub fn take_labelled(&mut self, exit: ConstructorId) -> Vec<(SyntaxId, Flow)> {
        let taken = self.0.extract_if(.., |pending| pending.exit == exit);
        taken.filter_map(|pending| Some((pending.label?, pending.flow))).collect()
    }

    /// Every kind and label, with its paths.
    pub fn into_all(self) -> impl Iterator<Item = (ConstructorId, Option<SyntaxId>, Flow)> {
        self.0.into_iter().map(|pending| (pending.exit, pending.label, pending.flow))
    }
}

impl Builder<'_> {
    /// Ends the current flow with the abrupt result `exit`.
    pub fn raise(&mut self, exit: ConstructorId, label: Option<SyntaxId>) {
        if !self.is_reachable() {
            return;
        }
        if self.current.raised != Some(exit) {
            self.exit();
            self.label_current(exit);
        }
        let (label, flow) = (label.map(|label| self.tree().representative(label)), self.take());
        self.pending.push(Pending { exit, label, flow });
    }

    /// Makes `payload` what the `exit` that is [raised](Self::raise) next carries.
    ///
    /// A function has one temporary for each thing that a kind of exit carries. One is enough,
    /// since nothing happens between raising an exit and catching it.
    pub fn carry(&mut self, exit: ConstructorId, payload: &[Value]) {
        for (position, &value) in payload.iter().enumerate() {
            let carrier = self.carrier(exit, position);
            self.assign(&[(carrier, value)]);
        }
    }

    /// What the `exit` that has just been caught carries at `position`, not counting its label.
    pub fn carried(&mut self, exit: ConstructorId, position: usize) -> Value {
        let (kept, carrier) = (self.temp(), self.carrier(exit, position));
        self.assign(&[(kept, carrier)]);
        kept
    }

    fn carrier(&mut self, exit: ConstructorId, position: usize) -> Value {
        let known = self.carriers.iter().find(|carrier| carrier.0 == (exit, position));
        known.map(|carrier| carrier.1).unwrap_or_else(|| {
            let carrier = self.temp();
            self.carriers.push(((exit, position), carrier));
            carrier
        })
    }

    /// Runs `code`, which a primitive gave and which may end with any of `exits`.
    pub fn call(&mut self, code: Value, exits: &[ConstructorId]) -> Value {
        if !self.is_reachable() || code.is_builtin_result() {
            return code;
        }
        let last = self
            .writable_node()
            .and_then(|node| self.parts.effects[self.parts.effect_range(node)].last());
        if !last
            .is_some_and(|last| last.kind == EffectKind::Call && Some(last.result) == code.temp())
        {
            self.pools.delays_calls = true;
            self.possible_call();
        }
        for &exit in exits {
            let fields = &self.program.signature().constructor(exit).fields;
            let count = fields.iter().filter(|field| field.1 == FieldType::Value).count();
            self.carry(exit, &vec![Value::UNKNOWN; count]);
        }
        if !exits.is_empty() {
            let fork = self.fork();
            for &exit in exits {
                self.branch(fork, Some(exit));
                self.current.raised = Some(exit);
                self.raise(exit, None);
            }
            self.branch(fork, None);
        }
        code
    }

    /// The point after which [`catch`](Self::catch) sees exits.
    pub fn mark(&self) -> Mark {
        Mark(self.pending.len())
    }

    /// Takes the exits of the kinds `exits` that were raised since `mark`. The others pass upward.
    pub fn catch(&mut self, mark: Mark, exits: &[ConstructorId]) -> Caught {
        let Caught(mut caught) = self.catch_all(mark);
        self.pending.extend(caught.extract_if(.., |pending| !exits.contains(&pending.exit)));
        Caught(caught)
    }

    /// Takes every exit that was raised since `mark`.
    pub fn catch_all(&mut self, Mark(mark): Mark) -> Caught {
        let mut raised = self.pending.split_off(mark);
        raised.sort_by_key(|pending| (pending.exit, pending.label));
        raised.dedup_by(|next, kept| {
            let is_same = (kept.exit, kept.label) == (next.exit, next.label);
            if is_same {
                kept.flow =
                    self.joined(std::mem::take(&mut kept.flow), std::mem::take(&mut next.flow));
            }
            is_same
        });
        Caught(raised)
    }

    /// Adds all that leaves the function abruptly to the current flow.
    pub(super) fn resume_every_exit(&mut self) {
        let halted = std::mem::take(&mut self.halted);
        self.resume(halted);
        for pending in std::mem::take(&mut self.pending) {
            self.label_uncaught(&pending.flow);
            self.resume(pending.flow);
            let carriers = self.carriers.extract_if(.., |carrier| carrier.0.0 == pending.exit);
            self.pools.uncaught.extend(carriers.filter_map(|carrier| carrier.1.temp()));
        }
    }
}
