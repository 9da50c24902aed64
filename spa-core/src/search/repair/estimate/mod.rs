//! The estimate says what it costs to support a condition at each place in the plan.
//!
//! It is the additive estimate, stretched over the plan: what the plan already makes true is free,
//! and a new step pays for itself, its conditions, and the links that it cuts. Its graph grows
//! backward from the open condition, only as far as the cheapest supports lead.

mod graph;
mod rivals;
mod rows;
mod support;
mod timeline;

pub(super) use self::graph::Graph as Estimate;
use self::graph::{NodeId, ROOT};
use self::rows::NEVER;
pub(super) use self::support::Choice;
use super::context::Context;
use crate::analysis::Scope;
use crate::fit::Open;

/// The price of a new step. All other prices are relative to it.
pub(super) const STEP: u8 = 2;
/// How much dearer than the cheapest a support may look and still be explored in the same round.
const SLACK: u8 = STEP;
/// Tips explored in a round for each node explored before it: more takes fewer rounds, and wastes more.
const GROWTH: usize = 2;
/// Achievers after which the graph stops growing, and what is unexplored keeps its first guess.
const MOST_WAYS: usize = 200_000;

impl Estimate {
    /// Estimates an open condition of the plan in `context`, when cutting a link costs `cut_price`
    /// and new steps come from `scope`.
    pub async fn solve(
        &mut self,
        context: &mut Context<'_>,
        open: Open,
        cut_price: u8,
        scope: Scope,
    ) {
        self.start(context, open, cut_price, scope);
        let mut tips = vec![ROOT];
        while !tips.is_empty() && self.ways.len() < MOST_WAYS && context.has_room() {
            for tip in tips.drain(..) {
                let work = self.explore(context, tip);
                context.memory.estimate = context.memory.estimate.max(self.bytes());
                context.meter.tick(work).await;
                if !context.has_room() {
                    break;
                }
            }
            self.relax(context).await;
            self.clock += 1;
            self.find_tips(context, ROOT, self.timeline.lanes - 1, &mut tips);
            if !tips.is_empty() {
                self.clock += 1;
                let most = tips.len().max(self.explored.len() * GROWTH);
                self.find_near_tips(context, &mut tips, most).await;
            }
        }
    }

    /// What the open condition costs where it is needed.
    pub fn total(&self) -> u8 {
        self.cost(ROOT, self.timeline.lanes - 1)
    }

    pub fn is_in_reach(&self) -> bool {
        self.total() < NEVER
    }

    /// Works out the costs of all explored nodes afresh, lowering them until none falls.
    async fn relax(&mut self, context: &Context<'_>) {
        for &node in &self.explored {
            let node = &mut self.nodes[node.index()];
            for cost in self.rows.get_mut(node.costs) {
                *cost = if *cost == 0 { 0 } else { NEVER };
            }
            node.updated_at = 0;
        }
        let mut fell = true;
        while std::mem::take(&mut fell) {
            for at in (0..self.explored.len()).rev() {
                let (lowered, work) = self.update(self.explored[at]);
                fell |= lowered;
                context.meter.tick(work).await;
            }
        }
    }

    /// Prices the achievers whose conditions have fallen. Says whether the node fell, and the work.
    fn update(&mut self, node: NodeId) -> (bool, usize) {
        self.clock += 1;
        let since = std::mem::replace(&mut self.nodes[node.index()].updated_at, self.clock);
        let node = &self.nodes[node.index()];
        let (id, costs, tolls) = (node.id, node.costs, node.tolls);
        self.fresh.clear();
        for way in node.ways.clone() {
            let conditions = &self.conditions[self.ways[way].conditions()];
            if since == 0 || conditions.iter().any(|node| self.fell_at[node.index()] > since) {
                self.fresh.push(way);
            }
        }
        let mut work = 4 + node.ways.len() + self.fresh.len() * self.rows.work();
        let sums = self
            .fresh
            .iter()
            .map(|&way| (self.ways[way].price, &self.terms[self.ways[way].terms()]));
        let fell = !self.fresh.is_empty() && self.rows.lower(costs, sums);
        if fell {
            self.rows.carry(costs, tolls);
            self.fell_at[id.index()] = self.clock;
            work += self.timeline.lanes / 3;
        }
        (fell, work)
    }

    /// Whether a walk comes to a node for the first time, and finds it false.
    fn enter(&mut self, node: NodeId, lane: usize) -> bool {
        self.cost(node, lane) > 0
            && std::mem::replace(&mut self.nodes[node.index()].walked_at, self.clock) != self.clock
    }

    /// Collects the tips under the cheapest support of a node. Costs fall on the way down, which
    /// bounds the depth.
    fn find_tips(
        &mut self,
        context: &Context<'_>,
        node: NodeId,
        lane: usize,
        tips: &mut Vec<NodeId>,
    ) {
        if !self.enter(node, lane) {
            return;
        }
        if self.nodes[node.index()].is_tip {
            tips.push(node);
        } else if let Some(choice) = self.cheapest(context, node, lane) {
            for at in self.ways[choice.way].conditions() {
                self.find_tips(context, self.conditions[at], choice.lane, tips);
            }
        }
    }

    /// Collects up to `count` tips under the supports that are nearly cheapest, since each would
    /// otherwise take a round of its own.
    async fn find_near_tips(
        &mut self,
        context: &Context<'_>,
        tips: &mut Vec<NodeId>,
        count: usize,
    ) {
        let mut pending = vec![(ROOT, self.timeline.lanes - 1, SLACK)];
        let mut near = Vec::new();
        while tips.len() < count
            && let Some((node, lane, slack)) = pending.pop()
        {
            if !self.enter(node, lane) {
                continue;
            }
            if self.nodes[node.index()].is_tip {
                tips.push(node);
                continue;
            }
            let most = self.cost(node, lane).saturating_add(slack);
            self.each_choice(context, node, lane, most, |choice, _, _| near.push(choice));
            for Choice { cost, lane, way } in near.drain(..) {
                let conditions = &self.conditions[self.ways[way].conditions()];
                pending.extend(conditions.iter().map(|&node| (node, lane, most - cost)));
            }
            context.meter.tick(10).await;
        }
    }
}
