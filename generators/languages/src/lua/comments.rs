//! Finds the comments, which the parser skips.

use logos::Logos;
use semflow_framework::{Source, Span};

use super::lexer::Token;

/// All that stands between two tokens is white space and comments.
pub(super) fn comments(source: &Source) -> Vec<Span> {
    let text = source.text();
    let shebang = if text.starts_with('#') { text.find('\n').unwrap_or(text.len()) } else { 0 };
    let mut lexer = Token::lexer(text);
    lexer.bump(shebang);
    let tokens = lexer.spanned().map(|(_, token)| token);
    let (mut comments, mut offset) = (Vec::new(), shebang);
    for token in tokens.chain(std::iter::once(text.len()..text.len())) {
        while let Some(blanks) = text[offset..token.start].find('-') {
            let start = offset + blanks;
            offset = start + length(&text[start..token.start]);
            comments.push(Span::from(start..offset));
        }
        offset = token.end;
    }
    comments
}

/// The length of the comment that `text` starts with.
fn length(text: &str) -> usize {
    let long = text.strip_prefix("--[").and_then(|rest| {
        let (level, rest) = rest.split_at(rest.bytes().take_while(|&byte| byte == b'=').count());
        let (_, after) = rest.strip_prefix('[')?.split_once(&format!("]{level}]"))?;
        Some(text.len() - after.len())
    });
    long.or_else(|| text.find('\n')).unwrap_or(text.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_are_told_from_strings_and_from_each_other() {
        let text = "#!lua -- '\nx = '--a' - [[--b]] --[=[c]]\n]=] --d\n--[e\ny = 1 --f";
        let source = Source::new("a.lua", text);
        let found = comments(&source).into_iter().map(|span| source.slice(span));
        assert_eq!(found.collect::<Vec<_>>(), ["--[=[c]]\n]=]", "--d", "--[e", "--f"]);
    }
}
