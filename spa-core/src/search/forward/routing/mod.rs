//! Routing puts the [errands](mod@errands) of a plan in a better order, gives them to nearer targets and
//! movers, and joins them by shortest [walks](roads). Greedy search alone often takes twice the way.

mod beam;
mod errands;
mod roads;

use self::beam::Beam;
use self::errands::errands;
use self::roads::Roads;
use super::prices::Prices;
use super::substitution::{shorten, shorten_for};
use crate::Error;
use crate::meter::Meter;
use crate::task::{TaskOp, Translation};

/// The search ends after so many beams in a row that gain nothing, or once they have taken this much work
/// and so many estimates.
const SETBACKS: u32 = 3;
const PATIENCE: u64 = 30_000;
const PATIENCE_ESTIMATES: u64 = 3;
const WIDEST: usize = 1024;

/// What routing may change.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Freedom {
    Order,
    /// Also who does an errand, and where.
    OrderAndWays,
}

/// Improves a plan for as long as that pays. `steps` is a plan at every pause.
pub(super) async fn reorder<'a>(
    translation: &'a Translation<'a>,
    prices: &Prices<'_>,
    steps: &mut Vec<TaskOp>,
    freedom: Freedom,
    meter: &'a Meter,
) -> Result<(), Error> {
    let (task, count) = (&translation.task, |steps: &[TaskOp]| translation.errand_count(steps));
    if count(steps) == steps.len() {
        return Ok(());
    }
    let (mut roads, mut width) = (Roads::new(translation, prices, meter).await?, 1);
    let patience = PATIENCE + PATIENCE_ESTIMATES * task.estimate_work();
    let mut model = steps.clone();
    if !prices.objective.is_cost() {
        // To drop a needless errand may not be worth the change, until the walk to it goes too.
        shorten_for(task, &task.goals, count, &mut model, meter).await;
    }
    loop {
        let errands = errands(translation, &roads, &model, freedom, meter).await;
        let mut beam = Beam::new(task, prices, &mut roads, errands, meter);
        let (mut setbacks, mut fruitless) = (0, 0);
        while setbacks < SETBACKS && fruitless <= patience {
            let plan = meter.count(beam.search(width), &mut fruitless).await?;
            meter.charge(20 * steps.len());
            (width, setbacks) = (WIDEST.min(2 * width), setbacks + 1);
            if let Some(plan) = plan.filter(|plan| prices.price(plan) < prices.price(steps)) {
                (*steps, setbacks, fruitless) = (plan, 0, 0);
                // A parcel may now be put down only to be picked up again.
                shorten(task, prices, steps, meter).await;
                if count(steps) != count(&model) {
                    break;
                }
            }
        }
        if count(steps) == count(&model) {
            return Ok(());
        }
        model.clone_from(steps);
    }
}
