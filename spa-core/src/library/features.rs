//! Features are hashes of small neighbourhoods in a graph, which no renaming of objects changes.
//!
//! They come from colour refinement, as in the Weisfeiler-Lehman subtree kernel: an object's colour
//! sums up the tuples that it stands in, with the colours of their other objects, to a growing
//! depth. Shallow features survive changes to a problem, and deep ones are rare enough to pick one
//! case from thousands.

use std::cmp::Ordering;

use super::graph::Graph;
use super::hash::mix;
use crate::model::ObjectId;

/// Rounds of refinement: more tell larger structures apart, and each costs a pass over the goals.
const DEPTH: u64 = 3;
/// The low bits of a feature count its repeats, so that a set can stand for a multiset.
const REPEATS: u64 = 0xff;

/// Sorted and distinct.
#[derive(Debug)]
pub(super) struct Features(pub Vec<u64>);

impl Features {
    /// `constants` gives the domain's ids of the graph's first objects.
    pub fn new(graph: &Graph, constants: impl Iterator<Item = ObjectId>) -> Self {
        let mut colouring = Colouring::new(graph, constants);
        let goals: Vec<usize> = (0..graph.goals()).collect();
        let mut found = Vec::with_capacity(8 * goals.len());

        // A case keeps all its goals but only some initial facts. With colours from the goals
        // alone, every feature of a case is a feature of the problem that it came from.
        for depth in 0..DEPTH {
            found.extend(goals.iter().map(|&goal| mix(colouring.of(goal), depth)));
            colouring.refine(&goals);
        }
        // A plan mostly relies on the changeable facts among the objects of its goals, so colours
        // from those mostly agree too, and they say much more.
        colouring.forget();
        let core = [goals, colouring.facts_among_goal_objects()].concat();
        for _ in 0..DEPTH {
            colouring.refine(&core);
            found.extend(colouring.goal_objects.iter().map(|at| colouring.colours[at.index()]));
        }
        Self::counted(found)
    }

    fn counted(mut found: Vec<u64>) -> Self {
        found.iter_mut().for_each(|feature| *feature &= !REPEATS);
        found.sort_unstable();
        for run in found.chunk_by_mut(|a, b| a == b) {
            (0..).zip(run).for_each(|(repeat, feature)| *feature |= REPEATS.min(repeat));
        }
        found.dedup();
        Self(found)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// How many features the two have in common.
    pub fn shared(&self, other: &Self) -> usize {
        let (mut here, mut there, mut shared) = (0, 0, 0);
        while let (Some(a), Some(b)) = (self.0.get(here), other.0.get(there)) {
            let order = a.cmp(b);
            here += usize::from(order != Ordering::Greater);
            there += usize::from(order != Ordering::Less);
            shared += usize::from(order == Ordering::Equal);
        }
        shared
    }
}

struct Colouring<'a> {
    graph: &'a Graph,
    constants: usize,
    /// The objects that goals name, constants aside. Only their colours change.
    goal_objects: Vec<ObjectId>,
    colours: Vec<u64>,
    sums: Vec<u64>,
}

impl<'a> Colouring<'a> {
    fn new(graph: &'a Graph, constants: impl Iterator<Item = ObjectId>) -> Self {
        let mut colours: Vec<u64> = constants.map(|id| mix(1, id.0.into())).collect();
        let constants = colours.len();
        colours.resize(graph.objects(), 0);
        let objects = (constants..graph.objects()).map(ObjectId::new);
        let goal_objects = objects.filter(|&object| is_in_goal(graph, object)).collect();
        Self { graph, constants, goal_objects, sums: vec![0; colours.len()], colours }
    }

    /// The changeable initial facts that name an object of a goal, and otherwise only constants or
    /// more such objects.
    fn facts_among_goal_objects(&self) -> Vec<usize> {
        let is_constant = |object: &ObjectId| object.index() < self.constants;
        let uses = self.goal_objects.iter().flat_map(|&object| self.graph.uses(object));
        let facts = uses.filter(|used| {
            let args = self.graph.args(used.tuple as usize);
            let is_first_use = args[..used.position as usize].iter().all(is_constant);
            used.label.is_fluent()
                && used.label.is_positive()
                && is_first_use
                && args.iter().all(|arg| is_constant(arg) || is_in_goal(self.graph, *arg))
        });
        facts.map(|used| used.tuple as usize).collect()
    }

    fn of(&self, tuple: usize) -> u64 {
        let colours = self.graph.args(tuple).iter().map(|arg| self.colours[arg.index()]);
        colours.fold(mix(2, self.graph.label(tuple).0.into()), mix)
    }

    fn refine(&mut self, tuples: &[usize]) {
        for &tuple in tuples {
            let colour = self.of(tuple);
            for (position, arg) in (0..).zip(self.graph.args(tuple)) {
                let sum = &mut self.sums[arg.index()];
                *sum = sum.wrapping_add(mix(colour, position));
            }
        }
        for object in &self.goal_objects {
            self.colours[object.index()] = std::mem::take(&mut self.sums[object.index()]);
        }
    }

    fn forget(&mut self) {
        self.goal_objects.iter().for_each(|object| self.colours[object.index()] = 0);
    }
}

fn is_in_goal(graph: &Graph, object: ObjectId) -> bool {
    graph.uses(object).first().is_some_and(|used| used.label.is_goal())
}
