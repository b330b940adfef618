//! Reads a file of models. After a mistake it goes on at the next line.

use rustc_hash::FxHashMap;

use super::{Mark, Models, Part, Path, Purpose, Root, Step, Wrapper};
use crate::{Diagnostic, Source, Span};

#[rustfmt::skip]
const WORDS: [&str; 18] = [
    "unknown", "new", "calls", "keeps", "shuffles", "never", "opens", "imports", "property", "class-method",
    "static-method", "super", "governs", "yields", "source", "sink", "sanitizes", "result",
];

/// The greatest position or index, and the most parts of a path.
const LARGEST_NUMBER: usize = 255;
const MOST_PARTS: usize = 8;

type Parsed<T> = Result<T, Diagnostic>;

pub(super) fn parse(source: &Source) -> Result<Models, Vec<Diagnostic>> {
    let (mut models, mut errors) = (Models::default(), Vec::new());
    let (mut places, mut start) = (FxHashMap::default(), 0);
    for text in source.text().split_inclusive('\n') {
        let code = text.split('#').next().unwrap_or_default().trim_end();
        let mut line = Line { source, rest: code, end: start + code.len() };
        start += text.len();
        if code.is_empty() {
            continue;
        }
        let (names, (steps, marks)) =
            match line.names().and_then(|names| Ok((names, line.steps()?))) {
                Ok(model) => model,
                Err(error) => {
                    errors.push(error);
                    continue;
                }
            };
        for (name, span) in names {
            if !marks.is_empty() {
                models.marks.entry(name.clone()).or_default().extend_from_slice(&marks);
            }
            if steps.is_empty() && !marks.is_empty() {
                continue;
            } else if name.starts_with('*') {
                errors.push(Diagnostic::at(
                    span,
                    "only a source, a sink or a sanitizer can start with `*.`",
                ));
            }
            if let Some(first) = places.insert(name.clone(), span) {
                let error = Diagnostic::at(span, format!("`{name}` has two models"));
                errors.push(error.with_label(first, "first here").with_label(span, "again here"));
            }
            models.by_name.insert(name, steps.clone());
        }
    }
    match errors.first() {
        None => Ok(models),
        Some(first) if source.text().contains('\0') => {
            Err(vec![source.blame_binary(first.clone())])
        }
        Some(_) => Err(errors),
    }
}

/// What is left of a line, without its comment.
struct Line<'a> {
    source: &'a Source,
    rest: &'a str,
    /// The offset at which `rest` ends.
    end: usize,
}

impl<'a> Line<'a> {
    /// `a.b | .c` is `a.b` and `a.c`.
    fn names(&mut self) -> Parsed<Vec<(Box<str>, Span)>> {
        let mut names: Vec<(Box<str>, Span)> = Vec::new();
        let is_indented = self.rest.starts_with(char::is_whitespace);
        while names.is_empty() || self.eat("|") {
            let (text, span) = self.take(|letter| !letter.is_whitespace() && letter != '|');
            let before = names.last().and_then(|(name, _)| name.rsplit_once('.'));
            let prefix = before.filter(|_| text.starts_with('.')).map_or("", |(prefix, _)| prefix);
            let name = format!("{prefix}{text}");
            let is_word = |word: &str| !word.is_empty() && word.chars().all(is_letter);
            if text.is_empty() {
                return Err(self.expected("a name"));
            } else if is_indented && names.is_empty() && WORDS.contains(&text) {
                // It would pass for a name, and leave the model above it without this step.
                return Err(Diagnostic::at(span, "a model cannot go on in the next line"));
            } else if !name
                .trim_start_matches("*.")
                .split('.')
                .all(|part| is_word(part.trim_end_matches("()")))
            {
                return Err(Diagnostic::expected(self.source, span, "a name").with_help(
                    "write it as in `len`, `os.path.join` or `sqlite3.connect().cursor`",
                ));
            }
            names.push((name.into(), span));
        }
        Ok(names)
    }

    fn steps(&mut self) -> Parsed<(Vec<Step>, Vec<Mark>)> {
        let (mut steps, mut marks) = (Vec::new(), Vec::new());
        while !self.rest.is_empty() {
            if !steps.is_empty() || !marks.is_empty() {
                self.expect(",")?;
            }
            let start = self.offset();
            match self.mark()? {
                Some(mark) => marks.push(mark),
                None => steps.push((self.step()?, self.since(start))),
            }
        }
        check_result(&steps)?;
        Ok((steps.into_iter().map(|(step, _)| step).collect(), marks))
    }

