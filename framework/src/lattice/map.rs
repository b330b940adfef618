//! A persistent map whose join skips what two maps share.
//!
//! It is a Patricia tree: the shape depends on the keys alone, so two maps can be walked side by
//! side and a shared subtree recognised by its address. The persistent maps on crates.io have no
//! merge that does this and also gives absent keys a value.
//!
//! A leaf holds the values of eight neighbouring keys. The variables of a function have neighbouring
//! ids, so the state of a small function is one array.

use std::fmt;
use std::marker::PhantomData;
use std::rc::Rc;

use super::Lattice;
use crate::id::Key;

/// A total map from `K` to `V`: all but a few keys have one *usual* value.
#[derive(Clone)]
pub struct SharedMap<K, V> {
    /// Holds no entry with the usual value.
    root: Subtree<V>,
    usual: V,
    key: PhantomData<K>,
}

/// A set of keys, joined by union.
pub type SharedSet<K> = SharedMap<K, bool>;

/// How many keys a leaf holds.
const WIDTH: usize = 8;

type Subtree<V> = Option<Node<V>>;

enum Node<V> {
    Leaf(Rc<Leaf<V>>),
    Branch(Rc<Branch<V>>),
}

/// The keys from `number * WIDTH` on. At least one has a value.
#[derive(Clone, PartialEq)]
struct Leaf<V> {
    number: u32,
    values: [Option<V>; WIDTH],
}

/// The leaves whose numbers agree with `prefix` above the one-bit `mask`, split by that bit.
#[derive(Clone)]
struct Branch<V> {
    prefix: u32,
    mask: u32,
    halves: [Node<V>; 2],
}

impl<V> Clone for Node<V> {
    #[inline]
    fn clone(&self) -> Self {
        match self {
            Node::Leaf(leaf) => Node::Leaf(leaf.clone()),
            Node::Branch(branch) => Node::Branch(branch.clone()),
        }
    }
}

impl<V> Node<V> {
    fn single(number: u32, slot: usize, value: V) -> Self {
        let mut values = [const { None }; WIDTH];
        values[slot] = Some(value);
        Node::Leaf(Rc::new(Leaf { number, values }))
    }

    #[inline]
    fn prefix_and_mask(&self) -> (u32, u32) {
        match self {
            Node::Leaf(leaf) => (leaf.number, 0),
            Node::Branch(branch) => (branch.prefix, branch.mask),
        }
    }

    #[inline]
    fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Node::Leaf(a), Node::Leaf(b)) => Rc::ptr_eq(a, b),
            (Node::Branch(a), Node::Branch(b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }
}

impl<V: PartialEq> PartialEq for Node<V> {
    fn eq(&self, other: &Self) -> bool {
        self.is(other)
            || match (self, other) {
                (Node::Leaf(a), Node::Leaf(b)) => a == b,
                (Node::Branch(a), Node::Branch(b)) => a.halves == b.halves,
                _ => false,
            }
    }
}

/// The number of the leaf of `key`, and its slot there.
#[inline]
fn place(key: impl Key) -> (u32, usize) {
    (key.to_bits() / WIDTH as u32, key.to_bits() as usize % WIDTH)
}

#[inline]
fn above(number: u32, mask: u32) -> u32 {
    number & !(mask | (mask - 1))
}

#[inline]
fn half(number: u32, mask: u32) -> usize {
    usize::from(number & mask != 0)
}

/// The union of two trees whose ranges of keys do not overlap.
fn link<V>(a: Subtree<V>, b: Subtree<V>) -> Subtree<V> {
    let (a, b) = match (a, b) {
        (Some(a), Some(b)) => (a, b),
        (a, b) => return a.or(b),
    };
    let (number, other) = (a.prefix_and_mask().0, b.prefix_and_mask().0);
    let mask = 1 << (number ^ other).ilog2();
    let halves = if half(number, mask) == 0 { [a, b] } else { [b, a] };
    Some(Node::Branch(Rc::new(Branch { prefix: above(number, mask), mask, halves })))
}

