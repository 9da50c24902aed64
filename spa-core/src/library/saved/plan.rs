//! Saving and loading a plan.

use std::collections::{BTreeSet, HashMap};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::envelope::{self, LoadError, OtherFields, VERSION, damaged};
use super::names::{Names, fold};
use super::record::{ObjectRecord, StepRecord, step_flaw};
use crate::model::{Call, Instance, ObjectId, TypeId};
use crate::typed::raw;
use crate::{Domain, InvalidPlan, Plan, Problem};

const FORMAT: &str = "spa-plan";

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct File {
    format: String,
    version: u64,
    objects: Vec<ObjectRecord>,
    steps: Vec<StepRecord>,
    #[serde(flatten)]
    other: OtherFields,
}

/// A plan's steps by name, from [`Plan::save`]. It can be a field of any type that serde saves.
///
/// It means nothing until [`load`](Self::load) checks it against a problem. An object is known by
/// its type and the text that its key prints as.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SavedPlan(File);

impl<D: Domain> Plan<D> {
    /// The plan in the form that is saved. Needs the `serde` feature.
    pub fn save(&self) -> SavedPlan {
        SavedPlan(record(self.instance(), &self.0.calls))
    }
}

impl SavedPlan {
    /// Reads what [`to_json`](Self::to_json) wrote.
    ///
    /// # Errors
    ///
    /// If the text is damaged, from a newer release, or not a plan.
    pub fn from_json(text: &str) -> Result<Self, LoadError> {
        let file: File = envelope::open(text, FORMAT)?;
        step_flaw(&file.steps, &file.objects).map_or(Ok(Self(file)), |flaw| Err(damaged(flaw)))
    }

    /// The plan as one line of JSON.
    pub fn to_json(&self) -> String {
        envelope::to_text(&self.0)
    }

    /// The plan, if its steps run in `problem` and reach every goal.
    ///
    /// # Errors
    ///
    /// The first step that names something unknown, or else the first thing that goes wrong when
    /// the steps are run. The plan can then still be repaired: see [`actions`](Self::actions).
    pub fn load<D: Domain>(&self, problem: &Problem<D>) -> Result<Plan<D>, InvalidPlan> {
        raw::checked_plan(&problem.instance, self.calls(&problem.instance)?)
    }

    /// The steps that still exist in `problem`, whether or not they solve it, for
    /// [`Planner::adapt_actions`](crate::Planner::adapt_actions).
    pub fn actions<D: Domain>(&self, problem: &Problem<D>) -> Vec<D::Action> {
        let (problem, resolver) = (&problem.instance, Resolver::new(&self.0, &problem.instance));
        let calls = self.0.steps.iter().filter_map(|step| resolver.call(step).ok());
        let calls = calls.filter(|call| problem.admits(call.action, &call.args));
        calls.map(|call| problem.to_action::<D>(&call)).collect()
    }

    fn calls(&self, problem: &Instance) -> Result<Vec<Call>, InvalidPlan> {
        let resolver = Resolver::new(&self.0, problem);
        let calls = self.0.steps.iter().enumerate().map(|(at, step)| {
            resolver.call(step).map_err(|fault| {
                // No action has more, and a damaged step could repeat a long name without end.
                let args = step.args.iter().take(crate::model::limits::PARAMETERS);
                let args = args.map(|&arg| &self.0.objects[arg as usize].name);
                let action = problem.schema().notation.applied(&step.action, args).to_string();
                InvalidPlan::Unavailable { step: at, action, cause: fault.into_owned() }
            })
        });
        calls.collect()
    }
}

impl Serialize for SavedPlan {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        envelope::embed(&self.to_json(), serializer)
    }
}

impl<'de> Deserialize<'de> for SavedPlan {
    fn deserialize<De: Deserializer<'de>>(deserializer: De) -> Result<Self, De::Error> {
        envelope::extract(deserializer, Self::from_json)
    }
}

/// A problem's objects other than constants, by type and text. Those that print alike are in the
/// order of their ids.
struct Directory<'a>(&'a Instance, HashMap<(TypeId, String), Vec<ObjectId>>);

impl<'a> Directory<'a> {
    fn new(problem: &'a Instance) -> Self {
        let mut directory = Self(problem, HashMap::new());
        for id in problem.objects().skip(problem.schema().constants.len()) {
            let key = directory.key(problem.object(id).ty, &problem.key(id).to_string());
            directory.1.entry(key).or_default().push(id);
        }
        directory
    }

    fn key(&self, ty: TypeId, name: &str) -> (TypeId, String) {
        (ty, fold(self.0.schema(), name).into_owned())
    }

    fn find(&self, ty: TypeId, name: &str) -> &[ObjectId] {
        self.1.get(&self.key(ty, name)).map_or(&[], Vec::as_slice)
    }
}

fn record(problem: &Instance, calls: &[Call]) -> File {
    let (schema, directory) = (problem.schema(), Directory::new(problem));
    let used: BTreeSet<ObjectId> = calls.iter().flat_map(|call| &call.args).copied().collect();
    let used = Vec::from_iter(used);
    let objects = used.iter().map(|&id| {
        let identity = problem.object(id);
        let record = ObjectRecord::new(schema, identity, id.index() < schema.constants.len());
        let alike = directory.find(identity.ty, &record.name);
        let at = alike.binary_search(&id).ok().filter(|_| alike.len() > 1);
        ObjectRecord { twin: at.map(|at| (at as u32, alike.len() as u32)), ..record }
    });
    let steps = calls.iter().map(|call| StepRecord {
        action: schema.action(call.action).name.clone(),
        args: call.args.iter().map(|arg| used.partition_point(|id| id < arg) as u32).collect(),
        reason: None,
    });
    let (objects, steps) = (objects.collect(), steps.collect());
    File { format: FORMAT.into(), version: VERSION, objects, steps, other: OtherFields::new() }
}

/// Finds a saved plan's names in a problem.
struct Resolver<'a> {
    names: Names<'a>,
    objects: Vec<Result<ObjectId, String>>,
}

impl<'a> Resolver<'a> {
    fn new(file: &File, problem: &'a Instance) -> Self {
        let (names, directory) = (Names::new(problem.schema()), Directory::new(problem));
        let objects =
            file.objects.iter().map(|object| resolve(object, &names, &directory)).collect();
        Self { names, objects }
    }

    fn call(&self, step: &StepRecord) -> Result<Call, std::borrow::Cow<'_, str>> {
        let action = self.names.action(&step.action, step.args.len())?;
        let args = step.args.iter().map(|&arg| self.objects[arg as usize].as_ref().copied());
        Ok(Call { action, args: args.collect::<Result<_, _>>()? })
    }
}

fn resolve(
    object: &ObjectRecord,
    names: &Names,
    directory: &Directory,
) -> Result<ObjectId, String> {
    if object.constant {
        return names.constant(&object.name);
    }
    let (alike, name) =
        (directory.find(names.ty(&object.ty)?, &object.name), object.name.escape_debug());
    let (at, count) = object.twin.unwrap_or((0, 1));
    match alike.get(at as usize) {
        Some(&id) if alike.len() == count as usize => Ok(id),
        _ if alike.is_empty() => Err(format!("the problem has no {} `{name}`", object.ty)),
        _ => Err(format!(
            "`{name}` is ambiguous: the number of objects that print so was {count} and is now {}",
            alike.len()
        )),
    }
}
