//! From a decision of a lifted plan to the parent and sibling plans (section 4.3).

use crate::plan::{Change, Closure, Cursor, Decision, Flaw, PartialPlan, Reason, Source};
use crate::refine::Fix;

/// What the paper's `RetractRefinement` puts on the frontier.
#[derive(Debug)]
pub(crate) struct Retraction {
    /// To be retracted further.
    pub parent: PartialPlan,
    /// To be refined. With the retracted plan, they cover every ground plan of the parent.
    pub siblings: Vec<PartialPlan>,
}

impl Closure<'_> {
    /// Whether no other decision depends on this one.
    pub fn is_exposed(&self, decision: &Decision) -> bool {
        let is_detached = |step| {
            let step = self.step(step);
            step.consumes == 0 && step.protections == 0
        };
        !self.has_dependants(decision)
            && match decision.reason() {
                Reason::Protect(_) => true,
                Reason::Establish(need) => {
                    // A step goes with its last link, so then nothing may depend on the step either.
                    let may_lose_link = |step| self.step(step).produces > 1 || is_detached(step);
                    self.condition(need).link.is_some_and(|link| link.protections == 0)
                        && self.producer(need).is_none_or(may_lose_link)
                }
                Reason::AddStep(step) => self.step(step).produces == 0 && is_detached(step),
            }
    }

    /// The reasons of the exposed decisions, newest first. Only the null plan has none.
    pub fn exposed(&self) -> impl Iterator<Item = Reason> {
        let decisions = self.frames().iter().rev().map(|frame| &frame.decision);
        decisions.filter(|it| self.is_exposed(it)).map(Decision::reason)
    }
}

impl Cursor<'_> {
    /// The paper's `RemoveStructure`: moves to the plan without an exposed decision. Gives the flaw
    /// that this reopens and the fix that it had, or `None` for a step that served nothing.
    pub async fn remove_structure(&mut self, reason: Reason) -> Option<(Flaw, Fix)> {
        self.report(Change::Retracting(reason));
        self.meter.charge(self.frames().len());
        let frame = self.frames().iter().rfind(|frame| frame.decision.reason() == reason)?;
        let (position, mut idle_step) = (frame.position, None);
        let reopened = match frame.decision.clone() {
            Decision::AddStep { .. } => None,
            Decision::Protect(threat, by) => Some((Flaw::Threat(threat), Fix::Protect(threat, by))),
            Decision::Establish(need, Source::Step(id, effect)) if self.step(id).produces == 1 => {
                idle_step = Some(self.step(id).position);
                Some((Flaw::Open(need), Fix::NewStep(need, self.step(id).action, effect)))
            }
            Decision::Establish(need, source) => Some((Flaw::Open(need), Fix::Reuse(need, source))),
        };
        self.strike_out([position].into_iter().chain(idle_step)).await;
        reopened
    }

    /// The paper's `RetractRefinement`, for an exposed decision. The cursor ends on the parent.
    pub async fn retract_refinement(&mut self, reason: Reason) -> Retraction {
        let siblings = match self.remove_structure(reason).await {
            Some((flaw, retracted)) => self.correct_flaw(flaw, |fix| *fix != retracted).await,
            // A step from generous fitting fixed no flaw. The one alternative is to do without it.
            None => vec![self.plan()],
        };
        Retraction { parent: self.plan(), siblings }
    }
}
