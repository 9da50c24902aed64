//! The focus is the part of a large world that a repair looks at.
//!
//! A parameter that nothing ties down could take any object of its type. Where there are many, it
//! takes those that the plan names, those that make one of its preconditions true now, and a few
//! more. So the cost of a repair follows the plan, not the world.

use crate::model::{Instance, ObjectId, PredicateId};

#[derive(Debug, Default)]
pub(super) struct Focus {
    objects: Vec<ObjectId>,
    /// A bit for each object id.
    members: Vec<u64>,
    /// A type with more objects than this is large.
    pub breadth: usize,
}

impl Focus {
    pub fn reset(&mut self, breadth: usize) {
        self.objects.drain(..).for_each(|object| self.members[object.index() / 64] = 0);
        self.breadth = breadth;
    }

    pub fn len(&self) -> usize {
        self.objects.len()
    }

    pub fn objects(&self) -> &[ObjectId] {
        &self.objects
    }

    pub fn include(&mut self, objects: &[ObjectId]) {
        for object in objects {
            let (word, bit) = (object.index() / 64, 1 << (object.0 % 64));
            if self.members.len() <= word {
                self.members.resize(word + 1, 0);
            }
            if self.members[word] & bit == 0 {
                self.members[word] |= bit;
                self.objects.push(*object);
            }
        }
    }

    /// Takes in, for one object, its cheapest partners in the cost tables that give it
    /// very many: the nearest trees, say. Gives the work that this took.
    pub fn include_nearest(&mut self, problem: &Instance, object: ObjectId) -> usize {
        let (mut work, predicates) = (0, problem.schema().predicates.iter().enumerate());
        for (table, _) in predicates.filter(|(_, table)| table.is_cost_table) {
            let mut entries: Vec<_> = problem.costs_from(PredicateId::new(table), object).collect();
            work += 10 + 8 * entries.len();
            if entries.len() > self.breadth {
                entries.select_nth_unstable_by(self.breadth / 2, |a, b| {
                    a.1.total_cmp(&b.1).then(a.0.cmp(&b.0))
                });
                entries[..self.breadth / 2].iter().for_each(|(args, _)| self.include(args));
            }
        }
        work
    }
}
