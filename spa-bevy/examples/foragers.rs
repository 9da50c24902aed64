//! Foragers in a headless app. They all want the nearest berry, so most of them have to think again.
//!
//! Run it with `cargo run --example foragers`.

use bevy_app::prelude::*;
use bevy_ecs::prelude::*;
use spa::execute::Status;
use spa_bevy::{Agent, RunningStep, SpaPlugin, SpaSystems, StepStarted};

spa::domain! {
    mod wood {
        type Glade;
        type Berry;

        pred at(glade: Glade);
        pred trail(from: Glade, to: Glade);
        pred grows(berry: Berry, glade: Glade);
        pred fed;

        action walk(from: Glade, to: Glade) {
            pre: at(from), trail(from, to);
            add: at(to);
            del: at(from);
        }

        action eat(berry: Berry, glade: Glade) {
            pre: at(glade), grows(berry, glade);
            add: fed;
            del: grows(berry, glade);
        }
    }
}

type Forager = Agent<wood::Domain>;

#[derive(Component)]
struct Glade {
    trails: Vec<Entity>,
}

#[derive(Component)]
struct Berry {
    glade: Entity,
}

#[derive(Component)]
struct At(Entity);

#[derive(Component)]
struct FramesLeft(u32);

fn plugin() -> SpaPlugin<wood::Domain> {
    let glade = wood::Glade::new::<Entity>;
    SpaPlugin::default()
        .objects(move |entity, _: &Glade| glade(entity))
        .objects(|entity, _: &Berry| wood::Berry::new(entity))
        .shared_facts(move |from, it: &Glade| {
            Vec::from_iter(it.trails.iter().map(|&to| wood::trail(glade(from), glade(to))))
        })
        .shared_facts(move |berry, it: &Berry| {
            [wood::grows(wood::Berry::new(berry), glade(it.glade))]
        })
        .own_facts(move |_, at: &At| [wood::at(glade(at.0))])
}

fn start_timer(started: On<StepStarted<wood::Domain>>, mut commands: Commands) {
    commands.entity(started.step).insert(FramesLeft(3));
}

fn act(
    mut commands: Commands,
    mut steps: Query<(&mut RunningStep<wood::Domain>, &mut FramesLeft)>,
    mut places: Query<&mut At>,
) -> Result {
    let mut eaten = Vec::new();
    for (mut step, mut left) in &mut steps {
        left.0 = left.0.saturating_sub(1);
        // An action hands back the entities that its objects were made from.
        match step.action() {
            _ if left.0 > 0 => continue,
            wood::Action::Walk { to, .. } => {
                places.get_mut(step.agent())?.0 = *to.key().ok_or("a glade is an entity")?;
            }
            wood::Action::Eat { berry, .. } => {
                let berry: Entity = *berry.key().ok_or("a berry is an entity")?;
                if eaten.contains(&berry) {
                    // Too slow. With the berry gone, the step is cancelled in the next frame.
                    continue;
                }
                eaten.push(berry);
                commands.entity(berry).despawn();
            }
        }
        step.finish();
    }
    Ok(())
}

fn main() -> Result {
    tracing_subscriber::fmt().with_max_level(tracing::Level::DEBUG).without_time().init();
    let mut app = App::new();
    app.add_plugins(plugin())
        .add_observer(start_timer)
        .add_systems(Update, act.in_set(SpaSystems::Act));

    let world = app.world_mut();
    let glades = [(); 4].map(|()| world.spawn_empty().id());
    for (at, &glade) in glades.iter().enumerate() {
        let neighbours = [at.wrapping_sub(1), at + 1].into_iter().filter_map(|it| glades.get(it));
        world.entity_mut(glade).insert(Glade { trails: neighbours.copied().collect() });
    }
    world.spawn_batch([1, 3].map(|at| Berry { glade: glades[at] }));
    let forager =
        || Forager::default().with_options(|it| it.max_tries(3)).with_goal(wood::fed(), 0);
    let foragers = [(); 3].map(|()| world.spawn((forager(), At(glades[0]))).id());

    for frame in 0..100 {
        if frame == 30 {
            // One forager has had no plan for a while, and now recovers.
            app.world_mut().spawn(Berry { glade: glades[2] });
        }
        app.update();
        let status = |entity| app.world().get::<Forager>(entity).map(Forager::status);
        if foragers.into_iter().all(|entity| status(entity) == Some(&Status::Done)) {
            println!("everyone is fed after {frame} frames");
            return Ok(());
        }
    }
    Err("a forager is still hungry".into())
}
