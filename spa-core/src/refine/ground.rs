//! The refinements of a ground plan.
//!
//! | Move | In the paper |
//! |---|---|
//! | [`add_steps`] | `ResolveOpen` with a new step, repeated for that step's own condition |
//! | [`reorder`] | `ResolveThreat` by promotion and by demotion |
//!
//! A link to a step that is in the plan already needs no move, since the order implies it. A link that
//! a move cuts shows up in the trace as an open condition.

use smallvec::SmallVec;

use crate::heuristics::{Choice, InsertionCosts};
use crate::meter::each;
use crate::plan::ground::{Cursor, Edit, Moves};
use crate::trace::{Access, Open, Trace};

/// Supports the estimated condition with each choice of a new step, and that step with new steps in
/// turn, through its dearest condition. The others stay open, to be estimated again in the child.
pub(crate) async fn add_steps(
    plan: &Cursor<'_>,
    costs: &mut InsertionCosts,
    choices: &[Choice],
    moves: &mut Moves,
) {
    for &choice in choices {
        let (mut edits, mut expected) = (SmallVec::<[_; 8]>::new(), SmallVec::<[_; 16]>::new());
        let mut next = Some(choice);
        while let Some(choice) = next {
            let (position, op) = costs.step(choice);
            edits.push(Edit::Insert(position as u32, op));
            expected.extend(costs.unmet_costs(choice));
            next = costs.support(plan, choice);
            plan.meter.tick(0).await;
        }
        moves.push(&edits, &expected);
    }
}

/// Promotes the threat past the step with the open condition, and demotes that step before the threat.
/// Each takes along the steps in between that it is linked to. Neither works if the two are linked.
pub(crate) async fn reorder(plan: &Cursor<'_>, open: Open, moves: &mut Moves) {
    let (trace, consumer) = (&*plan.trace, open.position);
    let Some(threat) = open.threat.filter(|_| consumer < trace.len()) else { return };
    let count = consumer - threat + 1;
    // By distance from the threat.
    let mut is_moved = vec![false; count];
    each(plan.meter, count, |nth| {
        is_moved[nth] = nth == 0 || suppliers(trace, threat, nth).any(|other| is_moved[other]);
        8
    })
    .await;
    if is_moved[count - 1] {
        return;
    }
    let later = (0..count).filter(|&nth| is_moved[nth]).enumerate();
    let edits =
        later.flat_map(|(done, nth)| shift(trace, threat + nth, threat + nth - done, consumer));
    moves.push(&edits.collect::<Vec<_>>(), &[]);
    is_moved.fill(false);
    is_moved[count - 1] = true;
    each(plan.meter, count, |back| {
        if is_moved[count - 1 - back] {
            suppliers(trace, threat, count - 1 - back).for_each(|other| is_moved[other] = true);
        }
        8
    })
    .await;
    let earlier = (0..count).rev().filter(|&nth| is_moved[nth]).enumerate();
    let edits =
        earlier.flat_map(|(done, nth)| shift(trace, threat + nth, threat + nth + done, threat));
    moves.push(&edits.collect::<Vec<_>>(), &[]);
}

/// The steps that last gave what the `nth` from `first` needs, counted from `first`.
fn suppliers(trace: &Trace, first: usize, nth: usize) -> impl Iterator<Item = usize> {
    let supplier = |read: &Access| trace.writes_before(read).find(|write| write.lit == read.lit);
    let writes = trace.reads(first + nth).filter_map(supplier);
    writes.filter_map(move |write| trace.position(write).checked_sub(first))
}

/// Moves the step that stood at `was`, and now stands at `from`.
fn shift(trace: &Trace, was: usize, from: usize, to: usize) -> [Edit; 2] {
    [Edit::Retract(from as u32, trace.op(was)), Edit::Insert(to as u32, trace.op(was))]
}
