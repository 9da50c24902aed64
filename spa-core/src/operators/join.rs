//! A join completes an action's arguments, once some are known, by backtracking over the problem's
//! index. Its users say which objects to try, and what to make of each precondition.

use smallvec::{SmallVec, smallvec};

use crate::collections::sort_by_key;
use crate::meter::Meter;
use crate::model::{ActionId, Instance, NormalAction, NormalPrecondition, ObjectId, Pattern, Term};

/// The work of trying one object.
const TRY_WORK: usize = 8;
/// Objects that are tried between two chances to pause.
const TRIES_IN_A_ROW: usize = 64;

/// An object for each parameter. Those of the parameters that are not yet bound are arbitrary.
pub(crate) type Bindings = SmallVec<[ObjectId; 8]>;

/// What can be decided once certain parameters are bound, and not before, by position in the action.
#[derive(Debug)]
struct Tests {
    equalities: Vec<usize>,
    /// Static ones first, but computed ones last, so that a function is asked as little as can be.
    preconditions: Vec<usize>,
}

/// Binds one parameter.
#[derive(Debug)]
pub(crate) struct Stage {
    pub parameter: usize,
    /// The parameters that are bound before this stage, as bits.
    bound: u64,
    /// A static precondition that ties the parameter to something bound, and so lists its values.
    pub anchor: Option<usize>,
    tests: Tests,
}

#[derive(Debug)]
pub(crate) struct Join {
    tests: Tests,
    stages: Vec<Stage>,
}

/// Steers a join.
pub(crate) trait Binder {
    /// What is known of a partial binding, such as how many of its preconditions are false.
    type Score: Copy + Default;

    /// Appends the objects to try for a stage's parameter, each of the right type.
    fn candidates(
        &mut self,
        stage: &Stage,
        args: &[ObjectId],
        score: Self::Score,
        out: &mut Vec<ObjectId>,
    );

    /// Takes in the preconditions that have just become ground. `None` rules the binding out.
    fn test(
        &mut self,
        ground: &[usize],
        args: &[ObjectId],
        score: Self::Score,
    ) -> Option<Self::Score>;

    /// Takes a whole binding that meets the action's equalities.
    fn accept(&mut self, args: &[ObjectId], score: Self::Score);
}

fn is_bound(term: Term, bound: u64) -> bool {
    Term::parameters(&[term]) & !bound == 0
}

/// Whether the problem's index has all the facts that can ever meet a precondition.
pub(crate) fn is_listed(problem: &Instance, need: &NormalPrecondition) -> bool {
    need.positive && need.is_static && !problem.is_computed(need.pattern.predicate)
}

/// Whether a precondition lists values for its other parameters, once those in `bound` are known.
pub(crate) fn is_anchor(problem: &Instance, need: &NormalPrecondition, bound: u64) -> bool {
    is_listed(problem, need) && need.pattern.terms.iter().any(|&term| is_bound(term, bound))
}

impl Tests {
    fn new(problem: &Instance, action: &NormalAction, is_due: impl Fn(u64) -> bool) -> Self {
        let (needs, equalities) = (&action.preconditions, action.equalities.iter().zip(0..));
        let equalities =
            equalities.filter(|(it, _)| is_due(Term::parameters(&[it.left, it.right])));
        let mut preconditions: Vec<usize> = (0..needs.len()).collect();
        preconditions.retain(|&at| is_due(Term::parameters(&needs[at].pattern.terms)));
        sort_by_key(&mut preconditions, |&at| {
            (problem.is_computed(needs[at].pattern.predicate), !needs[at].is_static)
        });
        Self { equalities: equalities.map(|(_, at)| at).collect(), preconditions }
    }

    #[inline]
    fn pass<B: Binder>(
        &self,
        action: &NormalAction,
        args: &[ObjectId],
        score: B::Score,
        binder: &mut B,
    ) -> Option<B::Score> {
        let are_met = self.equalities.iter().all(|&at| action.equalities[at].holds(args));
        if are_met { binder.test(&self.preconditions, args, score) } else { None }
    }
}

impl Stage {
    fn new(problem: &Instance, action: &NormalAction, parameter: usize, bound: u64) -> Self {
        let anchor = action.preconditions.iter().position(|need| {
            Term::parameters(&need.pattern.terms) >> parameter & 1 == 1
                && is_anchor(problem, need, bound)
        });
        let tests = Tests::new(problem, action, |used| used & !bound == 1 << parameter);
        Self { parameter, bound, anchor, tests }
    }

    pub fn is_bound(&self, term: Term) -> bool {
        is_bound(term, self.bound)
    }

