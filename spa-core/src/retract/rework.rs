//! A rework is a macro operator: retract a decision with its n dependants, fix a flaw in another
//! way, and replay what still fits. Section 7.2 proposes this.
//!
//! A producer that loses its last link is a dependant too, with all that supports it. Replay would
//! mostly make that structure again decision for decision, so it stays where it is. CHEF's repairs
//! retract it afterwards if it has found no use.
//!
//! Each rework retracts at least one decision of the old plan, so no sequence of them is endless.

use std::collections::{BTreeMap, BTreeSet};

use super::replay::Undone;
use crate::model::Term;
use crate::plan::{
    Change, Cursor, Decision, Flaw, Frame, Need, PartialPlan, Protection, Reason, StepId, Threat,
};
use crate::refine::Fix;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rework {
    /// Cuts a link, and supports its condition in another way.
    Relink(Need),
    /// Takes a step out, and supports what it supported in another way.
    Replace(StepId),
    /// Cuts the incoming links that bind a step's part in a flaw, and fixes the flaw with other
    /// objects.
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
            if self.is_fitted(self.step(step).position) {
                reworks.push(Rework::Replace(step));
            }
            if self.binding_links(step, flaw).next().is_some() {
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
    fn binding_links(&self, step: StepId, flaw: Flaw) -> impl Iterator<Item = Need> {
        let needs = &self.action(step).preconditions;
        let part = match flaw {
            Flaw::Threat(threat) if threat.step == step => self.effect_pattern(step, threat.effect),
            _ => &needs[flaw.need().index as usize].pattern,
        };
        let is_shared =
            |term: &Term| matches!(term, Term::Parameter(_)) && part.terms.contains(term);
        self.links_into(step).filter(move |&link| {
            let pattern = &needs[link.index as usize].pattern;
            link != flaw.need() && self.is_fitted_link(link) && pattern.terms.iter().any(is_shared)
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
        let start = self.plan();
        let (flaw, targets) = self.targets(rework);
        let undone = Undone::new(self, &self.with_protections(&targets));
        self.retract_all(&targets).await;
        let mut results = Vec::new();
        // Nothing may demand the condition any more.
        let is_left = |flaw: &Flaw| self.condition(flaw.need()).demands > 0;
        match flaw.filter(is_left) {
            None => results.push(self.plan()),
            Some(flaw) => {
                let (base, former, new_step) =
                    (self.plan(), undone.former_fix(flaw), self.next_step());
                for fix in self.fixes(flaw) {
                    if Some(&fix) != former.as_ref() && accept(&fix) && self.refine(fix) {
                        let replacement = (self.next_step() != new_step).then_some(new_step);
                        // With every link back as it was, plain refinement gives the same plan.
                        let is_all_back = self.replay(&undone, replacement).await;
                        if !is_all_back {
                            results.push(self.plan());
                        }
                        self.seek(&base);
                    }
                    self.tick().await;
                }
            }
        }
        self.travel(start).await;
        results
    }

    /// The flaw that a rework fixes afresh, if any, and the decisions that it retracts first.
    fn targets(&self, rework: Rework) -> (Option<Flaw>, BTreeSet<Reason>) {
        match rework {
            Rework::Relink(need) => (Some(Flaw::Open(need)), [Reason::Establish(need)].into()),
            Rework::Reorder(threat) => {
                (Some(Flaw::Threat(threat)), [Reason::Protect(threat)].into())
            }
            Rework::Rebind(step, flaw) => {
                (Some(flaw), self.binding_links(step, flaw).map(Reason::Establish).collect())
            }
            Rework::Replace(step) => {
                let links = self.links_from(step).chain(self.links_into(step));
                let targets = links.map(Reason::Establish).chain([Reason::AddStep(step)]);
                (self.links_from(step).next().map(Flaw::Open), targets.collect())
            }
        }
    }

    fn links_into(&self, step: StepId) -> impl Iterator<Item = Need> {
        self.needs(step).filter(|&need| self.condition(need).link.is_some())
    }

    /// Retracts the steps that serve no goal, with all that depends on them.
    pub(super) async fn retract_idle_steps(&mut self) {
        self.meter.tick(self.next_step().index()).await;
        let idle = self.steps().filter(|(_, step)| step.produces == 0);
        let mut idle: Vec<StepId> = idle.map(|(id, _)| id).collect();
        let (mut targets, mut lost, mut done) = (BTreeSet::new(), BTreeMap::new(), 0);
        while let Some(&step) = idle.get(done) {
            targets.insert(Reason::AddStep(step));
            for need in self.links_into(step) {
                self.meter.charge(20);
                targets.insert(Reason::Establish(need));
                if let Some(producer) = self.producer(need) {
                    let lost = lost.entry(producer).or_insert(0);
                    *lost += 1;
                    idle.extend((*lost == self.step(producer).produces).then_some(producer));
                }
            }
            done += 1;
        }
        if done > 0 {
            self.retract_all(&targets).await;
        }
    }

    /// The frames of the targets, and of the protections that name their links or steps.
    fn with_protections(&self, targets: &BTreeSet<Reason>) -> Vec<&Frame> {
        self.meter.charge(3 * self.frames().len());
        let goes = |frame: &&Frame| match frame.decision.reason() {
            own @ Reason::Protect(Threat { link, step, .. }) => {
                let reasons = [own, Reason::Establish(link), Reason::AddStep(step)];
                reasons.iter().any(|reason| targets.contains(reason))
            }
            own => targets.contains(&own),
        };
        self.frames().iter().filter(goes).collect()
    }

    /// Retracts the targets and their protections. A step's links must be targets if the step is.
    /// So go the links of the conditions that nothing demands any more.
    async fn retract_all(&mut self, targets: &BTreeSet<Reason>) {
        self.retract_together(targets).await;
        while self.expansions.goal.is_some() {
            let is_spare = |it: &Reason| matches!(it, Reason::Establish(need) if self.condition(*need).demands == 0);
            let spare: BTreeSet<_> =
                self.frames().iter().map(|it| it.decision.reason()).filter(is_spare).collect();
            if spare.is_empty() {
                return;
            }
            self.retract_together(&spare).await;
        }
    }

    async fn retract_together(&mut self, targets: &BTreeSet<Reason>) {
        let frames = self.with_protections(targets).into_iter().rev();
        let (positions, reasons): (Vec<_>, Vec<_>) =
            frames.map(|frame| (frame.position, frame.decision.reason())).unzip();
        reasons.into_iter().for_each(|reason| self.report(Change::Retracting(reason)));
        self.strike_out(positions).await;
    }
}
