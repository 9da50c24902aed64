//! The plugin, and the order of its systems.

use std::sync::Arc;

use bevy_app::{App, Plugin, Update};
use bevy_ecs::prelude::*;
use bevy_ecs::schedule::{InternedScheduleLabel, ScheduleLabel};
use bevy_ecs::system::ScheduleSystem;
use spa::numeric::Number;
use spa::{Budget, Declared, Domain, Fact, Object, Planner, Problem};

use crate::binding::{self, Reading};
use crate::lanes::{FrameBudget, think};
use crate::shared::SharedFacts;
use crate::statements::Statement;
use crate::{agent, dispatch, inspection, objects};

/// About a millisecond and a half of one core.
const BUDGET: Budget = Budget::work(500_000);
/// The core planner's default would let a hopeless search go on for minutes.
const WORK_LIMIT: u64 = 20_000_000;
const LANES: usize = 8;

/// The parts of a frame, in their order. They are the same for all domains.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SpaSystems {
    /// For the game's sensors, which change bound components, facts and goals.
    Sense,
    /// The plugin reads bound components, lets agents think, and cancels and starts steps.
    Plan,
    /// For the game's actions, which work on [`RunningStep`](crate::RunningStep)s and answer them.
    Act,
}

#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Stage {
    BeforeSense,
    Bind,
    Think,
    AfterAct,
}

/// The position of one of the plugins' systems. They run one after another, so that the order of their
/// changes, events and new entities does not depend on threads.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Position(Stage, usize);

/// How many positions the plugins of all domains have taken in each stage.
#[derive(Resource, Default)]
struct Positions([usize; 4]);

pub(crate) struct Installer<'a> {
    pub app: &'a mut App,
    schedule: InternedScheduleLabel,
    bindings: usize,
}

impl Installer<'_> {
    /// Numbers a binding.
    pub fn next_position(&mut self) -> usize {
        self.bindings += 1;
        self.bindings
    }

    /// Adds systems at the end of a stage.
    pub fn append<M>(
        &mut self,
        stage: Stage,
        systems: impl IntoScheduleConfigs<ScheduleSystem, M>,
    ) {
        let mut positions = self.app.world_mut().get_resource_or_init::<Positions>();
        let before = positions.0[stage as usize];
        positions.0[stage as usize] += 1;
        let position = Position(stage, before + 1);
        self.app.add_systems(self.schedule, systems.in_set(position));
        self.app
            .configure_sets(self.schedule, position.in_set(stage).after(Position(stage, before)));
    }
}

type Part = Box<dyn Fn(&mut Installer) + Send + Sync>;

/// Runs the [`Agent`](crate::Agent)s of the domain `D`. Add one for each domain.
pub struct SpaPlugin<D: Domain> {
    world: Problem<D>,
    planner: Planner,
    budget: Budget,
    lanes: usize,
    schedule: InternedScheduleLabel,
    parts: Vec<Part>,
}

/// A plugin whose [`SharedFacts`] start empty.
impl<D: Declared> Default for SpaPlugin<D> {
    fn default() -> Self {
        Self::new(Problem::new())
    }
}

impl<D: Domain> SpaPlugin<D> {
    /// A plugin whose [`SharedFacts`] start as `world`, without its goals.
    pub fn new(world: Problem<D>) -> Self {
        let (planner, schedule) = (Planner::new().work_limit(WORK_LIMIT), Update.intern());
        Self { world, planner, budget: BUDGET, lanes: LANES, schedule, parts: Vec::new() }
    }

    /// Sets the [`FrameBudget`]. The default is 500,000 units of work. A time is the sum over all threads.
    #[must_use]
    pub fn budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Sets the strategy, the stability and the limits of each search. The default planner has a work limit
    /// of 20,000,000 units.
    #[must_use]
    pub fn planner(self, planner: Planner) -> Self {
        Self { planner, ..self }
    }

    /// Sets how many agents can think at once, which is at least 1 and by default 8. Each lane works out for
    /// itself what a planner's searches share. Lockstep peers need the same number, whatever their cores.
    #[must_use]
    pub fn lanes(self, lanes: u8) -> Self {
        Self { lanes: lanes.max(1).into(), ..self }
    }

    /// Runs the [`SpaSystems`] in another schedule than `Update`, such as `FixedUpdate`.
    #[must_use]
    pub fn schedule(self, schedule: impl ScheduleLabel) -> Self {
        Self { schedule: schedule.intern(), ..self }
    }

