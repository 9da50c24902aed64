//! The causal structure of a valid list of actions: its links, and the orderings that guard them.

use std::collections::HashMap;

use crate::model::{Atom, Call, Condition, Instance};

/// A causal link between positions in the list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct GroundLink {
    /// The step that last changed the fact; `None` is the initial state.
    pub producer: Option<usize>,
    pub condition: Condition,
    /// `None` is the goal.
    pub consumer: Option<usize>,
}

#[derive(Debug)]
pub(crate) struct Causal {
    /// One for each precondition and goal, in the order of their consumers.
    pub links: Vec<GroundLink>,
    /// For each step, the earlier steps that it must wait for, sorted. Not transitively closed.
    pub predecessors: Vec<Vec<usize>>,
}

/// A stretch of the plan over which one fact keeps its value.
#[derive(Default)]
struct Run {
    value: bool,
    producer: Option<usize>,
    /// The steps that need or assert the value, in this run and in the one before it.
    users: Vec<usize>,
    earlier_users: Vec<usize>,
}

struct Runs<'a>(&'a Instance, HashMap<Atom, Run>);

impl Runs<'_> {
    fn current(&mut self, atom: &Atom) -> &mut Run {
        let fresh = || Run { value: self.0.holds(atom), ..Run::default() };
        self.1.entry(atom.clone()).or_insert_with(fresh)
    }
}

impl Causal {
    pub fn new(problem: &Instance, steps: &[Call]) -> Self {
        let mut runs = Runs(problem, HashMap::new());
        let (mut links, mut predecessors) = (Vec::<GroundLink>::new(), Vec::new());
        for (step, Call { action, args }) in steps.iter().enumerate() {
            let action = problem.schema().action(*action);
            let (first_link, mut before) = (links.len(), Vec::new());
            for condition in action.needs(args) {
                if links[first_link..].iter().all(|link| link.condition != condition) {
                    let run = runs.current(&condition.atom);
                    run.users.push(step);
                    before.extend(run.producer);
                    links.push(GroundLink {
                        producer: run.producer,
                        condition,
                        consumer: Some(step),
                    });
                }
            }
            for Condition { atom, positive: value } in action.gives(args) {
                let run = runs.current(&atom);
                if run.value != value {
                    let earlier_users = std::mem::take(&mut run.users);
                    *run = Run { value, producer: Some(step), users: Vec::new(), earlier_users };
                }
                before.extend(run.earlier_users.iter().filter(|&&user| user != step));
                run.users.push(step);
            }
            before.sort_unstable();
            before.dedup();
            predecessors.push(before);
        }
        for condition in problem.goals() {
            let producer = runs.current(&condition.atom).producer;
            links.push(GroundLink { producer, condition, consumer: None });
        }
        Self { links, predecessors }
    }
}
