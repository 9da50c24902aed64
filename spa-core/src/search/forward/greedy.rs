//! Greedy best-first search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::tree::{ROOT, Tree};
use crate::Error;
use crate::analysis::grounded::{Account, Relaxation, StepId, Task, filled};
use crate::meter::Meter;

pub(super) async fn search(task: &Task<'_>, meter: &Meter) -> Result<Vec<StepId>, Error> {
    let weights = filled(meter, task.step_count(), 1).await;
    let mut relaxation = Relaxation::new(task, weights, meter).await?;
    let (mut tree, mut state, mut steps) = (Tree::default(), task.initial.clone(), Vec::new());
    let (mut open, mut account) = (BinaryHeap::new(), Account::new(meter));
    let mut fresh = tree.add(&state, ROOT, &[]);
    loop {
        if let Some(node) = fresh {
            if task.is_goal(&state) {
                return Ok(tree.path(node));
            }
            meter.visit();
            if let Some(estimate) = relaxation.estimate(&state, meter).await {
                steps.clear();
                task.runnable(&state, &mut steps, meter).await;
                for &step in &steps {
                    let is_idle = relaxation.plan().iter().all(|wish| wish.step != step);
                    open.push(Reverse((2 * estimate + 3 * u32::from(is_idle), node, step)));
                }
                account.set(tree.bytes() + size_of_val(open.as_slice()))?;
            }
        }
        let Reverse((_, parent, step)) = open.pop().ok_or(Error::Unsolvable)?;
        state.copy_from_slice(tree.state(parent));
        task.run(step, &mut state);
        fresh = tree.add(&state, parent, &[step]);
        meter.tick(30 + state.len()).await;
    }
}
