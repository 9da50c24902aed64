//! Lazy greedy best-first search (Richter and Westphal 2010).
//!
//! A state is estimated only when it is taken, and its successors wait under its own estimate.
//! Several queues take turns: one for each estimate, and for each a twin that holds only the
//! preferred operators, or helpful actions: the steps of the relaxed plan that can run.

use std::ops::Range;

use super::lookahead::Lookahead;
use super::tree::{NodeId, ROOT, Tree};
use crate::Error;
use crate::collections::{Heap, PagedLists, PagedVec};
use crate::heuristics::{Ff, LandmarkScratch, Landmarks, Novelty};
use crate::meter::{Account, Meter};
use crate::task::{FactId, Task, TaskOp, bits};

/// Lookaheads in a row go on until this many have failed to lower the estimate: more crosses wider
/// plateaus, and wastes more estimates where lookahead is no use.
const SETBACKS: u32 = 4;

/// What a search has besides the relaxed plan.
#[derive(Clone, Copy)]
pub(super) enum Aid<'a> {
    Lookahead,
    Landmarks(&'a Landmarks<'a>),
}

/// A node's untried steps, as stretches of `Open::steps`.
#[derive(Clone, Default)]
struct Untried {
    helpful: Range<u32>,
    /// Listed only on demand, since most nodes never get that far.
    others: Option<Range<u32>>,
}

#[derive(Default)]
struct Queue {
    nodes: Heap<(u64, NodeId)>,
    turns: u64,
}

/// The successors that wait. Odd queues are the helpful ones.
#[derive(Default)]
struct Open {
    queues: [Queue; 5],
    untried: PagedVec<Untried>,
    steps: PagedVec<TaskOp>,
    runnable: Vec<TaskOp>,
}

impl Open {
    fn push(&mut self, estimate: usize, key: u64, node: NodeId) {
        for queue in self.queues.iter_mut().skip(2 * estimate).take(2) {
            queue.nodes.push((key, node));
        }
    }

    async fn pop(
        &mut self,
        task: &Task<'_>,
        tree: &Tree,
        meter: &Meter,
    ) -> Option<(NodeId, TaskOp)> {
        loop {
            meter.tick(20).await;
            let waiting = self.queues.iter().enumerate();
            let heads =
                waiting.filter_map(|(at, queue)| Some((queue.turns, at, queue.nodes.peek()?.1)));
            let (_, at, node) = heads.min()?;
            let untried = &mut self.untried[node.index()];
            let mut next = untried.helpful.next();
            if next.is_none() && at % 2 == 0 {
                if untried.others.is_none() {
                    let start = self.steps.len() as u32;
                    task.runnable(tree.state(node), &mut self.runnable, meter).await;
                    self.steps.extend(self.runnable.drain(..));
                    untried.others = Some(start..self.steps.len() as u32);
                }
                next = untried.others.as_mut().and_then(Iterator::next);
            }
            if let Some(next) = next {
                self.queues[at].turns += 1;
                return Some((node, self.steps[next as usize]));
            }
            self.queues[at].nodes.pop();
        }
    }

    fn bytes(&self) -> usize {
        let queues = self.queues.iter().map(|queue| queue.nodes.bytes());
        queues.sum::<usize>() + self.untried.bytes() + self.steps.bytes()
    }
}

struct Greedy<'s, 'a> {
    task: &'a Task<'a>,
    goals: &'s [FactId],
    relaxation: &'s mut Ff<'a>,
    landmarks: Option<&'s Landmarks<'s>>,
    tree: Tree,
    open: Open,
    state: Vec<u64>,
    /// For each node, the landmarks that its path has missed.
    pending: PagedLists<u64>,
    row: Vec<u64>,
    tally: LandmarkScratch,
    novelty: Novelty,
    added: Vec<FactId>,
}

