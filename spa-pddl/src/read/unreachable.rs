//! Warnings about actions that can never run, and goals that nothing gives. Each rests on a proof.
//!
//! A relaxed reachability analysis over predicates comes first: it is fast on a task of any size,
//! and names the cause. The planner is then asked about the rest, within a budget.

use std::task::Poll;

use spa_core::__private::{
    self as model, Action, Atom, Condition, Instance, Kind, Pattern, Precondition, Predicate,
    PredicateId, Term,
};
use spa_core::{Budget, Dynamic, Error, Planner};

use super::vocabulary::Vocabulary;
use crate::derived::redeclared;
use crate::error::ErrorKind;
use crate::tree::{Expr, Unread};

/// The work of all searches together (about a second), and of one: more decides harder cases.
const ALL_WORK: u64 = 400_000_000;
const ONE_WORK: u64 = ALL_WORK / 8;
/// What a search is charged at least, for setting it up.
const LEAST_WORK: u64 = 100_000;
/// A predicate with more effects than this is taken to give every goal, to keep the time linear.
const MOST_EFFECTS: usize = 256;

const NEVER_RUNS: &str = "no state that steps can reach meets its precondition";

pub(super) struct Task<'a> {
    pub instance: &'a Instance,
    pub action_names: Vec<Expr<'a>>,
    pub goals: Vec<(Condition, Expr<'a>)>,
}