impl<K: Key, V: Clone + PartialEq> SharedMap<K, V> {
    /// The map that gives every key the value `usual`.
    pub fn filled(usual: V) -> Self {
        SharedMap { root: None, usual, key: PhantomData }
    }

    /// The value of every key that [`iter`](Self::iter) leaves out.
    pub fn usual(&self) -> &V {
        &self.usual
    }

    /// Whether every key has the usual value.
    #[inline]
    pub(crate) fn is_filled(&self) -> bool {
        self.root.is_none()
    }

    /// The value of `key`.
    #[inline]
    pub fn get(&self, key: K) -> &V {
        let (number, slot) = place(key);
        let mut node = self.root.as_ref();
        while let Some(Node::Branch(branch)) = node {
            node = Some(&branch.halves[half(number, branch.mask)]);
        }
        match node {
            Some(Node::Leaf(leaf)) if leaf.number == number => {
                leaf.values[slot].as_ref().unwrap_or(&self.usual)
            }
            _ => &self.usual,
        }
    }

    /// Gives `key` the value `value`.
    #[inline]
    pub fn set(&mut self, key: K, value: V) {
        if *self.get(key) == value {
            return;
        }
        let (number, slot) = place(key);
        match &mut self.root {
            Some(root) if value == self.usual => {
                if remove(root, number, slot) {
                    self.root = None;
                }
            }
            Some(root) => insert(root, number, slot, value),
            None => self.root = Some(Node::single(number, slot, value)),
        }
    }

    /// The keys that do not have the usual value, in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = (K, &V)> {
        let mut stack: Vec<&Node<V>> = self.root.iter().collect();
        let leaves = std::iter::from_fn(move || {
            loop {
                match stack.pop()? {
                    Node::Leaf(leaf) => return Some(&**leaf),
                    Node::Branch(branch) => stack.extend(branch.halves.iter().rev()),
                }
            }
        });
        leaves.flat_map(|leaf| {
            let key = |slot| K::from_bits(leaf.number * WIDTH as u32 + slot);
            (0..)
                .zip(&leaf.values)
                .filter_map(move |(slot, value)| Some((key(slot), value.as_ref()?)))
        })
    }
}

fn insert<V: Clone>(node: &mut Node<V>, number: u32, slot: usize, value: V) {
    match node {
        Node::Leaf(leaf) if leaf.number == number => Rc::make_mut(leaf).values[slot] = Some(value),
        Node::Branch(branch) if branch.prefix == above(number, branch.mask) => {
            let side = half(number, branch.mask);
            insert(&mut Rc::make_mut(branch).halves[side], number, slot, value)
        }
        _ => {
            if let Some(linked) = link(Some(node.clone()), Some(Node::single(number, slot, value)))
            {
                *node = linked;
            }
        }
    }
}

/// Takes a key that `node` holds out of it. If that is its last, it only says so.
fn remove<V: Clone>(node: &mut Node<V>, number: u32, slot: usize) -> bool {
    match node {
        Node::Leaf(leaf) if leaf.values.iter().flatten().count() == 1 => return true,
        Node::Leaf(leaf) => Rc::make_mut(leaf).values[slot] = None,
        Node::Branch(branch) => {
            let side = half(number, branch.mask);
            if remove(&mut Rc::make_mut(branch).halves[side], number, slot) {
                *node = branch.halves[1 - side].clone();
            }
        }
    }
    false
}

/// One join or widening of two maps.
struct Merge<'a, V, F> {
    combine: F,
    my_usual: &'a V,
    their_usual: &'a V,
    usual: &'a V,
    usual_changed: bool,
}

