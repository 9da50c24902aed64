//! Repair near the flaws: best-first refinement and retraction of one linearisation of the plan.
//!
//! A total order fixes the state at every place in the plan, which gives far better estimates than
//! a partial order does. The search mends the earliest open condition, and ranks plans by their
//! distance from the old one. It is sound but not complete, so it always runs beside a search that is.

mod context;
mod estimate;
mod frontier;
mod history;
mod moves;
mod progress;
mod search;
mod shed;
mod tally;
#[cfg(test)]
mod tests;
mod tidy;

use self::context::{Context, Memory};
use self::history::History;
pub(super) use self::progress::Outlook;
use self::search::Search;
use self::tally::Tally;
use super::Priority;
use crate::analysis::Achievers;
use crate::fit::Fitted;
use crate::meter::Meter;
use crate::model::{Call, Instance};

/// The size above which a type is narrowed to the focus: more finds more, and reads more world.
const FIRST_BREADTH: usize = 24;
/// How much wider each further try looks.
const WIDENING: usize = 8;
/// The work of taking in one step of the old plan.
const MEET_WORK: usize = 12;

#[derive(Debug, Default)]
pub(crate) struct Scratch {
    achievers: Achievers,
    tally: Tally,
    history: History,
    search: Search,
}

impl Scratch {
    pub fn bytes(&self) -> usize {
        self.achievers.bytes() + self.search.bytes()
    }
}

/// Mends a fitted plan. `None` says only that this search has nothing left to try. `outlook`
/// says at any time how it is getting on.
pub(crate) async fn solve(
    problem: &Instance,
    plan: &mut Fitted,
    priority: Priority,
    scratch: &mut Scratch,
    outlook: &Outlook,
    meter: &Meter,
) -> Option<Vec<Call>> {
    let Scratch { achievers, tally, history, search } = scratch;
    if priority == Priority::Speed {
        shed::shed(plan, meter).await;
    }
    tally.reset(problem, plan);
    let start = plan.steps.clone();
    let memory = Memory::new(meter);
    let mut context =
        Context { problem, priority, outlook, meter, plan, achievers, tally, history, memory };
    let mut breadth = FIRST_BREADTH;
    loop {
        context.achievers.reset(problem, breadth);
        context.history.clear();
        context.plan.steps.clone_from(&start);
        for &op in &start {
            context.meet(op);
            meter.tick(MEET_WORK).await;
        }
        context.achievers.focus_on_nearest(problem, meter).await;
        if search.run(&mut context).await {
            tidy::tidy(&mut context).await;
            return Some(context.plan.calls());
        }
        let can_widen = context.achievers.is_partial() && breadth < problem.object_count();
        if !(can_widen && context.has_room()) {
            break;
        }
        breadth *= WIDENING;
    }
    outlook.give_up();
    // The memory no longer counts against the limit, so it must really go.
    drop(context);
    (*plan, *scratch) = Default::default();
    None
}
