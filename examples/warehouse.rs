//! Two robots fill orders at once. An aisle closes, a grasp fails, and an urgent order arrives.
//!
//! Run it with `cargo run --example warehouse`. Add a file name to get a Graphviz picture of the
//! first repair.

use std::error::Error;

use spa::execute::{Executor, Status, Step};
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

        action drive(robot: Robot, from: Place, to: Place) {
            pre: at(robot, from), aisle(from, to);
            add: at(robot, to);
            del: at(robot, from);
        }

        action grasp(robot: Robot, item: Item, place: Place) {
            pre: at(robot, place), on(item, place), empty(robot);
            add: holds(robot, item);
            del: on(item, place), empty(robot);
        }

        action unload(robot: Robot, item: Item) {
            pre: at(robot, DOCK), holds(robot, item);
            add: on(item, DOCK), empty(robot);
            del: holds(robot, item);
        }
    }
}

use depot::{Action, DOCK, Item, Place};

const URGENT: i32 = 1;

fn morning() -> Result<Problem<depot::Domain>, ProblemError> {
    Ok(spa::problem! {
        domain: depot;
        objects: red, blue: Robot, north, south, hall, yard: Place, bolts, paint, fuse: Item;
        init: at(red, north), at(blue, yard), empty(red), empty(blue),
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
    if tick == 2 {
        println!("{tick:3}  ** the aisle between north and the dock closes");
        fleet.observe(!depot::aisle(&north, DOCK))?;
        fleet.observe(!depot::aisle(DOCK, &north))?;
    } else if tick == 6 {
        println!("{tick:3}  ** an urgent order for the fuse");
        fleet.add_goal(depot::on(Item::new("fuse"), DOCK), URGENT)?;
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let planner = Planner::new();
    // One executor runs the whole fleet: the plan's partial order lets the robots work at once.
    let mut fleet = Executor::new(morning()?).max_tries(1);
    let mut jobs: Vec<(Step<depot::Domain>, u32)> = Vec::new();
    let (mut has_slipped, mut picture) = (false, std::env::args_os().nth(1));
    for tick in 0.. {
        for (step, _) in jobs.extract_if(.., |(_, end)| *end == tick) {
            let is_paint =
                matches!(step.action(), Action::Grasp { item, .. } if *item == Item::new("paint"));
            if is_paint && !std::mem::replace(&mut has_slipped, true) {
                println!("{tick:3}  ** {step} fails, so another way is sought");
                fleet.failed(step.id())?;
            } else {
                fleet.finished(step.id())?;
            }
        }
        events(tick, &mut fleet)?;

        let status = fleet.update(&planner, &mut Budget::work(5_000_000));
        if let Some(repair) = fleet.take_repair() {
            println!("     repair: {}", repair.to_string().replace('\n', "\n       "));
            if let Some(file) = picture.take() {
                std::fs::write(file, repair.picture().dot())?;
            }
        }
        for step in fleet.to_cancel() {
            println!("{tick:3}  cancel {step}");
            jobs.retain(|(job, _)| *job != step);
            fleet.failed(step.id())?;
        }
        for step in fleet.ready() {
            println!("{tick:3}  start {step}");
            fleet.started(step.id())?;
            let duration = if let Action::Drive { .. } = step.action() { 2 } else { 1 };
            jobs.push((step, tick + duration));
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
