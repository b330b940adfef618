// Generated from `tiger.sem`. Edit that file and generate again; do not edit this one.

mod expr;

use semflow_framework::builder::prelude::*;

/// The signature and the graph generators.
pub const GENERATED: Generated =
    Generated::new(signature, expr::construct).with_fingerprint(0xeb994ac4901036eb);

#[allow(dead_code, missing_docs)]
pub mod syntax {
    use super::ConstructorId;

    pub const CONSTANT: ConstructorId = ConstructorId::new(0);
    pub const NOTHING: ConstructorId = ConstructorId::new(1);
    pub const VAR: ConstructorId = ConstructorId::new(2);
    pub const RECORD: ConstructorId = ConstructorId::new(3);
    pub const ARRAY: ConstructorId = ConstructorId::new(4);
    pub const FIELD: ConstructorId = ConstructorId::new(5);
    pub const INDEX: ConstructorId = ConstructorId::new(6);
    pub const CALL: ConstructorId = ConstructorId::new(7);
    pub const NEGATE: ConstructorId = ConstructorId::new(8);
    pub const ADD: ConstructorId = ConstructorId::new(9);
    pub const SUBTRACT: ConstructorId = ConstructorId::new(10);
    pub const MULTIPLY: ConstructorId = ConstructorId::new(11);
    pub const DIVIDE: ConstructorId = ConstructorId::new(12);
    pub const EQUAL: ConstructorId = ConstructorId::new(13);
    pub const NOT_EQUAL: ConstructorId = ConstructorId::new(14);
    pub const LESS: ConstructorId = ConstructorId::new(15);
    pub const LESS_EQUAL: ConstructorId = ConstructorId::new(16);
    pub const GREATER: ConstructorId = ConstructorId::new(17);
    pub const GREATER_EQUAL: ConstructorId = ConstructorId::new(18);
    pub const AND: ConstructorId = ConstructorId::new(19);
    pub const OR: ConstructorId = ConstructorId::new(20);
    pub const ASSIGN: ConstructorId = ConstructorId::new(21);
    pub const ASSIGN_FIELD: ConstructorId = ConstructorId::new(22);
    pub const ASSIGN_INDEX: ConstructorId = ConstructorId::new(23);
    pub const IF: ConstructorId = ConstructorId::new(24);
    pub const IF_ELSE: ConstructorId = ConstructorId::new(25);
    pub const WHILE: ConstructorId = ConstructorId::new(26);
    pub const FOR: ConstructorId = ConstructorId::new(27);
    pub const BREAK: ConstructorId = ConstructorId::new(28);
    pub const LET: ConstructorId = ConstructorId::new(29);
    pub const SEQUENCE: ConstructorId = ConstructorId::new(30);
    pub const THEN: ConstructorId = ConstructorId::new(31);
    pub const DECLARING: ConstructorId = ConstructorId::new(32);
    pub const BREAKABLE: ConstructorId = ConstructorId::new(33);
    pub const REPEAT: ConstructorId = ConstructorId::new(34);
    pub const COUNT: ConstructorId = ConstructorId::new(35);
    pub const VARIABLE: ConstructorId = ConstructorId::new(36);
    pub const FUNCTIONS: ConstructorId = ConstructorId::new(37);
    pub const PROGRAM: ConstructorId = ConstructorId::new(38);
    pub const FUNCTION: ConstructorId = ConstructorId::new(39);
}

#[allow(dead_code, missing_docs)]
pub mod value {
    use super::ConstructorId;

    pub const UNIT: ConstructorId = ConstructorId::new(40);
}

#[allow(dead_code, missing_docs)]
pub mod exit {
    use super::ConstructorId;

    pub const BREAK: ConstructorId = ConstructorId::new(41);
}

#[allow(dead_code, missing_docs)]
pub mod primitive {
    use super::PrimitiveId;

