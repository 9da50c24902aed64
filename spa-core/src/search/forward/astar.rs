//! A* (Hart, Nilsson and Raphael 1968), to beat a plan that is in hand or to prove that nothing does.
//!
//! LM-cut saves most states in some tasks, and in others only makes each a thousand times dearer.
//! Nothing tells which in advance, so a search with it and a blind one take turns.

use std::cmp::Reverse;
use std::pin::pin;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::collections::{Heap, PagedVec, Table};
use crate::heuristics::{LandmarkCut, Mutexes};
use crate::meter::{Account, Meter, race};
use crate::task::{Reduction, Task, TaskOp};
use crate::{Error, Limit};

/// The work in a turn of each search.
const TURN: u64 = 20_000;
/// The work after which h² takes out the operators that are in no plan, and the searches start again.
const PRUNING_DELAY: u64 = 10_000_000;

/// A plan, or `None` if none costs less than the bound.
pub(super) type Cheaper = Result<Option<Vec<TaskOp>>, Error>;

/// The cost to beat. It may fall while a search is paused, and is atomic only to be `Send`.
pub(super) struct Bound(AtomicU64);

impl Bound {
    pub fn new(cost: f64) -> Self {
        Self(cost.to_bits().into())
    }

    pub fn get(&self) -> f64 {
        f64::from_bits(self.0.load(Relaxed))
    }

    pub fn lower(&self, cost: f64) {
        self.0.store(cost.min(self.get()).to_bits(), Relaxed);
    }
}

#[derive(Clone, Copy)]
struct Node {
    parent: u32,
    step: TaskOp,
    cost: f64,
    /// A lower bound on the cost to come. It is the parent's, less the step, until `is_estimated`.
    rest: f64,
    is_estimated: bool,
}

/// Least total first, then the most already paid, then the newest. The floats are not negative, so their bits sort.
type Entry = (u64, Reverse<(u64, u32)>);

impl Node {
    fn entry(&self, id: usize) -> Entry {
        ((self.cost + self.rest).to_bits(), Reverse((self.cost.to_bits(), id as u32)))
    }
}

/// A cheapest plan, if it costs less than `bound`. Each of its steps adds something new.
pub(super) async fn cheaper_than(task: &Task<'_>, bound: &Bound, meter: &Meter) -> Cheaper {
    let both = async |task: &Task<'_>| {
        let [blind, informed] = [true, false].map(|is_blind| search(task, is_blind, bound, meter));
        race((blind, TURN), (informed, TURN), meter).await
    };
    let mut first = Box::pin(both(task));
    if !task.is_strips() {
        return first.await;
    }
    if let Some(outcome) = meter.within(PRUNING_DELAY, first.as_mut()).await {
        return outcome;
    }
    let pruned = match Box::pin(Mutexes::new(task, meter)).await {
        Ok(Some(pairs)) if pairs.viable.contains(&false) => {
            Reduction::of(task, &pairs.viable, meter).await?
        }
        Err(Error::Unsolvable) => return Ok(None),
        _ => return first.await,
    };
    drop(first);
    Ok(pin!(both(&pruned.task)).await?.map(|steps| pruned.expand(&steps)))
}

async fn search(task: &Task<'_>, is_blind: bool, limit: &Bound, meter: &Meter) -> Cheaper {
    let mut cut = if is_blind { None } else { Some(LandmarkCut::new(task, meter).await?) };
    // The blind search fills memory far sooner, and must leave some for the other.
    let most_bytes = if is_blind { meter.room() / 4 * 3 } else { usize::MAX };
    let least =
        task.ops().take(task.step_count()).map(|op| task.cost(op)).fold(f64::INFINITY, f64::min);
    let mut account = Account::new(meter);
    let (mut states, mut state, mut steps) = (Table::default(), task.initial.clone(), Vec::new());
    states.intern(&state);
    let root = Node { parent: 0, step: TaskOp(0), cost: 0.0, rest: 0.0, is_estimated: false };
    let (mut nodes, mut open) = (PagedVec::from_iter([root]), Heap::default());
    open.push(root.entry(0));
    while let Some((_, Reverse((paid, id)))) = open.pop() {
        meter.tick(30).await;
        let (id, bound) = (id as usize, limit.get());
        let node = &mut nodes[id];
        if paid != node.cost.to_bits() || node.cost + node.rest >= bound {
            continue;
        }
        if task.is_goal(&states[id]) {
            return Ok(Some(path(&nodes, id)));
        }
        if let Some(cut) = &mut cut
            && !node.is_estimated
        {
            let rest = cut.estimate(&states[id], bound - node.cost, meter).await;
            // An estimate that stopped at the bound says too little once a cheaper way leads here.
            node.is_estimated = node.cost + rest < bound;
            if rest > node.rest {
                node.rest = rest;
                if node.cost + rest < bound {
                    open.push(node.entry(id));
                }
                continue;
            }
        }
        let node = *node;
        meter.visit();
        steps.clear();
        task.runnable(&states[id], &mut steps, meter).await;
        for &step in &steps {
            let step_cost = task.cost(step) + task.extra_cost(step, &states[id]);
            let cost = node.cost + step_cost;
            if cost >= bound || task.is_idle(step, &states[id]) {
                continue;
            }
            meter.tick(25 + state.len() + task.numeric_work(step)).await;
            state.copy_from_slice(&states[id]);
            task.run(step, &mut state);
            let at_least = if task.is_goal(&state) { 0.0 } else { least };
            let rest = (node.rest - step_cost).max(at_least);
            if cost + rest >= bound {
                continue;
            }
            let child = Node { parent: id as u32, step, cost, rest, is_estimated: false };
            let next = states.intern(&state).0;
            match nodes.get_mut(next) {
                None => nodes.push(child),
                Some(known) if cost >= known.cost => continue,
                Some(known) => {
                    let rest = rest.max(known.rest);
                    *known = Node { rest, is_estimated: known.is_estimated, ..child };
                }
            }
            open.push(nodes[next].entry(next));
            let bytes = states.bytes() + nodes.bytes() + open.bytes();
            if bytes > most_bytes {
                return Err(Error::LimitReached(Limit::Memory));
            }
            account.set(bytes)?;
        }
    }
    Ok(None)
}

fn path(nodes: &PagedVec<Node>, mut id: usize) -> Vec<TaskOp> {
    let mut steps = Vec::new();
    while id != 0 {
        steps.push(nodes[id].step);
        id = nodes[id].parent as usize;
    }
    steps.reverse();
    steps
}
