//! A fact for each variable, kept so that a call changes all that it can touch in one step.

use std::fmt;

use super::{Lattice, SharedMap};
use crate::Program;
use crate::cfg::Cfg;
use crate::links::{Access, Call, Summaries};
use crate::names::{FunctionId, Initial, VariableId};

/// A value of `V` for each variable of one function.
///
/// Some variables are *exposed* to the functions that this one calls, and
/// [`set_exposed`](Self::set_exposed) changes all of those in constant time. An
/// [external](Initial::External) variable always has the value that the exposed were given last.
#[derive(Clone)]
pub struct Variables<'a, V> {
    program: &'a Program,
    function: FunctionId,
    access: Access,
    /// If given, only what a call with unknown callees can touch is exposed.
    summaries: Option<&'a Summaries>,
    private: SharedMap<VariableId, V>,
    exposed: SharedMap<VariableId, V>,
}

impl<'a, V: Clone + PartialEq> Variables<'a, V> {
    /// Every variable has `value`, and those that a call can write are exposed.
    pub fn exposed_to_writes(cfg: &Cfg<'a>, value: V) -> Self {
        Self::new(cfg, Access::Write, value)
    }

    /// Every variable has `value`, and those that a call can read are exposed.
    pub fn exposed_to_reads(cfg: &Cfg<'a>, value: V) -> Self {
        Self::new(cfg, Access::Read, value)
    }

    /// Every variable has `value`, and [`set_touched`](Self::set_touched) changes those that a call
    /// can write. Only those that unknown callees can write are exposed.
    pub fn for_call_writes(cfg: &'a Cfg<'a>, value: V) -> Self {
        Self::for_calls(cfg, Access::Write, value)
    }

    /// Like [`for_call_writes`](Self::for_call_writes), for the variables that a call can read.
    pub fn for_call_reads(cfg: &'a Cfg<'a>, value: V) -> Self {
        Self::for_calls(cfg, Access::Read, value)
    }

    fn for_calls(cfg: &'a Cfg<'a>, access: Access, value: V) -> Self {
        let summaries = cfg.calls.as_ref().map(|calls| &calls.summaries);
        Variables { summaries, ..Self::new(cfg, access, value) }
    }

    fn new(cfg: &Cfg<'a>, access: Access, value: V) -> Self {
        let (program, function) = (cfg.program(), cfg.function_id());
        let private = SharedMap::filled(value);
        Variables { program, function, access, summaries: None, exposed: private.clone(), private }
    }

    #[inline]
    fn is_exposed(&self, variable: VariableId) -> bool {
        let names = self.program.names();
        let is_exposed =
            |own: &Summaries| own.is_exposed(names, self.function, variable, self.access);
        self.access.is_open_to_calls(names, self.function, variable)
            && self.summaries.is_none_or(is_exposed)
    }

    /// The value of `variable`.
    #[inline]
    pub fn get(&self, variable: VariableId) -> &V {
        if self.is_exposed(variable) {
            self.exposed.get(variable)
        } else {
            self.private.get(variable)
        }
    }

    /// Gives `variable` the value `value`.
    #[inline]
    pub fn set(&mut self, variable: VariableId, value: V) {
        if !self.is_exposed(variable) {
            self.private.set(variable, value);
        } else if !matches!(self.program.names().variable(variable).initial, Initial::External) {
            self.exposed.set(variable, value);
        }
    }

    /// Gives every exposed variable the value `value`.
    #[inline]
    pub fn set_exposed(&mut self, value: V) {
        self.exposed = SharedMap::filled(value);
    }

    /// Gives the value `value` to every variable that `call` can touch.
    #[inline]
    pub fn set_touched(&mut self, call: Call, value: V) {
        if call.touches_exposed(self.access) {
            self.set_exposed(value.clone());
        }
        if !call.callees().is_empty() {
            call.listed(self.access).for_each(|variable| self.set(variable, value.clone()));
        }
    }

    /// Gives every exposed variable the value that it has in `other`.
    pub(crate) fn take_exposed_from(&mut self, other: &Self) {
        self.exposed.clone_from(&other.exposed);
    }

    /// One line for a picture. `describe` is given the name and the value of each variable that
    /// stands out from those around it, up to a number that can still be read.
    pub fn describe(&self, describe: impl Fn(&str, &V) -> Option<String>) -> String {
        const MOST: usize = 24;
        let entries = self.private.iter().chain(self.exposed.iter()).take(4 * MOST);
        let described = entries
            .filter_map(|(variable, value)| describe(self.program.variable_name(variable), value));
        let mut parts: Vec<_> = described.take(MOST + 1).collect();
        if let Some(last) = parts.get_mut(MOST) {
            *last = "...".to_owned();
        }
        if self.exposed.usual() != self.private.usual() {
            parts.extend(describe("shared variables", self.exposed.usual()));
        }
        parts.join(", ")
    }
}

impl<V: PartialEq> PartialEq for Variables<'_, V> {
    fn eq(&self, other: &Self) -> bool {
        self.private == other.private && self.exposed == other.exposed
    }
}

impl<V: Lattice> Lattice for Variables<'_, V> {
    fn join(&mut self, other: &Self) -> bool {
        self.private.join(&other.private) | self.exposed.join(&other.exposed)
    }

    fn widen(&mut self, other: &Self) -> bool {
        self.private.widen(&other.private) | self.exposed.widen(&other.exposed)
    }
}

impl<V: Clone + PartialEq + fmt::Debug> fmt::Debug for Variables<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Variables")
            .field("private", &self.private)
            .field("exposed", &self.exposed)
            .finish()
    }
}
