//! How two instances of one schema differ. What they share in memory is not read, so the work
//! follows the changes and not the world.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Instance, Parts, Rows, TURN_SHIFT, args};
use crate::model::{ActionId, Atom, ObjectId, PredicateId};

/// One way in which an instance differs from an older one, goals and bars aside. Objects are matched
/// by identity, and ids are those of the newer instance.
#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    Added(ObjectId),
    /// An id of the older instance. The facts that name it have no edit of their own.
    Removed(ObjectId),
    /// The function is new, gone or stale. It may be that only costs differ.
    Function {
        predicate: PredicateId,
        is_cost_only: bool,
    },
    Fact(Atom, bool),
    /// Another number for an entry that both have.
    Cost(Atom),
    /// A number has another value, or none.
    Number(Atom),
    Enabled(ActionId, bool),
}

/// What the fixed parts of two instances differ about, going by ids.
#[derive(Debug, Default)]
pub struct Touched {
    pub objects: Vec<ObjectId>,
    /// Those that have no argument, or a function.
    pub predicates: Vec<PredicateId>,
}

impl Instance {
    /// The objects here that `other` lacks, or has under another id.
    pub fn displaced_in<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = ObjectId> {
        let ids = self.0.objects.compare(&other.0.objects).flatten();
        ids.filter(|&id| self.0.objects.get(id).is_some())
    }

    /// The edits that lead from `old` to this, in an order in which they can be made.
    pub fn edits_since(&self, old: &Self) -> Vec<Edit> {
        let (left, arrived) = (old.displaced_in(self), self.displaced_in(old));
        let (left, arrived): (Vec<_>, Vec<_>) = (left.collect(), arrived.collect());
        let removed = left.iter().filter(|&&id| self.same_object(old, id).is_none());
        let added = arrived.iter().filter(|&&id| old.same_object(self, id).is_none());
        let mut edits: Vec<Edit> = removed.map(|&id| Edit::Removed(id)).collect();
        edits.extend(added.map(|&id| Edit::Added(id)));
        edits.extend(self.changed_functions(old).map(|predicate| {
            let is_total =
                |it: &Self| it.computed(predicate).is_some_and(|it| it.function.is_total);
            Edit::Function { predicate, is_cost_only: is_total(self) && is_total(old) }
        }));

        let mut suspects = BTreeSet::from_iter(arrived.iter().flat_map(|&id| self.facts_about(id)));
        let moved = left.iter().flat_map(|&id| old.facts_about(id));
        suspects.extend(moved.filter_map(|atom| self.same_atom(old, &atom)));
        let fluents = self.compare_facts(&self.0.fluents, &old.0.fluents);
        for (atom, is_own) in fluents.chain(self.compare_fixed_facts(old)).flatten() {
            suspects.extend(if is_own { Some(atom) } else { self.same_atom(old, &atom) });
        }
        for atom in suspects.into_iter().filter(|atom| !self.is_computed(atom.predicate)) {
            let before = old.same_atom(self, &atom);
            let before = before.filter(|atom| !old.is_computed(atom.predicate) && old.holds(atom));
            match (before, self.holds(&atom)) {
                (Some(before), true) if old.cost_entry(&before) != self.cost_entry(&atom) => {
                    edits.push(Edit::Cost(atom));
                }
                (before, holds) if before.is_some() != holds => edits.push(Edit::Fact(atom, holds)),
                _ => {}
            }
        }
        edits.extend(self.changed_numbers(old, !left.is_empty()).into_iter().map(Edit::Number));
        let switched = self.0.disabled.compare(&old.0.disabled).flatten();
        edits.extend(switched.map(|(row, is_off)| Edit::Enabled(ActionId(row[0]), !is_off)));
        edits
    }

    fn changed_numbers(&self, old: &Self, are_ids_new: bool) -> BTreeSet<Atom> {
        let mut suspects = BTreeSet::new();
        for (row, is_own) in self.0.numbers.compare(&old.0.numbers).flatten() {
            let (atom, _) = self.number_in(row);
            suspects.extend(if is_own { Some(atom) } else { self.same_atom(old, &atom) });
        }
        if are_ids_new {
            suspects.extend(self.numbers().map(|(atom, _)| atom));
            suspects.extend(old.numbers().filter_map(|(atom, _)| self.same_atom(old, &atom)));
        }
        let before = |atom: &Atom| old.stated(&old.same_atom(self, atom)?);
        suspects.retain(|atom| self.stated(atom) != before(atom));
        suspects
    }

