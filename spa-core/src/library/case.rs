//! A case is a plan with variables for objects, its links, and the initial facts that it relies on
//! (section 6.2).

use std::collections::HashSet;

use smallvec::SmallVec;

use super::graph::{Graph, Label};
use super::hash;
use crate::collections::{sort_by, sort_by_key};
use crate::model::{
    Args, Atom, Call, Condition, Evaluator, Formula, Identity, Instance, ObjectId, Pattern, Schema,
    Term, TypeId, check,
};
use crate::operators::Lit;
use crate::trace::{Producers, Start, Trace};

/// Work to take in one link.
const LINK_WORK: usize = 20;
/// The parts of formulas that are looked at for a graph's goals. More tells large goals apart, and takes longer.
const MOST_PARTS: usize = 4096;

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
    /// A step that needs an amount, or a fact that decides one of its formulas.
    Inference(u32),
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
    /// The initial values that the plan reads, and the goals that are no plain facts. Retrieval goes by
    /// which numbers are wanted and not by how much, since a repair adds and drops repetitions.
    pub numbers: Vec<(Atom, f64)>,
    pub inferred: Vec<Condition>,
    /// For each goal of the graph, whether it is a plain goal of the problem.
    pub is_stated: Vec<bool>,
}

/// The goals as a graph has them, in its order. A formula that is false stands there as its false facts,
/// and a comparison as the numbers that it reads.
pub(super) fn graph_goals(problem: &Instance) -> Vec<Condition> {
    let mut goals: Vec<Condition> = problem.fact_goals().collect();
    let mut pending: Vec<Formula> =
        problem.goals().skip(goals.len()).map(|it| it.formula()).collect();
    let mut evaluator = Evaluator::new(problem);
    for _ in 0..MOST_PARTS {
        match pending.pop() {
            None => break,
            Some(formula) if evaluator.holds(&formula, &[]) => {}
            Some(formula @ Formula::Fact(_)) => goals.push(formula.condition()),
            Some(Formula::Comparison(it)) => {
                let numbers = it.numbers().filter(|it| problem.schema().is_assigned(it.predicate));
                goals.extend(numbers.map(|it| Condition { atom: it.bind(&[]), positive: true }));
            }
            Some(formula) => pending.extend(
                problem
                    .parts_of(&formula)
                    .into_iter()
                    .flat_map(|it| it.1)
                    .take(MOST_PARTS - pending.len().min(MOST_PARTS)),
            ),
        }
    }
    if !problem.is_strips() {
        sort_by(&mut goals, |a, b| (a.kind(), &a.atom).cmp(&(b.kind(), &b.atom)));
        goals.dedup();
    }
    goals
}

impl Body {
    /// `steps` must solve `problem`.
    pub fn new(problem: &Instance, steps: &[Call]) -> Self {
        let case = Self::with_objects(problem, steps, &[]);
        // A quantifier may rest on an object of which the plan reads no fact.
        match problem.is_adl().then(|| case.instantiate()) {
            Some((least, own)) if check(&least, &own).is_err() => {
                Self::with_objects(problem, steps, &Vec::from_iter(problem.objects()))
            }
            _ => case,
        }
    }

