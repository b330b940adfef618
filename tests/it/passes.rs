//! The solver and the lattices, as the author of a pass meets them; `liveness` and `reaching`.

use std::collections::BTreeMap;

use insta::assert_snapshot;
use proptest::prelude::*;
use semflow::cfg::{Action, Cfg, Effect};
use semflow::lattice::{BitSet, Flat, Lattice, SharedMap, Variables, check_laws};
use semflow::names::{FunctionId, VariableId};
use semflow::solver::{Analysis, Direction, Point, solve, watch};
use semflow::{GraphKind, Graphs, Mode, Source, languages};

use crate::support::analyze;

const SHARING: &str = "g = 0;\nf = fun() { global g; g = g + 1; };\nx = 1;\nif (input() == \"\") { x = 2; f(); }\nprint(x + g);\nx = 3;\n";

#[test]
fn liveness() {
    assert_snapshot!(analyze("liveness", "a.ms", SHARING).stdout);
}

#[test]
fn reaching() {
    assert_snapshot!(analyze("reaching", "a.ms", SHARING).stdout);
}

fn with_graph<T>(source: &str, inspect: impl FnOnce(&Cfg) -> T) -> T {
    let language = languages::imp();
    let program = language.load(Source::new("a", source)).unwrap();
    inspect(
        &Graphs::new(GraphKind::Stmt, Mode::Compiled)
            .build(&language, &program, FunctionId::MAIN)
            .unwrap(),
    )
}

/// The most writes on a path, where `u32::MAX` is any number.
#[derive(Clone, Debug, PartialEq)]
struct Most<const WIDENS: bool>(u32);

impl<const WIDENS: bool> Lattice for Most<WIDENS> {
    fn join(&mut self, other: &Self) -> bool {
        let before = self.0;
        self.0 = before.max(other.0);
        self.0 != before
    }

    fn widen(&mut self, other: &Self) -> bool {
        self.join(&Most(if WIDENS && other.0 > self.0 { u32::MAX } else { other.0 }))
    }
}

struct Writes<const WIDENS: bool, const FORWARD: bool>;

impl<const WIDENS: bool, const FORWARD: bool> Analysis for Writes<WIDENS, FORWARD> {
    type State = Most<WIDENS>;
    const NAME: &'static str = "writes";
    const DIRECTION: Direction = if FORWARD { Direction::Forward } else { Direction::Backward };

    fn boundary(&self) -> Self::State {
        Most(0)
    }

    fn effect(&self, most: &mut Self::State, effect: Effect) {
        most.0 = most.0.saturating_add(matches!(effect.action, Action::Write { .. }).into());
    }
}

#[test]
fn a_cursor_finds_the_state_at_any_node_in_either_direction() {
    with_graph("a := 1; b := 2; if a then c := 3 else skip; d := 4", |cfg| {
        let (forward, backward) =
            (solve(cfg, Writes::<true, true>).unwrap(), solve(cfg, Writes::<true, false>).unwrap());
        let (mut forward, mut backward) = (forward.cursor(), backward.cursor());
        for (text, wanted) in [
            ("d := 4", [3, 4, 1, 0]),
            ("b := 2", [1, 2, 3, 2]),
            ("a := 1", [0, 1, 4, 3]),
            ("skip", [2, 2, 1, 1]),
        ] {
            let node = cfg
                .nodes()
                .find(|&node| cfg.program().source().slice(cfg.span(node)) == text)
                .unwrap();
            let found = [
                forward.before(node).unwrap().0,
                forward.after(node).unwrap().0,
                backward.before(node).unwrap().0,
                backward.after(node).unwrap().0,
            ];
            assert_eq!(found, wanted, "{text}");
        }
    });
}

