//! Pruning drops the steps of a solution that serve no goal.

use crate::analysis::{Catalog, Lit, OpId};
use crate::meter::Meter;
use crate::model::{Call, Instance};

/// Leaves of a valid plan only the steps that make true what a later step or a goal needs.
pub(crate) async fn prune(problem: &Instance, steps: &[Call], meter: &Meter) -> Vec<Call> {
    let mut catalog = Catalog::default();
    let mut ops = Vec::new();
    for call in steps {
        ops.push(catalog.op(problem, call.action, &call.args));
        meter.tick(100).await;
    }
    let goals: Vec<Lit> =
        problem.goals().map(|g| catalog.lit(problem, &g.atom, g.positive)).collect();
    // Dropping a step that undid a fact can leave the step that restored it idle.
    while drop_idle(&catalog, &goals, &mut ops) {
        meter.tick(ops.len() * 10).await;
    }
    ops.into_iter().map(|op| catalog.call(op)).collect()
}

/// One backward pass, which says whether it dropped anything.
fn drop_idle(catalog: &Catalog, goals: &[Lit], ops: &mut Vec<OpId>) -> bool {
    let mut state = catalog.initial().to_vec();
    let mut flipped = Vec::new();
    for lit in ops.iter().flat_map(|&op| catalog.effects(op)) {
        flipped.push(state[lit.fact()] != lit.is_positive());
        state[lit.fact()] = lit.is_positive();
    }
    let mut needed = vec![false; 2 * catalog.fact_count()];
    goals.iter().for_each(|goal| needed[goal.index()] = true);
    let before = ops.len();
    ops.reverse();
    ops.retain(|&op| {
        let effects = catalog.effects(op);
        let flips = flipped.drain(flipped.len() - effects.len()..);
        let serves = effects.iter().zip(flips).any(|(lit, flips)| flips && needed[lit.index()]);
        if serves {
            effects.iter().for_each(|lit| needed[lit.index()] = false);
            catalog.needs(op).iter().for_each(|lit| needed[lit.index()] = true);
        }
        serves
    });
    ops.reverse();
    ops.len() < before
}