    fn mark(&mut self) -> Parsed<Option<Mark>> {
        let purposes = [
            ("source", Purpose::Source),
            ("sink", Purpose::Sink),
            ("sanitizes", Purpose::Sanitizer),
        ];
        let Some((_, purpose)) =
            purposes.into_iter().find(|(word, _)| self.word(|found| found == *word).is_some())
        else {
            return Ok(None);
        };
        let kind = self.word(|word| word != "if").map(Into::into);
        let mut mark = Mark { kind, ..Mark::plain(purpose) };
        while !self.rest.is_empty() && !self.rest.trim_start().starts_with(',') {
            if self.word(|word| word == "if").is_some() {
                mark.condition = Some(self.argument()?);
                break;
            } else if purpose == Purpose::Sanitizer {
                return Err(self.expected("`,` or the end of the line"));
            }
            mark.arguments.push(self.argument()?);
            if purpose == Purpose::Source {
                self.expect("(")?;
                mark.first_parameter = Some(self.number()?);
                self.expect("..").and_then(|()| self.expect(")"))?;
            }
        }
        Ok(Some(mark))
    }

    fn argument(&mut self) -> Parsed<Root> {
        let start = self.offset();
        match self.root()? {
            Root::Result | Root::Unknown => {
                Err(Diagnostic::expected(self.source, self.since(start), "an argument"))
            }
            root => Ok(root),
        }
    }

    /// The next word, if it `is_wanted` and is not the name of an argument.
    fn word(&mut self, is_wanted: impl Fn(&str) -> bool) -> Option<&'a str> {
        let before = self.rest;
        let (word, _) = self.take(is_letter);
        if word.starts_with(char::is_alphabetic) && is_wanted(word) && !self.rest.starts_with('=') {
            return Some(word);
        }
        self.rest = before;
        None
    }

    fn step(&mut self) -> Parsed<Step> {
        let before = self.rest;
        let (word, span) = self.take(is_letter);
        let is_path = !word.starts_with(char::is_alphabetic) || word == "result";
        if is_path || self.rest.starts_with('=') {
            self.rest = before;
            let from = self.path()?;
            self.expect("->")?;
            return Ok(Step::Flow(from, self.destination()?));
        }
        Ok(match word {
            "unknown" => Step::Unknown,
            "new" => match self.take(is_letter) {
                ("", _) => return Err(self.expected("a kind of record, such as `list`")),
                (kind, _) => Step::New(kind.into()),
            },
            "calls" => self.call()?,
            "keeps" => Step::Keeps(self.path()?),
            "shuffles" => Step::Shuffles(self.path()?),
            "never" => Step::Never,
            "opens" if self.eat("all") => Step::OpensAll,
            "opens" => Step::Opens,
            "yields" => Step::Yields,
            "imports" => Step::Imports,
            "property" => Step::Wraps(Wrapper::Property),
            "class-method" => Step::Wraps(Wrapper::ClassMethod),
            "static-method" => Step::Wraps(Wrapper::StaticMethod),
            "super" => Step::Super,
            "governs" => Step::Governs,
            _ => {
                let help = format!("put `|` between names, or write `{word}=` for an argument");
                return Err(unknown("step", word, span, &WORDS, help));
            }
        })
    }

    fn call(&mut self) -> Parsed<Step> {
        let (callee, mut args) = (self.path()?, Vec::new());
        self.expect("(")?;
        while !self.eat(")") {
            if !args.is_empty() && !self.eat(",") {
                return Err(self.expected("`,` or `)`"));
            }
            args.push(self.path()?);
        }
        let result = match self.eat("->") {
            true if self.eat("?") => Some(Path { root: Root::Unknown, parts: Vec::new() }),
            true => Some(self.destination()?),
            false => None,
        };
        Ok(Step::Calls { callee, args, result })
    }

    fn destination(&mut self) -> Parsed<Path> {
        let (start, path) = (self.offset(), self.path()?);
        let (problem, cure) = match path.root {
            Root::Unknown => {
                ("nothing can flow into `?`", "to hand a value to unknown code, write `keeps`")
            }
            _ if path.root == Root::Result || !path.parts.is_empty() => return Ok(path),
            _ => (
                "a call cannot replace its argument",
                "let the value flow into a part, as in `0[]`",
            ),
        };
        Err(Diagnostic::at(self.since(start), problem).with_help(cure))
    }

    fn path(&mut self) -> Parsed<Path> {
        let start = self.offset();
        let mut path = Path { root: self.root()?, parts: Vec::new() };
        while let Some(part) = self.part()? {
            if path.parts.len() == MOST_PARTS {
                let message = format!("this path has more than the limit of {MOST_PARTS} parts");
                return Err(Diagnostic::at(self.since(start), message));
            }
            path.parts.push(part);
        }
        Ok(path)
    }

    fn root(&mut self) -> Parsed<Root> {
        if self.eat("?") {
            return Ok(Root::Unknown);
        } else if self.eat("*=") {
            return Ok(Root::AnyNamed);
        } else if self.rest.trim_start().starts_with(|first: char| first.is_ascii_digit()) {
            let position = self.number()?;
            return Ok(if self.eat("..") {
                Root::From(position)
            } else {
                Root::Position(position)
            });
        }
        match self.take(|letter| letter.is_alphanumeric() || letter == '_') {
            ("", _) => Err(self.expected("a path, such as `0`, `key=` or `result`")),
            (name, _) if self.eat("=") => Ok(Root::Named(name.into())),
            ("result", _) => Ok(Root::Result),
            (word, span) => {
                let help = format!("an argument that is passed by name is written `{word}=`");
                Err(unknown("path", word, span, &["result"], help))
            }
        }
    }

    fn part(&mut self) -> Parsed<Option<Part>> {
        let (part, closer) = if self.eat("[]") {
            return Ok(Some(Part::Elements));
        } else if self.eat("[*") {
            (Part::Items, "]")
        } else if self.eat("{") {
            (Part::Keys, "}")
        } else if self.eat("[") {
            (Part::ItemAt(self.number()?), "]")
        } else if self.eat(".(") {
            (Part::AttributeAt(self.number()?), ")")
        } else if self.eat("<") {
            (Part::Nth(self.number()?), ">")
        } else {
            return Ok(None);
        };
        self.expect(closer).map(|()| Some(part))
    }

    fn number(&mut self) -> Parsed<usize> {
        let (digits, span) = self.take(|letter| letter.is_ascii_digit());
        if digits.is_empty() {
            return Err(self.expected("a position, counted from 0"));
        }
        digits.parse().ok().filter(|&number| number <= LARGEST_NUMBER).ok_or_else(|| {
            Diagnostic::at(span, format!("this is more than the limit of {LARGEST_NUMBER}"))
        })
    }

    /// Passes any white space, and gives the offset after it.
    fn offset(&mut self) -> usize {
        self.rest = self.rest.trim_start();
        self.end - self.rest.len()
    }

    fn since(&self, start: usize) -> Span {
        (start..self.end - self.rest.len()).into()
    }

    fn take(&mut self, belongs: impl Fn(char) -> bool) -> (&'a str, Span) {
        let start = self.offset();
        let length = self.rest.find(|letter| !belongs(letter)).unwrap_or(self.rest.len());
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        (taken, self.since(start))
    }

    fn eat(&mut self, text: &str) -> bool {
        self.rest.trim_start().strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    fn expected(&mut self, what: &str) -> Diagnostic {
        match self.take(|letter| !letter.is_whitespace()) {
            ("", end) => Diagnostic::at(end, format!("expected {what}, found the end of the line")),
            (_, found) => Diagnostic::expected(self.source, found, what),
        }
    }
}

