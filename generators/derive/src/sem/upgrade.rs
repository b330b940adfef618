//! Brings a user's copy of an earlier `.sem` file of ours up to date.
//!
//! Such a copy keeps the language's parser, which may now build constructs that the copy lacks. So
//! what the user has changed in the earlier file is changed in today's, one declaration at a time.

use logos::Logos;
use semflow_framework::Source;

use super::lexer::Token;
use super::parse;

/// A declaration, or one construct of a sort, or one construct after `evaluate`.
struct Piece<'a> {
    /// What stands before it in its declaration, such as `sort Exp =`.
    heading: Vec<&'a str>,
    tokens: Vec<&'a str>,
    text: &'a str,
}

impl<'a> Piece<'a> {
    fn is_construct(&self) -> bool {
        self.heading.contains(&"sort")
    }

    /// What it declares, such as `rule while`. No two pieces of a file have the same.
    fn subject(&self) -> impl Iterator<Item = &'a str> {
        let is_modifier = |word: &&str| ["group", "internal", "otherwise"].contains(word);
        let kind =
            self.heading.first().map(|&first| if self.is_construct() { "sort" } else { first });
        let words = self.tokens.iter().copied().skip_while(is_modifier);
        kind.into_iter().chain(words).take(if self.tokens[0] == "falsy" { 1 } else { 2 })
    }

    fn counterpart<'p, 't>(&self, others: &'p [Piece<'t>]) -> Option<&'p Piece<'t>> {
        others.iter().find(|other| other.subject().eq(self.subject()))
    }

    fn is_in(&self, others: &[Piece]) -> bool {
        self.counterpart(others).is_some_and(|other| other.tokens == self.tokens)
    }
}

/// The pieces of `source`, unless it has mistakes of syntax, or forms that replace the parser.
fn pieces(source: &Source) -> Option<Vec<Piece<'_>>> {
    let (file, mut pieces) = (parse(source).ok()?, Vec::new());
    for &declaration in &file.declarations {
        let text = source.slice(declaration);
        let ranges: Vec<_> = Token::lexer(text).spanned().map(|(_, range)| range).collect();
        let words: Vec<_> = ranges.iter().map(|range| &text[range.clone()]).collect();
        let (first, separator) = match words[0] {
            "sort" | "statement" => (words.iter().position(|&word| word == "=")? + 1, "|"),
            "evaluate" => (1, ","),
            _ => (0, ""),
        };
        let (indices, mut depth) = (Vec::from_iter(first..words.len()), 0);
        let separates = |&index: &usize| {
            depth += i32::from(words[index] == "(") - i32::from(words[index] == ")");
            depth == 0 && words[index] == separator
        };
        pieces.extend(indices.split(separates).filter_map(|part| {
            let (start, end) = (*part.first()?, *part.last()?);
            let (heading, tokens) = (words[..first].to_vec(), words[start..=end].to_vec());
            Some(Piece { heading, tokens, text: &text[ranges[start].start..ranges[end].end] })
        }));
    }
    file.grammar.forms.is_empty().then_some(pieces)
}

/// `current` with the changes that turn `earlier` into `copy`, if that lacks most of the
/// constructs that have been added since.
pub(crate) fn upgraded(copy: &Source, earlier: &Source, current: &Source) -> Option<Source> {
    let (edited, earlier, current) = (pieces(copy)?, pieces(earlier)?, pieces(current)?);
    let is_new = |piece: &&Piece| piece.is_construct() && piece.counterpart(&earlier).is_none();
    let new: Vec<_> = current.iter().filter(is_new).collect();
    if new.iter().filter(|piece| piece.counterpart(&edited).is_some()).count() * 2 >= new.len() {
        return None;
    }
    let kept = current.iter().filter_map(|piece| match piece.counterpart(&edited) {
        Some(theirs) => Some(if theirs.is_in(&earlier) { piece } else { theirs }),
        None => piece.counterpart(&earlier).is_none().then_some(piece),
    });
    // A rule of theirs may call a primitive that we have dropped.
    let added = edited.iter().filter(|piece| {
        piece.counterpart(&current).is_none()
            && (!piece.is_in(&earlier) || piece.tokens[0] == "primitive")
    });
    let mut declarations: Vec<(&[&str], String)> = Vec::new();
    for piece in kept.chain(added) {
        let is_its_sort = |(heading, _): &&mut (_, _)| *heading == piece.heading;
        match declarations.iter_mut().find(is_its_sort).filter(|_| piece.is_construct()) {
            Some((_, text)) => *text += &format!("\n  | {}", piece.text),
            None => declarations.push((&piece.heading, piece.text.to_owned())),
        }
    }
    let line = |(heading, text): &(&[&str], String)| format!("{} {text}\n", heading.join(" "));
    let name = format!("{} (brought up to date)", copy.name());
    Some(Source::new(name, declarations.iter().map(line).collect::<String>()))
}
