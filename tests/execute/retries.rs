//! Steps that keep failing.

use super::field::{Forager, at, cell, roads, wall};
use super::*;

/// Cell 3 can be reached over 1, or less directly over 2.
fn traveller(max_tries: u32) -> Forager {
    let mut problem = roads([(0, 1, 1.0), (1, 3, 1.0), (0, 2, 2.0), (2, 3, 2.0)]);
    problem.add_goal(at(cell(3))).unwrap();
    Executor::new(problem).max_tries(max_tries)
}

/// Lets the next steps fail, and lists the cells that they were to enter.
fn fail(agent: &mut Forager, count: usize) -> String {
    let attempt = |_| {
        assert_eq!(think(agent), Status::Acting);
        let step = agent.ready().remove(0);
        agent.started(step.id()).unwrap();
        agent.failed(step.id()).unwrap();
        step.to_string().chars().rev().nth(1).unwrap()
    };
    (0..count).map(attempt).collect()
}

#[test]
fn ways_that_keep_failing_take_turns() {
    assert_eq!(fail(&mut traveller(0), 8), "11111111");
    assert_eq!(fail(&mut traveller(1), 8), "12121212");
    assert_eq!(fail(&mut traveller(3), 10), "1112221112");
}

#[test]
fn the_only_way_is_never_given_up() {
    let mut agent = traveller(2);
    agent.observe(wall(cell(2))).unwrap();
    assert_eq!(fail(&mut agent, 7), "1111111");
    assert_eq!(run(&mut agent), ["walk(0, 1)", "walk(1, 3)"]);
}

#[test]
fn a_step_has_its_tries_back_once_the_goal_is_met() {
    let mut agent = traveller(2);
    fail(&mut agent, 2);
    assert_eq!(run(&mut agent), ["walk(0, 2)", "walk(2, 3)"]);
    agent.observe(!at(cell(3))).unwrap();
    agent.observe(at(cell(0))).unwrap();
    assert_eq!(fail(&mut agent, 3), "112");
}

#[test]
fn a_step_that_was_to_be_cancelled_has_not_used_a_try() {
    let mut agent = traveller(1);
    think(&mut agent);
    let step = start(&mut agent, "walk(0, 1)");
    agent.observe(wall(cell(1))).unwrap();
    agent.failed(step.id()).unwrap();
    agent.observe(!wall(cell(1))).unwrap();
    assert_eq!(run(&mut agent), ["walk(0, 1)", "walk(1, 3)"]);
}

#[test]
fn a_bar_of_the_hosts_is_not_lifted_for_want_of_another_way() {
    let mut agent = traveller(1);
    agent.bar(&field::meadow::Action::Walk { from: cell(0), to: cell(2) }).unwrap();
    assert_eq!(fail(&mut agent, 3), "111");
}
