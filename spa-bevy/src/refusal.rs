//! The plugin works on the game's behalf, so it has nobody to return an error to. It triggers one.

use std::fmt;
use std::marker::PhantomData;

use bevy_ecs::prelude::*;
use spa::{Domain, ProblemError};

/// The planner has not taken an entity's object, fact, number, goal or save. It is also logged as a warning.
#[derive(EntityEvent, Debug)]
pub struct Refused<D: Domain> {
    /// The entity that it came from.
    pub entity: Entity,
    /// The cause.
    pub error: Refusal,
    domain: PhantomData<D>,
}

/// Why something was [`Refused`].
#[derive(Debug)]
#[non_exhaustive]
pub enum Refusal {
    /// It names an unknown object, is out of range, or cannot be stated.
    Problem(ProblemError),
    /// The save does not fit the world.
    #[cfg(feature = "serde")]
    Load(spa::library::LoadError),
}

impl From<ProblemError> for Refusal {
    fn from(error: ProblemError) -> Self {
        Self::Problem(error)
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Problem(error) => error.fmt(f),
            #[cfg(feature = "serde")]
            Self::Load(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Refusal {}

pub(crate) fn refuse<D: Domain>(
    commands: &mut Commands,
    entity: Entity,
    errors: impl IntoIterator<Item: Into<Refusal>>,
) {
    for error in errors.into_iter().map(Into::into) {
        tracing::warn!(%entity, %error, "refused");
        commands.trigger(Refused::<D> { entity, error, domain: PhantomData });
    }
}
