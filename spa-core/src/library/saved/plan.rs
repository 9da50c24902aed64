//! Saving and loading a plan.

use std::collections::BTreeSet;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::envelope::{self, LoadError, OtherFields, VERSION, damaged};
use super::objects::{Directory, Resolver};
use super::record::{ObjectRecord, StepRecord, step_flaw};
use crate::model::{Call, Instance, ObjectId};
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
        let file: File = envelope::open(text, (FORMAT, VERSION))?;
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
        let (problem, resolver) =
            (&problem.instance, Resolver::new(&self.0.objects, &problem.instance));
        let calls = self.0.steps.iter().filter_map(|step| resolver.call(step).ok());
        let calls = calls.filter(|call| problem.admits(call.action, &call.args));
        calls.map(|call| problem.to_action::<D>(&call)).collect()
    }

    fn calls(&self, problem: &Instance) -> Result<Vec<Call>, InvalidPlan> {
        let resolver = Resolver::new(&self.0.objects, problem);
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

fn record(problem: &Instance, calls: &[Call]) -> File {
    let (schema, directory) = (problem.schema(), Directory::new(problem));
    let used: BTreeSet<ObjectId> = calls.iter().flat_map(|call| &call.args).copied().collect();
    let used = Vec::from_iter(used);
    let objects = used.iter().map(|&id| directory.record(id));
    let steps = calls.iter().map(|call| StepRecord {
        action: schema.action(call.action).name.clone(),
        args: call.args.iter().map(|arg| used.partition_point(|id| id < arg) as u32).collect(),
        reason: None,
    });
    let (objects, steps) = (objects.collect(), steps.collect());
    File { format: FORMAT.into(), version: VERSION, objects, steps, other: OtherFields::new() }
}
