// Generated from `python.sem`. Edit that file and generate again; do not edit this one.

use semflow_framework::builder::prelude::*;

use super::exit;
use super::primitive;
use super::syntax;

/// Adds the graph of `node` to the current flow.
pub fn construct(b: &mut Builder, node: SyntaxId) -> Value {
    match b.tree().constructor_id(node) {
        Some(syntax::CONSTANT) => constant(b, node),
        Some(syntax::OPAQUE) => opaque(b, node),
        Some(syntax::LOCAL) => local(b, node),
        Some(syntax::PARAMETER) => parameter(b, node),
        Some(syntax::OPEN) => open(b, node),
        Some(syntax::ENCLOSING) => enclosing(b, node),
        Some(syntax::NAMED) => named(b, node),
        Some(syntax::ATTRIBUTE) => attribute(b, node),
        Some(syntax::SPECIAL) => special(b, node),
        Some(syntax::SUBSCRIPT) => subscript(b, node),
        Some(syntax::CALL) => call(b, node),
        Some(syntax::KEYWORD) => keyword(b, node),
        Some(syntax::PAIR) => pair(b, node),
        Some(syntax::STARRED) => starred(b, node),
        Some(syntax::DOUBLE_STARRED) => double_starred(b, node),
        Some(syntax::HALTING) => halting(b, node),
        Some(syntax::REFLECTIVE) => reflective(b, node),
        Some(syntax::DISPLAY) => display(b, node),
        Some(syntax::TUPLE) => tuple(b, node),
        Some(syntax::HASHED) => hashed(b, node),
        Some(syntax::SET) => set(b, node),
        Some(syntax::BUNDLE) => bundle(b, node),
        Some(syntax::INTERPOLATED) => interpolated(b, node),
        Some(syntax::FORMATTED) => formatted(b, node),
        Some(syntax::UNARY) => unary(b, node),
        Some(syntax::NOT) => not(b, node),
        Some(syntax::BINARY) => binary(b, node),
        Some(syntax::CHAIN) => chain(b, node),
        Some(syntax::AND) => and(b, node),
        Some(syntax::OR) => or(b, node),
        Some(syntax::CONDITIONAL) => conditional(b, node),
        Some(syntax::COMPREHENSION) => comprehension(b, node),
        Some(syntax::SET_COMPREHENSION) => set_comprehension(b, node),
        Some(syntax::DICT_COMPREHENSION) => dict_comprehension(b, node),
        Some(syntax::GENERATOR) => generator(b, node),
        Some(syntax::ITERABLE) => iterable(b, node),
        Some(syntax::YIELD) => yield_(b, node),
        Some(syntax::DELEGATE) => delegate(b, node),
        Some(syntax::CLOSURE) => closure(b, node),
        Some(syntax::SUSPENDED) => suspended(b, node),
        Some(syntax::CLASS) => class(b, node),
        Some(syntax::DECORATED) => decorated(b, node),
        Some(syntax::ANNOTATION) => annotation(b, node),
        Some(syntax::NEEDED) => needed(b, node),
        Some(syntax::TRUTH) => truth(b, node),
        Some(syntax::PLAIN) => plain(b, node),
        Some(syntax::ALWAYS) => always(b, node),
        Some(syntax::BOTH) => both(b, node),
        Some(syntax::EITHER) => either(b, node),
        Some(syntax::OPPOSITE) => opposite(b, node),
        Some(syntax::CHOICE) => choice(b, node),
        Some(syntax::PASS) => pass(b, node),
        Some(syntax::EXPRESSION) => expression(b, node),
        Some(syntax::ASSIGN) => assign(b, node),
        Some(syntax::ASSIGN_EACH) => assign_each(b, node),
        Some(syntax::UPDATE_LOCAL) => update_local(b, node),
        Some(syntax::UPDATE_OPEN) => update_open(b, node),
        Some(syntax::UPDATE_ATTRIBUTE) => update_attribute(b, node),
        Some(syntax::UPDATE_ITEM) => update_item(b, node),
        Some(syntax::DELETE) => delete(b, node),
        Some(syntax::IMPORT) => import(b, node),
        Some(syntax::IF) => if_(b, node),
        Some(syntax::WHILE) => while_(b, node),
        Some(syntax::FOR) => for_(b, node),
        Some(syntax::FOR_LITERAL) => for_literal(b, node),
        Some(syntax::FOR_RANGE) => for_range(b, node),
        Some(syntax::BREAK) => break_(b, node),
        Some(syntax::CONTINUE) => continue_(b, node),
        Some(syntax::RETURN) => return_(b, node),
        Some(syntax::RAISE) => raise(b, node),
        Some(syntax::ASSERT) => assert(b, node),
        Some(syntax::TRY) => try_(b, node),
        Some(syntax::TRY_STAR) => try_star(b, node),
        Some(syntax::FINALLY) => finally(b, node),
        Some(syntax::SHARED_FINALLY) => shared_finally(b, node),
        Some(syntax::WITH) => with(b, node),
        Some(syntax::MATCH) => match_(b, node),
        Some(syntax::BLOCK) => block(b, node),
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

/// `Opaque`, from the rule opaque.
fn opaque(b: &mut Builder, _: SyntaxId) -> Value {
    b.enter();
    let opaque = b.apply(primitive::OPAQUE, &[]);
    b.exit();
    opaque
}

/// `Local(name)`, from the rule local. It may end with raise.
fn local(b: &mut Builder, node: SyntaxId) -> Value {
    let [name] = b.children(node);
    b.enter();
    let load = b.apply(primitive::LOAD, &[name.into()]);
    b.exit();
    load
}

/// `Parameter(name)`, from the rule parameter.
fn parameter(b: &mut Builder, node: SyntaxId) -> Value {
    let [name] = b.children(node);
    b.enter();
    let load_parameter = b.apply(primitive::LOAD_PARAMETER, &[name.into()]);
    b.exit();
    load_parameter
}

/// `Open(name)`, from the rule open. It may end with raise.
fn open(b: &mut Builder, node: SyntaxId) -> Value {
    let [name] = b.children(node);
    b.enter();
    let load_open = b.apply(primitive::LOAD_OPEN, &[name.into()]);
    b.exit();
    load_open
}

/// `Enclosing(name)`, from the rule enclosing. It may end with raise.
fn enclosing(b: &mut Builder, node: SyntaxId) -> Value {
    let [name] = b.children(node);
    b.enter();
    let load_parameter = b.apply(primitive::LOAD_PARAMETER, &[name.into()]);
    let class_lookup = b.apply(primitive::CLASS_LOOKUP, &[load_parameter]);
    b.exit();
    class_lookup
}

/// `Named(target, value)`, from the rules named-value, then-first, named, then. It may end with
/// raise.
fn named(b: &mut Builder, node: SyntaxId) -> Value {
    let [target, value] = b.children(node);
    b.enter();
    let value_result = b.eval(value);
    b.apply(primitive::TAKE_SIGNALS, &[]);
    let (_, [gives_skip]) = b.recur(|b| self::recur_bind(b, target, value_result));
    b.resume(gives_skip);
    b.exit();
    value_result
}

/// `Attribute(object, name)`, from the rules attribute-object, attribute. It may end with raise.
fn attribute(b: &mut Builder, node: SyntaxId) -> Value {
    let [object, name] = b.children(node);
    b.enter();
    let object_result = b.eval(object);
    let get_attribute = b.apply(primitive::GET_ATTRIBUTE, &[object_result, name.into()]);
    b.exit();
    get_attribute
}

/// `Special(object, name)`, from the rules special-object, special. It may end with raise.
fn special(b: &mut Builder, node: SyntaxId) -> Value {
    let [object, name] = b.children(node);
    b.enter();
    let object_result = b.eval(object);
    let get_special = b.apply(primitive::GET_SPECIAL, &[object_result, name.into()]);
    b.exit();
    get_special
}

/// `Subscript(object, index)`, from the rules subscript-object, subscript-index, subscript. It may
/// end with raise.
fn subscript(b: &mut Builder, node: SyntaxId) -> Value {
    let [object, index] = b.children(node);
    b.enter();
    let object_result = b.eval(object);
    let index_result = b.eval(index);
    let get_item = b.apply(primitive::GET_ITEM, &[object_result, index_result]);
    b.exit();
    get_item
}

/// `Call(callee, args)`, from the rules call-callee, call-args, call. It may end with raise.
fn call(b: &mut Builder, node: SyntaxId) -> Value {
    let [callee, args] = b.children(node);
    b.enter();
    let callee_result = b.eval(callee);
    let args_results = b.eval_each(args);
    let code = b.apply(primitive::ENTER, &[callee_result, args_results.into()]);
    let code_result = b.call(code, &[exit::RAISE]);
    b.exit();
    code_result
}

/// `Keyword(value, name)`, from the rules keyword-value, keyword. It may end with raise.
fn keyword(b: &mut Builder, node: SyntaxId) -> Value {
    let [value, name] = b.children(node);
    b.enter();
    let value_result = b.eval(value);
    let entry = b.apply(primitive::ENTRY, &[name.into(), value_result]);
    b.exit();
    entry
}

/// `Pair(key, value)`, from the rules pair-key, pair-value, keyed. It may end with raise.
fn pair(b: &mut Builder, node: SyntaxId) -> Value {
    let [key, value] = b.children(node);
    b.enter();
    let key_result = b.eval(key);
    let value_result = b.eval(value);
    let entry = b.apply(primitive::ENTRY, &[key_result, value_result]);
    b.exit();
    entry
}

/// `Starred(value)`, from the rules starred-value, starred. It may end with raise.
fn starred(b: &mut Builder, node: SyntaxId) -> Value {
    let [value] = b.children(node);
    b.enter();
    let value_result = b.eval(value);
    let unpack = b.apply(primitive::UNPACK, &[value_result]);
    let part = b.apply(primitive::PART, &[unpack]);
    let spread = b.apply(primitive::SPREAD, &[part]);
    b.exit();
    spread
}

/// `DoubleStarred(value)`, from the rules double-starred-value, entries. It may end with raise.
fn double_starred(b: &mut Builder, node: SyntaxId) -> Value {
    let [value] = b.children(node);
    b.enter();
    let value_result = b.eval(value);
    let entries = b.apply(primitive::ENTRIES, &[value_result]);
    b.exit();
    entries
}

/// `Halting(name, callee)`, from the rules halting-callee, halting. It may end with raise.
fn halting(b: &mut Builder, node: SyntaxId) -> Value {
    let [_, callee] = b.children(node);
    b.enter();
    let callee_result = b.eval(callee);
    let known = b.apply(primitive::KNOWN, &[callee_result]);
    b.exit();
    known
}

/// `Reflective(callee)`, from the rule reflective. It may end with raise.
fn reflective(b: &mut Builder, node: SyntaxId) -> Value {
    let [callee] = b.children(node);
    b.enter();
    let callee_result = b.eval(callee);
    b.exit();
    callee_result
}

/// `Display(items)`, from the rules display-items, display. It may end with raise.
fn display(b: &mut Builder, node: SyntaxId) -> Value {
    let [items] = b.children(node);
    b.enter();
    let items_results = b.eval_each(items);
    let build = b.apply(primitive::BUILD, &[items_results.into()]);
    b.exit();
    build
}

/// `Tuple(items)`, from the rules tuple-items, tuple. It may end with raise.
fn tuple(b: &mut Builder, node: SyntaxId) -> Value {
    let [items] = b.children(node);
    b.enter();
    let items_results = b.eval_each(items);
    let build_tuple = b.apply(primitive::BUILD_TUPLE, &[items_results.into()]);
    b.exit();
    build_tuple
}

/// `Hashed(items)`, from the rules hashed-items, hashed. It may end with raise.
fn hashed(b: &mut Builder, node: SyntaxId) -> Value {
    let [items] = b.children(node);
    b.enter();
    let items_results = b.eval_each(items);
    let build_hashed = b.apply(primitive::BUILD_HASHED, &[items_results.into()]);
    b.exit();
    build_hashed
}

/// `Set(items)`, from the rules set-items, set. It may end with raise.
fn set(b: &mut Builder, node: SyntaxId) -> Value {
    let [items] = b.children(node);
    b.enter();
    let items_results = b.eval_each(items);
    let build_set = b.apply(primitive::BUILD_SET, &[items_results.into()]);
    b.exit();
    build_set
}

/// `Bundle(items)`, from the rules bundle-items, bundle. It may end with raise.
fn bundle(b: &mut Builder, node: SyntaxId) -> Value {
    let [items] = b.children(node);
    b.enter();
    let items_results = b.eval_each(items);
    let bundle = b.apply(primitive::BUNDLE, &[items_results.into()]);
    b.exit();
    bundle
}

/// `Interpolated(fields)`, from the rules interpolated-fields, text. It may end with raise.
fn interpolated(b: &mut Builder, node: SyntaxId) -> Value {
    let [fields] = b.children(node);
    b.enter();
    let fields_results = b.eval_each(fields);
    let interpolate = b.apply(primitive::INTERPOLATE, &[fields_results.into()]);
    b.exit();
    interpolate
}

/// `Formatted(value, specification)`, from the rules formatted-value, formatted-specification,
/// formatted. It may end with raise.
fn formatted(b: &mut Builder, node: SyntaxId) -> Value {
    let [value, specification] = b.children(node);
    b.enter();
    let value_result = b.eval(value);
    let specification_results = b.eval_each(specification);
    let format = b.apply(primitive::FORMAT, &[value_result, specification_results.into()]);
    b.exit();
    format
}

/// `Unary(symbol, operand)`, from the rules unary-operand, unary. It may end with raise.
fn unary(b: &mut Builder, node: SyntaxId) -> Value {
    let [symbol, operand] = b.children(node);
    b.enter();
    let operand_result = b.eval(operand);
    let unary = b.apply(primitive::UNARY, &[symbol.into(), operand_result]);
    b.exit();
    unary
}

/// `Not(operand)`, from the rules not-operand, not. It may end with raise.
fn not(b: &mut Builder, node: SyntaxId) -> Value {
    let [operand] = b.children(node);
    b.enter();
    let operand_result = b.eval(operand);
    let not = b.apply(primitive::NOT, &[operand_result]);
    b.exit();
    not
}

/// `Binary(left, operator, right)`, from the rules binary-left, binary-right, plus, identity,
/// overloaded, divided, is, is-not. It may end with raise.
fn binary(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, operator, right] = b.children(node);
    b.enter();
    let result = b.result();
    let mut done = Flow::default();
    let left_result = b.eval(left);
    let right_result = b.eval(right);
    if let Some([]) = b.children_if(operator, syntax::PLUS) {
        let add = b.apply(primitive::ADD, &[left_result, right_result]);
        b.assign(&[(result, add)]);
        b.park(&mut done);
    } else if let Some([symbol]) = b.children_if(operator, syntax::IDENTITY) {
        let identity = b.apply(primitive::IDENTITY, &[symbol.into(), left_result, right_result]);
        b.assign(&[(result, identity)]);
        b.park(&mut done);
    } else if let Some([symbol_2]) = b.children_if(operator, syntax::OVERLOADED) {
        let binary = b.apply(primitive::BINARY, &[symbol_2.into(), left_result, right_result]);
        b.assign(&[(result, binary)]);
        b.park(&mut done);
    } else if let Some([symbol_3]) = b.children_if(operator, syntax::DIVIDED) {
        b.apply(primitive::CHECK_DIVISOR, &[left_result, right_result]);
        let binary_2 = b.apply(primitive::BINARY, &[symbol_3.into(), left_result, right_result]);
        b.assign(&[(result, binary_2)]);
        b.park(&mut done);
    } else if let Some([]) = b.children_if(operator, syntax::IS_SINGLETON) {
        let is_singleton = b.apply(primitive::IS_SINGLETON, &[left_result, right_result]);
        b.apply(primitive::FINALIZE, &[]);
        b.assign(&[(result, is_singleton)]);
        b.park(&mut done);
    } else {
        let is_not_singleton = b.apply(primitive::IS_NOT_SINGLETON, &[left_result, right_result]);
        b.apply(primitive::FINALIZE, &[]);
        b.assign(&[(result, is_not_singleton)]);
        b.park(&mut done);
    }
    b.resume(done);
    b.exit();
    result
}

/// `Chain(left, links)`, from the rules chain-left, comparing-right, compared-outcome, plus,
/// identity, overloaded, divided, is, is-not, chain-none, chain-next, comparing, chain-end,
/// chain-true, chain-false. It may end with raise.
fn chain(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, links] = b.children(node);
    b.enter();
    let result = b.result();
    let mut comparing = Agenda::default();
    let left_result = b.temp();
    let mut compared = Agenda::default();
    let add = b.temp();
    let right_result = b.temp();
    let mut done = Flow::default();
    let left_result_2 = b.eval(left);
    if let Some((item, rest)) = b.split(links) {
        let [operator, right] = b.children(item);
        b.assign(&[(left_result, left_result_2)]);
        b.schedule(&mut comparing, (right, operator, rest));
    } else {
        b.assign(&[(result, left_result_2)]);
        b.park(&mut done);
    }
    while comparing.has_work() || compared.has_work() {
        while let Some((right_2, operator_2, rest_2)) = b.next(&mut comparing) {
            let right_result_2 = b.eval(right_2);
            if let Some([]) = b.children_if(operator_2, syntax::PLUS) {
                let add_2 = b.apply(primitive::ADD, &[left_result, right_result_2]);
                b.assign(&[(add, add_2), (right_result, right_result_2)]);
                b.schedule(&mut compared, rest_2);
            } else if let Some([symbol]) = b.children_if(operator_2, syntax::IDENTITY) {
                let identity =
                    b.apply(primitive::IDENTITY, &[symbol.into(), left_result, right_result_2]);
                b.assign(&[(add, identity), (right_result, right_result_2)]);
                b.schedule(&mut compared, rest_2);
            } else if let Some([symbol_2]) = b.children_if(operator_2, syntax::OVERLOADED) {
                let binary =
                    b.apply(primitive::BINARY, &[symbol_2.into(), left_result, right_result_2]);
                b.assign(&[(add, binary), (right_result, right_result_2)]);
                b.schedule(&mut compared, rest_2);
            } else if let Some([symbol_3]) = b.children_if(operator_2, syntax::DIVIDED) {
                b.apply(primitive::CHECK_DIVISOR, &[left_result, right_result_2]);
                let binary_2 =
                    b.apply(primitive::BINARY, &[symbol_3.into(), left_result, right_result_2]);
                b.assign(&[(add, binary_2), (right_result, right_result_2)]);
                b.schedule(&mut compared, rest_2);
            } else if let Some([]) = b.children_if(operator_2, syntax::IS_SINGLETON) {
                let is_singleton = b.apply(primitive::IS_SINGLETON, &[left_result, right_result_2]);
                b.apply(primitive::FINALIZE, &[]);
                b.assign(&[(add, is_singleton), (right_result, right_result_2)]);
                b.schedule(&mut compared, rest_2);
            } else {
                let is_not_singleton =
                    b.apply(primitive::IS_NOT_SINGLETON, &[left_result, right_result_2]);
                b.apply(primitive::FINALIZE, &[]);
                b.assign(&[(add, is_not_singleton), (right_result, right_result_2)]);
                b.schedule(&mut compared, rest_2);
            }
        }
        while let Some(rest_3) = b.next(&mut compared) {
            if let Some((item_2, rest_4)) = b.split(rest_3) {
                let [operator_3, right_3] = b.children(item_2);
                let truth = b.apply(primitive::TRUTH, &[add]);
                let fork = b.fork();
                b.when(fork, truth, true);
                b.assign(&[(left_result, right_result)]);
                b.schedule(&mut comparing, (right_3, operator_3, rest_4));
                b.when(fork, truth, false);
                b.assign(&[(result, add)]);
                b.park(&mut done);
            } else {
                b.assign(&[(result, add)]);
                b.park(&mut done);
            }
        }
    }
    b.resume(done);
    b.exit();
    result
}

