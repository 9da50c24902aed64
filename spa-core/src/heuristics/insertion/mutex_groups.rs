//! Guessed mutex groups: the facts that every way of achieving a condition uses up.
//!
//! Every drive to `at(van, b)` uses up some `at(van, _)`. So if a step of the plan needs one of
//! those, `at(van, b)` is unlikely to outlast it. This stands in for invariant synthesis, which would
//! have to read the world. It only guides, so it may be wrong.

use std::ops::Range;

use smallvec::SmallVec;

use crate::model::{Args, ObjectId, PredicateId};
use crate::operators::{Interner, Lit, OpId, Operators};

const ANY: ObjectId = ObjectId(u32::MAX);

/// A group is a predicate with arguments, one of which may be "any".
#[derive(Debug, Default)]
pub(super) struct MutexGroups {
    groups: Interner,
    /// For each literal, where its groups are listed.
    known: Vec<Option<Range<u32>>>,
    lists: Vec<u32>,
    /// For each step, the masks of its needs together, or 0 until that is asked for.
    masks: Vec<u64>,
}

/// A bit for the predicate and for each object, which rules out most steps at a glance.
fn mask(predicate: u32, args: &[ObjectId]) -> u64 {
    let named = args.iter().filter(|&&arg| arg != ANY);
    named.fold(1 << (predicate % 8), |mask, arg| mask | 1 << (8 + arg.0 % 56))
}

fn used_up(operators: &Operators, op: OpId) -> impl Iterator<Item = (PredicateId, &[ObjectId])> {
    let needs = operators.get(op).needs.iter().filter(|lit| lit.is_positive());
    needs
        .filter(move |&&lit| operators.get(op).effects.contains(&!lit))
        .map(|&lit| operators.facts.atom(lit))
}

fn differences(group: &[ObjectId], args: &[ObjectId]) -> usize {
    group.iter().zip(args).filter(|(a, b)| a != b).count()
}

/// Widens a group to take in a fact, and says whether it still has at most one "any".
fn widen(group: &mut Args, args: &[ObjectId]) -> bool {
    let fits = differences(group, args) <= 1;
    group.iter_mut().zip(args).filter(|(a, b)| a != b).for_each(|(arg, _)| *arg = ANY);
    fits
}

impl MutexGroups {
    pub fn clear(&mut self) {
        self.groups.clear();
        self.known.clear();
        self.lists.clear();
        self.masks.clear();
    }

    /// The groups of `lit`, given its achievers.
    pub fn of(
        &mut self,
        operators: &Operators,
        lit: Lit,
        achievers: &[OpId],
    ) -> SmallVec<[u32; 4]> {
        if self.known.len() <= lit.index() {
            self.known.resize(lit.index() + 1, None);
        }
        let list = self.known[lit.index()].get_or_insert_with(|| {
            let (start, (own, own_args)) = (self.lists.len() as u32, operators.facts.atom(lit));
            for (predicate, args) in achievers.iter().take(1).flat_map(|&op| used_up(operators, op))
            {
                let mut group = Args::from_slice(args);
                let is_common = achievers[1..].iter().all(|&op| {
                    let alike = used_up(operators, op).filter(|&(other, _)| other == predicate);
                    let nearest = alike.min_by_key(|(_, args)| differences(&group, args));
                    nearest.is_some_and(|(_, args)| widen(&mut group, args))
                });
                let is_telling =
                    if predicate == own { widen(&mut group, own_args) } else { group[..] != [ANY] };
                if is_common && is_telling {
                    self.lists.push(self.groups.intern(predicate.0, group.iter().copied()).0);
                }
            }
            start..self.lists.len() as u32
        });
        SmallVec::from_slice(&self.lists[list.start as usize..list.end as usize])
    }

    pub fn mask(&self, group: u32) -> u64 {
        let (predicate, pattern) = self.groups.get(group);
        mask(predicate, pattern)
    }

    /// False if the step surely needs no member of the group with this mask.
    #[inline]
    pub fn may_need(&mut self, group_mask: u64, operators: &Operators, op: OpId) -> bool {
        if self.masks.len() <= op.index() {
            self.masks.resize(operators.len(), 0);
        }
        let own = &mut self.masks[op.index()];
        if *own == 0 {
            let atoms = operators.get(op).needs.iter().map(|&lit| operators.facts.atom(lit));
            *own = atoms.fold(0, |all, (predicate, args)| all | mask(predicate.0, args));
        }
        group_mask & !*own == 0
    }

    /// Whether a step needs a member of the group.
    pub fn is_needed_by(&self, group: u32, operators: &Operators, op: OpId) -> bool {
        let (predicate, pattern) = self.groups.get(group);
        operators.get(op).needs.iter().any(|&lit| {
            let (other, args) = operators.facts.atom(lit);
            other.0 == predicate
                && lit.is_positive()
                && pattern.iter().zip(args).all(|(a, b)| a == b || *a == ANY)
        })
    }
}
