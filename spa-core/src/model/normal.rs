//! The normal form is what an action means to the engine. Both front ends compile to it, as Fast
//! Downward's translator does (Helmert 2009).
//!
//! Only the plan checker and the tests' oracle give meaning to an [`Action`] as it was declared, so
//! they also check this translation. Its arithmetic, formulas and conditional effects are normal as
//! they stand, and `operators::extension` grounds them.

use std::collections::{HashMap, HashSet};

use super::action::{Action, Equality, Pattern};
use super::{Formula, PredicateId, TypeId};

/// A conjunction of literals and comparisons, and a list of effects.
#[derive(Debug, Default)]
pub struct NormalAction {
    /// The types of the parameters.
    pub types: Vec<TypeId>,
    /// In the order of [`Action::preconditions`].
    pub preconditions: Vec<NormalPrecondition>,
    pub equalities: Vec<Equality>,
    /// Of the effects of one step on one fact, the first counts. Adds come first, so they beat deletes.
    pub effects: Vec<NormalEffect>,
    /// Whether it only changes where things are: it both adds and deletes facts of each predicate
    /// that it touches. Any other action is an errand. This steers searches, and proves nothing.
    pub is_move: bool,
    /// Whether an effect that restates a precondition may still matter, against a conditional one.
    pub has_conditional_effects: bool,
    /// The formulas that read only facts which never change, so that grounding can test them.
    pub static_formulas: Vec<Formula>,
}

#[derive(Debug)]
pub struct NormalPrecondition {
    pub pattern: Pattern,
    pub positive: bool,
    /// Whether no action changes the predicate.
    pub is_static: bool,
}

#[derive(Debug)]
pub struct NormalEffect {
    pub pattern: Pattern,
    pub positive: bool,
    /// The position of a precondition with the same pattern, which saves looking the fact up again.
    pub precondition: Option<usize>,
}

impl NormalAction {
    pub(super) fn new(action: &Action, is_static: impl Fn(PredicateId) -> bool) -> Self {
        let needs = action.preconditions.iter();
        let positions: HashMap<_, _> = needs.clone().map(|need| &need.pattern).zip(0..).collect();
        let preconditions = needs.map(|need| NormalPrecondition {
            pattern: need.pattern.clone(),
            positive: need.positive,
            is_static: is_static(need.pattern.predicate),
        });
        let effects = declared_effects(action).map(|(pattern, positive)| NormalEffect {
            pattern: pattern.clone(),
            positive,
            precondition: positions.get(pattern).copied(),
        });
        let conditional = || action.conditional_effects.iter();
        let added = action.adds.iter().chain(conditional().flat_map(|it| &it.adds));
        let deleted = action.deletes.iter().chain(conditional().flat_map(|it| &it.deletes));
        let added: HashSet<_> = added.map(|it| it.predicate).collect();
        let deleted: HashSet<_> = deleted.map(|it| it.predicate).collect();
        let is_fixed = |it: &&Formula| {
            it.comparisons().next().is_none()
                && it.facts().all(|it| is_static(it.pattern.predicate))
        };
        Self {
            is_move: added == deleted && (!added.is_empty() || action.assignments.is_empty()),
            has_conditional_effects: conditional().next().is_some(),
            static_formulas: action.formulas.iter().filter(is_fixed).cloned().collect(),
            types: action.parameters.iter().map(|parameter| parameter.ty).collect(),
            preconditions: preconditions.collect(),
            equalities: action.equalities.clone(),
            effects: effects.collect(),
        }
    }
}

/// The patterns and signs of an action's effects, in the order of [`NormalAction::effects`].
pub(super) fn declared_effects(action: &Action) -> impl Iterator<Item = (&Pattern, bool)> {
    let adds = action.adds.iter().map(|add| (add, true));
    adds.chain(action.deletes.iter().map(|delete| (delete, false)))
}
