//! From an agenda to a file. It records the state as it is, with changes that are not yet digested.

use crate::library::saved::formula::FormulaRecord;
use std::collections::HashMap;

use super::file::{
    FORMAT, FailureRecord, File, GoalRecord, LevelRecord, LossRecord, OptionsRecord,
    ProgressRecord, RunningRecord, TargetRecord, WaitingRecord, marks,
};
use crate::execute::agenda::{Agenda, Settings};
use crate::execute::goals::Level;
use crate::execute::running::{Loss, Running};
use crate::execute::schedule::Schedule;
use crate::library::saved::comparison::{ComparisonRecord, NumberRecord, ValueRecord, to_value};
use crate::library::saved::envelope::{OtherFields, SECOND_VERSION, VERSION};
use crate::library::saved::{Directory, ObjectRecord, StepRecord};
use crate::model::{Atom, Call, Condition, Instance, ObjectId};

pub(super) fn record(world: &Instance, agenda: &Agenda) -> File {
    let (directory, positions, objects) = (Directory::new(world), HashMap::new(), Vec::new());
    let mut recorder = Recorder { world, directory, positions, objects };
    let Settings { senses_effects, reconsiders, interrupts, acts_while_planning, max_tries } =
        agenda.settings;
    let schedule = agenda.schedule.as_ref();
    let file = File {
        format: FORMAT.into(),
        version: VERSION,
        options: OptionsRecord {
            senses_effects,
            reconsiders,
            interrupts,
            acts_while_planning,
            max_tries,
        },
        last_id: agenda.ids.last().0,
        searches: agenda.searches,
        levels: agenda.levels.0.iter().map(|level| recorder.level(level, schedule)).collect(),
        pursued: schedule.map(|Schedule { target, .. }| TargetRecord {
            priority: target.priority,
            goals: recorder.goals(&target.goals),
        }),
        running: agenda.running.iter().map(|step| recorder.running(step)).collect(),
        bars: world.barred().map(|call| recorder.step(&call)).collect(),
        objects: recorder.objects,
        other: OtherFields::new(),
    };
    File { version: if file.needs_second_version() { SECOND_VERSION } else { VERSION }, ..file }
}

/// Lists objects in the order in which they are first named.
struct Recorder<'a> {
    world: &'a Instance,
    directory: Directory<'a>,
    positions: HashMap<ObjectId, u32>,
    objects: Vec<ObjectRecord>,
}

impl Recorder<'_> {
    fn object(&mut self, id: ObjectId) -> u32 {
        *self.positions.entry(id).or_insert_with(|| {
            self.objects.push(self.directory.record(id));
            self.objects.len() as u32 - 1
        })
    }

    fn goals(&mut self, goals: &[Condition]) -> Vec<GoalRecord> {
        let schema = self.world.schema();
        let goals = goals.iter().map(|Condition { atom, positive }| match atom.comparison() {
            Some(it) => {
                GoalRecord::Comparison(ComparisonRecord::new(schema, &it, |id| self.object(id)))
            }
            None if atom.is_formula() => {
                GoalRecord::Formula(FormulaRecord::new(schema, &atom.formula(), |id| {
                    self.object(id)
                }))
            }
            None => GoalRecord::Fact {
                predicate: schema.predicate(atom.predicate).name.clone(),
                args: atom.args.iter().map(|&arg| self.object(arg)).collect(),
                not: !positive,
            },
        });
        goals.collect()
    }

    fn step(&mut self, call: &Call) -> StepRecord {
        StepRecord {
            action: self.world.schema().action(call.action).name.clone(),
            args: call.args.iter().map(|&arg| self.object(arg)).collect(),
            reason: None,
        }
    }

    fn level(&mut self, level: &Level, schedule: Option<&Schedule>) -> LevelRecord {
        let Level { priority, failures, grounds, improvement, .. } = level;
        let scheduled = schedule.filter(|it| it.target.priority == *priority).into_iter();
        let steps = level.shelved.iter().chain(scheduled.flat_map(Schedule::steps));
        let interrupts = improvement.as_ref().map(|search| search.interrupts);
        let marks = [
            (marks::NO_PLAN, level.verdict.is_some()),
            (marks::REPLAN, level.afresh),
            (marks::STRAYED, level.has_strayed),
            (marks::OUTRUN, level.is_outrun),
            (marks::MAY_IMPROVE, grounds.may_improve || interrupts == Some(false)),
            (marks::MAY_INTERRUPT, grounds.may_interrupt || interrupts == Some(true)),
            (marks::COSTS_CHANGED, grounds.costs_changed),
        ];
        let counts = failures.counts.iter();
        LevelRecord {
            priority: *priority,
            goals: self.goals(&level.goals),
            steps: steps
                .map(|it| WaitingRecord { id: it.id.0, step: self.step(&it.call) })
                .collect(),
            planned_for: self.goals(&level.aim),
            no_plan_for: level.verdict.as_ref().and_then(|it| Some(self.goals(it.goals.as_ref()?))),
            failures: counts
                .map(|(call, count)| FailureRecord { step: self.step(call), count: *count })
                .collect(),
            avoided: failures.avoided.iter().map(|call| self.step(call)).collect(),
            marks: marks.iter().filter(|mark| mark.1).map(|mark| mark.0.into()).collect(),
        }
    }

    fn value(&mut self, number: &Atom, value: f64) -> ValueRecord {
        ValueRecord {
            number: NumberRecord::new(self.world.schema(), number, |id| self.object(id)),
            value: to_value(value),
        }
    }

    fn running(&mut self, step: &Running) -> RunningRecord {
        let rest = step
            .footprint
            .amounts
            .updates
            .iter()
            .filter_map(|it| Some(self.value(&it.number, it.rest?)));
        let (rest, world) = (rest.collect(), self.world);
        let progress = step.progress.as_ref().map(|it| ProgressRecord {
            duration: to_value(it.duration),
            time_left: to_value(it.time_left),
            facts: self.goals(&it.facts),
            shifts: it.shifts.iter().map(|(number, shift)| self.value(number, *shift)).collect(),
        });
        let broken =
            step.broken(world).filter(|_| world.schema().action(step.action.action).is_adl());
        let assumes = self.goals(&Vec::from_iter(
            broken.map(|(atom, positive)| Condition { atom: atom.clone(), positive }),
        ));
        let args = step.action.args.iter().map(|arg| match self.world.find_object(&arg.identity) {
            Some(id) => self.object(id),
            None => {
                self.objects.push(ObjectRecord::new(self.world.schema(), &arg.identity, false));
                self.objects.len() as u32 - 1
            }
        });
        RunningRecord {
            id: step.id.0,
            step: StepRecord {
                action: step.action.name().into(),
                args: args.collect(),
                reason: None,
            },
            priority: step.priority,
            doomed: step.is_doomed,
            rest,
            assumes,
            progress,
            lost: step.loss.as_ref().map(|Loss { args, after }| LossRecord {
                args: args.iter().map(|&at| at as u32).collect(),
                after: after.0,
            }),
        }
    }
}
