//! Replay makes retracted decisions again, wherever the flaws that they fixed come back.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use crate::model::{ActionId, ObjectId, PredicateId};
use crate::plan::{
    Closure, Cursor, Decision, Flaw, Need, PartialPlan, Protection, Source, StepId, Threat,
};
use crate::refine::Fix;

type Objects = SmallVec<[Option<ObjectId>; 4]>;

#[derive(Debug)]
struct UndoneStep {
    action: ActionId,
    origin: Option<u32>,
    args: Objects,
}

#[derive(Debug)]
struct UndoneLink {
    source: Source,
    literal: (PredicateId, bool),
}

/// The decisions that a rework retracted, under the ids that their steps had then.
#[derive(Debug)]
pub(super) struct Undone {
    steps: BTreeMap<StepId, UndoneStep>,
    links: BTreeMap<Need, UndoneLink>,
    protections: Vec<(Threat, Protection)>,
    /// A step that must not come back.
    replaced: Option<StepId>,
}

/// One replay in progress.
struct Replay<'u> {
    undone: &'u Undone,
    /// The step that the rework added.
    stand_in: Option<StepId>,
    /// The new ids of the steps that are back.
    restored: BTreeMap<StepId, StepId>,
    /// Old links to try: the old condition, and the one in the present plan.
    pending: Vec<(Need, Need)>,
}

fn objects(plan: &Closure<'_>, step: StepId) -> Objects {
    plan.arguments(step).map(|arg| plan.resolve(arg).as_object()).collect()
}

/// Makes the first consistent link from `producer`, where `None` is the initial step.
fn link_from(cursor: &mut Cursor<'_>, need: Need, producer: Option<StepId>) {
    for fix in cursor.fixes(Flaw::Open(need)) {
        let is_wanted = matches!(&fix, Fix::Reuse(_, source) if source.step() == producer);
        if is_wanted && cursor.refine(fix, None) {
            return;
        }
    }
}

impl Undone {
    /// `plan` still holds the decisions.
    pub fn new(plan: &Closure<'_>, decisions: Vec<Decision>, replaced: Option<StepId>) -> Self {
        let (mut steps, mut links, mut protections) = (BTreeMap::new(), BTreeMap::new(), vec![]);
        for decision in decisions {
            match decision {
                Decision::AddStep { step, action, origin } => {
                    steps.insert(step, UndoneStep { action, origin, args: objects(plan, step) });
                }
                Decision::Establish(need, source) => {
                    let literal = (plan.condition(need).predicate, plan.condition(need).positive);
                    links.insert(need, UndoneLink { source, literal });
                }
                Decision::Protect(threat, protection) => protections.push((threat, protection)),
            }
        }
        Self { steps, links, protections, replaced }
    }

    /// Whether a step or link that the flaw is about is gone.
    pub fn removes_part_of(&self, flaw: Flaw) -> bool {
        match flaw {
            Flaw::Open(need) => self.steps.contains_key(&need.step),
            Flaw::Threat(t) => self.links.contains_key(&t.link) || self.steps.contains_key(&t.step),
        }
    }

    /// The fix that would bring back what was retracted.
    pub fn former_fix(&self, flaw: Flaw) -> Option<Fix> {
        match flaw {
            Flaw::Threat(threat) => {
                let (_, protection) = self.protections.iter().find(|(t, _)| *t == threat)?;
                Some(Fix::Protect(threat, *protection))
            }
            Flaw::Open(need) => Some(match self.links.get(&need)?.source {
                Source::Step(step, effect) if self.steps.contains_key(&step) => {
                    Fix::NewStep(need, self.steps[&step].action, effect)
                }
                ref source => Fix::Reuse(need, source.clone()),
            }),
        }
    }
}

