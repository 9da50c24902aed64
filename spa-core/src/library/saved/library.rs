//! Saving and loading a library.

use std::collections::BTreeSet;
use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::comparison::{ValueRecord, from_value};
use super::envelope::{self, LoadError, OtherFields, SECOND_VERSION, VERSION, damaged};
use super::names::Names;
use super::preserved::{Text, Unsupported};
use super::record::{CaseRecord, FactRecord, ObjectRecord};
use crate::collections::sort_by_key;
use crate::library::case::{Body, state_value};
use crate::library::case_base::{CaseBase, Entry};
use crate::library::{CaseId, Library};
use crate::model::{Args, Atom, Call, Condition, Identity, Instance, Key, ObjectId, Schema, check};
use crate::{Declared, Domain, Problem};

const FORMAT: &str = "spa-library";

#[derive(Serialize, Deserialize)]
struct File {
    format: String,
    version: u64,
    capacity: u64,
    next_id: u64,
    #[serde(flatten)]
    other: OtherFields,
    /// `to_json` writes these itself, one to a line.
    #[serde(skip_serializing)]
    cases: Vec<Text>,
}

/// Saving and loading, with the `serde` feature.
impl<D: Domain> Library<D> {
    /// Loads a library for the domain of `problem`; nothing else about `problem` matters.
    ///
    /// Every case is run under that domain. Those that fail are kept aside, and listed by
    /// [`unsupported`](Self::unsupported).
    ///
    /// # Errors
    ///
    /// If the text is damaged, from a newer release, or not a library.
    pub fn from_json(text: &str, problem: &Problem<D>) -> Result<Self, LoadError> {
        read(text, problem.instance.schema()).map(Self::of)
    }

    /// The library as JSON, with one case to a line.
    pub fn to_json(&self) -> String {
        write(&self.case_base)
    }

    /// The loaded cases that the domain no longer supports.
    pub fn unsupported(&self) -> impl ExactSizeIterator<Item = &Unsupported> {
        self.case_base.preserved.unsupported.values()
    }
}

impl<D: Domain> Serialize for Library<D> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        envelope::embed(&self.to_json(), serializer)
    }
}

/// A library of a [`Dynamic`](crate::Dynamic) domain is loaded by [`Library::from_json`].
impl<'de, D: Declared> Deserialize<'de> for Library<D> {
    fn deserialize<De: Deserializer<'de>>(deserializer: De) -> Result<Self, De::Error> {
        envelope::extract(deserializer, |text| Self::from_json(text, &Problem::new()))
    }
}

fn write(case_base: &CaseBase) -> String {
    let needs_second_version =
        case_base.preserved.unsupported.values().any(|case| case.needs_second_version)
            || case_base
                .entries()
                .any(|it| !(it.body.numbers.is_empty() && it.body.inferred.is_empty()));
    let mut text = envelope::to_text(&File {
        format: FORMAT.into(),
        version: if needs_second_version { SECOND_VERSION } else { VERSION },
        capacity: case_base.capacity as u64,
        next_id: case_base.next_id.0,
        other: case_base.preserved.other.clone(),
        cases: Vec::new(),
    });
    text.pop();
    text.push_str(",\"cases\":[");
    let mut separator = "\n";
    let mut push = |case: &str| text.extend([std::mem::replace(&mut separator, ",\n"), case]);
    case_base.preserved.unsupported.values().for_each(|case| push(case.text.get()));
    for entry in case_base.entries() {
        match &entry.text {
            Some(loaded) => push(loaded.get()),
            None => push(&envelope::to_text(&CaseRecord::new(entry.id, &entry.body))),
        }
    }
    text + "\n]}\n"
}

