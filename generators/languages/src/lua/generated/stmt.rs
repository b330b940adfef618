// Generated from `lua.sem`. Edit that file and generate again; do not edit this one.

use semflow_framework::builder::prelude::*;

use super::exit;
use super::primitive;
use super::syntax;

/// Adds the graph of `node` to the current flow.
pub fn construct(b: &mut Builder, node: SyntaxId) -> Value {
    match b.tree().constructor_id(node) {
        Some(syntax::CONSTANT) => constant(b, node),
        Some(syntax::UNPORTABLE) => unportable(b, node),
        Some(syntax::VARARGS) => varargs(b, node),
        Some(syntax::NEXT_RESULT) => next_result(b, node),
        Some(syntax::SPREAD) => spread(b, node),
        Some(syntax::LOCAL) => local(b, node),
        Some(syntax::PENDING_LOCAL) => pending_local(b, node),
        Some(syntax::GLOBAL) => global(b, node),
        Some(syntax::CLOSURE) => closure(b, node),
        Some(syntax::TABLE) => table(b, node),
        Some(syntax::NAMED_ITEM) => named_item(b, node),
        Some(syntax::KEYED_ITEM) => keyed_item(b, node),
        Some(syntax::FIELD) => field(b, node),
        Some(syntax::INDEX) => index(b, node),
        Some(syntax::CALL) => call(b, node),
        Some(syntax::METHOD_CALL) => method_call(b, node),
        Some(syntax::AND) => and(b, node),
        Some(syntax::OR) => or(b, node),
        Some(syntax::NOT) => not(b, node),
        Some(syntax::NEGATE) => negate(b, node),
        Some(syntax::LENGTH) => length(b, node),
        Some(syntax::BIT_NOT) => bit_not(b, node),
        Some(syntax::ADD) => add(b, node),
        Some(syntax::SUBTRACT) => subtract(b, node),
        Some(syntax::MULTIPLY) => multiply(b, node),
        Some(syntax::DIVIDE) => divide(b, node),
        Some(syntax::FLOOR_DIVIDE) => floor_divide(b, node),
        Some(syntax::MODULO) => modulo(b, node),
        Some(syntax::POWER) => power(b, node),
        Some(syntax::CONCAT) => concat(b, node),
        Some(syntax::BIT_AND) => bit_and(b, node),
        Some(syntax::BIT_OR) => bit_or(b, node),
        Some(syntax::BIT_XOR) => bit_xor(b, node),
        Some(syntax::SHIFT_LEFT) => shift_left(b, node),
        Some(syntax::SHIFT_RIGHT) => shift_right(b, node),
        Some(syntax::EQUAL) => equal(b, node),
        Some(syntax::NOT_EQUAL) => not_equal(b, node),
        Some(syntax::LESS) => less(b, node),
        Some(syntax::LESS_EQUAL) => less_equal(b, node),
        Some(syntax::GREATER) => greater(b, node),
        Some(syntax::GREATER_EQUAL) => greater_equal(b, node),
        Some(syntax::TO_LOCAL) => to_local(b, node),
        Some(syntax::TO_GLOBAL) => to_global(b, node),
        Some(syntax::TO_PLACE) => to_place(b, node),
        Some(syntax::UNSET) => unset(b, node),
        Some(syntax::SURPLUS) => surplus(b, node),
        Some(syntax::DECLARE) => declare(b, node),
        Some(syntax::DEFINE) => define(b, node),
        Some(syntax::DEFINE_MANY) => define_many(b, node),
        Some(syntax::LOCAL_FUNCTION) => local_function(b, node),
        Some(syntax::ASSIGN_LOCAL) => assign_local(b, node),
        Some(syntax::ASSIGN_GLOBAL) => assign_global(b, node),
        Some(syntax::ASSIGN_FIELD) => assign_field(b, node),
        Some(syntax::ASSIGN_INDEX) => assign_index(b, node),
        Some(syntax::ASSIGN_MANY) => assign_many(b, node),
        Some(syntax::CALL_STATEMENT) => call_statement(b, node),
        Some(syntax::DO) => do_(b, node),
        Some(syntax::IF) => if_(b, node),
        Some(syntax::IF_ELSE) => if_else(b, node),
        Some(syntax::WHILE) => while_(b, node),
        Some(syntax::REPEAT) => repeat(b, node),
        Some(syntax::NUMERIC_FOR) => numeric_for(b, node),
        Some(syntax::GENERIC_FOR) => generic_for(b, node),
        Some(syntax::RETURN) => return_(b, node),
        Some(syntax::BREAK) => break_(b, node),
        Some(syntax::GOTO) => goto(b, node),
        Some(syntax::BLOCK) => block(b, node),
        Some(syntax::LABELS) => labels(b, node),
        Some(syntax::CLOSING) => closing(b, node),
        Some(syntax::FUNCTION) => function(b, node),
        _ => b.stuck(),
    }
}

