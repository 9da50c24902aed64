//! Grounding outward from a plan is relaxed reachability in the order of cost: first the operators
//! that can run somewhere along the plan, then those a cheap step away, and so on. It can stop at
//! any point, so improving a short plan in a large world reads only its surroundings.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use smallvec::smallvec;

use super::completion::Completer;
use super::reached::Reached;
use crate::Error;
use crate::collections::{Heap, sort};
use crate::meter::{Meter, each};
use crate::model::{ActionId, Args, Call, Instance, ObjectId, Pattern};
use crate::operators::{Lit, OpId, Operators, unify};

/// Objects tried for one precondition and one fact, so that no wide action takes all the work.
const MOST_TRIES: usize = 1 << 13;
/// An action with at most so many ways to start is tried at once, and any other last of all.
const FEW_STARTS: usize = 32;
/// Where a step could lead to more objects than this, as on a map with a distance between any two
/// places, only notable ones are tried: those of the plan and goals, and those where an errand can be done.
const BREADTH: usize = 512;
/// A fact that holds of more objects than this makes none of them notable.
const MOST_NOTABLE: usize = 4096;

pub(super) struct Outward<'a> {
    completer: Completer<'a>,
    /// The bits of a cost, which sort as it does, and a fact that is so far from the plan.
    queue: Heap<(u64, u32)>,
    /// For each fact, the least cost with which it has been queued.
    costs: Vec<f64>,
    /// The operators before this one have had their adds queued.
    next_op: usize,
    /// Facts that are further from the plan than this are left alone.
    pub radius: f64,
    /// The facts that are goals, sorted, and how many of them have not been reached.
    goals: Vec<usize>,
    unreached: &'a AtomicUsize,
}

impl<'a> Outward<'a> {
    pub async fn new(
        problem: &'a Instance,
        plan: &[Call],
        unreached: &'a AtomicUsize,
        meter: &'a Meter,
    ) -> Self {
        let reached = Reached::new(problem.schema().predicates.len());
        let mut completer = Completer::new(problem, Some(reached), meter);
        if problem.object_count() > BREADTH {
            (completer.breadth, completer.notable) = (BREADTH, notable(problem, plan, meter).await);
        }
        let (queue, costs, goals, next_op, radius) =
            (Heap::default(), Vec::new(), Vec::new(), 0, f64::INFINITY);
        let mut outward = Self { completer, queue, costs, next_op, radius, goals, unreached };
        each(meter, plan.len(), |at| {
            let operators = &mut outward.completer.operators;
            let Some(op) = operators.enter(problem, &plan[at]) else { return 20 };
            let lits = [operators.get(op).needs, operators.get(op).effects].concat();
            lits.iter().for_each(|&lit| outward.offer(lit, 0.0));
            20 + 20 * lits.len()
        })
        .await;
        outward
    }

    /// From now on it counts the goals that it has not reached.
    pub fn watch_goals(&mut self) {
        let (problem, facts) = (self.completer.problem, &mut self.completer.operators.facts);
        let goals = problem.fact_goals().filter(|goal| goal.positive && !problem.holds(&goal.atom));
        self.goals = goals.map(|goal| facts.enter(problem, &goal).fact()).collect();
        sort(&mut self.goals);
        self.completer.meter.charge(40 * self.goals.len());
        self.unreached.store(self.goals.len(), Relaxed);
    }

    pub fn into_operators(self) -> Operators {
        self.completer.operators
    }

    /// Lists operators until none is left, and says whether it has missed none.
    pub async fn grow(&mut self) -> Result<bool, Error> {
        let (problem, meter) = (self.completer.problem, self.completer.meter);
        let mut sites = vec![Vec::new(); problem.schema().predicates.len()];
        let (mut late, mut is_complete) = (Vec::new(), true);
        for id in problem.schema().ids_to_ground().filter(|&id| problem.is_enabled(id)) {
            let action = problem.schema().normal(id);
            let needs = action.preconditions.iter().filter(|it| it.positive && !it.is_static);
            let needs = needs.map(|need| &need.pattern);
            needs.clone().for_each(|need| sites[need.predicate.index()].push((id, need)));
            meter.tick(10 + 60 * needs.clone().count()).await;
            let starts = |need: &Pattern| problem.facts_of(need.predicate).take(FEW_STARTS + 1);
            match needs.map(|need| (starts(need).count(), need)).min_by_key(|&(count, _)| count) {
                Some((..=FEW_STARTS, rarest)) => self.offer_initial(rarest).await,
                Some((_, need)) => late.push(need),
                None => {
                    let args = smallvec![ObjectId(0); action.types.len()];
                    is_complete &= self.completer.complete(id, (&[], args), MOST_TRIES).await?;
                    self.offer_adds(0.0).await;
                }
            }
        }
        loop {
            is_complete &= self.settle(&sites).await?;
            let Some(need) = late.pop() else {
                return Ok(is_complete && !self.completer.is_narrowed);
            };
            self.offer_initial(need).await;
        }
    }

