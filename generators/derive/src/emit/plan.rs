//! Chooses the plainest Rust for each piece of a projected pattern, and the order to write them in.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::algo::{dominators, kosaraju_scc};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{DfsPostOrder, Walker};

use super::project::{Piece, project, substitute, targets};
use crate::patterns::{Arg, GraphPattern, Move, Split, Var};
use crate::rewrite::Case;

/// How a piece is written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// It is built once, when all flows into it are known.
    Join,
    /// It is built once, and later pieces jump back to it.
    Loop,
    /// It goes through this list, in a `for` loop.
    Each(Arg),
    /// It is built once for each value of its parameters, from a worklist.
    Agenda,
}

pub(super) struct Plan {
    /// Their parameters are only those that vary and are used.
    pub pieces: Vec<Piece>,
    pub forms: Vec<Form>,
    /// The strongly connected groups of pieces, in the order to write them.
    pub groups: Vec<Vec<usize>>,
    pub used: BTreeSet<Var>,
    /// The variables that are bound in an inner block of the Rust function.
    pub inner: BTreeSet<Var>,
}

pub(super) fn plan(pattern: &GraphPattern, keeps_result: bool) -> Plan {
    let mut pieces = project(pattern);
    for piece in pieces.iter_mut().filter(|_| !keeps_result) {
        piece.body.rewrite(&mut |next| {
            if let Move::Finish(result) = next {
                *result = Arg::Forgotten;
            }
        });
    }
    drop_idle_splits(&mut pieces);
    let loops = Loops::of(&pieces);
    let used = used_variables(&pieces);
    // Which parameters vary depends on the forms and the reverse, so start from the best case.
    let mut needs_agenda = loops.is_irreducible.clone();
    loop {
        let inner = inner_variables(&pieces, &needs_agenda);
        let fixed = fixed_parameters(&pieces, &inner);
        let is_kept = |parameter: &Var| used.contains(parameter) && !fixed.contains_key(parameter);
        let lean = without_parameters(&pieces, &fixed, is_kept);
        let mut forms = vec![Form::Join; pieces.len()];
        for group in &loops.groups {
            let is_key = |&parameter: &Var| pattern.unknowns[parameter].kind.is_known_to_builder();
            let keys: Vec<_> = group
                .iter()
                .flat_map(|&piece| lean[piece].parameters.iter().copied().filter(is_key))
                .collect();
            for &piece in group {
                forms[piece] = match (&group[..], &keys[..]) {
                    _ if needs_agenda[piece] => Form::Agenda,
                    (_, []) if loops.is_loop_head[piece] => Form::Loop,
                    (_, []) => Form::Join,
                    ([_], &[key]) if pattern.unknowns[key].kind.is_list() => {
                        each(&lean, piece, key, &inner).map_or(Form::Agenda, Form::Each)
                    }
                    _ => Form::Agenda,
                };
            }
        }
        let agendas: Vec<_> = forms.iter().map(|form| *form == Form::Agenda).collect();
        if agendas == needs_agenda {
            return Plan {
                used: used_variables(&lean),
                pieces: lean,
                forms,
                groups: loops.groups,
                inner,
            };
        }
        needs_agenda = agendas;
    }
}

/// The loops among the pieces.
struct Loops {
    groups: Vec<Vec<usize>>,
    is_loop_head: Vec<bool>,
    /// Whether the piece is in a loop with several ways in.
    is_irreducible: Vec<bool>,
}

impl Loops {
    fn of(pieces: &[Piece]) -> Self {
        let edges = pieces
            .iter()
            .enumerate()
            .flat_map(|(from, piece)| targets(&piece.body).into_iter().map(move |to| (from, to)));
        let edges: Vec<_> = edges.collect();
        let mut graph = DiGraph::<(), (), usize>::default();
        let nodes: Vec<_> = pieces.iter().map(|_| graph.add_node(())).collect();
        graph.extend_with_edges(&edges);

        let mut rank = vec![0; pieces.len()];
        for (finished, node) in DfsPostOrder::new(&graph, nodes[0]).iter(&graph).enumerate() {
            rank[node.index()] = pieces.len() - finished;
        }
        let mut groups: Vec<Vec<_>> = kosaraju_scc(&graph)
            .iter()
            .map(|group| group.iter().map(|node| node.index()).collect())
            .collect();
        groups.iter_mut().for_each(|group| group.sort_by_key(|&piece| rank[piece]));
        groups.sort_by_key(|group| rank[group[0]]);

        let dominators = dominators::simple_fast(&graph, nodes[0]);
        let (mut is_loop_head, mut is_irreducible) =
            (vec![false; pieces.len()], vec![false; pieces.len()]);
        for &(from, to) in edges.iter().filter(|(from, to)| rank[*from] >= rank[*to]) {
            is_loop_head[to] = true;
            if !dominators
                .dominators(nodes[from])
                .is_some_and(|mut above| above.any(|node| node == NodeIndex::new(to)))
            {
                groups
                    .iter()
                    .filter(|group| group.contains(&to))
                    .flatten()
                    .for_each(|&piece| is_irreducible[piece] = true);
            }
        }
        Loops { groups, is_loop_head, is_irreducible }
    }
}

