//! An executor as JSON. docs/file-format.md states the format, which every later release must go on
//! reading.

mod file;
mod restore;
mod save;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use self::file::{FORMAT, File};
use super::executor::Executor;
use crate::library::LoadError;
use crate::library::saved::envelope;
use crate::{Domain, Problem};

/// An executor's goals, plans, running steps, bars and options by name, from [`Executor::save`]. It
/// can be a field of any type that serde saves.
///
/// It holds no facts, numbers or costs: those are the host's to save, and to give to
/// [`restore`](Self::restore).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SavedExecutor(File);

impl<D: Domain> Executor<D> {
    /// The executor in the form that is saved. Needs the `serde` feature.
    pub fn save(&self) -> SavedExecutor {
        SavedExecutor(save::record(&self.world.instance, &self.agenda))
    }
}

impl SavedExecutor {
    /// Reads what [`to_json`](Self::to_json) wrote.
    ///
    /// # Errors
    ///
    /// If the text is damaged, from a newer release, or not an executor.
    pub fn from_json(text: &str) -> Result<Self, LoadError> {
        let file: File = envelope::open(text, (FORMAT, envelope::SECOND_VERSION))?;
        file.flaw().map_or(Ok(Self(file)), |flaw| Err(envelope::damaged(flaw)))
    }

    /// The executor as one line of JSON.
    pub fn to_json(&self) -> String {
        envelope::to_text(&self.0)
    }

    /// The executor again, in `world`. The saved goals take the place of the world's own.
    ///
    /// Objects are found as [`SavedPlan::load`](crate::library::SavedPlan::load) finds them. Steps
    /// keep their ids, and plans are checked against `world` before any step is offered. A search
    /// that was under way starts again. Goals that had no plan stay passed over while they are
    /// looked into again, since `world` may differ from the one that was proved to have none.
    ///
    /// # Errors
    ///
    /// [`LoadError::Mismatch`] if `world` or its domain lacks something that is named.
    pub fn restore<D: Domain>(&self, world: &Problem<D>) -> Result<Executor<D>, LoadError> {
        let mut world = world.clone();
        let agenda = restore::restore(&self.0, &mut world.instance)
            .map_err(|cause| LoadError::Mismatch { cause })?;
        Ok(Executor { world, agenda, membership: None })
    }
}

impl Serialize for SavedExecutor {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        envelope::embed(&self.to_json(), serializer)
    }
}

impl<'de> Deserialize<'de> for SavedExecutor {
    fn deserialize<De: Deserializer<'de>>(deserializer: De) -> Result<Self, De::Error> {
        envelope::extract(deserializer, Self::from_json)
    }
}
