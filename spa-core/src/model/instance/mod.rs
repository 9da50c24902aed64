//! An instance is a problem as tables: objects, initial facts, costs, goals, and allowed actions.
//!
//! Everything is persistent, so a copy is O(1) and a change leaves earlier copies intact. Facts are
//! indexed by each argument, so a repair can look around a flaw without reading the whole world.

mod computed;
mod edits;
mod numbers;

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use self::computed::Computed;
pub use self::computed::Function;
pub use self::edits::{Edit, Touched};
use super::objects::Objects;
use super::rows::Rows;
use super::schema::check_cost;
use super::{
    ActionId, Args, Atom, Call, Condition, Identity, Metric, ObjectId, PredicateId, Schema, TypeId,
    Underway,
};
use crate::{Error, ProblemError};

type Row = SmallVec<[u32; 8]>;

/// A fact is stored once for each argument, turned so that this argument comes first. The first word
/// of its row holds the turn above this many bits of predicate.
const TURN_SHIFT: u32 = 24;

/// A problem. Every id handed to it must be one of its own, with the right number of arguments.
#[derive(Clone, Debug)]
pub struct Instance(Arc<Parts>);

#[derive(Clone, Debug)]
struct Parts {
    schema: Schema,
    objects: Objects,
    /// The facts of predicates that actions change, and of those that they do not.
    fluents: Rows,
    statics: Rows,
    /// Rows of table, arguments, and the two halves of the number.
    costs: Rows,
    /// Rows as in `costs`, for the numbers that are stated.
    numbers: Rows,
    /// Rows of predicate, sign and arguments.
    goals: Rows,
    /// The goals that are formulas, or on derived predicates.
    formulas: BTreeSet<Condition>,
    metric: Option<Arc<Metric>>,
    underway: Vec<Underway>,
    /// What `?duration` reads, for running one phase of a step.
    duration: f64,
    disabled: Rows,
    /// Rows of action and arguments.
    barred: Rows,
    /// The static predicates that have a function in place of rows, sorted.
    computed: Vec<Computed>,
    /// In a search's own copy, the first thing that went wrong in asking a function.
    fault: Option<Arc<OnceLock<Error>>>,
}

fn row(head: &[u32], args: &[ObjectId], turn: usize) -> Row {
    let mut row = Row::from_slice(head);
    for arg in args[turn..].iter().chain(&args[..turn]) {
        row.push(arg.0);
    }
    row
}

fn fact_head(predicate: PredicateId, turn: usize) -> u32 {
    (turn as u32) << TURN_SHIFT | predicate.0
}

fn args(words: &[u32]) -> Args {
    words.iter().map(|&word| ObjectId(word)).collect()
}

fn number(halves: &[u32]) -> f64 {
    f64::from_bits(u64::from(halves[0]) << 32 | u64::from(halves[1]))
}

fn halves(number: f64) -> [u32; 2] {
    [(number.to_bits() >> 32) as u32, number.to_bits() as u32]
}

fn put(rows: &mut Rows, row: &[u32], present: bool) -> bool {
    if present { rows.insert(row) } else { rows.remove(row) }
}

/// Reading.
impl Instance {
    #[inline]
    pub fn schema(&self) -> &Schema {
        &self.0.schema
    }

    /// How many objects there are, constants included.
    pub fn object_count(&self) -> usize {
        self.0.objects.count()
    }

    /// How many objects and facts there are, with a fact counted once for each argument.
    pub fn size(&self) -> usize {
        self.object_count() + self.0.statics.len() + self.0.fluents.len()
    }

    /// A number above every object id. Ids below it may be vacant.
    pub fn object_bound(&self) -> usize {
        self.0.objects.bound()
    }

    pub fn objects(&self) -> impl Iterator<Item = ObjectId> {
        (0..self.object_bound()).map(ObjectId::new).filter(|&id| self.0.objects.get(id).is_some())
    }

    #[inline]
    pub fn object(&self, id: ObjectId) -> &Identity {
        self.0.objects.get(id).expect("an id belongs to the instance that it is used with")
    }

