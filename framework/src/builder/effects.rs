//! Values as the builder knows them, and the effects that calls of primitives become.

use super::{Builder, Items};
use crate::cfg::draft::{EffectKind, RawEffect};
use crate::cfg::{Operand, Temp};
use crate::names::Usage;
use crate::signature::{Operator, PrimitiveId, Role};
use crate::tree::{Syntax, SyntaxId};
use crate::{Constant, Diagnostic, Span};

/// Says where a value will be found when the program runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value {
    place: Place,
    /// The expression in the source that has this value, or whose truth this is.
    pub(super) written: Option<SyntaxId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Place {
    Unknown,
    Temp(Temp),
    /// A temporary that is known to hold this builtin.
    Builtin(Temp, PrimitiveId),
    /// A temporary that holds what a builtin gave, where a function would have given code.
    BuiltinResult(Temp),
    Syntax(SyntaxId),
    Constant(u32),
    List(Values),
}

/// The results of a list of constructs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Values {
    start: u32,
    end: u32,
}

impl Value {
    /// A value that the graph does not follow.
    pub const UNKNOWN: Value = Value::at(Place::Unknown);

    const fn at(place: Place) -> Self {
        Value { place, written: None }
    }

    /// Whether it is a temporary of which nothing is known, so that [`Builder::assign`] may set it.
    pub fn is_assignable(self) -> bool {
        matches!(self.place, Place::Temp(_))
    }

    pub(super) fn temp(self) -> Option<Temp> {
        match self.place {
            Place::Temp(temp) | Place::Builtin(temp, _) | Place::BuiltinResult(temp) => Some(temp),
            _ => None,
        }
    }

    pub(super) fn is_builtin_result(self) -> bool {
        matches!(self.place, Place::BuiltinResult(_))
    }

    pub(super) fn is_list(self) -> bool {
        matches!(self.place, Place::List(_))
    }

    pub(super) fn written_at(self, node: SyntaxId) -> Self {
        let place = match self.place {
            Place::BuiltinResult(temp) => Place::Temp(temp),
            Place::List(_) => Place::Unknown,
            place => place,
        };
        Value { place, written: Some(node) }
    }
}

/// A name, a literal or unevaluated code.
impl From<SyntaxId> for Value {
    fn from(node: SyntaxId) -> Self {
        Value::at(Place::Syntax(node))
    }
}

/// An unevaluated list.
impl From<Items> for Value {
    fn from(items: Items) -> Self {
        if items.skipped == 0 { items.list.into() } else { Value::UNKNOWN }
    }
}

impl From<Values> for Value {
    fn from(values: Values) -> Self {
        Value::at(Place::List(values))
    }
}

