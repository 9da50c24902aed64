//! A statement is a fact or a number that a bound component stands for.
//!
//! They are remembered, so that a fact is withdrawn when its last component changes or goes, and is told
//! again when an object that it names comes, or a step has been assumed to change it.

use std::collections::{BTreeSet, HashMap, HashSet};

use bevy_ecs::entity::Entity;
use spa::execute::{Executor, SharedWorld};
use spa::numeric::Number;
use spa::{Domain, Fact, Object, ProblemError};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Statement<D: Domain> {
    Fact(Fact<D>),
    Number(Number<D>, f64),
}

/// An entity, and the position of a binding in the plugin.
pub(crate) type Source = (Entity, usize);

/// One agent, or all.
pub(crate) trait Listener<D: Domain> {
    fn hear_fact(&mut self, fact: &Fact<D>, holds: bool) -> Result<(), ProblemError>;
    fn hear_number(&mut self, number: &Number<D>, value: f64) -> Result<(), ProblemError>;
}

macro_rules! listeners {
    ($($listener:ident)*) => {$(
        impl<D: Domain> Listener<D> for $listener<D> {
            fn hear_fact(&mut self, fact: &Fact<D>, holds: bool) -> Result<(), ProblemError> {
                self.observe(if holds { fact.into() } else { !fact })
            }

            fn hear_number(&mut self, number: &Number<D>, value: f64) -> Result<(), ProblemError> {
                self.observe_number(number, value)
            }
        }
    )*};
}
listeners!(Executor SharedWorld);

impl<D: Domain> Statement<D> {
    fn objects(&self) -> &[Object<D>] {
        match self {
            Self::Fact(fact) => fact.arguments(),
            Self::Number(number, _) => number.arguments(),
        }
    }

    fn tell(&self, listener: &mut impl Listener<D>) -> Result<(), ProblemError> {
        match self {
            Self::Fact(fact) => listener.hear_fact(fact, true),
            Self::Number(number, value) => listener.hear_number(number, *value),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Statements<D: Domain> {
    by_source: HashMap<Source, Vec<Statement<D>>>,
    by_object: HashMap<Object<D>, BTreeSet<Source>>,
    /// How many times each fact is stated.
    facts: HashMap<Fact<D>, usize>,
    numbers: HashMap<Number<D>, f64>,
}

impl<D: Domain> Default for Statements<D> {
    fn default() -> Self {
        let (by_source, by_object, facts, numbers) = Default::default();
        Self { by_source, by_object, facts, numbers }
    }
}

impl<D: Domain> Statements<D> {
    /// Puts `new` in the place of what `source` has stated, and tells the difference. A number that is no
    /// longer stated keeps its value.
    pub fn replace(
        &mut self,
        source: Source,
        new: Vec<Statement<D>>,
        listener: &mut impl Listener<D>,
    ) -> Vec<ProblemError> {
        if self.by_source.get(&source).map_or(new.is_empty(), |old| *old == new) {
            return Vec::new();
        }
        let old = self.by_source.remove(&source).unwrap_or_default();
        for object in old.iter().flat_map(Statement::objects) {
            if self.by_object.get_mut(object).is_some_and(|it| it.remove(&source) && it.is_empty())
            {
                self.by_object.remove(object);
            }
        }
        for object in new.iter().flat_map(Statement::objects) {
            self.by_object.entry(object.clone()).or_default().insert(source);
        }
        for statement in &old {
            if let Statement::Number(number, _) = statement {
                self.numbers.remove(number);
            }
        }
        // New facts are counted before old ones are, so that one which stays is not told at all.
        let told = new.iter().filter(|it| self.enter(it));
        let errors = told.filter_map(|it| it.tell(listener).err()).collect();
        for statement in &old {
            if let Statement::Fact(fact) = statement
                && self.withdraw(fact)
            {
                // It fails only for a fact that was refused, or has gone with an object.
                listener.hear_fact(fact, false).ok();
            }
        }
        self.by_source.extend((!new.is_empty()).then_some((source, new)));
        errors
    }

    /// Says whether it is news.
    fn enter(&mut self, statement: &Statement<D>) -> bool {
        match statement {
            Statement::Fact(fact) => {
                *self.facts.entry(fact.clone()).and_modify(|count| *count += 1).or_insert(1) == 1
            }
            Statement::Number(number, value) => {
                self.numbers.insert(number.clone(), *value);
                true
            }
        }
    }

    /// Says whether that was its last statement.
    fn withdraw(&mut self, fact: &Fact<D>) -> bool {
        let count = self.facts.get_mut(fact).map(|count| {
            *count -= 1;
            *count
        });
        count == Some(0) && self.facts.remove(fact).is_some()
    }

    /// Tells what is stated about objects that have just come.
    pub fn restate(&self, objects: &HashSet<Object<D>>, listener: &mut impl Listener<D>) {
        // A new map brings thousands of objects, and a new berry one.
        let sources: BTreeSet<&Source> = if objects.len() < self.by_object.len() {
            objects.iter().filter_map(|it| self.by_object.get(it)).flatten().collect()
        } else {
            self.by_object.iter().filter(|it| objects.contains(it.0)).flat_map(|it| it.1).collect()
        };
        let statements = sources.into_iter().flat_map(|source| &self.by_source[source]);
        for statement in statements.filter(|it| it.objects().iter().any(|it| objects.contains(it)))
        {
            // Any other fault was reported when it was stated.
            statement.tell(listener).ok();
        }
    }
}

/// The facts and numbers that a step was to change.
pub(crate) struct Touched<D: Domain>(pub Vec<Fact<D>>, pub Vec<Number<D>>);

impl<D: Domain> Touched<D> {
    /// Puts back what the bindings say. Facts of predicates that are not `bound` stay as predicted.
    pub fn correct(
        self,
        executor: &mut Executor<D>,
        stated: [&Statements<D>; 2],
        bound: &HashSet<String>,
    ) {
        // A failure means that an object has gone, or was reported when it was stated.
        for fact in self.0.iter().filter(|fact| bound.contains(fact.name())) {
            executor.hear_fact(fact, stated.iter().any(|it| it.facts.contains_key(fact))).ok();
        }
        for number in &self.1 {
            if let Some(&value) = stated.iter().find_map(|it| it.numbers.get(number)) {
                executor.hear_number(number, value).ok();
            }
        }
    }
}
