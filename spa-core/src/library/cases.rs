//! The library and its cases, as users see them.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use super::case_base::{CaseBase, Entry, Stored};
use super::case_id::CaseId;
use super::retention::is_novel;
use super::retrieve::{Eligible, Retrieved, retrieve};
use crate::meter::Meter;
use crate::model::Instance;
use crate::typed::Marker;
use crate::{Domain, Error, Plan, Planner, Statistics};

/// Plans that were found before, indexed so that a planner can find the one to adapt.
///
/// Planning only reads a library, so any number of threads can share one. Cloning takes constant
/// time; the first change while a clone lives copies the index, and no case.
#[derive(Clone)]
pub struct Library<D: Domain> {
    pub(super) case_base: Arc<CaseBase>,
    domain: Marker<D>,
}

impl<D: Domain> Library<D> {
    /// An empty library with room for 1,000 cases.
    pub fn new() -> Self {
        Self::of(CaseBase::default())
    }

    pub(super) fn of(case_base: CaseBase) -> Self {
        Self { case_base: Arc::new(case_base), domain: PhantomData }
    }

    /// The most cases that the library grows to.
    pub fn capacity(&self) -> usize {
        self.case_base.capacity
    }

    /// Sets the most cases that the library holds, and evicts any beyond that.
    pub fn set_capacity(&mut self, cases: usize) {
        let case_base = Arc::make_mut(&mut self.case_base);
        case_base.capacity = cases;
        while case_base.len() > cases {
            case_base.evict();
        }
    }

    /// The number of cases that can be retrieved.
    pub fn len(&self) -> usize {
        self.case_base.len()
    }

    /// Whether there is no case to retrieve.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The cases, from the next to be evicted to the last.
    pub fn cases(&self) -> impl ExactSizeIterator<Item = Case<'_, D>> {
        self.case_base.entries().map(Case::new)
    }

    /// One case, unless it has been evicted or removed.
    pub fn case(&self, id: CaseId) -> Option<Case<'_, D>> {
        self.case_base.get(id).map(Case::new)
    }

    /// Keeps a plan as a case, if more than a tenth of its steps are not in the case that its
    /// problem retrieves. A full library evicts the case that has gone longest without being
    /// stored or standing for a plan that was offered.
    ///
    /// # Errors
    ///
    /// [`Error::WrongDomain`], if the domain is [`Dynamic`](crate::Dynamic) and not the library's.
    pub fn store(&mut self, plan: &Plan<D>) -> Result<Stored, Error> {
        let nearest = nearest(&self.case_base, plan.instance())?;
        Ok(self.store_beside(plan, nearest.as_ref()))
    }

    pub(super) fn store_beside(&mut self, plan: &Plan<D>, nearest: Option<&Retrieved>) -> Stored {
        let (problem, steps) = (plan.instance(), &plan.0.calls);
        let known = nearest.filter(|nearest| !is_novel(problem, steps, nearest));
        Arc::make_mut(&mut self.case_base).store(problem, steps, known.and_then(|known| known.id))
    }

    /// Removes a case, also one that the domain does not support, and says whether it was there.
    pub fn remove(&mut self, id: CaseId) -> bool {
        let case_base = Arc::make_mut(&mut self.case_base);
        #[cfg(feature = "serde")]
        if case_base.preserved.unsupported.remove(&id).is_some() {
            return true;
        }
        case_base.remove(id)
    }
}

/// Retrieval is bounded by itself, so storing needs no limits.
fn nearest(case_base: &CaseBase, problem: &Instance) -> Result<Option<Retrieved>, Error> {
    case_base.check_domain(problem)?;
    let meter = Meter::new(usize::MAX);
    let job = async { Ok(retrieve(case_base, problem, Eligible::Close, &meter).await) };
    Planner::new().work_limit(u64::MAX).finish(&meter, job)
}

impl<D: Domain> Default for Library<D> {
    fn default() -> Self {
        Self::new()
    }
}

impl<D: Domain> fmt::Debug for Library<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Library")
            .field("len", &self.len())
            .field("capacity", &self.capacity())
            .finish_non_exhaustive()
    }
}

/// A plan in a [`Library`].
#[derive(Clone, Copy)]
pub struct Case<'a, D: Domain> {
    entry: &'a Entry,
    domain: Marker<D>,
}

impl<'a, D: Domain> Case<'a, D> {
    fn new(entry: &'a Entry) -> Self {
        Self { entry, domain: PhantomData }
    }

    /// The case's name in its library.
    pub fn id(&self) -> CaseId {
        self.entry.id
    }

    /// Builds the case as a plan, with the objects that it was stored with for variables.
    ///
    /// The plan's problem has the case's goals and only the facts that it relies on. It has no
    /// numbers in its cost tables. In a loaded case, each key is the text that it printed as.
    pub fn to_plan(&self) -> Plan<D> {
        let (problem, steps) = self.entry.body.instantiate();
        Plan::new(problem, steps, Statistics::default())
    }
}

impl<D: Domain> fmt::Debug for Case<'_, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Case").field("id", &self.id()).field("steps", &self.to_plan()).finish()
    }
}
