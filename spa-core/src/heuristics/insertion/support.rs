//! Reading an estimate: which steps support the open condition, and where they go.

use super::graph::{Graph, NodeId, ROOT};
use super::rows::NEVER;
use crate::collections::sort_by_key;
use crate::operators::{Lit, OpId};
use crate::plan::ground::Cursor;

/// One achiever of a condition, and where to insert it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Choice {
    pub(super) cost: u8,
    pub(super) lane: usize,
    pub(super) way: usize,
}

impl Graph {
    /// Calls `each` with every achiever that supports a node in `lane` for at most `most`: in the
    /// latest of its cheapest lanes, with its step, and with its cost in each lane.
    pub(super) fn each_choice(
        &mut self,
        plan: &Cursor<'_>,
        node: NodeId,
        lane: usize,
        most: u8,
        mut each: impl FnMut(Choice, OpId, &[u8]),
    ) {
        let ([carrying, sum], node) = (self.spare, &self.nodes[node.index()]);
        self.rows.set_to_tolls(carrying, node.tolls, lane);
        plan.meter.charge(lane / 3 + node.ways.len() * (2 + self.rows.work()));
        for at in node.ways.clone() {
            let way = &self.ways[at];
            let cost = self.rows.set_to_sum(sum, carrying, way.price, &self.terms[way.terms()]);
            if cost <= most.min(NEVER - 1) {
                let costs = &self.rows.get(sum)[..=lane];
                let lane = costs.iter().rposition(|&other| other == cost).unwrap_or(lane);
                each(Choice { cost, lane, way: at }, way.op, costs);
            }
        }
    }

    /// The best achiever of a node that is needed in `lane`. The domain's own costs break ties.
    pub(super) fn cheapest(
        &mut self,
        plan: &Cursor<'_>,
        node: NodeId,
        lane: usize,
    ) -> Option<Choice> {
        let mut best: Option<(f64, Choice)> = None;
        self.each_choice(plan, node, lane, self.cost(node, lane), |choice, op, _| {
            let price = plan.trace.operators.cost(op);
            if best.is_none_or(|(least, best)| (price, best.lane) < (least, choice.lane)) {
                best = Some((price, choice));
            }
        });
        best.map(|(_, choice)| choice)
    }

    fn unmet(&self, choice: Choice) -> impl Iterator<Item = NodeId> {
        let conditions = self.conditions[self.ways[choice.way].conditions()].iter().copied();
        conditions.filter(move |&node| self.cost(node, choice.lane) > 0)
    }

    /// The `count` cheapest achievers of the open condition, each in its best lane. Added are the
    /// cheapest in its earliest good lane, and the cheapest just before the condition.
    pub fn choices(&mut self, plan: &Cursor<'_>, count: usize, out: &mut Vec<Choice>) {
        let last = self.lanes.len() - 1;
        let [mut early, mut late] = [Choice { cost: NEVER, lane: last, way: 0 }; 2];
        out.clear();
        self.each_choice(plan, ROOT, last, NEVER, |choice, _, costs| {
            out.push(choice);
            if choice.cost < early.cost {
                let lane = costs.iter().position(|&other| other == choice.cost).unwrap_or(last);
                early = Choice { lane, ..choice };
            }
            if costs[last] < late.cost {
                late = Choice { cost: costs[last], lane: last, ..choice };
            }
        });
        sort_by_key(out, |choice| (choice.cost, last - choice.lane));
        out.truncate(count);
        for choice in [early, late] {
            if choice.cost < NEVER && !out.contains(&choice) {
                out.push(choice);
            }
        }
    }

    /// The position and the operator of a choice.
    pub fn step(&self, choice: Choice) -> (usize, OpId) {
        (self.lanes.position(choice.lane), self.ways[choice.way].op)
    }

    /// The conditions of a choice that are false in its lane, with their costs.
    pub fn unmet_costs(&self, choice: Choice) -> impl Iterator<Item = (Lit, u8)> {
        self.unmet(choice)
            .map(move |node| (self.nodes[node.index()].lit, self.cost(node, choice.lane)))
    }

    /// The best achiever of the unmet condition that says most about how a choice has to be supported.
    pub fn support(&mut self, plan: &Cursor<'_>, choice: Choice) -> Option<Choice> {
        let weight =
            |&node: &NodeId| (!self.nodes[node.index()].is_ever_true, self.cost(node, choice.lane));
        let dearest = self.unmet(choice).max_by_key(weight)?;
        self.cheapest(plan, dearest, choice.lane)
    }
}
