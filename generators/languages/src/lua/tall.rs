//! Parses with tree-sitter, which takes no stack, the files that are too tall for `luck_parser`,
//! and gives the same syntax tree.
//!
//! The grammar misreads some tokens: NUL bytes, 5.1's escapes, `--[[` in a string, `goto` and
//! `global` as names. So it sees only the shape of each token that `luck_lexer` finds.

use luck_ast::expr::*;
use luck_ast::stmt::*;
use luck_ast::{Block, Field, FunctionBody, Parameter, Punctuated, VarArgParam};
use luck_token::{BinOp, LuaVersion, Span, Token, TokenKind, UnOp};
use semflow_framework::{Diagnostic, Source, limits};

use super::{parser, span_of};
use crate::concrete::{ConcreteTree, Node};

pub(super) fn parse(source: &Source, version: LuaVersion) -> Result<Block, Diagnostic> {
    let lexed = luck_lexer::lex(source.text(), version);
    if let Some(error) = lexed.errors.first() {
        return Err(parser::diagnostic(source, error));
    }
    let masked = mask(source.text().as_bytes(), &lexed.tokens);
    let tree = ConcreteTree::parse_masked(tree_sitter_lua::LANGUAGE, source, &masked)?;
    let reader = Reader { tokens: &lexed.tokens };
    reader.check(source, tree.root())?;
    Ok(reader.block(Some(tree.root())))
}

fn mask(text: &[u8], tokens: &[Token]) -> Vec<u8> {
    let mut masked = vec![b' '; text.len()];
    for token in tokens {
        let range = token.span.start as usize..token.span.end as usize;
        let place = &mut masked[range.clone()];
        match token.kind {
            TokenKind::Identifier(_) => place.fill(b'x'),
            // Without its dot, `.5` would run into a name before it.
            TokenKind::Number(_) => {
                place.fill(b'0');
                place[0] = text[range.start];
            }
            TokenKind::StringLiteral(_) => {
                place.fill(b'x');
                (place[0], place[range.len() - 1]) = (b'"', b'"');
            }
            _ => place.copy_from_slice(&text[range]),
        }
    }
    masked
}

fn span(node: Node) -> Span {
    Span::new(node.span().start, node.span().end)
}

fn field<'t>(node: Node<'t>, name: &str) -> Node<'t> {
    node.field(name).expect("the grammar requires this field")
}

fn child(node: Node, index: usize) -> Node {
    node.children().nth(index).expect("the grammar requires this child")
}

fn list<'t, T>(node: Option<Node<'t>>, read: impl FnMut(Node<'t>) -> T) -> Punctuated<T> {
    Punctuated::from_items(node.into_iter().flat_map(Node::children).map(read).collect())
}

struct Reader<'a> {
    tokens: &'a [Token],
}

