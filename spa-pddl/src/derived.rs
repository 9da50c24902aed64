//! Problems made from another by a change to its domain.

use std::sync::Arc;

use spa_core::__private::{self as model, Action, Declarations, Instance, Pattern, Schema, Tables};
use spa_core::{Dynamic, Plan, Problem, ProblemError};

/// The same objects, facts and goals under edited declarations, in which every id must still hold.
/// `instance` must be as the reader leaves it, with no object removed and no step forbidden.
pub(crate) fn redeclared(
    instance: &Instance,
    edit: impl FnOnce(&mut Declarations),
) -> Result<Instance, ProblemError> {
    let mut declarations = Declarations::clone(instance.schema());
    edit(&mut declarations);
    let mut copy = Instance::new(Schema::Shared(Arc::new(Tables::new(declarations)?)));
    for id in instance.objects() {
        copy.add_object(instance.object(id).clone())?;
    }
    for atom in instance.fluent_facts().chain(instance.static_facts()) {
        match instance.cost_entry(&atom) {
            Some(cost) => copy.set_cost(&atom, cost)?,
            None => drop(copy.set(&atom, true)),
        }
    }
    instance.numbers().for_each(|(number, value)| copy.put_number(&number, Some(value)));
    copy.set_metric(instance.metric().cloned());
    for goal in instance.goals() {
        copy.set_goal(&goal, true);
    }
    Ok(copy)
}

/// The values that a step needs to be defined, whether or not they count toward its cost.
pub(crate) fn needed_values<'a>(
    tables: &'a Tables,
    action: &'a Action,
) -> impl Iterator<Item = &'a Pattern> {
    let needs = action.preconditions.iter().map(|need| &need.pattern);
    needs.filter(|need| tables.predicate(need.predicate).is_cost_table())
}

/// The problem as it would be if every cost had a value, unless no cost depends on one.
pub fn with_all_costs_defined(problem: &Problem<Dynamic>) -> Option<Problem<Dynamic>> {
    let instance = model::instance(problem);
    let schema = instance.schema();
    schema.actions.iter().find_map(|action| needed_values(schema, action).next())?;
    let relaxed = redeclared(instance, |declarations| {
        for action in &mut declarations.actions {
            let needs = &mut action.preconditions;
            needs.retain(|need| !schema.predicate(need.pattern.predicate).is_cost_table());
            (action.fixed_cost, action.cost_entries) = (1.0, Vec::new());
        }
    });
    relaxed.ok().map(model::problem)
}

/// Those values that `problem` lacks for one step.
pub(crate) fn undefined_for(
    problem: &Instance,
    call: &model::Call,
) -> impl Iterator<Item = String> {
    let schema = problem.schema();
    let values = needed_values(schema, schema.action(call.action)).map(|it| it.bind(&call.args));
    let missing = values.filter(|value| !problem.holds(value));
    missing.map(|atom| problem.show_condition(&model::Condition { atom, positive: true }))
}

/// The values that `problem` lacks for a plan of [`with_all_costs_defined`], each once.
pub fn undefined_values(problem: &Problem<Dynamic>, plan: &Plan<Dynamic>) -> Vec<String> {
    let mut seen = foldhash::HashSet::default();
    let calls = model::calls(plan).iter();
    let values = calls.flat_map(|call| undefined_for(model::instance(problem), call));
    values.filter(|value| seen.insert(value.clone())).collect()
}
