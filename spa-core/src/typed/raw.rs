//! Conversions between the values that users hold and the model's ids.

use std::marker::PhantomData;

pub use super::assembly::*;
pub use super::source::*;
use super::{CostEntry, Domain, DynamicAction, Fact, Literal, Object, Plan, Problem};
pub use super::{Handle, Is};
use crate::model::{
    ActionId, Args, Atom, Call, Condition, Identity, Instance, ObjectId, PredicateId, Schema, check,
};
use crate::{InvalidPlan, ProblemError, Statistics};

pub const fn object<D: Domain>(identity: Identity) -> Object<D> {
    Object { identity, domain: PhantomData }
}

pub fn identity<D: Domain>(object: &Object<D>) -> &Identity {
    &object.identity
}

pub fn fact<D: Domain>(
    schema: Schema,
    predicate: PredicateId,
    args: impl IntoIterator<Item = Identity>,
) -> Fact<D> {
    Fact { schema, predicate, args: args.into_iter().map(object).collect() }
}

pub fn cost_entry<D: Domain>(entry: Fact<D>) -> CostEntry<D> {
    CostEntry(entry)
}

pub fn dynamic_action(
    schema: Schema,
    action: ActionId,
    args: impl IntoIterator<Item = Identity>,
) -> DynamicAction {
    DynamicAction { schema, action, args: args.into_iter().map(object).collect() }
}

pub fn problem<D: Domain>(instance: Instance) -> Problem<D> {
    Problem { instance, domain: PhantomData }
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
    check(instance, &calls)?;
    Ok(Plan::new(instance.clone(), calls, Statistics::default()))
}

/// From ids to values.
impl Instance {
    fn identities(&self, args: &[ObjectId]) -> impl Iterator<Item = Identity> {
        args.iter().map(|&arg| self.object(arg).clone())
    }

    pub fn to_fact<D: Domain>(&self, atom: &Atom) -> Fact<D> {
        fact(self.schema().clone(), atom.predicate, self.identities(&atom.args))
    }

    pub fn to_literal<D: Domain>(&self, condition: &Condition) -> Literal<D> {
        Literal { fact: self.to_fact(&condition.atom), positive: condition.positive }
    }

    pub fn to_action<D: Domain>(&self, call: &Call) -> D::Action {
        D::__pack(self.schema(), call.action, &mut self.identities(&call.args))
    }
}

/// From values to ids.
impl Instance {
    pub fn to_id<D: Domain>(&self, object: &Object<D>) -> Result<ObjectId, ProblemError> {
        let Identity { ty, key } = &object.identity;
        self.find_object(&object.identity).ok_or_else(|| {
            match self.schema().types.get(ty.index()) {
                Some(ty) => ProblemError::UnknownObject {
                    object: key.to_string(),
                    type_name: ty.name.clone(),
                    key_type: key.host_type(),
                },
                None => ProblemError::WrongDomain,
            }
        })
    }

    fn to_args<D: Domain>(
        &self,
        schema: &Schema,
        args: &[Object<D>],
    ) -> Result<Args, ProblemError> {
        if schema != self.schema() {
            return Err(ProblemError::WrongDomain);
        }
        args.iter().map(|arg| self.to_id(arg)).collect()
    }

    pub fn to_atom<D: Domain>(&self, fact: &Fact<D>) -> Result<Atom, ProblemError> {
        Ok(Atom { predicate: fact.predicate, args: self.to_args(&fact.schema, &fact.args)? })
    }

    pub fn to_condition<D: Domain>(&self, literal: &Literal<D>) -> Result<Condition, ProblemError> {
        Ok(Condition { atom: self.to_atom(&literal.fact)?, positive: literal.positive })
    }

    pub fn to_call<D: Domain>(&self, action: &D::Action) -> Result<Call, ProblemError> {
        let DynamicAction { schema, action, args } = D::__unpack(action);
        Ok(Call { action, args: self.to_args(&schema, &args)? })
    }
}
