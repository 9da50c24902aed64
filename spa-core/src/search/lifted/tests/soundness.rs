//! Section 5.1: every completion of a plan that a search returns solves the problem.

use super::shape::Shape;
use super::*;
use crate::testing::{calls, problem, simulate};

/// All orders and bindings are checked if there are at most this many of each.
const SAMPLE: usize = 24;

#[test]
fn every_order_and_binding_of_a_solution_is_valid() {
    let (mut plans, mut sequences) = (0, 0);
    for seed in 0..400 {
        let ((problem, old), settings) = (random_case(seed), settings(seed));
        for strategy in STRATEGIES {
            let threats = if strategy == STRATEGIES[0] { Threats::All } else { Threats::Harmful };
            let found = run(200_000, async |meter| {
                let mut search = fitted((&problem, &old), threats, &settings, meter).await;
                let calls = search.run(strategy).await?;
                Some((calls, Shape::of(&search.cursor).completions(SAMPLE)))
            });
            let Some((calls, completions)) = found.flatten() else { continue };
            assert!(!completions.is_empty(), "seed {seed}, {strategy}");
            for steps in completions.iter().chain([&calls]) {
                assert!(simulate(&problem, steps).is_some(), "seed {seed}, {strategy}: {steps:?}");
            }
            (plans, sequences) = (plans + 1, sequences + completions.len());
        }
    }
    assert!(plans > 600 && sequences > 4 * plans, "{plans} plans, {sequences} sequences");
}

const GO: &str = "go(from,to): at(from) -> at(to) !at(from) walked";

fn outcomes(problem: &Instance) -> [Option<Result<Vec<Call>, Error>>; 3] {
    STRATEGIES.map(|strategy| {
        let found = solve((problem, &[]), strategy, Settings::default(), 300_000);
        found.map(|found| found.map(|found| found.calls))
    })
}

#[test]
fn a_step_that_deletes_and_adds_a_fact_leaves_it_true() {
    let stay = problem(&[GO], "start", "at(start)", "walked at(start)");
    assert_eq!(outcomes(&stay), [(); 3].map(|()| Some(Ok(calls(&stay, "go(start,start)")))));
    for outcome in outcomes(&problem(&[GO], "start", "at(start)", "!at(start)")) {
        assert!(!matches!(outcome, Some(Ok(_))));
    }
}

#[test]
fn a_negative_condition_takes_the_object_that_the_initial_state_leaves_out() {
    let park = ["park(b): !taken(b) -> parked taken(b)"];
    let bays = problem(&park, "b1 b2 b3", "taken(b1) taken(b3)", "parked");
    assert_eq!(outcomes(&bays), [(); 3].map(|()| Some(Ok(calls(&bays, "park(b2)")))));
}

#[test]
fn a_plan_whose_variables_have_no_values_is_no_solution() {
    let band = problem(&["trio(a,b,c): a!=b b!=c a!=c -> played"], "drum bass", "", "played");
    assert_eq!(outcomes(&band), [(); 3].map(|()| Some(Err(Error::Unsolvable))));
}

#[test]
fn an_endless_space_gives_no_plan_and_no_proof() {
    let both = problem(&[GO], "start shop", "at(start)", "at(start) at(shop)");
    assert_eq!(outcomes(&both), [None, None, None]);
}
