//! Timing and summary figures for the benchmarks.

pub mod suite;

use std::hint::black_box;
use std::time::{Duration, Instant};

/// The median time of `work` in seconds, over about `patience` and at least three batches.
pub fn seconds<T>(patience: Duration, mut work: impl FnMut() -> T) -> f64 {
    let mut batch = |calls: u32| {
        let start = Instant::now();
        (0..calls).for_each(|_| drop(black_box(work())));
        start.elapsed().as_secs_f64() / f64::from(calls)
    };
    // Batches of 50 µs or more keep the cost of reading the clock out of the figure.
    let calls = (50e-6 / batch(1).min(batch(1))).clamp(1.0, 1000.0) as u32;
    let (start, mut times) = (Instant::now(), Vec::new());
    while times.len() < 3 || start.elapsed() < patience {
        times.push(batch(calls));
    }
    percentile(&mut times, 0.5)
}

/// The value that `share` of `values` do not exceed.
pub fn percentile(values: &mut [f64], share: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * share).round() as usize]
}

/// The geometric mean.
pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}
