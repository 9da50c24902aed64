//! The facts that grounding has met, indexed by predicate and by each argument.

use super::Table;
use crate::meter::with_outgrown;
use crate::model::{ObjectId, Pattern, PredicateId, limits};

const END: u32 = u32::MAX;

/// A fact as a table stores it: the predicate, then the arguments.
pub(super) struct Row([u32; 1 + limits::ARITY]);

impl Row {
    pub fn new() -> Self {
        Self([0; _])
    }

    #[inline]
    pub fn of(&mut self, predicate: PredicateId, args: &[ObjectId]) -> &[u32] {
        self.0[0] = predicate.0;
        self.0[1..].iter_mut().zip(args).for_each(|(word, arg)| *word = arg.0);
        &self.0[..=args.len()]
    }

    #[inline]
    pub fn bind(&mut self, pattern: &Pattern, args: &[ObjectId]) -> &[u32] {
        self.0[0] = pattern.predicate.0;
        self.0[1..].iter_mut().zip(&pattern.terms).for_each(|(word, t)| *word = t.bind(args).0);
        &self.0[..=pattern.terms.len()]
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    /// Some step names the fact, and none has added it.
    Named,
    Queued,
    /// Joins can see it.
    Listed,
}

/// A list of facts, or the rest of one.
#[derive(Clone, Copy)]
pub(super) struct Chain {
    first: u32,
    last: u32,
    pub len: u32,
}

impl Chain {
    pub const EMPTY: Self = Self { first: END, last: END, len: 0 };
}

pub(super) struct Reached {
    pub facts: Table<u32>,
    pub status: Vec<Status>,
    by_predicate: Vec<Chain>,
    /// Rows of predicate, position and object, which number `by_argument`.
    keys: Table<u32>,
    by_argument: Vec<Chain>,
    /// A fact, and the next link of its chain.
    links: Vec<(u32, u32)>,
}

impl Reached {
    pub fn new(predicates: usize) -> Self {
        Self {
            facts: Table::default(),
            status: Vec::new(),
            by_predicate: vec![Chain::EMPTY; predicates],
            keys: Table::default(),
            by_argument: Vec::new(),
            links: Vec::new(),
        }
    }

    /// The size of all but `facts`.
    pub fn index_bytes(&self) -> usize {
        let chains = size_of_val(&*self.by_predicate) + size_of_val(&*self.by_argument);
        with_outgrown(self.status.len() + chains + size_of_val(&*self.links)) + self.keys.bytes()
    }

    #[inline]
    pub fn name(&mut self, row: &[u32]) -> usize {
        let (fact, is_new) = self.facts.intern(row);
        if is_new {
            self.status.push(Status::Named);
        }
        fact
    }

    /// The fact's number, if joins can see it.
    #[inline]
    pub fn listed(&self, row: &[u32]) -> Option<usize> {
        self.facts.find(row).filter(|&fact| self.status[fact] == Status::Listed)
    }

    /// Lets joins see a fact, and returns the work done.
    pub fn list(&mut self, fact: usize) -> usize {
        self.status[fact] = Status::Listed;
        let (predicate, args) = (self.facts[fact][0], &self.facts[fact][1..]);
        append(&mut self.links, &mut self.by_predicate[predicate as usize], fact);
        // A join that knows the only argument looks the fact up instead.
        for (at, &object) in args.iter().enumerate().filter(|_| args.len() > 1) {
            let (key, is_new) = self.keys.intern(&[predicate, at as u32, object]);
            if is_new {
                self.by_argument.push(Chain::EMPTY);
            }
            append(&mut self.links, &mut self.by_argument[key], fact);
        }
        4 + 12 * args.len()
    }

    pub fn of_predicate(&self, predicate: PredicateId) -> Chain {
        self.by_predicate[predicate.index()]
    }

    #[inline]
    pub fn with_argument(&self, predicate: PredicateId, at: usize, object: ObjectId) -> Chain {
        let key = self.keys.find(&[predicate.0, at as u32, object.0]);
        key.map_or(Chain::EMPTY, |key| self.by_argument[key])
    }

    /// Takes the first fact off a copy of a chain.
    #[inline]
    pub fn next(&self, chain: &mut Chain) -> Option<usize> {
        let &(fact, next) = self.links.get(chain.first as usize)?;
        chain.first = next;
        Some(fact as usize)
    }
}

fn append(links: &mut Vec<(u32, u32)>, chain: &mut Chain, fact: usize) {
    let link = links.len() as u32;
    match links.get_mut(chain.last as usize) {
        Some(last) => last.1 = link,
        None => chain.first = link,
    }
    links.push((fact as u32, END));
    (chain.last, chain.len) = (link, chain.len + 1);
}