/// `And(left, right)`, from the rules and-left, and-true, and-false. It may end with raise.
fn and(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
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
    b.exit();
    result
}

/// `Or(left, right)`, from the rules or-left, or-true, or-false. It may end with raise.
fn or(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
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
    b.exit();
    result
}

/// `Conditional(test, then, orelse)`, from the rules conditional-test, then-arm, else-arm. It may
/// end with raise.
fn conditional(b: &mut Builder, node: SyntaxId) -> Value {
    let [test, then, orelse] = b.children(node);
    b.enter();
    let result = b.result();
    let mut done = Flow::default();
    let mark = b.mark_for(&[exit::FAIL]);
    b.eval(test);
    let mut caught = b.catch(mark, &[exit::FAIL]);
    let then_result = b.eval(then);
    b.assign(&[(result, then_result)]);
    b.park(&mut done);
    b.resume(caught.take(exit::FAIL));
    let orelse_result = b.eval(orelse);
    b.assign(&[(result, orelse_result)]);
    b.resume(done);
    b.exit();
    result
}

/// `Comprehension(locals, clauses, element)`, from the rules then-first, then, comprehension. It
/// may end with raise.
fn comprehension(b: &mut Builder, node: SyntaxId) -> Value {
    let [_, clauses, element] = b.children(node);
    b.enter();
    let build = b.apply(primitive::BUILD, &[]);
    let (_, [gives_skip]) =
        b.recur(|b| self::recur_clauses(b, build, Items::from(clauses), Items::from(element)));
    b.resume(gives_skip);
    b.exit();
    build
}

/// `SetComprehension(locals, clauses, element)`, from the rules then-first, then, set-of. It may
/// end with raise.
fn set_comprehension(b: &mut Builder, node: SyntaxId) -> Value {
    let [_, clauses, element] = b.children(node);
    b.enter();
    let empty_set = b.apply(primitive::EMPTY_SET, &[]);
    let (_, [gives_skip]) =
        b.recur(|b| self::recur_clauses(b, empty_set, Items::from(clauses), Items::from(element)));
    b.resume(gives_skip);
    b.exit();
    empty_set
}

/// `DictComprehension(locals, clauses, element)`, from the rules then-first, then, dict-of. It may
/// end with raise.
fn dict_comprehension(b: &mut Builder, node: SyntaxId) -> Value {
    let [_, clauses, element] = b.children(node);
    b.enter();
    let empty_dict = b.apply(primitive::EMPTY_DICT, &[]);
    let (_, [gives_skip]) =
        b.recur(|b| self::recur_clauses(b, empty_dict, Items::from(clauses), Items::from(element)));
    b.resume(gives_skip);
    b.exit();
    empty_dict
}

/// `Generator(iterable, code)`, from the rules generator-iterable, generator. It may end with
/// raise.
fn generator(b: &mut Builder, node: SyntaxId) -> Value {
    let [iterable, code] = b.children(node);
    b.enter();
    let iterable_result = b.eval(iterable);
    let iterator = b.apply(primitive::ITERATOR, &[iterable_result]);
    let start_generator = b.apply(primitive::START_GENERATOR, &[code.into(), iterator]);
    b.exit();
    start_generator
}

/// `Iterable`, from the rule iterable.
fn iterable(b: &mut Builder, _: SyntaxId) -> Value {
    b.enter();
    let handed = b.apply(primitive::HANDED, &[]);
    b.exit();
    handed
}

/// `Yield(value)`, from the rules yield-value, yield. It may end with raise.
fn yield_(b: &mut Builder, node: SyntaxId) -> Value {
    let [value] = b.children(node);
    b.enter();
    let value_result = b.eval(value);
    let suspend = b.apply(primitive::SUSPEND, &[value_result]);
    b.exit();
    suspend
}

/// `Delegate(value)`, from the rules delegate-value, delegate. It may end with raise.
fn delegate(b: &mut Builder, node: SyntaxId) -> Value {
    let [value] = b.children(node);
    b.enter();
    let value_result = b.eval(value);
    let delegate = b.apply(primitive::DELEGATE, &[value_result]);
    b.exit();
    delegate
}

/// `Closure(defaults, code)`, from the rules closure-defaults, closure. It may end with raise.
fn closure(b: &mut Builder, node: SyntaxId) -> Value {
    let [defaults, code] = b.children(node);
    b.enter();
    let defaults_results = b.eval_each(defaults);
    let closure = b.apply(primitive::CLOSURE, &[code.into(), defaults_results.into()]);
    b.exit();
    closure
}

/// `Suspended(defaults, code)`, from the rules suspended-defaults, suspended. It may end with
/// raise.
fn suspended(b: &mut Builder, node: SyntaxId) -> Value {
    let [defaults, code] = b.children(node);
    b.enter();
    let defaults_results = b.eval_each(defaults);
    let generator = b.apply(primitive::GENERATOR, &[code.into(), defaults_results.into()]);
    b.exit();
    generator
}

/// `Class(bases, code)`, from the rules class-bases, class. It may end with raise.
fn class(b: &mut Builder, node: SyntaxId) -> Value {
    let [bases, code] = b.children(node);
    b.enter();
    let bases_results = b.eval_each(bases);
    let build_class = b.apply(primitive::BUILD_CLASS, &[code.into(), bases_results.into()]);
    b.exit();
    build_class
}

/// `Decorated(decorator, definition)`, from the rules decorated-decorator, decorated-definition,
/// decorated. It may end with raise.
fn decorated(b: &mut Builder, node: SyntaxId) -> Value {
    let [decorator, definition] = b.children(node);
    b.enter();
    let decorator_result = b.eval(decorator);
    let definition_result = b.eval(definition);
    let code = b.apply(primitive::ENTER, &[decorator_result, definition_result]);
    let code_result = b.call(code, &[exit::RAISE]);
    b.exit();
    code_result
}

/// `Annotation`, from the rule annotation. It may end with raise.
fn annotation(b: &mut Builder, _: SyntaxId) -> Value {
    b.enter();
    let annotate = b.apply(primitive::ANNOTATE, &[]);
    b.exit();
    annotate
}

/// `Needed(value)`, from the rules needed-value, needed. It may end with raise.
fn needed(b: &mut Builder, node: SyntaxId) -> Value {
    let [value] = b.children(node);
    b.enter();
    let value_result = b.eval(value);
    b.apply(primitive::CHECK_NEEDED, &[value_result]);
    b.exit();
    value_result
}

