//! A paged vector grows at its end, and never moves its items.

use std::ops::{Index, IndexMut};

use smallvec::SmallVec;

use super::page::{FIRST_LEN, page_len};
use super::{Item, discard};

#[derive(Debug)]
pub(crate) struct PagedVec<T: Item> {
    /// One empty page may be kept at the end.
    pages: SmallVec<[Vec<T>; 1]>,
    len: usize,
}

impl<T: Item> Default for PagedVec<T> {
    fn default() -> Self {
        Self { pages: SmallVec::new(), len: 0 }
    }
}

impl<T: Item> PagedVec<T> {
    const PAGE: usize = page_len::<T>();

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn bytes(&self) -> usize {
        self.len * size_of::<T>()
    }

    #[inline]
    pub fn get(&self, at: usize) -> Option<&T> {
        self.pages.get(at / Self::PAGE)?.get(at % Self::PAGE)
    }

    #[inline]
    pub fn get_mut(&mut self, at: usize) -> Option<&mut T> {
        self.pages.get_mut(at / Self::PAGE)?.get_mut(at % Self::PAGE)
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) {
        match self.pages.get_mut(self.len / Self::PAGE) {
            Some(page) => page.push(item),
            None => self.push_on_new_page(item),
        }
        self.len += 1;
    }

    #[cold]
    fn push_on_new_page(&mut self, item: T) {
        let mut page = Vec::with_capacity(if self.len == 0 { FIRST_LEN } else { Self::PAGE });
        page.push(item);
        self.pages.push(page);
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        self.len = self.len.checked_sub(1)?;
        self.pages.truncate(self.len / Self::PAGE + 2);
        self.pages[self.len / Self::PAGE].pop()
    }

    pub fn clear(&mut self) {
        self.pages.truncate(1);
        self.pages.iter_mut().for_each(Vec::clear);
        self.len = 0;
    }
}

impl<T: Item> Index<usize> for PagedVec<T> {
    type Output = T;

    #[inline]
    fn index(&self, at: usize) -> &T {
        self.get(at).expect("a position is below the length")
    }
}

impl<T: Item> IndexMut<usize> for PagedVec<T> {
    #[inline]
    fn index_mut(&mut self, at: usize) -> &mut T {
        self.get_mut(at).expect("a position is below the length")
    }
}

impl<T: Item> Extend<T> for PagedVec<T> {
    #[inline]
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        items.into_iter().for_each(|item| self.push(item));
    }
}

impl<T: Item> FromIterator<T> for PagedVec<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut pages = Self::default();
        pages.extend(items);
        pages
    }
}

impl<T: Item> Drop for PagedVec<T> {
    fn drop(&mut self) {
        discard(self.len, || std::mem::take(&mut self.pages));
    }
}
