//! What is known while a random program is written: its variables, and what each may hold.
//!
//! Programs end because every function has a *level* and calls only those of lower levels, loops
//! count, and recursion counts down. They get far because each variable keeps to one [`Kind`].

use fastrand::Rng;

use super::code::{Code, Program, Site, fill, join};

/// What code may do beside returning. Each allows those before it too.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Power {
    None,
    Fail,
    Yield,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    /// Takes a number and then anything, and gives the same.
    Numeric,
    /// Takes anything, so it can be a method or a metamethod.
    Lenient,
    /// Takes a numeric function of the next lower level first.
    Taker,
    /// Gives a numeric function.
    Maker,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Signature {
    pub level: u8,
    pub power: Power,
    pub shape: Shape,
}

impl Signature {
    /// That of the function which a taker takes.
    pub fn taken(self) -> Self {
        Signature { level: self.level - 1, ..self.made() }
    }

    /// That of the function which a maker gives.
    pub fn made(self) -> Self {
        Signature { shape: Shape::Numeric, ..self }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Number,
    /// Anything but a function.
    Any,
    Function(Signature),
    /// A table with a number `n` and a function `f`.
    Record(Signature),
    /// A table with a function for the metamethod of this name.
    Object(Signature, &'static str),
    /// A coroutine whose function has this level.
    Coroutine(u8),
}

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub kind: Kind,
    /// How many functions lie around its declaration. A global has `None`.
    pub owner: Option<usize>,
    pub is_writable: bool,
}

impl Variable {
    /// The twin's companion of this variable, which remembers its latest write and read.
    pub fn history(&self) -> String {
        if self.owner.is_some() { format!("{}_history", self.name) } else { "nil".to_owned() }
    }
}

/// The code being written.
#[derive(Clone, Copy)]
pub struct Context {
    pub signature: Signature,
    /// How many functions lie around it.
    pub function: usize,
    /// How many blocks and functions do.
    pub depth: usize,
    pub has_varargs: bool,
    pub is_in_loop: bool,
}

pub struct Generator {
    pub rng: Rng,
    pub context: Context,
    pub visible: Vec<Variable>,
    /// How many more statements may hold others.
    pub budget: usize,
    counter: usize,
}

pub const TOP_LEVEL: u8 = 4;

pub fn program(seed: u64) -> Program {
    let signature = Signature { level: TOP_LEVEL, power: Power::None, shape: Shape::Numeric };
    let context =
        Context { signature, function: 0, depth: 0, has_varargs: true, is_in_loop: false };
    let global =
        Variable { name: "setting".to_owned(), kind: Kind::Number, owner: None, is_writable: true };
    let mut rng = Rng::with_seed(seed);
    let budget = rng.usize(6..30);
    let mut g = Generator { rng, context, visible: vec![global], budget, counter: 0 };
    let mut lines: Vec<_> =
        [Kind::Number, Kind::Number, Kind::Any].map(|kind| g.local(kind)).into();
    while g.budget > 0 {
        lines.push(g.statement());
    }
    lines.extend((0..6).map(|_| g.statement()));
    // The driver calls what is returned. A function that is not may have only known callers.
    let share = g.rng.u8(..3) * 30;
    let mut exported = g.visible.clone();
    exported.retain(|it| matches!(it.kind, Kind::Function(_) | Kind::Record(_)) && g.chance(share));
    let exported = join(exported.iter().map(|variable| g.read(variable)), ", ");
    lines.push(g.reached(fill("return { $ }", [exported])));
    Program::new(seed, join(lines, "\n"))
}

impl Generator {
    pub fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    /// A number that no probe, variable or label has yet.
    pub fn fresh(&mut self) -> usize {
        self.counter += 1;
        self.counter
    }

    /// A local that is not in scope yet. A third of the numbers and such are never assigned again.
    pub fn variable(&mut self, kind: Kind) -> Variable {
        let letter = match kind {
            Kind::Number => "n",
            Kind::Any => "a",
            Kind::Function(_) => "f",
            Kind::Record(_) | Kind::Object(..) => "t",
            Kind::Coroutine(_) => "co",
        };
        let (name, is_writable) = (format!("{letter}{}", self.fresh()), self.chance(67));
        Variable { name, kind, owner: Some(self.context.function), is_writable }
    }

