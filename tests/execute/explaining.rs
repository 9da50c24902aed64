//! Why the goals of one priority have no plan.

use spa::explain::{Cause, NoPlan};

use super::*;

fn why(agent: &mut Agent, priority: i32) -> Option<NoPlan<yard::Domain>> {
    agent.why_no_plan(&Planner::new(), priority).unwrap()
}

#[test]
fn each_priority_has_its_own_answer() {
    let mut agent = agent([at(ann(), spot(3))]);
    agent.observe(!yard::radio_free()).unwrap();
    agent.observe(!yard::whole(parcel())).unwrap();
    agent.add_goal(yard::reported(bob()), 2).unwrap();
    agent.add_goal(yard::crushed(parcel()), 1).unwrap();
    assert_eq!((think(&mut agent), agent.passed_over()), (Status::Acting, vec![2, 1]));
    let missing = [2, 1, 0, 7].map(|it| Some(why(&mut agent, it)?.missing()?.to_string()));
    assert_eq!(missing, [Some("radio_free()".into()), Some("whole(parcel)".into()), None, None]);
}

#[test]
fn a_higher_goal_is_to_blame_once_it_is_met() {
    let mut agent = agent([at(ann(), spot(2))]);
    agent.add_goal(at(ann(), spot(1)), 1).unwrap();
    assert_eq!(why(&mut agent, 0), None);
    run(&mut agent);
    assert_eq!((agent.passed_over(), why(&mut agent, 1)), (vec![0], None));
    let why = why(&mut agent, 0).unwrap();
    assert_eq!((why.cause(), why.goals().len()), (&Cause::ExclusiveGoals, 2));
}

#[test]
fn a_running_step_is_no_obstacle_whether_it_has_to_finish_or_to_stop() {
    let mut agent = agent([at(ann(), spot(2)), yard::crushed(parcel())]).senses_effects(true);
    start(&mut agent, "go(ann, 0, 1)");
    start(&mut agent, "crush(parcel)");
    agent.add_goal(yard::whole(parcel()), -1).unwrap();
    assert_eq!(why(&mut agent, -1), None);
    agent.observe(!at(ann(), spot(0))).unwrap();
    assert_eq!(why(&mut agent, 0), None);
}
