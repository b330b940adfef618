// Generated from `imp.sem`. Edit that file and generate again; do not edit this one.

use semflow_framework::builder::prelude::*;

use super::primitive;
use super::syntax;

/// Adds the graph of `node` to the current flow.
pub fn construct(b: &mut Builder, node: SyntaxId) -> Value {
    match b.tree().constructor_id(node) {
        Some(syntax::CONSTANT) => constant(b, node),
        Some(syntax::VAR) => var(b, node),
        Some(syntax::READ) => read(b, node),
        Some(syntax::ADD) => add(b, node),
        Some(syntax::LESS) => less(b, node),
        Some(syntax::PASS) => pass(b, node),
        Some(syntax::ASSIGN) => assign(b, node),
        Some(syntax::PRINT) => print(b, node),
        Some(syntax::IF) => if_(b, node),
        Some(syntax::WHILE) => while_(b, node),
        Some(syntax::BLOCK) => block(b, node),
        _ => b.stuck(),
    }
}

/// `Constant(value)`, from the rule constant.
fn constant(b: &mut Builder, node: SyntaxId) -> Value {
    let [value] = b.children(node);
    b.enter();
    b.exit();
    value.into()
}

/// `Var(name)`, from the rule var.
fn var(b: &mut Builder, node: SyntaxId) -> Value {
    let [name] = b.children(node);
    b.enter();
    let load = b.apply(primitive::LOAD, &[name.into()]);
    b.exit();
    load
}

/// `Read`, from the rule read.
fn read(b: &mut Builder, _: SyntaxId) -> Value {
    b.enter();
    let read = b.apply(primitive::READ, &[]);
    b.exit();
    read
}

/// `Add(left, right)`, from the rules add-left, add-right, add.
fn add(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    let add = b.apply(primitive::ADD, &[left_result, right_result]);
    b.exit();
    add
}

/// `Less(left, right)`, from the rules less-left, less-right, less.
fn less(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    let less = b.apply(primitive::LESS, &[left_result, right_result]);
    b.exit();
    less
}

/// `Pass`, from the rule pass.
fn pass(b: &mut Builder, _: SyntaxId) -> Value {
    b.enter();
    b.exit();
    Value::UNKNOWN
}

/// `Assign(name, value)`, from the rules assign-cong, assign-eval.
fn assign(b: &mut Builder, node: SyntaxId) -> Value {
    let [name, value] = b.children(node);
    b.enter();
    let value_result = b.eval(value);
    b.apply(primitive::STORE, &[name.into(), value_result]);
    b.exit();
    Value::UNKNOWN
}

/// `Print(value)`, from the rules print-value, print.
fn print(b: &mut Builder, node: SyntaxId) -> Value {
    let [value] = b.children(node);
    b.enter();
    let value_result = b.eval(value);
    b.apply(primitive::PRINT, &[value_result]);
    b.exit();
    Value::UNKNOWN
}

/// `If(test, then, otherwise)`, from the rules if-test, if-true, if-false.
fn if_(b: &mut Builder, node: SyntaxId) -> Value {
    let [test, then, otherwise] = b.children(node);
    b.enter();
    let mut done = Flow::default();
    let test_result = b.eval(test);
    let fork = b.fork();
    b.when(fork, test_result, true);
    b.eval(then);
    b.park(&mut done);
    b.when(fork, test_result, false);
    b.eval(otherwise);
    b.resume(done);
    b.exit();
    Value::UNKNOWN
}

/// `While(test, body)`, from the rules if-test, seq-first, if-true, if-false, while, seq.
fn while_(b: &mut Builder, node: SyntaxId) -> Value {
    let [test, body] = b.children(node);
    b.enter();
    let head = b.loop_head();
    let test_result = b.eval(test);
    let fork = b.fork();
    b.when(fork, test_result, true);
    b.eval(body);
    b.jump(head);
    b.when(fork, test_result, false);
    b.exit();
    Value::UNKNOWN
}

/// `Block(statements)`, from the rules seq-first, seq, block-end, block-next.
fn block(b: &mut Builder, node: SyntaxId) -> Value {
    let [statements] = b.children(node);
    b.enter();
    for item in b.items(statements) {
        b.eval(item);
    }
    b.exit();
    Value::UNKNOWN
}
