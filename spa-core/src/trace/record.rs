//! The record of what each step of a sequence reads and writes. This is the one place where steps
//! are applied to the facts of a problem, and where links come from.
//!
//! The accesses to one fact form a list in the order of the plan, and each knows the write before it.
//! A step's effects count even while its own conditions are open. An edit updates the lists of the
//! step's own facts, as far as the next write, and nothing else.

use super::witness::Replay;
use std::ops::Range;

use smallvec::SmallVec;

use super::ledger::Ledger;
use super::sequence::{Sequence, StepId};
use crate::collections::sort;
use crate::meter::{Meter, finish, with_outgrown};
use crate::model::{Call, Instance};
use crate::operators::{Detail, Lit, OpId, Operators};

/// The work of entering one literal in the store, and of putting one in its list or taking it out.
const ENTER_WORK: usize = 20;
const ACCESS_WORK: usize = 3;

pub(super) const NONE: u32 = u32::MAX;

/// A read or a write of one literal by one step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Access {
    pub lit: Lit,
    pub is_write: bool,
    /// Whether the literal is true just before: the read is met, or the write changes nothing.
    pub holds: bool,
    /// Whether this write only repeats what the write before it has given, which is still needed.
    pub(super) passes_need: bool,
    pub(super) step: StepId,
    /// The neighbours in the fact's list, and the last write before this access.
    pub(super) previous: u32,
    pub(super) next: u32,
    pub(super) source: u32,
}

#[derive(Clone, Debug)]
pub(super) struct StepRecord {
    pub op: OpId,
    pub cost: f64,
    /// Its reads, and then its writes.
    pub accesses: Range<u32>,
    /// How many of its reads are not met.
    pub unmet: u32,
    /// Whether one of its comparisons was false when the ledger was last brought up to date.
    pub is_short: bool,
    pub is_present: bool,
    pub serves: bool,
    /// Whether it is in `Trace::blocked`, and in `Trace::stale`.
    pub is_blocked: bool,
    pub is_stale: bool,
    /// The next record of the same operator that is out of the sequence.
    next_spare: u32,
}

/// A condition that is false where it is needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Open {
    pub position: usize,
    pub lit: Lit,
    /// The position of the step that has made it false, if one has.
    pub threat: Option<usize>,
}

/// A sequence of steps, run once. The goals are read by a last step at position [`len`](Self::len).
#[derive(Debug, Default)]
pub(crate) struct Trace {
    /// The positions at which loading left a step out, in order. Edits do not move them.
    pub(super) gaps: Vec<usize>,
    pub operators: Operators,
    pub(super) ledger: Option<Box<Ledger>>,
    pub(super) sequence: Sequence,
    pub(super) steps: Vec<StepRecord>,
    pub(super) accesses: Vec<Access>,
    /// For each fact, the access that was looked at last. The next look is mostly near it.
    fingers: Vec<u32>,
    /// For each operator, a record that is out of the sequence, so that edits take no more memory.
    spares: Vec<u32>,
    /// Every step with a read that is not met, and some that no longer have one.
    pub(super) blocked: Vec<StepId>,
    /// The steps that may have begun or ceased to serve a goal since the trace was settled.
    pub(super) stale: Vec<StepId>,
    /// While it settles, the same steps, as a bit for each position.
    pub(super) stale_positions: Vec<u64>,
    pub(super) open: Vec<Open>,
    /// Work that has yet to be charged to a meter.
    pub(super) work: usize,
}