impl<V: Lattice, F: Fn(&mut V, &V) -> bool> Merge<'_, V, F> {
    /// The merged tree. It is `mine` itself, by address, if nothing changed.
    fn trees(&self, mine: Option<&Node<V>>, theirs: Option<&Node<V>>) -> Subtree<V> {
        let (a, b) = match (mine, theirs) {
            (None, None) => return None,
            (Some(a), Some(b)) if a.is(b) && !self.usual_changed => return mine.cloned(),
            (Some(a), Some(b)) => (a, b),
            (Some(_), None) if self.their_usual.is_top() => return None,
            (None, Some(_)) if self.my_usual.is_top() => return None,
            (Some(_), None) if self.their_usual.is_bottom() => return mine.cloned(),
            (None, Some(_)) if self.my_usual.is_bottom() && self.usual == self.their_usual => {
                return theirs.cloned();
            }
            (Some(only), None) | (None, Some(only)) => return self.under(only, mine, theirs),
        };
        let ((a_prefix, a_mask), (b_prefix, b_mask)) = (a.prefix_and_mask(), b.prefix_and_mask());
        if (a_prefix, a_mask) == (b_prefix, b_mask)
            || (a_mask > b_mask && above(b_prefix, a_mask) == a_prefix)
        {
            self.under(a, mine, theirs)
        } else if b_mask > a_mask && above(a_prefix, b_mask) == b_prefix {
            self.under(b, mine, theirs)
        } else {
            link(self.trees(mine, None), self.trees(None, theirs))
        }
    }

    /// Merges two trees whose keys all lie in the range of `wider`, which is one of them.
    fn under(
        &self,
        wider: &Node<V>,
        mine: Option<&Node<V>>,
        theirs: Option<&Node<V>>,
    ) -> Subtree<V> {
        let (prefix, mask) = wider.prefix_and_mask();
        if mask == 0 {
            return self.leaves(prefix, mine, theirs);
        }
        let [low, high] =
            [0, 1].map(|side| self.trees(part(mine, mask, side), part(theirs, mask, side)));
        let is_reused = |node: &&Node<V>| match node {
            Node::Branch(branch) => {
                same(Some(&branch.halves[0]), low.as_ref())
                    && same(Some(&branch.halves[1]), high.as_ref())
            }
            Node::Leaf(_) => false,
        };
        mine.into_iter().chain(theirs).find(is_reused).cloned().or_else(|| link(low, high))
    }

    fn leaves(&self, number: u32, mine: Option<&Node<V>>, theirs: Option<&Node<V>>) -> Subtree<V> {
        let empty = [const { None }; WIDTH];
        let [my_values, their_values] = [mine, theirs].map(|node| match node {
            Some(Node::Leaf(leaf)) => &leaf.values,
            _ => &empty,
        });
        let mut values = [const { None }; WIDTH];
        let (mut is_mine, mut is_theirs) = (true, true);
        for ((merged, a), b) in values.iter_mut().zip(my_values).zip(their_values) {
            if a.is_none() && b.is_none() {
                continue;
            }
            let mut value = a.as_ref().unwrap_or(self.my_usual).clone();
            if a != b {
                (self.combine)(&mut value, b.as_ref().unwrap_or(self.their_usual));
            }
            *merged = Some(value).filter(|value| value != self.usual);
            is_mine &= merged == a;
            is_theirs &= merged == b;
        }
        match (is_mine, is_theirs) {
            (true, _) => mine.cloned(),
            (_, true) => theirs.cloned(),
            _ if values.iter().all(Option::is_none) => None,
            _ => Some(Node::Leaf(Rc::new(Leaf { number, values }))),
        }
    }
}

/// The keys of `node` that lie on `side` of the bit `mask`.
fn part<V>(node: Option<&Node<V>>, mask: u32, side: usize) -> Option<&Node<V>> {
    match node? {
        Node::Branch(branch) if branch.mask == mask => Some(&branch.halves[side]),
        other => node.filter(|_| half(other.prefix_and_mask().0, mask) == side),
    }
}