/// `Constant(value)`, from the rule constant.
fn constant(b: &mut Builder, node: SyntaxId) -> Value {
    let [value] = b.children(node);
    b.inline();
    value.into()
}

/// `Unportable(spelling)`, from the rule unportable.
fn unportable(b: &mut Builder, node: SyntaxId) -> Value {
    let [spelling] = b.children(node);
    b.inline();
    b.apply(primitive::DENOTE, &[spelling.into()])
}

/// `Varargs`, from the rule varargs.
fn varargs(b: &mut Builder, _: SyntaxId) -> Value {
    b.inline();
    b.apply(primitive::VARARGS, &[])
}

/// `NextResult`, from the rule next-result.
fn next_result(b: &mut Builder, _: SyntaxId) -> Value {
    b.inline();
    b.apply(primitive::NEXT_RESULT, &[])
}

/// `Spread(values)`, from the rules spread-values, spread.
fn spread(b: &mut Builder, node: SyntaxId) -> Value {
    let [values] = b.children(node);
    b.inline();
    let values_result = b.eval(values);
    b.apply(primitive::SPREAD, &[values_result])
}

/// `Local(name)`, from the rule local.
fn local(b: &mut Builder, node: SyntaxId) -> Value {
    let [name] = b.children(node);
    b.inline();
    b.apply(primitive::LOAD, &[name.into()])
}

/// `PendingLocal(name)`, from the rule pending-local.
fn pending_local(b: &mut Builder, node: SyntaxId) -> Value {
    let [name] = b.children(node);
    b.inline();
    b.apply(primitive::AWAIT_OPERANDS, &[]);
    b.apply(primitive::LOAD, &[name.into()])
}

/// `Global(name)`, from the rule global.
fn global(b: &mut Builder, node: SyntaxId) -> Value {
    let [name] = b.children(node);
    b.inline();
    b.apply(primitive::LOAD_GLOBAL, &[name.into()])
}

/// `Closure(code)`, from the rule closure.
fn closure(b: &mut Builder, node: SyntaxId) -> Value {
    let [code] = b.children(node);
    b.inline();
    b.apply(primitive::CLOSURE, &[code.into()])
}

/// `Table(items)`, from the rules table-items, table.
fn table(b: &mut Builder, node: SyntaxId) -> Value {
    let [items] = b.children(node);
    b.inline();
    let items_results = b.eval_each(items);
    b.apply(primitive::TABLE, &[items_results.into()])
}

/// `NamedItem(key, value)`, from the rules named-item-value, named-item.
fn named_item(b: &mut Builder, node: SyntaxId) -> Value {
    let [key, value] = b.children(node);
    b.inline();
    let value_result = b.eval(value);
    b.apply(primitive::ITEM, &[key.into(), value_result])
}

/// `KeyedItem(key, value)`, from the rules keyed-item-key, keyed-item-value, keyed-item.
fn keyed_item(b: &mut Builder, node: SyntaxId) -> Value {
    let [key, value] = b.children(node);
    b.inline();
    let key_result = b.eval(key);
    let value_result = b.eval(value);
    b.apply(primitive::ITEM, &[key_result, value_result])
}

/// `Field(table, key)`, from the rules field-table, field.
fn field(b: &mut Builder, node: SyntaxId) -> Value {
    let [table, key] = b.children(node);
    b.inline();
    let table_result = b.eval(table);
    b.apply(primitive::GET, &[table_result, key.into()])
}

