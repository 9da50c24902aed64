//! A survey reads a totally ordered plan for its open conditions, and for the steps that serve a goal.
//!
//! In a total order the links need not be stored: each condition is linked to the step that last
//! changed it. A step's effects count even while its own conditions are open.

use crate::analysis::{Catalog, Lit, OpId};

/// A condition that is false where it is needed. The goals stand at the position after the last step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Open {
    pub position: usize,
    pub lit: Lit,
}

const UNNEEDED: u32 = 0;
const MET: u32 = 1;
/// From here on, a need is open and the number says where in `Survey::open` it is listed.
const FIRST_OPEN: u32 = 2;

#[derive(Debug, Default)]
pub(crate) struct Survey {
    /// The open conditions of the goals and of the steps that serve them, earliest first. One that
    /// stays false for several steps in a row is listed for the first.
    pub open: Vec<Open>,
    /// For each step, whether it makes true what a goal or a serving step needs.
    pub serves: Vec<bool>,
    /// For each step, whether its conditions are met.
    pub runs: Vec<bool>,
    /// For each step, whether every one of its effects changes the state.
    flips_all: Vec<bool>,
    /// Between surveys: the initial state, by literal.
    state: Vec<bool>,
    /// Between surveys: all `UNNEEDED`.
    needed: Vec<u32>,
    /// For each effect of each step, whether it changed the state.
    flips: Vec<bool>,
}

impl Survey {
    /// Makes the survey ready for another catalog.
    pub fn clear(&mut self) {
        self.state.clear();
        self.needed.clear();
    }

    /// Surveys a plan, and gives the work that this took.
    pub fn take(&mut self, catalog: &Catalog, steps: &[OpId], goals: &[Lit]) -> usize {
        let unseen = &catalog.initial()[self.state.len() / 2..];
        self.state.extend(unseen.iter().flat_map(|&is_true| [!is_true, is_true]));
        self.needed.resize(self.state.len(), UNNEEDED);
        self.flips.clear();
        for &op in steps {
            for &lit in catalog.effects(op) {
                self.flips.push(!self.state[lit.index()]);
                self.assert(lit);
            }
        }
        let work = 20 + 3 * self.flips.len() + 4 * steps.len() + goals.len();
        self.open.clear();
        self.serves.clear();
        self.serves.resize(steps.len(), false);
        self.runs.clone_from(&self.serves);
        self.flips_all.clone_from(&self.serves);
        goals.iter().rev().for_each(|&goal| self.need(goal, steps.len()));
        for (position, &op) in steps.iter().enumerate().rev() {
            self.undo(catalog, op, position);
        }
        for lit in steps.iter().flat_map(|&op| catalog.needs(op)).chain(goals) {
            self.needed[lit.index()] = UNNEEDED;
        }
        self.open.retain(|open| open.position != usize::MAX);
        self.open.reverse();
        work
    }

    #[inline]
    fn assert(&mut self, lit: Lit) {
        self.state[lit.index()] = true;
        self.state[(!lit).index()] = false;
    }

    /// Takes the state and the needs back to just before a step.
    #[inline]
    fn undo(&mut self, catalog: &Catalog, op: OpId, position: usize) {
        let (effects, mut serves) = (catalog.effects(op), false);
        let first = self.flips.len() - effects.len();
        for (at, &lit) in effects.iter().enumerate() {
            if self.flips[first + at] {
                serves |= self.needed[lit.index()] != UNNEEDED;
                self.assert(!lit);
            }
        }
        self.flips_all[position] = !self.flips[first..].contains(&false);
        self.flips.truncate(first);
        self.serves[position] = serves;
        self.runs[position] = catalog.needs(op).iter().all(|lit| self.state[lit.index()]);
        if serves {
            for lit in effects {
                self.needed[lit.index()] = UNNEEDED;
            }
            catalog.needs(op).iter().rev().for_each(|&lit| self.need(lit, position));
        }
    }

    #[inline]
    fn need(&mut self, lit: Lit, position: usize) {
        let needed = &mut self.needed[lit.index()];
        if self.state[lit.index()] {
            *needed = MET;
            return;
        }
        if let Some(later) = needed.checked_sub(FIRST_OPEN) {
            self.open[later as usize].position = usize::MAX;
        }
        *needed = FIRST_OPEN + self.open.len() as u32;
        self.open.push(Open { position, lit });
    }

    /// How many steps serve a goal.
    pub fn serving(&self) -> usize {
        self.serves.iter().filter(|&&serves| serves).count()
    }

    /// Drops each pair of neighbouring steps of which the second only undoes the first, as in a walk
    /// out and back. Says whether there were any, in which case the survey is out of date.
    pub fn drop_round_trips(&mut self, catalog: &Catalog, steps: &mut Vec<OpId>) -> bool {
        let (before, mut kept) = (steps.len(), 0);
        for position in 0..before {
            let back = catalog.effects(steps[position]);
            let undoes = kept > 0 && self.flips_all[kept - 1] && {
                let out = catalog.effects(steps[kept - 1]);
                out.len() == back.len() && out.iter().all(|&lit| back.contains(&!lit))
            };
            if undoes {
                kept -= 1;
            } else {
                (steps[kept], self.flips_all[kept]) = (steps[position], self.flips_all[position]);
                kept += 1;
            }
        }
        steps.truncate(kept);
        kept < before
    }

    /// Drops the surveyed steps that serve no goal and that `may_go`, given their position. Says
    /// whether there were any, in which case the survey is out of date.
    pub fn drop_idle(&self, steps: &mut Vec<OpId>, may_go: impl Fn(usize, OpId) -> bool) -> bool {
        let (before, mut position) = (steps.len(), 0);
        steps.retain(|&op| {
            position += 1;
            self.serves[position - 1] || !may_go(position - 1, op)
        });
        steps.len() < before
    }
}
