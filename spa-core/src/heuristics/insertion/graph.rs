//! The graph of an estimate: conditions, and the achievers of those that have been explored.

use std::ops::Range;

use super::lanes::Lanes;
use super::mutex_groups::MutexGroups;
use super::rows::{NEVER, RowId, Rows};
use super::tabu::Tabu;
use crate::meter::{each, with_outgrown};
use crate::model::ids;
use crate::operators::{Achievers, Lit, OpId, Operator, Scope};
use crate::plan::ground::{Cursor, STEP};
use crate::trace::Open;

/// A step of the old plan that has been retracted, and would be welcome back.
const RETURNING_STEP: u8 = 1;
/// The guess for a false condition that is unexplored. Less explores more, and overlooks less.
const LEAF: u8 = 2 * STEP;
/// Keeping a condition past a step that needs another of its mutex group: that step must be
/// replaced, and often the next one too.
const MUTEX_TOLL: u8 = 4 * STEP;
/// A link gets one unit dearer to cut for each so many times that it has been mended, up to a cap.
const MENDS_PER_UNIT: u32 = 4;
const MOST_FOR_MENDS: u32 = 20;

ids! {
    /// A condition in the graph.
    pub(super) NodeId;
}

/// The open condition.
pub(super) const ROOT: NodeId = NodeId::new(0);

#[derive(Debug)]
pub(super) struct Node {
    pub id: NodeId,
    pub lit: Lit,
    pub costs: RowId,
    /// A leaf has not been explored, and has no `ways` or `tolls` yet.
    pub is_leaf: bool,
    pub ways: Range<usize>,
    /// A toll is what it costs to keep the condition true from one lane to the next.
    pub tolls: RowId,
    pub is_ever_true: bool,
    pub updated_at: u32,
    pub walked_at: u32,
}

/// An achiever. It costs its price plus its terms: the rows of its conditions and of its cuts.
#[derive(Debug)]
pub(super) struct Way {
    pub op: OpId,
    pub price: u8,
    conditions: Range<u32>,
    terms: Range<u32>,
}

impl Way {
    #[inline]
    pub fn conditions(&self) -> Range<usize> {
        self.conditions.start as usize..self.conditions.end as usize
    }

    #[inline]
    pub fn terms(&self) -> Range<usize> {
        self.terms.start as usize..self.terms.end as usize
    }
}

/// What the graph holds for a literal.
#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    node: Option<NodeId>,
    /// The row that charges for asserting it; `Some(None)` if that cuts no link.
    cut: Option<Option<RowId>>,
}

#[derive(Debug, Default)]
pub(crate) struct Graph {
    pub achievers: Achievers,
    pub tabu: Tabu,
    pub(super) lanes: Lanes,
    pub(super) rows: Rows,
    /// Two rows to work in.
    pub(super) spare: [RowId; 2],
    pub(super) nodes: Vec<Node>,
    /// For each node, the clock when its costs last fell.
    pub(super) fell_at: Vec<u32>,
    pub(super) clock: u32,
    /// In the order of exploring.
    pub(super) explored: Vec<NodeId>,
    pub(super) ways: Vec<Way>,
    pub(super) conditions: Vec<NodeId>,
    pub(super) terms: Vec<RowId>,
    pub(super) fresh: Vec<usize>,
    pub(super) cut_price: u8,
    pub(super) scope: Scope,
    most_bytes: usize,
    slots: Vec<Slot>,
    used_slots: Vec<Lit>,
    groups: MutexGroups,
    /// For each mutex group, its row of tolls.
    group_tolls: Vec<Option<RowId>>,
    ops: Vec<OpId>,
    lits: Vec<Lit>,
}

impl Graph {
    /// Forgets what was learned about the last problem.
    pub fn clear(&mut self) {
        self.groups.clear();
        self.tabu.clear();
        self.rows.reset(0);
        self.nodes.clear();
        self.ways.clear();
        self.conditions.clear();
        self.terms.clear();
        self.most_bytes = 0;
        self.slots.clear();
        self.used_slots.clear();
    }

    /// What it has taken at most, since that stays allocated.
    pub fn bytes(&self) -> usize {
        let tables = self.achievers.bytes() + self.tabu.bytes();
        with_outgrown(tables + self.most_bytes.max(self.graph_bytes()))
    }

    fn graph_bytes(&self) -> usize {
        let nodes = size_of_val(&*self.nodes) + size_of_val(&*self.slots);
        let ways = size_of_val(&*self.ways) + 4 * (self.conditions.len() + self.terms.len());
        self.rows.bytes() + nodes + ways
    }

    /// Starts a graph for an open condition, in the present lanes.
    pub(super) fn start(&mut self, plan: &mut Cursor<'_>, open: Open) {
        self.most_bytes = self.most_bytes.max(self.graph_bytes());
        for lit in self.used_slots.drain(..) {
            self.slots[lit.index()] = Slot::default();
        }
        self.rows.reset(self.lanes.len());
        self.spare = [self.rows.push(0), self.rows.push(0)];
        self.nodes.clear();
        self.fell_at.clear();
        self.explored.clear();
        self.ways.clear();
        self.conditions.clear();
        self.terms.clear();
        self.group_tolls.clear();
        self.clock = 0;
        self.node(plan, open.lit);
    }

    #[inline]
    pub(super) fn cost(&self, node: NodeId, lane: usize) -> u8 {
        self.rows.get(self.nodes[node.index()].costs)[lane]
    }

