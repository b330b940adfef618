// Generated from `lua.sem`. Edit that file and generate again; do not edit this one.

mod expr;
mod stmt;

use semflow_framework::builder::prelude::*;

/// The signature and the graph generators.
pub const GENERATED: Generated = Generated::new(signature, expr::construct)
    .with_statements(stmt::construct)
    .with_fingerprint(0x8f41a4620d5f8c40);

#[allow(dead_code, missing_docs)]
pub mod syntax {
    use super::ConstructorId;

    pub const CONSTANT: ConstructorId = ConstructorId::new(0);
    pub const UNPORTABLE: ConstructorId = ConstructorId::new(1);
    pub const VARARGS: ConstructorId = ConstructorId::new(2);
    pub const NEXT_RESULT: ConstructorId = ConstructorId::new(3);
    pub const SPREAD: ConstructorId = ConstructorId::new(4);
    pub const LOCAL: ConstructorId = ConstructorId::new(5);
    pub const PENDING_LOCAL: ConstructorId = ConstructorId::new(6);
    pub const GLOBAL: ConstructorId = ConstructorId::new(7);
    pub const CLOSURE: ConstructorId = ConstructorId::new(8);
    pub const TABLE: ConstructorId = ConstructorId::new(9);
    pub const NAMED_ITEM: ConstructorId = ConstructorId::new(10);
    pub const KEYED_ITEM: ConstructorId = ConstructorId::new(11);
    pub const FIELD: ConstructorId = ConstructorId::new(12);
    pub const INDEX: ConstructorId = ConstructorId::new(13);
    pub const CALL: ConstructorId = ConstructorId::new(14);
    pub const METHOD_CALL: ConstructorId = ConstructorId::new(15);
    pub const AND: ConstructorId = ConstructorId::new(16);
    pub const OR: ConstructorId = ConstructorId::new(17);
    pub const NOT: ConstructorId = ConstructorId::new(18);
    pub const NEGATE: ConstructorId = ConstructorId::new(19);
    pub const LENGTH: ConstructorId = ConstructorId::new(20);
    pub const BIT_NOT: ConstructorId = ConstructorId::new(21);
    pub const ADD: ConstructorId = ConstructorId::new(22);
    pub const SUBTRACT: ConstructorId = ConstructorId::new(23);
    pub const MULTIPLY: ConstructorId = ConstructorId::new(24);
    pub const DIVIDE: ConstructorId = ConstructorId::new(25);
    pub const FLOOR_DIVIDE: ConstructorId = ConstructorId::new(26);
    pub const MODULO: ConstructorId = ConstructorId::new(27);
    pub const POWER: ConstructorId = ConstructorId::new(28);
    pub const CONCAT: ConstructorId = ConstructorId::new(29);
    pub const BIT_AND: ConstructorId = ConstructorId::new(30);
    pub const BIT_OR: ConstructorId = ConstructorId::new(31);
    pub const BIT_XOR: ConstructorId = ConstructorId::new(32);
    pub const SHIFT_LEFT: ConstructorId = ConstructorId::new(33);
    pub const SHIFT_RIGHT: ConstructorId = ConstructorId::new(34);
    pub const EQUAL: ConstructorId = ConstructorId::new(35);
    pub const NOT_EQUAL: ConstructorId = ConstructorId::new(36);
    pub const LESS: ConstructorId = ConstructorId::new(37);
    pub const LESS_EQUAL: ConstructorId = ConstructorId::new(38);
    pub const GREATER: ConstructorId = ConstructorId::new(39);
    pub const GREATER_EQUAL: ConstructorId = ConstructorId::new(40);
    pub const SEND: ConstructorId = ConstructorId::new(41);
    pub const TO_LOCAL: ConstructorId = ConstructorId::new(42);
    pub const TO_GLOBAL: ConstructorId = ConstructorId::new(43);
    pub const TO_PLACE: ConstructorId = ConstructorId::new(44);
    pub const UNSET: ConstructorId = ConstructorId::new(45);
    pub const SURPLUS: ConstructorId = ConstructorId::new(46);
    pub const DECLARE: ConstructorId = ConstructorId::new(47);
    pub const DEFINE: ConstructorId = ConstructorId::new(48);
    pub const DEFINE_MANY: ConstructorId = ConstructorId::new(49);
    pub const LOCAL_FUNCTION: ConstructorId = ConstructorId::new(50);
    pub const ASSIGN_LOCAL: ConstructorId = ConstructorId::new(51);
    pub const ASSIGN_GLOBAL: ConstructorId = ConstructorId::new(52);
    pub const ASSIGN_FIELD: ConstructorId = ConstructorId::new(53);
    pub const ASSIGN_INDEX: ConstructorId = ConstructorId::new(54);
    pub const ASSIGN_MANY: ConstructorId = ConstructorId::new(55);
    pub const CALL_STATEMENT: ConstructorId = ConstructorId::new(56);
    pub const DO: ConstructorId = ConstructorId::new(57);
    pub const IF: ConstructorId = ConstructorId::new(58);
    pub const IF_ELSE: ConstructorId = ConstructorId::new(59);
    pub const WHILE: ConstructorId = ConstructorId::new(60);
    pub const REPEAT: ConstructorId = ConstructorId::new(61);
    pub const NUMERIC_FOR: ConstructorId = ConstructorId::new(62);
    pub const GENERIC_FOR: ConstructorId = ConstructorId::new(63);
    pub const RETURN: ConstructorId = ConstructorId::new(64);
    pub const BREAK: ConstructorId = ConstructorId::new(65);
    pub const GOTO: ConstructorId = ConstructorId::new(66);
    pub const BLOCK: ConstructorId = ConstructorId::new(67);
    pub const LABELS: ConstructorId = ConstructorId::new(68);
    pub const CLOSING: ConstructorId = ConstructorId::new(69);
    pub const SEQ: ConstructorId = ConstructorId::new(70);
    pub const STORING: ConstructorId = ConstructorId::new(71);
    pub const BREAKABLE: ConstructorId = ConstructorId::new(72);
    pub const TEST_FIRST: ConstructorId = ConstructorId::new(73);
    pub const TEST_LAST: ConstructorId = ConstructorId::new(74);
    pub const COUNT: ConstructorId = ConstructorId::new(75);
    pub const ITERATE: ConstructorId = ConstructorId::new(76);
    pub const FINISH: ConstructorId = ConstructorId::new(77);
    pub const RUNNING: ConstructorId = ConstructorId::new(78);
    pub const SEEK: ConstructorId = ConstructorId::new(79);
    pub const SEGMENT: ConstructorId = ConstructorId::new(80);
    pub const FUNCTION: ConstructorId = ConstructorId::new(81);
}

