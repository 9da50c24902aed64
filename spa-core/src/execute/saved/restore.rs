//! From a file that has no flaw to an agenda. The agenda is not settled, so the first question checks
//! each plan and running step against the world, as after any change.

use super::file::{
    File, GoalRecord, LevelRecord, OptionsRecord, ProgressRecord, RunningRecord, marks,
};
use crate::Error;
use crate::collections::sort;
use crate::execute::agenda::{Agenda, Settings};
use crate::execute::doubt::Doubt;
use crate::execute::durative::{self, Progress};
use crate::execute::goals::{Level, Target, Verdict};
use crate::execute::improvement::Grounds;
use crate::execute::running::{Loss, Running};
use crate::execute::schedule::Schedule;
use crate::execute::step::{Ids, Planned, StepId};
use crate::library::saved::comparison::{ValueRecord, from_value};
use crate::library::saved::{Resolver, StepRecord};
use crate::model::{Args, Atom, Call, Condition, Identity, Instance, Key, Parameter};
use crate::trace::Trace;
use crate::typed::raw;

/// Also puts the saved goals and bars in `world`. An error says what the world lacks.
pub(super) fn restore(file: &File, world: &mut Instance) -> Result<Agenda, String> {
    let given = &world.clone();
    let reader = Reader { file, world: given, resolver: Resolver::new(&file.objects, given) };
    let OptionsRecord { senses_effects, reconsiders, interrupts, acts_while_planning, max_tries } =
        file.options;
    let mut agenda = Agenda::default();
    agenda.settings =
        Settings { senses_effects, reconsiders, interrupts, acts_while_planning, max_tries };
    (agenda.ids, agenda.searches) = (Ids(file.last_id), file.searches);
    world.clear_goals();
    for record in &file.levels {
        let mut level = reader.level(record)?;
        // Two names may have come to stand for one thing.
        level.goals.retain(|goal| world.set_goal(goal, true));
        agenda.levels.0.push(level);
    }
    for bar in &file.bars {
        world.set_barred(&reader.call(bar)?, true);
    }
    agenda.running = all(&file.running, |step| reader.running(step))?;
    if let Some(pursued) = &file.pursued {
        let mut goals = reader.goals(&pursued.goals)?;
        sort(&mut goals);
        agenda.schedule = Some(Schedule::empty(Target { priority: pursued.priority, goals }));
    }
    Ok(agenda)
}

fn all<T, U>(items: &[T], read: impl FnMut(&T) -> Result<U, String>) -> Result<Vec<U>, String> {
    items.iter().map(read).collect()
}

struct Reader<'a> {
    file: &'a File,
    world: &'a Instance,
    resolver: Resolver<'a>,
}

/// The key of an object that takes the place of a lost one, and is like no other.
#[derive(Debug, PartialEq, Eq, Hash)]
struct StandIn(usize);

