// Generated from `imp.sem`. Edit that file and generate again; do not edit this one.

mod expr;
mod stmt;

use semflow_framework::builder::prelude::*;

/// The signature and the graph generators.
pub const GENERATED: Generated = Generated::new(signature, expr::construct)
    .with_statements(stmt::construct)
    .with_fingerprint(0xfa657911dbd6c2d2);

#[allow(dead_code, missing_docs)]
pub mod syntax {
    use super::ConstructorId;

    pub const CONSTANT: ConstructorId = ConstructorId::new(0);
    pub const VAR: ConstructorId = ConstructorId::new(1);
    pub const READ: ConstructorId = ConstructorId::new(2);
    pub const ADD: ConstructorId = ConstructorId::new(3);
    pub const LESS: ConstructorId = ConstructorId::new(4);
    pub const PASS: ConstructorId = ConstructorId::new(5);
    pub const ASSIGN: ConstructorId = ConstructorId::new(6);
    pub const PRINT: ConstructorId = ConstructorId::new(7);
    pub const IF: ConstructorId = ConstructorId::new(8);
    pub const WHILE: ConstructorId = ConstructorId::new(9);
    pub const BLOCK: ConstructorId = ConstructorId::new(10);
    pub const SEQ: ConstructorId = ConstructorId::new(11);
}

#[allow(dead_code, missing_docs)]
pub mod value {
    use super::ConstructorId;

    pub const SKIP: ConstructorId = ConstructorId::new(12);
}

#[allow(dead_code, missing_docs)]
pub mod primitive {
    use super::PrimitiveId;

    pub const ADD: PrimitiveId = PrimitiveId::new(0);
    pub const LESS: PrimitiveId = PrimitiveId::new(1);
    pub const LOAD: PrimitiveId = PrimitiveId::new(2);
    pub const STORE: PrimitiveId = PrimitiveId::new(3);
    pub const READ: PrimitiveId = PrimitiveId::new(4);
    pub const PRINT: PrimitiveId = PrimitiveId::new(5);
}

fn signature() -> Signature {
    let mut s = Signature::default();
    s.set_integer_bits(64);
    s.set_nil_name("nil");
    s.set_falsy(vec![Constant::Bool(false)]);
    let exp = s.add_sort("Exp", false);
    let stmt = s.add_sort("Stmt", true);
    s.add_constructor("Constant", Kind::Syntax(exp), &[("value", Field::Literal)]);
    s.add_constructor("Var", Kind::Syntax(exp), &[("name", Field::Name)]);
    s.add_constructor("Read", Kind::Syntax(exp), &[]);
    s.add_constructor(
        "Add",
        Kind::Syntax(exp),
        &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))],
    );
    s.add_constructor(
        "Less",
        Kind::Syntax(exp),
        &[("left", Field::Sort(exp)), ("right", Field::Sort(exp))],
    );
    s.add_constructor("Pass", Kind::Syntax(stmt), &[]);
    s.add_constructor(
        "Assign",
        Kind::Syntax(stmt),
        &[("name", Field::Name), ("value", Field::Sort(exp))],
    );
    s.add_constructor("Print", Kind::Syntax(stmt), &[("value", Field::Sort(exp))]);
    s.add_constructor(
        "If",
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
    s.add_constructor("Skip", Kind::Value, &[]);
    s.add_primitive(
        Primitive::new("add", 2, Role::Pure).means(Operator::Add).means(Operator::Concatenate),
    );
    s.add_primitive(Primitive::new("less", 2, Role::Pure).means(Operator::Less));
    s.add_primitive(Primitive::new("load", 1, Role::Reads).means(Operator::Strict));
    s.add_primitive(Primitive::new("store", 2, Role::Writes));
    s.add_primitive(Primitive::new("read", 0, Role::Input).means(Operator::Strict));
    s.add_primitive(Primitive::new("print", 1, Role::Output));
    s.set_scope_actions(syntax::VAR, 0, &[Scope::Use(0, Usage::Read)]);
    s.set_scope_actions(syntax::ADD, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::LESS, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(
        syntax::ASSIGN,
        0,
        &[Scope::Use(0, Usage::Assign), Scope::VisitNamed(1, 0, 0)],
    );
    s.set_scope_actions(syntax::PRINT, 0, &[Scope::Visit(0, 0)]);
    s.set_scope_actions(
        syntax::IF,
        0,
        &[Scope::Visit(0, 0), Scope::Visit(1, 0), Scope::Visit(2, 0)],
    );
    s.set_scope_actions(syntax::WHILE, 0, &[Scope::Visit(0, 0), Scope::Visit(1, 0)]);
    s.set_scope_actions(syntax::BLOCK, 0, &[Scope::Visit(0, 0)]);
    s
}
