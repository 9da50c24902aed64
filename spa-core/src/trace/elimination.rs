//! The ways in which a plan gets shorter with no search: steps that have run, that cannot run, that
//! serve no goal, or that the plan can do without (action elimination: Nakhost and Müller 2010).

use super::record::{Access, Trace};
use crate::meter::{Meter, each};
use crate::model::Call;
use crate::operators::OpId;

impl Trace {
    /// The length of the longest start of a plan just loaded whose results hold already, as far as
    /// the rest relies on them: typically, it has been run.
    ///
    /// If the rest lacks what a step that was left out would have given, it also relies on the step
    /// that led up to that one. So the way to a blocked road does not count as walked.
    pub async fn executed(&self, meter: &Meter) -> usize {
        let (len, mut earliest, mut start) = (self.len(), usize::MAX, None);
        let is_false = |access: &&Access| !self.operators.facts.holds_initially(access.lit);
        // With numbers, the earlier starts that lack no more facts are in question too.
        let (mut is_lacking, mut starts) = (false, Vec::new());
        each(meter, len + 1, |back| {
            let position = len - back;
            if start.is_some() {
                return 1;
            }
            for read in self.reads(position).filter(is_false) {
                match self.writes_before(read).find(|write| write.lit == read.lit) {
                    Some(giver) => earliest = earliest.min(self.position(giver)),
                    None if !starts.is_empty() => start = starts.first().copied(),
                    None => is_lacking = true,
                }
            }
            let is_cut_off =
                is_lacking && position > 0 && self.gaps.binary_search(&position).is_ok();
            if is_cut_off && self.writes(position - 1).any(|write| is_false(&write)) {
                earliest = earliest.min(position - 1);
            }
            if earliest >= position && start.is_none() {
                if self.ledger.is_some() { starts.push(position) } else { start = Some(position) }
            }
            4
        })
        .await;
        match self.ledger() {
            Some(ledger) => Box::pin(self.latest_start(ledger, &starts, meter)).await,
            None => start.unwrap_or(0),
        }
    }

    /// Drops the first steps.
    pub async fn skip(&mut self, count: usize, meter: &Meter) {
        each(meter, count, |_| {
            self.remove(0);
            self.take_work()
        })
        .await;
    }

    /// Drops each step that cannot run, from the first to the last.
    pub async fn drop_blocked(&mut self, meter: &Meter) {
        let mut values = self.values_before(0);
        let runs = |trace: &Self, position| {
            let (op, has_facts) = (trace.op(position), trace.record(position).unmet == 0);
            let Some(ledger) = trace.ledger() else { return has_facts };
            let runs = has_facts && ledger.allows(op, &values);
            if runs {
                ledger.run(op, &mut values);
            }
            runs
        };
        self.retain(meter, runs).await;
        self.count(meter).await;
    }

    /// Drops the steps that serve no goal, and leaves the trace settled.
    pub async fn drop_idle(&mut self, meter: &Meter) {
        loop {
            let len = self.len();
            self.settle(meter, |_| {}).await;
            self.retain(meter, Self::serves).await;
            if self.len() == len {
                return;
            }
        }
    }

    /// Drops the steps at whose position `keep` fails, from the first to the last.
    async fn retain(&mut self, meter: &Meter, mut keep: impl FnMut(&Self, usize) -> bool) {
        let mut position = 0;
        each(meter, self.len(), |_| {
            if keep(self, position) {
                position += 1;
            } else {
                self.remove(position);
            }
            1 + self.take_work()
        })
        .await;
    }

    /// Shortens a valid plan. Each step that `is_suspect` is left out, with the steps that then
    /// cannot run. They stay out if the goals still hold and `accept` agrees. Idle steps go too.
    pub async fn eliminate(
        &mut self,
        is_suspect: impl Fn(&Self, usize) -> bool,
        mut accept: impl FnMut(&Self, &[(usize, OpId)]) -> bool,
        meter: &Meter,
    ) {
        let (mut removed, mut landmarks) = (Vec::new(), Vec::new());
        loop {
            self.drop_idle(meter).await;
            self.find_landmarks(&mut landmarks, meter).await;
            let (len, mut position) = (self.len(), 0);
            // Without numbers it is 0, and stays so.
            let mut cost = Ok(0.0);
            if self.ledger.is_some() {
                Box::pin(self.drop_surplus(meter)).await;
                self.find_landmarks(&mut landmarks, meter).await;
                cost = self.run_from(0, &self.values_before(0), meter);
            }
            while position < self.len() {
                let is_landmark = |trace: &Self, at| landmarks[trace.sequence.get(at).index()];
                let mut next =
                    Some(position).filter(|&at| !is_landmark(self, at) && is_suspect(self, at));
                while let Some(at) = next.filter(|&at| !is_landmark(self, at)) {
                    removed.push((at, self.op(at)));
                    self.remove(at);
                    next = self.first_blocked();
                    meter.tick(self.take_work()).await;
                }
                if next.is_none()
                    && !removed.is_empty()
                    && let Ok(new_cost) = self.run_from(0, &self.values_before(0), meter)
                    && cost.is_ok_and(|cost| new_cost <= cost * (1.0 + 1e-9))
                    && accept(self, &removed)
                {
                    cost = Ok(new_cost);
                    removed.clear();
                    position = position.saturating_sub(1);
                    continue;
                }
                while let Some((at, op)) = removed.pop() {
                    self.insert(at, op);
                    meter.tick(self.take_work()).await;
                }
                position += 1;
                meter.tick(2).await;
            }
            if self.len() == len {
                return self.settle(meter, |_| {}).await;
            }
        }
    }

    /// Marks the goals, and each step that alone gives something that a marked one needs. No part of
    /// the plan works without these (plan action landmarks: Med and Chrpa 2022).
    async fn find_landmarks(&self, landmarks: &mut Vec<bool>, meter: &Meter) {
        landmarks.clear();
        landmarks.resize(self.steps.len(), false);
        landmarks[self.sequence.get(self.len()).index()] = true;
        each(meter, self.len() + 1, |back| {
            let position = self.len() - back;
            let is_landmark = landmarks[self.sequence.get(position).index()];
            for read in self.reads(position).take_while(|_| is_landmark) {
                let mut givers = self.writes_before(read).filter(|write| write.lit == read.lit);
                if !self.operators.facts.holds_initially(read.lit)
                    && let (Some(giver), None) = (givers.next(), givers.next())
                {
                    landmarks[giver.step.index()] = true;
                }
            }
            6
        })
        .await;
    }

    /// Whether the next step undoes all that this one does to facts, and changes no others.
    pub fn is_undone_at_once(&self, position: usize) -> bool {
        let count = self.writes(position).count();
        count > 0
            && count == self.writes(position + 1).count()
            && self.writes(position + 1).all(|back| {
                let out = self.writes_before(back).next();
                !back.holds && out.is_some_and(|out| !out.holds && self.position(out) == position)
            })
    }

    pub async fn calls(&self, meter: &Meter) -> Vec<Call> {
        let mut calls = Vec::with_capacity(self.len());
        each(meter, self.len(), |position| {
            calls.push(self.operators.call(self.op(position)));
            5
        })
        .await;
        calls
    }
}
