use semflow::builder::prelude::*;

/// The signature and the graph generators.
pub const GENERATED: Generated = Generated::new(signature, expr::construct);

#[allow(dead_code, missing_docs)]
pub mod syntax {
    use super::ConstructorId;

    pub const NUMBER: ConstructorId = ConstructorId::new(0);
    pub const VAR: ConstructorId = ConstructorId::new(1);
    pub const ADD: ConstructorId = ConstructorId::new(2);
    pub const FUN: ConstructorId = ConstructorId::new(3);
    pub const CALL: ConstructorId = ConstructorId::new(4);
    pub const SET: ConstructorId = ConstructorId::new(5);
    pub const PRINT: ConstructorId = ConstructorId::new(6);
    pub const IF: ConstructorId = ConstructorId::new(7);
    pub const WHILE: ConstructorId = ConstructorId::new(8);
    pub const RETURN: ConstructorId = ConstructorId::new(9);
    pub const FINALLY: ConstructorId = ConstructorId::new(10);
    pub const DO: ConstructorId = ConstructorId::new(11);
    pub const THEN: ConstructorId = ConstructorId::new(12);
    pub const FUNCTION: ConstructorId = ConstructorId::new(13);
}

#[allow(dead_code, missing_docs)]
pub mod exit {
    use super::ConstructorId;

    pub const RETURN: ConstructorId = ConstructorId::new(14);
}

#[allow(dead_code, missing_docs)]
pub mod primitive {
    use super::PrimitiveId;

    pub const TRUTH: PrimitiveId = PrimitiveId::new(0);
    pub const ADD: PrimitiveId = PrimitiveId::new(1);
    pub const GET: PrimitiveId = PrimitiveId::new(2);
    pub const SET: PrimitiveId = PrimitiveId::new(3);
    pub const PRINT: PrimitiveId = PrimitiveId::new(4);
    pub const CLOSURE: PrimitiveId = PrimitiveId::new(5);
    pub const ENTER: PrimitiveId = PrimitiveId::new(6);
    pub const LEAVE: PrimitiveId = PrimitiveId::new(7);
}

fn signature() -> Signature {
    let mut s = Signature::default();
    s.set_integer_bits(32);
    s.set_nil_name("nil");
    s.set_falsy(vec![Constant::Int(0)]);
    let exp = s.add_sort("Exp", false);
    let code = s.add_sort("Code", false);
    s.add_constructor("Number", Kind::Syntax(exp), &[("value", Field::Literal)]);
    s.add_constructor("Var", Kind::Syntax(exp), &[("name", Field::Name)]);
    s.add_constructor("Add", Kind::Syntax(exp), &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))]);
    s.add_constructor("Fun", Kind::Syntax(exp), &[("code", Field::Sort(code))]);
    s.add_constructor("Call", Kind::Syntax(exp), &[("callee", Field::Sort(exp)), ("args", Field::List(exp))]);
    s.add_constructor("Set", Kind::Syntax(exp), &[("name", Field::Name), ("otherwise", Field::Sort(exp))]);
    s.add_constructor("Print", Kind::Syntax(exp), &[("value", Field::Sort(exp))]);
    s.add_constructor("If", Kind::Syntax(exp), &[("test", Field::Sort(exp)), ("then", Field::Sort(exp)), ("otherwise", Field::Sort(exp))]);
    s.add_constructor("While", Kind::Syntax(exp), &[("test", Field::Sort(exp)), ("body", Field::Sort(exp))]);
    s.add_constructor("Return", Kind::Syntax(exp), &[("value", Field::Sort(exp))]);
    s.add_constructor("Finally", Kind::Syntax(exp), &[("body", Field::Sort(exp)), ("cleanup", Field::Sort(exp))]);
    s.add_constructor("Do", Kind::Group(exp), &[("steps", Field::List(exp))]);
    s.add_constructor("Then", Kind::Internal(exp), &[("first", Field::Sort(exp)), ("second", Field::Sort(exp))]);
    s.add_constructor("Function", Kind::Group(code), &[("parameters", Field::Names), ("body", Field::Sort(exp))]);
    s.add_constructor("return", Kind::Exit, &[("value", Field::Value)]);
    s.add_primitive(Primitive::new("truth", 1, Role::Pure).means(Operator::Truth));
    s.add_primitive(Primitive::new("add", 2, Role::Pure).means(Operator::Add));
    s.add_primitive(Primitive::new("get", 1, Role::Reads));
    s.add_primitive(Primitive::new("set", 2, Role::Writes));
    s.add_primitive(Primitive::new("print", 1, Role::Output));
    s.add_primitive(Primitive::new("closure", 1, Role::Heap));
    s.add_primitive(Primitive::new("enter", 2, Role::Calls));
    s.add_primitive(Primitive::new("leave", 0, Role::Heap));
    s
}

