//! What holds beyond STRIPS, judged by brute force on random problems.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{adapt, in_slices, start, summary};
use crate::library::Library;
use crate::model::{Call, Instance, check};
use crate::search::objective::{distance, sorted};
use crate::testing::{
    changed, cheapest_plan, lightest_plan, random_adl_problem, random_calls,
    random_numeric_problem, random_rich_problem, shortest_plan, simulate,
};
use crate::typed::raw;
use crate::{Budget, Dynamic, Error, Plan, Planner, Ring, Strategy};

const KINDS: [fn(&mut Rng) -> Instance; 3] =
    [random_numeric_problem, random_adl_problem, random_rich_problem];

/// Calls `test` with so many changed problems of each kind, and an old plan for each.
fn cases(count: u64, mut test: impl FnMut(&Instance, &[Call], u64)) {
    let count = std::env::var("SPA_CASES").map_or(count, |count| count.parse().unwrap());
    for (seed, kind) in (0..count).flat_map(|seed| KINDS.map(|kind| (seed, kind))) {
        let random = &mut Rng::with_seed(seed);
        let before = kind(random);
        match random.u8(..5) {
            0 => test(&before, &[], seed),
            1 => test(&before, &random_calls(random, &before, 6), seed),
            _ => test(&changed(random, &before), &shortest_plan(&before).unwrap_or_default(), seed),
        }
    }
}

fn planner(strategy: Strategy) -> Planner {
    Planner::new().strategy(strategy).work_limit(200_000_000)
}

#[test]
fn a_plan_is_found_exactly_when_there_is_one_and_is_cheapest_when_it_says_so() {
    let (mut rings, mut unsolvable) = (BTreeSet::new(), 0);
    cases(1000, |problem, old, seed| {
        let least = cheapest_plan(problem).and_then(|plan| simulate(problem, &plan));
        for strategy in [Strategy::Auto, Strategy::PlanSpace, Strategy::Cheapest] {
            match adapt(&planner(strategy), problem, old) {
                Ok(plan) => {
                    assert_eq!(simulate(problem, raw::calls(&plan)), Some(plan.cost()), "{seed}");
                    let is_cheapest = plan.is_proved_cheapest() || strategy == Strategy::Cheapest;
                    assert!(!is_cheapest || Some(plan.cost()) == least, "{seed} {strategy}");
                    rings.insert(plan.statistics().ring().map(|it| it.to_string()));
                }
                Err(error) => {
                    assert_eq!((error, least), (Error::Unsolvable, None), "{seed} {strategy}")
                }
            }
        }
        unsolvable += usize::from(least.is_none());
    });
    assert!(unsolvable >= 100 && rings.contains(&Some(Ring::PlanSpace.to_string())));
}

#[test]
fn the_checker_agrees_with_the_simulator_on_any_steps() {
    cases(1500, |problem, old, seed| {
        assert_eq!(check(problem, old).ok(), simulate(problem, old), "{seed}")
    });
}

#[test]
fn the_closest_plan_is_at_the_least_distance() {
    cases(300, |problem, old, seed| {
        let measure = |plan: &[Call]| distance(&sorted(old), &sorted(plan));
        let least = lightest_plan(problem, old, |_, is_old| f64::from(!is_old), 1.0);
        let found = adapt(&planner(Strategy::Closest), problem, old).ok();
        assert_eq!(
            found.map(|it| measure(raw::calls(&it))),
            least.map(|it| measure(&it)),
            "{seed}"
        );
    });
}

#[test]
fn improvement_ends_with_a_cheapest_plan() {
    cases(200, |problem, _, seed| {
        let mut search = start(&planner(Strategy::Auto), problem, &[]);
        if search.run(Budget::UNLIMITED).map(|it| it.is_ok()) == true.into() {
            assert!(search.improve(Budget::work(100_000_000)).is_ready(), "{seed}");
            let least = cheapest_plan(problem).and_then(|plan| simulate(problem, &plan));
            assert_eq!(search.best().map(|it| it.cost()), least, "{seed}");
        }
    });
}

#[test]
fn slices_change_nothing() {
    cases(200, |problem, old, seed| {
        let (planner, mut random) = (planner(Strategy::Auto), Rng::with_seed(seed));
        let sliced = in_slices(start(&planner, problem, old), || random.u64(1..300));
        assert_eq!(summary(sliced), summary(adapt(&planner, problem, old)), "{seed}");
    });
}

/// An order of the steps that keeps the plan's orderings.
fn any_order(plan: &Plan<Dynamic>, random: &mut Rng) -> Vec<Call> {
    let (mut left, mut order) = (BTreeSet::from_iter(0..plan.len()), Vec::new());
    while !left.is_empty() {
        let is_free =
            |&&step: &&usize| plan.orderings().all(|(a, b)| b != step || !left.contains(&a));
        let step = *random.choice(left.iter().filter(is_free).collect::<Vec<_>>()).unwrap();
        left.remove(&step);
        order.push(raw::calls(plan)[step].clone());
    }
    order
}

#[test]
fn every_order_that_a_plan_allows_solves_its_problem() {
    let mut reordered = 0;
    cases(1000, |problem, old, seed| {
        let Ok(plan) = adapt(&planner(Strategy::Auto), problem, old) else { return };
        for nth in 0..4 {
            let order = any_order(&plan, &mut Rng::with_seed(nth));
            assert!(simulate(problem, &order).is_some(), "{seed}");
            reordered += usize::from(order != raw::calls(&plan));
        }
        assert!(plan.links().all(|link| link.producer() < link.consumer().or(Some(plan.len()))));
        assert!(plan.picture().dot().starts_with("digraph"));
    });
    assert!(reordered >= 50, "{reordered}");
}

#[test]
fn a_stored_plan_is_a_case_that_holds_and_is_found_again() {
    let mut found = 0;
    cases(400, |problem, _, seed| {
        let (planner, mut library) = (planner(Strategy::Auto), Library::new());
        let Ok(plan) = adapt(&planner, problem, &[]) else { return };
        library.store(&plan).unwrap();
        #[cfg(feature = "serde")]
        let library = Library::from_json(&library.to_json(), plan.problem()).unwrap();
        #[cfg(feature = "serde")]
        assert_eq!(library.unsupported().next().map(|it| it.cause()), None, "{seed}");
        for case in library.cases() {
            assert!(
                simulate(case.to_plan().instance(), raw::calls(&case.to_plan())).is_some(),
                "{seed}"
            );
        }
        let recalled = planner.plan_with(&library, plan.problem()).unwrap();
        assert!(simulate(problem, raw::calls(recalled.plan())).is_some(), "{seed}");
        found += usize::from(recalled.mapping().is_some());
    });
    assert!(found >= 150, "{found}");
}
