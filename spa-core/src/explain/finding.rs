//! What a diagnosis has found out.

use crate::model::{ActionId, Call, Condition, Equality, TypeId};

/// A [`NoPlan`](super::NoPlan) in the ids of one problem.
#[derive(Debug)]
pub(super) struct Finding {
    pub goals: Vec<Condition>,
    pub chain: Vec<(Call, Condition)>,
    pub end: End,
}

#[derive(Clone, Debug)]
pub(super) enum End {
    ExclusiveGoals,
    NoAction,
    /// The action has a parameter of this type, which has no object.
    NoObject(ActionId, TypeId),
    /// The missing fact's own objects fail this one of the action's equalities.
    Inequality(ActionId, Equality),
    /// No objects for the action's other parameters meet all of these.
    TooFewObjects(ActionId, Vec<Equality>),
    /// The step is barred, or its action is switched off.
    Forbidden(Call),
    Circular(Call, Condition),
    ExclusiveNeeds(Call, Vec<Condition>),
    Unknown,
}
