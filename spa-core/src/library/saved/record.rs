//! The parts of a file. Types, predicates, actions and constants go by name, and an argument is a
//! position in the `objects` of its plan or case.

use super::formula::FormulaRecord;
use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::comparison::{ComparisonRecord, NumberRecord, ValueRecord, to_value};
use super::names::saved_name;
use crate::library::case::{Body, Consumer, Link, Producer};
use crate::library::case_id::CaseId;
use crate::model::{Identity, ObjectId, PredicateId, Schema, limits};

fn is_false(value: &bool) -> bool {
    !value
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ObjectRecord {
    #[serde(rename = "type")]
    pub ty: String,
    pub name: String,
    #[serde(default, skip_serializing_if = "is_false")]
    pub constant: bool,
    /// In a plan whose problem has several objects of this type and name: which one, of how many.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub twin: Option<(u32, u32)>,
}

impl ObjectRecord {
    pub fn new(schema: &Schema, Identity { ty, key }: &Identity, constant: bool) -> Self {
        Self {
            ty: schema.types[ty.index()].name.clone(),
            name: key.to_string(),
            constant,
            twin: None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct StepRecord {
    pub action: String,
    pub args: Vec<u32>,
    /// In a case, the position of the link that the step is there for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<u32>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct FactRecord<'a> {
    #[serde(borrow)]
    pub predicate: Cow<'a, str>,
    pub args: Vec<u32>,
    #[serde(default, skip_serializing_if = "is_false")]
    pub not: bool,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct LinkRecord<'a> {
    from: u32,
    /// `None` is the goal.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    to: Option<u32>,
    #[serde(borrow)]
    fact: FactRecord<'a>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct CaseRecord<'a> {
    pub id: u64,
    pub objects: Vec<ObjectRecord>,
    #[serde(borrow)]
    pub init: Vec<FactRecord<'a>>,
    pub goals: Vec<FactRecord<'a>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub numbers: Vec<ValueRecord>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub comparisons: Vec<ComparisonRecord>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub formulas: Vec<FormulaRecord>,
    pub steps: Vec<StepRecord>,
    /// Those that a step produces. Every other condition comes from `init`.
    links: Vec<LinkRecord<'a>>,
}

pub(super) fn positions(args: &[ObjectId]) -> Vec<u32> {
    args.iter().map(|arg| arg.0).collect()
}

fn fact<'a>(
    schema: &'a Schema,
    predicate: PredicateId,
    args: Vec<u32>,
    positive: bool,
) -> FactRecord<'a> {
    FactRecord { predicate: saved_name(schema, predicate), args, not: !positive }
}

impl<'a> CaseRecord<'a> {
    pub fn new(id: CaseId, case: &'a Body) -> Self {
        let (schema, graph) = (&case.schema, &case.graph);
        let tuple = |tuple: usize| {
            let label = graph.label(tuple);
            fact(schema, label.predicate(), positions(graph.args(tuple)), label.is_positive())
        };
        let is_fact = |&goal: &usize| case.is_stated[goal];
        let numbers = case.numbers.iter().map(|(number, value)| ValueRecord {
            number: NumberRecord::new(schema, number, u32::from),
            value: to_value(*value),
        });
        let comparisons = case.inferred.iter().filter_map(|it| {
            Some(ComparisonRecord::new(schema, &it.atom.comparison()?, u32::from))
        });
        let formulas = case.inferred.iter().filter(|it| !it.atom.is_comparison());
        let steps = case.steps.iter().map(|step| StepRecord {
            action: schema.action(step.action).name.clone(),
            args: positions(&step.args),
            reason: None,
        });
        let (mut steps, mut links) = (steps.collect::<Vec<_>>(), Vec::new());
        for &Link { producer, consumer } in &case.links {
            let Producer::Step(from) = producer else { continue };
            let link = match consumer {
                Consumer::Goal(goal) if is_fact(&(goal as usize)) => {
                    LinkRecord { from, to: None, fact: tuple(goal as usize) }
                }
                Consumer::Step(to, at) => {
                    LinkRecord { from, to: Some(to), fact: precondition(case, to, at) }
                }
                Consumer::Goal(_) | Consumer::Inference(_) => continue,
            };
            steps[from as usize].reason.get_or_insert(links.len() as u32);
            links.push(link);
        }
        let objects = case.variables.iter();
        Self {
            id: id.0,
            objects: objects
                .map(|v| ObjectRecord::new(schema, &v.origin, v.constant.is_some()))
                .collect(),
            init: (graph.goals()..graph.len()).map(tuple).collect(),
            goals: (0..graph.goals()).filter(is_fact).map(tuple).collect(),
            numbers: numbers.collect(),
            comparisons: comparisons.collect(),
            formulas: formulas
                .map(|it| FormulaRecord::new(schema, &it.formula(), u32::from))
                .collect(),
            steps,
            links,
        }
    }

    /// What is wrong with the record under any domain.
    pub fn flaw(&self) -> Option<String> {
        if !(1..=CaseId::LAST.0).contains(&self.id) {
            return Some(format!("the id must lie between 1 and {}", CaseId::LAST));
        }
        let facts =
            self.init.iter().chain(&self.goals).chain(self.links.iter().map(|link| &link.fact));
        let ends = self.links.iter().flat_map(|link| link.to.into_iter().chain([link.from]));
        let compared = self.comparisons.iter().flat_map(ComparisonRecord::arguments);
        let counted = self
            .numbers
            .iter()
            .map(|it| &it.number.args)
            .chain(compared)
            .chain(self.formulas.iter().map(|it| &it.objects))
            .flatten();
        step_flaw(&self.steps, &self.objects)
            .or_else(|| self.comparisons.iter().find_map(ComparisonRecord::flaw))
            .or_else(|| self.formulas.iter().find_map(FormulaRecord::flaw))
            .or_else(|| beyond(counted.copied(), self.objects.len(), "object"))
            .or_else(|| {
                beyond(facts.flat_map(|fact| &fact.args).copied(), self.objects.len(), "object")
            })
            .or_else(|| beyond(ends, self.steps.len(), "step"))
            .or_else(|| {
                beyond(self.steps.iter().filter_map(|step| step.reason), self.links.len(), "link")
            })
    }
}

fn precondition(case: &Body, step: u32, at: u16) -> FactRecord<'_> {
    let crate::model::Condition { atom, positive } = case.precondition(step, at);
    fact(&case.schema, atom.predicate, atom.args.iter().map(|arg| arg.0).collect(), positive)
}

/// What is wrong with steps and their objects under any domain.
pub(super) fn step_flaw(steps: &[StepRecord], objects: &[ObjectRecord]) -> Option<String> {
    if steps.len() > limits::STEPS {
        return Some(format!("there are more than {} steps", limits::STEPS));
    }
    if objects.len() > limits::OBJECTS {
        return Some(format!("there are more than {} objects", limits::OBJECTS));
    }
    beyond(steps.iter().flat_map(|step| &step.args).copied(), objects.len(), "object")
}

pub(crate) fn beyond(
    mut positions: impl Iterator<Item = u32>,
    count: usize,
    what: &str,
) -> Option<String> {
    let position = positions.find(|&position| position as usize >= count)?;
    Some(format!("it refers to {what} {position}, but has {count} of them, numbered from 0"))
}
