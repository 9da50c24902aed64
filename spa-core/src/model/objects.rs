//! The objects of a problem, by id, by identity and by type. Ids of removed objects are used again.

use std::sync::Arc;

use super::rows::Rows;
use super::{Identity, ObjectId, TypeId, limits};
use crate::ProblemError;

/// Slots in a shared page: adding an object to a copied problem copies one page.
const PAGE: usize = 32;
/// The type under which vacant ids are listed.
const VACANT: u32 = u32::MAX;

type Page = Vec<Option<Identity>>;

#[derive(Clone, Debug)]
pub(super) struct Objects {
    pages: Arc<Vec<Arc<Page>>>,
    /// Rows of digest and id.
    by_identity: Rows,
    /// Rows of type and id.
    by_type: Rows,
    count: usize,
}

impl Objects {
    pub fn new() -> Self {
        Self { pages: Arc::default(), by_identity: Rows::new(2), by_type: Rows::new(2), count: 0 }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn bound(&self) -> usize {
        self.pages.last().map_or(0, |last| (self.pages.len() - 1) * PAGE + last.len())
    }

    pub fn get(&self, id: ObjectId) -> Option<&Identity> {
        self.pages.get(id.index() / PAGE)?.get(id.index() % PAGE)?.as_ref()
    }

    pub fn find(&self, identity: &Identity) -> Option<ObjectId> {
        listed(&self.by_identity, identity.digest()).find(|&id| self.get(id) == Some(identity))
    }

    pub fn of_exact_type(&self, ty: TypeId) -> impl Iterator<Item = ObjectId> {
        listed(&self.by_type, ty.0)
    }

    /// Whether every id has the same type in both, whatever the keys.
    pub fn same_types(&self, other: &Self) -> bool {
        self.by_type == other.by_type
    }

    pub fn is_copy_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.pages, &other.pages)
    }

    pub fn add(&mut self, identity: Identity) -> Result<ObjectId, ProblemError> {
        if let Some(id) = self.find(&identity) {
            return Ok(id);
        }
        if self.count == limits::OBJECTS {
            return Err(ProblemError::TooMany { what: "objects", limit: limits::OBJECTS });
        }
        let id = listed(&self.by_type, VACANT).next().unwrap_or(ObjectId::new(self.count));
        self.by_type.remove(&[VACANT, id.0]);
        self.by_type.insert(&[identity.ty.0, id.0]);
        self.by_identity.insert(&[identity.digest(), id.0]);
        *self.slot(id) = Some(identity);
        self.count += 1;
        Ok(id)
    }

    pub fn remove(&mut self, id: ObjectId) {
        let Some(identity) = self.slot(id).take() else { return };
        self.by_identity.remove(&[identity.digest(), id.0]);
        self.by_type.remove(&[identity.ty.0, id.0]);
        self.by_type.insert(&[VACANT, id.0]);
        self.count -= 1;
    }

    /// The slot of an id that is at most `bound()`.
    fn slot(&mut self, id: ObjectId) -> &mut Option<Identity> {
        let pages = Arc::make_mut(&mut self.pages);
        if id.index() / PAGE == pages.len() {
            pages.push(Arc::default());
        }
        let page = Arc::make_mut(&mut pages[id.index() / PAGE]);
        if id.index() % PAGE == page.len() {
            page.push(None);
        }
        &mut page[id.index() % PAGE]
    }
}

fn listed(rows: &Rows, head: u32) -> impl Iterator<Item = ObjectId> {
    rows.from(&[head]).take_while(move |row| row[0] == head).map(|row| ObjectId(row[1]))
}
