//! Random statements. One that cannot be written where it is asked for gives `None`.

use super::code::{Code, Site, fill, join};
use super::expressions::EVENTS;
use super::generator::{Context, Generator, Kind, Power, Shape, Signature, TOP_LEVEL, Variable};

type Form = fn(&mut Generator) -> Option<Code>;

/// Each form with its weight.
const SIMPLE: [(usize, Form); 12] = [
    (5, |g| {
        let kind = g.pick(&[Kind::Number, Kind::Number, Kind::Any]);
        Some(g.local(kind))
    }),
    (2, Generator::several_locals),
    (9, Generator::assignment),
    (1, Generator::several_assignments),
    (6, Generator::print),
    (8, Generator::call_statement),
    (2, Generator::store),
    (4, Generator::resume),
    (4, Generator::protected_call),
    (4, Generator::fail_or_yield),
    (2, Generator::jump),
    (1, Generator::hand_over),
];

const COMPOUND: [(usize, Form); 9] = [
    (8, Generator::new_function),
    (4, Generator::new_table_or_coroutine),
    (2, Generator::rebinding),
    (2, Generator::recursion),
    (4, Generator::conditional),
    (3, Generator::telling_test),
    (3, Generator::repetition),
    (1, Generator::closing),
    (1, Generator::skipping),
];

fn is_value(variable: &Variable) -> bool {
    matches!(variable.kind, Kind::Number | Kind::Any)
}

impl Generator {
    pub fn statement(&mut self) -> Code {
        loop {
            let is_compound = self.budget > 0 && self.context.depth < 4 && self.chance(30);
            let forms = if is_compound { &COMPOUND[..] } else { &SIMPLE };
            let forms: Vec<_> =
                forms.iter().flat_map(|&(weight, form)| vec![form; weight]).collect();
            if let Some(statement) = self.pick(&forms)(self) {
                self.budget = self.budget.saturating_sub(is_compound.into());
                return statement;
            }
        }
    }

    pub fn statements(&mut self) -> Code {
        join((0..self.rng.usize(1..5)).map(|_| self.statement()), "\n")
    }

    /// An indented block with what `write` gives.
    fn block_of(&mut self, write: impl FnOnce(&mut Self) -> Code) -> Code {
        fill("$\n", [fill("\n$", [self.within(self.context, write)]).indented()])
    }

    fn block(&mut self) -> Code {
        self.block_of(Self::statements)
    }

    fn line<const N: usize>(&mut self, form: &str, parts: [Code; N]) -> Code {
        self.reached(fill(form, parts))
    }

    fn define(&mut self, variables: &[Variable], attribute: &str, values: Code) -> Code {
        let [names, probes] = self.declare(variables, true);
        self.line("local $$ = $;$", [names, attribute.into(), values, probes])
    }

    fn assign(&mut self, variable: &Variable, value: Code) -> Code {
        let [name, probe] = self.write(variable);
        self.line("$ = $;$", [name, value, probe])
    }

    pub fn local(&mut self, kind: Kind) -> Code {
        let variable = self.variable(kind);
        if kind == Kind::Any && self.chance(35) {
            let [name, probe] = self.declare(&[variable], false);
            return self.line("local $;$", [name, probe]);
        }
        let value = if is_value(&variable) && self.chance(50) {
            self.literal(kind)
        } else {
            self.value(kind)
        };
        let attribute = if !variable.is_writable && self.chance(25) { " <const>" } else { "" };
        self.define(&[variable], attribute, value)
    }

    fn several_locals(&mut self) -> Option<Code> {
        let variables = [Kind::Number, Kind::Any, Kind::Any].map(|kind| self.variable(kind));
        let call = self.call(1)?;
        let (values, assigned) = match self.rng.u8(..6) {
            0 => (fill("($)", [call]), 1),
            1 => (fill("$, $", [call, self.any(1)]), 2),
            2 => (fill("$, $", [self.number(1), call]), 3),
            _ => (call, 3),
        };
        let (mut names, mut probes) = (Vec::new(), Vec::new());
        for (index, variable) in variables.into_iter().enumerate() {
            let [name, probe] = self.declare(&[variable], index < assigned);
            names.push(name);
            probes.push(probe);
        }
        Some(self.line("local $ = $;$", [join(names, ", "), values, join(probes, "")]))
    }

