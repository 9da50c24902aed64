//! An agent gets somewhere although the world changes faster than a search ends.

use super::field::{Forager, at, cell, fed, food, grid, wall, whereabouts};
use super::*;

const SIDE: u32 = 20;
const CORNER: u32 = SIDE * SIDE - 1;

fn walker() -> Forager {
    let mut agent = Executor::new(grid(SIDE));
    agent.add_goal(at(cell(CORNER)), 0).unwrap();
    agent
}

/// A budget with which the walker's first search takes this many frames.
fn lasting(frames: u64) -> Budget {
    Budget::work(cold_work(walker().problem()) / frames)
}

/// Plays until the agent has taken ten steps, one in every fifth frame at most, and counts the frames.
fn frames_for_ten_steps(
    agent: &mut Forager,
    budget: Budget,
    mut change: impl FnMut(&mut Forager, u32),
) -> u32 {
    let (planner, mut steps) = (Planner::new(), 0);
    let frames = (1..2000).find(|&frame| {
        change(agent, frame);
        agent.update(&planner, &mut { budget });
        if let Some(step) = agent.ready().first().filter(|_| frame % 5 == 0) {
            perform(agent, &step.to_string());
            steps += 1;
        }
        steps == 10
    });
    frames.expect("the agent stands still")
}

/// Where the goal is after some moves: it paces up and down the last row.
fn quarry(moves: u32) -> spa::Fact<field::meadow::Domain> {
    at(cell(CORNER - (moves % 10).min(10 - moves % 10)))
}

#[test]
fn a_goal_is_chased_however_the_host_moves_it() {
    let moves: [fn(&mut Forager, u32); 5] = [
        |agent, n| {
            agent.remove_goal(quarry(n - 1)).unwrap();
            agent.add_goal(quarry(n), 0).unwrap();
        },
        |agent, n| {
            agent.remove_goal(quarry(n - 1)).unwrap();
            agent.status();
            agent.add_goal(quarry(n), 0).unwrap();
        },
        |agent, n| {
            agent.add_goal(quarry(n), n as i32).unwrap();
            agent.remove_goal(quarry(n - 1)).unwrap();
        },
        |agent, n| {
            let replace = |problem: &mut Problem<_>| {
                problem.clear_goals();
                problem.add_goal(quarry(n))
            };
            agent.edit(replace).unwrap();
        },
        |agent, n| {
            agent.remove_goal(quarry(n - 1)).unwrap();
            agent.edit(|problem| problem.add_object(cell(1000 + n))).unwrap();
            agent.edit(|problem| problem.remove_object(cell(1000 + n))).unwrap();
            agent.add_goal(quarry(n), 0).unwrap();
        },
    ];
    let budget = lasting(30);
    let quiet = frames_for_ten_steps(&mut walker(), budget, |_, _| {});
    for (way, move_goal) in moves.into_iter().enumerate() {
        let mut agent = walker();
        let frames = frames_for_ten_steps(&mut agent, budget, |agent, frame| {
            if frame % 15 == 0 {
                move_goal(agent, frame / 15);
            }
        });
        assert!(frames <= 2 * quiet, "way {way}: {frames} frames, and {quiet} in peace");
        assert_eq!(whereabouts(&agent) / SIDE + whereabouts(&agent) % SIDE, 10);
    }
}

#[test]
fn acting_while_planning_chases_a_goal_that_moves_faster_than_any_repair() {
    let mut agent = walker().acts_while_planning(true);
    frames_for_ten_steps(&mut agent, lasting(300), |agent, frame| {
        agent.remove_goal(quarry(frame - 1)).unwrap();
        agent.add_goal(quarry(frame), 0).unwrap();
    });
    assert_eq!(whereabouts(&agent) / SIDE + whereabouts(&agent) % SIDE, 10);
}

#[test]
fn a_hard_search_does_not_hold_up_the_easy_goal_that_replaces_it() {
    for easy in [at(cell(1)), fed()] {
        let (mut agent, planner, budget) = (walker(), Planner::new(), lasting(10));
        agent.observe(food(cell(0))).unwrap();
        assert_eq!(agent.update(&planner, &mut { budget }), Status::Planning);
        agent.remove_goal(at(cell(CORNER))).unwrap();
        agent.add_goal(easy, 0).unwrap();
        while agent.update(&planner, &mut { budget }) == Status::Planning {}
        assert_eq!(agent.plan().unwrap().len(), 1);
    }
}

#[test]
fn the_slices_do_not_decide_the_plan_for_a_goal_that_has_moved() {
    let plans = [1, 700, 50_000, u64::MAX].map(|units| {
        let (mut agent, planner) = (walker(), Planner::new());
        agent.update(&planner, &mut lasting(3));
        agent.remove_goal(at(cell(CORNER))).unwrap();
        agent.add_goal(at(cell(SIDE * 9 + 12)), 0).unwrap();
        while agent.update(&planner, &mut Budget::work(units)) == Status::Planning {}
        (agent.plan().unwrap().to_string(), agent.searches())
    });
    assert!(plans.iter().all(|plan| *plan == plans[0]), "{plans:?}");
}

