//! The states that a search has met, each with the first way found to it.

use crate::analysis::grounded::{Lists, StepId, Table};
use crate::model::ids;

ids! {
    /// A state in a [`Tree`].
    pub(super) NodeId;
}

pub(super) const ROOT: NodeId = NodeId(0);

#[derive(Default)]
pub(super) struct Tree {
    states: Table<u64>,
    parents: Vec<NodeId>,
    /// The steps from each node's parent to it.
    ways: Lists<StepId>,
}

impl Tree {
    /// Adds a state, unless it is there. The first is the root, whatever its parent.
    #[inline]
    pub fn add(&mut self, state: &[u64], parent: NodeId, way: &[StepId]) -> Option<NodeId> {
        let (id, is_new) = self.states.intern(state);
        is_new.then(|| {
            self.parents.push(parent);
            self.ways.push_list(way);
            NodeId::new(id)
        })
    }

    #[inline]
    pub fn state(&self, node: NodeId) -> &[u64] {
        &self.states[node.index()]
    }

    /// The steps from the root to a node.
    pub fn path(&self, mut node: NodeId) -> Vec<StepId> {
        let mut steps = Vec::new();
        while node != ROOT {
            steps.extend(self.ways[node.index()].iter().rev());
            node = self.parents[node.index()];
        }
        steps.reverse();
        steps
    }

    pub fn bytes(&self) -> usize {
        self.states.bytes() + size_of_val(&*self.parents) + self.ways.bytes()
    }
}
