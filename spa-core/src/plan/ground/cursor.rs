//! The cursor stands on one ground plan, and holds its trace.

use super::distance::Distance;
use super::moves::Edit;
use crate::collections::{Arena, PagedVec, Span, sort};
use crate::meter::{Meter, each, with_outgrown};
use crate::model::{Instance, ids};
use crate::operators::OpId;
use crate::trace::{Trace, Verdict};

ids! {
    /// A plan in [`Plans`]. It is above its parent's, and the default is the fitted plan.
    pub(crate) PlanId;
}

#[derive(Clone, Copy, Debug)]
struct Node {
    parent: PlanId,
    edits: Span,
}

/// Every plan that a search has kept. It outlives the search only to lend its memory to the next.
#[derive(Debug, Default)]
pub(crate) struct Plans {
    nodes: PagedVec<Node>,
    edits: Arena<Edit>,
    distance: Distance,
    /// The edits since the cursor stood on a plan that is kept.
    unkept: Vec<Edit>,
    /// Scratch lists: plans on the way to another, and the positions of steps that are to go.
    path: Vec<PlanId>,
    idle: Vec<usize>,
}

pub(crate) struct Cursor<'a> {
    pub problem: &'a Instance,
    pub meter: &'a Meter,
    pub trace: &'a mut Trace,
    plans: &'a mut Plans,
    at: PlanId,
    fingerprint: u64,
}

impl Plans {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn bytes(&self) -> usize {
        self.nodes.bytes() + self.edits.bytes() + with_outgrown(self.distance.bytes())
    }
}

impl<'a> Cursor<'a> {
    /// A cursor on the plan in a settled trace, which is what is left of `old`.
    pub async fn new(
        problem: &'a Instance,
        (trace, old): (&'a mut Trace, &[OpId]),
        plans: &'a mut Plans,
        meter: &'a Meter,
    ) -> Self {
        plans.distance.reset(problem, &trace.operators, old);
        each(meter, trace.len(), |position| {
            if trace.serves(position) {
                plans.distance.count(trace.op(position), 0, true);
            }
            3
        })
        .await;
        plans.nodes.clear();
        plans.edits.clear();
        plans.unkept.clear();
        let mut cursor = Self { problem, meter, trace, plans, at: PlanId(0), fingerprint: 0 };
        cursor.settle().await;
        cursor.plans.unkept.clear();
        cursor.keep();
        cursor
    }

    pub fn distance(&self) -> &Distance {
        &self.plans.distance
    }

    /// What adding a step weighs.
    #[inline]
    pub fn weight(&self, op: OpId) -> u8 {
        self.plans.distance.weight(self.trace.operators.cost(op))
    }

    /// A hash of the pairs of neighbouring steps. Plans that differ in it differ.
    pub fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    pub fn bytes(&self) -> usize {
        self.trace.bytes() + self.plans.bytes()
    }

    /// The operators that the move to a plan has inserted.
    pub fn inserted(&self, plan: PlanId) -> impl Iterator<Item = OpId> {
        let edits = &self.plans.edits[self.plans.nodes[plan.index()].edits];
        edits.iter().filter_map(|edit| match *edit {
            Edit::Insert(_, op) => Some(op),
            Edit::Retract(..) => None,
        })
    }

    /// Keeps the plan under the cursor.
    pub fn keep(&mut self) -> PlanId {
        let Plans { nodes, edits, unkept, .. } = self.plans;
        nodes.push(Node { parent: self.at, edits: edits.push(unkept) });
        unkept.clear();
        self.at = PlanId::new(nodes.len() - 1);
        self.at
    }

    /// Goes to a plan that is kept. The trace is not settled afterwards.
    pub async fn seek(&mut self, mut target: PlanId) {
        while let Some(edit) = self.plans.unkept.pop() {
            self.perform(edit.inverse()).await;
        }
        self.plans.path.clear();
        while self.at != target {
            let Node { parent, edits } = self.plans.nodes[self.at.max(target).index()];
            if target > self.at {
                self.plans.path.push(std::mem::replace(&mut target, parent));
                continue;
            }
            for nth in (0..self.plans.edits[edits].len()).rev() {
                self.perform(self.plans.edits[edits][nth].inverse()).await;
            }
            self.at = parent;
        }
        while let Some(child) = self.plans.path.pop() {
            let edits = self.plans.nodes[child.index()].edits;
            for nth in 0..self.plans.edits[edits].len() {
                self.perform(self.plans.edits[edits][nth]).await;
            }
            self.at = child;
        }
    }

    /// Makes a move. The trace is not settled afterwards.
    pub async fn apply(&mut self, edits: &[Edit]) {
        for &edit in edits {
            self.plans.unkept.push(edit);
            self.perform(edit).await;
        }
    }

    /// Settles the trace, and retracts the idle steps that are in the way: new ones, and those that
    /// cannot run before the first open condition.
    pub async fn settle(&mut self) {
        loop {
            let (Plans { distance, idle, .. }, trace) = (&mut *self.plans, &mut *self.trace);
            idle.clear();
            let seen = |Verdict { position, op, cost, served, serves }| {
                if served != serves {
                    distance.count(op, distance.weight(cost), serves);
                }
                if !serves && !distance.is_old(op) {
                    idle.push(position);
                }
            };
            trace.settle(self.meter, seen).await;
            idle.extend(trace.stuck());
            if idle.is_empty() {
                return;
            }
            sort(idle);
            idle.dedup();
            while let Some(position) = self.plans.idle.pop() {
                self.apply(&[Edit::Retract(position as u32, self.trace.op(position))]).await;
            }
        }
    }

    fn perform(&mut self, edit: Edit) -> impl Future<Output = ()> + use<> {
        let (Edit::Insert(position, op) | Edit::Retract(position, op)) = edit;
        let position = position as usize;
        if let Edit::Retract(..) = edit {
            if self.trace.serves(position) {
                let weight = self.weight(op);
                self.plans.distance.count(op, weight, false);
            }
            self.trace.remove(position);
        }
        let before = position.checked_sub(1).map_or(OpId(u32::MAX), |before| self.trace.op(before));
        let after = self.trace.op(position);
        self.fingerprint = self.fingerprint.wrapping_add({
            let gain =
                pair(before, op).wrapping_add(pair(op, after)).wrapping_sub(pair(before, after));
            if let Edit::Insert(..) = edit { gain } else { gain.wrapping_neg() }
        });
        if let Edit::Insert(..) = edit {
            self.trace.insert(position, op);
        }
        self.meter.tick(6 + self.trace.take_work())
    }
}

fn pair(first: OpId, second: OpId) -> u64 {
    let word = u64::from(first.0) << 32 | u64::from(second.0);
    let product = u128::from(word ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    ((product >> 64) as u64 ^ product as u64).wrapping_mul(word | 1)
}
