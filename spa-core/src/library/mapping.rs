//! A mapping, as users see it and make it.

use std::fmt;
use std::sync::Arc;

use super::CaseId;
use super::case::Body;
use super::matching::{Image, Pair};
use super::problem_graph::ProblemGraph;
use super::retrieve::Retrieved;
use crate::meter::Meter;
use crate::model::{Identity, Instance};
use crate::typed::raw;
use crate::{Domain, Object, Plan, Planner, Problem};

/// Says which object of a problem takes the place of each object of an old plan or a case.
///
/// No object takes two places, each has the types that the old plan's actions ask for, and a
/// constant of the domain stands for itself alone.
#[derive(Clone)]
pub struct Mapping<D: Domain> {
    pub(super) found: Retrieved,
    pub(super) problem: Problem<D>,
}

impl<D: Domain> Mapping<D> {
    /// A mapping of your own. `choose` is asked once about each object that `old` names in a step
    /// or a goal, constants aside, and may give `None` to drop the steps that name it.
    ///
    /// # Errors
    ///
    /// If a chosen object cannot take its place.
    pub fn new(
        old: &Plan<D>,
        problem: &Problem<D>,
        mut choose: impl FnMut(&Object<D>) -> Option<Object<D>>,
    ) -> Result<Self, MappingError> {
        if old.instance().schema() != problem.instance.schema() {
            return Err(MappingError::WrongDomain);
        }
        let case = Body::new(old.instance(), &old.0.calls);
        let mut choose = |old: &Identity| choose(&raw::object(old.clone())).map(|new| new.identity);
        Ok(Self { found: chosen(case, &problem.instance, &mut choose)?, problem: problem.clone() })
    }

    /// The case that was mapped, if it was retrieved from a library.
    pub fn case(&self) -> Option<CaseId> {
        self.found.id
    }

    /// Each old object that has a new one, with that one. Constants are left out.
    pub fn pairs(&self) -> impl Iterator<Item = (Object<D>, Object<D>)> {
        let pairs = self.found.case.variables.iter().zip(&self.found.matched.image);
        pairs.skip(self.found.case.constants()).filter_map(|(old, &new)| {
            let new = self.problem.instance.object(new?);
            Some((raw::object(old.origin.clone()), raw::object(new.clone())))
        })
    }

    /// How many of the old goals become goals of the problem.
    pub fn goals_matched(&self) -> usize {
        self.found.matched.goals(&self.found.case)
    }

    /// How many preconditions and goals relied on the old initial state, and cannot on the new.
    pub fn open_conditions(&self) -> usize {
        self.found.matched.loss.open
    }

    /// The old steps with the new objects, for [`Planner::adapt_actions`]. A step with an object
    /// that has no counterpart is left out.
    pub fn actions(&self) -> impl Iterator<Item = D::Action> {
        let steps = self.found.matched.steps(&self.found.case);
        steps.map(|step| self.problem.instance.to_action::<D>(&step))
    }
}

fn chosen(
    case: Body,
    problem: &Instance,
    choose: &mut dyn FnMut(&Identity) -> Option<Identity>,
) -> Result<Retrieved, MappingError> {
    let meter = Meter::new(usize::MAX);
    let reading = async { Ok(ProblemGraph::new(problem, &meter).await) };
    let target = Planner::new()
        .finish(&meter, reading)
        .expect("a problem is read within the default limits");
    let pair = Pair { case: &case, target: &target };
    let (mut image, mut is_taken): (Image, _) =
        (pair.constants_only(), vec![false; problem.object_bound()]);
    for (variable, place) in case.variables.iter().zip(&mut image).skip(case.constants()) {
        let Some(new) = choose(&variable.origin) else { continue };
        let object = || new.key.to_string();
        let id = problem
            .find_object(&new)
            .ok_or_else(|| MappingError::UnknownObject { object: object() })?;
        if !target.admits(variable, id) {
            return Err(MappingError::Unfit {
                old: variable.origin.key.to_string(),
                object: object(),
            });
        }
        if std::mem::replace(&mut is_taken[id.index()], true) {
            return Err(MappingError::Repeated { object: object() });
        }
        *place = Some(id);
    }
    let matched = pair.score(image);
    Ok(Retrieved { id: None, case: Arc::new(case), matched })
}

/// One line, such as `case 3 (goals matched: 2, conditions open: 0): a -> x, b -> y`.
impl<D: Domain> fmt::Display for Mapping<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.case() {
            Some(case) => write!(f, "case {case}")?,
            None => f.write_str("the old plan")?,
        }
        let (goals, open) = (self.goals_matched(), self.open_conditions());
        write!(f, " (goals matched: {goals}, conditions open: {open})")?;
        for (at, (old, new)) in self.pairs().enumerate() {
            write!(f, "{} {old} -> {new}", if at == 0 { ':' } else { ',' })?;
        }
        Ok(())
    }
}

impl<D: Domain> fmt::Debug for Mapping<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Why [`Mapping::new`] refused a choice.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MappingError {
    /// The chosen object is not in the problem.
    #[non_exhaustive]
    UnknownObject {
        /// The chosen object's name.
        object: String,
    },
    /// The chosen object is a constant, or lacks a type that the old plan asks for.
    #[non_exhaustive]
    Unfit {
        /// The old object's name.
        old: String,
        /// The chosen object's name.
        object: String,
    },
    /// One object was chosen for two places.
    #[non_exhaustive]
    Repeated {
        /// The chosen object's name.
        object: String,
    },
    /// The old plan belongs to another domain. With `domain!` this is a compile error instead.
    WrongDomain,
}

impl fmt::Display for MappingError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownObject { object } => write!(f, "`{object}` is not in the new problem"),
            Self::Unfit { old, object } => {
                write!(
                    f,
                    "`{object}` cannot stand for `{old}`: it is a constant or of another type"
                )
            }
            Self::Repeated { object } => write!(f, "`{object}` stands for two old objects"),
            Self::WrongDomain => crate::Error::WrongDomain.fmt(f),
        }
    }
}

impl std::error::Error for MappingError {}
