//! Working out the costs: the graph is explored and relaxed in rounds.

use super::graph::{Graph, NodeId, ROOT};
use super::rows::NEVER;
use super::support::Choice;
use crate::operators::Scope;
use crate::plan::ground::{Cursor, STEP};
use crate::trace::Open;

/// How often the graph may start again with more lanes: more sees needs that lie further apart.
const RESTARTS: usize = 4;
/// How much dearer than the cheapest a support may look and still be explored in the same round.
const SLACK: u8 = STEP;
/// Leaves explored in a round for each node explored before it: more takes fewer rounds, and wastes more.
const GROWTH: usize = 2;
/// Achievers after which the graph stops growing, and what is unexplored keeps its first guess.
const MOST_WAYS: usize = 200_000;

impl Graph {
    /// Estimates an open condition, when cutting a link costs `cut_price` and new steps come from
    /// `scope`. It stops short once `has_room` refuses its size with the plan's.
    pub async fn solve(
        &mut self,
        plan: &mut Cursor<'_>,
        open: Open,
        (cut_price, scope): (u8, Scope),
        mut has_room: impl FnMut(usize) -> bool,
    ) {
        (self.cut_price, self.scope) = (cut_price, scope);
        self.lanes.reset(open.position);
        self.start(plan, open);
        let (mut leaves, mut restarts, mut is_cramped) = (vec![ROOT], 0, false);
        while !leaves.is_empty() && self.ways.len() < MOST_WAYS && !is_cramped {
            for leaf in leaves.drain(..) {
                self.explore(plan, leaf).await;
                is_cramped = !has_room(self.bytes() + plan.bytes());
                if is_cramped {
                    break;
                }
            }
            if restarts < RESTARTS && !is_cramped && self.lanes.widen() {
                restarts += 1;
                self.start(plan, open);
                leaves.push(ROOT);
                continue;
            }
            self.relax(plan).await;
            self.clock += 1;
            self.find_leaves(plan, ROOT, self.lanes.len() - 1, &mut leaves);
            if !leaves.is_empty() {
                self.clock += 1;
                let most = leaves.len().max(self.explored.len() * GROWTH);
                self.find_near_leaves(plan, &mut leaves, most).await;
            }
        }
    }

    /// What the open condition costs where it is needed.
    pub fn total(&self) -> u8 {
        self.cost(ROOT, self.lanes.len() - 1)
    }

    pub fn is_in_reach(&self) -> bool {
        self.total() < NEVER
    }

    /// Works out the costs of all explored nodes afresh, lowering them until none falls.
    async fn relax(&mut self, plan: &Cursor<'_>) {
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
                plan.meter.tick(work).await;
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
            work += self.lanes.len() / 3;
        }
        (fell, work)
    }

    /// Whether a walk comes to a node for the first time, and finds it false.
    fn enter(&mut self, node: NodeId, lane: usize) -> bool {
        self.cost(node, lane) > 0
            && std::mem::replace(&mut self.nodes[node.index()].walked_at, self.clock) != self.clock
    }

    /// Collects the leaves under the cheapest support of a node. Costs fall on the way down, which
    /// bounds the depth.
    fn find_leaves(
        &mut self,
        plan: &Cursor<'_>,
        node: NodeId,
        lane: usize,
        leaves: &mut Vec<NodeId>,
    ) {
        if !self.enter(node, lane) {
            return;
        }
        if self.nodes[node.index()].is_leaf {
            leaves.push(node);
        } else if let Some(choice) = self.cheapest(plan, node, lane) {
            for at in self.ways[choice.way].conditions() {
                self.find_leaves(plan, self.conditions[at], choice.lane, leaves);
            }
        }
    }

    /// Collects up to `count` leaves under the supports that are nearly cheapest, since each would
    /// otherwise take a round of its own.
    async fn find_near_leaves(
        &mut self,
        plan: &Cursor<'_>,
        leaves: &mut Vec<NodeId>,
        count: usize,
    ) {
        let mut pending = vec![(ROOT, self.lanes.len() - 1, SLACK)];
        let mut near = Vec::new();
        while leaves.len() < count
            && let Some((node, lane, slack)) = pending.pop()
        {
            if !self.enter(node, lane) {
                continue;
            }
            if self.nodes[node.index()].is_leaf {
                leaves.push(node);
                continue;
            }
            let most = self.cost(node, lane).saturating_add(slack);
            self.each_choice(plan, node, lane, most, |choice, _, _| near.push(choice));
            for Choice { cost, lane, way } in near.drain(..) {
                let conditions = &self.conditions[self.ways[way].conditions()];
                pending.extend(conditions.iter().map(|&node| (node, lane, most - cost)));
            }
            plan.meter.tick(10).await;
        }
    }
}
