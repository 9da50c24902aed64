//! Searches that span frames, in a world that does not wait for them.

use std::time::Duration;

use spa::{Error, Limit};

use super::*;

fn slice(agent: &mut Agent) -> Status {
    agent.update(&Planner::new(), &mut Budget::work(1))
}

/// A lane that leads nowhere makes its search take many slices.
fn fetcher() -> Agent {
    let mut problem = world();
    for number in 6..100 {
        problem.add_object(spot(number)).unwrap();
        problem.set(path(spot(number - 1), spot(number))).unwrap();
    }
    let mut agent = Executor::new(problem);
    agent.add_goal(holds(ann(), parcel()), 0).unwrap();
    agent
}

/// The frames until there is something to do, with a change before each.
fn frames_to_act(agent: &mut Agent, mut change: impl FnMut(&mut Agent, u32)) -> u32 {
    let mut frames = 1..10_000;
    let acts = frames.find(|&frame| {
        change(agent, frame);
        slice(agent) == Status::Acting
    });
    acts.expect("the search starves")
}

#[test]
fn nothing_is_searched_without_a_budget() {
    let mut agent = fetcher();
    for mut budget in [Budget::work(0), Budget::time(Duration::ZERO)] {
        assert_eq!(agent.update(&Planner::new(), &mut budget), Status::Planning);
    }
    assert_eq!((agent.ready(), agent.searches()), (vec![], 0));
}

#[test]
fn agents_draw_on_one_budget() {
    let planner = Planner::new();
    let mut problem = world();
    problem.add_goal(holds(ann(), parcel())).unwrap();
    let one_search = spa::plan(&problem).unwrap().statistics().work();
    let mut agents = [(); 4].map(|()| Executor::new(problem.clone()));
    let mut budget = Budget::work(one_search * 2 + 1);
    let statuses = agents.each_mut().map(|agent| agent.update(&planner, &mut budget));
    assert_eq!(statuses, [Status::Acting, Status::Acting, Status::Planning, Status::Planning]);
    assert_eq!(agents.each_ref().map(Agent::is_searching), [false, false, true, false]);
    assert!(budget.is_spent());
}

#[test]
fn a_time_budget_is_drawn_on_too() {
    let hour = Budget::time(Duration::from_secs(3600));
    let mut budget = hour;
    assert_eq!(fetcher().update(&Planner::new(), &mut budget), Status::Acting);
    assert!(budget != hour && !budget.is_spent());
}

#[test]
fn changes_in_every_frame_do_not_delay_the_plan() {
    let quiet = frames_to_act(&mut fetcher(), |_, _| {});
    assert!(quiet > 3);
    let changes: [fn(&mut Agent, u32); 3] = [
        |agent, frame| {
            let fact = at(bob(), spot(5));
            agent.observe(if frame % 2 == 0 { fact.into() } else { !fact }).unwrap();
        },
        |agent, frame| agent.edit(|problem| problem.add_object(Parcel::new(frame + 9))).unwrap(),
        |agent, frame| agent.add_goal(holds(ann(), parcel()), frame as i32).unwrap(),
    ];
    for change in changes {
        let mut agent = fetcher();
        slice(&mut agent);
        assert_eq!(1 + frames_to_act(&mut agent, change), quiet);
    }
}

#[test]
fn a_plan_for_a_world_that_has_since_changed_is_never_offered() {
    let mut agent = fetcher();
    slice(&mut agent);
    agent.observe(!path(spot(2), spot(3))).unwrap();
    frames_to_act(&mut agent, |agent, _| assert_eq!(agent.ready(), []));
    assert!(names(agent.plan().unwrap().actions()).contains(&"go(ann, 5, 3)".into()));
}

#[test]
fn no_plan_for_a_world_that_has_since_changed_is_never_reported() {
    let mut agent = fetcher();
    agent.observe(!path(spot(0), spot(1))).unwrap();
    assert_eq!(slice(&mut agent), Status::Planning);
    agent.observe(path(spot(0), spot(1))).unwrap();
    frames_to_act(&mut agent, |agent, _| assert_eq!(agent.status(), Status::Planning));
}

#[test]
fn a_hopeless_goal_that_is_always_in_doubt_does_not_starve_the_next() {
    let mut agent = fetcher();
    agent.observe(!path(spot(0), spot(1))).unwrap();
    agent.add_goal(yard::reported(bob()), -1).unwrap();
    frames_to_act(&mut agent, |agent, _| {
        agent.observe(!path(spot(4), spot(5))).unwrap();
        agent.observe(path(spot(4), spot(5))).unwrap();
    });
    assert_eq!(names(agent.ready()), ["report(bob)"]);
}

#[test]
fn a_limit_is_not_called_unsolvable() {
    let (mut agent, mut budget) = (fetcher(), Budget::UNLIMITED);
    let status = agent.update(&Planner::new().work_limit(1), &mut budget);
    assert_eq!(status, Status::NoPlan(Error::LimitReached(Limit::Work)));
    agent.replan();
    assert_eq!(think(&mut agent), Status::Acting);
}
