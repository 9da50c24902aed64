//! What a diagnosis has found out.

use crate::model::{ActionId, Call, Condition, Equality, TypeId};

/// A [`NoPlan`](super::NoPlan) in the ids of one problem.
#[derive(Debug)]
pub(super) struct Finding {
    pub goals: Vec<Condition>,
    /// Each is a step and what it lacks, or with no step a part of the condition before.
    pub chain: Vec<(Option<Call>, Condition)>,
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
    /// The step can run, and moves a number the right way.
    TooLittle(Call),
    /// The step can run as far as the effect goes, and another of its effects stands in the way.
    Thwarted(Call),
    ExclusiveParts(Vec<Condition>),
    Unknown,
}
