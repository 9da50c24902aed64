//! Running steps that could finish, and are better stopped.

use super::field::{between_bushes, cell, food};
use super::*;

#[test]
fn a_step_whose_goal_is_withdrawn_is_named_on_request() {
    for interrupts in [false, true] {
        let mut agent = agent([at(ann(), spot(3)), at(bob(), spot(1))]).interrupts(interrupts);
        let pointless = start(&mut agent, "go(ann, 0, 1)");
        start(&mut agent, "go(bob, 0, 1)");
        assert_eq!((think(&mut agent), agent.to_cancel()), (Status::Acting, vec![]));
        agent.remove_goal(at(ann(), spot(3))).unwrap();
        assert_eq!(agent.to_cancel(), Vec::from_iter(interrupts.then_some(pointless)));
    }
}

#[test]
fn a_step_whose_purpose_another_has_met_is_named_and_not_offered_again() {
    let mut agent = agent([holds(ann(), parcel())]).interrupts(true);
    let step = start(&mut agent, "go(ann, 0, 1)");
    agent.observe(holds(ann(), parcel())).unwrap();
    assert_eq!(agent.to_cancel(), std::slice::from_ref(&step));
    agent.failed(step.id()).unwrap();
    assert_eq!(think(&mut agent), Status::Done);
}

#[test]
fn a_walk_to_a_bush_that_has_been_emptied_is_named() {
    let mut agent = between_bushes(8.0, 9.0).interrupts(true);
    think(&mut agent);
    let step = start(&mut agent, "walk(0, 1)");
    agent.observe(!food(cell(1))).unwrap();
    think(&mut agent);
    assert_eq!(agent.to_cancel(), std::slice::from_ref(&step));
    agent.failed(step.id()).unwrap();
    assert_eq!(run(&mut agent), ["walk(0, 2)", "eat(2)"]);
}

#[test]
fn a_step_that_holds_what_an_urgent_goal_needs_gives_way_and_comes_back() {
    let mut agent = agent([yard::reported(bob()), at(bob(), spot(1))]).interrupts(true);
    let slow = start(&mut agent, "report(bob)");
    let harmless = start(&mut agent, "go(bob, 0, 1)");
    agent.add_goal(yard::reported(ann()), 1).unwrap();
    think(&mut agent);
    assert_eq!((agent.to_cancel(), agent.ready()), (vec![slow.clone()], vec![]));
    agent.failed(slow.id()).unwrap();
    agent.finished(harmless.id()).unwrap();
    assert_eq!(run(&mut agent), ["report(ann)", "report(bob)"]);
}

#[test]
fn a_walk_gives_way_to_an_urgent_goal_only_if_it_leads_away() {
    for (urgent, is_named) in [(4, true), (3, false)] {
        let mut agent = agent([at(ann(), spot(2))]).interrupts(true);
        perform(&mut agent, "go(ann, 0, 1)");
        start(&mut agent, "go(ann, 1, 2)");
        agent.add_goal(at(ann(), spot(urgent)), 1).unwrap();
        think(&mut agent);
        assert_eq!(agent.to_cancel().len(), usize::from(is_named), "spot {urgent}");
    }
}

#[test]
fn the_last_step_for_an_urgent_goal_never_gives_way_to_a_lesser_one() {
    let mut agent = agent([yard::reported(bob())]).interrupts(true);
    agent.add_goal(yard::reported(ann()), 1).unwrap();
    think(&mut agent);
    start(&mut agent, "report(ann)");
    assert_eq!((think(&mut agent), agent.to_cancel()), (Status::Acting, vec![]));
}

#[test]
fn a_step_whose_own_effects_are_sensed_is_not_called_pointless() {
    let mut agent = agent([at(ann(), spot(2))]).interrupts(true).senses_effects(true);
    start(&mut agent, "go(ann, 0, 1)");
    teleport(&mut agent, 0, 1);
    assert_eq!((think(&mut agent), agent.to_cancel()), (Status::Acting, vec![]));
}
