//! Steps go out to the game, and its answers come back.
//!
//! An observer may despawn anything, so an agent is looked up again after each event.

use bevy_ecs::prelude::*;
use spa::Domain;
use spa::execute::{Step, StepId};

use crate::agent::Agent;
use crate::inspection::log_changes;
use crate::shared::SharedFacts;
use crate::statements::Touched;
use crate::step::{Answer, RunningStep, StepCancelled, StepStarted};

/// Ends the steps that the game has answered or despawned.
pub(crate) fn collect_answers<D: Domain>(
    mut commands: Commands,
    mut agents: Query<(Entity, &mut Agent<D>)>,
    steps: Query<&RunningStep<D>>,
) {
    let answer = |&(id, step): &(StepId, Entity)| {
        Some((id, steps.get(step).map_or(Some(Answer::Failed), |it| it.answer)?))
    };
    for (entity, mut agent) in &mut agents {
        while let Some((id, answer)) = agent.steps.iter().find_map(answer) {
            if let Some(step) = end(entity, &mut agent, id, answer) {
                commands.entity(step).try_despawn();
            }
        }
    }
}

/// Reports a step's end, and gives its entity.
fn end<D: Domain>(
    entity: Entity,
    agent: &mut Agent<D>,
    id: StepId,
    answer: Answer,
) -> Option<Entity> {
    let (facts, numbers) = spa::__private::touched_by(&mut agent.executor, id);
    agent.touched.push(Touched(facts, numbers));
    let report = match answer {
        Answer::Finished => agent.executor.finished(id),
        Answer::Failed => agent.executor.failed(id),
    };
    // It is refused only if the game has made the report itself.
    if report.is_ok() {
        tracing::debug!(agent = %entity, step = %id, ?answer, "step ended");
    }
    let at = agent.steps.iter().position(|step| step.0 == id)?;
    Some(agent.steps.remove(at).1)
}

/// An agent's steps go with it.
pub(crate) fn drop_steps<D: Domain>(
    gone: On<Discard<Agent<D>>>,
    mut commands: Commands,
    agents: Query<&Agent<D>>,
) {
    for step in agents.get(gone.entity).into_iter().flat_map(Agent::steps) {
        commands.entity(step).try_despawn();
    }
}

/// Cancels and starts steps, for one agent after another in the order in which they joined.
pub(crate) fn dispatch<D: Domain>(world: &mut World, agents: &mut QueryState<(Entity, &Agent<D>)>) {
    let seats = agents.iter(world).filter_map(|(entity, agent)| Some((agent.seat?, entity)));
    let mut due = Vec::from_iter(seats.filter(|(seat, _)| seat.has_news));
    due.sort_unstable_by_key(|(seat, _)| seat.number);
    for (_, agent) in due {
        serve::<D>(world, agent);
    }
}

/// `None` if the agent goes meanwhile.
fn serve<D: Domain>(world: &mut World, entity: Entity) -> Option<()> {
    let agent = quietly::<D, _>(world, entity, |agent| {
        (Vec::from_iter(agent.running()), agent.steps.clone())
    });
    let (running, known) = agent?;
    // The executor has been restored, or the game has made reports to it.
    for &(id, _) in known.iter().filter(|it| running.iter().all(|step| step.id() != it.0)) {
        close::<D>(world, entity, id, Answer::Failed)?;
    }
    for step in running.into_iter().filter(|step| known.iter().all(|it| it.0 != step.id())) {
        announce(world, entity, step)?;
    }
    for step in quietly::<D, _>(world, entity, |agent| agent.executor.to_cancel())? {
        cancel(world, entity, step)?;
    }
    let mut agent = world.get_mut::<Agent<D>>(entity)?;
    if log_changes(entity, agent.bypass_change_detection()) {
        agent.set_changed();
    }
    let ready = |agent: &mut Agent<D>| {
        if agent.steps.len() < agent.max_steps { agent.executor.ready() } else { Vec::new() }
    };
    for step in quietly(world, entity, ready)? {
        let start = |agent: &mut Agent<D>| {
            agent.steps.len() < agent.max_steps && agent.executor.started(step.id()).is_ok()
        };
        if quietly(world, entity, start)? {
            announce(world, entity, step)?;
        }
    }
    Some(())
}

/// Works on an agent, without marking it as changed.
fn quietly<D: Domain, T>(
    world: &mut World,
    entity: Entity,
    job: impl FnOnce(&mut Agent<D>) -> T,
) -> Option<T> {
    Some(job(world.get_mut::<Agent<D>>(entity)?.bypass_change_detection()))
}

fn announce<D: Domain>(world: &mut World, agent: Entity, step: Step<D>) -> Option<()> {
    let (id, action) = (step.id(), step.action().clone());
    tracing::debug!(%agent, step = %id, %action, "step started");
    // The agent must know the entity before any observer of the component runs.
    let entity = world.spawn_empty().id();
    let Some(mut owner) = world.get_mut::<Agent<D>>(agent) else {
        world.despawn(entity);
        return None;
    };
    owner.steps.push((id, entity));
    world.entity_mut(entity).insert(RunningStep::new(agent, step));
    world.get::<RunningStep<D>>(entity)?;
    world.trigger(StepStarted::<D> { agent, step: entity, action });
    world.flush();
    Some(())
}

fn cancel<D: Domain>(world: &mut World, agent: Entity, step: Step<D>) -> Option<()> {
    let &(id, entity) = world.get::<Agent<D>>(agent)?.steps.iter().find(|it| it.0 == step.id())?;
    if let Some(mut running) = world.get_mut::<RunningStep<D>>(entity).filter(|it| !it.is_cancelled)
    {
        running.is_cancelled = true;
        tracing::debug!(%agent, step = %id, action = %step, "step cancelled");
        world.trigger(StepCancelled::<D> { agent, step: entity, action: step.action().clone() });
        world.flush();
    }
    match world.get::<RunningStep<D>>(entity) {
        // The bindings have yet to read what a finished step has changed.
        Some(step) if step.is_held || step.answer == Some(Answer::Finished) => Some(()),
        _ => close::<D>(world, agent, id, Answer::Failed),
    }
}

/// Ends a step after the bindings have run, so that the next one can start in the same frame.
fn close<D: Domain>(world: &mut World, entity: Entity, id: StepId, answer: Answer) -> Option<()> {
    let step = world.try_resource_scope(|world, facts: Mut<SharedFacts<D>>| {
        let mut agent = world.get_mut::<Agent<D>>(entity)?;
        let step = end(entity, &mut agent, id, answer);
        agent.correct(&facts);
        step
    })??;
    world.try_despawn(step).ok();
    Some(())
}
