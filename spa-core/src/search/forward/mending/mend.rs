//! The repair of a plan beyond STRIPS. It takes the flaws from first to last, and mends each by the
//! move that leaves the best plan.
//!
//! | Move | Kind | What it does |
//! |---|---|---|
//! | Bridge | Refinement | Adds, just before a step, those that give what it lacks |
//! | Produce | Refinement | Adds producers at the last place where they can run as things are |
//! | Detour | Refinement | Leaves the plan at an earlier place to reach a producer, and comes back |
//! | Economise | Retraction | Takes out an earlier consumer |
//! | Drop | Retraction | Takes out the step itself |

use super::super::portfolio::relax;
use super::super::prices::Prices;
use super::course::Course;
use super::pursuit::{Pursuit, TOP_UP, going_back};
use crate::meter::{Meter, Share};
use crate::task::{FactId, Numeric, Task, TaskOp, Test, bits, repetitions};

/// How many steps back a producer or a consumer is looked for, and how far ahead flaws count.
const HORIZON: usize = 400;
/// The places that are tried for one producer or consumer.
const PLACES: usize = 8;

/// A change to the steps that are settled, which may also drop the next one.
struct Move<'a> {
    position: usize,
    steps: Course<'a>,
    drops: bool,
}

struct Mender<'a, 's> {
    task: &'a Task<'a>,
    numeric: &'a Numeric,
    prices: &'s Prices<'s>,
    pursuit: Pursuit<'a>,
    /// The steps that are settled, and the old ones that are still to come.
    course: Course<'a>,
    agenda: &'s [TaskOp],
    /// The price of a typical new step.
    unit: f64,
    meter: &'a Meter,
}

/// A plan that keeps what it can of `agenda`. `None` proves nothing.
pub(super) async fn mend(
    task: &Task<'_>,
    prices: &Prices<'_>,
    agenda: &[TaskOp],
    meter: &Meter,
) -> Option<Vec<TaskOp>> {
    let none = Numeric::default();
    let (numeric, relaxation) =
        (task.numeric.as_ref().unwrap_or(&none), relax(task, Some(prices), meter).await.ok()?);
    let (pursuit, course) =
        (Pursuit::new(relaxation, numeric, meter).await, Course::new(task, &task.initial, meter));
    let costs: f64 = agenda.iter().map(|&step| task.cost(step)).sum();
    let unit =
        prices.objective.change() + if costs > 0.0 { costs / agenda.len() as f64 } else { 1.0 };
    let mut mender = Mender { task, numeric, prices, pursuit, course, agenda, unit, meter };
    let mut memory = Share::new(meter, 4);
    while let Some((&step, rest)) = mender.agenda.split_first() {
        if mender.course.push(step) {
            mender.agenda = rest;
        } else {
            mender.mend_step(step).await;
        }
        memory.try_set(mender.course.bytes()).then_some(())?;
        meter.tick(0).await;
    }
    mender.mend_goals().await.then(|| mender.course.steps().to_vec())
}

