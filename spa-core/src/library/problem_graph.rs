//! A problem as a [`Graph`], with its objects by type and by name. It is built once for a
//! retrieval, and is the target of every case that is mapped.

use super::case::Variable;
use super::graph::{Graph, Label};
use super::hash;
use crate::collections::sort;
use crate::meter::Meter;
use crate::model::{Instance, ObjectId, TypeId};

/// Work to read one fact or object.
const ENTRY_WORK: usize = 8;
/// Tuples that are indexed between two chances to pause.
const INDEX_BATCH: usize = 2048;

#[derive(Debug)]
pub(super) struct ProblemGraph<'a> {
    pub problem: &'a Instance,
    pub graph: Graph,
    /// The objects that are not constants, by their own type.
    kinds: Vec<(TypeId, Vec<ObjectId>)>,
    /// The same objects by [`hash::name`], sorted.
    names: Vec<(u32, ObjectId)>,
}

impl<'a> ProblemGraph<'a> {
    pub async fn new(problem: &'a Instance, meter: &Meter) -> Self {
        let (schema, mut graph) =
            (problem.schema(), Graph::new(problem.object_bound(), 3 * problem.object_count()));
        for goal in super::case::graph_goals(problem) {
            graph.push(
                Label::goal(goal.atom.predicate, goal.positive),
                goal.atom.args.iter().copied(),
            );
            meter.tick(ENTRY_WORK).await;
        }
        for atom in problem.fluent_facts().chain(problem.static_facts()) {
            graph.push(Label::initial(schema, atom.predicate, true), atom.args.iter().copied());
            meter.tick(ENTRY_WORK).await;
        }
        for start in (0..graph.len()).step_by(INDEX_BATCH) {
            let batch = start..graph.len().min(start + INDEX_BATCH);
            graph.index(batch.clone());
            meter.tick(2 * batch.len()).await;
        }
        let (mut kinds, mut names) =
            (Vec::<(TypeId, Vec<_>)>::new(), Vec::with_capacity(problem.object_count()));
        for object in problem.objects().skip(schema.constants.len()) {
            let identity = problem.object(object);
            match kinds.binary_search_by_key(&identity.ty, |kind| kind.0) {
                Ok(at) => kinds[at].1.push(object),
                Err(at) => kinds.insert(at, (identity.ty, vec![object])),
            }
            names.push((hash::name(identity), object));
            meter.tick(ENTRY_WORK).await;
        }
        sort(&mut names);
        Self { problem, graph, kinds, names }
    }

    pub fn bytes(&self) -> usize {
        self.graph.bytes() + 12 * self.names.len()
    }

    fn kinds_for(&self, variable: &Variable) -> impl Iterator<Item = &[ObjectId]> {
        let schema = self.problem.schema();
        let fits = move |ty| variable.wanted.iter().all(|&wanted| schema.is_a(ty, wanted));
        self.kinds.iter().filter(move |kind| fits(kind.0)).map(|kind| &kind.1[..])
    }

    /// The objects that may take the place of a variable which is not a constant.
    pub fn candidates(&self, variable: &Variable) -> impl Iterator<Item = ObjectId> {
        self.kinds_for(variable).flatten().copied()
    }

    pub fn candidate_count(&self, variable: &Variable) -> usize {
        self.kinds_for(variable).map(<[_]>::len).sum()
    }

    /// Whether `object` is one of the variable's [`candidates`](Self::candidates).
    pub fn admits(&self, variable: &Variable, object: ObjectId) -> bool {
        object.index() >= self.problem.schema().constants.len()
            && variable.wanted.iter().all(|&wanted| self.problem.is_a(object, wanted))
    }

    /// The candidate that prints as the variable's origin did.
    pub fn namesake(&self, variable: &Variable) -> Option<ObjectId> {
        let at = self.names.partition_point(|entry| entry.0 < variable.name);
        let &(name, object) = self.names.get(at)?;
        (name == variable.name && self.admits(variable, object)).then_some(object)
    }
}
