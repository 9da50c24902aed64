//! Short tasks on large maps, and many agents on one map.

use std::alloc::System;
use std::error::Error;
use std::hint::black_box;
use std::time::{Duration, Instant};

use fastrand::Rng;
use spa::execute::{Executor, SharedWorld, Status};
use spa::{Budget, Planner, Problem};
use spa_benches::{percentile, seconds_in_turns};
use stats_alloc::{INSTRUMENTED_SYSTEM, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

spa::domain! {
    mod land {
        type Cell;
        type Agent;

        pred at(agent: Agent, cell: Cell);
        pred next(from: Cell, to: Cell);
        cost road(from: Cell, to: Cell);

        action step(agent: Agent, from: Cell, to: Cell) {
            pre: at(agent, from), next(from, to);
            add: at(agent, to);
            del: at(agent, from);
        }
        action drive(agent: Agent, from: Cell, to: Cell) {
            pre: at(agent, from);
            add: at(agent, to);
            del: at(agent, from);
            cost: road(from, to);
        }
    }
}

use land::{Agent, Cell, at};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;
type Place = (i32, i32);

/// A square of cells. Roads have lengths from 1 to 5 that do not depend on its size.
struct Map {
    side: i32,
    has_roads: bool,
    walls: Vec<bool>,
}

impl Map {
    fn new(side: i32, has_roads: bool, wall_percent: u32) -> Self {
        let mut random = Rng::with_seed(1);
        let walls = (0..side * side).map(|_| random.u32(..100) < wall_percent).collect();
        Self { side, has_roads, walls }
    }

    fn is_open(&self, (x, y): Place) -> bool {
        let range = 0..self.side;
        range.contains(&x) && range.contains(&y) && !self.walls[(x * self.side + y) as usize]
    }

    fn neighbours(&self, (x, y): Place) -> impl Iterator<Item = (Place, u32)> {
        let around = [(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)].into_iter();
        let length = move |(a, b): Place| ((x + a) * 7 + (y + b) * 13) as u32 % 5;
        around
            .filter(|&to| self.is_open(to))
            .map(move |to| (to, 1 + if self.has_roads { length(to) } else { 0 }))
    }

    fn places(&self) -> impl Iterator<Item = Place> {
        let all = (0..self.side).flat_map(|x| (0..self.side).map(move |y| (x, y)));
        all.filter(|&place| self.is_open(place))
    }

    fn problem(&self) -> Outcome<Problem<land::Domain>> {
        let mut problem = Problem::new();
        self.places().try_for_each(|place| problem.add_object(Cell::new(place)))?;
        for from in self.places() {
            for (to, length) in self.neighbours(from) {
                match self.has_roads {
                    true => problem.set_cost(land::road(Cell::new(from), Cell::new(to)), length)?,
                    false => problem.set(land::next(Cell::new(from), Cell::new(to)))?,
                }
            }
        }
        Ok(problem)
    }

    fn dijkstra(&self, from: Place, to: Place) -> Option<(Vec<Place>, u32)> {
        pathfinding::prelude::dijkstra(&from, |&place| self.neighbours(place), |&place| place == to)
    }

    /// Two places whose cheapest path has about so many steps.
    fn errand(&self, steps: i32, random: &mut Rng) -> (Place, Place) {
        loop {
            let (from, across) =
                ((random.i32(0..self.side), random.i32(0..self.side)), random.i32(-steps..=steps));
            let to = (
                from.0 + across,
                from.1 + (steps - across.abs()) * if random.bool() { 1 } else { -1 },
            );
            if self.is_open(from) && self.is_open(to) && self.dijkstra(from, to).is_some() {
                return (from, to);
            }
        }
    }
}

fn send(
    problem: &mut Problem<land::Domain>,
    number: usize,
    (from, to): (Place, Place),
) -> Result<(), spa::ProblemError> {
    let agent = Agent::new(number);
    problem.add_object(&agent)?;
    problem.set(at(&agent, Cell::new(from)))?;
    problem.add_goal(at(&agent, Cell::new(to)))
}

fn kind(has_roads: bool) -> &'static str {
    if has_roads { "roads" } else { "grid" }
}

fn short_plans() -> Outcome {
    for has_roads in [false, true] {
        let work = |side| -> Outcome<f64> {
            let (mut problem, planner) = (Map::new(side, has_roads, 0).problem()?, Planner::new());
            send(&mut problem, 0, ((10, 10), (13, 10)))?;
            Ok((planner.plan(&problem)?.statistics().work() + planner.shared_work()) as f64)
        };
        let (small, large) = (work(20)?, work(200)?);
        println!(
            "3 steps, cold, {}: {large} units on 200 x 200, {:.2} times those on 20 x 20",
            kind(has_roads),
            large / small
        );
    }
    Ok(())
}

