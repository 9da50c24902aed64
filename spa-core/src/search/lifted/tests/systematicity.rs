//! Section 5.3: with conservative fitting, the search visits no plan twice and leaves none out.

use std::collections::{BTreeMap, BTreeSet};

use super::shape::Shape;
use super::*;
use crate::model::Atom;
use crate::testing::{all_calls, simulate};

/// Plans with more steps than this are not refined.
const STEP_BOUND: usize = 3;

#[derive(Default)]
struct Census {
    /// How often each plan was visited, the fitted plan aside.
    visits: BTreeMap<Vec<String>, usize>,
    /// How many solutions cover each action sequence.
    covers: BTreeMap<Vec<Call>, usize>,
}

/// Runs the loop of `systematic` to exhaustion within the bound.
fn census(problem: &Instance, old: &[Call], settings: &Settings) -> Census {
    finish(async |meter| {
        let mut search = fitted((problem, old), Threats::All, settings, meter).await;
        let mut census = Census::default();
        census.visits.insert(Shape::of(&search.cursor).signature(), 1);
        let mut frontier =
            [Direction::Up, Direction::Down].map(|way| (search.cursor.plan(), way, true)).to_vec();
        while let Some((plan, direction, is_fitted)) = frontier.pop() {
            let is_solution = search.visit(plan, direction).await.is_some();
            let shape = Shape::of(&search.cursor);
            *census.visits.entry(shape.signature()).or_default() += usize::from(!is_fitted);
            if direction == Direction::Down && search.cursor.steps().count() > STEP_BOUND {
                continue;
            }
            if direction == Direction::Down && is_solution {
                for sequence in shape.completions(usize::MAX) {
                    *census.covers.entry(sequence).or_default() += 1;
                }
            }
            let neighbours = search.neighbours(direction).await;
            frontier.extend(neighbours.into_iter().map(|(plan, way)| (plan, way, false)));
        }
        census
    })
}

/// Whether each step is the last to touch some fact before a later step or the goal needs it.
fn has_no_idle_step(problem: &Instance, steps: &[Call]) -> bool {
    let mut needed: BTreeSet<Atom> = problem.goals().map(|goal| goal.atom).collect();
    steps.iter().rev().all(|Call { action, args }| {
        let action = problem.schema().action(*action);
        let touched = action.adds.iter().chain(&action.deletes);
        let serves = touched.filter(|effect| needed.remove(&effect.bind(args))).count() > 0;
        needed.extend(action.preconditions.iter().map(|needed| needed.pattern.bind(args)));
        serves
    })
}

fn is_minimal(problem: &Instance, steps: &[Call]) -> bool {
    let part = |kept: usize| {
        Vec::from_iter(
            (0..steps.len()).filter(|at| kept >> at & 1 == 1).map(|at| steps[at].clone()),
        )
    };
    (0..(1 << steps.len()) - 1).all(|kept| simulate(problem, &part(kept)).is_none())
}

/// Every valid sequence within the bound that has no idle step. With formulas, every valid one.
fn sequences(problem: &Instance) -> BTreeSet<Vec<Call>> {
    let (calls, mut pending, mut found) = (all_calls(problem), vec![Vec::new()], BTreeSet::new());
    while let Some(steps) = pending.pop() {
        if steps.len() < STEP_BOUND {
            let longer = calls.iter().map(|call| [std::slice::from_ref(call), &steps].concat());
            pending.extend(
                longer.filter(|steps| problem.is_adl() || has_no_idle_step(problem, steps)),
            );
        }
        if simulate(problem, &steps).is_some() {
            found.insert(steps);
        }
    }
    found
}

#[test]
fn no_plan_is_visited_twice() {
    let mut visited = 0;
    for seed in 0..150 {
        let (problem, old) = random_case(seed);
        for (plan, visits) in census(&problem, &old, &settings(seed)).visits {
            assert_eq!(visits, 1, "seed {seed}: {plan:#?}");
            visited += 1;
        }
    }
    assert!(visited > 3000, "{visited}");
}

#[test]
fn each_sequence_is_covered_once_from_the_null_plan_and_from_any_fitted_plan() {
    let mut covered = 0;
    for seed in 0..150 {
        let (problem, old) = random_case(seed);
        let (valid, from_null) =
            (sequences(&problem), census(&problem, &[], &Settings::default()).covers);
        // With formulas, a step that the plan could do without may or may not count as idle.
        let is_expected = |steps: &Vec<Call>| {
            !problem.is_adl() || from_null.contains_key(steps) || is_minimal(&problem, steps)
        };
        let once: BTreeMap<_, _> =
            valid.into_iter().filter(is_expected).map(|steps| (steps, 1)).collect();
        assert_eq!(from_null, once, "seed {seed}");
        assert_eq!(census(&problem, &old, &settings(seed)).covers, once, "seed {seed}");
        covered += once.len();
    }
    assert!(covered > 1000, "{covered}");
}
