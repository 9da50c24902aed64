//! The executor as the host sees it: a thin typed layer over the agenda.

use std::borrow::Borrow;
use std::fmt;

use super::agenda::{Agenda, Settings};
use super::doubt::Doubt;
use super::durative::Progress;
use super::running::{Running, projected, projected_without};
use super::shared::Membership;
use super::step::{ReportError, Status, Step, StepId};
use crate::explain::{Difference, NoPlan};
use crate::model::Instance;
use crate::numeric::Number;
use crate::operators::Change;
use crate::typed::raw;
use crate::{Budget, Domain, Error, Literal, Plan, Planner, Problem, ProblemError, Statistics};

/// Runs one agent's plan, and repairs it as the world changes.
///
/// It searches only in [`update`](Self::update), with the planner and budget that it is lent, so
/// any number of executors can share both. It is `Send + Sync + 'static`.
///
/// Changes are digested at the next question, which is why questions take `&mut self`: the
/// observations of one frame count as one change, and the states between them do not matter.
///
/// ```
/// # use spa_core as spa;
/// use spa::execute::{Executor, ReportError, Status};
/// use spa::{Budget, Domain, Planner};
///
/// /// Runs an agent whose actions are instant, until it is done or has no plan.
/// fn run<D: Domain>(
///     agent: &mut Executor<D>,
///     mut perform: impl FnMut(&D::Action) -> bool,
/// ) -> Result<Status, ReportError> {
///     let planner = Planner::new();
///     loop {
///         let status = agent.update(&planner, &mut Budget::work(100_000));
///         if let Status::Done | Status::NoPlan(_) = status {
///             return Ok(status);
///         }
///         if let Some(step) = agent.ready().first() {
///             agent.started(step.id())?;
///             if perform(step.action()) {
///                 agent.finished(step.id())?;
///             } else {
///                 agent.failed(step.id())?;
///             }
///         }
///     }
/// }
/// ```
pub struct Executor<D: Domain> {
    pub(super) world: Problem<D>,
    pub(super) agenda: Agenda,
    pub(super) membership: Option<Membership>,
}

/// Setting up.
impl<D: Domain> Executor<D> {
    /// An executor with no plan yet. The problem's goals have priority 0.
    pub fn new(problem: Problem<D>) -> Self {
        let mut agenda = Agenda::default();
        for goal in problem.instance.goals() {
            agenda.levels.entry(0).goals.push(goal);
        }
        Self { world: problem, agenda, membership: None }
    }

    /// An executor that starts on a plan, in the problem that the plan solves.
    pub fn from_plan(plan: &Plan<D>) -> Self {
        let mut executor = Self::new(plan.problem().clone());
        let Agenda { levels, ids, .. } = &mut executor.agenda;
        if let Some(level) = levels.get_mut(0) {
            level.aim.clone_from(&level.goals);
            level.shelved = plan.0.calls.iter().map(|call| ids.plan(call.clone())).collect();
        }
        executor
    }

    /// Says whether a running step's own effects may be observed one by one before it finishes, as
    /// when a sensor reports that a robot has left a room.
    ///
    /// If so, a step is not doomed by the loss of a precondition that it deletes itself. By default
    /// it is, since that is also what it looks like when another agent takes the thing first.
    ///
    /// A running step may then also destroy one of its own objects. It is named in
    /// [`to_cancel`](Self::to_cancel), but nothing is offered in its place until it has failed.
    #[must_use]
    pub fn senses_effects(self, senses: bool) -> Self {
        self.with(|settings| settings.senses_effects = senses)
    }

    /// Says whether to look for a better plan when a cost changes or a way opens, although the plan
    /// holds. The agent acts meanwhile, and switches if the saving outweighs the change.
    ///
    /// The search takes at most half of the budget that an update has left. Under
    /// [`Strategy::Cheapest`](crate::Strategy::Cheapest) a change of cost is always reconsidered.
    #[must_use]
    pub fn reconsiders(mut self, reconsiders: bool) -> Self {
        if reconsiders && !self.agenda.settings.reconsiders {
            self.agenda.levels.0.iter_mut().for_each(|level| level.grounds.may_improve = true);
        }
        self.with(|settings| settings.reconsiders = reconsiders)
    }

    /// Says whether [`to_cancel`](Self::to_cancel) also names a running step that no goal needs any
    /// more, that leads the wrong way after a repair, or that delays a more urgent goal.
    #[must_use]
    pub fn interrupts(self, interrupts: bool) -> Self {
        self.with(|settings| settings.interrupts = interrupts)
    }

    /// Says whether to offer the start of a broken plan while the plan is repaired, as far as it
    /// still runs and leads towards the goals. The repair may then find that it led the wrong way.
    #[must_use]
    pub fn acts_while_planning(self, acts: bool) -> Self {
        self.with(|settings| settings.acts_while_planning = acts)
    }

