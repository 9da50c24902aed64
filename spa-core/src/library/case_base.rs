//! The case base holds a library's cases and their index, and evicts the least recently used.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use super::case::Body;
use super::case_id::CaseId;
use super::features::Features;
use super::index::{Index, Slot};
use crate::Error;
use crate::meter::Meter;
use crate::model::{Call, Instance, Schema};

/// Cases in a library unless the user says otherwise: a few megabytes, for plans of usual size.
const CAPACITY: usize = 1000;

/// What a library did with a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stored {
    /// The plan is a new case.
    #[non_exhaustive]
    Added {
        /// The new case.
        case: CaseId,
        /// The case that made room for it.
        evicted: Option<CaseId>,
    },
    /// The plan differs too little from a case, which is now the last in line for eviction.
    #[non_exhaustive]
    Known {
        /// The case that stands for the plan.
        case: CaseId,
        /// Whether the case was not last in line already.
        refreshed: bool,
    },
    /// The plan has no steps, or the library has a capacity of 0.
    Skipped,
}

impl Stored {
    /// Whether the library would now be saved differently.
    pub fn changed(self) -> bool {
        matches!(self, Self::Added { .. } | Self::Known { refreshed: true, .. })
    }
}

impl fmt::Display for Stored {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Added { case, evicted: None } => write!(f, "stored as case {case}"),
            Self::Added { case, evicted: Some(old) } => {
                write!(f, "stored as case {case}, in place of case {old}")
            }
            Self::Known { case, .. } => write!(f, "not stored: case {case} is much the same"),
            Self::Skipped => f.write_str("not stored"),
        }
    }
}

#[derive(Debug)]
pub(super) struct Entry {
    pub id: CaseId,
    pub body: Arc<Body>,
    pub features: Features,
    /// The case as it was loaded, which is how it is saved again.
    #[cfg(feature = "serde")]
    pub text: Option<super::saved::Text>,
}

impl Entry {
    pub fn new(id: CaseId, body: Body) -> Self {
        let constants = body.variables.iter().map_while(|variable| variable.constant);
        Self {
            id,
            features: Features::new(&body.graph, constants),
            body: Arc::new(body),
            #[cfg(feature = "serde")]
            text: None,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct CaseBase {
    /// `None` until the first plan is stored.
    pub schema: Option<Schema>,
    pub capacity: usize,
    pub next_id: CaseId,
    /// Each case with its key in `by_use`.
    slots: Vec<Option<(u64, Arc<Entry>)>>,
    vacant: Vec<Slot>,
    by_id: BTreeMap<CaseId, Slot>,
    /// The first is the next to be evicted.
    by_use: BTreeMap<u64, Slot>,
    index: Index,
    #[cfg(feature = "serde")]
    pub preserved: super::saved::Preserved,
}

impl Default for CaseBase {
    fn default() -> Self {
        Self {
            schema: None,
            capacity: CAPACITY,
            next_id: CaseId(1),
            slots: Vec::new(),
            vacant: Vec::new(),
            by_id: BTreeMap::new(),
            by_use: BTreeMap::new(),
            index: Index::default(),
            #[cfg(feature = "serde")]
            preserved: Default::default(),
        }
    }
}

/// Reading.
impl CaseBase {
    pub fn len(&self) -> usize {
        self.by_id.len()
    }

    pub fn check_domain(&self, problem: &Instance) -> Result<(), Error> {
        let is_same = self.schema.as_ref().is_none_or(|schema| schema == problem.schema());
        if is_same { Ok(()) } else { Err(Error::WrongDomain) }
    }

    fn at(&self, slot: Slot) -> &Entry {
        &self.slots[slot.index()].as_ref().expect("only a filled slot is listed").1
    }

    pub fn get(&self, id: CaseId) -> Option<&Entry> {
        self.by_id.get(&id).map(|&slot| self.at(slot))
    }

    /// The cases, from the next to be evicted to the last.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = &Entry> {
        self.by_use.values().map(|&slot| self.at(slot))
    }

    pub fn votes(&self, features: &Features, meter: &Meter) -> Vec<(u32, &Entry)> {
        let votes = self.index.votes(features, self.slots.len(), meter);
        votes.into_iter().map(|(votes, slot)| (votes, self.at(slot))).collect()
    }

    fn last_use(&self) -> u64 {
        self.by_use.last_key_value().map_or(0, |(&last, _)| last)
    }
}

/// Changing.
impl CaseBase {
    /// Keeps a plan unless the case `known` stands for it already.
    pub fn store(&mut self, problem: &Instance, steps: &[Call], known: Option<CaseId>) -> Stored {
        if steps.is_empty() || self.capacity == 0 {
            return Stored::Skipped;
        }
        if let Some(case) = known {
            return Stored::Known { case, refreshed: self.refresh(case) };
        }
        self.schema.get_or_insert_with(|| problem.schema().clone());
        let evicted = if self.len() >= self.capacity { self.evict() } else { None };
        let case = self.fresh_id();
        self.insert(Entry::new(case, Body::new(problem, steps)));
        Stored::Added { case, evicted }
    }

    fn fresh_id(&mut self) -> CaseId {
        loop {
            let id = self.next_id;
            self.next_id = CaseId(id.0 % CaseId::LAST.0 + 1);
            #[cfg(feature = "serde")]
            if self.preserved.unsupported.contains_key(&id) {
                continue;
            }
            if !self.by_id.contains_key(&id) {
                return id;
            }
        }
    }

    pub fn insert(&mut self, entry: Entry) {
        let slot = self.vacant.pop().unwrap_or_else(|| {
            self.slots.push(None);
            Slot::new(self.slots.len() - 1)
        });
        let used = self.last_use() + 1;
        self.index.insert(slot, &entry.features);
        self.by_id.insert(entry.id, slot);
        self.by_use.insert(used, slot);
        self.slots[slot.index()] = Some((used, Arc::new(entry)));
    }

    /// Makes a case the last in line for eviction, and says whether that moved it.
    pub fn refresh(&mut self, id: CaseId) -> bool {
        let (last, Some(&slot)) = (self.last_use(), self.by_id.get(&id)) else { return false };
        let Some((used, _)) = self.slots[slot.index()].as_mut().filter(|(used, _)| *used != last)
        else {
            return false;
        };
        self.by_use.remove(used);
        *used = last + 1;
        self.by_use.insert(*used, slot);
        true
    }

    pub fn evict(&mut self) -> Option<CaseId> {
        let id = self.entries().next()?.id;
        self.remove(id).then_some(id)
    }

    pub fn remove(&mut self, id: CaseId) -> bool {
        let Some(slot) = self.by_id.remove(&id) else { return false };
        if let Some((used, entry)) = self.slots[slot.index()].take() {
            self.by_use.remove(&used);
            self.index.remove(slot, &entry.features);
            self.vacant.push(slot);
        }
        true
    }
}
