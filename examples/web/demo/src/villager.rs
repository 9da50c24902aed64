//! A villager fetches berries and water, cooks them at home, and grows hungry again.

use serde_json::{Value, json};
use spa::execute::{Executor, SharedWorld, Status, Step};
use spa::{Budget, Planner};

use crate::Result;
use crate::comparison::Comparison;
use crate::itinerary::Itinerary;
use crate::map::soup::{self, Action};
use crate::map::{self, number};

const SECONDS_TO_REST: f64 = 1.5;

struct Job {
    step: Step<soup::Domain>,
    /// From 0 to 1.
    progress: f64,
}

pub struct Villager {
    mind: Executor<soup::Domain>,
    status: Status,
    /// Whether it has found no plan. Its last step may still be running.
    is_stuck: bool,
    home: u32,
    tile: u32,
    job: Option<Job>,
    rested: f64,
    pub itinerary: Itinerary,
}

fn seconds_for(action: &Action) -> f64 {
    match action {
        Action::Walk { to, .. } if map::effort(number(to)) == Some(1) => 0.45,
        Action::Walk { .. } => 0.75,
        Action::Pick { .. } | Action::Draw { .. } => 1.0,
        Action::Cook { .. } => 2.0,
    }
}

impl Villager {
    pub fn new(world: &SharedWorld<soup::Domain>, home: u32) -> Result<Self> {
        let mut mind = world.executor().reconsiders(true);
        mind.observe(soup::home(map::object(home)))?;
        let tile = map::doorstep(home);
        mind.observe(soup::at(map::object(tile)))?;
        mind.add_goal(soup::fed(), 0)?;
        let (status, itinerary) = (Status::Planning, Itinerary::default());
        Ok(Self { mind, status, is_stuck: false, home, tile, job: None, rested: 0.0, itinerary })
    }

    pub fn tile(&self) -> u32 {
        self.tile
    }

    pub fn move_to(&mut self, tile: u32) -> Result<()> {
        self.give_up()?;
        self.mind.observe(!soup::at(map::object(std::mem::replace(&mut self.tile, tile))))?;
        Ok(self.mind.observe(soup::at(map::object(tile)))?)
    }

    fn give_up(&mut self) -> Result<()> {
        if let Some(job) = self.job.take() {
            self.mind.failed(job.step.id())?;
            self.itinerary.take_back();
        }
        Ok(())
    }

    /// Goes on with the running step. Gives the bush, if it has just picked one.
    pub fn work(&mut self, seconds: f64) -> Result<Option<u32>> {
        if self.status == Status::Done {
            self.rested += seconds;
            if self.rested >= SECONDS_TO_REST {
                (self.rested, self.itinerary) = Default::default();
                self.mind.observe(!soup::fed())?;
            }
        }
        if !self.mind.to_cancel().is_empty() {
            self.give_up()?;
        }
        self.job
            .iter_mut()
            .for_each(|job| job.progress += seconds / seconds_for(job.step.action()));
        let Some(Job { step, .. }) = self.job.take_if(|job| job.progress >= 1.0) else {
            return Ok(None);
        };
        self.mind.finished(step.id())?;
        self.itinerary.finish();
        match step.action() {
            Action::Walk { to, .. } => self.tile = number(to),
            Action::Pick { tile } => return Ok(Some(number(tile))),
            Action::Draw { .. } | Action::Cook { .. } => {}
        }
        Ok(None)
    }

    pub fn think(
        &mut self,
        planner: &Planner,
        budget: &mut Budget,
        comparison: &mut Comparison,
    ) -> Result<()> {
        let is_broken = self.mind.status() == Status::Planning && !self.mind.is_searching();
        if is_broken && comparison.is_from_scratch {
            self.mind.replan();
        }
        self.status = self.mind.update(planner, budget);
        if let (Some(repair), Some(plan)) = (self.mind.take_repair(), self.mind.plan()) {
            comparison.add(
                self.itinerary.waiting(),
                &plan,
                repair.plan().statistics().work(),
                planner,
            );
        }
        self.is_stuck = !self.mind.passed_over().is_empty();
        match self.mind.plan() {
            Some(plan) => self.itinerary.follow(&plan),
            None if self.is_stuck => self.itinerary.abandon(self.mind.problem()),
            None => {}
        }
        // Of the steps that are ready, the first is the next in the plan.
        if let (None, Some(step)) = (&self.job, self.mind.ready().into_iter().next()) {
            self.mind.started(step.id())?;
            self.itinerary.start(step.action());
            self.job = Some(Job { step, progress: 0.0 });
        }
        Ok(())
    }

    pub fn view(&self) -> Value {
        let holds = |fact| self.mind.problem().holds(&fact);
        let is_food_left = || map::tiles().any(|tile| holds(soup::ripe(map::object(tile))));
        let action = self.job.as_ref().map(|job| job.step.action());
        let doing = match (&self.status, action) {
            _ if self.is_stuck && (holds(soup::has_berries()) || is_food_left()) => "walled off",
            _ if self.is_stuck => "waiting for berries",
            (_, Some(Action::Walk { .. })) => "walking",
            (_, Some(Action::Pick { .. })) => "picking berries",
            (_, Some(Action::Draw { .. })) => "drawing water",
            (_, Some(Action::Cook { .. })) => "cooking",
            (Status::Done, _) => "fed",
            _ => "thinking",
        };
        json!({
            "home": self.home,
            "tile": self.tile,
            "towards": if let Some(Action::Walk { to, .. }) = action { number(to) } else { self.tile },
            "progress": self.job.as_ref().map_or(0.0, |job| job.progress),
            "berries": holds(soup::has_berries()),
            "water": holds(soup::has_water()),
            "isStuck": self.is_stuck,
            "doing": doing,
        })
    }
}
