//! The states that a search has met, each with the first way found to it.

use crate::collections::{PagedLists, PagedVec, Table};
use crate::model::ids;
use crate::task::TaskOp;

ids! {
    /// A state in a [`Tree`].
    pub(super) NodeId;
}

pub(super) const ROOT: NodeId = NodeId(0);

#[derive(Default)]
pub(super) struct Tree {
    states: Table<u64>,
    parents: PagedVec<NodeId>,
    /// The steps from each node's parent to it.
    ways: PagedLists<TaskOp>,
}

impl Tree {
    /// Adds a state, unless it is there. The first is the root, whatever its parent.
    #[inline]
    pub fn add(&mut self, state: &[u64], parent: NodeId, way: &[TaskOp]) -> Option<NodeId> {
        let (id, is_new) = self.states.intern(state);
        is_new.then(|| {
            self.parents.push(parent);
            self.ways.push(way);
            NodeId::new(id)
        })
    }

    #[inline]
    pub fn state(&self, node: NodeId) -> &[u64] {
        &self.states[node.index()]
    }

    pub fn parent(&self, node: NodeId) -> NodeId {
        self.parents[node.index()]
    }

    /// The steps from a node's parent to it.
    pub fn way(&self, node: NodeId) -> &[TaskOp] {
        &self.ways[node.index()]
    }

    /// The steps from an ancestor to a node, the last first.
    pub fn steps_back(&self, node: NodeId, ancestor: NodeId) -> impl Iterator<Item = TaskOp> {
        let nodes = std::iter::successors(Some(node), |&node| Some(self.parent(node)));
        nodes
            .take_while(move |&node| node != ancestor)
            .flat_map(|node| self.way(node).iter().rev().copied())
    }

    /// The steps from the root to a node.
    pub fn path(&self, node: NodeId) -> Vec<TaskOp> {
        let mut steps: Vec<TaskOp> = self.steps_back(node, ROOT).collect();
        steps.reverse();
        steps
    }

    pub fn bytes(&self) -> usize {
        self.states.bytes() + self.parents.bytes() + self.ways.bytes()
    }
}
