//! A persistent map whose join skips what two maps share.
//!
//! It is a Patricia tree: the shape depends on the keys alone, so two maps can be walked side by
//! side and a shared subtree recognised by its address. The persistent maps on crates.io have no
//! merge that does this and also gives absent keys a value.

use std::fmt;
use std::marker::PhantomData;
use std::rc::Rc;

use super::Lattice;

/// What can index a [`SharedMap`]: any of our ids, or a `u32`.
pub trait Key: Copy {
    /// The key as a number.
    fn to_bits(self) -> u32;
    /// The key that [`to_bits`](Self::to_bits) turned into `bits`.
    fn from_bits(bits: u32) -> Self;
}

impl Key for u32 {
    fn to_bits(self) -> u32 {
        self
    }

    fn from_bits(bits: u32) -> Self {
        bits
    }
}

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

type Subtree<V> = Option<Rc<Node<V>>>;

#[derive(Clone)]
enum Node<V> {
    Leaf(u32, V),
    /// Keys that agree with `prefix` above the one-bit `mask`, split by that bit.
    Branch {
        prefix: u32,
        mask: u32,
        halves: [Rc<Node<V>>; 2],
    },
}

impl<V> Node<V> {
    #[inline]
    fn prefix_and_mask(&self) -> (u32, u32) {
        match *self {
            Node::Leaf(key, _) => (key, 0),
            Node::Branch { prefix, mask, .. } => (prefix, mask),
        }
    }
}

#[inline]
fn above(key: u32, mask: u32) -> u32 {
    key & !(mask | (mask - 1))
}

#[inline]
fn half(key: u32, mask: u32) -> usize {
    usize::from(key & mask != 0)
}

/// The union of two trees whose ranges of keys do not overlap.
fn link<V>(a: Subtree<V>, b: Subtree<V>) -> Subtree<V> {
    let (a, b) = match (a, b) {
        (Some(a), Some(b)) => (a, b),
        (a, b) => return a.or(b),
    };
    let (key, other) = (a.prefix_and_mask().0, b.prefix_and_mask().0);
    let mask = 1 << (key ^ other).ilog2();
    let halves = if half(key, mask) == 0 { [a, b] } else { [b, a] };
    Some(Rc::new(Node::Branch { prefix: above(key, mask), mask, halves }))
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

    /// The value of `key`.
    #[inline]
    pub fn get(&self, key: K) -> &V {
        let key = key.to_bits();
        let mut node = self.root.as_deref();
        while let Some(Node::Branch { mask, halves, .. }) = node {
            node = Some(&halves[half(key, *mask)]);
        }
        match node {
            Some(Node::Leaf(found, value)) if *found == key => value,
            _ => &self.usual,
        }
    }

    /// Gives `key` the value `value`.
    pub fn set(&mut self, key: K, value: V) {
        if *self.get(key) == value {
            return;
        }
        let key = key.to_bits();
        match &mut self.root {
            Some(root) if value == self.usual => self.root = without(root, key),
            Some(root) => insert(root, key, value),
            None => self.root = Some(Rc::new(Node::Leaf(key, value))),
        }
    }

    /// The keys that do not have the usual value, in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = (K, &V)> {
        let mut stack: Vec<&Node<V>> = self.root.as_deref().into_iter().collect();
        std::iter::from_fn(move || {
            loop {
                match stack.pop()? {
                    Node::Leaf(key, value) => return Some((K::from_bits(*key), value)),
                    Node::Branch { halves: [low, high], .. } => stack.extend([&**high, &**low]),
                }
            }
        })
    }
}

fn insert<V: Clone>(node: &mut Rc<Node<V>>, key: u32, value: V) {
    let (prefix, mask) = node.prefix_and_mask();
    if prefix != if mask == 0 { key } else { above(key, mask) } {
        if let Some(linked) = link(Some(node.clone()), Some(Rc::new(Node::Leaf(key, value)))) {
            *node = linked;
        }
        return;
    }
    match Rc::make_mut(node) {
        Node::Leaf(_, old) => *old = value,
        Node::Branch { halves, .. } => insert(&mut halves[half(key, mask)], key, value),
    }
}

