//! An entity is an object for as long as it has a certain component.

use std::collections::HashMap;
use std::sync::Arc;

use bevy_ecs::prelude::*;
use spa::{Declared, Object, ProblemError};

use crate::plugin::Installer;
use crate::refusal::refuse;
use crate::shared::SharedFacts;
use crate::statements::Source;

pub(crate) type Naming<D, C> = Arc<dyn Fn(Entity, &C) -> Object<D> + Send + Sync>;

#[derive(Resource)]
struct Objects<D: Declared> {
    by_source: HashMap<Source, Object<D>>,
    /// How many sources each object has.
    counts: HashMap<Object<D>, usize>,
}

impl<D: Declared> Objects<D> {
    /// Makes `source` stand for `new`, or for nothing.
    fn replace(
        &mut self,
        source: Source,
        new: Option<Object<D>>,
        facts: &mut SharedFacts<D>,
    ) -> Result<(), ProblemError> {
        if self.by_source.get(&source) == new.as_ref() {
            return Ok(());
        }
        let old = self.by_source.remove(&source);
        if let Some(new) = new {
            facts.edit(|problem| problem.add_object(&new))?;
            *self.counts.entry(new.clone()).or_default() += 1;
            facts.statements.restate(&[new.clone()].into(), &mut facts.world);
            facts.arrived.insert(new.clone());
            self.by_source.insert(source, new);
        }
        let Some(old) = old else { return Ok(()) };
        match self.counts.remove(&old) {
            Some(count @ 2..) => drop(self.counts.insert(old, count - 1)),
            _ => facts.edit(|problem| problem.remove_object(&old))?,
        }
        Ok(())
    }
}

pub(crate) fn install<D: Declared, C: Component>(installer: &mut Installer, name: Naming<D, C>) {
    let (binding, world) = (installer.next_position(), installer.app.world_mut());
    world.get_resource_or_insert_with(|| Objects::<D> {
        by_source: HashMap::new(),
        counts: HashMap::new(),
    });
    let add = move |commands: &mut Commands,
                    (objects, facts): (&mut Objects<D>, &mut SharedFacts<D>),
                    (entity, component): (Entity, &C)| {
        let object = Some(name(entity, component));
        refuse::<D>(commands, entity, objects.replace((entity, binding), object, facts).err());
    };
    // Entities that are older than the plugin.
    let mut old = bevy_ecs::system::SystemState::<(Tables<D>, Query<(Entity, &C)>)>::new(world);
    if let Ok(((mut commands, mut objects, mut facts), all)) = old.get_mut(world) {
        all.iter().for_each(|it| add(&mut commands, (&mut objects, &mut facts), it));
    }
    old.apply(world);

    world.add_observer(move |new: On<Insert<C>>, tables: Tables<D>, all: Query<(Entity, &C)>| {
        let (mut commands, mut objects, mut facts) = tables;
        all.get(new.entity)
            .into_iter()
            .for_each(|it| add(&mut commands, (&mut objects, &mut facts), it));
    });
    world.add_observer(move |gone: On<Remove<C>>, tables: Tables<D>| {
        let (mut commands, mut objects, mut facts) = tables;
        let error = objects.replace((gone.entity, binding), None, &mut facts).err();
        refuse::<D>(&mut commands, gone.entity, error);
    });
}

type Tables<'w, 's, D> = (Commands<'w, 's>, ResMut<'w, Objects<D>>, ResMut<'w, SharedFacts<D>>);
