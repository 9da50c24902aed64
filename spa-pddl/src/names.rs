//! Look-up of names, and what to say about one that is not there.

/// Names longer than this get no suggestion, since comparing two takes quadratic time.
const LONGEST_SUGGESTED: usize = 64;
/// The most names that are compared for one suggestion.
const MOST_COMPARED: usize = 20_000;

/// Never iterated, so its order shows nowhere.
pub(crate) type Map<K, V> = foldhash::HashMap<K, V>;

/// Says that `name` is not a known `what`, and suggests the nearest of `known`.
#[cold]
pub(crate) fn unknown<'a>(what: &str, name: &str, known: impl Iterator<Item = &'a str>) -> String {
    match nearest(name, known) {
        Some(near) => format!("unknown {what} `{name}`; did you mean `{near}`?"),
        None => format!("unknown {what} `{name}`"),
    }
}

/// The one of `known` that `name` is most likely a misspelling of.
pub(crate) fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    if name.len() > LONGEST_SUGGESTED {
        return None;
    }
    let (name, reach) = (name.to_lowercase(), name.len().div_ceil(3));
    known
        .filter(|other| other.len().abs_diff(name.len()) <= reach)
        .take(MOST_COMPARED)
        .map(|other| (strsim::osa_distance(&name, &other.to_lowercase()), other))
        .filter(|&(distance, _)| distance <= reach && distance < name.len())
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, other)| other)
}

/// Says that `name` was given the wrong number of arguments.
#[cold]
pub(crate) fn wrong_arity(name: &str, wanted: usize, given: usize) -> String {
    let plural = if wanted == 1 { "" } else { "s" };
    format!("`{name}` takes {wanted} argument{plural}, but has {given} here")
}
