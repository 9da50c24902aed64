//! 1,000 miners in a Bevy app: `spa-bevy` against `dogoap` in systems of the same kind. `bevy_dogoap`
//! needs an older Bevy.
//!
//!     cargo run --release --features bevy --bin crowd
//!
//! Each miner earns 3 gold again and again. A step takes 10 frames, and now and then a miner is hungrier
//! than planned. The whole frame is timed, on one thread. It takes some minutes.

use std::time::{Duration, Instant};

use bevy_app::prelude::*;
use bevy_ecs::prelude::*;
use dogoap::prelude as dog;
use spa::Budget;
use spa_benches::mining::{self, MINER, miner};
use spa_bevy::{Agent, RunningStep, SpaPlugin, SpaSystems};

const MINERS: u64 = 1000;
const FRAMES: u32 = 250;
const FRAMES_PER_STEP: u32 = 10;
const GOLD: i64 = 3;
const NAMES: [&str; 5] = ["hunger", "energy", "ore", "metal", "gold"];

#[derive(Component)]
struct Stock([i64; 5]);

#[derive(Component)]
struct Luck(fastrand::Rng);

/// The action under way, and its frames so far.
#[derive(Component, Default)]
struct Job(Option<(&'static str, u32)>);

#[derive(Resource, Default)]
struct Totals {
    earned: i64,
}

impl Job {
    /// Works for a frame, and says whether the job has ended.
    fn work(&mut self, stock: &mut Mut<Stock>, luck: &mut Luck, totals: &mut Totals) -> bool {
        self.0.iter_mut().for_each(|job| job.1 += 1);
        let Some((name, _)) = self.0.take_if(|job| job.1 == FRAMES_PER_STEP) else { return false };
        let &(_, _, changes) = MINER.iter().find(|it| it.0 == name).unwrap();
        for &(number, change, _) in changes {
            stock.0[NAMES.iter().position(|&it| it == number).unwrap()] += change;
        }
        if luck.0.u32(..10) == 0 {
            stock.0[0] = (stock.0[0] + 15).min(100);
        }
        if stock.0[4] >= GOLD {
            totals.earned += std::mem::take(&mut stock.0[4]);
        }
        true
    }
}

fn spawn<B: Bundle<Effect: bevy_ecs::bundle::NoBundleEffect>>(app: &mut App, mind: impl Fn() -> B) {
    let miner = |mut random: fastrand::Rng| {
        let stock = Stock([5 * random.i64(4..14), 10 * random.i64(2..8), 0, 0, 0]);
        (stock, Luck(random), Job::default(), mind())
    };
    app.init_resource::<Totals>()
        .world_mut()
        .spawn_batch((0..MINERS).map(fastrand::Rng::with_seed).map(miner));
}

fn with_spa() -> App {
    type Miners<'w, 's> = Query<'w, 's, (&'static mut Job, &'static mut Stock, &'static mut Luck)>;
    let act = |mut steps: Query<&mut RunningStep<miner::Domain>>,
               mut miners: Miners,
               mut totals: ResMut<Totals>| {
        for mut step in &mut steps {
            let (mut job, mut stock, mut luck) = miners.get_mut(step.agent()).unwrap();
            job.0.get_or_insert(match step.action() {
                miner::Action::Eat => ("eat", 0),
                miner::Action::Sleep => ("sleep", 0),
                miner::Action::Mine => ("mine", 0),
                miner::Action::Smelt => ("smelt", 0),
                miner::Action::Sell => ("sell", 0),
            });
            if job.work(&mut stock, &mut luck, &mut totals) {
                step.finish();
            }
        }
    };
    let numbers = [miner::hunger, miner::energy, miner::ore, miner::metal, miner::gold]
        .into_iter()
        .enumerate();
    let plugin =
        numbers.fold(SpaPlugin::default().budget(Budget::UNLIMITED), |plugin, (at, number)| {
            plugin.own_number(move |_, stock: &Stock| (number(), stock.0[at] as f64))
        });
    let mut app = App::new();
    app.add_plugins(plugin).add_systems(Update, act.in_set(SpaSystems::Act));
    spawn(&mut app, || Agent::default().with_goal(miner::gold().at_least(GOLD as f64), 0));
    app
}

/// `bevy_dogoap` plans in every frame by default.
fn with_dogoap(in_every_frame: bool) -> App {
    let (actions, goal) = (mining::dogoap_actions(&MINER), mining::dogoap_goal(&[("gold", GOLD)]));
    let think = move |mut miners: Query<(&Stock, &mut Job)>| {
        for (stock, mut job) in
            miners.iter_mut().filter(|(_, job)| in_every_frame || job.0.is_none())
        {
            let state = mining::dogoap_state(&Vec::from_iter(NAMES.into_iter().zip(stock.0)));
            let plan =
                dog::get_effects_from_plan(dog::make_plan(&state, &actions, &goal).unwrap().0);
            job.0.get_or_insert((MINER.iter().find(|it| it.0 == plan[0].action).unwrap().0, 0));
        }
    };
    let act = |mut miners: Query<(&mut Job, &mut Stock, &mut Luck)>, mut totals: ResMut<Totals>| {
        for (mut job, mut stock, mut luck) in &mut miners {
            job.work(&mut stock, &mut luck, &mut totals);
        }
    };
    let mut app = App::new();
    app.add_systems(Update, (think, act).chain());
    spawn(&mut app, || ());
    app
}

fn main() {
    let names = ["spa-bevy", "dogoap after each step", "dogoap in every frame"];
    let (mut apps, mut times) =
        ([with_spa(), with_dogoap(false), with_dogoap(true)], [Duration::ZERO; 3]);
    for _ in 0..FRAMES {
        // They take turns, so that a noisy spell falls on all alike.
        for (app, time) in apps.iter_mut().zip(&mut times) {
            let start = Instant::now();
            app.update();
            *time += start.elapsed();
        }
    }
    for ((name, app), time) in names.into_iter().zip(&apps).zip(times) {
        let Totals { earned } = app.world().resource();
        let (frame, ratio) = (time / FRAMES, times[0].as_secs_f64() / time.as_secs_f64());
        println!(
            "{name}: {frame:.1?} a frame, and spa-bevy takes {ratio:.3} of that; {earned} gold"
        );
    }
}
