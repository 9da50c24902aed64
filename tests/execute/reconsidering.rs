//! Looking for a better plan than one that holds.

use spa::Strategy;

use super::field::{Forager, at, between_bushes, cell, far, food, roads};
use super::*;

/// The first step, once the way to bush 1 has come to cost `cost`. The way to bush 2 costs 10.
fn after_a_rise(mut agent: Forager, strategy: Strategy, cost: f64) -> String {
    let planner = Planner::new().strategy(strategy);
    agent.update(&planner, &mut { Budget::UNLIMITED });
    agent.edit(|problem| problem.set_cost(far(cell(0), cell(1)), cost)).unwrap();
    assert_eq!(agent.update(&planner, &mut { Budget::UNLIMITED }), Status::Acting);
    assert_eq!(agent.searches(), 1);
    agent.ready()[0].to_string()
}

#[test]
fn a_plan_is_switched_only_on_request_and_for_a_saving_that_outweighs_the_change() {
    for (reconsiders, cost, step) in
        [(false, 1e6, "walk(0, 1)"), (true, 11.0, "walk(0, 1)"), (true, 30.0, "walk(0, 2)")]
    {
        let agent = between_bushes(1.0, 10.0).reconsiders(reconsiders);
        assert_eq!(after_a_rise(agent, Strategy::Auto, cost), step);
    }
}

#[test]
fn the_cheapest_strategy_switches_unasked_for_any_saving() {
    for (cost, step) in [(10.0, "walk(0, 1)"), (10.5, "walk(0, 2)")] {
        assert_eq!(after_a_rise(between_bushes(1.0, 10.0), Strategy::Cheapest, cost), step);
    }
}

#[test]
fn a_cost_that_changes_during_the_first_search_is_reconsidered_too() {
    let (mut agent, planner) =
        (between_bushes(1.0, 10.0), Planner::new().strategy(Strategy::Cheapest));
    assert_eq!(agent.update(&planner, &mut Budget::work(1)), Status::Planning);
    agent.edit(|problem| problem.set_cost(far(cell(0), cell(2)), 0.5)).unwrap();
    agent.update(&planner, &mut { Budget::UNLIMITED });
    assert_eq!(agent.plan().unwrap().cost(), 1.5);
}

#[test]
fn the_agent_acts_meanwhile_and_leaves_half_of_the_budget() {
    let mut agent = between_bushes(20.0, 30.0).reconsiders(true);
    think(&mut agent);
    think(&mut agent);
    agent.observe(food(cell(0))).unwrap();
    let mut budget = Budget::work(2);
    assert_eq!(agent.update(&Planner::new(), &mut budget), Status::Acting);
    assert_eq!((budget, agent.is_searching()), (Budget::work(1), true));
    assert_eq!(names(agent.ready()), ["walk(0, 1)"]);
    assert_eq!(run(&mut agent), ["eat(0)"]);
    assert_eq!(agent.take_repair().unwrap().distance(), 3);
}

#[test]
fn a_better_plan_is_caught_up_with_after_the_agent_has_passed_its_turning() {
    let mut problem = roads((0..20).map(|from| (from, from + 1, 1.0)));
    problem.add_goal(at(cell(20))).unwrap();
    let mut agent = Executor::new(problem).reconsiders(true);
    think(&mut agent);
    agent.edit(|problem| problem.set_cost(far(cell(0), cell(20)), 1)).unwrap();
    agent.update(&Planner::new(), &mut Budget::work(1));
    perform(&mut agent, "walk(0, 1)");
    assert_eq!(run(&mut agent), ["walk(1, 0)", "walk(0, 20)"]);
}
