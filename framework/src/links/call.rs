//! One call, and what it can do.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{Access, Calls, FileId, Held};
use crate::cfg::{Action, Cfg, Effect, Field, Operand, Temp};
use crate::names::{FunctionId, Initial, VariableId};
use crate::signature::Operator;

/// What is known of the callees of one call.
#[derive(Clone)]
pub(crate) struct Site {
    /// It names the call in every graph that is made from this one.
    pub result: Temp,
    /// Sorted.
    pub callees: SmallVec<[FunctionId; 2]>,
    pub outside: Option<Box<Outside>>,
    pub endings: Endings,
    pub can_return: bool,
    /// Whether it hands its callees just its own arguments, and gives what they give.
    pub is_plain: bool,
}

/// The callees of a call that are not in its file. Both lists are sorted.
#[derive(Clone, Default)]
pub(crate) struct Outside {
    pub elsewhere: Vec<(FileId, FunctionId)>,
    pub library: Vec<Arc<str>>,
}

/// What a call may do besides running a known function.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Endings {
    /// It may run something else, which returns.
    pub may_call_unknown: bool,
    /// It may run a function of a library that is assumed never to return.
    pub may_call_halting: bool,
    /// It may return without running any code, as a class with no constructor does.
    pub may_run_nothing: bool,
}

impl Endings {
    pub const UNKNOWN: Endings =
        Endings { may_call_unknown: true, may_call_halting: false, may_run_nothing: false };

    pub fn add(&mut self, other: Endings) {
        self.may_call_unknown |= other.may_call_unknown;
        self.may_call_halting |= other.may_call_halting;
        self.may_run_nothing |= other.may_run_nothing;
    }

    pub fn is_complete(self) -> bool {
        !self.may_call_unknown && !self.may_call_halting
    }
}

impl Site {
    /// Whether it runs nothing but its callees in this file.
    pub fn is_complete(&self) -> bool {
        self.endings.is_complete() && self.elsewhere().is_empty()
    }

    pub fn elsewhere(&self) -> &[(FileId, FunctionId)] {
        self.outside.as_ref().map_or(&[], |outside| &outside.elsewhere)
    }
}

/// How the arguments of a call meet the parameters of a callee.
#[derive(Clone, Copy)]
pub(crate) struct Arguments {
    /// How many of the first are one value each.
    pub fixed: usize,
    /// Whether the next stands for any number of values.
    pub is_open: bool,
    /// Whether those that are missing are nil.
    pub pads: bool,
}

impl Arguments {
    /// `args` are the operands of `call` after its callee.
    pub fn of(cfg: &Cfg, call: Effect, args: &[Operand]) -> Self {
        let spread = args.iter().position(|arg| cfg.is_spread(arg));
        let primitive = call.primitive.map(|id| cfg.program().signature().primitive(id));
        Arguments {
            fixed: spread.unwrap_or(args.len()),
            is_open: spread.is_some(),
            pads: primitive.is_some_and(|primitive| primitive.is(Operator::Pads)),
        }
    }

    /// Whether the fixed arguments go to the first of `parameters`. If the numbers differ, a
    /// language that has not said what it does may do anything.
    pub fn line_up_with(self, parameters: usize) -> bool {
        self.pads || self.is_open || self.fixed == parameters
    }
}

/// What one [`Action::Call`] can do. [`Cfg::call`] gives it.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    cfg: &'a Cfg<'a>,
    result: Option<Temp>,
    pub(crate) site: Option<&'a Site>,
}

