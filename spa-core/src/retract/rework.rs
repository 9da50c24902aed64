//! A rework is a macro operator: retract a decision with its n dependants, fix a flaw in another
//! way, and replay what still fits. Section 7.2 proposes this.
//!
//! Each rework retracts at least one decision of the old plan, so no sequence of them is endless.

use std::collections::{BTreeMap, BTreeSet};

use super::replay::Undone;
use crate::model::Term;
use crate::plan::{
    Change, Cursor, Decision, Flaw, Need, PartialPlan, Protection, Reason, StepId, Threat,
};
use crate::refine::Fix;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rework {
    /// Cuts a link, and supports its condition in another way.
    Relink(Need),
    /// Takes a step out, and supports what it supported in another way.
    Replace(StepId),
    /// Cuts the links that bind a step's part in a flaw, and fixes the flaw with other objects.
    Rebind(StepId, Flaw),
    /// Resolves a threat, which an ordering resolved, in another way.
    Reorder(Threat),
}

impl Cursor<'_> {
    /// The reworks of the old decisions that stand in the way of fixing a flaw.
    pub fn reworks(&self, flaw: Flaw) -> Vec<Rework> {
        let (need, mut reworks) = (flaw.need(), Vec::new());
        let mut steps = [Some(need.step).filter(|&step| step != StepId::GOAL), None];
        if let Flaw::Threat(threat) = flaw {
            reworks.extend(self.is_fitted_link(need).then_some(Rework::Relink(need)));
            reworks.extend(self.orderings_behind(threat).map(Rework::Reorder));
            steps[1] = Some(threat.step);
        }
        for step in steps.into_iter().flatten() {
            if self.is_fitted(self.step(step).position) && self.step(step).produces > 0 {
                reworks.push(Rework::Replace(step));
            }
            if self.binders(step, flaw).next().is_some() {
                reworks.push(Rework::Rebind(step, flaw));
            }
        }
        reworks
    }

    fn is_fitted_link(&self, need: Need) -> bool {
        self.condition(need).link.is_some_and(|link| self.is_fitted(link.position))
    }

    /// The old protections whose ordering helps to hold the threat inside its link.
    fn orderings_behind(&self, threat: Threat) -> impl Iterator<Item = Threat> {
        self.meter.charge(self.frames().len());
        let old = self.frames().iter().take_while(|frame| self.is_fitted(frame.position));
        old.filter_map(move |frame| {
            let (other, early, late) = match frame.decision {
                Decision::Protect(t, Protection::Demote) => (t, t.step, self.producer(t.link)?),
                Decision::Protect(t, Protection::Promote) => (t, t.link.step, t.step),
                _ => return None,
            };
            let reaches = |from, to| from == to || self.precedes(from, to);
            let lies_on = |from, to| reaches(from, early) && reaches(late, to);
            let follows_producer =
                self.producer(threat.link).is_some_and(|p| lies_on(p, threat.step));
            let precedes_consumer =
                threat.link.step != StepId::GOAL && lies_on(threat.step, threat.link.step);
            (follows_producer || precedes_consumer).then_some(other)
        })
    }

    /// The old links into a step that share a parameter with its part in a flaw.
    fn binders(&self, step: StepId, flaw: Flaw) -> impl Iterator<Item = Need> {
        let needs = &self.action(step).preconditions;
        let part = match flaw {
            Flaw::Threat(threat) if threat.step == step => self.effect_pattern(step, threat.effect),
            _ => &needs[flaw.need().index as usize].pattern,
        };
        let is_shared =
            |term: &Term| matches!(term, Term::Parameter(_)) && part.terms.contains(term);
        self.needs(step).filter(move |&need| {
            need != flaw.need()
                && self.is_fitted_link(need)
                && needs[need.index as usize].pattern.terms.iter().any(is_shared)
        })
    }

    /// The links that a step produces.
    pub(super) fn links_from(&self, step: StepId) -> impl Iterator<Item = Need> {
        self.meter.charge(self.frames().len());
        self.frames().iter().filter_map(move |frame| match &frame.decision {
            Decision::Establish(need, source) if source.step() == Some(step) => Some(*need),
            _ => None,
        })
    }

    /// The plans that a rework gives, for the fixes that `accept` lets through. The cursor stays.
    pub async fn rework(
        &mut self,
        rework: Rework,
        accept: impl Fn(&Fix) -> bool,
    ) -> Vec<PartialPlan> {
        let home = self.plan();
        let (flaw, targets): (_, Vec<Reason>) = match rework {
            Rework::Relink(need) => (Flaw::Open(need), vec![Reason::Establish(need)]),
            Rework::Reorder(threat) => (Flaw::Threat(threat), vec![Reason::Protect(threat)]),
            Rework::Rebind(step, flaw) => {
                (flaw, self.binders(step, flaw).map(Reason::Establish).collect())
            }
            Rework::Replace(step) => {
                let Some(first) = self.links_from(step).next() else { return Vec::new() };
                (Flaw::Open(first), self.links_from(step).map(Reason::Establish).collect())
            }
        };
        let replaced = if let Rework::Replace(step) = rework { Some(step) } else { None };
        let undone = self.retract_with_dependants(&targets, replaced);
        let (base, mut results) = (self.plan(), Vec::new());
        if !undone.removes_part_of(flaw) {
            let (former, new_step) = (undone.former_fix(flaw), self.next_step());
            for fix in self.fixes(flaw) {
                if Some(&fix) != former.as_ref() && accept(&fix) && self.refine(fix, None) {
                    let stand_in = (self.next_step() != new_step).then_some(new_step);
                    self.replay(&undone, stand_in).await;
                    results.push(self.plan());
                    self.seek(&base);
                }
                self.tick().await;
            }
        }
        self.travel(home).await;
        results
    }

    /// The targets, with each step that would lose its last link and the links into that step.
    fn doomed(&self, targets: &[Reason]) -> BTreeSet<Reason> {
        let (mut doomed, mut lost) = (BTreeSet::new(), BTreeMap::new());
        let mut pending = targets.to_vec();
        while let Some(reason) = pending.pop() {
            self.meter.charge(20);
            if doomed.insert(reason)
                && let Reason::Establish(need) = reason
                && let Some(step) = self.producer(need)
            {
                let lost = lost.entry(step).or_insert(0);
                *lost += 1;
                if *lost == self.step(step).produces {
                    doomed.insert(Reason::AddStep(step));
                    let linked = self.needs(step).filter(|&n| self.condition(n).link.is_some());
                    pending.extend(linked.map(Reason::Establish));
                }
            }
        }
        doomed
    }

    /// Moves to the ancestor that retracting exposed decisions would reach once the targets are gone.
    fn retract_with_dependants(&mut self, targets: &[Reason], replaced: Option<StepId>) -> Undone {
        let doomed = self.doomed(targets);
        let goes = |reason| match reason {
            Reason::Protect(Threat { link, step, .. }) => {
                [reason, Reason::Establish(link), Reason::AddStep(step)]
                    .iter()
                    .any(|r| doomed.contains(r))
            }
            _ => doomed.contains(&reason),
        };
        self.meter.charge(5 * self.frames().len());
        let going = self.frames().iter().filter(|frame| goes(frame.decision.reason()));
        let (positions, decisions): (Vec<_>, Vec<_>) =
            going.map(|frame| (frame.position, frame.decision.clone())).unzip();
        for decision in decisions.iter().rev() {
            self.report(Change::Retracting(decision.reason()));
        }
        let undone = Undone::new(self, decisions, replaced);
        self.strike_out(positions);
        undone
    }
}
