//! Plans and libraries as JSON. docs/file-format.md states the format, which every later release
//! must go on reading.

mod envelope;
mod library;
mod names;
mod plan;
mod record;

pub use envelope::LoadError;
pub use library::Unsupported;
pub(super) use library::{Kept, Text};
pub use plan::SavedPlan;