    pub fn find_object(&self, identity: &Identity) -> Option<ObjectId> {
        self.0.objects.find(identity)
    }

    /// The id here of an object of `other`, an instance of the same schema.
    pub fn same_object(&self, other: &Self, id: ObjectId) -> Option<ObjectId> {
        if self.0.objects.is_copy_of(&other.0.objects) {
            return Some(id);
        }
        let identity = other.object(id);
        if self.0.objects.get(id) == Some(identity) { Some(id) } else { self.find_object(identity) }
    }

    /// A step of `other` in the ids of this instance, unless one of its objects is gone.
    pub fn same_call(&self, other: &Self, call: &Call) -> Option<Call> {
        let args = call.args.iter().map(|&arg| self.same_object(other, arg));
        Some(Call { action: call.action, args: args.collect::<Option<_>>()? })
    }

    /// Those of some steps of `other` whose objects are all here, in the ids of this instance.
    pub fn same_calls(&self, other: &Self, calls: &[Call]) -> Vec<Call> {
        calls.iter().filter_map(|call| self.same_call(other, call)).collect()
    }

    /// As [`same_call`](Self::same_call), for a fact.
    pub fn same_atom(&self, other: &Self, atom: &Atom) -> Option<Atom> {
        atom.try_map(|arg| self.same_object(other, arg))
    }

    /// The objects of a type and of the types below it.
    pub fn objects_of(&self, ty: TypeId) -> impl Iterator<Item = ObjectId> {
        self.schema().subtypes(ty).iter().flat_map(|&ty| self.0.objects.of_exact_type(ty))
    }

    #[inline]
    pub fn is_a(&self, object: ObjectId, ty: TypeId) -> bool {
        self.0.objects.type_of(object).is_some_and(|own| self.schema().is_a(own, ty))
    }

    fn rows_of(&self, predicate: PredicateId) -> &Rows {
        if self.schema().is_static(predicate) { &self.0.statics } else { &self.0.fluents }
    }

    fn arity(&self, predicate: PredicateId) -> usize {
        self.schema().predicate(predicate).parameters.len()
    }

    /// Whether an atom is true in the initial state, which is closed-world.
    pub fn holds(&self, atom: &Atom) -> bool {
        if self.is_inferred(atom) {
            let mut evaluator = super::Evaluator::new(self);
            return evaluator.holds(&atom.formula(), &[]) && !evaluator.has_given_up();
        }
        self.has_fact(atom.predicate, &atom.args)
    }

    /// Whether an atom is a formula or a derived fact, and so follows from others.
    #[inline]
    pub fn is_inferred(&self, atom: &Atom) -> bool {
        atom.is_formula() || self.schema().is_derived(atom.predicate)
    }

    /// [`holds`](Self::holds), for a fact in parts.
    pub fn has_fact(&self, predicate: PredicateId, args: &[ObjectId]) -> bool {
        if let Some(computed) = self.computed(predicate) {
            return self.ask(computed, args).is_some();
        }
        let (rows, head) = (self.rows_of(predicate), predicate.0);
        match *args {
            [] => rows.contains([head]),
            [a] => rows.contains([head, a.0]),
            [a, b] => rows.contains([head, a.0, b.0]),
            [a, b, c] => rows.contains([head, a.0, b.0, c.0]),
            _ => rows.find(&row(&[head], args, 0)).is_some(),
        }
    }

    /// The arguments of a predicate's initial facts, sorted. No list has [computed](Self::is_computed) ones.
    pub fn facts_of(&self, predicate: PredicateId) -> impl Iterator<Item = Args> {
        self.facts_with(predicate, 0, &[])
    }

