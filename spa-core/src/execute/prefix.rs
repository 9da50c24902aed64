//! The start of a broken plan that an agent can act on while the plan is repaired.
//!
//! No search has vouched for it, so it ends before any step whose harm no action could undo.

use std::collections::BTreeSet;

use super::claims::Footprint;
use super::refit::refit;
use super::relevance::{Change, Relevance};
use super::step::Planned;
use crate::model::{Atom, Call, Condition, Instance};

/// The first steps of `old` that still run and lead towards the goals of `problem`, with a problem
/// that they solve.
pub(super) fn useful_prefix(problem: &Instance, old: &[Planned]) -> Option<(Instance, Vec<Call>)> {
    let (schema, relevance) = (problem.schema(), Relevance::new(problem, problem.goals()));
    let goals: BTreeSet<Condition> = problem.goals().collect();
    let condition = |(atom, positive): (&Atom, bool)| Condition { atom: atom.clone(), positive };
    let calls = old.iter().map(|step| &step.call).filter(|call| relevance.includes(call.action));
    let steps: Vec<_> = calls.map(|call| (call, Footprint::new(problem, call))).collect();

    // If a goal has moved, the way to where it was is useful, but not the step that reaches it.
    let kinds: BTreeSet<_> =
        goals.iter().map(|goal| (goal.atom.predicate, goal.positive)).collect();
    let is_like_a_goal = |(atom, value): (&Atom, bool)| kinds.contains(&(atom.predicate, value));
    let last = steps.iter().rposition(|(_, step)| step.effects().any(is_like_a_goal))?;
    let is_goal = |effect: (&Atom, bool)| goals.contains(&condition(effect));
    let end = last + usize::from(steps[last].1.effects().any(is_goal));

    let is_safe = |(atom, value): (&Atom, bool)| {
        !schema.effects_on(atom.predicate, !value).is_empty()
            || is_goal((atom, value))
            || ![false, true].iter().any(|&it| relevance.could_help(Change::Fact(atom, it)))
    };
    let (mut state, mut count) = (problem.clone(), 0);
    while let Some((call, step)) = steps[..end].get(count)
        && problem.admits(call.action, &call.args)
        && step.needs_hold(&state)
        && step.effects().all(is_safe)
    {
        step.apply(&mut state);
        count += 1;
    }

    // The prefix is there for whatever it gives to a goal or to the rest of the plan.
    let needs = steps[count..last + 1].iter();
    let needs = needs.flat_map(|(_, step)| step.needs()).map(condition);
    let mut part = problem.clone();
    part.clear_goals();
    for goal in needs.chain(problem.goals()).filter(|it| state.holds(&it.atom) == it.positive) {
        part.set_goal(&goal, true);
    }
    let calls = refit(&part, steps[..count].iter().map(|(call, _)| *call))?;
    (!calls.is_empty()).then_some((part, calls))
}
