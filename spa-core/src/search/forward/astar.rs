//! A* with LM-cut, to beat a plan that is in hand or to prove that nothing does.

use std::cmp::Reverse;

use crate::Error;
use crate::collections::{Heap, PagedVec, Table};
use crate::heuristics::LandmarkCut;
use crate::meter::{Account, Meter};
use crate::task::{Task, TaskOp};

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

/// A cheapest plan, or `None` if no plan costs less than `bound`.
pub(super) async fn cheaper_than(
    task: &Task<'_>,
    bound: f64,
    meter: &Meter,
) -> Result<Option<Vec<TaskOp>>, Error> {
    let (mut cut, mut account) = (LandmarkCut::new(task, meter).await?, Account::new(meter));
    let (mut states, mut state, mut steps) = (Table::default(), task.initial.clone(), Vec::new());
    states.intern(&state);
    let root = Node { parent: 0, step: TaskOp(0), cost: 0.0, rest: 0.0, is_estimated: false };
    let (mut nodes, mut open) = (PagedVec::from_iter([root]), Heap::default());
    open.push(root.entry(0));
    while let Some((_, Reverse((paid, id)))) = open.pop() {
        meter.tick(30).await;
        let id = id as usize;
        let node = &mut nodes[id];
        if paid != node.cost.to_bits() || node.cost + node.rest >= bound {
            continue;
        }
        if task.is_goal(&states[id]) {
            return Ok(Some(path(&nodes, id)));
        }
        if !std::mem::replace(&mut node.is_estimated, true) {
            let rest = cut.estimate(&states[id], bound - node.cost, meter).await;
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
            let (cost, rest) =
                (node.cost + task.cost(step), (node.rest - task.cost(step)).max(0.0));
            meter.tick(25 + state.len()).await;
            if cost >= bound {
                continue;
            }
            state.copy_from_slice(&states[id]);
            task.run(step, &mut state);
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
            account.set(states.bytes() + nodes.bytes() + open.bytes())?;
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
