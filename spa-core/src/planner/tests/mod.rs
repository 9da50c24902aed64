//! What holds for a whole planner, whichever search answers.

mod features;
mod objective;
mod time;

use std::task::Poll;
use std::time::Duration;

use fastrand::Rng;

use crate::meter::{Meter, finish};
use crate::model::{Call, Instance};
use crate::search::forward;
use crate::testing::{
    calls, changed, cheapest_plan, problem, random_calls, random_problem, shortest_plan, simulate,
};
use crate::typed::raw;
use crate::{
    Budget, Dynamic, DynamicAction, Error, Limit, Plan, Planner, Problem, Ring, Search, Statistics,
    Strategy,
};

type Outcome = Result<Plan<Dynamic>, Error>;

fn actions(problem: &Instance, steps: &[Call]) -> Vec<DynamicAction> {
    steps.iter().map(|call| problem.to_action::<Dynamic>(call)).collect()
}

fn adapt(planner: &Planner, problem: &Instance, old: &[Call]) -> Outcome {
    planner.adapt_actions(actions(problem, old), &raw::problem::<Dynamic>(problem.clone()))
}

fn start(planner: &Planner, problem: &Instance, old: &[Call]) -> Search<Dynamic> {
    planner.start_adapt_actions(actions(problem, old), &raw::problem(problem.clone()))
}

fn in_slices(mut search: Search<Dynamic>, mut work: impl FnMut() -> u64) -> Outcome {
    loop {
        if let Poll::Ready(outcome) = search.run(Budget::work(work())) {
            return outcome;
        }
    }
}

fn summary(outcome: Outcome) -> Result<(Vec<Call>, Statistics), Error> {
    outcome.map(|plan| (raw::calls(&plan).to_vec(), plan.statistics().clone()))
}

/// A changed problem, with the plan from before the change, a jumble of steps, or none.
fn repair_case(random: &mut Rng) -> (Instance, Vec<Call>) {
    let before = random_problem(random);
    let old = match random.u8(..5) {
        0 => Vec::new(),
        1 => random_calls(random, &before, 6),
        _ => shortest_plan(&before).unwrap_or_default(),
    };
    (changed(random, &before), old)
}

/// Unsolvable, with far too many states to show it: an odd number of lamps is lit, two flip at once.
fn endless() -> Instance {
    let lamps: Vec<String> = (0..60).map(|lamp| format!("l{lamp}")).collect();
    let flips = [
        "both(x,y): !lit(x) !lit(y) x!=y -> lit(x) lit(y)",
        "pass(x,y): lit(x) !lit(y) -> lit(y) !lit(x)",
    ];
    let goals: String = lamps.iter().map(|lamp| format!("lit({lamp}) ")).collect();
    problem(&flips, &lamps.join(" "), "lit(l0)", &goals)
}

#[test]
fn auto_and_cheapest_agree_with_brute_force_from_any_old_plan() {
    let mut random = Rng::with_seed(11);
    let (auto, cheapest) = (Planner::new(), Planner::new().strategy(Strategy::Cheapest));
    for round in 0..400 {
        let (problem, old) = repair_case(&mut random);
        let least = cheapest_plan(&problem).map(|steps| simulate(&problem, &steps).unwrap());
        let [any, best] = [&auto, &cheapest].map(|planner| {
            let plan = adapt(planner, &problem, &old)?;
            assert_eq!(simulate(&problem, raw::calls(&plan)), Some(plan.cost()), "round {round}");
            Ok(plan.cost())
        });
        assert_eq!(best, least.ok_or(Error::Unsolvable), "round {round}");
        assert_eq!(any.err(), best.err(), "round {round}");
    }
}

#[test]
fn every_step_is_linked_to_a_goal_and_every_allowed_order_works() {
    let (mut random, planner) = (Rng::with_seed(12), Planner::new());
    for round in 0..300 {
        let (problem, old) = repair_case(&mut random);
        let Ok(plan) = adapt(&planner, &problem, &old) else { continue };
        for step in 0..plan.len() {
            assert!(plan.links().any(|link| link.producer() == Some(step)), "round {round}");
        }
        for _ in 0..8 {
            let (mut left, mut order) = ((0..plan.len()).collect::<Vec<_>>(), Vec::new());
            while !left.is_empty() {
                random.shuffle(&mut left);
                let waits =
                    |&step: &usize| plan.orderings().any(|(a, b)| b == step && left.contains(&a));
                let next = left.iter().position(|step| !waits(step)).unwrap();
                order.push(raw::calls(&plan)[left.swap_remove(next)].clone());
            }
            assert!(simulate(&problem, &order).is_some(), "round {round}");
        }
    }
}

#[test]
fn slices_and_earlier_searches_change_no_result() {
    let mut random = Rng::with_seed(13);
    for &strategy in Strategy::ALL {
        let warm = Planner::new().strategy(strategy).work_limit(200_000);
        for round in 0..80 {
            let (problem, old) = repair_case(&mut random);
            let unbroken = summary(adapt(&warm.clone(), &problem, &old));
            let _abandoned = start(&warm, &problem, &old).run(Budget::work(random.u64(..2000)));
            let sliced = summary(in_slices(start(&warm, &problem, &old), || random.u64(..300)));
            assert_eq!(sliced, unbroken, "{strategy}, round {round}");
        }
    }
}