impl<'a> Mender<'a, '_> {
    /// Makes a move after which the step can run, lacks less, or is gone.
    async fn mend_step(&mut self, step: TaskOp) {
        let (needs, end) = (self.task.needs(step), self.course.len());
        let bridge = self.pursuit.bridge(&self.course, end, needs).await;
        let mut moves =
            Vec::from_iter(bridge.map(|steps| Move { position: end, steps, drops: false }));
        let mut stocks = self.lacking(needs).into_iter().filter(|it| it.1.is_stock);
        let stock = stocks.next();
        if let Some(stock) = stock {
            moves.extend(self.produce(stock).await);
        }
        if moves.is_empty() {
            let stock = stock.map(|it| it.0).or(self.pursuit.shortfalls.first().copied());
            moves.extend(self.detour(stock, needs).await);
        }
        if let Some(stock) = stock {
            moves.extend(self.economise(stock).await);
        }
        moves.push(Move { position: end, steps: self.course.fork(end), drops: true });
        self.make_best(moves, f64::INFINITY).await;
    }

    async fn mend_goals(&mut self) -> bool {
        let goals = &self.task.goals;
        for &goal in goals {
            while let [stock] = self.lacking(&[goal])[..] {
                let mut moves = Vec::from_iter(self.economise(stock).await);
                moves.extend(if stock.1.is_steered { None } else { self.produce(stock).await });
                let now = self.flaws(self.course.state().to_vec(), &[]).await;
                if !self.make_best(moves, now).await {
                    break;
                }
            }
        }
        // The last steps may have led into a dead end.
        for position in going_back(self.course.len(), self.course.len() / 2) {
            if let Some(bridge) = self.pursuit.bridge(&self.course, position, goals).await {
                self.course.graft(position, &bridge);
                return true;
            }
        }
        false
    }

    fn lacking(&self, facts: &[FactId]) -> Vec<(FactId, &'a Test)> {
        let false_ones = facts.iter().filter(|&&fact| !bits::has(self.course.state(), fact));
        false_ones.filter_map(|&fact| Some((fact, self.numeric.test(fact)?))).collect()
    }

    fn deficit(&self, test: &Test, state: &[u64]) -> f64 {
        test.deficit(test.slack(self.numeric.values(state)))
    }

    /// Whether a fork leaves a test nearer to holding than the course does, by a tenth of a stride.
    fn helps(&self, (fact, test): (FactId, &Test), fork: &Course) -> bool {
        bits::has(fork.state(), fact)
            || self.deficit(test, fork.state())
                <= self.deficit(test, self.course.state()) - test.stride / 10.0
    }

    async fn produce(&self, (fact, test): (FactId, &Test)) -> Option<Move<'a>> {
        let (course, task, mut places) = (&self.course, self.task, PLACES);
        let deficit = self.deficit(test, course.state());
        for position in (course.len().saturating_sub(HORIZON)..=course.len()).rev() {
            let state = course.state_at(position);
            let gain = |step| {
                Some(self.numeric.gain(step, test, self.numeric.values(state)))
                    .filter(|&it| it > 0.0)
            };
            let rank = |step| {
                Some(f64::from(repetitions(deficit, gain(step)?)) * (task.cost(step) + self.unit))
            };
            let Some(producer) = task.best_achiever(fact, state, rank, self.meter).await else {
                continue;
            };
            let mut steps = course.fork(position);
            self.pursuit.produce(&mut steps, producer, fact, repetitions(deficit, gain(producer)?));
            if steps.extend(&course.steps()[position..]) && self.helps((fact, test), &steps) {
                return Some(Move { position, steps, drops: false });
            }
            places = places.checked_sub(1)?;
        }
        None
    }

    async fn economise(&self, (fact, test): (FactId, &Test)) -> Option<Move<'a>> {
        let (course, mut places) = (&self.course, PLACES);
        for position in (course.len().saturating_sub(HORIZON)..course.len()).rev() {
            let (step, values) =
                (course.steps()[position], self.numeric.values(course.state_at(position)));
            self.meter.tick(8).await;
            if course.steps().get(position + 1) != Some(&step)
                && self.numeric.gain(step, test, values) < 0.0
            {
                let mut steps = course.fork(position);
                if steps.extend(&course.steps()[position + 1..]) && self.helps((fact, test), &steps)
                {
                    return Some(Move { position, steps, drops: false });
                }
                places = places.checked_sub(1)?;
            }
        }
        None
    }

    /// After it, `needs` hold.
    async fn detour(&mut self, stock: Option<FactId>, needs: &[FactId]) -> Option<Move<'a>> {
        let (stock, end) = (stock?, self.course.len());
        for position in going_back(end, end.saturating_sub(HORIZON)) {
            let Some(mut steps) =
                self.pursuit.replenish(&self.course, position, stock, TOP_UP).await
            else {
                continue;
            };
            for &step in &self.course.steps()[position..] {
                let needs = self.task.needs(step);
                if !steps.push(step) && !self.numeric.op(step).is_free {
                    let bridge = self.pursuit.bridge(&steps, steps.len(), needs).await;
                    bridge.into_iter().for_each(|bridge| steps.graft(steps.len(), &bridge));
                    steps.push(step);
                }
            }
            if let Some(bridge) = self.pursuit.bridge(&steps, steps.len(), needs).await {
                steps.graft(steps.len(), &bridge);
                return Some(Move { position, steps, drops: false });
            }
        }
        None
    }

    /// Makes the move whose price and remaining flaws come to least, if that is below `bound`.
    async fn make_best(&mut self, moves: Vec<Move<'a>>, mut bound: f64) -> bool {
        let (mut best, change) = (None, self.prices.objective.change());
        for it in moves {
            let (dropped, rest) = self.agenda.split_at(it.drops.into());
            let (was, is) = (&self.course.steps()[it.position..], it.steps.steps());
            // A dropped step saves nothing: it served a goal, and what takes its place will cost too.
            let cost =
                |steps: &[TaskOp]| steps.iter().map(|&step| self.task.cost(step)).sum::<f64>();
            let changes = (was.len() + dropped.len()).abs_diff(is.len()) as f64;
            let score = cost(is) - cost(was)
                + change * changes
                + self.flaws(it.steps.state().to_vec(), rest).await;
            if best.is_none() && bound.is_infinite() || score < bound {
                (best, bound) = (Some(it), score);
            }
        }
        let Some(Move { position, steps, drops }) = best else { return false };
        self.course.graft(position, &steps);
        self.agenda = &self.agenda[drops.into()..];
        true
    }

    /// A guess at the price of mending `rest` and the goals, were it run from `state`.
    async fn flaws(&mut self, mut state: Vec<u64>, rest: &[TaskOp]) -> f64 {
        let (task, mut steps) = (self.task, 0.0);
        // For each false test, the most steps that it has lacked.
        let mut worst: Vec<(FactId, f64)> = Vec::new();
        for (at, &step) in rest.iter().enumerate() {
            for &need in if at < HORIZON { task.needs(step) } else { &[] } {
                match self.numeric.test(need) {
                    _ if bits::has(&state, need) => {}
                    None => {
                        steps += 1.0;
                        bits::insert(&mut state, need);
                    }
                    Some(test) => {
                        let lack = (self.deficit(test, &state) / test.stride).ceil();
                        match worst.iter_mut().find(|it| it.0 == need) {
                            Some(known) => known.1 = known.1.max(lack),
                            None => worst.push((need, lack)),
                        }
                    }
                }
            }
            task.run(step, &mut state);
            self.meter.tick(10 + task.numeric_work(step)).await;
        }
        let dead_end = (task.goals.len() + self.course.len() + rest.len()) as f64;
        steps += self.pursuit.steps_to(&state, &task.goals).await.unwrap_or(dead_end);
        self.unit * worst.iter().fold(steps, |sum, it| sum + it.1)
    }
}