/// `Truth(value)`, from the rules truth-value, truth-holds, truth-fails. It may end with raise,
/// fail.
fn truth(b: &mut Builder, node: SyntaxId) -> Value {
    let [value] = b.children(node);
    b.enter();
    let mut done = Flow::default();
    let value_result = b.eval(value);
    let truth = b.apply(primitive::TRUTH, &[value_result]);
    let fork = b.fork();
    b.when(fork, truth, true);
    b.park(&mut done);
    b.when(fork, truth, false);
    b.raise(exit::FAIL, None);
    b.resume(done);
    b.exit();
    Value::UNKNOWN
}

/// `Plain(value)`, from the rules plain-value, plain-holds, plain-fails. It may end with raise,
/// fail.
fn plain(b: &mut Builder, node: SyntaxId) -> Value {
    let [value] = b.children(node);
    b.enter();
    let mut done = Flow::default();
    let value_result = b.eval(value);
    let plain_truth = b.apply(primitive::PLAIN_TRUTH, &[value_result]);
    let fork = b.fork();
    b.when(fork, plain_truth, true);
    b.park(&mut done);
    b.when(fork, plain_truth, false);
    b.raise(exit::FAIL, None);
    b.resume(done);
    b.exit();
    Value::UNKNOWN
}

/// `Always`, from the rule always.
fn always(b: &mut Builder, _: SyntaxId) -> Value {
    b.enter();
    b.exit();
    Value::UNKNOWN
}

/// `Both(left, right)`, from the rules both-left, both. It may end with raise, fail.
fn both(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
    b.eval(left);
    let right_result = b.eval(right);
    b.exit();
    right_result
}

/// `Either(left, right)`, from the rules either-left, either-holds, either-fails. It may end with
/// raise, fail.
fn either(b: &mut Builder, node: SyntaxId) -> Value {
    let [left, right] = b.children(node);
    b.enter();
    let result = b.result();
    let mut done = Flow::default();
    let mark = b.mark_for(&[exit::FAIL]);
    b.eval(left);
    let mut caught = b.catch(mark, &[exit::FAIL]);
    b.assign(&[(result, Value::UNKNOWN)]);
    b.park(&mut done);
    b.resume(caught.take(exit::FAIL));
    let right_result = b.eval(right);
    b.assign(&[(result, right_result)]);
    b.resume(done);
    b.exit();
    result
}

/// `Opposite(operand)`, from the rules opposite-operand, opposite-holds, opposite-fails. It may end
/// with raise, fail.
fn opposite(b: &mut Builder, node: SyntaxId) -> Value {
    let [operand] = b.children(node);
    b.enter();
    let mark = b.mark_for(&[exit::FAIL]);
    b.eval(operand);
    let mut caught = b.catch(mark, &[exit::FAIL]);
    b.raise(exit::FAIL, None);
    b.resume(caught.take(exit::FAIL));
    b.exit();
    Value::UNKNOWN
}

/// `Choice(test, then, orelse)`, from the rules choice-test, choice-then, choice-else. It may end
/// with raise, fail.
fn choice(b: &mut Builder, node: SyntaxId) -> Value {
    let [test, then, orelse] = b.children(node);
    b.enter();
    let result = b.result();
    let mut done = Flow::default();
    let mark = b.mark_for(&[exit::FAIL]);
    b.eval(test);
    let mut caught = b.catch(mark, &[exit::FAIL]);
    let then_result = b.eval(then);
    b.assign(&[(result, then_result)]);
    b.park(&mut done);
    b.resume(caught.take(exit::FAIL));
    let orelse_result = b.eval(orelse);
    b.assign(&[(result, orelse_result)]);
    b.resume(done);
    b.exit();
    result
}

/// `Pass`, from the rule pass.
fn pass(b: &mut Builder, _: SyntaxId) -> Value {
    b.enter();
    b.exit();
    Value::UNKNOWN
}

/// `Expression(value)`, from the rules expression-value, expression. It may end with raise.
fn expression(b: &mut Builder, node: SyntaxId) -> Value {
    let [value] = b.children(node);
    b.enter();
    b.eval(value);
    b.exit();
    Value::UNKNOWN
}

/// `Assign(targets, value)`, from the rules assign-value, assign-end, assign-next, seq-first, seq.
/// It may end with raise.
fn assign(b: &mut Builder, node: SyntaxId) -> Value {
    let [targets, value] = b.children(node);
    b.enter();
    let mut bind = Agenda::default();
    let mut done = Flow::default();
    let value_result = b.eval(value);
    if let Some((item, rest)) = b.split(targets) {
        b.schedule(&mut bind, (item, rest));
    } else {
        b.park(&mut done);
    }
    while let Some((item_2, rest_2)) = b.next(&mut bind) {
        let (_, [gives_skip]) = b.recur(|b| self::recur_bind(b, item_2, value_result));
        b.resume(gives_skip);
        if let Some((item_3, rest_3)) = b.split(rest_2) {
            b.schedule(&mut bind, (item_3, rest_3));
        } else {
            b.park(&mut done);
        }
    }
    b.resume(done);
    b.exit();
    Value::UNKNOWN
}

/// `AssignEach(targets, values)`, from the rules assign-each-values, pair-end, pair-next,
/// seq-first, seq. It may end with raise.
fn assign_each(b: &mut Builder, node: SyntaxId) -> Value {
    let [targets, values] = b.children(node);
    b.enter();
    let mut bind = Agenda::default();
    let value = b.temp();
    let mut done = Flow::default();
    let values_results = b.eval_each(values);
    if let Some((item, rest)) = b.split(targets) {
        if let Some((value_2, rest_2)) = b.split_values(values_results) {
            b.assign(&[(value, value_2)]);
            b.schedule(&mut bind, (item, rest, rest_2));
        } else {
            b.stop();
        }
    } else {
        b.park(&mut done);
    }
    while let Some((item_2, rest_3, rest_4)) = b.next(&mut bind) {
        let (_, [gives_skip]) = b.recur(|b| self::recur_bind(b, item_2, value));
        b.resume(gives_skip);
        if let Some((item_3, rest_5)) = b.split(rest_3) {
            if let Some((value_3, rest_6)) = b.split_values(rest_4) {
                b.assign(&[(value, value_3)]);
                b.schedule(&mut bind, (item_3, rest_5, rest_6));
            } else {
                b.stop();
            }
        } else {
            b.park(&mut done);
        }
    }
    b.resume(done);
    b.exit();
    Value::UNKNOWN
}

/// `UpdateLocal(name, operator, value)`, from the rules binary-right, plus, identity, overloaded,
/// divided, is, is-not, store-value, store, update-local. It may end with raise.
fn update_local(b: &mut Builder, node: SyntaxId) -> Value {
    let [name, operator, value] = b.children(node);
    b.enter();
    let mut join = Flow::default();
    let add = b.temp();
    let load = b.apply(primitive::LOAD, &[name.into()]);
    let value_result = b.eval(value);
    if let Some([]) = b.children_if(operator, syntax::PLUS) {
        let add_2 = b.apply(primitive::ADD, &[load, value_result]);
        b.assign(&[(add, add_2)]);
        b.park(&mut join);
    } else if let Some([symbol]) = b.children_if(operator, syntax::IDENTITY) {
        let identity = b.apply(primitive::IDENTITY, &[symbol.into(), load, value_result]);
        b.assign(&[(add, identity)]);
        b.park(&mut join);
    } else if let Some([symbol_2]) = b.children_if(operator, syntax::OVERLOADED) {
        let binary = b.apply(primitive::BINARY, &[symbol_2.into(), load, value_result]);
        b.assign(&[(add, binary)]);
        b.park(&mut join);
    } else if let Some([symbol_3]) = b.children_if(operator, syntax::DIVIDED) {
        b.apply(primitive::CHECK_DIVISOR, &[load, value_result]);
        let binary_2 = b.apply(primitive::BINARY, &[symbol_3.into(), load, value_result]);
        b.assign(&[(add, binary_2)]);
        b.park(&mut join);
    } else if let Some([]) = b.children_if(operator, syntax::IS_SINGLETON) {
        let is_singleton = b.apply(primitive::IS_SINGLETON, &[load, value_result]);
        b.apply(primitive::FINALIZE, &[]);
        b.assign(&[(add, is_singleton)]);
        b.park(&mut join);
    } else {
        let is_not_singleton = b.apply(primitive::IS_NOT_SINGLETON, &[load, value_result]);
        b.apply(primitive::FINALIZE, &[]);
        b.assign(&[(add, is_not_singleton)]);
        b.park(&mut join);
    }
    b.resume(join);
    b.apply(primitive::STORE, &[name.into(), add]);
    b.exit();
    Value::UNKNOWN
}

/// `UpdateOpen(name, operator, value)`, from the rules binary-right, plus, identity, overloaded,
/// divided, is, is-not, store-open-value, store, store-open, update-open. It may end with raise.
fn update_open(b: &mut Builder, node: SyntaxId) -> Value {
    let [name, operator, value] = b.children(node);
    b.enter();
    let mut join = Flow::default();
    let add = b.temp();
    let load_open = b.apply(primitive::LOAD_OPEN, &[name.into()]);
    let value_result = b.eval(value);
    if let Some([]) = b.children_if(operator, syntax::PLUS) {
        let add_2 = b.apply(primitive::ADD, &[load_open, value_result]);
        b.assign(&[(add, add_2)]);
        b.park(&mut join);
    } else if let Some([symbol]) = b.children_if(operator, syntax::IDENTITY) {
        let identity = b.apply(primitive::IDENTITY, &[symbol.into(), load_open, value_result]);
        b.assign(&[(add, identity)]);
        b.park(&mut join);
    } else if let Some([symbol_2]) = b.children_if(operator, syntax::OVERLOADED) {
        let binary = b.apply(primitive::BINARY, &[symbol_2.into(), load_open, value_result]);
        b.assign(&[(add, binary)]);
        b.park(&mut join);
    } else if let Some([symbol_3]) = b.children_if(operator, syntax::DIVIDED) {
        b.apply(primitive::CHECK_DIVISOR, &[load_open, value_result]);
        let binary_2 = b.apply(primitive::BINARY, &[symbol_3.into(), load_open, value_result]);
        b.assign(&[(add, binary_2)]);
        b.park(&mut join);
    } else if let Some([]) = b.children_if(operator, syntax::IS_SINGLETON) {
        let is_singleton = b.apply(primitive::IS_SINGLETON, &[load_open, value_result]);
        b.apply(primitive::FINALIZE, &[]);
        b.assign(&[(add, is_singleton)]);
        b.park(&mut join);
    } else {
        let is_not_singleton = b.apply(primitive::IS_NOT_SINGLETON, &[load_open, value_result]);
        b.apply(primitive::FINALIZE, &[]);
        b.assign(&[(add, is_not_singleton)]);
        b.park(&mut join);
    }
    b.resume(join);
    b.apply(primitive::TOUCH_NAMESPACE, &[]);
    b.apply(primitive::STORE, &[name.into(), add]);
    b.exit();
    Value::UNKNOWN
}

/// `UpdateAttribute(object, name, operator, value)`, from the rules binary-right, plus, identity,
/// overloaded, divided, is, is-not, store-attribute-value, update-attribute-object,
/// store-attribute, update-attribute. It may end with raise.
fn update_attribute(b: &mut Builder, node: SyntaxId) -> Value {
    let [object, name, operator, value] = b.children(node);
    b.enter();
    let mut join = Flow::default();
    let add = b.temp();
    let object_result = b.eval(object);
    let get_attribute = b.apply(primitive::GET_ATTRIBUTE, &[object_result, name.into()]);
    let value_result = b.eval(value);
    if let Some([]) = b.children_if(operator, syntax::PLUS) {
        let add_2 = b.apply(primitive::ADD, &[get_attribute, value_result]);
        b.assign(&[(add, add_2)]);
        b.park(&mut join);
    } else if let Some([symbol]) = b.children_if(operator, syntax::IDENTITY) {
        let identity = b.apply(primitive::IDENTITY, &[symbol.into(), get_attribute, value_result]);
        b.assign(&[(add, identity)]);
        b.park(&mut join);
    } else if let Some([symbol_2]) = b.children_if(operator, syntax::OVERLOADED) {
        let binary = b.apply(primitive::BINARY, &[symbol_2.into(), get_attribute, value_result]);
        b.assign(&[(add, binary)]);
        b.park(&mut join);
    } else if let Some([symbol_3]) = b.children_if(operator, syntax::DIVIDED) {
        b.apply(primitive::CHECK_DIVISOR, &[get_attribute, value_result]);
        let binary_2 = b.apply(primitive::BINARY, &[symbol_3.into(), get_attribute, value_result]);
        b.assign(&[(add, binary_2)]);
        b.park(&mut join);
    } else if let Some([]) = b.children_if(operator, syntax::IS_SINGLETON) {
        let is_singleton = b.apply(primitive::IS_SINGLETON, &[get_attribute, value_result]);
        b.apply(primitive::FINALIZE, &[]);
        b.assign(&[(add, is_singleton)]);
        b.park(&mut join);
    } else {
        let is_not_singleton = b.apply(primitive::IS_NOT_SINGLETON, &[get_attribute, value_result]);
        b.apply(primitive::FINALIZE, &[]);
        b.assign(&[(add, is_not_singleton)]);
        b.park(&mut join);
    }
    b.resume(join);
    b.apply(primitive::SET_ATTRIBUTE, &[object_result, name.into(), add]);
    b.exit();
    Value::UNKNOWN
}

