//! A cursor stands on one partial plan, and keeps its closure as it moves to another.
//!
//! A move undoes the decisions back to the last that the two plans share, and applies the rest. A
//! search mostly goes to a child or a sibling, which costs a decision or two.

use std::future::Future;
use std::ops::{Deref, DerefMut};

use super::chain::Entry;
use super::order::Order;
use super::{
    Closure, Decision, Direction, Expansions, PartialPlan, Position, Reason, Threat, Threats,
};
use crate::meter::{Held, Meter};
use crate::model::Instance;

/// The work of putting a decision in force or taking it back, apart from its constraints.
const DECISION_WORK: usize = 12;
/// The decisions that are applied or scanned between pauses: more is quicker, and less punctual.
const STRIDE: usize = 16;

/// What a search tells its observer.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Change {
    Visited(Direction),
    Refined(Reason),
    Retracting(Reason),
}

pub(crate) type Observer = dyn Fn(&Closure<'_>, Change) + Send + Sync;

pub(crate) struct Cursor<'a> {
    closure: Closure<'a>,
    /// The plan and each of its prefixes, with whether the prefix's newest decision is in force.
    path: Vec<(PartialPlan, bool)>,
    /// The closure reflects the path up to here.
    applied: usize,
    /// Entries before this position came from the old plan.
    fitted: Position,
    /// Entries made and not yet freed. The cursor is the last to let go of a plan that it visits.
    entries: usize,
    pub observer: Option<&'a Observer>,
    pub meter: &'a Meter,
    held: Held<'a>,
}

impl<'a> Cursor<'a> {
    /// A cursor on the null plan.
    pub fn new(
        (problem, expansions): (&'a Instance, &'a Expansions),
        counted: Threats,
        meter: &'a Meter,
    ) -> Self {
        let (closure, held) = (Closure::new(problem, expansions, counted), meter.hold());
        meter.charge(closure.mentions.len() + 20 * (closure.open.len() + expansions.size));
        Self {
            closure,
            path: vec![],
            applied: 0,
            fitted: Position(0),
            entries: 0,
            observer: None,
            meter,
            held,
        }
    }

    pub fn plan(&self) -> PartialPlan {
        self.path.last().map(|(plan, _)| plan.clone()).unwrap_or_default()
    }

    /// Declares that every decision so far came from the old plan.
    pub fn mark_fitted(&mut self) {
        self.fitted = Position::new(self.path.len());
    }

    /// Whether the decision at this position came from the old plan.
    pub fn is_fitted(&self, position: Position) -> bool {
        position < self.fitted
    }

    /// Moves to the child that has one more decision, unless its constraints are inconsistent.
    pub fn decide(&mut self, decision: Decision) -> bool {
        self.meter.charge(2 * DECISION_WORK);
        let is_consistent = self.closure.push(&decision, Position::new(self.path.len()));
        if is_consistent {
            self.path.push((self.plan().with(Entry::Made(decision)), true));
            self.applied = self.path.len();
            self.entries += 1;
        }
        is_consistent
    }

    /// Moves to the plan without the decisions at these positions. No other may depend on them.
    pub async fn strike_out(&mut self, positions: impl IntoIterator<Item = Position>) {
        let mut plan = self.plan();
        for position in positions {
            plan = plan.with(Entry::Retracted(position));
            self.entries += 1;
        }
        self.travel(plan).await;
    }

    /// Moves to a plan that is a few decisions away.
    pub fn seek(&mut self, plan: &PartialPlan) {
        self.reroute(plan);
        while self.advance() {}
    }

    /// As [`seek`](Self::seek), for a plan that may be far away.
    pub async fn travel(&mut self, plan: PartialPlan) {
        self.reroute(&plan);
        while self.advance() {
            if self.applied.is_multiple_of(STRIDE) {
                self.tick().await;
            }
        }
        if self.observer.is_some() {
            self.scan().await;
        }
    }

