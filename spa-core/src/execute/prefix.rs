//! The start of a broken plan that an agent can act on while the plan is repaired.
//!
//! No search has vouched for it, so it ends before any step whose harm no action could undo.

use std::collections::{BTreeSet, HashMap};

use super::passes::Passes;
use super::step::Planned;
use crate::model::{Call, Condition, Direction, Instance};
use crate::operators::{Change, Relevance};
use crate::trace::Trace;

/// The first steps of `old` that still run and lead towards the goals of `problem`, with a problem
/// that they solve.
pub(super) fn useful_prefix(
    problem: &Instance,
    old: &[Planned],
    passes: &Passes,
) -> Option<(Instance, Vec<Call>)> {
    let (schema, relevance) = (problem.schema(), Relevance::new(problem, problem.goals()));
    let goals: BTreeSet<Condition> = problem.goals().collect();
    let calls = old.iter().map(|step| &step.call).filter(|call| relevance.includes(call.action));
    let calls: Vec<&Call> = calls.collect();
    let mut trace = passes.trace(problem, calls.iter().copied());

    // If a goal has moved, the way to where it was is useful, but not the step that reaches it.
    let kinds: BTreeSet<_> = goals.iter().map(Condition::kind).collect();
    let last =
        (0..calls.len()).rfind(|&at| effects(&trace, at).any(|it| kinds.contains(&it.kind())))?;
    let end = last + usize::from(effects(&trace, last).any(|effect| goals.contains(&effect)));

    // Only a whole plan may undo a goal for a while, since it may be a more urgent one.
    let is_met = |it: &&Condition| {
        problem.is_inferred(&it.atom)
            && !it.atom.is_comparison()
            && problem.holds(&it.atom) == it.positive
    };
    let met =
        Vec::from_iter(goals.iter().filter(is_met).map(|it| Relevance::new(problem, [it.clone()])));
    let undoes_goal = |Condition { atom, positive }| {
        met.iter().any(|it| it.could_help(Change::Fact(&atom, !positive)))
            || goals.contains(&Condition { atom, positive: !positive })
    };
    let is_safe = |effect: Condition| {
        !schema.effects_on(effect.atom.predicate, !effect.positive).is_empty()
            || goals.contains(&effect)
            || ![false, true].iter().any(|&it| relevance.could_help(Change::Fact(&effect.atom, it)))
    };
    // Nobody can say yet how much of a stock the repaired plan will need.
    let spends = |at: usize| {
        trace.ledger().is_some_and(|ledger| {
            ledger.updates(trace.op(at)).iter().any(|it| {
                let loss = it.shift().map_or(Direction::BOTH, |shift| Direction::of(-shift));
                relevance.could_help(Change::Number(&ledger.numbers.atom(it.variable), loss))
            })
        })
    };
    let is_offered = |&at: &usize| {
        problem.admits(calls[at].action, &calls[at].args)
            && trace.can_run(at)
            && !spends(at)
            && effects(&trace, at).all(is_safe)
            && !effects(&trace, at).any(undoes_goal)
    };
    let count = (0..end).take_while(is_offered).count();

    // The prefix is there for whatever it gives to a goal or to the rest of the plan.
    let rest = (count..=last).chain([trace.len()]);
    let needs: Vec<_> = rest.flat_map(|at| trace.reads(at)).map(|read| read.lit).collect();
    let mut part = problem.clone();
    part.clear_goals();
    for need in needs {
        if trace.history(need, count).holds {
            part.set_goal(&trace.operators.facts.condition(need), true);
        }
    }
    let calls = passes.refit(&part, calls[..count].iter().copied())?;
    (!calls.is_empty()).then_some((part, calls))
}

/// The steps of `old` that have been started, in order, if `waiting` are those that have not.
pub(super) fn taken_steps(mut old: Vec<Call>, waiting: &[Planned]) -> Vec<Call> {
    let mut counts: HashMap<&Call, usize> = HashMap::new();
    waiting.iter().for_each(|step| *counts.entry(&step.call).or_default() += 1);
    // Of equal steps, the later are those that wait.
    old.reverse();
    old.retain(|call| {
        counts.get_mut(call).filter(|left| **left > 0).map(|left| *left -= 1).is_none()
    });
    old.reverse();
    old
}

fn effects(trace: &Trace, position: usize) -> impl Iterator<Item = Condition> {
    trace.writes(position).map(|write| trace.operators.facts.condition(write.lit))
}
