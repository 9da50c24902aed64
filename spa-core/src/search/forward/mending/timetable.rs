//! A timetable schedules the plans of one task, and prices them by their metric.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::super::prices::Prices;
use crate::meter::{Held, Meter};
use crate::model::{Demand, Expression, Keys, Span, Timeline};
use crate::operators::{Detail, Numbers, Update, Variable, apply};
use crate::search::objective::Price;
use crate::task::{FactId, TaskOp, Translation};

/// How much the spread of work counts beside the makespan, in steering. A makespan changes only with the
/// busiest robot's work, so alone it would give no reason to relieve the second busiest.
const SPREAD: f64 = 0.5;
/// The work and the memory of entering an operator, for each of its accesses.
const ENTRY_WORK: usize = 40;
const ENTRY_BYTES: usize = 100;

struct Entry {
    demand: Demand,
    duration: Expression<Variable>,
    /// Only if durations vary.
    updates: Vec<Update>,
}

pub(super) struct Timetable<'a> {
    translation: &'a Translation<'a>,
    pub prices: &'a Prices<'a>,
    meter: &'a Meter,
    held: (Held<'a>, usize),
    keys: Keys,
    numbers: Numbers,
    entries: HashMap<TaskOp, Entry>,
    /// With the steps that are under way.
    start: Timeline,
    durations_vary: bool,
    /// Of the plan that was scheduled last.
    pub spans: Vec<Span>,
}

impl<'a> Timetable<'a> {
    pub fn new(translation: &'a Translation<'a>, prices: &'a Prices<'a>, meter: &'a Meter) -> Self {
        let (problem, (mut keys, entries, spans)) = (translation.problem, Default::default());
        let (start, numbers) =
            (Timeline::new(problem, &mut keys, 0.0), Numbers::new(Detail::Search));
        let (held, durations_vary) = ((meter.hold(), 0), problem.durations_vary());
        Self {
            translation,
            prices,
            meter,
            held,
            keys,
            numbers,
            entries,
            start,
            durations_vary,
            spans,
        }
    }

    fn enter(&mut self, step: TaskOp) {
        let (problem, call) = (self.translation.problem, self.translation.call(step));
        let demand = self.keys.demand(problem, &call);
        let declared = problem.schema().action(call.action).duration.as_ref();
        let duration = declared
            .map_or(Expression::constant(0.0), |it| self.numbers.bind(problem, it, &call.args));
        let updates = self.durations_vary.then(|| self.numbers.enter(problem, &call, &[]).updates);
        self.meter.charge(ENTRY_WORK * (1 + demand.accesses.len()) + self.numbers.take_work());
        self.held.1 += ENTRY_BYTES * (1 + demand.accesses.len());
        self.held.0.set(self.held.1 + self.numbers.bytes());
        self.entries.insert(step, Entry { demand, duration, updates: updates.unwrap_or_default() });
    }

    /// Fills `spans`, and gives the makespan.
    pub fn schedule(&mut self, steps: &[TaskOp]) -> f64 {
        for step in steps {
            if !self.entries.contains_key(step) {
                self.enter(*step);
            }
        }
        let (mut timeline, mut values) = (self.start.clone(), self.numbers.initial.clone());
        self.spans.clear();
        for Entry { demand, duration, updates } in steps.iter().map(|step| &self.entries[step]) {
            let span =
                timeline.earliest(demand, duration.evaluate(|it| values[it.index()]).max(0.0));
            apply(updates, &mut values, |it| it, |it| it);
            timeline.place(demand, span);
            self.spans.push(span);
            self.meter.charge(12 + 2 * demand.accesses.len());
        }
        timeline.makespan
    }

