//! What a case library saves, and what it costs.
//!
//! `cargo run --release --bin library [streams|scale|tower]` runs one part, or by default all.

mod errands;
mod freight;
mod scenario;
mod towers;

use std::time::{Duration, Instant};

use fastrand::Rng;
use spa::library::Library;
use spa::{Domain, Error, Planner, Problem};
use spa_benches::{percentile, seconds};

use errands::Errands;
use freight::Freight;
use scenario::{Scenario, related, unrelated};
use towers::Towers;

/// Runs of a stream. The work is the same in each, so a problem's least time counts.
const PASSES: usize = 3;
/// Problems that are looked up in the large libraries.
const QUERIES: usize = 200;
const PATIENCE: Duration = Duration::from_millis(500);

fn main() -> Result<(), Error> {
    let part = std::env::args().nth(1);
    let is_wanted = |name| part.as_deref().is_none_or(|part| part == name);
    if is_wanted("streams") {
        println!("Streams of 200: a library that starts empty, against planning from scratch");
        println!(
            "domain       stream       steps  scratch ms  library ms  ratio  reused  cases  cost ratio"
        );
        streams::<Towers<20>>()?;
        streams::<Freight<5>>()?;
        streams::<Freight<15>>()?;
        streams::<Errands>()?;
    }
    if is_wanted("scale") {
        println!("\nRetrieval of a renamed problem with one change, from 1,000 and 10,000 cases");
        println!("domain       1,000: µs  found  10,000: µs  found  ratio");
        scale::<Freight<5>>()?;
        scale::<Towers<10>>()?;
        scale::<Errands>()?;
    }
    if is_wanted("tower") {
        tower()?;
    }
    Ok(())
}

fn streams<S: Scenario>() -> Result<(), Error> {
    let mut random = Rng::with_seed(1);
    stream(&S::name(), "0-2 changes", &related::<S>(0..=2, &mut random))?;
    stream(&S::name(), "3 changes", &related::<S>(3..=3, &mut random))?;
    stream(&S::name(), "unrelated", &unrelated::<S>(&mut random))
}

/// What one way of planning did with a stream.
#[derive(Default)]
struct Tally {
    /// For each problem, its time in each pass.
    times: Vec<Vec<f64>>,
    cost: f64,
    steps: usize,
}

impl Tally {
    fn time<D: Domain>(
        &mut self,
        at: usize,
        solve: impl FnOnce() -> Result<spa::Plan<D>, Error>,
    ) -> Result<(), Error> {
        let start = Instant::now();
        let plan = solve()?;
        let time = start.elapsed().as_secs_f64();
        if at == self.times.len() {
            plan.problem().validate(plan.actions()).expect("every plan is valid");
            self.times.push(Vec::new());
            self.cost += plan.cost();
            self.steps += plan.len();
        }
        self.times[at].push(time);
        Ok(())
    }

    fn milliseconds(&mut self) -> f64 {
        self.times.iter_mut().map(|times| 1e3 * percentile(times, 0.0)).sum()
    }
}

fn stream<D: Domain>(domain: &str, name: &str, problems: &[Problem<D>]) -> Result<(), Error> {
    let (mut scratch, mut recall, mut reused, mut cases) =
        (Tally::default(), Tally::default(), 0, 0);
    for _ in 0..PASSES {
        let (mut library, alone, planner) = (Library::new(), Planner::new(), Planner::new());
        reused = 0;
        for (at, problem) in problems.iter().enumerate() {
            scratch.time(at, || alone.plan(problem))?;
            recall.time(at, || {
                let (recalled, _) = planner.plan_and_store(&mut library, problem)?;
                reused += usize::from(recalled.mapping().is_some());
                Ok(recalled.into_plan())
            })?;
        }
        cases = library.len();
    }
    let (without, with) = (scratch.milliseconds(), recall.milliseconds());
    println!(
        "{domain:<12} {name:<12} {:>5} {without:>11.1} {with:>11.1} {:>6.2} {reused:>7} {cases:>6} {:>11.2}",
        scratch.steps / problems.len(),
        with / without,
        recall.cost / scratch.cost,
    );
    Ok(())
}

/// The same problems are looked up at both sizes. They vary the oldest cases, which an index that
/// reads only the ends of its lists would miss.
fn scale<S: Scenario>() -> Result<(), Error> {
    let (mut random, planner, mut library) = (Rng::with_seed(2), Planner::new(), Library::new());
    library.set_capacity(10_000);
    let (mut queries, mut small) = (Vec::new(), Library::new());
    while library.len() < library.capacity() {
        let mut scenario = S::random(&mut random);
        let stored = library.store(&planner.plan(&scenario.problem(&mut random))?)?;
        if let spa::library::Stored::Added { case, .. } = stored {
            if queries.len() < QUERIES {
                scenario.change(&mut random);
                queries.push((case, scenario.problem(&mut random)));
            }
            if library.len() == 1000 {
                small = library.clone();
            }
        }
    }
    let [(few, found_in_few), (many, found_in_many)] = [&small, &library].map(|library| {
        let mut look_up = || {
            let found = queries.iter().filter(|(case, problem)| {
                planner
                    .retrieve(library, problem)
                    .is_ok_and(|m| m.is_some_and(|m| m.case() == Some(*case)))
            });
            found.count()
        };
        (1e6 * seconds(PATIENCE, &mut look_up) / QUERIES as f64, 100 * look_up() / QUERIES)
    });
    println!(
        "{:<12} {few:>9.1} {found_in_few:>5}% {many:>11.1} {found_in_many:>5}% {:>6.2}",
        S::name(),
        many / few
    );
    Ok(())
}

fn tower() -> Result<(), Error> {
    let (mut random, planner, tower) = (Rng::with_seed(3), Planner::new(), Towers::<50>::single());
    let (old, renamed) = (planner.plan(&tower.problem(&mut random))?, tower.problem(&mut random));
    renamed.validate(planner.map_objects(&old, &renamed)?.actions()).expect("the mapping is exact");
    let mapping = seconds(PATIENCE, || planner.map_objects(&old, &renamed));
    let planning = seconds(PATIENCE, || planner.plan(&renamed));
    println!(
        "\nA tower of 50 blocks: mapping {:.0} µs, planning {:.0} µs, ratio {:.3}",
        1e6 * mapping,
        1e6 * planning,
        mapping / planning
    );
    Ok(())
}