    /// Looks for another way once an action with the same objects has [failed](Self::failed) this
    /// many times in a row. The action comes back when no other way is left, or its goals are met.
    ///
    /// A step that was to be cancelled does not count. The default, 0, sets no limit.
    #[must_use]
    pub fn max_tries(self, tries: u32) -> Self {
        self.with(|settings| settings.max_tries = tries)
    }

    fn with(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        change(&mut self.agenda.settings);
        self.agenda.is_settled = false;
        self
    }
}

/// Changing the world and the goals. After an error, nothing has changed.
impl<D: Domain> Executor<D> {
    /// Reports that a fact is true, or with `!fact` false.
    ///
    /// A fact that no step or goal names costs a look-up. One that leaves the plan's links intact,
    /// or meets a step's purpose, costs a pass over the plan. Neither costs a search for that plan.
    pub fn observe(&mut self, literal: impl Into<Literal<D>>) -> Result<(), ProblemError> {
        self.catch_up();
        let world = &mut self.world.instance;
        let seen = world.to_condition(&literal.into())?;
        world.check_stated(seen.atom.predicate)?;
        if world.holds(&seen.atom) != seen.positive {
            world.set(&seen.atom, seen.positive);
            self.agenda.notice(Change::Fact(&seen.atom, seen.positive));
        }
        Ok(())
    }

    /// Tells it a number's value, which must be in its range. One that drifts costs no search for as
    /// long as the plan holds.
    ///
    /// A running step's own change to a number is made when it has [`finished`](Self::finished). With
    /// [`senses_effects`](Self::senses_effects), what has been observed of it is not made again.
    pub fn observe_number(
        &mut self,
        number: impl Borrow<Number<D>>,
        value: impl Into<f64>,
    ) -> Result<(), ProblemError> {
        self.catch_up();
        let (world, value) = (&mut self.world.instance, value.into());
        let number = world.to_atom(&number.borrow().0)?;
        world.check_number(&number, value)?;
        if world.value(&number) != value {
            self.agenda.notice_number(world, &number, value - world.value(&number));
            world.put_number(&number, Some(value));
        }
        Ok(())
    }

    /// Adds a goal, or changes its priority.
    ///
    /// Goals of equal priority are pursued together, all or none. The executor works on the highest
    /// priority that is not met and can be reached, with a plan that leaves every higher one that
    /// is met still met at its end. A goal stays until it is removed: if it is undone, it is
    /// pursued again.
    pub fn add_goal(
        &mut self,
        goal: impl Into<Literal<D>>,
        priority: i32,
    ) -> Result<(), ProblemError> {
        self.catch_up();
        let goal = self.world.instance.to_condition(&goal.into())?;
        self.world.instance.set_goal(&goal, true);
        self.agenda.set_priority(goal, priority);
        Ok(())
    }

    /// Withdraws a goal. Steps that are running for it go on.
    pub fn remove_goal(&mut self, goal: impl Into<Literal<D>>) -> Result<(), ProblemError> {
        self.catch_up();
        let goal = self.world.instance.to_condition(&goal.into())?;
        if self.world.instance.set_goal(&goal, false) {
            self.agenda.levels.retain_goals(|other| *other != goal);
            self.agenda.is_settled = false;
        }
        Ok(())
    }

    /// Makes any other change: to objects, to costs, or to the actions that are switched on.
    /// Its time follows the change. `change` may also put a whole new problem in place.
    ///
    /// Goals that stay keep their priority, and new ones get 0. Bars stay.
    pub fn edit(
        &mut self,
        change: impl FnOnce(&mut Problem<D>) -> Result<(), ProblemError>,
    ) -> Result<(), ProblemError> {
        self.catch_up();
        let mut next = self.world.clone();
        change(&mut next)?;
        if self.world.instance.schema() != next.instance.schema() {
            return Err(ProblemError::WrongDomain);
        }
        self.move_to(next.instance);
        Ok(())
    }

    /// Takes another problem of the same domain for the reported state. Bars stay.
    pub(super) fn move_to(&mut self, mut new: Instance) {
        let old = &self.world.instance;
        for call in old.barred() {
            if let Some(call) = new.same_call(old, &call) {
                new.set_barred(&call, true);
            }
        }
        self.agenda.migrate(old, &new);
        self.world.instance = new;
    }

    fn settle(&mut self) {
        self.catch_up();
        self.agenda.settle(&self.world.instance);
    }

    /// Keeps an action with these very objects out of every plan, as after it has failed too often.
    /// If it is running, it is to be cancelled.
    pub fn bar(&mut self, action: &D::Action) -> Result<(), ProblemError> {
        self.catch_up();
        let call = self.world.instance.to_call::<D>(action)?;
        self.agenda.is_settled &= !self.world.instance.set_barred(&call, true);
        Ok(())
    }

