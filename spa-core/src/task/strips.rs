//! The task itself: its tables, and what a search reads from them.

use super::bits::{self, FactId};
use super::logic::Logic;
use super::numeric::Numeric;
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
    pub numeric: Option<Numeric>,
    pub logic: Option<Logic>,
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
        Self {
            account: Account::new(meter),
            initial,
            goals,
            numeric: None,
            logic: None,
            costs,
            parts,
            achievers,
            watchers,
        }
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

    /// Gives it its gates, and works them out in the initial state.
    pub(super) fn start_with(&mut self, logic: Logic) {
        let mut initial = std::mem::take(&mut self.initial);
        self.derive(&logic, None, &mut initial);
        (self.initial, self.logic) = (initial, Some(logic));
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
        let steps = &rarest[..self.step_count()];
        let watched = |op: TaskOp| steps.get(op.index()..=op.index()).unwrap_or(&[]);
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
        self.account.set(
            lists
                + 12 * self.costs.len()
                + self.numeric.as_ref().map_or(0, |it| it.bytes)
                + self.logic.as_ref().map_or(0, |it| it.bytes),
        )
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

    /// The operators that can be steps of a plan. They come first.
    #[inline]
    pub fn step_count(&self) -> usize {
        self.logic.as_ref().map_or(self.op_count(), |logic| logic.cases.len())
    }

    /// The step that an operator is, or is an alias of. `None` for an axiom.
    #[inline]
    pub fn step_of(&self, op: TaskOp) -> Option<TaskOp> {
        let Some(logic) = &self.logic else { return Some(op) };
        op.index().checked_sub(logic.cases.len()).map_or(Some(op), |at| logic.parents[at])
    }

    /// Whether the lists of its operators say all that they do.
    #[inline]
    pub fn is_strips(&self) -> bool {
        self.numeric.is_none() && self.logic.is_none()
    }

    /// Whether a fact is a comparison or a gate, and so follows from others.
    #[inline]
    pub fn is_inferred(&self, fact: FactId) -> bool {
        self.numeric.as_ref().is_some_and(|it| it.test(fact).is_some())
            || self.logic.as_ref().is_some_and(|it| it.is_gate(fact))
    }

    /// The facts that estimates take to hold, since no operator is listed as giving them.
    #[inline]
    pub fn assumed(&self) -> &[FactId] {
        self.logic.as_ref().map_or(&[], |logic| &logic.gates.assumed)
    }

    /// The facts that a step has added between two states. `scratch` holds them if no list does.
    #[inline]
    pub fn added<'s>(
        &'s self,
        step: TaskOp,
        [before, after]: [&[u64]; 2],
        scratch: &'s mut Vec<FactId>,
    ) -> &'s [FactId] {
        if self.is_strips() {
            return self.adds(step);
        }
        scratch.clear();
        for (word, (old, new)) in self.facts(before).iter().zip(after).enumerate() {
            scratch.extend(
                bits::members(&[new & !old]).map(|bit| FactId::new(64 * word + bit.index())),
            );
        }
        scratch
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

    /// The words of a state that are facts, and no values.
    #[inline]
    pub fn facts<'s>(&self, state: &'s [u64]) -> &'s [u64] {
        &state[..bits::words(self.fact_count())]
    }

    /// The least that a step costs. Without numbers it costs that everywhere.
    #[inline]
    pub fn cost(&self, step: TaskOp) -> f64 {
        self.costs[step.index()]
    }

    /// What a step costs on top of that, in a state.
    #[inline]
    pub fn extra_cost(&self, step: TaskOp, state: &[u64]) -> f64 {
        let priced = self.numeric.as_ref().filter(|it| it.is_priced);
        priced.map_or(0.0, |numeric| Self::priced_cost(numeric, step, state))
    }

    fn priced_cost(numeric: &Numeric, step: TaskOp, state: &[u64]) -> f64 {
        let value =
            |it: &crate::operators::Variable| f64::from_bits(numeric.values(state)[it.index()]);
        let cost = numeric.op(step).extra_cost.as_ref().map_or(0.0, |cost| cost.evaluate(value));
        if cost > 0.0 { cost.min(crate::model::limits::COST) } else { 0.0 }
    }

    /// The sum of that over a plan from `start`.
    pub fn extra_costs(&self, start: &[u64], steps: &[TaskOp]) -> f64 {
        let is_variable =
            |it: &&Numeric| steps.iter().any(|&step| it.op(step).extra_cost.is_some());
        if self.numeric.as_ref().filter(is_variable).is_none() {
            return 0.0;
        }
        let mut state = start.to_vec();
        steps.iter().fold(0.0, |sum, &step| {
            let cost = self.extra_cost(step, &state);
            self.run(step, &mut state);
            sum + cost
        })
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

    /// None of them is among the step's needs or deletes, unless it is a comparison.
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
        match &self.logic {
            None => self.run_lists(step, state),
            Some(logic) => self.run_logic(logic, step, state),
        }
    }

    #[inline]
    fn run_lists(&self, step: TaskOp, state: &mut [u64]) {
        self.deletes(step).iter().for_each(|&fact| bits::remove(state, fact));
        self.adds(step).iter().for_each(|&fact| bits::insert(state, fact));
        if let Some(numeric) = &self.numeric {
            numeric.run(step, state);
        }
    }

    #[inline(never)]
    fn run_logic(&self, logic: &Logic, step: TaskOp, state: &mut [u64]) {
        let (before, fired) = (
            smallvec::SmallVec::<[u64; 32]>::from_slice(self.facts(state)),
            logic.fired(step, state),
        );
        Logic::flip(&fired, false, state);
        self.run_lists(step, state);
        Logic::flip(&fired, true, state);
        self.derive(logic, Some(&before), state);
    }

    fn derive(&self, logic: &Logic, before: Option<&[u64]>, state: &mut [u64]) {
        logic.derive(before, state);
        for (numeric, &(variable, fact)) in
            self.numeric.iter().flat_map(|it| std::iter::repeat(it).zip(&logic.gates.indicators))
        {
            numeric.indicate(variable, bits::has(state, fact), state);
        }
    }

    /// The work of running a step, beyond that of its facts.
    #[inline]
    pub fn numeric_work(&self, step: TaskOp) -> usize {
        let logic = self.logic.as_ref().map_or(0, |it| {
            10 + 2 * it.cases.get(step.index()).map_or(0, |it| it.len())
                + self.initial.len()
                + it.gates.connectives.len() / 8
        });
        logic + self.numeric.as_ref().map_or(0, |numeric| numeric.work(step))
    }

    /// Whether a step would plainly gain nothing in a state.
    #[inline]
    pub fn is_idle(&self, step: TaskOp, state: &[u64]) -> bool {
        bits::has_all(state, self.adds(step))
            && self.logic.is_none()
            && self.numeric.as_ref().is_none_or(|numeric| numeric.op(step).updates.is_empty())
    }

    #[inline]
    pub fn is_goal(&self, state: &[u64]) -> bool {
        bits::has_all(state, &self.goals)
    }

    pub fn is_solved_by(&self, steps: &[TaskOp], meter: &Meter) -> bool {
        let mut state = self.initial.clone();
        let all_run = steps.iter().all(|&step| {
            meter.charge(8 + self.numeric_work(step));
            self.can_run(step, &state).then(|| self.run(step, &mut state)).is_some()
        });
        all_run && self.is_goal(&state)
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
                && let Some(own) = self.step_of(step)
                && let Some(rank) = rank(step)
                && best.as_ref().is_none_or(|(least, _)| rank < *least)
            {
                best = Some((rank, own));
            }
            3
        })
        .await;
        best.map(|(_, step)| step)
    }

    /// Appends the steps that can run in a state.
    pub async fn runnable(&self, state: &[u64], steps: &mut Vec<TaskOp>, meter: &Meter) {
        each(meter, self.facts(state).len(), |word| {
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