fn is_letter(letter: char) -> bool {
    letter.is_alphanumeric() || matches!(letter, '_' | '-')
}

/// Refuses steps that would be lost, such as a flow into a part of a result that nothing makes.
fn check_result(steps: &[(Step, Span)]) -> Parsed<()> {
    let mut makings = steps.iter().filter(|(step, _)| matches!(step, Step::New(_)));
    let is_new = makings.next().is_some();
    if let Some(&(_, span)) = makings.next() {
        return Err(Diagnostic::at(span, "a model can have only one `new`"));
    }
    let into_result = || {
        steps.iter().filter_map(|(step, span)| match step {
            Step::Flow(_, to) | Step::Calls { result: Some(to), .. } if to.root == Root::Result => {
                Some((to.parts.is_empty(), *span))
            }
            _ => None,
        })
    };
    let never = steps.iter().find(|(step, _)| *step == Step::Never);
    if let Some(&(_, span)) = never.filter(|_| is_new || into_result().next().is_some()) {
        return Err(Diagnostic::at(span, "a function that never returns has no result"));
    }
    match into_result().next() {
        Some((_, span)) if !is_new && !into_result().any(|(is_whole, _)| is_whole) => {
            Err(Diagnostic::at(span, "this fills the result, but nothing says what that is")
                .with_help("add `new list`, or `new iterator` for a lazy one"))
        }
        _ => Ok(()),
    }
}