/// `node` without `key`, which it must hold.
fn without<V>(node: &Rc<Node<V>>, key: u32) -> Subtree<V> {
    let Node::Branch { mask, halves, .. } = &**node else {
        return None;
    };
    let side = half(key, *mask);
    link(without(&halves[side], key), Some(halves[1 - side].clone()))
}

/// One join or widening of two maps.
struct Merge<'a, V> {
    combine: fn(&mut V, &V) -> bool,
    my_usual: &'a V,
    their_usual: &'a V,
    usual: &'a V,
    usual_changed: bool,
}

impl<V: Lattice> Merge<'_, V> {
    /// The merged tree. It is `mine` itself, by address, if nothing changed.
    fn trees(&self, mine: Option<&Rc<Node<V>>>, theirs: Option<&Rc<Node<V>>>) -> Subtree<V> {
        let (a, b) = match (mine, theirs) {
            (None, None) => return None,
            (Some(a), Some(b)) if Rc::ptr_eq(a, b) && !self.usual_changed => return mine.cloned(),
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
        wider: &Rc<Node<V>>,
        mine: Option<&Rc<Node<V>>>,
        theirs: Option<&Rc<Node<V>>>,
    ) -> Subtree<V> {
        let (prefix, mask) = wider.prefix_and_mask();
        let mut originals = mine.into_iter().chain(theirs);
        if mask == 0 {
            let mut value = leaf_value(mine).unwrap_or(self.my_usual).clone();
            (self.combine)(&mut value, leaf_value(theirs).unwrap_or(self.their_usual));
            if value == *self.usual {
                return None;
            }
            let original = originals.find(|leaf| leaf_value(Some(leaf)) == Some(&value));
            return Some(original.cloned().unwrap_or_else(|| Rc::new(Node::Leaf(prefix, value))));
        }
        let [low, high] =
            [0, 1].map(|side| self.trees(part(mine, mask, side), part(theirs, mask, side)));
        let is_reused = |node: &&Rc<Node<V>>| match &***node {
            Node::Branch { halves, .. } => {
                same(Some(&halves[0]), low.as_ref()) && same(Some(&halves[1]), high.as_ref())
            }
            Node::Leaf(..) => false,
        };
        originals.find(is_reused).cloned().or_else(|| link(low, high))
    }
}

fn leaf_value<V>(node: Option<&Rc<Node<V>>>) -> Option<&V> {
    match &**node? {
        Node::Leaf(_, value) => Some(value),
        Node::Branch { .. } => None,
    }
}

/// The keys of `node` that lie on `side` of the bit `mask`.
fn part<V>(node: Option<&Rc<Node<V>>>, mask: u32, side: usize) -> Option<&Rc<Node<V>>> {
    match &**node? {
        Node::Branch { mask: own, halves, .. } if *own == mask => Some(&halves[side]),
        other => node.filter(|_| half(other.prefix_and_mask().0, mask) == side),
    }
}

fn same<V>(a: Option<&Rc<Node<V>>>, b: Option<&Rc<Node<V>>>) -> bool {
    a.map(Rc::as_ptr) == b.map(Rc::as_ptr)
}

impl<K: Key, V: Lattice> SharedMap<K, V> {
    fn merge(&mut self, other: &Self, combine: fn(&mut V, &V) -> bool) -> bool {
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
        fn equal<V: PartialEq>(a: &Rc<Node<V>>, b: &Rc<Node<V>>) -> bool {
            Rc::ptr_eq(a, b)
                || match (&**a, &**b) {
                    (Node::Leaf(a, x), Node::Leaf(b, y)) => a == b && x == y,
                    (Node::Branch { halves: a, .. }, Node::Branch { halves: b, .. }) => {
                        equal(&a[0], &b[0]) && equal(&a[1], &b[1])
                    }
                    _ => false,
                }
        }
        self.usual == other.usual
            && match (&self.root, &other.root) {
                (Some(a), Some(b)) => equal(a, b),
                (a, b) => a.is_none() && b.is_none(),
            }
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
