//! How long slices of 1 ms really take, on a repair suite, for `adapt` and for `plan`.
//!
//!     cargo run --release --bin slices -- SUITE [PART_OF_NAME]
//!
//! Each search has a cold planner, and the call that starts it counts towards its first slice.

use std::error::Error;
use std::task::Poll;
use std::time::{Duration, Instant};

use spa::{Budget, Dynamic, Planner, Search};
use spa_benches::{percentile, suite};

const SLICE: Duration = Duration::from_millis(1);

/// The length in milliseconds of each slice of a search.
fn slices(start: impl FnOnce() -> Search<Dynamic>) -> Result<Vec<f64>, spa::Error> {
    let (mut clock, mut lengths) = (Instant::now(), Vec::new());
    let mut search = start();
    loop {
        let poll = search.run(Budget::time(SLICE));
        lengths.push(clock.elapsed().as_secs_f64() * 1e3);
        if let Poll::Ready(result) = poll {
            return result.map(|_| lengths);
        }
        clock = Instant::now();
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let (mut adapting, mut planning) = (Vec::new(), Vec::new());
    for case in suite::from_arguments()? {
        let (first, second) = (Planner::new(), Planner::new());
        adapting.push(slices(|| first.start_adapt_actions(case.old, &case.problem))?);
        planning.push(slices(|| second.start_plan(&case.problem))?);
    }
    for (call, searches) in [("adapt", adapting), ("plan", planning)] {
        // A search that ends in its first slice would only flatter the figure.
        let mut lengths: Vec<f64> =
            searches.into_iter().filter(|s| s.len() > 1).flatten().collect();
        if !lengths.is_empty() {
            let punctual = lengths.iter().filter(|&&length| length <= 1.5).count();
            let (count, [high, most]) =
                (lengths.len(), [0.99, 1.0].map(|s| percentile(&mut lengths, s)));
            let share = 100.0 * punctual as f64 / count as f64;
            println!(
                "{call}: {count} slices, {share:.2}% within 1.5 ms, 99th percentile {high:.2} ms, longest {most:.2} ms"
            );
        }
    }
    Ok(())
}