/// `help` is for a word that is like none of the `known`.
fn unknown(what: &str, word: &str, span: Span, known: &[&str], help: String) -> Diagnostic {
    let error = Diagnostic::at(span, format!("unknown {what} `{word}`"));
    let distances = known.iter().map(|known| (strsim::osa_distance(known, word), known));
    match distances.min().filter(|(distance, _)| *distance <= word.len().div_ceil(3)) {
        Some((_, nearest)) => error.with_label(span, format!("did you mean `{nearest}`?")),
        None => error.with_help(help),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn models(text: &str) -> Models {
        Models::parse(&Source::new("a.models", text)).unwrap()
    }

    /// Each error, after the text that it points at.
    fn errors(text: &str) -> Vec<String> {
        let source = Source::new("a.models", text);
        let describe = |error: &Diagnostic| {
            format!("{}: {}", source.slice(error.span().unwrap()), error.message())
        };
        Models::parse(&source).unwrap_err().iter().map(describe).collect()
    }

    fn path(root: Root, parts: &[Part]) -> Path {
        Path { root, parts: parts.to_vec() }
    }

    #[test]
    fn every_root_and_part_is_read() {
        use Part::*;
        let models = models(
            "f  new list, calls key=(1..[], ?) -> result[]<1>, *={} -> 0[2].(3), keeps 0[*]",
        );
        let call = Step::Calls {
            callee: path(Root::Named("key".into()), &[]),
            args: vec![path(Root::From(1), &[Elements]), path(Root::Unknown, &[])],
            result: Some(path(Root::Result, &[Elements, Nth(1)])),
        };
        let into = path(Root::Position(0), &[ItemAt(2), AttributeAt(3)]);
        let flow = Step::Flow(path(Root::AnyNamed, &[Keys]), into);
        let keeps = Step::Keeps(path(Root::Position(0), &[Items]));
        assert_eq!(models.get("f").unwrap(), [Step::New("list".into()), call, flow, keeps]);
    }

    #[test]
    fn only_what_a_callback_gives_may_go_to_unknown_code() {
        let models = models("f  calls 0() -> ?");
        let [Step::Calls { result, .. }] = models.get("f").unwrap() else { panic!("no call") };
        assert_eq!(*result, Some(path(Root::Unknown, &[])));
        assert_eq!(errors("f  0 -> ?"), ["?: nothing can flow into `?`"]);
    }

    #[test]
    fn a_line_may_have_several_names_and_a_later_file_wins() {
        let mut all = models("# c\n\na.b | .c() | d  opens all, never # e\nlen\nsuper super");
        assert_eq!(all.get("a.c()").unwrap(), [Step::OpensAll, Step::Never]);
        all.extend(models("d  new= -> result"));
        assert!(matches!(all.get("d").unwrap(), [Step::Flow(..)]));
        assert_eq!(all.get("len").unwrap(), []);
        assert_eq!((all.get("super").unwrap(), all.get("c")), (&[Step::Super][..], None));
    }

    #[test]
    fn each_mistake_is_located() {
        for (text, error) in [
            ("f kepes 0", "kepes: unknown step `kepes`"),
            ("f keeps key", "key: unknown path `key`"),
            ("f 0 -> 1", "1: a call cannot replace its argument"),
            (
                "f 0 -> result[]",
                "0 -> result[]: this fills the result, but nothing says what that is",
            ),
            ("f new list, new set", "new set: a model can have only one `new`"),
            ("f never, 0 -> result", "never: a function that never returns has no result"),
            ("f new", ": expected a kind of record, such as `list`, found the end of the line"),
            ("f calls 0(1 2)", "2): expected `,` or `)`, found `2)`"),
            ("f keeps 0[key]", "key]: expected a position, counted from 0, found `key]`"),
            ("f keeps 0[1", ": expected `]`, found the end of the line"),
            ("f 0 result", "result: expected `->`, found `result`"),
            ("f never x", "x: expected `,`, found `x`"),
            (".f", ".f: expected a name, found `.f`"),
            ("f |", ": expected a name, found the end of the line"),
            ("f\n  never", "never: a model cannot go on in the next line"),
            ("a.f\na.g | .f", ".f: `a.f` has two models"),
            ("f keeps 256", "256: this is more than the limit of 255"),
            (
                "f keeps 0[][][][][][][][][]",
                "0[][][][][][][][][]: this path has more than the limit of 8 parts",
            ),
            ("f \0\n\0", "\0: this is a binary file"),
        ] {
            assert_eq!(errors(text), [error], "{text}");
        }
    }

    proptest::proptest! {
        #[test]
        fn any_text_is_read_or_gets_located_errors(
            text in "(f |é|calls |new |result|->|[0-9?*=.,|#\\[\\]{}()<> \n]){0,16}"
        ) {
            let errors = Models::parse(&Source::new("a", text)).err().unwrap_or_default();
            assert!(errors.iter().all(|error| error.span().is_some()));
        }
    }
}
