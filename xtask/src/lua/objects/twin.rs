//! Makes the twin of a text, with a probe at each read of a variable or a field, and at each call.
//!
//! It knows only the Lua of `programs.grammar`: strings have double quotes and no escapes, and no
//! space comes before a suffix such as `.x` or `(1)`. Every line keeps its number.

use crate::lua::random::code::{Code, Site, fill, join};

const KEYWORDS: &str = "and break do else elseif end false if in nil not or repeat return then \
                        true until while";

/// `probes` counts those of the whole project.
pub fn of(text: &str, probes: &mut usize) -> Code {
    Scanner { rest: text, probes }.until(None)
}

fn is_in_word(char: char) -> bool {
    char.is_ascii_alphanumeric() || char == '_'
}

struct Scanner<'s> {
    rest: &'s str,
    probes: &'s mut usize,
}

impl<'s> Scanner<'s> {
    fn take(&mut self, length: usize) -> &'s str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    fn take_while(&mut self, fits: impl Fn(char) -> bool) -> &'s str {
        self.take(self.rest.len() - self.rest.trim_start_matches(fits).len())
    }

    fn take_through(&mut self, end: char) -> &'s str {
        self.take(self.rest[1..].find(end).map_or(self.rest.len(), |at| at + 2))
    }

    fn fresh(&mut self) -> usize {
        *self.probes += 1;
        *self.probes
    }

    /// What is inside the bracket that comes next.
    fn inside(&mut self, closer: char) -> Code {
        self.take(1);
        let inside = self.until(Some(closer));
        self.take(self.rest.len().min(1));
        inside
    }

    fn until(&mut self, closer: Option<char>) -> Code {
        let mut parts = Vec::new();
        while let Some(next) = self.rest.chars().next().filter(|&next| Some(next) != closer) {
            let word = self.rest.split(|it| !is_in_word(it)).next().unwrap_or_default();
            parts.push(match (next, word) {
                ('"', _) => self.take_through('"').into(),
                ('{', _) => fill("{$}", [self.inside('}')]),
                ('[', _) => fill("[$]", [self.inside(']')]),
                ('(', _) => self.suffixed(closer),
                (_, "") => self.take(1).into(),
                ('0'..='9', _) => self.take_while(|it| is_in_word(it) || it == '.').into(),
                (_, "function") => Code::from(self.take_through(')')).probed("$ probe_enter();"),
                (_, "local") if self.rest.starts_with("local function") => self.take(6).into(),
                (_, "local") => self.take_while(|it| it != '=' && it != '\n').into(),
                (_, "for") => {
                    let ends = [" = ", " in "].into_iter().filter_map(|end| self.rest.find(end));
                    self.take(ends.min().unwrap_or(word.len())).into()
                }
                _ if KEYWORDS.split(' ').any(|it| it == word) => self.take(word.len()).into(),
                _ => self.suffixed(closer),
            });
        }
        join(parts, "")
    }

    /// Whether what has just been taken is assigned, alone or as the first of two targets.
    fn is_target(&self, closer: Option<char>) -> bool {
        let second = self.rest.strip_prefix(", ").filter(|_| closer != Some('}'));
        let after_second =
            second.and_then(|second| Some(&second[second.find([' ', '\n', ')'])?..]));
        after_second.unwrap_or(self.rest).starts_with(" = ")
    }

    /// A name or a parenthesis, with its suffixes.
    fn suffixed(&mut self, closer: Option<char>) -> Code {
        let mut code = if self.rest.starts_with('(') {
            fill("($)", [self.inside(')')])
        } else {
            let (name, probe) = (Code::from(self.take_while(is_in_word)), self.fresh());
            if self.is_target(closer) {
                return name;
            }
            name.site(Site::Read, probe).probed(&format!("probe_read({probe}, nil, $)"))
        };
        while let Some(next) = self.rest.chars().next().filter(|&next| ".[(:".contains(next)) {
            let probe = self.fresh();
            let operand = code.site(Site::Operation, probe);
            code = match next {
                '.' => {
                    fill("$$$", [operand, self.take(1).into(), self.take_while(is_in_word).into()])
                }
                '[' => fill("$[$]", [operand, self.inside(']')]),
                '(' => {
                    let callee = operand.probed(&format!("probe_callee({probe}, $)"));
                    fill("$($)", [callee, self.inside(')')]).site(Site::Call, probe)
                }
                _ => {
                    let method = self.take_while(|it| it != '(');
                    let form = format!("probe_method({probe}, $, \"{}\")", &method[1..]);
                    let parts =
                        [operand.probed(&form), Code::from(method).probed(""), self.inside(')')];
                    fill("$$($)", parts).site(Site::Call, probe)
                }
            };
            if self.is_target(closer) {
                break;
            }
            code = code.site(Site::Operation, probe).probed(&format!("probe_done({probe}, $)"));
        }
        code
    }
}
