//! A witness is the facts and comparisons that decide a step's formulas in one state: for a disjunction
//! one part that holds, and for an effect that does not fire one part that is false.
//!
//! With those as its needs, and the effects that fire as its own, the step is a STRIPS step. It does the
//! same wherever they hold, so links, orderings and claims need to know no more.

use std::collections::HashSet;

use crate::model::{
    Atom, Call, Comparison, Condition, Evaluator, Fired, Formula, Instance, ObjectId,
};

#[derive(Debug, Default)]
pub(super) struct Witness {
    pub facts: Vec<Condition>,
    pub comparisons: Vec<Comparison<Atom>>,
    /// The numbers of comparisons that have no value, and so fail both ways.
    pub undefined: Vec<Atom>,
    pub fired: Fired,
    /// Whether one of the formulas that it needs is false.
    pub is_blocked: bool,
    pub work: usize,
}

/// Runs steps one after another, whether they can run or not.
pub(super) struct Replay {
    state: Instance,
    /// The problem with every fact that holds at any point. A quantifier is decided among these.
    possible: Instance,
}

impl Replay {
    /// Also gives the work done.
    pub fn new(problem: &Instance, steps: &[Call]) -> (Self, usize) {
        let (mut first, mut work) = (Self { state: problem.clone(), possible: problem.clone() }, 0);
        for call in steps {
            let mut evaluator = Evaluator::new(&first.state);
            let fired = evaluator.fired(call);
            work += 100 + evaluator.work;
            first.state.apply(call, &fired);
            for add in problem
                .schema()
                .action(call.action)
                .adds
                .iter()
                .map(|it| it.bind(&call.args))
                .chain(fired.adds)
            {
                first.possible.set(&add, true);
            }
        }
        (Self { state: problem.clone(), ..first }, work)
    }

    /// Runs a step, or with `None` looks at the goals.
    pub fn next(&mut self, call: Option<&Call>) -> Witness {
        let (state, possible) = (self.state.clone(), &self.possible);
        let (witness, seen, pending) = Default::default();
        let mut search =
            Search { evaluator: Evaluator::new(&state), possible, witness, seen, pending };
        let Some(call) = call else {
            state.formula_goals().for_each(|goal| search.require(&goal, &mut Vec::new()));
            return search.finish();
        };
        let args = &mut call.args.to_vec();
        state.schema().action(call.action).formulas.iter().for_each(|it| search.require(it, args));
        for (effect, scope) in state.schema().conditional_effects(call.action) {
            possible.each_choice((&effect.variables, scope), args, &mut |args| {
                if search.evaluator.holds(&effect.condition, args) {
                    search.witness.fired.include(effect, args);
                }
                search.justify(&effect.condition, args, false);
                !search.evaluator.has_given_up()
            });
        }
        let witness = search.finish();
        self.state.apply(call, &witness.fired);
        witness
    }
}

struct Search<'a> {
    evaluator: Evaluator<'a>,
    possible: &'a Instance,
    witness: Witness,
    /// The derived facts that have been met, and the recursive ones that are yet to be looked into.
    seen: HashSet<Atom>,
    pending: Vec<Atom>,
}

impl Search<'_> {
    fn finish(mut self) -> Witness {
        // A part that holds may hold only because the whole does, so recursion takes in all parts.
        while let Some(atom) = self.pending.pop() {
            let rules = self.evaluator.state.rules_for(&atom);
            rules.for_each(|body| self.justify(body, &mut atom.args.to_vec(), true));
        }
        Witness { work: self.evaluator.work, ..self.witness }
    }

    fn require(&mut self, formula: &Formula, args: &mut Vec<ObjectId>) {
        self.witness.is_blocked |= !self.evaluator.holds(formula, args);
        self.justify(formula, args, false);
    }

    /// Notes what gives a formula its value. With `is_whole`, that is all that it reads.
    fn justify(&mut self, formula: &Formula, args: &mut Vec<ObjectId>, is_whole: bool) {
        let state = self.evaluator.state;
        self.evaluator.work += 20;
        match formula {
            _ if self.evaluator.has_given_up() => {}
            Formula::Fact(fact) if state.schema().is_derived(fact.pattern.predicate) => {
                self.derive(fact.pattern.bind(args))
            }
            Formula::Fact(fact) => {
                let atom = fact.pattern.bind(args);
                self.witness.facts.push(Condition { positive: state.holds(&atom), atom });
            }
            Formula::Equality(_) => {}
            Formula::Comparison(comparison) => {
                let comparison = comparison.map(|number| number.bind(args));
                let opposite =
                    Comparison { relation: comparison.relation.negated(), ..comparison.clone() };
                match [&comparison, &opposite].into_iter().find(|it| it.holds(|it| state.value(it)))
                {
                    Some(found) => self.witness.comparisons.push(found.clone()),
                    None => self.witness.undefined.extend(comparison.numbers().cloned()),
                }
            }
            Formula::Junction { is_all, parts } => {
                let decisive =
                    parts.iter().find(|it| !is_whole && self.evaluator.holds(it, args) != *is_all);
                decisive
                    .map_or(&parts[..], std::slice::from_ref)
                    .iter()
                    .for_each(|it| self.justify(it, args, is_whole));
            }
            Formula::Quantifier { is_all, ty, body } => {
                let objects = self.possible.candidates((body, !is_all), args, *ty);
                let mut decides = |&it: &ObjectId| {
                    self.evaluator.holds(body, &[&args[..], &[it]].concat()) != *is_all
                };
                let decisive = objects.iter().find(|it| !is_whole && decides(it));
                for &object in decisive.map_or(&objects[..], std::slice::from_ref) {
                    args.push(object);
                    self.justify(body, args, is_whole);
                    args.pop();
                }
            }
        }
    }

    fn derive(&mut self, atom: Atom) {
        let state = self.evaluator.state;
        if !self.seen.insert(atom.clone()) {
            return;
        } else if state.schema().cycle(atom.predicate).is_some() {
            return self.pending.push(atom);
        }
        let parts = state.rules_for(&atom).cloned().collect();
        self.justify(&Formula::Junction { is_all: false, parts }, &mut atom.args.to_vec(), false);
    }
}
