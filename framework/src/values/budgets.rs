//! What bounds the work of following values across calls. Past a bound, less is known.

/// An instance of a function is visited this many times. Then it is visited once more, taking
/// every value from outside to be unknown.
pub(crate) const VISITS: u32 = 48;

/// The most different lists of arguments that one function is worked out for.
pub(crate) const PARTICULAR_CALLS: usize = 32;

/// The most effects in all functions that are worked out for particular arguments, in a project that
/// has `effects`.
pub(crate) fn particular_effects(effects: usize) -> usize {
    50_000 + effects / 8
}
