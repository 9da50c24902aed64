//! An arena holds many lists, each of which lies whole in one page.

use std::ops::{Index, IndexMut};

use smallvec::SmallVec;

use super::page::{FIRST_LEN, page_len};
use super::{Item, discard};

/// Where a list lies.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    /// Its page times the length of a page, plus its place in that page.
    start: u32,
    len: u32,
}

#[derive(Debug)]
pub(crate) struct Arena<T: Item> {
    /// A list that is longer than a page has one to itself.
    pages: SmallVec<[Vec<T>; 1]>,
    /// The items, and the places left empty at the ends of pages.
    items: usize,
}

impl<T: Item> Default for Arena<T> {
    fn default() -> Self {
        Self { pages: SmallVec::new(), items: 0 }
    }
}

impl<T: Item + Copy> Arena<T> {
    /// At least the items of all lists together.
    pub fn total(&self) -> usize {
        self.items
    }

    pub fn bytes(&self) -> usize {
        self.items * size_of::<T>()
    }

    pub fn clear(&mut self) {
        self.pages.truncate(1);
        self.pages.iter_mut().for_each(Vec::clear);
        self.items = 0;
    }

    #[inline(always)]
    pub fn push(&mut self, list: &[T]) -> Span {
        let last = self.pages.len().wrapping_sub(1);
        let start = match self.pages.get_mut(last) {
            Some(page) if page.len() + list.len() < page_len::<T>() => {
                page.extend_from_slice(list);
                last * page_len::<T>() + page.len() - list.len()
            }
            _ => self.push_on_new_page(list),
        };
        self.items += list.len();
        Span { start: start as u32, len: list.len() as u32 }
    }

    #[cold]
    fn push_on_new_page(&mut self, list: &[T]) -> usize {
        // An empty page, such as `clear` leaves, must not count as lost.
        if self.pages.last().is_some_and(Vec::is_empty) {
            self.pages.pop();
        }
        let room = if self.pages.is_empty() { FIRST_LEN } else { page_len::<T>() };
        self.items += self.pages.last().map_or(0, |last| room.saturating_sub(last.len()));
        let mut page = Vec::with_capacity(room.max(list.len()));
        page.extend_from_slice(list);
        self.pages.push(page);
        (self.pages.len() - 1) * page_len::<T>()
    }
}

impl<T: Item> Index<Span> for Arena<T> {
    type Output = [T];

    #[inline]
    fn index(&self, Span { start, len }: Span) -> &[T] {
        let (page, at) = (start as usize / page_len::<T>(), start as usize % page_len::<T>());
        &self.pages[page][at..at + len as usize]
    }
}

impl<T: Item> IndexMut<Span> for Arena<T> {
    #[inline]
    fn index_mut(&mut self, Span { start, len }: Span) -> &mut [T] {
        let (page, at) = (start as usize / page_len::<T>(), start as usize % page_len::<T>());
        &mut self.pages[page][at..at + len as usize]
    }
}

impl<T: Item> Drop for Arena<T> {
    fn drop(&mut self) {
        discard(self.items, || std::mem::take(&mut self.pages));
    }
}
