//! Expressions.

use luck_ast::expr::{BinaryOp, FunctionArgs, FunctionCall, TableConstructor, Var};
use luck_ast::{Expression, Field, Literal};
use luck_token::{BinOp, Token, UnOp};
use semflow_framework::signature::ConstructorId;
use semflow_framework::tree::SyntaxId;
use semflow_framework::{Constant, Span, limits};

use super::Lowering;
use crate::lua::generated::syntax::*;
use crate::lua::{literals, span_of};

impl Lowering<'_> {
    pub(super) fn expression(&mut self, expression: Expression) -> SyntaxId {
        self.operand(expression, false)
    }

    pub(super) fn expressions(
        &mut self,
        parent: Span,
        expressions: impl IntoIterator<Item = Expression>,
    ) -> SyntaxId {
        self.list(parent, expressions, Self::expression)
    }

    /// Lua leaves a local operand in its register until the operation is carried out.
    /// `is_pending` says that code may run before then.
    pub(super) fn operand(&mut self, expression: Expression, is_pending: bool) -> SyntaxId {
        let span = span_of(expression.span());
        match expression {
            Expression::Nil(_) => self.constant(span, Constant::Nil),
            Expression::False(_) => self.constant(span, false.into()),
            Expression::True(_) => self.constant(span, true.into()),
            Expression::Number(number) => self.number(&number),
            Expression::StringLiteral(string) => self.string(&string),
            Expression::Var(Var::Name(name)) => self.read(&name, is_pending),
            Expression::VarArg(_) => {
                if !self.function.has_varargs {
                    self.fail(span, "cannot use `...` outside a vararg function");
                }
                self.tree.node(VARARGS, span, &[])
            }
            compound => limits::with_stack(|| self.compound(span, compound, is_pending)),
        }
    }

    fn compound(&mut self, span: Span, expression: Expression, is_pending: bool) -> SyntaxId {
        match expression {
            Expression::Parenthesized(inner) => self.operand(inner.expr, is_pending),
            Expression::FunctionCall(call) => self.call(*call),
            Expression::TableConstructor(table) => self.table(*table),
            Expression::BinaryOp(operation) => self.binary(*operation, is_pending),
            Expression::UnaryOp(operation) => {
                let operand = self.expression(operation.operand);
                self.tree.node(unary_constructor(operation.op), span, &[operand])
            }
            Expression::Var(Var::FieldAccess(field)) => {
                let parts = [self.expression(field.prefix), self.name(&field.name)];
                self.tree.node(FIELD, span, &parts)
            }
            Expression::Var(Var::Index(index)) => self.pair(INDEX, span, index.prefix, index.index),
            Expression::FunctionDef(function) => {
                let code = self.function(span, None, function.body);
                self.tree.node(CLOSURE, span, &[code])
            }
            _ => self.foreign(VARARGS, span),
        }
    }

    /// Whether evaluating `expression` can run other code.
    pub(super) fn may_run_code(&self, expression: &Expression) -> bool {
        use Expression::*;
        match expression {
            Nil(_) | False(_) | True(_) | Number(_) | StringLiteral(_) | VarArg(_) => false,
            Var(self::Var::Name(name)) => !self.locals.contains_key(self.text(name)),
            _ => true,
        }
    }

    pub(super) fn read(&mut self, name: &Token, is_pending: bool) -> SyntaxId {
        let constructor = match self.locals.contains_key(self.text(name)) {
            true if is_pending => PENDING_LOCAL,
            true => LOCAL,
            false => GLOBAL,
        };
        let child = self.name(name);
        self.tree.node(constructor, span_of(name.span), &[child])
    }

    pub(super) fn constant(&mut self, span: Span, value: Constant) -> SyntaxId {
        let literal = self.tree.literal(span, value);
        self.tree.node(CONSTANT, span, &[literal])
    }

    fn literal(&mut self, literal: &Literal, value: Option<Constant>) -> SyntaxId {
        let span = span_of(literal.span);
        if let Some(value) = value {
            return self.constant(span, value);
        }
        let spelling = self.tree.literal(span, Constant::text(&literal.text));
        self.tree.node(UNPORTABLE, span, &[spelling])
    }

    fn number(&mut self, number: &Literal) -> SyntaxId {
        // The lexer ends a numeral at the `d` of `0do`, where Lua reads on.
        let next = self.source.text().as_bytes().get(number.span.end as usize);
        if next.is_some_and(u8::is_ascii_hexdigit) {
            self.fail(span_of(number.span), "malformed number");
        }
        self.literal(number, literals::number(&number.text))
    }

    fn string(&mut self, string: &Literal) -> SyntaxId {
        self.literal(string, literals::string(&string.text, self.source.is_transcoded()))
    }

    /// An operation that uses `left` where it is, once `right` has been evaluated.
    fn pair(
        &mut self,
        constructor: ConstructorId,
        span: Span,
        left: Expression,
        right: Expression,
    ) -> SyntaxId {
        let parts = [self.operand(left, self.may_run_code(&right)), self.expression(right)];
        self.tree.node(constructor, span, &parts)
    }

    fn binary(&mut self, operation: BinaryOp, is_pending: bool) -> SyntaxId {
        let BinaryOp { span, left, op, right } = operation;
        let (constructor, span) = (binary_constructor(op), span_of(span));
        let parts = match op {
            // Lua compiles `true and x` as `x`, which may then be left in its register.
            BinOp::And | BinOp::Or => [self.expression(left), self.operand(right, is_pending)],
            // The operands of `..` are copied as they are evaluated.
            BinOp::Concat => [self.expression(left), self.expression(right)],
            _ => return self.pair(constructor, span, left, right),
        };
        self.tree.node(constructor, span, &parts)
    }

    pub(super) fn call(&mut self, call: FunctionCall) -> SyntaxId {
        let (span, callee) = (span_of(call.span), self.expression(call.callee));
        let method = call.method.map(|method| self.name(&method));
        let args = match call.args {
            FunctionArgs::Parenthesized { args, .. } => self.expressions(span, args.items),
            FunctionArgs::TableConstructor(table) => self.list(span, [*table], Self::table),
            FunctionArgs::StringLiteral(string) => self.list(span, [&string], Self::string),
        };
        match method {
            Some(method) => self.tree.node(METHOD_CALL, span, &[callee, method, args]),
            None => self.tree.node(CALL, span, &[callee, args]),
        }
    }

    fn table(&mut self, table: TableConstructor) -> SyntaxId {
        let span = span_of(table.span);
        let items = self.list(span, table.fields.items, |this, field| match field {
            Field::Positional { value, .. } => this.expression(value),
            Field::Named { span, name, value } => {
                let parts = [this.name(&name), this.expression(value)];
                this.tree.node(NAMED_ITEM, span_of(span), &parts)
            }
            Field::Bracketed { span, key, value } => {
                this.pair(KEYED_ITEM, span_of(span), key, value)
            }
        });
        self.tree.node(TABLE, span, &[items])
    }
}

