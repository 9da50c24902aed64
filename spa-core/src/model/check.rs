//! The plan checker: it runs the steps one by one, and shares no logic with any search.

use std::collections::HashMap;

use super::{Atom, Call, Condition, Instance};
use crate::InvalidPlan;

/// Gives the cost of `steps` if they solve the problem, or else the first thing that goes wrong.
pub fn check(problem: &Instance, steps: &[Call]) -> Result<f64, InvalidPlan> {
    let mut changed: HashMap<Atom, bool> = HashMap::new();
    let is_met = |changed: &HashMap<Atom, bool>, Condition { atom, positive }: &Condition| {
        changed.get(atom).copied().unwrap_or_else(|| problem.holds(atom)) == *positive
    };
    let mut cost = 0.0;
    for (step, call) in steps.iter().enumerate() {
        let action = problem.schema().action(call.action);
        if let Some(cause) = obstacle(problem, call) {
            return Err(InvalidPlan::Unavailable { step, action: problem.show_call(call), cause });
        }
        let unmet = |condition| InvalidPlan::Precondition {
            step,
            action: problem.show_call(call),
            condition,
        };
        if let Some(failed) = action.equalities.iter().find(|test| !test.holds(&call.args)) {
            let [left, right] =
                [failed.left, failed.right].map(|t| problem.key(t.bind(&call.args)));
            return Err(unmet(problem.schema().notation.compared(failed.equal, left, right)));
        }
        for needed in &action.preconditions {
            let atom = needed.pattern.bind(&call.args);
            let condition = Condition { atom, positive: needed.positive };
            if !is_met(&changed, &condition) {
                return Err(unmet(problem.show_condition(&condition)));
            }
        }
        changed.extend(action.deletes.iter().map(|delete| (delete.bind(&call.args), false)));
        changed.extend(action.adds.iter().map(|add| (add.bind(&call.args), true)));
        cost += problem.cost(call.action, &call.args);
    }
    match problem.goals().find(|goal| !is_met(&changed, goal)) {
        Some(goal) => Err(InvalidPlan::Goal { goal: problem.show_condition(&goal) }),
        None => Ok(cost),
    }
}

/// What keeps a step from running in any state.
fn obstacle(problem: &Instance, call: &Call) -> Option<String> {
    if !problem.is_enabled(call.action) {
        return Some("the action is switched off".into());
    }
    if problem.is_barred(call.action, &call.args) {
        return Some("the step is barred".into());
    }
    let mut typed = problem.schema().action(call.action).parameters.iter().zip(&call.args);
    let (wanted, &arg) = typed.find(|&(wanted, &arg)| !problem.is_a(arg, wanted.ty))?;
    let ty = &problem.schema().types[wanted.ty.index()].name;
    Some(format!("{} is not of type {ty}", problem.key(arg)))
}