/// Editing. Afterwards the trace must be [settled](Self::settle) before it can say what serves a goal.
impl Trace {
    /// Records `calls`, and the goals. At [`Detail::Search`], steps that can run in no state are left out.
    /// With formulas, each step is recorded with its [witness](super::witness), and the trace is not to be edited.
    pub async fn load(
        &mut self,
        problem: &Instance,
        calls: &[Call],
        detail: Detail,
        meter: &Meter,
    ) {
        self.operators.reset(detail);
        self.sequence.clear();
        self.steps.clear();
        self.accesses.clear();
        self.fingers.clear();
        self.spares.clear();
        self.blocked.clear();
        self.stale.clear();
        self.gaps.clear();
        self.stale_positions.clear();
        self.work = 0;
        self.ledger = problem.is_numeric().then(|| Box::new(Ledger::new(problem, detail)));
        let mut replay = problem.is_adl().then(|| Box::new(Replay::new(problem, calls)));
        self.work += replay.as_ref().map_or(0, |it| it.1);
        for call in calls {
            let witness = replay.as_mut().map(|it| it.0.next(Some(call)));
            let op = match &witness {
                Some(it) => Some(self.operators.specialise(problem, call, &it.facts, &it.fired)),
                None => self.operators.enter(problem, call),
            };
            if let Some(op) = op {
                self.work += witness.as_ref().map_or(0, |it| it.work);
                self.work += self
                    .ledger
                    .as_mut()
                    .map_or(0, |it| it.enter(problem, (call, op), witness.as_ref()));
                self.insert(self.sequence.len(), op);
                let is_blocked = witness.is_some_and(|it| it.is_blocked);
                self.count_unmet(self.sequence.get(self.len()), is_blocked.into());
            } else {
                self.gaps.push(self.sequence.len());
            }
            let action = problem.schema().normal(call.action);
            let lits = action.preconditions.len() + action.effects.len();
            meter.tick(ENTER_WORK * lits + self.take_work()).await;
        }
        let goal = self.add_record(OpId(NONE), 0.0);
        self.sequence.insert(self.sequence.len(), goal);
        (self.steps[goal.index()].is_present, self.steps[goal.index()].serves) = (true, true);
        let mut witness = replay.map(|mut it| it.0.next(None)).unwrap_or_default();
        self.ledger.iter_mut().for_each(|it| it.want_for_goals(problem, &witness));
        self.count_unmet(goal, witness.is_blocked.into());
        sort(&mut witness.facts);
        witness.facts.dedup();
        for condition in problem.fact_goals().chain(witness.facts) {
            let lit = self.operators.facts.enter(problem, &condition);
            self.accesses.push(Access::new(goal, lit, false));
            self.steps[goal.index()].accesses.end += 1;
            self.link(self.accesses.len() as u32 - 1);
            meter.tick(ENTER_WORK + self.take_work()).await;
        }
        if self.ledger.is_some() {
            Box::pin(self.count(meter)).await;
        }
    }

    /// The trace of `calls` in full detail, under no limit.
    pub fn of(problem: &Instance, calls: &[Call]) -> Self {
        let mut trace = Self::default();
        finish(trace.load(problem, calls, Detail::Full, &Meter::new(usize::MAX)));
        trace
    }

    pub fn insert(&mut self, position: usize, op: OpId) {
        let step = match self.spares.get_mut(op.index()) {
            Some(spare) if *spare != NONE => {
                StepId(std::mem::replace(spare, self.steps[*spare as usize].next_spare))
            }
            _ => self.add_step(op),
        };
        self.work += self.sequence.insert(position, step) / 4;
        self.steps[step.index()].is_present = true;
        self.mark_stale(step);
        self.steps[step.index()].accesses.clone().for_each(|access| self.link(access));
    }

    pub fn remove(&mut self, position: usize) {
        let step = self.sequence.get(position);
        self.steps[step.index()].accesses.clone().rev().for_each(|access| self.unlink(access));
        self.work += self.sequence.remove(position) / 4;
        let record = &mut self.steps[step.index()];
        (record.is_present, record.serves, record.unmet) = (false, false, 0);
        if self.spares.len() <= record.op.index() {
            self.spares.resize(self.operators.len(), NONE);
        }
        record.next_spare = std::mem::replace(&mut self.spares[record.op.index()], step.0);
    }

    /// The work done since the last call.
    #[inline]
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    fn add_record(&mut self, op: OpId, cost: f64) -> StepId {
        let start = self.accesses.len() as u32;
        self.steps.push(StepRecord {
            op,
            cost,
            accesses: start..start,
            unmet: 0,
            is_short: false,
            is_present: false,
            serves: false,
            is_blocked: false,
            is_stale: false,
            next_spare: NONE,
        });
        StepId::new(self.steps.len() - 1)
    }

    fn add_step(&mut self, op: OpId) -> StepId {
        let (step, operator) =
            (self.add_record(op, self.operators.cost(op)), self.operators.get(op));
        self.accesses.extend(operator.needs.iter().map(|&lit| Access::new(step, lit, false)));
        self.accesses.extend(operator.effects.iter().map(|&lit| Access::new(step, lit, true)));
        self.steps[step.index()].accesses.end = self.accesses.len() as u32;
        step
    }

    /// The last access to a fact by a step whose rank `is_earlier`, and the first by any other.
    #[inline]
    fn seek(&mut self, fact: usize, is_earlier: impl Fn(u32) -> bool) -> (u32, u32) {
        let finger = self.fingers.get(fact).map_or(NONE, |&finger| finger);
        let Some(access) = self.accesses.get(finger as usize) else { return (NONE, NONE) };
        let is_earlier = |access: &Access| is_earlier(self.sequence.rank(access.step));
        let (mut previous, mut next) =
            if is_earlier(access) { (finger, access.next) } else { (access.previous, finger) };
        while let Some(later) = self.accesses.get(next as usize).filter(|it| is_earlier(it)) {
            (previous, next) = (next, later.next);
            self.work += 1;
        }
        while let Some(other) = self.accesses.get(previous as usize).filter(|it| !is_earlier(it)) {
            (previous, next) = (other.previous, previous);
            self.work += 1;
        }
        (previous, next)
    }

