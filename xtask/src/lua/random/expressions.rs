//! Random expressions. `size` bounds how deep one is.

use super::code::{Code, fill, join};
use super::generator::{Context, Generator, Kind, Power, Shape, Signature, Variable};

/// Few, so that they often meet.
const NUMBERS: [&str; 9] = ["0", "1", "1", "1", "2", "2", "3", "1.0", "1.5"];
const OTHERS: [&str; 7] = ["nil", "nil", "true", "false", "\"a\"", "\"1\"", "\"\""];

/// Each metamethod, and an expression with a number for its value that runs it on an object.
/// `__concat` is left out: with one that grew the stack of a coroutine, Lua 5.4.4 used freed memory.
pub const EVENTS: [(&str, &str); 6] = [
    ("__index", "$.x"),
    ("__call", "$(2)"),
    ("__add", "($ + 1)"),
    ("__unm", "(-$)"),
    ("__len", "(#$)"),
    ("__newindex", ""),
];

impl Generator {
    pub fn value(&mut self, kind: Kind) -> Code {
        match kind {
            Kind::Number => self.number(2),
            Kind::Any => self.any(2),
            Kind::Function(signature) => self.function(signature),
            Kind::Record(signature) => {
                fill("{ n = $, f = $ }", [self.number(1), self.function(signature)])
            }
            Kind::Object(signature, event) => {
                let args = fill(&format!("{{}}, {{ {event} = $ }}"), [self.function(signature)]);
                self.library("setmetatable", args)
            }
            Kind::Coroutine(level) => {
                let body =
                    self.function(Signature { level, power: Power::Yield, shape: Shape::Numeric });
                self.library("coroutine.create", body)
            }
        }
    }

    pub fn number(&mut self, size: u8) -> Code {
        match self.find(|it| it.kind == Kind::Number).filter(|_| self.chance(45)) {
            Some(variable) => self.read(&variable),
            None => self.computed_number(size),
        }
    }

    /// A number that is not just a variable.
    fn computed_number(&mut self, size: u8) -> Code {
        let chosen = match self.rng.u8(..20) {
            _ if size == 0 => None,
            0..4 => {
                let operator = self.pick(&["+", "+", "-", "*"]);
                let (left, right) =
                    (self.find(|it| it.kind == Kind::Number), self.number(size - 1));
                let operands = self.operands(left, right);
                Some(self.operation(&format!("($ {operator} $)"), operands))
            }
            4..9 => self.call(size - 1).map(|call| fill("($)", [call])),
            9 => Some(self.library("input", Code::default())),
            10 => {
                let (test, then) = (self.condition(size - 1), self.number(size - 1));
                let then = self.tested(then);
                let first = self.tested(fill("($ and $)", [test, then]));
                Some(fill("($ or $)", [first, self.number(size - 1)]))
            }
            11..14 => self.table_use(),
            _ => None,
        };
        chosen.unwrap_or_else(|| self.pick(&NUMBERS).into())
    }

    /// The operands of a binary operator. Lua reads a local of the running function last.
    pub fn operands(&mut self, left: Option<Variable>, right: Code) -> [Code; 2] {
        match left.filter(|_| self.chance(85)) {
            Some(local) if local.owner == Some(self.context.function) => {
                let [local, right] = self.read_after(&local, right);
                [fill(self.pick(&["$", "$", "$", "$", "($)", "(true and $)"]), [local]), right]
            }
            Some(outer) => [self.read(&outer), right],
            None => [self.computed_number(1), right],
        }
    }

    /// A number from a record or from a metamethod.
    pub fn table_use(&mut self) -> Option<Code> {
        let may_call = self.may_call();
        let table = self.find(|it| match it.kind {
            Kind::Object(signature, event) => may_call(signature) && event != "__newindex",
            kind => matches!(kind, Kind::Record(_)),
        })?;
        let form = match table.kind {
            Kind::Object(_, event) => EVENTS.iter().find(|it| it.0 == event)?.1,
            _ => self.pick(&["$.n", "$[\"n\"]"]),
        };
        let table = self.read(&table);
        Some(self.operation(form, [table]))
    }

    pub fn any(&mut self, size: u8) -> Code {
        let chosen = match self.rng.u8(..16) {
            0..5 => self.find(|it| it.kind == Kind::Any).map(|it| self.read(&it)),
            5..9 => Some(self.number(size)),
            _ if size == 0 => None,
            9 => {
                let left = self.any(size - 1);
                let form = self.pick(&["($ and $)", "($ or $)"]);
                Some(fill(form, [self.tested(left), self.any(size - 1)]))
            }
            10 => Some(self.comparison(size - 1)),
            11 => {
                let number = self.number(size - 1);
                Some(self.operation("($ .. \"a\")", [number]))
            }
            12 if self.context.has_varargs => Some("(...)".into()),
            _ => None,
        };
        chosen.unwrap_or_else(|| self.pick(&OTHERS).into())
    }

    pub fn literal(&mut self, kind: Kind) -> Code {
        let choices = if kind == Kind::Number || self.chance(40) { &NUMBERS[..] } else { &OTHERS };
        self.pick(choices).into()
    }

    fn comparison(&mut self, size: u8) -> Code {
        let (operator, kind) = self.pick(&[
            ("==", Kind::Number),
            ("~=", Kind::Number),
            ("<", Kind::Number),
            (">=", Kind::Number),
            ("==", Kind::Any),
            ("~=", Kind::Any),
        ]);
        let right = if self.chance(60) { self.literal(kind) } else { self.number(size) };
        let left = self.find(|it| it.kind == kind);
        let operands = self.operands(left, right);
        self.operation(&format!("($ {operator} $)"), operands)
    }