    fn assignment(&mut self) -> Option<Code> {
        // Writes to the variables of outer functions are what calls make hard.
        let outer_than = if self.chance(50) { self.context.function } else { usize::MAX };
        let target =
            self.find(|it| it.is_writable && is_value(it) && it.owner < Some(outer_than))?;
        let value =
            if self.chance(55) { self.literal(target.kind) } else { self.value(target.kind) };
        Some(self.assign(&target, value))
    }

    fn several_assignments(&mut self) -> Option<Code> {
        let first = self.find(|it| it.is_writable && it.kind == Kind::Number)?;
        let second = self.find(|it| it.is_writable && it.kind == Kind::Any)?;
        let ([first, first_probe], [second, second_probe]) =
            (self.write(&first), self.write(&second));
        let values = self.values(2);
        Some(self.line("$, $ = $;$$", [first, second, values, first_probe, second_probe]))
    }

    fn print_of(&mut self, values: Code) -> Code {
        let call = self.library("print", values);
        self.line("$;", [call])
    }

    fn print(&mut self) -> Option<Code> {
        let values = fill("$, $", [self.any(1), self.values(2)]);
        Some(self.print_of(values))
    }

    /// `write`'s statement, often between a store to a variable and a read of it.
    fn watched(&mut self, write: impl FnOnce(&mut Self) -> Code) -> Option<Code> {
        let watched = self.find(|it| it.is_writable && is_value(it))?;
        let before = self.chance(40).then(|| {
            let value = self.literal(watched.kind);
            self.assign(&watched, value)
        });
        let statement = write(self);
        let after = self.chance(60).then(|| self.find(is_value)).flatten().map(|other| {
            let values = fill("$, $", [self.read(&watched), self.read(&other)]);
            // No call, so that what is known here is not what `print` leaves known.
            let copies = [watched.kind, other.kind].map(|kind| self.variable(kind));
            self.define(&copies, "", values)
        });
        Some(join(before.into_iter().chain([statement]).chain(after), "\n"))
    }

    fn call_statement(&mut self) -> Option<Code> {
        if self.chance(25) {
            let (value, result) = (self.table_use()?, self.variable(Kind::Number));
            return self.watched(|g| g.define(&[result], "", value));
        }
        let call = self.call(1)?;
        self.watched(|g| g.line("$;", [call]))
    }

    /// Stores into a field, of a record or of an object with `__newindex`.
    fn store(&mut self) -> Option<Code> {
        let may_call = self.may_call();
        let table = self.find(|it| match it.kind {
            Kind::Object(signature, event) => may_call(signature) && event == "__newindex",
            kind => matches!(kind, Kind::Record(_)),
        })?;
        let (key, value) = match table.kind {
            Kind::Record(signature) if self.chance(30) => ("f", self.function(signature)),
            _ => ("n", self.number(2)),
        };
        self.watched(|g| g.store_in(&table, key, value))
    }

    fn store_in(&mut self, table: &Variable, key: &str, value: Code) -> Code {
        let ([table, value], probe) = (self.read_after(table, value), self.fresh());
        let place = fill("$.$", [table.site(Site::Operation, probe), key.into()]);
        let store = fill("$ = $", [place.site(Site::Operation, probe), value]);
        let done = Code::twin_only(format!(" probe_done({probe});"));
        self.line("$;$", [store.site(Site::Operation, probe), done])
    }

    fn with_two_results(&mut self, call: Code) -> Option<Code> {
        let results = [Kind::Any; 2].map(|kind| self.variable(kind));
        self.watched(
            |g| if g.chance(40) { g.define(&results, "", call) } else { g.line("$;", [call]) },
        )
    }