    fn with_objects(problem: &Instance, steps: &[Call], objects: &[ObjectId]) -> Self {
        let trace = Trace::of(problem, steps);
        let (facts, goals) = (&trace.operators.facts, graph_goals(problem));
        let (mut links, mut relied) = links(problem, &trace, &goals);
        let numbers = trace.ledger().into_iter().flat_map(|ledger| ledger.numbers.values());
        let numbers: Vec<_> = numbers.filter(|it| it.1.is_finite()).collect();
        let (inferred, stated): (Vec<_>, Vec<_>) =
            problem.goals().partition(|it| problem.is_inferred(&it.atom));
        let stated: HashSet<_> = stated.into_iter().collect();
        let named = steps.iter().map(|step| &step.args[..]).chain([objects]);
        let named = named.chain(goals.iter().map(|goal| &goal.atom.args[..]));
        let all_facts = (0..facts.len()).map(|fact| facts.atom(Lit::of(fact, true)).1);
        let counted = numbers
            .iter()
            .map(|it| &it.0)
            .chain(inferred.iter().map(|it| &it.atom))
            .map(|atom| &atom.args[..]);
        let named = named.chain(all_facts).chain(counted).flatten().filter(|it| !it.is_mark());
        let (mut variables, local) = variables(problem, named);
        let localise = |arg: &ObjectId| local[arg.index()];
        let local_atom = |atom: &Atom| atom.map(|it| local[it.index()]);
        let numbers = numbers.iter().map(|(atom, value)| (local_atom(atom), *value)).collect();
        let inferred = inferred
            .iter()
            .map(|it| Condition { atom: local_atom(&it.atom), positive: it.positive })
            .collect();

        let mut graph = Graph::new(variables.len(), goals.len() + relied.len());
        for Condition { atom, positive } in &goals {
            graph.push(Label::goal(atom.predicate, *positive), atom.args.iter().map(localise));
        }
        let label =
            |lit| Label::initial(problem.schema(), facts.atom(lit).0, Lit::is_positive(lit));
        sort_by_key(&mut relied, |&lit| (label(lit), facts.atom(lit).1));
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
        Self {
            schema: problem.schema().clone(),
            variables,
            steps,
            links,
            graph,
            reliance,
            numbers,
            inferred,
            is_stated: goals.iter().map(|goal| stated.contains(goal)).collect(),
        }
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
            if self.is_stated.get(tuple) == Some(&false) {
                continue;
            } else if label.is_goal() {
                problem.set_goal(&Condition { atom, positive: label.is_positive() }, true);
            } else {
                problem.set(&atom, label.is_positive());
            }
        }
        for (number, value) in &self.numbers {
            state_value(&mut problem, &number.map(|it| ids[it.index()]), *value)
                .expect("a problem had this value before");
        }
        for Condition { atom, positive } in &self.inferred {
            problem.set_goal(
                &Condition { atom: atom.map(|it| ids[it.index()]), positive: *positive },
                true,
            );
        }
        let steps =
            self.steps.iter().map(|step| Call { action: step.action, args: bind(&step.args) });
        (problem, steps.collect())
    }
}

/// Gives a number or an entry of a cost table its value.
pub(super) fn state_value(
    problem: &mut Instance,
    atom: &Atom,
    value: f64,
) -> Result<(), crate::ProblemError> {
    match problem.schema().predicate(atom.predicate).is_number() {
        _ if problem.value(atom) == value => Ok(()),
        true => problem.set_number(atom, value),
        false => problem.set_cost(atom, value),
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
fn links(problem: &Instance, trace: &Trace, goals: &[Condition]) -> (Vec<Link>, Vec<Lit>) {
    let tuple = |it: &Condition| {
        goals.binary_search_by_key(&(it.kind(), &it.atom), |it| (it.kind(), &it.atom)).ok()
    };
    let derived = goals.iter().position(|it| problem.is_inferred(&it.atom));
    let mut amounts = trace.numeric_links().into_iter().peekable();
    let (producers, mut links, mut relied) =
        (Producers::new(trace, Start::Unknown), vec![], vec![]);
    for position in 0..=trace.len() {
        let mut conditions = trace.conditions(problem, position);
        let (is_goal, declared, mut seen) =
            (position == trace.len(), conditions.len(), HashSet::new());
        conditions.extend(trace.reads(position).filter(|_| problem.is_adl()));
        for (at, read) in conditions.iter().enumerate() {
            let is_repeat = if problem.is_adl() {
                !seen.insert(read.lit)
            } else {
                !is_goal && conditions[..at].iter().any(|other| other.lit == read.lit)
            };
            if is_repeat {
                continue;
            }
            relied.extend(trace.before(read).next().is_none().then_some(read.lit));
            let start = Producer::Start(read.lit.fact() as u32);
            let consumer = match is_goal {
                true if problem.is_strips() => Some(Consumer::Goal(at as u32)),
                true => tuple(&trace.operators.facts.condition(read.lit))
                    .or(derived)
                    .map(|it| Consumer::Goal(it as u32)),
                false if at < declared => Some(Consumer::Step(position as u32, at as u16)),
                false => Some(Consumer::Inference(position as u32)),
            };
            let producer = producers.of(read).map_or(start, |step| Producer::Step(step as u32));
            links.extend(consumer.map(|consumer| Link { producer, consumer }));
        }
        while let Some(link) =
            amounts.next_if(|link| link.consumer.unwrap_or(trace.len()) == position)
        {
            let is_read = |goal: &Condition| {
                link.condition
                    .atom
                    .comparison()
                    .is_some_and(|it| it.numbers().any(|it| *it == goal.atom))
            };
            let consumers: Vec<_> = match link.consumer {
                Some(step) => vec![Consumer::Inference(step as u32)],
                None => (0..goals.len())
                    .filter(|&at| is_read(&goals[at]))
                    .map(|at| Consumer::Goal(at as u32))
                    .collect(),
            };
            let producer = link.producer.map(|step| Producer::Step(step as u32));
            links.extend(
                consumers
                    .into_iter()
                    .filter_map(|consumer| Some(Link { producer: producer?, consumer })),
            );
        }
    }
    (links, relied)
}
