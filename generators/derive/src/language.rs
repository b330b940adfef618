//! A language: a semantics, and the front end that turns a file into its trees.

use std::sync::{Arc, OnceLock};

use semflow_framework::abstraction::{Abstraction, Detail};
use semflow_framework::builder::{self, Builder, Generated};
use semflow_framework::cfg::Cfg;
use semflow_framework::conventions::Conventions;
use semflow_framework::names::{FunctionId, Scopes};
use semflow_framework::pass::Finding;
use semflow_framework::signature::Signature;
use semflow_framework::tree::{SyntaxId, TreeBuilder};
use semflow_framework::{Decode, Diagnostic, Fold, Program, Source, Span};

use crate::grammar::Grammar;
use crate::requirements::Requirements;
use crate::run::{NoPrimitives, Primitives};
use crate::{Errors, Semantics, interpret, sem};

/// Builds the tree of a file, and gives its root.
pub type Parse = fn(&Source, &mut TreeBuilder) -> Result<SyntaxId, Diagnostic>;

/// Walks [`Scopes::tree`], and records its scopes and the uses of its names.
pub type Resolve = fn(&mut Scopes);

/// How a graph is built. Both ways give the same paths; interpreted mode may copy a loop's first
/// round, and is then more precise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// By the generated code, if the language has any; otherwise as in `Interpreted`.
    #[default]
    Compiled,
    /// By running the abstract machine on the program.
    Interpreted,
}

/// All that semflow needs to know of a language.
pub struct Language {
    name: String,
    extensions: Vec<String>,
    interpreters: &'static [&'static str],
    foreign_markers: &'static [&'static str],
    decode: Decode,
    comments: Option<fn(&Source) -> Vec<Span>>,
    comment_marks: Option<(&'static str, &'static str)>,
    silence: fn(&Program, &mut Vec<Finding>),
    text: Source,
    earlier_text: Option<&'static str>,
    /// If it has none, the grammar of its semantics is used.
    parse: Option<Parse>,
    grammar: OnceLock<Result<Arc<Grammar>, Errors>>,
    requirements: OnceLock<Result<Arc<Requirements>, Errors>>,
    resolve: Resolve,
    has_standard_primitives: bool,
    fold: Fold,
    conventions: &'static Conventions,
    primitives: Option<fn() -> Box<dyn Primitives>>,
    generated: Option<Generated>,
    /// Whether the generated code is known to come from other rules.
    is_stale: OnceLock<bool>,
    signature: OnceLock<Arc<Signature>>,
    semantics: OnceLock<Result<Semantics, Errors>>,
}

impl Language {
    /// The language called `name` that is all in its `.sem` file, `semantics`: concrete syntax,
    /// scopes, rules, and primitives that do what their declarations say. Rust can take the place of
    /// any part but the rules. Nothing is derived until it is needed.
    pub fn from_semantics(name: &str, semantics: Source) -> Self {
        Language {
            name: name.to_owned(),
            extensions: Vec::new(),
            interpreters: &[],
            foreign_markers: &[],
            decode: |_, _| Ok(None),
            comments: None,
            comment_marks: None,
            silence: |_, _| {},
            text: semantics,
            earlier_text: None,
            parse: None,
            grammar: OnceLock::new(),
            requirements: OnceLock::new(),
            resolve: |scopes| scopes.walk_declared(scopes.tree().root(), |_, _| false),
            has_standard_primitives: true,
            fold: |_, _| None,
            conventions: &Conventions::NONE,
            primitives: None,
            generated: None,
            is_stale: OnceLock::new(),
            signature: OnceLock::new(),
            semantics: OnceLock::new(),
        }
    }

    /// Prefer [`from_semantics`](Self::from_semantics), with [`with_parser`](Self::with_parser) and
    /// [`with_resolver`](Self::with_resolver). This differs from that in one way: no primitive has its
    /// standard meaning, so none is folded or run unless Rust implements it.
    pub fn new(name: &str, semantics: Source, parse: Parse, resolve: Resolve) -> Self {
        let parse = Some(parse);
        Language {
            parse,
            resolve,
            has_standard_primitives: false,
            ..Self::from_semantics(name, semantics)
        }
    }