impl Replay<'_> {
    /// The id that a step of the old plan has now, if it is there.
    fn present(&self, step: StepId) -> Option<StepId> {
        if self.undone.steps.contains_key(&step) {
            self.restored.get(&step).copied()
        } else {
            Some(step)
        }
    }

    /// Queues the links whose consumer stayed, and offers the new step those that lost their use.
    fn seed(&mut self, plan: &Closure<'_>) {
        for (&old, link) in self.undone.links.iter().rev() {
            let has_stayed = self.present(old.step).is_some();
            let is_orphan = link.source.step().is_some_and(|step| self.present(step).is_none());
            let is_spare = Some(old.step) == self.undone.replaced
                || is_orphan && has_stayed && plan.condition(old).link.is_some();
            if is_spare {
                let needs = self.stand_in.into_iter().flat_map(|step| plan.needs(step));
                let alike = needs.filter(|&need| {
                    (plan.condition(need).predicate, plan.condition(need).positive) == link.literal
                });
                self.pending.extend(alike.map(|need| (old, need)));
            } else if has_stayed {
                self.pending.push((old, old));
            }
        }
    }

    /// Supports `need` as `old` was supported, if that is consistent.
    fn relink(&mut self, cursor: &mut Cursor<'_>, old: Need, need: Need) {
        let source = &self.undone.links[&old].source;
        let &Source::Step(producer, effect) = source else {
            // If the old fact no longer fits, the same fact about another object may.
            if !cursor.refine(Fix::Reuse(need, source.clone()), None) {
                link_from(cursor, need, None);
            }
            return;
        };
        if Some(producer) == self.undone.replaced {
            if self.stand_in.is_some() {
                link_from(cursor, need, self.stand_in);
            }
        } else if let Some(producer) = self.present(producer) {
            cursor.refine(Fix::Reuse(need, Source::Step(producer, effect)), None);
        } else {
            let UndoneStep { action, origin, args } = &self.undone.steps[&producer];
            let (parent, step) = (cursor.plan(), cursor.next_step());
            if cursor.refine(Fix::NewStep(need, *action, effect), *origin) {
                self.keep_if_unchanged(cursor, producer, step, args, &parent);
            }
        }
    }

    /// A step that is back with other objects is not the old step, and its links would not fit.
    fn keep_if_unchanged(
        &mut self,
        cursor: &mut Cursor<'_>,
        old: StepId,
        new: StepId,
        args: &Objects,
        parent: &PartialPlan,
    ) {
        let differs =
            |(now, then): (Option<_>, &Option<_>)| now.zip(*then).is_some_and(|(a, b)| a != b);
        if objects(cursor, new).into_iter().zip(args).any(differs) {
            return cursor.seek(parent);
        }
        self.restored.insert(old, new);
        let pairs = cursor.needs(new).map(|need| (Need { step: old, ..need }, need));
        self.pending.extend(pairs.filter(|(old, _)| self.undone.links.contains_key(old)));
    }

    fn protect(&self, cursor: &mut Cursor<'_>, old: Threat, protection: Protection) {
        let Some((consumer, step)) = self.present(old.link.step).zip(self.present(old.step)) else {
            return;
        };
        let threat = Threat { link: Need { step: consumer, ..old.link }, step, ..old };
        if cursor.condition(threat.link).link.is_some() && cursor.is_threat(threat) {
            cursor.refine(Fix::Protect(threat, protection), None);
        }
    }
}

impl Cursor<'_> {
    /// Replays what is consistent of `undone`. Each decision is an ordinary refinement.
    pub(super) async fn replay(&mut self, undone: &Undone, stand_in: Option<StepId>) {
        let mut replay = Replay { undone, stand_in, restored: BTreeMap::new(), pending: vec![] };
        replay.seed(self);
        while let Some((old, need)) = replay.pending.pop() {
            if self.condition(need).link.is_none() {
                replay.relink(self, old, need);
            }
            self.tick().await;
        }
        for &(threat, protection) in &undone.protections {
            // Where a link has a new producer, its old protections say nothing.
            let link = undone.links.get(&threat.link);
            let producer = link.map(|link| link.source.step().map(|step| replay.present(step)));
            let consumer = replay.present(threat.link.step);
            let now = consumer.map(|step| self.producer(Need { step, ..threat.link }).map(Some));
            if producer.is_none() || producer == now {
                replay.protect(self, threat, protection);
            }
            self.tick().await;
        }
    }
}
