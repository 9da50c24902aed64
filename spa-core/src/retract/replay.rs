//! Replay makes retracted decisions again, wherever the flaws that they fixed come back.

use crate::model::{ActionId, PredicateId};
use crate::plan::{
    Closure, Cursor, Decision, Flaw, Frame, Need, Protection, Source, StepId, Threat,
};
use crate::refine::Fix;

#[derive(Debug)]
struct UndoneLink {
    need: Need,
    source: Source,
    literal: (PredicateId, bool),
}

/// The decisions that a rework retracted.
#[derive(Debug, Default)]
pub(super) struct Undone {
    /// The step that is being replaced. The step that takes over may get the same id.
    step: Option<(StepId, ActionId)>,
    links: Vec<UndoneLink>,
    protections: Vec<(Threat, Protection)>,
}

fn literal(plan: &Closure<'_>, need: Need) -> (PredicateId, bool) {
    (plan.condition(need).predicate, plan.condition(need).positive)
}

impl Undone {
    /// `plan` still holds the decisions.
    pub fn new(plan: &Closure<'_>, frames: &[&Frame]) -> Self {
        let mut undone = Self::default();
        for frame in frames {
            match frame.decision.clone() {
                Decision::AddStep { step, action, .. } => undone.step = Some((step, action)),
                Decision::Establish(need, source) => {
                    undone.links.push(UndoneLink { need, source, literal: literal(plan, need) });
                }
                Decision::Protect(threat, by) => undone.protections.push((threat, by)),
            }
        }
        undone
    }

    fn is_replaced(&self, step: StepId) -> bool {
        self.step.is_some_and(|(replaced, _)| replaced == step)
    }

    /// The fix that would bring back what was retracted.
    pub fn former_fix(&self, flaw: Flaw) -> Option<Fix> {
        match flaw {
            Flaw::Threat(threat) => {
                let &(_, protection) = self.protections.iter().find(|(t, _)| *t == threat)?;
                Some(Fix::Protect(threat, protection))
            }
            Flaw::Open(need) => {
                let link = self.links.iter().find(|link| link.need == need)?;
                Some(match (&link.source, self.step) {
                    (&Source::Step(_, effect), Some((_, action))) => {
                        Fix::NewStep(need, action, effect)
                    }
                    (source, _) => Fix::Reuse(need, source.clone()),
                })
            }
        }
    }
}

impl Cursor<'_> {
    /// Replays what is consistent of `undone`, with `replacement` in the place of a replaced step.
    /// Each decision is an ordinary refinement. Says whether there were links and all are as they
    /// were.
    pub(super) async fn replay(&mut self, undone: &Undone, replacement: Option<StepId>) -> bool {
        let mut restored = Vec::new();
        for UndoneLink { need, source, literal: wanted } in &undone.links {
            if undone.is_replaced(need.step) {
                let needs = replacement.map(|step| self.needs(step)).into_iter().flatten();
                let alike: Vec<Need> =
                    needs.filter(|&need| literal(self, need) == *wanted).collect();
                let _ = alike.into_iter().any(|need| self.link(need, source));
            } else if source.step().is_some_and(|step| undone.is_replaced(step)) {
                if replacement.is_some() {
                    self.link_from(*need, replacement);
                }
            } else if self.link(*need, source) {
                restored.push(*need);
            } else if source.step().is_none() {
                // The old fact no longer fits, but the same fact about another object may.
                self.link_from(*need, None);
            }
            self.tick().await;
        }
        for &(threat, protection) in &undone.protections {
            // Where a link has a new producer, its old protections say nothing.
            if restored.contains(&threat.link) && self.is_threat(threat) {
                self.refine(Fix::Protect(threat, protection));
            }
            self.tick().await;
        }
        !restored.is_empty() && restored.len() == undone.links.len()
    }

    /// Links a condition, if it is open and the link is consistent.
    fn link(&mut self, need: Need, source: &Source) -> bool {
        self.is_open(need) && self.refine(Fix::Reuse(need, source.clone()))
    }

    /// Makes the first consistent link from `producer`, where `None` is the initial step.
    fn link_from(&mut self, need: Need, producer: Option<StepId>) {
        for fix in self.fixes(Flaw::Open(need)) {
            if let Fix::Reuse(_, source) = fix
                && source.step() == producer
                && self.link(need, &source)
            {
                return;
            }
        }
    }
}