    /// Binds the component `C` on an agent's entity to facts that this agent knows. A fact is false again
    /// once no component gives it.
    #[must_use]
    pub fn own_facts<C: Component, I: IntoIterator<Item = Fact<D>>>(
        self,
        facts: impl Fn(Entity, &C) -> I + Send + Sync + 'static,
    ) -> Self {
        self.bind(binding::own, reading_facts(facts))
    }

    /// Binds the component `C` on an agent's entity to a number that this agent knows.
    #[must_use]
    pub fn own_number<C: Component, V: Into<f64>>(
        self,
        number: impl Fn(Entity, &C) -> (Number<D>, V) + Send + Sync + 'static,
    ) -> Self {
        self.bind(binding::own, reading_number(number))
    }

    /// As [`own_facts`](Self::own_facts), from any entity to the [`SharedFacts`].
    #[must_use]
    pub fn shared_facts<C: Component, I: IntoIterator<Item = Fact<D>>>(
        self,
        facts: impl Fn(Entity, &C) -> I + Send + Sync + 'static,
    ) -> Self {
        self.bind(binding::shared, reading_facts(facts))
    }

    /// As [`own_number`](Self::own_number), from any entity to the [`SharedFacts`].
    #[must_use]
    pub fn shared_number<C: Component, V: Into<f64>>(
        self,
        number: impl Fn(Entity, &C) -> (Number<D>, V) + Send + Sync + 'static,
    ) -> Self {
        self.bind(binding::shared, reading_number(number))
    }

    fn bind<F: Clone + Send + Sync + 'static>(
        mut self,
        install: fn(&mut Installer, F),
        function: F,
    ) -> Self {
        self.parts.push(Box::new(move |installer| install(installer, function.clone())));
        self
    }
}

impl<D: Declared> SpaPlugin<D> {
    /// Makes an entity a shared object, from the moment that `C` is inserted until it is removed or the
    /// entity is despawned. `object` is asked at each insertion.
    #[must_use]
    pub fn objects<C: Component, H: AsRef<Object<D>>>(
        self,
        object: impl Fn(Entity, &C) -> H + Send + Sync + 'static,
    ) -> Self {
        let name: objects::Naming<D, C> =
            Arc::new(move |entity, it| object(entity, it).as_ref().clone());
        self.bind(objects::install, name)
    }
}

fn reading_facts<D: Domain, C, I: IntoIterator<Item = Fact<D>>>(
    facts: impl Fn(Entity, &C) -> I + Send + Sync + 'static,
) -> Reading<D, C> {
    Arc::new(move |entity, it| facts(entity, it).into_iter().map(Statement::Fact).collect())
}

fn reading_number<D: Domain, C, V: Into<f64>>(
    number: impl Fn(Entity, &C) -> (Number<D>, V) + Send + Sync + 'static,
) -> Reading<D, C> {
    Arc::new(move |entity, it| {
        let (number, value) = number(entity, it);
        vec![Statement::Number(number, value.into())]
    })
}

impl<D: Domain> Plugin for SpaPlugin<D> {
    fn build(&self, app: &mut App) {
        use SpaSystems::{Act, Plan, Sense};

        #[cfg(feature = "reflect")]
        app.register_type::<crate::Inspection>();
        app.insert_resource(SharedFacts::new(self.world.clone()))
            .insert_resource(FrameBudget::<D>::new(self.budget, &self.planner, self.lanes))
            .add_observer(dispatch::drop_steps::<D>)
            .configure_sets(
                self.schedule,
                (Stage::BeforeSense, Sense, Plan, Act, Stage::AfterAct).chain(),
            )
            .configure_sets(self.schedule, (Stage::Bind, Stage::Think).chain().in_set(Plan));

        // The game may spawn agents and answer steps anywhere in the frame.
        let catch_up = || (agent::join::<D>, dispatch::collect_answers::<D>).chain();
        let mut installer = Installer { app, schedule: self.schedule, bindings: 0 };
        installer.append(Stage::BeforeSense, catch_up());
        installer.append(Stage::Bind, catch_up());
        self.parts.iter().for_each(|install| install(&mut installer));
        let plan =
            (agent::prepare::<D>, think::<D>, dispatch::dispatch::<D>, inspection::inspect::<D>);
        installer.append(Stage::Think, plan.chain());
        // A step that an observer has answered must not reach the game's systems as well.
        installer.append(Stage::Think, dispatch::collect_answers::<D>);
        installer.append(Stage::AfterAct, dispatch::collect_answers::<D>);
    }
}