    /// The arguments of the initial facts that have `known` at position `at` and the positions
    /// after it, wrapping round at the end.
    pub fn facts_with<'a>(
        &'a self,
        predicate: PredicateId,
        at: usize,
        known: &[ObjectId],
    ) -> impl Iterator<Item = Args> + use<'a> {
        let (prefix, arity) = (row(&[fact_head(predicate, at)], known, 0), self.arity(predicate));
        let rows = self.rows_of(predicate).from(&prefix);
        rows.take_while(move |row| row.iter().zip(&prefix).all(|(a, b)| a == b)).map(move |row| {
            let (turned, wrapped) = row[1..=arity].split_at(arity - at);
            wrapped.iter().chain(turned).map(|&word| ObjectId(word)).collect()
        })
    }

    fn atoms<'a>(&self, rows: impl Iterator<Item = &'a [u32]>) -> impl Iterator<Item = Atom> {
        rows.take_while(|row| row[0] >> TURN_SHIFT == 0).map(|row| {
            let predicate = PredicateId(row[0]);
            Atom { predicate, args: args(&row[1..=self.arity(predicate)]) }
        })
    }

    /// The initial facts that actions can change, sorted.
    pub fn fluent_facts(&self) -> impl Iterator<Item = Atom> {
        self.atoms(self.0.fluents.from(&[]))
    }

    /// The initial facts that no action changes, sorted. Entries of cost tables are among them.
    pub fn static_facts(&self) -> impl Iterator<Item = Atom> {
        self.atoms(self.0.statics.from(&[]))
    }

    /// The goals, each once: facts in order, and then the others.
    pub fn goals(&self) -> impl Iterator<Item = Condition> {
        self.fact_goals().chain(self.0.formulas.iter().cloned())
    }

    /// The goals that are comparisons.
    pub fn numeric_goals(&self) -> impl Iterator<Item = super::Comparison<Atom>> {
        self.0.formulas.iter().filter_map(|goal| goal.atom.comparison())
    }

    /// The goals that are neither comparisons nor plain facts.
    pub fn formula_goals(&self) -> impl Iterator<Item = super::Formula> {
        self.0.formulas.iter().filter(|goal| !goal.atom.is_comparison()).map(Condition::formula)
    }

    /// Whether plans depend on formulas, rules or conditional effects.
    #[inline]
    pub fn is_adl(&self) -> bool {
        self.schema().is_adl() || self.0.formulas.iter().any(|goal| !goal.atom.is_comparison())
    }

    /// Whether it is neither [numeric](Self::is_numeric) nor [ADL](Self::is_adl), and has no durations.
    #[inline]
    pub fn is_strips(&self) -> bool {
        !(self.schema().is_adl() || self.schema().is_numeric() || self.schema().is_timed())
            && self.0.formulas.is_empty()
            && self.0.metric.is_none()
    }

    /// The goals that are plain facts.
    pub fn fact_goals(&self) -> impl Iterator<Item = Condition> {
        self.0.goals.from(&[]).map(|row| {
            let predicate = PredicateId(row[0]);
            let atom = Atom { predicate, args: args(&row[2..2 + self.arity(predicate)]) };
            Condition { atom, positive: row[1] == 1 }
        })
    }

    /// Whether each goal of `other`, an instance of the same schema, is a goal here too.
    pub fn keeps_goals_of(&self, other: &Self) -> bool {
        other.goals().all(|Condition { atom, positive }| {
            self.same_atom(other, &atom).is_some_and(|atom| match self.is_inferred(&atom) {
                true => self.0.formulas.contains(&Condition { atom, positive }),
                false => {
                    let row = row(&[atom.predicate.0, positive.into()], &atom.args, 0);
                    self.0.goals.find(&row).is_some()
                }
            })
        })
    }

    /// The number in a cost table.
    pub fn cost_entry(&self, entry: &Atom) -> Option<f64> {
        if let Some(computed) = self.computed(entry.predicate) {
            return self.ask(computed, &entry.args).filter(|_| computed.is_cost_table);
        }
        let key = row(&[entry.predicate.0], &entry.args, 0);
        Some(number(&self.0.costs.find(&key)?[key.len()..]))
    }

    /// What a step costs in the initial state, given that its preconditions on cost tables hold. One
    /// that is out of range is brought into it.
    #[inline]
    pub fn cost(&self, action: ActionId, args: &[ObjectId]) -> f64 {
        if self.schema().action(action).variable_cost.is_none() && self.0.metric.is_none() {
            return self.tabled_cost(action, args);
        }
        let cost = self.cost_in(&Call { action, args: args.into() }, &[], |it| self.value(it));
        if cost.is_nan() { super::limits::COST } else { cost.clamp(0.0, super::limits::COST) }
    }

    /// An action's fixed cost, and its entries in cost tables.
    pub(super) fn tabled_cost(&self, action: ActionId, args: &[ObjectId]) -> f64 {
        let action = self.schema().action(action);
        let entries = action.cost_entries.iter().filter_map(|e| self.cost_entry(&e.bind(args)));
        entries.fold(action.fixed_cost, |sum, cost| sum + cost)
    }

    #[inline]
    pub fn is_enabled(&self, action: ActionId) -> bool {
        self.0.disabled.is_empty()
            || self.0.disabled.find(&[self.schema().parent(action).0]).is_none()
    }

    /// Whether this one step is forbidden, although its action may be enabled.
    #[inline]
    pub fn is_barred(&self, action: ActionId, args: &[ObjectId]) -> bool {
        !self.0.barred.is_empty()
            && self.schema().parent(action) == action
            && self.0.barred.find(&row(&[action.0], args, 0)).is_some()
    }

    pub(crate) fn underway(&self) -> &[Underway] {
        &self.0.underway
    }

    pub fn barred(&self) -> impl Iterator<Item = Call> {
        self.0.barred.from(&[]).map(|row| {
            let action = ActionId(row[0]);
            Call { action, args: args(&row[1..=self.schema().action(action).parameters.len()]) }
        })
    }

    /// Whether a step passes every test but its preconditions: it is enabled and not barred, and its
    /// arguments have the right types and meet its equalities.
    pub fn admits(&self, id: ActionId, args: &[ObjectId]) -> bool {
        let action = self.schema().action(id);
        self.is_enabled(id)
            && action.parameters.iter().zip(args).all(|(wanted, &arg)| self.is_a(arg, wanted.ty))
            && action.equalities.iter().all(|equality| equality.holds(args))
            && !self.is_barred(id, args)
    }

    /// Whether the two differ at most in fluent facts, goals and the keys of their objects.
    pub fn same_world(&self, other: &Self) -> bool {
        let (a, b) = (&*self.0, &*other.0);
        a.schema == b.schema
            && a.objects.same_types(&b.objects)
            && (&a.statics, &a.costs) == (&b.statics, &b.costs)
            && (&a.disabled, &a.barred) == (&b.disabled, &b.barred)
            && a.computed == b.computed
            && (&a.numbers, &a.metric) == (&b.numbers, &b.metric)
    }
}

