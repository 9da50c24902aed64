//! The tasks of most games are tiny. Here a state, and a set of steps, is one integer.
//!
//! The search is Dijkstra's, over strong stubborn sets (Wehrle and Helmert 2014): of steps that do
//! not interfere it tries one order only, which loses no cheapest plan.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::Error;
use crate::meter::Meter;
use crate::model::{Call, Instance};
use crate::operators::{Lit, OpId, World};

type Set = u128;

/// The work after which the search gives way to one with estimates.
const PATIENCE: usize = 30_000;
/// The states that fit in the table.
const MOST_NODES: usize = 1024;
const BUCKETS: usize = 256;
const NO_NODE: u16 = u16::MAX;

fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        first
    })
}

/// The facts that are to be false, and those that are to be true.
#[derive(Clone, Copy, Debug, Default)]
struct Literals([Set; 2]);

impl Literals {
    fn insert(&mut self, lit: Lit) {
        self.0[usize::from(lit.is_positive())] |= 1 << lit.fact();
    }

    /// The facts on which a state disagrees.
    #[inline]
    fn unmet(&self, state: Set) -> Set {
        self.0[0] & state | self.0[1] & !state
    }
}

#[derive(Clone, Debug, Default)]
struct Op {
    needs: Literals,
    effects: Literals,
    /// The steps that this one disables, or whose effects it opposes.
    interfering: Set,
    /// The steps that achieve its needs.
    enablers: Set,
    cost: f64,
}

/// A world of at most 128 facts and 128 steps.
#[derive(Debug)]
pub(super) struct Tiny {
    steps: Vec<Op>,
    /// For each literal, the steps that make it true.
    makers: Vec<Set>,
    /// Whether some step costs nothing, or too little to show in a sum. A plan may then hold idle ones.
    pub has_free_steps: bool,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    state: Set,
    cost: f64,
    parent: u16,
    step: u8,
    next_in_bucket: u16,
}

#[derive(Debug, Default)]
pub(super) struct Scratch {
    nodes: Vec<Node>,
    /// The bits of a cost, which sort as it does, and a node. The newest node goes first.
    open: BinaryHeap<(Reverse<u64>, u16)>,
}

