//! A simulator and a brute-force search over sets of facts.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::{Args, Atom, Call, Instance};

type State = BTreeSet<Atom>;

fn initial(problem: &Instance) -> State {
    problem.fluent_facts().chain(problem.static_facts()).collect()
}

fn is_goal(problem: &Instance, state: &State) -> bool {
    problem.goals().all(|goal| state.contains(&goal.atom) == goal.positive)
}

fn successor(problem: &Instance, state: &State, Call { action, args }: &Call) -> Option<State> {
    let schema = problem.schema().action(*action);
    let mut preconditions = schema.preconditions.iter();
    if !preconditions.all(|p| state.contains(&p.pattern.bind(args)) == p.positive)
        || !problem.admits(*action, args)
    {
        return None;
    }
    let mut next = state.clone();
    for delete in &schema.deletes {
        next.remove(&delete.bind(args));
    }
    next.extend(schema.adds.iter().map(|add| add.bind(args)));
    Some(next)
}

/// The cost of `steps`, if they solve the problem.
pub(crate) fn simulate(problem: &Instance, steps: &[Call]) -> Option<f64> {
    let end = steps.iter().try_fold(initial(problem), |at, call| successor(problem, &at, call))?;
    let costs = steps.iter().map(|call| problem.cost(call.action, &call.args));
    is_goal(problem, &end).then(|| costs.sum())
}

/// Every action with every choice of arguments of the right types.
pub(crate) fn all_calls(problem: &Instance) -> Vec<Call> {
    let mut calls = Vec::new();
    for action in problem.schema().action_ids() {
        let mut choices = vec![Args::new()];
        for parameter in &problem.schema().action(action).parameters {
            let longer = |args: Args| {
                let objects = problem.objects_of(parameter.ty);
                objects.map(move |object| args.iter().copied().chain([object]).collect())
            };
            choices = choices.into_iter().flat_map(longer).collect();
        }
        calls.extend(choices.into_iter().map(|args| Call { action, args }));
    }
    calls
}

/// A plan of fewest steps, if there is any plan.
pub(crate) fn shortest_plan(problem: &Instance) -> Option<Vec<Call>> {
    lightest_plan(problem, &[], |_, _| 1.0, 0.0)
}

/// A plan of least cost, if there is any plan.
pub(crate) fn cheapest_plan(problem: &Instance) -> Option<Vec<Call>> {
    lightest_plan(problem, &[], |call, _| problem.cost(call.action, &call.args), 0.0)
}

/// Dijkstra's algorithm, over states and the steps of `old` that are still unused. `weight` is told
/// whether a step uses one up, and each that is left at the end weighs `unused`.
///
/// The bits of numbers that are not negative sort as the numbers do.
pub(crate) fn lightest_plan(
    problem: &Instance,
    old: &[Call],
    weight: impl Fn(&Call, bool) -> f64,
    unused: f64,
) -> Option<Vec<Call>> {
    let calls = all_calls(problem);
    let mut open = BTreeMap::from([((0, Some((initial(problem), old.to_vec()))), Vec::new())]);
    let mut closed = BTreeSet::new();
    while let Some(((bits, node), steps)) = open.pop_first() {
        let Some((state, left)) = node else { return Some(steps) };
        if !closed.insert((state.clone(), left.clone())) {
            continue;
        }
        let plus = |more: f64| (f64::from_bits(bits) + more).to_bits();
        if is_goal(problem, &state) {
            open.entry((plus(unused * left.len() as f64), None)).or_insert_with(|| steps.clone());
        }
        for call in &calls {
            let Some(next) = successor(problem, &state, call) else { continue };
            let mut left = left.clone();
            let used = left.iter().position(|old| old == call).map(|at| left.remove(at));
            open.entry((plus(weight(call, used.is_some())), Some((next, left))))
                .or_insert_with(|| [&steps[..], std::slice::from_ref(call)].concat());
        }
    }
    None
}

/// The last of the first few dozen states that breadth-first search meets, and its depth.
pub(super) fn far_state(problem: &Instance) -> (State, usize) {
    let (calls, mut states) = (all_calls(problem), vec![(initial(problem), 0)]);
    for at in 0..30 {
        let Some((state, depth)) = states.get(at).cloned() else { break };
        for next in calls.iter().filter_map(|call| successor(problem, &state, call)) {
            if states.iter().all(|(seen, _)| *seen != next) {
                states.push((next, depth + 1));
            }
        }
    }
    states.pop().unwrap()
}
