use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use fastrand::Rng;
use spa::execute::{Executor, SharedWorld, Status};
use spa::{Budget, Planner};

use super::land::{self, bush, laden, road, wall};
use super::*;

type Walker = Executor<land::Domain>;

fn walker(world: &SharedWorld<land::Domain>, from: Place, to: Place) -> Walker {
    let mut agent = world.executor();
    agent
        .edit(|problem| {
            *problem = trip(problem, from, to);
            Ok(())
        })
        .unwrap();
    agent
}

fn think(agent: &mut Walker) -> Status {
    agent.update(&Planner::new(), &mut { Budget::UNLIMITED })
}

/// Runs an agent to its goal, and gives the steps taken.
fn finish(agent: &mut Walker) -> usize {
    let mut steps = 0;
    while think(agent) == Status::Acting {
        let step = agent.ready().remove(0);
        agent.started(step.id()).and_then(|()| agent.finished(step.id())).unwrap();
        steps += 1;
    }
    assert_eq!(agent.status(), Status::Done);
    steps
}

#[test]
fn a_change_is_told_once_and_only_those_in_its_way_search_again() {
    let world = SharedWorld::new(grid(20));
    let mut agents = [0, 9].map(|row| walker(&world, (0, row), (4, row)));
    assert_eq!(agents.each_mut().map(think), [Status::Acting, Status::Acting]);
    world.observe(wall(cell((1, 0)))).unwrap();
    assert!(agents[0].ready().is_empty());
    assert_eq!(agents.each_mut().map(finish), [6, 4]);
    assert_eq!(agents.map(|agent| agent.searches()), [2, 1]);
    assert!(!world.problem().contains(me()));
}

#[test]
fn a_running_step_survives_the_objects_that_the_world_gains_and_loses() {
    let world = SharedWorld::new(grid(5));
    let mut agent = walker(&world, (0, 0), (2, 0));
    think(&mut agent);
    let step = agent.ready().remove(0);
    agent.started(step.id()).unwrap();
    world.edit(|problem| problem.add_object(cell((9, 9)))).unwrap();
    assert!(agent.to_cancel().is_empty());
    world.edit(|problem| problem.remove_object(cell((3, 3)))).unwrap();
    agent.finished(step.id()).unwrap();
    assert_eq!((finish(&mut agent), agent.searches()), (1, 1));

    let mut agent = walker(&world, (0, 0), (2, 0));
    world.edit(|problem| problem.remove_object(cell((2, 0)))).unwrap();
    assert_eq!((think(&mut agent), agent.problem().goals().count()), (Status::Done, 0));
}

#[test]
fn a_bush_that_an_agent_has_picked_grows_again_when_the_world_says_so() {
    let world = SharedWorld::new(grid(3));
    world.observe(bush(cell((1, 0)))).unwrap();
    let mut agent = world.executor();
    agent
        .edit(|problem| {
            put(problem, (0, 0));
            problem.add_goal(laden(me()))
        })
        .unwrap();
    assert_eq!(finish(&mut agent), 2);
    agent.observe(!laden(me())).unwrap();
    world.observe(wall(cell((2, 2)))).unwrap();
    assert!(matches!(think(&mut agent), Status::NoPlan(_)));
    world.observe(bush(cell((1, 0)))).unwrap();
    assert_eq!(finish(&mut agent), 1);
}

#[test]
fn each_agent_sees_the_later_of_its_own_word_and_the_worlds() {
    let (mut random, world) = (Rng::with_seed(1), SharedWorld::new(grid(3)));
    let mut agents = [0, 1, 2].map(|row| (walker(&world, (0, row), (2, row)), BTreeSet::new()));
    for _ in 0..2000 {
        let (place, value) = ((random.i32(0..3), random.i32(0..3)), random.bool());
        let literal = if value { wall(cell(place)).into() } else { !wall(cell(place)) };
        let hearers = match random.usize(..7) {
            own @ 0..3 => {
                agents[own].0.observe(literal).unwrap();
                own..own + 1
            }
            3 | 4 => {
                world.observe(literal).unwrap();
                0..3
            }
            _ => {
                let spare = land::Agent::new(random.u8(..3));
                let toggle = |it: &mut Land| {
                    if it.contains(&spare) {
                        it.remove_object(&spare)
                    } else {
                        it.add_object(&spare)
                    }
                };
                world.edit(toggle).unwrap();
                0..0
            }
        };
        for (_, walls) in &mut agents[hearers] {
            walls.remove(&place);
            walls.extend(value.then_some(place));
        }
        let (agent, walls) = &mut agents[random.usize(..3)];
        agent.status();
        assert!(
            places(3)
                .filter(|&it| agent.problem().holds(&wall(cell(it))))
                .eq(walls.iter().copied())
        );
        assert_eq!(agent.problem().objects().count(), world.problem().objects().count() + 1);
    }
}

