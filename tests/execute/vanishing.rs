//! A running step whose object is removed, perhaps by the step itself.

use super::*;

spa::domain! {
    mod loot {
        type Gem;
        pred lying(gem: Gem);
        pred held(gem: Gem);
        pred rich;
        pred paid;
        pred lit;

        action grab(gem: Gem) { pre: lying(gem); del: lying(gem); add: rich; }
        action pocket(gem: Gem) { pre: lying(gem); del: lying(gem); add: held(gem); }
        action sell(gem: Gem) { pre: held(gem); del: held(gem); add: paid; }
        action light { add: lit; }
    }
}

/// An agent whose first step is running, and has lost its gem.
fn thief(
    goal: spa::Fact<loot::Domain>,
    senses: bool,
) -> (Executor<loot::Domain>, Step<loot::Domain>) {
    let world =
        spa::problem!(domain: loot; objects: ruby, opal: Gem; init: lying(ruby), lying(opal));
    let mut agent = Executor::new(world).senses_effects(senses);
    agent.add_goal(goal, 0).unwrap();
    think(&mut agent);
    let step = agent.ready().remove(0);
    agent.started(step.id()).unwrap();
    let (loot::Action::Grab { gem } | loot::Action::Pocket { gem }) = step.action() else {
        panic!("{step} takes no gem")
    };
    agent.edit(|world| world.remove_object(gem)).unwrap();
    assert_eq!((think(&mut agent), agent.to_cancel()), (Status::Acting, vec![step.clone()]));
    (agent, step)
}

#[test]
fn it_may_finish_with_no_second_step_and_no_search() {
    let (mut agent, step) = thief(loot::rich(), true);
    assert_eq!(agent.ready(), []);
    agent.finished(step.id()).unwrap();
    assert_eq!((think(&mut agent), agent.searches()), (Status::Done, 1));
}

#[test]
fn its_replacement_is_offered_only_after_it_has_failed() {
    for (goal, steps) in [(loot::rich(), 1), (loot::paid(), 2)] {
        let (mut agent, step) = thief(goal, true);
        assert_eq!(agent.ready(), []);
        agent.failed(step.id()).unwrap();
        assert_eq!((run(&mut agent).len(), agent.status()), (steps, Status::Done));
    }
}

#[test]
fn steps_for_other_goals_go_on() {
    for goal in [loot::rich(), loot::paid()] {
        let (mut agent, _) = thief(goal, true);
        agent.add_goal(loot::lit(), 0).unwrap();
        think(&mut agent);
        assert_eq!(names(agent.ready()), ["light()"]);
    }
}

#[test]
fn without_sensed_effects_it_is_replaced_at_once() {
    assert_eq!(thief(loot::rich(), false).0.ready().len(), 1);
}
