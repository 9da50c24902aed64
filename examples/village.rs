//! Three hundred villagers share one planning budget a frame, while roads flood and dry
//! and they grow hungry.
//!
//! The same days are played twice: once repairing broken plans, once planning them from scratch.
//! Run it with `cargo run --release --example village`.

use std::error::Error;
use std::time::{Duration, Instant};

use fastrand::Rng;
use spa::execute::{Executor, SharedWorld, Status, StepId};
use spa::{Budget, Fact, Planner, Problem, ProblemError};

spa::domain! {
    mod village {
        type Place;
        type Good;

        pred at(place: Place);
        pred road(from: Place, to: Place);
        pred inn(place: Place);
        pred grows(good: Good, place: Place);
        pred workshop(place: Place, one: Good, other: Good, product: Good);
        num stock(good: Good) in 0..=5;
        num hunger in 0..=STARVED;

        action walk(from: Place, to: Place) {
            pre: at(from), road(from, to);
            add: at(to);
            del: at(from);
            set: hunger += 1;
        }

        action gather(good: Good, place: Place) {
            pre: at(place), grows(good, place);
            set: stock(good) += 1;
        }

        action eat(place: Place) {
            pre: at(place), inn(place);
            set: hunger = 0;
        }

        action craft(product: Good, one: Good, other: Good, place: Place) {
            pre: at(place), workshop(place, one, other, product);
            set: stock(one) -= 1, stock(other) -= 1, stock(product) += 1;
        }
    }
}

use village::{Good, Place};

const VILLAGERS: usize = 300;
/// Nobody can walk on with more hunger than this.
const STARVED: u32 = 24;
const FRAMES: u32 = 3000;
/// The map is a square grid with this many places a side.
const SIDE: u32 = 7;
/// Counted in work and not in time, so that every run takes the same course.
const FRAME_BUDGET: Budget = Budget::work(1_000_000);
const RECIPES: [[&str; 3]; 4] = [
    ["wheat", "water", "dough"],
    ["dough", "wood", "bread"],
    ["ore", "wood", "iron"],
    ["iron", "wood", "axe"],
];

/// Both directions of every road.
fn roads() -> Vec<[Fact<village::Domain>; 2]> {
    let across = (0..SIDE * SIDE).filter(|a| (a + 1) % SIDE != 0).map(|a| (a, a + 1));
    let down = (SIDE..SIDE * SIDE).map(|b| (b - SIDE, b));
    let road = |a: u32, b: u32| village::road(Place::new(a), Place::new(b));
    across.chain(down).map(|(a, b)| [road(a, b), road(b, a)]).collect()
}

fn map(random: &mut Rng) -> Result<Problem<village::Domain>, ProblemError> {
    let mut anywhere = || Place::new(random.u32(..SIDE * SIDE));
    let sources = ["wheat", "water", "wood", "wood", "ore"];
    let sources = sources.map(|good| village::grows(Good::new(good), anywhere()));
    let goods = RECIPES.map(|recipe| recipe.map(Good::new));
    let shops =
        goods.each_ref().map(|[a, b, product]| village::workshop(anywhere(), a, b, product));
    let inns = [(); 4].map(|()| village::inn(anywhere()));
    spa::problem! {
        domain: village;
        objects: ..(0..SIDE * SIDE).map(Place::new), ..goods.concat();
        init: ..roads().concat(), ..sources, ..shops, ..inns;
    }
}

struct Villager {
    mind: Executor<village::Domain>,
    product: Good,
    is_waiting: bool,
    /// The running steps, each with the frame in which it ends.
    jobs: Vec<(StepId, u32)>,
}

impl Villager {
    fn act(&mut self, frame: u32, random: &mut Rng) -> Result<(), Box<dyn Error>> {
        for step in self.mind.to_cancel() {
            self.jobs.retain(|&(id, _)| id != step.id());
            self.mind.failed(step.id())?;
        }
        for (id, _) in self.jobs.extract_if(.., |&mut (_, end)| end == frame) {
            self.mind.finished(id)?;
        }
        for step in self.mind.ready() {
            self.mind.started(step.id())?;
            self.jobs.push((step.id(), frame + random.u32(20..40)));
        }
        Ok(())
    }
}

fn play(from_scratch: bool) -> Result<(), Box<dyn Error>> {
    let (planner, roads) = (Planner::new(), roads());
    let (mut weather, mut random) = (Rng::with_seed(1), Rng::with_seed(2));
    let (map, mut villagers) = (SharedWorld::new(map(&mut weather)?), Vec::new());
    for product in ["bread", "axe"].into_iter().cycle().take(VILLAGERS) {
        let (mut mind, product) = (map.executor().max_tries(3), Good::new(product));
        mind.observe(village::at(Place::new(random.u32(..SIDE * SIDE))))?;
        mind.add_goal(village::stock(&product).at_least(1), 0)?;
        // Enough strength is left to reach an inn on the next errand.
        mind.add_goal(village::hunger().at_most(STARVED / 2), 0)?;
        villagers.push(Villager { mind, product, is_waiting: false, jobs: Vec::new() });
    }

    let (mut times, mut floods, mut first) = (Vec::new(), Vec::new(), 0);
    let (mut repairs, mut kept, mut dropped, mut waits, mut made) = (0, 0, 0, 0, 0);
    for frame in 0..FRAMES {
        let (start, mut budget) = (Instant::now(), FRAME_BUDGET);
        if frame % 20 == 0 {
            floods.push(&roads[weather.usize(..roads.len())]);
            let dried = floods.drain(..floods.len().saturating_sub(6));
            dried.flatten().try_for_each(|road| map.observe(road.clone()))?;
            floods[floods.len() - 1].iter().try_for_each(|road| map.observe(!road.clone()))?;
        }
        for at in (first..VILLAGERS).chain(0..first) {
            let Villager { mind, product, is_waiting, .. } = &mut villagers[at];
            if from_scratch && !*is_waiting && mind.status() == Status::Planning {
                mind.replan();
            }
            if !budget.is_spent() {
                // The villager who uses up the budget goes first in the next frame.
                first = at;
            }
            let status = mind.update(&planner, &mut budget);
            *is_waiting = status == Status::Planning;
            match status {
                Status::Planning => waits += 1,
                Status::Done => {
                    // The product is sold, and so the goal comes up again.
                    mind.observe_number(village::stock(&*product), 0)?;
                    made += 1;
                }
                _ => {}
            }
            villagers[at].act(frame, &mut random)?;
        }
        times.push(start.elapsed());

        for repair in villagers.iter_mut().filter_map(|villager| villager.mind.take_repair()) {
            repairs += 1;
            kept += repair.kept().count();
            dropped += repair.dropped().count();
        }
    }

    times.sort();
    let ms = |time: Duration| time.as_secs_f64() * 1e3;
    let [p50, p90, p99] = [50, 90, 99].map(|percent| ms(times[times.len() * percent / 100]));
    let name = if from_scratch { "scratch" } else { "repair" };
    let share = 100.0 * kept as f64 / (kept + dropped) as f64;
    let waiting = 100.0 * f64::from(waits) / (f64::from(FRAMES) * VILLAGERS as f64);
    print!("{name:8}{p50:8.2}{p90:8.2}{p99:8.2}");
    println!("{repairs:14}{share:11.1}%{waiting:15.1}%{made:12}");
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("{VILLAGERS} villagers, {FRAMES} frames; frame times in ms\n");
    println!(
        "             50%     90%     99%  broken plans  steps kept  without a plan  goods made"
    );
    play(false)?;
    play(true)
}