#[test]
fn costs_functions_and_switched_actions_are_shared_and_an_agent_may_have_its_own() {
    let (world, toll) = (SharedWorld::new(grid(3)), Arc::new(AtomicU32::new(7)));
    let [mut plain, mut own] = [0, 1].map(|row| walker(&world, (0, row), (2, row)));
    let [first, second] = [(0, 1), (1, 0)].map(|to| road(cell((0, 0)), cell(to)));
    own.edit(|problem| {
        problem.set_cost(&first, 5).and(problem.set_enabled(land::actions::PICK, false))
    })
    .unwrap();
    world
        .edit(|problem| {
            problem.set_cost(&second, 3).and(problem.set_enabled(land::actions::COOK, false))
        })
        .unwrap();
    let view = |agent: &mut Walker| {
        agent.status();
        let enabled =
            [land::actions::PICK, land::actions::COOK].map(|it| agent.problem().is_enabled(&it));
        ([&first, &second].map(|it| agent.problem().cost(it).unwrap()), enabled)
    };
    assert_eq!(
        [view(&mut plain), view(&mut own)],
        [([1.0, 3.0], [true, false]), ([5.0, 3.0], [false; 2])]
    );

    let read = toll.clone();
    world
        .edit(|problem| {
            problem.compute_cost(road, move |_: Cell, _: Cell| f64::from(read.load(Relaxed)))
        })
        .unwrap();
    let stale = |problem: &mut Land| {
        problem.mark_stale();
        Ok(())
    };
    plain.edit(stale).unwrap();
    own.edit(|problem| problem.compute_cost(road, |_: Cell, _: Cell| 2.0)).unwrap();
    assert_eq!(view(&mut plain).0, [7.0; 2]);
    toll.store(8, Relaxed);
    world.edit(stale).unwrap();
    assert_eq!([view(&mut plain).0, view(&mut own).0], [[8.0; 2], [2.0; 2]]);
}

#[test]
fn a_refused_edit_changes_nothing_and_one_may_use_the_world() {
    let world = SharedWorld::new(grid(3));
    assert!(world.edit(|it| it.set(wall(cell((1, 1)))).and(it.set(wall(cell((9, 9)))))).is_err());
    world.edit(|it| world.observe(wall(cell((0, 1)))).and(it.set(wall(cell((0, 2)))))).unwrap();
    assert!(places(3).filter(|&it| world.problem().holds(&wall(cell(it)))).eq([(0, 1), (0, 2)]));
}

#[test]
fn a_restored_agent_joins_the_world_again() {
    let world = SharedWorld::new(grid(5));
    let mut agent = walker(&world, (0, 0), (2, 0));
    think(&mut agent);
    let mut agent = agent.save().restore(&trip(&world.problem(), (0, 0), (2, 0))).unwrap();
    world.observe(bush(cell((4, 4)))).unwrap();
    agent.join(&world).unwrap();
    assert!(agent.status() == Status::Acting && agent.problem().holds(&bush(cell((4, 4)))));
    world.observe(wall(cell((1, 0)))).unwrap();
    assert_eq!(finish(&mut agent), 4);
}

#[test]
fn only_the_loss_of_an_object_on_its_way_costs_an_agent_a_pass() {
    for (lost, is_free) in [((4, 4), true), ((1, 0), false)] {
        // An object of the agent's own would take the vacant id, and that costs a pass too.
        let world = SharedWorld::new(trip(&grid(5), (0, 0), (2, 0)));
        let mut agent = walker(&world, (0, 0), (2, 0));
        assert_eq!([think(&mut agent), think(&mut agent)], [Status::Acting, Status::Acting]);
        world.edit(|problem| problem.remove_object(cell(lost))).unwrap();
        let mut budget = Budget::work(1_000_000);
        agent.update(&Planner::new(), &mut budget);
        assert_eq!(budget == Budget::work(1_000_000), is_free);
        assert_eq!(finish(&mut agent), if is_free { 2 } else { 4 });
    }
}

#[test]
fn what_the_world_said_of_a_removed_object_does_not_pass_to_the_next() {
    let (world, old, new) = (SharedWorld::new(grid(2)), cell((1, 1)), cell((9, 9)));
    let mut agent = world.executor();
    agent.edit(|problem| problem.add_object(&new).and(problem.set(wall(&new)))).unwrap();
    world.observe(wall(&old)).unwrap();
    world.edit(|problem| problem.remove_object(&old)).unwrap();
    world.edit(|problem| problem.add_object(&new)).unwrap();
    agent.status();
    assert!(agent.problem().holds(&wall(&new)));
}
