//! Two robots fill orders at once. An aisle closes, a grasp fails, and an urgent order arrives.
//!
//! Run it with `cargo run --example warehouse`. Add a file name to get a picture of the first
//! repair: a Gantt chart if it ends in `.svg`, and otherwise a Graphviz graph.

use std::error::Error;

use spa::execute::{Executor, Status, StepId};
use spa::{Budget, Planner, Problem, ProblemError};

spa::domain! {
    mod depot {
        type Robot;
        type Place;
        type Item;
        const DOCK: Place;

        pred at(robot: Robot, place: Place);
        pred aisle(from: Place, to: Place);
        pred on(item: Item, place: Place);
        pred holds(robot: Robot, item: Item);
        pred empty(robot: Robot);
        num speed(robot: Robot) in 1..;

        action drive(robot: Robot, from: Place, to: Place) {
            pre: at(robot, from), aisle(from, to);
            add: at(robot, to);
            del: at(robot, from);
            duration: 6 / speed(robot);
        }

        action grasp(robot: Robot, item: Item, place: Place) {
            pre: at(robot, place), on(item, place), empty(robot);
            add: holds(robot, item);
            del: on(item, place), empty(robot);
            duration: 2;
        }

        action unload(robot: Robot, item: Item) {
            pre: at(robot, DOCK), holds(robot, item);
            add: on(item, DOCK), empty(robot);
            del: holds(robot, item);
            duration: 1;
        }
    }
}

use depot::{Action, DOCK, Item, Place};

const URGENT: i32 = 1;

fn morning() -> Result<Problem<depot::Domain>, ProblemError> {
    Ok(spa::problem! {
        domain: depot;
        objects: red, blue: Robot, north, south, hall, yard: Place, bolts, paint, fuse: Item;
        init: at(red, north), at(blue, yard), empty(red), empty(blue), speed(red) = 2, speed(blue) = 3,
            on(bolts, north), on(paint, south), on(fuse, hall),
            aisle(DOCK, north), aisle(north, DOCK), aisle(DOCK, south), aisle(south, DOCK),
            aisle(DOCK, hall), aisle(hall, DOCK), aisle(hall, north), aisle(north, hall),
            aisle(yard, south), aisle(south, yard);
        goal: on(bolts, DOCK), on(paint, DOCK);
    })
}

/// What the morning brings.
fn events(tick: u32, fleet: &mut Executor<depot::Domain>) -> Result<(), ProblemError> {
    let north = Place::new("north");
    if tick == 1 {
        println!("{tick:3}  ** the aisle between north and the dock closes");
        fleet.observe(!depot::aisle(&north, DOCK))?;
        fleet.observe(!depot::aisle(DOCK, &north))?;
    } else if tick == 8 {
        println!("{tick:3}  ** an urgent order for the fuse");
        fleet.add_goal(depot::on(Item::new("fuse"), DOCK), URGENT)?;
    }
    Ok(())
}

/// Here a robot that gives up puts things back as they were. A real one would report what it senses.
fn abandon(fleet: &mut Executor<depot::Domain>, step: StepId) -> Result<(), Box<dyn Error>> {
    let changes = fleet.left_behind(step);
    fleet.failed(step)?;
    Ok(changes.into_iter().try_for_each(|fact| fleet.observe(!fact))?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let planner = Planner::new();
    // One executor runs the whole fleet: the plan's partial order lets the robots work at once.
    let mut fleet = Executor::new(morning()?).max_tries(2);
    let (mut has_slipped, mut picture) = (false, std::env::args_os().nth(1));
    for tick in 0.. {
        fleet.advance(1)?;
        let due =
            Vec::from_iter(fleet.running().filter(|it| fleet.time_left(it.id()) == Some(0.0)));
        for step in due {
            let is_paint =
                matches!(step.action(), Action::Grasp { item, .. } if *item == Item::new("paint"));
            if is_paint && !std::mem::replace(&mut has_slipped, true) {
                println!("{tick:3}  ** {step} fails, and gets a second try");
                abandon(&mut fleet, step.id())?;
            } else {
                fleet.finished(step.id())?;
            }
        }
        events(tick, &mut fleet)?;

        let status = fleet.update(&planner, &mut Budget::work(5_000_000));
        if let Some(repair) = fleet.take_repair() {
            println!("     repair: {}", repair.to_string().replace('\n', "\n       "));
            if let Some(file) = picture.take() {
                let is_svg = file.to_string_lossy().ends_with(".svg");
                std::fs::write(
                    file,
                    if is_svg { repair.gantt().svg() } else { repair.picture().dot() },
                )?;
            }
        }
        for step in fleet.to_cancel() {
            println!("{tick:3}  cancel {step}");
            abandon(&mut fleet, step.id())?;
        }
        for step in fleet.ready() {
            println!("{tick:3}  start {step}");
            fleet.started(step.id())?;
        }

        if let Status::NoPlan(error) = status {
            let why = planner.why_no_plan(fleet.problem())?;
            return Err(why.map_or(error.to_string(), |why| why.to_string()).into());
        } else if status == Status::Done {
            println!("{tick:3}  every order is filled, after {} searches", fleet.searches());
            break;
        }
    }
    Ok(())
}