    /// Makes here an edit that led from `old` to `new`. One that names an object which is not here
    /// is left out, as is an object that would pass the limit.
    pub fn redo(&mut self, edit: &Edit, (old, new): (&Self, &Self)) {
        match *edit {
            Edit::Added(id) => {
                let entry = new.0.objects.entry(id).cloned();
                entry.into_iter().for_each(|entry| drop(self.parts().objects.add(entry)));
            }
            Edit::Removed(id) => drop(self.same_object(old, id).map(|id| self.remove_object(id))),
            Edit::Function { predicate, .. } => {
                self.put_computed(predicate, new.computed(predicate).cloned());
            }
            Edit::Fact(ref atom, _) | Edit::Cost(ref atom) => {
                let same = self.same_atom(new, atom).filter(|it| !self.is_computed(it.predicate));
                match (same, new.cost_entry(atom)) {
                    (Some(same), Some(cost)) => drop(self.set_cost(&same, cost)),
                    (Some(same), None) => drop(self.set(&same, new.holds(atom))),
                    (None, _) => {}
                }
            }
            Edit::Number(ref atom) => {
                let same = self.same_atom(new, atom);
                same.into_iter().for_each(|same| self.put_number(&same, new.stated(atom)));
            }
            Edit::Enabled(action, enabled) => drop(self.set_enabled(action, enabled)),
        }
    }

    /// This and `base` with the objects of `own`, if the two have the same and `own` only adds some.
    pub fn with_objects_of(&self, own: &Self, base: &Self) -> Option<[Self; 2]> {
        let is_simple =
            self.0.objects.is_copy_of(&base.0.objects) && base.displaced_in(own).next().is_none();
        is_simple.then(|| {
            [self, base].map(|it| {
                Self(Arc::new(Parts { objects: own.0.objects.clone(), ..Parts::clone(&it.0) }))
            })
        })
    }

    /// Whether the two share in memory their objects and all that no action changes.
    #[inline]
    pub fn shares_fixed_parts(&self, other: &Self) -> bool {
        let (a, b) = (&*self.0, &*other.0);
        a.statics.is_copy_of(&b.statics)
            && a.costs.is_copy_of(&b.costs)
            && a.objects.is_copy_of(&b.objects)
            && a.computed == b.computed
    }

    /// `None` if that takes more than `steps` to find out. They are reduced by those taken.
    pub fn fixed_differences(&self, other: &Self, steps: &mut usize) -> Option<Touched> {
        let predicates = self.changed_functions(other).collect();
        let mut touched = Touched { objects: Vec::new(), predicates };
        for id in self.0.objects.compare(&other.0.objects) {
            *steps = steps.checked_sub(1)?;
            touched.objects.extend(id);
        }
        for difference in self.compare_fixed_facts(other) {
            *steps = steps.checked_sub(1)?;
            if let Some((Atom { predicate, args }, _)) = difference {
                touched.predicates.extend(args.is_empty().then_some(predicate));
                touched.objects.extend(args);
            }
        }
        Some(touched)
    }

    pub fn changed_functions(&self, other: &Self) -> impl Iterator<Item = PredicateId> {
        let gone = other.computed_predicates().filter(|&predicate| !self.is_computed(predicate));
        let all = self.computed_predicates().chain(gone);
        all.filter(|&predicate| self.computed(predicate) != other.computed(predicate))
    }

    fn compare_fixed_facts<'a>(
        &'a self,
        other: &'a Self,
    ) -> impl Iterator<Item = Option<(Atom, bool)>> {
        let statics = self.compare_facts(&self.0.statics, &other.0.statics);
        statics.chain(self.compare_facts(&self.0.costs, &other.0.costs))
    }

    /// [`Rows::compare`], with each fact once.
    fn compare_facts<'a>(
        &self,
        own: &'a Rows,
        theirs: &'a Rows,
    ) -> impl Iterator<Item = Option<(Atom, bool)>> {
        own.compare(theirs).map(|difference| {
            let (row, is_own) = difference.filter(|(row, _)| row[0] >> TURN_SHIFT == 0)?;
            let predicate = PredicateId(row[0]);
            Some((Atom { predicate, args: args(&row[1..=self.arity(predicate)]) }, is_own))
        })
    }
}
