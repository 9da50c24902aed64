//! The neighbourhood of some steps is a small set of operators, among which a search can afford to
//! find the best replacement for them.
//!
//! It has the steps themselves, every move, and for each fact that is needed the few most direct
//! errands that give it: those behind the fewest other errands, and then nearest to the steps' own
//! route. So a plan can take other roads, other targets and another order, but puts no parcel down
//! half way.

use crate::Error;
use crate::heuristics::Ff;
use crate::meter::{Meter, each, filled};
use crate::task::{FactId, TaskOp, Translation, bits};

/// The weight of an errand, which is above that of any route. A step of mean cost weighs the second.
const ERRAND: u32 = 1 << 20;
const MEAN_WEIGHT: f64 = 8.0;
const MOST_WEIGHT: f64 = 4096.0;

/// How much a neighbourhood takes in.
#[derive(Clone, Copy, Debug)]
pub(super) struct Breadth {
    /// The most errands for one fact.
    pub choices: usize,
    /// How many more errands one may be behind than the most direct.
    pub slack: u32,
}

pub(super) struct Neighbourhood<'a> {
    translation: &'a Translation<'a>,
    additive: Ff<'a>,
    /// For each operator, whether it is in the latest neighbourhood.
    pub ops: Vec<bool>,
    /// Whether that lacks any errand.
    pub is_partial: bool,
}

impl<'a> Neighbourhood<'a> {
    pub async fn new(
        translation: &'a Translation<'a>,
        plan: &[TaskOp],
        meter: &'a Meter,
    ) -> Result<Self, Error> {
        let task = &translation.task;
        let scale =
            MEAN_WEIGHT * plan.len() as f64 / plan.iter().map(|&op| task.cost(op)).sum::<f64>();
        let mut weights = filled(meter, task.op_count(), 0).await;
        each(meter, task.op_count(), |at| {
            let op = TaskOp::new(at);
            let errand = if translation.is_move(op) { 0 } else { ERRAND };
            weights[at] = errand + 1 + (task.cost(op) * scale).min(MOST_WEIGHT) as u32;
            3
        })
        .await;
        let additive = Ff::new(task, weights, meter).await?;
        let ops = filled(meter, task.op_count(), false).await;
        Ok(Self { translation, additive, ops, is_partial: false })
    }

    /// Marks the neighbourhood of `steps`, which lead from `start` to `goals`.
    pub async fn mark(
        &mut self,
        steps: &[TaskOp],
        (start, goals): (&[u64], &[FactId]),
        breadth: Breadth,
        meter: &Meter,
    ) {
        let (task, mut route) = (&self.translation.task, start.to_vec());
        let moves = steps.iter().filter(|&&step| self.translation.is_move(step));
        moves.flat_map(|&step| task.adds(step)).for_each(|&fact| bits::insert(&mut route, fact));
        self.additive.explore_all(&route, meter).await;
        self.ops.fill(false);
        self.is_partial = false;
        let (mut wanted, mut is_wanted) = (goals.to_vec(), task.row(goals.iter().copied()));
        let (mut chosen, mut errands) = (steps.to_vec(), Vec::new());
        loop {
            for op in chosen.drain(..) {
                self.ops[task.step_of(op).unwrap_or(op).index()] = true;
                for &need in task.needs(op) {
                    wanted.extend((!bits::has(&is_wanted, need)).then_some(need));
                    bits::insert(&mut is_wanted, need);
                }
            }
            let Some(fact) = wanted.pop() else { return };
            errands.clear();
            for &op in task.achievers(fact) {
                match self.additive.cost(op) {
                    Some(_) if self.additive.weight(op) < ERRAND => chosen.push(op),
                    Some(cost) => errands.push((cost, op)),
                    None => {}
                }
            }
            meter.tick(6 + 5 * task.achievers(fact).len() + 4 * errands.len()).await;
            errands.sort_unstable();
            // What holds at the start is mostly given back by errands that are wanted anyway.
            let is_lacking = !bits::has(start, fact) || !chosen.is_empty() || breadth.slack > 0;
            let most = errands.first().map_or(0, |(cost, _)| cost / ERRAND + breadth.slack);
            let direct = errands.partition_point(|(cost, _)| is_lacking && cost / ERRAND <= most);
            self.is_partial |= direct.min(breadth.choices) < errands.len();
            chosen.extend(errands[..direct.min(breadth.choices)].iter().map(|&(_, op)| op));
        }
    }
}
