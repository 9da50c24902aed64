//! A problem, and the ways to change it.

use std::borrow::Borrow;
use std::fmt;

use super::{ActionKind, CostEntry, Declared, Domain, Fact, Handle, Literal, Marker, Object};
use crate::ProblemError;
use crate::model::{Instance, Schema, TypeId};

/// Objects, the facts that are true now, numbers, costs and goals. A fact that is not set is false.
///
/// Cloning takes constant time, and a change leaves every earlier clone as it was. Adding or setting
/// something twice is fine. A change that is refused leaves the problem as it was.
#[derive(Clone)]
pub struct Problem<D: Domain> {
    pub(crate) instance: Instance,
    pub(crate) domain: Marker<D>,
}

impl<D: Declared> Problem<D> {
    /// A problem with the domain's constants, and no facts or goals.
    pub fn new() -> Self {
        Self::of(Instance::new(Schema::Static(D::__tables())))
    }

    /// Adds an object.
    pub fn add_object(&mut self, object: impl AsRef<Object<D>>) -> Result<(), ProblemError> {
        self.instance.add_object(object.as_ref().identity.clone()).map(drop)
    }

    /// The objects of type `T` and of its subtypes, the domain's constants among them.
    pub fn objects_of<T: Handle<Domain = D>>(&self) -> impl Iterator<Item = T> {
        let ids = self.instance.objects_of(TypeId(T::__TYPE));
        ids.map(|id| T::__wrap(Object::new(self.instance.object(id).clone())))
    }
}

impl<D: Declared> Default for Problem<D> {
    fn default() -> Self {
        Self::new()
    }
}

impl<D: Domain> Problem<D> {
    pub(crate) fn of(instance: Instance) -> Self {
        Self { instance, domain: std::marker::PhantomData }
    }

    /// Removes an object, with every fact, number and cost that names it. Withdraw its goals first.
    pub fn remove_object(&mut self, object: impl AsRef<Object<D>>) -> Result<(), ProblemError> {
        self.instance.remove_object(self.instance.to_id(object.as_ref())?)
    }

    /// Makes a fact true, or with `!fact` false.
    pub fn set(&mut self, literal: impl Into<Literal<D>>) -> Result<(), ProblemError> {
        let condition = self.instance.to_condition(&literal.into())?;
        self.instance.check_stated(condition.atom.predicate)?;
        self.instance.set(&condition.atom, condition.positive);
        Ok(())
    }

    /// Makes a fact false.
    pub fn clear(&mut self, fact: impl Borrow<Fact<D>>) -> Result<(), ProblemError> {
        self.set(!fact.borrow())
    }

    /// Adds a goal: a fact to make true, or with `!fact` false, or any comparison or condition.
    pub fn add_goal(&mut self, goal: impl Into<Literal<D>>) -> Result<(), ProblemError> {
        self.instance.set_goal(&self.instance.to_condition(&goal.into())?, true);
        Ok(())
    }

    /// Withdraws a goal.
    pub fn remove_goal(&mut self, goal: impl Into<Literal<D>>) -> Result<(), ProblemError> {
        self.instance.set_goal(&self.instance.to_condition(&goal.into())?, false);
        Ok(())
    }

    /// Withdraws every goal.
    pub fn clear_goals(&mut self) {
        self.instance.clear_goals();
    }

    /// Puts a number, from 0 to 10<sup>15</sup>, in a cost table.
    pub fn set_cost(
        &mut self,
        entry: impl Borrow<CostEntry<D>>,
        cost: impl Into<f64>,
    ) -> Result<(), ProblemError> {
        self.instance.set_cost(&self.instance.to_atom(&entry.borrow().0)?, cost.into())
    }

    /// Takes an entry out of a cost table. An action cannot run where its cost is not stated.
    pub fn clear_cost(&mut self, entry: impl Borrow<CostEntry<D>>) -> Result<(), ProblemError> {
        self.clear(&entry.borrow().0)
    }

    /// Switches an action on or off for this problem. All start switched on.
    pub fn set_enabled(
        &mut self,
        kind: impl Borrow<ActionKind<D>>,
        enabled: bool,
    ) -> Result<(), ProblemError> {
        let kind = kind.borrow();
        if !kind.belongs_to(self.instance.schema()) {
            return Err(ProblemError::WrongDomain);
        }
        self.instance.set_enabled(kind.action, enabled);
        Ok(())
    }

    /// Whether an action is switched on. One of another domain is not.
    pub fn is_enabled(&self, kind: &ActionKind<D>) -> bool {
        kind.belongs_to(self.instance.schema()) && self.instance.is_enabled(kind.action)
    }

    /// Whether the object is in the problem.
    pub fn contains(&self, object: impl AsRef<Object<D>>) -> bool {
        self.instance.find_object(&object.as_ref().identity).is_some()
    }

    /// Whether a fact is true now. One that names an object which is not there is false.
    pub fn holds(&self, fact: &Fact<D>) -> bool {
        self.instance.to_atom(fact).is_ok_and(|atom| self.instance.holds(&atom))
    }

    /// The number in a cost table.
    pub fn cost(&self, entry: &CostEntry<D>) -> Option<f64> {
        self.instance.cost_entry(&self.instance.to_atom(&entry.0).ok()?)
    }

    /// The objects, the domain's constants among them.
    pub fn objects(&self) -> impl Iterator<Item = Object<D>> {
        self.instance.objects().map(|id| Object::new(self.instance.object(id).clone()))
    }

    /// The facts that are true now, but for those that are derived or [computed](Self::compute).
    pub fn facts(&self) -> impl Iterator<Item = Fact<D>> {
        let facts = self.instance.fluent_facts().chain(self.instance.static_facts());
        facts
            .filter(|atom| !self.instance.schema().predicate(atom.predicate).is_cost_table())
            .map(|atom| self.instance.to_fact(&atom))
    }

    /// The goals. Derived and compound ones come last.
    pub fn goals(&self) -> impl Iterator<Item = Literal<D>> {
        self.instance.goals().map(|goal| self.instance.to_literal(&goal))
    }
}

impl<D: Domain> fmt::Debug for Problem<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Problem")
            .field("domain", self.instance.schema())
            .field("objects", &self.objects().collect::<Vec<_>>())
            .field("facts", &self.facts().collect::<Vec<_>>())
            .field("numbers", &self.numbers().collect::<Vec<_>>())
            .field("goals", &self.goals().collect::<Vec<_>>())
            .finish_non_exhaustive()
    }
}
