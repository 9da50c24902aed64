//! What lets the sibling crates make the values that users hold, and take them apart.

pub use super::assembly::*;
pub use super::domain::Unpacked;
pub use super::source::*;
pub use super::words::Word;
use super::{CostEntry, Domain, DynamicAction, Fact, Object, Plan, Problem};
pub use super::{Handle, Is};
use crate::InvalidPlan;
use crate::model::{ActionId, Call, Identity, Instance, PredicateId, Schema};

pub const fn object<D: Domain>(identity: Identity) -> Object<D> {
    Object::new(identity)
}

pub fn identity<D: Domain>(object: &Object<D>) -> &Identity {
    &object.identity
}

pub fn fact<D: Domain>(
    schema: Schema,
    predicate: PredicateId,
    args: impl IntoIterator<Item = Identity>,
) -> Fact<D> {
    Fact::new(schema, predicate, args)
}

pub fn cost_entry<D: Domain>(entry: Fact<D>) -> CostEntry<D> {
    CostEntry(entry)
}

pub fn number<D: Domain>(number: Fact<D>) -> super::numeric::Number<D> {
    super::numeric::Number(number)
}

pub fn dynamic_action(
    schema: Schema,
    action: ActionId,
    args: impl IntoIterator<Item = Identity>,
) -> DynamicAction {
    DynamicAction::new(schema, action, args)
}

pub fn problem<D: Domain>(instance: Instance) -> Problem<D> {
    Problem::of(instance)
}

pub fn instance<D: Domain>(problem: &Problem<D>) -> &Instance {
    &problem.instance
}

pub fn calls<D: Domain>(plan: &Plan<D>) -> &[Call] {
    &plan.0.calls
}

/// A plan made of `calls`, if they solve the problem.
pub fn checked_plan<D: Domain>(
    instance: &Instance,
    calls: Vec<Call>,
) -> Result<Plan<D>, InvalidPlan> {
    Plan::checked(instance, calls)
}
