//! Reading plans: from the steps of a file to the actions of a problem.

mod lines;

use std::borrow::Cow;
use std::ops::Range;

use spa_core::__private::{self as model, ActionId, Args, Call, Instance, Notation, ObjectId};
use spa_core::{Domain, InvalidPlan, Plan, Problem};

use self::lines::Step;
use crate::error::{Error, ErrorKind, Result};
use crate::names::{self, Map};
use crate::source::{Source, fold};
use crate::write::Naming;

/// The dropped steps that get a note. Placing one takes a pass over the file.
const MOST_NOTES: usize = 10;

/// Reads a plan, and checks that it solves `problem`.
///
/// Steps may be written as Fast Downward, FF, LPG or POPF write them. For a problem of a `domain!`,
/// the names are those that [`write()`](crate::write()) gives.
///
/// # Errors
/// [`ErrorKind::InvalidPlan`] points at the step that fails. Any other kind means that the file could
/// not be read as a plan of this domain.
pub fn read_plan<D: Domain>(problem: &Problem<D>, plan: &Source) -> Result<Plan<D>> {
    let reader = Reader::new(model::instance(problem), plan);
    let steps = reader.steps()?;
    let mut calls = Vec::with_capacity(steps.len());
    for (at, step) in steps.iter().enumerate() {
        calls.push(reader.call(step)?.map_err(|misfit| {
            let (_, offset, cause) = reader.describe(misfit);
            plan.error(
                ErrorKind::InvalidPlan,
                offset,
                format!("step {} cannot run: {cause}", at + 1),
            )
        })?);
    }
    model::checked_plan(reader.instance, calls).map_err(|cause| {
        let offset = match cause {
            InvalidPlan::Precondition { step, .. } | InvalidPlan::Unavailable { step, .. } => {
                steps[step].text.start
            }
            _ => steps.last().map_or(0, |last| last.text.start),
        };
        plan.error(ErrorKind::InvalidPlan, offset, cause)
    })
}

/// Reads a plan that need not solve `problem`, to hand to
/// [`Planner::adapt_actions`](spa_core::Planner::adapt_actions).
///
/// A step is dropped if its action or one of its objects is gone, or if its arguments no longer fit.
///
/// # Errors
/// If the file is malformed, or has steps and none of them is an action of this domain.
pub fn read_old_plan<D: Domain>(problem: &Problem<D>, plan: &Source) -> Result<OldPlan<D>> {
    let reader = Reader::new(model::instance(problem), plan);
    let mut old = OldPlan { actions: Vec::new(), dropped: 0, notes: Vec::new() };
    for (at, step) in reader.steps()?.iter().enumerate() {
        match reader.call(step)? {
            Ok(call) => old.actions.push(reader.instance.to_action::<D>(&call)),
            Err(misfit) => {
                old.dropped += 1;
                if old.notes.len() < MOST_NOTES {
                    let (kind, offset, cause) = reader.describe(misfit);
                    let note = format!("step {} is dropped: {cause}", at + 1);
                    old.notes.push(plan.error(kind, offset, note));
                }
            }
        }
    }
    Ok(old)
}

/// The steps of a plan file that still mean something in a problem, from [`read_old_plan`].
#[derive(Clone, Debug)]
pub struct OldPlan<D: Domain> {
    actions: Vec<D::Action>,
    dropped: usize,
    notes: Vec<Error>,
}

impl<D: Domain> OldPlan<D> {
    /// The steps that were kept, in order.
    pub fn actions(&self) -> impl ExactSizeIterator<Item = D::Action> + DoubleEndedIterator {
        self.actions.iter().cloned()
    }

    /// How many steps were dropped.
    pub fn dropped(&self) -> usize {
        self.dropped
    }

    /// Where and why, for the first few steps that were dropped.
    pub fn notes(&self) -> impl ExactSizeIterator<Item = &Error> {
        self.notes.iter()
    }
}

/// Why a well-formed step is no action of the problem. Each holds the word at fault.
enum Misfit {
    Action(Range<usize>),
    Arity(Range<usize>, ActionId, usize),
    Object(Range<usize>),
    Type(Range<usize>, ActionId, usize),
}

