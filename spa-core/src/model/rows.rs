//! A persistent sorted set of rows of integers, which every part of a problem is stored in.
//!
//! It is a B+ tree whose nodes are shared. A clone is one reference count, and a change copies the
//! nodes on one path, and only those that an earlier copy still uses.

use std::cmp::Ordering;
use std::hint::select_unpredictable;
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

/// The rows at which a leaf splits, and any other node: larger ones cost more to copy, and smaller
/// ones make the tree deeper.
const LEAF_ROWS: usize = 128;
const BRANCH_ROWS: usize = 32;

#[derive(Clone, Debug)]
pub(super) struct Rows {
    width: usize,
    len: usize,
    root: Arc<Node>,
}

/// No node is empty but the root. Nodes that shrink are not merged.
#[derive(Clone, Debug, Default)]
struct Node {
    /// The rows of a leaf, or the last row below each child, end to end.
    words: Vec<u32>,
    children: Vec<Arc<Node>>,
    count: u32,
    height: u32,
}

/// A position in each node from the root down.
type Path = SmallVec<[usize; 6]>;

impl Rows {
    pub fn new(width: usize) -> Self {
        Self { width, len: 0, root: Arc::default() }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub fn is_copy_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.root, &other.root)
    }

    /// The rest of a leaf from the first row that is not below `prefix`. `pass` gets each position
    /// on the way there.
    #[inline]
    fn seek(&self, prefix: &[u32], pass: impl FnMut(usize)) -> &[u32] {
        match *prefix {
            [a] => self.seek_short([a], pass),
            [a, b] => self.seek_short([a, b], pass),
            [a, b, c] => self.seek_short([a, b, c], pass),
            [a, b, c, d] => self.seek_short([a, b, c, d], pass),
            _ => self.seek_by(|row| row[..prefix.len()] < *prefix, pass),
        }
    }

    /// Short rows are compared as one number, so that halving takes no branch to mispredict.
    #[inline]
    fn seek_short<const N: usize>(&self, prefix: [u32; N], pass: impl FnMut(usize)) -> &[u32] {
        let number =
            |row: &[u32]| row[..N].iter().fold(0, |high, &low| high << 32 | u128::from(low));
        let wanted = number(&prefix);
        self.seek_by(|row| number(row) < wanted, pass)
    }

    #[inline]
    fn seek_by(&self, below: impl Fn(&[u32]) -> bool, mut pass: impl FnMut(usize)) -> &[u32] {
        let mut node = &*self.root;
        loop {
            // The answer is among the `count` positions from `first`.
            let (mut first, mut count) = (0, node.count as usize + 1);
            while count > 1 {
                let half = count / 2;
                let is_later = below(&node.words[(first + half - 1) * self.width..]);
                first = select_unpredictable(is_later, first + half, first);
                count -= half;
            }
            pass(first);
            match node.children.get(first) {
                Some(child) => node = child,
                None => return &node.words[first * self.width..],
            }
        }
    }

    /// Whether a row starts with `prefix`, of at most four words.
    #[inline]
    pub fn contains<const N: usize>(&self, prefix: [u32; N]) -> bool {
        self.seek_short(prefix, |_| {}).first_chunk() == Some(&prefix)
    }

    /// The first row that starts with `prefix`.
    pub fn find(&self, prefix: &[u32]) -> Option<&[u32]> {
        self.seek(prefix, |_| {}).get(..self.width).filter(|row| starts_with(row, prefix))
    }

    /// Every row from the first that is not below `prefix`, in order.
    pub fn from<'a>(&'a self, prefix: &[u32]) -> impl Iterator<Item = &'a [u32]> + use<'a> {
        let (mut rest, mut last) = (self.seek(prefix, |_| {}), None);
        std::iter::from_fn(move || {
            if let Some(last) = last.filter(|_| rest.is_empty()) {
                rest = self.seek_by(|row| &row[..self.width] <= last, |_| {});
            }
            last = rest.split_off(..self.width);
            last
        })
    }

    /// The rows that only one of the two has, in order, each with whether that is `self`. Nodes that
    /// they share are not read. Any other step of the comparison gives `None`, so that a caller
    /// can bound its work.
    pub fn compare<'a>(
        &'a self,
        other: &'a Self,
    ) -> impl Iterator<Item = Option<(&'a [u32], bool)>> {
        let walk = |rows: &'a Self| Walk {
            width: rows.width,
            stack: if self.is_copy_of(other) { smallvec![] } else { smallvec![(&*rows.root, 0)] },
        };
        let (mut own, mut theirs) = (walk(self), walk(other));
        std::iter::from_fn(move || {
            match (own.peek(), theirs.peek()) {
                (Next::End, Next::End) => return None,
                (Next::Node(a), Next::Node(b)) if std::ptr::eq(a, b) => {
                    own.skip();
                    theirs.skip();
                }
                (Next::Node(a), Next::Node(b)) if a.height < b.height => theirs.enter(b),
                (Next::Node(a), _) => own.enter(a),
                (_, Next::Node(b)) => theirs.enter(b),
                (Next::Row(a), Next::End) => return Some(own.take(a, true)),
                (Next::End, Next::Row(b)) => return Some(theirs.take(b, false)),
                (Next::Row(a), Next::Row(b)) => match a.cmp(b) {
                    Ordering::Less => return Some(own.take(a, true)),
                    Ordering::Greater => return Some(theirs.take(b, false)),
                    Ordering::Equal => {
                        own.skip();
                        theirs.skip();
                    }
                },
            }
            Some(None)
        })
    }

    /// The way to the place of `prefix`, and whether a row starts with it.
    fn path(&self, prefix: &[u32]) -> (Path, bool) {
        let mut path = Path::new();
        let rest = self.seek(prefix, |at| path.push(at));
        (path, !rest.is_empty() && starts_with(rest, prefix))
    }

    /// Adds `start`, filled up with zeros, and says whether it is new.
    pub fn insert(&mut self, start: &[u32]) -> bool {
        let (path, is_there) = self.path(start);
        if is_there {
            return false;
        }
        if let Some(upper) = Arc::make_mut(&mut self.root).insert(&path, start, self.width) {
            let mut root = Node { height: upper.height + 1, ..Node::default() };
            root.adopt(0, self.root.clone(), self.width);
            root.adopt(1, Arc::new(upper), self.width);
            self.root = Arc::new(root);
        }
        self.len += 1;
        true
    }

    /// Removes the first row that starts with `prefix`, and says whether there was one.
    pub fn remove(&mut self, prefix: &[u32]) -> bool {
        let (path, is_there) = self.path(prefix);
        if is_there {
            Arc::make_mut(&mut self.root).remove(&path, self.width);
            while let [only] = &self.root.children[..] {
                self.root = only.clone();
            }
            self.len -= 1;
        }
        is_there
    }
}