impl Reader<'_> {
    fn goals(&self, goals: &[GoalRecord]) -> Result<Vec<Condition>, String> {
        all(goals, |goal| {
            let (name, args, not) = match goal {
                GoalRecord::Fact { predicate, args, not } => (predicate, args, not),
                GoalRecord::Formula(it) => {
                    return Ok(it
                        .read(&self.resolver.names, &self.resolver.args(&it.objects)?)?
                        .condition());
                }
                GoalRecord::Comparison(record) => {
                    let comparison = record
                        .read(&self.resolver.names, &|args| Ok(self.resolver.args(args)?))?;
                    for number in comparison.numbers() {
                        let declared = self.world.schema().predicate(number.predicate);
                        let objects = number.objects().map(|it| self.world.object(it));
                        self.check_types(&declared.name, &declared.parameters, objects)?;
                    }
                    return Ok(comparison.condition());
                }
            };
            let predicate = self.resolver.names.predicate(name, args.len())?;
            let declared = self.world.schema().predicate(predicate);
            if declared.is_cost_table() {
                return Err(format!("`{name}` is a cost table, and cannot be a goal"));
            }
            let args = self.resolver.args(args)?;
            let objects = args.iter().map(|&it| self.world.object(it));
            self.check_types(name, &declared.parameters, objects)?;
            Ok(Condition { atom: Atom { predicate, args }, positive: !not })
        })
    }

    fn call(&self, step: &StepRecord) -> Result<Call, String> {
        let call = self.resolver.call(step)?;
        let parameters = &self.world.schema().action(call.action).parameters;
        let args = call.args.iter().map(|&it| self.world.object(it));
        self.check_types(&step.action, parameters, args).map(|()| call)
    }

    fn level(&self, record: &LevelRecord) -> Result<Level, String> {
        let has = |mark: &str| record.marks.contains(mark);
        let mut level = Level::default();
        level.priority = record.priority;
        (level.goals, level.aim) = (self.goals(&record.goals)?, self.goals(&record.planned_for)?);
        level.shelved =
            all(&record.steps, |it| Ok(Planned { id: StepId(it.id), call: self.call(&it.step)? }))?;
        level.failures.counts = all(&record.failures, |it| Ok((self.call(&it.step)?, it.count)))?;
        level.failures.avoided = all(&record.avoided, |step| self.call(step))?;
        (level.afresh, level.has_strayed) = (has(marks::REPLAN), has(marks::STRAYED));
        level.is_outrun = has(marks::OUTRUN);
        level.grounds = Grounds {
            may_improve: has(marks::MAY_IMPROVE),
            costs_changed: has(marks::COSTS_CHANGED),
            may_interrupt: has(marks::MAY_INTERRUPT),
        };
        if has(marks::NO_PLAN) {
            let goals = record.no_plan_for.as_ref().map(|goals| self.goals(goals)).transpose()?;
            // The error of a verdict that is in doubt is never shown.
            let (error, mut doubt) = (Error::Cancelled, Doubt::new(self.world));
            doubt.raise();
            level.verdict = Some(Verdict { goals, error, doubt, search: 0 });
        }
        Ok(level)
    }

    /// The key of an object that is gone cannot be found again, so its text takes its place.
    fn running(&self, record: &RunningRecord) -> Result<Running, String> {
        let RunningRecord { id, step, priority, doomed, lost, rest, assumes, progress } = record;
        let (schema, names) = (self.world.schema(), &self.resolver.names);
        let action = names.action(&step.action, step.args.len())?;
        let loss = lost.as_ref().map(|lost| Loss {
            args: lost.args.iter().map(|&at| at as usize).collect(),
            after: StepId(lost.after),
        });
        let (mut whole, mut identities) = (self.world.clone(), Vec::new());
        let (mut call, mut stand_ins) = (Call { action, args: Args::new() }, vec![]);
        for (at, &position) in step.args.iter().enumerate() {
            let (found, saved) =
                (self.resolver.args(&[position]), &self.file.objects[position as usize]);
            let identity = match &found {
                Ok(found) => self.world.object(found[0]).clone(),
                Err(_) => Identity { ty: names.ty(&saved.ty)?, key: Key::name(&saved.name) },
            };
            let arg = if loss.as_ref().is_some_and(|loss| loss.args.contains(&at)) {
                let stand_in = Identity { ty: identity.ty, key: Key::new(StandIn(at)) };
                *stand_ins.push_mut(whole.add_object(stand_in).map_err(|it| it.to_string())?)
            } else {
                found?[0]
            };
            call.args.push(arg);
            identities.push(identity);
        }
        self.check_types(&step.action, &schema.action(action).parameters, identities.iter())?;
        for Condition { atom, positive } in self.goals(assumes)? {
            if whole.check_stated(atom.predicate).is_ok() {
                whole.set(&atom, positive);
            }
        }
        if progress.is_some() != schema.action(action).timing.is_some() {
            return Err(format!(
                "`{}` has gained or lost its duration since it started",
                step.action
            ));
        }
        let progress = progress.as_ref().map(|it| self.progress(it)).transpose()?;
        let trace =
            |problem: &Instance, call: &Call| Trace::of(problem, std::slice::from_ref(call));
        let (mut footprint, _) = durative::rest(&whole, &call, progress.as_ref(), trace);
        footprint.retain(|it| (!stand_ins.contains(&it)).then_some(it));
        for (number, value) in self.values(rest)? {
            let updates = footprint.amounts.updates.iter_mut().filter(|it| it.number == number);
            updates.for_each(|update| update.rest = Some(value));
        }
        Ok(Running {
            id: StepId(*id),
            action: raw::dynamic_action(schema.clone(), action, identities),
            call: loss.is_none().then_some(call),
            loss,
            footprint,
            progress,
            priority: *priority,
            is_doomed: *doomed,
        })
    }

    fn values(&self, values: &[ValueRecord]) -> Result<Vec<(Atom, f64)>, String> {
        all(values, |ValueRecord { number, value }| {
            Ok((
                number.read(&self.resolver.names, &|args| Ok(self.resolver.args(args)?))?,
                from_value(value),
            ))
        })
    }

    fn progress(&self, record: &ProgressRecord) -> Result<Progress, String> {
        Ok(Progress {
            duration: from_value(&record.duration),
            time_left: from_value(&record.time_left),
            facts: self.goals(&record.facts)?,
            shifts: self.values(&record.shifts)?,
        })
    }

    fn check_types<'a>(
        &self,
        name: &str,
        parameters: &[Parameter],
        args: impl Iterator<Item = &'a Identity>,
    ) -> Result<(), String> {
        let schema = self.world.schema();
        let wrong = parameters.iter().zip(args).find(|(it, arg)| !schema.is_a(arg.ty, it.ty));
        wrong.map_or(Ok(()), |(wanted, arg)| {
            let (key, ty) = (&arg.key, &schema.types[wanted.ty.index()].name);
            Err(format!("`{name}` takes an object of type {ty}, which `{key}` is not"))
        })
    }
}