#[test]
fn statistics_name_the_ring_that_answered() {
    let walk = ["go(x,y): at(x) road(x,y) -> at(y) !at(x)"];
    let at = |place| problem(&walk, "a b c", &format!("at({place}) road(a,b) road(b,c)"), "at(c)");
    let ring = |problem: Instance, old| {
        let plan = adapt(&Planner::new(), &problem, &calls(&problem, old)).unwrap();
        (plan.statistics().ring().unwrap(), plan.statistics().visited() > 0)
    };
    assert_eq!(ring(at("b"), "go(b,c)"), (Ring::Fit, false));
    assert_eq!(ring(at("a"), "go(b,c)"), (Ring::PlanSpace, true));
    assert_eq!(ring(at("a"), ""), (Ring::Forward, true));
}

#[test]
fn every_strategy_stops_at_each_limit_and_names_it() {
    let problem = endless();
    for &strategy in Strategy::ALL {
        let planner = Planner::new().strategy(strategy);
        for (planner, limit) in [
            (planner.clone().work_limit(300_000), Limit::Work),
            (planner.clone().memory_limit(2_000), Limit::Memory),
            (planner.clone().time_limit(Duration::from_millis(5)), Limit::Time),
        ] {
            let error = adapt(&planner, &problem, &calls(&problem, "both(l1,l2)")).err();
            assert_eq!(error, Some(Error::LimitReached(limit)), "{strategy}");
        }
    }
}

/// Two steps solve it, among far too many to ground, from the start or from the goal.
fn huge() -> Instance {
    let objects: String = (0..200).map(|at| format!("o{at} ")).collect();
    let actions =
        ["mix(a,b,c,d,e): -> mixed(a,b,c,d,e)", "serve(a,b,c,d,e): mixed(a,b,c,d,e) -> served(a)"];
    problem(&actions, &objects, "", "served(o7)")
}

#[test]
fn a_domain_too_large_to_ground_is_solved_in_plan_space() {
    let plan = adapt(&Planner::new().memory_limit(4 << 20), &huge(), &[]).unwrap();
    assert_eq!((plan.len(), plan.statistics().ring()), (2, Some(Ring::PlanSpace)));
}

#[test]
fn a_slow_forward_search_is_overtaken_in_plan_space_however_it_is_sliced() {
    let (huge, planner) = (huge(), Planner::new().work_limit(30_000_000));
    let unbroken = summary(adapt(&planner, &huge, &[])).unwrap();
    assert_eq!((unbroken.0.len(), unbroken.1.ring()), (2, Some(Ring::PlanSpace)));
    assert_eq!(summary(in_slices(start(&planner, &huge, &[]), || 7_001)), Ok(unbroken));
}

#[test]
fn another_thread_can_cancel_a_slice() {
    let mut search = start(&Planner::new(), &endless(), &[]);
    assert!(search.run(Budget::work(1000)).is_pending());
    let canceller = search.canceller();
    let running = std::thread::spawn(move || (search.run(Budget::UNLIMITED), search));
    canceller.cancel();
    let (poll, mut search) = running.join().unwrap();
    assert!(matches!(poll, Poll::Ready(Err(Error::Cancelled))));
    assert!(matches!(search.run(Budget::UNLIMITED), Poll::Ready(Err(Error::Cancelled))));
}

#[test]
fn a_plan_of_another_domain_is_refused() {
    let [tea, coffee] =
        ["brew: -> tea", "brew: -> tea steam"].map(|action| problem(&[action], "", "", "tea"));
    let old = adapt(&Planner::new(), &tea, &[]).unwrap();
    let coffee = raw::problem(coffee);
    assert_eq!(crate::adapt(&old, &coffee).err(), Some(Error::WrongDomain));
    assert_eq!(
        Planner::new().adapt_actions(old.actions(), &coffee).err(),
        Some(Error::WrongDomain)
    );
}

const _: fn() = || {
    fn shared<T: Send + Sync + 'static>() {}
    shared::<(Planner, Problem<Dynamic>, Plan<Dynamic>, Search<Dynamic>, Error)>();
};

#[test]
fn an_old_plan_needs_little_more_memory_than_none() {
    let places: Vec<String> = (0..40).map(|place| format!("p{place}")).collect();
    let seen: String = places.iter().map(|place| format!("seen({place}) ")).collect();
    let actions = [
        "go(x,y): at(x) -> at(y) !at(x)",
        "light(x): at(x) -> lit(x)",
        "look(x): at(x) lit(x) -> seen(x)",
    ];
    let tour = problem(&actions, &places.join(" "), "at(p0)", &seen);
    let looks: Vec<String> = places.iter().map(|place| format!("look({place})")).collect();
    let peak = |old: &[Call], limit| {
        let (meter, mut scratch) = (Meter::new(limit), Default::default());
        let found = finish(forward::solve(&tour, (old, Default::default()), &mut scratch, &meter));
        found.map(|_| meter.peak())
    };
    let afresh = peak(&[], usize::MAX).unwrap();
    let old = calls(&tour, &looks.join(" "));
    assert!(peak(&old, afresh + afresh / 10).is_ok());
    // Improvement is given up before the plan is, so this limit leaves only the first search.
    let least = (1..=100).map(|percent| afresh * percent / 100).find(|&it| peak(&[], it).is_ok());
    assert!(peak(&old, least.unwrap() * 11 / 10).is_ok());
}
