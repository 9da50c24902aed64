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

/// What a step does for the plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// It makes true what a goal or a serving step needs.
    Serving,
    /// It serves nothing, but its conditions are met.
    Idle,
    /// It serves nothing, and cannot run.
    Stuck,
}

const UNNEEDED: u32 = 0;
const MET: u32 = 1;
/// From here on, a need is open and the number says where in `Survey::open` it is listed.
const FIRST_OPEN: u32 = 2;
/// Up to this many facts for each step, it is quicker to clear every need than to find those in use.
const FACTS_PER_STEP: usize = 16;

#[derive(Debug, Default)]
pub(crate) struct Survey {
    /// The open conditions of the goals and of the steps that serve them, earliest first. One that
    /// stays false for several steps in a row is listed for the first.
    pub open: Vec<Open>,
    pub roles: Vec<Role>,
    /// How many steps serve a goal.
    pub serving: usize,
    /// Between surveys: the initial state, by fact.
    state: Vec<bool>,
    /// By literal. Between surveys: all `UNNEEDED`.
    needed: Vec<u32>,
    /// For each effect of each step, what its fact was before.
    earlier: Vec<bool>,
}

impl Survey {
    /// Makes the survey ready for another catalog.
    pub fn clear(&mut self) {
        self.state.clear();
        self.needed.clear();
    }

    /// Surveys a plan, and gives the work that this took.
    pub fn take(&mut self, catalog: &Catalog, steps: &[OpId], goals: &[Lit]) -> usize {
        self.state.extend(&catalog.initial()[self.state.len()..]);
        self.needed.resize(2 * self.state.len(), UNNEEDED);
        self.run(catalog, steps);
        self.open.clear();
        self.roles.resize(steps.len(), Role::Idle);
        let Self { open, roles, state, needed, earlier, .. } = self;
        let (mut back, mut earlier) = (Back { open, state, needed }, &earlier[..]);
        goals.iter().rev().for_each(|&goal| back.need(goal, steps.len()));
        for (position, (&op, role)) in steps.iter().zip(roles).enumerate().rev() {
            let (needs, effects) = catalog.parts(op);
            let own;
            (earlier, own) = earlier.split_at(earlier.len() - effects.len());
            *role = back.undo(needs, effects, own, position);
        }
        if self.state.len() <= FACTS_PER_STEP * steps.len() {
            self.needed.fill(UNNEEDED);
        } else {
            let needs = steps.iter().flat_map(|&op| catalog.needs(op)).chain(goals);
            needs.for_each(|lit| self.needed[lit.index()] = UNNEEDED);
        }
        self.serving = self.roles.iter().filter(|&&role| role == Role::Serving).count();
        self.open.retain(|open| open.position != usize::MAX);
        self.open.reverse();
        20 + 2 * self.earlier.len() + 3 * steps.len() + goals.len()
    }

    /// Takes the state to the end of the plan.
    fn run(&mut self, catalog: &Catalog, steps: &[OpId]) {
        let state = &mut self.state[..];
        self.earlier.clear();
        for &op in steps {
            let assert = |lit: &Lit| std::mem::replace(&mut state[lit.fact()], lit.is_positive());
            self.earlier.extend(catalog.effects(op).iter().map(assert));
        }
    }

    #[inline]
    pub fn serves(&self, position: usize) -> bool {
        self.roles[position] == Role::Serving
    }

    /// Drops each pair of neighbouring steps of which the second only undoes the first, as in a walk
    /// out and back. Says whether there were any, in which case the survey is out of date.
    pub fn drop_round_trips(&mut self, catalog: &Catalog, steps: &mut Vec<OpId>) -> bool {
        let (before, mut earlier) = (steps.len(), self.earlier.iter());
        // For each step that is kept, whether every one of its effects changes the state.
        let mut flips_all = Vec::with_capacity(before);
        for position in 0..before {
            let (back, kept) = (catalog.effects(steps[position]), flips_all.len());
            let flips =
                back.iter().zip(&mut earlier).filter(|&(lit, &was)| lit.is_positive() != was);
            let flips = flips.count();
            let undoes = flips_all.last() == Some(&true) && {
                let out = catalog.effects(steps[kept - 1]);
                out.len() == back.len() && out.iter().all(|&lit| back.contains(&!lit))
            };
            if undoes {
                flips_all.pop();
            } else {
                steps[kept] = steps[position];
                flips_all.push(flips == back.len());
            }
        }
        steps.truncate(flips_all.len());
        steps.len() < before
    }

    /// Drops the surveyed steps that serve no goal and that `may_go`, given their position. Says
    /// whether there were any, in which case the survey is out of date.
    pub fn drop_idle(&self, steps: &mut Vec<OpId>, may_go: impl Fn(usize, OpId) -> bool) -> bool {
        let (before, mut position) = (steps.len(), 0);
        if self.serving < before {
            steps.retain(|&op| {
                position += 1;
                self.serves(position - 1) || !may_go(position - 1, op)
            });
        }
        steps.len() < before
    }
}

/// The pass from the goals back to the start.
struct Back<'a> {
    open: &'a mut Vec<Open>,
    state: &'a mut [bool],
    needed: &'a mut [u32],
}

impl Back<'_> {
    /// Takes the state and the needs back to just before a step.
    #[inline]
    fn undo(&mut self, needs: &[Lit], effects: &[Lit], earlier: &[bool], position: usize) -> Role {
        let mut serves = false;
        for (lit, &was) in effects.iter().zip(earlier) {
            serves |= (was != lit.is_positive()) & (self.needed[lit.index()] != UNNEEDED);
            self.state[lit.fact()] = was;
        }
        if serves {
            effects.iter().for_each(|lit| self.needed[lit.index()] = UNNEEDED);
            needs.iter().rev().for_each(|&lit| self.need(lit, position));
            Role::Serving
        } else if needs.iter().all(|lit| lit.holds_in(self.state)) {
            Role::Idle
        } else {
            Role::Stuck
        }
    }

    #[inline]
    fn need(&mut self, lit: Lit, position: usize) {
        let needed = &mut self.needed[lit.index()];
        if lit.holds_in(self.state) {
            *needed = MET;
            return;
        }
        if let Some(later) = needed.checked_sub(FIRST_OPEN) {
            self.open[later as usize].position = usize::MAX;
        }
        *needed = FIRST_OPEN + self.open.len() as u32;
        self.open.push(Open { position, lit });
    }
}
