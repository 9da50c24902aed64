//! Gives everything in a problem a name that any PDDL reader takes, and that nothing else has.

use spa_core::__private::{Instance, Notation, ObjectId};

use crate::names::Map;

/// Characters kept of a long name. A number then tells apart those that start alike.
const LONGEST: usize = 200;

#[rustfmt::skip]
const RESERVED: &[&str] = &[
    "and", "or", "not", "imply", "when", "forall", "exists", "either", "object", "number", "define",
    "domain", "problem", "increase", "decrease", "assign", "scale-up", "scale-down", "preference",
    "minimize", "maximize", "total-cost", "total-time",
];

/// Names that must differ in more than letter case.
pub(crate) struct Scope {
    /// For each name in lower case, the last number that was put after it.
    taken: Map<String, usize>,
}

impl Scope {
    pub fn new() -> Self {
        Self { taken: RESERVED.iter().map(|&word| (word.to_owned(), 1)).collect() }
    }

    /// A new name that looks like `text`. `kind` goes in front if that starts with no letter.
    pub fn claim(&mut self, text: &str, kind: &str) -> String {
        let base = legal(text, kind);
        let (mut name, key) = (base.clone(), base.to_ascii_lowercase());
        while self.taken.contains_key(&name.to_ascii_lowercase()) {
            let number = self.taken.entry(key.clone()).or_default();
            *number += 1;
            name = format!("{base}-{number}");
        }
        self.taken.insert(name.to_ascii_lowercase(), 1);
        name
    }

    /// Names for texts and their kinds. Those that need no change choose first.
    pub fn claim_all<'a>(
        &mut self,
        wanted: impl Iterator<Item = (&'a str, &'a str)>,
    ) -> Vec<String> {
        let wanted: Vec<_> = wanted.collect();
        let mut unchanged = |&(text, kind): &(&str, &str)| {
            let is_free = !self.taken.contains_key(&text.to_ascii_lowercase());
            (is_free && legal(text, kind) == text).then(|| self.claim(text, kind))
        };
        let names: Vec<_> = wanted.iter().map(&mut unchanged).collect();
        let names = names.into_iter().zip(wanted);
        names.map(|(name, (text, kind))| name.unwrap_or_else(|| self.claim(text, kind))).collect()
    }
}

/// An ASCII letter, then letters, digits, `-` and `_`.
fn legal(text: &str, kind: &str) -> String {
    let parts = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '-' && c != '_');
    let mut name = parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join("_");
    name.truncate(LONGEST);
    match name.chars().next() {
        Some(first) if first.is_ascii_alphabetic() => name,
        Some(_) => format!("{kind}-{name}"),
        None => kind.to_owned(),
    }
}

/// The names of one problem, by id.
pub(crate) struct Naming {
    pub types: Vec<String>,
    pub predicates: Vec<String>,
    pub actions: Vec<String>,
    pub objects: Vec<String>,
    /// Of types and predicates together, since some planners make a predicate of each type.
    pub symbols: Scope,
}

impl Naming {
    pub fn new(instance: &Instance) -> Self {
        let (schema, mut symbols) = (instance.schema(), Scope::new());
        let mut predicates =
            symbols.claim_all(schema.predicates.iter().map(|p| (&*p.name, "fact")));
        let mut types = symbols.claim_all(schema.types.iter().map(|ty| (&*ty.name, "type")));
        if schema.notation == Notation::Pddl {
            types[crate::read::OBJECT.index()] = "object".into();
            let total =
                schema.predicates.iter().position(|it| it.is_number() && it.name == "total-cost");
            total.into_iter().for_each(|at| predicates[at] = "total-cost".into());
        }
        let actions = Scope::new().claim_all(schema.actions.iter().map(|a| (&*a.name, "action")));

        let keys: Vec<_> =
            instance.objects().map(|id| (id, instance.key(id).to_string())).collect();
        let kind = |id: ObjectId| &*types[instance.object(id).ty.index()];
        let names = Scope::new().claim_all(keys.iter().map(|(id, key)| (&**key, kind(*id))));
        let mut objects = vec![String::new(); instance.object_bound()];
        for ((id, _), name) in keys.iter().zip(names) {
            objects[id.index()] = name;
        }
        Self { types, predicates, actions, objects, symbols }
    }
}

/// The names of parameters, each with its `?`.
pub(super) fn variables<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let names = Scope::new().claim_all(names.map(|name| (name, "x")));
    names.iter().map(|name| format!("?{name}")).collect()
}
