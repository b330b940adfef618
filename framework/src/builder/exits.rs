//! Abrupt results on their way up. They wait on a stack, so passing one on costs nothing.

use super::{Builder, Flow, Fork, Value};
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
pub struct Mark {
    pending: usize,
    awaited: Kinds,
}

/// Kinds of exit, as bits. Where two kinds share a bit, it stands for both.
pub(super) type Kinds = u64;

fn kinds(exits: &[ConstructorId]) -> Kinds {
    exits.iter().fold(0, |kinds, exit| kinds | 1 << (exit.index() % Kinds::BITS as usize))
}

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
        if last.is_some_and(|last| last.kind == EffectKind::Call && last.result() == code.temp()) {
            self.unrun_calls = self.unrun_calls.saturating_sub(1);
        } else {
            self.pools.delays_calls = true;
            self.possible_call();
        }
        if self.awaits(exits) {
            let fork = self.branch_to_exits(exits);
            self.branch(fork, None);
        } else if !exits.is_empty() {
            self.pools.unwatched_calls.extend(code.temp());
        }
        code
    }

    /// Whether edges are wanted for `exits`, with which a call or a primitive may end here.
    #[inline]
    pub(super) fn awaits(&self, exits: &[ConstructorId]) -> bool {
        kinds(exits) & self.awaited.get() != 0
    }

    /// Ends the current flow in a fork, with a branch that raises each of `exits`.
    ///
    /// What they carry is unknown. Most are never caught, so that is said only where one is.
    pub(super) fn branch_to_exits(&mut self, exits: &[ConstructorId]) -> Fork {
        let fork = self.fork();
        for &exit in exits {
            self.branch(fork, Some(exit));
            (self.current.raised, self.current.is_bare) = (Some(exit), self.carries(exit) > 0);
            self.raise(exit, None);
        }
        fork
    }

    /// How many values `exit` carries.
    fn carries(&self, exit: ConstructorId) -> usize {
        let fields = &self.program.signature().constructor(exit).fields;
        fields.iter().filter(|field| field.1 == FieldType::Value).count()
    }

    /// The point after which [`catch`](Self::catch) sees exits.
    pub fn mark(&self) -> Mark {
        Mark { pending: self.pending.len(), awaited: self.awaited.replace(Kinds::MAX) }
    }

    /// Like [`mark`](Self::mark), where only `exits` will be caught.
    #[inline]
    pub fn mark_for(&self, exits: &[ConstructorId]) -> Mark {
        let awaited = self.awaited.replace(self.awaited.get() | kinds(exits));
        Mark { pending: self.pending.len(), awaited }
    }

    /// Takes the exits of the kinds `exits` that were raised since `mark`. The others pass upward.
    pub fn catch(&mut self, mark: Mark, exits: &[ConstructorId]) -> Caught {
        self.catch_if(mark, |_, exit, _| exits.contains(&exit))
    }

    /// Takes every exit that was raised since `mark`.
    pub fn catch_all(&mut self, mark: Mark) -> Caught {
        self.catch_if(mark, |_, _, _| true)
    }

    /// Takes the exits since `mark` whose kind and label are wanted. The others pass upward.
    pub fn catch_if(
        &mut self,
        Mark { pending: mark, awaited }: Mark,
        mut is_wanted: impl FnMut(&Self, ConstructorId, Option<SyntaxId>) -> bool,
    ) -> Caught {
        self.awaited.set(awaited);
        if mark == self.pending.len() {
            return Caught(Vec::new());
        }
        let mut raised = self.pending.split_off(mark);
        raised.sort_by_key(|pending| (pending.exit, pending.label, pending.flow.is_bare));
        self.join_alike(&mut raised);
        let passing =
            raised.extract_if(.., |pending| !is_wanted(self, pending.exit, pending.label));
        let passing: smallvec::SmallVec<[_; 4]> = passing.collect();
        self.pending.extend(passing);
        for pending in raised.iter_mut().filter(|pending| pending.flow.is_bare) {
            let normal = std::mem::replace(&mut self.current, std::mem::take(&mut pending.flow));
            let was_sealed = self.is_sealed;
            self.carry(pending.exit, &vec![Value::UNKNOWN; self.carries(pending.exit)]);
            pending.flow = std::mem::replace(&mut self.current, normal);
            (pending.flow.is_bare, self.is_sealed) = (false, was_sealed);
        }
        self.join_alike(&mut raised);
        Caught(raised)
    }

    fn join_alike(&mut self, sorted: &mut Vec<Pending>) {
        let key = |pending: &Pending| (pending.exit, pending.label, pending.flow.is_bare);
        sorted.dedup_by(|next, kept| {
            let is_same = key(kept) == key(next);
            if is_same {
                kept.flow =
                    self.joined(std::mem::take(&mut kept.flow), std::mem::take(&mut next.flow));
            }
            is_same
        });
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
