// Generated from `mitscript.sem`. Edit that file and generate again; do not edit this one.

mod expr;
mod stmt;

use semflow_framework::builder::prelude::*;

/// The signature and the graph generators.
pub const GENERATED: Generated = Generated::new(signature, expr::construct)
    .with_statements(stmt::construct)
    .with_fingerprint(0x4afea493db417658);

#[allow(dead_code, missing_docs)]
pub mod syntax {
    use super::ConstructorId;

    pub const CONSTANT: ConstructorId = ConstructorId::new(0);
    pub const VAR: ConstructorId = ConstructorId::new(1);
    pub const FUN: ConstructorId = ConstructorId::new(2);
    pub const RECORD: ConstructorId = ConstructorId::new(3);
    pub const FIELD: ConstructorId = ConstructorId::new(4);
    pub const INDEX: ConstructorId = ConstructorId::new(5);
    pub const CALL: ConstructorId = ConstructorId::new(6);
    pub const NEGATE: ConstructorId = ConstructorId::new(7);
    pub const NOT: ConstructorId = ConstructorId::new(8);
    pub const ADD: ConstructorId = ConstructorId::new(9);
    pub const SUBTRACT: ConstructorId = ConstructorId::new(10);
    pub const MULTIPLY: ConstructorId = ConstructorId::new(11);
    pub const DIVIDE: ConstructorId = ConstructorId::new(12);
    pub const LESS: ConstructorId = ConstructorId::new(13);
    pub const LESS_EQUAL: ConstructorId = ConstructorId::new(14);
    pub const GREATER: ConstructorId = ConstructorId::new(15);
    pub const GREATER_EQUAL: ConstructorId = ConstructorId::new(16);
    pub const EQUAL: ConstructorId = ConstructorId::new(17);
    pub const AND: ConstructorId = ConstructorId::new(18);
    pub const OR: ConstructorId = ConstructorId::new(19);
    pub const ASSIGN: ConstructorId = ConstructorId::new(20);
    pub const ASSIGN_FIELD: ConstructorId = ConstructorId::new(21);
    pub const ASSIGN_INDEX: ConstructorId = ConstructorId::new(22);
    pub const CALL_STATEMENT: ConstructorId = ConstructorId::new(23);
    pub const GLOBAL: ConstructorId = ConstructorId::new(24);
    pub const RETURN: ConstructorId = ConstructorId::new(25);
    pub const IF: ConstructorId = ConstructorId::new(26);
    pub const IF_ELSE: ConstructorId = ConstructorId::new(27);
    pub const WHILE: ConstructorId = ConstructorId::new(28);
    pub const BLOCK: ConstructorId = ConstructorId::new(29);
    pub const SEQ: ConstructorId = ConstructorId::new(30);
    pub const PROGRAM: ConstructorId = ConstructorId::new(31);
    pub const FUNCTION: ConstructorId = ConstructorId::new(32);
}

#[allow(dead_code, missing_docs)]
pub mod value {
    use super::ConstructorId;

    pub const SKIP: ConstructorId = ConstructorId::new(33);
}

#[allow(dead_code, missing_docs)]
pub mod exit {
    use super::ConstructorId;

    pub const RETURN: ConstructorId = ConstructorId::new(34);
}

#[allow(dead_code, missing_docs)]
pub mod primitive {
    use super::PrimitiveId;

    pub const NEGATE: PrimitiveId = PrimitiveId::new(0);
    pub const NOT: PrimitiveId = PrimitiveId::new(1);
    pub const ADD: PrimitiveId = PrimitiveId::new(2);
    pub const SUBTRACT: PrimitiveId = PrimitiveId::new(3);
    pub const MULTIPLY: PrimitiveId = PrimitiveId::new(4);
    pub const DIVIDE: PrimitiveId = PrimitiveId::new(5);
    pub const LESS: PrimitiveId = PrimitiveId::new(6);
    pub const LESS_EQUAL: PrimitiveId = PrimitiveId::new(7);
    pub const GREATER: PrimitiveId = PrimitiveId::new(8);
    pub const GREATER_EQUAL: PrimitiveId = PrimitiveId::new(9);
    pub const EQUAL: PrimitiveId = PrimitiveId::new(10);
    pub const AND: PrimitiveId = PrimitiveId::new(11);
    pub const OR: PrimitiveId = PrimitiveId::new(12);
    pub const LOAD: PrimitiveId = PrimitiveId::new(13);
    pub const STORE: PrimitiveId = PrimitiveId::new(14);
    pub const RECORD: PrimitiveId = PrimitiveId::new(15);
    pub const GET: PrimitiveId = PrimitiveId::new(16);
    pub const SET: PrimitiveId = PrimitiveId::new(17);
    pub const CLOSURE: PrimitiveId = PrimitiveId::new(18);
    pub const ENTER: PrimitiveId = PrimitiveId::new(19);
    pub const LEAVE: PrimitiveId = PrimitiveId::new(20);
    pub const PRINT: PrimitiveId = PrimitiveId::new(21);
    pub const INPUT: PrimitiveId = PrimitiveId::new(22);
    pub const INTCAST: PrimitiveId = PrimitiveId::new(23);
}

