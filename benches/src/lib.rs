//! Timing and summary figures for the benchmarks.

#[cfg(feature = "goap")]
pub mod mining;
pub mod suite;

use std::hint::black_box;
use std::time::{Duration, Instant};

/// The median time of `work` in seconds, over about `patience` and at least three batches.
pub fn seconds<T>(patience: Duration, mut work: impl FnMut() -> T) -> f64 {
    let [time] = seconds_in_turns(patience, [&mut || drop(black_box(work()))]);
    time
}

/// [`seconds`] for each of several jobs. They take turns, so that a noisy spell falls on all alike.
pub fn seconds_in_turns<const N: usize>(
    patience: Duration,
    mut jobs: [&mut dyn FnMut(); N],
) -> [f64; N] {
    let batch = |job: &mut dyn FnMut(), calls: u32| {
        let start = Instant::now();
        (0..calls).for_each(|_| job());
        start.elapsed().as_secs_f64() / f64::from(calls)
    };
    // Batches of 50 µs or more keep the cost of reading the clock out of the figure.
    let calls =
        jobs.each_mut().map(|job| (50e-6 / batch(*job, 1).min(batch(*job, 1))).clamp(1.0, 1000.0));
    let (start, mut times) = (Instant::now(), [const { Vec::new() }; N]);
    while times.iter().any(|times| times.len() < 3) || start.elapsed() < patience {
        for ((job, calls), times) in jobs.iter_mut().zip(calls).zip(&mut times) {
            // Another job has had the caches.
            if N > 1 {
                job();
            }
            times.push(batch(*job, calls as u32));
        }
    }
    times.map(|mut times| percentile(&mut times, 0.5))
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
