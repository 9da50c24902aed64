//! The causal structure of a valid list of actions: its links, and the orderings that guard them.

use super::record::{Access, NONE, Trace};
use crate::collections::{sort, sort_by_key};
use crate::model::Condition;

/// A causal link between positions in the list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct GroundLink {
    /// The step that last changed the fact; `None` is the initial state.
    pub producer: Option<usize>,
    pub condition: Condition,
    /// `None` is the goal.
    pub consumer: Option<usize>,
}

#[derive(Debug)]
pub(crate) struct Causal {
    /// One for each precondition and goal, in the order of their consumers.
    pub links: Vec<GroundLink>,
    /// For each step, the earlier steps that it must wait for, sorted. Not transitively closed.
    pub predecessors: Vec<Vec<usize>>,
}

impl Causal {
    /// The trace must have [full detail](crate::operators::Detail::Full).
    pub fn new(trace: &Trace) -> Self {
        let producers = &Producers::new(trace, Start::Known);
        let links = (0..=trace.len()).flat_map(|position| {
            trace.reads(position).map(move |read| GroundLink {
                producer: producers.of(read),
                condition: trace.operators.facts.condition(read.lit),
                consumer: (position < trace.len()).then_some(position),
            })
        });
        let predecessors = (0..trace.len()).map(|position| producers.predecessors(position));
        let mut links: Vec<_> = links.chain(trace.numeric_links()).collect();
        sort_by_key(&mut links, |link| link.consumer.unwrap_or(usize::MAX));
        Self { links, predecessors: predecessors.collect() }
    }
}

/// What links may assume of the initial state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Start {
    Known,
    /// Only what the plan reads of it. A step that asserts a fact is then its producer even if the
    /// fact happened to hold already.
    Unknown,
}

/// Says which step a condition is linked to: the last one that changed its fact.
pub(crate) struct Producers<'a> {
    trace: &'a Trace,
    /// For each write, itself if it changes its fact, or else the last one that did.
    changes: Vec<u32>,
    /// For each step, those that it waits for because of a number. Empty without numbers.
    numeric: Vec<Vec<usize>>,
}

impl<'a> Producers<'a> {
    pub fn new(trace: &'a Trace, start: Start) -> Self {
        let mut producers = Self {
            trace,
            changes: vec![NONE; trace.accesses.len()],
            numeric: trace.numeric_predecessors(),
        };
        for id in (0..trace.len()).flat_map(|position| trace.record(position).accesses.clone()) {
            let access = &trace.accesses[id as usize];
            let is_change = !access.holds || start == Start::Unknown && access.previous == NONE;
            producers.changes[id as usize] =
                if is_change { id } else { producers.last_change(access) };
        }
        producers
    }

    fn last_change(&self, access: &Access) -> u32 {
        self.changes.get(access.source as usize).map_or(NONE, |&change| change)
    }

    /// `None` is the initial state.
    pub fn of(&self, read: &Access) -> Option<usize> {
        Some(self.trace.position(self.trace.accesses.get(self.last_change(read) as usize)?))
    }

    /// The earlier steps that a step must wait for, sorted: its producers, and for each of its effects
    /// the steps that needed or asserted the opposite when that was last so.
    pub fn predecessors(&self, position: usize) -> Vec<usize> {
        let trace = self.trace;
        let mut steps: Vec<usize> =
            trace.reads(position).filter_map(|read| self.of(read)).collect();
        for write in trace.writes(position) {
            let earlier = trace.accesses.get(self.last_change(write) as usize);
            let Some(change) = (if write.holds { earlier } else { Some(write) }) else { continue };
            for access in trace.before(change) {
                steps.extend(Some(trace.position(access)).filter(|&other| other != position));
                if access.is_write && !access.holds {
                    break;
                }
            }
        }
        steps.extend(self.numeric.get(position).into_iter().flatten());
        sort(&mut steps);
        steps.dedup();
        steps
    }
}
