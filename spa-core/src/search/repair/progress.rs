//! Progress is a plan with fewer open conditions than any before it. A repair that goes without
//! looks further afield.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::frontier::Waiting;

/// After so many plans without progress, earlier stages get turns. Less leaves a plateau sooner, and
/// more often misses the small change that lies across it.
const PATIENCE: u32 = 10;
/// Earlier stages get one turn in this many.
const EARLIER_STAGE_TURN: u32 = 3;

const STALLED: u32 = u32::MAX;

/// How a paused repair is getting on. It is atomic only so that the repair is `Send`.
#[derive(Debug, Default)]
pub(crate) struct Outlook {
    /// Conditions that are still open, or [`STALLED`].
    open: AtomicU32,
    mended: AtomicU32,
}

impl Outlook {
    pub(super) fn give_up(&self) {
        self.open.store(STALLED, Relaxed);
    }

    /// The work that the repair needs to end at its present pace, given what it has done.
    pub fn work_left(&self, done: u64) -> u64 {
        let [open, mended] = [&self.open, &self.mended].map(|count| u64::from(count.load(Relaxed)));
        if open == u64::from(STALLED) { u64::MAX } else { done.saturating_mul(open) / (mended + 1) }
    }
}

#[derive(Debug, Default)]
pub(super) struct Progress {
    first_stage: u32,
    best_stage: Option<u32>,
    /// Plans refined since the last progress.
    since: u32,
    has_looked_twice: bool,
    has_met_dead_end: bool,
}

impl Progress {
    /// Counts a plan that is about to be refined.
    pub fn visit(&mut self, plan: Waiting) {
        self.first_stage = self.first_stage.max(plan.stage);
        if self.best_stage.is_none_or(|best| plan.stage < best) {
            (self.best_stage, self.since, self.has_looked_twice) = (Some(plan.stage), 0, false);
        } else {
            self.since = self.since.saturating_add(1);
            self.has_looked_twice |= plan.is_second_look;
        }
    }

    /// Notes that an open condition had no support.
    pub fn meet_dead_end(&mut self) {
        self.has_met_dead_end = true;
    }

    pub fn is_turn_of_any_stage(&self) -> bool {
        self.since > PATIENCE && self.since.is_multiple_of(EARLIER_STAGE_TURN)
    }

    pub fn report(&self, outlook: &Outlook) {
        let open = self.best_stage.unwrap_or(0);
        let is_stalled = self.has_looked_twice || self.has_met_dead_end;
        outlook.open.store(if is_stalled { STALLED } else { open }, Relaxed);
        outlook.mended.store(self.first_stage - open, Relaxed);
    }
}
