use semflow::builder::prelude::*;

/// The signature and the graph generators.
pub const GENERATED: Generated = Generated::new(signature, expr::construct).with_statements(stmt::construct).with_fingerprint(0xf3500d42101d67f2);

#[allow(dead_code, missing_docs)]
pub mod syntax {
    use super::ConstructorId;

    pub const CONSTANT: ConstructorId = ConstructorId::new(0);
    pub const VAR: ConstructorId = ConstructorId::new(1);
    pub const READ: ConstructorId = ConstructorId::new(2);
    pub const ADD: ConstructorId = ConstructorId::new(3);
    pub const DIVIDE: ConstructorId = ConstructorId::new(4);
    pub const LESS: ConstructorId = ConstructorId::new(5);
    pub const SUM: ConstructorId = ConstructorId::new(6);
    pub const LIST: ConstructorId = ConstructorId::new(7);
    pub const COMPREHENSION: ConstructorId = ConstructorId::new(8);
    pub const THEN: ConstructorId = ConstructorId::new(9);
    pub const FOR: ConstructorId = ConstructorId::new(10);
    pub const WHEN: ConstructorId = ConstructorId::new(11);
    pub const ANYTHING: ConstructorId = ConstructorId::new(12);
    pub const CAPTURE: ConstructorId = ConstructorId::new(13);
    pub const EXACTLY: ConstructorId = ConstructorId::new(14);
    pub const ITEMS: ConstructorId = ConstructorId::new(15);
    pub const EITHER: ConstructorId = ConstructorId::new(16);
    pub const CASE: ConstructorId = ConstructorId::new(17);
    pub const ASSIGN: ConstructorId = ConstructorId::new(18);
    pub const DELETE: ConstructorId = ConstructorId::new(19);
    pub const PRINT: ConstructorId = ConstructorId::new(20);
    pub const THROW: ConstructorId = ConstructorId::new(21);
    pub const BREAK: ConstructorId = ConstructorId::new(22);
    pub const IF: ConstructorId = ConstructorId::new(23);
    pub const LOOP: ConstructorId = ConstructorId::new(24);
    pub const TRY: ConstructorId = ConstructorId::new(25);
    pub const WITH: ConstructorId = ConstructorId::new(26);
    pub const MATCH: ConstructorId = ConstructorId::new(27);
    pub const BLOCK: ConstructorId = ConstructorId::new(28);
    pub const SEQ: ConstructorId = ConstructorId::new(29);
    pub const REPEAT: ConstructorId = ConstructorId::new(30);
    pub const BREAKABLE: ConstructorId = ConstructorId::new(31);
    pub const CASES: ConstructorId = ConstructorId::new(32);
    pub const ATTEMPT: ConstructorId = ConstructorId::new(33);
    pub const BIND: ConstructorId = ConstructorId::new(34);
    pub const BIND_EACH: ConstructorId = ConstructorId::new(35);
    pub const GENERATE: ConstructorId = ConstructorId::new(36);
    pub const APPEND: ConstructorId = ConstructorId::new(37);
    pub const ITERATE: ConstructorId = ConstructorId::new(38);
    pub const NEXT: ConstructorId = ConstructorId::new(39);
}

#[allow(dead_code, missing_docs)]
pub mod value {
    use super::ConstructorId;

    pub const SKIP: ConstructorId = ConstructorId::new(40);
}

#[allow(dead_code, missing_docs)]
pub mod exit {
    use super::ConstructorId;

    pub const THROW: ConstructorId = ConstructorId::new(41);
    pub const BREAK: ConstructorId = ConstructorId::new(42);
    pub const MISMATCH: ConstructorId = ConstructorId::new(43);
}

#[allow(dead_code, missing_docs)]
pub mod primitive {
    use super::PrimitiveId;

    pub const TRUTH: PrimitiveId = PrimitiveId::new(0);
    pub const ADD: PrimitiveId = PrimitiveId::new(1);
    pub const DIVIDE: PrimitiveId = PrimitiveId::new(2);
    pub const LESS: PrimitiveId = PrimitiveId::new(3);
    pub const EQUAL: PrimitiveId = PrimitiveId::new(4);
    pub const COUNT: PrimitiveId = PrimitiveId::new(5);
    pub const LOAD: PrimitiveId = PrimitiveId::new(6);
    pub const STORE: PrimitiveId = PrimitiveId::new(7);
    pub const DELETE: PrimitiveId = PrimitiveId::new(8);
    pub const LIST: PrimitiveId = PrimitiveId::new(9);
    pub const LENGTH: PrimitiveId = PrimitiveId::new(10);
    pub const LENGTH_TO_MATCH: PrimitiveId = PrimitiveId::new(11);
    pub const ITEM: PrimitiveId = PrimitiveId::new(12);
    pub const PUT: PrimitiveId = PrimitiveId::new(13);
    pub const READ: PrimitiveId = PrimitiveId::new(14);
    pub const PRINT: PrimitiveId = PrimitiveId::new(15);
}

