//! Repeats the experiment of Hanks and Weld (1995), section 8: how much does an old plan save?
//!
//! `cargo run --release --example paper` prints their Table 1 beside ours. With `-- break-even` it
//! prints the measurements behind the plot in docs/paper.md.

mod blocks;
mod break_even;
mod control;
mod table;

use std::time::Instant;

use spa::{Planner, Strategy};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Each time is the least of this many runs.
const RUNS: usize = 5;

fn main() -> Result<()> {
    match std::env::args().nth(1).as_deref() {
        None => table::print(),
        Some("break-even") => break_even::print(),
        Some(other) => {
            Err(format!("unknown argument `{other}`: the only one is `break-even`").into())
        }
    }
}

fn planner(tower: &[usize]) -> Planner {
    Planner::new().strategy(Strategy::PlanSpace).control(control::BottomUp::new(tower))
}

/// The result of `search`, and its time in milliseconds.
fn timed<T>(mut search: impl FnMut() -> T) -> (T, f64) {
    let mut run = || {
        let start = Instant::now();
        (search(), start.elapsed().as_secs_f64() * 1e3)
    };
    let (result, first) = run();
    (result, (1..RUNS).map(|_| run().1).fold(first, f64::min))
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}
