//! The findings are the errors and warnings of one pass over a domain and a problem.
//!
//! A reader records a mistake and goes on with the next fact or declaration, so that one run shows
//! them all. Only a limit ends the pass.

use std::cell::{Cell, RefCell};

use crate::error::{Error, ErrorKind, Result};
use crate::names::Map;
use crate::typography;

/// Errors, and warnings, that are listed. Each may take a search for the nearest name.
const MOST_LISTED: usize = 500;
/// Places that are listed for one message: more would bury the rest.
const MOST_REPEATS: usize = 10;
/// Errors with their repeats, after which reading stops.
const MOST_MET: usize = 100_000;
/// Names that all suggestions together are chosen from. It is enough for one among all objects.
const MOST_CANDIDATES: usize = crate::limits::OBJECTS + 1;

pub(crate) const UNSUPPORTED: &str = " are not supported";

#[derive(Default)]
pub(crate) struct Findings {
    errors: RefCell<List>,
    warnings: RefCell<List>,
    candidates: Cell<usize>,
}

#[derive(Default)]
struct List {
    listed: Vec<Error>,
    /// For each message, how often it was met, and where in `listed` it last stands.
    repeats: Map<String, (usize, usize)>,
    met: usize,
    /// Those that cost a search for the nearest name, listed or not.
    unknown_names: usize,
}

impl List {
    fn push(&mut self, finding: Error) {
        self.met += 1;
        self.unknown_names += usize::from(finding.kind() == ErrorKind::UnknownName);
        let (count, last) = self.repeats.entry(finding.message().to_owned()).or_default();
        *count += 1;
        if *count <= MOST_REPEATS {
            *last = self.listed.len();
            self.listed.push(finding);
        }
    }

    fn is_full(&self) -> bool {
        self.listed.len().max(self.unknown_names) >= MOST_LISTED || self.met >= MOST_MET
    }

    fn finish(mut self) -> Vec<Error> {
        for &(count, last) in self.repeats.values().filter(|(count, _)| *count > MOST_REPEATS) {
            self.listed[last].append(&format!(" (and in {} more places)", count - MOST_REPEATS));
        }
        self.listed
    }
}

impl Findings {
    /// Records an error, or hands back the one that ends the pass.
    pub fn error(&self, error: Error) -> Result<()> {
        let mut errors = self.errors.borrow_mut();
        if error.kind() == ErrorKind::TooLarge {
            return Err(error);
        } else if errors.is_full() {
            let cause = "there are too many errors to list, so reading stops here";
            return Err(error.restated(ErrorKind::TooLarge, cause));
        }
        // A name with a typographic dash has had its error, and is unknown only because of it.
        if error.kind() != ErrorKind::UnknownName || typography::fault(error.message()).is_none() {
            errors.push(error);
        } else {
            errors.unknown_names += 1;
        }
        Ok(())
    }

    /// Records the error that ended the reading of a file, if one did.
    pub fn settle<T>(&self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.errors.borrow_mut().push(error)).ok()
    }

    pub fn warn(&self, warning: impl FnOnce() -> Error) {
        let mut warnings = self.warnings.borrow_mut();
        if !warnings.is_full() {
            let mut warning = warning();
            if warnings.listed.len() + 1 == MOST_LISTED {
                warning.append(" (further warnings are left out)");
            }
            warnings.push(warning);
        }
    }

    /// Those of the `known` names that there is still time to compare with a misspelt one.
    pub fn candidates<T>(&self, known: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
        known.take_while(|_| {
            self.candidates.update(|count| count + 1);
            self.may_suggest()
        })
    }

    pub fn may_suggest(&self) -> bool {
        self.candidates.get() <= MOST_CANDIDATES
    }

    pub fn has_errors(&self) -> bool {
        self.errors.borrow().met > 0
    }

    /// The errors and the warnings, each in the order in which they were met.
    pub fn finish(self) -> (Vec<Error>, Vec<Error>) {
        (self.errors.into_inner().finish(), self.warnings.into_inner().finish())
    }
}

/// The first of `errors`, which then also names every other feature that is missing: mending one
/// is no use to a user who needs the rest.
pub(crate) fn refusal(errors: &[Error]) -> Option<Error> {
    let mut first = errors.first()?.clone();
    let (mut named, mut others) = (Vec::new(), Vec::new());
    for (at, error) in errors.iter().enumerate() {
        let feature = error.message().split(UNSUPPORTED).next().unwrap_or_default();
        if error.kind() == ErrorKind::Unsupported && !named.contains(&feature) {
            named.push(feature);
            let line = error.line().unwrap_or(1);
            match at {
                0 => {}
                _ if error.file() == first.file() => {
                    others.push(format!("{feature} at line {line}"))
                }
                _ => others.push(format!("{feature} at {}:{line}", error.file())),
            }
        }
    }
    if !others.is_empty() {
        let is_feature = first.kind() == ErrorKind::Unsupported;
        let lead = if is_feature { "; nor are" } else { " Besides, these are not supported:" };
        let stop = if is_feature || first.message().ends_with('?') { "" } else { "." };
        first.append(&format!("{stop}{lead} {}", others.join(", ")));
    }
    Some(first)
}
