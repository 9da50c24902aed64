//! The focus is the part of a large world that a repair looks at.
//!
//! A parameter that nothing ties down could take any object of its type. Where there are many, it
//! takes those that the plan names, those that make one of its preconditions true now, and a few
//! more. So the cost of a repair follows the plan, not the world.

use crate::model::ObjectId;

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
}