#[allow(dead_code, missing_docs)]
pub mod value {
    use super::ConstructorId;

    pub const SKIP: ConstructorId = ConstructorId::new(82);
}

#[allow(dead_code, missing_docs)]
pub mod exit {
    use super::ConstructorId;

    pub const RETURN: ConstructorId = ConstructorId::new(83);
    pub const BREAK: ConstructorId = ConstructorId::new(84);
    pub const GOTO: ConstructorId = ConstructorId::new(85);
}

#[allow(dead_code, missing_docs)]
pub mod primitive {
    use super::PrimitiveId;

    pub const TRUTH: PrimitiveId = PrimitiveId::new(0);
    pub const NOT: PrimitiveId = PrimitiveId::new(1);
    pub const DENOTE: PrimitiveId = PrimitiveId::new(2);
    pub const NEGATE: PrimitiveId = PrimitiveId::new(3);
    pub const LENGTH: PrimitiveId = PrimitiveId::new(4);
    pub const BIT_NOT: PrimitiveId = PrimitiveId::new(5);
    pub const ADD: PrimitiveId = PrimitiveId::new(6);
    pub const SUBTRACT: PrimitiveId = PrimitiveId::new(7);
    pub const MULTIPLY: PrimitiveId = PrimitiveId::new(8);
    pub const DIVIDE: PrimitiveId = PrimitiveId::new(9);
    pub const FLOOR_DIVIDE: PrimitiveId = PrimitiveId::new(10);
    pub const MODULO: PrimitiveId = PrimitiveId::new(11);
    pub const POWER: PrimitiveId = PrimitiveId::new(12);
    pub const CONCAT: PrimitiveId = PrimitiveId::new(13);
    pub const BIT_AND: PrimitiveId = PrimitiveId::new(14);
    pub const BIT_OR: PrimitiveId = PrimitiveId::new(15);
    pub const BIT_XOR: PrimitiveId = PrimitiveId::new(16);
    pub const SHIFT_LEFT: PrimitiveId = PrimitiveId::new(17);
    pub const SHIFT_RIGHT: PrimitiveId = PrimitiveId::new(18);
    pub const EQUAL: PrimitiveId = PrimitiveId::new(19);
    pub const NOT_EQUAL: PrimitiveId = PrimitiveId::new(20);
    pub const LESS: PrimitiveId = PrimitiveId::new(21);
    pub const LESS_EQUAL: PrimitiveId = PrimitiveId::new(22);
    pub const GREATER: PrimitiveId = PrimitiveId::new(23);
    pub const GREATER_EQUAL: PrimitiveId = PrimitiveId::new(24);
    pub const LOAD: PrimitiveId = PrimitiveId::new(25);
    pub const STORE: PrimitiveId = PrimitiveId::new(26);
    pub const DECLARE: PrimitiveId = PrimitiveId::new(27);
    pub const LOAD_GLOBAL: PrimitiveId = PrimitiveId::new(28);
    pub const STORE_GLOBAL: PrimitiveId = PrimitiveId::new(29);
    pub const ENTER: PrimitiveId = PrimitiveId::new(30);
    pub const VARARGS: PrimitiveId = PrimitiveId::new(31);
    pub const NEXT_RESULT: PrimitiveId = PrimitiveId::new(32);
    pub const SPREAD: PrimitiveId = PrimitiveId::new(33);
    pub const SET_RESULTS: PrimitiveId = PrimitiveId::new(34);
    pub const AWAIT_OPERANDS: PrimitiveId = PrimitiveId::new(35);
    pub const CLOSURE: PrimitiveId = PrimitiveId::new(36);
    pub const TABLE: PrimitiveId = PrimitiveId::new(37);
    pub const ITEM: PrimitiveId = PrimitiveId::new(38);
    pub const GET: PrimitiveId = PrimitiveId::new(39);
    pub const SET: PrimitiveId = PrimitiveId::new(40);
    pub const PUSH_PLACES: PrimitiveId = PrimitiveId::new(41);
    pub const SET_LAST_PLACE: PrimitiveId = PrimitiveId::new(42);
    pub const COUNTER: PrimitiveId = PrimitiveId::new(43);
    pub const ADVANCE: PrimitiveId = PrimitiveId::new(44);
    pub const POSITION: PrimitiveId = PrimitiveId::new(45);
    pub const ITERATOR: PrimitiveId = PrimitiveId::new(46);
    pub const NEXT: PrimitiveId = PrimitiveId::new(47);
    pub const CLOSABLE: PrimitiveId = PrimitiveId::new(48);
    pub const CLOSE: PrimitiveId = PrimitiveId::new(49);
    pub const STRAY_JUMP: PrimitiveId = PrimitiveId::new(50);
}