/// A way from `start` to `goals`.
pub(super) async fn search<'a>(
    relaxation: &mut Ff<'a>,
    start: &[u64],
    goals: &[FactId],
    aid: Aid<'_>,
    meter: &Meter,
) -> Result<Vec<TaskOp>, Error> {
    let task = relaxation.task;
    let (mut lookahead, mut account) = (Lookahead::new(task, meter).await, Account::new(meter));
    let landmarks = if let Aid::Landmarks(landmarks) = aid { Some(landmarks) } else { None };
    let mut search = Greedy {
        task,
        goals,
        relaxation,
        landmarks,
        tree: Tree::default(),
        open: Open::default(),
        state: start.to_vec(),
        pending: PagedLists::default(),
        row: landmarks.map_or(Vec::new(), |landmarks| landmarks.facts.clone()),
        tally: LandmarkScratch::default(),
        novelty: Novelty::default(),
        added: Vec::new(),
    };
    let mut fresh = search.tree.add(start, ROOT, &[]);
    loop {
        let (mut least, mut setbacks) = (u32::MAX, 0);
        while let Some(node) = fresh.take() {
            if bits::has_all(&search.state, goals) {
                return Ok(search.tree.path(node));
            }
            let estimate = search.enter(node, meter).await;
            account.set(search.bytes())?;
            let Some(estimate) = estimate else { break };
            setbacks += u32::from(estimate >= least);
            least = least.min(estimate);
            if landmarks.is_none() && setbacks <= SETBACKS {
                lookahead.run(&mut search.state, goals, search.relaxation, meter).await;
                fresh = search.tree.add(&search.state, node, &lookahead.steps);
            }
        }
        let (parent, step) =
            search.open.pop(task, &search.tree, meter).await.ok_or(Error::Unsolvable)?;
        search.state.copy_from_slice(search.tree.state(parent));
        task.run(step, &mut search.state);
        fresh = search.tree.add(&search.state, parent, &[step]);
        meter.charge(25 + search.state.len() + task.numeric_work(step));
    }
}

impl Greedy<'_, '_> {
    /// Estimates the newest node, and queues it unless it is a dead end.
    async fn enter(&mut self, node: NodeId, meter: &Meter) -> Option<u32> {
        meter.visit();
        self.open.untried.push(Untried::default());
        let Some(estimate) = self.relaxation.estimate(&self.state, self.goals, meter).await else {
            self.pending.push(&[]);
            return None;
        };
        let (start, plan) = (self.open.steps.len() as u32, self.relaxation.plan());
        let steps = plan.chunk_by(|a, b| a.step == b.step).map(|run| run[0].step);
        let steps = steps.filter(|&step| self.task.can_run(step, &self.state));
        self.open.steps.extend(steps.filter_map(|step| self.task.step_of(step)));
        self.open.untried[node.index()].helpful = start..self.open.steps.len() as u32;
        meter.charge(40 + 2 * plan.len());
        self.open.push(0, u64::from(estimate), node);
        if let Some(landmarks) = self.landmarks {
            self.follow_landmarks(node);
            let count = landmarks.count(&self.state, &self.row, &mut self.tally, meter);
            self.open.push(1, u64::from(count) << 32 | u64::from(estimate), node);
            let states = [self.tree.state(self.tree.parent(node)), &self.state];
            let added = self
                .tree
                .way(node)
                .last()
                .map_or(&[][..], |&step| self.task.added(step, states, &mut self.added));
            let news = self.novelty.record([count, 0], added, self.task.facts(&self.state));
            self.open.push(
                2,
                (news as u64) << 60 | u64::from(count) << 30 | u64::from(estimate),
                node,
            );
            meter.charge(60 + (2 + added.len()) * self.state.len());
        }
        Some(estimate)
    }

    /// Works out the newest node's pending landmarks, and leaves them in `row` too.
    fn follow_landmarks(&mut self, node: NodeId) {
        if node != ROOT {
            self.row.copy_from_slice(&self.pending[self.tree.parent(node).index()]);
        }
        let added = self.tree.way(node).iter().flat_map(|&step| self.task.adds(step));
        added.for_each(|&fact| bits::remove(&mut self.row, fact));
        if !self.task.is_strips() {
            self.row.iter_mut().zip(&self.state).for_each(|(pending, holds)| *pending &= !holds);
        }
        self.pending.push(&self.row);
    }

    fn bytes(&self) -> usize {
        self.tree.bytes() + self.open.bytes() + self.pending.bytes() + self.novelty.bytes()
    }
}