/// `Index(table, key)`, from the rules index-table, index-key, index.
fn index(b: &mut Builder, node: SyntaxId) -> Value {
    let [table, key] = b.children(node);
    b.inline();
    let table_result = b.eval(table);
    let key_result = b.eval(key);
    b.apply(primitive::GET, &[table_result, key_result])
}

/// `Call(callee, args)`, from the rules call-callee, call-args, call.
fn call(b: &mut Builder, node: SyntaxId) -> Value {
    let [callee, args] = b.children(node);
    b.inline();
    let callee_result = b.eval(callee);
    let args_results = b.eval_each(args);
    let code = b.apply(primitive::ENTER, &[callee_result, args_results.into()]);
    b.call(code, &[])
}

/// `MethodCall(receiver, method, args)`, from the rules method-call-receiver, send-args,
/// method-call, send.
fn method_call(b: &mut Builder, node: SyntaxId) -> Value {
    let [receiver, method, args] = b.children(node);
    b.inline();
    let receiver_result = b.eval(receiver);
    let get = b.apply(primitive::GET, &[receiver_result, method.into()]);
    let args_results = b.eval_each(args);
    let code = b.apply(primitive::ENTER, &[get, receiver_result, args_results.into()]);
    b.call(code, &[])
}

/// `And(left, right)`, from the rules and-left, and-true, and-false.
fn and(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.inline();
    let result = b.result();
    let mut done = Flow::default();
    let left_result = b.eval(left);
    let truth = b.apply(primitive::TRUTH, &[left_result]);
    let fork = b.fork();
    b.when(fork, truth, true);
    let right_result = b.eval(right);
    b.assign(&[(result, right_result)]);
    b.park(&mut done);
    b.when(fork, truth, false);
    b.assign(&[(result, left_result)]);
    b.resume(done);
    result
}

/// `Or(left, right)`, from the rules or-left, or-true, or-false.
fn or(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.inline();
    let result = b.result();
    let mut done = Flow::default();
    let left_result = b.eval(left);
    let truth = b.apply(primitive::TRUTH, &[left_result]);
    let fork = b.fork();
    b.when(fork, truth, true);
    b.assign(&[(result, left_result)]);
    b.park(&mut done);
    b.when(fork, truth, false);
    let right_result = b.eval(right);
    b.assign(&[(result, right_result)]);
    b.resume(done);
    result
}

/// `Not(operand)`, from the rules not-operand, not.
fn not(b: &mut Builder, node: SyntaxId) -> Value {
    let [operand] = b.children(node);
    b.inline();
    let operand_result = b.eval(operand);
    b.apply(primitive::NOT, &[operand_result])
}

/// `Negate(operand)`, from the rules negate-operand, negate.
fn negate(b: &mut Builder, node: SyntaxId) -> Value {
    let [operand] = b.children(node);
    b.inline();
    let operand_result = b.eval(operand);
    b.apply(primitive::NEGATE, &[operand_result])
}

/// `Length(operand)`, from the rules length-operand, length.
fn length(b: &mut Builder, node: SyntaxId) -> Value {
    let [operand] = b.children(node);
    b.inline();
    let operand_result = b.eval(operand);
    b.apply(primitive::LENGTH, &[operand_result])
}

/// `BitNot(operand)`, from the rules bit-not-operand, bit-not.
fn bit_not(b: &mut Builder, node: SyntaxId) -> Value {
    let [operand] = b.children(node);
    b.inline();
    let operand_result = b.eval(operand);
    b.apply(primitive::BIT_NOT, &[operand_result])
}

/// `Add(left, right)`, from the rules add-left, add-right, add.
fn add(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.inline();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    b.apply(primitive::ADD, &[left_result, right_result])
}

/// `Subtract(left, right)`, from the rules subtract-left, subtract-right, subtract.
fn subtract(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.inline();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    b.apply(primitive::SUBTRACT, &[left_result, right_result])
}

/// `Multiply(left, right)`, from the rules multiply-left, multiply-right, multiply.
fn multiply(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.inline();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    b.apply(primitive::MULTIPLY, &[left_result, right_result])
}