    fn resume(&mut self) -> Option<Code> {
        let current = self.context.signature.level;
        let coroutine =
            self.find(|it| matches!(it.kind, Kind::Coroutine(level) if level < current))?;
        let call = match self.read(&coroutine) {
            coroutine if self.chance(8) => self.library("coroutine.close", coroutine),
            coroutine => {
                let args = fill("$, $", [coroutine, self.values(1)]);
                self.library("coroutine.resume", args)
            }
        };
        self.with_two_results(call)
    }

    fn protected_call(&mut self) -> Option<Code> {
        let power =
            if self.context.signature.power == Power::Yield { Power::Yield } else { Power::Fail };
        let level =
            self.context.signature.level.checked_sub(1).filter(|_| self.context.depth < 4)?;
        let callee = self.function(Signature { level, power, shape: Shape::Numeric });
        let args = fill("$, $", [callee, self.values(1)]);
        let call = self.library("pcall", args);
        self.with_two_results(call)
    }

    fn fail_or_yield(&mut self) -> Option<Code> {
        let power = Some(self.context.signature.power).filter(|&power| power != Power::None)?;
        if power == Power::Yield && self.chance(75) {
            let values = self.values(0);
            let call = self.library("coroutine.yield", values);
            return self.with_two_results(call);
        }
        let victim = self.find(|it| it.kind == Kind::Any)?;
        let failure = |g: &mut Self| {
            let form = g.pick(&[
                "$.x",
                "$[1]",
                "$()",
                "$:m()",
                "($ + 1)",
                "(#$)",
                "($ .. \"a\")",
                "($ < 1)",
            ]);
            match g.rng.u8(..6) {
                0 => g.store_in(&victim, "x", "1".into()),
                1 | 2 => {
                    let operand = g.read(&victim);
                    let (value, result) = (g.operation(form, [operand]), g.variable(Kind::Any));
                    g.define(&[result], "", value)
                }
                choice => {
                    let value = g.any(0);
                    let call = g.library(if choice == 3 { "assert" } else { "error" }, value);
                    g.line("$;", [call])
                }
            }
        };
        self.watched(|g| g.sometimes(failure))
    }

    /// `write`'s statement, mostly under a condition.
    fn sometimes(&mut self, write: impl FnOnce(&mut Self) -> Code) -> Code {
        let head =
            if self.chance(85) { fill("if $ then", [self.condition(1)]) } else { "do".into() };
        let statement = self.within(self.context, write);
        self.line("$ $ end", [head, statement])
    }

    pub fn return_values(&mut self) -> Code {
        let signature = self.context.signature;
        let values = if signature.shape == Shape::Maker {
            self.function(signature.made())
        } else {
            self.values(2)
        };
        self.line("return $;", [values])
    }

    fn jump(&mut self) -> Option<Code> {
        if self.context.is_in_loop && self.chance(60) {
            return Some(self.sometimes(|g| g.line("break;", [])));
        }
        (self.context.function > 0 && self.context.depth < 5)
            .then(|| self.sometimes(Self::return_values))
    }

    /// Gives the driver a function to `keep`, or has it `replay` those that it has kept.
    fn hand_over(&mut self) -> Option<Code> {
        let call = if self.context.signature.level == TOP_LEVEL && self.chance(50) {
            self.library("replay", Code::default())
        } else {
            let kept = self.find(|it| matches!(it.kind, Kind::Function(_) | Kind::Record(_)))?;
            let kept = self.read(&kept);
            self.library("keep", kept)
        };
        self.watched(|g| g.line("$;", [call]))
    }

    fn new_function(&mut self) -> Option<Code> {
        let power = self.pick(&[Power::None, Power::None, Power::None, Power::Fail, Power::Yield]);
        let shape = self.pick(&[
            Shape::Numeric,
            Shape::Numeric,
            Shape::Lenient,
            Shape::Taker,
            Shape::Maker,
        ]);
        let signature = self.signature(power, shape)?;
        if self.chance(40) {
            return Some(self.local(Kind::Function(signature)));
        }
        let (variable, body) = (self.variable(Kind::Function(signature)), self.body(signature));
        let [name, probe] = self.declare(&[variable], true);
        Some(self.line("local function $$$", [name, body, probe]))
    }

