//! Lookups in a list of pairs that is sorted by their first parts.

/// The value of `key`, in a list that has each key once.
#[inline]
pub(crate) fn value_of<K: Ord + Copy, V>(pairs: &[(K, V)], key: K) -> Option<&V> {
    Some(&pairs[pairs.binary_search_by_key(&key, |pair| pair.0).ok()?].1)
}

/// All values of `key`, in order.
#[inline]
pub(crate) fn values_of<K: Ord + Copy, V: Copy>(
    pairs: &[(K, V)],
    key: K,
) -> impl Iterator<Item = V> {
    let first = pairs.partition_point(|pair| pair.0 < key);
    pairs[first..].iter().take_while(move |pair| pair.0 == key).map(|pair| pair.1)
}
