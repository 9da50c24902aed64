//! The truth of formulas in one state, as the checker and the executor need it.
//!
//! A quantifier tries only the objects that could decide it, which the state's index lists. So one
//! over 10,000 objects of which three matter costs about three.

use std::collections::HashMap;

use super::{Assignment, Atom, Call, Formula, Instance, ObjectId, Term, TypeId};
use crate::collections::sort;

/// The work of looking at one part of a formula.
pub(crate) const PART_WORK: usize = 12;
/// Nested quantifiers can take for ever. After this much work on one question, it is given up.
pub(crate) const MOST_WORK: usize = 400_000_000;

impl Instance {
    /// The objects of a type, sorted, among which are all for which `body` can be `wanted`. They stand
    /// for the variable after `args`, and any later ones may be anything.
    pub(crate) fn candidates(
        &self,
        (body, wanted): (&Formula, bool),
        args: &[ObjectId],
        ty: TypeId,
    ) -> Vec<ObjectId> {
        // A short list is looked for first, so that a long one is not read in vain.
        let listed =
            [8, 256, usize::MAX].into_iter().find_map(|most| self.listed(body, wanted, args, most));
        let Some(mut objects) = listed else {
            let mut all: Vec<_> = self.objects_of(ty).collect();
            sort(&mut all);
            return all;
        };
        objects.retain(|&object| self.is_a(object, ty));
        sort(&mut objects);
        objects.dedup();
        objects
    }

    /// `None` if no index limits them to `most`.
    fn listed(
        &self,
        formula: &Formula,
        wanted: bool,
        args: &[ObjectId],
        most: usize,
    ) -> Option<Vec<ObjectId>> {
        let variable = Term::Parameter(args.len() as u8);
        let known = |term: Term| match term {
            Term::Parameter(at) => args.get(usize::from(at)).copied(),
            Term::Constant(object) => Some(object),
        };
        match formula {
            Formula::Fact(fact) if fact.positive == wanted => {
                let (predicate, terms) = (fact.pattern.predicate, &fact.pattern.terms);
                let at = terms.iter().position(|&term| term == variable)?;
                if self.schema().is_derived(predicate) || self.is_computed(predicate) {
                    return None;
                }
                let facts =
                    match terms.iter().zip(0..).find_map(|(&term, at)| Some((at, known(term)?))) {
                        Some((at, object)) => self.facts_with(predicate, at, &[object]),
                        None => self.facts_with(predicate, 0, &[]),
                    };
                let facts: Vec<_> = facts.take(most.saturating_add(1)).collect();
                let agrees = |fact: &&super::Args| {
                    terms
                        .iter()
                        .zip(*fact)
                        .all(|(&term, &arg)| known(term).is_none_or(|it| it == arg))
                };
                (facts.len() <= most)
                    .then(|| facts.iter().filter(agrees).map(|fact| fact[at]).collect())
            }
            Formula::Equality(it)
                if it.equal == wanted && [it.left, it.right].contains(&variable) =>
            {
                known(it.left).or(known(it.right)).map(|object| vec![object])
            }
            Formula::Junction { is_all, parts } => {
                let mut lists = parts.iter().map(|part| self.listed(part, wanted, args, most));
                match *is_all == wanted {
                    true => lists.flatten().min_by_key(Vec::len),
                    false => lists.try_fold(Vec::new(), |all, list| Some([all, list?].concat())),
                }
            }
            Formula::Quantifier { is_all, body, .. } if *is_all != wanted => {
                self.listed(body, wanted, args, most)
            }
            _ => None,
        }
    }

    /// Calls `visit` with `args` and each choice of more variables under which `scope` might hold, until
    /// it says to stop. Says whether it never did.
    pub(crate) fn each_choice(
        &self,
        (variables, scope): (&[TypeId], &Formula),
        args: &mut Vec<ObjectId>,
        visit: &mut impl FnMut(&mut Vec<ObjectId>) -> bool,
    ) -> bool {
        let Some((&ty, rest)) = variables.split_first() else { return visit(args) };
        self.candidates((scope, true), args, ty).into_iter().all(|object| {
            args.push(object);
            let goes_on = self.each_choice((rest, scope), args, visit);
            args.pop();
            goes_on
        })
    }
}

