//! A graph holds goals and initial conditions as labelled tuples of objects, indexed by object.
//!
//! A case and a problem are each one graph, so that mapping is the matching of two graphs. OAKplan
//! also retrieves cases by comparing graphs (Serina, "Kernel Functions for Case-Based Planning").

use std::ops::Range;

use crate::model::{ObjectId, PredicateId, Schema};

/// A predicate with a sign, as a goal or as an initial condition. Labels sort as a problem lists
/// its parts: goals, then facts that actions change, then facts that they do not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Label(pub u32);

const FLUENT: u32 = 1 << 30;
const STATIC: u32 = 1 << 31;

impl Label {
    pub fn goal(predicate: PredicateId, positive: bool) -> Self {
        Self(predicate.0 << 1 | u32::from(positive))
    }

    pub fn initial(schema: &Schema, predicate: PredicateId, positive: bool) -> Self {
        let part = if schema.is_static(predicate) { STATIC } else { FLUENT };
        Self(part | Self::goal(predicate, positive).0)
    }

    pub fn predicate(self) -> PredicateId {
        PredicateId((self.0 & !(FLUENT | STATIC)) >> 1)
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn is_goal(self) -> bool {
        self.0 < FLUENT
    }

    pub fn is_fluent(self) -> bool {
        self.0 & FLUENT != 0
    }

    /// Whether this asks that a fact is not in the initial state. A problem lists no such tuples.
    pub fn is_absence(self) -> bool {
        !self.is_goal() && !self.is_positive()
    }

    /// The label under which a problem lists the tuples that decide this one.
    pub fn listed(self) -> Self {
        if self.is_goal() { self } else { Self(self.0 | 1) }
    }
}

/// One place where an object stands.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Use {
    pub label: Label,
    pub tuple: u32,
    pub position: u32,
}

/// The tuples of one label, sorted.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Table<'a> {
    pub len: usize,
    pub arity: usize,
    args: &'a [ObjectId],
}

impl<'a> Table<'a> {
    /// Empty if the predicate has no arguments.
    pub fn rows(self) -> impl Iterator<Item = &'a [ObjectId]> {
        self.args.chunks_exact(self.arity.max(1))
    }

    /// The rows of a predicate that has two arguments.
    pub fn pairs(self) -> &'a [[ObjectId; 2]] {
        self.args.as_chunks().0
    }

    pub fn contains(self, args: &[ObjectId]) -> bool {
        let (mut low, mut high) = (0, self.len);
        while low < high {
            let middle = (low + high) / 2;
            match self.args[middle * self.arity..][..self.arity].cmp(args) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Equal => return true,
                std::cmp::Ordering::Greater => high = middle,
            }
        }
        false
    }
}

#[derive(Debug)]
pub(super) struct Graph {
    labels: Vec<Label>,
    /// Where each tuple starts in `args`, and where the last ends.
    starts: Vec<u32>,
    args: Vec<ObjectId>,
    /// Each label with its tuples.
    groups: Vec<(Label, Range<usize>)>,
    /// Where each object's entries start in `uses`. Until indexing is over, the entry two places
    /// on counts them, and then the entry one place on is where the next goes.
    first_uses: Vec<u32>,
    uses: Vec<Use>,
}

/// Building: `push` every tuple in sorted order, then `index` every tuple in order.
impl Graph {
    /// `tuples` is a guess, to reserve memory by.
    pub fn new(objects: usize, tuples: usize) -> Self {
        let mut starts = Vec::with_capacity(tuples + 1);
        starts.push(0);
        Self {
            labels: Vec::with_capacity(tuples),
            starts,
            args: Vec::with_capacity(2 * tuples),
            groups: Vec::new(),
            first_uses: vec![0; objects + 2],
            uses: Vec::new(),
        }
    }

    #[inline]
    pub fn push(&mut self, label: Label, args: impl Iterator<Item = ObjectId>) {
        let tuple = self.len();
        match self.groups.last_mut() {
            Some((last, tuples)) if *last == label => tuples.end += 1,
            _ => self.groups.push((label, tuple..tuple + 1)),
        }
        for arg in args {
            self.first_uses[arg.index() + 2] += 1;
            self.args.push(arg);
        }
        self.labels.push(label);
        self.starts.push(self.args.len() as u32);
    }

    pub fn index(&mut self, tuples: Range<usize>) {
        if tuples.start == 0 {
            for object in 1..self.first_uses.len() {
                self.first_uses[object] += self.first_uses[object - 1];
            }
            self.uses = vec![Use::default(); self.args.len()];
        }
        for tuple in tuples {
            let args = &self.args[self.starts[tuple] as usize..self.starts[tuple + 1] as usize];
            for (position, arg) in (0..).zip(args) {
                let next = &mut self.first_uses[arg.index() + 1];
                self.uses[*next as usize] =
                    Use { label: self.labels[tuple], tuple: tuple as u32, position };
                *next += 1;
            }
        }
    }
}

/// Reading.
impl Graph {
    /// A number above every object.
    pub fn objects(&self) -> usize {
        self.first_uses.len() - 2
    }

    pub fn len(&self) -> usize {
        self.labels.len()
    }

    /// The number of goals, which are the first tuples.
    pub fn goals(&self) -> usize {
        self.labels.partition_point(|label| label.is_goal())
    }

    pub fn bytes(&self) -> usize {
        8 * self.len() + 4 * self.objects() + self.args.len() * (4 + size_of::<Use>())
    }

    #[inline]
    pub fn label(&self, tuple: usize) -> Label {
        self.labels[tuple]
    }

    #[inline]
    pub fn args(&self, tuple: usize) -> &[ObjectId] {
        &self.args[self.starts[tuple] as usize..self.starts[tuple + 1] as usize]
    }

    pub fn tables(&self) -> impl Iterator<Item = (Label, Table<'_>)> {
        self.groups.iter().map(|(label, tuples)| (*label, self.table_of(tuples)))
    }

    pub fn table(&self, label: Label) -> Table<'_> {
        let found = self.groups.binary_search_by_key(&label, |group| group.0);
        found.map_or_else(|_| Table::default(), |at| self.table_of(&self.groups[at].1))
    }

    fn table_of(&self, tuples: &Range<usize>) -> Table<'_> {
        let args = &self.args[self.starts[tuples.start] as usize..self.starts[tuples.end] as usize];
        Table { len: tuples.len(), arity: self.args(tuples.start).len(), args }
    }

    /// Sorted by tuple, and so by label.
    #[inline]
    pub fn uses(&self, object: ObjectId) -> &[Use] {
        let at = object.index();
        &self.uses[self.first_uses[at] as usize..self.first_uses[at + 1] as usize]
    }

    /// The tuples of one label that have `object` at `position`.
    #[inline]
    pub fn tuples_with(
        &self,
        label: Label,
        position: u32,
        object: ObjectId,
    ) -> impl Iterator<Item = &[ObjectId]> {
        let uses = self.uses(object);
        let from = uses[uses.partition_point(|used| used.label < label)..].iter();
        from.take_while(move |used| used.label == label)
            .filter(move |used| used.position == position)
            .map(|used| self.args(used.tuple as usize))
    }
}
