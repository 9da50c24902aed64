//! What all saved files have in common: a kind, a version, and a way into a save game.

use std::fmt;

use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

/// A file has the first version unless it holds a number, a comparison, a formula or a durative step that
/// is running, which need the second.
pub(crate) const VERSION: u64 = 1;
pub(crate) const SECOND_VERSION: u64 = 2;

/// Fields that a later release may add within a version. They are written back as they were.
pub(crate) type OtherFields = serde_json::Map<String, Value>;

/// Why a saved plan, library or executor was refused.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LoadError {
    /// The text is not JSON, is cut short, or contradicts the format.
    #[non_exhaustive]
    Damaged {
        /// What is wrong, and where.
        cause: String,
    },
    /// A later release wrote the text, in a format that this one does not know.
    #[non_exhaustive]
    NewerVersion {
        /// The text's version.
        found: u64,
        /// The newest version that this release reads.
        supported: u64,
    },
    /// The text holds something else, such as a plan where a library was expected.
    #[non_exhaustive]
    WrongKind {
        /// The text's `format` field.
        found: String,
        /// What that should have been.
        expected: &'static str,
    },
    /// A saved executor names something that the world or its domain lacks.
    #[non_exhaustive]
    Mismatch {
        /// What is lacking.
        cause: String,
    },
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Damaged { cause } => write!(f, "the data is damaged: {cause}"),
            Self::NewerVersion { found, supported } => write!(
                f,
                "the data is in format version {found}, from a newer release; \
                 this one reads up to version {supported}"
            ),
            Self::WrongKind { found, expected } => {
                write!(f, "the data's format is {found:?}, not {expected:?}")
            }
            Self::Mismatch { cause } => write!(f, "the data does not fit the world: {cause}"),
        }
    }
}

impl std::error::Error for LoadError {}

pub(crate) fn damaged(cause: impl ToString) -> LoadError {
    LoadError::Damaged { cause: cause.to_string() }
}

#[derive(Deserialize)]
#[serde(expecting = "an object with a format and a version")]
struct Header {
    format: String,
    version: u64,
}

/// Reads the header first, so that a newer file is called that whatever its body is.
pub(crate) fn open<T: DeserializeOwned>(
    text: &str,
    (expected, supported): (&'static str, u64),
) -> Result<T, LoadError> {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    let Header { format, version } = serde_json::from_str(text).map_err(damaged)?;
    match version {
        _ if format != expected => Err(LoadError::WrongKind { found: format, expected }),
        0 => Err(damaged("there is no format version 0")),
        found if found > supported => Err(LoadError::NewerVersion { found, supported }),
        _ => serde_json::from_str(text).map_err(damaged),
    }
}

pub(crate) fn to_text(record: &impl Serialize) -> String {
    serde_json::to_string(record).expect("a record has no map with keys that are not text")
}

/// Puts JSON in a user's data: as a structure where people read the format, and otherwise as one
/// string, since binary formats cannot hold fields that the reader does not know.
pub(crate) fn embed<S: Serializer>(text: &str, serializer: S) -> Result<S::Ok, S::Error> {
    let structure = serializer.is_human_readable().then(|| serde_json::from_str::<Value>(text));
    match structure {
        Some(Ok(structure)) => structure.serialize(serializer),
        _ => serializer.serialize_str(text),
    }
}

/// The reverse of [`embed`].
pub(crate) fn extract<'de, De: Deserializer<'de>, T>(
    deserializer: De,
    read: impl FnOnce(&str) -> Result<T, LoadError>,
) -> Result<T, De::Error> {
    let text = if deserializer.is_human_readable() {
        match Value::deserialize(deserializer)? {
            Value::String(text) => text,
            structure => structure.to_string(),
        }
    } else {
        String::deserialize(deserializer)?
    };
    read(&text).map_err(De::Error::custom)
}