struct Reader<'a> {
    instance: &'a Instance,
    source: &'a Source,
    actions: Map<Cow<'a, str>, ActionId>,
    objects: Map<Cow<'a, str>, ObjectId>,
}

fn folded(name: &str) -> Cow<'_, str> {
    let is_folded = name.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase());
    if is_folded { name.into() } else { fold(name).into() }
}

impl<'a> Reader<'a> {
    fn new(instance: &'a Instance, source: &'a Source) -> Self {
        let schema = instance.schema();
        if schema.notation != Notation::Pddl {
            let names = Naming::new(instance);
            let key = |name: &String| Cow::from(name.to_ascii_lowercase());
            let actions = names.actions.iter().map(key).zip(schema.action_ids()).collect();
            let objects =
                instance.objects().map(|id| (key(&names.objects[id.index()]), id)).collect();
            return Self { instance, source, actions, objects };
        }
        let actions = schema.action_ids().map(|id| (folded(&schema.action(id).name), id)).collect();
        let mut objects = Map::default();
        objects.reserve(instance.object_count());
        let named = |id| Some((folded(instance.key(id).as_name()?), id));
        objects.extend(instance.objects().filter_map(named));
        Self { instance, source, actions, objects }
    }

    /// The steps, of which one at least has an action of the domain, unless there are none.
    fn steps(&self) -> Result<Vec<Step>> {
        let steps = lines::steps(self.source, |word| self.actions.contains_key(word))?;
        let mut first = None;
        for step in &steps {
            match self.call(step)? {
                Err(misfit @ (Misfit::Action(_) | Misfit::Arity(..))) => {
                    first = first.or(Some(misfit))
                }
                _ => return Ok(steps),
            }
        }
        let Some(misfit) = first else { return Ok(steps) };
        let (kind, offset, cause) = self.describe(misfit);
        Err(self.source.error(
            kind,
            offset,
            format!("no step is an action of this domain: {cause}"),
        ))
    }

    fn call(&self, step: &Step) -> Result<std::result::Result<Call, Misfit>> {
        let words = || lines::words(self.source, step.text.clone());
        let count = words().try_fold(0, |count, word| word.map(|_| count + 1))?;
        Ok(self.resolve(words().flatten(), count - 1))
    }

    fn resolve(
        &self,
        mut words: impl Iterator<Item = Range<usize>>,
        given: usize,
    ) -> std::result::Result<Call, Misfit> {
        let text = |word: &Range<usize>| &self.source.folded()[word.clone()];
        let name = words.next().expect("a step is never blank");
        let Some(&action) = self.actions.get(text(&name)) else { return Err(Misfit::Action(name)) };
        let parameters = &self.instance.schema().action(action).parameters;
        if parameters.len() != given {
            return Err(Misfit::Arity(name, action, given));
        }
        let mut args = Args::new();
        for (at, word) in words.enumerate() {
            match self.objects.get(text(&word)) {
                Some(&object) if self.instance.is_a(object, parameters[at].ty) => args.push(object),
                Some(_) => return Err(Misfit::Type(word, action, at)),
                None => return Err(Misfit::Object(word)),
            }
        }
        Ok(Call { action, args })
    }

    fn describe(&self, misfit: Misfit) -> (ErrorKind, usize, String) {
        let (schema, text) = (self.instance.schema(), self.source.text());
        match misfit {
            Misfit::Action(word) => {
                let known = schema.actions.iter().map(|action| action.name.as_str());
                (ErrorKind::UnknownName, word.start, names::unknown("action", &text[word], known))
            }
            Misfit::Object(word) => {
                let known =
                    self.instance.objects().filter_map(|id| self.instance.key(id).as_name());
                (ErrorKind::UnknownName, word.start, names::unknown("object", &text[word], known))
            }
            Misfit::Arity(word, action, given) => {
                let action = schema.action(action);
                let cause = names::wrong_arity(&action.name, action.parameters.len(), given);
                (ErrorKind::Mismatch, word.start, cause)
            }
            Misfit::Type(word, action, at) => {
                let ty = &schema.types[schema.action(action).parameters[at].ty.index()].name;
                (
                    ErrorKind::Mismatch,
                    word.start,
                    format!("`{}` is not of type `{ty}`", &text[word]),
                )
            }
        }
    }
}