/// A loop is faster than a call of `memcmp` on rows this short.
fn starts_with(row: &[u32], prefix: &[u32]) -> bool {
    row.iter().zip(prefix).all(|(a, b)| a == b)
}

impl Node {
    fn last(&self, width: usize) -> &[u32] {
        &self.words[self.words.len() - width..]
    }

    fn put_row(&mut self, at: usize, start: &[u32], width: usize) {
        let (at, end) = (at * width, self.words.len());
        if end == self.words.capacity() {
            // Most copies gain a row or two, and doubling would waste half of each.
            self.words.reserve_exact(end / 4 + 4 * width);
        }
        self.words.resize(end + width, 0);
        self.words.copy_within(at..end, at + width);
        self.words[at..at + start.len()].copy_from_slice(start);
        self.words[at + start.len()..at + width].fill(0);
        self.count += 1;
    }

    fn adopt(&mut self, at: usize, child: Arc<Self>, width: usize) {
        self.put_row(at, child.last(width), width);
        self.children.insert(at, child);
    }

    fn note_last_of(&mut self, child: usize, width: usize) {
        self.words[child * width..][..width].copy_from_slice(self.children[child].last(width));
    }

    /// Gives the upper half if the node has split. Where the path ends, the row goes last.
    fn insert(&mut self, path: &[usize], start: &[u32], width: usize) -> Option<Self> {
        let (at, path) = path.split_first().map_or((self.count as usize, path), |(&a, b)| (a, b));
        if self.height == 0 {
            self.put_row(at, start, width);
        } else {
            let at = at.min(self.children.len() - 1);
            let upper = Arc::make_mut(&mut self.children[at]).insert(path, start, width);
            self.note_last_of(at, width);
            self.adopt(at + 1, Arc::new(upper?), width);
        }
        let half = if self.height == 0 { LEAF_ROWS / 2 } else { BRANCH_ROWS / 2 };
        (self.count as usize == 2 * half).then(|| {
            self.count /= 2;
            let children = self.children.split_off(half.min(self.children.len()));
            Self { words: self.words.split_off(half * width), children, ..*self }
        })
    }

