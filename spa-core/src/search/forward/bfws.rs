//! Best-first width search, BFWS (Lipovetzky and Geffner 2017). It explores by novelty and seldom needs a
//! relaxed plan, so it crosses plateaus that hold up a greedy search.
//!
//! States are classed by the goals to come, and by their progress along the latest relaxed plan.

use std::cmp::Reverse;

use super::tree::{NodeId, ROOT, Tree};
use crate::Error;
use crate::collections::{Heap, PagedLists, PagedVec};
use crate::heuristics::{Ff, LandmarkScratch, Landmarks, Novelty, Width};
use crate::meter::{Account, Meter};
use crate::task::{FactId, Task, TaskOp, bits};

/// The node on a path that had the fewest goals to come. A relaxed plan is made there.
#[derive(Clone, Copy)]
struct Anchor {
    node: NodeId,
    goals: u32,
    /// A position in `Bfws::plans`, once the node has been expanded.
    plan: u32,
}

/// The most novel first, then the fewest goals to come, the most progress, and the oldest.
type Entry = (Width, u32, Reverse<u32>, NodeId);

struct Bfws<'a> {
    task: &'a Task<'a>,
    landmarks: &'a Landmarks<'a>,
    tally: LandmarkScratch,
    tree: Tree,
    anchors: PagedVec<Anchor>,
    open: Heap<Entry>,
    novelty: Novelty,
    plans: PagedLists<FactId>,
    /// The facts of its relaxed plan that the node being expanded has not yet passed.
    wanted: Vec<u64>,
    state: Vec<u64>,
    added: Vec<FactId>,
}

/// Any plan. `landmarks` only help to tell which goals hold too early.
pub(super) async fn search(
    relaxation: &mut Ff<'_>,
    landmarks: &Landmarks<'_>,
    meter: &Meter,
) -> Result<Vec<TaskOp>, Error> {
    let (task, mut steps, mut account) = (relaxation.task, Vec::new(), Account::new(meter));
    let mut bfws = Bfws::new(task, landmarks);
    while let Some((_, goals, _, node)) = bfws.open.pop() {
        if goals == 0 {
            return Ok(bfws.tree.path(node));
        }
        meter.visit();
        if bfws.anchors[node.index()].node == node {
            if relaxation.estimate(bfws.tree.state(node), &task.goals, meter).await.is_none() {
                continue;
            }
            bfws.anchors[node.index()] = Anchor { node, goals, plan: bfws.plans.len() as u32 };
            let facts: Vec<_> = relaxation.plan().iter().map(|entry| entry.fact).collect();
            bfws.plans.push(&facts);
        }
        let progress = bfws.progress(node, meter);
        steps.clear();
        task.runnable(bfws.tree.state(node), &mut steps, meter).await;
        for &step in &steps {
            bfws.add_child(node, step, progress, meter);
            account.set(bfws.bytes())?;
            meter.tick(35 + bfws.state.len() + task.numeric_work(step)).await;
        }
    }
    Err(Error::Unsolvable)
}

impl<'a> Bfws<'a> {
    fn new(task: &'a Task<'a>, landmarks: &'a Landmarks<'a>) -> Self {
        let goals =
            task.goals.iter().filter(|&&goal| !bits::has(&task.initial, goal)).count() as u32;
        let (mut tree, mut open) = (Tree::default(), Heap::default());
        open.push((Width::Fact, goals, Reverse(0), ROOT));
        tree.add(&task.initial, ROOT, &[]);
        Self {
            task,
            landmarks,
            tally: LandmarkScratch::default(),
            tree,
            anchors: PagedVec::from_iter([Anchor { node: ROOT, goals, plan: 0 }]),
            open,
            novelty: Novelty::default(),
            plans: PagedLists::default(),
            wanted: task.row([]),
            state: task.row([]),
            added: Vec::new(),
        }
    }

    /// How many facts of its relaxed plan the path to a node has added. The rest are left in `wanted`.
    fn progress(&mut self, node: NodeId, meter: &Meter) -> u32 {
        let anchor = self.anchors[node.index()];
        let plan = &self.plans[anchor.plan as usize];
        self.wanted.fill(0);
        plan.iter().for_each(|&fact| bits::insert(&mut self.wanted, fact));
        meter.charge(80 + plan.len());
        let mut progress = 0;
        for &add in self.tree.steps_back(node, anchor.node).flat_map(|step| self.task.adds(step)) {
            progress += u32::from(bits::has(&self.wanted, add));
            bits::remove(&mut self.wanted, add);
            meter.charge(5);
        }
        progress
    }

    fn add_child(&mut self, parent: NodeId, step: TaskOp, progress: u32, meter: &Meter) {
        self.state.copy_from_slice(self.tree.state(parent));
        self.task.run(step, &mut self.state);
        let Some(node) = self.tree.add(&self.state, parent, &[step]) else { return };
        let (adds, goals) = (
            self.task.added(step, [self.tree.state(parent), &self.state], &mut self.added),
            self.landmarks.count(&self.state, &[], &mut self.tally, meter),
        );
        let mut anchor = self.anchors[parent.index()];
        let mut progress =
            progress + adds.iter().filter(|&&add| bits::has(&self.wanted, add)).count() as u32;
        if goals < anchor.goals {
            (anchor.node, progress) = (node, 0);
        }
        self.anchors.push(anchor);
        let news = self.novelty.record([goals, progress], adds, self.task.facts(&self.state));
        self.open.push((news, goals, Reverse(progress), node));
        meter.charge(50 + adds.len() * (12 + self.state.len() / 2) + self.state.len());
    }

    fn bytes(&self) -> usize {
        let lists = self.anchors.bytes() + self.open.bytes();
        self.tree.bytes() + self.novelty.bytes() + self.plans.bytes() + lists
    }
}
