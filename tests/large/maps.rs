use std::collections::{BTreeMap, BTreeSet};
use std::task::Poll;

use fastrand::Rng;
use spa::{Budget, Error, Plan, Planner, Strategy};

use super::land::{self, bush, fed, hearth, road, wall};
use super::*;

fn cold_work(problem: &Land) -> u64 {
    let planner = Planner::new();
    planner.plan(problem).unwrap().statistics().work() + planner.shared_work()
}

#[test]
fn a_short_plan_takes_the_same_work_on_any_map() {
    let [small, large] = [20, 100].map(|side| cold_work(&trip(&grid(side), (9, 9), (12, 9))));
    assert_eq!(small, large);
    assert!(large < 20_000, "{large}");
}

#[test]
fn a_search_that_follows_the_same_roads_again_does_no_shared_work() {
    let (map, planner) = (grid(40), Planner::new());
    planner.plan(&trip(&map, (20, 20), (35, 20))).unwrap();
    let first = planner.shared_work();

    let mut other = map.clone();
    other.add_object(land::Agent::new("other")).unwrap();
    other.set(at(land::Agent::new("other"), cell((22, 20)))).unwrap();
    other.add_goal(at(land::Agent::new("other"), cell((22, 28)))).unwrap();
    other.set(wall(cell((22, 24)))).unwrap();
    assert_eq!(planner.plan(&other).unwrap().len(), 10);
    let second = planner.shared_work() - first;
    assert!(second > 0 && second < first / 20, "{second} after {first}");
}

#[test]
fn shared_work_is_taken_from_the_budget_and_not_from_the_limit() {
    let problem = trip(&grid(40), (20, 20), (35, 20));
    let own = spa::plan(&problem).unwrap().statistics().work();
    let planner = Planner::new().work_limit(own + 1);
    let slices = || {
        let mut search = planner.start_plan(&problem);
        (1..).find(|_| search.run(Budget::work(2000)).map(Result::unwrap).is_ready()).unwrap()
    };
    let (cold, warm) = (slices(), slices());
    assert!(
        warm * 2000 <= own + 2000 && cold * 2500 >= own + planner.shared_work(),
        "{cold} {warm}"
    );
}

/// Dijkstra's algorithm, on what the problem's public accessors say.
fn least_cost(problem: &Land, side: i32, from: Place, to: Place) -> Option<f64> {
    let (mut open, mut done) = (BTreeSet::from([(0, from)]), BTreeMap::new());
    while let Some((cost, here)) = open.pop_first() {
        if *done.entry(here).or_insert(cost) == cost {
            for next in neighbours(side, here).filter(|&it| !problem.holds(&wall(cell(it)))) {
                let length = problem.cost(&road(cell(here), cell(next)));
                open.extend(
                    length.filter(|_| !done.contains_key(&next)).map(|it| (cost + it as u32, next)),
                );
            }
        }
    }
    done.get(&to).map(|&cost| cost.into())
}

fn outcome(result: Result<Plan<land::Domain>, Error>) -> Result<(String, spa::Statistics), Error> {
    result.map(|plan| (plan.to_string(), plan.statistics().clone()))
}

#[test]
fn a_warm_planner_gives_the_cold_and_cheapest_plan_while_the_map_changes() {
    let (side, mut random, planner) = (17, Rng::with_seed(1), Planner::new());
    let (mut maps, mut paused, mut unsolvable) = ([grid(side), grid(side)], Vec::new(), 0);
    for _ in 0..200 {
        let map = &mut maps[random.usize(..2)];
        let mut place = || (random.i32(0..side), random.i32(0..side));
        let (from, to, here) = (place(), place(), place());
        let next = cell(neighbours(side, here).nth(random.usize(..2)).unwrap());
        map.add_object(cell(here)).unwrap();
        [&next, &cell(from), &cell(to)].iter().for_each(|it| map.add_object(it).unwrap());
        match random.u8(..8) {
            0 | 1 => map.set(wall(cell(here))),
            2 => map.clear(wall(cell(here))),
            3 => map.clear_cost(road(cell(here), next)),
            4 if ![from, to].contains(&here) => map.remove_object(cell(here)),
            _ => map.set_cost(road(cell(here), next), random.u8(..9)),
        }
        .unwrap();
        let problem = trip(map, from, to);
        let cold = spa::plan(&problem);
        assert_eq!(cold.as_ref().ok().map(Plan::cost), least_cost(&problem, side, from, to));
        assert!(cold.as_ref().map_or_else(|it| *it == Error::Unsolvable, Plan::is_proved_cheapest));
        unsolvable += usize::from(cold.is_err());
        // Searches on several versions of two maps take turns.
        paused.push((planner.start_plan(&problem), outcome(cold)));
        paused.retain_mut(|(search, cold)| match search.run(Budget::work(random.u64(..20_000))) {
            Poll::Ready(warm) => {
                assert_eq!(outcome(warm), *cold);
                false
            }
            Poll::Pending => true,
        });
    }
    assert!(paused.len() < 20 && unsolvable > 0, "{} {unsolvable}", paused.len());
}

