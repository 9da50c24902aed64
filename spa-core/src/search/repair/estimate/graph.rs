//! The graph of an estimate: conditions, and the achievers of those that have been explored.

use std::ops::Range;

use super::STEP;
use super::rivals::Rivals;
use super::rows::{NEVER, RowId, Rows};
use super::timeline::Timeline;
use crate::analysis::{Lit, OpId, Scope};
use crate::fit::Open;
use crate::model::ids;
use crate::search::repair::context::Context;

/// A step of the old plan that has been retracted, and would be welcome back.
const RETURNING_STEP: u8 = 1;
/// The guess for a false condition that is unexplored. Less explores more, and overlooks less.
const TIP: u8 = 2 * STEP;
/// Keeping a condition past a step that needs one of its rivals: that step must be replaced, and
/// often the next one too.
const RIVAL_TOLL: u8 = 4 * STEP;
/// A link gets one unit dearer to cut for each so many times that it has been mended, up to a cap.
const WEAR_PER_UNIT: u32 = 4;
const MOST_FOR_WEAR: u32 = 20;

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
    /// A tip has not been explored, and has no `ways` or `tolls` yet.
    pub is_tip: bool,
    pub ways: Range<usize>,
    /// What it costs to keep the condition true past each step.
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
pub(in crate::search::repair) struct Graph {
    pub timeline: Timeline,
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
    cut_price: u8,
    scope: Scope,
    slots: Vec<Slot>,
    used_slots: Vec<Lit>,
    rivals: Rivals,
    /// For each family of rivals, its row of tolls.
    family_tolls: Vec<Option<RowId>>,
    ops: Vec<OpId>,
}

impl Graph {
    /// Forgets what was learned about the last problem.
    pub fn clear(&mut self) {
        self.rivals.clear();
        self.slots.clear();
        self.used_slots.clear();
    }

    pub fn bytes(&self) -> usize {
        let nodes = size_of_val(&*self.nodes) + size_of_val(&*self.slots);
        let ways = size_of_val(&*self.ways) + 4 * (self.conditions.len() + self.terms.len());
        self.rows.bytes() + nodes + ways
    }

    pub(super) fn start(&mut self, context: &Context<'_>, open: Open, cut_price: u8, scope: Scope) {
        context.meter.charge(self.timeline.record(context.plan, open.position));
        for lit in self.used_slots.drain(..) {
            self.slots[lit.index()] = Slot::default();
        }
        self.rows.reset(self.timeline.lanes);
        self.spare = [self.rows.push(0), self.rows.push(0)];
        self.nodes.clear();
        self.fell_at.clear();
        self.explored.clear();
        self.ways.clear();
        self.conditions.clear();
        self.terms.clear();
        self.family_tolls.clear();
        (self.clock, self.cut_price, self.scope) = (0, cut_price, scope);
        self.node(context, open.lit);
    }

    #[inline]
    pub(super) fn cost(&self, node: NodeId, lane: usize) -> u8 {
        self.rows.get(self.nodes[node.index()].costs)[lane]
    }

    /// Whether a condition is true just before the open one.
    pub fn is_met(&mut self, context: &Context<'_>, lit: Lit) -> bool {
        let node = self.node(context, lit);
        self.cost(node, self.timeline.lanes - 1) == 0
    }

    #[inline]
    fn slot(&mut self, lit: Lit) -> &mut Slot {
        if self.slots.len() <= lit.index() {
            self.slots.resize(lit.index() + 64, Slot::default());
        }
        &mut self.slots[lit.index()]
    }

    #[inline]
    fn node(&mut self, context: &Context<'_>, lit: Lit) -> NodeId {
        self.slot(lit).node.unwrap_or_else(|| self.add_node(context, lit))
    }

    fn add_node(&mut self, context: &Context<'_>, lit: Lit) -> NodeId {
        let (id, costs) = (NodeId::new(self.nodes.len()), self.rows.push(TIP));
        let is_true = context.plan.catalog.holds_initially(lit);
        self.nodes.push(Node {
            id,
            lit,
            costs,
            is_tip: true,
            ways: 0..0,
            tolls: costs,
            is_ever_true: self.timeline.mark_true(lit, is_true, self.rows.get_mut(costs)),
            updated_at: 0,
            walked_at: 0,
        });
        self.fell_at.push(0);
        self.used_slots.push(lit);
        context.meter.charge(15);
        *self.slot(lit).node.insert(id)
    }

