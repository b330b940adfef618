//! The places that hold values, and the flow of objects between them. It ignores order: a place
//! holds all that ever gets there.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use crate::Constant;
use crate::id::define_id;
use crate::links::ObjectId;

/// Further objects that get to one place escape, which keeps the cost linear.
const MOST_OBJECTS: usize = 32;

/// Further names of a library's values that get to one place are forgotten.
const MOST_NAMES: u8 = 4;

define_id! {
    /// Something that holds values: a variable, a field, a function's results, or a temporary.
    Place
}

/// The places that stand for one kind of value, and never get another.
pub(super) const UNKNOWN: Place = Place::new(0);
pub(super) const NIL: Place = Place::new(1);
pub(super) const HALTING: Place = Place::new(2);
pub(super) const PLAIN: Place = Place::new(3);
const FIXED: [Marks; 4] = [Marks::UNKNOWN, Marks::NIL, Marks::HALTING, Marks::PLAIN];

/// What a place holds besides objects that are listed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Marks(u8);

impl Marks {
    /// Anything but an object that has not escaped.
    pub const UNKNOWN: Marks = Marks(1);
    pub const NIL: Marks = Marks(2);
    /// A function of a library that is assumed never to return.
    pub const HALTING: Marks = Marks(4);
    /// The place's one [`Literal`].
    pub const LITERAL: Marks = Marks(8);
    /// Any value that holds nothing, such as a number.
    pub const PLAIN: Marks = Marks(16);

    pub fn has(self, other: Marks) -> bool {
        self.0 & other.0 != 0
    }

    pub const fn or(self, other: Marks) -> Marks {
        Marks(self.0 | other.0)
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }
}

/// A constant other than nil, which may serve as a key.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Literal<'a> {
    Int(i64),
    Other(&'a Constant),
}

impl Literal<'_> {
    pub fn constant(self) -> Constant {
        match self {
            Literal::Int(value) => Constant::Int(value),
            Literal::Other(constant) => constant.clone(),
        }
    }
}

/// Where a value comes from. Most literals never need a place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Source<'a> {
    Place(Place),
    Literal(Literal<'a>),
}

impl From<Place> for Source<'_> {
    fn from(place: Place) -> Self {
        Source::Place(place)
    }
}

impl<'a> From<&'a Constant> for Source<'a> {
    fn from(constant: &'a Constant) -> Self {
        match *constant {
            Constant::Nil => Source::Place(NIL),
            Constant::Int(value) => Source::Literal(Literal::Int(value)),
            _ => Source::Literal(Literal::Other(constant)),
        }
    }
}

impl Source<'_> {
    /// Whether it is plain that it is no object.
    pub fn is_plain(self) -> bool {
        matches!(self, Source::Literal(_) | Source::Place(NIL | PLAIN))
    }
}

/// Something that has got to a place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Item {
    Object(ObjectId),
    Marks(Marks),
}

#[derive(Debug, PartialEq)]
pub(super) enum Event<R> {
    /// An item has got to a place that this rule watches.
    Seen(R, Item),
    /// The object has got to a place that leaks.
    Leaked(ObjectId),
    /// The object has got to a place that is full.
    Spilt(ObjectId),
}

#[derive(Clone, Default)]
struct Node {
    objects: SmallVec<[ObjectId; 4]>,
    /// Indexes [`Network::literals`].
    literal: u32,
    /// One more than the index of the first of its [`Network::links`].
    links: u32,
    marks: Marks,
    /// What its links have been given so far.
    sent_marks: Marks,
    sent_objects: u8,
    names: u8,
    /// Whether what it holds goes on unseen.
    leaks: bool,
    is_queued: bool,
}

#[derive(Clone, Copy)]
enum Link {
    FlowsInto(Place),
    /// Indexes [`Network::rules`].
    IsWatchedBy(u32),
}

/// `R` is a rule, which says what to do with each item that gets to some place.
pub(super) struct Network<'a, R> {
    nodes: Vec<Node>,
    literals: Vec<Literal<'a>>,
    /// Linked lists: each link with the next.
    links: Vec<(Link, u32)>,
    rules: Vec<R>,
    /// By object: whether it is only the name of a library's value.
    is_name: FixedBitSet,
    queue: VecDeque<Place>,
    events: VecDeque<Event<R>>,
}