    pub fn condition(&mut self, size: u8) -> Code {
        let condition = match self.rng.u8(..10) {
            0 | 1 => self.any(size),
            2 if size > 0 => fill("(not $)", [self.condition(size - 1)]),
            3 if size > 0 => {
                let form = self.pick(&["($ and $)", "($ or $)"]);
                fill(form, [self.condition(size - 1), self.condition(size - 1)])
            }
            _ => self.comparison(size),
        };
        self.tested(condition)
    }

    /// A number and then up to two values, of which the last may stand for many or for none.
    pub fn values(&mut self, size: u8) -> Code {
        if let Some(call) = (size > 0 && self.chance(15)).then(|| self.call(size - 1)).flatten() {
            return call;
        }
        let mut values = vec![self.number(size)];
        values.extend(self.chance(45).then(|| self.any(size)));
        values.extend(match self.rng.u8(..8) {
            0 | 1 if self.context.has_varargs => Some("...".into()),
            2 if size > 0 => self.call(size - 1),
            3 => Some(self.any(0)),
            _ => None,
        });
        join(values, ", ")
    }

    pub fn arguments(&mut self, signature: Signature, size: u8) -> Code {
        match signature.shape {
            Shape::Taker => fill("$, $", [self.function(signature.taken()), self.values(size)]),
            Shape::Lenient if self.chance(25) => Code::default(),
            Shape::Lenient if self.chance(40) => self.any(size),
            _ => self.values(size),
        }
    }

    /// A call whose first result is a number.
    pub fn call(&mut self, size: u8) -> Option<Code> {
        let may_call = self.may_call();
        let callee = self
            .find(|it| matches!(it.kind, Kind::Function(it) | Kind::Record(it) if may_call(it)))?;
        self.call_of(&callee, size)
    }

    pub fn call_of(&mut self, variable: &Variable, size: u8) -> Option<Code> {
        let (Kind::Function(signature) | Kind::Record(signature)) = variable.kind else {
            return None;
        };
        let (callee, args) = (self.read(variable), self.arguments(signature, size));
        let call = match variable.kind {
            Kind::Function(_) => self.operation("$($)", [callee, args]),
            _ if signature.shape == Shape::Lenient => self.operation("$:f($)", [callee, args]),
            _ => {
                let field = self.operation("$.f", [callee]);
                self.operation("$($)", [field, args])
            }
        };
        if signature.shape != Shape::Maker {
            return Some(call);
        }
        let args = self.values(0);
        Some(self.operation("$($)", [call, args]))
    }

    /// A function that fits `wanted`: one in a variable, one from a maker, one of two, or a new one.
    pub fn function(&mut self, wanted: Signature) -> Code {
        let fits = move |it: Signature| {
            let has_shape = it.shape == wanted.shape
                || (it.shape, wanted.shape) == (Shape::Lenient, Shape::Numeric);
            // The level and power of a taker say what it takes, too.
            it == wanted
                || (has_shape
                    && it.shape != Shape::Taker
                    && it.level <= wanted.level
                    && it.power <= wanted.power)
        };
        let may_call = self.may_call();
        let makes = |it: Signature| it.shape == Shape::Maker && may_call(it) && fits(it.made());
        let known = self.find(|it| matches!(it.kind, Kind::Function(it) if fits(it) || makes(it)));
        match known.filter(|_| self.budget == 0 || self.chance(60)) {
            Some(maker) if !matches!(maker.kind, Kind::Function(it) if fits(it)) => {
                let operands = [self.read(&maker), self.values(0)];
                fill("($)", [self.operation("$($)", operands)])
            }
            Some(known) if self.budget > 0 && self.chance(15) => {
                let (test, known) = (self.condition(0), self.read(&known));
                let known = self.tested(known);
                let first = self.tested(fill("($ and $)", [test, known]));
                fill("($ or $)", [first, self.function(wanted)])
            }
            Some(known) => self.read(&known),
            None => fill("function$", [self.body(wanted)]),
        }
    }

    /// A function from its parameters on.
    pub fn body(&mut self, signature: Signature) -> Code {
        let first = match signature.shape {
            Shape::Lenient => vec![],
            Shape::Taker => vec![Kind::Function(signature.taken()), Kind::Number],
            _ => vec![Kind::Number],
        };
        let kinds = [first, vec![Kind::Any; self.rng.usize(..3)]].concat();
        self.body_with(signature, &kinds, |g, _| {
            let (statements, last) = (g.statements(), g.return_values());
            fill("$\n$", [statements, last])
        })
    }

    /// A function with parameters of these `kinds`, whose statements `write` gives.
    pub fn body_with(
        &mut self,
        signature: Signature,
        kinds: &[Kind],
        write: impl FnOnce(&mut Self, &[Variable]) -> Code,
    ) -> Code {
        self.budget = self.budget.saturating_sub(1);
        let (function, has_varargs) = (self.context.function + 1, self.chance(25));
        let context =
            Context { signature, function, has_varargs, is_in_loop: false, ..self.context };
        self.within(context, |g| {
            let parameters: Vec<_> = kinds.iter().map(|&kind| g.variable(kind)).collect();
            let [names, probes] = g.declare(&parameters, true);
            let dots = match (has_varargs, kinds) {
                (false, _) => "",
                (true, []) => "...",
                (true, _) => ", ...",
            };
            let statements = fill("\n$", [write(g, &parameters)]).indented();
            fill("($$)$$\nend", [names, dots.into(), probes, statements])
        })
    }
}
