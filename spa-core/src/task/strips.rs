//! The task itself: its tables, and what a search reads from them.

use super::bits::{self, FactId};
use crate::Error;
use crate::collections::Lists;
use crate::meter::{Account, Meter, each, filled};
use crate::model::ids;

ids! {
    /// An operator of a [`Task`].
    pub(crate) TaskOp;
}

/// Holds in every state, and is the precondition of each operator that has no other.
pub(super) const ALWAYS: FactId = FactId(0);

#[derive(Debug)]
pub(crate) struct Task<'a> {
    account: Account<'a>,
    pub initial: Vec<u64>,
    pub goals: Vec<FactId>,
    costs: Vec<f64>,
    /// For each operator, its preconditions, adds and deletes in three lists.
    parts: Lists<FactId>,
    achievers: Lists<TaskOp>,
    /// Each operator is listed under one of its preconditions.
    watchers: Lists<TaskOp>,
}

/// Building: push each operator, and then index them.
impl<'a> Task<'a> {
    pub(super) fn empty(mut initial: Vec<u64>, goals: Vec<FactId>, meter: &'a Meter) -> Self {
        bits::insert(&mut initial, ALWAYS);
        let (costs, parts, achievers, watchers) = Default::default();
        Self { account: Account::new(meter), initial, goals, costs, parts, achievers, watchers }
    }

    pub(super) fn reserve(&mut self, ops: usize, parts: usize) {
        self.costs.reserve(ops);
        self.parts.reserve(3 * ops, parts);
    }

    #[inline]
    pub(super) fn push(
        &mut self,
        needs: impl Iterator<Item = FactId>,
        adds: impl Iterator<Item = FactId>,
        deletes: impl Iterator<Item = FactId>,
        cost: f64,
    ) {
        let parts = &mut self.parts;
        needs.for_each(|fact| parts.push(fact));
        if parts.open().is_empty() {
            parts.push(ALWAYS);
        }
        parts.close();
        adds.for_each(|fact| parts.push(fact));
        parts.close();
        deletes.for_each(|fact| parts.push(fact));
        parts.close();
        self.costs.push(cost);
    }

    pub(super) async fn index(&mut self, facts: usize, meter: &Meter) -> Result<(), Error> {
        let mut demand = filled(meter, facts, 0u32).await;
        let mut entries = 2 * facts;
        each(meter, self.op_count(), |step| {
            let step = TaskOp::new(step);
            self.needs(step).iter().for_each(|fact| demand[fact.index()] += 1);
            entries += 2 + self.adds(step).len();
            1 + self.needs(step).len()
        })
        .await;
        let room = Account::of(meter, 4 * entries)?;
        self.achievers = self.ops_by_fact(facts, meter, |step| self.adds(step)).await;
        // The precondition that the fewest steps share is the one most often false.
        let mut rarest = Vec::with_capacity(self.op_count());
        each(meter, self.op_count(), |step| {
            let needs = self.needs(TaskOp::new(step));
            let rarer =
                |a: FactId, &b: &FactId| if demand[b.index()] < demand[a.index()] { b } else { a };
            rarest.push(needs[1..].iter().fold(needs[0], rarer));
            1
        })
        .await;
        let watched = |step: TaskOp| std::slice::from_ref(&rarest[step.index()]);
        self.watchers = self.ops_by_fact(facts, meter, watched).await;
        drop(room);
        self.report()
    }

    /// For each of `count` facts, the steps for which `facts` gives it.
    pub(crate) async fn ops_by_fact<'s>(
        &self,
        count: usize,
        meter: &Meter,
        facts: impl Fn(TaskOp) -> &'s [FactId],
    ) -> Lists<TaskOp> {
        Lists::gather(meter, count, self.op_count(), |step, sink| {
            let step = TaskOp::new(step);
            facts(step).iter().for_each(|fact| sink.put(fact.index(), step));
        })
        .await
    }

    pub(super) fn report(&mut self) -> Result<(), Error> {
        let lists = self.parts.bytes() + self.achievers.bytes() + self.watchers.bytes();
        self.account.set(lists + 12 * self.costs.len())
    }
}