#[test]
fn an_errand_goes_to_the_bush_that_lies_on_the_way() {
    let mut problem = grid(100);
    put(&mut problem, (50, 50));
    [(48, 50), (56, 51), (10, 10)].iter().for_each(|&it| problem.set(bush(cell(it))).unwrap());
    problem.set(hearth(cell((60, 51)))).unwrap();
    problem.add_goal(fed(me())).unwrap();
    for strategy in [Strategy::Auto, Strategy::Cheapest] {
        let plan = Planner::new().strategy(strategy).work_limit(200_000).plan(&problem).unwrap();
        assert!(plan.cost() == 13.0 && plan.is_proved_cheapest(), "{plan}");
    }
}

#[test]
fn a_short_plan_among_many_agents_does_not_ground_the_world() {
    let mut problem = trip(&grid(100), (50, 50), (53, 50));
    for number in 0..99 {
        problem.add_object(land::Agent::new(number)).unwrap();
        problem.set(at(land::Agent::new(number), cell((number, 7)))).unwrap();
    }
    let plan = Planner::new().work_limit(5_000_000).plan(&problem).unwrap();
    assert_eq!(plan.len(), 3);
}

#[test]
fn an_agent_that_is_walled_in_learns_so_at_once() {
    let mut problem = trip(&grid(100), (0, 0), (99, 99));
    [(0, 2), (1, 1), (2, 0)].iter().for_each(|&it| problem.set(wall(cell(it))).unwrap());
    assert_eq!(Planner::new().work_limit(5000).plan(&problem).err(), Some(Error::Unsolvable));
}

#[test]
fn cheapest_keeps_an_old_plan_that_is_as_cheap() {
    let problem = trip(&grid(20), (0, 0), (1, 1));
    for corner in [(0, 1), (1, 0)] {
        let walk = |from, to| land::Action::Walk { agent: me(), from: cell(from), to: cell(to) };
        let old = problem.validate([walk((0, 0), corner), walk(corner, (1, 1))]).unwrap();
        let new = Planner::new().strategy(Strategy::Cheapest).adapt(&old, &problem).unwrap();
        assert!(new.actions().eq(old.actions()));
    }
}

#[test]
fn freeing_a_large_search_is_spread_over_slices() {
    let (problem, planner) = (trip(&grid(100), (0, 0), (99, 99)), Planner::new());
    let (mut search, mut work) = (planner.start_plan(&problem), Vec::new());
    while search.run(Budget::work(2000)).is_pending() {
        work.push(search.statistics().work());
    }
    let idle = work.windows(2).filter(|pair| pair[0] == pair[1]).count();
    assert!((5..200).contains(&idle), "{idle}");
}

#[test]
fn the_manuals_work_limit_is_enough_for_a_long_walk_and_for_near_errands() {
    let (planner, map) = (Planner::new().work_limit(5_000_000), grid(200));
    assert_eq!(planner.plan(&trip(&map, (75, 75), (125, 125))).unwrap().len(), 100);
    let mut errands = trip(&map, (100, 100), (100, 100));
    errands.set(land::bush(cell((105, 100)))).unwrap();
    errands.set(land::hearth(cell((100, 104)))).unwrap();
    errands.add_goal(land::fed(me())).unwrap();
    assert_eq!(planner.plan(&errands).unwrap().len(), 20);
}
