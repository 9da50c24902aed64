//! Which literals of a world become facts of its task.

use super::bits::FactId;
use crate::collections::Lists;
use crate::meter::{Meter, filled};
use crate::model::Instance;
use crate::operators::{Lit, OpId, World};

/// What is known of each literal of the world.
pub(super) struct Literals {
    initial: Vec<bool>,
    /// The steps that can make it true when it was false.
    pub makers: Lists<OpId>,
    pub facts: Vec<Option<FactId>>,
    /// The literals that are facts of the task, after the one that always holds.
    pub needed: Vec<Lit>,
}

impl Literals {
    pub async fn new(problem: &Instance, world: &World, meter: &Meter) -> Self {
        let (count, steps) = (2 * world.fact_count(), &world.operators);
        let initial = world.initial_state(problem, meter).await;
        let makers = Lists::gather(meter, count, steps.len(), |step, sink| {
            let op = OpId::new(step);
            if let Some(extensions) = &world.extensions {
                let Some((_, extension)) = extensions.of(op) else { return };
                extension
                    .cases
                    .iter()
                    .flat_map(|it| &it.effects)
                    .for_each(|it| sink.put(it.index(), op));
            }
            steps.get(op).effects.iter().for_each(|effect| sink.put(effect.index(), op));
        });
        let (makers, facts) = (makers.await, filled(meter, count, None).await);
        Self { initial, makers, facts, needed: Vec::new() }
    }

    pub fn holds(&self, lit: Lit) -> bool {
        lit.holds_in(&self.initial)
    }

    pub fn is_possible(&self, lit: Lit) -> bool {
        self.holds(lit) || !self.makers[lit.index()].is_empty()
    }

    /// The fact for a literal, unless that is always true.
    pub fn need(&mut self, lit: Lit) -> Option<FactId> {
        if self.facts[lit.index()].is_none() && self.is_possible(!lit) {
            self.needed.push(lit);
            self.facts[lit.index()] = Some(FactId::new(self.needed.len()));
        }
        self.facts[lit.index()]
    }

    /// Makes facts of an operator's needs, and says whether they can all be met.
    pub fn admit(&mut self, needs: &[Lit]) -> bool {
        let can_run = needs.iter().all(|&need| self.is_possible(need) && !needs.contains(&!need));
        needs.iter().filter(|_| can_run).for_each(|&need| _ = self.need(need));
        can_run
    }

    #[inline]
    pub fn fact(&self, lit: Lit) -> Option<FactId> {
        self.facts[lit.index()]
    }
}