fn long_walks() -> Outcome {
    for has_roads in [false, true] {
        let (map, mut random) = (Map::new(200, has_roads, 20), Rng::with_seed(2));
        let (world, planner) = (map.problem()?, Planner::new());
        let (mut warm, mut cold, mut nanos) = (Vec::new(), Vec::new(), Vec::new());
        for _ in 0..9 {
            let (mut problem, (from, to)) = (world.clone(), map.errand(100, &mut random));
            send(&mut problem, 0, (from, to))?;
            let plan = planner.plan(&problem)?;
            assert_eq!(Some(plan.cost()), map.dijkstra(from, to).map(|(_, cost)| cost.into()));
            let [ours, fresh, theirs] = seconds_in_turns(
                Duration::from_millis(300),
                [
                    &mut || drop(black_box(planner.plan(&problem))),
                    &mut || drop(black_box(spa::plan(&problem))),
                    &mut || drop(black_box(map.dijkstra(from, to))),
                ],
            );
            warm.push(ours / theirs);
            cold.push(fresh / theirs);
            nanos.push(ours * 1e9 / plan.statistics().work() as f64);
        }
        println!(
            "100 steps, {}: Dijkstra's cost in {:.1} times its time (worst {:.1}, cold {:.1}), at {:.1} ns a unit",
            kind(has_roads),
            percentile(&mut warm, 0.5),
            percentile(&mut warm, 1.0),
            percentile(&mut cold, 0.5),
            percentile(&mut nanos, 0.5),
        );
    }
    Ok(())
}

fn agents(
    world: &SharedWorld<land::Domain>,
    errands: &[(Place, Place)],
) -> Outcome<Vec<Executor<land::Domain>>> {
    let agents = errands.iter().enumerate().map(|(number, &errand)| {
        let mut agent = world.executor();
        agent.edit(|problem| send(problem, number, errand))?;
        Ok(agent)
    });
    agents.collect()
}

fn errands(map: &Map, count: usize) -> Vec<(Place, Place)> {
    let mut random = Rng::with_seed(3);
    (0..count).map(|_| map.errand(20, &mut random)).collect()
}

fn crowd() -> Outcome {
    let map = Map::new(100, false, 0);
    let (world, planner) = (SharedWorld::new(map.problem()?), Planner::new());
    let (mut agents, mut frames) = (agents(&world, &errands(&map, 1000))?, Vec::new());
    while agents.iter_mut().any(|agent| agent.status() != Status::Acting) {
        let (mut budget, start) = (Budget::work(1_000_000), Instant::now());
        agents.iter_mut().for_each(|agent| drop(agent.update(&planner, &mut budget)));
        frames.push(start.elapsed().as_secs_f64() * 1e3);
    }
    println!(
        "1,000 agents: all acting after {} frames, of {:.1} ms in the median",
        frames.len(),
        percentile(&mut frames, 0.5)
    );
    let start = Instant::now();
    world.observe(!land::next(Cell::new((0, 0)), Cell::new((0, 1))))?;
    agents.iter_mut().for_each(|agent| drop(agent.status()));
    println!("a change to their world: {:.1} µs for each", start.elapsed().as_secs_f64() * 1e3);
    Ok(())
}

fn memory() -> Outcome {
    let in_use = || ALLOCATOR.stats().bytes_allocated - ALLOCATOR.stats().bytes_deallocated;
    let each = |side| -> Outcome<f64> {
        let map = Map::new(side, false, 0);
        let (world, planner, errands) =
            (SharedWorld::new(map.problem()?), Planner::new(), errands(&map, 200));
        let acting = || -> Outcome<_> {
            let mut agents = agents(&world, &errands)?;
            agents
                .iter_mut()
                .for_each(|agent| drop(agent.update(&planner, &mut { Budget::UNLIMITED })));
            Ok(agents)
        };
        // The first ones fill the planner's cache.
        let (_first, before) = (acting()?, in_use());
        let further = acting()?;
        Ok((in_use() - before) as f64 / further.len() as f64)
    };
    let (small, large) = (each(32)?, each(317)?);
    println!(
        "each further agent: {large:.0} bytes on 100,000 cells, {:.2} times those on 1,000",
        large / small
    );
    Ok(())
}

fn main() -> Outcome {
    [short_plans, long_walks, crowd, memory].iter().try_for_each(|measure| measure())
}
