//! Mapping and retrieval against exhaustive search, on small random domains.

use std::cmp::Reverse;

use fastrand::Rng;

use super::case::Body;
use super::case_base::CaseBase;
use super::matching::Pair;
use super::problem_graph::ProblemGraph;
use super::retrieve::{Eligible, retrieve};
use super::{Library, Stored};
use crate::model::{Atom, Call, Condition, Identity, Instance, Key, ObjectId};
use crate::testing::{changed, random_problem, run, shortest_plan, simulate};
use crate::typed::raw;
use crate::{Dynamic, Planner};

type Rank = (usize, Reverse<usize>);

/// The same problem with other names and ids for its objects.
fn renamed(random: &mut Rng, old: &Instance) -> Instance {
    let mut new = Instance::new(old.schema().clone());
    let mut ids: Vec<ObjectId> = (0..old.object_bound()).map(ObjectId::new).collect();
    let mut objects: Vec<ObjectId> = old.objects().skip(old.schema().constants.len()).collect();
    random.shuffle(&mut objects);
    for object in objects {
        let identity = Identity { ty: old.object(object).ty, key: Key::new(random.u64(..)) };
        ids[object.index()] = new.add_object(identity).unwrap();
    }
    let rename =
        |atom: &Atom| Atom { args: atom.args.iter().map(|a| ids[a.index()]).collect(), ..*atom };
    for atom in old.fluent_facts().chain(old.static_facts()) {
        match old.cost_entry(&atom) {
            Some(cost) => new.set_cost(&rename(&atom), cost).unwrap(),
            None => drop(new.set(&rename(&atom), true)),
        }
    }
    for goal in old.goals() {
        new.set_goal(&Condition { atom: rename(&goal.atom), ..goal }, true);
    }
    new
}

/// A problem and a plan with at least one step.
fn solved(random: &mut Rng) -> (Instance, Vec<Call>) {
    loop {
        let problem = random_problem(random);
        if let Some(plan) = shortest_plan(&problem).filter(|plan| !plan.is_empty()) {
            return (problem, plan);
        }
    }
}

fn variant(random: &mut Rng, problem: &Instance) -> Instance {
    let changes = random.usize(1..5);
    let problem = (0..changes).fold(problem.clone(), |problem, _| changed(random, &problem));
    renamed(random, &problem)
}

/// Scores every mapping straight from the plan and the two problems.
struct Exhaustive<'a> {
    old: &'a Instance,
    steps: &'a [Call],
    new: &'a Instance,
    /// One for each precondition or goal that no earlier step has touched the fact of, or whose
    /// value has been what the first of those needed ever since.
    relied: Vec<Condition>,
}

impl<'a> Exhaustive<'a> {
    fn best(old: &'a Instance, steps: &'a [Call], new: &'a Instance) -> Rank {
        let mut this = Self { old, steps, new, relied: Vec::new() };
        let mut written: Vec<Atom> = Vec::new();
        for step in steps {
            let action = old.schema().action(step.action);
            let needs = action.preconditions.iter();
            let needs =
                needs.map(|p| Condition { atom: p.pattern.bind(&step.args), positive: p.positive });
            let needs: std::collections::BTreeSet<_> = needs.collect();
            this.relied.extend(needs.into_iter().filter(|need| !written.contains(&need.atom)));
            for (patterns, positive) in [(&action.deletes, false), (&action.adds, true)] {
                for atom in patterns.iter().map(|pattern| pattern.bind(&step.args)) {
                    let positive =
                        positive || action.adds.iter().any(|add| add.bind(&step.args) == atom);
                    if !this.relied.contains(&Condition { atom: atom.clone(), positive }) {
                        written.push(atom);
                    }
                }
            }
        }
        this.relied.extend(old.goals().filter(|goal| !written.contains(&goal.atom)));
        let constants = (0..old.schema().constants.len()).map(|id| Some(ObjectId::new(id)));
        this.extend(&mut constants.collect())
    }

    fn extend(&self, image: &mut Vec<Option<ObjectId>>) -> Rank {
        if image.len() == self.old.object_bound() {
            return self.rank(image);
        }
        let old = ObjectId::new(image.len());
        let free =
            self.new.objects().filter(|&new| !image.contains(&Some(new)) && self.fits(old, new));
        let choices: Vec<_> = free.map(Some).chain([None]).collect();
        let ranks = choices.into_iter().map(|choice| {
            image.push(choice);
            let rank = self.extend(image);
            image.pop();
            rank
        });
        ranks.max().unwrap()
    }

    fn fits(&self, old: ObjectId, new: ObjectId) -> bool {
        let places = self.steps.iter().flat_map(|step| {
            self.old.schema().action(step.action).parameters.iter().zip(&step.args)
        });
        let types: Vec<_> = places.filter(|(_, arg)| **arg == old).map(|(p, _)| p.ty).collect();
        let own = types.is_empty().then(|| self.old.object(old).ty);
        types.into_iter().chain(own).all(|ty| self.new.is_a(new, ty))
    }