    /// The last write at or before an access.
    #[inline]
    fn last_write(&self, access: u32) -> u32 {
        self.accesses
            .get(access as usize)
            .map_or(NONE, |it| if it.is_write { access } else { it.source })
    }

    /// Whether a literal is true just after a write, or initially if there is none.
    #[inline]
    fn holds_after(&self, write: u32, lit: Lit) -> bool {
        let write = self.accesses.get(write as usize);
        write.map_or_else(|| self.operators.facts.holds_initially(lit), |write| write.lit == lit)
    }

    #[inline]
    fn link(&mut self, id: u32) {
        let Access { lit, is_write, step, .. } = self.accesses[id as usize];
        let rank = self.sequence.rank(step);
        let (previous, next) = self.seek(lit.fact(), |other| other <= rank);
        let source = self.last_write(previous);
        let holds = self.holds_after(source, lit);
        self.accesses[id as usize] =
            Access { holds, previous, next, source, ..Access::new(step, lit, is_write) };
        self.join(previous, id);
        self.join(id, next);
        if self.fingers.len() <= lit.fact() {
            self.fingers.resize(self.operators.facts.len() + 32, NONE);
        }
        self.fingers[lit.fact()] = id;
        self.work += ACCESS_WORK;
        if !is_write {
            return self.count_unmet(step, i32::from(!holds));
        }
        if next != NONE {
            self.mark_provider(source, lit);
            self.redirect(next, id);
        }
    }

    #[inline]
    fn unlink(&mut self, id: u32) {
        let Access { lit, is_write, step, previous, next, source, .. } = self.accesses[id as usize];
        self.join(previous, next);
        self.fingers[lit.fact()] = if previous == NONE { next } else { previous };
        self.work += ACCESS_WORK;
        let mattered = if is_write { next != NONE } else { self.steps[step.index()].serves };
        if mattered {
            self.mark_provider(source, lit);
        }
        if is_write {
            self.redirect(next, source);
        }
    }

    #[inline]
    fn join(&mut self, previous: u32, next: u32) {
        if let Some(access) = self.accesses.get_mut(previous as usize) {
            access.next = next;
        }
        if let Some(access) = self.accesses.get_mut(next as usize) {
            access.previous = previous;
        }
    }

    /// Makes `source` the write before each access from `id` up to the next write.
    #[inline]
    fn redirect(&mut self, mut id: u32, source: u32) {
        while let Some(&access) = self.accesses.get(id as usize) {
            let holds = self.holds_after(source, access.lit);
            self.accesses[id as usize] = Access { source, holds, ..access };
            self.work += 1;
            if access.is_write {
                if holds != access.holds {
                    self.mark_stale(access.step);
                }
                return;
            }
            self.count_unmet(access.step, i32::from(access.holds) - i32::from(holds));
            id = access.next;
        }
    }

    #[inline]
    fn count_unmet(&mut self, step: StepId, change: i32) {
        if change != 0 {
            let record = &mut self.steps[step.index()];
            record.unmet = record.unmet.wrapping_add_signed(change);
            if !std::mem::replace(&mut record.is_blocked, true) {
                self.blocked.push(step);
            }
        }
    }

    #[inline]
    fn mark_stale(&mut self, step: StepId) {
        if !std::mem::replace(&mut self.steps[step.index()].is_stale, true) {
            self.stale.push(step);
        }
    }

    #[inline]
    fn mark_provider(&mut self, source: u32, lit: Lit) {
        if let Some(step) = self.provider(source, lit) {
            self.mark_stale(step);
        }
    }

    /// The last step to assert `lit`, up to the write `source`.
    #[inline]
    pub(super) fn provider(&self, source: u32, lit: Lit) -> Option<StepId> {
        self.writes_from(source).find(|write| write.lit == lit).map(|write| write.step)
    }
}

impl Access {
    fn new(step: StepId, lit: Lit, is_write: bool) -> Self {
        Self {
            lit,
            is_write,
            holds: true,
            passes_need: false,
            step,
            previous: NONE,
            next: NONE,
            source: NONE,
        }
    }
}

/// Reading. A step is known by its position.
impl Trace {
    /// The number of steps, and so the position of the goals.
    #[inline]
    pub fn len(&self) -> usize {
        self.sequence.len() - 1
    }

    pub fn bytes(&self) -> usize {
        let records = size_of_val(&*self.steps) + size_of_val(&*self.accesses);
        let indices = self.sequence.bytes() + 4 * (self.fingers.len() + self.spares.len());
        self.operators.bytes()
            + self.ledger().map_or(0, |it| it.numbers.bytes())
            + with_outgrown(records + indices)
    }

    #[inline]
    pub(super) fn record(&self, position: usize) -> &StepRecord {
        &self.steps[self.sequence.get(position).index()]
    }

