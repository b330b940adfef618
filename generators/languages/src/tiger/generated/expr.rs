// Generated from `tiger.sem`. Edit that file and generate again; do not edit this one.

use semflow_framework::builder::prelude::*;

use super::exit;
use super::primitive;
use super::syntax;

/// Adds the graph of `node` to the current flow.
pub fn construct(b: &mut Builder, node: SyntaxId) -> Value {
    match b.tree().constructor_id(node) {
        Some(syntax::CONSTANT) => constant(b, node),
        Some(syntax::NOTHING) => nothing(b, node),
        Some(syntax::VAR) => var(b, node),
        Some(syntax::RECORD) => record(b, node),
        Some(syntax::ARRAY) => array(b, node),
        Some(syntax::FIELD) => field(b, node),
        Some(syntax::INDEX) => index(b, node),
        Some(syntax::CALL) => call(b, node),
        Some(syntax::NEGATE) => negate(b, node),
        Some(syntax::ADD) => add(b, node),
        Some(syntax::SUBTRACT) => subtract(b, node),
        Some(syntax::MULTIPLY) => multiply(b, node),
        Some(syntax::DIVIDE) => divide(b, node),
        Some(syntax::EQUAL) => equal(b, node),
        Some(syntax::NOT_EQUAL) => not_equal(b, node),
        Some(syntax::LESS) => less(b, node),
        Some(syntax::LESS_EQUAL) => less_equal(b, node),
        Some(syntax::GREATER) => greater(b, node),
        Some(syntax::GREATER_EQUAL) => greater_equal(b, node),
        Some(syntax::AND) => and(b, node),
        Some(syntax::OR) => or(b, node),
        Some(syntax::ASSIGN) => assign(b, node),
        Some(syntax::ASSIGN_FIELD) => assign_field(b, node),
        Some(syntax::ASSIGN_INDEX) => assign_index(b, node),
        Some(syntax::IF) => if_(b, node),
        Some(syntax::IF_ELSE) => if_else(b, node),
        Some(syntax::WHILE) => while_(b, node),
        Some(syntax::FOR) => for_(b, node),
        Some(syntax::BREAK) => break_(b, node),
        Some(syntax::LET) => let_(b, node),
        Some(syntax::SEQUENCE) => sequence(b, node),
        Some(syntax::VARIABLE) => variable(b, node),
        Some(syntax::FUNCTIONS) => functions(b, node),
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

/// `Nothing`, from the rule nothing.
fn nothing(b: &mut Builder, _: SyntaxId) -> Value {
    b.enter();
    b.exit();
    Value::UNKNOWN
}

/// `Var(name)`, from the rule var.
fn var(b: &mut Builder, node: SyntaxId) -> Value {
    let [name] = b.children(node);
    b.enter();
    let load = b.apply(primitive::LOAD, &[name.into()]);
    b.exit();
    load
}

/// `Record(fields, values)`, from the rules record-values, record. It may end with break.
fn record(b: &mut Builder, node: SyntaxId) -> Value {
    let [fields, values] = b.children(node);
    b.enter();
    let values_results = b.eval_each(values);
    let record = b.apply(primitive::RECORD, &[fields.into(), values_results.into()]);
    b.exit();
    record
}

/// `Array(size, initial)`, from the rules array-size, array-initial, array. It may end with break.
fn array(b: &mut Builder, node: SyntaxId) -> Value {
    let [size, initial] = b.children(node);
    b.enter();
    let size_result = b.eval(size);
    let initial_result = b.eval(initial);
    let array = b.apply(primitive::ARRAY, &[size_result, initial_result]);
    b.exit();
    array
}

/// `Field(record, field)`, from the rules field-record, field. It may end with break.
fn field(b: &mut Builder, node: SyntaxId) -> Value {
    let [record, field] = b.children(node);
    b.enter();
    let record_result = b.eval(record);
    let get = b.apply(primitive::GET, &[record_result, field.into()]);
    b.exit();
    get
}

/// `Index(array, index)`, from the rules index-array, index-index, index. It may end with break.
fn index(b: &mut Builder, node: SyntaxId) -> Value {
    let [array, index] = b.children(node);
    b.enter();
    let array_result = b.eval(array);
    let index_result = b.eval(index);
    let get = b.apply(primitive::GET, &[array_result, index_result]);
    b.exit();
    get
}

/// `Call(callee, args)`, from the rules call-args, call. It may end with break.
fn call(b: &mut Builder, node: SyntaxId) -> Value {
    let [callee, args] = b.children(node);
    b.enter();
    let args_results = b.eval_each(args);
    let code = b.apply(primitive::ENTER, &[callee.into(), args_results.into()]);
    let code_result = b.call(code, &[]);
    b.exit();
    code_result
}

/// `Negate(operand)`, from the rules negate-operand, negate. It may end with break.
fn negate(b: &mut Builder, node: SyntaxId) -> Value {
    let [operand] = b.children(node);
    b.enter();
    let operand_result = b.eval(operand);
    let negate = b.apply(primitive::NEGATE, &[operand_result]);
    b.exit();
    negate
}

/// `Add(left, right)`, from the rules add-left, add-right, add. It may end with break.
fn add(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    let add = b.apply(primitive::ADD, &[left_result, right_result]);
    b.exit();
    add
}

/// `Subtract(left, right)`, from the rules subtract-left, subtract-right, subtract. It may end with
/// break.
fn subtract(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    let subtract = b.apply(primitive::SUBTRACT, &[left_result, right_result]);
    b.exit();
    subtract
}

/// `Multiply(left, right)`, from the rules multiply-left, multiply-right, multiply. It may end with
/// break.
fn multiply(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    let multiply = b.apply(primitive::MULTIPLY, &[left_result, right_result]);
    b.exit();
    multiply
}

/// `Divide(left, right)`, from the rules divide-left, divide-right, divide. It may end with break.
fn divide(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    let divide = b.apply(primitive::DIVIDE, &[left_result, right_result]);
    b.exit();
    divide
}

/// `Equal(left, right)`, from the rules equal-left, equal-right, equal. It may end with break.
fn equal(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    let equal = b.apply(primitive::EQUAL, &[left_result, right_result]);
    b.exit();
    equal
}

/// `NotEqual(left, right)`, from the rules not-equal-left, not-equal-right, not-equal. It may end
/// with break.
fn not_equal(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    let not_equal = b.apply(primitive::NOT_EQUAL, &[left_result, right_result]);
    b.exit();
    not_equal
}

/// `Less(left, right)`, from the rules less-left, less-right, less. It may end with break.
fn less(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    let less = b.apply(primitive::LESS, &[left_result, right_result]);
    b.exit();
    less
}

/// `LessEqual(left, right)`, from the rules less-equal-left, less-equal-right, less-equal. It may
/// end with break.
fn less_equal(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    let less_equal = b.apply(primitive::LESS_EQUAL, &[left_result, right_result]);
    b.exit();
    less_equal
}

/// `Greater(left, right)`, from the rules greater-left, greater-right, greater. It may end with
/// break.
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
/// greater-equal. It may end with break.
fn greater_equal(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    let greater_equal = b.apply(primitive::GREATER_EQUAL, &[left_result, right_result]);
    b.exit();
    greater_equal
}

/// `And(left, right)`, from the rules and, if-else-test, if-true, if-false. It may end with break.
fn and(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
    let result = b.result();
    let mut done = Flow::default();
    let left_result = b.eval(left);
    let nonzero = b.apply(primitive::NONZERO, &[left_result]);
    let fork = b.fork();
    b.when(fork, nonzero, true);
    let right_result = b.eval(right);
    b.assign(&[(result, right_result)]);
    b.park(&mut done);
    b.when(fork, nonzero, false);
    let constant = b.constant(0);
    b.assign(&[(result, constant)]);
    b.resume(done);
    b.exit();
    result
}

/// `Or(left, right)`, from the rules or, if-else-test, if-true, if-false. It may end with break.
fn or(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
    let result = b.result();
    let mut done = Flow::default();
    let left_result = b.eval(left);
    let nonzero = b.apply(primitive::NONZERO, &[left_result]);
    let fork = b.fork();
    b.when(fork, nonzero, true);
    let constant = b.constant(1);
    b.assign(&[(result, constant)]);
    b.park(&mut done);
    b.when(fork, nonzero, false);
    let right_result = b.eval(right);
    b.assign(&[(result, right_result)]);
    b.resume(done);
    b.exit();
    result
}

/// `Assign(name, value)`, from the rules assign-value, assign. It may end with break.
fn assign(b: &mut Builder, node: SyntaxId) -> Value {
    let [name, value] = b.children(node);
    b.enter();
    let value_result = b.eval(value);
    b.apply(primitive::STORE, &[name.into(), value_result]);
    b.exit();
    Value::UNKNOWN
}

/// `AssignField(record, field, value)`, from the rules assign-field-record, assign-field-value,
/// assign-field. It may end with break.
fn assign_field(b: &mut Builder, node: SyntaxId) -> Value {
    let [record, field, value] = b.children(node);
    b.enter();
    let record_result = b.eval(record);
    let value_result = b.eval(value);
    b.apply(primitive::SET, &[record_result, field.into(), value_result]);
    b.exit();
    Value::UNKNOWN
}

/// `AssignIndex(array, index, value)`, from the rules assign-index-array, assign-index-index,
/// assign-index-value, assign-index. It may end with break.
fn assign_index(b: &mut Builder, node: SyntaxId) -> Value {
    let [array, index, value] = b.children(node);
    b.enter();
    let array_result = b.eval(array);
    let index_result = b.eval(index);
    let value_result = b.eval(value);
    b.apply(primitive::SET, &[array_result, index_result, value_result]);
    b.exit();
    Value::UNKNOWN
}

/// `If(test, then)`, from the rules then-first, if-else-test, then, if, if-true, if-false. It may
/// end with break.
fn if_(b: &mut Builder, node: SyntaxId) -> Value {
    let [test, then] = b.children(node);
    b.enter();
    let mut done = Flow::default();
    let test_result = b.eval(test);
    let nonzero = b.apply(primitive::NONZERO, &[test_result]);
    let fork = b.fork();
    b.when(fork, nonzero, true);
    b.eval(then);
    b.park(&mut done);
    b.when(fork, nonzero, false);
    b.resume(done);
    b.exit();
    Value::UNKNOWN
}

/// `IfElse(test, then, otherwise)`, from the rules if-else-test, if-true, if-false. It may end with
/// break.
fn if_else(b: &mut Builder, node: SyntaxId) -> Value {
    let [test, then, otherwise] = b.children(node);
    b.enter();
    let result = b.result();
    let mut done = Flow::default();
    let test_result = b.eval(test);
    let nonzero = b.apply(primitive::NONZERO, &[test_result]);
    let fork = b.fork();
    b.when(fork, nonzero, true);
    let then_result = b.eval(then);
    b.assign(&[(result, then_result)]);
    b.park(&mut done);
    b.when(fork, nonzero, false);
    let otherwise_result = b.eval(otherwise);
    b.assign(&[(result, otherwise_result)]);
    b.resume(done);
    b.exit();
    result
}

/// `While(test, body)`, from the rules then-first, if-else-test, then, if-true, if-false,
/// breakable-loop, loop-end, loop-break, while, repeat.
fn while_(b: &mut Builder, node: SyntaxId) -> Value {
    let [test, body] = b.children(node);
    b.enter();
    let mut done = Flow::default();
    let head = b.loop_head();
    let mark = b.mark_for(&[exit::BREAK]);
    let test_result = b.eval(test);
    let mut caught = b.catch(mark, &[exit::BREAK]);
    let nonzero = b.apply(primitive::NONZERO, &[test_result]);
    let fork = b.fork();
    b.when(fork, nonzero, true);
    let mark_2 = b.mark_for(&[exit::BREAK]);
    b.eval(body);
    let mut caught_2 = b.catch(mark_2, &[exit::BREAK]);
    b.jump(head);
    b.resume(caught_2.take(exit::BREAK));
    b.park(&mut done);
    b.when(fork, nonzero, false);
    b.park(&mut done);
    b.resume(caught.take(exit::BREAK));
    b.resume(done);
    b.exit();
    Value::UNKNOWN
}

/// `For(counter, low, high, body)`, from the rules assign-value, var, assign, add-left, less-left,
/// add, less, less-equal, then-first, if-else-test, then, if, if-true, if-false, breakable-loop,
/// for-low, for-high, loop-end, loop-break, for, count. It may end with break.
fn for_(b: &mut Builder, node: SyntaxId) -> Value {
    let [counter, low, high, body] = b.children(node);
    b.enter();
    let mut head = Flow::default();
    let mut done = Flow::default();
    let low_result = b.eval(low);
    let high_result = b.eval(high);
    b.apply(primitive::DEFINE, &[counter.into(), low_result]);
    let less_equal = b.apply(primitive::LESS_EQUAL, &[low_result, high_result]);
    let nonzero = b.apply(primitive::NONZERO, &[less_equal]);
    let fork = b.fork();
    b.when(fork, nonzero, true);
    b.park(&mut head);
    b.when(fork, nonzero, false);
    b.park(&mut done);
    b.resume(head);
    let head = b.loop_head();
    let mark = b.mark_for(&[exit::BREAK]);
    b.eval(body);
    let mut caught = b.catch(mark, &[exit::BREAK]);
    let load = b.apply(primitive::LOAD, &[counter.into()]);
    let less = b.apply(primitive::LESS, &[load, high_result]);
    let nonzero_2 = b.apply(primitive::NONZERO, &[less]);
    let fork_2 = b.fork();
    b.when(fork_2, nonzero_2, true);
    let load_2 = b.apply(primitive::LOAD, &[counter.into()]);
    let constant = b.constant(1);
    let add = b.apply(primitive::ADD, &[load_2, constant]);
    b.apply(primitive::STORE, &[counter.into(), add]);
    b.jump(head);
    b.when(fork_2, nonzero_2, false);
    b.park(&mut done);
    b.resume(caught.take(exit::BREAK));
    b.resume(done);
    b.exit();
    Value::UNKNOWN
}

/// `Break`, from the rule break. It may end with break.
fn break_(b: &mut Builder, _: SyntaxId) -> Value {
    b.enter();
    b.raise(exit::BREAK, None);
    Value::UNKNOWN
}

/// `Let(declarations, body)`, from the rules declaring-declaration, let-end, let-next, declared. It
/// may end with break.
fn let_(b: &mut Builder, node: SyntaxId) -> Value {
    let [declarations, body] = b.children(node);
    b.enter();
    let result = b.result();
    for item in b.items(declarations) {
        b.eval(item);
    }
    let body_result = b.eval(body);
    b.assign(&[(result, body_result)]);
    b.exit();
    result
}

/// `Sequence(effects, last)`, from the rules then-first, then, sequence-end, sequence-next. It may
/// end with break.
fn sequence(b: &mut Builder, node: SyntaxId) -> Value {
    let [effects, last] = b.children(node);
    b.enter();
    let result = b.result();
    for item in b.items(effects) {
        b.eval(item);
    }
    let last_result = b.eval(last);
    b.assign(&[(result, last_result)]);
    b.exit();
    result
}

/// `Variable(name, value)`, from the rules variable-value, variable. It may end with break.
fn variable(b: &mut Builder, node: SyntaxId) -> Value {
    let [name, value] = b.children(node);
    b.enter();
    let value_result = b.eval(value);
    b.apply(primitive::DEFINE, &[name.into(), value_result]);
    b.exit();
    Value::UNKNOWN
}

/// `Functions(names, bodies)`, from the rule functions.
fn functions(b: &mut Builder, _: SyntaxId) -> Value {
    b.enter();
    b.exit();
    Value::UNKNOWN
}

/// `Program(body)`, from the rules program-body, program-end, program-break.
fn program(b: &mut Builder, node: SyntaxId) -> Value {
    let [body] = b.children(node);
    b.enter();
    let mut done = Flow::default();
    let mark = b.mark_for(&[exit::BREAK]);
    b.eval(body);
    let mut caught = b.catch(mark, &[exit::BREAK]);
    b.park(&mut done);
    b.resume(caught.take(exit::BREAK));
    b.apply(primitive::STRAY_BREAK, &[]);
    b.stop();
    b.resume(done);
    b.exit();
    Value::UNKNOWN
}

/// `Function(parameters, body)`, from the rules function-body, function-end, function-break.
fn function(b: &mut Builder, node: SyntaxId) -> Value {
    let [_, body] = b.children(node);
    b.enter();
    let mut done = Flow::default();
    let mark = b.mark_for(&[exit::BREAK]);
    let body_result = b.eval(body);
    let mut caught = b.catch(mark, &[exit::BREAK]);
    b.apply(primitive::LEAVE, &[]);
    b.park(&mut done);
    b.resume(caught.take(exit::BREAK));
    b.apply(primitive::STRAY_BREAK, &[]);
    b.stop();
    b.resume(done);
    b.exit();
    body_result
}
