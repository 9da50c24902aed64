//! The plugin in a real headless `App`.

mod bindings;
mod budget;
mod looking_in;
#[cfg(feature = "serde")]
mod saving;
mod steps;

use bevy_app::prelude::*;
use bevy_ecs::prelude::*;
use spa::execute::Status;
use spa_bevy::{
    Agent, Refusal, Refused, RunningStep, SpaPlugin, SpaSystems, StepCancelled, StepStarted,
};

spa::domain! {
    mod wood {
        type Glade;
        type Berry;
        pred at(glade: Glade);
        pred trail(from: Glade, to: Glade);
        pred grows(berry: Berry, glade: Glade);
        pred fed;

        action walk(from: Glade, to: Glade) { pre: at(from), trail(from, to); add: at(to); del: at(from); }
        action eat(berry: Berry, glade: Glade) {
            pre: at(glade), grows(berry, glade);
            add: fed;
            del: grows(berry, glade);
        }
    }
}

spa::domain! {
    mod inn {
        num thirst in 0..=100;
        num ale in 0..;
        pred sung;
        action drink { set: thirst -= 10, ale -= 1; }
        action sing { add: sung; }
    }
}

type Forager = Agent<wood::Domain>;
type Walking = RunningStep<wood::Domain>;

#[derive(Component)]
struct Glade(u32, Vec<u32>);

#[derive(Component, Clone)]
struct Berry(u32, u32);

#[derive(Component, Clone, Debug, PartialEq)]
struct At(u32);

#[derive(Component)]
struct Age(u32);

/// The events so far.
#[derive(Resource, Default)]
struct Log(Vec<String>);

fn plugin() -> SpaPlugin<wood::Domain> {
    let glade = wood::Glade::new::<u32>;
    SpaPlugin::default()
        .objects(move |_, it: &Glade| glade(it.0))
        .objects(|_, it: &Berry| wood::Berry::new(it.0))
        .shared_facts(move |_, it: &Glade| {
            Vec::from_iter(it.1.iter().map(|&to| wood::trail(glade(it.0), glade(to))))
        })
        .shared_facts(move |_, it: &Berry| [wood::grows(wood::Berry::new(it.0), glade(it.1))])
        .own_facts(move |_, at: &At| [wood::at(glade(at.0))])
}

/// A step takes three frames.
fn act(
    mut commands: Commands,
    mut steps: Query<(&mut Walking, &mut Age)>,
    mut places: Query<&mut At>,
    berries: Query<(Entity, &Berry)>,
) {
    for (mut step, mut age) in &mut steps {
        age.0 += 1;
        match step.action() {
            _ if age.0 < 3 => continue,
            _ if step.is_cancelled() => step.fail(),
            wood::Action::Walk { to, .. } => {
                places.get_mut(step.agent()).unwrap().0 = *to.key().unwrap()
            }
            wood::Action::Eat { berry, .. } => {
                let (entity, _) = berries.iter().find(|it| berry.key() == Some(&it.1.0)).unwrap();
                commands.entity(entity).try_despawn();
            }
        }
        step.finish();
    }
}

/// An app with a grid of glades, numbered row by row.
fn game(plugin: SpaPlugin<wood::Domain>, [width, height]: [u32; 2]) -> App {
    let mut app = App::new();
    app.init_resource::<Log>().add_plugins(plugin).add_systems(Update, act.in_set(SpaSystems::Act));
    app.add_observer(
        |it: On<StepStarted<wood::Domain>>, mut log: ResMut<Log>, mut commands: Commands| {
            log.0.push(format!("start {}", it.action));
            commands.entity(it.step).try_insert(Age(0));
        },
    );
    app.add_observer(|it: On<StepCancelled<wood::Domain>>, mut log: ResMut<Log>| {
        log.0.push(format!("cancel {}", it.action));
    });
    app.add_observer(|it: On<Refused<wood::Domain>>, mut log: ResMut<Log>| {
        let is_typed =
            matches!(it.error, Refusal::Problem(spa::ProblemError::UnknownObject { .. }));
        log.0.push(if is_typed { "unknown object".into() } else { it.error.to_string() });
    });
    for at in 0..width * height {
        let is_near =
            |to: &u32| (at % width).abs_diff(to % width) + (at / width).abs_diff(to / width) == 1;
        let trails = [at.wrapping_sub(width), at.wrapping_sub(1), at + 1, at + width].into_iter();
        app.world_mut()
            .spawn(Glade(at, trails.filter(|&to| to < width * height).filter(is_near).collect()));
    }
    app
}

fn forager(app: &mut App, glade: u32) -> Entity {
    app.world_mut().spawn((Forager::default().with_goal(wood::fed(), 0), At(glade))).id()
}

/// Runs some frames, and gives their events.
fn run(app: &mut App, frames: u32) -> Vec<String> {
    (0..frames).for_each(|_| app.update());
    std::mem::take(&mut app.world_mut().resource_mut::<Log>().0)
}

fn status(app: &App, agent: Entity) -> Status {
    app.world().get::<Forager>(agent).unwrap().status().clone()
}

fn count<C: Component>(app: &mut App) -> usize {
    app.world_mut().query::<&C>().iter(app.world()).count()
}
