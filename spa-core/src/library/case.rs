//! A case is a plan with variables for objects, its links, and the initial facts that it relies on
//! (section 6.2).

use smallvec::SmallVec;

use super::graph::{Graph, Label};
use super::hash;
use crate::analysis::{Interner, Objects};
use crate::model::{
    Args, Atom, Call, Condition, Identity, Instance, ObjectId, Pattern, Precondition, PredicateId,
    Schema, TypeId,
};

/// Work to take in one link.
const LINK_WORK: usize = 20;

/// An object of the case. Every `ObjectId` in a case is a position among these.
#[derive(Debug)]
pub(super) struct Variable {
    /// The object of the problem that the case came from.
    pub origin: Identity,
    /// The origin's [`hash::name`].
    pub name: u32,
    /// A constant of the domain stands for itself alone.
    pub constant: Option<ObjectId>,
    /// The types of the parameters that it fills. An object must have them all to take its place.
    pub wanted: SmallVec<[TypeId; 2]>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Producer {
    /// The initial state, with the condition's tuple.
    Start(u32),
    Step(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Consumer {
    /// A step, with the position of the precondition in its action.
    Step(u32, #[cfg_attr(not(feature = "serde"), expect(dead_code))] u16),
    /// The goal with this tuple.
    Goal(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub producer: Producer,
    pub consumer: Consumer,
}

#[derive(Debug)]
pub(super) struct Body {
    pub schema: Schema,
    /// In the order of their origins' ids, so constants come first.
    pub variables: Vec<Variable>,
    pub steps: Vec<Call>,
    /// In the order of their consumers. The reason for a step is the first link that it produces.
    pub links: Vec<Link>,
    /// The goals, and the initial conditions that links start from.
    pub graph: Graph,
    /// For each tuple, the links that start from it: as many conditions are open if it is false.
    pub reliance: Vec<u32>,
}

impl Body {
    /// `steps` must solve `problem`.
    pub fn new(problem: &Instance, steps: &[Call]) -> Self {
        let Trace { facts, mut links, mut relied, .. } = Trace::new(problem, steps);
        let goals: Vec<Condition> = problem.goals().collect();
        let named = steps.iter().map(|step| &step.args[..]);
        let named = named.chain(goals.iter().map(|goal| &goal.atom.args[..]));
        let all_facts = (0..facts.len() as u32).map(|fact| facts.get(fact).1);
        let (mut variables, local) = variables(problem, named.chain(all_facts).flatten());
        let localise = |arg: &ObjectId| local[arg.index()];

        let mut graph = Graph::new(variables.len(), goals.len() + relied.len());
        for Condition { atom, positive } in &goals {
            graph.push(Label::goal(atom.predicate, *positive), atom.args.iter().map(localise));
        }
        relied.sort_unstable_by_key(|&(label, fact)| (label, facts.get(fact).1));
        let mut tuples = vec![0; facts.len()];
        for (label, fact) in relied {
            tuples[fact as usize] = graph.len() as u32;
            graph.push(label, facts.get(fact).1.iter().map(localise));
        }
        graph.index(0..graph.len());

        let mut reliance = vec![0; graph.len()];
        for link in &mut links {
            if let Producer::Start(fact) = &mut link.producer {
                *fact = tuples[*fact as usize];
                reliance[*fact as usize] += 1;
            }
        }
        let localised = |step: &Call| Call {
            action: step.action,
            args: step.args.iter().map(localise).collect(),
        };
        let steps: Vec<Call> = steps.iter().map(localised).collect();
        require_types(problem.schema(), &steps, &mut variables);
        Self { schema: problem.schema().clone(), variables, steps, links, graph, reliance }
    }

    /// The work that [`new`](Self::new) took.
    pub fn work(&self) -> usize {
        self.links.len() * LINK_WORK
    }

    pub fn constants(&self) -> usize {
        self.variables.partition_point(|variable| variable.constant.is_some())
    }

    /// The least problem that the case solves, and the steps in that problem's ids.
    pub fn instantiate(&self) -> (Instance, Vec<Call>) {
        let mut problem = Instance::new(self.schema.clone());
        let add = |variable: &Variable| problem.add_object(variable.origin.clone());
        let ids: Result<Vec<_>, _> = self.variables.iter().map(add).collect();
        let ids = ids.expect("these objects were in one problem before");
        let bind = |args: &[ObjectId]| args.iter().map(|arg| ids[arg.index()]).collect::<Args>();
        for tuple in 0..self.graph.len() {
            let label = self.graph.label(tuple);
            let atom = Atom { predicate: label.predicate(), args: bind(self.graph.args(tuple)) };
            if label.is_goal() {
                problem.set_goal(&Condition { atom, positive: label.is_positive() }, true);
            } else {
                problem.set(&atom, label.is_positive());
            }
        }
        let steps =
            self.steps.iter().map(|step| Call { action: step.action, args: bind(&step.args) });
        (problem, steps.collect())
    }
}

/// A variable for each of the `named` objects, and for each object its variable.
fn variables<'a>(
    problem: &Instance,
    named: impl Iterator<Item = &'a ObjectId>,
) -> (Vec<Variable>, Vec<ObjectId>) {
    const UNNAMED: ObjectId = ObjectId(u32::MAX);
    let mut local = vec![UNNAMED; problem.object_bound()];
    named.for_each(|object| local[object.index()] = ObjectId(0));
    let mut variables = Vec::with_capacity(local.iter().filter(|&&id| id != UNNAMED).count());
    for (object, local) in local.iter_mut().enumerate().filter(|(_, local)| **local != UNNAMED) {
        *local = ObjectId::new(variables.len());
        let origin = problem.object(ObjectId::new(object));
        variables.push(Variable {
            origin: origin.clone(),
            name: hash::name(origin),
            constant: (object < problem.schema().constants.len()).then(|| ObjectId::new(object)),
            wanted: SmallVec::new(),
        });
    }
    (variables, local)
}

fn require_types(schema: &Schema, steps: &[Call], variables: &mut [Variable]) {
    for step in steps {
        for (parameter, arg) in schema.action(step.action).parameters.iter().zip(&step.args) {
            let wanted = &mut variables[arg.index()].wanted;
            if !wanted.contains(&parameter.ty) {
                wanted.push(parameter.ty);
            }
        }
    }
    for variable in variables.iter_mut().filter(|variable| variable.wanted.is_empty()) {
        variable.wanted.push(variable.origin.ty);
    }
}

/// What is known of a fact at some point of the plan.
#[derive(Clone, Copy)]
struct Known {
    value: bool,
    producer: Producer,
}

/// A run of the plan that never looks at the initial state. Unlike in a plan's own links, a step
/// that asserts a fact is therefore its producer even if the fact happened to hold already, and so
/// the case relies on as little as it can.
#[derive(Default)]
struct Trace {
    facts: Interner,
    known: Vec<Known>,
    /// `Producer::Start` holds a position in `facts`.
    links: Vec<Link>,
    relied: Vec<(Label, u32)>,
}

impl Trace {
    fn new(problem: &Instance, steps: &[Call]) -> Self {
        let (schema, mut trace) = (problem.schema(), Self::default());
        trace
            .links
            .reserve(steps.iter().map(|step| schema.action(step.action).preconditions.len()).sum());
        let mut needs = Vec::new();
        for (step, Call { action: id, args }) in (0..).zip(steps) {
            let (action, needed_deletes) = (schema.action(*id), schema.needed_deletes(*id));
            needs.clear();
            for (at, Precondition { pattern, positive }) in (0..).zip(&action.preconditions) {
                let (fact, producer) =
                    trace.need(schema, pattern.predicate, pattern.objects(args), *positive);
                if !needs.contains(&fact) {
                    trace.links.push(Link { producer, consumer: Consumer::Step(step, at) });
                }
                needs.push(fact);
            }
            for (pattern, needed) in action.deletes.iter().zip(needed_deletes) {
                let fact = needed.map_or_else(|| trace.fact(pattern, args), |at| needs[at]);
                trace.assert(fact, false, step);
            }
            for pattern in &action.adds {
                let fact = trace.fact(pattern, args);
                trace.assert(fact, true, step);
            }
        }
        for (tuple, goal) in (0..).zip(problem.goals()) {
            let (_, producer) = trace.need(
                schema,
                goal.atom.predicate,
                goal.atom.args.iter().copied(),
                goal.positive,
            );
            trace.links.push(Link { producer, consumer: Consumer::Goal(tuple) });
        }
        trace
    }

    fn need(
        &mut self,
        schema: &Schema,
        predicate: PredicateId,
        args: impl Objects,
        value: bool,
    ) -> (u32, Producer) {
        let (fact, is_new) = self.facts.intern(predicate.0, args);
        if is_new {
            self.known.push(Known { value, producer: Producer::Start(fact) });
            self.relied.push((Label::initial(schema, predicate, value), fact));
        }
        (fact, self.known[fact as usize].producer)
    }

    fn fact(&mut self, pattern: &Pattern, args: &[ObjectId]) -> u32 {
        self.facts.intern(pattern.predicate.0, pattern.objects(args)).0
    }

    fn assert(&mut self, fact: u32, value: bool, step: u32) {
        let known = Known { value, producer: Producer::Step(step) };
        match self.known.get_mut(fact as usize) {
            Some(earlier) if earlier.value == value => {}
            Some(earlier) => *earlier = known,
            None => self.known.push(known),
        }
    }
}
