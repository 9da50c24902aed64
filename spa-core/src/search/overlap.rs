//! A search that finds no sequence of durative steps has not proved a problem unsolvable, since steps may
//! have to overlap (Cushing, Kambhampati, Mausam and Weld 2007). It is proved if a goal stays out of reach
//! when starts and ends are steps of their own, and nothing is ever lost.

use std::sync::Arc;

use super::forward;
use crate::Error;
use crate::meter::Meter;
use crate::model::{
    Action, ActionId, Call, Declarations, Expression, Instance, Pattern, PredicateId, Schema,
    Tables, Timing,
};

/// What to say of a problem that no sequence of steps solves.
pub(super) async fn verdict(problem: &Instance, meter: &Meter) -> Error {
    let Some(split) = split(problem) else { return Error::MayNeedOverlap };
    match forward::relaxed_plan_exists(&split, meter).await {
        Ok(true) => Error::MayNeedOverlap,
        Ok(false) => Error::Unsolvable,
        Err(error) => error,
    }
}

/// Each start keeps its action's id, and the ends follow.
fn split(problem: &Instance) -> Option<Instance> {
    let (mut declarations, mut ends) = (Declarations::clone(problem.schema()), Vec::new());
    for id in problem.schema().action_ids().filter(|&id| problem.is_enabled(id)) {
        if let Some(timing) = &problem.schema().action(id).timing {
            declarations.actions[id.index()] = any_duration(&timing.phases[0]);
            ends.push((id, ActionId::new(declarations.actions.len())));
            declarations.actions.push(end(problem, timing));
        }
    }
    let mut split = problem.with_schema(Schema::Shared(Arc::new(Tables::new(declarations).ok()?)));
    split.set_metric(None);
    for Call { action, args } in problem.barred() {
        if let Ok(at) = ends.binary_search_by_key(&action, |it| it.0) {
            split.set_barred(&Call { action: ends[at].1, args }, true);
        }
    }
    Some(split)
}

/// It needs what every phase does, but for what may contradict another phase.
fn end(problem: &Instance, Timing { phases, .. }: &Timing) -> Action {
    let needs = phases.iter().flat_map(|it| &it.preconditions);
    let needs = needs.filter(|it| it.positive || problem.schema().is_static(it.pattern.predicate));
    Action {
        preconditions: needs.cloned().collect(),
        equalities: phases.iter().flat_map(|it| &it.equalities).copied().collect(),
        ..any_duration(&phases[2])
    }
}

/// A number that gets a value from the duration gets one of which nothing is known.
fn any_duration(phase: &Action) -> Action {
    let mut action = phase.clone();
    let conditional = action.conditional_effects.iter_mut().flat_map(|it| &mut it.assignments);
    for it in action.assignments.iter_mut().chain(conditional) {
        let unknown = |number: &Pattern| {
            (number.predicate == PredicateId::DURATION)
                .then(|| Expression::number(it.number.clone()))
        };
        it.value = it.value.substituted(unknown);
    }
    action
}