    pub const NONZERO: PrimitiveId = PrimitiveId::new(0);
    pub const NEGATE: PrimitiveId = PrimitiveId::new(1);
    pub const ADD: PrimitiveId = PrimitiveId::new(2);
    pub const SUBTRACT: PrimitiveId = PrimitiveId::new(3);
    pub const MULTIPLY: PrimitiveId = PrimitiveId::new(4);
    pub const DIVIDE: PrimitiveId = PrimitiveId::new(5);
    pub const EQUAL: PrimitiveId = PrimitiveId::new(6);
    pub const NOT_EQUAL: PrimitiveId = PrimitiveId::new(7);
    pub const LESS: PrimitiveId = PrimitiveId::new(8);
    pub const LESS_EQUAL: PrimitiveId = PrimitiveId::new(9);
    pub const GREATER: PrimitiveId = PrimitiveId::new(10);
    pub const GREATER_EQUAL: PrimitiveId = PrimitiveId::new(11);
    pub const LOAD: PrimitiveId = PrimitiveId::new(12);
    pub const DEFINE: PrimitiveId = PrimitiveId::new(13);
    pub const STORE: PrimitiveId = PrimitiveId::new(14);
    pub const RECORD: PrimitiveId = PrimitiveId::new(15);
    pub const ARRAY: PrimitiveId = PrimitiveId::new(16);
    pub const GET: PrimitiveId = PrimitiveId::new(17);
    pub const SET: PrimitiveId = PrimitiveId::new(18);
    pub const ENTER: PrimitiveId = PrimitiveId::new(19);
    pub const LEAVE: PrimitiveId = PrimitiveId::new(20);
    pub const STRAY_BREAK: PrimitiveId = PrimitiveId::new(21);
    pub const PRINT: PrimitiveId = PrimitiveId::new(22);
    pub const PRINTI: PrimitiveId = PrimitiveId::new(23);
    pub const FLUSH: PrimitiveId = PrimitiveId::new(24);
    pub const GETCHAR: PrimitiveId = PrimitiveId::new(25);
    pub const ORD: PrimitiveId = PrimitiveId::new(26);
    pub const CHR: PrimitiveId = PrimitiveId::new(27);
    pub const SIZE: PrimitiveId = PrimitiveId::new(28);
    pub const SUBSTRING: PrimitiveId = PrimitiveId::new(29);
    pub const CONCAT: PrimitiveId = PrimitiveId::new(30);
    pub const NOT: PrimitiveId = PrimitiveId::new(31);
    pub const EXIT: PrimitiveId = PrimitiveId::new(32);
}