impl<'a, R: Copy> Network<'a, R> {
    pub fn new() -> Self {
        let fixed = |marks| Node { marks, sent_marks: marks, ..Node::default() };
        Network {
            nodes: FIXED.map(fixed).into(),
            literals: Vec::new(),
            links: Vec::new(),
            rules: Vec::new(),
            is_name: FixedBitSet::new(),
            queue: VecDeque::new(),
            events: VecDeque::new(),
        }
    }

    pub fn add_place(&mut self) -> Place {
        self.add_places(1)
    }

    /// Adds `count` places with neighbouring ids, and gives the first.
    pub fn add_places(&mut self, count: usize) -> Place {
        let first = self.nodes.len();
        self.nodes.resize_with(first + count, Node::default);
        Place::new(first)
    }

    /// A place that holds `object`.
    pub fn holding(&mut self, object: ObjectId) -> Place {
        let place = self.add_place();
        self.add(object, place);
        place
    }

    pub fn place_of(&mut self, source: Source<'a>) -> Place {
        let Source::Place(place) = source else {
            let place = self.add_place();
            self.flow(source, place);
            return place;
        };
        place
    }

    pub fn declare_name(&mut self, object: ObjectId) {
        self.is_name.grow_and_insert(object.index());
    }

    pub fn objects(&self, place: Place) -> &[ObjectId] {
        &self.nodes[place.index()].objects
    }

    pub fn marks(&self, place: Place) -> Marks {
        self.nodes[place.index()].marks
    }

    pub fn is_empty(&self, place: Place) -> bool {
        self.marks(place).is_empty() && self.objects(place).is_empty()
    }