    /// This language with `semantics` in place of its own `.sem` file, in interpreted mode.
    ///
    /// It keeps its Rust. It keeps its concrete syntax and its scopes too, unless `semantics`
    /// declares others.
    pub fn edited(&self, semantics: Source) -> Result<Self, Errors> {
        let earlier = self.earlier_text.map(|text| Source::new("", text));
        let upgraded = earlier.and_then(|earlier| sem::upgraded(&semantics, &earlier, &self.text));
        let semantics = upgraded.unwrap_or(semantics);
        let original = self.signature().map_err(Errors::clone)?;
        let edited = Semantics::editing(semantics.clone(), Some(original))?;
        edited.check_complete()?;
        let grammar = edited.grammar.clone().map(Ok);
        let keeps_requirements = grammar.is_none() && edited.requirements.is_empty();
        let requirements = if keeps_requirements {
            self.requirements().map_err(Errors::clone)?
        } else {
            &edited.requirements
        };
        Ok(Language {
            requirements: OnceLock::from(Ok(requirements.clone())),
            name: self.name.clone(),
            extensions: self.extensions.clone(),
            comments: self.comments.filter(|_| grammar.is_none()),
            text: semantics,
            parse: self.parse.filter(|_| grammar.is_none()),
            grammar: grammar.map_or_else(|| self.grammar.clone(), OnceLock::from),
            generated: None,
            is_stale: OnceLock::new(),
            signature: OnceLock::new(),
            semantics: OnceLock::from(Ok(edited)),
            ..*self
        })
    }

    /// Gives its `.sem` file as it was before its parser came to build other constructs. A copy of that
    /// can then still be [`edited`](Self::edited): its changes are made to today's file.
    pub fn with_earlier_semantics(self, text: &'static str) -> Self {
        Language { earlier_text: Some(text), ..self }
    }

    /// Parses with `parse`, and not by a grammar in the `.sem` file.
    pub fn with_parser(self, parse: Parse) -> Self {
        Language { parse: Some(parse), ..self }
    }

    /// Resolves names with `resolve`, which may leave some to [`Scopes::walk_declared`].
    pub fn with_resolver(self, resolve: Resolve) -> Self {
        Language { resolve, ..self }
    }

    /// Says which files are in this language, by their extensions without the dot.
    pub fn with_extensions(self, extensions: &[&str]) -> Self {
        Language {
            extensions: extensions.iter().map(|&extension| extension.to_owned()).collect(),
            ..self
        }
    }