/// `Divide(left, right)`, from the rules divide-left, divide-right, divide.
fn divide(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.inline();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    b.apply(primitive::DIVIDE, &[left_result, right_result])
}

/// `FloorDivide(left, right)`, from the rules floor-divide-left, floor-divide-right, floor-divide.
fn floor_divide(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.inline();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    b.apply(primitive::FLOOR_DIVIDE, &[left_result, right_result])
}

/// `Modulo(left, right)`, from the rules modulo-left, modulo-right, modulo.
fn modulo(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.inline();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    b.apply(primitive::MODULO, &[left_result, right_result])
}

/// `Power(left, right)`, from the rules power-left, power-right, power.
fn power(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.inline();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    b.apply(primitive::POWER, &[left_result, right_result])
}

/// `Concat(left, right)`, from the rules concat-left, concat-right, concat.
fn concat(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.inline();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    b.apply(primitive::CONCAT, &[left_result, right_result])
}

/// `BitAnd(left, right)`, from the rules bit-and-left, bit-and-right, bit-and.
fn bit_and(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.inline();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    b.apply(primitive::BIT_AND, &[left_result, right_result])
}

/// `BitOr(left, right)`, from the rules bit-or-left, bit-or-right, bit-or.
fn bit_or(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.inline();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    b.apply(primitive::BIT_OR, &[left_result, right_result])
}

/// `BitXor(left, right)`, from the rules bit-xor-left, bit-xor-right, bit-xor.
fn bit_xor(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.inline();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    b.apply(primitive::BIT_XOR, &[left_result, right_result])
}

/// `ShiftLeft(left, right)`, from the rules shift-left-left, shift-left-right, shift-left.
fn shift_left(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.inline();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    b.apply(primitive::SHIFT_LEFT, &[left_result, right_result])
}

/// `ShiftRight(left, right)`, from the rules shift-right-left, shift-right-right, shift-right.
fn shift_right(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.inline();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    b.apply(primitive::SHIFT_RIGHT, &[left_result, right_result])
}

/// `Equal(left, right)`, from the rules equal-left, equal-right, equal.
fn equal(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.inline();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    b.apply(primitive::EQUAL, &[left_result, right_result])
}

/// `NotEqual(left, right)`, from the rules not-equal-left, not-equal-right, not-equal.
fn not_equal(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.inline();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    b.apply(primitive::NOT_EQUAL, &[left_result, right_result])
}

/// `Less(left, right)`, from the rules less-left, less-right, less.
fn less(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.inline();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    b.apply(primitive::LESS, &[left_result, right_result])
}

/// `LessEqual(left, right)`, from the rules less-equal-left, less-equal-right, less-equal.
fn less_equal(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.inline();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    b.apply(primitive::LESS_EQUAL, &[left_result, right_result])
}

/// `Greater(left, right)`, from the rules greater-left, greater-right, greater.
fn greater(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.inline();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    b.apply(primitive::GREATER, &[left_result, right_result])
}

/// `GreaterEqual(left, right)`, from the rules greater-equal-left, greater-equal-right,
/// greater-equal.
fn greater_equal(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.inline();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    b.apply(primitive::GREATER_EQUAL, &[left_result, right_result])
}

/// `ToLocal(name, value, rest)`, from the rules to-local-value, to-local-rest, to-local.
fn to_local(b: &mut Builder, node: SyntaxId) -> Value {
    let [name, value, rest] = b.children(node);
    b.inline();
    let value_result = b.eval(value);
    b.eval(rest);
    b.apply(primitive::STORE, &[name.into(), value_result]);
    Value::UNKNOWN
}

/// `ToGlobal(name, value, rest)`, from the rules to-global-value, to-global-rest, to-global.
fn to_global(b: &mut Builder, node: SyntaxId) -> Value {
    let [name, value, rest] = b.children(node);
    b.inline();
    let value_result = b.eval(value);
    b.eval(rest);
    b.apply(primitive::STORE_GLOBAL, &[name.into(), value_result]);
    Value::UNKNOWN
}

