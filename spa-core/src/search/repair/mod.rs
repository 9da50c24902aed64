//! Repair near the flaws: best-first refinement and retraction of one linearisation of the plan.
//!
//! A total order fixes the state at every place in the plan, which gives far better estimates than
//! a partial order does. The search mends the earliest open condition, and ranks plans by their
//! distance from the old one. It is sound but not complete, so it always runs beside a search that is.

mod best_first;
mod frontier;
pub(crate) mod probe;
mod progress;
#[cfg(test)]
mod tests;

use self::best_first::{BestFirst, Tables};
pub(super) use self::progress::Outlook;
use super::options::Origin;
use crate::collections::sort;
use crate::fit::Fitted;
use crate::meter::{Meter, Share, each};
use crate::model::{Call, Instance};
use crate::plan::ground::{Cursor, PlanId, Plans};
use crate::trace::Trace;

/// The repair may take one part in this many of the memory; the rest is for the search beside it.
const MEMORY_SHARE: usize = 4;
/// The size above which a type is narrowed to the focus: more finds more, and reads more world.
const FIRST_BREADTH: usize = 24;
/// How much wider each further try looks.
const WIDENING: usize = 8;
/// The work of taking in one step of the old plan.
const MEET_WORK: usize = 12;

#[derive(Debug, Default)]
pub(crate) struct Scratch {
    plans: Plans,
    tables: Tables,
}

impl Scratch {
    pub fn bytes(&self) -> usize {
        self.plans.bytes() + self.tables.costs.bytes() + self.tables.frontier.bytes()
    }
}

/// Mends a fitted plan. `None` says only that this search has nothing left to try. `outlook`
/// says at any time how it is getting on.
pub(crate) async fn solve(
    problem: &Instance,
    fitted: &mut Fitted,
    origin: Origin,
    scratch: &mut Scratch,
    outlook: &Outlook,
    meter: &Meter,
) -> Option<Vec<Call>> {
    let (Scratch { plans, tables }, memory) = (&mut *scratch, &mut Share::new(meter, MEMORY_SHARE));
    let plan = &mut Cursor::new(problem, (&mut fitted.trace, &fitted.old), plans, meter).await;
    let mut breadth = FIRST_BREADTH;
    loop {
        let achievers = &mut tables.costs.achievers;
        achievers.reset(problem, breadth);
        each(meter, plan.trace.len(), |position| {
            achievers.meet(&plan.trace.operators, plan.trace.op(position));
            MEET_WORK
        })
        .await;
        let (progress, solution) = Default::default();
        let mut search = BestFirst { plan, tables, memory, origin, outlook, progress, solution };
        if let Some(solution) = search.run().await {
            plan.seek(solution).await;
            let old = &mut fitted.old;
            sort(old);
            // Mending one condition at a time may add a step only to keep an old one running, such
            // as fetching a parcel again so that it can be delivered again.
            let is_suspect = |trace: &Trace, position| {
                old.binary_search(&trace.op(position)).is_err() || trace.is_undone_at_once(position)
            };
            plan.trace.eliminate(is_suspect, |_, _| true, meter).await;
            return Some(plan.trace.calls(meter).await);
        }
        let can_widen =
            search.tables.costs.achievers.is_partial() && breadth < problem.object_count();
        if !(can_widen && search.has_room()) {
            break;
        }
        breadth *= WIDENING;
        plan.seek(PlanId::default()).await;
        plan.settle().await;
    }
    outlook.give_up();
    // The memory no longer counts against the limit, so it must really go.
    (*fitted, *scratch) = Default::default();
    None
}
