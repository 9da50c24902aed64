//! The vocabulary is every name that the two files declare: types, objects, predicates, functions.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use spa_core::__private::{
    Action, Declarations, Identity, Instance, Key, Kind, Notation, ObjectId, Parameter, Predicate,
    PredicateId, Range, Rule, Schema, Strata, Tables, TypeId,
};

use super::definition::Definition;
use super::features::{refuse, refuse_keyword};
use super::formula::{is_total_cost, number, warn_if_bare};
use super::survey::Survey;
use super::types::{OBJECT, Types, groups};
use crate::error::{ErrorKind, Result};
use crate::limits;
use crate::names::{Map, nearest, wrong_arity};
use crate::tree::{Expr, Items, Unread};

/// A constant or an object of the problem.
pub(super) struct Object<'a> {
    name: Expr<'a>,
    pub ty: TypeId,
    /// Constants have theirs from the start, other objects once there is an instance.
    pub id: Option<ObjectId>,
}

/// An argument of a predicate. In an action, its type is checked once all types are known.
#[derive(Clone, Copy)]
pub(super) struct Use<'a> {
    pub predicate: PredicateId,
    pub position: usize,
    pub ty: TypeId,
    pub place: Expr<'a>,
}

pub(super) struct Vocabulary<'a> {
    pub types: Types<'a>,
    pub uses: Vec<Use<'a>>,
    /// Whether functions are numbers, and not cost tables.
    pub is_numeric: bool,
    pub objects: Vec<Object<'a>>,
    object_names: Map<&'a str, usize>,
    /// Positions in `objects`.
    constants: Vec<usize>,
    predicates: Vec<Predicate>,
    /// Predicates, then functions: one name may stand for one of each.
    predicate_names: [Map<&'a str, PredicateId>; 2],
    declared_constants: usize,
    has_problem: bool,
}

impl<'a> Vocabulary<'a> {
    pub fn new(domain: &Definition<'a>, problem: Option<&Definition<'a>>) -> Result<Self> {
        let mut new = Self {
            types: Types::new(),
            uses: Vec::new(),
            is_numeric: false,
            objects: Vec::new(),
            object_names: Map::default(),
            constants: Vec::new(),
            predicates: Vec::new(),
            predicate_names: Default::default(),
            declared_constants: 0,
            has_problem: problem.is_some(),
        };
        new.types.declare(domain.sections(":types"))?;
        domain.sections(":constants").try_for_each(|section| new.declare_objects(section))?;
        new.declared_constants = new.objects.len();
        for at in 0..new.objects.len() {
            new.make_constant(at);
        }
        for entry in domain.entries(":predicates") {
            entry.recover(new.declare_predicate(entry, false))?;
        }
        domain.sections(":functions").try_for_each(|section| new.declare_functions(section))?;
        for section in problem.iter().flat_map(|problem| problem.sections(":objects")) {
            new.declare_objects(section)?;
        }
        new.settle_functions(Survey::new(domain, problem, &new), domain.name)?;
        Ok(new)
    }

    /// Declares the functions that are only used, as some planners allow, and gives all their kind.
    fn settle_functions(&mut self, survey: Survey<'a>, place: Expr<'a>) -> Result<()> {
        for entry in survey.functions {
            let Some(name) = entry.items().next().filter(|it| !self.is_bare_function(*it)) else {
                continue;
            };
            let count = entry.items().count() - 1;
            if self.predicate(name.word()).is_some()
                || refuse_keyword(name).is_err()
                || self.connective(entry).is_some()
                || name.name("").is_err()
                || count > limits::ARITY
            {
                continue;
            }
            name.warn(|| {
                let known = self.predicates.iter().filter(|it| it.has_values());
                let mut warning = name.unknown("function", known.map(|it| &*it.name));
                warning.append(" (it is read as if `:functions` declared it)");
                warning
            });
            let parameters = (0..count).map(|at| Parameter { name: format!("x{at}"), ty: OBJECT });
            let (name_text, parameters) = (name.spelling().to_owned(), parameters.collect());
            self.add_predicate(
                name.word(),
                name,
                Predicate { name: name_text, parameters, kind: Kind::CostTable },
            )?;
        }
        self.is_numeric = survey.is_numeric;
        if survey.is_numeric {
            self.predicates
                .iter_mut()
                .filter(|it| it.is_cost_table())
                .for_each(|it| it.kind = Kind::Number(Range::PDDL));
            let total = Predicate {
                name: "total-cost".into(),
                parameters: Vec::new(),
                kind: Kind::Number(Range::ANY),
            };
            self.add_predicate("total-cost", place, total)?;
        }
        Ok(())
    }

