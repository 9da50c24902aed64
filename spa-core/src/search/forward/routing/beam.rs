//! Beam search over the errands done so far (restricted dynamic programming; Malandraki and Dial 1996).
//!
//! Each layer does one more errand, in any of its ways, after the shortest walk to it. The steps of each
//! state that is kept are really run, so whatever comes out is a plan.

use std::iter::successors;

use super::super::prices::Prices;
use super::errands::{Errand, Errands, User};
use super::roads::Roads;
use crate::Error;
use crate::collections::{Heap, Lists, Table};
use crate::meter::{Account, Meter};
use crate::search::objective::sorted;
use crate::task::{FactId, Task, TaskOp, bits};

/// The nearest places where a top-up is tried.
const STATIONS: usize = 2;

/// The plan so far, for one state of the beam.
#[derive(Clone)]
struct Tour {
    state: Vec<u64>,
    is_done: Vec<bool>,
    cost: f64,
    /// The sum of the guesses for the errands that are left.
    rest: f64,
    leg: Option<usize>,
}

/// An errand with the walk to it.
struct Leg {
    before: Option<usize>,
    /// `None` for a top-up, and for the last walk.
    errand: Option<usize>,
    cost: f64,
}

pub(super) struct Beam<'s, 'a> {
    task: &'a Task<'a>,
    prices: &'s Prices<'s>,
    roads: &'s mut Roads<'a>,
    errands: Vec<Errand>,
    top_ups: Vec<(Errand, usize)>,
    goals: Vec<u64>,
    /// By errand, what it is taken to cost with its walk. One that a search left to last, at a great cost,
    /// comes sooner in the next (Joslin and Clements 1999).
    guesses: Vec<f64>,
    legs: Vec<Leg>,
    /// By leg.
    steps: Lists<TaskOp>,
    meter: &'a Meter,
}

impl<'s, 'a> Beam<'s, 'a> {
    pub fn new(
        task: &'a Task<'a>,
        prices: &'s Prices<'s>,
        roads: &'s mut Roads<'a>,
        Errands { required: errands, top_ups }: Errands,
        meter: &'a Meter,
    ) -> Self {
        let (guesses, (legs, steps)) = (vec![0.0; errands.len()], Default::default());
        let goals = task.row(task.goals.iter().copied());
        Self { task, prices, roads, errands, top_ups, goals, guesses, legs, steps, meter }
    }

    /// The best plan that a beam of this width finds.
    pub async fn search(&mut self, width: usize) -> Result<Option<Vec<TaskOp>>, Error> {
        let (task, count, start) = (self.task, self.errands.len(), self.start());
        let mut beam = self.top_up(&start).await?;
        beam.push(start);
        let mut account = Account::new(self.meter);
        let options: usize = self.errands.iter().map(|it| it.options.len()).sum();
        let tours = width * (2 + STATIONS * self.top_ups.len());
        let bytes = tours.saturating_mul(24 * task.initial.len() + 2 * count + 16 * options);
        for _ in 0..count {
            account.set(bytes.saturating_add(size_of_val(&*self.legs) + self.steps.bytes()))?;
            beam = self.next_layer(&beam, width).await?;
            if beam.is_empty() {
                return Ok(None);
            }
        }
        self.finish(&beam).await
    }

    fn start(&mut self) -> Tour {
        (self.legs, self.steps) = Default::default();
        let (state, is_done) = (self.task.initial.clone(), vec![false; self.errands.len()]);
        Tour { state, is_done, cost: 0.0, rest: self.guesses.iter().sum(), leg: None }
    }

    /// The best way to end one of these tours. The guesses learn from it.
    async fn finish(&mut self, tours: &[Tour]) -> Result<Option<Vec<TaskOp>>, Error> {
        let (task, mut best) = (self.task, None::<Tour>);
        for tour in tours {
            self.roads.enter(&tour.state).await?;
            let end =
                self.extend(tour, &task.goals, &[], None).filter(|it| task.is_goal(&it.state));
            best = end.filter(|end| best.as_ref().is_none_or(|it| end.cost < it.cost)).or(best);
        }
        let Some(best) = best else { return Ok(None) };
        let legs = Vec::from_iter(successors(best.leg, |&leg| self.legs[leg].before));
        for pair in legs.windows(2) {
            let (after, leg) = (&self.legs[pair[0]], &self.legs[pair[1]]);
            let Some(guess) = leg.errand.map(|at| &mut self.guesses[at]) else { continue };
            *guess = guess.midpoint(leg.cost.midpoint(after.cost));
        }
        Ok(Some(legs.iter().rev().flat_map(|&leg| &self.steps[leg]).copied().collect()))
    }