/// Reading.
impl Task<'_> {
    #[inline]
    pub fn fact_count(&self) -> usize {
        self.achievers.len()
    }

    #[inline]
    pub fn op_count(&self) -> usize {
        self.costs.len()
    }

    /// About the work of one relaxed plan with its lookahead, the unit in which budgets are stated.
    pub fn estimate_work(&self) -> u64 {
        1000 + self.size() as u64
    }

    /// The facts, and the preconditions and effects of all steps, together.
    pub fn size(&self) -> usize {
        self.parts.total() + self.fact_count()
    }

    /// Some facts as a row of bits.
    pub fn row(&self, facts: impl IntoIterator<Item = FactId>) -> Vec<u64> {
        let mut row = vec![0; self.initial.len()];
        facts.into_iter().for_each(|fact| bits::insert(&mut row, fact));
        row
    }

    pub fn ops(&self) -> impl Iterator<Item = TaskOp> + use<> {
        (0..self.op_count()).map(TaskOp::new)
    }

    #[inline]
    pub fn cost(&self, step: TaskOp) -> f64 {
        self.costs[step.index()]
    }

    /// Its needs, adds and deletes.
    #[inline]
    pub fn parts(&self, step: TaskOp) -> [&[FactId]; 3] {
        [self.needs(step), self.adds(step), self.deletes(step)]
    }

    /// Never empty.
    #[inline]
    pub fn needs(&self, step: TaskOp) -> &[FactId] {
        &self.parts[3 * step.index()]
    }

    /// None of them is among the step's needs or deletes.
    #[inline]
    pub fn adds(&self, step: TaskOp) -> &[FactId] {
        &self.parts[3 * step.index() + 1]
    }

    #[inline]
    pub fn deletes(&self, step: TaskOp) -> &[FactId] {
        &self.parts[3 * step.index() + 2]
    }

    #[inline]
    pub fn achievers(&self, fact: FactId) -> &[TaskOp] {
        &self.achievers[fact.index()]
    }

    #[inline]
    pub fn can_run(&self, step: TaskOp, state: &[u64]) -> bool {
        bits::has_all(state, self.needs(step))
    }

    #[inline]
    pub fn run(&self, step: TaskOp, state: &mut [u64]) {
        self.deletes(step).iter().for_each(|&fact| bits::remove(state, fact));
        self.adds(step).iter().for_each(|&fact| bits::insert(state, fact));
    }

    #[inline]
    pub fn is_goal(&self, state: &[u64]) -> bool {
        bits::has_all(state, &self.goals)
    }

    /// Of the steps that can run in a state and achieve a fact, the first of those with the least
    /// `rank`. One that has no rank is left out.
    pub async fn best_achiever<R: PartialOrd>(
        &self,
        fact: FactId,
        state: &[u64],
        rank: impl Fn(TaskOp) -> Option<R>,
        meter: &Meter,
    ) -> Option<TaskOp> {
        let (achievers, mut best) = (self.achievers(fact), None);
        each(meter, achievers.len(), |nth| {
            let step = achievers[nth];
            if self.can_run(step, state)
                && let Some(rank) = rank(step)
                && best.as_ref().is_none_or(|(least, _)| rank < *least)
            {
                best = Some((rank, step));
            }
            3
        })
        .await;
        best.map(|(_, step)| step)
    }

    /// Appends the steps that can run in a state.
    pub async fn runnable(&self, state: &[u64], steps: &mut Vec<TaskOp>, meter: &Meter) {
        each(meter, state.len(), |word| {
            let mut work = 1;
            for fact in bits::members(&state[word..=word]) {
                let watchers = &self.watchers[64 * word + fact.index()];
                steps.extend(watchers.iter().filter(|&&step| self.can_run(step, state)));
                work += 2 + 2 * watchers.len();
            }
            work
        })
        .await;
    }
}