#[test]
fn watching_shows_a_loop_in_each_round_and_ends_with_the_solution() {
    with_graph("a := 1; while a do b := 1; c := 2", |cfg| {
        let (mut watched, mut solved) = (BTreeMap::<_, Vec<_>>::new(), BTreeMap::new());
        let note = |point: Point, state: &Most<true>| {
            if let Point::Node(node) = point {
                watched.entry(node).or_default().push(state.0)
            }
        };
        watch(cfg, &Writes::<true, true>, note).unwrap();
        solve(cfg, Writes::<true, true>).unwrap().replay(|point, state| {
            if let Point::Node(node) = point {
                solved.insert(node, state.0);
            }
        });
        assert!(watched.values().any(|rounds| *rounds == [1, u32::MAX]), "{watched:?}");
        let last = watched.into_iter().map(|(node, rounds)| (node, rounds[rounds.len() - 1]));
        assert_eq!(last.collect::<BTreeMap<_, _>>(), solved);
    });
}

#[test]
fn widening_ends_an_endless_chain_and_without_it_the_pass_is_named() {
    with_graph("while a do b := 1", |cfg| {
        assert_eq!(
            solve(cfg, Writes::<true, true>).unwrap().cursor().before(cfg.exit()),
            Some(&Most(u32::MAX))
        );
        assert_eq!(
            solve(cfg, Writes::<false, true>).err().unwrap().message(),
            "the pass `writes` does not converge"
        );
    });
}

#[test]
fn the_ready_lattices_keep_the_laws() {
    let flats = [Flat::Bottom, Flat::Exactly(1), Flat::Exactly(2), Flat::Top];
    check_laws(&flats).unwrap();
    check_laws(&[None, Some(false), Some(true)]).unwrap();
    check_laws(&[flats.map(|flat| (flat, false)), flats.map(|flat| (flat, true))].concat())
        .unwrap();
    check_laws(&[0, 1, 2, 3, 6].map(|bits| BitSet::with_capacity_and_blocks(8, [bits]))).unwrap();
    with_graph("a := b", |cfg| {
        let with = |variable, value| {
            let mut variables = Variables::exposed_to_writes(cfg, Flat::Top);
            variables.set(VariableId::new(variable), value);
            variables
        };
        check_laws(&[flats.map(|flat| with(0, flat)), flats.map(|flat| with(1, flat))].concat())
            .unwrap();
    });
}

#[test]
fn a_broken_law_is_found() {
    #[derive(Clone, Debug, PartialEq)]
    struct Latest(u8);
    impl Lattice for Latest {
        fn join(&mut self, other: &Self) -> bool {
            std::mem::replace(self, other.clone()) != *other
        }
    }
    assert_eq!(check_laws(&[Latest(1), Latest(2)]).unwrap_err().law, "join is commutative");
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::default() })]

    /// The maps grow from one another, so that they share structure.
    #[test]
    fn shared_maps_join_by_key(usual in [0..4usize, 0..4, 0..4], edits in prop::collection::vec((0..5usize, 0..12usize, 0..5usize), 0..60)) {
        const KEYS: [u32; 12] = [0, 1, 2, 3, 4, 7, 8, 9, 100, 1 << 20, 1 << 31, u32::MAX];
        let values = [Flat::Bottom, Flat::Exactly(1), Flat::Exactly(2), Flat::Top];
        let mut maps = [0, 0, 1, 1, 2].map(|index| (SharedMap::filled(values[usual[index]]), [values[usual[index]]; 12]));
        for (map, key, value) in edits {
            match values.get(value) {
                Some(&value) => {
                    maps[map].0.set(KEYS[key], value);
                    maps[map].1[key] = value;
                }
                None => maps[map] = maps[key % 5].clone(),
            }
        }
        for ((map, model), (other, other_model)) in maps.iter().zip(maps.iter().cycle().skip(1)) {
            let (mut map, mut model) = (map.clone(), *model);
            map.join(other);
            for (mine, other) in model.iter_mut().zip(other_model) {
                mine.join(other);
            }
            prop_assert_eq!(KEYS.map(|key| *map.get(key)), model);
        }
        prop_assert_eq!(check_laws(&maps.map(|map| map.0)), Ok(()));
    }
}
