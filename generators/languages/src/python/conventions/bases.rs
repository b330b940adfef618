//! The order in which a class searches its bases: the C3 linearisation.

use rustc_hash::FxHashMap;

/// Merges `orders` so that each keeps its order, and so do their first classes.
pub(super) fn linearise(orders: &[&[u32]]) -> Option<Vec<u32>> {
    if let [only] = orders {
        return Some(only.to_vec());
    }
    let bases: Vec<u32> = orders.iter().filter_map(|order| order.first().copied()).collect();
    let mut lists: Vec<&[u32]> = orders.iter().copied().chain([&bases[..]]).collect();
    // By class: the number of lists in which another must come before it.
    let mut waits = FxHashMap::<u32, usize>::default();
    for &class in lists.iter().flat_map(|list| list.iter().skip(1)) {
        *waits.entry(class).or_default() += 1;
    }
    let mut merged = Vec::new();
    loop {
        lists.retain(|list| !list.is_empty());
        if lists.is_empty() {
            return Some(merged);
        }
        let is_free = |class: &u32| waits.get(class).is_none_or(|&count| count == 0);
        let next = lists.iter().map(|list| list[0]).find(is_free)?;
        merged.push(next);
        for list in lists.iter_mut().filter(|list| list[0] == next) {
            *list = &list[1..];
            if let Some(count) = list.first().and_then(|head| waits.get_mut(head)) {
                *count -= 1;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::linearise;

    #[test]
    fn a_shared_base_comes_after_all_that_derive_from_it() {
        assert_eq!(linearise(&[&[1, 0], &[2, 0]]), Some(vec![1, 2, 0]));
        assert_eq!(linearise(&[&[6, 3, 4, 0], &[7, 3, 5, 0]]), Some(vec![6, 7, 3, 4, 5, 0]));
        assert_eq!(linearise(&[]), Some(vec![]));
    }

    #[test]
    fn bases_that_contradict_each_other_have_no_order() {
        assert_eq!(linearise(&[&[0], &[1, 0]]), None);
        assert_eq!(linearise(&[&[3, 1, 2], &[4, 2, 1]]), None);
        assert_eq!(linearise(&[&[1], &[1]]), None);
    }
}