impl Tiny {
    pub fn new(world: &World) -> Option<Self> {
        let (facts, all) = (world.fact_count(), &world.operators);
        if facts.max(all.len()) > Set::BITS as usize {
            return None;
        }
        let (mut makers, mut users) = (vec![0; 2 * facts], vec![0; 2 * facts]);
        for op in all.ids() {
            all.get(op).effects.iter().for_each(|lit| makers[lit.index()] |= 1 << op.0);
            all.get(op).needs.iter().for_each(|lit| users[lit.index()] |= 1 << op.0);
        }
        let step = |op| {
            let mut step = Op { cost: all.cost(op), ..Op::default() };
            for &need in all.get(op).needs {
                step.needs.insert(need);
                step.enablers |= makers[need.index()];
            }
            for &effect in all.get(op).effects {
                step.effects.insert(effect);
                step.interfering |= makers[(!effect).index()] | users[(!effect).index()];
            }
            step
        };
        let costs = || all.ids().map(|op| all.cost(op));
        let longest = costs().sum::<f64>() * MOST_NODES as f64;
        let has_free_steps = costs().any(|cost| longest + cost == longest);
        Some(Self { steps: all.ids().map(step).collect(), makers, has_free_steps })
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.steps) + size_of_val(&*self.makers)
    }

    /// A cheapest plan, or the proof that there is none, unless the search runs out of patience.
    pub fn solve(
        &self,
        problem: &Instance,
        world: &World,
        scratch: &mut Scratch,
        meter: &Meter,
    ) -> Option<Result<Vec<Call>, Error>> {
        let (mut start, mut goals, mut useful) = (0, Literals::default(), 0);
        for atom in problem.fluent_facts() {
            start |= world.find(&atom, true).map_or(0, |lit| 1 << lit.fact());
            meter.charge(6);
        }
        for goal in problem.goals() {
            meter.charge(8);
            if let Some(lit) = world.find(&goal.atom, goal.positive) {
                goals.insert(lit);
                useful |= self.makers[lit.index()];
            } else if problem.holds(&goal.atom) != goal.positive {
                return Some(Err(Error::Unsolvable));
            }
        }
        let mut fresh = useful;
        while fresh != 0 {
            fresh = members(fresh).fold(0, |set, at| set | self.steps[at].enablers) & !useful;
            useful |= fresh;
        }
        let end = self.search(start, goals, useful, scratch, meter)?;
        Some(end.ok_or(Error::Unsolvable).map(|end| {
            let parent = |node: &&Node| scratch.nodes.get(usize::from(node.parent));
            let path = || std::iter::successors(Some(&scratch.nodes[end]), parent);
            let length = path().count() - 1;
            let mut calls = Vec::with_capacity(length);
            calls.extend(
                path().take(length).map(|node| world.operators.call(OpId(node.step.into()))),
            );
            calls.reverse();
            calls
        }))
    }

    /// `None` is giving up; `Some(None)` is having tried everything.
    fn search(
        &self,
        start: Set,
        goals: Literals,
        useful: Set,
        Scratch { nodes, open }: &mut Scratch,
        meter: &Meter,
    ) -> Option<Option<usize>> {
        let (mut buckets, end) = ([NO_NODE; BUCKETS], meter.spent() + PATIENCE as u64);
        nodes.clear();
        open.clear();
        nodes.push(Node {
            state: start,
            cost: 0.0,
            parent: NO_NODE,
            step: 0,
            next_in_bucket: NO_NODE,
        });
        buckets[bucket(start)] = 0;
        open.push((Reverse(0), 0));
        while let Some((Reverse(bits), parent)) = open.pop() {
            let from = nodes[usize::from(parent)];
            if bits != from.cost.to_bits() {
                continue;
            }
            if goals.unmet(from.state) == 0 {
                return Some(Some(parent.into()));
            }
            if meter.spent() > end || nodes.len() > MOST_NODES {
                return None;
            }
            meter.visit();
            for at in members(self.stubborn(from.state, goals, useful, meter)) {
                let step = &self.steps[at];
                let (state, cost) =
                    (from.state & !step.effects.0[0] | step.effects.0[1], from.cost + step.cost);
                let head = &mut buckets[bucket(state)];
                let mut id = *head;
                while let Some(other) = nodes.get(usize::from(id)).filter(|n| n.state != state) {
                    id = other.next_in_bucket;
                }
                let node = Node { state, cost, parent, step: at as u8, next_in_bucket: *head };
                meter.charge(8);
                match nodes.get_mut(usize::from(id)) {
                    Some(known) if known.cost <= cost => continue,
                    Some(known) => *known = Node { next_in_bucket: known.next_in_bucket, ..node },
                    None => {
                        (id, *head) = (nodes.len() as u16, nodes.len() as u16);
                        nodes.push(node);
                    }
                }
                open.push((Reverse(cost.to_bits()), id));
            }
        }
        Some(None)
    }

    /// The steps to try in a state that is not a goal. Some cheapest plan starts with one of them.
    #[inline]
    fn stubborn(&self, state: Set, goals: Literals, useful: Set, meter: &Meter) -> Set {
        let menders = |unmet: Set| {
            let fact = unmet.trailing_zeros() as usize;
            self.makers[2 * fact + usize::from(state >> fact & 1 == 0)]
        };
        let (mut fresh, mut seen, mut runnable) = (menders(goals.unmet(state)), !useful, 0);
        while fresh != 0 {
            seen |= fresh;
            for at in members(std::mem::take(&mut fresh)) {
                let unmet = self.steps[at].needs.unmet(state);
                if unmet == 0 {
                    runnable |= 1 << at;
                    fresh |= self.steps[at].interfering;
                } else {
                    fresh |= menders(unmet);
                }
            }
            fresh &= !seen;
        }
        meter.charge(8 + 2 * (seen & useful).count_ones() as usize);
        runnable
    }
}

fn bucket(state: Set) -> usize {
    let folded = state as u64 ^ ((state >> 64) as u64).wrapping_mul(0x243f_6a88_85a3_08d3);
    (folded.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - BUCKETS.ilog2())) as usize
}
