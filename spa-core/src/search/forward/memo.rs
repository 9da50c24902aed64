//! Small worlds are kept from call to call, since grounding one takes longer than searching it.
//!
//! A warm call must count exactly as a cold one does. So a world is grounded on a meter of its own,
//! and every call is charged what that meter read.

use std::pin::pin;
use std::task::{Context, Poll, Waker};

use super::tiny::Tiny;
use crate::meter::Meter;
use crate::model::Instance;
use crate::operators::{Reach, World};

/// The most ways to bind all actions' parameters, and the most work, for a world to count as small.
/// It is grounded without a pause, and without the help of the initial state.
const MOST_BINDINGS: usize = 1024;
const MOST_WORK: u64 = 60_000;
/// Worlds kept, so that agents with different skills can share a planner.
const KEPT: usize = 4;

#[derive(Debug)]
pub(super) struct Small {
    pub world: World,
    pub tiny: Option<Tiny>,
}

#[derive(Debug)]
struct Entry {
    problem: Instance,
    work: usize,
    small: Option<Small>,
}

/// The latest first.
#[derive(Debug, Default)]
pub(super) struct Memo(Vec<Entry>);

impl Memo {
    /// The problem's world for any initial state, if it is small.
    pub fn small(&mut self, problem: &Instance, meter: &Meter) -> Option<&Small> {
        // A function would be asked about steps that no search reaches.
        if problem.object_bound() > MOST_BINDINGS || problem.has_functions() || !problem.is_strips()
        {
            return None;
        }
        match self.0.iter().position(|entry| entry.problem.same_world(problem)) {
            Some(at) => self.0[..=at].rotate_right(1),
            None if has_few_bindings(problem) => {
                self.0.truncate(KEPT - 1);
                self.0.insert(0, Entry::new(problem));
            }
            None => return None,
        }
        meter.charge(self.0[0].work);
        self.0[0].small.as_ref()
    }
}

impl Entry {
    fn new(problem: &Instance) -> Self {
        let meter = Meter::new(usize::MAX);
        meter.pause_at(MOST_WORK);
        let grounding = pin!(World::new(problem, Reach::AnyState, &meter));
        let small = match grounding.poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(Ok(world)) => Some(Small { tiny: Tiny::new(&world), world }),
            _ => None,
        };
        Self { problem: problem.clone(), work: meter.spent() as usize, small }
    }
}

impl Small {
    pub fn bytes(&self) -> usize {
        self.world.bytes() + self.tiny.as_ref().map_or(0, Tiny::bytes)
    }
}

fn has_few_bindings(problem: &Instance) -> bool {
    let mut total = 0usize;
    problem.schema().actions.iter().all(|action| {
        let choices = action.parameters.iter().map(|p| problem.objects_of(p.ty).count().max(1));
        total = total.saturating_add(choices.fold(1, usize::saturating_mul));
        total <= MOST_BINDINGS
    })
}