    /// The literal in `place`, unless it may hold another plain value.
    pub fn literal(&self, place: Place) -> Option<Literal<'a>> {
        let node = &self.nodes[place.index()];
        (node.marks.has(Marks::LITERAL) && !node.marks.has(Marks::PLAIN))
            .then(|| self.literals[node.literal as usize])
    }

    /// Makes `to` hold all that `from` ever holds.
    #[inline]
    pub fn flow(&mut self, from: impl Into<Source<'a>>, to: Place) {
        match from.into() {
            Source::Literal(literal) => self.add_literal(literal, to),
            Source::Place(from) if from.index() < FIXED.len() => self.mark(FIXED[from.index()], to),
            Source::Place(from) if from == to => {}
            Source::Place(from) => {
                let Node { sent_marks, sent_objects, .. } = self.nodes[from.index()];
                self.link(from, Link::FlowsInto(to));
                self.pour(from, sent_marks, 0..sent_objects as usize, to);
            }
        }
    }

    /// Asks for an event for each item that `place` ever holds.
    pub fn watch(&mut self, place: Place, rule: R) {
        let Node { sent_marks, sent_objects, .. } = self.nodes[place.index()];
        self.show(place, sent_marks, 0..sent_objects as usize, rule);
        if place.index() >= FIXED.len() {
            self.link(place, Link::IsWatchedBy(self.rules.len() as u32));
            self.rules.push(rule);
        }
    }

    /// Lets every object that `source` ever holds escape.
    #[inline]
    pub fn leak(&mut self, source: impl Into<Source<'a>>) {
        if let Source::Place(place) = source.into()
            && let node = &mut self.nodes[place.index()]
            && !std::mem::replace(&mut node.leaks, true)
        {
            self.events.extend(node.objects.iter().map(|&object| Event::Leaked(object)));
        }
    }

    pub fn add(&mut self, object: ObjectId, to: Place) {
        let node = &mut self.nodes[to.index()];
        if to.index() < FIXED.len() || node.objects.contains(&object) {
            return;
        }
        let is_name = self.is_name.contains(object.index());
        if node.objects.len() == MOST_OBJECTS || (is_name && node.names == MOST_NAMES) {
            self.events.push_back(Event::Spilt(object));
            return self.mark(Marks::UNKNOWN, to);
        }
        node.objects.push(object);
        node.names += u8::from(is_name);
        self.events.extend(node.leaks.then_some(Event::Leaked(object)));
        self.changed(to);
    }

    /// The next thing to deal with, unless all has settled.
    pub fn next(&mut self) -> Option<Event<R>> {
        while self.events.is_empty() {
            let place = self.queue.pop_front()?;
            self.send(place);
        }
        self.events.pop_front()
    }

    #[inline]
    fn mark(&mut self, marks: Marks, to: Place) {
        let node = &mut self.nodes[to.index()];
        if node.marks.or(marks) != node.marks && to.index() >= FIXED.len() {
            node.marks = node.marks.or(marks);
            self.changed(to);
        }
    }

    fn add_literal(&mut self, literal: Literal<'a>, to: Place) {
        let node = &mut self.nodes[to.index()];
        if !node.marks.has(Marks::LITERAL.or(Marks::PLAIN)) {
            node.literal = self.literals.len() as u32;
            self.literals.push(literal);
            self.mark(Marks::LITERAL, to);
        } else if self.literal(to).is_some_and(|known| known != literal) {
            self.mark(Marks::PLAIN, to);
        }
    }

    #[inline]
    fn changed(&mut self, place: Place) {
        let node = &mut self.nodes[place.index()];
        if node.links == 0 {
            (node.sent_marks, node.sent_objects) = (node.marks, node.objects.len() as u8);
        } else if !std::mem::replace(&mut node.is_queued, true) {
            self.queue.push_back(place);
        }
    }

    fn link(&mut self, from: Place, link: Link) {
        let next =
            std::mem::replace(&mut self.nodes[from.index()].links, self.links.len() as u32 + 1);
        self.links.push((link, next));
    }

    /// Gives the links of `place` what is new in it, the oldest link first.
    fn send(&mut self, place: Place) {
        let node = &mut self.nodes[place.index()];
        let marks = Marks(node.marks.0 & !node.sent_marks.0);
        let objects = node.sent_objects as usize..node.objects.len();
        (node.is_queued, node.sent_marks, node.sent_objects) =
            (false, node.marks, objects.end as u8);
        let (mut links, mut next) = (SmallVec::<[Link; 16]>::new(), node.links);
        while let Some(index) = next.checked_sub(1) {
            links.push(self.links[index as usize].0);
            next = self.links[index as usize].1;
        }
        for link in links.into_iter().rev() {
            match link {
                Link::FlowsInto(to) => self.pour(place, marks, objects.clone(), to),
                Link::IsWatchedBy(rule) => {
                    self.show(place, marks, objects.clone(), self.rules[rule as usize])
                }
            }
        }
    }

    #[inline]
    fn pour(&mut self, from: Place, marks: Marks, objects: std::ops::Range<usize>, to: Place) {
        self.mark(Marks(marks.0 & !Marks::LITERAL.0), to);
        if marks.has(Marks::LITERAL) {
            self.add_literal(self.literals[self.nodes[from.index()].literal as usize], to);
        }
        objects.for_each(|index| self.add(self.nodes[from.index()].objects[index], to));
    }

    fn show(&mut self, place: Place, marks: Marks, objects: std::ops::Range<usize>, rule: R) {
        let objects = self.nodes[place.index()].objects[objects].iter().copied().map(Item::Object);
        let items = objects.chain((!marks.is_empty()).then_some(Item::Marks(marks)));
        self.events.extend(items.map(|item| Event::Seen(rule, item)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn events(network: &mut Network<char>) -> Vec<Event<char>> {
        std::iter::from_fn(|| network.next()).collect()
    }

    #[test]
    fn a_rule_sees_each_object_once_however_late_it_watches() {
        let (mut network, object) = (Network::new(), ObjectId::new(0));
        let [from, to] = [(); 2].map(|()| network.add_place());
        network.watch(to, 'a');
        network.flow(from, to);
        network.flow(to, from);
        network.add(object, from);
        assert_eq!(events(&mut network), [Event::Seen('a', Item::Object(object))]);
        network.watch(to, 'b');
        assert_eq!(events(&mut network), [Event::Seen('b', Item::Object(object))]);
    }

    #[test]
    fn a_full_place_spills_and_holds_unknown() {
        let mut network = Network::new();
        let place = network.add_place();
        (0..=MOST_OBJECTS).for_each(|index| network.add(ObjectId::new(index), place));
        assert_eq!(events(&mut network), [Event::Spilt(ObjectId::new(MOST_OBJECTS))]);
        assert!(network.marks(place).has(Marks::UNKNOWN));
    }

    #[test]
    fn two_literals_make_a_plain_value() {
        let mut network = Network::<char>::new();
        let place = network.add_place();
        for (value, known) in [(1, Some(Literal::Int(1))), (1, Some(Literal::Int(1))), (2, None)] {
            network.flow(Source::Literal(Literal::Int(value)), place);
            assert_eq!(network.literal(place), known);
        }
    }
}