mod expr {
use semflow::builder::prelude::*;

use super::exit;
use super::primitive;
use super::syntax;

/// Adds the graph of `node` to the current flow.
pub fn construct(b: &mut Builder, node: SyntaxId) -> Value {
    match b.tree().constructor_id(node) {
        Some(syntax::NUMBER) => number(b, node),
        Some(syntax::VAR) => var(b, node),
        Some(syntax::ADD) => add(b, node),
        Some(syntax::FUN) => fun(b, node),
        Some(syntax::CALL) => call(b, node),
        Some(syntax::SET) => set(b, node),
        Some(syntax::PRINT) => print(b, node),
        Some(syntax::IF) => if_(b, node),
        Some(syntax::WHILE) => while_(b, node),
        Some(syntax::RETURN) => return_(b, node),
        Some(syntax::FINALLY) => finally(b, node),
        Some(syntax::DO) => do_(b, node),
        Some(syntax::FUNCTION) => function(b, node),
        _ => b.stuck(),
    }
}

/// `Number(value)`, from the rule number.
fn number(b: &mut Builder, node: SyntaxId) -> Value {
    let [value] = b.children(node);
    b.enter();
    b.exit();
    value.into()
}

/// `Var(name)`, from the rule var.
fn var(b: &mut Builder, node: SyntaxId) -> Value {
    let [name] = b.children(node);
    b.enter();
    let get = b.apply(primitive::GET, &[name.into()]);
    b.exit();
    get
}

/// `Add(left, right)`, from the rules add-left, add-right, add. It may end with return.
fn add(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    let add = b.apply(primitive::ADD, &[left_result, right_result]);
    b.exit();
    add
}

/// `Fun(code)`, from the rule fun.
fn fun(b: &mut Builder, node: SyntaxId) -> Value {
    let [code] = b.children(node);
    b.enter();
    let closure = b.apply(primitive::CLOSURE, &[code.into()]);
    b.exit();
    closure
}

/// `Call(callee, args)`, from the rules call-callee, call-args, call. It may end with return.
fn call(b: &mut Builder, node: SyntaxId) -> Value {
    let [callee, args] = b.children(node);
    b.enter();
    let callee_result = b.eval(callee);
    let args_results = b.eval_each(args);
    let code = b.apply(primitive::ENTER, &[callee_result, args_results.into()]);
    let code_result = b.call(code, &[]);
    b.exit();
    code_result
}

/// `Set(name, otherwise)`, from the rules set-otherwise, set. It may end with return.
fn set(b: &mut Builder, node: SyntaxId) -> Value {
    let [name, otherwise] = b.children(node);
    b.enter();
    let otherwise_result = b.eval(otherwise);
    b.apply(primitive::SET, &[name.into(), otherwise_result]);
    b.exit();
    otherwise_result
}

/// `Print(value)`, from the rules print-value, print. It may end with return.
fn print(b: &mut Builder, node: SyntaxId) -> Value {
    let [value] = b.children(node);
    b.enter();
    let value_result = b.eval(value);
    b.apply(primitive::PRINT, &[value_result]);
    b.exit();
    value_result
}

/// `If(test, then, otherwise)`, from the rules if-test, if-true, otherwise. It may end with return.
fn if_(b: &mut Builder, node: SyntaxId) -> Value {
    let [test, then, otherwise] = b.children(node);
    b.enter();
    let result = b.result();
    let mut done = Flow::default();
    let test_result = b.eval(test);
    let truth = b.apply(primitive::TRUTH, &[test_result]);
    let fork = b.fork();
    b.when(fork, truth, true);
    let then_result = b.eval(then);
    b.assign(&[(result, then_result)]);
    b.park(&mut done);
    b.when(fork, truth, false);
    let otherwise_result = b.eval(otherwise);
    b.assign(&[(result, otherwise_result)]);
    b.resume(done);
    b.exit();
    result
}

/// `While(test, body)`, from the rules if-test, then-first, if-true, otherwise, while, then. It may
/// end with return.
fn while_(b: &mut Builder, node: SyntaxId) -> Value {
    let [test, body] = b.children(node);
    b.enter();
    let head = b.loop_head();
    let test_result = b.eval(test);
    let truth = b.apply(primitive::TRUTH, &[test_result]);
    let fork = b.fork();
    b.when(fork, truth, true);
    b.eval(body);
    b.jump(head);
    b.when(fork, truth, false);
    b.exit();
    b.constant(0)
}

/// `Return(value)`, from the rules return-value, return. It may end with return.
fn return_(b: &mut Builder, node: SyntaxId) -> Value {
    let [value] = b.children(node);
    b.enter();
    b.eval(value);
    b.raise(exit::RETURN, None);
    Value::UNKNOWN
}

/// `Finally(body, cleanup)`, from the rules finally-body, then-first, finally, then. It may end
/// with return.
fn finally(b: &mut Builder, node: SyntaxId) -> Value {
    let [body, cleanup] = b.children(node);
    b.enter();
    let mut done = Flow::default();
    let mark = b.mark();
    let body_result = b.eval(body);
    let mut caught = b.catch(mark, &[exit::RETURN]);
    b.eval(cleanup);
    b.park(&mut done);
    b.resume(caught.take(exit::RETURN));
    b.eval(cleanup);
    b.raise(exit::RETURN, None);
    b.resume(done);
    b.exit();
    body_result
}

/// `Do(steps)`, from the rules then-first, then, do-end, do-next. It may end with return.
fn do_(b: &mut Builder, node: SyntaxId) -> Value {
    let [steps] = b.children(node);
    b.enter();
    for item in b.items(steps) {
        b.eval(item);
    }
    b.exit();
    b.constant(0)
}

/// `Function(parameters, body)`, from the rules function-body, end, returned.
fn function(b: &mut Builder, node: SyntaxId) -> Value {
    let [_, body] = b.children(node);
    b.enter();
    let result = b.result();
    let mut done = Flow::default();
    let mark = b.mark();
    let body_result = b.eval(body);
    let mut caught = b.catch(mark, &[exit::RETURN]);
    b.apply(primitive::LEAVE, &[]);
    b.assign(&[(result, body_result)]);
    b.park(&mut done);
    b.resume(caught.take(exit::RETURN));
    b.apply(primitive::LEAVE, &[]);
    b.assign(&[(result, Value::UNKNOWN)]);
    b.resume(done);
    b.exit();
    result
}
}
