//! The two choices that a search never takes back: which flaw to fix (section 3.2), and which
//! decision to retract (section 4.3).
//!
//! Flaw selection is least-cost flaw repair, with separable threats delayed.

use std::cmp::Reverse;

use super::Adaptation;
use crate::collections::sort_by_key;
use crate::plan::{Closure, Flaw, Reason, StepId};

/// Fixes are counted up to here: more tells flaws apart better, and costs more.
const MANY_FIXES: usize = 16;

/// Keeps the candidates with the lowest score.
fn keep_lowest<T: Copy>(candidates: &mut Vec<T>, mut score: impl FnMut(T) -> Option<i64>) {
    let (mut lowest, mut kept) = (None, 0);
    for at in 0..candidates.len() {
        let score = score(candidates[at]);
        if at == 0 || score < lowest {
            (lowest, kept) = (score, 0);
        }
        if score == lowest {
            candidates[kept] = candidates[at];
            kept += 1;
        }
    }
    candidates.truncate(kept);
}

impl Adaptation<'_> {
    /// The flaw with the fewest fixes, among those that the user's hook likes best.
    pub(super) async fn select_flaw(&mut self) -> Option<Flaw> {
        self.cursor.find_threats();
        let mut flaws: Vec<Flaw> = self.cursor.flaws().collect();
        if self.control.is_some() {
            keep_lowest(&mut flaws, |flaw| {
                self.ask(|hooks, plan| hooks.flaw(plan, plan.flaw(flaw)))
            });
        }
        // Ties go to threats, and then to the newest step, which keeps the search on one subgoal.
        sort_by_key(&mut flaws, |flaw| (matches!(flaw, Flaw::Open(_)), Reverse(flaw.need().step)));
        let mut best: Option<(usize, Flaw)> = None;
        for flaw in flaws {
            let fewest = best.map_or(usize::MAX, |(cost, _)| cost);
            let mut cost = self.cursor.count_fixes(flaw, fewest.min(MANY_FIXES));
            // Bindings that come later end most threats that are only possible.
            if cost > 1 && matches!(flaw, Flaw::Threat(threat) if !self.cursor.is_definite(threat))
            {
                cost += MANY_FIXES;
            }
            if cost == 0 {
                return Some(flaw);
            } else if cost < fewest {
                best = Some((cost, flaw));
            }
            self.cursor.tick().await;
        }
        best.map(|(_, flaw)| flaw)
    }

    /// The newest exposed decision about a step that has a flaw, or else the newest of all, among
    /// those that the user's hook likes best.
    pub(super) fn select_reason(&mut self) -> Option<Reason> {
        self.cursor.find_threats();
        self.cursor.meter.charge(4 * self.cursor.frames().len());
        let mut reasons: Vec<Reason> = self.cursor.exposed().collect();
        if self.control.is_some() {
            keep_lowest(&mut reasons, |reason| {
                self.ask(|hooks, plan| hooks.retraction(plan, plan.reason(reason)))
            });
        }
        let plan = &*self.cursor;
        let mut is_flawed = vec![false; plan.next_step().index()];
        for step in plan.flaws().flat_map(|flaw| steps_of(plan, flaw)).flatten() {
            is_flawed[step.index()] = step != StepId::GOAL;
        }
        let is_near = |&reason: &Reason| {
            let steps = match reason {
                Reason::AddStep(_) => return true,
                Reason::Establish(need) => steps_of(plan, Flaw::Open(need)),
                Reason::Protect(threat) => steps_of(plan, Flaw::Threat(threat)),
            };
            steps.into_iter().flatten().any(|step| is_flawed[step.index()])
        };
        reasons.iter().copied().find(is_near).or(reasons.first().copied())
    }
}

/// The consumer, the producer and the threat.
fn steps_of(plan: &Closure<'_>, flaw: Flaw) -> [Option<StepId>; 3] {
    let threat = if let Flaw::Threat(threat) = flaw { Some(threat.step) } else { None };
    [Some(flaw.need().step), plan.producer(flaw.need()), threat]
}