    fn rank(&self, image: &[Option<ObjectId>]) -> Rank {
        let map = |old: &Condition| {
            let args = old.atom.args.iter().map(|arg| image[arg.index()]).collect::<Option<_>>()?;
            Some(Condition { atom: Atom { args, ..old.atom }, ..*old })
        };
        let goals = self.old.goals().filter_map(|goal| map(&goal));
        let matched = goals.filter(|goal| self.new.goals().any(|new| new == *goal)).count();
        let holds = |old| map(old).is_some_and(|new| self.new.holds(&new.atom) == new.positive);
        (matched, Reverse(self.relied.iter().filter(|&old| !holds(old)).count()))
    }
}

#[test]
fn mapping_of_small_cases_equals_exhaustive_search() {
    let (mut random, mut imperfect) = (Rng::with_seed(1), 0);
    let cases: Vec<_> = (0..100).map(|_| solved(&mut random)).collect();
    for (old, steps) in cases.iter().cycle().take(1500) {
        let (case, new) = (Body::new(old, steps), variant(&mut random, old));
        let matched = run(u64::MAX, async |meter| {
            Pair { case: &case, target: &ProblemGraph::new(&new, meter).await }.best(meter).await
        });
        let matched = matched.unwrap();
        let rank = (matched.goals(&case), Reverse(matched.loss.open));
        assert_eq!(rank, Exhaustive::best(old, steps, &new), "{old:?} {steps:?} {new:?}");
        imperfect += usize::from(matched.loss != Default::default());
    }
    assert!(imperfect > 300, "only {imperfect} mappings had anything to trade");
}

#[test]
fn retrieval_from_a_small_library_equals_exhaustive_search() {
    let (mut random, mut contested) = (Rng::with_seed(2), 0);
    for _ in 0..60 {
        let (base, mut case_base, mut cases) =
            (solved(&mut random).0, CaseBase::default(), Vec::new());
        for _ in 0..12 {
            let old = variant(&mut random, &base);
            let steps = shortest_plan(&old).unwrap_or_default();
            if case_base.store(&old, &steps, None) != Stored::Skipped {
                cases.push((old, steps));
            }
        }
        let new = variant(&mut random, &base);
        let ranks: Vec<Rank> =
            cases.iter().map(|(old, steps)| Exhaustive::best(old, steps, &new)).collect();
        let found =
            run(u64::MAX, async |meter| retrieve(&case_base, &new, Eligible::Any, meter).await)
                .unwrap();
        let rank = found.map(|f| (f.matched.goals(&f.case), Reverse(f.matched.loss.open)));
        assert_eq!(rank, ranks.iter().copied().max().filter(|rank| rank.0 > 0));
        contested += usize::from(ranks.iter().min() != ranks.iter().max());
    }
    assert!(contested > 30, "only {contested} libraries had a choice to make");
}

#[test]
fn a_case_solves_its_own_facts_and_needs_each_of_them() {
    let mut random = Rng::with_seed(3);
    for _ in 0..100 {
        let (old, steps) = solved(&mut random);
        let (least, steps) = Body::new(&old, &steps).instantiate();
        assert!(simulate(&least, &steps).is_some());
        for fact in least.fluent_facts().chain(least.static_facts()) {
            let mut less = least.clone();
            less.set(&fact, false);
            assert!(simulate(&less, &steps).is_none());
        }
    }
}

#[test]
fn planning_with_a_library_solves_what_brute_force_solves() {
    let (mut random, planner, mut reused) = (Rng::with_seed(4), Planner::new(), 0);
    for _ in 0..30 {
        let (base, mut library) = (solved(&mut random).0, Library::<Dynamic>::new());
        for _ in 0..10 {
            let new = variant(&mut random, &base);
            let result = planner.plan_and_store(&mut library, &raw::problem(new.clone()));
            assert_eq!(result.is_ok(), shortest_plan(&new).is_some(), "{result:?}");
            if let Ok((recalled, _)) = result {
                assert!(simulate(&new, raw::calls(recalled.plan())).is_some());
                reused += usize::from(recalled.mapping().is_some());
            }
        }
    }
    assert!(reused > 50, "only {reused} plans came from a case");
}

#[cfg(feature = "serde")]
#[test]
fn a_loaded_library_answers_as_the_saved_one_did() {
    let (mut random, planner) = (Rng::with_seed(5), Planner::new());
    for _ in 0..30 {
        let (base, mut library) = (solved(&mut random).0, Library::<Dynamic>::new());
        library.set_capacity(3);
        for _ in 0..10 {
            let problem = raw::problem(variant(&mut random, &base));
            let mut loaded = Library::from_json(&library.to_json(), &problem).unwrap();
            assert_eq!((loaded.unsupported().len(), loaded.to_json()), (0, library.to_json()));
            let [before, after] = [&mut library, &mut loaded]
                .map(|library| format!("{:?}", planner.plan_and_store(library, &problem)));
            assert_eq!(before, after);
        }
    }
}