    fn cut(&mut self, context: &Context<'_>, effect: Lit) -> Option<RowId> {
        if let Some(known) = self.slot(effect).cut {
            return known;
        }
        let price = self.cut_price
            + (context.history.wear(!effect) / WEAR_PER_UNIT).min(MOST_FOR_WEAR) as u8;
        let (row, is_true) = (self.rows.push(0), context.plan.catalog.holds_initially(!effect));
        let cuts = self.timeline.mark_linked(!effect, is_true, self.rows.get_mut(row), price);
        if !cuts {
            self.rows.pop();
        }
        self.used_slots.push(effect);
        *self.slot(effect).cut.insert(cuts.then_some(row))
    }

    /// Adds the achievers of a tip, and gives the work that this took.
    pub(super) fn explore(&mut self, context: &mut Context<'_>, node: NodeId) -> usize {
        let Node { lit, is_tip: true, .. } = self.nodes[node.index()] else { return 0 };
        let (mut ops, first) = (std::mem::take(&mut self.ops), self.ways.len());
        ops.clear();
        ops.extend(context.achievers(lit, self.scope));
        for &op in &ops {
            self.add_way(context, op);
        }
        let tolls = self.tolls(context, lit, &ops);
        let entry = &mut self.nodes[node.index()];
        (entry.is_tip, entry.ways, entry.tolls) = (false, first..self.ways.len(), tolls);
        self.explored.push(node);
        self.ops = ops;
        40 + 12 * self.ops.len()
    }

    fn add_way(&mut self, context: &Context<'_>, op: OpId) {
        let catalog = &context.plan.catalog;
        let (first_condition, first_term) = (self.conditions.len() as u32, self.terms.len() as u32);
        for &need in catalog.needs(op) {
            if self.timeline.names(need) || !catalog.holds_initially(need) {
                let node = self.node(context, need);
                self.conditions.push(node);
                self.terms.push(self.nodes[node.index()].costs);
            }
        }
        for &effect in catalog.effects(op) {
            if self.timeline.names(effect)
                && let Some(row) = self.cut(context, effect)
            {
                self.terms.push(row);
            }
        }
        self.ways.push(Way {
            op,
            price: if context.tally.is_missing(op) {
                RETURNING_STEP
            } else {
                context.tally.weight(op)
            },
            conditions: first_condition..self.conditions.len() as u32,
            terms: first_term..self.terms.len() as u32,
        });
    }

    fn tolls(&mut self, context: &Context<'_>, lit: Lit, achievers: &[OpId]) -> RowId {
        let row = self.rows.push(0);
        for family in self.rivals.of(&context.plan.catalog, lit, achievers) {
            let tolls = self.tolls_of_family(context, family);
            self.rows.set_to_sum(row, row, 0, &[tolls]);
        }
        for lane in self.timeline.undoers(lit).filter_map(|position| self.timeline.lane(position)) {
            self.rows.get_mut(row)[lane] = NEVER;
        }
        row
    }

    fn tolls_of_family(&mut self, context: &Context<'_>, family: u32) -> RowId {
        if self.family_tolls.len() <= family as usize {
            self.family_tolls.resize(family as usize + 1, None);
        }
        *self.family_tolls[family as usize].get_or_insert_with(|| {
            let (row, plan) = (self.rows.push(0), &*context.plan);
            let (lanes, mask) = (self.timeline.first..plan.steps.len(), self.rivals.mask(family));
            for (toll, position) in self.rows.get_mut(row).iter_mut().zip(lanes) {
                let op = plan.steps[position];
                if self.rivals.may_need(mask, &plan.catalog, op)
                    && plan.survey.serves(position)
                    && self.rivals.is_needed_by(family, &plan.catalog, op)
                {
                    *toll = RIVAL_TOLL;
                }
            }
            context.meter.charge(self.timeline.lanes);
            row
        })
    }
}
