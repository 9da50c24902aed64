use spa::execute::{Executor, Status, Step};
use spa::{Budget, Domain, Planner};

use crate::ferry::{self, Bank, Beast};
use crate::{crossing, heist, vault};

/// Starts all that is ready.
pub fn start<D: Domain>(agent: &mut Executor<D>) -> Vec<Step<D>> {
    agent.update(&Planner::new(), &mut Budget::work(10_000_000));
    let ready = agent.ready();
    ready.iter().for_each(|step| agent.started(step.id()).unwrap());
    ready
}

/// Each round's steps, until none is left.
pub fn run<D: Domain>(agent: &mut Executor<D>) -> Vec<String> {
    let mut rounds = Vec::new();
    while let steps @ [_, ..] = &start(agent)[..] {
        steps.iter().for_each(|step| agent.finished(step.id()).unwrap());
        rounds.push(steps.iter().map(|step| step.to_string()).collect::<Vec<_>>().join(" "));
    }
    rounds
}

#[test]
fn the_effects_that_fired_are_applied() {
    let mut agent = Executor::new(crossing());
    assert_eq!(run(&mut agent), ["board(ox, west)", "sail(east)"]);
    let facts: Vec<_> = agent.problem().facts().map(|fact| fact.to_string()).collect();
    assert_eq!(facts, ["boat(east)", "on(ox, east)", "aboard(ox)"]);
}

#[test]
fn a_new_object_that_breaks_an_all_is_noticed() {
    let (mut agent, yak) = (Executor::new(crossing()), Beast::new("yak"));
    run(&mut agent);
    assert_eq!(agent.status(), Status::Done);
    agent.edit(|world| world.add_object(&yak)).unwrap();
    assert_eq!(agent.status(), Status::Planning);
    agent.observe(ferry::on(&yak, Bank::new("west"))).unwrap();
    assert_eq!(run(&mut agent), ["sail(west)", "board(yak, west)", "sail(east)"]);
}

#[test]
fn a_step_waits_for_one_that_changes_the_condition_of_its_effect() {
    assert_eq!(run(&mut Executor::new(heist())), ["disarm()", "enter()"]);
}

#[test]
fn a_running_step_is_cancelled_once_its_effect_would_fire_or_its_formula_is_false() {
    let mut agent = Executor::new(heist());
    agent.observe(!vault::armed()).unwrap();
    let running = start(&mut agent);
    agent.observe(vault::armed()).unwrap();
    agent.update(&Planner::new(), &mut Budget::work(10_000_000));
    assert_eq!(agent.to_cancel(), running);
    agent.finished(running[0].id()).unwrap();
    assert!(agent.problem().holds(&vault::alarm()));

    let (mut agent, ox) = (Executor::new(crossing()), Beast::new("ox"));
    agent.observe(ferry::aboard(&ox)).unwrap();
    let running = start(&mut agent);
    agent.observe(ferry::fierce(&ox)).unwrap();
    assert_eq!(agent.to_cancel(), running);
}

#[test]
fn formulas_are_pursued_by_priority() {
    let (mut agent, ox) = (Executor::new(crossing()), Beast::new("ox"));
    let urgent = ferry::muzzled(&ox) | ferry::fierce(&ox);
    agent.add_goal(urgent.clone(), 1).unwrap();
    assert_eq!(agent.pursued(), Some(1));
    agent.remove_goal(urgent).unwrap();
    assert_eq!(run(&mut agent), ["board(ox, west)", "sail(east)"]);
}
