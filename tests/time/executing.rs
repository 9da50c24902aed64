use spa::execute::{Executor, Status, Step};
use spa::{Budget, Planner};

use crate::fleet::{self, Action, Place, Robot};
use crate::{morning, timeline};

pub type Agent = Executor<fleet::Domain>;

pub fn start_all(agent: &mut Agent) -> Vec<Step<fleet::Domain>> {
    agent.update(&Planner::new(), &mut Budget::work(u64::MAX));
    while let Some(step) = agent.ready().pop() {
        agent.started(step.id()).unwrap();
    }
    agent.running().collect()
}

/// Ada sweeps the hall and Bo the yard, with Bo's work just begun and Ada's nearly done.
pub fn sweeping() -> (Agent, [Step<fleet::Domain>; 2]) {
    let mut problem = morning();
    for (robot, place) in [("ada", "hall"), ("bo", "yard")] {
        problem.clear(fleet::at(Robot::new(robot), Place::new("dock"))).unwrap();
        problem.set(fleet::at(Robot::new(robot), Place::new(place))).unwrap();
    }
    let mut agent = Executor::new(problem);
    agent.update(&Planner::new(), &mut Budget::work(u64::MAX));
    let steps = ["ada", "bo"].map(|name| {
        agent.advance(9).unwrap();
        let step = agent.ready().into_iter().find(|it| it.to_string().contains(name)).unwrap();
        agent.started(step.id()).unwrap();
        step
    });
    (agent, steps)
}

#[test]
fn a_step_has_the_effects_of_its_start_at_once_and_the_others_when_it_ends() {
    let (mut agent, [ada, bo]) = sweeping();
    let look = |agent: &Agent| {
        let problem = agent.problem();
        (problem.number(fleet::brooms()).unwrap(), problem.holds(&fleet::swept(Place::new("hall"))))
    };
    assert_eq!(
        (look(&agent), agent.time_left(ada.id()), agent.time_left(bo.id())),
        ((0.0, false), Some(1.0), Some(10.0))
    );
    agent.finished(ada.id()).unwrap();
    assert_eq!((look(&agent), agent.time_left(ada.id()), agent.searches()), ((1.0, true), None, 1));
}

#[test]
fn a_lasting_condition_is_watched_and_a_stopped_step_gives_back_what_it_borrowed() {
    let (mut agent, [_, bo]) = sweeping();
    agent.observe(!fleet::lit(Place::new("yard"))).unwrap();
    assert_eq!((agent.to_cancel(), agent.left_behind(bo.id())), (vec![bo.clone()], vec![]));
    agent.failed(bo.id()).unwrap();
    assert!(agent.problem().holds(&fleet::free(Robot::new("bo"))));
    assert_eq!(agent.problem().number(fleet::brooms()).unwrap(), 1.0);
    agent.observe(fleet::lit(Place::new("yard"))).unwrap();
    assert_eq!(start_all(&mut agent)[1].action(), bo.action());
}

#[test]
fn a_robot_whose_drive_fails_is_nowhere_until_it_is_seen() {
    let mut agent = Executor::new(morning());
    let drive = start_all(&mut agent).remove(0);
    let Action::Drive { robot, from, .. } = drive.action() else { panic!("{drive}") };
    assert_eq!(agent.left_behind(drive.id()), [!fleet::at(robot, from)]);
    agent.failed(drive.id()).unwrap();
    assert!(!agent.problem().holds(&fleet::at(robot, from)));
    agent.observe(fleet::at(robot, from)).unwrap();
    assert_eq!(start_all(&mut agent)[1].action(), drive.action());
}

#[test]
fn new_work_goes_to_the_robot_that_will_be_free_first() {
    let (mut agent, _) = sweeping();
    let [hall, yard, dock] = ["hall", "yard", "dock"].map(Place::new);
    let roads = |it: &mut spa::Problem<_>| {
        it.set_cost(fleet::metres(&hall, &dock), 8).and(it.set_cost(fleet::metres(&yard, &dock), 2))
    };
    agent.edit(roads).unwrap();
    agent.add_goal(fleet::swept(&dock), 0).unwrap();
    assert_eq!(agent.update(&Planner::new(), &mut Budget::work(u64::MAX)), Status::Acting);
    assert_eq!(timeline(&agent.plan().unwrap())[0], "1.0..5.0 drive(ada, hall, dock)");
}

#[test]
fn time_does_not_run_backwards() {
    let (mut agent, [ada, _]) = sweeping();
    assert!([-1.0, f64::NAN, f64::INFINITY].iter().all(|&it| agent.advance(it).is_err()));
    agent.advance(5).unwrap();
    assert_eq!(agent.time_left(ada.id()), Some(0.0));
}
