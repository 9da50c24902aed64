//! Agents think in lanes, which share the frame's budget and run in parallel.
//!
//! An agent stays in one lane, and a lane has its own planner and serves its agents in a fixed order. So
//! nothing that a search does, or is charged for, depends on which thread runs a lane or when.

use std::collections::VecDeque;
use std::marker::PhantomData;

use bevy_ecs::prelude::*;
use bevy_tasks::{ComputeTaskPool, TaskPool};
use spa::__private::{budget_like, units_in};
use spa::execute::Status;
use spa::{Budget, Domain, Planner};

use crate::agent::Agent;

/// The work of one turn, after which an agent goes to the back of its lane. More lets a hard search delay
/// the others for longer. Less splits ordinary searches, so that all end late and hold memory meanwhile.
const TURN: u64 = 250_000;

/// What all agents of the domain `D` together may spend on searches in a frame.
#[derive(Resource, Debug)]
pub struct FrameBudget<D: Domain> {
    budget: Budget,
    used: u64,
    lanes: Vec<Lane>,
    domain: PhantomData<D>,
}

impl<D: Domain> FrameBudget<D> {
    pub(crate) fn new(budget: Budget, planner: &Planner, lanes: usize) -> Self {
        let lane = |_| Lane { planner: planner.clone(), next: 0 };
        Self { budget, used: 0, lanes: (0..lanes).map(lane).collect(), domain: PhantomData }
    }

    /// Changes it from the next frame on.
    pub fn set(&mut self, budget: Budget) {
        self.budget = budget;
    }

    /// The units of work that the last frame took from it. Time counts as 3 ns a unit.
    pub fn used(&self) -> u64 {
        self.used
    }
}

/// An agent's place in its lane.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Seat {
    /// How many agents joined before it.
    pub number: u64,
    /// Whether it may have a step to start or to stop, or something to log.
    pub has_news: bool,
    turn_left: u64,
    /// Whether it has a search to go on with.
    is_waiting: bool,
}

impl Seat {
    pub fn new(number: u64) -> Self {
        Self { number, has_news: false, turn_left: TURN, is_waiting: true }
    }
}

#[derive(Debug)]
struct Lane {
    planner: Planner,
    /// The number of the agent whose turn it is.
    next: u64,
}

/// One lane in one frame.
struct Shift<'a, D: Domain> {
    lane: &'a mut Lane,
    agents: Vec<(Seat, Mut<'a, Agent<D>>)>,
    /// Positions in `agents`.
    queue: VecDeque<usize>,
    /// The units that it has been dealt and has not used.
    share: u64,
}

impl<D: Domain> Shift<'_, D> {
    fn line_up(&mut self) {
        self.agents.sort_unstable_by_key(|(seat, _)| seat.number);
        let first = self.agents.partition_point(|(seat, _)| seat.number < self.lane.next);
        self.queue.extend((first..self.agents.len()).chain(0..first));
    }

    /// An agent that was idle may have a new search, so a lane with none waiting still gets a little.
    fn weight(&self) -> u64 {
        let waiting = self.queue.iter().filter(|&&at| self.agents[at].0.is_waiting).count();
        4 * waiting as u64 + u64::from(!self.queue.is_empty())
    }

    /// Gives turns until the share is used or nobody needs one.
    fn think(&mut self, kind: Budget) {
        while self.share > 0
            && let Some(at) = self.queue.pop_front()
        {
            let (seat, agent) = &mut self.agents[at];
            let executor = &mut agent.bypass_change_detection().executor;
            let given = self.share.min(seat.turn_left);
            let mut budget = budget_like(kind, given);
            let status = executor.update(&self.lane.planner, &mut budget);
            let used = given - units_in(budget);
            (self.share, seat.turn_left) = (self.share - used, seat.turn_left - used);
            // One that only looks for a better plan leaves budget over, and has had enough for this frame.
            let wants_more = used == given || status == Status::Planning && used > 0;
            if wants_more && seat.turn_left > 0 {
                self.queue.push_front(at);
            } else {
                seat.turn_left = TURN;
                self.queue.extend(wants_more.then_some(at));
            }
        }
    }

    /// Lets every agent take in what has changed, though it may have had no turn.
    fn finish(&mut self) {
        if let Some(&at) = self.queue.front() {
            self.lane.next = self.agents[at].0.number;
        }
        for (seat, agent) in &mut self.agents {
            let agent = agent.bypass_change_detection();
            let status = agent.executor.status();
            seat.is_waiting = status == Status::Planning || agent.executor.is_searching();
            seat.has_news = status != agent.status
                || status == Status::Acting && agent.steps.len() < agent.max_steps
                || agent.searches() != agent.logged_searches
                || !agent.running().map(|it| it.id()).eq(agent.steps.iter().map(|it| it.0))
                || !agent.executor.to_cancel().is_empty();
            if let Some(repair) = agent.executor.take_repair() {
                (agent.new_repair, seat.has_news) = (Some(repair), true);
            }
            agent.seat = Some(*seat);
        }
    }
}

pub(crate) fn think<D: Domain>(frame: ResMut<FrameBudget<D>>, mut agents: Query<&mut Agent<D>>) {
    let FrameBudget { budget, used, lanes, .. } = frame.into_inner();
    let shift = |lane| Shift { lane, agents: Vec::new(), queue: VecDeque::new(), share: 0 };
    let mut shifts = Vec::from_iter(lanes.iter_mut().map(shift));
    for agent in &mut agents {
        if let Some(seat) = agent.seat {
            let lane = seat.number % shifts.len() as u64;
            shifts[lane as usize].agents.push((seat, agent));
        }
    }
    shifts.retain(|shift| !shift.agents.is_empty());
    shifts.iter_mut().for_each(Shift::line_up);

    // Each round ends a lane's queue or uses up the budget.
    let (kind, mut left) = (*budget, units_in(*budget));
    while left > 0 && shifts.iter().any(|shift| !shift.queue.is_empty()) {
        deal(left, &mut shifts);
        in_parallel(shifts.iter_mut().filter(|it| it.share > 0), |shift| shift.think(kind));
        left = shifts.iter_mut().map(|shift| std::mem::take(&mut shift.share)).sum();
    }
    in_parallel(shifts.iter_mut(), Shift::finish);
    *used = units_in(kind) - left;
}

/// Shares out all of `units` by weight.
fn deal<D: Domain>(mut units: u64, shifts: &mut [Shift<D>]) {
    let mut total: u64 = shifts.iter().map(Shift::weight).sum();
    for shift in shifts {
        let weight = shift.weight();
        shift.share = (u128::from(units) * u128::from(weight) / u128::from(total.max(1))) as u64;
        (units, total) = (units - shift.share, total - weight);
    }
}

fn in_parallel<'a, T: Send + 'a>(
    items: impl Iterator<Item = &'a mut T>,
    job: impl Fn(&mut T) + Sync,
) {
    let job = &job;
    ComputeTaskPool::get_or_init(TaskPool::default).scope(|scope| {
        items.for_each(|item| scope.spawn(async move { job(item) }));
    });
}
