//! The FF heuristic, h_FF (Hoffmann and Nebel 2001), is the weight of a relaxed plan: a plan that would work if steps deleted nothing,
//! with each fact's achiever chosen by additive cost (Keyder and Geffner 2008).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::repetitions::{Draft, Repetitions};
use crate::Error;
use crate::collections::Lists;
use crate::meter::{Account, Meter, STRIDE, copy, each, filled};
use crate::task::{FactId, Task, TaskOp, bits};

pub(super) const UNREACHED: u32 = u32::MAX;
/// Sums stop here, so that adding two never wraps.
pub(super) const DEAREST: u32 = 1 << 30;
/// Costs below this are sorted by buckets, which are quick but must be scanned, and others by a heap.
const BUCKETS: u32 = 1 << 13;

/// A step of a relaxed plan, and a fact that it is there for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RelaxedStep {
    pub step: TaskOp,
    pub fact: FactId,
    /// The fact's additive cost, which is above that of each of the step's preconditions.
    pub depth: u32,
}

impl RelaxedStep {
    fn order(&self) -> (u32, TaskOp, FactId) {
        (self.depth, self.step, self.fact)
    }
}

/// An add of a step that has one precondition.
#[derive(Clone, Copy, Default)]
struct Edge {
    fact: FactId,
    weight: u32,
    step: TaskOp,
}

/// The progress of a step that has several preconditions.
#[derive(Clone, Copy, Default)]
struct Counter {
    missing: u32,
    cost: u32,
}

/// The cheapest known way to each fact, and the facts whose consequences are still to be drawn.
pub(super) struct Frontier {
    pub costs: Vec<u32>,
    pub achievers: Vec<TaskOp>,
    /// For each cost, one more than the position of its latest entry.
    buckets: Vec<u32>,
    /// A fact, and the bucket's value before it.
    entries: Vec<(FactId, u32)>,
    lowest: usize,
    dear: BinaryHeap<Reverse<(u32, FactId)>>,
}

impl Frontier {
    fn reset(&mut self) {
        self.costs.fill(UNREACHED);
        self.buckets.clear();
        self.entries.clear();
        self.dear.clear();
        self.lowest = 0;
    }

    #[inline]
    pub fn offer(&mut self, fact: FactId, cost: u32, step: TaskOp) {
        if cost < self.costs[fact.index()] {
            self.improve(fact, cost, step);
        }
    }

    fn improve(&mut self, fact: FactId, cost: u32, step: TaskOp) {
        (self.costs[fact.index()], self.achievers[fact.index()]) = (cost, step);
        if cost >= BUCKETS {
            return self.dear.push(Reverse((cost, fact)));
        }
        if self.buckets.len() <= cost as usize {
            self.buckets.resize(cost as usize + 32, 0);
        }
        self.entries.push((fact, self.buckets[cost as usize]));
        self.buckets[cost as usize] = self.entries.len() as u32;
    }

    #[inline]
    fn pop(&mut self) -> Option<(u32, FactId)> {
        while let Some(bucket) = self.buckets.get_mut(self.lowest) {
            if let Some(&(fact, earlier)) = self.entries.get((*bucket as usize).wrapping_sub(1)) {
                *bucket = earlier;
                return Some((self.lowest as u32, fact));
            }
            self.lowest += 1;
        }
        self.dear.pop().map(|Reverse(entry)| entry)
    }
}

pub(crate) struct Ff<'a> {
    pub task: &'a Task<'a>,
    _account: Account<'a>,
    weights: Vec<u32>,
    edges: Lists<Edge>,
    /// For each fact, the counters that wait for it.
    waiting: Lists<u32>,
    counted: Vec<TaskOp>,
    fresh: Vec<Counter>,
    counters: Vec<Counter>,
    frontier: Frontier,
    /// The goals, and then the facts that the plan is to achieve.
    wanted: Vec<u64>,
    goals_left: usize,
    plan: Vec<RelaxedStep>,
    repetitions: Option<Box<Repetitions<'a>>>,
    /// By fact, what it costs to use although it holds: the wait for a busy robot. It may be empty.
    pub delays: Vec<u32>,
}

