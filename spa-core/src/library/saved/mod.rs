//! Plans and libraries as JSON. docs/file-format.md states the format, which every later release
//! must go on reading.

mod envelope;
mod library;
mod names;
mod plan;
mod preserved;
mod record;

pub use envelope::LoadError;
pub use plan::SavedPlan;
pub use preserved::Unsupported;
pub(super) use preserved::{Preserved, Text};
