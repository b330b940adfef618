//! Forms in reverse: how to write a term in the language's own syntax.

use semflow_framework::Diagnostic;
use semflow_framework::signature::Signature;

use super::Template;
use crate::check::{self, unknown};
use crate::sem::{Form, Part, TermKind};

/// One way to write the terms that fit `template`, whose holes index `pieces`.
#[derive(Debug)]
pub(crate) struct Layout {
    pub template: Template,
    pub pieces: Vec<Piece>,
    pub is_program: bool,
}

#[derive(Debug)]
pub(crate) enum Piece {
    Keyword(String),
    /// A child, with what separates its items.
    Child(Option<String>),
}

impl Layout {
    pub(super) fn new(template: Template, parts: &[&Part], is_program: bool) -> Self {
        let pieces = parts.iter().map(|part| match part {
            Part::Keyword(keyword) => Piece::Keyword(keyword.text.clone()),
            Part::Child(child) => Piece::Child(child.separator.clone().map(|keyword| keyword.text)),
            Part::Choice(_) => Piece::Child(None),
        });
        Layout { template, pieces: pieces.collect(), is_program }
    }

    /// The layout of the form of an `internal` construct, which need not show every child.
    pub(super) fn of_internal(form: &Form, signature: &Signature) -> Result<Self, Diagnostic> {
        let is_plain = !form.parts.iter().any(|part| matches!(part, Part::Choice(_)));
        let (TermKind::Construct(name, _), true) = (&form.tree.kind, is_plain) else {
            let message = "the form of an `internal` construct is only shown, so it has no choices";
            return Err(Diagnostic::at(form.span, message));
        };
        let id = check::constructor(signature, *name)?;
        let fields = || signature.constructor(id).fields.iter().map(|field| field.0.as_str());
        let mut children: Vec<_> = fields().map(|_| Template::Symbol(form.parts.len())).collect();
        for (position, part) in form.parts.iter().enumerate() {
            if let Part::Child(child) = part {
                let field = fields().position(|field| field == child.name.text);
                children[field.ok_or_else(|| unknown("child", child.name, fields()))?] =
                    Template::Symbol(position);
            }
        }
        Ok(Layout::new(Template::Node(id, children), &Vec::from_iter(&form.parts), false))
    }
}
