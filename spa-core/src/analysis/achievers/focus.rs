//! The focus is the part of a large world that a repair looks at.
//!
//! A parameter that nothing ties down could take any object of its type. Where there are many, it
//! takes those that the plan names, those that make one of its preconditions true now, and a few
//! more. So the cost of a repair follows the plan, not the world.

use super::join::{Stage, is_bound};
use crate::model::{Action, Instance, ObjectId, Pattern, PredicateId, Term};

/// Unrelated objects that are tried in a large type, for steps where any object will do.
const SPARES: usize = 3;

#[derive(Debug, Default)]
pub(super) struct Focus {
    /// Sorted.
    pub objects: Vec<ObjectId>,
    /// A type with more objects than this is large.
    pub breadth: usize,
}

impl Focus {
    pub fn reset(&mut self, breadth: usize) {
        self.objects.clear();
        self.breadth = breadth;
    }

    pub fn len(&self) -> usize {
        self.objects.len()
    }

    pub fn include(&mut self, objects: &[ObjectId]) {
        for object in objects {
            if let Err(at) = self.objects.binary_search(object) {
                self.objects.insert(at, *object);
            }
        }
    }

    /// Takes in, for one object, its cheapest partners in the cost tables that give it
    /// very many: the nearest trees, say. Gives the work that this took.
    pub fn include_nearest(&mut self, problem: &Instance, object: ObjectId) -> usize {
        let (mut work, predicates) = (0, problem.schema().predicates.iter().enumerate());
        for (table, _) in predicates.filter(|(_, table)| table.is_cost_table) {
            let mut entries: Vec<_> = problem.costs_from(PredicateId::new(table), object).collect();
            work += 10 + 8 * entries.len();
            if entries.len() > self.breadth {
                entries.select_nth_unstable_by(self.breadth / 2, |a, b| {
                    a.1.total_cmp(&b.1).then(a.0.cmp(&b.0))
                });
                entries[..self.breadth / 2].iter().for_each(|(args, _)| self.include(args));
            }
        }
        work
    }

    /// Appends the values to try in a stage, and says whether some were left out.
    pub fn candidates(
        &self,
        problem: &Instance,
        action: &Action,
        stage: &Stage,
        args: &[ObjectId],
        out: &mut Vec<ObjectId>,
    ) -> bool {
        let (start, wanted) = (out.len(), Term::Parameter(stage.parameter as u8));
        let values = |pattern| matches(problem, pattern, wanted, stage.bound, args);
        let needs = action.preconditions.iter().filter(|need| need.positive);
        let naming = needs.map(|need| &need.pattern).filter(|need| need.terms.contains(&wanted));
        let is_static = |pattern: &&Pattern| problem.schema().is_static(pattern.predicate);
        let mut is_narrowed = false;
        if let Some(anchor) = stage.anchor {
            out.extend(values(&action.preconditions[anchor].pattern));
        } else {
            // In an untyped domain a static predicate of one argument stands for a type.
            match naming.clone().filter(is_static).find(|need| need.terms.len() == 1) {
                Some(kind) => out.extend(values(kind).take(self.breadth + 1)),
                None => {
                    let ty = action.parameters[stage.parameter].ty;
                    out.extend(problem.objects_of(ty).take(self.breadth + 1));
                }
            }
            is_narrowed = out.len() - start > self.breadth;
        }
        if is_narrowed {
            out.truncate(start + SPARES);
            out.extend(&self.objects);
            for need in naming.filter(|need| !is_static(need)) {
                let is_tied = need.terms.iter().any(|&term| is_bound(term, stage.bound));
                out.extend(values(need).take(if is_tied { self.breadth } else { SPARES }));
            }
        }
        out[start..].sort_unstable();
        let mut kept = start;
        for at in start..out.len() {
            let is_repeat = kept > start && out[kept - 1] == out[at];
            if !is_repeat && problem.is_a(out[at], action.parameters[stage.parameter].ty) {
                out[kept] = out[at];
                kept += 1;
            }
        }
        out.truncate(kept);
        is_narrowed
    }
}

/// The values of `wanted` in the initial facts that agree with the bound terms of `pattern`.
fn matches<'a>(
    problem: &'a Instance,
    pattern: &'a Pattern,
    wanted: Term,
    bound: u64,
    args: &'a [ObjectId],
) -> impl Iterator<Item = ObjectId> {
    let terms = &pattern.terms;
    let facts = match terms.iter().position(|&term| is_bound(term, bound)) {
        Some(at) => problem.facts_with(pattern.predicate, at, &[terms[at].bind(args)]),
        None => problem.facts_with(pattern.predicate, 0, &[]),
    };
    facts.filter_map(move |fact| {
        let mut pairs = terms.iter().zip(&fact);
        let agrees = pairs.clone().all(|(&t, &arg)| !is_bound(t, bound) || t.bind(args) == arg);
        pairs.find(|&(&term, _)| agrees && term == wanted).map(|(_, &arg)| arg)
    })
}