fn read(text: &str, schema: &Schema) -> Result<CaseBase, LoadError> {
    let File { capacity, next_id, other, cases, .. } =
        envelope::open(text, (FORMAT, SECOND_VERSION))?;
    if !(1..=CaseId::LAST.0).contains(&next_id) {
        return Err(damaged(format!("`next_id` must lie between 1 and {}", CaseId::LAST)));
    }
    let mut case_base = CaseBase::default();
    case_base.schema = Some(schema.clone());
    case_base.capacity = capacity.try_into().unwrap_or(usize::MAX);
    case_base.next_id = CaseId(next_id);
    case_base.preserved.other = other;
    let (names, empty) = (Names::new(schema), Instance::new(schema.clone()));
    let (mut ids, mut entries) = (BTreeSet::new(), Vec::new());
    for (at, text) in cases.into_iter().enumerate() {
        let flawed = |flaw: String| damaged(format!("entry {} of `cases`: {flaw}", at + 1));
        let record: CaseRecord =
            serde_json::from_str(text.get()).map_err(|e| flawed(e.to_string()))?;
        let id = CaseId(record.id);
        let repeated = || (!ids.insert(id)).then(|| format!("an earlier case has the id {id}"));
        if let Some(flaw) = record.flaw().or_else(repeated) {
            return Err(flawed(flaw));
        }
        match rebuild(&record, &names, empty.clone()) {
            Ok(body) => entries.push(Entry { text: Some(text), ..Entry::new(id, body) }),
            Err(cause) => {
                let needs_second_version = !(record.numbers.is_empty()
                    && record.comparisons.is_empty()
                    && record.formulas.is_empty());
                case_base
                    .preserved
                    .unsupported
                    .insert(id, Unsupported { id, cause, text, needs_second_version });
            }
        }
    }
    // The index gets the cases in the order in which it first did, so that it answers as before.
    let by_use: Vec<CaseId> = entries.iter().map(|entry| entry.id).collect();
    sort_by_key(&mut entries, |entry| entry.id);
    entries.into_iter().for_each(|entry| case_base.insert(entry));
    for id in by_use {
        case_base.refresh(id);
    }
    Ok(case_base)
}

/// Runs a case from its own initial facts under today's domain, and works its links out anew.
fn rebuild(record: &CaseRecord, names: &Names, mut problem: Instance) -> Result<Body, String> {
    let objects = record.objects.iter().enumerate();
    let objects = objects.map(|(at, object)| add_object(&mut problem, names, object, at));
    let objects: Vec<ObjectId> = objects.collect::<Result<_, _>>()?;
    let bind = |args: &[u32]| args.iter().map(|&arg| objects[arg as usize]).collect::<Args>();
    let condition = |FactRecord { predicate, args, not }: &FactRecord| {
        let predicate = names.predicate(predicate, args.len())?;
        Ok::<_, String>(Condition { atom: Atom { predicate, args: bind(args) }, positive: !not })
    };
    for fact in record.init.iter().filter(|fact| !fact.not) {
        problem.set(&condition(fact)?.atom, true);
    }
    for goal in &record.goals {
        problem.set_goal(&condition(goal)?, true);
    }
    for ValueRecord { number, value } in &record.numbers {
        let number = number.read(names, &|args| Ok(bind(args)))?;
        state_value(&mut problem, &number, from_value(value)).map_err(|it| it.to_string())?;
    }
    for goal in &record.comparisons {
        problem.set_goal(&goal.read(names, &|args| Ok(bind(args)))?.condition(), true);
    }
    for goal in &record.formulas {
        problem.set_goal(&goal.read(names, &bind(&goal.objects))?.condition(), true);
    }
    let steps = record.steps.iter().map(|step| {
        Ok(Call { action: names.action(&step.action, step.args.len())?, args: bind(&step.args) })
    });
    let steps: Vec<Call> = steps.collect::<Result<_, String>>()?;
    // A value that a step needs but does not pay for (PDDL without a metric) is absent from cases
    // that release 0.1.0 stored.
    for step in &steps {
        let action = names.schema.action(step.action);
        for pattern in action.preconditions.iter().map(|need| &need.pattern) {
            let is_value = names.schema.predicate(pattern.predicate).is_cost_table();
            if is_value && action.cost_entries.is_empty() {
                problem.set(&pattern.bind(&step.args), true);
            }
        }
    }
    check(&problem, &steps).map_err(|flaw| flaw.to_string())?;
    Ok(Body::new(&problem, &steps))
}

/// The key of a variable that prints as another object of its case does.
#[derive(PartialEq, Eq, Hash)]
struct Twin(String, usize);

impl fmt::Debug for Twin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

fn add_object(
    problem: &mut Instance,
    names: &Names,
    object: &ObjectRecord,
    at: usize,
) -> Result<ObjectId, String> {
    if object.constant {
        return names.constant(&object.name);
    }
    let mut identity = Identity { ty: names.ty(&object.ty)?, key: Key::name(&object.name) };
    if problem.find_object(&identity).is_some() {
        identity.key = Key::new(Twin(object.name.clone(), at));
    }
    problem.add_object(identity).map_err(|error| error.to_string())
}
