//! The retractions of a ground plan.
//!
//! | Move | In the paper |
//! |---|---|
//! | [`retract_steps`] | `RemoveStructure` for a step and its links, which gives the parent |
//! | [`replace_step`] | `RetractRefinement`, which gives siblings; CHEF's Alter-item and Alter-plan |
//!
//! Each is one of section 7.2's macro operators: it reaches a decision in mid-plan, and the rest of
//! the plan is replayed by being left in place. New steps that only served the retracted one go with it.

use smallvec::SmallVec;

use crate::collections::sort;
use crate::meter::each;
use crate::operators::{Achievers, Lit, Scope};
use crate::plan::ground::{Cursor, Edit, Moves};
use crate::trace::Open;

/// Replacements that are tried for the step with the open condition.
const REPLACEMENTS: usize = 2;

/// Retracts the step that needs the condition, or the step that undoes it.
pub(crate) fn retract_steps(plan: &Cursor<'_>, open: Open, moves: &mut Moves) {
    // The alternatives to a new step are its siblings, which are on the frontier already.
    let is_last_resort = moves.len() == 0;
    let consumer = Some(open.position).filter(|&position| position < plan.trace.len());
    for position in consumer.into_iter().chain(open.threat) {
        let op = plan.trace.op(position);
        if is_last_resort || plan.distance().is_old(op) {
            moves.push(&[Edit::Retract(position as u32, op)], &[]);
        }
    }
}

/// Puts in the place of the step with the open condition another that serves the same link, and can
/// run there.
pub(crate) async fn replace_step(
    plan: &mut Cursor<'_>,
    achievers: &mut Achievers,
    Open { position, .. }: Open,
    moves: &mut Moves,
) {
    let (trace, facts) = (&*plan.trace, &plan.trace.operators.facts);
    let needed = trace.writes(position).filter(|write| trace.is_needed(write));
    let purposes: SmallVec<[Lit; 4]> = needed.map(|write| write.lit).collect();
    // A counter that the step moves on, such as a load, is not what the step is there for.
    let is_counter =
        |lit| trace.reads(position).any(|read| facts.atom(read.lit).0 == facts.atom(lit).0);
    let Some(&purpose) = purposes.iter().min_by_key(|&&lit| is_counter(lit)) else { return };
    let (operators, meter) = (&mut plan.trace.operators, plan.meter);
    let ops = achievers.of(plan.problem, operators, (purpose, Scope::Familiar), meter).await;
    let mut ranked = SmallVec::<[_; 8]>::new();
    each(meter, ops.len(), |nth| {
        let op = ops[nth];
        let needs = SmallVec::<[Lit; 12]>::from_slice(plan.trace.operators.get(op).needs);
        if needs.iter().all(|&need| plan.trace.history(need, position).holds) {
            let effects = plan.trace.operators.get(op).effects;
            let lost = purposes.iter().filter(|lit| !effects.contains(lit)).count();
            ranked.push((lost, !plan.distance().is_missing(op), plan.weight(op), op));
        }
        6
    })
    .await;
    sort(&mut ranked);
    let retraction = Edit::Retract(position as u32, plan.trace.op(position));
    for (.., op) in ranked.into_iter().take(REPLACEMENTS) {
        moves.push(&[retraction, Edit::Insert(position as u32, op)], &[]);
    }
}
