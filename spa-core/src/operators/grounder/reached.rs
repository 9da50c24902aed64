//! The facts that grounding has reached, indexed by predicate and by each argument.

use crate::collections::Table;
use crate::meter::with_outgrown;
use crate::model::{ObjectId, Pattern, PredicateId, Term};
use crate::operators::{Facts, Lit};

const END: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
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
    /// By fact. Those beyond its end are named.
    status: Vec<Status>,
    /// Every fact that has been reached, in that order.
    pub queue: Vec<u32>,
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
            queue: Vec::new(),
            status: Vec::new(),
            by_predicate: vec![Chain::EMPTY; predicates],
            keys: Table::default(),
            by_argument: Vec::new(),
            links: Vec::new(),
        }
    }

    pub fn bytes(&self) -> usize {
        let chains = size_of_val(&*self.by_predicate) + size_of_val(&*self.by_argument);
        let lists = size_of_val(&*self.links) + size_of_val(&*self.queue);
        with_outgrown(self.status.len() + chains + lists) + self.keys.bytes()
    }

    #[inline]
    fn status(&mut self, fact: usize) -> &mut Status {
        if self.status.len() <= fact {
            self.status.resize(fact + 64, Status::Named);
        }
        &mut self.status[fact]
    }

    #[inline]
    pub fn enqueue(&mut self, fact: usize) {
        if *self.status(fact) == Status::Named {
            self.status[fact] = Status::Queued;
            self.queue.push(fact as u32);
        }
    }

    /// The fact that a pattern stands for, if joins can see it.
    #[inline]
    pub fn listed(&self, facts: &Facts, pattern: &Pattern, args: &[ObjectId]) -> Option<usize> {
        let fact = facts.find(pattern.predicate, pattern.objects(args))?;
        self.is_listed(fact).then_some(fact)
    }

    #[inline]
    pub fn is_listed(&self, fact: usize) -> bool {
        self.status.get(fact) == Some(&Status::Listed)
    }

    /// Lets joins see a fact, and returns the work done.
    pub fn list(&mut self, facts: &Facts, fact: usize) -> usize {
        *self.status(fact) = Status::Listed;
        let (PredicateId(predicate), args) = facts.atom(Lit::of(fact, true));
        append(&mut self.links, &mut self.by_predicate[predicate as usize], fact);
        // A join that knows the only argument looks the fact up instead.
        for (at, &object) in args.iter().enumerate().filter(|_| args.len() > 1) {
            let (key, is_new) = self.keys.intern(&[predicate, at as u32, object.0]);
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

    /// A short chain that has every fact which agrees with the bound terms of a pattern.
    #[inline]
    pub fn matching(
        &self,
        pattern: &Pattern,
        args: &[ObjectId],
        is_bound: impl Fn(Term) -> bool,
    ) -> Chain {
        let mut facts = self.of_predicate(pattern.predicate);
        for (at, &term) in pattern.terms.iter().enumerate() {
            if facts.len > 2 && is_bound(term) {
                let key = self.keys.find(&[pattern.predicate.0, at as u32, term.bind(args).0]);
                let fewer = key.map_or(Chain::EMPTY, |key| self.by_argument[key]);
                facts = if fewer.len < facts.len { fewer } else { facts };
            }
        }
        facts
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