impl Reader<'_> {
    /// The first token of `node`.
    fn token(&self, node: Node) -> Token {
        let index = self.tokens.partition_point(|token| token.span.start < node.span().start);
        self.tokens[index.min(self.tokens.len() - 1)].clone()
    }

    /// Refuses what the grammar allows and Lua does not: a keyword as a name, a `#` line that is
    /// not the first, and the syntax of 5.5.
    fn check(&self, source: &Source, root: Node) -> Result<(), Diagnostic> {
        let mut waiting = vec![root];
        while let Some(node) = waiting.pop() {
            let mut children = node.children();
            let wrong = match node.kind() {
                "identifier" if !matches!(self.token(node).kind, TokenKind::Identifier(_)) => {
                    Some((node, "a name"))
                }
                "hash_bang_line" => Some((node, "a statement")),
                "variable_list" => {
                    children.next().filter(|it| it.kind() == "attribute").map(|it| (it, "a name"))
                }
                "parameters" => children
                    .skip_while(|it| it.kind() != "vararg_expression")
                    .nth(1)
                    .map(|it| (it, "`)`")),
                _ => None,
            };
            if let Some((found, what)) = wrong {
                return Err(Diagnostic::expected(source, span_of(self.token(found).span), what));
            }
            let first = waiting.len();
            waiting.extend(node.children());
            waiting[first..].reverse();
        }
        Ok(())
    }

    fn block(&self, node: Option<Node>) -> Block {
        let place = node.map_or(Span::new(0, 0), span);
        let mut block = Block { span: place, stmts: Vec::new(), last_stmt: None };
        for node in node.into_iter().flat_map(Node::children) {
            if node.kind() == "return_statement" {
                let exprs = self.expressions(node.children().next());
                let statement = Box::new(ReturnStatement { span: span(node), exprs });
                block.last_stmt = Some(Box::new(LastStatement::Return(statement)));
            } else {
                block.stmts.push(limits::with_stack(|| self.statement(node)));
            }
        }
        block
    }

    fn statement(&self, node: Node) -> Statement {
        let span = span(node);
        let body = || self.block(node.field("body"));
        let condition = || self.expression(field(node, "condition"));
        let name = || self.token(child(node, 0));
        match node.kind() {
            "empty_statement" => Statement::EmptyStatement(span),
            "break_statement" => Statement::Break(span),
            "goto_statement" => Statement::Goto(GotoStatement { span, name: name() }.into()),
            "label_statement" => Statement::Label(LabelStatement { span, name: name() }.into()),
            "function_call" => Statement::FunctionCall(self.call(node).into()),
            "do_statement" => Statement::DoBlock(DoBlock { span, block: body() }.into()),
            "while_statement" => Statement::WhileLoop(
                WhileLoop { span, condition: condition(), block: body() }.into(),
            ),
            "repeat_statement" => {
                let repeat = RepeatLoop { span, block: body(), condition: condition() };
                Statement::RepeatLoop(repeat.into())
            }
            "assignment_statement" => {
                let targets = list(Some(child(node, 0)), |target| self.variable(target));
                let values = self.expressions(Some(child(node, 1)));
                Statement::Assignment(Assignment { span, targets, values }.into())
            }
            "if_statement" => Statement::IfStatement(self.conditional(node).into()),
            "for_statement" => self.for_loop(span, field(node, "clause"), body()),
            "variable_declaration" => Statement::LocalAssignment(self.declaration(node).into()),
            "function_declaration" => self.function_statement(node),
            _ => Statement::Error(span),
        }
    }

    fn conditional(&self, node: Node) -> IfStatement {
        let condition = |arm| self.expression(field(arm, "condition"));
        let then = |arm: Node| self.block(arm.field("consequence"));
        let arms = |kind| node.children().filter(move |arm| arm.kind() == kind);
        let elseif =
            |arm| ElseIfClause { span: span(arm), condition: condition(arm), block: then(arm) };
        let otherwise =
            |arm: Node| ElseClause { span: span(arm), block: self.block(arm.field("body")) };
        IfStatement {
            span: span(node),
            condition: condition(node),
            block: then(node),
            elseif_clauses: arms("elseif_statement").map(elseif).collect(),
            else_clause: arms("else_statement").map(otherwise).next(),
        }
    }

    fn for_loop(&self, span: Span, clause: Node, block: Block) -> Statement {
        if clause.kind() == "for_generic_clause" {
            let names = self.parameters(child(clause, 0));
            let exprs = self.expressions(Some(child(clause, 1)));
            return Statement::GenericFor(GenericFor { span, names, exprs, block }.into());
        }
        Statement::NumericFor(Box::new(NumericFor {
            span,
            name: self.token(clause),
            type_annotation: None,
            start: self.expression(field(clause, "start")),
            limit: self.expression(field(clause, "end")),
            step: clause.field("step").map(|step| self.expression(step)),
            block,
        }))
    }

    fn declaration(&self, node: Node) -> LocalAssignment {
        let (written, exprs) = match child(node, 0) {
            names if names.kind() == "variable_list" => (names, None),
            both => (child(both, 0), Some(self.expressions(Some(child(both, 1))))),
        };
        let mut names: Vec<AttributedName> = Vec::new();
        for it in written.children() {
            match (it.kind(), names.last_mut()) {
                ("attribute", Some(last)) => {
                    let name = self.token(child(it, 0));
                    last.attrib = Some(Attribute { span: span(it), name }.into());
                }
                _ => names.push(AttributedName {
                    name: self.token(it),
                    type_annotation: None,
                    attrib: None,
                }),
            }
        }
        let names = Punctuated::from_items(names);
        LocalAssignment { span: span(node), names, exprs, is_const: false, is_exported: false }
    }

    fn function_statement(&self, node: Node) -> Statement {
        let (mut path, body, attributes) = (field(node, "name"), self.function(node), Vec::new());
        if self.token(node).kind == TokenKind::Local {
            let (span, name) = (span(node), self.token(path));
            let function =
                LocalFunction { span, attributes, name, body, is_const: false, is_exported: false };
            return Statement::LocalFunction(function.into());
        }
        let method = path.field("method").map(|method| self.token(method));
        let mut name = FuncName { span: span(path), names: Vec::new(), method };
        while let Some(table) = path.field("table") {
            name.names.extend(path.field("field").map(|key| self.token(key)));
            path = table;
        }
        name.names.push(self.token(path));
        name.names.reverse();
        Statement::FunctionDecl(FunctionDecl { span: span(node), attributes, name, body }.into())
    }

    fn function(&self, node: Node) -> FunctionBody {
        let parameters = field(node, "parameters");
        let vararg = parameters.children().find(|it| it.kind() == "vararg_expression");
        FunctionBody {
            span: span(parameters).merge(span(node)),
            generics: None,
            params: self.parameters(parameters),
            vararg: vararg
                .map(|it| VarArgParam { span: span(it), name: None, type_annotation: None }.into()),
            return_type: None,
            block: self.block(node.field("body")),
        }
    }

    fn parameters(&self, node: Node) -> Punctuated<Parameter> {
        let names = node.children().filter(|it| it.kind() == "identifier");
        let parameter =
            |it| Parameter { span: span(it), name: self.token(it), type_annotation: None };
        Punctuated::from_items(names.map(parameter).collect())
    }

    fn expressions(&self, node: Option<Node>) -> Punctuated<Expression> {
        list(node, |item| self.expression(item))
    }

    fn expression(&self, node: Node) -> Expression {
        let span = span(node);
        let part = |name| self.expression(field(node, name));
        let operator = || self.token(field(node, "operator")).kind;
        limits::with_stack(|| match node.kind() {
            "nil" => Expression::Nil(span),
            "false" => Expression::False(span),
            "true" => Expression::True(span),
            "vararg_expression" => Expression::VarArg(span),
            "number" => Expression::Number(self.literal(node)),
            "string" => Expression::StringLiteral(self.literal(node)),
            "function_call" => Expression::FunctionCall(self.call(node).into()),
            "table_constructor" => Expression::TableConstructor(self.table(node).into()),
            "function_definition" => {
                let body = self.function(node);
                Expression::FunctionDef(FunctionDef { span, attributes: Vec::new(), body }.into())
            }
            "parenthesized_expression" => {
                let expr = self.expression(child(node, 0));
                Expression::Parenthesized(ParenExpression { span, expr }.into())
            }
            "unary_expression" => UnOp::from_token_kind(&operator())
                .map_or(Expression::Error(span), |op| {
                    Expression::UnaryOp(UnaryOp { span, op, operand: part("operand") }.into())
                }),
            "binary_expression" => {
                BinOp::from_token_kind(&operator()).map_or(Expression::Error(span), |op| {
                    let (left, right) = (part("left"), part("right"));
                    Expression::BinaryOp(BinaryOp { span, left, op, right }.into())
                })
            }
            _ => Expression::Var(self.variable(node)),
        })
    }

    fn literal(&self, node: Node) -> Literal {
        let text = match self.token(node).kind {
            TokenKind::Number(text) | TokenKind::StringLiteral(text) => text,
            _ => Default::default(),
        };
        Literal { text, span: span(node) }
    }

    fn variable(&self, node: Node) -> Var {
        let Some(table) = node.field("table") else {
            return Var::Name(self.token(node));
        };
        let (span, prefix, key) = (span(node), self.expression(table), field(node, "field"));
        if node.kind() == "dot_index_expression" {
            Var::FieldAccess(FieldAccess { span, prefix, name: self.token(key) }.into())
        } else {
            Var::Index(IndexExpression { span, prefix, index: self.expression(key) }.into())
        }
    }

    fn call(&self, node: Node) -> FunctionCall {
        let (callee, arguments) = (field(node, "name"), field(node, "arguments"));
        let method = callee.field("method").map(|method| self.token(method));
        let callee = if method.is_some() { field(callee, "table") } else { callee };
        FunctionCall {
            span: span(node),
            callee: self.expression(callee),
            // A lone string or table means the same in parentheses.
            args: FunctionArgs::Parenthesized {
                span: span(arguments),
                args: self.expressions(Some(arguments)),
            },
            method,
            explicit_type_args: None,
        }
    }

    fn table(&self, node: Node) -> TableConstructor {
        let fields = list(Some(node), |item| {
            let (span, value) = (span(item), self.expression(field(item, "value")));
            match item.field("name") {
                Some(key) if self.token(item).kind == TokenKind::LeftBracket => {
                    Field::Bracketed { span, key: self.expression(key), value }
                }
                Some(name) => Field::Named { span, name: self.token(name), value },
                None => Field::Positional { span, value },
            }
        });
        TableConstructor { span: span(node), fields }
    }
}
