//! Refitting mends a plan by leaving steps out. It takes no search, and time linear in the plan.

use std::collections::HashMap;

use super::claims::Footprint;
use crate::fit::prune;
use crate::meter::{Meter, finish};
use crate::model::{Atom, Call, Instance};

/// Those of `steps` that still have work to do, if they solve the problem.
pub(super) fn refit<'a>(
    problem: &Instance,
    steps: impl Iterator<Item = &'a Call>,
) -> Option<Vec<Call>> {
    let steps = steps.filter(|call| problem.admits(call.action, &call.args));
    let steps: Vec<_> = steps.map(|call| (call, Footprint::new(problem, call))).collect();
    let mut changed: HashMap<&Atom, bool> = HashMap::new();
    let value = |changed: &HashMap<&Atom, bool>, atom: &Atom| {
        changed.get(atom).copied().unwrap_or_else(|| problem.holds(atom))
    };
    let mut kept = Vec::new();
    for (call, footprint) in &steps[last_entry(problem, &steps).unwrap_or(0)..] {
        if footprint.needs().all(|(atom, wanted)| value(&changed, atom) == wanted) {
            changed.extend(footprint.effects());
            kept.push(Call::clone(call));
        }
    }
    let solves = problem.goals().all(|goal| value(&changed, &goal.atom) == goal.positive);
    solves.then(|| pruned(problem, &kept))
}

/// The last point of the plan at which the world already supplies every link that crosses it. All
/// that comes before has had its purpose met.
fn last_entry(problem: &Instance, steps: &[(&Call, Footprint)]) -> Option<usize> {
    let mut unmet: HashMap<Atom, bool> = HashMap::new();
    let goals = problem.goals().filter(|goal| problem.holds(&goal.atom) != goal.positive);
    unmet.extend(goals.map(|goal| (goal.atom, goal.positive)));
    for (step, (_, footprint)) in steps.iter().enumerate().rev() {
        if unmet.is_empty() {
            return Some(step + 1);
        }
        for (atom, value) in footprint.effects() {
            if unmet.get(atom) == Some(&value) {
                unmet.remove(atom);
            }
        }
        let needs = footprint.needs().filter(|&(atom, value)| problem.holds(atom) != value);
        unmet.extend(needs.map(|(atom, value)| (atom.clone(), value)));
    }
    None
}

fn pruned(problem: &Instance, steps: &[Call]) -> Vec<Call> {
    if steps.is_empty() {
        return Vec::new();
    }
    finish(prune(problem, steps, &Meter::new(usize::MAX)))
}
