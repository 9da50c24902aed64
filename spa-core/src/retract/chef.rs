//! CHEF's ten STRIPS repairs, as macro operators over retraction and refinement (section 7.2).

use super::Rework;
use crate::model::NormalAction;
use crate::plan::{Cursor, Flaw, PartialPlan, Protection, Threat};
use crate::refine::Fix;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Repair {
    /// Moves the threat after the link: promotion.
    AlterPlacementAfter,
    /// Moves the threat before the link: demotion.
    AlterPlacementBefore,
    /// Adds a step after the threat that restores the condition. STRIPS has no features of objects,
    /// so this is also Alter-feature and Remove-feature.
    Recover,
    /// Gives one of a producer's several purposes to a new step.
    SplitAndReform,
    /// Replaces the threat by a step that lacks the effect, provided that nothing uses the effect.
    AlterPlanSideEffect,
    /// Replaces the consumer by a step that lacks the precondition.
    AlterPlanPrecondition,
    /// Uses another object.
    AlterItem,
    /// Reverses an ordering.
    Reorder,
}

impl Repair {
    /// Those that change least come first.
    pub const ALL: [Self; 8] = [
        Self::AlterPlacementAfter,
        Self::AlterPlacementBefore,
        Self::Reorder,
        Self::AlterItem,
        Self::Recover,
        Self::SplitAndReform,
        Self::AlterPlanSideEffect,
        Self::AlterPlanPrecondition,
    ];

    /// The two placements do not: they are plain refinements.
    pub fn retracts(self) -> bool {
        !matches!(self, Self::AlterPlacementAfter | Self::AlterPlacementBefore)
    }

    pub fn is_placement(fix: &Fix) -> bool {
        matches!(fix, Fix::Protect(_, Protection::Promote | Protection::Demote))
    }
}

impl Cursor<'_> {
    /// The plans that one repair makes of a flaw: none if it does not apply. The cursor stays.
    pub async fn repair(&mut self, repair: Repair, flaw: Flaw) -> Vec<PartialPlan> {
        let placement = match repair {
            Repair::AlterPlacementAfter => Protection::Promote,
            Repair::AlterPlacementBefore => Protection::Demote,
            _ => return self.retracting_repair(repair, flaw).await,
        };
        let Flaw::Threat(threat) = flaw else { return Vec::new() };
        self.correct_flaw(flaw, |fix| *fix == Fix::Protect(threat, placement)).await
    }

    async fn retracting_repair(&mut self, repair: Repair, flaw: Flaw) -> Vec<PartialPlan> {
        let (start, mut plans) = (self.plan(), Vec::new());
        for rework in self.reworks(flaw) {
            for plan in self.repair_by(repair, flaw, rework).await {
                self.travel(plan).await;
                self.retract_idle_steps().await;
                plans.push(self.plan());
            }
            self.travel(start.clone()).await;
        }
        plans
    }

    /// The plans that a rework gives if it is this repair's way with the flaw. The cursor may move.
    async fn repair_by(&mut self, repair: Repair, flaw: Flaw, rework: Rework) -> Vec<PartialPlan> {
        let (schema, need) = (self.problem.schema(), flaw.need());
        let (predicate, positive) = (self.condition(need).predicate, self.condition(need).positive);
        let new_action = |fix: &Fix| match *fix {
            Fix::NewStep(_, action, _) => Some(schema.normal(action)),
            _ => None,
        };
        match (repair, rework, flaw) {
            (Repair::Recover, Rework::Relink(link), Flaw::Threat(threat)) if link == need => {
                self.recover(threat).await
            }
            (Repair::SplitAndReform, Rework::Relink(link), _)
                if link == need
                    && self.producer(need).is_some_and(|step| self.step(step).produces > 1) =>
            {
                self.rework(rework, |fix| new_action(fix).is_some()).await
            }
            (Repair::AlterPlanSideEffect, Rework::Replace(step), Flaw::Threat(threat))
                if step == threat.step && self.is_side_effect(threat) =>
            {
                let is_harmless = |action: &NormalAction| {
                    let mut effects = action.effects.iter();
                    effects.all(|e| {
                        (e.pattern.predicate, e.positive) != (predicate, threat.effect.adds)
                    })
                };
                self.rework(rework, |fix| new_action(fix).is_some_and(is_harmless)).await
            }
            (Repair::AlterPlanPrecondition, Rework::Replace(step), _) if step == need.step => {
                let does_without = |action: &NormalAction| {
                    let mut needs = action.preconditions.iter();
                    needs.all(|p| (p.pattern.predicate, p.positive) != (predicate, positive))
                };
                self.rework(rework, |fix| new_action(fix).is_some_and(does_without)).await
            }
            (Repair::AlterItem, Rework::Rebind(..), _) => {
                let binds = |fix: &Fix| {
                    matches!(fix, Fix::Reuse(..) | Fix::Protect(_, Protection::Separate(_)))
                };
                self.rework(rework, binds).await
            }
            (Repair::Reorder, Rework::Reorder(_), _) => {
                self.rework(rework, Repair::is_placement).await
            }
            _ => Vec::new(),
        }
    }

    /// CHEF tells a side effect from a desired one by whether it supports a link (section 7.1).
    fn is_side_effect(&self, threat: Threat) -> bool {
        let source = Some((threat.step, threat.effect));
        let mut links = self.links_from(threat.step).filter_map(|need| self.condition(need).link);
        links.all(|link| link.producer != source)
    }

    /// Adds a white knight: a new producer, which the threat then has to precede.
    async fn recover(&mut self, threat: Threat) -> Vec<PartialPlan> {
        let mut plans = Vec::new();
        for plan in
            self.rework(Rework::Relink(threat.link), |f| matches!(f, Fix::NewStep(..))).await
        {
            self.travel(plan).await;
            if self.condition(threat.link).link.is_none()
                || !self.is_threat(threat)
                || self.refine(Fix::Protect(threat, Protection::Demote))
            {
                plans.push(self.plan());
            }
        }
        plans
    }
}