/// `ToPlace(value, rest)`, from the rules to-place-value, to-place-rest, to-place.
fn to_place(b: &mut Builder, node: SyntaxId) -> Value {
    let [value, rest] = b.children(node);
    b.inline();
    let value_result = b.eval(value);
    b.eval(rest);
    b.apply(primitive::SET_LAST_PLACE, &[value_result]);
    Value::UNKNOWN
}

/// `Unset(name, rest)`, from the rules unset-rest, unset.
fn unset(b: &mut Builder, node: SyntaxId) -> Value {
    let [name, rest] = b.children(node);
    b.inline();
    b.eval(rest);
    let constant = b.constant(Constant::Nil);
    b.apply(primitive::DECLARE, &[name.into(), constant]);
    Value::UNKNOWN
}

/// `Surplus(values)`, from the rules surplus-values, surplus.
fn surplus(b: &mut Builder, node: SyntaxId) -> Value {
    let [values] = b.children(node);
    b.inline();
    b.eval_each(values);
    Value::UNKNOWN
}

/// `Declare(name)`, from the rule declare.
fn declare(b: &mut Builder, node: SyntaxId) -> Value {
    let [name] = b.children(node);
    b.statement();
    let constant = b.constant(Constant::Nil);
    b.apply(primitive::DECLARE, &[name.into(), constant]);
    Value::UNKNOWN
}

/// `Define(name, value)`, from the rules define-value, define.
fn define(b: &mut Builder, node: SyntaxId) -> Value {
    let [name, value] = b.children(node);
    b.statement();
    let value_result = b.eval(value);
    b.apply(primitive::STORE, &[name.into(), value_result]);
    Value::UNKNOWN
}

/// `DefineMany(stores)`, from the rules define-many-stores, define-many.
fn define_many(b: &mut Builder, node: SyntaxId) -> Value {
    let [stores] = b.children(node);
    b.statement();
    b.eval(stores);
    Value::UNKNOWN
}

/// `LocalFunction(name, code)`, from the rule local-function.
fn local_function(b: &mut Builder, node: SyntaxId) -> Value {
    let [name, code] = b.children(node);
    b.statement();
    let closure = b.apply(primitive::CLOSURE, &[code.into()]);
    b.apply(primitive::STORE, &[name.into(), closure]);
    Value::UNKNOWN
}

/// `AssignLocal(name, value)`, from the rules assign-local-value, assign-local.
fn assign_local(b: &mut Builder, node: SyntaxId) -> Value {
    let [name, value] = b.children(node);
    b.statement();
    let value_result = b.eval(value);
    b.apply(primitive::STORE, &[name.into(), value_result]);
    Value::UNKNOWN
}

/// `AssignGlobal(name, value)`, from the rules assign-global-value, assign-global.
fn assign_global(b: &mut Builder, node: SyntaxId) -> Value {
    let [name, value] = b.children(node);
    b.statement();
    let value_result = b.eval(value);
    b.apply(primitive::STORE_GLOBAL, &[name.into(), value_result]);
    Value::UNKNOWN
}

/// `AssignField(table, key, value)`, from the rules assign-field-table, assign-field-value,
/// assign-field.
fn assign_field(b: &mut Builder, node: SyntaxId) -> Value {
    let [table, key, value] = b.children(node);
    b.statement();
    let table_result = b.eval(table);
    let value_result = b.eval(value);
    b.apply(primitive::SET, &[table_result, key.into(), value_result]);
    Value::UNKNOWN
}

/// `AssignIndex(table, key, value)`, from the rules assign-index-table, assign-index-key,
/// assign-index-value, assign-index.
fn assign_index(b: &mut Builder, node: SyntaxId) -> Value {
    let [table, key, value] = b.children(node);
    b.statement();
    let table_result = b.eval(table);
    let key_result = b.eval(key);
    let value_result = b.eval(value);
    b.apply(primitive::SET, &[table_result, key_result, value_result]);
    Value::UNKNOWN
}

/// `AssignMany(places, stores)`, from the rules assign-many-places, storing-stores, assign-many,
/// stored.
fn assign_many(b: &mut Builder, node: SyntaxId) -> Value {
    let [places, stores] = b.children(node);
    b.statement();
    let places_results = b.eval_each(places);
    b.apply(primitive::PUSH_PLACES, &[places_results.into()]);
    b.eval(stores);
    Value::UNKNOWN
}