    /// Says which scripts are in this language, by the program that their `#!` line names. A
    /// version may follow the name there, so `sh` stands for `sh5.1` too.
    pub fn with_interpreters(self, interpreters: &'static [&'static str]) -> Self {
        Language { interpreters, ..self }
    }

    /// Names the files that mark a folder as other people's code, such as installed packages. A
    /// search leaves out each folder that holds one.
    pub fn with_foreign_markers(self, foreign_markers: &'static [&'static str]) -> Self {
        Language { foreign_markers, ..self }
    }

    /// Lets its files name their own encoding, in the way that `decode` reads.
    pub fn with_decoding(self, decode: Decode) -> Self {
        Language { decode, ..self }
    }

    /// Supplies what finds the comments of a file that parses, in order, for a parser that does not
    /// [give them](TreeBuilder::set_comments). With neither, `semflow: allow(...)` counts wherever
    /// it is outside the tree's literals.
    pub fn with_comments(self, comments: fn(&Source) -> Vec<Span>) -> Self {
        Language { comments: Some(comments), ..self }
    }

    /// Says what opens a comment and what closes it, which is empty if the line's end does. With this,
    /// an editor can add a comment that allows a finding. A grammar in the `.sem` file says so itself.
    pub fn with_comment_marks(self, open: &'static str, close: &'static str) -> Self {
        Language { comment_marks: Some((open, close)), ..self }
    }

    /// Honours the comments that its users write for other tools: `silence` removes the findings
    /// that those excuse. It is called only for a file that has findings.
    pub fn with_silencing(self, silence: fn(&Program, &mut Vec<Finding>)) -> Self {
        Language { silence, ..self }
    }

    /// Implements the pure primitives, which adds constant folding.
    pub fn with_fold(self, fold: Fold) -> Self {
        Language { fold, ..self }
    }

    /// Implements the other primitives, which adds running. Each run starts with `P::default()`.
    pub fn with_primitives<P: Primitives + Default + 'static>(self) -> Self {
        Language { primitives: Some(|| Box::new(P::default())), ..self }
    }

    /// Says what it does with modules, classes and its library.
    pub fn with_conventions(self, conventions: &'static Conventions) -> Self {
        Language { conventions, ..self }
    }

    /// Supplies the code that was generated from the semantics, which adds compiled mode.
    pub fn with_generated(self, generated: Generated) -> Self {
        Language { generated: Some(generated), is_stale: OnceLock::new(), ..self }
    }

    /// What `--lang` calls it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it does with modules, classes and its library.
    pub fn conventions(&self) -> &'static Conventions {
        self.conventions
    }

    /// The extensions of its files.
    pub fn extensions(&self) -> &[String] {
        &self.extensions
    }

    /// The programs that [run its scripts](Self::with_interpreters).
    pub fn interpreters(&self) -> &'static [&'static str] {
        self.interpreters
    }

    /// The files that [mark a folder as other people's](Self::with_foreign_markers).
    pub fn foreign_markers(&self) -> &'static [&'static str] {
        self.foreign_markers
    }

    /// The comments of `source`, if it [can find them](Self::with_comments). This may parse the
    /// file, so prefer [`Program::comments`].
    pub fn comments(&self, source: &Source) -> Option<Vec<Span>> {
        self.comments.map(|find| find(source)).or_else(|| {
            let program = self.load(Source::new(source.name(), source.text())).ok()?;
            Some(program.comments()?.iter().map(|comment| comment.span).collect())
        })
    }

    /// What [opens and closes a comment](Self::with_comment_marks), if that is known.
    pub fn comment_marks(&self) -> Option<(&str, &str)> {
        match self.parse {
            Some(_) => self.comment_marks,
            None => self.grammar().ok()?.comment_marks(),
        }
    }

    /// Removes the findings that [comments for other tools](Self::with_silencing) excuse.
    pub fn silence(&self, program: &Program, findings: &mut Vec<Finding>) {
        if !findings.is_empty() {
            (self.silence)(program, findings);
        }
    }

    /// Whether it has generated code.
    pub fn is_compiled(&self) -> bool {
        self.generated.is_some()
    }

    /// Whether its primitives are implemented, so that its programs can be run.
    pub fn can_run(&self) -> bool {
        self.primitives.is_some() || self.has_standard_primitives
    }

    /// Its semantics, which is checked and derived on the first call.
    pub fn semantics(&self) -> Result<&Semantics, &Errors> {
        let load = || {
            let semantics = Semantics::new(self.text.clone())?;
            semantics.check_complete()?;
            let is_stale = self
                .generated
                .is_some_and(|generated| generated.signature() != *semantics.signature());
            let stale = || {
                Diagnostic::new("the generated code is older than this semantics")
                    .with_help("generate it again")
            };
            semantics.fail_on(is_stale.then(stale).into_iter().collect())?;
            Ok(semantics)
        };
        self.semantics.get_or_init(load).as_ref()
    }

    /// What its semantics declares. It fails if that is not enough to load a program.
    pub fn signature(&self) -> Result<&Arc<Signature>, &Errors> {
        if self.parse.is_none() {
            self.grammar()?;
        }
        self.declarations()
    }

    /// Its concrete syntax. With generated code, this takes no derivation.
    fn grammar(&self) -> Result<&Grammar, &Errors> {
        let build = || {
            let signature = self.declarations().map_err(Errors::clone)?;
            let grammar = match self.generated {
                Some(_) => sem::parse(&self.text)
                    .and_then(|file| Ok(Grammar::new(&file, signature)?.map(Arc::new))),
                None => Ok(self.semantics().map_err(Errors::clone)?.grammar.clone()),
            };
            let missing = Diagnostic::new("this file has no concrete syntax, so no program can be read")
                .with_help("give each construct a form in braces, and add a `program`; or name the language whose parser to keep, with `--lang`");
            grammar
                .and_then(|grammar| grammar.ok_or(vec![missing]))
                .map_err(|errors| Errors::new(&self.text, errors))
        };
        self.grammar.get_or_init(build).as_deref()
    }

    /// What it requires of programs. With generated code, this takes no derivation.
    fn requirements(&self) -> Result<&Arc<Requirements>, &Errors> {
        let read = || match self.generated {
            None => Ok(self.semantics().map_err(Errors::clone)?.requirements.clone()),
            Some(_) if !self.text.text().contains("require") => Ok(Arc::default()),
            Some(_) => {
                let signature = self.declarations().map_err(Errors::clone)?;
                let requirements =
                    sem::parse(&self.text).and_then(|file| Requirements::new(&file, signature));
                requirements.map(Arc::new).map_err(|errors| Errors::new(&self.text, errors))
            }
        };
        self.requirements.get_or_init(read).as_ref()
    }

    fn declarations(&self) -> Result<&Arc<Signature>, &Errors> {
        match self.generated {
            Some(generated) => Ok(self.signature.get_or_init(|| Arc::new(generated.signature()))),
            None => Ok(&self.semantics()?.signature),
        }
    }

    /// Decodes `source` as it asks to be, parses it, resolves its names and looks for static errors.
    pub fn load(&self, mut source: Source) -> Result<Program, Errors> {
        source.decode_again(self.decode).map_err(|error| Errors::new(&source, vec![error]))?;
        let mut builder = TreeBuilder::new(self.signature().map_err(Errors::clone)?.clone());
        let root = match self.parse {
            Some(parse) => parse(&source, &mut builder),
            None => self.grammar().map_err(Errors::clone)?.parse(&source, &mut builder),
        };
        let tree = root.and_then(|root| builder.finish(root));
        let tree = tree.map_err(|error| Errors::new(&source, vec![source.blame_binary(error)]))?;
        let mut scopes = Scopes::new(&tree);
        (self.resolve)(&mut scopes);
        let names = scopes.finish();
        let errors = self.requirements().map_err(Errors::clone)?.errors(&tree, &names);
        if !errors.is_empty() {
            return Err(Errors::new(&source, errors));
        }
        let mut program =
            Program::new(source, tree, names, self.fold).with_conventions(self.conventions);
        if let Some(find) = self.comments {
            program = program.with_comments(find);
        }
        Ok(if self.has_standard_primitives { program.with_standard_primitives() } else { program })
    }

    /// The graph of one function of a program that this language has [loaded](Self::load).
    pub fn graph<'p>(
        &self,
        program: &'p Program,
        function: FunctionId,
        abstraction: &dyn Abstraction,
        mode: Mode,
    ) -> Result<Cfg<'p>, Diagnostic> {
        if function.index() >= program.names().functions().len() {
            let error = Diagnostic::new(format!("there is no function {}", function.index()));
            return Err(error.with_help("name resolution makes each with `Scopes::function`"));
        }
        let detail = abstraction.detail();
        if detail == Detail::Statements && !program.signature().has_statements() {
            let error = Diagnostic::new(format!(
                "{} has no statements, so it has no `stmt` graphs",
                self.name
            ));
            return Err(error.with_help("`--graph block` gives a graph of basic blocks"));
        }
        let generated = self.generated.filter(|_| mode == Mode::Compiled);
        let Some((generated, generator)) =
            generated.and_then(|generated| Some((generated, generated.generator(detail)?)))
        else {
            let semantics = self.checked_semantics()?;
            return abstraction.refine(interpret::build(semantics, program, function, detail)?);
        };
        let differs = |stored| stored != sem::fingerprint(self.text.text());
        if *self.is_stale.get_or_init(|| generated.fingerprint().is_some_and(differs)) {
            let message =
                format!("the generated code is older than the semantics `{}`", self.text.name());
            return Err(Diagnostic::new(message)
                .with_help("generate it again, or use `--mode interpreted`"));
        }
        // Code from the first release neither follows what exits carry, nor says so.
        let losing = |b: &mut Builder, node| {
            b.lose_values();
            generator(b, node)
        };
        abstraction.refine(match (generated.fingerprint(), abstraction.keeps_ways_out()) {
            (None, _) => builder::build(program, function, &losing),
            (_, true) => builder::build(program, function, &generator),
            (_, false) => builder::build_without_ways_out(program, function, &generator),
        }?)
    }

    /// The semantics, with its mistakes put as one about the program at hand.
    pub(crate) fn checked_semantics(&self) -> Result<&Semantics, Diagnostic> {
        self.semantics().map_err(|errors| {
            Diagnostic::new(format!("the semantics of {} has mistakes:\n{errors}", self.name))
        })
    }

    pub(crate) fn primitives(&self) -> Result<Box<dyn Primitives>, Diagnostic> {
        let message = || {
            format!(
                "`run` and `verify` do not cover {}: its primitives are declared, but not implemented",
                self.name
            )
        };
        match self.primitives {
            Some(new) => Ok(new()),
            None if self.has_standard_primitives => Ok(Box::new(NoPrimitives)),
            None => Err(Diagnostic::new(message())),
        }
    }
}
