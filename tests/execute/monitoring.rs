//! What may run, and what a change does to the plan.

use spa::Error;
use spa::explain::Cause;

use super::*;

#[test]
fn independent_steps_are_ready_together_and_dependent_ones_wait_for_the_end() {
    let mut agent = agent([at(ann(), spot(2)), at(bob(), spot(1))]);
    assert_eq!(agent.ready().len(), 2);
    let step = start(&mut agent, "go(ann, 0, 1)");
    assert_eq!(names(agent.ready()), ["go(bob, 0, 1)"]);
    start(&mut agent, "go(bob, 0, 1)");
    agent.finished(step.id()).unwrap();
    assert_eq!(names(agent.ready()), ["go(ann, 1, 2)"]);
}

#[test]
fn a_fact_that_a_step_deletes_and_adds_is_a_lock() {
    let mut agent = agent([yard::reported(ann()), yard::reported(bob())]);
    let [first] = &agent.ready()[..] else { panic!("one step at a time has the radio") };
    agent.started(first.id()).unwrap();
    assert_eq!(agent.ready(), []);
    agent.finished(first.id()).unwrap();
    assert_eq!(agent.ready().len(), 1);
}

#[test]
fn a_change_that_breaks_no_link_costs_no_search() {
    let mut agent = agent([at(ann(), spot(3))]);
    let before = agent.ready();
    agent.observe(!path(spot(4), spot(5))).unwrap();
    agent.observe(at(bob(), spot(2))).unwrap();
    agent.edit(|problem| problem.add_object(spot(9))).unwrap();
    assert_eq!((think(&mut agent), agent.searches(), agent.ready()), (Status::Acting, 1, before));
}

#[test]
fn steps_whose_purpose_is_met_are_skipped_with_no_search() {
    let mut agent = agent([holds(ann(), parcel()), at(bob(), spot(1))]);
    teleport(&mut agent, 0, 2);
    assert_eq!(agent.plan().unwrap().len(), 3);
    agent.observe(holds(ann(), parcel())).unwrap();
    assert_eq!((run(&mut agent), agent.searches()), (names(["go(bob, 0, 1)"]), 1));
}

#[test]
fn a_repair_starts_from_where_the_running_step_will_end() {
    let mut agent = agent([holds(ann(), parcel())]);
    let step = start(&mut agent, "go(ann, 0, 1)");
    agent.observe(!path(spot(1), spot(2))).unwrap();
    assert_eq!(
        (agent.status(), agent.ready(), agent.plan().is_none()),
        (Status::Planning, vec![], true)
    );
    assert_eq!((think(&mut agent), agent.to_cancel()), (Status::Acting, vec![]));
    let repair = agent.take_repair().unwrap();
    assert_eq!(names(repair.kept()), ["take(ann, parcel, 3)"]);
    assert_eq!(names(repair.added()), ["go(ann, 1, 4)", "go(ann, 4, 5)", "go(ann, 5, 3)"]);
    assert!(agent.take_repair().is_none());
    agent.finished(step.id()).unwrap();
    assert_eq!(names(agent.ready()), ["go(ann, 1, 4)"]);
}

#[test]
fn only_the_doomed_step_is_cancelled() {
    let mut agent = agent([at(ann(), spot(2)), at(bob(), spot(1))]);
    perform(&mut agent, "go(ann, 0, 1)");
    let (doomed, safe) = (start(&mut agent, "go(ann, 1, 2)"), start(&mut agent, "go(bob, 0, 1)"));
    agent.observe(!path(spot(1), spot(2))).unwrap();
    think(&mut agent);
    assert_eq!(agent.to_cancel(), std::slice::from_ref(&doomed));
    assert_eq!(agent.ready(), [], "Ann cannot turn until she has stopped");
    agent.failed(doomed.id()).unwrap();
    assert_eq!(names(agent.ready()), ["go(ann, 1, 4)"]);
    assert_eq!(agent.running().collect::<Vec<_>>(), [safe]);
}

