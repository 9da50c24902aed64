//! Many short lists, end to end in one vector.

use std::ops::Index;

use super::{Item, discard};
use crate::meter::{Meter, each, filled};

#[derive(Clone, Debug)]
pub(crate) struct Lists<T: Item> {
    /// One more than there are lists.
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Item> Default for Lists<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T: Item + Copy + Default> Lists<T> {
    /// Makes `count` lists of what `emit` puts for each number below `sources`, in that order.
    /// `emit` runs twice for each, and must do the same both times.
    pub async fn gather(
        meter: &Meter,
        count: usize,
        sources: usize,
        emit: impl Fn(usize, &mut Sink<T>),
    ) -> Self {
        let places = filled(meter, count + 2, 0).await;
        let mut sink = Sink { places, items: Vec::new(), counting: true, work: 0 };
        let pass = |source, sink: &mut Sink<T>| {
            emit(source, sink);
            1 + std::mem::take(&mut sink.work)
        };
        each(meter, sources, |source| pass(source, &mut sink)).await;
        each(meter, count, |list| {
            sink.places[list + 2] += sink.places[list + 1];
            1
        })
        .await;
        let total = sink.places.pop().unwrap_or(0);
        sink.items = filled(meter, total as usize, T::default()).await;
        sink.counting = false;
        each(meter, sources, |source| pass(source, &mut sink)).await;
        Self { starts: sink.places, items: sink.items }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The items of all lists together.
    pub fn total(&self) -> usize {
        self.items.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.starts) + size_of_val(&*self.items)
    }

    /// Makes room at once, since moving a large vector would stall a slice.
    pub fn reserve(&mut self, lists: usize, items: usize) {
        self.starts.reserve(lists);
        self.items.reserve(items);
    }

    /// Adds to the open list, which comes after all the others.
    #[inline]
    pub fn push(&mut self, item: T) {
        self.items.push(item);
    }

    #[inline]
    pub fn open(&self) -> &[T] {
        &self.items[self.starts[self.len()] as usize..]
    }

    /// Ends the open list, and opens another.
    #[inline]
    pub fn close(&mut self) {
        self.starts.push(self.items.len() as u32);
    }

    #[inline]
    pub fn push_list(&mut self, list: &[T]) {
        self.items.extend_from_slice(list);
        self.close();
    }
}

impl<T: Item> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        let ends = &self.starts[list..list + 2];
        &self.items[ends[0] as usize..ends[1] as usize]
    }
}

impl<T: Item> Drop for Lists<T> {
    fn drop(&mut self) {
        discard(self.starts.len(), || [std::mem::take(&mut self.starts)]);
        discard(self.items.len(), || [std::mem::take(&mut self.items)]);
    }
}

/// The two passes of a counting sort.
pub(crate) struct Sink<T> {
    places: Vec<u32>,
    items: Vec<T>,
    counting: bool,
    work: usize,
}

impl<T: Item> Sink<T> {
    #[inline]
    pub fn put(&mut self, list: usize, item: T) {
        self.work += 1;
        if self.counting {
            self.places[list + 2] += 1;
        } else {
            self.items[self.places[list + 1] as usize] = item;
            self.places[list + 1] += 1;
        }
    }
}