/// `UpdateItem(object, index, operator, value)`, from the rules binary-right, plus, identity,
/// overloaded, divided, is, is-not, store-item-value, update-item-object, update-item-index,
/// store-item, update-item. It may end with raise.
fn update_item(b: &mut Builder, node: SyntaxId) -> Value {
    let [object, index, operator, value] = b.children(node);
    b.enter();
    let mut join = Flow::default();
    let add = b.temp();
    let object_result = b.eval(object);
    let index_result = b.eval(index);
    let get_item = b.apply(primitive::GET_ITEM, &[object_result, index_result]);
    let value_result = b.eval(value);
    if let Some([]) = b.children_if(operator, syntax::PLUS) {
        let add_2 = b.apply(primitive::ADD, &[get_item, value_result]);
        b.assign(&[(add, add_2)]);
        b.park(&mut join);
    } else if let Some([symbol]) = b.children_if(operator, syntax::IDENTITY) {
        let identity = b.apply(primitive::IDENTITY, &[symbol.into(), get_item, value_result]);
        b.assign(&[(add, identity)]);
        b.park(&mut join);
    } else if let Some([symbol_2]) = b.children_if(operator, syntax::OVERLOADED) {
        let binary = b.apply(primitive::BINARY, &[symbol_2.into(), get_item, value_result]);
        b.assign(&[(add, binary)]);
        b.park(&mut join);
    } else if let Some([symbol_3]) = b.children_if(operator, syntax::DIVIDED) {
        b.apply(primitive::CHECK_DIVISOR, &[get_item, value_result]);
        let binary_2 = b.apply(primitive::BINARY, &[symbol_3.into(), get_item, value_result]);
        b.assign(&[(add, binary_2)]);
        b.park(&mut join);
    } else if let Some([]) = b.children_if(operator, syntax::IS_SINGLETON) {
        let is_singleton = b.apply(primitive::IS_SINGLETON, &[get_item, value_result]);
        b.apply(primitive::FINALIZE, &[]);
        b.assign(&[(add, is_singleton)]);
        b.park(&mut join);
    } else {
        let is_not_singleton = b.apply(primitive::IS_NOT_SINGLETON, &[get_item, value_result]);
        b.apply(primitive::FINALIZE, &[]);
        b.assign(&[(add, is_not_singleton)]);
        b.park(&mut join);
    }
    b.resume(join);
    b.apply(primitive::SET_ITEM, &[object_result, index_result, add]);
    b.exit();
    Value::UNKNOWN
}

/// `Delete(target)`, from the rules remove-attribute-object, remove-item-object, remove-item-index,
/// delete, remove-nowhere, remove-local, remove-open, remove-attribute, remove-item, remove-each,
/// remove-part, remove-rest, remove-end, remove-next, attribute-gone, item-gone, seq-first, seq. It
/// may end with raise.
fn delete(b: &mut Builder, node: SyntaxId) -> Value {
    let [target] = b.children(node);
    b.enter();
    let mut remove_each = Agenda::default();
    let mut remove = Agenda::default();
    let mut remove_attribute = Agenda::default();
    let mut remove_item = Agenda::default();
    let mut done = Flow::default();
    if let Some([]) = b.children_if(target, syntax::NOWHERE) {
        b.park(&mut done);
    } else if let Some([name]) = b.children_if(target, syntax::TO_LOCAL) {
        b.apply(primitive::LOAD, &[name.into()]);
        b.apply(primitive::UNBIND, &[name.into()]);
        b.park(&mut done);
    } else if let Some([name_2]) = b.children_if(target, syntax::TO_OPEN) {
        b.apply(primitive::LOAD_OPEN, &[name_2.into()]);
        b.apply(primitive::UNBIND, &[name_2.into()]);
        b.park(&mut done);
    } else if let Some([object, name_3]) = b.children_if(target, syntax::TO_ATTRIBUTE) {
        b.schedule(&mut remove_attribute, (object, name_3));
    } else if let Some([object_2, index]) = b.children_if(target, syntax::TO_ITEM) {
        b.schedule(&mut remove_item, (object_2, index));
    } else if let Some([targets]) = b.children_if(target, syntax::TO_EACH) {
        b.schedule(&mut remove_each, Items::from(targets));
    } else if let Some([target_2, _]) = b.children_if(target, syntax::TO_PART) {
        b.schedule(&mut remove, target_2);
    } else {
        let [target_3] = b.children(target);
        b.schedule(&mut remove, target_3);
    }
    while let Some(target_4) = b.next(&mut remove) {
        if let Some([]) = b.children_if(target_4, syntax::NOWHERE) {
            b.park(&mut done);
        } else if let Some([name_4]) = b.children_if(target_4, syntax::TO_LOCAL) {
            b.apply(primitive::LOAD, &[name_4.into()]);
            b.apply(primitive::UNBIND, &[name_4.into()]);
            b.park(&mut done);
        } else if let Some([name_5]) = b.children_if(target_4, syntax::TO_OPEN) {
            b.apply(primitive::LOAD_OPEN, &[name_5.into()]);
            b.apply(primitive::UNBIND, &[name_5.into()]);
            b.park(&mut done);
        } else if let Some([object_3, name_6]) = b.children_if(target_4, syntax::TO_ATTRIBUTE) {
            b.schedule(&mut remove_attribute, (object_3, name_6));
        } else if let Some([object_4, index_2]) = b.children_if(target_4, syntax::TO_ITEM) {
            b.schedule(&mut remove_item, (object_4, index_2));
        } else if let Some([targets_2]) = b.children_if(target_4, syntax::TO_EACH) {
            b.schedule(&mut remove_each, Items::from(targets_2));
        } else if let Some([target_5, _]) = b.children_if(target_4, syntax::TO_PART) {
            b.schedule(&mut remove, target_5);
        } else {
            let [target_6] = b.children(target_4);
            b.schedule(&mut remove, target_6);
        }
    }
    while let Some(targets_3) = b.next(&mut remove_each) {
        if let Some((item, rest)) = b.split(targets_3) {
            let (_, [gives_skip]) = b.recur(|b| self::recur_remove(b, item));
            b.resume(gives_skip);
            b.schedule(&mut remove_each, rest);
        } else {
            b.park(&mut done);
        }
    }
    while let Some((object_5, index_3)) = b.next(&mut remove_item) {
        let object_result = b.eval(object_5);
        let index_result = b.eval(index_3);
        b.apply(primitive::REMOVE, &[object_result, index_result]);
        b.park(&mut done);
    }
    while let Some((object_6, name_7)) = b.next(&mut remove_attribute) {
        let object_result_2 = b.eval(object_6);
        b.apply(primitive::REMOVE_ATTRIBUTE, &[object_result_2, name_7.into()]);
        b.park(&mut done);
    }
    b.resume(done);
    b.exit();
    Value::UNKNOWN
}

/// `Import(aliases)`, from the rules import-end, import-module, import-package, import-member,
/// import-members, seq-first, seq. It may end with raise.
fn import(b: &mut Builder, node: SyntaxId) -> Value {
    let [aliases] = b.children(node);
    b.enter();
    let mut import = Agenda::default();
    let mut bind = Agenda::default();
    let import_2 = b.temp();
    let mut done = Flow::default();
    b.schedule(&mut import, Items::from(aliases));
    while import.has_work() || bind.has_work() {
        while let Some(aliases_2) = b.next(&mut import) {
            if let Some((item, rest)) = b.split(aliases_2) {
                if let Some([target, path]) = b.children_if(item, syntax::MODULE) {
                    let import_3 = b.apply(primitive::IMPORT, &[path.into()]);
                    b.assign(&[(import_2, import_3)]);
                    b.schedule(&mut bind, (target, rest));
                } else if let Some([target_2, path_2, top]) = b.children_if(item, syntax::PACKAGE) {
                    b.apply(primitive::IMPORT, &[path_2.into()]);
                    let import_4 = b.apply(primitive::IMPORT, &[top.into()]);
                    b.assign(&[(import_2, import_4)]);
                    b.schedule(&mut bind, (target_2, rest));
                } else if let Some([target_3, path_3, name]) = b.children_if(item, syntax::MEMBER) {
                    let import_5 = b.apply(primitive::IMPORT, &[path_3.into()]);
                    let get_attribute = b.apply(primitive::GET_ATTRIBUTE, &[import_5, name.into()]);
                    b.assign(&[(import_2, get_attribute)]);
                    b.schedule(&mut bind, (target_3, rest));
                } else {
                    let [path_4] = b.children(item);
                    b.apply(primitive::IMPORT_ALL, &[path_4.into()]);
                    b.schedule(&mut import, rest);
                }
            } else {
                b.park(&mut done);
            }
        }
        while let Some((target_4, rest_2)) = b.next(&mut bind) {
            let (_, [gives_skip]) = b.recur(|b| self::recur_bind(b, target_4, import_2));
            b.resume(gives_skip);
            b.schedule(&mut import, rest_2);
        }
    }
    b.resume(done);
    b.exit();
    Value::UNKNOWN
}

/// `If(test, then, orelse)`, from the rules if-test, if-holds, if-fails. It may end with return,
/// raise, break, continue.
fn if_(b: &mut Builder, node: SyntaxId) -> Value {
    let [test, then, orelse] = b.children(node);
    b.enter();
    let mut done = Flow::default();
    let mark = b.mark_for(&[exit::FAIL]);
    b.eval(test);
    let mut caught = b.catch(mark, &[exit::FAIL]);
    b.eval(then);
    b.park(&mut done);
    b.resume(caught.take(exit::FAIL));
    b.eval(orelse);
    b.resume(done);
    b.exit();
    Value::UNKNOWN
}

/// `While(test, body, orelse)`, from the rules if-test, if-holds, if-fails, round-body, round-end,
/// round-continue, round-break, while, again. It may end with return, raise, break, continue.
fn while_(b: &mut Builder, node: SyntaxId) -> Value {
    let [test, body, orelse] = b.children(node);
    b.enter();
    let mut join = Flow::default();
    let mut done = Flow::default();
    let head = b.loop_head();
    let mark = b.mark_for(&[exit::FAIL]);
    b.eval(test);
    let mut caught = b.catch(mark, &[exit::FAIL]);
    let mark_2 = b.mark_for(&[exit::BREAK, exit::CONTINUE]);
    b.eval(body);
    let mut caught_2 = b.catch(mark_2, &[exit::BREAK, exit::CONTINUE]);
    b.park(&mut join);
    b.resume(caught_2.take(exit::BREAK));
    b.park(&mut done);
    b.resume(caught_2.take(exit::CONTINUE));
    b.park(&mut join);
    b.resume(caught.take(exit::FAIL));
    b.eval(orelse);
    b.park(&mut done);
    b.resume(join);
    b.apply(primitive::TAKE_SIGNALS, &[]);
    b.jump(head);
    b.resume(done);
    b.exit();
    Value::UNKNOWN
}

/// `For(target, iterable, body, orelse)`, from the rules seq-first, seq, round-body, for-iterable,
/// round-end, round-continue, round-break, for, advance-end, advance-more, iterate. It may end with
/// return, raise, break, continue.
fn for_(b: &mut Builder, node: SyntaxId) -> Value {
    let [target, iterable, body, orelse] = b.children(node);
    b.enter();
    let mut done = Flow::default();
    let iterable_result = b.eval(iterable);
    let iterator = b.apply(primitive::ITERATOR, &[iterable_result]);
    let head = b.loop_head();
    let advance = b.apply(primitive::ADVANCE, &[iterator]);
    let fork = b.fork();
    b.when(fork, advance, false);
    b.eval(orelse);
    b.park(&mut done);
    b.when(fork, advance, true);
    let part = b.apply(primitive::PART, &[iterator]);
    let (_, [gives_skip]) = b.recur(|b| self::recur_bind(b, target, part));
    b.resume(gives_skip);
    let mark = b.mark_for(&[exit::BREAK, exit::CONTINUE]);
    b.eval(body);
    let mut caught = b.catch(mark, &[exit::BREAK, exit::CONTINUE]);
    b.jump(head);
    b.resume(caught.take(exit::BREAK));
    b.park(&mut done);
    b.resume(caught.take(exit::CONTINUE));
    b.jump(head);
    b.resume(done);
    b.exit();
    Value::UNKNOWN
}