#[test]
fn a_step_whose_effects_would_put_the_goal_out_of_reach_is_cancelled() {
    let mut agent = agent([yard::crushed(parcel()), at(bob(), spot(1))]);
    let crush = start(&mut agent, "crush(parcel)");
    start(&mut agent, "go(bob, 0, 1)");
    agent.remove_goal(yard::crushed(parcel())).unwrap();
    assert_eq!((think(&mut agent), agent.to_cancel()), (Status::Acting, vec![]));
    agent.add_goal(yard::whole(parcel()), 0).unwrap();
    assert_eq!((think(&mut agent), agent.to_cancel()), (Status::Acting, vec![crush]));
}

#[test]
fn a_steps_own_effects_doom_it_only_if_they_are_partial_and_not_expected() {
    for (senses, has_arrived, is_doomed) in
        [(false, false, true), (false, true, false), (true, false, false)]
    {
        let mut agent = agent([at(ann(), spot(2))]).senses_effects(senses);
        start(&mut agent, "go(ann, 0, 1)");
        agent.observe(!at(ann(), spot(0))).unwrap();
        if has_arrived {
            agent.observe(at(ann(), spot(1))).unwrap();
        }
        assert_eq!(agent.to_cancel().len(), usize::from(is_doomed));
        assert_eq!(agent.status(), if is_doomed { Status::Planning } else { Status::Acting });
        assert_eq!(agent.ready(), [], "the next step waits for the report");
    }
}

#[test]
fn a_failed_action_is_offered_again_until_it_is_barred() {
    let mut agent = agent([at(ann(), spot(1))]);
    let first = start(&mut agent, "go(ann, 0, 1)");
    agent.failed(first.id()).unwrap();
    let second = start(&mut agent, "go(ann, 0, 1)");
    assert!(second.id() != first.id() && agent.searches() == 1);
    agent.failed(second.id()).unwrap();
    agent.bar(second.action()).unwrap();
    assert_eq!(think(&mut agent), Status::NoPlan(Error::Unsolvable));
    let why = Planner::new().why_no_plan(agent.problem()).unwrap().unwrap();
    assert!(matches!(why.cause(), Cause::Barred { action, .. } if action == second.action()));
    agent.unbar(second.action()).unwrap();
    assert_eq!(run(&mut agent), ["go(ann, 0, 1)"]);
}

#[test]
fn after_no_plan_only_a_change_that_could_help_costs_a_search() {
    let mut agent = agent([at(ann(), spot(1))]);
    agent.observe(!path(spot(0), spot(1))).unwrap();
    assert_eq!(think(&mut agent), Status::NoPlan(Error::Unsolvable));
    agent.observe(!path(spot(4), spot(5))).unwrap();
    agent.observe(lies(parcel(), spot(0))).unwrap();
    assert_eq!((think(&mut agent), agent.searches()), (Status::NoPlan(Error::Unsolvable), 2));
    agent.observe(path(spot(0), spot(2))).unwrap();
    assert_eq!(agent.status(), Status::Planning);
    assert_eq!(run(&mut agent), ["go(ann, 0, 2)", "go(ann, 2, 1)"]);
}

#[test]
fn a_new_object_with_the_id_of_a_removed_one_is_not_taken_for_it() {
    let mut agent = agent([at(ann(), spot(3))]);
    perform(&mut agent, "go(ann, 0, 1)");
    let step = start(&mut agent, "go(ann, 1, 2)");
    let swap = |problem: &mut Problem<_>| {
        problem.remove_object(spot(2))?;
        problem.add_object(spot(7))?;
        problem.set(path(spot(1), spot(7)))
    };
    agent.edit(swap).unwrap();
    assert_eq!(agent.to_cancel(), std::slice::from_ref(&step));
    agent.finished(step.id()).unwrap();
    assert!(!agent.problem().holds(&at(ann(), spot(7))));
    assert!(!agent.problem().holds(&at(ann(), spot(1))));
}

#[test]
fn a_plan_that_holds_is_kept_until_the_host_asks_for_a_fresh_one() {
    let mut agent = agent([at(ann(), spot(3))]);
    agent.observe(path(spot(0), spot(3))).unwrap();
    think(&mut agent);
    assert_eq!(agent.plan().unwrap().len(), 3);
    agent.replan();
    assert_eq!(run(&mut agent), ["go(ann, 0, 3)"]);
    assert_eq!(agent.take_repair().unwrap().distance(), 4);
}
