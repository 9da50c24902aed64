//! Paged lists are the lists of an arena, known by their numbers.

use std::ops::{Index, IndexMut};

use super::Item;
use super::arena::{Arena, Span};
use super::paged_vec::PagedVec;

#[derive(Debug)]
pub(crate) struct PagedLists<T: Item> {
    spans: PagedVec<Span>,
    items: Arena<T>,
}

impl<T: Item> Default for PagedLists<T> {
    fn default() -> Self {
        Self { spans: PagedVec::default(), items: Arena::default() }
    }
}

impl<T: Item + Copy> PagedLists<T> {
    #[inline]
    pub fn len(&self) -> usize {
        self.spans.len()
    }

    pub fn bytes(&self) -> usize {
        self.spans.bytes() + self.items.bytes()
    }

    pub fn clear(&mut self) {
        self.spans.clear();
        self.items.clear();
    }

    #[inline(always)]
    pub fn push(&mut self, list: &[T]) {
        self.spans.push(self.items.push(list));
    }
}

impl<T: Item> Index<usize> for PagedLists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        &self.items[self.spans[list]]
    }
}

impl<T: Item> IndexMut<usize> for PagedLists<T> {
    #[inline]
    fn index_mut(&mut self, list: usize) -> &mut [T] {
        &mut self.items[self.spans[list]]
    }
}
