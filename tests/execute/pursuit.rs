//! Seeded hunts on maps that never stand still, with any options and a budget on which a fresh plan
//! takes longer than the quarry stays in one place.

use fastrand::Rng;
use spa::execute::StepId;

use super::*;

spa::domain! {
    mod moor {
        type Cell;

        pred at(cell: Cell);
        pred bog(cell: Cell);
        pred hare(cell: Cell);
        pred caught;
        cost far(from: Cell, to: Cell);

        action walk(from: Cell, to: Cell) {
            pre: at(from), !bog(to);
            add: at(to);
            del: at(from);
            cost: far(from, to);
        }
        action pounce(cell: Cell) { pre: at(cell), hare(cell); add: caught; }
    }
}

use moor::{Action, Cell, bog, far, hare};

const SIDE: i32 = 20;
const FRAMES_PER_STEP: u32 = 4;
const FRAMES_PER_HOP: u32 = 15;
/// The frames that the first search takes.
const SEARCH_FRAMES: u64 = 30;

type Place = (i32, i32);

fn places() -> impl Iterator<Item = Place> {
    (0..SIDE * SIDE).map(|at| (at % SIDE, at / SIDE))
}

fn neighbours((x, y): Place) -> Vec<Place> {
    let near = [(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)].into_iter();
    near.filter(|&(x, y)| x.min(y) >= 0 && x.max(y) < SIDE).collect()
}

fn map() -> Problem<moor::Domain> {
    let mut map = Problem::new();
    places().for_each(|place| map.add_object(Cell::new(place)).unwrap());
    for from in places() {
        for to in neighbours(from) {
            map.set_cost(far(Cell::new(from), Cell::new(to)), 1).unwrap();
        }
    }
    map.set(moor::at(Cell::new((0, 0)))).unwrap();
    map
}

struct Hunt {
    random: Rng,
    hunter: Executor<moor::Domain>,
    /// Whether the host moves a goal to where the hare is, or states that as a fact.
    moves_the_goal: bool,
    place: Place,
    hare: Place,
    bog: Place,
    /// The running step, where it leads, and the frame in which it ends.
    job: Option<(StepId, Place, u32)>,
    steps: u32,
}

impl Hunt {
    fn new(map: &Problem<moor::Domain>, seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let options = Executor::new(map.clone())
            .reconsiders(seed & 2 != 0)
            .interrupts(seed & 4 != 0)
            .acts_while_planning(seed & 8 != 0)
            .max_tries(random.u32(..3));
        let mut hunt = Self {
            hare: (random.i32(14..SIDE), random.i32(14..SIDE)),
            random,
            hunter: options,
            moves_the_goal: seed & 1 != 0,
            place: (0, 0),
            bog: (0, 0),
            job: None,
            steps: 0,
        };
        if !hunt.moves_the_goal {
            hunt.hunter.add_goal(moor::caught(), 0).unwrap();
        }
        hunt.hop();
        hunt
    }

    fn hop(&mut self) {
        let old = Cell::new(self.hare);
        self.hare = self.random.choice(neighbours(self.hare)).unwrap();
        if self.moves_the_goal {
            self.hunter.remove_goal(moor::at(old)).unwrap();
            self.hunter.add_goal(moor::at(Cell::new(self.hare)), 0).unwrap();
        } else {
            self.hunter.observe(!hare(old)).unwrap();
            self.hunter.observe(hare(Cell::new(self.hare))).unwrap();
        }
    }

    /// In every frame a cost changes, and in every tenth a bog appears elsewhere.
    fn weather(&mut self, frame: u32) {
        let from = (self.random.i32(0..SIDE), self.random.i32(0..SIDE));
        let to = self.random.choice(neighbours(from)).unwrap();
        let cost = 1.0 + self.random.f64();
        self.hunter.edit(|map| map.set_cost(far(Cell::new(from), Cell::new(to)), cost)).unwrap();
        if frame.is_multiple_of(10) && from != self.hare {
            self.hunter.observe(!bog(Cell::new(self.bog))).unwrap();
            self.hunter.observe(bog(Cell::new(from))).unwrap();
            self.bog = from;
        }
    }

    fn act(&mut self, frame: u32) {
        for step in self.hunter.to_cancel() {
            self.hunter.failed(step.id()).unwrap();
            self.job = None;
        }
        if let Some((id, to, _)) = self.job.take_if(|job| job.2 == frame) {
            self.hunter.finished(id).unwrap();
            (self.place, self.steps) = (to, self.steps + 1);
        }
        if let (None, Some(step)) = (self.job, self.hunter.ready().first()) {
            let (Action::Walk { to, .. } | Action::Pounce { cell: to }) = step.action();
            self.hunter.started(step.id()).unwrap();
            self.job = Some((step.id(), *to.key().unwrap(), frame + FRAMES_PER_STEP));
        }
    }

    /// The frames until the hunter stands where the hare is.
    fn play(&mut self, planner: &Planner, budget: Budget) -> Option<u32> {
        (1..3000).find(|&frame: &u32| {
            if frame.is_multiple_of(FRAMES_PER_HOP) {
                self.hop();
            }
            self.weather(frame);
            self.hunter.update(planner, &mut { budget });
            self.act(frame);
            self.place == self.hare
        })
    }
}

#[test]
fn a_hunter_catches_a_slower_hare_by_a_way_that_is_not_much_longer_than_the_straight_one() {
    let map = map();
    let (mut steps, mut distances) = (0, 0);
    for seed in 0..64 {
        let mut hunt = Hunt::new(&map, seed);
        let work = cold_work(hunt.hunter.problem());
        let frames = hunt.play(&Planner::new(), Budget::work(work / SEARCH_FRAMES));
        // No straight way takes more than 160 frames.
        assert!(frames.is_some_and(|frames| frames <= 400), "seed {seed}: {frames:?} frames");
        steps += hunt.steps;
        distances += (hunt.hare.0 + hunt.hare.1) as u32;
    }
    println!("{steps} steps, where {distances} lead straight to the places of the catches");
    assert!(steps <= distances * 5 / 4);
}