impl<'a> Ff<'a> {
    /// `weights` stand in for the steps' costs. Each is at least 1 and far below 2^30.
    pub async fn new(
        task: &'a Task<'a>,
        mut weights: Vec<u32>,
        meter: &'a Meter,
    ) -> Result<Self, Error> {
        let (facts, mut bytes) = (task.fact_count(), 32 * task.fact_count());
        for op in task.step_count()..task.op_count() {
            weights[op] = task.step_of(TaskOp::new(op)).map_or(0, |step| weights[step.index()]);
        }
        let mut counted = Vec::with_capacity(task.op_count());
        let mut fresh = Vec::with_capacity(task.op_count());
        each(meter, task.op_count(), |step| {
            let (cost, step) = (weights[step], TaskOp::new(step));
            let missing = task.needs(step).len();
            if missing > 1 || task.numeric.is_some() {
                counted.push(step);
                fresh.push(Counter { missing: missing as u32, cost });
            }
            bytes += if missing > 1 { 24 + 4 * missing } else { 4 + 12 * task.adds(step).len() };
            3
        })
        .await;
        let _account = Account::of(meter, bytes)?;
        let edges = Lists::gather(meter, facts, task.op_count(), |step, sink| {
            let (weight, step) = (weights[step], TaskOp::new(step));
            if let ([need], None) = (task.needs(step), &task.numeric) {
                task.adds(step)
                    .iter()
                    .for_each(|&fact| sink.put(need.index(), Edge { fact, weight, step }));
            }
        });
        let edges = edges.await;
        let waiting = Lists::gather(meter, facts, counted.len(), |at, sink| {
            task.needs(counted[at]).iter().for_each(|need| sink.put(need.index(), at as u32));
        });
        let waiting = waiting.await;
        let frontier = Frontier {
            costs: filled(meter, facts, UNREACHED).await,
            achievers: filled(meter, facts, TaskOp(0)).await,
            buckets: Vec::new(),
            entries: Vec::new(),
            lowest: 0,
            dear: BinaryHeap::new(),
        };
        let counters = filled(meter, fresh.len(), Counter::default()).await;
        let (wanted, plan) = (task.row([]), Vec::new());
        Ok(Self {
            task,
            _account,
            weights,
            edges,
            waiting,
            counted,
            fresh,
            counters,
            frontier,
            goals_left: 0,
            wanted,
            plan,
            delays: Vec::new(),
            repetitions: task.numeric.as_ref().map(|it| Box::new(Repetitions::new(task, it))),
        })
    }

    #[inline]
    pub fn weight(&self, step: TaskOp) -> u32 {
        self.weights[step.index()]
    }

    /// The latest relaxed plan, shallowest first. A step that serves several facts is listed for each, in a run.
    pub fn plan(&self) -> &[RelaxedStep] {
        &self.plan
    }

    /// How often the latest relaxed plan has one of its steps.
    #[inline]
    pub fn times(&self, step: TaskOp) -> u32 {
        self.repetitions.as_ref().map_or(1, |it| it.times[step.index()])
    }

    /// The weight of a relaxed plan from `state` to distinct `goals`. `None` proves that
    /// there is no plan at all.
    pub async fn estimate(
        &mut self,
        state: &[u64],
        goals: &[FactId],
        meter: &Meter,
    ) -> Option<u32> {
        if self.repetitions.is_some() {
            // A producer may be wanted for a stock that has not yet run out, so nothing is left out.
            self.explore_all(state, meter).await;
            return self.count(state, goals, meter);
        }
        self.start(state, meter).await;
        goals.iter().for_each(|&goal| bits::insert(&mut self.wanted, goal));
        self.goals_left = goals.len();
        while self.goals_left > 0 {
            let (work, is_stuck) = self.explore();
            meter.tick(work).await;
            if is_stuck {
                return None;
            }
        }
        let estimate = self.extract(state, goals);
        meter.tick(20 * self.plan.len() + goals.len()).await;
        Some(estimate)
    }

    fn count(&mut self, state: &[u64], goals: &[FactId], meter: &Meter) -> Option<u32> {
        let Self { frontier, wanted, plan, repetitions, weights, .. } = self;
        let is_reached = goals.iter().all(|goal| frontier.costs[goal.index()] != UNREACHED);
        let repetitions = repetitions.as_mut().filter(|_| is_reached)?;
        wanted.copy_from_slice(state);
        self.task.assumed().iter().for_each(|&fact| bits::insert(wanted, fact));
        plan.clear();
        let estimate = repetitions.extract(Draft { frontier, given: wanted, plan }, goals, weights);
        plan.sort_unstable_by_key(RelaxedStep::order);
        plan.dedup_by_key(|entry| (entry.step, entry.fact));
        meter.charge(std::mem::take(&mut repetitions.work));
        Some(estimate)
    }

