//! Checks the declarations of scopes, and gathers them by constructor.

use semflow_framework::Diagnostic;
use semflow_framework::names::ScopeAction;
use semflow_framework::signature::{Constructor, FieldType, Signature};

use crate::check::{self, unknown};
use crate::sem::{ScopeDeclaration, ScopeKind, Word};

/// What is declared of one constructor. Children are given by their positions.
#[derive(Clone, Default)]
pub(super) struct Declared {
    /// If it is a function: its parameters.
    pub function: Option<Vec<u8>>,
    /// The children that are parameters of the function around it.
    pub parameters: Vec<u8>,
    /// The children in each of its `scope`s.
    pub scopes: Vec<Vec<u8>>,
    /// The index among those of each that is declared with `globals`.
    pub global_scopes: Vec<usize>,
    pub binders: Vec<Binder>,
    pub hoisting: Vec<ScopeAction>,
    /// The children that make variables.
    pub made: Vec<u8>,
}

/// The variables that one `define` or `bind` makes.
#[derive(Clone)]
pub(super) struct Binder {
    pub names: Vec<u8>,
    /// Whether the language fills them, and not the programmer.
    pub is_bound: bool,
    /// The function that the name stands for.
    pub code: Option<u8>,
    pub seen_by: Vec<u8>,
    pub is_onward: bool,
}

impl Declared {
    /// Whether `child` is in a scope that the construct opens.
    pub fn encloses(&self, child: u8) -> bool {
        let blocks =
            self.binders.iter().filter(|binder| !binder.is_onward).map(|binder| &binder.seen_by);
        self.scopes.iter().chain(blocks).any(|block| block.contains(&child))
    }

    /// Whether a declaration says when `child` is visited.
    pub fn places(&self, child: u8) -> bool {
        self.scopes
            .iter()
            .chain(self.binders.iter().map(|binder| &binder.seen_by))
            .any(|seeing| seeing.contains(&child))
    }

    fn add(
        &mut self,
        constructor: &Constructor,
        declaration: &ScopeDeclaration,
    ) -> Result<(), Diagnostic> {
        let ScopeDeclaration { kind, children, is_onward, .. } = declaration;
        let code = declaration.code.map(|code| position(constructor, code, false)).transpose()?;
        let (written, seeing) = if matches!(kind, ScopeKind::Scope | ScopeKind::Globals) {
            (&[][..], children)
        } else {
            (&children[..], &declaration.seen_by)
        };
        let (mut names, mut seen_by) = (Vec::new(), Vec::new());
        for &word in written {
            let name = *names.push_mut(position(constructor, word, true)?);
            let is_list = |child: u8| {
                matches!(
                    constructor.fields[usize::from(child)].1,
                    FieldType::Names | FieldType::List(_)
                )
            };
            if code.is_some_and(|code| is_list(code) != is_list(name)) {
                return Err(Diagnostic::at(
                    word.span,
                    "one name goes with one function, and a list with a list",
                ));
            }
            // The rules may still assign a variable that is hoisted.
            if *kind != ScopeKind::Hoist || code.is_some() {
                if self.made.contains(&name) {
                    return Err(Diagnostic::at(
                        word.span,
                        format!("`{}` is made a variable twice", word.text),
                    ));
                }
                self.made.push(name);
            }
        }
        for &word in seeing {
            let child = position(constructor, word, false)?;
            if self.places(child) || seen_by.contains(&child) {
                let error = Diagnostic::at(
                    word.span,
                    format!("`{}` is in two scopes of one construct", word.text),
                );
                return Err(error.with_help("name it once; `in` opens a scope by itself, and one `define` can make several names"));
            }
            seen_by.push(child);
        }
        match kind {
            ScopeKind::Scope => self.scopes.push(seen_by),
            ScopeKind::Globals => {
                self.global_scopes.push(self.scopes.len());
                self.scopes.push(seen_by);
            }
            ScopeKind::Function => self.function.get_or_insert_default().extend(names),
            ScopeKind::Parameter => self.parameters.extend(names),
            ScopeKind::Define | ScopeKind::Bind => {
                let is_bound = *kind == ScopeKind::Bind;
                self.binders.push(Binder { names, is_bound, code, seen_by, is_onward: *is_onward });
            }
            ScopeKind::Hoist => self.hoisting.extend(names.iter().map(|&name| match code {
                Some(code) => ScopeAction::HoistFunction(name, code),
                None => ScopeAction::HoistVariable(name, declaration.default.clone()),
            })),
            ScopeKind::Global => self.hoisting.extend(names.into_iter().map(ScopeAction::Global)),
        }
        Ok(())
    }
}

/// By constructor.
pub(super) fn gather(
    signature: &Signature,
    declarations: &[ScopeDeclaration],
    errors: &mut Vec<Diagnostic>,
) -> Vec<Declared> {
    let mut all = vec![Declared::default(); signature.constructors().count()];
    // A `function` with a mistake would seem to be missing.
    let mut knows_functions = true;
    for declaration in declarations {
        let name = declaration.constructor;
        let added = check::constructor(signature, name).and_then(|id| {
            if !signature.constructor(id).is_source() {
                let error = Diagnostic::at(name.span, format!("no program has a `{}`", name.text));
                return Err(
                    error.with_help("declare the scope of the construct whose rules build it")
                );
            }
            all[id.index()].add(signature.constructor(id), declaration)
        });
        knows_functions &= added.is_ok() || declaration.kind != ScopeKind::Function;
        errors.extend(added.err());
    }
    for declaration in declarations.iter().filter(|_| knows_functions) {
        let Some((id, code)) =
            signature.find_constructor(declaration.constructor.text).zip(declaration.code)
        else {
            continue;
        };
        let field = signature.constructor(id).fields.iter().find(|field| field.0 == code.text);
        let Some(&(_, FieldType::Sort(sort) | FieldType::List(sort))) = field else { continue };
        let mut of_sort = signature
            .constructors()
            .filter(|entry| entry.1.is_source() && entry.1.sort() == Some(sort));
        if !of_sort.any(|(id, _)| all[id.index()].function.is_some()) {
            let error = Diagnostic::at(code.span, format!("`{}` is never a function", code.text));
            errors.push(
                error.with_help("declare its construct as in `function Function(parameters)`"),
            );
        }
    }
    all
}

/// The position of the child `word`, which must hold names or else constructs.
fn position(constructor: &Constructor, word: Word, holds_names: bool) -> Result<u8, Diagnostic> {
    let names = || constructor.fields.iter().map(|field| field.0.as_str());
    let position = names()
        .position(|name| name == word.text)
        .ok_or_else(|| unknown("child", word, names()))?;
    match (constructor.fields[position].1, holds_names) {
        (FieldType::Name | FieldType::Names, true)
        | (FieldType::Sort(_) | FieldType::List(_), false) => Ok(position as u8),
        (_, true) => {
            Err(Diagnostic::at(word.span, "only a `Name` or a list of them can be a variable")
                .with_help("for names inside a child, declare that child's construct, as in `parameter Formal(name)`"))
        }
        (_, false) => Err(Diagnostic::at(word.span, "this must be a construct or a list of them")),
    }
}
