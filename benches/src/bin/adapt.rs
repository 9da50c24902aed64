//! `adapt` against `plan` from scratch, with a warm planner, on a repair suite.
//!
//!     cargo run --release --bin adapt -- SUITE [PART_OF_NAME]

use std::error::Error;
use std::hint::black_box;
use std::time::Duration;

use spa::Planner;
use spa_benches::suite::Case;
use spa_benches::{geometric_mean, percentile, seconds_in_turns, suite};

const PATIENCE: Duration = Duration::from_millis(120);

/// A case of the same domain that was made from another problem.
fn stranger<'a>(case: &Case, cases: &'a [Case]) -> Option<&'a Case> {
    let source = |case: &Case| case.name.rsplit_once('-').map(|(source, _)| source.to_owned());
    cases
        .iter()
        .find(|other| other.domain_file == case.domain_file && source(other) != source(case))
}

fn main() -> Result<(), Box<dyn Error>> {
    let planner = Planner::new();
    let (mut speedups, mut times) = (Vec::new(), Vec::new());
    println!("{:40}{:>12}{:>12}{:>12}{:>9}", "case", "ring", "adapt µs", "plan µs", "speedup");
    let (cases, mut penalties) = (suite::from_arguments()?, Vec::new());
    for case in &cases {
        let (old, problem) = (|| case.old.iter().cloned(), &case.problem);
        let ring = planner.adapt_actions(old(), problem)?.statistics().ring().ok_or("no ring")?;
        planner.plan(problem)?;
        let mut afresh = || drop(black_box(planner.plan(problem)));
        let mut repair = || drop(black_box(planner.adapt_actions(old(), problem)));
        let [adapt, plan] = seconds_in_turns(PATIENCE, [&mut repair, &mut afresh]);
        println!(
            "{:40}{ring:>12}{:12.0}{:12.0}{:9.2}",
            case.name,
            adapt * 1e6,
            plan * 1e6,
            plan / adapt
        );
        speedups.push(plan / adapt);
        times.push(adapt * 1e6);
        if let Some(other) = stranger(case, &cases) {
            let useless = case.read_plan(&other.plan_file)?;
            let mut repair = || drop(black_box(planner.adapt_actions(useless.clone(), problem)));
            let [adapt, plan] = seconds_in_turns(PATIENCE, [&mut repair, &mut afresh]);
            penalties.push(adapt / plan);
        }
    }
    println!("speedup: {:.2} by geometric mean", geometric_mean(&speedups));
    println!("worst speedup: {:.2}", percentile(&mut speedups, 0.0));
    let slow = speedups.iter().filter(|&&speedup| speedup < 0.5).count();
    println!("more than twice as slow as from scratch: {slow} of {}", speedups.len());
    let [median, high] = [0.5, 0.9].map(|share| percentile(&mut times, share));
    println!("adapt: median {median:.0} µs, 90th percentile {high:.0} µs");
    if !penalties.is_empty() {
        let (mean, worst) = (geometric_mean(&penalties), percentile(&mut penalties, 1.0));
        let slow = penalties.iter().filter(|&&penalty| penalty > 2.0).count();
        println!(
            "from another problem's plan: {mean:.2}x the time from scratch, {worst:.1}x at worst, over 2x in {slow} of {}",
            penalties.len()
        );
    }
    Ok(())
}