/// Removes the splits that can go only one way and give nothing that is used.
fn drop_idle_splits(pieces: &mut [Piece]) {
    let used = used_variables(pieces);
    for piece in pieces {
        piece.body.rewrite(&mut |next| {
            while let Move::Split {
                split: Split::Constructor { children, is_certain: true, .. },
                yes,
                ..
            } = next
                && !children.iter().any(|child| used.contains(child))
            {
                *next = std::mem::replace(yes, Move::Stop);
            }
        });
    }
}

/// Each parameter, with an argument that is passed for it.
fn arguments(pieces: &[Piece]) -> Vec<(Var, &Arg)> {
    let moves = pieces.iter().flat_map(|piece| piece.body.all());
    let gos = moves.filter_map(|next| {
        if let Move::Go { state, args } = next { Some((*state, args)) } else { None }
    });
    gos.flat_map(|(piece, args)| pieces[piece].parameters.iter().copied().zip(args)).collect()
}

/// A `Go` only passes its arguments on, and a branch on named values has no guard.
fn reads_its_args(next: &Move) -> bool {
    match next {
        Move::Go { .. } => false,
        Move::Test { cases, .. } => cases.iter().any(|case| matches!(case.0, Case::Constant(_))),
        _ => true,
    }
}

/// The variables that something needs, other than a parameter which nothing needs.
fn used_variables(pieces: &[Piece]) -> BTreeSet<Var> {
    let mut used = BTreeSet::new();
    for next in pieces.iter().flat_map(|piece| piece.body.all()).filter(|next| reads_its_args(next))
    {
        used.extend(next.args().into_iter().filter_map(Arg::var));
    }
    let arguments = arguments(pieces);
    loop {
        let passed = arguments
            .iter()
            .filter(|(parameter, _)| used.contains(parameter))
            .filter_map(|(_, arg)| arg.var());
        let more: Vec<_> = passed.filter(|var| !used.contains(var)).collect();
        if more.is_empty() {
            return used;
        }
        used.extend(more);
    }
}

fn inner_variables(pieces: &[Piece], needs_agenda: &[bool]) -> BTreeSet<Var> {
    let mut inner = BTreeSet::new();
    let mut waiting: Vec<_> =
        pieces.iter().map(|piece| &piece.body).zip(needs_agenda.iter().copied()).collect();
    while let Some((next, is_inner)) = waiting.pop() {
        match next {
            Move::Apply { result, .. }
            | Move::Evaluate { result, .. }
            | Move::Recur { result, .. }
                if is_inner =>
            {
                inner.extend([*result])
            }
            Move::Split { split: Split::List { first, rest }, .. } => inner.extend([*first, *rest]),
            Move::Split { split: Split::Constructor { children, .. }, .. } => {
                inner.extend(children)
            }
            _ => {}
        }
        let (handlers, mut branches) = (next.handlers(), next.branches());
        branches.truncate(branches.len() - handlers.len());
        let is_nested = is_inner || matches!(next, Move::Split { .. });
        waiting.extend(branches.into_iter().map(|branch| (branch, is_nested)));
        for handler in handlers {
            let is_nested = is_inner || handler.label.is_some();
            inner.extend(handler.label.iter().chain(&handler.payload).filter(|_| is_nested));
            waiting.push((&handler.then, is_nested));
        }
    }
    inner
}

/// The parameters that always get one and the same argument, which is in scope everywhere.
fn fixed_parameters(pieces: &[Piece], inner: &BTreeSet<Var>) -> BTreeMap<Var, Arg> {
    let arguments = arguments(pieces);
    let is_parameter = |var: &Var| pieces.iter().any(|piece| piece.parameters.contains(var));
    // Absent: nothing is passed yet. `None`: it varies.
    let mut known: BTreeMap<Var, Option<Arg>> = BTreeMap::new();
    loop {
        let before = known.clone();
        for &(parameter, arg) in &arguments {
            let passed = match arg.var() {
                Some(var) if inner.contains(&var) => Some(None),
                Some(var) if is_parameter(&var) => known.get(&var).cloned(),
                _ => Some(Some(arg.clone())),
            };
            if let Some(passed) = passed {
                known
                    .entry(parameter)
                    .or_insert_with(|| passed.clone())
                    .take_if(|old| Some(&*old) != passed.as_ref());
            }
        }
        if known == before {
            return known
                .into_iter()
                .filter_map(|(parameter, arg)| Some((parameter, arg?)))
                .collect();
        }
    }
}

