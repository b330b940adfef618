//! Follows each piece of syntax through the rules, to find what they do with its names.
//!
//! `Increase(x, n) ~> Assign(x, Add(Var(x), n))` hands its name to the rules of `Assign` and `Var`,
//! and those hand it to a primitive that writes and one that reads. A name's use can depend on where
//! its construct stands: `Assign(Var(x), v)` writes a name that `Var` alone would read.

use std::collections::BTreeSet;

use semflow_framework::signature::{Role, Signature};

use crate::rules::{Author, Callee, Head, MatchType, Pattern, Rule, RuleIndex};

/// All that a term can be matched against.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Fate {
    /// Whether that includes the whole left side of each rule.
    is_evaluated: bool,
    /// Indexes [`Uses::spots`].
    spots: BTreeSet<usize>,
}

impl Fate {
    pub const EVALUATED: Fate = Fate { is_evaluated: true, spots: BTreeSet::new() };

    /// Says whether that has added anything.
    fn add(&mut self, other: &Fate) -> bool {
        let before = (self.is_evaluated, self.spots.len());
        self.is_evaluated |= other.is_evaluated;
        self.spots.extend(&other.spots);
        before != (self.is_evaluated, self.spots.len())
    }
}

/// A part of the left side of a rule.
#[derive(Default)]
struct Spot {
    head: Option<Head>,
    args: Vec<usize>,
    /// For a variable: whether it matches code, where the rule puts what it matches, and the roles
    /// of the primitives that it hands that to.
    takes_code: bool,
    onward: Fate,
    roles: Vec<Role>,
}

pub(super) struct Uses {
    spots: Vec<Spot>,
    /// The spots of whole left sides, and an index into those.
    roots: Vec<usize>,
    by_head: RuleIndex,
}

impl Uses {
    pub fn new(signature: &Signature, rules: &[Rule]) -> Self {
        let rules: Vec<_> = rules.iter().filter(|rule| rule.author != Author::PassOn).collect();
        let by_head = RuleIndex::new(rules.iter().map(|rule| rule.left.head()));
        let mut uses = Uses { spots: Vec::new(), roots: Vec::new(), by_head };
        let mut bound = Vec::new();
        for rule in &rules {
            let mut spots = vec![None; rule.variables.len()];
            let root = uses.add_spots(rule, &rule.left, &mut spots);
            uses.roots.push(root);
            if let Some(stepped) = rule.step().and_then(|(from, _)| spots[from]) {
                uses.spots[stepped].onward.is_evaluated = true;
            }
            for call in rule.leading_calls() {
                if let (Callee::Primitive(id), Some(&Pattern::Variable(first))) =
                    (call.callee, call.args.first())
                    && let Some(spot) = spots[first]
                {
                    // What is computed for a declaration, such as a new array, is there to be read.
                    uses.spots[spot].roles.push(
                        match (signature.primitive(id).role, &call.args[..]) {
                            (Role::Declares, [_, Pattern::Variable(_)]) => Role::Writes,
                            (role, _) => role,
                        },
                    );
                }
            }
            bound.push(spots);
        }
        loop {
            let mut has_grown = false;
            for (rule, spots) in rules.iter().zip(&bound) {
                has_grown |= uses.build(&rule.right, Fate::EVALUATED, spots);
            }
            if !has_grown {
                return uses;
            }
        }
    }

    fn add_spots(&mut self, rule: &Rule, pattern: &Pattern, bound: &mut [Option<usize>]) -> usize {
        let args = pattern.args().iter().map(|arg| self.add_spots(rule, arg, bound)).collect();
        let mut spot = Spot { head: pattern.head(), args, ..Spot::default() };
        if let Pattern::Variable(variable) = *pattern {
            spot.takes_code = rule.variables[variable].accepts.accepts(MatchType::CODE);
            bound[variable] = Some(self.spots.len());
        }
        self.spots.push(spot);
        self.spots.len() - 1
    }

    /// Notes that a rule builds `pattern`, which then has `fate`. Says whether that is news.
    fn build(&mut self, pattern: &Pattern, fate: Fate, bound: &[Option<usize>]) -> bool {
        match pattern {
            Pattern::Variable(variable) => {
                bound[*variable].is_some_and(|spot| self.spots[spot].onward.add(&fate))
            }
            Pattern::Constant(_) => false,
            Pattern::Node(head, args) => {
                let (fate, mut has_grown) = (self.follow(fate, true), false);
                for (position, arg) in args.iter().enumerate() {
                    has_grown |= self.build(arg, self.child(&fate, *head, position), bound);
                }
                has_grown
            }
        }
    }

    /// `fate`, with all that its variables lead on to.
    fn follow(&self, mut fate: Fate, is_code: bool) -> Fate {
        let mut waiting: Vec<_> = fate.spots.iter().copied().collect();
        while let Some(spot) = waiting.pop() {
            let spot = &self.spots[spot];
            if spot.takes_code || !is_code {
                fate.is_evaluated |= spot.onward.is_evaluated;
                waiting.extend(spot.onward.spots.iter().filter(|&&next| fate.spots.insert(next)));
            }
        }
        fate
    }

    /// The fate of the child at `position`, in a term that has `head` and `fate`.
    pub fn child(&self, fate: &Fate, head: Head, position: usize) -> Fate {
        let rules = if fate.is_evaluated { self.by_head.get(head) } else { &[] };
        let spots = rules.iter().map(|&rule| &self.roots[rule]).chain(&fate.spots);
        let matching = spots.map(|&spot| &self.spots[spot]).filter(|spot| spot.head == Some(head));
        Fate { is_evaluated: false, spots: matching.map(|spot| spot.args[position]).collect() }
    }

    /// The fate of the items of a list that has `fate`.
    pub fn items(&self, mut fate: Fate) -> Fate {
        loop {
            fate = self.follow(fate, true);
            if !fate.add(&self.child(&fate, Head::Cons, 1)) {
                return self.child(&fate, Head::Cons, 0);
            }
        }
    }

    /// What of `fate` matters to the names inside a construct. Code that no rule looks at, such as
    /// that of a function, counts as evaluated.
    pub fn context(&self, fate: Fate) -> Fate {
        let mut fate = self.follow(fate, true);
        fate.spots.retain(|&spot| !self.spots[spot].args.is_empty());
        fate.is_evaluated |= fate.spots.is_empty();
        fate
    }

    /// The roles of the primitives that get a name with `fate` as their first argument.
    pub fn roles(&self, fate: Fate) -> Vec<Role> {
        self.follow(fate, false)
            .spots
            .iter()
            .flat_map(|&spot| &self.spots[spot].roles)
            .copied()
            .collect()
    }
}
