//! From the names in a file to the ids of today's domain.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::model::{ActionId, Notation, ObjectId, Predicate, PredicateId, Schema, TypeId};

type Table = HashMap<String, usize>;

/// A failed look-up gives its cause in words.
pub(crate) struct Names<'a> {
    pub schema: &'a Schema,
    types: Table,
    constants: Table,
    predicates: Table,
    actions: Table,
}

/// The form in which names are compared: PDDL ignores letter case.
pub(super) fn fold<'a>(schema: &Schema, name: &'a str) -> Cow<'a, str> {
    let is_folded = schema.notation != Notation::Pddl
        || name.bytes().all(|b| b.is_ascii() && !b.is_ascii_uppercase());
    if is_folded { Cow::Borrowed(name) } else { Cow::Owned(name.to_lowercase()) }
}

fn table(schema: &Schema, names: impl Iterator<Item = impl ToString>) -> Table {
    names.enumerate().map(|(at, name)| (fold(schema, &name.to_string()).into_owned(), at)).collect()
}

/// PDDL lets a function have the name of a predicate. A file tells the two apart by this ending,
/// which no name can have.
const COST_TABLE: &str = " (cost)";

/// The name that a file gives a predicate or a cost table.
pub(super) fn saved_name(schema: &Schema, id: PredicateId) -> Cow<'_, str> {
    let declared @ Predicate { name, .. } = schema.predicate(id);
    let is_namesake =
        |other: &Predicate| !other.has_values() && fold(schema, &other.name) == fold(schema, name);
    let is_shared = declared.has_values() && schema.predicates.iter().any(is_namesake);
    if is_shared { format!("{name}{COST_TABLE}").into() } else { name.into() }
}

fn predicates(schema: &Schema) -> Table {
    let mut table = Table::new();
    for (at, predicate) in schema.predicates.iter().enumerate() {
        let name = fold(schema, &predicate.name).into_owned();
        if predicate.has_values() {
            table.insert(format!("{name}{COST_TABLE}"), at);
            table.entry(name).or_insert(at);
        } else {
            table.insert(name, at);
        }
    }
    table
}

impl<'a> Names<'a> {
    pub fn new(schema: &'a Schema) -> Self {
        Self {
            schema,
            types: table(schema, schema.types.iter().map(|ty| &ty.name)),
            constants: table(schema, schema.constants.iter().map(|constant| &constant.key)),
            predicates: predicates(schema),
            actions: table(schema, schema.actions.iter().map(|action| &action.name)),
        }
    }

    fn find(&self, table: &Table, what: &str, name: &str) -> Result<usize, String> {
        let found = table.get(&*fold(self.schema, name)).copied();
        found.ok_or_else(|| format!("the domain has no {what} `{}`", name.escape_debug()))
    }

    pub fn ty(&self, name: &str) -> Result<TypeId, String> {
        self.find(&self.types, "type", name).map(TypeId::new)
    }

    pub fn constant(&self, name: &str) -> Result<ObjectId, String> {
        self.find(&self.constants, "constant", name).map(ObjectId::new)
    }

    /// A predicate or a cost table.
    pub fn predicate(&self, name: &str, args: usize) -> Result<PredicateId, String> {
        self.symbol("predicate", (name, args), |it| !it.is_number())
    }

    /// A number or a cost table.
    pub fn number(&self, name: &str, args: usize) -> Result<PredicateId, String> {
        self.symbol("number", (name, args), Predicate::has_values)
    }

    fn symbol(
        &self,
        what: &str,
        (name, args): (&str, usize),
        fits: fn(&Predicate) -> bool,
    ) -> Result<PredicateId, String> {
        let id = PredicateId::new(self.find(&self.predicates, what, name)?);
        if !fits(self.schema.predicate(id)) {
            return Err(format!("`{name}` is no longer a {what}"));
        }
        check_arity(name, self.schema.predicate(id).parameters.len(), args).map(|()| id)
    }

    pub fn action(&self, name: &str, args: usize) -> Result<ActionId, String> {
        let id = ActionId::new(self.find(&self.actions, "action", name)?);
        check_arity(name, self.schema.action(id).parameters.len(), args).map(|()| id)
    }
}

fn check_arity(name: &str, wanted: usize, given: usize) -> Result<(), String> {
    if wanted == given {
        Ok(())
    } else {
        Err(format!("the number of arguments of `{name}` is now {wanted}, not {given}"))
    }
}
