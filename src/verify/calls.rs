//! Holds a call graph against a run: who is called, who returns, and what is touched meanwhile.

use rustc_hash::{FxHashMap, FxHashSet};
use semflow_derive::run::{Event, Performed, Value};
use semflow_framework::calls::{Call, CallGraph};
use semflow_framework::cfg::{Action, EffectId};
use semflow_framework::names::{FunctionId, VariableId};
use semflow_framework::signature::Role;
use semflow_framework::tree::SyntaxId;
use semflow_framework::{Diagnostic, Program};

pub(super) struct Calls<'a> {
    name: String,
    program: &'a Program,
    graph: CallGraph<'a>,
    /// By construct: the copies of its call, each with its function.
    sites: FxHashMap<SyntaxId, Vec<(FunctionId, EffectId)>>,
    /// The construct that has most lately asked for code to run.
    latest: Option<SyntaxId>,
    frames: Vec<Frame>,
}

/// A call that has not ended.
struct Frame {
    function: FunctionId,
    site: Option<SyntaxId>,
    /// The variables that it is known to be allowed to touch, and whether by a write.
    allowed: FxHashSet<(VariableId, bool)>,
}

impl<'a> Calls<'a> {
    pub fn new(name: &str, program: &'a Program, graph: CallGraph<'a>) -> Self {
        let mut sites: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for cfg in graph.graphs() {
            for call in cfg.all_effects().filter(|own| matches!(own.action, Action::Call { .. })) {
                sites.entry(call.origin).or_default().push((cfg.function_id(), call.id));
            }
        }
        Calls { name: name.to_owned(), program, graph, sites, latest: None, frames: Vec::new() }
    }

    pub fn hold(&mut self, event: Event) -> Result<(), Diagnostic> {
        let program = self.program;
        let name_of = |function| &program.names().function(function).name;
        match event {
            Event::Perform(call) => match program.signature().primitive(call.primitive).role {
                Role::Calls => self.latest = Some(call.origin),
                role if call.cell.is_some() => self.access(call, role != Role::Reads)?,
                _ => {}
            },
            Event::Call(function) => {
                let site = self.latest.take();
                self.frames.push(Frame { function, site, allowed: FxHashSet::default() });
                let is_expected = |call: Call| {
                    call.callees().contains(&function)
                        || (call.may_run_unknown() && self.graph.escapes(function))
                };
                self.require(site, is_expected, || {
                    format!("does not call `{}`", name_of(function))
                })?;
            }
            Event::Return(value) => {
                let site =
                    self.frames.pop().and_then(|frame| frame.site).filter(|_| value.is_some());
                self.require(site, |call| call.can_return(), || "does not return".to_owned())?;
            }
            _ => {}
        }
        Ok(())
    }

    fn access(&mut self, access: Performed, is_write: bool) -> Result<(), Diagnostic> {
        let program = self.program;
        let Some(&Value::Syntax(name)) = access.args.first() else { return Ok(()) };
        let is_outer = |&variable: &VariableId| {
            self.frames
                .last()
                .is_some_and(|frame| frame.function != program.names().variable(variable).owner)
        };
        let Some(variable) = program.names().resolve(name).filter(is_outer) else { return Ok(()) };
        for index in (0..self.frames.len()).rev() {
            // Then the frames below have been asked too.
            if !self.frames[index].allowed.insert((variable, is_write)) {
                break;
            }
            let allows = |call: Call| {
                if is_write { call.may_write(variable) } else { call.may_read(variable) }
            };
            let verb = if is_write { "write" } else { "read" };
            self.require(self.frames[index].site, allows, || {
                format!("does not {verb} `{}`", program.variable_name(variable))
            })?;
        }
        Ok(())
    }

    /// Fails unless some copy of the call at `site` `allows` what the run does.
    fn require(
        &self,
        site: Option<SyntaxId>,
        allows: impl Fn(Call) -> bool,
        claim: impl FnOnce() -> String,
    ) -> Result<(), Diagnostic> {
        let Some(site) = site else { return Ok(()) };
        let mut copies = self.sites.get(&site).into_iter().flatten().map(|&(function, effect)| {
            let cfg = &self.graph.graphs()[function.index()];
            cfg.call(cfg.effect(effect))
        });
        copies.any(allows).then_some(()).ok_or_else(|| {
            let message = format!(
                "the {} call graph says that this {}, but in the run it does",
                self.name,
                claim()
            );
            Diagnostic::at(self.program.tree().span(site), message)
        })
    }
}
