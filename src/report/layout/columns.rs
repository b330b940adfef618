//! Stacks straight runs of nodes into columns, and says how far down each column stands.
//!
//! Most nodes of an `expr` graph are in such runs, so the layout proper has few things to place.

use crate::report::node::NodeKind;
use crate::report::picture::{Arrow, ArrowKind, Picture};

pub(super) struct Columns<'a> {
    /// The nodes of each column, from the top. Flow starts in the first column.
    pub nodes: Vec<Vec<usize>>,
    /// By column. Only an arrow that closes a loop does not lead to a greater rank.
    pub ranks: Vec<usize>,
    /// By column: the arrows out of its last node, each with the column where it ends.
    pub exits: Vec<Vec<(usize, &'a Arrow)>>,
}

impl<'a> Columns<'a> {
    pub fn of(picture: &'a Picture) -> Self {
        let count = picture.nodes.len();
        let (mut outgoing, mut arrivals) = (vec![Vec::new(); count], vec![0; count]);
        for arrow in &picture.arrows {
            outgoing[arrow.from].push(arrow);
            arrivals[arrow.to] += 1;
        }
        let below = |&node: &usize| match outgoing[node][..] {
            [Arrow { to, label, kind: ArrowKind::Plain, .. }] if label.is_empty() => {
                Some(*to).filter(|&to| to > node && arrivals[to] == 1)
            }
            _ => None,
        };
        let (mut nodes, mut column_of) = (Vec::new(), vec![usize::MAX; count]);
        for top in 0..count {
            if column_of[top] == usize::MAX {
                let run: Vec<_> = std::iter::successors(Some(top), below).collect();
                run.iter().for_each(|&node| column_of[node] = nodes.len());
                nodes.push(run);
            }
        }
        let exits_of = |run: &Vec<usize>| {
            let arrows = run.last().into_iter().flat_map(|&last| &outgoing[last]);
            arrows.map(|&arrow| (column_of[arrow.to], arrow)).collect()
        };
        let exits = nodes.iter().map(exits_of).collect();
        let mut columns = Columns { nodes, ranks: Vec::new(), exits };
        let exit = picture.nodes.iter().position(|node| node.kind == NodeKind::Exit);
        columns.ranks = columns.ranks(exit.map(|node| column_of[node]));
        columns
    }

    /// Each column stands as high as it can, except that what follows a loop stands below the
    /// loop's body, and `exit` below everything.
    fn ranks(&self, exit: Option<usize>) -> Vec<usize> {
        let order = self.flow_order();
        let mut position = vec![0; order.len()];
        order.iter().enumerate().for_each(|(index, &column)| position[column] = index);
        let mut ranks: Vec<_> = (0..order.len()).map(|column| usize::from(column > 0)).collect();
        for &column in &order {
            for &(to, _) in &self.exits[column] {
                let is_later = |other: &usize| position[*other] > position[column];
                let after_loop = if is_later(&to) { &[][..] } else { &self.exits[to] };
                for lower in after_loop.iter().map(|exit| exit.0).chain([to]).filter(is_later) {
                    ranks[lower] = ranks[lower].max(ranks[column] + 1);
                }
            }
        }
        if let Some(exit) = exit.filter(|&exit| exit > 0 && self.exits[exit].is_empty()) {
            let others = ranks.iter().enumerate().filter(|(column, _)| *column != exit);
            ranks[exit] = others.map(|(_, rank)| rank + 1).max().unwrap_or_default();
        }
        ranks
    }

    /// Reverse postorder, with a column's first exit (the body of a loop) before its others.
    fn flow_order(&self) -> Vec<usize> {
        let (mut order, mut is_seen) = (Vec::new(), vec![false; self.nodes.len()]);
        for root in 0..self.nodes.len() {
            if std::mem::replace(&mut is_seen[root], true) {
                continue;
            }
            let mut path = vec![(root, self.exits[root].iter())];
            while let Some((column, exits)) = path.last_mut() {
                match exits.next_back() {
                    Some(&(to, _)) if std::mem::replace(&mut is_seen[to], true) => {}
                    Some(&(to, _)) => path.push((to, self.exits[to].iter())),
                    None => {
                        order.push(*column);
                        path.pop();
                    }
                }
            }
        }
        order.reverse();
        order
    }
}
