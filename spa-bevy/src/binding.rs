//! A binding keeps facts or a number in step with a component.

use std::sync::Arc;

use bevy_ecs::prelude::*;
use spa::Domain;

use crate::agent::Agent;
use crate::plugin::{Installer, Stage};
use crate::refusal::refuse;
use crate::shared::SharedFacts;
use crate::statements::Statement;

/// What a component stands for.
pub(crate) type Reading<D, C> = Arc<dyn Fn(Entity, &C) -> Vec<Statement<D>> + Send + Sync>;

/// An agent that is new has heard nothing from the components that its entity already has.
type Stale<D, C> = Or<(Changed<C>, Changed<Agent<D>>)>;

/// Binds `C` on an agent's entity to what that agent knows.
pub(crate) fn own<D: Domain, C: Component>(installer: &mut Installer, read: Reading<D, C>) {
    let binding = installer.next_position();
    let tell = move |mut commands: Commands,
                     mut facts: ResMut<SharedFacts<D>>,
                     mut agents: Query<(Entity, &C, &mut Agent<D>), Stale<D, C>>| {
        for (entity, component, mut agent) in &mut agents {
            let (new, agent) = (read(entity, component), agent.bypass_change_detection());
            note_predicates(facts.bypass_change_detection(), &new);
            let errors = agent.statements.replace((entity, binding), new, &mut agent.executor);
            refuse::<D>(&mut commands, entity, errors);
        }
    };
    installer.append(Stage::Bind, tell);
    installer.app.add_observer(move |gone: On<Remove<C>>, mut agents: Query<&mut Agent<D>>| {
        if let Ok(agent) = agents.get_mut(gone.entity).map(Mut::into_inner) {
            agent.statements.replace((gone.entity, binding), Vec::new(), &mut agent.executor);
        }
    });
}

/// Binds `C` on any entity to what every agent knows.
pub(crate) fn shared<D: Domain, C: Component>(installer: &mut Installer, read: Reading<D, C>) {
    let binding = installer.next_position();
    let tell = move |mut commands: Commands,
                     mut facts: ResMut<SharedFacts<D>>,
                     changed: Query<(Entity, &C), Changed<C>>| {
        for (entity, component) in &changed {
            let (new, facts) = (read(entity, component), &mut *facts);
            note_predicates(facts, &new);
            let errors = facts.statements.replace((entity, binding), new, &mut facts.world);
            refuse::<D>(&mut commands, entity, errors);
        }
    };
    installer.append(Stage::Bind, tell);
    installer.app.add_observer(move |gone: On<Remove<C>>, facts: ResMut<SharedFacts<D>>| {
        let facts = facts.into_inner();
        facts.statements.replace((gone.entity, binding), Vec::new(), &mut facts.world);
    });
}

fn note_predicates<D: Domain>(facts: &mut SharedFacts<D>, statements: &[Statement<D>]) {
    for statement in statements {
        if let Statement::Fact(fact) = statement
            && !facts.bound.contains(fact.name())
        {
            facts.bound.insert(fact.name().into());
        }
    }
}