    /// The most promising tours that do one more errand, one for each state, and each again with a
    /// top-up. Those that can reach no top-up may be stranded, and take no room from the others.
    async fn next_layer(&mut self, beam: &[Tour], width: usize) -> Result<Vec<Tour>, Error> {
        let (task, mut candidates) = (self.task, Heap::default());
        for (parent, tour) in beam.iter().enumerate() {
            self.roads.enter(&tour.state).await?;
            self.meter.charge(self.errands.len());
            let is_due = |&(at, errand): &(usize, &Errand)| {
                !tour.is_done[at] && errand.twin.is_none_or(|twin| tour.is_done[twin])
            };
            for (at, errand) in self.errands.iter().enumerate().filter(is_due) {
                let rest = (tour.rest - self.guesses[at]).max(0.0);
                for (nth, &step) in errand.options.iter().enumerate() {
                    let walk = self.roads.distance(&tour.state, task.needs(step));
                    if walk.is_finite() && !self.is_futile(tour, step) {
                        let total = tour.cost + walk + self.prices.step_cost(step) + rest;
                        candidates.push((total.to_bits(), parent as u32, at as u32, nth as u32));
                        self.meter.charge(10);
                    }
                }
                self.meter.tick(1 + 2 * errand.options.len()).await;
            }
        }
        let (mut next, mut states, mut safe, mut stranded) = (Vec::new(), Table::default(), 0, 0);
        while safe < width
            && let Some((_, parent, at, nth)) = candidates.pop()
        {
            let (tour, at) = (&beam[parent as usize], at as usize);
            let step = self.errands[at].options[nth as usize];
            self.roads.enter(&tour.state).await?;
            let child = self.extend(tour, task.needs(step), &[step], Some(at));
            let Some(child) = child.filter(|it| states.intern(&it.state).1) else { continue };
            let topped_up = self.top_up(&child).await?;
            let is_safe = self.top_ups.is_empty() || !topped_up.is_empty();
            let count = if is_safe { &mut safe } else { &mut stranded };
            *count += 1;
            if *count <= width {
                next.extend(topped_up.into_iter().chain([child]));
            }
        }
        Ok(next)
    }

    async fn top_up(&mut self, tour: &Tour) -> Result<Vec<Tour>, Error> {
        let (task, mut tours) = (self.task, Vec::new());
        for at in 0..self.top_ups.len() {
            self.roads.enter(&tour.state).await?;
            let (Errand { options, .. }, times) = &self.top_ups[at];
            let walk = |step| self.roads.distance(&tour.state, task.needs(step)).to_bits();
            let (times, nearest) = (*times, sorted(options.iter().map(|&it| (walk(it), it))));
            self.meter.tick(10 * nearest.len()).await;
            for &(_, step) in nearest.iter().take(STATIONS) {
                tours.extend(self.extend(tour, task.needs(step), &vec![step; times], None));
            }
        }
        Ok(tours)
    }

    /// Whether a step would change nothing, or undo a goal that no errand is left to give back.
    fn is_futile(&self, tour: &Tour, step: TaskOp) -> bool {
        let task = self.task;
        let is_lost = |&fact: &FactId| {
            let restores = |(errand, &is_done): (&Errand, &bool)| {
                !is_done
                    && errand.purpose.is_some_and(|it| it.fact == fact && it.user == User::Goal)
            };
            bits::has(&self.goals, fact)
                && !self.roads.is_place(fact)
                && !self.errands.iter().zip(&tour.is_done).any(restores)
        };
        task.is_idle(step, &tour.state) || task.deletes(step).iter().any(is_lost)
    }

    /// Walks on from the entered state to `target`, and does some work there.
    fn extend(
        &mut self,
        tour: &Tour,
        target: &[FactId],
        work: &[TaskOp],
        errand: Option<usize>,
    ) -> Option<Tour> {
        let (task, mut steps, mut child) = (self.task, Vec::new(), tour.clone());
        self.roads.distance(&tour.state, target).is_finite().then_some(())?;
        self.roads.route(&tour.state, target, &mut steps);
        steps.extend(work);
        self.meter.charge(40 + child.state.len());
        for &step in &steps {
            self.meter.charge(4 + task.numeric_work(step));
            task.can_run(step, &child.state).then_some(())?;
            child.cost += self.prices.step_cost(step) + task.extra_cost(step, &child.state);
            task.run(step, &mut child.state);
        }
        if let Some(at) = errand {
            (child.is_done[at], child.rest) = (true, child.rest - self.guesses[at]);
        }
        let cost = child.cost - tour.cost;
        child.leg = Some(self.legs.len());
        self.legs.push(Leg { before: tour.leg, errand, cost });
        self.steps.push_list(&steps);
        Some(child)
    }
}
