//! An access is a use that a step may make of a fact or a number, in any state. Two points of a
//! schedule interfere if they access one thing in different roles.
//!
//! Where a quantifier ranges over an argument of a predicate, that argument is left out of every access
//! to the predicate. So `at(robot, _)` orders the moves of one robot, and not those of two.

use super::{
    Action, Assignment, Atom, Call, Expression, Formula, Pattern, Phase, PredicateId, Tables, Term,
};
use crate::collections::sort;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Role {
    Reads,
    /// For a number, `+=` and `-=`, which commute. Any other assignment both adds and deletes.
    Adds,
    Deletes,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Access<K = Atom> {
    pub key: K,
    pub phase: Phase,
    pub role: Role,
}

impl<K> Access<K> {
    pub fn with<M>(&self, key: M) -> Access<M> {
        Access { key, phase: self.phase, role: self.role }
    }
}

pub(super) fn bound(all: &[Vec<Access<Pattern>>], call: &Call) -> impl Iterator<Item = Access> {
    all[call.action.index()].iter().map(|it| it.with(it.key.bind(&call.args)))
}

impl Tables {
    /// The accesses of a step of a declared action, to what can change. The domain must be timed.
    pub(crate) fn accesses(&self, call: &Call) -> impl Iterator<Item = Access> {
        bound(&self.accesses, call)
    }

    /// By action.
    pub(super) fn find_accesses(&self) -> Vec<Vec<Access<Pattern>>> {
        let mut all: Vec<_> = self.actions.iter().map(|it| self.accesses_of(it)).collect();
        // By predicate, the arguments that some access leaves open.
        let mut open = vec![0_u64; self.predicates.len()];
        for (accesses, action) in all.iter().zip(&self.actions) {
            for Access { key, .. } in accesses {
                let is_open = |term: &Term| matches!(*term, Term::Parameter(at) if usize::from(at) >= action.parameters.len());
                let terms = key.terms.iter().zip(0..).filter(|it| is_open(it.0));
                terms.for_each(|(_, at)| open[key.predicate.index()] |= 1 << at);
            }
        }
        for accesses in &mut all {
            for Access { key, .. } in accesses.iter_mut() {
                let terms = key
                    .terms
                    .iter()
                    .zip(0..)
                    .filter(|it| open[key.predicate.index()] >> it.1 & 1 == 0);
                key.terms = terms.map(|it| *it.0).collect();
            }
            sort(accesses);
            accesses.dedup();
        }
        all
    }

    fn accesses_of(&self, action: &Action) -> Vec<Access<Pattern>> {
        let phases = match &action.timing {
            Some(timing) => Phase::ALL.into_iter().zip(&timing.phases).collect(),
            None if self.is_timed() => vec![(Phase::Start, action)],
            // Without durations, a step takes one unit of time and keeps all that it uses for so long.
            None => vec![(Phase::During, action)],
        };
        let mut found = Vec::new();
        let mut enter = |key: &Pattern, phase, role| {
            let id = key.predicate;
            if id != PredicateId::DURATION && (!self.is_static(id) || self.is_assigned(id)) {
                found.push(Access { key: key.clone(), phase, role });
            }
        };
        let bounds =
            action.timing.iter().flat_map(|it| &it.constraints).flat_map(|it| it.1.numbers());
        bounds.for_each(|it| enter(it, Phase::Start, Role::Reads));
        for (phase, part) in phases {
            let values = part.expressions().chain(part.all_assignments().map(|it| &it.value));
            let plain = part.preconditions.iter().map(|it| &it.pattern);
            let through_rules =
                self.read_through_rules(part.conditions().flat_map(Formula::patterns));
            let read = plain.chain(values.flat_map(Expression::numbers)).chain(&through_rules);
            read.for_each(|it| enter(it, phase, Role::Reads));
            let conditional = part.conditional_effects.iter().map(|it| (&it.adds, &it.deletes));
            for (adds, deletes) in conditional.chain([(&part.adds, &part.deletes)]) {
                adds.iter().for_each(|it| enter(it, phase, Role::Adds));
                deletes.iter().for_each(|it| enter(it, phase, Role::Deletes));
            }
            for it @ Assignment { number, .. } in part.all_assignments() {
                if phase == Phase::End && self.lending(number.predicate).is_some() {
                    continue;
                }
                enter(number, phase, Role::Adds);
                // Whether a number stays in its range depends on the order too.
                let is_bounded = self.range(number.predicate).bounds().next().is_some();
                if !it.is_additive() || is_bounded {
                    let is_condition = it.is_additive() && phase == Phase::Start;
                    enter(number, phase, if is_condition { Role::Reads } else { Role::Deletes });
                }
            }
        }
        found
    }
}