impl Builder<'_> {
    /// A constant of a rule.
    pub fn constant(&mut self, constant: impl Into<Constant>) -> Value {
        let constant = constant.into();
        let index =
            self.constants.iter().position(|known| *known == constant).unwrap_or_else(|| {
                self.constants.push(constant);
                self.constants.len() - 1
            });
        Value::at(Place::Constant(index as u32))
    }

    /// A new temporary, for a value that several paths [assign](Self::assign).
    #[inline]
    pub fn temp(&mut self) -> Value {
        Value::at(Place::Temp(self.new_temp()))
    }

    /// A place for the result of a construct that has several ways to end. Nothing uses the result
    /// of a whole program, so that is kept nowhere.
    pub fn result(&mut self) -> Value {
        let is_program =
            self.scope.construct == self.tree().root() && !self.program.names().is_open();
        if is_program { Value::UNKNOWN } else { self.temp() }
    }

    /// Declares that the rules at work hand some value on with no effect to show it, as when they
    /// put it into a named value. Any function that this graph handles may then be called unseen.
    pub fn lose_values(&mut self) {
        self.pools.loses_values = true;
    }

    /// Sets each temporary to the value beside it, all at once.
    pub fn assign(&mut self, moves: &[(Value, Value)]) {
        if !self.is_reachable() {
            return;
        }
        let moves = moves.iter().filter(|(target, value)| target.place != value.place);
        let mut moves: smallvec::SmallVec<[_; 2]> = moves.copied().collect();
        if moves.len() > 1 {
            for (_, value) in &mut moves {
                let saved = self.temp();
                self.copy(saved, std::mem::replace(value, saved));
            }
        }
        for (target, value) in moves {
            self.copy(target, value);
        }
    }

    /// The first of `values` and the rest, unless there are none.
    pub fn split_values(&self, values: Values) -> Option<(Value, Values)> {
        let rest = Values { start: values.start + 1, ..values };
        (values.start < values.end).then(|| (self.listed[values.start as usize], rest))
    }

    /// Calls a primitive. What effect that is follows from its declaration, and so do the exits
    /// that it raises.
    pub fn apply(&mut self, id: PrimitiveId, args: &[Value]) -> Value {
        if !self.is_reachable() {
            return Value::UNKNOWN;
        }
        let primitive = self.program.signature().primitive(id);
        let mut result = match primitive.role {
            Role::Pure
                if primitive.is(Operator::ToText)
                    && let Some(text) = self.spelling(args) =>
            {
                self.operation(EffectKind::Compute, id, &[text])
            }
            Role::Pure => self.operation(EffectKind::Compute, id, args),
            Role::Heap => self.operation(EffectKind::Heap, id, args),
            Role::Input => self.operation(EffectKind::Input, id, args),
            Role::Output => self.operation(EffectKind::Output, id, args),
            Role::Reads => self.access(EffectKind::Read, id, args),
            Role::Writes => self.access(EffectKind::Write, id, args),
            // What is computed for a declaration, such as a new array, is no mere default.
            Role::Declares if args.get(1).is_some_and(|value| value.temp().is_some()) => {
                self.access(EffectKind::Write, id, args)
            }
            Role::Declares => self.access(EffectKind::Declare, id, args),
            Role::Unbinds => self.access(EffectKind::Unbind, id, args),
            Role::Calls => match self.known_builtin(args) {
                Some(builtin) => {
                    let result = self.apply(builtin, &args[1..]);
                    return result
                        .temp()
                        .map_or(result, |temp| Value::at(Place::BuiltinResult(temp)));
                }
                None => {
                    self.unrun_calls += 1;
                    self.operation(EffectKind::Call, id, args)
                }
            },
        };
        for operator in &primitive.operators {
            match operator {
                Operator::Truth => result.written = args.first().and_then(|tested| tested.written),
                Operator::Closure => self.check_is_function(args.first()),
                Operator::Spread => self.pools.spreads.extend(result.temp()),
                _ => {}
            }
        }
        if primitive.is_reentrant && self.is_reachable() {
            self.possible_call();
        }
        if self.awaits(&primitive.exits) {
            let fork = self.branch_to_exits(&primitive.exits);
            self.go_on_from(fork);
        }
        if primitive.never_returns {
            let mut halted = std::mem::take(&mut self.halted);
            self.park(&mut halted);
            self.halted = halted;
        }
        result
    }

    /// The text of the name that is all of `args`.
    fn spelling(&mut self, args: &[Value]) -> Option<Value> {
        let &[Value { place: Place::Syntax(name), .. }] = args else { return None };
        self.constants.push(Constant::text(self.tree().spelling(self.tree().symbol(name)?)));
        Some(Value::at(Place::Constant(self.constants.len() as u32 - 1)))
    }

    fn check_is_function(&mut self, code: Option<&Value>) {
        if let Some(Place::Syntax(code)) = code.map(|code| code.place)
            && self.program.names().function_of(code).is_none()
        {
            let message = "a rule makes a function of this, but name resolution does not say so";
            let help = "declare it with `function`, or resolve it with `Scopes::function`";
            self.fail(Diagnostic::at(self.tree().span(code), message).with_help(help));
        }
    }

    pub(super) fn list(&mut self, values: &[Value]) -> Values {
        let start = self.listed.len() as u32;
        self.listed.extend_from_slice(values);
        Values { start, end: self.listed.len() as u32 }
    }

    pub(super) fn possible_call(&mut self) {
        self.operation(EffectKind::PossibleCall, PrimitiveId::new(0), &[]);
    }

    #[inline(always)]
    pub(super) fn operand(&self, value: Value) -> Operand {
        match value.place {
            Place::Temp(temp) | Place::Builtin(temp, _) | Place::BuiltinResult(temp) => {
                Operand::Temp(temp)
            }
            Place::Constant(index) => Operand::Constant(self.constants[index as usize].clone()),
            Place::Syntax(node) => match self.tree().get(node) {
                Syntax::Literal(constant) => Operand::Constant(constant.clone()),
                _ => Operand::Syntax(node),
            },
            Place::Unknown | Place::List(_) => Operand::Unknown,
        }
    }

    /// The builtin that a call with `args` certainly runs.
    fn known_builtin(&self, args: &[Value]) -> Option<PrimitiveId> {
        let (callee, args) = args.split_first()?;
        let names = self.program.names();
        let id = match callee.place {
            Place::Builtin(_, builtin) => builtin,
            Place::Syntax(name) => names.fixed_builtin(names.resolve(name)?)?,
            _ => return None,
        };
        let count = |arg: &Value| match arg.place {
            Place::List(values) => (values.end - values.start) as usize,
            _ => 1,
        };
        let builtin = self.program.signature().primitive(id);
        let works_on_values =
            matches!(builtin.role, Role::Pure | Role::Heap | Role::Input | Role::Output);
        let fits = builtin.arity == args.iter().map(count).sum();
        // One that may end with an exit stays a call, since the rules expect exits only of calls.
        (works_on_values && fits && builtin.exits.is_empty()).then_some(id)
    }

    #[inline]
    fn new_temp(&mut self) -> Temp {
        self.pools.temps += 1;
        Temp::new(self.pools.temps - 1)
    }

    #[inline]
    fn operation(&mut self, kind: EffectKind, primitive: PrimitiveId, args: &[Value]) -> Value {
        let result = self.new_temp();
        let first_operand = self.pools.operands.len();
        for &arg in args {
            if let Place::List(values) = arg.place {
                for index in values.start..values.end {
                    self.push_operand(self.listed[index as usize]);
                }
            } else {
                self.push_operand(arg);
            }
        }
        self.push_effect(kind, primitive, first_operand, result);
        Value::at(Place::Temp(result))
    }

    fn access(&mut self, kind: EffectKind, primitive: PrimitiveId, args: &[Value]) -> Value {
        let name = match args.first().map(|name| name.place) {
            Some(Place::Syntax(name)) => name,
            _ => self.scope.construct,
        };
        let (names, is_read) = (self.program.names(), kind == EffectKind::Read);
        let allows = if is_read { Usage::allows_read } else { Usage::allows_write };
        let Some(variable) = names.resolve(name).filter(|_| names.usage(name).is_some_and(allows))
        else {
            self.fail(resolved_otherwise(self.tree().span(name), names.usage(name), is_read));
            return Value::UNKNOWN;
        };
        let result = self.new_temp();
        let last = if is_read { result.index() } else { self.pools.operands.len() };
        if !is_read {
            self.push_operand(args.get(1).copied().unwrap_or(Value::UNKNOWN));
        }
        self.open_node();
        let origin = self.scope.construct;
        self.parts.effects.push(RawEffect::access(kind, primitive, origin, (name, variable), last));
        Value::at(match is_read.then(|| names.fixed_builtin(variable)) {
            Some(Some(builtin)) => Place::Builtin(result, builtin),
            Some(None) => Place::Temp(result),
            None => Place::Unknown,
        })
    }

    fn copy(&mut self, target: Value, value: Value) {
        self.pools.loses_values |= value.is_list();
        if let Some(result) = target.temp() {
            let first_operand = self.pools.operands.len();
            self.push_operand(value);
            self.push_effect(EffectKind::Copy, PrimitiveId::new(0), first_operand, result);
        }
    }

    #[inline(always)]
    fn push_operand(&mut self, value: Value) {
        let operand = self.operand(value);
        self.pools.operands.push(operand);
    }

    /// Adds an effect on the operands from `first_operand` to the last one pushed.
    #[inline]
    fn push_effect(
        &mut self,
        kind: EffectKind,
        primitive: PrimitiveId,
        first_operand: usize,
        result: Temp,
    ) {
        self.open_node();
        let (origin, operands) = (self.scope.construct, first_operand..self.pools.operands.len());
        self.parts.effects.push(RawEffect::operation(kind, primitive, origin, operands, result));
    }
}

#[cold]
fn resolved_otherwise(span: Span, usage: Option<Usage>, is_read: bool) -> Diagnostic {
    let (verb, plain) = if is_read { ("reads", "read") } else { ("writes", "assign") };
    let method = match usage {
        None => plain,
        Some(Usage::Define | Usage::Declare) => "bind",
        Some(_) => "update",
    };
    Diagnostic::at(span, format!("a rule {verb} this name, but name resolution does not say so"))
        .with_help(format!("resolve it with `Scopes::{method}`"))
}