/// Changing. A method that returns `bool` says whether anything changed.
impl Instance {
    /// A problem with the domain's constants and nothing else.
    pub fn new(schema: Schema) -> Self {
        let mut objects = Objects::new();
        for constant in &schema.constants {
            objects
                .add(constant.clone().into())
                .expect("the tables hold no more constants than fit");
        }
        let arity = schema.widest_predicate();
        Self(Arc::new(Parts {
            objects,
            fluents: Rows::new(1 + arity),
            statics: Rows::new(1 + arity),
            costs: Rows::new(3 + arity),
            numbers: Rows::new(3 + arity),
            goals: Rows::new(2 + arity),
            formulas: BTreeSet::new(),
            metric: None,
            underway: Vec::new(),
            duration: 0.0,
            disabled: Rows::new(1),
            barred: Rows::new(1 + schema.widest_action()),
            computed: Vec::new(),
            fault: None,
            schema,
        }))
    }

    fn parts(&mut self) -> &mut Parts {
        Arc::make_mut(&mut self.0)
    }

    /// Adds an object, or finds it if it is there.
    pub fn add_object(&mut self, identity: Identity) -> Result<ObjectId, ProblemError> {
        self.parts().objects.add(identity.into())
    }

    /// Removes an object, with every fact, number, cost and bar that names it.
    pub fn remove_object(&mut self, id: ObjectId) -> Result<(), ProblemError> {
        let object = || self.key(id).to_string();
        if id.index() < self.schema().constants.len() {
            return Err(ProblemError::RemovesConstant { object: object() });
        }
        if let Some(goal) = self.goals().find(|goal| goal.atom.args.contains(&id)) {
            let goal = self.show_condition(&goal);
            return Err(ProblemError::ObjectInGoal { object: object(), goal });
        }
        let mut measures = self.metric().into_iter().flat_map(|it| it.expression.numbers());
        if measures.any(|it| matches!(it, super::Measure::Number(atom) if atom.args.contains(&id)))
        {
            return Err(ProblemError::ObjectInGoal { object: object(), goal: ":metric".into() });
        }
        drop(measures);
        for atom in self.facts_about(id).collect::<Vec<_>>() {
            self.set(&atom, false);
        }
        for atom in self.numbers_about(id).collect::<Vec<_>>() {
            self.put_number(&atom, None);
        }
        for call in self.barred().filter(|call| call.args.contains(&id)).collect::<Vec<_>>() {
            self.set_barred(&call, false);
        }
        self.parts().objects.remove(id);
        Ok(())
    }

