//! A precedent is the way in which the old plan mostly fixed flaws of one kind. It lets an old plan
//! help with steps that it does not have: a new goal is first tried as the old goals were met.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::{ActionId, Call, PredicateId};
use crate::plan::{
    Closure, Cursor, Decision, Effect, Flaw, Need, PartialPlan, Protection, Source, StepId, Threat,
};
use crate::refine::Fix;

/// The work of counting one decision.
const VOTE_WORK: usize = 10;

/// A condition, apart from its objects.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Goal(PredicateId, bool),
    Precondition(ActionId, u32),
}

/// A flaw, apart from its objects: a condition, and the effect that threatens its link if one does.
type Kind = (Role, Option<(ActionId, Effect)>);

/// A fix, apart from its objects.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    Initial,
    Step(ActionId, Effect),
    Protect(Protection),
}

/// The default has no opinion on any fix.
#[derive(Default)]
pub(super) struct Precedents<'a> {
    old: &'a [Call],
    /// For each kind of flaw, the way that is ahead in a running majority vote, and its lead.
    votes: BTreeMap<Kind, (Way, u32)>,
    /// For each action of the old plan, the effects that support a link.
    purposes: BTreeMap<ActionId, BTreeSet<Effect>>,
}

impl<'a> Precedents<'a> {
    /// Those of the plan under the cursor. The null plan sets none.
    pub fn new(plan: &Cursor<'_>, old: &'a [Call]) -> Self {
        let (mut votes, mut purposes) = (BTreeMap::new(), BTreeMap::<_, BTreeSet<_>>::new());
        plan.meter.charge(VOTE_WORK * plan.frames().len());
        for frame in plan.frames() {
            let (flaw, way) = match frame.decision {
                Decision::AddStep { .. } => continue,
                Decision::Establish(need, Source::Initial(_)) => (Flaw::Open(need), Way::Initial),
                Decision::Establish(need, Source::Step(step, effect)) => {
                    let action = plan.step(step).action;
                    purposes.entry(action).or_default().insert(effect);
                    (Flaw::Open(need), Way::Step(action, effect))
                }
                Decision::Protect(threat, by) => (Flaw::Threat(threat), Way::Protect(by)),
            };
            let (ahead, lead) = votes.entry(kind(plan, flaw)).or_insert((way, 0));
            if *lead == 0 {
                *ahead = way;
            }
            *lead = if *ahead == way { *lead + 1 } else { *lead - 1 };
        }
        Self { old, votes, purposes }
    }

    /// The fix of a flaw that follows precedent, if there is just one. It depends on the plan alone,
    /// so a later call finds the same one again.
    pub fn fix(&self, cursor: &mut Cursor<'_>, flaw: Flaw) -> Option<Fix> {
        if self.votes.is_empty() {
            return None;
        }
        let &(way, _) = self.votes.get(&kind(cursor, flaw)).filter(|&&(_, lead)| lead > 0)?;
        match (flaw, way) {
            (Flaw::Open(need), Way::Initial) => cursor.sole_initial_fix(need),
            // Only for a goal, or a chain of preconditions could go on calling for steps.
            (Flaw::Open(need), Way::Step(action, effect)) if need.step == StepId::GOAL => {
                let may_reuse = cursor.fixes(flaw).iter().any(|fix| matches!(fix, Fix::Reuse(..)));
                (!may_reuse).then_some(Fix::NewStep(need, action, effect))
            }
            (
                Flaw::Threat(threat),
                Way::Protect(by @ (Protection::Demote | Protection::Promote)),
            ) => cursor.is_definite(threat).then_some(Fix::Protect(threat, by)),
            _ => None,
        }
    }

    /// Fixes a flaw by precedent if it can, and likewise the flaws that a new step brings. Gives each
    /// flaw that it fixed, with the plan that had it.
    pub async fn follow(&self, cursor: &mut Cursor<'_>, flaw: Flaw) -> Vec<(PartialPlan, Flaw)> {
        let (step, mut followed) = (cursor.next_step(), Vec::new());
        let mut follow = |cursor: &mut Cursor<'_>, flaw| {
            if let Some(fix) = self.fix(cursor, flaw) {
                let parent = cursor.plan();
                followed.extend(cursor.refine(fix).then_some((parent, flaw)));
            }
        };
        follow(cursor, flaw);
        if cursor.next_step() != step {
            for need in cursor.needs(step) {
                follow(cursor, Flaw::Open(need));
                cursor.tick().await;
            }
            cursor.scan().await;
            for threat in cursor.threats().to_vec() {
                if (threat.step == step || threat.link.step == step) && cursor.is_threat(threat) {
                    follow(cursor, Flaw::Threat(threat));
                    cursor.tick().await;
                }
            }
        }
        followed
    }

    /// Whether a fix adds a step for what was only a side effect in the old plan (section 7.1), or
    /// gives an old step another object than it had. A parameter that fitting has left free matches
    /// any condition, and seldom to any purpose.
    pub fn is_far_fetched(&self, plan: &Closure<'_>, fix: &Fix) -> bool {
        match *fix {
            Fix::NewStep(_, action, effect) => {
                self.purposes.get(&action).is_some_and(|purposes| !purposes.contains(&effect))
            }
            Fix::Reuse(need, Source::Step(step, effect)) => {
                let call = plan.step(step).origin.and_then(|origin| self.old.get(origin.index()));
                let Some(call) = call else { return false };
                let was = plan.effect_pattern(step, effect).bind(&call.args);
                let places = plan.effect_args(step, effect).into_iter().zip(was.args);
                places.zip(&plan.condition(need).args).any(|((offered, was), &needed)| {
                    let [offered, needed] =
                        [offered, needed].map(|arg| plan.resolve(arg).as_object());
                    offered.is_none() && needed.is_some_and(|needed| needed != was)
                })
            }
            Fix::Reuse(..) | Fix::Protect(..) => false,
        }
    }
}

fn kind(plan: &Closure<'_>, flaw: Flaw) -> Kind {
    let need @ Need { step, index } = flaw.need();
    let role = match step {
        StepId::GOAL => Role::Goal(plan.condition(need).predicate, plan.condition(need).positive),
        _ => Role::Precondition(plan.step(step).action, index),
    };
    match flaw {
        Flaw::Open(_) => (role, None),
        Flaw::Threat(Threat { step, effect, .. }) => (role, Some((plan.step(step).action, effect))),
    }
}