/// `CallStatement(call)`, from the rules call-statement-call, call-statement.
fn call_statement(b: &mut Builder, node: SyntaxId) -> Value {
    let [call] = b.children(node);
    b.statement();
    b.eval(call);
    Value::UNKNOWN
}

/// `Do(body)`, from the rule do. It may end with return, break, goto.
fn do_(b: &mut Builder, node: SyntaxId) -> Value {
    let [body] = b.children(node);
    b.statement();
    b.eval(body);
    Value::UNKNOWN
}

/// `If(test, then)`, from the rules if-else-test, if, if-true, if-false. It may end with return,
/// break, goto.
fn if_(b: &mut Builder, node: SyntaxId) -> Value {
    let [test, then] = b.children(node);
    b.statement();
    let mut done = Flow::default();
    let test_result = b.eval(test);
    let truth = b.apply(primitive::TRUTH, &[test_result]);
    let fork = b.fork();
    b.when(fork, truth, true);
    b.eval(then);
    b.park(&mut done);
    b.when(fork, truth, false);
    b.resume(done);
    Value::UNKNOWN
}

/// `IfElse(test, then, otherwise)`, from the rules if-else-test, if-true, if-false. It may end with
/// return, break, goto.
fn if_else(b: &mut Builder, node: SyntaxId) -> Value {
    let [test, then, otherwise] = b.children(node);
    b.statement();
    let mut done = Flow::default();
    let test_result = b.eval(test);
    let truth = b.apply(primitive::TRUTH, &[test_result]);
    let fork = b.fork();
    b.when(fork, truth, true);
    b.eval(then);
    b.park(&mut done);
    b.when(fork, truth, false);
    b.eval(otherwise);
    b.resume(done);
    Value::UNKNOWN
}

/// `While(test, body)`, from the rules seq-first, if-else-test, seq, if-true, if-false,
/// breakable-loop, loop-end, loop-break, while, test-first. It may end with return, goto.
fn while_(b: &mut Builder, node: SyntaxId) -> Value {
    let [test, body] = b.children(node);
    b.statement();
    let mut done = Flow::default();
    let head = b.loop_head();
    let test_result = b.eval(test);
    let truth = b.apply(primitive::TRUTH, &[test_result]);
    let fork = b.fork();
    b.when(fork, truth, true);
    let mark = b.mark_for(&[exit::BREAK]);
    b.eval(body);
    let mut caught = b.catch(mark, &[exit::BREAK]);
    b.jump(head);
    b.resume(caught.take(exit::BREAK));
    b.park(&mut done);
    b.when(fork, truth, false);
    b.resume(done);
    Value::UNKNOWN
}

/// `Repeat(body, test)`, from the rules seq-first, if-else-test, seq, if-true, if-false,
/// breakable-loop, loop-end, loop-break, repeat, test-last. It may end with return, goto.
fn repeat(b: &mut Builder, node: SyntaxId) -> Value {
    let [body, test] = b.children(node);
    b.statement();
    let mut done = Flow::default();
    let head = b.loop_head();
    let mark = b.mark_for(&[exit::BREAK]);
    b.eval(body);
    let mut caught = b.catch(mark, &[exit::BREAK]);
    let test_result = b.eval(test);
    let truth = b.apply(primitive::TRUTH, &[test_result]);
    let fork = b.fork();
    b.when(fork, truth, true);
    b.park(&mut done);
    b.when(fork, truth, false);
    b.jump(head);
    b.resume(caught.take(exit::BREAK));
    b.resume(done);
    Value::UNKNOWN
}

/// `NumericFor(name, bounds, body)`, from the rules seq-first, seq, breakable-loop,
/// numeric-for-bounds, loop-end, loop-break, numeric-for, count-end, count-more. It may end with
/// return, goto.
fn numeric_for(b: &mut Builder, node: SyntaxId) -> Value {
    let [name, bounds, body] = b.children(node);
    b.statement();
    let mut done = Flow::default();
    let bounds_results = b.eval_each(bounds);
    let counter = b.apply(primitive::COUNTER, &[bounds_results.into()]);
    let head = b.loop_head();
    let advance = b.apply(primitive::ADVANCE, &[counter]);
    let fork = b.fork();
    b.when(fork, advance, false);
    b.park(&mut done);
    b.when(fork, advance, true);
    let position = b.apply(primitive::POSITION, &[counter]);
    b.apply(primitive::STORE, &[name.into(), position]);
    let mark = b.mark_for(&[exit::BREAK]);
    b.eval(body);
    let mut caught = b.catch(mark, &[exit::BREAK]);
    b.jump(head);
    b.resume(caught.take(exit::BREAK));
    b.resume(done);
    Value::UNKNOWN
}

