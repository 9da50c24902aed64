//! A variable is unmatched if none of its tuples holds in the problem, such as a truck that now
//! starts elsewhere.
//!
//! Every free object gives the same loss in its place, but few can run its steps. It gets the one
//! that the initial facts put nearest to where it used to be: the truck of that city, not of
//! another.

use super::pair::{Matched, Pair, TUPLE_WORK};
use crate::library::graph::Graph;
use crate::meter::Meter;
use crate::model::ObjectId;

/// Variables that are placed again, and the tuples that are read for each. More finds an object
/// further off, and makes a poor case dearer to try.
const MOST_MOVED: usize = 16;
const MOST_READ: usize = 256;

/// Moves each one to the nearest object that is free or has an unmatched variable. The loss never
/// grows.
pub(super) async fn reassign(pair: Pair<'_>, matched: Matched, meter: &Meter) -> Matched {
    let (graph, variables) = (&pair.case.graph, pair.case.constants()..pair.case.variables.len());
    let has_own_name = |variable: ObjectId| {
        let variable_at = variable.index();
        matched.image[variable_at] == pair.target.namesake(&pair.case.variables[variable_at])
            || variable_at < variables.start
    };
    // Where the names around it have carried over, its own name is the better guide.
    let is_unmatched = |&variable: &ObjectId| {
        graph.uses(variable).iter().all(|used| !matched.holds[used.tuple as usize])
            && matched.image[variable.index()].is_some()
            && !neighbours(graph, variable).chain([variable]).all(has_own_name)
    };
    let unmatched: Vec<_> =
        variables.clone().map(ObjectId::new).filter(is_unmatched).take(MOST_MOVED).collect();
    if unmatched.is_empty() {
        return matched;
    }
    let (mut image, mut owners) = (matched.image.clone(), vec![None; pair.target.graph.objects()]);
    for (variable, object) in image.iter().enumerate() {
        object.inspect(|object| owners[object.index()] = Some(ObjectId::new(variable)));
    }
    let admits = |variable: ObjectId, object| {
        pair.target.admits(&pair.case.variables[variable.index()], object)
    };
    for (at, &variable) in unmatched.iter().enumerate() {
        let Some(own) = image[variable.index()] else { continue };
        let may_swap = |owner| unmatched[at..].contains(&owner) && admits(owner, own);
        let is_available = |object: ObjectId| {
            admits(variable, object) && owners[object.index()].is_none_or(may_swap)
        };
        let start = neighbours(graph, variable).filter_map(|other| image[other.index()]);
        if let Some(object) = nearest(pair, start.take(MOST_READ).collect(), is_available) {
            owners.swap(own.index(), object.index());
            owners[own.index()].inspect(|owner| image[owner.index()] = Some(own));
            image[variable.index()] = Some(object);
        }
        meter.tick(MOST_READ).await;
    }
    if image == matched.image {
        return matched;
    }
    meter.tick(graph.len() * TUPLE_WORK).await;
    pair.score(image)
}

/// The variables that share an initial fact with this one.
fn neighbours(graph: &Graph, variable: ObjectId) -> impl Iterator<Item = ObjectId> {
    let initial = graph.uses(variable).iter().filter(|used| !used.label.is_goal());
    let others = initial.flat_map(|used| graph.args(used.tuple as usize));
    others.copied().filter(move |&other| other != variable)
}

/// Walks the problem's initial facts breadth-first from `seen`, to the first object that is wanted.
fn nearest(
    pair: Pair<'_>,
    mut seen: Vec<ObjectId>,
    is_wanted: impl Fn(ObjectId) -> bool,
) -> Option<ObjectId> {
    let (graph, mut unread, mut next) = (&pair.target.graph, MOST_READ, 0);
    while let Some(&from) = seen.get(next) {
        next += 1;
        for used in graph.uses(from) {
            unread = unread.checked_sub(1)?;
            for &object in graph.args(used.tuple as usize) {
                if used.label.is_goal() || seen.contains(&object) {
                    continue;
                }
                if is_wanted(object) {
                    return Some(object);
                }
                seen.push(object);
            }
        }
    }
    None
}