fn unary_constructor(operator: UnOp) -> ConstructorId {
    match operator {
        UnOp::Not => NOT,
        UnOp::Neg => NEGATE,
        UnOp::Len => LENGTH,
        UnOp::BitNot => BIT_NOT,
    }
}

fn binary_constructor(operator: BinOp) -> ConstructorId {
    match operator {
        BinOp::And => AND,
        BinOp::Or => OR,
        BinOp::Add => ADD,
        BinOp::Sub => SUBTRACT,
        BinOp::Mul => MULTIPLY,
        BinOp::Div => DIVIDE,
        BinOp::FloorDiv => FLOOR_DIVIDE,
        BinOp::Mod => MODULO,
        BinOp::Pow => POWER,
        BinOp::Concat => CONCAT,
        BinOp::BitAnd => BIT_AND,
        BinOp::BitOr => BIT_OR,
        BinOp::BitXor => BIT_XOR,
        BinOp::Shl => SHIFT_LEFT,
        BinOp::Shr => SHIFT_RIGHT,
        BinOp::Eq => EQUAL,
        BinOp::Ne => NOT_EQUAL,
        BinOp::Lt => LESS,
        BinOp::Le => LESS_EQUAL,
        BinOp::Gt => GREATER,
        BinOp::Ge => GREATER_EQUAL,
    }
}