/// `GenericFor(values, stores, body)`, from the rules storing-stores, stored, seq-first,
/// finish-scope, seq, finish, breakable-loop, generic-for-values, loop-end, loop-break,
/// generic-for, iterate-end, iterate-more. It may end with return, goto.
fn generic_for(b: &mut Builder, node: SyntaxId) -> Value {
    let [values, stores, body] = b.children(node);
    b.statement();
    let mut join = Flow::default();
    let values_results = b.eval_each(values);
    let iterator = b.apply(primitive::ITERATOR, &[values_results.into()]);
    let head = b.loop_head();
    let next = b.apply(primitive::NEXT, &[iterator]);
    let fork = b.fork();
    b.when(fork, next, false);
    b.park(&mut join);
    b.when(fork, next, true);
    b.eval(stores);
    let mark = b.mark_for(&[exit::RETURN, exit::BREAK, exit::GOTO]);
    b.eval(body);
    let mut caught = b.catch(mark, &[exit::RETURN, exit::BREAK, exit::GOTO]);
    b.jump(head);
    b.resume(caught.take(exit::RETURN));
    b.apply(primitive::CLOSE, &[iterator]);
    b.raise(exit::RETURN, None);
    b.resume(caught.take(exit::BREAK));
    b.park(&mut join);
    for (label, flow) in caught.take_labelled(exit::GOTO) {
        b.resume(flow);
        b.apply(primitive::CLOSE, &[iterator]);
        b.raise(exit::GOTO, Some(label));
    }
    b.resume(join);
    b.apply(primitive::CLOSE, &[iterator]);
    Value::UNKNOWN
}

/// `Return(values)`, from the rules return-values, return. It may end with return.
fn return_(b: &mut Builder, node: SyntaxId) -> Value {
    let [values] = b.children(node);
    b.statement();
    let values_results = b.eval_each(values);
    b.apply(primitive::SET_RESULTS, &[values_results.into()]);
    b.raise(exit::RETURN, None);
    Value::UNKNOWN
}

/// `Break`, from the rule break. It may end with break.
fn break_(b: &mut Builder, _: SyntaxId) -> Value {
    b.statement();
    b.raise(exit::BREAK, None);
    Value::UNKNOWN
}

/// `Goto(label)`, from the rule goto. It may end with goto.
fn goto(b: &mut Builder, node: SyntaxId) -> Value {
    let [label] = b.children(node);
    b.statement();
    b.raise(exit::GOTO, Some(label));
    Value::UNKNOWN
}

/// `Block(statements)`, from the rules seq-first, seq, block-end, block-next. It may end with
/// return, break, goto.
fn block(b: &mut Builder, node: SyntaxId) -> Value {
    let [statements] = b.children(node);
    b.inline();
    for item in b.items(statements) {
        b.eval(item);
    }
    Value::UNKNOWN
}

