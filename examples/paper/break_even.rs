//! Section 6.1: how wrong can an old plan be before planning from scratch is quicker?
//!
//! The old plan builds one tower, and the new problem wants the same blocks in an order that differs
//! more or less. An old step is inappropriate if the plan from scratch does not have it.

use std::collections::BTreeMap;

use fastrand::Rng;
use spa::control::Fitting;

use crate::blocks::{pairs, problem};
use crate::{Result, median, planner, timed};

const BLOCKS: usize = 8;
const CASES: u64 = 400;
/// Shares of inappropriate steps are rounded to this many percent.
const BIN: usize = 10;
/// An adaptation is given up at this many times the work from scratch, and counted at that time.
const PATIENCE: u64 = 20;

/// Prints CSV: for each fitting and share, the median time to adapt over the time from scratch.
pub fn print() -> Result<()> {
    let mut ratios: BTreeMap<(&str, usize), Vec<f64>> = BTreeMap::new();
    for case in 0..CASES {
        let mut random = Rng::with_seed(case);
        let (mut tower, pairs) = (Vec::from_iter(0..BLOCKS), pairs(BLOCKS, &mut random));
        let old = planner(&tower).plan(&problem('a', &tower, &pairs)?)?;
        let (start, length) = (random.usize(..BLOCKS), random.usize(1..=BLOCKS));
        random.shuffle(&mut tower[start.min(BLOCKS - length)..][..length]);
        let problem = problem('a', &tower, &pairs)?;
        let planner = planner(&tower);
        let (fresh, from_scratch) = timed(|| planner.plan(&problem));
        let fresh = fresh?;
        let wrong = old.actions().filter(|step| fresh.actions().all(|kept| kept != *step)).count();
        let share = (100 * wrong / old.len() + BIN / 2) / BIN * BIN;
        for (name, fitting) in
            [("conservative", Fitting::Conservative), ("generous", Fitting::Generous)]
        {
            let limit = PATIENCE * fresh.statistics().work();
            let planner = planner.clone().fitting(fitting).work_limit(limit);
            let (_, time) = timed(|| planner.adapt(&old, &problem));
            ratios.entry((name, share)).or_default().push(time / from_scratch);
        }
    }
    println!("fitting,inappropriate_percent,cases,median_time_ratio");
    for ((fitting, share), ratios) in ratios {
        println!("{fitting},{share},{},{:.3}", ratios.len(), median(ratios));
    }
    Ok(())
}
