//! One parsed and resolved file.

mod standard;

use std::sync::OnceLock;

use crate::comments::Comment;
use crate::names::{Names, VariableId};
use crate::signature::{Operator, Primitive, Signature};
use crate::tree::Tree;
use crate::{Constant, Source, Span, limits};

/// A language's pure primitives: the result of the one with this name on these arguments, or
/// `None` if it fails or is not implemented.
pub type Fold = fn(&str, &[Constant]) -> Option<Constant>;

/// A file with its tree and its resolved names.
#[derive(Debug)]
pub struct Program {
    source: Source,
    tree: Tree,
    names: Names,
    fold: Fold,
    has_standard_primitives: bool,
    find_comments: Option<fn(&Source) -> Vec<Span>>,
    found_comments: OnceLock<Vec<Comment>>,
}

impl Program {
    /// Puts the parts together. `names` must have been resolved on `tree`.
    pub fn new(source: Source, tree: Tree, names: Names, fold: Fold) -> Self {
        Program {
            source,
            tree,
            names,
            fold,
            has_standard_primitives: false,
            find_comments: None,
            found_comments: OnceLock::new(),
        }
    }

    /// Lets `find` give its comments when they are first needed, in place of the parser.
    pub fn with_comments(self, find: fn(&Source) -> Vec<Span>) -> Self {
        Program { find_comments: Some(find), ..self }
    }

    /// Lets a primitive do what its declaration says, wherever the language's own code gives nothing.
    pub fn with_standard_primitives(self) -> Self {
        Program { has_standard_primitives: true, ..self }
    }

    /// Whether `primitive` [does what its declaration says](Self::with_standard_primitives).
    pub fn is_standard(&self, primitive: &Primitive) -> bool {
        self.has_standard_primitives && !primitive.is(Operator::Custom)
    }

    /// Its text.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// Its comments in order, if its language tells where they are.
    pub fn comments(&self) -> Option<&[Comment]> {
        let Some(find) = self.find_comments else { return self.tree.comments.as_deref() };
        let found = || find(&self.source).into_iter().map(Comment::from).collect();
        Some(self.found_comments.get_or_init(found))
    }

    /// Its syntax.
    #[inline]
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// Its variables and functions.
    #[inline]
    pub fn names(&self) -> &Names {
        &self.names
    }

    /// The declarations of its language.
    #[inline]
    pub fn signature(&self) -> &Signature {
        self.tree.signature()
    }

    /// How `variable` is spelled.
    pub fn variable_name(&self, variable: VariableId) -> &str {
        self.tree.spelling(self.names.variable(variable).symbol)
    }

    /// Whether `constant` counts as true.
    pub fn is_truthy(&self, constant: &Constant) -> bool {
        !self.signature().falsy().contains(constant)
    }

    /// The result of a pure primitive, or `None` if it fails or is only declared.
    pub fn evaluate(&self, primitive: &Primitive, args: &[Constant]) -> Option<Constant> {
        let standard = || standard::fold(self.signature(), primitive, args);
        (self.fold)(&primitive.name, args).or_else(|| self.is_standard(primitive).then(standard)?)
    }

    /// Like [`evaluate`](Self::evaluate), for an analysis. A test for truth is decided from its
    /// declaration, and a string longer than [`limits::FOLDED_TEXT_BYTES`] is given up on.
    pub fn fold(&self, primitive: &Primitive, args: &[Constant]) -> Option<Constant> {
        if let ([value], true) = (args, primitive.is(Operator::Truth)) {
            return Some(self.is_truthy(value).into());
        }
        self.evaluate(primitive, args).filter(|result| match result {
            Constant::Text(bytes) => bytes.len() <= limits::FOLDED_TEXT_BYTES,
            _ => true,
        })
    }
}
