//! A timeline says, for any fact, where in a totally ordered plan it is true and where it is linked.
//!
//! Answers are rows with one lane for each place where a step could be inserted before an open
//! condition. Lane `i` is the gap just before the step at position `first + i`.

use super::rows::MOST_LANES;
use crate::analysis::Lit;
use crate::fit::Fitted;

const END: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Event {
    position: u32,
    lit: Lit,
    is_effect: bool,
    /// The fact's next event.
    next: u32,
}

#[derive(Debug, Default)]
pub(in crate::search::repair) struct Timeline {
    /// The position of lane 0.
    pub first: usize,
    pub lanes: usize,
    /// Each fact's earliest event.
    heads: Vec<u32>,
    events: Vec<Event>,
}

impl Timeline {
    /// Records a surveyed plan, and gives the work that this took.
    pub fn record(&mut self, plan: &Fitted, last: usize) -> usize {
        self.lanes = (last + 1).min(MOST_LANES);
        self.first = last + 1 - self.lanes;
        for event in self.events.drain(..) {
            self.heads[event.lit.fact()] = END;
        }
        self.heads.resize(self.heads.len().max(plan.catalog.fact_count()), END);
        self.push(&plan.goals, plan.steps.len(), false);
        for (position, &op) in plan.steps.iter().enumerate().rev() {
            self.push(plan.catalog.effects(op), position, true);
            if plan.survey.serves(position) {
                self.push(plan.catalog.needs(op), position, false);
            }
        }
        2 * self.events.len()
    }

    fn push(&mut self, lits: &[Lit], position: usize, is_effect: bool) {
        for &lit in lits {
            let next = std::mem::replace(&mut self.heads[lit.fact()], self.events.len() as u32);
            self.events.push(Event { position: position as u32, lit, is_effect, next });
        }
    }

    fn events_of(&self, lit: Lit) -> impl Iterator<Item = &Event> {
        let head = self.heads.get(lit.fact()).and_then(|&head| self.events.get(head as usize));
        std::iter::successors(head, |event| self.events.get(event.next as usize))
    }

    /// Whether any step or goal names the fact.
    pub fn names(&self, lit: Lit) -> bool {
        self.heads.get(lit.fact()).is_some_and(|&head| head != END)
    }

    /// Sets the lanes of the gaps `from..=to`, and says whether there are any.
    fn fill(&self, row: &mut [u8], from: usize, to: usize, value: u8) -> bool {
        let [from, end] = [from, to + 1].map(|gap| gap.saturating_sub(self.first).min(self.lanes));
        row[from..end].fill(value);
        from < end
    }

    /// Zeroes the lanes where `lit` is true, and says whether there are any.
    pub fn mark_true(&self, lit: Lit, mut is_true: bool, row: &mut [u8]) -> bool {
        let (mut since, mut any) = (0, false);
        for event in self.events_of(lit).filter(|event| event.is_effect) {
            any |= is_true && self.fill(row, since, event.position as usize, 0);
            (since, is_true) = (event.position as usize + 1, event.lit == lit);
        }
        any | (is_true && self.fill(row, since, since + self.first + self.lanes, 0))
    }

    /// Sets the lanes that a link on `lit` crosses, and says whether there are any.
    pub fn mark_linked(&self, lit: Lit, mut is_true: bool, row: &mut [u8], value: u8) -> bool {
        let (mut since, mut any) = (0, false);
        for event in self.events_of(lit) {
            if event.is_effect {
                is_true = event.lit == lit;
            } else if is_true && event.lit == lit {
                any |= self.fill(row, since, event.position as usize, value);
            } else {
                continue;
            }
            since = event.position as usize + 1;
        }
        any
    }

    /// The positions of the steps that make `lit` false, in order.
    pub fn undoers(&self, lit: Lit) -> impl Iterator<Item = usize> {
        let undoing = self.events_of(lit).filter(move |event| event.is_effect && event.lit != lit);
        undoing.map(|event| event.position as usize)
    }

    /// Whether `lit` is needed after the step at `position`, before anything changes it.
    pub fn is_needed_after(&self, lit: Lit, position: usize) -> bool {
        let next = self.events_of(lit).find(|event| event.position as usize > position);
        next.is_some_and(|event| !event.is_effect && event.lit == lit)
    }

    /// The lane just before a position, if there is one.
    pub fn lane(&self, position: usize) -> Option<usize> {
        position.checked_sub(self.first).filter(|&lane| lane < self.lanes)
    }
}