fn signature() -> Signature {
    let mut s = Signature::default();
    s.set_integer_bits(64);
    s.set_nil_name("nil");
    s.set_falsy(vec![Constant::Bool(false), Constant::Nil, Constant::Int(0)]);
    let exp = s.add_sort("Exp", false);
    let clause = s.add_sort("Clause", false);
    let pattern = s.add_sort("Pattern", false);
    let case = s.add_sort("Case", false);
    let stmt = s.add_sort("Stmt", true);
    s.add_constructor("Constant", Kind::Syntax(exp), &[("value", Field::Literal)]);
    s.add_constructor("Var", Kind::Syntax(exp), &[("name", Field::Name)]);
    s.add_constructor("Read", Kind::Syntax(exp), &[]);
    s.add_constructor("Add", Kind::Syntax(exp), &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))]);
    s.add_constructor("Divide", Kind::Syntax(exp), &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))]);
    s.add_constructor("Less", Kind::Syntax(exp), &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))]);
    s.add_constructor("Sum", Kind::Syntax(exp), &[("terms", Field::List(exp))]);
    s.add_constructor("List", Kind::Syntax(exp), &[("items", Field::List(exp))]);
    s.add_constructor("Comprehension", Kind::Syntax(exp), &[("element", Field::Sort(exp)), ("clauses", Field::List(clause))]);
    s.add_constructor("Then", Kind::Internal(exp), &[("first", Field::Sort(stmt)), ("second", Field::Sort(exp))]);
    s.add_constructor("For", Kind::Part(clause), &[("pattern", Field::Sort(pattern)), ("list", Field::Sort(exp))]);
    s.add_constructor("When", Kind::Part(clause), &[("test", Field::Sort(exp))]);
    s.add_constructor("Anything", Kind::Part(pattern), &[]);
    s.add_constructor("Capture", Kind::Part(pattern), &[("name", Field::Name)]);
    s.add_constructor("Exactly", Kind::Part(pattern), &[("value", Field::Literal)]);
    s.add_constructor("Items", Kind::Part(pattern), &[("patterns", Field::List(pattern))]);
    s.add_constructor("Either", Kind::Part(pattern), &[("left", Field::Sort(pattern)), ("right", Field::Sort(pattern))]);
    s.add_constructor("Case", Kind::Part(case), &[("pattern", Field::Sort(pattern)), ("guard", Field::Sort(exp)), ("body", Field::Sort(stmt))]);
    s.add_constructor("Assign", Kind::Syntax(stmt), &[("name", Field::Name), ("value", Field::Sort(exp))]);
    s.add_constructor("Delete", Kind::Syntax(stmt), &[("name", Field::Name)]);
    s.add_constructor("Print", Kind::Syntax(stmt), &[("value", Field::Sort(exp))]);
    s.add_constructor("Throw", Kind::Syntax(stmt), &[("value", Field::Sort(exp))]);
    s.add_constructor("Break", Kind::Syntax(stmt), &[]);
    s.add_constructor("If", Kind::Syntax(stmt), &[("test", Field::Sort(exp)), ("then", Field::Sort(stmt)), ("otherwise", Field::Sort(stmt))]);
    s.add_constructor("Loop", Kind::Syntax(stmt), &[("body", Field::Sort(stmt))]);
    s.add_constructor("Try", Kind::Syntax(stmt), &[("body", Field::Sort(stmt)), ("name", Field::Name), ("handler", Field::Sort(stmt))]);
    s.add_constructor("With", Kind::Syntax(stmt), &[("body", Field::Sort(stmt))]);
    s.add_constructor("Match", Kind::Syntax(stmt), &[("subject", Field::Sort(exp)), ("cases", Field::List(case))]);
    s.add_constructor("Block", Kind::Group(stmt), &[("statements", Field::List(stmt))]);
    s.add_constructor("Seq", Kind::Internal(stmt), &[("first", Field::Sort(stmt)), ("second", Field::Sort(stmt))]);
    s.add_constructor("Repeat", Kind::Internal(stmt), &[("body", Field::Sort(stmt))]);
    s.add_constructor("Breakable", Kind::Internal(stmt), &[("loop", Field::Sort(stmt))]);
    s.add_constructor("Cases", Kind::Internal(stmt), &[("subject", Field::Value), ("cases", Field::List(case))]);
    s.add_constructor("Attempt", Kind::Internal(stmt), &[("binding", Field::Sort(stmt)), ("then", Field::Sort(stmt)), ("otherwise", Field::Sort(stmt))]);
    s.add_constructor("Bind", Kind::Internal(stmt), &[("pattern", Field::Sort(pattern)), ("subject", Field::Value)]);
    s.add_constructor("BindEach", Kind::Internal(stmt), &[("patterns", Field::List(pattern)), ("list", Field::Value), ("index", Field::Value)]);
    s.add_constructor("Generate", Kind::Internal(stmt), &[("result", Field::Value), ("element", Field::Sort(exp)), ("clauses", Field::List(clause))]);
    s.add_constructor("Append", Kind::Internal(stmt), &[("result", Field::Value), ("element", Field::Sort(exp))]);
    s.add_constructor("Iterate", Kind::Internal(stmt), &[("pattern", Field::Sort(pattern)), ("list", Field::Sort(exp)), ("result", Field::Value), ("element", Field::Sort(exp)), ("clauses", Field::List(clause))]);
    s.add_constructor("Next", Kind::Internal(stmt), &[("pattern", Field::Sort(pattern)), ("list", Field::Value), ("index", Field::Value), ("result", Field::Value), ("element", Field::Sort(exp)), ("clauses", Field::List(clause))]);
    s.add_constructor("Skip", Kind::Value, &[]);
    s.add_constructor("throw", Kind::Exit, &[("value", Field::Value)]);
    s.add_constructor("break", Kind::Exit, &[]);
    s.add_constructor("mismatch", Kind::Exit, &[]);
    s.add_primitive(Primitive::new("truth", 1, Role::Pure).means(Operator::Truth));
    s.add_primitive(Primitive::new("add", 2, Role::Pure).means(Operator::Add).means(Operator::Concatenate).may_end_with(exit::THROW));
    s.add_primitive(Primitive::new("divide", 2, Role::Pure).means(Operator::Divide).may_end_with(exit::THROW));
    s.add_primitive(Primitive::new("less", 2, Role::Pure).means(Operator::Less).may_end_with(exit::THROW));
    s.add_primitive(Primitive::new("equal", 2, Role::Pure).means(Operator::Equal).means(Operator::Exact));
    s.add_primitive(Primitive::new("count", 2, Role::Pure).means(Operator::Add));
    s.add_primitive(Primitive::new("load", 1, Role::Reads).means(Operator::Strict).may_end_with(exit::THROW));
    s.add_primitive(Primitive::new("store", 2, Role::Writes));
    s.add_primitive(Primitive::new("delete", 1, Role::Unbinds).means(Operator::Strict).may_end_with(exit::THROW));
    s.add_primitive(Primitive::new("list", 1, Role::Heap).means(Operator::Record));
    s.add_primitive(Primitive::new("length", 1, Role::Heap).means(Operator::Size).may_end_with(exit::THROW));
    s.add_primitive(Primitive::new("length_to_match", 1, Role::Heap).means(Operator::Size).may_end_with(exit::MISMATCH));
    s.add_primitive(Primitive::new("item", 2, Role::Heap).means(Operator::Get));
    s.add_primitive(Primitive::new("put", 3, Role::Heap).means(Operator::Set));
    s.add_primitive(Primitive::new("read", 0, Role::Input));
    s.add_primitive(Primitive::new("print", 1, Role::Output).means(Operator::Line));
    s.set_scope_actions(syntax::VAR, 0, &[Scope::Use(0, Usage::Read)]);
    s.set_scope_actions(syntax::ADD, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::DIVIDE, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::LESS, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::SUM, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(syntax::LIST, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(syntax::COMPREHENSION, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 1)]);
    s.set_scope_actions(syntax::FOR, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::FOR, 1, &[Scope::Visit(0, 1), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::WHEN, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(syntax::CAPTURE, 1, &[Scope::Use(0, Usage::Assign)]);
    s.set_scope_actions(syntax::ITEMS, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(syntax::ITEMS, 1, &[Scope::Visit(0, 1)]);
    s.set_scope_actions(syntax::EITHER, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::EITHER, 1, &[Scope::Visit(0, 1), Scope::Visit(1, 1)]);
    s.set_scope_actions(syntax::CASE, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0), Scope::Visit(2, 0)]);
    s.set_scope_actions(syntax::CASE, 1, &[Scope::Visit(0, 1), Scope::Visit(1, 0), Scope::Visit(2, 0)]);
    s.set_scope_actions(syntax::ASSIGN, 0, &[Scope::Use(0, Usage::Assign), Scope::VisitNamed(1, 0, 0)]);
    s.set_scope_actions(syntax::DELETE, 0, &[Scope::Use(0, Usage::Assign)]);
    s.set_scope_actions(syntax::PRINT, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(syntax::THROW, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(syntax::IF, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0), Scope::Visit(2, 0)]);
    s.set_scope_actions(syntax::LOOP, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(syntax::TRY, 0, &[Scope::Use(1, Usage::Assign), Scope::Visit(0, 1), Scope::VisitNamed(2, 0, 1)]);
    s.set_scope_actions(syntax::WITH, 0, &[Scope::Visit(0, 2)]);
    s.set_scope_actions(syntax::MATCH, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 1)]);
    s.set_scope_actions(syntax::BLOCK, 0, &[Scope::Visit(0, 0)]);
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
        Some(syntax::CONSTANT) => constant(b, node),
        Some(syntax::VAR) => var(b, node),
        Some(syntax::READ) => read(b, node),
        Some(syntax::ADD) => add(b, node),
        Some(syntax::DIVIDE) => divide(b, node),
        Some(syntax::LESS) => less(b, node),
        Some(syntax::SUM) => sum(b, node),
        Some(syntax::LIST) => list(b, node),
        Some(syntax::COMPREHENSION) => comprehension(b, node),
        Some(syntax::ASSIGN) => assign(b, node),
        Some(syntax::DELETE) => delete(b, node),
        Some(syntax::PRINT) => print(b, node),
        Some(syntax::THROW) => throw(b, node),
        Some(syntax::BREAK) => break_(b, node),
        Some(syntax::IF) => if_(b, node),
        Some(syntax::LOOP) => loop_(b, node),
        Some(syntax::TRY) => try_(b, node),
        Some(syntax::WITH) => with(b, node),
        Some(syntax::MATCH) => match_(b, node),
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

