//! A case is a plan with variables for objects, its links, and the initial facts that it relies on
//! (section 6.2).

use smallvec::SmallVec;

use super::graph::{Graph, Label};
use super::hash;
use crate::model::{
    Args, Atom, Call, Condition, Identity, Instance, ObjectId, Pattern, Schema, Term, TypeId,
};
use crate::operators::Lit;
use crate::trace::{Producers, Start, Trace};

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
    Step(u32, u16),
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
        let trace = Trace::of(problem, steps);
        let (facts, (mut links, mut relied)) = (&trace.operators.facts, links(problem, &trace));
        let goals: Vec<Condition> = problem.goals().collect();
        let named = steps.iter().map(|step| &step.args[..]);
        let named = named.chain(goals.iter().map(|goal| &goal.atom.args[..]));
        let all_facts = (0..facts.len()).map(|fact| facts.atom(Lit::of(fact, true)).1);
        let (mut variables, local) = variables(problem, named.chain(all_facts).flatten());
        let localise = |arg: &ObjectId| local[arg.index()];

        let mut graph = Graph::new(variables.len(), goals.len() + relied.len());
        for Condition { atom, positive } in &goals {
            graph.push(Label::goal(atom.predicate, *positive), atom.args.iter().map(localise));
        }
        let label =
            |lit| Label::initial(problem.schema(), facts.atom(lit).0, Lit::is_positive(lit));
        relied.sort_unstable_by_key(|&lit| (label(lit), facts.atom(lit).1));
        let mut tuples = vec![0; facts.len()];
        for lit in relied {
            tuples[lit.fact()] = graph.len() as u32;
            graph.push(label(lit), facts.atom(lit).1.iter().map(localise));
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

    /// What a pattern of its action stands for in a step, as a fact about variables.
    pub fn atom(&self, step: &Call, pattern: &Pattern) -> Atom {
        let args = pattern.terms.iter().map(|term| match *term {
            Term::Parameter(at) => step.args[usize::from(at)],
            Term::Constant(id) => {
                let constants = &self.variables[..self.constants()];
                ObjectId::new(constants.partition_point(|it| it.constant < Some(id)))
            }
        });
        Atom { predicate: pattern.predicate, args: args.collect() }
    }

    /// The condition of a link to a step.
    pub fn precondition(&self, step: u32, at: u16) -> Condition {
        let step = &self.steps[step as usize];
        let needed = &self.schema.action(step.action).preconditions[usize::from(at)];
        Condition { atom: self.atom(step, &needed.pattern), positive: needed.positive }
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

/// The links of a plan, and the initial conditions that they start from. Until those have tuples,
/// `Producer::Start` holds the number of a fact. The case relies on as little of the start as it can.
fn links(problem: &Instance, trace: &Trace) -> (Vec<Link>, Vec<Lit>) {
    let (producers, mut links, mut relied) =
        (Producers::new(trace, Start::Unknown), vec![], vec![]);
    for position in 0..=trace.len() {
        let conditions = trace.conditions(problem, position);
        let is_goal = position == trace.len();
        for (at, read) in conditions.iter().enumerate() {
            if !is_goal && conditions[..at].iter().any(|other| other.lit == read.lit) {
                continue;
            }
            relied.extend(trace.before(read).next().is_none().then_some(read.lit));
            let start = Producer::Start(read.lit.fact() as u32);
            links.push(Link {
                producer: producers.of(read).map_or(start, |step| Producer::Step(step as u32)),
                consumer: if is_goal {
                    Consumer::Goal(at as u32)
                } else {
                    Consumer::Step(position as u32, at as u16)
                },
            });
        }
    }
    (links, relied)
}