    /// Takes each queued fact, and lists the operators that it lets run.
    async fn settle(&mut self, sites: &[Vec<(ActionId, &Pattern)>]) -> Result<bool, Error> {
        let (problem, meter, mut is_complete) =
            (self.completer.problem, self.completer.meter, true);
        while let Some((cost, fact)) = self.queue.pop() {
            let (cost, fact) = (f64::from_bits(cost), fact as usize);
            meter.tick(12).await;
            let Completer { operators, reached: Some(reached), .. } = &mut self.completer else {
                unreachable!("grounding outward keeps the facts that it has reached");
            };
            if reached.is_listed(fact) {
                continue;
            }
            meter.charge(reached.list(&operators.facts, fact));
            if self.goals.binary_search(&fact).is_ok() {
                self.unreached.fetch_sub(1, Relaxed);
            }
            let (predicate, objects) = operators.facts.atom(Lit::of(fact, true));
            let objects = Args::from_slice(objects);
            for &(id, need) in &sites[predicate.index()] {
                if let Some(args) = unify(problem, id, need, &objects) {
                    let known = (&need.terms[..], args);
                    is_complete &= self.completer.complete(id, known, MOST_TRIES).await?;
                }
            }
            self.offer_adds(cost).await;
        }
        Ok(is_complete)
    }

    async fn offer_initial(&mut self, need: &Pattern) {
        for args in self.completer.problem.facts_of(need.predicate) {
            let fact = self.completer.operators.facts.enter_initial(need.predicate, &args);
            self.offer(Lit::of(fact, true), 0.0);
            self.completer.meter.tick(15).await;
        }
    }

    /// Queues the adds of the new operators, whose needs are `cost` from the plan.
    async fn offer_adds(&mut self, cost: f64) {
        let first = std::mem::replace(&mut self.next_op, self.completer.operators.len());
        each(self.completer.meter, self.next_op - first, |nth| {
            let op = OpId::new(first + nth);
            let cost = cost + self.completer.operators.cost(op);
            for at in 0..self.completer.operators.get(op).effects.len() {
                self.offer(self.completer.operators.get(op).effects[at], cost);
            }
            8
        })
        .await;
    }

    fn offer(&mut self, lit: Lit, cost: f64) {
        self.costs.resize(self.completer.operators.facts.len(), f64::INFINITY);
        if lit.is_positive() && cost <= self.radius && cost < self.costs[lit.fact()] {
            self.costs[lit.fact()] = cost;
            self.queue.push((cost.to_bits(), lit.fact() as u32));
        }
    }
}

async fn notable(problem: &Instance, plan: &[Call], meter: &Meter) -> Vec<ObjectId> {
    let schema = problem.schema();
    let mut objects: BTreeSet<ObjectId> =
        plan.iter().flat_map(|call| &call.args).copied().collect();
    objects.extend(problem.goals().flat_map(|goal| goal.atom.args).filter(|it| !it.is_mark()));
    let errands = schema.action_ids().map(|id| schema.normal(id)).filter(|it| !it.is_move);
    let needs = errands.flat_map(|action| &action.preconditions).filter(|need| need.positive);
    for predicate in BTreeSet::from_iter(needs.map(|need| need.pattern.predicate)) {
        let facts: Vec<Args> = problem.facts_of(predicate).take(MOST_NOTABLE + 1).collect();
        if facts.len() <= MOST_NOTABLE {
            objects.extend(facts.iter().flatten());
        }
        meter.tick(20 + 8 * facts.len()).await;
    }
    objects.into_iter().collect()
}