/// `Var(name)`, from the rule var. It may end with throw.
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

/// `Add(left, right)`, from the rules add-left, add-right, add. It may end with throw.
fn add(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    let add = b.apply(primitive::ADD, &[left_result, right_result]);
    b.exit();
    add
}

/// `Divide(left, right)`, from the rules divide-left, divide-right, divide. It may end with throw.
fn divide(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    let divide = b.apply(primitive::DIVIDE, &[left_result, right_result]);
    b.exit();
    divide
}

/// `Less(left, right)`, from the rules less-left, less-right, less. It may end with throw.
fn less(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    let less = b.apply(primitive::LESS, &[left_result, right_result]);
    b.exit();
    less
}

/// `Sum(terms)`, from the rules add-left, add-right, add, sum-none, sum-more. It may end with
/// throw.
fn sum(b: &mut Builder, node: SyntaxId) -> Value {
    let [terms] = b.children(node);
    b.enter();
    let result = b.result();
    let mut done = Flow::default();
    if let Some((item, rest)) = b.split(terms) {
        let item_result = b.eval(item);
        let (value, [gives_0]) = b.recur(|b| self::recur_sum(b, rest));
        let add = b.apply(primitive::ADD, &[item_result, value]);
        b.assign(&[(result, add)]);
        b.park(&mut done);
        b.resume(gives_0);
        let constant = b.constant(0);
        let add_2 = b.apply(primitive::ADD, &[item_result, constant]);
        b.assign(&[(result, add_2)]);
        b.park(&mut done);
    } else {
        let constant_2 = b.constant(0);
        b.assign(&[(result, constant_2)]);
        b.park(&mut done);
    }
    b.resume(done);
    b.exit();
    result
}

/// `List(items)`, from the rules list-items, list. It may end with throw.
fn list(b: &mut Builder, node: SyntaxId) -> Value {
    let [items] = b.children(node);
    b.enter();
    let items_results = b.eval_each(items);
    let list = b.apply(primitive::LIST, &[items_results.into()]);
    b.exit();
    list
}

/// `Comprehension(element, clauses)`, from the rules then-first, then, comprehension. It may end
/// with throw.
fn comprehension(b: &mut Builder, node: SyntaxId) -> Value {
    let [element, clauses] = b.children(node);
    b.enter();
    let list = b.apply(primitive::LIST, &[]);
    let (_, [gives_skip]) = b.recur(|b| self::recur_generate(b, list, element, Items::from(clauses)));
    b.resume(gives_skip);
    b.exit();
    list
}

/// `Assign(name, value)`, from the rules assign-value, assign. It may end with throw.
fn assign(b: &mut Builder, node: SyntaxId) -> Value {
    let [name, value] = b.children(node);
    b.enter();
    let value_result = b.eval(value);
    b.apply(primitive::STORE, &[name.into(), value_result]);
    b.exit();
    Value::UNKNOWN
}