impl Task<'_> {
    /// Nothing is said that the `unread` parts of the files could make untrue.
    pub fn warn(&self, has_problem: bool, unread: &[Unread<'_>], vocabulary: &Vocabulary<'_>) {
        let schema = self.instance.schema();
        // What whole durative steps cannot do, overlapping ones may. Only the search can tell.
        let is_plain = !schema.is_timed();
        let mut causes: Vec<_> =
            schema.actions.iter().map(|it| self.contradiction(it).filter(|_| is_plain)).collect();
        let places = self.action_names.iter().chain(self.goals.iter().map(|(_, place)| place));
        let is_whole = !places.take(1).any(|place| place.tree().findings.has_errors());
        let mut is_given = vec![true; self.goals.len()];
        if has_problem {
            let doubtful = vocabulary.predicates_named_in(unread);
            if is_whole {
                for (cause, action) in causes.iter_mut().zip(&schema.actions) {
                    *cause = cause.take().or_else(|| self.empty_type(action));
                }
            }
            if is_plain {
                self.find_unmet_needs(&doubtful, &mut causes);
            }
            for ((goal, _), is_given) in self.goals.iter().zip(&mut is_given) {
                *is_given = !is_plain
                    || self.instance.is_inferred(&goal.atom)
                    || doubtful[goal.atom.predicate.index()]
                    || self.may_be_given(goal, &causes, is_whole);
            }
            if is_whole {
                self.search(&mut causes, &mut is_given);
            }
        }
        for (name, cause) in self.action_names.iter().zip(causes) {
            if let Some(cause) = cause {
                let cause = format!("the action `{}` can never run: {cause}", name.spelling());
                name.warn(|| name.error(ErrorKind::Mismatch, cause));
            }
        }
        for ((goal, place), _) in self.goals.iter().zip(is_given).filter(|(_, given)| !given) {
            let goal = self.instance.show_condition(goal);
            let cause = "it is false at first, and no step that can run makes it true";
            place.warn(|| place.mismatch(format!("nothing gives the goal {goal}: {cause}")));
        }
    }

    fn term(&self, action: &Action, term: Term) -> String {
        match term {
            Term::Parameter(at) => format!("?{}", action.parameters[usize::from(at)].name),
            Term::Constant(object) => self.instance.key(object).to_string(),
        }
    }

    fn show(&self, action: &Action, pattern: &Pattern) -> String {
        let schema = self.instance.schema();
        let terms = pattern.terms.iter().map(|&term| self.term(action, term));
        schema.notation.applied(&schema.predicate(pattern.predicate).name, terms).to_string()
    }

    /// Why an action can run in no problem at all.
    fn contradiction(&self, action: &Action) -> Option<String> {
        let is_false = |left, right, equal: bool| match (left, right) {
            (Term::Constant(_), Term::Constant(_)) => (left == right) != equal,
            _ => left == right && !equal,
        };
        if let Some(test) = action.equalities.iter().find(|t| is_false(t.left, t.right, t.equal)) {
            let [left, right] = [test.left, test.right].map(|term| self.term(action, term));
            let wanted = if test.equal { "be the same" } else { "differ" };
            return Some(format!("it needs {left} and {right} to {wanted}"));
        }
        // No precondition repeats, so a pattern that does has both signs.
        let mut seen = foldhash::HashSet::default();
        let both = action.preconditions.iter().find(|need| !seen.insert(&need.pattern))?;
        Some(format!("it needs {} to be both true and false", self.show(action, &both.pattern)))
    }

    fn empty_type(&self, action: &Action) -> Option<String> {
        let mut types = action.parameters.iter().map(|parameter| parameter.ty);
        let ty = types.find(|&ty| self.instance.objects_of(ty).next().is_none())?;
        Some(format!("no object is of type `{}`", self.instance.schema().types[ty.index()].name))
    }

    /// Gives a cause to each action that needs a predicate of which no fact is ever true.
    fn find_unmet_needs(&self, doubtful: &[bool], causes: &mut [Option<String>]) {
        let schema = self.instance.schema();
        let has_facts = |at| self.instance.facts_of(PredicateId::new(at)).next().is_some();
        let mut is_met: Vec<_> =
            (0..doubtful.len()).map(|at| doubtful[at] || has_facts(at)).collect();
        let is_unmet = |is_met: &[bool], need: &Precondition| {
            need.positive && !is_met[need.pattern.predicate.index()]
        };
        let (mut waiting, mut unmet) = (vec![Vec::new(); is_met.len()], vec![0; causes.len()]);
        for (at, action) in schema.actions.iter().enumerate() {
            for need in action.preconditions.iter().filter(|need| is_unmet(&is_met, need)) {
                waiting[need.pattern.predicate.index()].push(at);
                unmet[at] += 1;
            }
        }
        let mut ready: Vec<_> = (0..causes.len()).filter(|&at| unmet[at] == 0).collect();
        while let Some(at) = ready.pop() {
            let Action { adds, conditional_effects, .. } = &schema.actions[at];
            for add in adds
                .iter()
                .chain(conditional_effects.iter().flat_map(|it| &it.adds))
                .filter(|_| causes[at].is_none())
            {
                is_met[add.predicate.index()] = true;
                for waiter in std::mem::take(&mut waiting[add.predicate.index()]) {
                    unmet[waiter] -= 1;
                    ready.extend((unmet[waiter] == 0).then_some(waiter));
                }
            }
        }
        for (cause, action) in causes.iter_mut().zip(&schema.actions) {
            if let Some(need) = action.preconditions.iter().find(|need| is_unmet(&is_met, need)) {
                let is_value = schema.predicate(need.pattern.predicate).is_cost_table();
                let lack = match is_value {
                    true => "to which `:init` gives no value",
                    false => "which neither `:init` nor an action that can run gives",
                };
                cause.get_or_insert(format!(
                    "it needs {}, {lack}",
                    self.show(action, &need.pattern)
                ));
            }
        }
    }

    fn may_be_given(&self, goal: &Condition, causes: &[Option<String>], has_types: bool) -> bool {
        let (instance, schema) = (self.instance, self.instance.schema());
        let effects = schema.effects_on(goal.atom.predicate, goal.positive);
        let gives = |&(id, at): &(model::ActionId, usize)| {
            let action = schema.normal(id);
            let effect = &action.effects[at].pattern;
            let fits = |(&term, &object): (&Term, _)| match term {
                Term::Parameter(at) => instance.is_a(object, action.types[usize::from(at)]),
                Term::Constant(constant) => constant == object,
            };
            causes[schema.parent(id).index()].is_none()
                && (!has_types || effect.terms.iter().zip(&goal.atom.args).all(fits))
        };
        instance.holds(&goal.atom) == goal.positive
            || effects.len() > MOST_EFFECTS
            || effects.iter().any(gives)
    }

    /// Asks the planner for each goal alone, and for a step of each action.
    fn search(&self, causes: &mut [Option<String>], is_given: &mut [bool]) {
        let first_mark = self.instance.schema().predicates.len();
        let mark = |action: usize| PredicateId::new(first_mark + action);
        let marked = redeclared(self.instance, |declarations| {
            for (at, action) in declarations.actions.iter_mut().enumerate() {
                let (name, parameters) = (format!("ran {at}"), Vec::new());
                declarations.predicates.push(Predicate { name, parameters, kind: Kind::Fact });
                let adds =
                    action.timing.as_mut().map_or(&mut action.adds, |it| &mut it.phases[2].adds);
                adds.push(Pattern { predicate: mark(at), terms: Vec::new() });
            }
        });
        let Ok(problem) = marked else { return };
        let mut prover = Prover { problem, work: ALL_WORK, has_run: vec![false; causes.len()] };
        // One plan for the whole problem answers most questions at once.
        let is_solved = prover.can_reach(self.instance.goals()) == Some(true);
        for (at, cause) in causes.iter_mut().enumerate().filter(|(_, cause)| cause.is_none()) {
            let atom = Atom { predicate: mark(at), args: model::Args::new() };
            let goal = Condition { atom, positive: true };
            if !prover.has_run[at] && prover.can_reach([goal]) == Some(false) {
                *cause = Some(NEVER_RUNS.to_owned());
            }
        }
        for ((goal, _), is_given) in self.goals.iter().zip(is_given).filter(|_| !is_solved) {
            *is_given = *is_given && prover.can_reach([goal.clone()]) != Some(false);
        }
    }
}

struct Prover {
    problem: Instance,
    /// What is left of the budget.
    work: u64,
    /// For each action, whether a plan has had a step of it.
    has_run: Vec<bool>,
}

impl Prover {
    /// `None` if the budget does not decide it.
    fn can_reach(&mut self, goals: impl IntoIterator<Item = Condition>) -> Option<bool> {
        let limit = Some(self.work.min(ONE_WORK)).filter(|&work| work > 0)?;
        self.problem.clear_goals();
        for goal in goals {
            self.problem.set_goal(&goal, true);
        }
        let problem = model::problem::<Dynamic>(self.problem.clone());
        let mut search = Planner::new().work_limit(limit).start_plan(&problem);
        let result = search.run(Budget::UNLIMITED);
        self.work = self.work.saturating_sub(search.statistics().work().max(LEAST_WORK));
        match result {
            Poll::Ready(Ok(plan)) => {
                model::calls(&plan)
                    .iter()
                    .for_each(|call| self.has_run[call.action.index()] = true);
                Some(true)
            }
            Poll::Ready(Err(Error::Unsolvable)) => Some(false),
            _ => None,
        }
    }
}
