//! What a library file held that planning does not use, and saving must not lose.

use std::collections::BTreeMap;
use std::fmt;

use serde_json::value::RawValue;

use super::envelope::OtherFields;
use crate::library::case_id::CaseId;

/// The JSON of one case.
pub(in crate::library) type Text = Box<RawValue>;

#[derive(Clone, Debug, Default)]
pub(in crate::library) struct Preserved {
    pub unsupported: BTreeMap<CaseId, Unsupported>,
    pub(super) other: OtherFields,
}

/// A saved case that today's domain cannot run. It is never retrieved or evicted, and is saved
/// again as it was, so it comes back into use if the domain changes back.
#[derive(Clone, Debug)]
pub struct Unsupported {
    pub(super) id: CaseId,
    pub(super) cause: String,
    pub(super) text: Text,
    pub(super) needs_second_version: bool,
}

impl Unsupported {
    /// The case's name, for [`Library::remove`](crate::library::Library::remove).
    pub fn id(&self) -> CaseId {
        self.id
    }

    /// What the domain lacks or forbids.
    pub fn cause(&self) -> &str {
        &self.cause
    }
}

impl fmt::Display for Unsupported {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "case {} is no longer supported: {}", self.id, self.cause)
    }
}
