//! A problem's objects go into a file by type and text, and are found again by the same.

use std::borrow::Cow;
use std::collections::HashMap;

use super::names::{Names, fold};
use super::record::{ObjectRecord, StepRecord};
use crate::model::{Args, Call, Instance, ObjectId, TypeId};

/// A problem's objects other than constants, by type and text. Those that print alike are in the
/// order of their ids.
pub(crate) struct Directory<'a>(&'a Instance, HashMap<(TypeId, String), Vec<ObjectId>>);

impl<'a> Directory<'a> {
    pub fn new(problem: &'a Instance) -> Self {
        let mut directory = Self(problem, HashMap::new());
        for id in problem.objects().skip(problem.schema().constants.len()) {
            let key = directory.key(problem.object(id).ty, &problem.key(id).to_string());
            directory.1.entry(key).or_default().push(id);
        }
        directory
    }

    pub fn record(&self, id: ObjectId) -> ObjectRecord {
        let (schema, identity) = (self.0.schema(), self.0.object(id));
        let record = ObjectRecord::new(schema, identity, id.index() < schema.constants.len());
        let alike = self.find(identity.ty, &record.name);
        let at = alike.binary_search(&id).ok().filter(|_| alike.len() > 1);
        ObjectRecord { twin: at.map(|at| (at as u32, alike.len() as u32)), ..record }
    }

    fn key(&self, ty: TypeId, name: &str) -> (TypeId, String) {
        (ty, fold(self.0.schema(), name).into_owned())
    }

    fn find(&self, ty: TypeId, name: &str) -> &[ObjectId] {
        self.1.get(&self.key(ty, name)).map_or(&[], Vec::as_slice)
    }
}

/// Finds a file's names in a problem. The positions of objects that it is given must be in range.
pub(crate) struct Resolver<'a> {
    pub names: Names<'a>,
    objects: Vec<Result<ObjectId, String>>,
}

impl<'a> Resolver<'a> {
    pub fn new(objects: &[ObjectRecord], problem: &'a Instance) -> Self {
        let (names, directory) = (Names::new(problem.schema()), Directory::new(problem));
        let objects = objects.iter().map(|object| resolve(object, &names, &directory)).collect();
        Self { names, objects }
    }

    pub fn args(&self, positions: &[u32]) -> Result<Args, &String> {
        positions.iter().map(|&at| self.objects[at as usize].as_ref().copied()).collect()
    }

    pub fn call(&self, step: &StepRecord) -> Result<Call, Cow<'_, str>> {
        let action = self.names.action(&step.action, step.args.len())?;
        Ok(Call { action, args: self.args(&step.args)? })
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