    #[inline]
    pub fn op(&self, position: usize) -> OpId {
        self.record(position).op
    }

    pub fn ops(&self) -> impl ExactSizeIterator<Item = OpId> {
        (0..self.len()).map(|position| self.op(position))
    }

    /// Where a step stood when the trace was loaded, if none has been inserted since.
    pub fn loaded_at(&self, position: usize) -> usize {
        self.sequence.get(position).index()
    }

    /// Whether every condition of a step, or every goal, is true where it stands. After an edit,
    /// comparisons count as they were when the trace was last settled.
    #[inline]
    pub fn can_run(&self, position: usize) -> bool {
        let record = self.record(position);
        record.unmet == 0 && !record.is_short
    }

    #[inline]
    pub(super) fn accesses_of(&self, record: &StepRecord) -> &[Access] {
        &self.accesses[record.accesses.start as usize..record.accesses.end as usize]
    }

    #[inline]
    pub fn reads(&self, position: usize) -> impl Iterator<Item = &Access> {
        self.accesses_of(self.record(position)).iter().take_while(|access| !access.is_write)
    }

    /// The read for each goal, or for each precondition of a step's action. Preconditions that name
    /// one literal share a read. The trace must have full detail.
    pub fn conditions(&self, problem: &Instance, position: usize) -> SmallVec<[&Access; 12]> {
        let reads: SmallVec<[_; 12]> = self.reads(position).collect();
        if position == self.len() {
            return reads;
        }
        let (operators, op) = (&self.operators, self.op(position));
        let declared = &problem.schema().normal(operators.action(op)).preconditions;
        if declared.len() == reads.len() && !problem.is_adl() {
            return reads;
        }
        let shared = declared.iter().filter_map(|need| {
            let objects = need.pattern.objects(operators.args(op));
            let lit =
                Lit::of(operators.facts.find(need.pattern.predicate, objects)?, need.positive);
            reads.iter().copied().find(|read| read.lit == lit)
        });
        shared.collect()
    }

    #[inline]
    pub fn writes(&self, position: usize) -> impl Iterator<Item = &Access> {
        self.accesses_of(self.record(position)).iter().filter(|access| access.is_write)
    }

    #[inline]
    pub fn position(&self, access: &Access) -> usize {
        self.sequence.position(access.step)
    }

    #[inline]
    fn writes_from(&self, write: u32) -> impl Iterator<Item = &Access> {
        let get = |id: u32| self.accesses.get(id as usize);
        std::iter::successors(get(write), move |write| get(write.source))
    }

    /// The writes to a fact before an access, the latest first.
    #[inline]
    pub fn writes_before(&self, access: &Access) -> impl Iterator<Item = &Access> {
        self.writes_from(access.source)
    }

    /// The accesses to a fact before one of them, the latest first.
    #[inline]
    pub fn before(&self, access: &Access) -> impl Iterator<Item = &Access> {
        let get = |id: u32| self.accesses.get(id as usize);
        std::iter::successors(get(access.previous), move |access| get(access.previous))
    }

    /// The accesses to a fact after one of them.
    #[inline]
    pub fn after(&self, access: &Access) -> impl Iterator<Item = &Access> {
        self.accesses_from(access.next)
    }

    #[inline]
    fn accesses_from(&self, first: u32) -> impl Iterator<Item = &Access> {
        let get = |id: u32| self.accesses.get(id as usize);
        std::iter::successors(get(first), move |access| get(access.next))
    }

    /// Whether any step or goal names the fact.
    #[inline]
    pub fn names(&self, lit: Lit) -> bool {
        self.fingers.get(lit.fact()).is_some_and(|&finger| finger != NONE)
    }

    /// What happens to a literal's fact, from just before the step at `position`.
    #[inline]
    pub fn history(&mut self, lit: Lit, position: usize) -> History<'_> {
        let rank = self.sequence.rank(self.sequence.get(position));
        let (previous, next) = self.seek(lit.fact(), |other| other < rank);
        if previous != NONE {
            self.fingers[lit.fact()] = previous;
        }
        let source = self.last_write(previous);
        History { holds: self.holds_after(source, lit), trace: self, source, next }
    }
}

/// A fact, seen from one place in a trace.
pub(crate) struct History<'a> {
    pub trace: &'a Trace,
    /// Whether the literal is true there.
    pub holds: bool,
    source: u32,
    next: u32,
}

impl<'a> History<'a> {
    /// The writes before the place, the latest first.
    pub fn past(&self) -> impl Iterator<Item = &'a Access> + use<'a> {
        self.trace.writes_from(self.source)
    }

    #[inline]
    pub fn future(&self) -> impl Iterator<Item = &'a Access> + use<'a> {
        self.trace.accesses_from(self.next)
    }
}
