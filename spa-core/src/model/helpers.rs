//! Helpers are STRIPS actions that stand for conditional effects, where only reachability matters.
//! They are numbered after the declared actions, as are the phases of durative ones, and are never steps
//! of a plan.

use super::{Action, ConditionalEffect, Formula, Parameter, Pattern, Term};

/// An action that needs what its parent does and the effect's condition too, and has that effect alone.
/// Its parameters are the parent's, and then the effect's variables.
pub(super) fn whole(parent: &Action, effect: &ConditionalEffect) -> Action {
    let variables = effect.variables.iter().map(|&ty| Parameter { name: "_".into(), ty });
    let nested = |it: &Formula| it.nested(parent.parameters.len(), effect.variables.len());
    let mut helper = Action {
        name: parent.name.clone(),
        parameters: parent.parameters.iter().cloned().chain(variables).collect(),
        preconditions: parent.preconditions.clone(),
        equalities: parent.equalities.clone(),
        comparisons: parent.comparisons.clone(),
        formulas: parent.formulas.iter().map(nested).collect(),
        adds: effect.adds.clone(),
        deletes: effect.deletes.clone(),
        assignments: effect.assignments.clone(),
        ..Action::default()
    };
    helper.require(effect.condition.clone());
    helper
}

/// A helper's adds, with only the parameters that the effect names, and the facts that are needed of
/// those. It gives all that the helper can, in far fewer steps.
pub(super) fn projected(helper: &Action, effect: &ConditionalEffect) -> Action {
    let named = effect
        .adds
        .iter()
        .fold(effect.condition.parameters(), |all, it| all | Term::parameters(&it.terms));
    let renumber = |term| match term {
        Term::Parameter(at) => Term::Parameter((named & ((1 << at) - 1)).count_ones() as u8),
        constant => constant,
    };
    let is_kept = |pattern: &Pattern| Term::parameters(&pattern.terms) & !named == 0;
    let parameters = helper.parameters.iter().zip(0..).filter(|(_, at)| named >> at & 1 == 1);
    let mut projected = Action {
        parameters: parameters.map(|(it, _)| it.clone()).collect(),
        adds: helper.adds.iter().map(|add| add.map_terms(renumber)).collect(),
        ..Action::default()
    };
    for need in helper.preconditions.iter().filter(|need| is_kept(&need.pattern)) {
        projected.require(Formula::fact(need.pattern.map_terms(renumber), need.positive));
    }
    projected
}
