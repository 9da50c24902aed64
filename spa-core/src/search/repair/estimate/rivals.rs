//! A condition's rivals are the facts that every way of achieving it uses up.
//!
//! Every drive to `at(van, b)` uses up some `at(van, _)`. So if a step of the plan needs one of
//! those, `at(van, b)` is unlikely to outlast it. This stands in for mutual exclusion without any
//! analysis of the world. It only guides, so it may be wrong.

use std::ops::Range;

use smallvec::SmallVec;

use crate::analysis::{Catalog, Interner, Lit, OpId};
use crate::model::{Args, ObjectId, PredicateId};

const ANY: ObjectId = ObjectId(u32::MAX);

/// A family is a predicate with arguments, one of which may be "any".
#[derive(Debug, Default)]
pub(super) struct Rivals {
    families: Interner,
    /// For each literal, where its families are listed.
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

fn used_up(catalog: &Catalog, op: OpId) -> impl Iterator<Item = (PredicateId, &[ObjectId])> {
    let needs = catalog.needs(op).iter().filter(|lit| lit.is_positive());
    needs.filter(move |&&lit| catalog.effects(op).contains(&!lit)).map(|&lit| catalog.atom(lit))
}

fn differences(family: &[ObjectId], args: &[ObjectId]) -> usize {
    family.iter().zip(args).filter(|(a, b)| a != b).count()
}

/// Widens a family to take in a fact, and says whether it still has at most one "any".
fn widen(family: &mut Args, args: &[ObjectId]) -> bool {
    let fits = differences(family, args) <= 1;
    family.iter_mut().zip(args).filter(|(a, b)| a != b).for_each(|(arg, _)| *arg = ANY);
    fits
}

impl Rivals {
    pub fn clear(&mut self) {
        self.families.clear();
        self.known.clear();
        self.lists.clear();
        self.masks.clear();
    }

    /// The families of rivals of `lit`, given its achievers.
    pub fn of(&mut self, catalog: &Catalog, lit: Lit, achievers: &[OpId]) -> SmallVec<[u32; 4]> {
        if self.known.len() <= lit.index() {
            self.known.resize(lit.index() + 1, None);
        }
        let list = self.known[lit.index()].get_or_insert_with(|| {
            let (start, (own, own_args)) = (self.lists.len() as u32, catalog.atom(lit));
            for (predicate, args) in achievers.iter().take(1).flat_map(|&op| used_up(catalog, op)) {
                let mut family = Args::from_slice(args);
                let is_common = achievers[1..].iter().all(|&op| {
                    let alike = used_up(catalog, op).filter(|&(other, _)| other == predicate);
                    let nearest = alike.min_by_key(|(_, args)| differences(&family, args));
                    nearest.is_some_and(|(_, args)| widen(&mut family, args))
                });
                let is_telling = if predicate == own {
                    widen(&mut family, own_args)
                } else {
                    family[..] != [ANY]
                };
                if is_common && is_telling {
                    self.lists.push(self.families.intern(predicate.0, family.iter().copied()).0);
                }
            }
            start..self.lists.len() as u32
        });
        SmallVec::from_slice(&self.lists[list.start as usize..list.end as usize])
    }

    pub fn mask(&self, family: u32) -> u64 {
        let (predicate, pattern) = self.families.get(family);
        mask(predicate, pattern)
    }

    /// False if the step surely needs no member of the family with this mask.
    #[inline]
    pub fn may_need(&mut self, family_mask: u64, catalog: &Catalog, op: OpId) -> bool {
        if self.masks.len() <= op.index() {
            self.masks.resize(catalog.op_count(), 0);
        }
        let own = &mut self.masks[op.index()];
        if *own == 0 {
            let atoms = catalog.needs(op).iter().map(|&lit| catalog.atom(lit));
            *own = atoms.fold(0, |all, (predicate, args)| all | mask(predicate.0, args));
        }
        family_mask & !*own == 0
    }

    /// Whether a step needs a member of the family.
    pub fn is_needed_by(&self, family: u32, catalog: &Catalog, op: OpId) -> bool {
        let (predicate, pattern) = self.families.get(family);
        catalog.needs(op).iter().any(|&lit| {
            let (other, args) = catalog.atom(lit);
            other.0 == predicate
                && lit.is_positive()
                && pattern.iter().zip(args).all(|(a, b)| a == b || *a == ANY)
        })
    }
}