/// The conditional effects that a step has in a state. Assignments name their objects.
#[derive(Debug, Default)]
pub struct Fired {
    pub adds: Vec<Atom>,
    pub deletes: Vec<Atom>,
    pub assignments: Vec<Assignment>,
}

impl Fired {
    pub(crate) fn include(&mut self, effect: &super::ConditionalEffect, args: &[ObjectId]) {
        self.adds.extend(effect.adds.iter().map(|it| it.bind(args)));
        self.deletes.extend(effect.deletes.iter().map(|it| it.bind(args)));
        self.assignments.extend(effect.assignments.iter().map(|it| it.bound(args)));
    }
}

/// The facts of one cycle of rules that a question has come to, all false until they are derived.
#[derive(Default)]
struct Fixpoint {
    cycle: Option<u32>,
    positions: HashMap<Atom, usize>,
    /// Each with its truth so far, and the facts whose rules have read it.
    facts: Vec<(Atom, bool, Vec<usize>)>,
    pending: Vec<usize>,
    current: usize,
}

impl Fixpoint {
    fn read(&mut self, atom: Atom) -> bool {
        let at = *self.positions.entry(atom).or_insert_with_key(|atom| {
            self.pending.push(self.facts.len());
            self.facts.push((atom.clone(), false, Vec::new()));
            self.facts.len() - 1
        });
        let (_, holds, readers) = &mut self.facts[at];
        readers.extend((!*holds).then_some(self.current));
        *holds
    }
}

pub struct Evaluator<'a> {
    pub state: &'a Instance,
    derived: HashMap<Atom, bool>,
    pub work: usize,
}

impl<'a> Evaluator<'a> {
    pub fn new(state: &'a Instance) -> Self {
        Self { state, derived: HashMap::new(), work: 0 }
    }

    /// If so, its answers mean nothing.
    pub fn has_given_up(&self) -> bool {
        self.work > MOST_WORK
    }

    pub fn holds(&mut self, formula: &Formula, args: &[ObjectId]) -> bool {
        self.value(formula, &mut args.to_vec(), &mut Fixpoint::default())
    }

    pub fn fired(&mut self, Call { action, args }: &Call) -> Fired {
        let (state, mut fired) = (self.state, Fired::default());
        for (effect, scope) in state.schema().conditional_effects(*action) {
            state.each_choice((&effect.variables, scope), &mut args.to_vec(), &mut |args| {
                if self.value(&effect.condition, args, &mut Fixpoint::default()) {
                    fired.include(effect, args);
                }
                !self.has_given_up()
            });
        }
        fired
    }

    /// The first part of a false formula that is to blame, with objects for its variables.
    pub fn culprit(&mut self, formula: Formula) -> Formula {
        let part = match &formula {
            Formula::Junction { is_all: true, parts } => {
                parts.iter().find(|it| !self.holds(it, &[])).cloned()
            }
            Formula::Quantifier { is_all: true, ty, body } => {
                let mut objects = self.state.candidates((body, false), &[], *ty).into_iter();
                objects.find(|&it| !self.holds(body, &[it])).map(|it| body.bound(&[it]))
            }
            _ => None,
        };
        part.map_or(formula, |part| self.culprit(part))
    }

    fn value(
        &mut self,
        formula: &Formula,
        args: &mut Vec<ObjectId>,
        fixpoint: &mut Fixpoint,
    ) -> bool {
        self.work += PART_WORK;
        match formula {
            Formula::Fact(it) if self.state.schema().is_derived(it.pattern.predicate) => {
                self.derive(it.pattern.bind(args), fixpoint) == it.positive
            }
            Formula::Fact(it) => self.state.holds(&it.pattern.bind(args)) == it.positive,
            Formula::Equality(it) => it.holds(args),
            Formula::Comparison(it) => it.holds(|number| self.state.value(&number.bind(args))),
            Formula::Junction { is_all, parts } => {
                parts.iter().all(|part| self.value(part, args, fixpoint) == *is_all) == *is_all
            }
            Formula::Quantifier { .. } if self.has_given_up() => false,
            Formula::Quantifier { is_all, ty, body } => {
                let objects = self.state.candidates((body, !is_all), args, *ty);
                self.work += PART_WORK + objects.len();
                let is_undecided = objects.into_iter().all(|object| {
                    args.push(object);
                    let value = self.value(body, args, fixpoint);
                    args.pop();
                    value == *is_all
                });
                is_undecided == *is_all
            }
        }
    }