/// `ForLiteral(target, iterable, body, orelse)`, from the rules seq-first, seq, round-body,
/// for-literal-iterable, round-end, round-continue, round-break, for-literal, advance-end,
/// advance-more, iterate. It may end with return, raise, break, continue.
fn for_literal(b: &mut Builder, node: SyntaxId) -> Value {
    let [target, iterable, body, orelse] = b.children(node);
    b.enter();
    let mut join = Flow::default();
    let mut done = Flow::default();
    let iterable_result = b.eval(iterable);
    let head = b.loop_head();
    let part = b.apply(primitive::PART, &[iterable_result]);
    let (_, [gives_skip]) = b.recur(|b| self::recur_bind(b, target, part));
    b.resume(gives_skip);
    let mark = b.mark_for(&[exit::BREAK, exit::CONTINUE]);
    b.eval(body);
    let mut caught = b.catch(mark, &[exit::BREAK, exit::CONTINUE]);
    b.park(&mut join);
    b.resume(caught.take(exit::BREAK));
    b.park(&mut done);
    b.resume(caught.take(exit::CONTINUE));
    b.resume(join);
    let advance = b.apply(primitive::ADVANCE, &[iterable_result]);
    let fork = b.fork();
    b.when(fork, advance, false);
    b.eval(orelse);
    b.park(&mut done);
    b.when(fork, advance, true);
    b.jump(head);
    b.resume(done);
    b.exit();
    Value::UNKNOWN
}

