// Generated from `mitscript.sem`. Edit that file and generate again; do not edit this one.

use semflow_framework::builder::prelude::*;

use super::exit;
use super::primitive;
use super::syntax;

/// Adds the graph of `node` to the current flow.
pub fn construct(b: &mut Builder, node: SyntaxId) -> Value {
    match b.tree().constructor_id(node) {
        Some(syntax::CONSTANT) => constant(b, node),
        Some(syntax::VAR) => var(b, node),
        Some(syntax::FUN) => fun(b, node),
        Some(syntax::RECORD) => record(b, node),
        Some(syntax::FIELD) => field(b, node),
        Some(syntax::INDEX) => index(b, node),
        Some(syntax::CALL) => call(b, node),
        Some(syntax::NEGATE) => negate(b, node),
        Some(syntax::NOT) => not(b, node),
        Some(syntax::ADD) => add(b, node),
        Some(syntax::SUBTRACT) => subtract(b, node),
        Some(syntax::MULTIPLY) => multiply(b, node),
        Some(syntax::DIVIDE) => divide(b, node),
        Some(syntax::LESS) => less(b, node),
        Some(syntax::LESS_EQUAL) => less_equal(b, node),
        Some(syntax::GREATER) => greater(b, node),
        Some(syntax::GREATER_EQUAL) => greater_equal(b, node),
        Some(syntax::EQUAL) => equal(b, node),
        Some(syntax::AND) => and(b, node),
        Some(syntax::OR) => or(b, node),
        Some(syntax::ASSIGN) => assign(b, node),
        Some(syntax::ASSIGN_FIELD) => assign_field(b, node),
        Some(syntax::ASSIGN_INDEX) => assign_index(b, node),
        Some(syntax::CALL_STATEMENT) => call_statement(b, node),
        Some(syntax::GLOBAL) => global(b, node),
        Some(syntax::RETURN) => return_(b, node),
        Some(syntax::IF) => if_(b, node),
        Some(syntax::IF_ELSE) => if_else(b, node),
        Some(syntax::WHILE) => while_(b, node),
        Some(syntax::BLOCK) => block(b, node),
        Some(syntax::PROGRAM) => program(b, node),
        Some(syntax::FUNCTION) => function(b, node),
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

/// `Fun(code)`, from the rule fun.
fn fun(b: &mut Builder, node: SyntaxId) -> Value {
    let [code] = b.children(node);
    b.enter();
    let closure = b.apply(primitive::CLOSURE, &[code.into()]);
    b.exit();
    closure
}

/// `Record(fields, values)`, from the rules record-values, record.
fn record(b: &mut Builder, node: SyntaxId) -> Value {
    let [fields, values] = b.children(node);
    b.enter();
    let values_results = b.eval_each(values);
    let record = b.apply(primitive::RECORD, &[fields.into(), values_results.into()]);
    b.exit();
    record
}

/// `Field(record, field)`, from the rules field-record, field.
fn field(b: &mut Builder, node: SyntaxId) -> Value {
    let [record, field] = b.children(node);
    b.enter();
    let record_result = b.eval(record);
    let get = b.apply(primitive::GET, &[record_result, field.into()]);
    b.exit();
    get
}

/// `Index(record, index)`, from the rules index-record, index-index, index.
fn index(b: &mut Builder, node: SyntaxId) -> Value {
    let [record, index] = b.children(node);
    b.enter();
    let record_result = b.eval(record);
    let index_result = b.eval(index);
    let get = b.apply(primitive::GET, &[record_result, index_result]);
    b.exit();
    get
}

/// `Call(callee, args)`, from the rules call-callee, call-args, call.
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

/// `Negate(operand)`, from the rules negate-operand, negate.
fn negate(b: &mut Builder, node: SyntaxId) -> Value {
    let [operand] = b.children(node);
    b.enter();
    let operand_result = b.eval(operand);
    let negate = b.apply(primitive::NEGATE, &[operand_result]);
    b.exit();
    negate
}

/// `Not(operand)`, from the rules not-operand, not.
fn not(b: &mut Builder, node: SyntaxId) -> Value {
    let [operand] = b.children(node);
    b.enter();
    let operand_result = b.eval(operand);
    let not = b.apply(primitive::NOT, &[operand_result]);
    b.exit();
    not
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

/// `Subtract(left, right)`, from the rules subtract-left, subtract-right, subtract.
fn subtract(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    let subtract = b.apply(primitive::SUBTRACT, &[left_result, right_result]);
    b.exit();
    subtract
}

/// `Multiply(left, right)`, from the rules multiply-left, multiply-right, multiply.
fn multiply(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    let multiply = b.apply(primitive::MULTIPLY, &[left_result, right_result]);
    b.exit();
    multiply
}

/// `Divide(left, right)`, from the rules divide-left, divide-right, divide.
fn divide(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    let divide = b.apply(primitive::DIVIDE, &[left_result, right_result]);
    b.exit();
    divide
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

/// `LessEqual(left, right)`, from the rules less-equal-left, less-equal-right, less-equal.
fn less_equal(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    let less_equal = b.apply(primitive::LESS_EQUAL, &[left_result, right_result]);
    b.exit();
    less_equal
}

/// `Greater(left, right)`, from the rules greater-left, greater-right, greater.
fn greater(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    let greater = b.apply(primitive::GREATER, &[left_result, right_result]);
    b.exit();
    greater
}

/// `GreaterEqual(left, right)`, from the rules greater-equal-left, greater-equal-right,
/// greater-equal.
fn greater_equal(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    let greater_equal = b.apply(primitive::GREATER_EQUAL, &[left_result, right_result]);
    b.exit();
    greater_equal
}

/// `Equal(left, right)`, from the rules equal-left, equal-right, equal.
fn equal(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    let equal = b.apply(primitive::EQUAL, &[left_result, right_result]);
    b.exit();
    equal
}

/// `And(left, right)`, from the rules and-left, and-right, and.
fn and(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    let and = b.apply(primitive::AND, &[left_result, right_result]);
    b.exit();
    and
}

/// `Or(left, right)`, from the rules or-left, or-right, or.
fn or(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    let or = b.apply(primitive::OR, &[left_result, right_result]);
    b.exit();
    or
}

/// `Assign(name, value)`, from the rules assign-value, assign.
fn assign(b: &mut Builder, node: SyntaxId) -> Value {
    let [name, value] = b.children(node);
    b.enter();
    let value_result = b.eval(value);
    b.apply(primitive::STORE, &[name.into(), value_result]);
    b.exit();
    Value::UNKNOWN
}

/// `AssignField(record, field, value)`, from the rules assign-field-record, assign-field-value,
/// assign-field.
fn assign_field(b: &mut Builder, node: SyntaxId) -> Value {
    let [record, field, value] = b.children(node);
    b.enter();
    let record_result = b.eval(record);
    let value_result = b.eval(value);
    b.apply(primitive::SET, &[record_result, field.into(), value_result]);
    b.exit();
    Value::UNKNOWN
}

/// `AssignIndex(record, index, value)`, from the rules assign-index-record, assign-index-index,
/// assign-index-value, assign-index.
fn assign_index(b: &mut Builder, node: SyntaxId) -> Value {
    let [record, index, value] = b.children(node);
    b.enter();
    let record_result = b.eval(record);
    let index_result = b.eval(index);
    let value_result = b.eval(value);
    b.apply(primitive::SET, &[record_result, index_result, value_result]);
    b.exit();
    Value::UNKNOWN
}

/// `CallStatement(call)`, from the rules call-statement-call, call-statement.
fn call_statement(b: &mut Builder, node: SyntaxId) -> Value {
    let [call] = b.children(node);
    b.enter();
    b.eval(call);
    b.exit();
    Value::UNKNOWN
}

/// `Global(name)`, from the rule global.
fn global(b: &mut Builder, _: SyntaxId) -> Value {
    b.enter();
    b.exit();
    Value::UNKNOWN
}

/// `Return(value)`, from the rules return-value, return. It may end with return.
fn return_(b: &mut Builder, node: SyntaxId) -> Value {
    let [value] = b.children(node);
    b.enter();
    let value_result = b.eval(value);
    b.carry(exit::RETURN, &[value_result]);
    b.raise(exit::RETURN, None);
    Value::UNKNOWN
}

/// `If(test, then)`, from the rules if-else-test, if, if-true, if-false. It may end with return.
fn if_(b: &mut Builder, node: SyntaxId) -> Value {
    let [test, then] = b.children(node);
    b.enter();
    let mut done = Flow::default();
    let test_result = b.eval(test);
    let fork = b.fork();
    b.when(fork, test_result, true);
    b.eval(then);
    b.park(&mut done);
    b.when(fork, test_result, false);
    b.resume(done);
    b.exit();
    Value::UNKNOWN
}

/// `IfElse(test, then, otherwise)`, from the rules if-else-test, if-true, if-false. It may end with
/// return.
fn if_else(b: &mut Builder, node: SyntaxId) -> Value {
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

/// `While(test, body)`, from the rules if-else-test, seq-first, if, if-true, if-false, while, seq.
/// It may end with return.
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

/// `Block(statements)`, from the rules seq-first, seq, block-end, block-next. It may end with
/// return.
fn block(b: &mut Builder, node: SyntaxId) -> Value {
    let [statements] = b.children(node);
    b.enter();
    for item in b.items(statements) {
        b.eval(item);
    }
    b.exit();
    Value::UNKNOWN
}

/// `Program(body)`, from the rules program-body, program-end.
fn program(b: &mut Builder, node: SyntaxId) -> Value {
    let [body] = b.children(node);
    b.enter();
    let mut done = Flow::default();
    let mark = b.mark_for(&[exit::RETURN]);
    b.eval(body);
    let mut caught = b.catch(mark, &[exit::RETURN]);
    b.park(&mut done);
    b.resume(caught.take(exit::RETURN));
    b.resume(done);
    b.exit();
    Value::UNKNOWN
}

/// `Function(parameters, body)`, from the rules function-body, function-end, function-return.
fn function(b: &mut Builder, node: SyntaxId) -> Value {
    let [_, body] = b.children(node);
    b.enter();
    let result = b.result();
    let mut done = Flow::default();
    let mark = b.mark_for(&[exit::RETURN]);
    b.eval(body);
    let mut caught = b.catch(mark, &[exit::RETURN]);
    b.apply(primitive::LEAVE, &[]);
    let constant = b.constant(Constant::Nil);
    b.assign(&[(result, constant)]);
    b.park(&mut done);
    b.resume(caught.take(exit::RETURN));
    let payload = b.carried(exit::RETURN, 0);
    b.apply(primitive::LEAVE, &[]);
    b.assign(&[(result, payload)]);
    b.resume(done);
    b.exit();
    result
}
