//! Checks each form against the tree that it stands for, and expands it into productions.

use semflow_framework::signature::{ConstructorId, FieldType, Signature, SortId};
use semflow_framework::{Constant, Diagnostic, Span};

use super::lexer::{Token, Vocabulary};
use super::tokens::LITERALS;
use super::{Build, Layout, Production, Symbol, Template};
use crate::check::{self, MOST_ERRORS, unknown};
use crate::sem::{Child, File, Form, FormKind, Part, Term, TermKind, Word};

/// The time to build a table grows faster than its grammar.
const MOST_PRODUCTIONS: usize = 1000;

/// Each optional part doubles the ways to write its form, and each way is a production.
const MOST_VARIANTS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Nonterminal {
    Program,
    Sort(SortId),
    /// The forms of one construct, which a child such as `body:Block` asks for.
    Only(ConstructorId),
    /// Any kind of literal.
    Literal,
    /// One or more items, and the separator between them.
    Items(Symbol, Option<Token>),
    List {
        items: usize,
        needs_item: bool,
        may_trail: bool,
    },
}

/// The nonterminal 0 is the program.
pub(super) struct Expanded {
    /// Each with a place that asks for it.
    nonterminals: Vec<(Nonterminal, Span)>,
    pub productions: Vec<Production>,
    pub layouts: Vec<Layout>,
}

impl Expanded {
    pub fn nonterminal_count(&self) -> usize {
        self.nonterminals.len()
    }

    /// The nonterminals that stand for sorts.
    pub fn sorts(&self) -> impl Iterator<Item = (usize, SortId)> {
        self.nonterminals.iter().enumerate().filter_map(|(index, nonterminal)| {
            match nonterminal.0 {
                Nonterminal::Sort(sort) => Some((index, sort)),
                _ => None,
            }
        })
    }
}

pub(super) fn expand(
    file: &File,
    signature: &Signature,
    vocabulary: &mut Vocabulary,
) -> Result<Expanded, Vec<Diagnostic>> {
    let forms = &file.grammar.forms;
    let children = forms.iter().flat_map(children);
    let asked_for =
        children.filter_map(|child| signature.find_constructor(child.only?.text)).collect();
    let all = Expanded {
        nonterminals: vec![(Nonterminal::Program, forms[0].span)],
        productions: Vec::new(),
        layouts: Vec::new(),
    };
    let mut expander = Expander { signature, forms, vocabulary, asked_for, all };
    let mut errors = Vec::new();
    for form in forms {
        errors.extend(expander.add_form(form).err());
        if expander.all.productions.len() > MOST_PRODUCTIONS {
            errors.push(Diagnostic::at(
                form.span,
                "here the grammar passes the limit of 1,000 productions",
            ));
        }
        if errors.len() >= MOST_ERRORS || expander.all.productions.len() > MOST_PRODUCTIONS {
            break;
        }
    }
    for form in &file.grammar.internal_forms {
        let layout = Layout::of_internal(form, signature).map_err(|error| errors.push(error));
        expander.all.layouts.extend(layout.ok());
    }
    if errors.is_empty() {
        errors = expander.unwritable();
    }
    if errors.is_empty() { Ok(expander.all) } else { Err(errors) }
}

/// The children that `form` names, in any of its alternatives.
fn children<'f, 'a>(form: &'f Form<'a>) -> impl Iterator<Item = &'f Child<'a>> {
    let mut waiting: Vec<_> = form.parts.iter().rev().collect();
    std::iter::from_fn(move || {
        loop {
            match waiting.pop()? {
                Part::Child(child) => return Some(child),
                Part::Choice(alternatives) => waiting.extend(alternatives.iter().flatten().rev()),
                Part::Keyword(_) => {}
            }
        }
    })
}

/// Each way to write `parts`, with no choice left in it, unless there are too many.
fn variants<'f, 'a>(parts: &'f [Part<'a>]) -> Option<Vec<Vec<&'f Part<'a>>>> {
    let mut all = vec![Vec::new()];
    for part in parts {
        let endings = match part {
            Part::Choice(alternatives) => alternatives
                .iter()
                .map(|alternative| variants(alternative))
                .collect::<Option<Vec<_>>>()?
                .concat(),
            _ => vec![vec![part]],
        };
        (all.len() * endings.len() <= MOST_VARIANTS).then_some(())?;
        let extended = |ending: &Vec<&'f Part<'a>>| {
            all.iter().map(|start: &Vec<_>| [&start[..], ending].concat()).collect::<Vec<_>>()
        };
        all = endings.iter().flat_map(extended).collect();
    }
    Some(all)
}

