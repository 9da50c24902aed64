//! The ways in which a command can fail, and the exit code of each.

use std::fmt;

use spa_core::explain::NoPlan;
use spa_core::{Dynamic, Error};
use spa_pddl::ErrorKind;

use crate::console::MOST_NOTES;
use crate::library::LibraryError;

pub enum Failure {
    /// A file that cannot be used, or a plan that is invalid.
    File(spa_pddl::Error),
    Library(LibraryError),
    Unsolvable {
        /// If there was time to find one.
        reason: Option<Box<NoPlan<Dynamic>>>,
        /// Costs without a value, which are all that keeps some plan from running.
        undefined: Vec<String>,
    },
    Stopped(Error),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Unsolvable,
    Invalid,
    Error,
    Limit,
}

impl Status {
    pub fn exit_code(self) -> u8 {
        match self {
            Self::Unsolvable | Self::Invalid => 1,
            Self::Error => 2,
            Self::Limit => 3,
        }
    }

    /// As `--json` gives it, and as a message starts.
    pub fn name(self) -> &'static str {
        match self {
            Self::Unsolvable => "unsolvable",
            Self::Invalid => "invalid",
            Self::Error => "error",
            Self::Limit => "limit",
        }
    }
}

impl Failure {
    pub fn status(&self) -> Status {
        match self {
            Self::File(error) if error.kind() == ErrorKind::InvalidPlan => Status::Invalid,
            Self::File(_) | Self::Library(_) => Status::Error,
            Self::Unsolvable { .. } => Status::Unsolvable,
            Self::Stopped(Error::LimitReached(_)) => Status::Limit,
            // Such as a plan that failed the final check: no verdict, and no larger limit would help.
            Self::Stopped(_) => Status::Error,
        }
    }
}

impl From<spa_pddl::Error> for Failure {
    fn from(error: spa_pddl::Error) -> Self {
        Self::File(error)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(error) => error.fmt(f),
            Self::Library(error) => write!(f, "{}: {}", error.file.display(), error.cause),
            Self::Unsolvable { reason, undefined } => {
                match reason {
                    Some(reason) => reason.fmt(f)?,
                    None => Error::Unsolvable.fmt(f)?,
                }
                if !undefined.is_empty() {
                    let named = undefined[..undefined.len().min(MOST_NOTES)].join(", ");
                    write!(f, "\n  there would be a plan if `:init` gave a value to {named}")?;
                }
                match undefined.len().saturating_sub(MOST_NOTES) {
                    0 => Ok(()),
                    more => write!(f, " and {more} more"),
                }
            }
            Self::Stopped(error @ Error::LimitReached(limit)) => {
                write!(f, "{error}; --{limit}-limit sets it")
            }
            Self::Stopped(error) => error.fmt(f),
        }
    }
}

#[cfg(test)]
mod tests {
    use spa_core::Limit;

    use super::*;

    #[test]
    fn a_search_that_fails_short_of_a_limit_is_an_error() {
        let verdict = |error| {
            let status = Failure::Stopped(error).status();
            (status.name(), status.exit_code())
        };
        assert_eq!(verdict(Error::LimitReached(Limit::Work)), ("limit", 3));
        assert_eq!(verdict(Error::WrongDomain), ("error", 2));
    }
}
