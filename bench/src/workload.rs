//! Large MITScript programs in several shapes. Each is also valid JavaScript, but for one keyword.

use fastrand::Rng;

#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// Ordinary code: functions of about 30 lines, with branches, loops and calls.
    Functions,
    /// One scope that keeps gaining variables, which punishes dense states.
    Wide,
    /// Nests of 20 loops, which punish a poor order of visits.
    Loops,
    /// One function full of early returns, which punishes copying lists of exits.
    Exits,
    /// Functions that each call the one before, which punish going over all of them for each step.
    Chain,
    /// Functions that call one another in one ring, which punishes settling a cycle slowly.
    Cycle,
    /// Many closures over many outer variables, which punish giving each the whole outer state.
    Closures,
}

impl Shape {
    pub const ALL: [Shape; 7] = [
        Shape::Functions,
        Shape::Wide,
        Shape::Loops,
        Shape::Exits,
        Shape::Chain,
        Shape::Cycle,
        Shape::Closures,
    ];
}

/// A program of about `lines` lines, the same on every call.
pub fn program(shape: Shape, lines: usize) -> String {
    let mut w = Writer { lines: Vec::new(), depth: 0, rng: Rng::with_seed(1) };
    match shape {
        Shape::Functions => (0..).take_while(|&number| w.function(number) < lines).for_each(drop),
        Shape::Wide => w.wide(lines / 5),
        Shape::Loops => w.loops(lines / 81),
        Shape::Exits => w.block("f = fun(n) {".to_owned(), "};", |w| {
            (0..lines / 3).for_each(|n| {
                w.block(format!("if (n == {n}) {{"), "}", |w| w.line(format!("return {n};")))
            });
        }),
        Shape::Chain => w.chain(lines / 4),
        Shape::Cycle => w.cycle(lines / 7),
        Shape::Closures => w.closures(lines / 5),
    }
    w.lines.join("\n") + "\n"
}

pub fn javascript_twin(program: &str) -> String {
    program.replace("fun(", "function(")
}

const VARIABLES: [char; 7] = ['a', 'b', 'c', 'd', 'e', 'p', 'q'];

struct Writer {
    lines: Vec<String>,
    depth: usize,
    rng: Rng,
}

impl Writer {
    fn line(&mut self, text: impl AsRef<str>) {
        self.lines.push("  ".repeat(self.depth) + text.as_ref());
    }

    fn block(&mut self, open: String, close: &str, body: impl FnOnce(&mut Self)) {
        self.line(open);
        self.indented(body);
        self.line(close);
    }

    fn indented(&mut self, body: impl FnOnce(&mut Self)) {
        self.depth += 1;
        body(self);
        self.depth -= 1;
    }

    fn variable(&mut self) -> char {
        VARIABLES[self.rng.usize(..VARIABLES.len())]
    }

    fn operand(&mut self) -> String {
        if self.rng.u8(..10) < 7 { self.variable().into() } else { self.rng.u8(..100).to_string() }
    }

    fn arithmetic(&mut self) -> String {
        format!("{} {} {}", self.operand(), ['+', '-', '*'][self.rng.usize(..3)], self.operand())
    }

    /// Writes the function `number`, and gives the number of lines so far.
    fn function(&mut self, number: usize) -> usize {
        self.block(format!("f{number} = fun(p, q) {{"), "};", |w| {
            for local in &VARIABLES[..5] {
                let value = w.rng.u8(..9);
                w.line(format!("{local} = {value};"));
            }
            w.statements(number, 7);
            let result = w.arithmetic();
            w.line(format!("return {result};"));
        });
        self.lines.len()
    }

    fn statements(&mut self, function: usize, count: usize) {
        for _ in 0..count {
            let (target, operand, value) = (self.variable(), self.operand(), self.arithmetic());
            match self.rng.u8(if self.depth < 3 { 0 } else { 3 }..10) {
                0 | 1 => {
                    let tested = VARIABLES[self.rng.usize(5..7)];
                    self.block(format!("if ({tested} < {value}) {{"), "} else {", |w| {
                        w.statements(function, 2)
                    });
                    self.indented(|w| {
                        w.statements(function, 1);
                        if w.rng.u8(..5) == 0 {
                            w.line(format!("return {operand};"));
                        }
                    });
                    self.line("}");
                }
                2 => self.block(format!("while (p < {operand}) {{"), "}", |w| {
                    w.statements(function, 2);
                    w.line("p = p + 1;");
                }),
                3 => {
                    let callee = self.rng.usize(..=function);
                    self.line(format!("{target} = f{callee}({operand}, {value});"));
                }
                _ => self.line(format!("{target} = {value};")),
            }
        }
    }

    fn wide(&mut self, variables: usize) {
        self.line("n = intcast(input());");
        self.line("v0 = 1;");
        for new in 1..variables {
            let (source, printed) = (self.rng.usize(..new), self.rng.usize(..new));
            self.line(format!("v{new} = v{source} + 1;"));
            self.block(format!("if (n < {new}) {{"), "}", |w| w.line(format!("n = n + v{new};")));
            self.line(format!("print(v{printed});"));
        }
    }

    fn chain(&mut self, functions: usize) {
        self.line("f0 = fun(p) { return p; };");
        for number in 1..=functions {
            self.block(format!("f{number} = fun(p) {{"), "};", |w| {
                w.line(format!("a = f{}(p + 1);", number - 1));
                w.line("return a + 1;");
            });
        }
        self.line(format!("print(f{functions}(0));"));
    }

    fn cycle(&mut self, functions: usize) {
        for number in 0..functions {
            self.block(format!("f{number} = fun(p, q) {{"), "};", |w| {
                w.block("if (p < 1) {".to_owned(), "}", |w| w.line("return q;"));
                w.line(format!("a = f{}(p - 1, q);", (number + 1) % functions));
                w.line("return a;");
            });
        }
        self.line("print(f0(intcast(input()), 7));");
    }

    fn closures(&mut self, variables: usize) {
        self.block("outer = fun(n) {".to_owned(), "};", |w| {
            for new in 0..variables {
                let other = w.rng.usize(..=new);
                w.line(format!("v{new} = {new};"));
                w.block(format!("g{new} = fun(p) {{"), "};", |w| {
                    w.line(format!("return p + v{new} + v{other};"));
                });
                w.line(format!("n = g{new}(n);"));
            }
            w.line("return n;");
        });
        self.line("print(outer(intcast(input())));");
    }

    fn loops(&mut self, nests: usize) {
        self.line("n = intcast(input());");
        self.line("s = 0;");
        for _ in 0..nests {
            let summed = self.rng.u8(..20);
            self.lines.extend(
                (0..20).flat_map(|level| {
                    [format!("i{level} = 0;"), format!("while (i{level} < n) {{")]
                }),
            );
            self.line(format!("s = s + i{summed};"));
            self.lines.extend(
                (0..20)
                    .rev()
                    .flat_map(|level| [format!("i{level} = i{level} + 1;"), "}".to_owned()]),
            );
        }
        self.line("print(s);");
    }
}
