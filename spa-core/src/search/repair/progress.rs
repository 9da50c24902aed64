//! Progress is a plan with fewer open conditions than any before it. The longer a repair goes
//! without, the further afield it looks.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::frontier::{EntryId, Waiting};

// Each counts the plans refined since the last progress. Less leaves a plateau sooner, and more
// often misses the small change that lies across it.
/// Then the plan that made that progress gets its second look, whatever its rank.
const FALL_BACK: u32 = 8;
/// Then earlier stages get turns.
const PATIENCE: u32 = 10;
/// Then second looks try every achiever.
const STUCK: u32 = 30;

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
    fallback: Option<EntryId>,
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

    /// Keeps the second look at the plan just refined, if that plan was progress.
    pub fn offer_fallback(&mut self, second_look: Option<EntryId>) {
        if self.since == 0 {
            self.fallback = second_look;
        }
    }

    /// The plan to take next whatever its rank, if it is time for one.
    pub fn due(&mut self) -> Option<EntryId> {
        self.fallback.take_if(|_| self.since >= FALL_BACK)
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

    pub fn is_stuck(&self) -> bool {
        self.since > STUCK
    }
}
