//! PDDL has no functions to call, so a computed predicate is written as a table of its answers.

use std::collections::BTreeSet;

use spa_core::__private::{Action, Args, Atom, Instance, Pattern, PredicateId, Term};

/// The most questions that are put to one function.
const MOST_QUESTIONS: usize = 1 << 20;

/// The problem with tables for functions, and the names of those that are too large and are left empty.
pub(super) fn tabulated(problem: &Instance) -> (Instance, Vec<String>) {
    let (mut tables, mut omitted) = (problem.clone(), Vec::new());
    for predicate in problem.computed_predicates() {
        tables.set_function(predicate, None);
        let Some(questions) = questions(problem, predicate) else {
            omitted.push(problem.schema().predicate(predicate).name.clone());
            continue;
        };
        for atom in questions.into_iter().map(|args| Atom { predicate, args }) {
            match problem.cost_entry(&atom) {
                Some(cost) => drop(tables.set_cost(&atom, cost)),
                None => drop(tables.set(&atom, problem.holds(&atom))),
            }
        }
    }
    // In PDDL a number that is not stated has no value.
    for (number, declared) in (0..).map(PredicateId).zip(&problem.schema().predicates) {
        let unstated = problem.schema().range(number).unstated.0;
        if declared.is_number() && !unstated.is_nan() {
            let (count, tuples) = problem.tuples(number, |_| None);
            omitted.extend((count > MOST_QUESTIONS).then(|| declared.name.clone()));
            for atom in tuples
                .take_while(|_| count <= MOST_QUESTIONS)
                .map(|args| Atom { predicate: number, args })
            {
                tables.put_number(&atom, Some(problem.value(&atom)));
            }
        }
    }
    (tables, omitted)
}

/// The arguments that a goal or some step may ask about, unless they are too many.
fn questions(problem: &Instance, predicate: PredicateId) -> Option<BTreeSet<Args>> {
    let all = || {
        let (count, tuples) = problem.tuples(predicate, |_| None);
        (count <= MOST_QUESTIONS).then(|| tuples.collect())
    };
    let mut conditional = problem
        .schema()
        .actions
        .iter()
        .flat_map(|it| &it.conditional_effects)
        .flat_map(|it| it.patterns());
    if problem.read_by_formulas()[predicate.index()]
        || conditional.any(|it| it.predicate == predicate)
    {
        return all();
    }
    let compared = problem.numeric_goals().flat_map(|goal| Vec::from_iter(goal.numbers().cloned()));
    let goals = problem.fact_goals().map(|goal| goal.atom).chain(compared);
    let mut questions: BTreeSet<Args> =
        goals.filter(|it| it.predicate == predicate).map(|it| it.args).collect();
    for action in &problem.schema().actions {
        let needs = action.preconditions.iter().map(|need| &need.pattern);
        for need in needs.filter(|need| need.predicate == predicate) {
            let Some(cover) = cover(problem, action, need) else { return all() };
            for fact in problem.facts_of(cover.predicate) {
                let value = |&term: &Term| match cover.terms.iter().position(|&it| it == term) {
                    Some(at) => fact[at],
                    None => term.bind(&[]),
                };
                let args: Args = need.terms.iter().map(value).collect();
                let mut typed = args.iter().zip(&problem.schema().predicate(predicate).parameters);
                if typed.all(|(&arg, parameter)| problem.is_a(arg, parameter.ty)) {
                    questions.insert(args);
                }
            }
        }
    }
    Some(questions)
}

/// A precondition on stated fixed facts that has all the parameters of `need`, as the roads of a map do.
fn cover<'a>(problem: &Instance, action: &'a Action, need: &Pattern) -> Option<&'a Pattern> {
    let others = action.preconditions.iter().filter(|it| it.positive).map(|it| &it.pattern);
    others.into_iter().find(|other| {
        problem.schema().is_static(other.predicate)
            && !problem.is_computed(other.predicate)
            && Term::parameters(&need.terms) & !Term::parameters(&other.terms) == 0
    })
}
