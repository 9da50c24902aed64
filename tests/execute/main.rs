//! The executor, as a host uses it.

mod explaining;
mod field;
mod goals;
mod interrupting;
mod monitoring;
mod no_plan;
mod pursuit;
mod reconsidering;
mod reports;
mod retries;
mod saving;
mod slices;
mod steady_change;
mod vanishing;

use spa::execute::{Executor, Status, Step};
use spa::{Budget, Domain, Planner, Problem};

spa::domain! {
    mod yard {
        type Robot;
        type Spot;
        type Parcel;

        pred at(robot: Robot, spot: Spot);
        pred path(from: Spot, to: Spot);
        pred lies(parcel: Parcel, spot: Spot);
        pred holds(robot: Robot, parcel: Parcel);
        pred radio_free();
        pred reported(robot: Robot);
        pred whole(parcel: Parcel);
        pred crushed(parcel: Parcel);

        action go(robot: Robot, from: Spot, to: Spot) {
            pre: at(robot, from), path(from, to);
            add: at(robot, to);
            del: at(robot, from);
        }

        action take(robot: Robot, parcel: Parcel, spot: Spot) {
            pre: at(robot, spot), lies(parcel, spot);
            add: holds(robot, parcel);
            del: lies(parcel, spot);
        }

        action report(robot: Robot) {
            pre: radio_free();
            add: reported(robot), radio_free();
            del: radio_free();
        }

        action crush(parcel: Parcel) {
            pre: whole(parcel);
            add: crushed(parcel);
            del: whole(parcel);
        }
    }
}

use yard::{Parcel, Robot, Spot, at, holds, lies, path};

type Agent = Executor<yard::Domain>;

fn ann() -> Robot {
    Robot::new("ann")
}

fn bob() -> Robot {
    Robot::new("bob")
}

fn parcel() -> Parcel {
    Parcel::new("parcel")
}

fn spot(number: u32) -> Spot {
    Spot::new(number)
}

/// Spots 0 to 3 in a row, and a long way from 1 to 3 over 4 and 5. Ann and Bob stand at 0, and
/// the parcel lies at 3.
fn world() -> Problem<yard::Domain> {
    let pairs = [(0, 1), (1, 2), (2, 3), (1, 4), (4, 5), (5, 3)].into_iter();
    let paths = pairs.flat_map(|(a, b)| [path(spot(a), spot(b)), path(spot(b), spot(a))]);
    let problem = spa::problem! {
        domain: yard;
        objects: {ann()}, {bob()}, {parcel()}, ..(0..6).map(spot);
        init: ..paths, at({ann()}, {spot(0)}), at({bob()}, {spot(0)}), radio_free(),
            lies({parcel()}, {spot(3)}), whole({parcel()});
    };
    problem.unwrap()
}

/// An executor that has a plan for `goals`.
fn agent(goals: impl IntoIterator<Item = spa::Fact<yard::Domain>>) -> Agent {
    let mut agent = Executor::new(world());
    goals.into_iter().for_each(|goal| agent.add_goal(goal, 0).unwrap());
    think(&mut agent);
    agent
}

fn think<D: Domain>(agent: &mut Executor<D>) -> Status {
    let mut budget = Budget::UNLIMITED;
    agent.update(&Planner::new(), &mut budget)
}

fn names(steps: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
    steps.into_iter().map(|step| step.to_string()).collect()
}

fn start<D: Domain>(agent: &mut Executor<D>, action: &str) -> Step<D> {
    let step = agent.ready().into_iter().find(|step| step.to_string() == action);
    let step = step.unwrap_or_else(|| panic!("{action} is not among {:?}", names(agent.ready())));
    agent.started(step.id()).unwrap();
    step
}

fn perform<D: Domain>(agent: &mut Executor<D>, action: &str) {
    let step = start(agent, action);
    agent.finished(step.id()).unwrap();
}

/// Performs one step at a time until none is left, and lists them.
fn run<D: Domain>(agent: &mut Executor<D>) -> Vec<String> {
    let mut done = Vec::new();
    while think(agent) == Status::Acting {
        assert!(done.len() < 50, "no end to {done:?}");
        let action = agent.ready()[0].to_string();
        perform(agent, &action);
        done.push(action);
    }
    done
}

fn teleport(agent: &mut Agent, from: u32, to: u32) {
    agent.observe(!at(ann(), spot(from))).unwrap();
    agent.observe(at(ann(), spot(to))).unwrap();
}

#[test]
fn an_executor_can_be_a_component_and_a_planner_a_shared_resource() {
    fn shareable<T: Send + Sync + 'static>(_: &T) {}
    let mut agent = agent([at(ann(), spot(1))]);
    shareable(&agent);
    shareable(&Planner::new());
    let done = std::thread::spawn(move || run(&mut agent)).join().unwrap();
    assert_eq!(done, ["go(ann, 0, 1)"]);
}

#[test]
fn a_given_plan_runs_with_no_search() {
    let mut problem = world();
    problem.add_goal(holds(ann(), parcel())).unwrap();
    let plan = spa::plan(&problem).unwrap();
    let mut agent = Executor::from_plan(&plan);
    assert_eq!(run(&mut agent), names(plan.actions()));
    assert_eq!((agent.status(), agent.searches()), (Status::Done, 0));
    assert!(!agent.problem().holds(&lies(parcel(), spot(3))));
}

/// What a new planner takes from a budget to find a plan.
fn cold_work<D: spa::Domain>(problem: &Problem<D>) -> u64 {
    let planner = Planner::new();
    planner.plan(problem).unwrap().statistics().work() + planner.shared_work()
}