/// `Delete(name)`, from the rule delete. It may end with throw.
fn delete(b: &mut Builder, node: SyntaxId) -> Value {
    let [name] = b.children(node);
    b.enter();
    b.apply(primitive::DELETE, &[name.into()]);
    b.exit();
    Value::UNKNOWN
}

/// `Print(value)`, from the rules print-value, print. It may end with throw.
fn print(b: &mut Builder, node: SyntaxId) -> Value {
    let [value] = b.children(node);
    b.enter();
    let value_result = b.eval(value);
    b.apply(primitive::PRINT, &[value_result]);
    b.exit();
    Value::UNKNOWN
}

/// `Throw(value)`, from the rules throw-value, throw. It may end with throw.
fn throw(b: &mut Builder, node: SyntaxId) -> Value {
    let [value] = b.children(node);
    b.enter();
    let value_result = b.eval(value);
    b.carry(exit::THROW, &[value_result]);
    b.raise(exit::THROW, None);
    Value::UNKNOWN
}

/// `Break`, from the rule break. It may end with break.
fn break_(b: &mut Builder, _: SyntaxId) -> Value {
    b.enter();
    b.raise(exit::BREAK, None);
    Value::UNKNOWN
}

/// `If(test, then, otherwise)`, from the rules if-test, if-true, if-false. It may end with throw,
/// break.
fn if_(b: &mut Builder, node: SyntaxId) -> Value {
    let [test, then, otherwise] = b.children(node);
    b.enter();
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
    b.exit();
    Value::UNKNOWN
}

/// `Loop(body)`, from the rules seq-first, breakable-loop, seq, loop, repeat, loop-break. It may
/// end with throw.
fn loop_(b: &mut Builder, node: SyntaxId) -> Value {
    let [body] = b.children(node);
    b.enter();
    let head = b.loop_head();
    let mark = b.mark();
    b.eval(body);
    let mut caught = b.catch(mark, &[exit::BREAK]);
    b.jump(head);
    b.resume(caught.take(exit::BREAK));
    b.exit();
    Value::UNKNOWN
}

/// `Try(body, name, handler)`, from the rules try-body, try-end, try-throw. It may end with throw,
/// break.
fn try_(b: &mut Builder, node: SyntaxId) -> Value {
    let [body, name, handler] = b.children(node);
    b.enter();
    let mut done = Flow::default();
    let mark = b.mark();
    b.eval(body);
    let mut caught = b.catch(mark, &[exit::THROW]);
    b.park(&mut done);
    b.resume(caught.take(exit::THROW));
    let payload = b.carried(exit::THROW, 0);
    b.apply(primitive::STORE, &[name.into(), payload]);
    b.eval(handler);
    b.resume(done);
    b.exit();
    Value::UNKNOWN
}

/// `With(body)`, from the rules with-body, swallow, with-end. It may end with throw, break.
fn with(b: &mut Builder, node: SyntaxId) -> Value {
    let [body] = b.children(node);
    b.enter();
    let mut done = Flow::default();
    let mark = b.mark();
    b.eval(body);
    let mut caught = b.catch(mark, &[exit::THROW, exit::BREAK]);
    let constant = b.constant(Constant::text("closed"));
    b.apply(primitive::PRINT, &[constant]);
    b.park(&mut done);
    b.resume(caught.take(exit::THROW));
    let payload = b.carried(exit::THROW, 0);
    let constant_2 = b.constant(0);
    let equal = b.apply(primitive::EQUAL, &[payload, constant_2]);
    let fork = b.fork();
    b.when(fork, equal, true);
    b.park(&mut done);
    b.when(fork, equal, false);
    let constant_3 = b.constant(Constant::text("closed"));
    b.apply(primitive::PRINT, &[constant_3]);
    b.carry(exit::THROW, &[payload]);
    b.raise(exit::THROW, None);
    b.resume(caught.take(exit::BREAK));
    let constant_4 = b.constant(Constant::text("closed"));
    b.apply(primitive::PRINT, &[constant_4]);
    b.raise(exit::BREAK, None);
    b.resume(done);
    b.exit();
    Value::UNKNOWN
}

/// `Match(subject, cases)`, from the rules if-test, seq-first, if-true, seq, match-subject,
/// attempt-binding, match, no-case, case, matched, mismatched, if-false. It may end with throw,
/// break.
fn match_(b: &mut Builder, node: SyntaxId) -> Value {
    let [subject, cases] = b.children(node);
    b.enter();
    let mut done = Flow::default();
    let subject_result = b.eval(subject);
    for item in b.items(cases) {
        let mut next = Flow::default();
        let [pattern, guard, body] = b.children(item);
        let mark = b.mark();
        let (_, [gives_skip]) = b.recur(|b| self::recur_bind(b, pattern, subject_result));
        let mut caught = b.catch(mark, &[exit::MISMATCH]);
        b.resume(gives_skip);
        let guard_result = b.eval(guard);
        let truth = b.apply(primitive::TRUTH, &[guard_result]);
        let fork = b.fork();
        b.when(fork, truth, true);
        b.eval(body);
        b.park(&mut done);
        b.when(fork, truth, false);
        b.park(&mut next);
        b.resume(caught.take(exit::MISMATCH));
        b.resume(next);
    }
    b.resume(done);
    b.exit();
    Value::UNKNOWN
}

/// `Block(statements)`, from the rules seq-first, seq, block-end, block-next. It may end with
/// throw, break.
fn block(b: &mut Builder, node: SyntaxId) -> Value {
    let [statements] = b.children(node);
    b.enter();
    for item in b.items(statements) {
        b.eval(item);
    }
    b.exit();
    Value::UNKNOWN
}

/// `Sum(rest)`, from the rules add-left, add-right, add, sum-none, sum-more. It may end with throw.
fn recur_sum(b: &mut Builder, rest: Items) -> (Value, [Flow; 1]) {
    let mut gives_0 = Flow::default();
    let result = b.temp();
    let mut done = Flow::default();
    if let Some((item, rest_2)) = b.split(rest) {
        let item_result = b.eval(item);
        let (value, [gives_0_2]) = b.recur(|b| self::recur_sum(b, rest_2));
        let add = b.apply(primitive::ADD, &[item_result, value]);
        b.assign(&[(result, add)]);
        b.park(&mut done);
        b.resume(gives_0_2);
        let constant = b.constant(0);
        let add_2 = b.apply(primitive::ADD, &[item_result, constant]);
        b.assign(&[(result, add_2)]);
        b.park(&mut done);
    } else {
        b.park(&mut gives_0);
    }
    b.resume(done);
    (result, [gives_0])
}

