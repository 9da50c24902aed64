//! Which changes could help a search that has failed, or is about to.

use crate::model::{Condition, PredicateId, Tables};

/// The signed predicates that some goals depend on, through any chain of actions. A change that
/// makes any other condition true cannot turn "no plan" into a plan.
#[derive(Debug)]
pub(super) struct Relevance(Vec<[bool; 2]>);

impl Relevance {
    pub fn new(schema: &Tables, goals: &[Condition]) -> Self {
        let mut helps = vec![[false; 2]; schema.predicates.len()];
        let mut is_useful = vec![false; schema.actions.len()];
        let mut pending: Vec<_> = goals.iter().map(|it| (it.atom.predicate, it.positive)).collect();
        while let Some((predicate, value)) = pending.pop() {
            if std::mem::replace(&mut helps[predicate.index()][usize::from(value)], true) {
                continue;
            }
            for &(action, _) in schema.effects_on(predicate, value) {
                if !std::mem::replace(&mut is_useful[action.index()], true) {
                    let needs = schema.normal(action).preconditions.iter();
                    pending.extend(needs.map(|need| (need.pattern.predicate, need.positive)));
                }
            }
        }
        Self(helps)
    }

    pub fn could_help(&self, predicate: PredicateId, value: bool) -> bool {
        self.0[predicate.index()][usize::from(value)]
    }
}