    /// For each initial fact that an index offers for `pattern`, the parameter's value in it if the
    /// fact agrees with the bound terms.
    pub fn values<'a>(
        &'a self,
        problem: &'a Instance,
        pattern: &'a Pattern,
        args: &'a [ObjectId],
    ) -> impl Iterator<Item = Option<ObjectId>> {
        let terms = &pattern.terms;
        let facts = match terms.iter().position(|&term| self.is_bound(term)) {
            Some(at) => problem.facts_with(pattern.predicate, at, &[terms[at].bind(args)]),
            None => problem.facts_with(pattern.predicate, 0, &[]),
        };
        facts.map(move |fact| self.value_in(&fact, pattern, args))
    }

    /// The parameter's value in a fact, if that agrees with the bound terms of `pattern`.
    #[inline]
    pub fn value_in(
        &self,
        fact: &[ObjectId],
        pattern: &Pattern,
        args: &[ObjectId],
    ) -> Option<ObjectId> {
        let wanted = Term::Parameter(self.parameter as u8);
        let mut pairs = pattern.terms.iter().zip(fact);
        let agrees = pairs.clone().all(|(&t, &arg)| !self.is_bound(t) || t.bind(args) == arg);
        pairs.find(|&(&term, _)| agrees && term == wanted).map(|(_, &arg)| arg)
    }
}

impl Join {
    /// The order for an action whose `bound` parameters, as bits, are known. A parameter that has an
    /// anchor goes first, and then the one that lets most be tested. It serves any problem that has
    /// the same computed predicates.
    pub fn new(problem: &Instance, action: &NormalAction, mut bound: u64) -> Self {
        let tests = Tests::new(problem, action, |used| used & !bound == 0);
        let mut stages = Vec::new();
        loop {
            let free = (0..action.types.len()).rev().filter(|at| bound >> at & 1 == 0);
            let best = free
                .map(|parameter| Stage::new(problem, action, parameter, bound))
                .max_by_key(|stage| (stage.anchor.is_some(), stage.tests.preconditions.len()));
            let Some(best) = best else { return Self { tests, stages } };
            bound |= 1 << best.parameter;
            stages.push(best);
        }
    }

    /// Hands `binder` each completion of `args`. Says whether it ended within `most_tries` objects.
    /// `stack` is scratch memory.
    pub async fn run<B: Binder>(
        &self,
        (action, mut args): (&NormalAction, Bindings),
        binder: &mut B,
        stack: &mut Vec<ObjectId>,
        most_tries: usize,
        meter: &Meter,
    ) -> bool {
        // For each stage that is under way: where its untried objects start, and the score before it.
        let mut frames = SmallVec::<[(usize, B::Score); 6]>::new();
        let mut passed = self.tests.pass(action, &args, B::Score::default(), binder);
        stack.clear();
        for tries in 1..=most_tries {
            if let Some(score) = passed {
                match self.stages.get(frames.len()) {
                    None => binder.accept(&args, score),
                    Some(stage) => {
                        let start = stack.len();
                        binder.candidates(stage, &args, score, stack);
                        stack[start..].reverse();
                        frames.push((start, score));
                    }
                }
            }
            while frames.last().is_some_and(|&(start, _)| start == stack.len()) {
                frames.pop();
            }
            meter.charge(TRY_WORK);
            let (Some(&(_, score)), Some(object)) = (frames.last(), stack.pop()) else {
                return true;
            };
            let stage = &self.stages[frames.len() - 1];
            args[stage.parameter] = object;
            passed = stage.tests.pass(action, &args, score, binder);
            if tries % TRIES_IN_A_ROW == 0 {
                meter.tick(0).await;
            }
        }
        false
    }
}

/// Arguments of the right types for an action, under which `pattern` names `objects`.
#[inline]
pub(crate) fn unify(
    problem: &Instance,
    action: ActionId,
    pattern: &Pattern,
    objects: &[ObjectId],
) -> Option<Bindings> {
    let types = &problem.schema().normal(action).types;
    let mut bindings: Bindings = filled(ObjectId(0), types.len());
    let args = &mut bindings[..];
    for (&term, &object) in pattern.terms.iter().zip(objects) {
        if let Term::Parameter(at) = term {
            if !problem.is_a(object, types[usize::from(at)]) {
                return None;
            }
            args[usize::from(at)] = object;
        }
    }
    let agrees = pattern.terms.iter().zip(objects).all(|(term, &object)| term.bind(args) == object);
    agrees.then_some(bindings)
}

/// `smallvec![item; len]`, without its loop.
#[inline]
pub(crate) fn filled<T: Copy, const N: usize>(item: T, len: usize) -> SmallVec<[T; N]>
where
    [T; N]: smallvec::Array<Item = T>,
{
    if len <= N { SmallVec::from_buf_and_len([item; N], len) } else { smallvec![item; len] }
}