/// `Generate(★, element, clauses)`, from the rules if-test, seq-first, if-true, seq,
/// attempt-binding, matched, mismatched, append-element, iterate-list, element, when, for, append,
/// iterate, iterate-end, iterate-next, if-false. It may end with throw.
fn recur_generate(b: &mut Builder, list: Value, element: SyntaxId, clauses: Items) -> (Value, [Flow; 1]) {
    let mut gives_skip = Flow::default();
    let mut generate = Agenda::default();
    let mut next = Agenda::default();
    let list_result = b.temp();
    let count = b.temp();
    b.schedule(&mut generate, clauses);
    while let Some(clauses_2) = b.next(&mut generate) {
        if let Some((item, rest)) = b.split(clauses_2) {
            if let Some([test]) = b.children_if(item, syntax::WHEN) {
                let test_result = b.eval(test);
                let truth = b.apply(primitive::TRUTH, &[test_result]);
                let fork = b.fork();
                b.when(fork, truth, true);
                b.schedule(&mut generate, rest);
                b.when(fork, truth, false);
                b.park(&mut gives_skip);
            } else {
                let [pattern, list_2] = b.children(item);
                let list_result_2 = b.eval(list_2);
                let constant = b.constant(0);
                let constant_2 = b.constant(0);
                let count_2 = b.apply(primitive::COUNT, &[constant, constant_2]);
                b.assign(&[(list_result, list_result_2), (count, count_2)]);
                b.schedule(&mut next, (pattern, rest));
            }
        } else {
            let element_result = b.eval(element);
            let length = b.apply(primitive::LENGTH, &[list]);
            b.apply(primitive::PUT, &[list, length, element_result]);
            b.park(&mut gives_skip);
        }
    }
    while let Some((pattern_2, rest_2)) = b.next(&mut next) {
        let length_2 = b.apply(primitive::LENGTH, &[list_result]);
        let equal = b.apply(primitive::EQUAL, &[count, length_2]);
        let fork_2 = b.fork();
        b.when(fork_2, equal, true);
        b.park(&mut gives_skip);
        b.when(fork_2, equal, false);
        let item_2 = b.apply(primitive::ITEM, &[list_result, count]);
        let constant_3 = b.constant(1);
        let count_3 = b.apply(primitive::COUNT, &[count, constant_3]);
        let mark = b.mark();
        let (_, [gives_skip_2]) = b.recur(|b| self::recur_bind(b, pattern_2, item_2));
        let mut caught = b.catch(mark, &[exit::MISMATCH]);
        b.resume(gives_skip_2);
        let (_, [gives_skip_3]) = b.recur(|b| self::recur_generate(b, list, element, rest_2));
        b.resume(gives_skip_3);
        b.assign(&[(list_result, list_result), (count, count_3)]);
        b.schedule(&mut next, (pattern_2, rest_2));
        b.resume(caught.take(exit::MISMATCH));
        b.assign(&[(list_result, list_result), (count, count_3)]);
        b.schedule(&mut next, (pattern_2, rest_2));
    }
    (Value::UNKNOWN, [gives_skip])
}

/// `Bind(pattern, ★)`, from the rules seq-first, seq, attempt-binding, matched, mismatched,
/// anything, capture, exactly, either, items, items-end, items-next, not-exactly, wrong-length. It
/// may end with mismatch.
fn recur_bind(b: &mut Builder, pattern: SyntaxId, subject_result: Value) -> (Value, [Flow; 1]) {
    let mut gives_skip = Flow::default();
    let mut bind = Agenda::default();
    let mut bind_each = Agenda::default();
    let count = b.temp();
    b.schedule(&mut bind, pattern);
    while let Some(pattern_2) = b.next(&mut bind) {
        if let Some([]) = b.children_if(pattern_2, syntax::ANYTHING) {
            b.park(&mut gives_skip);
        } else if let Some([name]) = b.children_if(pattern_2, syntax::CAPTURE) {
            b.apply(primitive::STORE, &[name.into(), subject_result]);
            b.park(&mut gives_skip);
        } else if let Some([value]) = b.children_if(pattern_2, syntax::EXACTLY) {
            let equal = b.apply(primitive::EQUAL, &[subject_result, value.into()]);
            let fork = b.fork();
            b.when(fork, equal, true);
            b.park(&mut gives_skip);
            b.when(fork, equal, false);
            b.raise(exit::MISMATCH, None);
        } else if let Some([left, right]) = b.children_if(pattern_2, syntax::EITHER) {
            let mark = b.mark();
            let (_, [gives_skip_2]) = b.recur(|b| self::recur_bind(b, left, subject_result));
            let mut caught = b.catch(mark, &[exit::MISMATCH]);
            b.resume(gives_skip_2);
            b.park(&mut gives_skip);
            b.resume(caught.take(exit::MISMATCH));
            b.schedule(&mut bind, right);
        } else {
            let [patterns] = b.children(pattern_2);
            let constant = b.constant(0);
            let constant_2 = b.constant(0);
            let count_2 = b.apply(primitive::COUNT, &[constant, constant_2]);
            b.assign(&[(count, count_2)]);
            b.schedule(&mut bind_each, Items::from(patterns));
        }
    }
    while let Some(patterns_2) = b.next(&mut bind_each) {
        if let Some((item, rest)) = b.split(patterns_2) {
            let length_to_match = b.apply(primitive::LENGTH_TO_MATCH, &[subject_result]);
            let equal_2 = b.apply(primitive::EQUAL, &[count, length_to_match]);
            let fork_2 = b.fork();
            b.when(fork_2, equal_2, false);
            let item_2 = b.apply(primitive::ITEM, &[subject_result, count]);
            let constant_3 = b.constant(1);
            let count_3 = b.apply(primitive::COUNT, &[count, constant_3]);
            let (_, [gives_skip_3]) = b.recur(|b| self::recur_bind(b, item, item_2));
            b.resume(gives_skip_3);
            b.assign(&[(count, count_3)]);
            b.schedule(&mut bind_each, rest);
            b.when(fork_2, equal_2, true);
            b.raise(exit::MISMATCH, None);
        } else {
            let length_to_match_2 = b.apply(primitive::LENGTH_TO_MATCH, &[subject_result]);
            let equal_3 = b.apply(primitive::EQUAL, &[count, length_to_match_2]);
            let fork_3 = b.fork();
            b.when(fork_3, equal_3, true);
            b.park(&mut gives_skip);
            b.when(fork_3, equal_3, false);
            b.raise(exit::MISMATCH, None);
        }
    }
    (Value::UNKNOWN, [gives_skip])
}
}

