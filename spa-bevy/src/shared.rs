//! The resource that holds what all agents of a domain know.

use std::borrow::Borrow;
use std::collections::HashSet;

use bevy_ecs::prelude::*;
use spa::execute::SharedWorld;
use spa::numeric::Number;
use spa::{Domain, Literal, Object, Problem, ProblemError};

use crate::statements::Statements;

/// The objects, facts, numbers and costs that every [`Agent`](crate::Agent) of the domain `D` knows.
///
/// It is a [`SharedWorld`] whose changes take `&mut self`, so that Bevy puts them in an order.
#[derive(Resource, Debug)]
pub struct SharedFacts<D: Domain> {
    pub(crate) world: SharedWorld<D>,
    pub(crate) statements: Statements<D>,
    /// The predicates that a binding has stated a fact of, here or to any agent.
    pub(crate) bound: HashSet<String>,
    /// The objects that entities have become since the agents last planned.
    pub(crate) arrived: HashSet<Object<D>>,
    /// How many agents have joined.
    pub(crate) joined: u64,
}

impl<D: Domain> SharedFacts<D> {
    pub(crate) fn new(problem: Problem<D>) -> Self {
        let (statements, bound, arrived, joined) = Default::default();
        Self { world: SharedWorld::new(problem), statements, bound, arrived, joined }
    }

    /// The world as it is now.
    pub fn problem(&self) -> Problem<D> {
        self.world.problem()
    }

    /// Tells every agent that a fact is true, or with `!fact` false.
    pub fn observe(&mut self, literal: impl Into<Literal<D>>) -> Result<(), ProblemError> {
        self.world.observe(literal)
    }

    /// Tells every agent a number's value.
    pub fn observe_number(
        &mut self,
        number: impl Borrow<Number<D>>,
        value: impl Into<f64>,
    ) -> Result<(), ProblemError> {
        self.world.observe_number(number, value)
    }

    /// Makes any other change, as [`SharedWorld::edit`] does.
    pub fn edit(
        &mut self,
        change: impl FnOnce(&mut Problem<D>) -> Result<(), ProblemError>,
    ) -> Result<(), ProblemError> {
        self.world.edit(change)
    }
}
