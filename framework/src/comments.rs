//! Comments, and an index of what they say about lines, such as which findings to silence.

use std::hash::Hash;
use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use crate::Span;

/// A comment of a [`Program`](crate::Program).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Comment {
    /// Its text, with the signs that open and close it.
    pub span: Span,
    /// An offset on the first of the lines that the language joins to the comment's own, as a
    /// backslash may do. Without such lines, it is on the comment's own.
    pub joined_from: u32,
}

impl Comment {
    /// The comment at `span`, whose line continues the one with the offset `joined_from`.
    pub fn joined(span: Span, joined_from: u32) -> Self {
        Comment { span, joined_from }
    }
}

impl From<Span> for Comment {
    fn from(span: Span) -> Self {
        Comment::joined(span, span.start)
    }
}

/// What comments say about ranges of lines. Each directive is about a topic `K`, such as a rule,
/// and may have details `V`.
///
/// ```
/// # use semflow_framework::comments::Directives;
/// let said = [("dead-store", 1..=9, "off"), ("dead-store", 4..=5, "on")];
/// let directives: Directives<_, _> = said.into_iter().collect();
/// assert!(directives.at(&"dead-store", 5).eq(&["on", "off"]));
/// assert!(!directives.holds(&"dead-store", 10));
/// ```
#[derive(Debug)]
pub struct Directives<K, V = ()> {
    /// Each list is sorted by first line.
    by_topic: FxHashMap<K, Vec<Directive<V>>>,
}

#[derive(Debug)]
struct Directive<V> {
    lines: RangeInclusive<u32>,
    details: V,
    /// The nearest directive before this one that ends later. A search for a line past this one's
    /// end goes on there, since those between have ended too.
    outer: Option<usize>,
}

impl<K: Hash + Eq, V> Directives<K, V> {
    /// The details of the directives about `topic` that hold on `line`, from the last to start.
    pub fn at(&self, topic: &K, line: u32) -> impl Iterator<Item = &V> + use<'_, K, V> {
        let all = self.by_topic.get(topic).map_or(&[][..], Vec::as_slice);
        let begun = all.partition_point(|directive| *directive.lines.start() <= line);
        let holding = move |count: usize| last_to_reach(&all[..count], line);
        std::iter::successors(holding(begun), move |&index| holding(index))
            .map(move |index| &all[index].details)
    }

    /// Whether any directive about `topic` holds on `line`.
    pub fn holds(&self, topic: &K, line: u32) -> bool {
        self.at(topic, line).next().is_some()
    }
}

/// The last of `directives` that ends on `line` or later.
fn last_to_reach<V>(directives: &[Directive<V>], line: u32) -> Option<usize> {
    std::iter::successors(directives.len().checked_sub(1), |&index| directives[index].outer)
        .find(|&index| *directives[index].lines.end() >= line)
}

impl<K: Hash + Eq, V> FromIterator<(K, RangeInclusive<u32>, V)> for Directives<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, RangeInclusive<u32>, V)>>(said: I) -> Self {
        let mut said = Vec::from_iter(said);
        said.sort_by_key(|(_, lines, _)| *lines.start());
        let mut by_topic = FxHashMap::<K, Vec<_>>::default();
        for (topic, lines, details) in said {
            let earlier = by_topic.entry(topic).or_default();
            let outer = lines.end().checked_add(1).and_then(|after| last_to_reach(earlier, after));
            earlier.push(Directive { lines, details, outer });
        }
        Directives { by_topic }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_has_exactly_the_directives_whose_ranges_hold_it() {
        let ranges: Vec<_> = (0..60).map(|n| n / 2..=n / 2 + n * n % 11).collect();
        let said = ranges.iter().map(|lines| ((), lines.clone(), lines));
        let directives: Directives<_, _> = said.collect();
        for line in 0..45 {
            let holding = ranges.iter().rev().filter(|lines| lines.contains(&line));
            assert!(directives.at(&(), line).copied().eq(holding), "{line}");
        }
    }

    #[test]
    fn a_search_skips_all_that_have_ended_in_one_step() {
        let said = (1..1000).map(|line| ((), line..=line, ()));
        let directives: Directives<_> = said.chain([((), 0..=u32::MAX, ())]).collect();
        assert!(directives.by_topic[&()][1..].iter().all(|directive| directive.outer == Some(0)));
    }
}
