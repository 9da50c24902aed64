//! What a step changes, for a host that holds the truth about those facts and numbers itself.

use super::{Executor, StepId};
use crate::numeric::Number;
use crate::typed::raw;
use crate::{Domain, Fact};

/// The facts and numbers that a running step has changed by starting, or will change by finishing.
pub fn touched_by<D: Domain>(
    executor: &mut Executor<D>,
    step: StepId,
) -> (Vec<Fact<D>>, Vec<Number<D>>) {
    executor.catch_up();
    let (world, agenda) = (&executor.world.instance, &mut executor.agenda);
    if world.schema().is_adl() {
        // Which effects fire depends on the latest changes.
        agenda.settle(world);
    }
    let Some(step) = agenda.running.iter().find(|it| it.id == step) else {
        return Default::default();
    };
    let started = step.progress.iter().flat_map(|it| &it.facts).map(|it| &it.atom);
    let facts = started.chain(step.footprint.effects().map(|(atom, _)| atom));
    let shifted = step.progress.iter().flat_map(|it| &it.shifts).map(|(number, _)| number);
    let numbers = shifted.chain(step.footprint.amounts.updates.iter().map(|it| &it.number));
    (
        facts.map(|it| world.to_fact(it)).collect(),
        numbers.map(|it| raw::number(world.to_fact(it))).collect(),
    )
}