    /// A plan's price, and the same with the spread of its work counted in.
    pub fn prices(&mut self, steps: &[TaskOp]) -> [Price; 2] {
        let (makespan, task) = (self.schedule(steps), &self.translation.task);
        let (weight, costs_count) = self.translation.problem.time_weight().unwrap_or((0.0, true));
        let least: f64 = steps.iter().map(|&step| task.cost(step)).sum();
        let cost = least + task.extra_costs(&task.initial, steps);
        let busy: f64 = self.spans.iter().map(|it| it.duration).sum();
        let tolls = if costs_count { cost - weight * busy } else { 0.0 };
        // If each robot works without a break, this is the Euclidean norm of their loads.
        let spread =
            self.spans.iter().map(|it| it.duration * (it.start + it.end())).sum::<f64>().sqrt();
        let (distance, effort) =
            (self.prices.distance(steps), cost + 1e-6 * (busy + steps.len() as f64));
        // Sums in another order must not look like a gain.
        let price = |time: f64| {
            self.prices.objective.rank(
                f64::from((tolls + weight * time) as f32),
                distance,
                f64::from(effort as f32),
            )
        };
        [makespan, (makespan + SPREAD * spread) / (1.0 + SPREAD)].map(price)
    }

    /// By fact, when the last step that needs or gives it ends.
    pub fn fact_times(&mut self, steps: &[TaskOp]) -> Vec<f64> {
        let task = &self.translation.task;
        let mut times = vec![0.0; task.fact_count()];
        self.schedule(steps);
        self.meter.charge(times.len() / 4 + 6 * steps.len());
        for (&step, span) in steps.iter().zip(&self.spans) {
            for fact in task.needs(step).iter().chain(task.adds(step)) {
                times[fact.index()] = span.end().max(times[fact.index()]);
            }
        }
        times
    }

    /// List scheduling (Graham 1966): of the steps that wait for no other, the one that can start soonest
    /// goes next. So steps take turns at what they only borrow, such as a radio channel, as they come.
    pub async fn reordered(&mut self, steps: &[TaskOp]) -> Vec<TaskOp> {
        self.schedule(steps);
        let (mut waiting, later) = self.dependencies(steps);
        let (mut timeline, mut order) = (self.start.clone(), Vec::new());
        let mut free: Vec<usize> = (0..steps.len()).filter(|&at| waiting[at] == 0).collect();
        loop {
            let demand = |at: usize| &self.entries[&steps[at]].demand;
            let spans = free
                .iter()
                .enumerate()
                .map(|(nth, &at)| (nth, timeline.earliest(demand(at), self.spans[at].duration)));
            let soonest =
                spans.max_by_key(|&(nth, span)| Reverse((span.start.to_bits(), free[nth])));
            let Some((nth, span)) = soonest else { return order };
            let at = free.swap_remove(nth);
            timeline.place(demand(at), span);
            order.push(steps[at]);
            for &next in &later[at] {
                waiting[next] -= 1;
                free.extend((waiting[next] == 0).then_some(next));
            }
            self.meter.tick(40 + 16 * free.len()).await;
        }
    }

    /// For each step, how many it waits for and which wait for it. Conditional effects are not seen.
    fn dependencies(&self, steps: &[TaskOp]) -> (Vec<usize>, Vec<Vec<usize>>) {
        let task = &self.translation.task;
        let (mut waiting, mut later) = (vec![0; steps.len()], vec![Vec::new(); steps.len()]);
        // By fact, its last writer and its readers since.
        let mut users: HashMap<FactId, (Option<usize>, Vec<usize>)> = HashMap::new();
        for (at, &step) in steps.iter().enumerate() {
            let tests = task.numeric.iter().flat_map(|numeric| {
                numeric
                    .op(step)
                    .updates
                    .iter()
                    .flat_map(|it| numeric.readers(it.variable))
                    .map(|it| &it.0)
            });
            let writes =
                task.adds(step).iter().chain(task.deletes(step)).chain(tests).map(|it| (it, true));
            for (fact, is_write) in task.needs(step).iter().map(|it| (it, false)).chain(writes) {
                let (writer, readers) = users.entry(*fact).or_default();
                let mut earlier = Vec::from_iter(*writer);
                if is_write {
                    earlier.append(readers);
                    *writer = Some(at);
                } else {
                    readers.push(at);
                }
                for other in earlier.into_iter().filter(|&other| other != at) {
                    later[other].push(at);
                    waiting[at] += 1;
                }
                self.meter.charge(25);
            }
        }
        (waiting, later)
    }
}