    /// What the domain declares.
    pub fn sizes(&self) -> Vec<(&'static str, usize)> {
        let [predicates, functions] = &self.predicate_names;
        vec![
            ("type", self.types.count()),
            ("constant", self.declared_constants),
            ("predicate", predicates.len() - usize::from(predicates.contains_key("="))),
            ("function", functions.len() - usize::from(self.is_numeric)),
        ]
    }

    fn declare_objects(&mut self, section: Expr<'a>) -> Result<()> {
        for group in groups(section.items().skip(1)) {
            let (names, annotation) = group?;
            let ty = self.types.all_of(annotation)?;
            for name in names {
                name.recover(self.declare_object(name, ty))?;
            }
        }
        Ok(())
    }

    fn declare_object(&mut self, name: Expr<'a>, ty: TypeId) -> Result<()> {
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
        Ok(())
    }

    fn declare_functions(&mut self, section: Expr<'a>) -> Result<()> {
        for group in groups(section.items().skip(1)) {
            let (functions, annotation) = group?;
            if let Some(annotation) = annotation.filter(|annotation| annotation.word() != "number")
            {
                let error = refuse(annotation.place, "functions whose value is not a `number`");
                annotation.place.recover::<()>(Err(error))?;
            }
            for function in functions {
                if is_total_cost(function) {
                    warn_if_bare(function);
                } else {
                    function.recover(self.declare_predicate(function, true))?;
                }
            }
        }
        Ok(())
    }

    fn declare_predicate(&mut self, entry: Expr<'a>, is_function: bool) -> Result<()> {
        let (name, variables) = split(entry, is_function, "a declaration such as `(on ?x ?y)`")?;
        if matches!(name.name("a name")?.word(), "and" | "not" | "=") {
            return Err(name.syntax(format!("`{}` is a word of PDDL itself", name.spelling())));
        }
        let parameters = self.parameters(variables, limits::ARITY, "arguments of a predicate")?;
        let parameters = parameters.into_iter().map(|(_, parameter)| parameter).collect();
        let kind = if is_function { Kind::CostTable } else { Kind::Fact };
        let new = Predicate { name: name.spelling().to_owned(), parameters, kind };
        let Some(known) = self.predicate_names[usize::from(is_function)].get(name.word()) else {
            if self.predicate_names[usize::from(!is_function)].contains_key(name.word()) {
                let cause = "is both a predicate and a function; they are read as two things";
                name.warn(|| name.mismatch(format!("`{}` {cause}", new.name)));
            }
            return self.add_predicate(name.word(), name, new);
        };
        let shape = |p: &Predicate| p.parameters.iter().map(|p| p.ty).collect::<Vec<_>>();
        if shape(&self.predicates[known.index()]) == shape(&new) {
            Ok(())
        } else {
            Err(name.mismatch(format!("`{}` is declared twice, in two ways", new.name)))
        }
    }

    fn add_predicate(
        &mut self,
        name: &'a str,
        place: Expr<'a>,
        predicate: Predicate,
    ) -> Result<()> {
        place.within(self.predicates.len() + 1, limits::PREDICATES, "predicates")?;
        let id = PredicateId::new(self.predicates.len());
        self.predicate_names[usize::from(predicate.has_values())].insert(name, id);
        self.predicates.push(predicate);
        Ok(())
    }