#[test]
fn an_urgent_goal_that_comes_and_goes_only_pauses_the_search() {
    let (mut agent, planner, budget) = (walker(), Planner::new(), lasting(30));
    agent.edit(|problem| problem.add_object(field::Bird::new("wren"))).unwrap();
    let acts = (0..100).any(|frame| {
        match frame % 10 {
            0 => agent.add_goal(field::amused(), 1).unwrap(),
            1 => agent.remove_goal(field::amused()).unwrap(),
            _ => {}
        }
        agent.update(&planner, &mut { budget }) == Status::Acting && agent.pursued() == Some(0)
    });
    assert!(acts);
}

#[test]
fn a_door_that_swings_in_every_frame_does_not_restart_the_repair() {
    let mut agent = walker();
    think(&mut agent);
    let Some(field::meadow::Action::Walk { to, .. }) = agent.plan().unwrap().action(15) else {
        panic!("the plan is a walk")
    };
    // The door is open only in frames in which the host starts nothing.
    frames_for_ten_steps(&mut agent, Budget::work(500), |agent, frame| {
        agent.observe(if frame % 5 == 2 { !wall(&to) } else { wall(&to).into() }).unwrap();
    });
    assert_eq!(agent.searches(), 2);
}

#[test]
fn a_moving_goal_that_is_out_of_reach_does_not_starve_the_next() {
    let mut agent = walker();
    (2 * SIDE..3 * SIDE).for_each(|number| agent.observe(wall(cell(number))).unwrap());
    agent.add_goal(at(cell(SIDE - 1)), -1).unwrap();
    frames_for_ten_steps(&mut agent, lasting(300), |agent, frame| {
        agent.remove_goal(quarry(frame - 1)).unwrap();
        agent.add_goal(quarry(frame), 0).unwrap();
    });
    assert_eq!(whereabouts(&agent), 10);
}

#[test]
fn an_agent_that_always_has_another_search_leaves_budget_for_the_next() {
    let (mut agents, planner, mut first) = ([walker(), walker()], Planner::new(), 0);
    agents[0].observe(wall(cell(CORNER))).unwrap();
    let frame_budget = lasting(10);
    let is_served = (0..200).any(|frame| {
        agents[0]
            .edit(|problem| problem.set_cost(field::far(cell(0), cell(2 + frame)), 1))
            .unwrap();
        let mut budget = frame_budget;
        for at in [first, 1 - first] {
            first = if budget.is_spent() { first } else { at };
            agents[at].update(&planner, &mut budget);
        }
        agents[1].status() == Status::Acting
    });
    assert!(is_served);
}

#[test]
fn the_pass_that_a_question_makes_is_charged_once_at_the_next_update() {
    let (mut agent, planner, full) = (walker(), Planner::new(), Budget::work(1_000_000));
    let is_charged = |agent: &mut Forager| {
        let mut budget = full;
        assert_eq!(agent.update(&planner, &mut budget), Status::Acting);
        budget != full
    };
    think(&mut agent);
    think(&mut agent);
    agent.observe(food(cell(7))).unwrap();
    agent.edit(|problem| problem.set_cost(field::far(cell(0), cell(1)), 2)).unwrap();
    agent.edit(|problem| problem.add_object(cell(1000))).unwrap();
    assert!(!is_charged(&mut agent), "none of these can break a plan");
    agent.observe(wall(cell(CORNER))).unwrap();
    assert_eq!(agent.status(), Status::Planning);
    agent.observe(!wall(cell(CORNER))).unwrap();
    assert_eq!(agent.ready().len(), 1);
    assert!(is_charged(&mut agent) && !is_charged(&mut agent));
    assert_eq!(agent.searches(), 1);
}

#[test]
fn the_start_of_a_broken_plan_is_offered_up_to_the_break() {
    for acts in [false, true] {
        let mut agent = agent([holds(ann(), parcel())]).acts_while_planning(acts);
        agent.observe(!path(spot(1), spot(2))).unwrap();
        assert_eq!(agent.status(), if acts { Status::Acting } else { Status::Planning });
        if acts {
            perform(&mut agent, "go(ann, 0, 1)");
        }
        assert_eq!((agent.status(), agent.ready()), (Status::Planning, vec![]));
        assert_eq!(run(&mut agent).len(), if acts { 4 } else { 5 });
    }
}

#[test]
fn no_step_for_a_withdrawn_goal_is_offered_while_planning() {
    let other = Parcel::new("other");
    for (old, new) in [
        (yard::crushed(parcel()), yard::crushed(&other)),
        (yard::at(ann(), spot(3)), yard::reported(bob())),
    ] {
        let mut agent = agent([old.clone()]).acts_while_planning(true);
        agent.edit(|problem| problem.add_object(&other)).unwrap();
        agent.observe(yard::whole(&other)).unwrap();
        agent.remove_goal(old).unwrap();
        agent.add_goal(new, 0).unwrap();
        assert_eq!((agent.status(), agent.ready()), (Status::Planning, vec![]));
    }
}