    /// Lifts a [`bar`](Self::bar).
    pub fn unbar(&mut self, action: &D::Action) -> Result<(), ProblemError> {
        self.catch_up();
        let call = self.world.instance.to_call::<D>(action)?;
        if self.world.instance.set_barred(&call, false) {
            self.agenda.notice(Change::Allowed(call.action));
        }
        Ok(())
    }

    /// Gives up the waiting steps, so that the next plan is found from scratch, and tries again
    /// for goals that had no plan. See also [`reconsiders`](Self::reconsiders).
    pub fn replan(&mut self) {
        self.settle();
        let wanted = self.agenda.pursued();
        self.agenda.collecting(|agenda| {
            for level in &mut agenda.levels.0 {
                (level.afresh, level.repair) = (wanted == Some(level.priority), None);
            }
        });
        self.agenda.levels.doubts().for_each(Doubt::raise);
        self.agenda.is_settled = false;
    }
}

/// Running.
impl<D: Domain> Executor<D> {
    /// Does whatever searching is needed, for as long as `budget` lasts, and takes what it used
    /// from `budget`. A search that does not end goes on in the next call.
    ///
    /// It also takes off the work of the passes over the plan that questions have made since the
    /// last call. With a spent budget, this is the same as [`status`](Self::status).
    pub fn update(&mut self, planner: &Planner, budget: &mut Budget) -> Status {
        self.catch_up();
        self.agenda.update(&self.world.instance, planner, budget);
        self.agenda.status()
    }

    /// Where the executor stands.
    pub fn status(&mut self) -> Status {
        self.settle();
        self.agenda.status()
    }

    /// The steps that may start now: any of them, or all.
    ///
    /// Their preconditions hold in the reported state, and none conflicts with another or with a
    /// running step. Two steps conflict if one deletes a fact that the other needs or adds, or adds
    /// one that the other needs to be false, or changes anything that a formula of the other may read.
    pub fn ready(&mut self) -> Vec<Step<D>> {
        self.settle();
        let world = &self.world.instance;
        let ready = self.agenda.ready(world).into_iter();
        ready.map(|step| Step { id: step.id, action: world.to_action::<D>(&step.call) }).collect()
    }

    /// The running steps that the host should stop: a precondition or an object is gone, the action
    /// is barred or switched off, or its effects would put the goal out of reach. See also
    /// [`interrupts`](Self::interrupts).
    ///
    /// A step stays here, and keeps conflicting steps waiting, until it is reported
    /// [`failed`](Self::failed), or [`finished`](Self::finished) if it was too late to stop it.
    pub fn to_cancel(&mut self) -> Vec<Step<D>> {
        self.settle();
        self.agenda.running.iter().filter(|step| step.is_to_cancel()).map(typed).collect()
    }

    /// Reports that a ready step is starting. If this fails, do not start it. A durative step has the
    /// effects of its start at once.
    pub fn started(&mut self, step: StepId) -> Result<(), ReportError> {
        self.catch_up();
        self.agenda.started(&mut self.world.instance, step)
    }

    /// Reports that a running step has succeeded, and applies its effects to the reported state.
    pub fn finished(&mut self, step: StepId) -> Result<(), ReportError> {
        self.catch_up();
        self.agenda.finished(&mut self.world.instance, step)
    }

    /// Reports that a running step has failed or has been stopped, with no effect but what is
    /// [observed](Self::observe). Its action may be offered again: see [`max_tries`](Self::max_tries)
    /// and [`bar`](Self::bar).
    ///
    /// A durative step gives back what its start changed and its end would have changed back, such as a
    /// robot's being free. The other effects of its start [stay](Self::left_behind).
    pub fn failed(&mut self, step: StepId) -> Result<(), ReportError> {
        self.catch_up();
        self.agenda.failed(&mut self.world.instance, step)
    }
}

/// Durative steps.
impl<D: Domain> Executor<D> {
    /// Tells it that time has passed, in the unit of the domain's durations. Plans are then made around
    /// the time that the running steps have left. It ends no step.
    pub fn advance(&mut self, elapsed: impl Into<f64>) -> Result<(), ProblemError> {
        let (value, least, most) = (elapsed.into(), 0.0, f64::INFINITY);
        if !(least..most).contains(&value) {
            return Err(ProblemError::OutOfRange { number: "elapsed".into(), value, least, most });
        }
        let steps = self.agenda.running.iter_mut().flat_map(|step| &mut step.progress);
        steps.for_each(|it| it.time_left = (it.time_left - value).max(0.0));
        Ok(())
    }

    /// How long a durative step that is running should still take. It is 0 once the step is due.
    pub fn time_left(&self, step: StepId) -> Option<f64> {
        Some(self.agenda.running.iter().find(|it| it.id == step)?.progress.as_ref()?.time_left)
    }

