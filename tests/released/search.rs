//! Planning and adapting: strategies, limits and slices.

use std::task::Poll;
use std::time::Duration;

use spa::{Budget, Error, Limit, Plan, Planner, Ring, Search, Statistics, Strategy};

use crate::Outcome;
use crate::world::{diverted, hungry, lamp, long_road, meal, town};

const STRATEGIES: [(Strategy, &str); 5] = [
    (Strategy::Auto, "auto"),
    (Strategy::PlanSpace, "plan-space"),
    (Strategy::Cheapest, "cheapest"),
    (Strategy::Systematic, "systematic"),
    (Strategy::DepthFirst, "depth-first"),
];

#[test]
fn every_strategy_plans_and_adapts() -> Outcome {
    let old = spa::plan(&hungry("bakery"))?;
    assert!(spa::adapt(&old, &diverted())?.actions().eq(meal("diner")));
    let all: &'static [Strategy] = Strategy::ALL;
    for (strategy, name) in STRATEGIES {
        assert_eq!((strategy.name(), strategy.to_string().as_str()), (name, name));
        assert!(all.contains(&strategy));
        let planner = Planner::new().strategy(strategy);
        assert!(planner.plan(&diverted())?.actions().eq(meal("diner")));
        assert!(planner.adapt(&old, &diverted())?.actions().eq(meal("diner")));
        assert!(planner.adapt_actions(meal("gone"), &diverted())?.actions().eq(meal("diner")));
    }
    assert_eq!(Strategy::default(), Strategy::Auto);
    Ok(())
}

#[test]
fn a_plan_that_holds_is_kept_unless_the_cheapest_is_asked_for() -> Outcome {
    let mut problem = diverted();
    let old = spa::plan(&problem)?;
    problem.clear(town::closed(town::Shop::new("bakery")))?;
    let kept = spa::adapt(&old, &problem)?;
    assert_eq!((kept.cost(), kept.statistics().ring()), (6.0, Some(Ring::Fit)));
    assert_eq!(Planner::new().strategy(Strategy::Cheapest).adapt(&old, &problem)?.cost(), 3.0);
    let names = [Ring::Fit, Ring::PlanSpace, Ring::Forward].map(|ring| ring.to_string());
    assert_eq!(names, ["fit", "plan-space", "forward"]);
    Ok(())
}

#[test]
fn each_way_to_fail_has_its_own_error() -> Outcome {
    let stuck = spa::problem!(domain: town; goal: fed);
    assert_eq!(spa::plan(&stuck).err(), Some(Error::Unsolvable));
    let foreign = spa::adapt(&spa::plan(&lamp("light"))?, &lamp("kindle"));
    assert_eq!(foreign.err(), Some(Error::WrongDomain));
    for (planner, limit) in [
        (Planner::new().work_limit(1_u64), Limit::Work),
        (Planner::new().memory_limit(1_usize), Limit::Memory),
        (Planner::new().time_limit(Duration::ZERO), Limit::Time),
    ] {
        assert_eq!(planner.plan(&long_road()).err(), Some(Error::LimitReached(limit)));
    }
    Ok(())
}

fn in_slices(mut search: Search<town::Domain>) -> Result<Plan<town::Domain>, Error> {
    const SLICE: Budget = Budget::work(100);
    loop {
        if let Poll::Ready(result) = search.run(SLICE) {
            return result;
        }
    }
}

#[test]
fn a_sliced_search_finds_the_plan() -> Outcome {
    let (planner, old, problem) = (Planner::default(), spa::plan(&hungry("bakery"))?, diverted());
    for search in [
        planner.start_plan(&problem),
        planner.start_adapt(&old, &problem),
        planner.start_adapt_actions(old.actions(), &problem),
    ] {
        assert!(in_slices(search)?.actions().eq(meal("diner")));
    }
    Ok(())
}

#[test]
fn a_search_draws_on_a_budget_and_its_statistics_only_grow() {
    const HOUR: Budget = Budget::time(Duration::from_secs(3600));
    let (mut search, mut budget) = (Planner::new().start_plan(&long_road()), Budget::work(1));
    assert!(!budget.is_spent() && search.run(&mut budget).is_pending() && budget.is_spent());
    let early: Statistics = search.statistics();
    assert!(matches!(search.run(HOUR), Poll::Ready(Ok(plan)) if plan.len() == 2999));
    let late = search.statistics();
    assert!(early.ring().is_none() && late.ring().is_some());
    let counts =
        |of: Statistics| -> (u64, u64, usize) { (of.work(), of.visited(), of.peak_memory()) };
    let (early, late) = (counts(early), counts(late));
    assert!(early.0 < late.0 && early.1 <= late.1 && early.2 <= late.2);
}

#[test]
fn another_thread_can_cancel_a_search() {
    let mut search = Planner::new().start_plan(&long_road());
    let canceller: spa::Canceller = search.canceller();
    std::thread::spawn(move || canceller.cancel()).join().unwrap();
    assert!(matches!(search.run(Budget::UNLIMITED), Poll::Ready(Err(Error::Cancelled))));
}
