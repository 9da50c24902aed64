//! Plans and libraries as JSON. docs/file-format.md states the format, which every later release
//! must go on reading.

pub(crate) mod comparison;
pub(crate) mod envelope;
pub(crate) mod formula;
mod library;
mod names;
mod objects;
mod plan;
mod preserved;
mod record;

pub use envelope::LoadError;
pub(crate) use objects::{Directory, Resolver};
pub use plan::SavedPlan;
pub use preserved::Unsupported;
pub(super) use preserved::{Preserved, Text};
pub(crate) use record::{ObjectRecord, StepRecord, beyond};
