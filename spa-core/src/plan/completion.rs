//! A completion of a plan gives each free variable an object, and puts the steps in one order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Cursor, Origin, StepId, Symbol, Symbols};
use crate::model::{Call, ObjectId};

impl Cursor<'_> {
    /// One completion, as near to `old` as comes easily, or `None` if the bindings have no solution.
    pub async fn complete(&mut self, old: &[Call]) -> Option<Vec<Call>> {
        let mark = self.bindings.mark();
        let mut calls = None;
        if self.bind_all(old).await {
            let order = self.linearise().await;
            let call = |step| {
                let args = self.bindings.ground(&self.arguments(step).collect::<Symbols>())?;
                Some(Call { action: self.step(step).action, args })
            };
            calls = order.into_iter().map(call).collect();
        }
        self.bindings.undo(mark);
        calls
    }

    /// Classes that share no nogood are solved apart, so that one failure does not try every value
    /// of the others.
    async fn bind_all(&mut self, old: &[Call]) -> bool {
        let preferred = self.old_arguments(old);
        let mut is_grouped = vec![false; self.bindings.len()];
        for variable in 0..self.bindings.len() {
            let Some(root) = self.resolve(Symbol::variable(variable)).as_variable() else {
                continue;
            };
            is_grouped[root] = true;
            let (mut group, mut done) = (vec![root], 0);
            while let Some(&member) = group.get(done) {
                let neighbours = self.bindings.neighbours(member);
                group
                    .extend(neighbours.filter(|&at| !std::mem::replace(&mut is_grouped[at], true)));
                done += 1;
            }
            if !self.bind_group(&group, &preferred).await {
                return false;
            }
        }
        true
    }

    /// For the root of each free class, the object that a member had in the old plan.
    fn old_arguments(&self, old: &[Call]) -> Vec<Option<ObjectId>> {
        let mut preferred = vec![None; self.bindings.len()];
        for (id, step) in self.steps() {
            let args = step.origin.iter().flat_map(|&origin| &old[origin.index()].args);
            for (variable, &object) in self.arguments(id).zip(args) {
                if let Some(root) = self.resolve(variable).as_variable() {
                    preferred[root] = Some(object);
                }
            }
        }
        preferred
    }

    /// Backtracks over the objects of each class in turn.
    async fn bind_group(&mut self, group: &[usize], preferred: &[Option<ObjectId>]) -> bool {
        let (problem, mut choices) = (self.problem, Vec::new());
        while let Some(&root) = group.get(choices.len()) {
            let first = preferred[root];
            let others = problem.objects_of(self.bindings.type_of(root));
            let objects = first.into_iter().chain(others.filter(move |&o| Some(o) != first));
            choices.push((root, self.bindings.mark(), objects));
            loop {
                self.meter.charge(10);
                self.tick().await;
                let Some((root, mark, objects)) = choices.last_mut() else { return false };
                self.bindings.undo(*mark);
                match objects.next() {
                    None => drop(choices.pop()),
                    Some(o) if self.bindings.equate(Symbol::variable(*root), o.into()) => break,
                    Some(_) => {}
                }
            }
        }
        true
    }

    /// Of the steps that may come next, old ones go first, in their old order.
    async fn linearise(&mut self) -> Vec<StepId> {
        const LAST: Origin = Origin(u32::MAX);
        let keyed =
            |(id, step): (_, &super::closure::LiftedStep)| (step.origin.unwrap_or(LAST), id);
        let steps: Vec<(Origin, StepId)> = self.steps().map(keyed).collect();
        let (mut waiting, mut ready) = (Vec::new(), BinaryHeap::new());
        for &(origin, step) in &steps {
            let earlier = steps.iter().filter(|&&(_, early)| self.precedes(early, step)).count();
            ready.extend((earlier == 0).then_some(Reverse((origin, step))));
            waiting.push(earlier);
            self.meter.tick(steps.len()).await;
        }
        let mut order = Vec::new();
        while let Some(Reverse((_, next))) = ready.pop() {
            order.push(next);
            for (&(origin, step), earlier) in steps.iter().zip(&mut waiting) {
                if self.precedes(next, step) {
                    *earlier -= 1;
                    ready.extend((*earlier == 0).then_some(Reverse((origin, step))));
                }
            }
            self.meter.tick(steps.len()).await;
        }
        order
    }
}