fn signature() -> Signature {
    let mut s = Signature::default();
    s.set_integer_bits(64);
    s.set_nil_name("nil");
    s.set_falsy(vec![Constant::Nil, Constant::Bool(false)]);
    let exp = s.add_sort("Exp", false);
    let stores = s.add_sort("Stores", false);
    let stmt = s.add_sort("Stmt", true);
    let segment = s.add_sort("Segment", false);
    let code = s.add_sort("Code", false);
    s.add_constructor("Constant", Kind::Syntax(exp), &[("value", Field::Literal)]);
    s.add_constructor("Unportable", Kind::Syntax(exp), &[("spelling", Field::Literal)]);
    s.add_constructor("Varargs", Kind::Syntax(exp), &[]);
    s.add_constructor("NextResult", Kind::Syntax(exp), &[]);
    s.add_constructor("Spread", Kind::Syntax(exp), &[("values", Field::Sort(exp))]);
    s.add_constructor("Local", Kind::Syntax(exp), &[("name", Field::Name)]);
    s.add_constructor("PendingLocal", Kind::Syntax(exp), &[("name", Field::Name)]);
    s.add_constructor("Global", Kind::Syntax(exp), &[("name", Field::Name)]);
    s.add_constructor("Closure", Kind::Syntax(exp), &[("code", Field::Sort(code))]);
    s.add_constructor("Table", Kind::Syntax(exp), &[("items", Field::List(exp))]);
    s.add_constructor(
        "NamedItem",
        Kind::Syntax(exp),
        &[("key", Field::Name), ("value", Field::Sort(exp))],
    );
    s.add_constructor(
        "KeyedItem",
        Kind::Syntax(exp),
        &[("key", Field::Sort(exp)), ("value", Field::Sort(exp))],
    );
    s.add_constructor(
        "Field",
        Kind::Syntax(exp),
        &[("table", Field::Sort(exp)), ("key", Field::Name)],
    );
    s.add_constructor(
        "Index",
        Kind::Syntax(exp),
        &[("table", Field::Sort(exp)), ("key", Field::Sort(exp))],
    );
    s.add_constructor(
        "Call",
        Kind::Syntax(exp),
        &[("callee", Field::Sort(exp)), ("args", Field::List(exp))],
    );
    s.add_constructor(
        "MethodCall",
        Kind::Syntax(exp),
        &[("receiver", Field::Sort(exp)), ("method", Field::Name), ("args", Field::List(exp))],
    );
    s.add_constructor(
        "And",
        Kind::Syntax(exp),
        &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))],
    );
    s.add_constructor(
        "Or",
        Kind::Syntax(exp),
        &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))],
    );
    s.add_constructor("Not", Kind::Syntax(exp), &[("operand", Field::Sort(exp))]);
    s.add_constructor("Negate", Kind::Syntax(exp), &[("operand", Field::Sort(exp))]);
    s.add_constructor("Length", Kind::Syntax(exp), &[("operand", Field::Sort(exp))]);
    s.add_constructor("BitNot", Kind::Syntax(exp), &[("operand", Field::Sort(exp))]);
    s.add_constructor(
        "Add",
        Kind::Syntax(exp),
        &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))],
    );
    s.add_constructor(
        "Subtract",
        Kind::Syntax(exp),
        &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))],
    );
    s.add_constructor(
        "Multiply",
        Kind::Syntax(exp),
        &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))],
    );
    s.add_constructor(
        "Divide",
        Kind::Syntax(exp),
        &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))],
    );
    s.add_constructor(
        "FloorDivide",
        Kind::Syntax(exp),
        &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))],
    );
    s.add_constructor(
        "Modulo",
        Kind::Syntax(exp),
        &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))],
    );
    s.add_constructor(
        "Power",
        Kind::Syntax(exp),
        &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))],
    );
    s.add_constructor(
        "Concat",
        Kind::Syntax(exp),
        &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))],
    );
    s.add_constructor(
        "BitAnd",
        Kind::Syntax(exp),
        &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))],
    );
    s.add_constructor(
        "BitOr",
        Kind::Syntax(exp),
        &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))],
    );
    s.add_constructor(
        "BitXor",
        Kind::Syntax(exp),
        &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))],
    );
    s.add_constructor(
        "ShiftLeft",
        Kind::Syntax(exp),
        &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))],
    );
    s.add_constructor(
        "ShiftRight",
        Kind::Syntax(exp),
        &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))],
    );
    s.add_constructor(
        "Equal",
        Kind::Syntax(exp),
        &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))],
    );
    s.add_constructor(
        "NotEqual",
        Kind::Syntax(exp),
        &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))],
    );
    s.add_constructor(
        "Less",
        Kind::Syntax(exp),
        &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))],
    );
    s.add_constructor(
        "LessEqual",
        Kind::Syntax(exp),
        &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))],
    );
    s.add_constructor(
        "Greater",
        Kind::Syntax(exp),
        &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))],
    );
    s.add_constructor(
        "GreaterEqual",
        Kind::Syntax(exp),
        &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))],
    );
    s.add_constructor(
        "Send",
        Kind::Internal(exp),
        &[("method", Field::Value), ("receiver", Field::Value), ("args", Field::List(exp))],
    );
    s.add_constructor(
        "ToLocal",
        Kind::Syntax(stores),
        &[("name", Field::Name), ("value", Field::Sort(exp)), ("rest", Field::Sort(stores))],
    );
    s.add_constructor(
        "ToGlobal",
        Kind::Syntax(stores),
        &[("name", Field::Name), ("value", Field::Sort(exp)), ("rest", Field::Sort(stores))],
    );
    s.add_constructor(
        "ToPlace",
        Kind::Syntax(stores),
        &[("value", Field::Sort(exp)), ("rest", Field::Sort(stores))],
    );
    s.add_constructor(
        "Unset",
        Kind::Syntax(stores),
        &[("name", Field::Name), ("rest", Field::Sort(stores))],
    );
    s.add_constructor("Surplus", Kind::Syntax(stores), &[("values", Field::List(exp))]);
    s.add_constructor("Declare", Kind::Syntax(stmt), &[("name", Field::Name)]);
    s.add_constructor(
        "Define",
        Kind::Syntax(stmt),
        &[("name", Field::Name), ("value", Field::Sort(exp))],
    );
    s.add_constructor("DefineMany", Kind::Syntax(stmt), &[("stores", Field::Sort(stores))]);
    s.add_constructor(
        "LocalFunction",
        Kind::Syntax(stmt),
        &[("name", Field::Name), ("code", Field::Sort(code))],
    );
    s.add_constructor(
        "AssignLocal",
        Kind::Syntax(stmt),
        &[("name", Field::Name), ("value", Field::Sort(exp))],
    );
    s.add_constructor(
        "AssignGlobal",
        Kind::Syntax(stmt),
        &[("name", Field::Name), ("value", Field::Sort(exp))],
    );
    s.add_constructor(
        "AssignField",
        Kind::Syntax(stmt),
        &[("table", Field::Sort(exp)), ("key", Field::Name), ("value", Field::Sort(exp))],
    );
    s.add_constructor(
        "AssignIndex",
        Kind::Syntax(stmt),
        &[("table", Field::Sort(exp)), ("key", Field::Sort(exp)), ("value", Field::Sort(exp))],
    );
    s.add_constructor(
        "AssignMany",
        Kind::Syntax(stmt),
        &[("places", Field::List(exp)), ("stores", Field::Sort(stores))],
    );
    s.add_constructor("CallStatement", Kind::Syntax(stmt), &[("call", Field::Sort(exp))]);
    s.add_constructor("Do", Kind::Syntax(stmt), &[("body", Field::Sort(stmt))]);
    s.add_constructor(
        "If",
        Kind::Syntax(stmt),
        &[("test", Field::Sort(exp)), ("then", Field::Sort(stmt))],
    );
    s.add_constructor(
        "IfElse",
        Kind::Syntax(stmt),
        &[
            ("test", Field::Sort(exp)),
            ("then", Field::Sort(stmt)),
            ("otherwise", Field::Sort(stmt)),
        ],
    );
    s.add_constructor(
        "While",
        Kind::Syntax(stmt),
        &[("test", Field::Sort(exp)), ("body", Field::Sort(stmt))],
    );
    s.add_constructor(
        "Repeat",
        Kind::Syntax(stmt),
        &[("body", Field::Sort(stmt)), ("test", Field::Sort(exp))],
    );
    s.add_constructor(
        "NumericFor",
        Kind::Syntax(stmt),
        &[("name", Field::Name), ("bounds", Field::List(exp)), ("body", Field::Sort(stmt))],
    );
    s.add_constructor(
        "GenericFor",
        Kind::Syntax(stmt),
        &[
            ("values", Field::List(exp)),
            ("stores", Field::Sort(stores)),
            ("body", Field::Sort(stmt)),
        ],
    );
    s.add_constructor("Return", Kind::Syntax(stmt), &[("values", Field::List(exp))]);
    s.add_constructor("Break", Kind::Syntax(stmt), &[]);
    s.add_constructor("Goto", Kind::Syntax(stmt), &[("label", Field::Label)]);
    s.add_constructor("Block", Kind::Group(stmt), &[("statements", Field::List(stmt))]);
    s.add_constructor(
        "Labels",
        Kind::Group(stmt),
        &[("first", Field::Sort(stmt)), ("segments", Field::List(segment))],
    );
    s.add_constructor(
        "Closing",
        Kind::Group(stmt),
        &[("name", Field::Name), ("scope", Field::Sort(stmt))],
    );
    s.add_constructor(
        "Seq",
        Kind::Internal(stmt),
        &[("first", Field::Sort(stmt)), ("second", Field::Sort(stmt))],
    );
    s.add_constructor(
        "Storing",
        Kind::Internal(stmt),
        &[("stores", Field::Sort(stores)), ("next", Field::Sort(stmt))],
    );
    s.add_constructor("Breakable", Kind::Internal(stmt), &[("loop", Field::Sort(stmt))]);
    s.add_constructor(
        "TestFirst",
        Kind::Internal(stmt),
        &[("test", Field::Sort(exp)), ("body", Field::Sort(stmt))],
    );
    s.add_constructor(
        "TestLast",
        Kind::Internal(stmt),
        &[("body", Field::Sort(stmt)), ("test", Field::Sort(exp))],
    );
    s.add_constructor(
        "Count",
        Kind::Internal(stmt),
        &[("name", Field::Name), ("counter", Field::Value), ("body", Field::Sort(stmt))],
    );
    s.add_constructor(
        "Iterate",
        Kind::Internal(stmt),
        &[("stores", Field::Sort(stores)), ("iterator", Field::Value), ("body", Field::Sort(stmt))],
    );
    s.add_constructor(
        "Finish",
        Kind::Internal(stmt),
        &[("scope", Field::Sort(stmt)), ("closable", Field::Value)],
    );
    s.add_constructor(
        "Running",
        Kind::Internal(stmt),
        &[
            ("current", Field::Sort(stmt)),
            ("rest", Field::List(segment)),
            ("all", Field::List(segment)),
        ],
    );
    s.add_constructor(
        "Seek",
        Kind::Internal(stmt),
        &[("label", Field::Label), ("rest", Field::List(segment)), ("all", Field::List(segment))],
    );
    s.add_constructor(
        "Segment",
        Kind::Part(segment),
        &[("label", Field::Label), ("body", Field::Sort(stmt))],
    );
    s.add_constructor(
        "Function",
        Kind::Group(code),
        &[("parameters", Field::Names), ("body", Field::Sort(stmt))],
    );
    s.add_constructor("Skip", Kind::Value, &[]);
    s.add_constructor("return", Kind::Exit, &[]);
    s.add_constructor("break", Kind::Exit, &[]);
    s.add_constructor("goto", Kind::Exit, &[("label", Field::Label)]);
    s.add_jump(syntax::RETURN);
    s.add_jump(syntax::BREAK);
    s.add_jump(syntax::GOTO);
    s.add_primitive(Primitive::new("truth", 1, Role::Pure).means(Operator::Truth));
    s.add_primitive(Primitive::new("not", 1, Role::Pure).means(Operator::Not));
    s.add_primitive(Primitive::new("denote", 1, Role::Pure));
    s.add_primitive(
        Primitive::new("negate", 1, Role::Pure)
            .refusing(0, Constant::Nil)
            .refusing(0, false)
            .refusing(0, true)
            .hooking("__unm", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("length", 1, Role::Pure)
            .means(Operator::Looks)
            .refusing(0, Constant::Nil)
            .refusing(0, false)
            .refusing(0, true)
            .hooking("__len", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("bit_not", 1, Role::Pure)
            .refusing(0, Constant::Nil)
            .refusing(0, false)
            .refusing(0, true)
            .hooking("__bnot", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("add", 2, Role::Pure)
            .refusing_if(0..=0, Constant::Nil, &[(1, Given::Number)])
            .refusing_if(0..=0, Constant::Bool(false), &[(1, Given::Number)])
            .refusing_if(1..=1, Constant::Nil, &[(0, Given::Number)])
            .refusing_if(1..=1, Constant::Bool(false), &[(0, Given::Number)])
            .hooking("__add", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("subtract", 2, Role::Pure)
            .refusing_if(0..=0, Constant::Nil, &[(1, Given::Number)])
            .refusing_if(0..=0, Constant::Bool(false), &[(1, Given::Number)])
            .refusing_if(1..=1, Constant::Nil, &[(0, Given::Number)])
            .refusing_if(1..=1, Constant::Bool(false), &[(0, Given::Number)])
            .hooking("__sub", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("multiply", 2, Role::Pure)
            .refusing_if(0..=0, Constant::Nil, &[(1, Given::Number)])
            .refusing_if(0..=0, Constant::Bool(false), &[(1, Given::Number)])
            .refusing_if(1..=1, Constant::Nil, &[(0, Given::Number)])
            .refusing_if(1..=1, Constant::Bool(false), &[(0, Given::Number)])
            .hooking("__mul", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("divide", 2, Role::Pure)
            .refusing_if(0..=0, Constant::Nil, &[(1, Given::Number)])
            .refusing_if(0..=0, Constant::Bool(false), &[(1, Given::Number)])
            .refusing_if(1..=1, Constant::Nil, &[(0, Given::Number)])
            .refusing_if(1..=1, Constant::Bool(false), &[(0, Given::Number)])
            .hooking("__div", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("floor_divide", 2, Role::Pure)
            .refusing_if(0..=0, Constant::Nil, &[(1, Given::Number)])
            .refusing_if(0..=0, Constant::Bool(false), &[(1, Given::Number)])
            .refusing_if(1..=1, Constant::Nil, &[(0, Given::Number)])
            .refusing_if(1..=1, Constant::Bool(false), &[(0, Given::Number)])
            .hooking("__idiv", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("modulo", 2, Role::Pure)
            .refusing_if(0..=0, Constant::Nil, &[(1, Given::Number)])
            .refusing_if(0..=0, Constant::Bool(false), &[(1, Given::Number)])
            .refusing_if(1..=1, Constant::Nil, &[(0, Given::Number)])
            .refusing_if(1..=1, Constant::Bool(false), &[(0, Given::Number)])
            .hooking("__mod", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("power", 2, Role::Pure)
            .refusing_if(0..=0, Constant::Nil, &[(1, Given::Number)])
            .refusing_if(0..=0, Constant::Bool(false), &[(1, Given::Number)])
            .refusing_if(1..=1, Constant::Nil, &[(0, Given::Number)])
            .refusing_if(1..=1, Constant::Bool(false), &[(0, Given::Number)])
            .hooking("__pow", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("concat", 2, Role::Pure)
            .means(Operator::Concatenate)
            .refusing_if(0..=0, Constant::Nil, &[(1, Given::Constant)])
            .refusing_if(0..=0, Constant::Bool(false), &[(1, Given::Constant)])
            .refusing_if(1..=1, Constant::Nil, &[(0, Given::Constant)])
            .refusing_if(1..=1, Constant::Bool(false), &[(0, Given::Constant)])
            .hooking("__concat", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("bit_and", 2, Role::Pure)
            .refusing_if(0..=0, Constant::Nil, &[(1, Given::Number)])
            .refusing_if(0..=0, Constant::Bool(false), &[(1, Given::Number)])
            .refusing_if(1..=1, Constant::Nil, &[(0, Given::Number)])
            .refusing_if(1..=1, Constant::Bool(false), &[(0, Given::Number)])
            .hooking("__band", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("bit_or", 2, Role::Pure)
            .refusing_if(0..=0, Constant::Nil, &[(1, Given::Number)])
            .refusing_if(0..=0, Constant::Bool(false), &[(1, Given::Number)])
            .refusing_if(1..=1, Constant::Nil, &[(0, Given::Number)])
            .refusing_if(1..=1, Constant::Bool(false), &[(0, Given::Number)])
            .hooking("__bor", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("bit_xor", 2, Role::Pure)
            .refusing_if(0..=0, Constant::Nil, &[(1, Given::Number)])
            .refusing_if(0..=0, Constant::Bool(false), &[(1, Given::Number)])
            .refusing_if(1..=1, Constant::Nil, &[(0, Given::Number)])
            .refusing_if(1..=1, Constant::Bool(false), &[(0, Given::Number)])
            .hooking("__bxor", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("shift_left", 2, Role::Pure)
            .refusing_if(0..=0, Constant::Nil, &[(1, Given::Number)])
            .refusing_if(0..=0, Constant::Bool(false), &[(1, Given::Number)])
            .refusing_if(1..=1, Constant::Nil, &[(0, Given::Number)])
            .refusing_if(1..=1, Constant::Bool(false), &[(0, Given::Number)])
            .hooking("__shl", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("shift_right", 2, Role::Pure)
            .refusing_if(0..=0, Constant::Nil, &[(1, Given::Number)])
            .refusing_if(0..=0, Constant::Bool(false), &[(1, Given::Number)])
            .refusing_if(1..=1, Constant::Nil, &[(0, Given::Number)])
            .refusing_if(1..=1, Constant::Bool(false), &[(0, Given::Number)])
            .hooking("__shr", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("equal", 2, Role::Pure)
            .means(Operator::Equal)
            .means(Operator::ExactExceptNumbers)
            .hooking("__eq", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("not_equal", 2, Role::Pure)
            .means(Operator::NotEqual)
            .means(Operator::ExactExceptNumbers)
            .hooking("__eq", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("less", 2, Role::Pure)
            .refusing_if(0..=0, Constant::Nil, &[(1, Given::Constant)])
            .refusing_if(0..=0, Constant::Bool(false), &[(1, Given::Constant)])
            .refusing_if(1..=1, Constant::Nil, &[(0, Given::Constant)])
            .refusing_if(1..=1, Constant::Bool(false), &[(0, Given::Constant)])
            .hooking("__lt", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("less_equal", 2, Role::Pure)
            .refusing_if(0..=0, Constant::Nil, &[(1, Given::Constant)])
            .refusing_if(0..=0, Constant::Bool(false), &[(1, Given::Constant)])
            .refusing_if(1..=1, Constant::Nil, &[(0, Given::Constant)])
            .refusing_if(1..=1, Constant::Bool(false), &[(0, Given::Constant)])
            .hooking("__le", None)
            .hooking("__lt", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("greater", 2, Role::Pure)
            .refusing_if(0..=0, Constant::Nil, &[(1, Given::Constant)])
            .refusing_if(0..=0, Constant::Bool(false), &[(1, Given::Constant)])
            .refusing_if(1..=1, Constant::Nil, &[(0, Given::Constant)])
            .refusing_if(1..=1, Constant::Bool(false), &[(0, Given::Constant)])
            .hooking("__lt", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("greater_equal", 2, Role::Pure)
            .refusing_if(0..=0, Constant::Nil, &[(1, Given::Constant)])
            .refusing_if(0..=0, Constant::Bool(false), &[(1, Given::Constant)])
            .refusing_if(1..=1, Constant::Nil, &[(0, Given::Constant)])
            .refusing_if(1..=1, Constant::Bool(false), &[(0, Given::Constant)])
            .hooking("__le", None)
            .hooking("__lt", None)
            .reentrant(),
    );
    s.add_primitive(Primitive::new("load", 1, Role::Reads));
    s.add_primitive(Primitive::new("store", 2, Role::Writes));
    s.add_primitive(Primitive::new("declare", 2, Role::Declares));
    s.add_primitive(Primitive::new("load_global", 1, Role::Reads).reentrant());
    s.add_primitive(Primitive::new("store_global", 2, Role::Writes).reentrant());
    s.add_primitive(
        Primitive::new("enter", 2, Role::Calls)
            .means(Operator::Pads)
            .refusing(0, Constant::Nil)
            .refusing(0, false)
            .refusing(0, true),
    );
    s.add_primitive(Primitive::new("varargs", 0, Role::Heap));
    s.add_primitive(Primitive::new("next_result", 0, Role::Heap).means(Operator::NextResult));
    s.add_primitive(Primitive::new("spread", 1, Role::Heap).means(Operator::Spread));
    s.add_primitive(Primitive::new("set_results", 1, Role::Heap).means(Operator::Results));
    s.add_primitive(
        Primitive::new("await_operands", 0, Role::Heap).means(Operator::DelaysRead).reentrant(),
    );
    s.add_primitive(Primitive::new("closure", 1, Role::Heap).means(Operator::Closure).reentrant());
    s.add_primitive(
        Primitive::new("table", 1, Role::Heap)
            .means(Operator::Record)
            .means(Operator::FromOne)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("item", 2, Role::Heap).means(Operator::Entry).refusing(0, Constant::Nil),
    );
    s.add_primitive(
        Primitive::new("get", 2, Role::Heap)
            .means(Operator::Get)
            .refusing(0, Constant::Nil)
            .refusing(0, false)
            .refusing(0, true)
            .hooking("__index", None)
            .reentrant(),
    );
    s.add_primitive(
        Primitive::new("set", 3, Role::Heap)
            .means(Operator::Set)
            .refusing(0, Constant::Nil)
            .refusing(0, false)
            .refusing(0, true)
            .hooking("__newindex", None)
            .reentrant(),
    );
    s.add_primitive(Primitive::new("push_places", 1, Role::Heap));
    s.add_primitive(Primitive::new("set_last_place", 1, Role::Heap).reentrant());
    s.add_primitive(
        Primitive::new("counter", 1, Role::Heap)
            .means(Operator::Looks)
            .refusing_if(0..=usize::MAX, Constant::Nil, &[])
            .refusing_if(0..=usize::MAX, Constant::Bool(false), &[])
            .refusing_if(0..=usize::MAX, Constant::Bool(true), &[])
            .reentrant(),
    );
    s.add_primitive(Primitive::new("advance", 1, Role::Heap).means(Operator::Looks));
    s.add_primitive(Primitive::new("position", 1, Role::Heap).means(Operator::Looks));
    s.add_primitive(
        Primitive::new("iterator", 1, Role::Heap)
            .means(Operator::Iterate)
            .refusing(0, Constant::Nil)
            .refusing(0, false)
            .refusing(0, true),
    );
    s.add_primitive(Primitive::new("next", 1, Role::Heap).reentrant());
    s.add_primitive(Primitive::new("closable", 1, Role::Heap).reentrant());
    s.add_primitive(Primitive::new("close", 1, Role::Heap).reentrant());
    s.add_primitive(Primitive::new("stray_jump", 0, Role::Heap).halting());
    s.set_scope_actions(syntax::SPREAD, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(syntax::LOCAL, 0, &[Scope::Use(0, Usage::Read)]);
    s.set_scope_actions(syntax::PENDING_LOCAL, 0, &[Scope::Use(0, Usage::Read)]);
    s.set_scope_actions(syntax::GLOBAL, 0, &[Scope::Use(0, Usage::Read)]);
    s.set_scope_actions(syntax::CLOSURE, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(syntax::TABLE, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(syntax::NAMED_ITEM, 0, &[Scope::VisitNamed(1, 0, 0)]);
    s.set_scope_actions(syntax::KEYED_ITEM, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::FIELD, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(syntax::INDEX, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::CALL, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::METHOD_CALL, 0, &[Scope::Visit(0, 0), Scope::Visit(2, 0)]);
    s.set_scope_actions(syntax::AND, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::OR, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::NOT, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(syntax::NEGATE, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(syntax::LENGTH, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(syntax::BIT_NOT, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(syntax::ADD, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::SUBTRACT, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::MULTIPLY, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::DIVIDE, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::FLOOR_DIVIDE, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::MODULO, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::POWER, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::CONCAT, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::BIT_AND, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::BIT_OR, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::BIT_XOR, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::SHIFT_LEFT, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::SHIFT_RIGHT, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::EQUAL, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::NOT_EQUAL, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::LESS, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::LESS_EQUAL, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::GREATER, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::GREATER_EQUAL, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(
        syntax::TO_LOCAL,
        0,
        &[Scope::Use(0, Usage::Assign), Scope::Visit(1, 0), Scope::Visit(2, 0)],
    );
    s.set_scope_actions(
        syntax::TO_GLOBAL,
        0,
        &[Scope::Use(0, Usage::Assign), Scope::Visit(1, 0), Scope::Visit(2, 0)],
    );
    s.set_scope_actions(syntax::TO_PLACE, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(
        syntax::UNSET,
        0,
        &[Scope::Use(0, Usage::Assign), Scope::VisitNamed(1, 0, 0)],
    );
    s.set_scope_actions(syntax::SURPLUS, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(syntax::DECLARE, 0, &[Scope::Make(0, Usage::Declare)]);
    s.set_scope_actions(
        syntax::DEFINE,
        0,
        &[Scope::VisitNamed(1, 0, 0), Scope::Make(0, Usage::Define)],
    );
    s.set_scope_actions(syntax::DEFINE_MANY, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(
        syntax::LOCAL_FUNCTION,
        0,
        &[Scope::Make(0, Usage::Define), Scope::VisitNamed(1, 0, 0)],
    );
    s.set_scope_actions(
        syntax::ASSIGN_LOCAL,
        0,
        &[Scope::Use(0, Usage::Assign), Scope::VisitNamed(1, 0, 0)],
    );
    s.set_scope_actions(
        syntax::ASSIGN_GLOBAL,
        0,
        &[Scope::Use(0, Usage::Assign), Scope::VisitNamed(1, 0, 0)],
    );
    s.set_scope_actions(syntax::ASSIGN_FIELD, 0, &[Scope::Visit(0, 0), Scope::VisitNamed(2, 0, 1)]);
    s.set_scope_actions(
        syntax::ASSIGN_INDEX,
        0,
        &[Scope::Visit(0, 0), Scope::Visit(1, 0), Scope::Visit(2, 0)],
    );
    s.set_scope_actions(syntax::ASSIGN_MANY, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::CALL_STATEMENT, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(syntax::DO, 0, &[Scope::Block(1), Scope::Visit(0, 0)]);
    s.set_scope_actions(syntax::IF, 0, &[Scope::Visit(0, 0), Scope::Block(1), Scope::Visit(1, 0)]);
    s.set_scope_actions(
        syntax::IF_ELSE,
        0,
        &[
            Scope::Visit(0, 0),
            Scope::Block(1),
            Scope::Visit(1, 0),
            Scope::Block(1),
            Scope::Visit(2, 0),
        ],
    );
    s.set_scope_actions(
        syntax::WHILE,
        0,
        &[Scope::Visit(0, 0), Scope::Block(1), Scope::Visit(1, 0)],
    );
    s.set_scope_actions(
        syntax::REPEAT,
        0,
        &[Scope::Block(2), Scope::Visit(0, 0), Scope::Visit(1, 0)],
    );
    s.set_scope_actions(
        syntax::NUMERIC_FOR,
        0,
        &[Scope::Visit(1, 0), Scope::Block(2), Scope::Make(0, Usage::Bind), Scope::Visit(2, 0)],
    );
    s.set_scope_actions(
        syntax::GENERIC_FOR,
        0,
        &[Scope::Visit(0, 0), Scope::Visit(1, 0), Scope::Visit(2, 0)],
    );
    s.set_scope_actions(syntax::RETURN, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(syntax::BLOCK, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(syntax::LABELS, 0, &[Scope::Visit(0, 1), Scope::Visit(1, 1)]);
    s.set_scope_actions(
        syntax::CLOSING,
        0,
        &[Scope::Use(0, Usage::Read), Scope::VisitNamed(1, 0, 0)],
    );
    s.set_scope_actions(syntax::SEGMENT, 0, &[Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::SEGMENT, 1, &[Scope::Visit(1, 1)]);
    s.set_scope_actions(
        syntax::FUNCTION,
        0,
        &[Scope::Function, Scope::Parameter(0), Scope::Visit(1, 2)],
    );
    s
}