fn without_parameters(
    pieces: &[Piece],
    fixed: &BTreeMap<Var, Arg>,
    is_kept: impl Fn(&Var) -> bool,
) -> Vec<Piece> {
    let lean = |piece: &Piece| {
        let mut body = piece.body.clone();
        substitute(&mut body, |var| fixed.get(&var).cloned());
        body.rewrite(&mut |next| {
            if let Move::Go { state, args } = next {
                let mut parameters = pieces[*state].parameters.iter();
                args.retain(|_| parameters.next().is_some_and(&is_kept));
            }
        });
        Piece {
            name: piece.name.clone(),
            parameters: piece.parameters.iter().copied().filter(&is_kept).collect(),
            body,
        }
    };
    pieces.iter().map(lean).collect()
}

/// The list that `piece` goes through item by item, if that is all it does with its parameter `key`.
fn each(pieces: &[Piece], piece: usize, key: Var, inner: &BTreeSet<Var>) -> Option<Arg> {
    let Move::Split { subject, split: Split::List { rest, .. }, yes, no } = &pieces[piece].body
    else {
        return None;
    };
    let passed: Vec<_> = arguments(pieces)
        .into_iter()
        .filter(|(parameter, _)| *parameter == key)
        .map(|(_, arg)| arg)
        .collect();
    let (again, first): (Vec<&Arg>, Vec<&Arg>) =
        passed.iter().partition(|arg| arg.var() == Some(*rest));
    let uses = |var| {
        pieces[piece]
            .body
            .all()
            .iter()
            .flat_map(|next| next.args())
            .filter(|arg| arg.var() == Some(var))
            .count()
    };
    let list = first.first()?.var()?;
    let is_plain = subject.var() == Some(key)
        && (uses(key), uses(*rest)) == (1, again.len())
        && targets(yes).iter().filter(|&&target| target == piece).count() == again.len()
        && !targets(no).contains(&piece)
        && first.iter().all(|arg| arg.var() == Some(list))
        && !inner.contains(&list)
        && !pieces.iter().any(|piece| piece.parameters.contains(&list));
    is_plain.then_some(Arg::Var(list))
}

#[cfg(test)]
mod tests {
    use semflow_framework::Source;

    use super::*;
    use crate::Semantics;

    /// The forms of the pieces of `Top`, after the one where it starts.
    fn forms(children: &str, rules: &str) -> Vec<Form> {
        let text = format!(
            "sort Exp = Top({children}) | internal Then(first: Exp, second: Exp)
               | internal If(test: Exp, then: Exp, otherwise: Exp) | internal Go(a: [Exp], b: [Exp])
             evaluate Then(first), If(test)  rule then Then(v, x) ~> x
             rule yes If(true, a, _) ~> a  rule no If(false, _, b) ~> b  {rules}"
        );
        let semantics = Semantics::new(Source::new("a.sem", text)).unwrap();
        plan(&semantics.finite_patterns().unwrap().patterns[0], true).forms.split_off(1)
    }

    #[test]
    fn a_straight_line_is_one_piece_and_branches_meet_in_a_join() {
        assert_eq!(forms("a: Exp, b: Exp", "rule top Top(a, b) ~> Then(a, b)"), []);
        let rule = "rule top Top(c, a, b) ~> Then(If(c, a, 0), b)";
        assert_eq!(forms("c: Exp, a: Exp, b: Exp", rule), [Form::Join]);
    }

    #[test]
    fn the_same_syntax_again_is_a_loop() {
        let rule = "rule top Top(c, s) ~> If(c, Then(s, Top(c, s)), 0)";
        assert_eq!(forms("test: Exp, body: Exp", rule), [Form::Loop]);
    }

    #[test]
    fn one_list_is_a_for_loop_and_two_need_a_worklist() {
        let rules = "rule end Top([]) ~> 0  rule next Top([x | xs]) ~> Then(x, Top(xs))";
        assert_eq!(forms("items: [Exp]", rules), [Form::Each(Arg::Var(0))]);
        let rules = "rule top Top(a, b) ~> Go(a, b)  rule end Go([], _) ~> 0
                     rule swap Go([x | xs], b) ~> Then(x, Go(b, xs))";
        let forms = forms("a: [Exp], b: [Exp]", rules);
        assert!(!forms.is_empty() && forms.iter().all(|form| *form == Form::Agenda), "{forms:?}");
    }
}
