//! One step of a run, as a trace shows it.

use semflow_framework::names::VariableId;
use semflow_framework::tree::SyntaxId;

use super::Value;
use super::engine::Frame;
use super::term::Term;
use super::unparse::{HOLE, Unparser, cut};
use crate::rules::MatchType;

/// Frames that show as nothing must not make a step cost the depth of its context.
const MOST_FRAMES: usize = 64;

/// No more than this many variables are looked at.
const MOST_VARIABLES: usize = 200;

/// One use of a rule that rewrites a term. Nothing is worked out until it is asked for.
pub struct Step<'a, 'h> {
    pub(super) rule: &'a str,
    /// What the rule matches. If that has a hole, `focus` is in it.
    pub(super) subject: &'a Term,
    pub(super) focus: &'a Term,
    pub(super) result: &'a Term,
    pub(super) context: &'a [Frame],
    pub(super) unparser: Unparser<'a, 'h>,
}

impl Step<'_, '_> {
    /// The name of the rule.
    pub fn rule(&self) -> &str {
        self.rule
    }

    /// The construct of the program that the rewritten term is, or came from.
    pub fn origin(&self) -> SyntaxId {
        self.subject.origin(self.unparser.host.program().tree())
    }

    /// The whole term before the step, in the language's syntax and in about `width` characters:
    /// what stands before the part that is rewritten, that part, and what follows it.
    pub fn term(&self, width: usize) -> [String; 3] {
        let tree = self.unparser.host.program().tree();
        let mut frames = self.context.iter().rev();
        let part = self.subject.plugged(self.focus);
        let (mut before, mut after, mut inner) =
            (String::new(), String::new(), part.constructor(tree));
        let mut term = Term::Hole;
        for frame in frames.by_ref().take(MOST_FRAMES) {
            term = frame.term.plugged(&term);
            // The cells of a list are written with the construct that holds them.
            let Some(constructor) = term.constructor(tree) else { continue };
            let around =
                self.unparser.write(&std::mem::replace(&mut term, Term::Hole), inner, width);
            let (left, right) = around.split_once(HOLE).unwrap_or(("… ", " …"));
            (before, after, inner) = (left.to_owned() + &before, after + right, Some(constructor));
            if before.len().min(after.len()) > 4 * width {
                break;
            }
        }
        if frames.len() > 0 {
            (before, after) = (format!("…{before}"), after + "…");
        }
        let length = |text: &str| text.chars().count();
        let surroundings = length(&before) + length(&after);
        let part =
            cut(&self.unparser.write(&part, None, width), width - surroundings.min(width / 3));
        let room = width.saturating_sub(length(&part));
        let reversed = |text: &str| text.chars().rev().collect::<String>();
        let before = reversed(&cut(&reversed(&before), room - length(&after).min(room / 2)));
        let after = cut(&after, room.saturating_sub(length(&before)));
        [before, part, after]
    }

    /// What that part becomes, in at most `width` characters.
    pub fn result(&self, width: usize) -> String {
        cut(&self.unparser.write(self.result, None, width), width)
    }

    /// The variables that are in scope after the step and have a value, from the innermost function
    /// outward. Builtins are left out.
    pub fn variables(&self) -> Vec<(VariableId, String)> {
        let Unparser { standard, host, .. } = self.unparser;
        let (tree, names) = (host.program().tree(), host.program().names());
        let next = match self.context.last() {
            Some(frame) if self.result.class(tree) != MatchType::CODE => &frame.term,
            _ => self.result,
        };
        let here = tree.span(next.origin(tree));
        let is_in_scope = |&&variable: &&VariableId| {
            names.variable(variable).scope.is_none_or(|scope| tree.span(scope).contains(here))
        };
        let held = |&variable: &VariableId| {
            let value =
                host.value_of(variable).filter(|value| !matches!(value, Value::Builtin(_)))?;
            Some((variable, standard.with_fields(&value, host)))
        };
        std::iter::successors(host.function(), |&function| names.function(function).parent)
            .flat_map(|function| &names.function(function).variables)
            .take(MOST_VARIABLES)
            .filter(is_in_scope)
            .filter_map(held)
            .collect()
    }
}