    /// As [`find_threats`](Closure::find_threats), for a plan that may be far from the last one
    /// scanned. The threats can number the steps times the links.
    pub async fn scan(&mut self) {
        if self.frames.len() - self.scanned() < STRIDE {
            return self.find_threats();
        }
        let (mut threats, mut held) = (self.surviving_threats(), self.meter.hold());
        for frame in self.scanned()..self.frames.len() {
            self.threats_of_frame(frame, &mut threats);
            held.set(size_of_val(&*threats));
            self.tick().await;
        }
        self.record_scan(threats);
    }

    /// Takes the place of a scan, given suspects that include every threat of the plan.
    pub async fn settle_scan(&mut self, mut suspects: Vec<Threat>) {
        let mut kept = 0;
        for at in 0..suspects.len() {
            suspects[kept] = suspects[at];
            kept += usize::from(self.is_threat(suspects[at]));
            if at.is_multiple_of(STRIDE) {
                self.tick().await;
            }
        }
        suspects.truncate(kept);
        self.record_scan(suspects);
    }

    /// Makes the path that of `plan`, and undoes the closure as far as the first difference.
    fn reroute(&mut self, plan: &PartialPlan) {
        let is_on_path = |plan: &PartialPlan| {
            self.path.get(plan.len() - 1).is_some_and(|(known, _)| known.is(plan))
        };
        let mut fresh = smallvec::SmallVec::<[&PartialPlan; 8]>::new();
        let mut shared = plan;
        while let Some((_, parent)) = shared.split().filter(|_| !is_on_path(shared)) {
            fresh.push(shared);
            shared = parent;
        }
        self.applied = self.applied.min(shared.len());
        while self.path.len() > shared.len()
            && let Some((left, _)) = self.path.pop()
        {
            self.toggle(&left, true);
            self.entries -= usize::from(left.is_unshared() && self.entries > 0);
        }
        for entered in fresh.into_iter().rev() {
            self.path.push((entered.clone(), true));
            self.toggle(entered, false);
        }
        while self.frames.last().is_some_and(|frame| frame.position.index() >= self.applied) {
            self.meter.charge(DECISION_WORK);
            self.closure.pop();
        }
    }

    /// If the newest entry of `plan` is a retraction, switches its decision on or off.
    fn toggle(&mut self, plan: &PartialPlan, in_force: bool) {
        if let Some((&Entry::Retracted(position), _)) = plan.split() {
            self.path[position.index()].1 = in_force;
            self.applied = self.applied.min(position.index());
        }
    }

    /// Applies the next entry of the path, if there is one.
    fn advance(&mut self) -> bool {
        let Some((plan, in_force)) = self.path.get(self.applied) else { return false };
        if let (Some((Entry::Made(decision), _)), true) = (plan.split(), in_force) {
            self.meter.charge(DECISION_WORK);
            let is_consistent = self.closure.push(decision, Position::new(self.applied));
            debug_assert!(is_consistent, "part of a consistent plan is consistent");
        }
        self.applied += 1;
        true
    }

    /// Makes room for the order of this many steps, once the memory limit has had its say.
    pub async fn reserve(&mut self, steps: usize) {
        self.held.set(Order::bytes_for(steps + 1));
        self.meter.tick(0).await;
        self.closure.order.reserve(steps + 1);
    }

    /// Reports work and memory to the meter, and pauses if the slice is used up.
    pub fn tick(&mut self) -> impl Future<Output = ()> + use<> {
        let chains = self.entries * PartialPlan::ENTRY_BYTES + size_of_val(&*self.path);
        self.held.set(chains + self.closure.bytes());
        let Closure { bindings, order, .. } = &mut self.closure;
        self.meter.tick(1 + std::mem::take(&mut bindings.work) + std::mem::take(&mut order.work))
    }

    #[inline]
    pub fn report(&mut self, change: Change) {
        if let Some(observer) = self.observer {
            self.closure.find_threats();
            observer(&self.closure, change);
        }
    }
}

impl<'a> Deref for Cursor<'a> {
    type Target = Closure<'a>;

    #[inline]
    fn deref(&self) -> &Closure<'a> {
        &self.closure
    }
}

/// Outside this module, no method of a closure changes which plan it belongs to.
impl DerefMut for Cursor<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.closure
    }
}
