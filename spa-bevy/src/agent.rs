//! An agent is an executor on an entity.

use std::fmt;
use std::ops::{Deref, DerefMut};

use bevy_ecs::prelude::*;
use spa::execute::{Executor, Status, StepId};
use spa::explain::Difference;
use spa::{Declared, Domain, Literal, Problem};

use crate::lanes::Seat;
use crate::refusal::{Refusal, refuse};
use crate::shared::SharedFacts;
use crate::statements::{Statements, Touched};

/// What waits until the agent has the world's objects and its own bound facts.
type Setup<D> =
    Box<dyn FnOnce(&mut Executor<D>, &SharedFacts<D>) -> Result<(), Refusal> + Send + Sync>;

/// Makes its entity plan and act in the domain `D`.
///
/// It is an [`Executor`] that has joined the [`SharedFacts`], and has all of an executor's methods. The
/// plugin calls `update` and makes the reports about steps.
#[derive(Component)]
pub struct Agent<D: Domain> {
    pub(crate) executor: Executor<D>,
    /// `None` until it has joined.
    pub(crate) seat: Option<Seat>,
    pub(crate) statements: Statements<D>,
    /// What steps that have ended may have changed, until the bindings have had the last word on it.
    pub(crate) touched: Vec<Touched<D>>,
    /// The running steps, each with its entity.
    pub(crate) steps: Vec<(StepId, Entity)>,
    pub(crate) max_steps: usize,
    pub(crate) status: Status,
    pub(crate) last_repair: Option<Difference<D>>,
    /// A repair that has not been logged yet.
    pub(crate) new_repair: Option<Difference<D>>,
    /// The count of searches when its plan was last logged.
    pub(crate) logged_searches: u64,
    setup: Vec<Setup<D>>,
}

impl<D: Domain> Agent<D> {
    /// An agent with objects, facts and goals of its own. The goals have priority 0.
    pub fn new(problem: Problem<D>) -> Self {
        Executor::new(problem).into()
    }

    /// Adds a goal as [`Executor::add_goal`] does, but only when the agent first plans. So the goal
    /// may name shared objects, and entities that are spawned in the same frame.
    #[must_use]
    pub fn with_goal(mut self, goal: impl Into<Literal<D>>, priority: i32) -> Self {
        let goal = goal.into();
        self.setup.push(Box::new(move |executor, _| Ok(executor.add_goal(goal, priority)?)));
        self
    }

    /// Sets the executor's options, as in `.with_options(|it| it.max_tries(3))`.
    #[must_use]
    pub fn with_options(mut self, set: impl FnOnce(Executor<D>) -> Executor<D>) -> Self {
        self.executor = set(self.executor);
        self
    }

    /// Lets so many steps run at once, where the plan allows it. The default is 1, and 0 pauses the agent.
    #[must_use]
    pub fn with_max_steps(mut self, steps: usize) -> Self {
        self.max_steps = steps;
        self
    }

    /// Takes over the goals, plans, running steps and options of [`Executor::save`] when the agent first
    /// plans. Each running step is then started again. Needs the `serde` feature.
    ///
    /// If the world lacks an object that is named, that is [`Refused`](crate::Refused), and the agent
    /// stays as it was made.
    #[cfg(feature = "serde")]
    #[must_use]
    pub fn with_saved(mut self, saved: spa::execute::SavedExecutor) -> Self {
        let restore: Setup<D> = Box::new(move |executor, facts| {
            // The problem shows the world as it was at the executor's last call.
            executor.status();
            *executor = saved.restore(executor.problem()).map_err(Refusal::Load)?;
            Ok(executor.join(&facts.world)?)
        });
        self.setup.insert(0, restore);
        self
    }

    /// Where it stood after the last [`SpaSystems::Plan`](crate::SpaSystems::Plan).
    pub fn status(&self) -> &Status {
        &self.status
    }

    /// What its latest repair kept, dropped and added.
    pub fn last_repair(&self) -> Option<&Difference<D>> {
        self.last_repair.as_ref()
    }

    /// The entities of its [`RunningStep`](crate::RunningStep)s, in the order in which they started.
    pub fn steps(&self) -> impl ExactSizeIterator<Item = Entity> {
        self.steps.iter().map(|&(_, entity)| entity)
    }

    /// Gives the bindings the last word on what the steps that have ended were to change.
    pub(crate) fn correct(&mut self, facts: &SharedFacts<D>) {
        for touched in self.touched.drain(..) {
            touched.correct(
                &mut self.executor,
                [&self.statements, &facts.statements],
                &facts.bound,
            );
        }
    }
}

/// An agent with nothing of its own.
impl<D: Declared> Default for Agent<D> {
    fn default() -> Self {
        Self::new(Problem::new())
    }
}

impl<D: Domain> From<Executor<D>> for Agent<D> {
    fn from(executor: Executor<D>) -> Self {
        Self {
            executor,
            seat: None,
            statements: Statements::default(),
            touched: Vec::new(),
            steps: Vec::new(),
            max_steps: 1,
            status: Status::Planning,
            last_repair: None,
            new_repair: None,
            logged_searches: 0,
            setup: Vec::new(),
        }
    }
}

impl<D: Domain> Deref for Agent<D> {
    type Target = Executor<D>;

    fn deref(&self) -> &Executor<D> {
        &self.executor
    }
}

impl<D: Domain> DerefMut for Agent<D> {
    fn deref_mut(&mut self) -> &mut Executor<D> {
        &mut self.executor
    }
}

impl<D: Domain> fmt::Debug for Agent<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Agent")
            .field("status", &self.status)
            .field("goals", &Vec::from_iter(self.problem().goals()))
            .field("running", &Vec::from_iter(self.running()))
            .finish_non_exhaustive()
    }
}

/// Lets new agents into the shared world.
pub(crate) fn join<D: Domain>(
    mut commands: Commands,
    mut facts: ResMut<SharedFacts<D>>,
    mut agents: Query<(Entity, &mut Agent<D>), Changed<Agent<D>>>,
) {
    let facts = facts.bypass_change_detection();
    for (entity, mut agent) in agents.iter_mut().filter(|(_, agent)| agent.seat.is_none()) {
        agent.seat = Some(Seat::new(facts.joined));
        facts.joined += 1;
        refuse::<D>(&mut commands, entity, agent.executor.join(&facts.world).err());
    }
}

/// Does for each agent what had to wait for the bindings.
pub(crate) fn prepare<D: Domain>(
    mut commands: Commands,
    mut facts: ResMut<SharedFacts<D>>,
    mut agents: Query<(Entity, &mut Agent<D>)>,
) {
    let arrived = std::mem::take(&mut facts.bypass_change_detection().arrived);
    for (entity, mut agent) in &mut agents {
        let agent = agent.bypass_change_detection();
        agent.statements.restate(&arrived, &mut agent.executor);
        agent.correct(&facts);
        for setup in std::mem::take(&mut agent.setup) {
            refuse::<D>(&mut commands, entity, setup(&mut agent.executor, &facts).err());
        }
    }
}
