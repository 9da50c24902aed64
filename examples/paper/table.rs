//! Table 1: each problem from scratch, and from the plan for a smaller one.

use fastrand::Rng;
use spa::Plan;

use crate::blocks::stacking::Domain;
use crate::blocks::{Stacking, mapped, pairs, problem};
use crate::{Result, median, planner, timed};

/// The blocks of the library problem, whether it is nBS1, the blocks of the nBS1 problem to solve,
/// and the published savings of SPA and PRIAR in percent.
const PUBLISHED: [(usize, bool, usize, u8, u8); 16] = [
    (3, false, 4, 59, 40),
    (3, false, 5, 50, 49),
    (4, false, 5, 64, 62),
    (4, false, 6, 53, 34),
    (5, false, 7, 58, 71),
    (4, true, 8, 55, 72),
    (4, false, 8, 49, 81),
    (5, false, 8, 54, 87),
    (6, false, 9, 53, 90),
    (7, false, 9, 61, 94),
    (4, false, 10, 40, 87),
    (7, false, 10, 61, 94),
    (8, false, 10, 66, 96),
    (3, false, 12, 18, 96),
    (5, false, 12, 30, 97),
    (10, false, 12, 67, 99),
];

/// The paper does not say which blocks start stacked, so each row is a mean over this many draws.
const LAYOUTS: u64 = 20;

#[derive(Default)]
struct Effort {
    milliseconds: f64,
    visited: f64,
}

impl Effort {
    fn add(&mut self, milliseconds: f64, plan: &Plan<Domain>) -> Result<()> {
        plan.problem().validate(plan.actions())?;
        self.milliseconds += milliseconds / LAYOUTS as f64;
        self.visited += plan.statistics().visited() as f64 / LAYOUTS as f64;
        Ok(())
    }
}

/// An nBS or nBS1 problem, and its tower.
fn stacking(
    family: char,
    blocks: usize,
    stacked: bool,
    layout: u64,
) -> Result<(Stacking, Vec<usize>)> {
    let tower: Vec<usize> = (0..blocks).collect();
    let pairs = if stacked { pairs(blocks, &mut Rng::with_seed(layout)) } else { Vec::new() };
    Ok((problem(family, &tower, &pairs)?, tower))
}

/// The effort from scratch, and with the library plan. The two problems share no block, so the
/// second includes finding the mapping.
fn measure(small: usize, stacked: bool, large: usize) -> Result<[Effort; 2]> {
    let [mut scratch, mut adapted] = [Effort::default(), Effort::default()];
    for layout in 0..LAYOUTS {
        let (library, tower) = stacking('a', small, stacked, layout)?;
        let old = planner(&tower).plan(&library)?;
        let (problem, tower) = stacking('b', large, true, layout)?;
        let planner = planner(&tower);
        let (plan, time) = timed(|| planner.plan(&problem));
        scratch.add(time, &plan?)?;
        let (plan, time) = timed(|| planner.adapt_actions(mapped(&old, &problem, 'b'), &problem));
        adapted.add(time, &plan?)?;
    }
    Ok([scratch, adapted])
}

pub fn print() -> Result<()> {
    println!(
        "| Problem | From scratch (ms) | Adapted (ms) | Plans from scratch | Plans adapted | Saving | SPA | PRIAR |"
    );
    println!("|---|---|---|---|---|---|---|---|");
    let mut savings = [Vec::new(), Vec::new(), Vec::new()];
    for (small, stacked, large, spa, priar) in PUBLISHED {
        let [scratch, adapted] = measure(small, stacked, large)?;
        let saving = 100.0 * (1.0 - adapted.milliseconds / scratch.milliseconds);
        let name = format!("{small}BS{}→{large}BS1", if stacked { "1" } else { "" });
        println!(
            "| {name} | {:.3} | {:.3} | {:.0} | {:.0} | {saving:.0}% | {spa}% | {priar}% |",
            scratch.milliseconds, adapted.milliseconds, scratch.visited, adapted.visited
        );
        for (column, saving) in savings.iter_mut().zip([saving, spa.into(), priar.into()]) {
            column.push(saving);
        }
    }
    let saved = savings[0].iter().filter(|&&saving| saving > 0.0).count();
    let [here, spa, priar] = savings.map(median);
    println!(
        "\nAdapting saves time on {saved} of the 16 pairs. The median saving is {here:.1}%, against the \
         published {spa}% for\nSPA and {priar}% for PRIAR."
    );
    Ok(())
}