fn signature() -> Signature {
    let mut s = Signature::default();
    s.set_integer_bits(32);
    s.set_nil_name("nil");
    s.set_falsy(vec![Constant::Int(0)]);
    let exp = s.add_sort("Exp", false);
    let declaration = s.add_sort("Declaration", false);
    let code = s.add_sort("Code", false);
    s.add_constructor("Constant", Kind::Syntax(exp), &[("value", Field::Literal)]);
    s.add_constructor("Nothing", Kind::Group(exp), &[]);
    s.add_constructor("Var", Kind::Syntax(exp), &[("name", Field::Name)]);
    s.add_constructor(
        "Record",
        Kind::Syntax(exp),
        &[("fields", Field::Names), ("values", Field::List(exp))],
    );
    s.add_constructor(
        "Array",
        Kind::Syntax(exp),
        &[("size", Field::Sort(exp)), ("initial", Field::Sort(exp))],
    );
    s.add_constructor(
        "Field",
        Kind::Syntax(exp),
        &[("record", Field::Sort(exp)), ("field", Field::Name)],
    );
    s.add_constructor(
        "Index",
        Kind::Syntax(exp),
        &[("array", Field::Sort(exp)), ("index", Field::Sort(exp))],
    );
    s.add_constructor(
        "Call",
        Kind::Syntax(exp),
        &[("callee", Field::Name), ("args", Field::List(exp))],
    );
    s.add_constructor("Negate", Kind::Syntax(exp), &[("operand", Field::Sort(exp))]);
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
        "And",
        Kind::Syntax(exp),
        &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))],
    );
    s.add_constructor(
        "Or",
        Kind::Syntax(exp),
        &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))],
    );
    s.add_constructor(
        "Assign",
        Kind::Syntax(exp),
        &[("name", Field::Name), ("value", Field::Sort(exp))],
    );
    s.add_constructor(
        "AssignField",
        Kind::Syntax(exp),
        &[("record", Field::Sort(exp)), ("field", Field::Name), ("value", Field::Sort(exp))],
    );
    s.add_constructor(
        "AssignIndex",
        Kind::Syntax(exp),
        &[("array", Field::Sort(exp)), ("index", Field::Sort(exp)), ("value", Field::Sort(exp))],
    );
    s.add_constructor(
        "If",
        Kind::Syntax(exp),
        &[("test", Field::Sort(exp)), ("then", Field::Sort(exp))],
    );
    s.add_constructor(
        "IfElse",
        Kind::Syntax(exp),
        &[("test", Field::Sort(exp)), ("then", Field::Sort(exp)), ("otherwise", Field::Sort(exp))],
    );
    s.add_constructor(
        "While",
        Kind::Syntax(exp),
        &[("test", Field::Sort(exp)), ("body", Field::Sort(exp))],
    );
    s.add_constructor(
        "For",
        Kind::Syntax(exp),
        &[
            ("counter", Field::Name),
            ("low", Field::Sort(exp)),
            ("high", Field::Sort(exp)),
            ("body", Field::Sort(exp)),
        ],
    );
    s.add_constructor("Break", Kind::Syntax(exp), &[]);
    s.add_constructor(
        "Let",
        Kind::Syntax(exp),
        &[("declarations", Field::List(declaration)), ("body", Field::Sort(exp))],
    );
    s.add_constructor(
        "Sequence",
        Kind::Group(exp),
        &[("effects", Field::List(exp)), ("last", Field::Sort(exp))],
    );
    s.add_constructor(
        "Then",
        Kind::Internal(exp),
        &[("first", Field::Sort(exp)), ("second", Field::Sort(exp))],
    );
    s.add_constructor(
        "Declaring",
        Kind::Internal(exp),
        &[("declaration", Field::Sort(declaration)), ("body", Field::Sort(exp))],
    );
    s.add_constructor("Breakable", Kind::Internal(exp), &[("loop", Field::Sort(exp))]);
    s.add_constructor(
        "Repeat",
        Kind::Internal(exp),
        &[("test", Field::Sort(exp)), ("body", Field::Sort(exp))],
    );
    s.add_constructor(
        "Count",
        Kind::Internal(exp),
        &[("counter", Field::Name), ("high", Field::Value), ("body", Field::Sort(exp))],
    );
    s.add_constructor(
        "Variable",
        Kind::Syntax(declaration),
        &[("name", Field::Name), ("value", Field::Sort(exp))],
    );
    s.add_constructor(
        "Functions",
        Kind::Syntax(declaration),
        &[("names", Field::Names), ("bodies", Field::List(code))],
    );
    s.add_constructor("Program", Kind::Group(code), &[("body", Field::Sort(exp))]);
    s.add_constructor(
        "Function",
        Kind::Group(code),
        &[("parameters", Field::Names), ("body", Field::Sort(exp))],
    );
    s.add_constructor("Unit", Kind::Value, &[]);
    s.add_constructor("break", Kind::Exit, &[]);
    s.add_jump(syntax::BREAK);
    s.add_primitive(
        Primitive::new("nonzero", 1, Role::Pure)
            .means(Operator::Truth)
            .means(Operator::Custom)
            .refusing(0, Constant::Nil),
    );
    s.add_primitive(
        Primitive::new("negate", 1, Role::Pure).means(Operator::Negate).refusing(0, Constant::Nil),
    );
    s.add_primitive(
        Primitive::new("add", 2, Role::Pure)
            .means(Operator::Add)
            .refusing(0, Constant::Nil)
            .refusing(1, Constant::Nil),
    );
    s.add_primitive(
        Primitive::new("subtract", 2, Role::Pure)
            .means(Operator::Subtract)
            .refusing(0, Constant::Nil)
            .refusing(1, Constant::Nil),
    );
    s.add_primitive(
        Primitive::new("multiply", 2, Role::Pure)
            .means(Operator::Multiply)
            .refusing(0, Constant::Nil)
            .refusing(1, Constant::Nil),
    );
    s.add_primitive(
        Primitive::new("divide", 2, Role::Pure)
            .means(Operator::Divide)
            .refusing(0, Constant::Nil)
            .refusing(1, Constant::Nil),
    );
    s.add_primitive(
        Primitive::new("equal", 2, Role::Pure)
            .means(Operator::Equal)
            .means(Operator::Exact)
            .means(Operator::Custom),
    );
    s.add_primitive(
        Primitive::new("not_equal", 2, Role::Pure)
            .means(Operator::NotEqual)
            .means(Operator::Exact)
            .means(Operator::Custom),
    );
    s.add_primitive(
        Primitive::new("less", 2, Role::Pure)
            .means(Operator::Less)
            .refusing(0, Constant::Nil)
            .refusing(1, Constant::Nil),
    );
    s.add_primitive(
        Primitive::new("less_equal", 2, Role::Pure)
            .means(Operator::LessEqual)
            .refusing(0, Constant::Nil)
            .refusing(1, Constant::Nil),
    );
    s.add_primitive(
        Primitive::new("greater", 2, Role::Pure)
            .means(Operator::Greater)
            .refusing(0, Constant::Nil)
            .refusing(1, Constant::Nil),
    );
    s.add_primitive(
        Primitive::new("greater_equal", 2, Role::Pure)
            .means(Operator::GreaterEqual)
            .refusing(0, Constant::Nil)
            .refusing(1, Constant::Nil),
    );
    s.add_primitive(Primitive::new("load", 1, Role::Reads).means(Operator::Strict));
    s.add_primitive(Primitive::new("define", 2, Role::Writes));
    s.add_primitive(Primitive::new("store", 2, Role::Writes));
    s.add_primitive(Primitive::new("record", 2, Role::Heap).means(Operator::Record));
    s.add_primitive(
        Primitive::new("array", 2, Role::Heap).means(Operator::Filled).refusing(0, Constant::Nil),
    );
    s.add_primitive(
        Primitive::new("get", 2, Role::Heap)
            .means(Operator::Get)
            .means(Operator::Strict)
            .refusing(0, Constant::Nil),
    );
    s.add_primitive(
        Primitive::new("set", 3, Role::Heap).means(Operator::Set).refusing(0, Constant::Nil),
    );
    s.add_primitive(Primitive::new("enter", 2, Role::Calls));
    s.add_primitive(Primitive::new("leave", 0, Role::Heap).means(Operator::Leave));
    s.add_primitive(
        Primitive::new("stray_break", 0, Role::Heap)
            .failing_with("this holds a `break` that is in no loop")
            .halting(),
    );
    s.add_primitive(Primitive::new("print", 1, Role::Output).refusing(0, Constant::Nil));
    s.add_primitive(Primitive::new("printi", 1, Role::Output).refusing(0, Constant::Nil));
    s.add_primitive(Primitive::new("flush", 0, Role::Output));
    s.add_primitive(Primitive::new("getchar", 0, Role::Input));
    s.add_primitive(Primitive::new("ord", 1, Role::Pure).refusing(0, Constant::Nil));
    s.add_primitive(Primitive::new("chr", 1, Role::Pure).refusing(0, Constant::Nil));
    s.add_primitive(Primitive::new("size", 1, Role::Pure).refusing(0, Constant::Nil));
    s.add_primitive(Primitive::new("substring", 3, Role::Pure));
    s.add_primitive(
        Primitive::new("concat", 2, Role::Pure)
            .means(Operator::Concatenate)
            .refusing(0, Constant::Nil)
            .refusing(1, Constant::Nil),
    );
    s.add_primitive(
        Primitive::new("not", 1, Role::Pure)
            .means(Operator::Not)
            .means(Operator::Custom)
            .refusing(0, Constant::Nil),
    );
    s.add_primitive(Primitive::new("exit", 1, Role::Heap).halting());
    s.add_builtin(primitive::PRINT);
    s.add_builtin(primitive::PRINTI);
    s.add_builtin(primitive::FLUSH);
    s.add_builtin(primitive::GETCHAR);
    s.add_builtin(primitive::ORD);
    s.add_builtin(primitive::CHR);
    s.add_builtin(primitive::SIZE);
    s.add_builtin(primitive::SUBSTRING);
    s.add_builtin(primitive::CONCAT);
    s.add_builtin(primitive::NOT);
    s.add_builtin(primitive::EXIT);
    s.set_scope_actions(syntax::VAR, 0, &[Scope::Use(0, Usage::Read)]);
    s.set_scope_actions(syntax::RECORD, 0, &[Scope::VisitNamed(1, 0, 0)]);
    s.set_scope_actions(syntax::ARRAY, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::FIELD, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(syntax::INDEX, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::CALL, 0, &[Scope::Use(0, Usage::Mention), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::NEGATE, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(syntax::ADD, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::SUBTRACT, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::MULTIPLY, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::DIVIDE, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::EQUAL, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::NOT_EQUAL, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::LESS, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::LESS_EQUAL, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::GREATER, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::GREATER_EQUAL, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::AND, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::OR, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(
        syntax::ASSIGN,
        0,
        &[Scope::Use(0, Usage::Assign), Scope::VisitNamed(1, 0, 0)],
    );
    s.set_scope_actions(syntax::ASSIGN_FIELD, 0, &[Scope::Visit(0, 0), Scope::VisitNamed(2, 0, 1)]);
    s.set_scope_actions(
        syntax::ASSIGN_INDEX,
        0,
        &[Scope::Visit(0, 0), Scope::Visit(1, 0), Scope::Visit(2, 0)],
    );
    s.set_scope_actions(syntax::IF, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(
        syntax::IF_ELSE,
        0,
        &[Scope::Visit(0, 0), Scope::Visit(1, 0), Scope::Visit(2, 0)],
    );
    s.set_scope_actions(syntax::WHILE, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(
        syntax::FOR,
        0,
        &[
            Scope::Visit(1, 0),
            Scope::Visit(2, 0),
            Scope::Block(2),
            Scope::Make(0, Usage::Bind),
            Scope::Visit(3, 0),
        ],
    );
    s.set_scope_actions(syntax::LET, 0, &[Scope::Block(2), Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::SEQUENCE, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(
        syntax::VARIABLE,
        0,
        &[Scope::VisitNamed(1, 0, 0), Scope::Make(0, Usage::Define)],
    );
    s.set_scope_actions(
        syntax::FUNCTIONS,
        0,
        &[Scope::MakeFunction(0, 1), Scope::VisitNamed(1, 0, 0)],
    );
    s.set_scope_actions(syntax::PROGRAM, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(
        syntax::FUNCTION,
        0,
        &[Scope::Function, Scope::Parameter(0), Scope::Visit(1, 0)],
    );
    s
}