    fn new_table_or_coroutine(&mut self) -> Option<Code> {
        let lenient = self.signature(Power::None, Shape::Lenient)?;
        let kind = match self.rng.u8(..8) {
            0 => Kind::Record(lenient),
            1 => Kind::Record(lenient.made()),
            2..5 => Kind::Object(lenient, self.pick(&EVENTS).0),
            _ => Kind::Coroutine(self.context.signature.level - 1),
        };
        let declaration = self.local(kind);
        let first_use = if let Kind::Coroutine(_) = kind { self.resume() } else { None };
        Some(join([declaration].into_iter().chain(first_use), "\n"))
    }

    fn rebinding(&mut self) -> Option<Code> {
        let target = self.find(|it| it.is_writable && !is_value(it))?;
        let value = self.value(target.kind);
        Some(self.assign(&target, value))
    }

    /// One function that calls itself, or two that call each other, with a count that runs down.
    fn recursion(&mut self) -> Option<Code> {
        let signature = self.signature(self.context.signature.power, Shape::Numeric)?;
        let fixed =
            |g: &mut Self| Variable { is_writable: false, ..g.variable(Kind::Function(signature)) };
        let functions: Vec<_> = (0..self.rng.usize(1..3)).map(|_| fixed(self)).collect();
        let outer = self.visible.len();
        let [names, probes] = self.declare(&functions, false);
        // Nothing else may call them before they all exist.
        let declared = self.visible.split_off(outer);
        let mut lines = vec![self.line("local $;$", [names, probes])];
        for (function, next) in functions.iter().zip(functions.iter().rev()) {
            let body = self.body_with(signature, &[Kind::Number, Kind::Any], |g, parameters| {
                g.count_down(&parameters[0], next)
            });
            let [name, probe] = self.write(function);
            lines.push(self.line("function $$$", [name, body, probe]));
        }
        self.visible.extend(declared);
        let call = self.call_of(&functions[0], 0)?;
        lines.push(self.print_of(call));
        Some(join(lines, "\n"))
    }

    /// The statements of a function that calls `next` with `count` less one, while that is 1 to 3.
    fn count_down(&mut self, count: &Variable, next: &Variable) -> Code {
        self.visible.iter_mut().for_each(|it| it.is_writable &= it.name != count.name);
        let [low, high, less] = ["($ >= 1)", "($ <= 3)", "($ - 1)"].map(|form| {
            let count = self.read(count);
            self.operation(form, [count])
        });
        let (before, low) = (self.statements(), self.tested(low));
        let test = self.tested(fill("($ and $)", [low, high]));
        let again = self.block_of(|g| {
            let operands = [g.read(next), fill("$, $", [less, g.any(1)])];
            let (call, result) = (g.operation("$($)", operands), g.variable(Kind::Number));
            if g.chance(30) {
                return g.line("return $;", [call]);
            }
            let result = g.watched(|g| g.define(&[result], "", call)).unwrap_or_default();
            fill("$\n$", [result, g.statements()])
        });
        join([before, self.line("if $ then$end", [test, again]), self.return_values()], "\n")
    }

    fn conditional(&mut self) -> Option<Code> {
        let (test, then) = (self.condition(2), self.block());
        let rest = match self.rng.u8(..4) {
            0 => {
                // Reports take an `elseif` for a statement, which starts when its test does.
                let probe = self.fresh();
                let test = self.condition(1).probed(&format!("probe_reach({probe}) or $"));
                fill(
                    "$elseif $ then$",
                    [Code::default().site(Site::Statement, probe), test, self.block()],
                )
            }
            1 | 2 => fill("else$", [self.block()]),
            _ => Code::default(),
        };
        Some(self.line("if $ then$$end", [test, then, rest]))
    }