    /// A variable in scope that `fits`. Later ones are more likely.
    pub fn find(&mut self, fits: impl Fn(&Variable) -> bool) -> Option<Variable> {
        let fitting: Vec<_> = self.visible.iter().filter(|variable| fits(variable)).collect();
        let mut index = || self.rng.choice(0..fitting.len());
        Some(fitting[index()?.max(index()?)].clone())
    }

    pub fn may_call(&self) -> impl Fn(Signature) -> bool + use<> {
        let signature = self.context.signature;
        move |callee| callee.level < signature.level && callee.power <= signature.power
    }

    /// A signature that the code being written may call, if its level leaves room for one.
    pub fn signature(&mut self, power: Power, shape: Shape) -> Option<Signature> {
        let level =
            self.rng.choice(u8::from(shape == Shape::Taker)..self.context.signature.level)?;
        Some(Signature { level, power, shape })
    }

    /// Writes in `context`, one block deeper, and forgets the locals made there.
    pub fn within(&mut self, context: Context, write: impl FnOnce(&mut Self) -> Code) -> Code {
        let (outer, visible) = (self.context, self.visible.len());
        self.context = Context { depth: outer.depth + 1, ..context };
        let code = write(self);
        self.context = outer;
        self.visible.truncate(visible);
        code
    }

    pub fn read(&mut self, variable: &Variable) -> Code {
        let probe = self.fresh();
        let name = Code::from(&*variable.name).site(Site::Read, probe);
        name.probed(&format!("probe_read({probe}, {}, $)", variable.history()))
    }

    /// Reads a name of the standard library or of the driver.
    pub fn global(&mut self, name: &str) -> Code {
        self.read(&Variable {
            name: name.to_owned(),
            kind: Kind::Any,
            owner: None,
            is_writable: false,
        })
    }

    /// Reads a variable that Lua leaves where it is until `later` has been evaluated. A probe
    /// around the name would copy it too early, so the probe goes around `later`.
    pub fn read_after(&mut self, variable: &Variable, later: Code) -> [Code; 2] {
        let (probe, name) = (self.fresh(), &*variable.name);
        let form = format!("probe_late_read({probe}, {}, $, {name})", variable.history());
        [Code::from(name).site(Site::Read, probe), later.probed(&form)]
    }

    /// The name of `variable` as a target, and what the twin does after the store.
    pub fn write(&mut self, variable: &Variable) -> [Code; 2] {
        let probe = self.fresh();
        let after = format!(" probe_write({probe}, {});", variable.history());
        [Code::from(&*variable.name).site(Site::Write, probe), Code::twin_only(after)]
    }

    /// Brings `variables` into scope. Gives their names, and what the twin does once they exist.
    pub fn declare(&mut self, variables: &[Variable], are_assigned: bool) -> [Code; 2] {
        let (mut names, mut after) = (Vec::new(), String::new());
        for variable in variables {
            let probe = self.fresh();
            names.push(Code::from(&*variable.name).site(Site::Write, probe));
            after +=
                &format!(" local {} = probe_new({probe}, {are_assigned});", variable.history());
        }
        self.visible.extend_from_slice(variables);
        [join(names, ", "), Code::twin_only(after)]
    }

    pub fn tested(&mut self, condition: Code) -> Code {
        let probe = self.fresh();
        condition.site(Site::Condition, probe).probed(&format!("probe_test({probe}, $)"))
    }

    pub fn reached(&mut self, statement: Code) -> Code {
        let probe = self.fresh();
        let start = Code::twin_only(format!("probe_reach({probe}); ")).site(Site::Statement, probe);
        fill("$$", [start, statement])
    }

    /// An expression that can fail on its `operands`.
    pub fn operation<const N: usize>(&mut self, form: &str, operands: [Code; N]) -> Code {
        let probe = self.fresh();
        let whole = fill(form, operands.map(|operand| operand.site(Site::Operation, probe)));
        whole.site(Site::Operation, probe).probed(&format!("probe_done({probe}, $)"))
    }

    /// Calls a function of the standard library or of the driver, such as `coroutine.yield`.
    pub fn library(&mut self, path: &str, args: Code) -> Code {
        let callee = match path.split_once('.') {
            Some((table, key)) => {
                let table = self.global(table);
                self.operation(&format!("$.{key}"), [table])
            }
            None => self.global(path),
        };
        self.operation("$($)", [callee, args])
    }
}
