//! A persistent sorted set of rows of integers, which every part of a problem is stored in.
//!
//! Rows lie flat in shared chunks. A clone is one reference count, and a change copies one chunk
//! and the list of chunks, and only if an earlier copy still uses them.

use std::hint::select_unpredictable;
use std::sync::Arc;

/// The rows in a chunk at which it splits: larger chunks cost more to copy, smaller ones to list.
const CHUNK_ROWS: usize = 128;

#[derive(Clone, Debug)]
pub(super) struct Rows {
    width: usize,
    /// No chunk is empty.
    chunks: Arc<Vec<Arc<Vec<u32>>>>,
}

impl Rows {
    pub fn new(width: usize) -> Self {
        Self { width, chunks: Arc::default() }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn is_empty(&self) -> bool {
        self.chunks.is_empty()
    }

    /// The chunk and word offset of the first row that is not below `prefix`.
    fn seek(&self, prefix: &[u32]) -> (usize, usize) {
        match *prefix {
            [a] => self.seek_short([a]),
            [a, b] => self.seek_short([a, b]),
            [a, b, c] => self.seek_short([a, b, c]),
            [a, b, c, d] => self.seek_short([a, b, c, d]),
            _ => self.seek_by(|row| row[..prefix.len()] < *prefix),
        }
    }

    /// Short rows are compared as one number, so that halving takes no branch to mispredict.
    #[inline]
    fn seek_short<const N: usize>(&self, prefix: [u32; N]) -> (usize, usize) {
        let number =
            |row: &[u32]| row[..N].iter().fold(0, |high, &low| high << 32 | u128::from(low));
        let wanted = number(&prefix);
        self.seek_by(|row| number(row) < wanted)
    }

    /// Whether a row starts with `prefix`, of at most four words.
    #[inline]
    pub fn contains<const N: usize>(&self, prefix: [u32; N]) -> bool {
        let (chunk, at) = self.seek_short(prefix);
        self.chunks.get(chunk).is_some_and(|rows| rows[at..at + N] == prefix)
    }

    #[inline]
    fn seek_by(&self, below: impl Fn(&[u32]) -> bool) -> (usize, usize) {
        let chunk = self.chunks.partition_point(|rows| below(&rows[rows.len() - self.width..]));
        let Some(rows) = self.chunks.get(chunk) else { return (chunk, 0) };
        // The last row is not below, so the answer is among the `count` rows from `first`.
        let (mut first, mut count) = (0, rows.len() / self.width);
        while count > 1 {
            let half = count / 2;
            let later = first + half * self.width;
            first = select_unpredictable(below(&rows[later - self.width..]), later, first);
            count -= half;
        }
        (chunk, first)
    }

    fn row_at(&self, (chunk, at): (usize, usize), prefix: &[u32]) -> Option<&[u32]> {
        let row = &self.chunks.get(chunk)?[at..at + self.width];
        row.iter().zip(prefix).all(|(a, b)| a == b).then_some(row)
    }

    /// The first row that starts with `prefix`.
    pub fn find(&self, prefix: &[u32]) -> Option<&[u32]> {
        self.row_at(self.seek(prefix), prefix)
    }

    /// Every row from the first that is not below `prefix`, in order.
    pub fn from<'a>(&'a self, prefix: &[u32]) -> impl Iterator<Item = &'a [u32]> + use<'a> {
        let (chunk, mut skip) = if prefix.is_empty() { (0, 0) } else { self.seek(prefix) };
        self.chunks[chunk..]
            .iter()
            .flat_map(move |rows| rows[std::mem::take(&mut skip)..].chunks_exact(self.width))
    }

    /// The rows that `other` lacks. Chunks that the two share are not read.
    pub fn not_in<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = &'a [u32]> {
        let count = if Arc::ptr_eq(&self.chunks, &other.chunks) { 0 } else { self.chunks.len() };
        let mut theirs = other.chunks.iter().peekable();
        let differing = self.chunks[..count].iter().filter(move |&rows| {
            while theirs.next_if(|&it| !Arc::ptr_eq(it, rows) && it < rows).is_some() {}
            theirs.next_if_eq(&rows).is_none()
        });
        let rows = differing.flat_map(|rows| rows.chunks_exact(self.width));
        rows.filter(|row| other.find(row).is_none())
    }

    /// Adds `start`, filled up with zeros, and says whether it is new.
    pub fn insert(&mut self, start: &[u32]) -> bool {
        let (mut chunk, mut at) = self.seek(start);
        if self.row_at((chunk, at), start).is_some() {
            return false;
        }
        let chunks = Arc::make_mut(&mut self.chunks);
        if chunks.is_empty() {
            chunks.push(Arc::default());
        } else if chunk == chunks.len() {
            chunk -= 1;
            at = chunks[chunk].len();
        }
        let rows = Arc::make_mut(&mut chunks[chunk]);
        let end = rows.len();
        rows.resize(end + self.width, 0);
        rows.copy_within(at..end, at + self.width);
        rows[at..at + start.len()].copy_from_slice(start);
        rows[at + start.len()..at + self.width].fill(0);
        if rows.len() >= CHUNK_ROWS * self.width {
            let upper = rows.split_off(CHUNK_ROWS / 2 * self.width);
            chunks.insert(chunk + 1, Arc::new(upper));
        }
        true
    }

    /// Removes the first row that starts with `prefix`, and says whether there was one.
    pub fn remove(&mut self, prefix: &[u32]) -> bool {
        let (chunk, at) = self.seek(prefix);
        if self.row_at((chunk, at), prefix).is_none() {
            return false;
        }
        let chunks = Arc::make_mut(&mut self.chunks);
        if chunks[chunk].len() == self.width {
            chunks.remove(chunk);
        } else {
            Arc::make_mut(&mut chunks[chunk]).drain(at..at + self.width);
        }
        true
    }
}

impl PartialEq for Rows {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.chunks, &other.chunks) || self.from(&[]).eq(other.from(&[]))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn behaves_as_a_sorted_set_and_leaves_copies_intact() {
        let mut random = fastrand::Rng::with_seed(1);
        for (width, values) in [(1, 900), (2, 30), (3, 10), (4, 6), (5, 4)] {
            let (mut rows, mut model) = (Rows::new(width), BTreeSet::new());
            let mut copies = Vec::new();
            for round in 0..6000 {
                let row: Vec<u32> = (0..width).map(|_| !random.u32(..values)).collect();
                if random.u32(..6000) > round {
                    assert_eq!(rows.insert(&row), model.insert(row.clone()));
                } else {
                    assert_eq!(rows.remove(&row), model.remove(&row));
                }
                let prefix = &row[..random.usize(..=width)];
                let next = model.range(prefix.to_vec()..).next();
                assert_eq!(rows.from(prefix).next(), next.map(|row| &row[..]));
                if round % 500 == 0 {
                    copies.push((rows.clone(), model.clone()));
                }
            }
            for (copy, earlier) in copies {
                assert!(copy.from(&[]).eq(earlier.iter().map(|row| &row[..])));
                assert!(copy.not_in(&rows).eq(earlier.difference(&model).map(|row| &row[..])));
            }
        }
    }
}