    /// The initial facts that name an object, once for each position that it has in them.
    pub fn facts_about(&self, object: ObjectId) -> impl Iterator<Item = Atom> {
        (0..self.schema().predicates.len()).map(PredicateId::new).flat_map(move |predicate| {
            (0..self.arity(predicate))
                .flat_map(move |at| self.facts_with(predicate, at, &[object]))
                .map(move |args| Atom { predicate, args })
        })
    }

    /// Makes an initial fact true or false. An entry of a cost table is made by `set_cost`, and
    /// removed here.
    pub fn set(&mut self, atom: &Atom, value: bool) -> bool {
        let parts = self.parts();
        let is_static = parts.schema.is_static(atom.predicate);
        let rows = if is_static { &mut parts.statics } else { &mut parts.fluents };
        for turn in 0..atom.args.len().max(1) {
            if !put(rows, &row(&[fact_head(atom.predicate, turn)], &atom.args, turn), value) {
                return false;
            }
        }
        if !value && is_static {
            parts.costs.remove(&row(&[atom.predicate.0], &atom.args, 0));
        }
        true
    }

    pub fn set_cost(&mut self, entry: &Atom, cost: f64) -> Result<(), ProblemError> {
        let table = self.schema().predicate(entry.predicate);
        self.check_stated(entry.predicate)?;
        check_cost(cost, || self.show_applied(&table.name, &entry.args))?;
        self.set(entry, true);
        let mut row = row(&[entry.predicate.0], &entry.args, 0);
        self.parts().costs.remove(&row);
        row.extend(halves(cost.abs()));
        self.parts().costs.insert(&row);
        Ok(())
    }

    pub fn set_goal(&mut self, Condition { atom, positive }: &Condition, wanted: bool) -> bool {
        if self.is_inferred(atom) {
            let (all, goal) =
                (&mut self.parts().formulas, Condition { atom: atom.clone(), positive: *positive });
            return if wanted { all.insert(goal) } else { all.remove(&goal) };
        }
        let row = row(&[atom.predicate.0, u32::from(*positive)], &atom.args, 0);
        put(&mut self.parts().goals, &row, wanted)
    }

    pub fn clear_goals(&mut self) {
        let Parts { goals, formulas, .. } = self.parts();
        formulas.clear();
        *goals = Rows::new(goals.width());
    }

    /// The same problem under a schema that has the same types, constants and static predicates.
    pub(crate) fn with_schema(&self, schema: Schema) -> Self {
        Self(Arc::new(Parts { schema, ..Parts::clone(&self.0) }))
    }

    pub(crate) fn add_underway(&mut self, step: Underway) {
        self.parts().underway.push(step);
    }

    pub fn set_enabled(&mut self, action: ActionId, enabled: bool) -> bool {
        put(&mut self.parts().disabled, &[action.0], !enabled)
    }

    pub fn set_barred(&mut self, call: &Call, barred: bool) -> bool {
        put(&mut self.parts().barred, &row(&[call.action.0], &call.args, 0), barred)
    }
}