    /// Works out the additive cost (h_add) of every fact from `state`, for [`cost`](Self::cost).
    pub async fn explore_all(&mut self, state: &[u64], meter: &Meter) {
        self.start(state, meter).await;
        self.goals_left = 1;
        loop {
            let (work, is_done) = self.explore();
            meter.tick(work).await;
            if is_done {
                return;
            }
        }
    }

    /// The additive cost of a step with its needs, unless one of them is out of reach.
    #[inline]
    pub fn cost(&self, step: TaskOp) -> Option<u32> {
        let mut needs = self.task.needs(step).iter().map(|need| self.frontier.costs[need.index()]);
        needs.try_fold(self.weight(step), |sum, cost| {
            (cost != UNREACHED).then(|| (sum + cost).min(DEAREST))
        })
    }

    async fn start(&mut self, state: &[u64], meter: &Meter) {
        copy(meter, &mut self.counters, &self.fresh).await;
        self.frontier.reset();
        self.repetitions.iter_mut().for_each(|it| it.start(state));
        bits::members(self.task.facts(state)).for_each(|fact| {
            self.frontier.improve(
                fact,
                self.delays.get(fact.index()).copied().unwrap_or(0),
                TaskOp(0),
            )
        });
        self.task.assumed().iter().for_each(|&fact| self.frontier.offer(fact, 0, TaskOp(0)));
        self.wanted.fill(0);
        meter.charge(20 + self.task.fact_count() / 8);
    }

    /// Settles facts for a while. Returns the work done, and whether a goal is out of reach.
    fn explore(&mut self) -> (usize, bool) {
        if self.repetitions.is_some() { self.settle::<true>() } else { self.settle::<false>() }
    }

    /// A copy without numbers takes about a tenth fewer instructions.
    fn settle<const IS_NUMERIC: bool>(&mut self) -> (usize, bool) {
        let (frontier, counters, mut work) = (&mut self.frontier, &mut self.counters[..], 0);
        while work < STRIDE {
            let Some((cost, fact)) = frontier.pop() else { return (work, true) };
            work += 4;
            if frontier.costs[fact.index()] < cost {
                continue;
            }
            self.goals_left -= usize::from(bits::has(&self.wanted, fact));
            if self.goals_left == 0 {
                break;
            }
            let (edges, waiting) = (&self.edges[fact.index()], &self.waiting[fact.index()]);
            for edge in edges {
                frontier.offer(edge.fact, (cost + edge.weight).min(DEAREST), edge.step);
            }
            for &at in waiting {
                let counter = &mut counters[at as usize];
                counter.cost = (counter.cost + cost).min(DEAREST);
                counter.missing -= 1;
                if counter.missing == 0 {
                    let step = self.counted[at as usize];
                    if IS_NUMERIC && let Some(repetitions) = &mut self.repetitions {
                        repetitions.offer(frontier, step, counter.cost, self.weights[step.index()]);
                        work += std::mem::take(&mut repetitions.work);
                    } else {
                        let adds = self.task.adds(step).iter();
                        adds.for_each(|&add| frontier.offer(add, counter.cost, step));
                    }
                    work += 2;
                }
            }
            work += (edges.len() + waiting.len()) / 2;
        }
        (work, false)
    }

    fn extract(&mut self, state: &[u64], goals: &[FactId]) -> u32 {
        let Self { task, frontier, wanted, plan, .. } = self;
        wanted.copy_from_slice(state);
        task.assumed().iter().for_each(|&fact| bits::insert(wanted, fact));
        plan.clear();
        let (mut facts, mut done) = (goals, 0);
        loop {
            for &fact in facts {
                if !bits::has(wanted, fact) {
                    bits::insert(wanted, fact);
                    let (step, depth) =
                        (frontier.achievers[fact.index()], frontier.costs[fact.index()]);
                    plan.push(RelaxedStep { step, fact, depth });
                }
            }
            let Some(entry) = plan.get(done) else { break };
            (facts, done) = (task.needs(entry.step), done + 1);
        }
        plan.sort_unstable_by_key(RelaxedStep::order);
        let steps = plan.chunk_by(|a, b| a.step == b.step);
        steps.fold(0, |sum, run| (sum + self.weights[run[0].step.index()]).min(DEAREST))
    }
}