/// `Labels(first, segments)`, from the rules running-current, labels, run-end, run-next, run-goto,
/// seek-outer, seek-found, seek-next. It may end with return, break, goto.
fn labels(b: &mut Builder, node: SyntaxId) -> Value {
    let [first, segments] = b.children(node);
    b.inline();
    let mut seek = Agenda::default();
    let mut running = Agenda::default();
    let mut seek_2 = Agenda::default();
    let mut done = Flow::default();
    let mark = b.mark_for(&[exit::GOTO]);
    b.eval(first);
    let mut caught = b.catch(mark, &[exit::GOTO]);
    if let Some((item, rest)) = b.split(segments) {
        let [_, body] = b.children(item);
        b.schedule(&mut running, (body, rest));
    } else {
        b.park(&mut done);
    }
    for (label, flow) in caught.take_labelled(exit::GOTO) {
        b.resume(flow);
        b.schedule(&mut seek, label);
    }
    while running.has_work() || seek.has_work() || seek_2.has_work() {
        while let Some((body_2, rest_2)) = b.next(&mut running) {
            let mark_2 = b.mark_for(&[exit::GOTO]);
            b.eval(body_2);
            let mut caught_2 = b.catch(mark_2, &[exit::GOTO]);
            if let Some((item_2, rest_3)) = b.split(rest_2) {
                let [_, body_3] = b.children(item_2);
                b.schedule(&mut running, (body_3, rest_3));
            } else {
                b.park(&mut done);
            }
            for (label_2, flow_2) in caught_2.take_labelled(exit::GOTO) {
                b.resume(flow_2);
                b.schedule(&mut seek, label_2);
            }
        }
        while let Some(label_3) = b.next(&mut seek) {
            if let Some((item_3, rest_4)) = b.split(segments) {
                let [label_4, body_4] = b.children(item_3);
                if b.same(label_3, label_4) {
                    b.schedule(&mut running, (body_4, rest_4));
                } else {
                    b.schedule(&mut seek_2, (label_3, rest_4));
                }
            } else {
                b.raise(exit::GOTO, Some(label_3));
            }
        }
        while let Some((label_5, rest_5)) = b.next(&mut seek_2) {
            if let Some((item_4, rest_6)) = b.split(rest_5) {
                let [label_6, body_5] = b.children(item_4);
                if b.same(label_5, label_6) {
                    b.schedule(&mut running, (body_5, rest_6));
                } else {
                    b.schedule(&mut seek_2, (label_5, rest_6));
                }
            } else {
                b.raise(exit::GOTO, Some(label_5));
            }
        }
    }
    b.resume(done);
    Value::UNKNOWN
}

/// `Closing(name, scope)`, from the rules finish-scope, closing, finish. It may end with return,
/// break, goto.
fn closing(b: &mut Builder, node: SyntaxId) -> Value {
    let [name, scope] = b.children(node);
    b.inline();
    let mut done = Flow::default();
    let load = b.apply(primitive::LOAD, &[name.into()]);
    let closable = b.apply(primitive::CLOSABLE, &[load]);
    let mark = b.mark_for(&[exit::RETURN, exit::BREAK, exit::GOTO]);
    b.eval(scope);
    let mut caught = b.catch(mark, &[exit::RETURN, exit::BREAK, exit::GOTO]);
    b.apply(primitive::CLOSE, &[closable]);
    b.park(&mut done);
    b.resume(caught.take(exit::RETURN));
    b.apply(primitive::CLOSE, &[closable]);
    b.raise(exit::RETURN, None);
    b.resume(caught.take(exit::BREAK));
    b.apply(primitive::CLOSE, &[closable]);
    b.raise(exit::BREAK, None);
    for (label, flow) in caught.take_labelled(exit::GOTO) {
        b.resume(flow);
        b.apply(primitive::CLOSE, &[closable]);
        b.raise(exit::GOTO, Some(label));
    }
    b.resume(done);
    Value::UNKNOWN
}

/// `Function(parameters, body)`, from the rules function-body, function-end, function-return,
/// function-break, function-goto.
fn function(b: &mut Builder, node: SyntaxId) -> Value {
    let [_, body] = b.children(node);
    b.inline();
    let mut done = Flow::default();
    let mark = b.mark_for(&[exit::RETURN, exit::BREAK, exit::GOTO]);
    b.eval(body);
    let mut caught = b.catch(mark, &[exit::RETURN, exit::BREAK, exit::GOTO]);
    b.park(&mut done);
    b.resume(caught.take(exit::RETURN));
    b.park(&mut done);
    b.resume(caught.take(exit::BREAK));
    b.apply(primitive::STRAY_JUMP, &[]);
    b.stop();
    for (_, flow) in caught.take_labelled(exit::GOTO) {
        b.resume(flow);
        b.apply(primitive::STRAY_JUMP, &[]);
        b.stop();
    }
    b.resume(done);
    Value::UNKNOWN
}