struct Expander<'a> {
    signature: &'a Signature,
    forms: &'a [Form<'a>],
    vocabulary: &'a mut Vocabulary,
    /// The constructs that have a nonterminal of their own.
    asked_for: Vec<ConstructorId>,
    all: Expanded,
}

/// A child of a form, where it stands in one production, and the type that the tree has for it.
struct Slot<'a> {
    child: &'a Child<'a>,
    position: usize,
    of: Option<FieldType>,
}

/// One way to write a form, while its template is made.
struct Scene<'a> {
    form: &'a Form<'a>,
    slots: Vec<Slot<'a>>,
    /// It has none inside a default, so that none can need itself.
    defaults: &'a [(Word<'a>, Term<'a>)],
}

fn mentions(term: &Term, name: &str) -> bool {
    match &term.kind {
        TermKind::Variable(variable) => *variable == name,
        TermKind::Construct(_, parts) | TermKind::List { items: parts, .. } => {
            parts.iter().any(|part| mentions(part, name))
        }
        TermKind::Constant(_) => false,
    }
}

impl Expander<'_> {
    /// Whether `form` is a way to write the construct at the root of its tree, as `begin ... end` is
    /// of a block. A `for` loop that is read as a block is not.
    fn spells_its_construct(&self, form: &Form) -> bool {
        let TermKind::Construct(name, args) = &form.tree.kind else { return false };
        let is_own = |other: &&Form| {
            other.kind == FormKind::Own
                && matches!(other.tree.kind, TermKind::Construct(root, _) if root.text == name.text)
        };
        let starts_alike = |other: &Form| match (form.parts.first(), other.parts.first()) {
            (Some(Part::Keyword(keyword)), Some(Part::Keyword(other))) => {
                keyword.text == other.text
            }
            _ => false,
        };
        let is_child = |child: &Child| {
            args.iter()
                .any(|arg| matches!(arg.kind, TermKind::Variable(variable) if variable == child.name.text))
        };
        form.kind == FormKind::Own
            || (children(form).next().is_some() && children(form).all(is_child))
            || self.forms.iter().filter(is_own).any(starts_alike)
            || !self.forms.iter().any(|other| is_own(&other))
    }

    fn add_form(&mut self, form: &Form) -> Result<(), Diagnostic> {
        let (sort, constructor) = self.subject(form)?;
        let variants = variants(&form.parts).ok_or_else(|| {
            let message =
                format!("this form can be written in more than the limit of {MOST_VARIANTS} ways");
            Diagnostic::at(form.span, message)
        })?;
        let names = || children(form).map(|child| child.name.text);
        if let Some(&(name, _)) =
            form.defaults.iter().find(|default| !mentions(&form.tree, default.0.text))
        {
            return Err(unknown("child", name, names()));
        }
        let itself = match constructor.filter(|id| self.asked_for.contains(id)) {
            _ if form.kind == FormKind::Program => Nonterminal::Program,
            Some(id) if self.spells_its_construct(form) => Nonterminal::Only(id),
            _ => Nonterminal::Sort(sort),
        };
        let nonterminal = self.nonterminal(itself, form.span);
        for parts in variants {
            let mut slots: Vec<Slot> = Vec::new();
            for (position, part) in parts.iter().enumerate() {
                let Part::Child(child) = part else { continue };
                if slots.iter().any(|slot| slot.child.name.text == child.name.text) {
                    return Err(Diagnostic::at(
                        child.name.span,
                        format!("`{}` stands twice in this form", child.name.text),
                    ));
                }
                slots.push(Slot { child, position, of: None });
            }
            let mut scene = Scene { form, slots, defaults: &form.defaults };
            let template = self.template(&form.tree, FieldType::Sort(sort), &mut scene)?;
            let mut slots = scene.slots.iter();
            let symbols = parts.iter().filter_map(|part| match part {
                Part::Keyword(keyword) => Some(self.vocabulary.add(keyword).map(Symbol::Token)),
                _ => slots.next().map(|Slot { child, of, .. }| {
                    self.symbol(child, of.ok_or_else(|| left_over(child.name))?)
                }),
            });
            let (symbols, span) = (symbols.collect::<Result<_, _>>()?, form.span);
            self.all.layouts.push(Layout::new(
                template.clone(),
                &parts,
                form.kind == FormKind::Program,
            ));
            self.all.productions.push(Production {
                nonterminal,
                symbols,
                build: Build::Tree(template),
                span,
                constructor,
            });
        }
        Ok(())
    }

    /// The sort of what `form` stands for, and its constructor unless it only groups a child.
    fn subject(&self, form: &Form) -> Result<(SortId, Option<ConstructorId>), Diagnostic> {
        let subject = match &form.tree.kind {
            TermKind::Construct(name, _) => {
                let id = self.construct(*name)?;
                self.signature.constructor(id).sort().map(|sort| (sort, Some(id)))
            }
            TermKind::Variable(name) => {
                let only = children(form)
                    .find(|child| child.name.text == *name)
                    .and_then(|child| child.only);
                only.map(|only| self.only(only)).transpose()?.map(|(sort, _)| (sort, None))
            }
            _ => None,
        };
        subject.ok_or_else(|| {
            Diagnostic::at(
                form.tree.span,
                "this must be a construct, or a child whose sort the form gives",
            )
            .with_help("brackets are written as in `syntax { \"(\" inner:Exp \")\" } = inner`")
        })
    }

    /// The constructor `name`, which a program must be able to have.
    fn construct(&self, name: Word) -> Result<ConstructorId, Diagnostic> {
        let id = check::constructor(self.signature, name)?;
        let error = || {
            Diagnostic::at(
                name.span,
                format!("only rules may build `{}`, so no form can", name.text),
            )
        };
        self.signature.constructor(id).is_source().then_some(id).ok_or_else(error)
    }

    /// What `:name` narrows a child to: a sort, and perhaps one of its constructs.
    fn only(&self, name: Word) -> Result<(SortId, Option<ConstructorId>), Diagnostic> {
        let sorts = || self.signature.sorts().iter().map(|sort| sort.name.as_str());
        if let Some(sort) = sorts().position(|sort| sort == name.text) {
            return Ok((SortId::new(sort), None));
        }
        let constructs = self.signature.constructors().filter(|entry| entry.1.is_source());
        let found = self
            .signature
            .find_constructor(name.text)
            .map(|id| (id, self.signature.constructor(id)));
        let found = found
            .filter(|entry| entry.1.is_source())
            .and_then(|(id, constructor)| Some((constructor.sort()?, Some(id))));
        found.ok_or_else(|| {
            unknown(
                "sort or construct",
                name,
                sorts().chain(constructs.map(|entry| entry.1.name.as_str())),
            )
        })
    }

    /// The template of `term`, which stands where the type `of` is wanted.
    fn template(
        &self,
        term: &Term,
        of: FieldType,
        scene: &mut Scene,
    ) -> Result<Template, Diagnostic> {
        let is_name = |of| matches!(of, FieldType::Name | FieldType::Label);
        Ok(match (&term.kind, of) {
            (TermKind::Variable(name), _) => {
                let mut slots = scene.slots.iter_mut();
                let Some(slot) = slots.find(|slot| slot.child.name.text == *name) else {
                    return self.left_out(name, term.span, of, scene);
                };
                match slot.of.replace(of) {
                    None => Template::Symbol(slot.position),
                    Some(earlier) if is_name(earlier) && is_name(of) => {
                        Template::SameName(slot.position)
                    }
                    Some(earlier) if earlier == of => Template::Copy(slot.position),
                    Some(earlier) => return Err(self.wrong_sort(term.span, earlier)),
                }
            }
            (TermKind::Constant(constant), FieldType::Literal) => {
                Template::Literal(constant.clone())
            }
            (TermKind::Constant(Constant::Text(text)), _) if is_name(of) => {
                Template::Name(String::from_utf8_lossy(text).into_owned())
            }
            (
                TermKind::List { of_results: false, items, rest: None },
                FieldType::List(_) | FieldType::Names,
            ) => {
                let item = if let FieldType::List(sort) = of {
                    FieldType::Sort(sort)
                } else {
                    FieldType::Name
                };
                Template::List(
                    items
                        .iter()
                        .map(|term| self.template(term, item, scene))
                        .collect::<Result<_, _>>()?,
                )
            }
            (TermKind::Construct(name, args), FieldType::Sort(sort)) => {
                let id = self.construct(*name)?;
                let constructor = self.signature.constructor(id);
                if constructor.sort() != Some(sort) {
                    return Err(self.wrong_sort(term.span, of));
                } else if constructor.fields.len() != args.len() {
                    let count = constructor.fields.len();
                    let noun = if count == 1 { "argument" } else { "arguments" };
                    return Err(Diagnostic::at(
                        name.span,
                        format!("`{}` takes {count} {noun}", name.text),
                    ));
                }
                let args = args.iter().zip(&constructor.fields);
                Template::Node(
                    id,
                    args.map(|(arg, field)| self.template(arg, field.1, scene))
                        .collect::<Result<_, _>>()?,
                )
            }
            _ => return Err(self.wrong_sort(term.span, of)),
        })
    }

    /// The template of the child `name` at `span`, which this way to write the form leaves out.
    fn left_out(
        &self,
        name: &str,
        span: Span,
        of: FieldType,
        scene: &mut Scene,
    ) -> Result<Template, Diagnostic> {
        let Scene { form, defaults, .. } = *scene;
        if let Some((_, default)) = defaults.iter().find(|default| default.0.text == name) {
            scene.defaults = &[];
            let template = self.template(default, of, scene);
            scene.defaults = defaults;
            return template;
        }
        match children(form).find(|child| child.name.text == name) {
            Some(_) if matches!(of, FieldType::List(_) | FieldType::Names) => {
                Ok(Template::List(Vec::new()))
            }
            Some(child) => {
                let message = format!("`{name}` may be left out, and has no default");
                Err(Diagnostic::at(child.name.span, message).with_help(format!(
                    "after the form, give its tree with `default {name} = ...`"
                )))
            }
            None => {
                let message = format!("this form does not say where `{name}` is written");
                Err(Diagnostic::at(form.span, message)
                    .with_label(span, "this child")
                    .with_label(form.span, "is not in here")
                    .with_help(format!(
                        "name it in the form, or give it a fixed tree with `default {name} = ...`"
                    )))
            }
        }
    }

    fn wrong_sort(&self, span: Span, of: FieldType) -> Diagnostic {
        Diagnostic::at(span, format!("wrong sort: expected `{}`", self.signature.describe(of)))
    }

    /// The symbol that reads `child`, which has the type `of`.
    fn symbol(&mut self, child: &Child, of: FieldType) -> Result<Symbol, Diagnostic> {
        let span = child.name.span;
        let item = match (of, child.only) {
            (FieldType::Sort(sort) | FieldType::List(sort), only) => {
                let nonterminal =
                    match only.map(|only| self.only(only)).transpose()?.unwrap_or((sort, None)) {
                        (other, _) if other != sort => return Err(self.wrong_sort(span, of)),
                        (_, Some(id)) => Nonterminal::Only(id),
                        (_, None) => Nonterminal::Sort(sort),
                    };
                Symbol::Nonterminal(self.nonterminal(nonterminal, span))
            }
            (FieldType::Literal, None) => {
                Symbol::Nonterminal(self.nonterminal(Nonterminal::Literal, span))
            }
            (FieldType::Literal, Some(only)) => {
                match LITERALS.iter().find(|kind| kind.0 == only.text) {
                    Some(&(_, token)) if self.vocabulary.has(token) => Symbol::Token(token),
                    Some((kind, _)) => {
                        let error =
                            Diagnostic::at(only.span, format!("the language has no {kind} token"));
                        return Err(
                            error.with_help("declare one, as in: token float `[0-9]+\\.[0-9]+`")
                        );
                    }
                    None => {
                        return Err(unknown("kind of literal", only, LITERALS.map(|kind| kind.0)));
                    }
                }
            }
            (_, None) => Symbol::Token(Token::NAME),
            (_, Some(only)) => return Err(self.wrong_sort(only.span, of)),
        };
        let Child { needs_item, may_trail, .. } = *child;
        let separator =
            child.separator.as_ref().map(|keyword| self.vocabulary.add(keyword)).transpose()?;
        if matches!(of, FieldType::List(_) | FieldType::Names) {
            let items = self.nonterminal(Nonterminal::Items(item, separator), span);
            Ok(Symbol::Nonterminal(
                self.nonterminal(Nonterminal::List { items, needs_item, may_trail }, span),
            ))
        } else if needs_item || separator.is_some() {
            Err(Diagnostic::at(
                span,
                format!("`{}` is no list, so it takes no `+` or `/`", child.name.text),
            ))
        } else {
            Ok(item)
        }
    }

    /// The number of `wanted`. If it is new, the productions that no form gives are added.
    fn nonterminal(&mut self, wanted: Nonterminal, span: Span) -> usize {
        if let Some(known) = self.all.nonterminals.iter().position(|entry| entry.0 == wanted) {
            return known;
        }
        let index = self.all.nonterminals.len();
        self.all.nonterminals.push((wanted, span));
        let add =
            |all: &mut Expanded, nonterminal, symbols: &[Option<Symbol>], build, constructor| {
                let symbols = symbols.iter().flatten().copied().collect();
                all.productions.push(Production { nonterminal, symbols, build, span, constructor });
            };
        let (itself, as_it_is) =
            (Some(Symbol::Nonterminal(index)), || Build::Tree(Template::Symbol(0)));
        match wanted {
            Nonterminal::Program | Nonterminal::Sort(_) => {}
            Nonterminal::Only(id) => {
                if let Some(sort) = self.signature.constructor(id).sort() {
                    let sort = self.nonterminal(Nonterminal::Sort(sort), span);
                    add(&mut self.all, sort, &[itself], as_it_is(), Some(id));
                }
            }
            Nonterminal::Literal => {
                for (_, token) in LITERALS.into_iter().filter(|kind| self.vocabulary.has(kind.1)) {
                    add(&mut self.all, index, &[Some(Symbol::Token(token))], as_it_is(), None);
                }
            }
            Nonterminal::Items(item, separator) => {
                add(&mut self.all, index, &[Some(item)], Build::Item { is_first: true }, None);
                let more = [itself, separator.map(Symbol::Token), Some(item)];
                add(&mut self.all, index, &more, Build::Item { is_first: false }, None);
            }
            Nonterminal::List { items, needs_item, may_trail } => {
                let some = Some(Symbol::Nonterminal(items));
                add(&mut self.all, index, &[some], Build::List, None);
                if let (Nonterminal::Items(_, separator), true) =
                    (self.all.nonterminals[items].0, may_trail)
                {
                    add(
                        &mut self.all,
                        index,
                        &[some, separator.map(Symbol::Token)],
                        Build::List,
                        None,
                    );
                }
                if !needs_item {
                    add(&mut self.all, index, &[], Build::Tree(Template::List(Vec::new())), None);
                }
            }
        }
        index
    }

    /// An error for each thing that is asked for, but that no text stands for.
    fn unwritable(&self) -> Vec<Diagnostic> {
        let Expanded { nonterminals, productions, .. } = &self.all;
        let mut is_writable = vec![false; nonterminals.len()];
        let adds = |production: &&Production, known: &[bool]| {
            let is_known = |symbol: &Symbol| !matches!(*symbol, Symbol::Nonterminal(production) if !known[production]);
            !known[production.nonterminal] && production.symbols.iter().all(is_known)
        };
        while let Some(production) =
            productions.iter().find(|production| adds(production, &is_writable))
        {
            is_writable[production.nonterminal] = true;
        }
        let error = |(index, &(nonterminal, span)): (usize, &(Nonterminal, Span))| {
            let has_forms = productions.iter().any(|production| production.nonterminal == index);
            let name = match nonterminal {
                Nonterminal::Program if !has_forms => {
                    let error =
                        Diagnostic::at(span, "there are forms, but none for a whole program");
                    return Some((
                        false,
                        error.with_help(
                            "add one, such as `program { statements } = Block(statements)`",
                        ),
                    ));
                }
                Nonterminal::Sort(sort) => &self.signature.sorts()[sort.index()].name,
                Nonterminal::Only(id) => &self.signature.constructor(id).name,
                _ => return None,
            };
            let problem = if has_forms {
                "each of its forms needs something that cannot be written"
            } else {
                "it has no form"
            };
            Some((has_forms, Diagnostic::at(span, format!("no text is a `{name}`: {problem}"))))
        };
        let errors: Vec<_> = nonterminals
            .iter()
            .enumerate()
            .filter(|entry| !is_writable[entry.0])
            .filter_map(error)
            .collect();
        // What has no form at all is the cause of the rest.
        let only_follow = errors.iter().all(|error| error.0);
        errors.into_iter().filter(|error| error.0 == only_follow).map(|error| error.1).collect()
    }
}

fn left_over(name: Word) -> Diagnostic {
    Diagnostic::at(name.span, format!("the tree has no place for `{}`", name.text))
        .with_help("a keyword needs double quotes; a name needs a child, even if no rule uses it")
}