/// `ForRange(target, iterable, body, orelse)`, from the rules seq-first, seq, round-body,
/// for-range-iterable, round-end, round-continue, round-break, range-empty, range-filled,
/// advance-end, advance-more, iterate. It may end with return, raise, break, continue.
fn for_range(b: &mut Builder, node: SyntaxId) -> Value {
    let [target, iterable, body, orelse] = b.children(node);
    b.enter();
    let mut join = Flow::default();
    let mut join_2 = Flow::default();
    let mut done = Flow::default();
    let iterable_result = b.eval(iterable);
    let is_empty = b.apply(primitive::IS_EMPTY, &[iterable_result]);
    let fork = b.fork();
    b.when(fork, is_empty, true);
    b.park(&mut join);
    b.when(fork, is_empty, false);
    let head = b.loop_head();
    let part = b.apply(primitive::PART, &[iterable_result]);
    let (_, [gives_skip]) = b.recur(|b| self::recur_bind(b, target, part));
    b.resume(gives_skip);
    let mark = b.mark_for(&[exit::BREAK, exit::CONTINUE]);
    b.eval(body);
    let mut caught = b.catch(mark, &[exit::BREAK, exit::CONTINUE]);
    b.park(&mut join_2);
    b.resume(caught.take(exit::BREAK));
    b.park(&mut done);
    b.resume(caught.take(exit::CONTINUE));
    b.resume(join_2);
    let advance = b.apply(primitive::ADVANCE, &[iterable_result]);
    let fork_2 = b.fork();
    b.when(fork_2, advance, false);
    b.park(&mut join);
    b.when(fork_2, advance, true);
    b.jump(head);
    b.resume(join);
    b.eval(orelse);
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

/// `Continue`, from the rule continue. It may end with continue.
fn continue_(b: &mut Builder, _: SyntaxId) -> Value {
    b.enter();
    b.raise(exit::CONTINUE, None);
    Value::UNKNOWN
}

/// `Return(value)`, from the rules return-value, return. It may end with return, raise.
fn return_(b: &mut Builder, node: SyntaxId) -> Value {
    let [value] = b.children(node);
    b.enter();
    let value_result = b.eval(value);
    b.carry(exit::RETURN, &[value_result]);
    b.raise(exit::RETURN, None);
    Value::UNKNOWN
}

/// `Raise(values)`, from the rules raise-values, raise. It may end with raise.
fn raise(b: &mut Builder, node: SyntaxId) -> Value {
    let [values] = b.children(node);
    b.enter();
    let values_results = b.eval_each(values);
    b.apply(primitive::THROW, &[values_results.into()]);
    b.raise(exit::RAISE, None);
    Value::UNKNOWN
}

/// `Assert(test, message)`, from the rules if-test, refute-message, if-holds, if-fails, assert-off,
/// assert-on, refute. It may end with raise.
fn assert(b: &mut Builder, node: SyntaxId) -> Value {
    let [test, message] = b.children(node);
    b.enter();
    let mut done = Flow::default();
    let is_optimised = b.apply(primitive::IS_OPTIMISED, &[]);
    let fork = b.fork();
    b.when(fork, is_optimised, true);
    b.park(&mut done);
    b.when(fork, is_optimised, false);
    let mark = b.mark_for(&[exit::FAIL]);
    b.eval(test);
    let mut caught = b.catch(mark, &[exit::FAIL]);
    b.park(&mut done);
    b.resume(caught.take(exit::FAIL));
    let message_results = b.eval_each(message);
    b.apply(primitive::REFUTE, &[message_results.into()]);
    b.raise(exit::RAISE, None);
    b.resume(done);
    b.exit();
    Value::UNKNOWN
}

/// `Try(body, handlers, orelse)`, from the rules forget-local, forget-open, seq-first, if-test,
/// seq, if-holds, if-fails, try-body, catches-class, finally-body, try-else, try-raise, uncaught,
/// except-all, except, catches, lets-pass, handle, finally, forget. It may end with return, raise,
/// break, continue.
fn try_(b: &mut Builder, node: SyntaxId) -> Value {
    let [body, handlers, orelse] = b.children(node);
    b.enter();
    let mut forget = Agenda::default();
    let mut done = Flow::default();
    let mark = b.mark_for(&[exit::RAISE]);
    b.eval(body);
    let mut caught = b.catch(mark, &[exit::RAISE]);
    b.eval(orelse);
    b.park(&mut done);
    b.resume(caught.take(exit::RAISE));
    let caught_2 = b.apply(primitive::CAUGHT, &[]);
    for item in b.items(handlers) {
        let mut next = Flow::default();
        if let Some([body_2]) = b.children_if(item, syntax::EXCEPT_ALL) {
            b.eval(body_2);
            b.park(&mut done);
        } else {
            let [class, target, body_3] = b.children(item);
            let class_result = b.eval(class);
            let catches = b.apply(primitive::CATCHES, &[caught_2, class_result]);
            let fork = b.fork();
            b.when(fork, catches, true);
            let mark_2 = b.mark_for(&[exit::RAISE]);
            let (_, [gives_skip]) = b.recur(|b| self::recur_bind(b, target, caught_2));
            let mut caught_3 = b.catch(mark_2, &[exit::RAISE]);
            b.resume(gives_skip);
            let mark_3 = b.mark_for(&[exit::RETURN, exit::RAISE, exit::BREAK, exit::CONTINUE]);
            b.eval(body_3);
            let mut caught_4 =
                b.catch(mark_3, &[exit::RETURN, exit::RAISE, exit::BREAK, exit::CONTINUE]);
            if let Some([name]) = b.children_if(target, syntax::TO_LOCAL) {
                b.apply(primitive::UNBIND, &[name.into()]);
                b.park(&mut done);
            } else if let Some([name_2]) = b.children_if(target, syntax::TO_OPEN) {
                b.apply(primitive::UNBIND, &[name_2.into()]);
                b.park(&mut done);
            } else {
                b.park(&mut done);
            }
            b.resume(caught_4.take(exit::RETURN));
            let payload = b.carried(exit::RETURN, 0);
            if let Some([name_3]) = b.children_if(target, syntax::TO_LOCAL) {
                b.apply(primitive::UNBIND, &[name_3.into()]);
                b.carry(exit::RETURN, &[payload]);
                b.raise(exit::RETURN, None);
            } else if let Some([name_4]) = b.children_if(target, syntax::TO_OPEN) {
                b.apply(primitive::UNBIND, &[name_4.into()]);
                b.carry(exit::RETURN, &[payload]);
                b.raise(exit::RETURN, None);
            } else {
                b.carry(exit::RETURN, &[payload]);
                b.raise(exit::RETURN, None);
            }
            b.resume(caught_4.take(exit::RAISE));
            b.schedule(&mut forget, target);
            b.resume(caught_4.take(exit::BREAK));
            if let Some([name_5]) = b.children_if(target, syntax::TO_LOCAL) {
                b.apply(primitive::UNBIND, &[name_5.into()]);
                b.raise(exit::BREAK, None);
            } else if let Some([name_6]) = b.children_if(target, syntax::TO_OPEN) {
                b.apply(primitive::UNBIND, &[name_6.into()]);
                b.raise(exit::BREAK, None);
            } else {
                b.raise(exit::BREAK, None);
            }
            b.resume(caught_4.take(exit::CONTINUE));
            if let Some([name_7]) = b.children_if(target, syntax::TO_LOCAL) {
                b.apply(primitive::UNBIND, &[name_7.into()]);
                b.raise(exit::CONTINUE, None);
            } else if let Some([name_8]) = b.children_if(target, syntax::TO_OPEN) {
                b.apply(primitive::UNBIND, &[name_8.into()]);
                b.raise(exit::CONTINUE, None);
            } else {
                b.raise(exit::CONTINUE, None);
            }
            b.resume(caught_3.take(exit::RAISE));
            b.schedule(&mut forget, target);
            b.when(fork, catches, false);
            b.park(&mut next);
        }
        b.resume(next);
    }
    b.raise(exit::RAISE, None);
    while let Some(target_2) = b.next(&mut forget) {
        if let Some([name_9]) = b.children_if(target_2, syntax::TO_LOCAL) {
            b.apply(primitive::UNBIND, &[name_9.into()]);
            b.raise(exit::RAISE, None);
        } else if let Some([name_10]) = b.children_if(target_2, syntax::TO_OPEN) {
            b.apply(primitive::UNBIND, &[name_10.into()]);
            b.raise(exit::RAISE, None);
        } else {
            b.raise(exit::RAISE, None);
        }
    }
    b.resume(done);
    b.exit();
    Value::UNKNOWN
}

/// `TryStar(body, handlers, orelse)`, from the rules forget-local, forget-open, seq-first, if-test,
/// seq, if-holds, if-fails, catches-class, finally-body, catches, lets-pass, handle, finally,
/// try-star-body, handling-handler, star-else, star-raise, star-first, star-done, star-last-fails,
/// star-fails, star-next, star-bare, star-rest, star-end, forget, star-none. It may end with
/// return, raise, break, continue.
fn try_star(b: &mut Builder, node: SyntaxId) -> Value {
    let [body, handlers, orelse] = b.children(node);
    b.enter();
    let mut unhandled = Agenda::default();
    let mut bind = Agenda::default();
    let mut forget = Agenda::default();
    let mut handling = Agenda::default();
    let mut handled = Agenda::default();
    let mut catches = Agenda::default();
    let mut done = Flow::default();
    let mark = b.mark_for(&[exit::RAISE]);
    b.eval(body);
    let mut caught = b.catch(mark, &[exit::RAISE]);
    b.eval(orelse);
    b.park(&mut done);
    b.resume(caught.take(exit::RAISE));
    let caught_2 = b.apply(primitive::CAUGHT, &[]);
    b.schedule(&mut unhandled, Items::from(handlers));
    while let Some(handlers_2) = b.next(&mut unhandled) {
        if let Some((item, rest)) = b.split(handlers_2) {
            if let Some([class, target, body_2]) = b.children_if(item, syntax::EXCEPT) {
                let class_result = b.eval(class);
                let catches_2 = b.apply(primitive::CATCHES, &[caught_2, class_result]);
                let fork = b.fork();
                b.when(fork, catches_2, true);
                b.schedule(&mut bind, (target, body_2, rest));
                b.when(fork, catches_2, false);
                b.schedule(&mut unhandled, rest);
            } else {
                b.raise(exit::RAISE, None);
            }
        } else {
            b.raise(exit::RAISE, None);
        }
    }
    while bind.has_work()
        || forget.has_work()
        || handling.has_work()
        || handled.has_work()
        || catches.has_work()
    {
        while let Some((target_2, body_3, rest_2)) = b.next(&mut bind) {
            let mark_2 = b.mark_for(&[exit::RAISE]);
            let (_, [gives_skip]) = b.recur(|b| self::recur_bind(b, target_2, caught_2));
            let mut caught_3 = b.catch(mark_2, &[exit::RAISE]);
            b.resume(gives_skip);
            let mark_3 = b.mark_for(&[exit::RETURN, exit::RAISE, exit::BREAK, exit::CONTINUE]);
            b.eval(body_3);
            let mut caught_4 =
                b.catch(mark_3, &[exit::RETURN, exit::RAISE, exit::BREAK, exit::CONTINUE]);
            if let Some([name]) = b.children_if(target_2, syntax::TO_LOCAL) {
                b.apply(primitive::UNBIND, &[name.into()]);
                b.schedule(&mut handled, rest_2);
            } else if let Some([name_2]) = b.children_if(target_2, syntax::TO_OPEN) {
                b.apply(primitive::UNBIND, &[name_2.into()]);
                b.schedule(&mut handled, rest_2);
            } else {
                b.schedule(&mut handled, rest_2);
            }
            b.resume(caught_4.take(exit::RETURN));
            let payload = b.carried(exit::RETURN, 0);
            if let Some([name_3]) = b.children_if(target_2, syntax::TO_LOCAL) {
                b.apply(primitive::UNBIND, &[name_3.into()]);
                b.carry(exit::RETURN, &[payload]);
                b.raise(exit::RETURN, None);
            } else if let Some([name_4]) = b.children_if(target_2, syntax::TO_OPEN) {
                b.apply(primitive::UNBIND, &[name_4.into()]);
                b.carry(exit::RETURN, &[payload]);
                b.raise(exit::RETURN, None);
            } else {
                b.carry(exit::RETURN, &[payload]);
                b.raise(exit::RETURN, None);
            }
            b.resume(caught_4.take(exit::RAISE));
            b.schedule(&mut forget, (target_2, rest_2));
            b.resume(caught_4.take(exit::BREAK));
            if let Some([name_5]) = b.children_if(target_2, syntax::TO_LOCAL) {
                b.apply(primitive::UNBIND, &[name_5.into()]);
                b.raise(exit::BREAK, None);
            } else if let Some([name_6]) = b.children_if(target_2, syntax::TO_OPEN) {
                b.apply(primitive::UNBIND, &[name_6.into()]);
                b.raise(exit::BREAK, None);
            } else {
                b.raise(exit::BREAK, None);
            }
            b.resume(caught_4.take(exit::CONTINUE));
            if let Some([name_7]) = b.children_if(target_2, syntax::TO_LOCAL) {
                b.apply(primitive::UNBIND, &[name_7.into()]);
                b.raise(exit::CONTINUE, None);
            } else if let Some([name_8]) = b.children_if(target_2, syntax::TO_OPEN) {
                b.apply(primitive::UNBIND, &[name_8.into()]);
                b.raise(exit::CONTINUE, None);
            } else {
                b.raise(exit::CONTINUE, None);
            }
            b.resume(caught_3.take(exit::RAISE));
            b.schedule(&mut forget, (target_2, rest_2));
        }
        while let Some((target_3, rest_3)) = b.next(&mut forget) {
            if let Some([name_9]) = b.children_if(target_3, syntax::TO_LOCAL) {
                b.apply(primitive::UNBIND, &[name_9.into()]);
                b.schedule(&mut handling, rest_3);
            } else if let Some([name_10]) = b.children_if(target_3, syntax::TO_OPEN) {
                b.apply(primitive::UNBIND, &[name_10.into()]);
                b.schedule(&mut handling, rest_3);
            } else {
                b.schedule(&mut handling, rest_3);
            }
        }
        while let Some(rest_4) = b.next(&mut handling) {
            if let Some((item_2, rest_5)) = b.split(rest_4) {
                if let Some([class_2, target_4, body_4]) = b.children_if(item_2, syntax::EXCEPT) {
                    b.schedule(&mut catches, (class_2, target_4, body_4, rest_5));
                } else {
                    b.raise(exit::RAISE, None);
                }
            } else {
                b.raise(exit::RAISE, None);
            }
        }
        while let Some(rest_6) = b.next(&mut handled) {
            if let Some((item_3, rest_7)) = b.split(rest_6) {
                if let Some([class_3, target_5, body_5]) = b.children_if(item_3, syntax::EXCEPT) {
                    b.schedule(&mut catches, (class_3, target_5, body_5, rest_7));
                } else {
                    b.raise(exit::RAISE, None);
                }
            } else {
                let has_rest = b.apply(primitive::HAS_REST, &[caught_2]);
                let fork_2 = b.fork();
                b.when(fork_2, has_rest, true);
                b.raise(exit::RAISE, None);
                b.when(fork_2, has_rest, false);
                b.park(&mut done);
            }
        }
        while let Some((class_4, target_6, body_6, rest_8)) = b.next(&mut catches) {
            let class_result_2 = b.eval(class_4);
            let catches_3 = b.apply(primitive::CATCHES, &[caught_2, class_result_2]);
            let fork_3 = b.fork();
            b.when(fork_3, catches_3, true);
            b.schedule(&mut bind, (target_6, body_6, rest_8));
            b.when(fork_3, catches_3, false);
            b.schedule(&mut handled, rest_8);
        }
    }
    b.resume(done);
    b.exit();
    Value::UNKNOWN
}

/// `Finally(body, cleanup)`, from the rules seq-first, seq, finally-body, finally. It may end with
/// return, raise, break, continue.
fn finally(b: &mut Builder, node: SyntaxId) -> Value {
    let [body, cleanup] = b.children(node);
    b.enter();
    let mut done = Flow::default();
    let mark = b.mark_for(&[exit::RETURN, exit::RAISE, exit::BREAK, exit::CONTINUE]);
    b.eval(body);
    let mut caught = b.catch(mark, &[exit::RETURN, exit::RAISE, exit::BREAK, exit::CONTINUE]);
    b.eval(cleanup);
    b.park(&mut done);
    b.resume(caught.take(exit::RETURN));
    let payload = b.carried(exit::RETURN, 0);
    b.eval(cleanup);
    b.carry(exit::RETURN, &[payload]);
    b.raise(exit::RETURN, None);
    b.resume(caught.take(exit::RAISE));
    b.eval(cleanup);
    b.raise(exit::RAISE, None);
    b.resume(caught.take(exit::BREAK));
    b.eval(cleanup);
    b.raise(exit::BREAK, None);
    b.resume(caught.take(exit::CONTINUE));
    b.eval(cleanup);
    b.raise(exit::CONTINUE, None);
    b.resume(done);
    b.exit();
    Value::UNKNOWN
}

/// `SharedFinally(body, cleanup)`, from the rules shared-finally-body, resuming-cleanup,
/// shared-return, resume-end, resume-return, resume-raise, resume-break, resume-continue, shared.
/// It may end with return, raise, break, continue.
fn shared_finally(b: &mut Builder, node: SyntaxId) -> Value {
    let [body, cleanup] = b.children(node);
    b.enter();
    let mut join = Flow::default();
    let mut done = Flow::default();
    let mark = b.mark_for(&[exit::RETURN, exit::RAISE, exit::BREAK, exit::CONTINUE]);
    b.eval(body);
    let mut caught = b.catch(mark, &[exit::RETURN, exit::RAISE, exit::BREAK, exit::CONTINUE]);
    b.park(&mut join);
    b.resume(caught.take(exit::RETURN));
    let payload = b.carried(exit::RETURN, 0);
    b.apply(primitive::POSTPONE, &[payload]);
    b.park(&mut join);
    b.resume(caught.take(exit::RAISE));
    b.park(&mut join);
    b.resume(caught.take(exit::BREAK));
    b.park(&mut join);
    b.resume(caught.take(exit::CONTINUE));
    b.resume(join);
    b.eval(cleanup);
    let way_out = b.apply(primitive::WAY_OUT, &[]);
    let fork = b.fork();
    b.when(fork, way_out, Constant::text("end"));
    b.park(&mut done);
    b.when(fork, way_out, Constant::text("return"));
    let postponed = b.apply(primitive::POSTPONED, &[]);
    b.carry(exit::RETURN, &[postponed]);
    b.raise(exit::RETURN, None);
    b.when(fork, way_out, Constant::text("raise"));
    b.raise(exit::RAISE, None);
    b.when(fork, way_out, Constant::text("break"));
    b.raise(exit::BREAK, None);
    b.when(fork, way_out, Constant::text("continue"));
    b.raise(exit::CONTINUE, None);
    b.resume(done);
    b.exit();
    Value::UNKNOWN
}

/// `With(items, body)`, from the rules seq-first, seq, entering-manager, exiting-body, with,
/// with-body, with-manager, with-suppressor, entering, swallowed, not-swallowed, suppressed,
/// not-suppressed, exiting. It may end with return, raise, break, continue.
fn with(b: &mut Builder, node: SyntaxId) -> Value {
    let [items, body] = b.children(node);
    b.enter();
    let mut join = Flow::default();
    let value_result = b.temp();
    let mut join_2 = Flow::default();
    let value_result_2 = b.temp();
    let mut done = Flow::default();
    if let Some((item, rest)) = b.split(items) {
        if let Some([value, target]) = b.children_if(item, syntax::MANAGER) {
            let value_result_3 = b.eval(value);
            let enter_context = b.apply(primitive::ENTER_CONTEXT, &[value_result_3]);
            let mark = b.mark_for(&[exit::RAISE]);
            let (_, [gives_skip]) = b.recur(|b| self::recur_bind(b, target, enter_context));
            let mut caught = b.catch(mark, &[exit::RAISE]);
            b.resume(gives_skip);
            let mark_2 = b.mark_for(&[exit::RETURN, exit::RAISE, exit::BREAK, exit::CONTINUE]);
            let (_, [gives_skip_2]) = b.recur(|b| self::recur_managing(b, rest, body));
            let mut caught_2 =
                b.catch(mark_2, &[exit::RETURN, exit::RAISE, exit::BREAK, exit::CONTINUE]);
            b.resume(gives_skip_2);
            b.apply(primitive::EXIT_CONTEXT, &[value_result_3]);
            b.park(&mut done);
            b.resume(caught_2.take(exit::RETURN));
            let payload = b.carried(exit::RETURN, 0);
            b.apply(primitive::EXIT_CONTEXT, &[value_result_3]);
            b.carry(exit::RETURN, &[payload]);
            b.raise(exit::RETURN, None);
            b.resume(caught_2.take(exit::RAISE));
            b.assign(&[(value_result, value_result_3)]);
            b.park(&mut join);
            b.resume(caught_2.take(exit::BREAK));
            b.apply(primitive::EXIT_CONTEXT, &[value_result_3]);
            b.raise(exit::BREAK, None);
            b.resume(caught_2.take(exit::CONTINUE));
            b.apply(primitive::EXIT_CONTEXT, &[value_result_3]);
            b.raise(exit::CONTINUE, None);
            b.resume(caught.take(exit::RAISE));
            b.assign(&[(value_result, value_result_3)]);
            b.park(&mut join);
        } else {
            let [value_2, target_2] = b.children(item);
            let value_result_4 = b.eval(value_2);
            let enter_context_2 = b.apply(primitive::ENTER_CONTEXT, &[value_result_4]);
            let mark_3 = b.mark_for(&[exit::RAISE]);
            let (_, [gives_skip_3]) = b.recur(|b| self::recur_bind(b, target_2, enter_context_2));
            let mut caught_3 = b.catch(mark_3, &[exit::RAISE]);
            b.resume(gives_skip_3);
            let mark_4 = b.mark_for(&[exit::RETURN, exit::RAISE, exit::BREAK, exit::CONTINUE]);
            let (_, [gives_skip_4]) = b.recur(|b| self::recur_managing(b, rest, body));
            let mut caught_4 =
                b.catch(mark_4, &[exit::RETURN, exit::RAISE, exit::BREAK, exit::CONTINUE]);
            b.resume(gives_skip_4);
            b.apply(primitive::EXIT_CONTEXT, &[value_result_4]);
            b.park(&mut done);
            b.resume(caught_4.take(exit::RETURN));
            let payload_2 = b.carried(exit::RETURN, 0);
            b.apply(primitive::EXIT_CONTEXT, &[value_result_4]);
            b.carry(exit::RETURN, &[payload_2]);
            b.raise(exit::RETURN, None);
            b.resume(caught_4.take(exit::RAISE));
            b.assign(&[(value_result_2, value_result_4)]);
            b.park(&mut join_2);
            b.resume(caught_4.take(exit::BREAK));
            b.apply(primitive::EXIT_CONTEXT, &[value_result_4]);
            b.raise(exit::BREAK, None);
            b.resume(caught_4.take(exit::CONTINUE));
            b.apply(primitive::EXIT_CONTEXT, &[value_result_4]);
            b.raise(exit::CONTINUE, None);
            b.resume(caught_3.take(exit::RAISE));
            b.assign(&[(value_result_2, value_result_4)]);
            b.park(&mut join_2);
        }
    } else {
        b.eval(body);
        b.park(&mut done);
    }
    b.resume(join_2);
    let suppresses = b.apply(primitive::SUPPRESSES, &[value_result_2]);
    let fork = b.fork();
    b.when(fork, suppresses, true);
    b.park(&mut done);
    b.when(fork, suppresses, false);
    b.raise(exit::RAISE, None);
    b.resume(join);
    let swallows = b.apply(primitive::SWALLOWS, &[value_result]);
    let fork_2 = b.fork();
    b.when(fork_2, swallows, true);
    b.park(&mut done);
    b.when(fork_2, swallows, false);
    b.raise(exit::RAISE, None);
    b.resume(done);
    b.exit();
    Value::UNKNOWN
}

/// `Match(subject, cases)`, from the rules both-left, after-first, both, after, if-test, if-holds,
/// if-fails, match-subject, match, no-case, next-case. It may end with return, raise, break,
/// continue.
fn match_(b: &mut Builder, node: SyntaxId) -> Value {
    let [subject, cases] = b.children(node);
    b.enter();
    let mut done = Flow::default();
    let subject_result = b.eval(subject);
    for item in b.items(cases) {
        let mut next = Flow::default();
        let [pattern, guard, body] = b.children(item);
        let mark = b.mark_for(&[exit::FAIL]);
        let (_, [gives_skip]) = b.recur(|b| self::recur_matches(b, subject_result, pattern));
        let mut caught = b.catch(mark, &[exit::FAIL]);
        b.resume(gives_skip);
        let (_, [gives_skip_2]) = b.recur(|b| self::recur_captures(b, subject_result, pattern));
        b.resume(gives_skip_2);
        let mark_2 = b.mark_for(&[exit::FAIL]);
        b.eval(guard);
        let mut caught_2 = b.catch(mark_2, &[exit::FAIL]);
        b.eval(body);
        b.park(&mut done);
        b.resume(caught_2.take(exit::FAIL));
        b.park(&mut next);
        b.resume(caught.take(exit::FAIL));
        b.resume(next);
    }
    b.resume(done);
    b.exit();
    Value::UNKNOWN
}

/// `Block(statements)`, from the rules seq-first, seq, block-end, block-next. It may end with
/// return, raise, break, continue.
fn block(b: &mut Builder, node: SyntaxId) -> Value {
    let [statements] = b.children(node);
    b.enter();
    for item in b.items(statements) {
        b.eval(item);
    }
    b.exit();
    Value::UNKNOWN
}

/// `Function(name, parameters, declarations, locals, body)`, from the rules seq-first, seq,
/// frame-body, function, receive-end, receive-next, skip-passed, skip-owned, frame-end,
/// frame-return, frame-raise, frame-break, frame-continue. It may end with raise.
fn function(b: &mut Builder, node: SyntaxId) -> Value {
    let [_, _, declarations, _, body] = b.children(node);
    b.enter();
    let result = b.result();
    let mut done = Flow::default();
    for item in b.items(declarations) {
        let mut next = Flow::default();
        if let Some([target]) = b.children_if(item, syntax::RECEIVED) {
            let argument = b.apply(primitive::ARGUMENT, &[]);
            let (_, [gives_skip]) = b.recur(|b| self::recur_bind(b, target, argument));
            b.resume(gives_skip);
            b.park(&mut next);
        } else if let Some([_, _]) = b.children_if(item, syntax::PASSED) {
            b.park(&mut next);
        } else {
            b.park(&mut next);
        }
        b.resume(next);
    }
    let mark = b.mark_for(&[exit::RETURN, exit::BREAK, exit::CONTINUE]);
    b.eval(body);
    let mut caught = b.catch(mark, &[exit::RETURN, exit::BREAK, exit::CONTINUE]);
    let constant = b.constant(Constant::Nil);
    b.assign(&[(result, constant)]);
    b.park(&mut done);
    b.resume(caught.take(exit::RETURN));
    let payload = b.carried(exit::RETURN, 0);
    b.assign(&[(result, payload)]);
    b.park(&mut done);
    b.resume(caught.take(exit::BREAK));
    b.apply(primitive::STRAY_JUMP, &[]);
    b.stop();
    b.resume(caught.take(exit::CONTINUE));
    b.apply(primitive::STRAY_JUMP, &[]);
    b.stop();
    b.resume(done);
    b.exit();
    result
}

/// `Bind(target, ★)`, from the rules store-attribute-object, store-item-object, store-item-index,
/// bind-nowhere, bind-local, bind-open, bind-attribute, bind-item, bind-each, parts-end,
/// parts-next, bind-part, bind-rest, store, store-open, store-attribute, store-item, seq-first,
/// seq. It may end with raise.
fn recur_bind(b: &mut Builder, target: SyntaxId, value_result: Value) -> (Value, [Flow; 1]) {
    let mut gives_skip = Flow::default();
    let mut store = Agenda::default();
    let mut bind_parts = Agenda::default();
    let unpack = b.temp();
    let mut bind = Agenda::default();
    let part_at = b.temp();
    if let Some([]) = b.children_if(target, syntax::NOWHERE) {
        b.park(&mut gives_skip);
    } else if let Some([name]) = b.children_if(target, syntax::TO_LOCAL) {
        b.schedule(&mut store, name);
    } else if let Some([name_2]) = b.children_if(target, syntax::TO_OPEN) {
        b.apply(primitive::TOUCH_NAMESPACE, &[]);
        b.schedule(&mut store, name_2);
    } else if let Some([object, name_3]) = b.children_if(target, syntax::TO_ATTRIBUTE) {
        let object_result = b.eval(object);
        b.apply(primitive::SET_ATTRIBUTE, &[object_result, name_3.into(), value_result]);
        b.park(&mut gives_skip);
    } else if let Some([object_2, index]) = b.children_if(target, syntax::TO_ITEM) {
        let object_result_2 = b.eval(object_2);
        let index_result = b.eval(index);
        b.apply(primitive::SET_ITEM, &[object_result_2, index_result, value_result]);
        b.park(&mut gives_skip);
    } else if let Some([targets]) = b.children_if(target, syntax::TO_EACH) {
        let unpack_2 = b.apply(primitive::UNPACK, &[value_result]);
        b.assign(&[(unpack, unpack_2)]);
        b.schedule(&mut bind_parts, Items::from(targets));
    } else if let Some([target_2, position]) = b.children_if(target, syntax::TO_PART) {
        let part_at_2 = b.apply(primitive::PART_AT, &[value_result, position.into()]);
        b.assign(&[(part_at, part_at_2)]);
        b.schedule(&mut bind, target_2);
    } else {
        let [target_3] = b.children(target);
        let part = b.apply(primitive::PART, &[value_result]);
        let spread = b.apply(primitive::SPREAD, &[part]);
        let build = b.apply(primitive::BUILD, &[spread]);
        b.assign(&[(part_at, build)]);
        b.schedule(&mut bind, target_3);
    }
    while let Some(target_4) = b.next(&mut bind) {
        let (_, [gives_skip_2]) = b.recur(|b| self::recur_bind(b, target_4, part_at));
        b.resume(gives_skip_2);
        b.park(&mut gives_skip);
    }
    while let Some(targets_2) = b.next(&mut bind_parts) {
        if let Some((item, rest)) = b.split(targets_2) {
            let (_, [gives_skip_3]) = b.recur(|b| self::recur_bind(b, item, unpack));
            b.resume(gives_skip_3);
            b.assign(&[(unpack, unpack)]);
            b.schedule(&mut bind_parts, rest);
        } else {
            b.park(&mut gives_skip);
        }
    }
    while let Some(name_4) = b.next(&mut store) {
        b.apply(primitive::STORE, &[name_4.into(), value_result]);
        b.park(&mut gives_skip);
    }
    (Value::UNKNOWN, [gives_skip])
}

/// `Clauses(★, clauses, element)`, from the rules seq-first, if-test, seq, if-holds, if-fails,
/// round-body, for-iterable, round-end, for, advance-end, advance-more, iterate, collect-element,
/// clauses-end, clause-each, clause-when, collect. It may end with raise.
fn recur_clauses(
    b: &mut Builder,
    build: Value,
    clauses: Items,
    element: Items,
) -> (Value, [Flow; 1]) {
    let mut gives_skip = Flow::default();
    let mut clauses_2 = Agenda::default();
    let mut advance = Agenda::default();
    let iterator = b.temp();
    b.schedule(&mut clauses_2, clauses);
    while let Some(clauses_3) = b.next(&mut clauses_2) {
        if let Some((item, rest)) = b.split(clauses_3) {
            if let Some([target, iterable]) = b.children_if(item, syntax::EACH) {
                let iterable_result = b.eval(iterable);
                let iterator_2 = b.apply(primitive::ITERATOR, &[iterable_result]);
                b.assign(&[(iterator, iterator_2)]);
                b.schedule(&mut advance, (target, rest));
            } else {
                let [test] = b.children(item);
                let mark = b.mark_for(&[exit::FAIL]);
                b.eval(test);
                let mut caught = b.catch(mark, &[exit::FAIL]);
                b.schedule(&mut clauses_2, rest);
                b.resume(caught.take(exit::FAIL));
                b.park(&mut gives_skip);
            }
        } else {
            let element_results = b.eval_each(element);
            b.apply(primitive::COLLECT, &[build, element_results.into()]);
            b.park(&mut gives_skip);
        }
    }
    while let Some((target_2, rest_2)) = b.next(&mut advance) {
        let advance_2 = b.apply(primitive::ADVANCE, &[iterator]);
        let fork = b.fork();
        b.when(fork, advance_2, false);
        b.park(&mut gives_skip);
        b.when(fork, advance_2, true);
        let part = b.apply(primitive::PART, &[iterator]);
        let (_, [gives_skip_2]) = b.recur(|b| self::recur_bind(b, target_2, part));
        b.resume(gives_skip_2);
        let (_, [gives_skip_3]) = b.recur(|b| self::recur_clauses(b, build, rest_2, element));
        b.resume(gives_skip_3);
        b.assign(&[(iterator, iterator)]);
        b.schedule(&mut advance, (target_2, rest_2));
    }
    (Value::UNKNOWN, [gives_skip])
}

/// `Remove(item)`, from the rules remove-attribute-object, remove-item-object, remove-item-index,
/// remove-nowhere, remove-local, remove-open, remove-attribute, remove-item, remove-each,
/// remove-part, remove-rest, remove-end, remove-next, attribute-gone, item-gone, seq-first, seq. It
/// may end with raise.
fn recur_remove(b: &mut Builder, item: SyntaxId) -> (Value, [Flow; 1]) {
    let mut gives_skip = Flow::default();
    let mut remove = Agenda::default();
    let mut remove_each = Agenda::default();
    b.schedule(&mut remove, item);
    while let Some(item_2) = b.next(&mut remove) {
        if let Some([]) = b.children_if(item_2, syntax::NOWHERE) {
            b.park(&mut gives_skip);
        } else if let Some([name]) = b.children_if(item_2, syntax::TO_LOCAL) {
            b.apply(primitive::LOAD, &[name.into()]);
            b.apply(primitive::UNBIND, &[name.into()]);
            b.park(&mut gives_skip);
        } else if let Some([name_2]) = b.children_if(item_2, syntax::TO_OPEN) {
            b.apply(primitive::LOAD_OPEN, &[name_2.into()]);
            b.apply(primitive::UNBIND, &[name_2.into()]);
            b.park(&mut gives_skip);
        } else if let Some([object, name_3]) = b.children_if(item_2, syntax::TO_ATTRIBUTE) {
            let object_result = b.eval(object);
            b.apply(primitive::REMOVE_ATTRIBUTE, &[object_result, name_3.into()]);
            b.park(&mut gives_skip);
        } else if let Some([object_2, index]) = b.children_if(item_2, syntax::TO_ITEM) {
            let object_result_2 = b.eval(object_2);
            let index_result = b.eval(index);
            b.apply(primitive::REMOVE, &[object_result_2, index_result]);
            b.park(&mut gives_skip);
        } else if let Some([targets]) = b.children_if(item_2, syntax::TO_EACH) {
            b.schedule(&mut remove_each, Items::from(targets));
        } else if let Some([target, _]) = b.children_if(item_2, syntax::TO_PART) {
            b.schedule(&mut remove, target);
        } else {
            let [target_2] = b.children(item_2);
            b.schedule(&mut remove, target_2);
        }
    }
    while let Some(targets_2) = b.next(&mut remove_each) {
        if let Some((item_3, rest)) = b.split(targets_2) {
            let (_, [gives_skip_2]) = b.recur(|b| self::recur_remove(b, item_3));
            b.resume(gives_skip_2);
            b.schedule(&mut remove_each, rest);
        } else {
            b.park(&mut gives_skip);
        }
    }
    (Value::UNKNOWN, [gives_skip])
}

/// `Matches(★, pattern)`, from the rules binary-right, plus, identity, overloaded, divided, is,
/// is-not, truth-value, both-left, either-left, truth-holds, truth-fails, both, either-holds,
/// either-fails, fits-operands, match-wildcard, match-as, match-value, match-shape, match-either,
/// fits, misfits, parts-matched, part-matches. It may end with raise, fail.
fn recur_matches(b: &mut Builder, subject_result: Value, pattern: SyntaxId) -> (Value, [Flow; 1]) {
    let mut gives_skip = Flow::default();
    let mut matches = Agenda::default();
    let mut parts_match = Agenda::default();
    let mut join = Flow::default();
    let add = b.temp();
    b.schedule(&mut matches, pattern);
    while let Some(pattern_2) = b.next(&mut matches) {
        if let Some([]) = b.children_if(pattern_2, syntax::WILDCARD) {
            b.park(&mut gives_skip);
        } else if let Some([pattern_3, _]) = b.children_if(pattern_2, syntax::AS) {
            b.schedule(&mut matches, pattern_3);
        } else if let Some([operator, value]) = b.children_if(pattern_2, syntax::EQUALS) {
            let value_result = b.eval(value);
            if let Some([]) = b.children_if(operator, syntax::PLUS) {
                let add_2 = b.apply(primitive::ADD, &[subject_result, value_result]);
                b.assign(&[(add, add_2)]);
                b.park(&mut join);
            } else if let Some([symbol]) = b.children_if(operator, syntax::IDENTITY) {
                let identity =
                    b.apply(primitive::IDENTITY, &[symbol.into(), subject_result, value_result]);
                b.assign(&[(add, identity)]);
                b.park(&mut join);
            } else if let Some([symbol_2]) = b.children_if(operator, syntax::OVERLOADED) {
                let binary =
                    b.apply(primitive::BINARY, &[symbol_2.into(), subject_result, value_result]);
                b.assign(&[(add, binary)]);
                b.park(&mut join);
            } else if let Some([symbol_3]) = b.children_if(operator, syntax::DIVIDED) {
                b.apply(primitive::CHECK_DIVISOR, &[subject_result, value_result]);
                let binary_2 =
                    b.apply(primitive::BINARY, &[symbol_3.into(), subject_result, value_result]);
                b.assign(&[(add, binary_2)]);
                b.park(&mut join);
            } else if let Some([]) = b.children_if(operator, syntax::IS_SINGLETON) {
                let is_singleton =
                    b.apply(primitive::IS_SINGLETON, &[subject_result, value_result]);
                b.apply(primitive::FINALIZE, &[]);
                b.assign(&[(add, is_singleton)]);
                b.park(&mut join);
            } else {
                let is_not_singleton =
                    b.apply(primitive::IS_NOT_SINGLETON, &[subject_result, value_result]);
                b.apply(primitive::FINALIZE, &[]);
                b.assign(&[(add, is_not_singleton)]);
                b.park(&mut join);
            }
        } else if let Some([operands, parts]) = b.children_if(pattern_2, syntax::SHAPE) {
            let operands_results = b.eval_each(operands);
            let fits = b.apply(primitive::FITS, &[subject_result, operands_results.into()]);
            let fork = b.fork();
            b.when(fork, fits, true);
            b.schedule(&mut parts_match, Items::from(parts));
            b.when(fork, fits, false);
            b.raise(exit::FAIL, None);
        } else {
            let [left, right] = b.children(pattern_2);
            let mark = b.mark_for(&[exit::FAIL]);
            let (_, [gives_skip_2]) = b.recur(|b| self::recur_matches(b, subject_result, left));
            let mut caught = b.catch(mark, &[exit::FAIL]);
            b.resume(gives_skip_2);
            b.park(&mut gives_skip);
            b.resume(caught.take(exit::FAIL));
            b.schedule(&mut matches, right);
        }
    }
    while let Some(parts_2) = b.next(&mut parts_match) {
        if let Some((item, rest)) = b.split(parts_2) {
            let piece = b.apply(primitive::PIECE, &[subject_result]);
            let (_, [gives_skip_3]) = b.recur(|b| self::recur_matches(b, piece, item));
            b.resume(gives_skip_3);
            b.schedule(&mut parts_match, rest);
        } else {
            b.park(&mut gives_skip);
        }
    }
    b.resume(join);
    let truth = b.apply(primitive::TRUTH, &[add]);
    let fork_2 = b.fork();
    b.when(fork_2, truth, true);
    b.park(&mut gives_skip);
    b.when(fork_2, truth, false);
    b.raise(exit::FAIL, None);
    (Value::UNKNOWN, [gives_skip])
}

/// `Managing(rest, body)`, from the rules seq-first, seq, entering-manager, exiting-body,
/// with-body, with-manager, with-suppressor, entering, swallowed, not-swallowed, suppressed,
/// not-suppressed, exiting. It may end with return, raise, break, continue.
fn recur_managing(b: &mut Builder, rest: Items, body: SyntaxId) -> (Value, [Flow; 1]) {
    let mut gives_skip = Flow::default();
    let mut join = Flow::default();
    let value_result = b.temp();
    let mut join_2 = Flow::default();
    let value_result_2 = b.temp();
    if let Some((item, rest_2)) = b.split(rest) {
        if let Some([value, target]) = b.children_if(item, syntax::MANAGER) {
            let value_result_3 = b.eval(value);
            let enter_context = b.apply(primitive::ENTER_CONTEXT, &[value_result_3]);
            let mark = b.mark_for(&[exit::RAISE]);
            let (_, [gives_skip_2]) = b.recur(|b| self::recur_bind(b, target, enter_context));
            let mut caught = b.catch(mark, &[exit::RAISE]);
            b.resume(gives_skip_2);
            let mark_2 = b.mark_for(&[exit::RETURN, exit::RAISE, exit::BREAK, exit::CONTINUE]);
            let (_, [gives_skip_3]) = b.recur(|b| self::recur_managing(b, rest_2, body));
            let mut caught_2 =
                b.catch(mark_2, &[exit::RETURN, exit::RAISE, exit::BREAK, exit::CONTINUE]);
            b.resume(gives_skip_3);
            b.apply(primitive::EXIT_CONTEXT, &[value_result_3]);
            b.park(&mut gives_skip);
            b.resume(caught_2.take(exit::RETURN));
            let payload = b.carried(exit::RETURN, 0);
            b.apply(primitive::EXIT_CONTEXT, &[value_result_3]);
            b.carry(exit::RETURN, &[payload]);
            b.raise(exit::RETURN, None);
            b.resume(caught_2.take(exit::RAISE));
            b.assign(&[(value_result, value_result_3)]);
            b.park(&mut join);
            b.resume(caught_2.take(exit::BREAK));
            b.apply(primitive::EXIT_CONTEXT, &[value_result_3]);
            b.raise(exit::BREAK, None);
            b.resume(caught_2.take(exit::CONTINUE));
            b.apply(primitive::EXIT_CONTEXT, &[value_result_3]);
            b.raise(exit::CONTINUE, None);
            b.resume(caught.take(exit::RAISE));
            b.assign(&[(value_result, value_result_3)]);
            b.park(&mut join);
        } else {
            let [value_2, target_2] = b.children(item);
            let value_result_4 = b.eval(value_2);
            let enter_context_2 = b.apply(primitive::ENTER_CONTEXT, &[value_result_4]);
            let mark_3 = b.mark_for(&[exit::RAISE]);
            let (_, [gives_skip_4]) = b.recur(|b| self::recur_bind(b, target_2, enter_context_2));
            let mut caught_3 = b.catch(mark_3, &[exit::RAISE]);
            b.resume(gives_skip_4);
            let mark_4 = b.mark_for(&[exit::RETURN, exit::RAISE, exit::BREAK, exit::CONTINUE]);
            let (_, [gives_skip_5]) = b.recur(|b| self::recur_managing(b, rest_2, body));
            let mut caught_4 =
                b.catch(mark_4, &[exit::RETURN, exit::RAISE, exit::BREAK, exit::CONTINUE]);
            b.resume(gives_skip_5);
            b.apply(primitive::EXIT_CONTEXT, &[value_result_4]);
            b.park(&mut gives_skip);
            b.resume(caught_4.take(exit::RETURN));
            let payload_2 = b.carried(exit::RETURN, 0);
            b.apply(primitive::EXIT_CONTEXT, &[value_result_4]);
            b.carry(exit::RETURN, &[payload_2]);
            b.raise(exit::RETURN, None);
            b.resume(caught_4.take(exit::RAISE));
            b.assign(&[(value_result_2, value_result_4)]);
            b.park(&mut join_2);
            b.resume(caught_4.take(exit::BREAK));
            b.apply(primitive::EXIT_CONTEXT, &[value_result_4]);
            b.raise(exit::BREAK, None);
            b.resume(caught_4.take(exit::CONTINUE));
            b.apply(primitive::EXIT_CONTEXT, &[value_result_4]);
            b.raise(exit::CONTINUE, None);
            b.resume(caught_3.take(exit::RAISE));
            b.assign(&[(value_result_2, value_result_4)]);
            b.park(&mut join_2);
        }
    } else {
        b.eval(body);
        b.park(&mut gives_skip);
    }
    b.resume(join_2);
    let suppresses = b.apply(primitive::SUPPRESSES, &[value_result_2]);
    let fork = b.fork();
    b.when(fork, suppresses, true);
    b.park(&mut gives_skip);
    b.when(fork, suppresses, false);
    b.raise(exit::RAISE, None);
    b.resume(join);
    let swallows = b.apply(primitive::SWALLOWS, &[value_result]);
    let fork_2 = b.fork();
    b.when(fork_2, swallows, true);
    b.park(&mut gives_skip);
    b.when(fork_2, swallows, false);
    b.raise(exit::RAISE, None);
    (Value::UNKNOWN, [gives_skip])
}

/// `Captures(★, pattern)`, from the rules store-attribute-object, store-item-object,
/// store-item-index, bind-nowhere, bind-local, bind-open, bind-attribute, bind-item, bind-each,
/// parts-end, parts-next, bind-part, bind-rest, store, store-open, store-attribute, store-item,
/// seq-first, seq, capture-as, capture-shape, capture-either, parts-captured, part-captures,
/// capture-none. It may end with raise.
fn recur_captures(b: &mut Builder, subject_result: Value, pattern: SyntaxId) -> (Value, [Flow; 1]) {
    let mut gives_skip = Flow::default();
    let mut captures = Agenda::default();
    let subject_result_2 = b.temp();
    let mut parts_capture = Agenda::default();
    let subject_result_3 = b.temp();
    let mut store = Agenda::default();
    let subject_result_4 = b.temp();
    let mut bind_parts = Agenda::default();
    let unpack = b.temp();
    let mut bind = Agenda::default();
    let part_at = b.temp();
    b.assign(&[(subject_result_2, subject_result)]);
    b.schedule(&mut captures, pattern);
    while let Some(pattern_2) = b.next(&mut captures) {
        if let Some([pattern_3, target]) = b.children_if(pattern_2, syntax::AS) {
            let (_, [gives_skip_2]) =
                b.recur(|b| self::recur_captures(b, subject_result_2, pattern_3));
            b.resume(gives_skip_2);
            if let Some([]) = b.children_if(target, syntax::NOWHERE) {
                b.park(&mut gives_skip);
            } else if let Some([name]) = b.children_if(target, syntax::TO_LOCAL) {
                b.assign(&[(subject_result_4, subject_result_2)]);
                b.schedule(&mut store, name);
            } else if let Some([name_2]) = b.children_if(target, syntax::TO_OPEN) {
                b.apply(primitive::TOUCH_NAMESPACE, &[]);
                b.assign(&[(subject_result_4, subject_result_2)]);
                b.schedule(&mut store, name_2);
            } else if let Some([object, name_3]) = b.children_if(target, syntax::TO_ATTRIBUTE) {
                let object_result = b.eval(object);
                b.apply(
                    primitive::SET_ATTRIBUTE,
                    &[object_result, name_3.into(), subject_result_2],
                );
                b.park(&mut gives_skip);
            } else if let Some([object_2, index]) = b.children_if(target, syntax::TO_ITEM) {
                let object_result_2 = b.eval(object_2);
                let index_result = b.eval(index);
                b.apply(primitive::SET_ITEM, &[object_result_2, index_result, subject_result_2]);
                b.park(&mut gives_skip);
            } else if let Some([targets]) = b.children_if(target, syntax::TO_EACH) {
                let unpack_2 = b.apply(primitive::UNPACK, &[subject_result_2]);
                b.assign(&[(unpack, unpack_2)]);
                b.schedule(&mut bind_parts, Items::from(targets));
            } else if let Some([target_2, position]) = b.children_if(target, syntax::TO_PART) {
                let part_at_2 = b.apply(primitive::PART_AT, &[subject_result_2, position.into()]);
                b.assign(&[(part_at, part_at_2)]);
                b.schedule(&mut bind, target_2);
            } else {
                let [target_3] = b.children(target);
                let part = b.apply(primitive::PART, &[subject_result_2]);
                let spread = b.apply(primitive::SPREAD, &[part]);
                let build = b.apply(primitive::BUILD, &[spread]);
                b.assign(&[(part_at, build)]);
                b.schedule(&mut bind, target_3);
            }
        } else if let Some([_, parts]) = b.children_if(pattern_2, syntax::SHAPE) {
            b.assign(&[(subject_result_3, subject_result_2)]);
            b.schedule(&mut parts_capture, Items::from(parts));
        } else if let Some([left, _]) = b.children_if(pattern_2, syntax::ALTERNATIVES) {
            let piece = b.apply(primitive::PIECE, &[subject_result_2]);
            b.assign(&[(subject_result_2, piece)]);
            b.schedule(&mut captures, left);
        } else {
            b.park(&mut gives_skip);
        }
    }
    while let Some(parts_2) = b.next(&mut parts_capture) {
        if let Some((item, rest)) = b.split(parts_2) {
            let piece_2 = b.apply(primitive::PIECE, &[subject_result_3]);
            let (_, [gives_skip_3]) = b.recur(|b| self::recur_captures(b, piece_2, item));
            b.resume(gives_skip_3);
            b.assign(&[(subject_result_3, subject_result_3)]);
            b.schedule(&mut parts_capture, rest);
        } else {
            b.park(&mut gives_skip);
        }
    }
    while let Some(target_4) = b.next(&mut bind) {
        let (_, [gives_skip_4]) = b.recur(|b| self::recur_bind(b, target_4, part_at));
        b.resume(gives_skip_4);
        b.park(&mut gives_skip);
    }
    while let Some(targets_2) = b.next(&mut bind_parts) {
        if let Some((item_2, rest_2)) = b.split(targets_2) {
            let (_, [gives_skip_5]) = b.recur(|b| self::recur_bind(b, item_2, unpack));
            b.resume(gives_skip_5);
            b.assign(&[(unpack, unpack)]);
            b.schedule(&mut bind_parts, rest_2);
        } else {
            b.park(&mut gives_skip);
        }
    }
    while let Some(name_4) = b.next(&mut store) {
        b.apply(primitive::STORE, &[name_4.into(), subject_result_4]);
        b.park(&mut gives_skip);
    }
    (Value::UNKNOWN, [gives_skip])
}
