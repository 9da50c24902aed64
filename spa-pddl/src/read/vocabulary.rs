//! The vocabulary is every name that the two files declare: types, objects, predicates, functions.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use spa_core::__private::{
    Action, Declarations, Identity, Instance, Key, Notation, ObjectId, Parameter, Predicate,
    PredicateId, Schema, Tables, TypeId,
};

use super::definition::Definition;
use super::formula::{is_total_cost, number, refuse, refuse_keyword};
use super::types::{OBJECT, Types, groups};
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::names::{Map, wrong_arity};
use crate::tree::{Expr, Items};

/// A constant or an object of the problem.
pub(super) struct Object<'a> {
    name: Expr<'a>,
    pub ty: TypeId,
    /// Constants have theirs from the start, other objects once there is an instance.
    pub id: Option<ObjectId>,
}

/// An argument of a predicate in an action, whose type is checked once all types are known.
pub(super) struct Use<'a> {
    pub predicate: PredicateId,
    pub position: usize,
    pub ty: TypeId,
    pub place: Expr<'a>,
}

pub(super) struct Vocabulary<'a> {
    pub types: Types<'a>,
    pub uses: Vec<Use<'a>>,
    objects: Vec<Object<'a>>,
    object_names: Map<&'a str, usize>,
    /// Positions in `objects`.
    constants: Vec<usize>,
    predicates: Vec<Predicate>,
    predicate_names: Map<&'a str, PredicateId>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(domain: &Definition<'a>, problem: &Definition<'a>) -> Result<Self> {
        let mut new = Self {
            types: Types::new(),
            uses: Vec::new(),
            objects: Vec::new(),
            object_names: Map::default(),
            constants: Vec::new(),
            predicates: Vec::new(),
            predicate_names: Map::default(),
        };
        domain.sections(":types").try_for_each(|section| new.types.declare(section))?;
        domain.sections(":constants").try_for_each(|section| new.declare_objects(section))?;
        for at in 0..new.objects.len() {
            new.make_constant(at);
        }
        domain.entries(":predicates").try_for_each(|entry| new.declare_predicate(entry, false))?;
        domain.sections(":functions").try_for_each(|section| new.declare_functions(section))?;
        problem.sections(":objects").try_for_each(|section| new.declare_objects(section))?;
        Ok(new)
    }

    fn declare_objects(&mut self, section: Expr<'a>) -> Result<()> {
        for group in groups(section.items().skip(1)) {
            let (names, annotation) = group?;
            let ty = self.types.all_of(annotation)?;
            for name in names {
                match self.object_names.entry(name.name("the name of an object")?.word()) {
                    Entry::Occupied(known) => {
                        let object = &mut self.objects[*known.get()];
                        object.ty = self.types.both(object.ty, ty, name)?;
                    }
                    Entry::Vacant(slot) => {
                        name.within(self.objects.len() + 1, limits::OBJECTS, "objects")?;
                        slot.insert(self.objects.len());
                        self.objects.push(Object { name, ty, id: None });
                    }
                }
            }
        }
        Ok(())
    }

    fn declare_functions(&mut self, section: Expr<'a>) -> Result<()> {
        for group in groups(section.items().skip(1)) {
            let (functions, annotation) = group?;
            if let Some(annotation) = annotation.filter(|annotation| annotation.word() != "number")
            {
                return Err(refuse(annotation.place, "functions whose value is not a `number`"));
            }
            for function in functions.filter(|&function| !is_total_cost(function)) {
                self.declare_predicate(function, true)?;
            }
        }
        Ok(())
    }

    fn declare_predicate(&mut self, entry: Expr<'a>, is_cost_table: bool) -> Result<()> {
        let (name, variables) = entry.split("a declaration such as `(on ?x ?y)`")?;
        if matches!(name.name("a name")?.word(), "and" | "not" | "=") {
            return Err(name.syntax(format!("`{}` is a word of PDDL itself", name.spelling())));
        }
        let parameters = self.parameters(variables, limits::ARITY, "arguments of a predicate")?;
        let parameters = parameters.into_iter().map(|(_, parameter)| parameter).collect();
        let new = Predicate { name: name.spelling().to_owned(), parameters, is_cost_table };
        let Some(known) = self.predicate_names.get(name.word()) else {
            return self.add_predicate(name, new);
        };
        let shape = |p: &Predicate| {
            (p.is_cost_table, p.parameters.iter().map(|p| p.ty).collect::<Vec<_>>())
        };
        if shape(&self.predicates[known.index()]) == shape(&new) {
            Ok(())
        } else {
            Err(name.mismatch(format!("`{}` is declared twice, in two ways", new.name)))
        }
    }

    fn add_predicate(&mut self, name: Expr<'a>, predicate: Predicate) -> Result<()> {
        name.within(self.predicates.len() + 1, limits::PREDICATES, "predicates")?;
        self.predicate_names.insert(name.word(), PredicateId::new(self.predicates.len()));
        self.predicates.push(predicate);
        Ok(())
    }

    /// Makes `=` a predicate, for a goal that compares objects.
    pub fn declare_equality(&mut self, sign: Expr<'a>) -> Result<()> {
        if self.predicate_names.contains_key("=") {
            return Ok(());
        }
        let parameters = ["a", "b"].map(|name| Parameter { name: name.into(), ty: OBJECT }).into();
        self.add_predicate(sign, Predicate { name: "=".into(), parameters, is_cost_table: false })
    }

    /// Reads a typed list of at most `limit` variables.
    pub fn parameters(
        &mut self,
        variables: Items<'a>,
        limit: usize,
        what: &str,
    ) -> Result<Vec<(Expr<'a>, Parameter)>> {
        let mut parameters = Vec::new();
        for group in groups(variables) {
            let (variables, annotation) = group?;
            let ty = self.types.any_of(annotation)?;
            for variable in variables {
                let name = variable.spelling().strip_prefix('?').filter(|name| !name.is_empty());
                let name = name.ok_or_else(|| variable.expected("a variable such as `?x`"))?;
                variable.within(parameters.len() + 1, limit, what)?;
                parameters.push((variable, Parameter { name: name.to_owned(), ty }));
            }
        }
        Ok(parameters)
    }

    /// The predicate or function that a list applies, and as many arguments as it takes.
    pub fn applied(&self, atom: Expr<'a>, is_function: bool) -> Result<(PredicateId, Items<'a>)> {
        let (name, arguments) = atom.split("a fact such as `(on a b)`")?;
        if name.word() == "at" && is_timed(arguments.clone()) {
            return Err(refuse(atom, "timed initial literals (`at`)"));
        }
        let Some(&id) = self.predicate_names.get(name.word()) else {
            refuse_keyword(name)?;
            let known = self.predicates.iter().filter(|p| p.is_cost_table == is_function);
            return Err(name.unknown(noun(is_function), known.map(|p| p.name.as_str())));
        };
        let predicate = &self.predicates[id.index()];
        if predicate.is_cost_table != is_function {
            let (is, wanted) = (noun(!is_function), noun(is_function));
            return Err(name.mismatch(format!("`{}` is a {is}, not a {wanted}", predicate.name)));
        }
        let (wanted, given) = (predicate.parameters.len(), arguments.clone().count());
        if wanted != given {
            return Err(name.mismatch(wrong_arity(&predicate.name, wanted, given)));
        }
        Ok((id, arguments))
    }

    fn position(&self, name: Expr<'a>, what: &str) -> Result<usize> {
        self.object_names.get(name.word()).copied().ok_or_else(|| {
            let known = self.objects.iter().map(|object| object.name.spelling());
            name.name("an object").err().unwrap_or_else(|| name.unknown(what, known))
        })
    }

    pub fn object(&self, name: Expr<'a>) -> Result<&Object<'a>> {
        Ok(&self.objects[self.position(name, "object")?])
    }

    /// An object that an action names. Some domains leave it to the problem to declare it.
    pub fn constant(&mut self, name: Expr<'a>) -> Result<(ObjectId, TypeId)> {
        let at = self.position(name, "constant")?;
        Ok((self.make_constant(at), self.objects[at].ty))
    }

    fn make_constant(&mut self, at: usize) -> ObjectId {
        *self.objects[at].id.get_or_insert_with(|| {
            self.constants.push(at);
            ObjectId::new(self.constants.len() - 1)
        })
    }

    /// Says that an argument of type `ty` cannot stand at a position of a predicate.
    pub fn wrong_type(
        &self,
        predicate: &Predicate,
        at: usize,
        ty: TypeId,
        place: Expr<'_>,
    ) -> Error {
        let (found, wanted) = (self.types.name(ty), self.types.name(predicate.parameters[at].ty));
        place.mismatch(format!(
            "`{}` has type `{found}`, but argument {} of `{}` has type `{wanted}`",
            place.spelling(),
            at + 1,
            predicate.name
        ))
    }

    /// A problem with every object and no facts.
    pub fn instantiate(&mut self, name: Expr<'a>, actions: Vec<Action>) -> Result<Instance> {
        let too_large = |cause| name.error(ErrorKind::TooLarge, cause);
        let identity = |o: &Object<'_>| Identity { ty: o.ty, key: Key::name(o.name.spelling()) };
        let declarations = Declarations {
            name: name.spelling().to_owned(),
            notation: Notation::Pddl,
            types: self.types.table.clone(),
            constants: self.constants.iter().map(|&at| identity(&self.objects[at])).collect(),
            predicates: self.predicates.clone(),
            actions,
        };
        let mut tables = Tables::new(declarations).map_err(too_large)?;
        self.types.check_no_cycle(&tables)?;
        if let Some(widened) = self.widened(&tables)? {
            tables = Tables::new(widened).map_err(too_large)?;
        }
        let mut instance = Instance::new(Schema::Shared(Arc::new(tables)));
        for object in self.objects.iter_mut().filter(|object| object.id.is_none()) {
            object.id = Some(instance.add_object(identity(object)).map_err(too_large)?);
        }
        Ok(instance)
    }

    /// An action may pass a predicate a wider type than it declares, as other planners allow, but not
    /// an unrelated one. The predicate is then widened, so that every fact stays well typed.
    fn widened(&self, tables: &Tables) -> Result<Option<Declarations>> {
        let (mut widened, mut overlaps) = (None, Map::default());
        for &Use { predicate: id, position, ty, place } in &self.uses {
            let wanted = tables.predicate(id).parameters[position].ty;
            if tables.is_a(ty, wanted) {
                continue;
            }
            let overlap = || tables.subtypes(ty).iter().any(|&below| tables.is_a(below, wanted));
            if !*overlaps.entry((ty, wanted)).or_insert_with(overlap) {
                return Err(self.wrong_type(tables.predicate(id), position, ty, place));
            }
            let declarations = widened.get_or_insert_with(|| Declarations::clone(tables));
            declarations.predicates[id.index()].parameters[position].ty = OBJECT;
        }
        Ok(widened)
    }
}

fn noun(is_function: bool) -> &'static str {
    if is_function { "function" } else { "predicate" }
}

/// Whether the arguments of an `at` are a time and a fact.
fn is_timed(mut arguments: Items<'_>) -> bool {
    let (time, fact) = (arguments.next(), arguments.next());
    fact.is_some_and(Expr::is_list) && time.and_then(number).is_some()
}