    /// The facts that a running step's start has changed, and that stay so if it [fails](Self::failed): a
    /// robot that has set off is nowhere. [`observe`](Self::observe) what is true instead.
    pub fn left_behind(&self, step: StepId) -> Vec<Literal<D>> {
        let Some(step) = self.agenda.running.iter().find(|it| it.id == step) else {
            return Vec::new();
        };
        let changed = step.progress.iter().flat_map(|it| &it.facts);
        let lasting = changed.filter(|it| !Progress::is_borrowed(it, &step.footprint));
        lasting.map(|it| self.world.instance.to_literal(it)).collect()
    }
}

/// Looking in.
impl<D: Domain> Executor<D> {
    /// The state as reported, with the goals of every priority and the bars. A
    /// [shared world](Self::join) shows as it was at the last call that took `&mut self`.
    pub fn problem(&self) -> &Problem<D> {
        &self.world
    }

    /// The steps that have started and not ended, in the order in which they started.
    pub fn running(&self) -> impl Iterator<Item = Step<D>> {
        self.agenda.running.iter().map(typed)
    }

    /// The priority of the goals that are being planned for, or that the waiting steps serve.
    pub fn pursued(&mut self) -> Option<i32> {
        self.settle();
        self.agenda.pursued()
    }

    /// The priorities above the [`pursued`](Self::pursued) one for which no plan was found, highest
    /// first. If none is pursued, these are all that had no plan.
    pub fn passed_over(&mut self) -> Vec<i32> {
        self.settle();
        self.agenda.passed_over().map(|(target, _)| target.priority).collect()
    }

    /// Explains why the goals of one priority have no plan, or gives `None` if they have one.
    ///
    /// Higher goals that are met must stay so, and may be among those to blame. Other goals play no
    /// part. It searches as [`Planner::why_no_plan`] does, at a stroke, and has the same errors.
    pub fn why_no_plan(
        &mut self,
        planner: &Planner,
        priority: i32,
    ) -> Result<Option<NoPlan<D>>, Error> {
        self.settle();
        let (world, agenda) = (&self.world.instance, &mut self.agenda);
        let ahead = projected(world, &agenda.running);
        // The plan under way may have undone a higher goal for a while.
        let mut chosen = agenda.choice.passed_over.iter().chain(&agenda.choice.wanted);
        let target = chosen.find(|target| target.priority == priority).cloned();
        let Some(target) = target.or_else(|| agenda.levels.target(priority, &ahead)) else {
            return Ok(None);
        };
        let ask = |start| planner.why_no_plan(&raw::problem(target.problem(start)));
        match ask(&ahead)? {
            // Stopping the running steps may leave a plan.
            Some(why) if agenda.live().next().is_some() => {
                Ok(ask(&projected_without(world, &agenda.running, |_| true))?.and(Some(why)))
            }
            why => Ok(why),
        }
    }

    /// The steps that have yet to start, as a plan from the state that the running steps will
    /// leave. `None` if no step is waiting, or their plan is broken.
    pub fn plan(&mut self) -> Option<Plan<D>> {
        self.settle();
        let schedule = self.agenda.schedule.as_ref()?;
        let ahead = projected(&self.world.instance, &self.agenda.running);
        let calls = schedule.steps().map(|step| step.call.clone()).collect();
        Some(Plan::new(schedule.target.problem(&ahead), calls, Statistics::default()))
    }

    /// What the latest search that began with old steps did to them. Each is given once.
    pub fn take_repair(&mut self) -> Option<Difference<D>> {
        let (old, plan) = self.agenda.last_repair.take()?;
        let (problem, statistics) = (plan.instance(), plan.statistics().clone());
        let new = Plan::new(problem.clone(), plan.0.calls.clone(), statistics);
        Some(Difference::from_actions(old.iter().map(|call| problem.to_action::<D>(call)), &new))
    }

    /// Whether the last [`update`](Self::update) left a search unfinished. This can be so while the
    /// status is [`Acting`](Status::Acting): a more important goal may have come within reach, or
    /// there may be a better plan.
    pub fn is_searching(&self) -> bool {
        self.agenda.is_repairing() || self.agenda.is_reconsidering()
    }

    /// How many searches have been started, other than to improve on a plan that holds.
    pub fn searches(&self) -> u64 {
        self.agenda.searches
    }
}

fn typed<D: Domain>(Running { id, action, .. }: &Running) -> Step<D> {
    let mut args = action.args.iter().map(|arg| arg.identity.clone());
    Step { id: *id, action: D::__pack(&action.schema, action.action, &mut args) }
}

impl<D: Domain> fmt::Debug for Executor<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Executor")
            .field("problem", &self.world)
            .field("running", &self.running().collect::<Vec<_>>())
            .field("searches", &self.agenda.searches)
            .finish_non_exhaustive()
    }
}
