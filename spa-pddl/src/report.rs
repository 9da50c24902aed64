//! A report is all that one pass finds in a domain and a problem.

use spa_core::{Dynamic, Problem};

use crate::error::{Error, Result};
use crate::findings::refusal;
use crate::read::{Depth, read};
use crate::source::Source;

/// Lists every error, unsupported feature and warning in a domain, and in a problem if there is one.
///
/// Besides the warnings of reading, it warns of an action that can never run and of a goal that
/// nothing gives. That may take a search, which stops after about a second's work.
pub fn check(domain: &Source, problem: Option<&Source>) -> Report {
    let mut report = read(domain, problem, Depth::Reachability);
    for list in [&mut report.errors, &mut report.warnings] {
        list.sort_by_key(|it| (it.file() != domain.name(), it.line(), it.column()));
    }
    report
}

/// [`read_problem`](crate::read_problem), with the warnings of reading.
pub fn read_problem_with_warnings(
    domain: &Source,
    problem: &Source,
) -> (Result<Problem<Dynamic>>, Vec<Error>) {
    let Report { problem, errors, warnings, .. } = read(domain, Some(problem), Depth::Reading);
    let problem = || problem.expect("files without errors give a problem");
    (refusal(&errors).map_or_else(|| Ok(problem()), Err), warnings)
}

/// What [`check`] found, in the order of the files' lines.
#[derive(Clone, Debug)]
pub struct Report {
    pub(crate) errors: Vec<Error>,
    pub(crate) warnings: Vec<Error>,
    pub(crate) sizes: Sizes,
    /// What could be read. It means nothing if there are errors.
    pub(crate) problem: Option<Problem<Dynamic>>,
}

impl Report {
    /// What keeps the files from being read, unsupported features included.
    pub fn errors(&self) -> impl ExactSizeIterator<Item = &Error> {
        self.errors.iter()
    }

    /// What is read in spite of a fault, or is likely to be a mistake.
    pub fn warnings(&self) -> impl ExactSizeIterator<Item = &Error> {
        self.warnings.iter()
    }
}

/// How many things of each kind could be read, under the kind's name in the singular.
#[derive(Clone, Debug, Default)]
pub struct Sizes {
    /// Empty if the domain could not be read at all.
    pub domain: Vec<(&'static str, usize)>,
    /// Empty if there is no problem, or it could not be read at all.
    pub problem: Vec<(&'static str, usize)>,
}

/// The sizes of the task that a report is about.
pub fn sizes(report: &Report) -> &Sizes {
    &report.sizes
}