    /// Makes `=` a predicate, for a goal that compares objects.
    pub fn declare_equality(&mut self, sign: Expr<'a>) -> Result<()> {
        if self.predicate("=").is_some() {
            return Ok(());
        }
        let parameters = ["a", "b"].map(|name| Parameter { name: name.into(), ty: OBJECT }).into();
        self.add_predicate("=", sign, Predicate { name: "=".into(), parameters, kind: Kind::Fact })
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
                let name = name.ok_or_else(|| variable.expected("a variable such as `?x`"));
                let name = variable.recover(name)?.unwrap_or(variable.spelling());
                variable.within(parameters.len() + 1, limit, what)?;
                parameters.push((variable, Parameter { name: name.to_owned(), ty }));
            }
        }
        Ok(parameters)
    }

    pub fn predicate(&self, name: &str) -> Option<PredicateId> {
        self.predicate_names[0].get(name).copied()
    }

    /// Makes a predicate a derived one, and gives its number of arguments too.
    pub fn derive(&mut self, name: Expr<'a>) -> Result<(PredicateId, usize)> {
        let known = || self.predicates.iter().filter(|it| !it.has_values()).map(|it| &*it.name);
        let id = self.predicate(name.word()).ok_or_else(|| name.unknown("predicate", known()))?;
        self.predicates[id.index()].kind = Kind::Derived;
        Ok((id, self.predicates[id.index()].parameters.len()))
    }

    /// For a fact in an effect or in `:init`.
    pub fn refuse_derived(&self, atom: Expr<'a>) -> Result<()> {
        match self.predicate(atom.head()).map(|id| &self.predicates[id.index()]) {
            Some(Predicate { name, kind: Kind::Derived, .. }) => {
                Err(atom
                    .mismatch(format!("`{name}` is derived, so it cannot be stated or changed")))
            }
            _ => Ok(()),
        }
    }

    /// Whether this word is the name of a function.
    pub fn is_bare_function(&self, word: Expr<'a>) -> bool {
        self.predicate_names[1].contains_key(word.word()) && number(word).is_none()
    }

    pub fn is_object(&self, word: Expr<'a>) -> bool {
        self.object_names.contains_key(word.word())
    }

    /// For each predicate, whether one of these parts names it, or may be meant to.
    pub fn predicates_named_in(&self, unread: &[Unread<'_>]) -> Vec<bool> {
        let mut is_named = vec![false; self.predicates.len()];
        let mut mark = |name: &str| {
            let ids = self.predicate_names.iter().filter_map(|names| names.get(name));
            ids.for_each(|id| is_named[id.index()] = true);
        };
        for Unread { expr, kind } in unread {
            expr.lists().flat_map(Expr::items).chain([*expr]).for_each(|item| mark(item.word()));
            if *kind == ErrorKind::UnknownName {
                let findings = expr.tree().findings;
                let known = || findings.candidates(self.predicates.iter().map(|it| &*it.name));
                let meant = expr.lists().take(2).filter_map(|list| nearest(list.head(), known()));
                meant.for_each(|name| mark(&crate::source::fold(name)));
                if !findings.may_suggest() {
                    return vec![true; self.predicates.len()];
                }
            }
        }
        is_named
    }

    /// The predicate or function that a list applies, and as many arguments as it takes.
    pub fn applied(&self, atom: Expr<'a>, is_function: bool) -> Result<(PredicateId, Items<'a>)> {
        let (name, arguments) = split(atom, is_function, "a fact such as `(on a b)`")?;
        if name.word() == "at" && is_timed(arguments.clone()) {
            return Err(refuse(atom, "timed initial literals (`at`)"));
        }
        if let Some(word) = self.connective(atom).filter(|_| !self.is_bare_function(name)) {
            return Err(name.syntax(format!(
                "`{word}` cannot stand here; expected a {}",
                if is_function { "function" } else { "fact" }
            )));
        }
        let find = |is_function| self.predicate_names[usize::from(is_function)].get(name.word());
        let Some(&id) = find(is_function) else {
            if let Some(other) = find(!is_function) {
                let (is, wanted) = (noun(!is_function), noun(is_function));
                let other = &self.predicates[other.index()].name;
                return Err(name.mismatch(format!("`{other}` is a {is}, not a {wanted}")));
            }
            refuse_keyword(name)?;
            let known = self.predicates.iter().filter(|p| p.has_values() == is_function);
            return Err(name.unknown(noun(is_function), known.map(|p| p.name.as_str())));
        };
        let predicate = &self.predicates[id.index()];
        let (wanted, given) = (predicate.parameters.len(), arguments.clone().count());
        if wanted != given {
            return Err(name.mismatch(wrong_arity(&predicate.name, wanted, given)));
        }
        Ok((id, arguments))
    }

    pub fn position(&self, name: Expr<'a>, what: &str) -> Result<usize> {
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
        if !self.has_problem && !self.object_names.contains_key(name.word()) {
            name.name("an object")?;
            name.warn(|| {
                let known = self.objects.iter().map(|object| object.name.spelling());
                let mut warning = name.unknown("constant", known);
                warning.append(" (each problem must declare it as an object)");
                warning
            });
            self.declare_object(name, OBJECT)?;
        }
        let at = self.position(name, "constant")?;
        Ok((self.make_constant(at), self.objects[at].ty))
    }

    fn make_constant(&mut self, at: usize) -> ObjectId {
        *self.objects[at].id.get_or_insert_with(|| {
            self.constants.push(at);
            ObjectId::new(self.constants.len() - 1)
        })
    }

    pub fn declared_type(&self, predicate: PredicateId, position: usize) -> TypeId {
        self.predicates[predicate.index()].parameters[position].ty
    }

    /// Says that an argument does not have the type that its predicate declares.
    pub fn warn_of_type(&self, Use { predicate, position, ty, place }: Use<'_>) {
        // After an error, `object` stands in for a type that could not be read.
        if ty == OBJECT && place.tree().findings.has_errors() {
            return;
        }
        place.warn(|| {
            place.mismatch(format!(
                "`{}` has type `{}`, but argument {} of `{}` has type `{}`",
                place.spelling(),
                self.types.name(ty),
                position + 1,
                self.predicates[predicate.index()].name,
                self.types.name(self.declared_type(predicate, position)),
            ))
        });
    }

    /// A problem with every object and no facts.
    pub fn instantiate(
        &mut self,
        name: Expr<'a>,
        actions: Vec<Action>,
        rules: Vec<(Rule, Expr<'a>)>,
    ) -> Result<Instance> {
        let too_large = |cause| name.error(ErrorKind::TooLarge, cause);
        let identity = |o: &Object<'_>| Identity { ty: o.ty, key: Key::name(o.name.spelling()) };
        let (rules, heads): (_, Vec<_>) = rules.into_iter().unzip();
        let mut declarations = Declarations {
            rules,
            name: name.spelling().to_owned(),
            notation: Notation::Pddl,
            types: self.types.table.clone(),
            constants: self.constants.iter().map(|&at| identity(&self.objects[at])).collect(),
            predicates: self.predicates.clone(),
            actions,
        };
        if let Some(head) = Strata::new(&declarations).unstratified.map(|at| heads[at]) {
            let cause = format!(
                "`{}` depends on its own negation, so the rules cannot be stratified",
                head.spelling()
            );
            head.recover::<()>(Err(head.mismatch(cause)))?;
            declarations.rules.clear();
        }
        let mut tables = Tables::new(declarations).map_err(too_large)?;
        self.types.check_no_cycle(&tables)?;
        if let Some(widened) = self.widened(&tables) {
            tables = Tables::new(widened).map_err(too_large)?;
        }
        let mut instance = Instance::new(Schema::Shared(Arc::new(tables)));
        for object in self.objects.iter_mut().filter(|object| object.id.is_none()) {
            object.id = Some(instance.add_object(identity(object)).map_err(too_large)?);
        }
        Ok(instance)
    }

    /// An action may pass a predicate another type than it declares, as other planners allow. The
    /// predicate is then widened, so that every fact stays well typed. A wider type is common and
    /// harmless, so only an unrelated one gets a warning.
    fn widened(&self, tables: &Tables) -> Option<Declarations> {
        let (mut widened, mut overlaps) = (None, Map::default());
        for &used @ Use { predicate: id, position, ty, .. } in &self.uses {
            let wanted = self.declared_type(id, position);
            if tables.is_a(ty, wanted) {
                continue;
            }
            let overlap = || tables.subtypes(ty).iter().any(|&below| tables.is_a(below, wanted));
            if !*overlaps.entry((ty, wanted)).or_insert_with(overlap) {
                self.warn_of_type(used);
            }
            let declarations = widened.get_or_insert_with(|| Declarations::clone(tables));
            declarations.predicates[id.index()].parameters[position].ty = OBJECT;
        }
        widened
    }
}

/// The name in a declaration or a fact, and what follows it. A function may be a name alone.
fn split<'a>(entry: Expr<'a>, is_function: bool, what: &str) -> Result<(Expr<'a>, Items<'a>)> {
    if is_function && !entry.is_list() && entry.name(what).is_ok() {
        warn_if_bare(entry);
        return Ok((entry, entry.items()));
    }
    entry.split(what)
}

fn noun(is_function: bool) -> &'static str {
    if is_function { "function" } else { "predicate" }
}

/// Whether the arguments of an `at` are a time and a fact.
fn is_timed(mut arguments: Items<'_>) -> bool {
    let (time, fact) = (arguments.next(), arguments.next());
    fact.is_some_and(Expr::is_list) && time.and_then(number).is_some()
}
