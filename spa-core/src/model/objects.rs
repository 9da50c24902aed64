//! The objects of a problem, by id, by identity and by type. Ids of removed objects are used again.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::rows::Rows;
use super::{Identity, ObjectId, TypeId, limits};
use crate::ProblemError;

/// Slots in a shared page, and pages in a shared book. Adding an object to a copied problem copies
/// one of each, and the list of books.
const PAGE: usize = 32;
const BOOK: usize = 64;
/// The type under which vacant ids are listed.
const VACANT: u32 = u32::MAX;

type Book = [Option<Arc<Page>>; BOOK];

#[derive(Clone, Debug, Default)]
struct Page {
    /// Joins read these most, so they lie close together.
    types: [TypeId; PAGE],
    entries: [Option<Entry>; PAGE],
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub identity: Identity,
    /// No other identity has this number in any problem. It serves look-up only.
    pub serial: u64,
}

impl From<Identity> for Entry {
    fn from(identity: Identity) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self { identity, serial: NEXT.fetch_add(1, Relaxed) }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Objects {
    books: Arc<Vec<Arc<Book>>>,
    /// Rows of digest and id.
    by_identity: Rows,
    /// Rows of type and id, for vacant ids too.
    by_type: Rows,
}

impl Objects {
    pub fn new() -> Self {
        Self { books: Arc::default(), by_identity: Rows::new(2), by_type: Rows::new(2) }
    }

    pub fn count(&self) -> usize {
        self.by_identity.len()
    }

    pub fn bound(&self) -> usize {
        self.by_type.len()
    }

    #[inline]
    fn page(&self, page: usize) -> Option<&Page> {
        self.books.get(page / BOOK)?[page % BOOK].as_deref()
    }

    #[inline]
    pub fn entry(&self, id: ObjectId) -> Option<&Entry> {
        self.page(id.index() / PAGE)?.entries[id.index() % PAGE].as_ref()
    }

    #[inline]
    pub fn type_of(&self, id: ObjectId) -> Option<TypeId> {
        Some(self.page(id.index() / PAGE)?.types[id.index() % PAGE])
    }

    #[inline]
    pub fn get(&self, id: ObjectId) -> Option<&Identity> {
        self.entry(id).map(|entry| &entry.identity)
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
        Arc::ptr_eq(&self.books, &other.books)
    }

    /// The ids that do not stand for the same in both, and `None` for each other that is read. What
    /// the two share is not read.
    pub fn compare<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = Option<ObjectId>> {
        let count =
            if self.is_copy_of(other) { 0 } else { self.books.len().max(other.books.len()) };
        let book = |objects: &Self, at: usize| objects.books.get(at).map(Arc::as_ptr);
        let page = |objects: &Self, at: usize| objects.page(at).map(std::ptr::from_ref);
        let books = (0..count).filter(move |&at| book(self, at) != book(other, at));
        let pages = books.flat_map(|at| at * BOOK..(at + 1) * BOOK);
        let pages = pages.filter(move |&at| page(self, at) != page(other, at));
        let ids = pages.flat_map(|at| at * PAGE..(at + 1) * PAGE).map(ObjectId::new);
        ids.map(|id| {
            let serial = |objects: &Self| objects.entry(id).map(|entry| entry.serial);
            (serial(self) != serial(other) && self.get(id) != other.get(id)).then_some(id)
        })
    }

    pub fn add(&mut self, entry: Entry) -> Result<ObjectId, ProblemError> {
        let identity = &entry.identity;
        if let Some(id) = self.find(identity) {
            return Ok(id);
        }
        if self.count() == limits::OBJECTS {
            return Err(ProblemError::TooMany { what: "objects", limit: limits::OBJECTS });
        }
        let id = listed(&self.by_type, VACANT).next().unwrap_or(ObjectId::new(self.count()));
        self.by_type.remove(&[VACANT, id.0]);
        self.by_type.insert(&[identity.ty.0, id.0]);
        self.by_identity.insert(&[identity.digest(), id.0]);
        let page = self.page_of(id);
        page.types[id.index() % PAGE] = identity.ty;
        page.entries[id.index() % PAGE] = Some(entry);
        Ok(id)
    }

    pub fn remove(&mut self, id: ObjectId) {
        let Some(Entry { identity, .. }) = self.page_of(id).entries[id.index() % PAGE].take()
        else {
            return;
        };
        self.by_identity.remove(&[identity.digest(), id.0]);
        self.by_type.remove(&[identity.ty.0, id.0]);
        self.by_type.insert(&[VACANT, id.0]);
    }

    /// The page of an id that is at most `bound()`.
    fn page_of(&mut self, id: ObjectId) -> &mut Page {
        let (books, page) = (Arc::make_mut(&mut self.books), id.index() / PAGE);
        if page / BOOK == books.len() {
            books.push(Arc::new([const { None }; BOOK]));
        }
        let book = Arc::make_mut(&mut books[page / BOOK]);
        Arc::make_mut(book[page % BOOK].get_or_insert_with(Arc::default))
    }
}

fn listed(rows: &Rows, head: u32) -> impl Iterator<Item = ObjectId> {
    rows.from(&[head]).take_while(move |row| row[0] == head).map(|row| ObjectId(row[1]))
}
