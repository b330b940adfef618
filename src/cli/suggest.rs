//! Help for a name that is not known.

use std::collections::BTreeSet;

/// The nearest of `known`, or all of them if none is near.
pub(super) fn instead_of(name: &str, known: &[&str]) -> String {
    let lower = name.to_lowercase();
    let nearest =
        known.iter().map(|candidate| (strsim::osa_distance(candidate, &lower), candidate)).min();
    match nearest.filter(|(distance, _)| *distance <= name.len().div_ceil(3)) {
        Some((_, nearest)) => format!("did you mean `{nearest}`?"),
        None => {
            let all: BTreeSet<_> = known.iter().map(|name| format!("`{name}`")).collect();
            format!("the choices are {}", Vec::from_iter(all).join(", "))
        }
    }
}