fn signature() -> Signature {
    let mut s = Signature::default();
    s.set_integer_bits(32);
    s.set_nil_name("None");
    s.set_falsy(vec![Constant::Bool(false)]);
    let exp = s.add_sort("Exp", false);
    let stmt = s.add_sort("Stmt", true);
    let code = s.add_sort("Code", false);
    s.add_constructor("Constant", Kind::Syntax(exp), &[("value", Field::Literal)]);
    s.add_constructor("Var", Kind::Syntax(exp), &[("name", Field::Name)]);
    s.add_constructor("Fun", Kind::Syntax(exp), &[("code", Field::Sort(code))]);
    s.add_constructor(
        "Record",
        Kind::Syntax(exp),
        &[("fields", Field::Names), ("values", Field::List(exp))],
    );
    s.add_constructor(
        "Field",
        Kind::Syntax(exp),
        &[("record", Field::Sort(exp)), ("field", Field::Name)],
    );
    s.add_constructor(
        "Index",
        Kind::Syntax(exp),
        &[("record", Field::Sort(exp)), ("index", Field::Sort(exp))],
    );
    s.add_constructor(
        "Call",
        Kind::Syntax(exp),
        &[("callee", Field::Sort(exp)), ("args", Field::List(exp))],
    );
    s.add_constructor("Negate", Kind::Syntax(exp), &[("operand", Field::Sort(exp))]);
    s.add_constructor("Not", Kind::Syntax(exp), &[("operand", Field::Sort(exp))]);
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
        "Equal",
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
        Kind::Syntax(stmt),
        &[("name", Field::Name), ("value", Field::Sort(exp))],
    );
    s.add_constructor(
        "AssignField",
        Kind::Syntax(stmt),
        &[("record", Field::Sort(exp)), ("field", Field::Name), ("value", Field::Sort(exp))],
    );
    s.add_constructor(
        "AssignIndex",
        Kind::Syntax(stmt),
        &[("record", Field::Sort(exp)), ("index", Field::Sort(exp)), ("value", Field::Sort(exp))],
    );
    s.add_constructor("CallStatement", Kind::Syntax(stmt), &[("call", Field::Sort(exp))]);
    s.add_constructor("Global", Kind::Group(stmt), &[("name", Field::Name)]);
    s.add_constructor("Return", Kind::Syntax(stmt), &[("value", Field::Sort(exp))]);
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
    s.add_constructor("Block", Kind::Group(stmt), &[("statements", Field::List(stmt))]);
    s.add_constructor(
        "Seq",
        Kind::Internal(stmt),
        &[("first", Field::Sort(stmt)), ("second", Field::Sort(stmt))],
    );
    s.add_constructor("Program", Kind::Group(code), &[("body", Field::Sort(stmt))]);
    s.add_constructor(
        "Function",
        Kind::Group(code),
        &[("parameters", Field::Names), ("body", Field::Sort(stmt))],
    );
    s.add_constructor("Skip", Kind::Value, &[]);
    s.add_constructor("return", Kind::Exit, &[("value", Field::Value)]);
    s.add_jump(syntax::RETURN);
    s.add_primitive(
        Primitive::new("negate", 1, Role::Pure).means(Operator::Negate).refusing(0, Constant::Nil),
    );
    s.add_primitive(
        Primitive::new("not", 1, Role::Pure)
            .means(Operator::Not)
            .means(Operator::Custom)
            .refusing(0, Constant::Nil),
    );
    s.add_primitive(
        Primitive::new("add", 2, Role::Pure)
            .means(Operator::Add)
            .means(Operator::Concatenate)
            .refusing_if(0..=0, Constant::Nil, &[(1, Given::Number)])
            .refusing_if(1..=1, Constant::Nil, &[(0, Given::Number)]),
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
    s.add_primitive(
        Primitive::new("equal", 2, Role::Pure).means(Operator::Equal).means(Operator::Exact),
    );
    s.add_primitive(
        Primitive::new("and", 2, Role::Pure).refusing(0, Constant::Nil).refusing(1, Constant::Nil),
    );
    s.add_primitive(
        Primitive::new("or", 2, Role::Pure).refusing(0, Constant::Nil).refusing(1, Constant::Nil),
    );
    s.add_primitive(Primitive::new("load", 1, Role::Reads).means(Operator::Strict));
    s.add_primitive(Primitive::new("store", 2, Role::Writes));
    s.add_primitive(Primitive::new("record", 2, Role::Heap).means(Operator::Record));
    s.add_primitive(
        Primitive::new("get", 2, Role::Heap)
            .means(Operator::Get)
            .means(Operator::TextKeys)
            .refusing(0, Constant::Nil),
    );
    s.add_primitive(
        Primitive::new("set", 3, Role::Heap)
            .means(Operator::Set)
            .means(Operator::TextKeys)
            .refusing(0, Constant::Nil),
    );
    s.add_primitive(Primitive::new("closure", 1, Role::Heap).means(Operator::Closure));
    s.add_primitive(Primitive::new("enter", 2, Role::Calls).refusing(0, Constant::Nil));
    s.add_primitive(Primitive::new("leave", 0, Role::Heap).means(Operator::Leave));
    s.add_primitive(Primitive::new("print", 1, Role::Output));
    s.add_primitive(Primitive::new("input", 0, Role::Input).means(Operator::Line));
    s.add_primitive(Primitive::new("intcast", 1, Role::Pure).refusing(0, Constant::Nil));
    s.add_builtin(primitive::PRINT);
    s.add_builtin(primitive::INPUT);
    s.add_builtin(primitive::INTCAST);
    s.set_scope_actions(syntax::VAR, 0, &[Scope::Use(0, Usage::Read)]);
    s.set_scope_actions(syntax::FUN, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(syntax::RECORD, 0, &[Scope::VisitNamed(1, 0, 0)]);
    s.set_scope_actions(syntax::FIELD, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(syntax::INDEX, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::CALL, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::NEGATE, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(syntax::NOT, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(syntax::ADD, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::SUBTRACT, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::MULTIPLY, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::DIVIDE, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::LESS, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::LESS_EQUAL, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::GREATER, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::GREATER_EQUAL, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::EQUAL, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::AND, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::OR, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(
        syntax::ASSIGN,
        0,
        &[
            Scope::Use(0, Usage::Assign),
            Scope::VisitNamed(1, 0, 0),
            Scope::HoistVariable(0, Some(Constant::Nil)),
        ],
    );
    s.set_scope_actions(syntax::ASSIGN_FIELD, 0, &[Scope::Visit(0, 0), Scope::VisitNamed(2, 0, 1)]);
    s.set_scope_actions(
        syntax::ASSIGN_INDEX,
        0,
        &[Scope::Visit(0, 0), Scope::Visit(1, 0), Scope::Visit(2, 0)],
    );
    s.set_scope_actions(syntax::CALL_STATEMENT, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(syntax::GLOBAL, 0, &[Scope::Global(0)]);
    s.set_scope_actions(syntax::RETURN, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(
        syntax::IF,
        0,
        &[Scope::Visit(0, 0), Scope::Visit(1, 0), Scope::SearchVariables(1)],
    );
    s.set_scope_actions(
        syntax::IF_ELSE,
        0,
        &[
            Scope::Visit(0, 0),
            Scope::Visit(1, 0),
            Scope::Visit(2, 0),
            Scope::SearchVariables(1),
            Scope::SearchVariables(2),
        ],
    );
    s.set_scope_actions(
        syntax::WHILE,
        0,
        &[Scope::Visit(0, 0), Scope::Visit(1, 0), Scope::SearchVariables(1)],
    );
    s.set_scope_actions(syntax::BLOCK, 0, &[Scope::Visit(0, 0), Scope::SearchVariables(0)]);
    s.set_scope_actions(syntax::PROGRAM, 0, &[Scope::Visit(0, 0), Scope::SearchVariables(0)]);
    s.set_scope_actions(
        syntax::FUNCTION,
        0,
        &[Scope::Function, Scope::Parameter(0), Scope::Visit(1, 1)],
    );
    s
}
