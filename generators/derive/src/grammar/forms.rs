//! Checks each form against the tree that it stands for, and expands it into productions.

use semflow_framework::signature::{ConstructorId, FieldType, Signature, SortId};
use semflow_framework::{Constant, Diagnostic, Span};

use super::lexer::{Token, Vocabulary};
use super::{Build, Production, Symbol, Template};
use crate::check::{self, MOST_ERRORS, unknown};
use crate::sem::{Child, File, Form, Part, Term, TermKind, Word};

/// The time to build a table grows faster than its grammar.
const MOST_PRODUCTIONS: usize = 1000;

/// Each optional keyword doubles the productions of its form.
const MOST_OPTIONAL: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Nonterminal {
    Program,
    Sort(SortId),
    /// The forms of one construct, which a child such as `body:Block` asks for.
    Only(ConstructorId),
    /// An integer or a string.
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
}

impl Expanded {
    pub fn nonterminal_count(&self) -> usize {
        self.nonterminals.len()
    }

    /// The nonterminals that stand for sorts.
    pub fn sorts(&self) -> impl Iterator<Item = (usize, SortId)> {
        self.nonterminals.iter().enumerate().filter_map(|(index, own)| match own.0 {
            Nonterminal::Sort(sort) => Some((index, sort)),
            _ => None,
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
    };
    let mut expander = Expander { signature, vocabulary, asked_for, all };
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
    if errors.is_empty() {
        errors = expander.unwritable();
    }
    if errors.is_empty() { Ok(expander.all) } else { Err(errors) }
}

fn children<'f, 'a>(form: &'f Form<'a>) -> impl Iterator<Item = &'f Child<'a>> {
    form.parts
        .iter()
        .filter_map(|part| if let Part::Child(child) = part { Some(child) } else { None })
}

struct Expander<'a> {
    signature: &'a Signature,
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

impl Expander<'_> {
    fn add_form(&mut self, form: &Form) -> Result<(), Diagnostic> {
        let (sort, constructor) = self.subject(form)?;
        let is_optional = |part: &&Part| matches!(part, Part::Keyword { is_optional: true, .. });
        let optional = form.parts.iter().filter(is_optional).count();
        if optional > MOST_OPTIONAL {
            return Err(Diagnostic::at(
                form.span,
                format!("this form has more than the limit of {MOST_OPTIONAL} optional keywords"),
            ));
        }
        let own = match constructor.filter(|id| self.asked_for.contains(id)) {
            _ if form.is_program => Nonterminal::Program,
            Some(id) => Nonterminal::Only(id),
            None => Nonterminal::Sort(sort),
        };
        let nonterminal = self.nonterminal(own, form.span);
        for choice in 0..1 << optional {
            let mut bits = (0..).map(|bit| choice >> bit & 1 == 1);
            let parts: Vec<_> = form
                .parts
                .iter()
                .filter(|part| !is_optional(part) || bits.next() == Some(true))
                .collect();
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
            let template = self.template(&form.tree, FieldType::Sort(sort), form, &mut slots)?;
            let symbols = parts.iter().enumerate().map(|(position, part)| match part {
                Part::Keyword { keyword, .. } => self.vocabulary.add(keyword).map(Symbol::Token),
                Part::Child(child) => {
                    let of = slots
                        .iter()
                        .find(|slot| slot.position == position)
                        .and_then(|slot| slot.of);
                    self.symbol(child, of.ok_or_else(|| left_over(child.name))?)
                }
            });
            let (symbols, span) = (symbols.collect::<Result<_, _>>()?, form.span);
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
        let constructs = self.signature.constructors().filter(|own| own.1.is_source());
        let found = self
            .signature
            .find_constructor(name.text)
            .map(|id| (id, self.signature.constructor(id)));
        let found = found
            .filter(|own| own.1.is_source())
            .and_then(|(id, own)| Some((own.sort()?, Some(id))));
        found.ok_or_else(|| {
            unknown(
                "sort or construct",
                name,
                sorts().chain(constructs.map(|own| own.1.name.as_str())),
            )
        })
    }

    /// The template of `term`, which stands where the type `of` is wanted.
    fn template(
        &self,
        term: &Term,
        of: FieldType,
        form: &Form,
        slots: &mut [Slot],
    ) -> Result<Template, Diagnostic> {
        let is_name = |of| matches!(of, FieldType::Name | FieldType::Label);
        Ok(match (&term.kind, of) {
            (TermKind::Variable(name), _) => {
                let Some(slot) = slots.iter_mut().find(|slot| slot.child.name.text == *name) else {
                    let error = Diagnostic::at(
                        form.span,
                        format!("this form does not say where `{name}` is written"),
                    );
                    return Err(error.with_label(term.span, "this child").with_label(form.span, "is not in here")
                        .with_help("name it in the form, or give it a fixed tree with `syntax { ... } = ...`"));
                };
                match slot.of.replace(of) {
                    None => Template::Symbol(slot.position),
                    Some(earlier) if is_name(earlier) && is_name(of) => {
                        Template::SameName(slot.position)
                    }
                    Some(_) => {
                        return Err(Diagnostic::at(term.span, "only a name can be used twice"));
                    }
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
                        .map(|own| self.template(own, item, form, slots))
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
                    args.map(|(arg, field)| self.template(arg, field.1, form, slots))
                        .collect::<Result<_, _>>()?,
                )
            }
            _ => return Err(self.wrong_sort(term.span, of)),
        })
    }

    fn wrong_sort(&self, span: Span, of: FieldType) -> Diagnostic {
        Diagnostic::at(span, format!("wrong sort: expected `{}`", self.signature.describe(of)))
    }

    /// The symbol that reads `child`, which has the type `of`.
    fn symbol(&mut self, child: &Child, of: FieldType) -> Result<Symbol, Diagnostic> {
        let span = child.name.span;
        let item = match (of, child.only) {
            (FieldType::Sort(sort) | FieldType::List(sort), only) => {
                let own =
                    match only.map(|only| self.only(only)).transpose()?.unwrap_or((sort, None)) {
                        (other, _) if other != sort => return Err(self.wrong_sort(span, of)),
                        (_, Some(id)) => Nonterminal::Only(id),
                        (_, None) => Nonterminal::Sort(sort),
                    };
                Symbol::Nonterminal(self.nonterminal(own, span))
            }
            (FieldType::Literal, None) => {
                Symbol::Nonterminal(self.nonterminal(Nonterminal::Literal, span))
            }
            (FieldType::Literal, Some(Word { text: "integer", .. })) => {
                Symbol::Token(Token::INTEGER)
            }
            (FieldType::Literal, Some(Word { text: "string", .. })) => Symbol::Token(Token::STRING),
            (FieldType::Literal, Some(only)) => {
                return Err(unknown("kind of literal", only, ["integer", "string"]));
            }
            (_, None) => Symbol::Token(Token::NAME),
            (_, Some(only)) => return Err(self.wrong_sort(only.span, of)),
        };
        let Child { needs_item, may_trail, .. } = *child;
        let separator = child.separator.as_ref().map(|own| self.vocabulary.add(own)).transpose()?;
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
        if let Some(known) = self.all.nonterminals.iter().position(|own| own.0 == wanted) {
            return known;
        }
        let own = self.all.nonterminals.len();
        self.all.nonterminals.push((wanted, span));
        let add =
            |all: &mut Expanded, nonterminal, symbols: &[Option<Symbol>], build, constructor| {
                let symbols = symbols.iter().flatten().copied().collect();
                all.productions.push(Production { nonterminal, symbols, build, span, constructor });
            };
        let (itself, as_it_is) =
            (Some(Symbol::Nonterminal(own)), || Build::Tree(Template::Symbol(0)));
        match wanted {
            Nonterminal::Program | Nonterminal::Sort(_) => {}
            Nonterminal::Only(id) => {
                if let Some(sort) = self.signature.constructor(id).sort() {
                    let sort = self.nonterminal(Nonterminal::Sort(sort), span);
                    add(&mut self.all, sort, &[itself], as_it_is(), Some(id));
                }
            }
            Nonterminal::Literal => {
                for token in [Token::INTEGER, Token::STRING] {
                    add(&mut self.all, own, &[Some(Symbol::Token(token))], as_it_is(), None);
                }
            }
            Nonterminal::Items(item, separator) => {
                add(&mut self.all, own, &[Some(item)], Build::Item { is_first: true }, None);
                let more = [itself, separator.map(Symbol::Token), Some(item)];
                add(&mut self.all, own, &more, Build::Item { is_first: false }, None);
            }
            Nonterminal::List { items, needs_item, may_trail } => {
                let some = Some(Symbol::Nonterminal(items));
                add(&mut self.all, own, &[some], Build::List, None);
                if let (Nonterminal::Items(_, separator), true) =
                    (self.all.nonterminals[items].0, may_trail)
                {
                    add(
                        &mut self.all,
                        own,
                        &[some, separator.map(Symbol::Token)],
                        Build::List,
                        None,
                    );
                }
                if !needs_item {
                    add(&mut self.all, own, &[], Build::Tree(Template::List(Vec::new())), None);
                }
            }
        }
        own
    }

    /// An error for each thing that is asked for, but that no text stands for.
    fn unwritable(&self) -> Vec<Diagnostic> {
        let Expanded { nonterminals, productions } = &self.all;
        let mut is_writable = vec![false; nonterminals.len()];
        let adds = |own: &&Production, known: &[bool]| {
            let is_known =
                |symbol: &Symbol| !matches!(*symbol, Symbol::Nonterminal(own) if !known[own]);
            !known[own.nonterminal] && own.symbols.iter().all(is_known)
        };
        while let Some(production) = productions.iter().find(|own| adds(own, &is_writable)) {
            is_writable[production.nonterminal] = true;
        }
        let error = |(index, &(nonterminal, span)): (usize, &(Nonterminal, Span))| {
            let has_forms = productions.iter().any(|own| own.nonterminal == index);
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
            .filter(|own| !is_writable[own.0])
            .filter_map(error)
            .collect();
        // What has no form at all is the cause of the rest.
        let only_follow = errors.iter().all(|error| error.0);
        errors.into_iter().filter(|error| error.0 == only_follow).map(|error| error.1).collect()
    }
}

fn left_over(name: Word) -> Diagnostic {
    Diagnostic::at(name.span, format!("the tree has no place for `{}`", name.text))
        .with_help("a keyword needs double quotes")
}
