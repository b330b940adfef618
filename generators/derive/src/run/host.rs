//! What every language's primitives need: variables, calls, input and output, and limits.

use std::io::{BufRead, ErrorKind, Read, Write};
use std::rc::Rc;

use semflow_framework::Program;
use semflow_framework::names::{FunctionId, Initial, VariableId};
use semflow_framework::tree::SyntaxId;

use super::copies::{Copies, NOW, Time};
use super::term::{Node, Term};
use super::value::Reason;
use super::{Cell, Closure, Data, Failure, Value};
use crate::rules::Head;

const DEEPEST_CALL: usize = 200_000;

const BYTES_PER_STEP: usize = 128;

/// Nothing is collected, so this counts all the heap that a run has ever used.
const MOST_CELLS: usize = 1 << 24;

/// One call of a function.
#[derive(Default)]
struct Frame {
    function: Option<FunctionId>,
    /// The frame that the function was made in, and when.
    parent: (u32, Time),
    /// The time at which those frames lead to that of the top level.
    main_time: Time,
    clock: Time,
    slots: Vec<Option<Value>>,
    is_captured: bool,
    /// How many calls have used this frame.
    call: u64,
}

impl Frame {
    fn tick(&mut self) -> Time {
        self.clock = (self.clock + 1).min(NOW - 1);
        self.clock
    }
}

/// The state that is the same for every language. Each call of a function has its own variables, and
/// so has each entry into a declared scope.
pub struct Host<'a> {
    program: &'a Program,
    input: &'a mut dyn BufRead,
    output: &'a mut dyn Write,
    /// By variable: its place in the frames of its owner.
    slots: Vec<u32>,
    frames: Vec<Frame>,
    copies: Copies,
    unused_frames: Vec<u32>,
    current: u32,
    callers: Vec<u32>,
    cells: usize,
    charged: std::cell::Cell<u64>,
}

impl<'a> Host<'a> {
    /// The longest string of a run, in bytes.
    pub const LONGEST_TEXT: usize = 1 << 26;

    pub(super) fn new(
        program: &'a Program,
        input: &'a mut dyn BufRead,
        output: &'a mut dyn Write,
    ) -> Self {
        let names = program.names();
        let mut slots = vec![0; names.variable_count()];
        for function in names.functions() {
            for (slot, variable) in names.function(function).variables.iter().enumerate() {
                slots[variable.index()] = slot as u32;
            }
        }
        let (frames, unused_frames, callers, charged) = Default::default();
        let mut host = Host {
            program,
            input,
            output,
            slots,
            frames,
            copies: Copies::new(program),
            unused_frames,
            current: 0,
            callers,
            cells: 0,
            charged,
        };
        host.new_frame(Closure {
            function: FunctionId::MAIN,
            frame: 0,
            time: NOW,
            is_hoisted: false,
        });
        host
    }