    fn derive(&mut self, atom: Atom, outer: &mut Fixpoint) -> bool {
        if let Some(&known) = self.derived.get(&atom) {
            return known;
        }
        let cycle = self.state.schema().cycle(atom.predicate);
        if cycle.is_some() && cycle == outer.cycle {
            return outer.read(atom);
        }
        let mut fixpoint = Fixpoint { cycle, ..Fixpoint::default() };
        fixpoint.read(atom);
        while let Some(at) = fixpoint.pending.pop().filter(|_| !self.has_given_up()) {
            let (state, (atom, holds, _)) = (self.state, &fixpoint.facts[at]);
            let (mut rules, mut args) =
                (state.rules_for(atom).collect::<Vec<_>>().into_iter(), atom.args.to_vec());
            (fixpoint.current, self.work) = (at, self.work + 4 * PART_WORK);
            if !*holds && rules.any(|body| self.value(body, &mut args, &mut fixpoint)) {
                fixpoint.facts[at].1 = true;
                let readers = std::mem::take(&mut fixpoint.facts[at].2);
                fixpoint.pending.extend(readers);
            }
        }
        let holds = fixpoint.facts[0].1;
        self.derived.extend(fixpoint.facts.into_iter().map(|(atom, holds, _)| (atom, holds)));
        holds
    }
}

impl Instance {
    /// The bodies of the rules that could derive a fact.
    pub(crate) fn rules_for<'s>(&'s self, atom: &Atom) -> impl Iterator<Item = &'s Formula> {
        let fits =
            |types: &[TypeId]| atom.args.iter().zip(types).all(|(&arg, &ty)| self.is_a(arg, ty));
        self.schema()
            .rules_of(atom.predicate)
            .filter(move |rule| fits(&rule.types))
            .map(|rule| &rule.body)
    }

    /// Gives a step's effects, whether it can run or not, with those of its conditional ones that have `fired`.
    pub fn apply(&mut self, Call { action, args }: &Call, fired: &Fired) {
        let before = self.clone();
        let action = before.schema().action(*action);
        for it in action.assignments.iter().chain(&fired.assignments) {
            let (number, value) =
                (it.number.bind(args), it.value.evaluate(|it| before.value(&it.bind(args))));
            let value = it.operation.map_or(value, |op| op.apply(self.value(&number), value));
            self.put_number(&number, Some(value).filter(|it| it.is_finite()));
        }
        for (own, more, value) in
            [(&action.deletes, &fired.deletes, false), (&action.adds, &fired.adds, true)]
        {
            own.iter()
                .map(|it| it.bind(args))
                .chain(more.iter().cloned())
                .for_each(|it| _ = self.set(&it, value));
        }
    }

    /// For each predicate, whether a formula reads its facts or values.
    pub fn read_by_formulas(&self) -> Vec<bool> {
        let (schema, goals) = (self.schema(), Vec::from_iter(self.formula_goals()));
        let scopes = schema
            .action_ids()
            .flat_map(|id| schema.conditional_effects(id))
            .map(|(_, scope)| scope);
        let formulas = schema.actions.iter().flat_map(|action| &action.formulas).chain(scopes);
        let formulas = formulas.chain(schema.rules.iter().map(|rule| &rule.body)).chain(&goals);
        let mut is_read = vec![false; schema.predicates.len()];
        formulas.flat_map(Formula::patterns).for_each(|it| is_read[it.predicate.index()] = true);
        is_read
    }
}

impl Instance {
    /// The parts of a ground formula or derived fact, and whether it needs them all. `None` for any other.
    pub(crate) fn parts_of(&self, formula: &Formula) -> Option<(bool, Vec<Formula>)> {
        match formula {
            Formula::Junction { is_all, parts } => Some((*is_all, parts.clone())),
            Formula::Quantifier { is_all, ty, body } => {
                Some((*is_all, self.objects_of(*ty).map(|it| body.bound(&[it])).collect()))
            }
            Formula::Fact(fact) if self.schema().is_derived(fact.pattern.predicate) => {
                let atom = fact.pattern.bind(&[]);
                let bodies = self.rules_for(&atom).map(|body| body.bound(&atom.args));
                Some((
                    !fact.positive,
                    bodies.map(|it| if fact.positive { it } else { it.negated() }).collect(),
                ))
            }
            _ => None,
        }
    }
}
