use spa::execute::{Executor, SharedWorld, Status};
use spa::{Budget, Domain, Planner};

use crate::{camp, evening};

fn update<D: Domain>(agent: &mut Executor<D>) -> Status {
    agent.update(&Planner::new(), &mut { Budget::UNLIMITED })
}

/// Runs steps one at a time until there are none, and names them.
fn run<D: Domain>(agent: &mut Executor<D>) -> Vec<String> {
    let next = || {
        update(agent);
        let step = agent.ready().into_iter().next()?;
        agent.started(step.id()).and_then(|()| agent.finished(step.id())).unwrap();
        Some(step.action().to_string())
    };
    std::iter::from_fn(next).take(100).collect()
}

#[test]
fn a_number_that_drifts_costs_no_search_until_the_plan_stops_holding() {
    let mut agent = Executor::new(evening(8.0));
    for frame in 0..=200 {
        agent.observe_number(camp::energy(), 8.0 - f64::from(frame) / 100.0).unwrap();
        assert_eq!((update(&mut agent), agent.searches()), (Status::Acting, 1));
    }
    agent.observe_number(camp::energy(), 5.99).unwrap();
    assert!(agent.ready().is_empty() && agent.observe_number(camp::wood(), 11).is_err());
    assert_eq!((run(&mut agent)[0].as_str(), agent.searches()), ("rest()", 2));
    assert_eq!(agent.problem().number(camp::wood()), Some(1.0));
}

#[test]
fn a_comparison_is_a_goal_by_priority() {
    let mut agent = Executor::new(evening(6.0));
    agent.add_goal(camp::energy().at_least(7), 5).unwrap();
    assert_eq!(run(&mut agent).iter().filter(|step| *step == "rest()").count(), 2);
    agent.add_goal(camp::wood().above(10), 9).unwrap();
    assert_eq!(update(&mut agent), Status::NoPlan(spa::Error::Unsolvable));
    agent.remove_goal(camp::wood().above(10)).unwrap();
    assert_eq!(update(&mut agent), Status::Done);
}

#[test]
fn a_change_that_cannot_help_does_not_reopen_no_plan() {
    let mut agent = Executor::new(evening(2.0));
    agent.bar(&camp::Action::Rest).unwrap();
    agent.edit(|world| world.set_enabled(camp::actions::REST, false)).unwrap();
    for energy in [2.0, 1.5, 1.0] {
        agent.observe_number(camp::energy(), energy).unwrap();
        assert!(matches!(update(&mut agent), Status::NoPlan(_)) && agent.searches() == 1);
    }
    agent.observe_number(camp::energy(), 6).unwrap();
    assert_eq!(update(&mut agent), Status::Acting);
}

spa::domain! {
    pub mod yard {
        type Job;
        pred built(job: Job);
        pred felled(job: Job);
        num planks in 0..;
        action build(job: Job) { set: planks -= 2; add: built(job); }
        action fell(job: Job) { pre: !felled(job); set: planks += 2; add: felled(job); }
    }
}

#[test]
fn steps_share_a_stock_only_if_it_is_enough_for_all() {
    let mut agent = Executor::new(spa::problem! {
        domain: yard; objects: a, b, c: Job; init: planks = 4; goal: built(a), built(b), built(c);
    });
    while update(&mut agent) == Status::Acting {
        let mut started = Vec::new();
        while let Some(step) = agent.ready().into_iter().next() {
            agent.started(step.id()).unwrap();
            started.push(step);
        }
        let builds = started.iter().filter(|it| matches!(it.action(), yard::Action::Build { .. }));
        assert!(2.0 * builds.count() as f64 <= agent.problem().number(yard::planks()).unwrap());
        assert!(!started.is_empty());
        started.iter().rev().for_each(|step| agent.finished(step.id()).unwrap());
    }
    assert_eq!((agent.status(), agent.searches()), (Status::Done, 1));
}

#[test]
fn increases_run_at_once() {
    let mut agent =
        Executor::new(spa::problem!(domain: yard; objects: a, b, c: Job; goal: planks >= 6));
    update(&mut agent);
    assert_eq!(agent.ready().len(), 3);
}

#[test]
fn what_sensors_have_shown_of_a_step_is_not_done_twice() {
    let mut agent = Executor::new(evening(6.0)).senses_effects(true);
    update(&mut agent);
    let walk = agent.ready()[0].id();
    agent.started(walk).unwrap();
    for energy in [5.0, 4.0, 3.5] {
        agent.observe_number(camp::energy(), energy).unwrap();
        assert!(update(&mut agent) == Status::Acting && agent.to_cancel().is_empty());
    }
    agent.finished(walk).unwrap();
    assert_eq!((agent.problem().number(camp::energy()), agent.searches()), (Some(3.0), 1));
}

#[test]
fn a_shared_number_is_told_once_to_every_agent() {
    let world = SharedWorld::new(spa::problem!(domain: yard; objects: a: Job; init: felled(a)));
    let mut agents = [world.executor(), world.executor()];
    for agent in &mut agents {
        agent.add_goal(yard::built(yard::Job::new("a")), 0).unwrap();
        assert!(matches!(update(agent), Status::NoPlan(_)));
    }
    world.observe_number(yard::planks(), 2).unwrap();
    assert_eq!(agents.map(|mut agent| run(&mut agent)), [["build(a)"], ["build(a)"]]);
}
