use std::task::Poll;

use spa::{Budget, Error, Planner, Stability, Strategy};

use crate::fleet::{self, Place};
use crate::morning;

#[test]
fn work_is_spread_over_idle_robots_although_that_takes_no_fewer_steps() {
    let plan = spa::plan(&morning()).unwrap();
    assert_eq!((plan.makespan(), plan.cost()), (14.0, 4.0));
    assert!(!plan.is_proved_cheapest());
}

#[test]
fn steps_take_turns_at_what_they_borrow() {
    let mut problem = morning();
    problem.set_number(fleet::brooms(), 1).unwrap();
    assert_eq!(spa::plan(&problem).unwrap().makespan(), 22.0);
}

#[test]
fn a_repair_weighs_the_makespan_against_change() {
    let (old, mut problem) = (spa::plan(&morning()).unwrap(), morning());
    problem.set_cost(fleet::metres(Place::new("dock"), Place::new("yard")), 60).unwrap();
    problem.add_goal(fleet::swept(Place::new("dock"))).unwrap();
    let makespan =
        |stability| Planner::new().stability(stability).adapt(&old, &problem).unwrap().makespan();
    assert_eq!((makespan(Stability::default()), makespan(Stability::MAX)), (22.0, 40.0));
}

#[test]
fn spare_time_shortens_a_schedule_that_holds() {
    let mut alone = morning();
    alone.clear(fleet::free(fleet::Robot::new("bo"))).unwrap();
    let old = spa::plan(&alone).unwrap();
    let mut search =
        Planner::new().stability(Stability::new(0.0).unwrap()).start_adapt(&old, &morning());
    assert_eq!(search.improve(Budget::work(500_000)).map(drop), Poll::Pending);
    assert_eq!((old.makespan(), search.best().unwrap().makespan()), (25.0, 14.0));
}

spa::domain! {
    mod gate {
        pred fresh;
        pred open;
        pred through;
        pred key;
        pred inside;

        action hold { pre: fresh; at start { del: fresh; add: open; } at end { del: open; } duration: 5; }
        action pass { during: open; add: through; duration: 2; }
        action enter { pre: key; add: inside; duration: 1; }
    }
}

#[test]
fn what_only_overlapping_steps_reach_is_not_called_unsolvable() {
    for strategy in [Strategy::Auto, Strategy::Cheapest, Strategy::Closest, Strategy::Systematic] {
        let error = |problem| Planner::new().strategy(strategy).plan(&problem).unwrap_err();
        assert_eq!(
            error(spa::problem!(domain: gate; init: fresh; goal: through)),
            Error::MayNeedOverlap
        );
        assert_eq!(error(spa::problem!(domain: gate; goal: through)), Error::Unsolvable);
        assert_eq!(
            error(spa::problem!(domain: gate; init: fresh; goal: inside)),
            Error::Unsolvable
        );
    }
}