    /// A test that tells something about a variable, which both branches then read.
    fn telling_test(&mut self) -> Option<Code> {
        let subject = self.find(is_value)?;
        let (read, literal) = (self.read(&subject), self.literal(subject.kind));
        let test = match self.rng.u8(..8) {
            0 => read,
            1 => fill("(not $)", [read]),
            2 => fill("($ == $)", [literal, read]),
            3 => fill("($ ~= $)", [read, literal]),
            4 | 5 => {
                let other = self.number(1);
                fill("($ == $)", self.operands(Some(subject.clone()), other))
            }
            _ => fill("($ == $)", [read, literal]),
        };
        let [then, otherwise] = [(); 2].map(|()| {
            self.block_of(|g| {
                let (first, read) = (g.chance(50).then(|| g.statement()), g.read(&subject));
                join(first.into_iter().chain([g.print_of(read)]), "\n")
            })
        });
        let test = self.tested(test);
        Some(self.line("if $ then$else$end", [test, then, otherwise]))
    }

    /// A loop of two rounds. A function that it stores outside keeps that round's variables.
    fn repetition(&mut self) -> Option<Code> {
        let counter = Variable { is_writable: false, ..self.variable(Kind::Number) };
        let body = |g: &mut Self, is_in_loop: bool| {
            let context = Context { is_in_loop: is_in_loop || g.context.is_in_loop, ..g.context };
            let write = |g: &mut Self| {
                let (statements, closure) = (g.statements(), g.chance(50).then(|| g.rebinding()));
                join([statements].into_iter().chain(closure.flatten()), "\n")
            };
            g.within(context, |g| g.block_of(write))
        };
        if self.chance(50) {
            let head = match self.chance(60) {
                true => "= 1, 2".into(),
                false => fill("in $", [self.library("ipairs", "{ 1, 1 }".into())]),
            };
            let whole = self.within(self.context, |g| {
                let [name, probe] = g.declare(&[counter], true);
                fill("for $ $ do$$end", [name, head, probe, body(g, true)])
            });
            return Some(self.reached(whole));
        }
        let start = self.define(std::slice::from_ref(&counter), "", "0".into());
        let [next, test] = ["($ + 1)", "($ < 2)"].map(|form| {
            let counter = self.read(&counter);
            self.operation(form, [counter])
        });
        let (step, test) = (self.assign(&counter, next), self.tested(test));
        let (choice, label) = (self.rng.u8(..3), format!("again{}", self.fresh()));
        let body = body(self, choice != 0);
        let whole = match choice {
            0 => {
                let (body, jump) =
                    (self.line("do $$end", [step, body]), self.line(&format!("goto {label}"), []));
                let again = self.line("if $ then $ end", [test, jump]);
                fill(&format!("do ::{label}:: $ $ end"), [body, again])
            }
            1 => fill("while $ do $$end", [test, step, body]),
            _ => fill("repeat $$until $;", [step, body, self.tested(fill("(not $)", [test]))]),
        };
        Some(fill("$\n$", [start, self.reached(whole)]))
    }

    fn closing(&mut self) -> Option<Code> {
        let signature = self.signature(Power::None, Shape::Lenient)?;
        let block = self.block_of(|g| {
            let (variable, value) =
                (g.variable(Kind::Any), g.value(Kind::Object(signature, "__close")));
            let declaration = g.define(&[variable], " <close>", value);
            g.visible.pop();
            fill("$\n$", [declaration, g.statements()])
        });
        self.watched(|g| g.line("do$end", [block]))
    }

    /// A `goto` out of the middle of a block.
    fn skipping(&mut self) -> Option<Code> {
        let label = format!("skip{}", self.fresh());
        let block = self.block_of(|g| {
            let parts = [
                g.statements(),
                g.sometimes(|g| g.line(&format!("goto {label}"), [])),
                g.statements(),
            ];
            join(parts, "\n")
        });
        Some(self.line(&format!("do$::{label}:: end"), [block]))
    }
}
