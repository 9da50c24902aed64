//! Foragers in a headless Bevy world: entities are the planner's objects, and each forager's
//! executor is a component. They all want the nearest berry, so most of them have to think again.
//!
//! Run it with `cargo run --manifest-path examples/bevy/Cargo.toml`.

use bevy_ecs::prelude::*;
use spa::execute::{Executor, Status, Step};
use spa::{Budget, Planner};

spa::domain! {
    mod wood {
        type Glade;
        type Berry;

        pred at(glade: Glade);
        pred trail(from: Glade, to: Glade);
        pred grows(berry: Berry, glade: Glade);
        pred fed();

        action walk(from: Glade, to: Glade) {
            pre: at(from), trail(from, to);
            add: at(to);
            del: at(from);
        }

        action eat(berry: Berry, glade: Glade) {
            pre: at(glade), grows(berry, glade);
            add: fed();
            del: grows(berry, glade);
        }
    }
}

use wood::{Action, Glade};

const FRAME_BUDGET: Budget = Budget::work(100_000);
const FRAMES_PER_STEP: u32 = 3;

#[derive(Resource, Default)]
struct SharedPlanner(Planner);

#[derive(Component)]
struct Berry {
    glade: Entity,
}

#[derive(Component)]
struct Mind(Executor<wood::Domain>);

/// The step that a forager is busy with.
#[derive(Component)]
struct Doing {
    step: Step<wood::Domain>,
    frames_left: u32,
}

/// Tells every forager which berries have come and gone.
fn sense(
    mut minds: Query<&mut Mind>,
    new: Query<(Entity, &Berry), Added<Berry>>,
    mut gone: RemovedComponents<Berry>,
) -> Result {
    for berry in gone.read().map(wood::Berry::new) {
        for mut mind in &mut minds {
            mind.0.edit(|problem| problem.remove_object(&berry))?;
        }
    }
    for (entity, Berry { glade }) in &new {
        let berry = wood::Berry::new(entity);
        for mut mind in &mut minds {
            mind.0.edit(|problem| problem.add_object(&berry))?;
            mind.0.observe(wood::grows(&berry, Glade::new(*glade)))?;
        }
    }
    Ok(())
}

/// Shares one budget among the foragers, and stops and starts their steps.
fn think(
    mut commands: Commands,
    planner: Res<SharedPlanner>,
    mut minds: Query<(Entity, &mut Mind)>,
) -> Result {
    let mut budget = FRAME_BUDGET;
    for (forager, mut mind) in &mut minds {
        let Mind(mind) = &mut *mind;
        mind.update(&planner.0, &mut budget);
        for step in mind.to_cancel() {
            println!("{forager} gives up {step}");
            mind.failed(step.id())?;
            commands.entity(forager).remove::<Doing>();
        }
        // A forager does one thing at a time, even if the plan allows more.
        if mind.running().next().is_none()
            && let Some(step) = mind.ready().into_iter().next()
        {
            mind.started(step.id())?;
            commands.entity(forager).insert(Doing { step, frames_left: FRAMES_PER_STEP });
        }
    }
    Ok(())
}

fn act(mut commands: Commands, mut foragers: Query<(Entity, &mut Mind, &mut Doing)>) -> Result {
    let mut eaten = Vec::new();
    for (forager, mut mind, mut doing) in &mut foragers {
        doing.frames_left = doing.frames_left.saturating_sub(1);
        if doing.frames_left > 0 {
            continue;
        }
        if let Action::Eat { berry, .. } = doing.step.action() {
            // The action hands back the entity that the object was made from.
            let &berry = berry.key::<Entity>().ok_or("a berry is an entity")?;
            if eaten.contains(&berry) {
                // Too slow. The next frame's `sense` will doom the step.
                continue;
            }
            eaten.push(berry);
            commands.entity(berry).despawn();
        }
        println!("{forager} did {}", doing.step);
        mind.0.finished(doing.step.id())?;
        commands.entity(forager).remove::<Doing>();
    }
    Ok(())
}

fn main() -> Result {
    let mut world = World::new();
    world.init_resource::<SharedPlanner>();
    let glades: Vec<Entity> = (0..4).map(|_| world.spawn_empty().id()).collect();
    let trail = |from: Entity, to: Entity| wood::trail(Glade::new(from), Glade::new(to));
    let hungry = spa::problem! {
        domain: wood;
        objects: ..glades.iter().copied().map(Glade::new);
        init: at({Glade::new(glades[0])}),
            ..glades.windows(2).flat_map(|ends| [trail(ends[0], ends[1]), trail(ends[1], ends[0])]);
        goal: fed();
    }?;
    world.spawn_batch([(); 3].map(|()| Mind(Executor::new(hungry.clone()).max_tries(3))));
    world.spawn_batch([Berry { glade: glades[1] }, Berry { glade: glades[3] }]);

    let mut schedule = Schedule::default();
    schedule.add_systems((sense, think, act).chain());
    for frame in 0..100 {
        if frame == 30 {
            // One forager has had no plan for a while, and now recovers.
            println!("a berry ripens: {}", world.spawn(Berry { glade: glades[2] }).id());
        }
        schedule.run(&mut world);
        world.clear_trackers();
        let mut minds = world.query::<&mut Mind>();
        if minds.iter_mut(&mut world).all(|mut mind| mind.0.status() == Status::Done) {
            println!("everyone is fed after {frame} frames");
            return Ok(());
        }
    }
    Err("a forager is still hungry".into())
}