impl Cfg<'_> {
    /// Which file of its project it is in, if it is linked.
    pub fn file(&self) -> Option<FileId> {
        self.calls.as_ref().map(|calls| calls.file)
    }

    /// What the call `effect` can do. Unless the graph is part of a
    /// [`CallGraph`](crate::calls::CallGraph), that is anything.
    #[inline]
    pub fn call<'a>(&'a self, effect: Effect) -> Call<'a> {
        let linked = self.calls.as_ref().filter(|_| matches!(effect.action, Action::Call { .. }));
        let linked = linked.map(|calls| &calls.functions[self.function_id().index()]);
        Call {
            cfg: self,
            result: effect.result().filter(|_| matches!(effect.action, Action::Call { .. })),
            site: linked.zip(effect.result()).and_then(|(linked, temp)| linked.site(temp)),
        }
    }

    /// The function's own variables that come within reach of another function at `effect`, which
    /// makes that function. Until then, no call can touch them.
    pub fn captures(&self, effect: Effect) -> impl Iterator<Item = VariableId> {
        let made = effect.operation().and_then(|operation| self.function_made_by(operation));
        let found = self.calls.as_ref().zip(made).into_iter();
        found.flat_map(|(calls, made)| calls.captures.made_with(made))
    }

    /// The function's own variables that are within reach of other functions from its start.
    pub fn captures_at_entry(&self) -> Vec<VariableId> {
        let (names, function) = (self.program().names(), self.function_id());
        let is_open = |&variable: &VariableId| match &self.calls {
            Some(_) => {
                names.variable(variable).initial == Initial::External
                    || names.variable(variable).is_exposed
            }
            None => {
                names.calls_may_read(function, variable)
                    || names.calls_may_write(function, variable)
            }
        };
        let hoisted = self.calls.iter().flat_map(|calls| {
            let children = calls.captures.children[function.index()].iter();
            let hoisted = children.filter(|child| calls.functions[child.index()].is_hoisted);
            hoisted.flat_map(|&child| calls.captures.made_with(child))
        });
        self.function().variables.iter().copied().filter(is_open).chain(hoisted).collect()
    }

    /// The objects that `operand` is known to hold. Only the closed world knows any.
    pub(crate) fn held(&self, operand: &Operand) -> impl Iterator<Item = &Held> + use<'_> {
        self.calls.as_deref().zip(operand.temp()).into_iter().flat_map(
            |(Calls { frames, file, .. }, temp)| {
                let copies = frames.copies[frames.plain(*file, self.function_id()).index()].iter();
                let held = copies.flat_map(move |&frame| frames.frame(frame).flows.held(temp));
                held.map(|object| &frames.objects[object.index()])
            },
        )
    }

    /// Whether a call with unknown callees, made here, can touch `variable`.
    #[inline]
    pub(crate) fn is_open_to_unknown(&self, variable: VariableId, access: Access) -> bool {
        let (names, function) = (self.program().names(), self.function_id());
        access.is_open_to_calls(names, function, variable)
            && (self.calls.as_ref()).is_none_or(|calls| {
                calls.summaries.is_open_to_unknown(names, function, variable, access)
            })
    }
}