    /// The program that is running.
    pub fn program(&self) -> &'a Program {
        self.program
    }

    /// How the name `name` is spelled; empty if it is no name.
    pub fn spelling(&self, name: &Value) -> &'a str {
        if let Value::Syntax(name) = name { self.program.tree().name(*name) } else { "" }
    }

    /// The value of the variable that `name` means, if it has one.
    pub fn load(&mut self, name: &Value) -> Result<Option<Value>, Failure> {
        let value = self.peek(name);
        if let Some(Value::Closure(closure)) = value {
            self.capture(closure.frame)?;
        }
        Ok(value)
    }

    /// Gives the variable that `name` means the value `value`.
    pub fn store(&mut self, name: &Value, value: &Value) -> Result<Value, Failure> {
        let Place { frame, slot, variable, .. } = self.place(name).ok_or_else(no_variable)?;
        self.frames[frame].slots[slot] = Some(value.clone());
        if let Value::Syntax(name) = name {
            self.copies.note_write(variable, self.program.names().usage(*name));
        }
        Ok(Value::NIL)
    }

    /// Leaves the variable that `name` means with no value, and gives the one that it had.
    pub fn unbind(&mut self, name: &Value) -> Result<Option<Value>, Failure> {
        let old = self.load(name)?;
        let Place { frame, slot, .. } = self.place(name).ok_or_else(no_variable)?;
        self.frames[frame].slots[slot] = None;
        Ok(old)
    }

    /// The function whose code is `code`, with the variables that are in scope now.
    pub fn closure(&mut self, code: &Value) -> Result<Value, Failure> {
        let function = if let Value::Syntax(code) = code {
            self.program.names().function_of(*code)
        } else {
            None
        };
        let function = function.ok_or_else(|| {
            Failure::error(
                "name resolution did not make this a function; declare its code with `function`",
            )
        })?;
        self.capture(self.current)?;
        let time = self.frames[self.current as usize].tick();
        Ok(Value::Closure(Closure { function, frame: self.current, time, is_hoisted: false }))
    }

    /// How many arguments `callee` takes, if it is a function or the name of one.
    pub fn arity(&self, callee: &Value) -> Option<usize> {
        match self.callee(callee)? {
            Value::Closure(closure) => {
                Some(self.program.names().function(closure.function).parameters.len())
            }
            Value::Builtin(primitive) => Some(self.program.signature().primitive(primitive).arity),
            _ => None,
        }
    }

    /// Starts a call of `callee`, a closure or the name of one, and gives the code to evaluate.
    /// A parameter with no argument stays unset.
    ///
    /// A call of a builtin with the right number of arguments never gets to a `calls` primitive:
    /// the builtin's own primitive is performed in its place.
    pub fn enter(&mut self, callee: &Value, args: &[Value]) -> Result<Value, Failure> {
        let Some(Value::Closure(callee)) = self.callee(callee) else {
            return Err(Failure::error("this is no function that takes these arguments"));
        };
        if self.callers.len() >= DEEPEST_CALL {
            return Err(Failure::error("calls are nested deeper than the limit of 200,000"));
        }
        let function = self.program.names().function(callee.function);
        self.allocate(function.variables.len())?;
        self.callers.push(self.current);
        self.new_frame(callee);
        for (parameter, arg) in function.parameters.iter().zip(args) {
            self.frames[self.current as usize].slots[self.slots[parameter.index()] as usize] =
                Some(arg.clone());
        }
        Ok(Value::Syntax(function.code))
    }

    /// Ends the latest call.
    pub fn leave(&mut self) -> Result<Value, Failure> {
        let caller =
            self.callers.pop().ok_or_else(|| Failure::error("there is no call to leave"))?;
        let ended = std::mem::replace(&mut self.current, caller);
        let frame = &self.frames[ended as usize];
        self.cells -= frame.slots.len();
        self.unused_frames.extend((!frame.is_captured).then_some(ended));
        Ok(Value::NIL)
    }

    /// Counts `cells` more values against the limit on the heap. Call it before making room for them.
    pub fn allocate(&mut self, cells: usize) -> Result<(), Failure> {
        self.cells = self.cells.saturating_add(cells);
        if self.cells > MOST_CELLS {
            return Err(Failure::error(format!(
                "the run needs more than the limit of {MOST_CELLS} heap cells"
            )));
        }
        Ok(())
    }

    /// The value `name(fields)` of a `value` declaration. If `name` is an exit, a primitive that
    /// gives this ends with that exit; it must be declared with `may ^name`.
    pub fn construct(&self, name: &str, fields: &[Value]) -> Result<Value, Failure> {
        let (tree, signature) = (self.program.tree(), self.program.signature());
        let fits = |&id: &_| {
            let constructor = signature.constructor(id);
            constructor.sort().is_none() && constructor.fields.len() == fields.len()
        };
        let id = signature.find_constructor(name).filter(fits);
        let id = id.ok_or_else(|| {
            Failure::error(format!("no value `{name}` with {} fields is declared", fields.len()))
        })?;
        let args = fields.iter().map(|field| Term::of_value(tree, field.clone())).collect();
        Ok(Value::Data(Data(Rc::new(Node {
            head: Head::Constructor(id),
            origin: tree.root(),
            args,
        }))))
    }

    /// Writes to standard output.
    pub fn print(&mut self, bytes: &[u8]) -> Result<Value, Failure> {
        self.output.write_all(bytes).map(|()| Value::NIL).map_err(io_failure)
    }

    /// Hands on what has been printed so far.
    pub fn flush(&mut self) -> Result<Value, Failure> {
        self.output.flush().map(|()| Value::NIL).map_err(io_failure)
    }

    /// Whether standard input has more. Like all reading it flushes first, so that a prompt shows.
    pub fn has_input(&mut self) -> Result<bool, Failure> {
        self.flush()?;
        Ok(!self.input.fill_buf().map_err(io_failure)?.is_empty())
    }

    /// The next byte of standard input, unless it is at its end.
    pub fn read_byte(&mut self) -> Result<Option<u8>, Failure> {
        self.flush()?;
        self.input.bytes().next().transpose().map_err(io_failure)
    }

    /// The next line of standard input without its line end; empty at the end of the input.
    pub fn read_line(&mut self) -> Result<Vec<u8>, Failure> {
        let mut line = Vec::new();
        self.flush()?;
        (&mut self.input)
            .take(Self::LONGEST_TEXT as u64)
            .read_until(b'\n', &mut line)
            .map_err(io_failure)?;
        line.pop_if(|last| *last == b'\n');
        line.pop_if(|last| *last == b'\r');
        Ok(line)
    }

    /// Fails if a string of `length` bytes is too long to make.
    pub fn check_length(length: usize) -> Result<(), Failure> {
        if length > Self::LONGEST_TEXT {
            Err(Failure::error("a string is longer than the limit of 64 MiB"))
        } else {
            Ok(())
        }
    }

    /// Counts work on `bytes` bytes of text as steps, so that a bound on steps bounds the time.
    /// Text in the arguments and the result of a primitive is counted already.
    pub fn charge(&self, bytes: usize) {
        self.charged.set(self.charged.get() + (bytes / BYTES_PER_STEP) as u64);
    }

    /// The steps that have been charged since the last call.
    pub(super) fn take_charged(&self) -> u64 {
        self.charged.take()
    }

    /// How many calls have been entered and not left.
    pub(super) fn depth(&self) -> usize {
        self.callers.len()
    }

    /// `callee`, or what it names.
    pub(super) fn callee(&self, callee: &Value) -> Option<Value> {
        if matches!(callee, Value::Syntax(_)) { self.peek(callee) } else { Some(callee.clone()) }
    }

    pub(super) fn cell(&self, name: &Value) -> Option<Cell> {
        let Place { frame, slot, .. } = self.place(name)?;
        Some(Cell { place: (frame as u32, slot as u32), call: self.frames[frame].call })
    }

    /// Gives the scopes of `construct` new variables, if a function may hold their old ones.
    #[inline]
    pub(super) fn open_scopes(&mut self, construct: SyntaxId) -> Result<(), Failure> {
        if !self.frames[self.current as usize].is_captured {
            return Ok(());
        }
        for variable in self.copies.renewed_by(construct) {
            if self.frames[self.current as usize].function
                != Some(self.program.names().variable(variable).owner)
            {
                continue;
            }
            self.allocate(3)?;
            let (frame, slot) =
                (&mut self.frames[self.current as usize], self.slots[variable.index()]);
            // It starts with the old value, as a variable that no function holds does.
            let old = frame.slots[self.copies.find(self.current, slot, NOW) as usize].clone();
            self.copies.add(self.current, slot, frame.tick(), frame.slots.len() as u32);
            frame.slots.push(old);
        }
        Ok(())
    }

    pub(super) fn is_set(&self, name: &Value) -> bool {
        self.peek(name).is_some()
    }

    /// The function that is running.
    pub(super) fn function(&self) -> Option<FunctionId> {
        self.frames[self.current as usize].function
    }

    /// What `variable` holds, as the running code sees it.
    pub(super) fn value_of(&self, variable: VariableId) -> Option<Value> {
        self.held_at(self.place_of(variable)?)
    }

    fn peek(&self, name: &Value) -> Option<Value> {
        self.held_at(self.place(name)?)
    }

    fn held_at(&self, Place { frame, slot, time, .. }: Place) -> Option<Value> {
        let frame = &self.frames[frame];
        match frame.slots[slot].clone()? {
            Value::Closure(hoisted @ Closure { time: NOW, .. }) => {
                Some(Value::Closure(Closure { time: time.min(frame.clock), ..hoisted }))
            }
            value => Some(value),
        }
    }

    /// Keeps `frame` and those around it from being used again.
    fn capture(&mut self, mut frame: u32) -> Result<(), Failure> {
        while !std::mem::replace(&mut self.frames[frame as usize].is_captured, true) {
            self.allocate(2 + self.frames[frame as usize].slots.len())?;
            frame = self.frames[frame as usize].parent.0;
        }
        Ok(())
    }

    fn new_frame(&mut self, Closure { function, frame: parent, time, .. }: Closure) {
        self.current = self.unused_frames.pop().unwrap_or_else(|| {
            self.frames.push(Frame::default());
            self.frames.len() as u32 - 1
        });
        let (names, current) = (self.program.names(), self.current);
        let initial = |&variable: &VariableId| match &names.variable(variable).initial {
            Initial::Default(constant) => Some(Value::Constant(constant.clone())),
            Initial::Builtin(primitive) => Some(Value::Builtin(*primitive)),
            Initial::Function(function) => Some(Value::Closure(Closure {
                function: *function,
                frame: current,
                time: NOW,
                is_hoisted: true,
            })),
            _ => None,
        };
        let main_time = if parent == 0 { time } else { self.frames[parent as usize].main_time };
        let frame = &mut self.frames[current as usize];
        (frame.function, frame.parent, frame.main_time) =
            (Some(function), (parent, time), main_time);
        frame.call += 1;
        frame.slots.clear();
        frame.slots.extend(names.function(function).variables.iter().map(initial));
    }

    fn place(&self, name: &Value) -> Option<Place> {
        let Value::Syntax(name) = name else { return None };
        self.place_of(self.program.names().resolve(*name)?)
    }

    fn place_of(&self, variable: VariableId) -> Option<Place> {
        let owner = self.program.names().variable(variable).owner;
        let (mut frame, mut time) = match owner {
            FunctionId::MAIN => (0, self.frames[self.current as usize].main_time),
            _ => (self.current, NOW),
        };
        while self.frames[frame as usize].function != Some(owner) {
            (frame, time) = (frame != 0).then(|| self.frames[frame as usize].parent)?;
        }
        let slot = self.copies.find(frame, self.slots[variable.index()], time);
        Some(Place { variable, frame: frame as usize, slot: slot as usize, time })
    }
}

/// Where the running code finds a variable.
struct Place {
    variable: VariableId,
    frame: usize,
    slot: usize,
    /// The time at which it sees that frame.
    time: Time,
}

fn no_variable() -> Failure {
    Failure::error("this is no variable")
}

fn io_failure(error: std::io::Error) -> Failure {
    match error.kind() {
        ErrorKind::BrokenPipe => Failure(Reason::OutputClosed),
        _ => Failure::error(format!("input or output failed: {error}")),
    }
}
