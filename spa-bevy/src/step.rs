//! A running step is an entity, which the game works on and answers.

use bevy_ecs::prelude::*;
use spa::Domain;
use spa::execute::{Step, StepId};

/// A step that an [`Agent`](crate::Agent) has started. Carry it out, and then call
/// [`finish`](Self::finish) or [`fail`](Self::fail); the first answer counts.
///
/// It is on an entity of its own, which can hold the game's timers and the like. That entity is despawned
/// when the step has been answered or its agent has gone. To despawn it earlier is to fail the step.
#[derive(Component, Debug)]
pub struct RunningStep<D: Domain> {
    agent: Entity,
    step: Step<D>,
    pub(crate) answer: Option<Answer>,
    pub(crate) is_cancelled: bool,
    pub(crate) is_held: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Finished,
    Failed,
}

impl<D: Domain> RunningStep<D> {
    pub(crate) fn new(agent: Entity, step: Step<D>) -> Self {
        Self { agent, step, answer: None, is_cancelled: false, is_held: false }
    }

    /// The entity that acts.
    pub fn agent(&self) -> Entity {
        self.agent
    }

    /// What to do.
    pub fn action(&self) -> &D::Action {
        self.step.action()
    }

    /// What the executor calls it. A restored step has the id that it was saved with.
    pub fn id(&self) -> StepId {
        self.step.id()
    }

    /// Answers that the action has had its effects.
    pub fn finish(&mut self) {
        self.answer.get_or_insert(Answer::Finished);
    }

    /// Answers that the action has not worked, or has been stopped.
    pub fn fail(&mut self) {
        self.answer.get_or_insert(Answer::Failed);
    }

    /// Keeps the step running after [`StepCancelled`], until it is answered: a jump has to land first.
    /// Call it at any time up to that event's observers.
    pub fn hold(&mut self) {
        self.is_held = true;
    }

    /// Whether [`StepCancelled`] has been triggered for it.
    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled
    }
}

/// An agent has started a step, or has been restored in the middle of one.
#[derive(EntityEvent, Debug)]
#[non_exhaustive]
pub struct StepStarted<D: Domain> {
    /// The entity that acts, which is the event's target.
    #[event_target]
    pub agent: Entity,
    /// The entity with the [`RunningStep`].
    pub step: Entity,
    /// What to do.
    pub action: D::Action,
}

/// A running step [should stop](spa::execute::Executor::to_cancel). It fails as soon as the observers
/// have run, unless it is finished or [held](RunningStep::hold) by then.
#[derive(EntityEvent, Debug)]
#[non_exhaustive]
pub struct StepCancelled<D: Domain> {
    /// The entity that acts, which is the event's target.
    #[event_target]
    pub agent: Entity,
    /// The entity with the [`RunningStep`].
    pub step: Entity,
    /// What to stop.
    pub action: D::Action,
}