impl<'a> Call<'a> {
    fn operands(&self) -> &'a [Operand] {
        let effect = self.result.and_then(|result| self.cfg.maker(&Operand::Temp(result)));
        effect.map_or(&[], |effect| effect.operands())
    }

    /// The field that its callee is taken from. In `log.close()`, the object is `log`, and the name
    /// is `close`.
    pub fn method(&self) -> Option<Field<'a>> {
        self.cfg.field(self.cfg.maker(self.operands().first()?)?)
    }

    /// Its arguments in order, each with its name if it is passed by one.
    pub fn arguments(&self) -> impl Iterator<Item = (Option<&'a str>, &'a Operand)> + use<'a> {
        let cfg = self.cfg;
        let name = |argument| {
            let entry = cfg
                .maker(argument)?
                .operation()
                .filter(|made| made.primitive.is(Operator::Entry))?;
            cfg.spelling(entry.args.first()?)
        };
        self.operands().iter().skip(1).map(move |argument| (name(argument), argument))
    }

    /// The argument that is passed by `name`, or else at `position`, which counts from 0. One that
    /// stands for any number of values, as `*items` does, is taken to reach that far.
    pub fn argument(&self, position: usize, name: &str) -> Option<&'a Operand> {
        let named = self.arguments().find(|argument| argument.0 == Some(name));
        let mut counted = self.arguments().filter(|argument| argument.0.is_none()).enumerate();
        let counted = counted.find(|(at, argument)| *at == position || self.is_spread(argument.1));
        named.or(counted.map(|(_, argument)| argument)).map(|argument| argument.1)
    }

    pub(crate) fn is_spread(&self, argument: &Operand) -> bool {
        self.cfg.is_spread(argument)
    }

    /// The functions of this file that it is known to run, in ascending order.
    #[inline]
    pub fn callees(&self) -> &'a [FunctionId] {
        self.site.map_or(&[], |site| &site.callees)
    }

    /// The functions in other files of the project that it is known to run, in ascending order.
    pub fn elsewhere(&self) -> &'a [(FileId, FunctionId)] {
        self.site.map_or(&[], Site::elsewhere)
    }

    /// The qualified names of the library's functions that it is known to run, such as
    /// `os.path.join`, in ascending order. One that a library calls back is among them, although it
    /// does not get these [`arguments`](Self::arguments).
    pub fn library(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let outside = self.site.and_then(|site| site.outside.as_deref());
        outside.into_iter().flat_map(|outside| &outside.library).map(|name| &**name)
    }

    /// Whether it may run code that is neither among its [`callees`](Self::callees) nor
    /// [`elsewhere`](Self::elsewhere). A library's code counts.
    pub fn may_run_unknown(&self) -> bool {
        self.site.is_none_or(|site| !site.endings.is_complete())
    }

    /// Whether it does nothing but run one of its [`callees`](Self::callees) on its arguments, and
    /// give what that gives. The call of a class, a generator or a bound method does more.
    #[inline]
    pub fn is_complete(&self) -> bool {
        self.site.is_some_and(|site| site.is_plain && site.is_complete())
    }

    /// Whether it can end in the normal way.
    #[inline]
    pub fn can_return(&self) -> bool {
        self.site.is_none_or(|site| site.can_return)
    }

    /// Whether `variable` can be read while it runs.
    pub fn may_read(&self, variable: VariableId) -> bool {
        self.may_touch(variable, Access::Read)
    }

    /// Whether it can change `variable`.
    pub fn may_write(&self, variable: VariableId) -> bool {
        self.may_touch(variable, Access::Write)
    }

    fn may_touch(&self, variable: VariableId, access: Access) -> bool {
        let is_external =
            self.cfg.program().names().variable(variable).initial == Initial::External;
        is_external
            || (self.touches_exposed(access) && self.cfg.is_open_to_unknown(variable, access))
            || self.listed(access).any(|listed| listed == variable)
    }

    /// Whether it can touch all that a call with unknown callees can.
    #[inline]
    pub(crate) fn touches_exposed(&self, access: Access) -> bool {
        let Some(calls) = self.calls().filter(|_| self.site.is_some_and(Site::is_complete)) else {
            return true;
        };
        // Where unknown code can catch an error, it goes on after any call that fails.
        let any_call_reads =
            self.cfg.program().names().callers_may_resume || calls.summaries.has_unnamed_reads;
        (access == Access::Read && any_call_reads)
            || self.callees().iter().any(|&callee| calls.summaries.touches_exposed(callee, access))
    }

    /// The variables that the summaries of its callees list.
    pub(crate) fn listed(&self, access: Access) -> impl Iterator<Item = VariableId> + use<'a> {
        let calls = self.calls();
        let listed = move |&callee| calls?.summaries.listed(callee, access);
        self.callees().iter().filter_map(listed).flatten().copied()
    }

    #[inline]
    fn calls(&self) -> Option<&'a Calls> {
        self.cfg.calls.as_deref()
    }
}