    fn remove(&mut self, path: &[usize], width: usize) {
        let at = path[0];
        if let Some(child) = self.children.get_mut(at).map(Arc::make_mut) {
            child.remove(&path[1..], width);
            if child.count > 0 {
                return self.note_last_of(at, width);
            }
            self.children.remove(at);
        }
        self.words.drain(at * width..(at + 1) * width);
        self.count -= 1;
    }
}

/// A walk through a tree in order, which can pass over a node whole.
struct Walk<'a> {
    width: usize,
    stack: SmallVec<[(&'a Node, usize); 6]>,
}

enum Next<'a> {
    Row(&'a [u32]),
    Node(&'a Node),
    End,
}

impl<'a> Walk<'a> {
    fn peek(&mut self) -> Next<'a> {
        while let Some(&(node, at)) = self.stack.last() {
            if let Some(child) = node.children.get(at) {
                return Next::Node(child);
            } else if at < node.count as usize {
                return Next::Row(&node.words[at * self.width..][..self.width]);
            }
            self.stack.pop();
        }
        Next::End
    }

    fn skip(&mut self) {
        self.stack.last_mut().into_iter().for_each(|(_, at)| *at += 1);
    }

    fn take(&mut self, row: &'a [u32], is_own: bool) -> Option<(&'a [u32], bool)> {
        self.skip();
        Some((row, is_own))
    }

    fn enter(&mut self, node: &'a Node) {
        self.skip();
        self.stack.push((node, 0));
    }
}

impl PartialEq for Rows {
    fn eq(&self, other: &Self) -> bool {
        self.is_copy_of(other)
            || self.len == other.len && self.compare(other).all(|it| it.is_none())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn behaves_as_a_sorted_set_and_leaves_copies_intact() {
        let mut random = fastrand::Rng::with_seed(1);
        for (width, values) in [(1, 9000), (2, 30), (3, 20), (4, 6), (5, 4)] {
            let (mut rows, mut model) = (Rows::new(width), BTreeSet::new());
            let mut copies = Vec::new();
            for round in 0..12_000 {
                let row: Vec<u32> = (0..width).map(|_| !random.u32(..values)).collect();
                if random.u32(..12_000) > round {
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
                let expected = earlier.symmetric_difference(&model);
                let expected = expected.map(|row| (&row[..], earlier.contains(row)));
                assert!(copy.compare(&rows).flatten().eq(expected));
                assert_eq!((copy.len(), copy == rows), (earlier.len(), earlier == model));
            }
        }
    }

    #[test]
    fn a_comparison_reads_only_around_the_changes() {
        let mut rows = Rows::new(1);
        assert!((0..200_000).all(|number| rows.insert(&[2 * number])));
        let mut changed = rows.clone();
        assert!(changed.insert(&[7]) && changed.remove(&[300_000]));
        let steps: Vec<_> = changed.compare(&rows).collect();
        assert!(steps.iter().flatten().eq(&[(&[7][..], true), (&[300_000], false)]));
        assert!(steps.len() < 400, "{}", steps.len());
        assert!((0..200_000).all(|number| rows.remove(&[2 * number])));
        assert_eq!((rows.from(&[]).next(), rows.root.height), (None, 0));
    }
}