    #[inline]
    fn slot(&mut self, lit: Lit) -> &mut Slot {
        if self.slots.len() <= lit.index() {
            self.slots.resize(lit.index() + 64, Slot::default());
        }
        &mut self.slots[lit.index()]
    }

    #[inline]
    fn node(&mut self, plan: &mut Cursor<'_>, lit: Lit) -> NodeId {
        self.slot(lit).node.unwrap_or_else(|| self.add_node(plan, lit))
    }

    fn add_node(&mut self, plan: &mut Cursor<'_>, lit: Lit) -> NodeId {
        let (id, costs) = (NodeId::new(self.nodes.len()), self.rows.push(LEAF));
        self.nodes.push(Node {
            id,
            lit,
            costs,
            is_leaf: true,
            ways: 0..0,
            tolls: costs,
            is_ever_true: self.lanes.mark_true(plan.trace, lit, self.rows.get_mut(costs)),
            updated_at: 0,
            walked_at: 0,
        });
        self.fell_at.push(0);
        self.used_slots.push(lit);
        plan.meter.charge(15);
        *self.slot(lit).node.insert(id)
    }

    fn cut(&mut self, plan: &mut Cursor<'_>, effect: Lit) -> Option<RowId> {
        if let Some(known) = self.slot(effect).cut {
            return known;
        }
        let price = self.cut_price
            + (self.tabu.penalty(!effect) / MENDS_PER_UNIT).min(MOST_FOR_MENDS) as u8;
        let row = self.rows.push(0);
        let cuts = self.lanes.mark_linked(plan.trace, !effect, self.rows.get_mut(row), price);
        if !cuts {
            self.rows.pop();
        }
        self.used_slots.push(effect);
        *self.slot(effect).cut.insert(cuts.then_some(row))
    }

    /// Adds the achievers of a leaf.
    pub(super) async fn explore(&mut self, plan: &mut Cursor<'_>, node: NodeId) {
        let Node { lit, is_leaf: true, .. } = self.nodes[node.index()] else { return };
        let (mut ops, first, meter) = (std::mem::take(&mut self.ops), self.ways.len(), plan.meter);
        ops.clear();
        let operators = &mut plan.trace.operators;
        ops.extend(self.achievers.of(plan.problem, operators, (lit, self.scope), meter).await);
        each(meter, ops.len(), |nth| {
            self.add_way(plan, ops[nth]);
            12
        })
        .await;
        let tolls = self.rows.push(0);
        for group in self.groups.of(&plan.trace.operators, lit, &ops) {
            let row = self.tolls_of_group(plan, group).await;
            self.rows.set_to_sum(tolls, tolls, 0, &[row]);
        }
        self.lanes.mark_undone(plan.trace, lit, self.rows.get_mut(tolls), NEVER);
        let entry = &mut self.nodes[node.index()];
        (entry.is_leaf, entry.ways, entry.tolls) = (false, first..self.ways.len(), tolls);
        self.explored.push(node);
        self.ops = ops;
        meter.tick(40 + plan.trace.take_work()).await;
    }

    fn add_way(&mut self, plan: &mut Cursor<'_>, op: OpId) {
        let (first_condition, first_term) = (self.conditions.len() as u32, self.terms.len() as u32);
        let Operator { needs, effects, .. } = plan.trace.operators.get(op);
        let (mut lits, needs) = (std::mem::take(&mut self.lits), needs.iter().copied());
        let trace = &*plan.trace;
        lits.clear();
        lits.extend(
            needs.filter(|&it| trace.names(it) || !trace.operators.facts.holds_initially(it)),
        );
        let conditions = lits.len();
        lits.extend(effects.iter().filter(|&&effect| trace.names(effect)));
        for &need in &lits[..conditions] {
            let node = self.node(plan, need);
            self.conditions.push(node);
            self.terms.push(self.nodes[node.index()].costs);
        }
        for &effect in &lits[conditions..] {
            let row = self.cut(plan, effect);
            self.terms.extend(row);
        }
        self.lits = lits;
        self.ways.push(Way {
            op,
            price: if plan.distance().is_missing(op) { RETURNING_STEP } else { plan.weight(op) },
            conditions: first_condition..self.conditions.len() as u32,
            terms: first_term..self.terms.len() as u32,
        });
    }

    async fn tolls_of_group(&mut self, plan: &Cursor<'_>, group: u32) -> RowId {
        if self.group_tolls.len() <= group as usize {
            self.group_tolls.resize(group as usize + 1, None);
        }
        if let Some(row) = self.group_tolls[group as usize] {
            return row;
        }
        let (row, mask, trace) = (self.rows.push(0), self.groups.mask(group), &*plan.trace);
        let (first, last) = (self.lanes.position(0), self.lanes.position(self.lanes.len() - 1));
        let tolls = self.rows.get_mut(row);
        each(plan.meter, last - first, |nth| {
            let (position, op) = (first + nth, trace.op(first + nth));
            if self.groups.may_need(mask, &trace.operators, op)
                && trace.serves(position)
                && self.groups.is_needed_by(group, &trace.operators, op)
            {
                let toll = &mut tolls[self.lanes.before(position)];
                *toll = toll.saturating_add(MUTEX_TOLL);
            }
            1
        })
        .await;
        *self.group_tolls[group as usize].insert(row)
    }
}