#[inline]
fn same<V>(a: Option<&Node<V>>, b: Option<&Node<V>>) -> bool {
    a.zip(b).map_or(a.is_none() && b.is_none(), |(a, b)| a.is(b))
}

impl<K: Key, V: Lattice> SharedMap<K, V> {
    #[inline]
    fn merge(&mut self, other: &Self, combine: impl Fn(&mut V, &V) -> bool) -> bool {
        let is_same = same(self.root.as_ref(), other.root.as_ref()) && self.usual == other.usual;
        !is_same && self.merge_different(other, combine)
    }

    fn merge_different(&mut self, other: &Self, combine: impl Fn(&mut V, &V) -> bool) -> bool {
        let mut usual = self.usual.clone();
        let usual_changed = combine(&mut usual, &other.usual);
        let merge = Merge {
            combine,
            my_usual: &self.usual,
            their_usual: &other.usual,
            usual: &usual,
            usual_changed,
        };
        let root = merge.trees(self.root.as_ref(), other.root.as_ref());
        let changed = usual_changed || !same(root.as_ref(), self.root.as_ref());
        (self.root, self.usual) = (root, usual);
        changed
    }
}

impl<K: Key, V: Lattice> Lattice for SharedMap<K, V> {
    fn join(&mut self, other: &Self) -> bool {
        self.merge(other, V::join)
    }

    fn widen(&mut self, other: &Self) -> bool {
        self.merge(other, V::widen)
    }

    fn is_bottom(&self) -> bool {
        self.root.is_none() && self.usual.is_bottom()
    }

    fn is_top(&self) -> bool {
        self.root.is_none() && self.usual.is_top()
    }
}

impl<K, V: PartialEq> PartialEq for SharedMap<K, V> {
    fn eq(&self, other: &Self) -> bool {
        self.usual == other.usual && self.root == other.root
    }
}

impl<K: Key, V: Clone + PartialEq + Default> Default for SharedMap<K, V> {
    fn default() -> Self {
        Self::filled(V::default())
    }
}

impl<K: Key + fmt::Debug, V: Clone + PartialEq + fmt::Debug> fmt::Debug for SharedMap<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).entry(&format_args!("_"), &self.usual).finish()
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    thread_local!(static JOINS: Cell<usize> = const { Cell::new(0) });

    /// The greater number, with a count of the joins.
    #[derive(Clone, Debug, Default, PartialEq)]
    struct Counted(u32);

    impl Lattice for Counted {
        fn join(&mut self, other: &Self) -> bool {
            JOINS.set(JOINS.get() + 1);
            let greater = self.0.max(other.0);
            std::mem::replace(&mut self.0, greater) != greater
        }
    }

    #[test]
    fn a_join_looks_only_at_the_keys_that_two_copies_have_changed() {
        let mut mine = SharedMap::default();
        (0..10_000).for_each(|key: u32| mine.set(key, Counted(1)));
        let mut theirs = mine.clone();
        mine.set(17, Counted(2));
        theirs.set(9_000, Counted(3));

        assert!(mine.join(&theirs));
        // One join is of the usual values.
        assert_eq!(JOINS.get(), 3);
        assert_eq!([16, 17, 9_000].map(|key| mine.get(key).0), [1, 2, 3]);
        assert_eq!(theirs.get(17).0, 1);
    }

    #[test]
    fn the_shape_depends_on_the_keys_alone() {
        let set = |keys: &[u32]| {
            let mut set = SharedSet::default();
            keys.iter().for_each(|&key| set.set(key, !*set.get(key)));
            set
        };
        let roundabout = set(&[u32::MAX, 5, 0, 8, 5, 1]);
        assert_eq!(roundabout, set(&[0, 1, 8, u32::MAX]));
        assert_eq!(roundabout.iter().map(|entry| entry.0).collect::<Vec<_>>(), [0, 1, 8, u32::MAX]);
    }
}
