//! Which steps serve a goal, and which of their conditions are open: backward justification (Fink
//! and Yang 1992), kept up to date.
//!
//! A step serves if it makes true what a goal or a later serving step needs. A step in between that
//! undoes this does not change that, since a repair may yet reorder the two. One that serves anyway
//! and asserts it again does. A step also serves if it moves a number the way that one of those may need.

use super::record::{Access, Open, Trace};
use super::sequence::StepId;
use crate::collections::sort_by_key;
use crate::meter::{Meter, STRIDE};
use crate::operators::OpId;

/// What settling has found out about one step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Verdict {
    pub position: usize,
    pub op: OpId,
    pub cost: f64,
    pub served: bool,
    pub serves: bool,
}

impl Trace {
    /// Takes in the edits since the last call. It looks at the steps whose links they changed, latest
    /// first, and tells `seen` of each.
    pub async fn settle(&mut self, meter: &Meter, mut seen: impl FnMut(Verdict)) {
        self.stale_positions.resize(self.sequence.len().div_ceil(64), 0);
        let (mut left, mut word) = (0, 0);
        if self.ledger.is_some() {
            Box::pin(self.count(meter)).await;
            left = (0..self.len()).map(|at| self.mark_position(self.sequence.get(at))).sum();
            word = self.len() / 64;
        }
        while let Some(step) = self.stale.pop() {
            self.steps[step.index()].is_stale = false;
            if self.steps[step.index()].is_present {
                left += self.mark_position(step);
                word = word.max(self.sequence.position(step) / 64);
            }
        }
        while left > 0 {
            let Some(bit) = self.stale_positions[word].checked_ilog2() else {
                word -= 1;
                continue;
            };
            self.stale_positions[word] ^= 1 << bit;
            left += self.judge(64 * word + bit as usize, &mut seen);
            left -= 1;
            if self.work >= STRIDE {
                meter.tick(self.take_work()).await;
            }
        }
        self.list_open();
        meter.tick(self.take_work()).await;
    }

    /// Gives 1 if the step was not yet marked.
    #[inline]
    fn mark_position(&mut self, step: StepId) -> usize {
        let position = self.sequence.position(step);
        let (word, bit) = (&mut self.stale_positions[position / 64], 1 << (position % 64));
        usize::from(std::mem::replace(word, *word | bit) & bit == 0)
    }

    /// Decides whether a step serves, and gives the number of earlier steps that this marks.
    #[inline]
    fn judge(&mut self, position: usize, seen: &mut impl FnMut(Verdict)) -> usize {
        let step = self.sequence.get(position);
        let record = &self.steps[step.index()];
        let (served, accesses) = (record.serves, record.accesses.clone());
        let mut changes = self.accesses_of(record).iter().filter(|it| it.is_write && !it.holds);
        let (mut serves, op, cost) =
            (changes.any(|write| self.is_needed(write)), record.op, record.cost);
        if let Some(ledger) = &mut self.ledger {
            serves |= ledger.supplies(op);
            if serves {
                ledger.want(op);
            }
            self.work += 2 * super::ledger::STEP_WORK;
        }
        seen(Verdict { position, op, cost, served, serves });
        self.work += 4 + accesses.len();
        self.steps[step.index()].serves = serves;
        let marks = accesses.map(|id| {
            let access @ Access { is_write, holds, source, lit, .. } = self.accesses[id as usize];
            let passes_need = is_write && holds && !serves && self.is_needed(&access);
            self.accesses[id as usize].passes_need = passes_need;
            let is_news =
                if is_write { passes_need != access.passes_need } else { serves != served };
            let provider = if is_news { self.provider(source, lit) } else { None };
            provider.map_or(0, |provider| self.mark_position(provider))
        });
        marks.sum()
    }

    /// Whether a serving step or a goal reads what a write gives, before another step provides it.
    #[inline]
    pub fn is_needed(&self, write: &Access) -> bool {
        let mut same = self.after(write).filter(|access| access.lit == write.lit);
        let decisive = same.find(|access| access.is_write || self.is_serving(access));
        decisive.is_some_and(|access| !access.is_write || access.passes_need)
    }

    /// Forgets the steps in `blocked` that can run, and sorts the others.
    fn sort_blocked(&mut self) {
        self.blocked.retain(|step| {
            let record = &mut self.steps[step.index()];
            record.is_blocked = record.unmet > 0;
            record.is_blocked
        });
        sort_by_key(&mut self.blocked, |&step| self.sequence.rank(step));
        self.work += 4 + 2 * self.blocked.len();
    }

    fn list_open(&mut self) {
        self.sort_blocked();
        let mut open = std::mem::take(&mut self.open);
        open.clear();
        for record in self.blocked.iter().map(|step| &self.steps[step.index()]) {
            let accesses = if record.serves { self.accesses_of(record) } else { &[] };
            for read in accesses.iter().filter(|access| !access.is_write && !access.holds) {
                let mut same_stretch = self.before(read).take_while(|access| !access.is_write);
                if !same_stretch.any(|other| other.lit == read.lit && self.is_serving(other)) {
                    let threat = self.writes_before(read).next().map(|write| self.position(write));
                    open.push(Open { position: self.position(read), lit: read.lit, threat });
                }
            }
            self.work += accesses.len();
        }
        self.open = open;
    }

    /// The first step that cannot run, or else the goals if one is false. It needs no settling,
    /// and ignores comparisons.
    pub fn first_blocked(&mut self) -> Option<usize> {
        self.sort_blocked();
        self.blocked.first().map(|&step| self.sequence.position(step))
    }
}

/// Reading a settled trace.
impl Trace {
    /// The open conditions of the goals and of the steps that serve them, earliest first. One that
    /// stays false for several steps in a row is listed for the first.
    #[inline]
    pub fn open(&self) -> &[Open] {
        &self.open
    }

    /// Whether no goal, and no step that serves one, has a false condition or comparison.
    pub fn is_solution(&self) -> bool {
        let is_short = |position| self.serves(position) && self.record(position).is_short;
        self.open.is_empty() && !(self.ledger.is_some() && (0..=self.len()).any(is_short))
    }

    #[inline]
    pub fn serves(&self, position: usize) -> bool {
        self.record(position).serves
    }

    #[inline]
    pub fn is_serving(&self, access: &Access) -> bool {
        self.steps[access.step.index()].serves
    }

    /// The steps before the first open condition that cannot run, and so serve nothing, in order.
    pub fn stuck(&self) -> impl Iterator<Item = usize> {
        let idle = self.blocked.iter().take_while(|step| !self.steps[step.index()].serves);
        idle.map(|&step| self.sequence.position(step))
    }
}
