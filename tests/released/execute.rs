//! Running a plan while the world changes.

use spa::execute::{Executor, ReportError, Status, Step};
use spa::{Budget, Error, Planner};

use crate::world::town::{self, HOME, Shop, at, closed, distance, fed};
use crate::world::{diverted, hungry, long_road, meal};
use crate::{Outcome, sorted};

type Agent = Executor<town::Domain>;

fn think(agent: &mut Agent) -> Status {
    let mut budget = Budget::UNLIMITED;
    agent.update(&Planner::new(), &mut budget)
}

fn next_step(agent: &mut Agent) -> Step<town::Domain> {
    assert_eq!(think(agent), Status::Acting);
    let [step] = <[_; 1]>::try_from(agent.ready()).unwrap();
    step
}

#[test]
fn steps_are_offered_in_turn_and_a_report_out_of_turn_is_refused() -> Outcome {
    let mut agent = Executor::new(hungry("inn"));
    assert_eq!(agent.status(), Status::Planning);
    for action in meal("inn") {
        let step = next_step(&mut agent);
        assert_eq!((step.action(), step.to_string()), (&action, action.to_string()));
        assert_eq!(agent.finished(step.id()), Err(ReportError::NotStarted));
        agent.started(step.id())?;
        assert_eq!(agent.started(step.id()), Err(ReportError::AlreadyStarted));
        assert!(agent.running().eq([step.clone()]));
        agent.finished(step.id())?;
        assert_eq!(agent.failed(step.id()), Err(ReportError::Stale));
    }
    assert_eq!((agent.status(), agent.searches()), (Status::Done, 1_u64));
    assert!(agent.problem().holds(&fed()) && agent.plan().is_none());
    Ok(())
}

#[test]
fn a_step_does_not_start_once_its_precondition_is_false() -> Outcome {
    let mut agent = Executor::from_plan(&hungry("inn").validate(meal("inn"))?);
    let step = next_step(&mut agent);
    assert_eq!(agent.searches(), 0);
    agent.observe(!at(HOME))?;
    assert_eq!(agent.started(step.id()), Err(ReportError::NotReady));
    assert_eq!(think(&mut agent), Status::NoPlan(Error::Unsolvable));
    Ok(())
}

#[test]
fn a_broken_plan_is_repaired_and_the_repair_is_given_once() -> Outcome {
    let (mut problem, bakery) = (diverted(), Shop::new("bakery"));
    problem.clear(closed(&bakery))?;
    let mut agent = Executor::from_plan(&problem.validate(meal("bakery"))?);
    agent.observe(closed(&bakery))?;
    assert_eq!(think(&mut agent), Status::Acting);
    assert!(agent.plan().unwrap().actions().eq(meal("diner")));
    assert_eq!(sorted(agent.take_repair().unwrap().added()), sorted(meal("diner")));
    assert!(agent.take_repair().is_none());
    Ok(())
}

#[test]
fn bars_and_edits_decide_what_can_be_planned() -> Outcome {
    let (mut agent, [walk, _]) = (Executor::new(hungry("inn")), meal("inn"));
    agent.bar(&walk)?;
    assert_eq!(think(&mut agent), Status::NoPlan(Error::Unsolvable));
    agent.unbar(&walk)?;
    agent.edit(|problem| problem.set_cost(distance(HOME, Shop::new("inn")), 9))?;
    assert_eq!(next_step(&mut agent).action(), &walk);
    assert_eq!(agent.plan().unwrap().cost(), 10.0);
    let searches = agent.searches();
    agent.replan();
    assert_eq!(think(&mut agent), Status::Acting);
    assert!(agent.searches() > searches);
    Ok(())
}

#[test]
fn the_highest_goal_is_pursued() -> Outcome {
    let (mut agent, goal) = (Executor::new(diverted()), at(Shop::new("bakery")));
    agent.add_goal(&goal, 5_i32)?;
    assert_eq!(next_step(&mut agent).action(), &meal("bakery")[0]);
    assert_eq!(agent.pursued(), Some(5));
    agent.remove_goal(goal)?;
    assert_eq!(next_step(&mut agent).action(), &meal("diner")[0]);
    assert_eq!(agent.pursued(), Some(0));
    Ok(())
}

#[test]
fn losing_a_precondition_dooms_a_running_step_unless_its_effects_are_sensed() -> Outcome {
    for senses in [false, true] {
        let mut agent = Executor::new(hungry("inn")).senses_effects(senses);
        let step = next_step(&mut agent);
        agent.started(step.id())?;
        agent.observe(!at(HOME))?;
        let doomed: Vec<_> = agent.to_cancel();
        assert_eq!(doomed, Vec::from_iter((!senses).then(|| step.clone())));
        agent.failed(step.id())?;
        assert_eq!(agent.running().count(), 0);
    }
    Ok(())
}

#[test]
fn a_search_that_outlasts_the_budget_goes_on_in_the_next_update() {
    let mut agent = Executor::new(long_road());
    assert_eq!(agent.update(&Planner::new(), &mut Budget::work(1)), Status::Planning);
    assert!(agent.is_searching() && agent.ready().is_empty());
    assert_eq!(think(&mut agent), Status::Acting);
}