mod stmt {
use semflow::builder::prelude::*;

use super::exit;
use super::primitive;
use super::syntax;

/// Adds the graph of `node` to the current flow.
pub fn construct(b: &mut Builder, node: SyntaxId) -> Value {
    match b.tree().constructor_id(node) {
        Some(syntax::CONSTANT) => constant(b, node),
        Some(syntax::VAR) => var(b, node),
        Some(syntax::READ) => read(b, node),
        Some(syntax::ADD) => add(b, node),
        Some(syntax::DIVIDE) => divide(b, node),
        Some(syntax::LESS) => less(b, node),
        Some(syntax::SUM) => sum(b, node),
        Some(syntax::LIST) => list(b, node),
        Some(syntax::COMPREHENSION) => comprehension(b, node),
        Some(syntax::ASSIGN) => assign(b, node),
        Some(syntax::DELETE) => delete(b, node),
        Some(syntax::PRINT) => print(b, node),
        Some(syntax::THROW) => throw(b, node),
        Some(syntax::BREAK) => break_(b, node),
        Some(syntax::IF) => if_(b, node),
        Some(syntax::LOOP) => loop_(b, node),
        Some(syntax::TRY) => try_(b, node),
        Some(syntax::WITH) => with(b, node),
        Some(syntax::MATCH) => match_(b, node),
        Some(syntax::BLOCK) => block(b, node),
        _ => b.stuck(),
    }
}

/// `Constant(value)`, from the rule constant.
fn constant(b: &mut Builder, node: SyntaxId) -> Value {
    let [value] = b.children(node);
    b.inline();
    value.into()
}

/// `Var(name)`, from the rule var. It may end with throw.
fn var(b: &mut Builder, node: SyntaxId) -> Value {
    let [name] = b.children(node);
    b.inline();
    b.apply(primitive::LOAD, &[name.into()])
}

/// `Read`, from the rule read.
fn read(b: &mut Builder, _: SyntaxId) -> Value {
    b.inline();
    b.apply(primitive::READ, &[])
}

/// `Add(left, right)`, from the rules add-left, add-right, add. It may end with throw.
fn add(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.inline();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    b.apply(primitive::ADD, &[left_result, right_result])
}

/// `Divide(left, right)`, from the rules divide-left, divide-right, divide. It may end with throw.
fn divide(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.inline();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    b.apply(primitive::DIVIDE, &[left_result, right_result])
}

/// `Less(left, right)`, from the rules less-left, less-right, less. It may end with throw.
fn less(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.inline();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    b.apply(primitive::LESS, &[left_result, right_result])
}

/// `Sum(terms)`, from the rules add-left, add-right, add, sum-none, sum-more. It may end with
/// throw.
fn sum(b: &mut Builder, node: SyntaxId) -> Value {
    let [terms] = b.children(node);
    b.inline();
    let result = b.result();
    let mut done = Flow::default();
    if let Some((item, rest)) = b.split(terms) {
        let item_result = b.eval(item);
        let (value, [gives_0]) = b.recur(|b| self::recur_sum(b, rest));
        let add = b.apply(primitive::ADD, &[item_result, value]);
        b.assign(&[(result, add)]);
        b.park(&mut done);
        b.resume(gives_0);
        let constant = b.constant(0);
        let add_2 = b.apply(primitive::ADD, &[item_result, constant]);
        b.assign(&[(result, add_2)]);
        b.park(&mut done);
    } else {
        let constant_2 = b.constant(0);
        b.assign(&[(result, constant_2)]);
        b.park(&mut done);
    }
    b.resume(done);
    result
}

/// `List(items)`, from the rules list-items, list. It may end with throw.
fn list(b: &mut Builder, node: SyntaxId) -> Value {
    let [items] = b.children(node);
    b.inline();
    let items_results = b.eval_each(items);
    b.apply(primitive::LIST, &[items_results.into()])
}

/// `Comprehension(element, clauses)`, from the rules then-first, then, comprehension. It may end
/// with throw.
fn comprehension(b: &mut Builder, node: SyntaxId) -> Value {
    let [element, clauses] = b.children(node);
    b.inline();
    let list = b.apply(primitive::LIST, &[]);
    let (_, [gives_skip]) = b.recur(|b| self::recur_generate(b, list, element, Items::from(clauses)));
    b.resume(gives_skip);
    list
}

/// `Assign(name, value)`, from the rules assign-value, assign. It may end with throw.
fn assign(b: &mut Builder, node: SyntaxId) -> Value {
    let [name, value] = b.children(node);
    b.statement();
    let value_result = b.eval(value);
    b.apply(primitive::STORE, &[name.into(), value_result]);
    Value::UNKNOWN
}

/// `Delete(name)`, from the rule delete. It may end with throw.
fn delete(b: &mut Builder, node: SyntaxId) -> Value {
    let [name] = b.children(node);
    b.statement();
    b.apply(primitive::DELETE, &[name.into()]);
    Value::UNKNOWN
}

/// `Print(value)`, from the rules print-value, print. It may end with throw.
fn print(b: &mut Builder, node: SyntaxId) -> Value {
    let [value] = b.children(node);
    b.statement();
    let value_result = b.eval(value);
    b.apply(primitive::PRINT, &[value_result]);
    Value::UNKNOWN
}

/// `Throw(value)`, from the rules throw-value, throw. It may end with throw.
fn throw(b: &mut Builder, node: SyntaxId) -> Value {
    let [value] = b.children(node);
    b.statement();
    let value_result = b.eval(value);
    b.carry(exit::THROW, &[value_result]);
    b.raise(exit::THROW, None);
    Value::UNKNOWN
}

/// `Break`, from the rule break. It may end with break.
fn break_(b: &mut Builder, _: SyntaxId) -> Value {
    b.statement();
    b.raise(exit::BREAK, None);
    Value::UNKNOWN
}

/// `If(test, then, otherwise)`, from the rules if-test, if-true, if-false. It may end with throw,
/// break.
fn if_(b: &mut Builder, node: SyntaxId) -> Value {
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

/// `Loop(body)`, from the rules seq-first, breakable-loop, seq, loop, repeat, loop-break. It may
/// end with throw.
fn loop_(b: &mut Builder, node: SyntaxId) -> Value {
    let [body] = b.children(node);
    b.statement();
    let head = b.loop_head();
    let mark = b.mark();
    b.eval(body);
    let mut caught = b.catch(mark, &[exit::BREAK]);
    b.jump(head);
    b.resume(caught.take(exit::BREAK));
    Value::UNKNOWN
}

/// `Try(body, name, handler)`, from the rules try-body, try-end, try-throw. It may end with throw,
/// break.
fn try_(b: &mut Builder, node: SyntaxId) -> Value {
    let [body, name, handler] = b.children(node);
    b.statement();
    let mut done = Flow::default();
    let mark = b.mark();
    b.eval(body);
    let mut caught = b.catch(mark, &[exit::THROW]);
    b.park(&mut done);
    b.resume(caught.take(exit::THROW));
    let payload = b.carried(exit::THROW, 0);
    b.apply(primitive::STORE, &[name.into(), payload]);
    b.eval(handler);
    b.resume(done);
    Value::UNKNOWN
}

/// `With(body)`, from the rules with-body, swallow, with-end. It may end with throw, break.
fn with(b: &mut Builder, node: SyntaxId) -> Value {
    let [body] = b.children(node);
    b.statement();
    let mut done = Flow::default();
    let mark = b.mark();
    b.eval(body);
    let mut caught = b.catch(mark, &[exit::THROW, exit::BREAK]);
    let constant = b.constant(Constant::text("closed"));
    b.apply(primitive::PRINT, &[constant]);
    b.park(&mut done);
    b.resume(caught.take(exit::THROW));
    let payload = b.carried(exit::THROW, 0);
    let constant_2 = b.constant(0);
    let equal = b.apply(primitive::EQUAL, &[payload, constant_2]);
    let fork = b.fork();
    b.when(fork, equal, true);
    b.park(&mut done);
    b.when(fork, equal, false);
    let constant_3 = b.constant(Constant::text("closed"));
    b.apply(primitive::PRINT, &[constant_3]);
    b.carry(exit::THROW, &[payload]);
    b.raise(exit::THROW, None);
    b.resume(caught.take(exit::BREAK));
    let constant_4 = b.constant(Constant::text("closed"));
    b.apply(primitive::PRINT, &[constant_4]);
    b.raise(exit::BREAK, None);
    b.resume(done);
    Value::UNKNOWN
}

/// `Match(subject, cases)`, from the rules if-test, seq-first, if-true, seq, match-subject,
/// attempt-binding, match, no-case, case, matched, mismatched, if-false. It may end with throw,
/// break.
fn match_(b: &mut Builder, node: SyntaxId) -> Value {
    let [subject, cases] = b.children(node);
    b.statement();
    let mut done = Flow::default();
    let subject_result = b.eval(subject);
    for item in b.items(cases) {
        let mut next = Flow::default();
        let [pattern, guard, body] = b.children(item);
        let mark = b.mark();
        let (_, [gives_skip]) = b.recur(|b| self::recur_bind(b, pattern, subject_result));
        let mut caught = b.catch(mark, &[exit::MISMATCH]);
        b.resume(gives_skip);
        let guard_result = b.eval(guard);
        let truth = b.apply(primitive::TRUTH, &[guard_result]);
        let fork = b.fork();
        b.when(fork, truth, true);
        b.eval(body);
        b.park(&mut done);
        b.when(fork, truth, false);
        b.park(&mut next);
        b.resume(caught.take(exit::MISMATCH));
        b.resume(next);
    }
    b.resume(done);
    Value::UNKNOWN
}

/// `Block(statements)`, from the rules seq-first, seq, block-end, block-next. It may end with
/// throw, break.
fn block(b: &mut Builder, node: SyntaxId) -> Value {
    let [statements] = b.children(node);
    b.inline();
    for item in b.items(statements) {
        b.eval(item);
    }
    Value::UNKNOWN
}

/// `Sum(rest)`, from the rules add-left, add-right, add, sum-none, sum-more. It may end with throw.
fn recur_sum(b: &mut Builder, rest: Items) -> (Value, [Flow; 1]) {
    let mut gives_0 = Flow::default();
    let result = b.temp();
    let mut done = Flow::default();
    if let Some((item, rest_2)) = b.split(rest) {
        let item_result = b.eval(item);
        let (value, [gives_0_2]) = b.recur(|b| self::recur_sum(b, rest_2));
        let add = b.apply(primitive::ADD, &[item_result, value]);
        b.assign(&[(result, add)]);
        b.park(&mut done);
        b.resume(gives_0_2);
        let constant = b.constant(0);
        let add_2 = b.apply(primitive::ADD, &[item_result, constant]);
        b.assign(&[(result, add_2)]);
        b.park(&mut done);
    } else {
        b.park(&mut gives_0);
    }
    b.resume(done);
    (result, [gives_0])
}

/// `Generate(★, element, clauses)`, from the rules if-test, seq-first, if-true, seq,
/// attempt-binding, matched, mismatched, append-element, iterate-list, element, when, for, append,
/// iterate, iterate-end, iterate-next, if-false. It may end with throw.
fn recur_generate(b: &mut Builder, list: Value, element: SyntaxId, clauses: Items) -> (Value, [Flow; 1]) {
    let mut gives_skip = Flow::default();
    let mut generate = Agenda::default();
    let mut next = Agenda::default();
    let list_result = b.temp();
    let count = b.temp();
    b.schedule(&mut generate, clauses);
    while let Some(clauses_2) = b.next(&mut generate) {
        if let Some((item, rest)) = b.split(clauses_2) {
            if let Some([test]) = b.children_if(item, syntax::WHEN) {
                let test_result = b.eval(test);
                let truth = b.apply(primitive::TRUTH, &[test_result]);
                let fork = b.fork();
                b.when(fork, truth, true);
                b.schedule(&mut generate, rest);
                b.when(fork, truth, false);
                b.park(&mut gives_skip);
            } else {
                let [pattern, list_2] = b.children(item);
                let list_result_2 = b.eval(list_2);
                let constant = b.constant(0);
                let constant_2 = b.constant(0);
                let count_2 = b.apply(primitive::COUNT, &[constant, constant_2]);
                b.assign(&[(list_result, list_result_2), (count, count_2)]);
                b.schedule(&mut next, (pattern, rest));
            }
        } else {
            let element_result = b.eval(element);
            let length = b.apply(primitive::LENGTH, &[list]);
            b.apply(primitive::PUT, &[list, length, element_result]);
            b.park(&mut gives_skip);
        }
    }
    while let Some((pattern_2, rest_2)) = b.next(&mut next) {
        let length_2 = b.apply(primitive::LENGTH, &[list_result]);
        let equal = b.apply(primitive::EQUAL, &[count, length_2]);
        let fork_2 = b.fork();
        b.when(fork_2, equal, true);
        b.park(&mut gives_skip);
        b.when(fork_2, equal, false);
        let item_2 = b.apply(primitive::ITEM, &[list_result, count]);
        let constant_3 = b.constant(1);
        let count_3 = b.apply(primitive::COUNT, &[count, constant_3]);
        let mark = b.mark();
        let (_, [gives_skip_2]) = b.recur(|b| self::recur_bind(b, pattern_2, item_2));
        let mut caught = b.catch(mark, &[exit::MISMATCH]);
        b.resume(gives_skip_2);
        let (_, [gives_skip_3]) = b.recur(|b| self::recur_generate(b, list, element, rest_2));
        b.resume(gives_skip_3);
        b.assign(&[(list_result, list_result), (count, count_3)]);
        b.schedule(&mut next, (pattern_2, rest_2));
        b.resume(caught.take(exit::MISMATCH));
        b.assign(&[(list_result, list_result), (count, count_3)]);
        b.schedule(&mut next, (pattern_2, rest_2));
    }
    (Value::UNKNOWN, [gives_skip])
}

/// `Bind(pattern, ★)`, from the rules seq-first, seq, attempt-binding, matched, mismatched,
/// anything, capture, exactly, either, items, items-end, items-next, not-exactly, wrong-length. It
/// may end with mismatch.
fn recur_bind(b: &mut Builder, pattern: SyntaxId, subject_result: Value) -> (Value, [Flow; 1]) {
    let mut gives_skip = Flow::default();
    let mut bind = Agenda::default();
    let mut bind_each = Agenda::default();
    let count = b.temp();
    b.schedule(&mut bind, pattern);
    while let Some(pattern_2) = b.next(&mut bind) {
        if let Some([]) = b.children_if(pattern_2, syntax::ANYTHING) {
            b.park(&mut gives_skip);
        } else if let Some([name]) = b.children_if(pattern_2, syntax::CAPTURE) {
            b.apply(primitive::STORE, &[name.into(), subject_result]);
            b.park(&mut gives_skip);
        } else if let Some([value]) = b.children_if(pattern_2, syntax::EXACTLY) {
            let equal = b.apply(primitive::EQUAL, &[subject_result, value.into()]);
            let fork = b.fork();
            b.when(fork, equal, true);
            b.park(&mut gives_skip);
            b.when(fork, equal, false);
            b.raise(exit::MISMATCH, None);
        } else if let Some([left, right]) = b.children_if(pattern_2, syntax::EITHER) {
            let mark = b.mark();
            let (_, [gives_skip_2]) = b.recur(|b| self::recur_bind(b, left, subject_result));
            let mut caught = b.catch(mark, &[exit::MISMATCH]);
            b.resume(gives_skip_2);
            b.park(&mut gives_skip);
            b.resume(caught.take(exit::MISMATCH));
            b.schedule(&mut bind, right);
        } else {
            let [patterns] = b.children(pattern_2);
            let constant = b.constant(0);
            let constant_2 = b.constant(0);
            let count_2 = b.apply(primitive::COUNT, &[constant, constant_2]);
            b.assign(&[(count, count_2)]);
            b.schedule(&mut bind_each, Items::from(patterns));
        }
    }
    while let Some(patterns_2) = b.next(&mut bind_each) {
        if let Some((item, rest)) = b.split(patterns_2) {
            let length_to_match = b.apply(primitive::LENGTH_TO_MATCH, &[subject_result]);
            let equal_2 = b.apply(primitive::EQUAL, &[count, length_to_match]);
            let fork_2 = b.fork();
            b.when(fork_2, equal_2, false);
            let item_2 = b.apply(primitive::ITEM, &[subject_result, count]);
            let constant_3 = b.constant(1);
            let count_3 = b.apply(primitive::COUNT, &[count, constant_3]);
            let (_, [gives_skip_3]) = b.recur(|b| self::recur_bind(b, item, item_2));
            b.resume(gives_skip_3);
            b.assign(&[(count, count_3)]);
            b.schedule(&mut bind_each, rest);
            b.when(fork_2, equal_2, true);
            b.raise(exit::MISMATCH, None);
        } else {
            let length_to_match_2 = b.apply(primitive::LENGTH_TO_MATCH, &[subject_result]);
            let equal_3 = b.apply(primitive::EQUAL, &[count, length_to_match_2]);
            let fork_3 = b.fork();
            b.when(fork_3, equal_3, true);
            b.park(&mut gives_skip);
            b.when(fork_3, equal_3, false);
            b.raise(exit::MISMATCH, None);
        }
    }
    (Value::UNKNOWN, [gives_skip])
}
}
