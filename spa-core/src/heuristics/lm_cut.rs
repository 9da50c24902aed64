//! LM-cut (Helmert and Domshlak 2009): an estimate that is never too high.
//!
//! Each round finds a set of steps of which every plan needs one, counts the least of their costs,
//! and takes that much off each. The set here is every step that enters the goal zone with no
//! need inside it, which spares the usual forward pass and is a landmark all the same.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::Error;
use crate::collections::Lists;
use crate::meter::{Account, Meter, each, filled};
use crate::task::{FactId, Task, TaskOp, bits};

#[derive(Clone, Copy, Default)]
struct OpState {
    /// What is left of the cost.
    cost: f64,
    missing: u32,
    /// The dearest precondition, once none is missing.
    support: FactId,
    is_cut: bool,
}

pub(crate) struct LandmarkCut<'a> {
    task: &'a Task<'a>,
    _account: Account<'a>,
    consumers: Lists<TaskOp>,
    steps: Vec<OpState>,
    /// For each fact, the cost of the dearest chain in the cheapest way to it.
    heights: Vec<f64>,
    /// For each fact, whether a step that gives it has no cost left.
    is_free: Vec<bool>,
    /// The bits of a float that is not negative sort as it does.
    queue: BinaryHeap<Reverse<(u64, FactId)>>,
    /// The facts from which the dearest goal costs nothing more.
    zone: Vec<FactId>,
    in_zone: Vec<u64>,
    cut: Vec<TaskOp>,
}

impl<'a> LandmarkCut<'a> {
    pub async fn new(task: &'a Task<'a>, meter: &'a Meter) -> Result<Self, Error> {
        let (facts, steps) = (task.fact_count(), task.op_count());
        Ok(Self {
            task,
            _account: Account::of(meter, 25 * (facts + steps) + 2 * task.size())?,
            consumers: task.ops_by_fact(facts, meter, |step| task.needs(step)).await,
            steps: filled(meter, steps, OpState::default()).await,
            heights: filled(meter, facts, 0.0).await,
            is_free: filled(meter, facts, false).await,
            queue: BinaryHeap::new(),
            zone: Vec::new(),
            in_zone: vec![0; task.initial.len()],
            cut: Vec::new(),
        })
    }

    /// A lower bound on the cost from `state`, infinite at a dead end. It may stop at `enough`.
    pub async fn estimate(&mut self, state: &[u64], enough: f64, meter: &Meter) -> f64 {
        let task = self.task;
        each(meter, self.steps.len(), |at| {
            let (cost, missing) = (task.cost(TaskOp::new(at)), task.needs(TaskOp::new(at)).len());
            self.steps[at] = OpState { cost, missing: missing as u32, ..OpState::default() };
            1
        })
        .await;
        self.heights.fill(f64::INFINITY);
        self.is_free.fill(false);
        bits::members(task.facts(state))
            .chain(task.assumed().iter().copied())
            .for_each(|fact| self.lower(fact, 0.0));
        self.settle(true, meter).await;
        let mut total = 0.0;
        while let Some(goal) = self.dearest(&task.goals) {
            let height = self.heights[goal.index()];
            if height == 0.0 || total + height >= enough {
                return total + height;
            }
            self.find_cut(goal, meter).await;
            total += self.discount_cut();
            meter.tick(10 + task.goals.len() + 6 * self.cut.len()).await;
            self.settle(false, meter).await;
        }
        total
    }

    /// Of equals it prefers one that is not free, which keeps the zone and so the cut small.
    #[inline]
    fn dearest(&self, facts: &[FactId]) -> Option<FactId> {
        let key =
            |fact: &FactId| (self.heights[fact.index()].to_bits(), !self.is_free[fact.index()]);
        facts.iter().copied().max_by_key(key)
    }

    #[inline]
    fn lower(&mut self, fact: FactId, height: f64) {
        if height < self.heights[fact.index()] {
            self.heights[fact.index()] = height;
            self.queue.push(Reverse((height.to_bits(), fact)));
        }
    }

    /// Chooses a step's support afresh, and passes its height on.
    #[inline]
    fn relax(&mut self, id: TaskOp) {
        let support = self.dearest(self.task.needs(id)).unwrap_or_default();
        self.steps[id.index()].support = support;
        let height = self.heights[support.index()] + self.steps[id.index()].cost;
        self.task.adds(id).iter().for_each(|&add| self.lower(add, height));
    }

    /// Draws the consequences of the heights that have fallen.
    async fn settle(&mut self, is_first: bool, meter: &Meter) {
        while let Some(Reverse((height, fact))) = self.queue.pop() {
            let mut work = 8;
            if height == self.heights[fact.index()].to_bits() {
                for nth in 0..self.consumers[fact.index()].len() {
                    let id = self.consumers[fact.index()][nth];
                    let step = &mut self.steps[id.index()];
                    step.missing -= u32::from(is_first);
                    if step.missing == 0 && (is_first || step.support == fact) {
                        self.relax(id);
                        work += 4;
                    }
                    work += 1;
                }
            }
            meter.tick(work).await;
        }
    }

    async fn find_cut(&mut self, goal: FactId, meter: &Meter) {
        self.zone.drain(..).for_each(|fact| bits::remove(&mut self.in_zone, fact));
        self.cut.clear();
        self.zone.push(goal);
        bits::insert(&mut self.in_zone, goal);
        let mut done = 0;
        while let Some(&fact) = self.zone.get(done) {
            done += 1;
            for &id in self.task.achievers(fact) {
                let step = &mut self.steps[id.index()];
                if step.missing > 0
                    || step.is_cut
                    || bits::has_any(&self.in_zone, self.task.needs(id))
                {
                    continue;
                }
                if step.cost > 0.0 {
                    step.is_cut = true;
                    self.cut.push(id);
                } else {
                    bits::insert(&mut self.in_zone, step.support);
                    self.zone.push(step.support);
                }
            }
            meter.tick(4 + 2 * self.task.achievers(fact).len()).await;
        }
        self.cut.retain(|id| {
            self.steps[id.index()].is_cut = false;
            !bits::has_any(&self.in_zone, self.task.needs(*id))
        });
    }

    /// Takes the cut's least cost off each of its steps, and returns it.
    fn discount_cut(&mut self) -> f64 {
        let least =
            self.cut.iter().map(|id| self.steps[id.index()].cost).fold(f64::INFINITY, f64::min);
        for nth in 0..self.cut.len() {
            let id = self.cut[nth];
            self.steps[id.index()].cost -= least;
            if self.steps[id.index()].cost == 0.0 {
                self.task.adds(id).iter().for_each(|add| self.is_free[add.index()] = true);
            }
            self.relax(id);
        }
        least
    }
}
