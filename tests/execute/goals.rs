//! Goals by priority.

use spa::Error;

use super::*;

#[test]
fn an_urgent_goal_goes_first_and_the_old_plan_resumes_with_no_search() {
    let mut agent = agent([at(ann(), spot(2))]);
    perform(&mut agent, "go(ann, 0, 1)");
    agent.add_goal(at(bob(), spot(1)), 5).unwrap();
    assert_eq!(agent.pursued(), Some(5));
    assert_eq!(run(&mut agent), ["go(bob, 0, 1)", "go(ann, 1, 2)"]);
    assert_eq!((agent.status(), agent.searches()), (Status::Done, 2));
}

#[test]
fn a_goal_out_of_reach_is_passed_over_until_the_world_allows_it() {
    let mut agent = agent([at(ann(), spot(3))]);
    agent.observe(!yard::radio_free()).unwrap();
    agent.add_goal(yard::reported(bob()), 5).unwrap();
    assert_eq!((think(&mut agent), agent.pursued()), (Status::Acting, Some(0)));
    perform(&mut agent, "go(ann, 0, 1)");
    agent.observe(yard::radio_free()).unwrap();
    assert_eq!(run(&mut agent), ["report(bob)", "go(ann, 1, 2)", "go(ann, 2, 3)"]);
}

#[test]
fn goals_that_exclude_each_other_do_not_undo_each_other_for_ever() {
    let mut agent = agent([at(ann(), spot(2))]);
    agent.add_goal(at(ann(), spot(1)), 1).unwrap();
    assert_eq!(run(&mut agent), ["go(ann, 0, 1)"]);
    assert_eq!(agent.status(), Status::NoPlan(Error::Unsolvable));
    agent.remove_goal(at(ann(), spot(1))).unwrap();
    assert_eq!(run(&mut agent), ["go(ann, 1, 2)"]);
}

#[test]
fn a_plan_may_leave_a_higher_goal_if_it_comes_back_to_it() {
    let mut agent = Executor::new(world());
    agent.add_goal(at(ann(), spot(0)), 9).unwrap();
    agent.add_goal(holds(ann(), parcel()), 0).unwrap();
    think(&mut agent);
    perform(&mut agent, "go(ann, 0, 1)");
    // A new goal makes the executor choose again while the higher one is false.
    agent.add_goal(yard::radio_free(), -1).unwrap();
    assert_eq!((run(&mut agent).len(), agent.status(), agent.searches()), (6, Status::Done, 1));
}

#[test]
fn a_withdrawn_goal_takes_its_steps_with_it() {
    let mut agent = agent([at(ann(), spot(3)), at(bob(), spot(0))]);
    agent.remove_goal(at(ann(), spot(3))).unwrap();
    assert_eq!((agent.status(), agent.ready(), agent.searches()), (Status::Done, vec![], 1));
}

#[test]
fn a_goal_that_is_undone_is_pursued_again() {
    let mut agent = agent([at(ann(), spot(1))]);
    run(&mut agent);
    teleport(&mut agent, 1, 2);
    assert_eq!(run(&mut agent), ["go(ann, 2, 1)"]);
}

#[test]
fn a_new_problem_keeps_priorities_and_bars() {
    let mut agent = agent([at(bob(), spot(1))]);
    agent.add_goal(at(ann(), spot(3)), 5).unwrap();
    agent.bar(&yard::Action::Go { robot: ann(), from: spot(1), to: spot(2) }).unwrap();
    let replace = |problem: &mut Problem<_>| {
        *problem = world();
        problem.add_goal(yard::reported(bob()))?;
        problem.add_goal(at(ann(), spot(3)))
    };
    agent.edit(replace).unwrap();
    let detour = ["go(ann, 0, 1)", "go(ann, 1, 4)", "go(ann, 4, 5)", "go(ann, 5, 3)"];
    assert_eq!(run(&mut agent), [&detour[..], &["report(bob)"]].concat());
}
