//! How `adapt` scales: with the length of a plan that still holds, with the size of the world, and
//! with threads.
//!
//!     cargo run --release --bin scaling

use std::error::Error;
use std::hint::black_box;
use std::time::Duration;

use rayon::ThreadPool;
use rayon::prelude::*;
use spa::{Plan, Planner, Problem, Ring};
use spa_benches::{seconds, seconds_in_turns};

const PATIENCE: Duration = Duration::from_millis(500);
/// Long enough to span several spells of noise from other users of the host.
const THREADS_PATIENCE: Duration = Duration::from_secs(30);

spa::domain! {
    mod post {
        type Place;
        type Parcel;

        pred road(from: Place, to: Place);
        pred at(place: Place);
        pred lies(parcel: Parcel, place: Place);
        pred carried(parcel: Parcel);

        action walk(from: Place, to: Place) {
            pre: at(from), road(from, to);
            add: at(to);
            del: at(from);
        }

        action take(parcel: Parcel, place: Place) {
            pre: at(place), lies(parcel, place);
            add: carried(parcel);
            del: lies(parcel, place);
        }

        action leave(parcel: Parcel, place: Place) {
            pre: at(place), carried(parcel);
            add: lies(parcel, place);
            del: carried(parcel);
        }
    }
}

type Post = Problem<post::Domain>;
type Outcome<T> = Result<T, Box<dyn Error>>;

fn place(x: u32, y: u32) -> post::Place {
    post::Place::new((x, y))
}

fn parcel(x: u32, y: u32) -> post::Parcel {
    post::Parcel::new((x, y))
}

/// A grid of places with a parcel on each. The one in the corner must go `far` along the first row.
fn grid(width: u32, height: u32, far: u32) -> Outcome<Post> {
    let cells = || (0..width).flat_map(|x| (0..height).map(move |y| (x, y)));
    let roads = cells().flat_map(|(x, y)| {
        let next = [(x + 1, y), (x, y + 1)].into_iter().filter(|&(x, y)| x < width && y < height);
        next.flat_map(move |(a, b)| {
            [post::road(place(x, y), place(a, b)), post::road(place(a, b), place(x, y))]
        })
    });
    Ok(spa::problem! {
        domain: post;
        objects: ..cells().map(|(x, y)| place(x, y)), ..cells().map(|(x, y)| parcel(x, y));
        init: at({place(0, 0)}), ..roads, ..cells().map(|(x, y)| post::lies(parcel(x, y), place(x, y)));
        goal: lies({parcel(0, 0)}, {place(far, 0)});
    }?)
}

/// Three changes, all within a few places of the corner.
fn changes(before: &Post) -> Outcome<[(&'static str, Post); 3]> {
    let [mut closed, mut moved, mut more] = [before.clone(), before.clone(), before.clone()];
    closed.clear(post::road(place(2, 0), place(3, 0)))?;
    moved.clear(post::lies(parcel(0, 0), place(0, 0)))?;
    moved.set(post::lies(parcel(0, 0), place(1, 2)))?;
    more.add_goal(post::lies(parcel(2, 1), place(4, 1)))?;
    Ok([("a road closes", closed), ("the parcel moves", moved), ("a goal is added", more)])
}

fn still_holds() -> Outcome<()> {
    let planner = Planner::new();
    for steps in [10, 100, 1000, 10_000] {
        let problem = grid(steps - 1, 1, steps - 2)?;
        let walks =
            (1..steps - 1).map(|x| post::Action::Walk { from: place(x - 1, 0), to: place(x, 0) });
        let take = post::Action::Take { parcel: parcel(0, 0), place: place(0, 0) };
        let leave = post::Action::Leave { parcel: parcel(0, 0), place: place(steps - 2, 0) };
        let old = problem.validate([take].into_iter().chain(walks).chain([leave]))?;
        let statistics = planner.adapt(&old, &problem)?.statistics().clone();
        if statistics.ring() != Some(Ring::Fit) || statistics.visited() > 0 {
            return Err("a plan that still holds was searched".into());
        }
        let time = seconds(PATIENCE, || planner.adapt(&old, &problem));
        println!(
            "plan still holds, {steps:5} steps: {:.0} ns a step",
            time * 1e9 / f64::from(steps)
        );
    }
    Ok(())
}

fn larger_world() -> Outcome<()> {
    let (planner, mut times) = (Planner::new(), Vec::new());
    for (width, height) in [(10, 5), (25, 20)] {
        let before = grid(width, height, 6)?;
        let old = planner.plan(&before)?;
        for (change, after) in changes(&before)? {
            planner.adapt(&old, &after)?;
            times.push((change, seconds(PATIENCE, || planner.adapt(&old, &after)) * 1e6));
        }
    }
    for ((change, small), (_, large)) in times.iter().zip(&times[3..]) {
        println!(
            "{change}: {small:.1} µs with 100 objects, {large:.1} µs with 1,000: {:.2}x",
            large / small
        );
    }
    Ok(())
}

/// Work that shares nothing, to show what a second thread can give on this machine at this time.
fn sort(seed: u64) {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut numbers: [u32; 4000] = std::array::from_fn(|_| random.u32(..));
    numbers.sort_unstable();
    black_box(numbers);
}

fn threads() -> Outcome<()> {
    let agent = |at: u32| -> Outcome<(Plan<post::Domain>, Post)> {
        let before = grid(10, 5, 5 + at % 5)?;
        Ok((spa::plan(&before)?, changes(&before)?[at as usize % 3].1.clone()))
    };
    let agents = (0..1000).map(agent).collect::<Outcome<Vec<_>>>()?;
    let repair_all = || {
        let repair = |planner: &mut Planner, (old, now): &(_, _)| {
            planner.adapt(old, now).map(|plan| plan.len())
        };
        agents.par_iter().map_init(Planner::new, repair).sum::<Result<usize, _>>()
    };
    repair_all()?;
    let pool = |count| rayon::ThreadPoolBuilder::new().num_threads(count).build();
    let (one, two) = (pool(1)?, pool(2)?);
    let repair_on = |pool: &ThreadPool| drop(black_box(pool.install(repair_all)));
    let sort_on = |pool: &ThreadPool| pool.install(|| (0..1000).into_par_iter().for_each(sort));
    let jobs: [&mut dyn FnMut(); 4] =
        [&mut || repair_on(&one), &mut || repair_on(&two), &mut || sort_on(&one), &mut || {
            sort_on(&two)
        }];
    let times = seconds_in_turns(THREADS_PATIENCE, jobs);
    let [alone, paired, sort_alone, sort_paired] = times.map(|time| 1e3 * time);
    println!(
        "1,000 agents: {alone:.1} ms on one thread, {paired:.1} ms on two: {:.2}x (sorting: {:.2}x)",
        alone / paired,
        sort_alone / sort_paired
    );
    Ok(())
}

fn main() -> Outcome<()> {
    still_holds()?;
    larger_world()?;
    threads()
}
