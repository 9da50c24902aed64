//! A computed predicate is a static one whose facts, or costs, come from a function of the host's.
//!
//! Its facts cannot be listed, so a join tests it and never draws values from it. Answers are
//! remembered: a function may read data that the host goes on changing, and a search or a plan must
//! see one world until it is told that the answers are stale.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use smallvec::SmallVec;

use super::Instance;
use crate::collections::{PagedVec, Table, sort_by_key};
use crate::model::{Args, Atom, Identity, ObjectId, PredicateId, limits};
use crate::{Error, ProblemError};

/// The answers that are remembered for one function, at about 60 bytes each. It is asked again for others.
const MOST_ANSWERS: usize = 1 << 20;

type Answering = dyn Fn(&[&Identity]) -> Option<f64> + Send + Sync;

/// It gives `None` for a false fact or a missing cost.
#[derive(Clone)]
pub struct Function {
    pub answer: Arc<Answering>,
    /// Whether it is of a kind that always has a cost, so that stale answers cannot open a way.
    pub is_total: bool,
}

#[derive(Clone)]
pub(super) struct Computed {
    pub predicate: PredicateId,
    pub function: Function,
    pub is_cost_table: bool,
    memo: Arc<Mutex<Memo>>,
}

#[derive(Default)]
struct Memo {
    /// Rows of the objects' serial numbers, since problems that share a function need not share ids.
    questions: Table<u64>,
    answers: PagedVec<Option<f64>>,
}

impl PartialEq for Computed {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.memo, &other.memo)
    }
}

impl fmt::Debug for Computed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.predicate.fmt(f)
    }
}

impl Computed {
    fn answer(&self, problem: &Instance, args: &[ObjectId]) -> Option<f64> {
        let entries = || args.iter().filter_map(|&arg| problem.0.objects.entry(arg));
        let question: SmallVec<[u64; 4]> = entries().map(|entry| entry.serial).collect();
        let lock = || self.memo.lock().unwrap_or_else(PoisonError::into_inner);
        let memo = lock();
        if let Some(known) = memo.questions.find(&question) {
            return memo.answers[known];
        }
        // The function may be slow, or ask this problem in its turn.
        drop(memo);
        let objects: SmallVec<[_; 4]> = entries().map(|entry| &entry.identity).collect();
        let (answer, mut memo) = ((self.function.answer)(&objects), lock());
        if memo.answers.len() == MOST_ANSWERS {
            return answer;
        }
        let (id, is_new) = memo.questions.intern(&question);
        memo.answers.extend(is_new.then_some(answer));
        memo.answers[id]
    }
}

impl Instance {
    #[inline]
    pub(super) fn computed(&self, predicate: PredicateId) -> Option<&Computed> {
        self.0.computed.iter().find(|computed| computed.predicate == predicate)
    }

    #[inline]
    pub fn is_computed(&self, predicate: PredicateId) -> bool {
        self.computed(predicate).is_some()
    }

    pub fn computed_predicates(&self) -> impl Iterator<Item = PredicateId> {
        self.0.computed.iter().map(|computed| computed.predicate)
    }

    pub fn has_functions(&self) -> bool {
        !self.0.computed.is_empty()
    }

    /// Whether both have one function for a predicate, whatever each remembers of it.
    pub fn shares_function(&self, other: &Self, predicate: PredicateId) -> bool {
        let both = self.computed(predicate).zip(other.computed(predicate));
        both.is_some_and(|(a, b)| Arc::ptr_eq(&a.function.answer, &b.function.answer))
    }

    /// A cost that is out of range counts as missing.
    pub(super) fn ask(&self, computed: &Computed, args: &[ObjectId]) -> Option<f64> {
        let cost = computed.answer(self, args)?;
        if (0.0..=limits::COST).contains(&cost) {
            return Some(cost.abs());
        }
        let name = &self.schema().predicate(computed.predicate).name;
        let entry = self.show_applied(name, &args.into());
        self.note_fault(Error::InvalidCost { entry, cost: format!("{cost:?}") });
        None
    }

    /// A copy that keeps the first [`fault`](Self::fault) from now on.
    pub(crate) fn noting_faults(&self) -> Self {
        let mut copy = self.clone();
        if self.has_functions() {
            copy.parts().fault = Some(Arc::default());
        }
        copy
    }

    pub(crate) fn note_fault(&self, error: Error) {
        self.0.fault.iter().for_each(|fault| _ = fault.get_or_init(|| error.clone()));
    }

    /// Why a search on this copy has not seen the problem as it is.
    pub(crate) fn fault(&self) -> Option<&Error> {
        self.0.fault.as_ref()?.get()
    }

    /// Refuses a predicate whose facts cannot be set.
    pub fn check_stated(&self, predicate: PredicateId) -> Result<(), ProblemError> {
        if predicate == PredicateId::FORMULA || self.schema().is_derived(predicate) {
            return Err(ProblemError::Inferred);
        }
        let name = || self.schema().predicate(predicate).name.clone();
        if self.is_computed(predicate) {
            Err(ProblemError::Computed { name: name() })
        } else {
            Ok(())
        }
    }

    /// Every list of arguments of the right types that agrees with `known`, the last varying fastest.
    pub fn tuples(
        &self,
        predicate: PredicateId,
        known: impl Fn(usize) -> Option<ObjectId>,
    ) -> (usize, impl Iterator<Item = Args>) {
        let parameters = self.schema().predicate(predicate).parameters.iter().enumerate();
        let choices = parameters.map(|(at, parameter)| match known(at) {
            Some(object) => vec![object],
            None => self.objects_of(parameter.ty).collect(),
        });
        let choices: Vec<Vec<ObjectId>> = choices.collect();
        let count = choices.iter().map(Vec::len).fold(1, usize::saturating_mul);
        let tuple = move |mut nth: usize| {
            let mut args = Args::from_elem(ObjectId(0), choices.len());
            for (arg, objects) in args.iter_mut().zip(&choices).rev() {
                (*arg, nth) = (objects[nth % objects.len()], nth / objects.len());
            }
            args
        };
        (count, (0..count).map(tuple))
    }

    /// Puts a function in place of a static predicate's facts, or with `None` takes it away.
    pub fn set_function(&mut self, predicate: PredicateId, function: Option<Function>) {
        let is_cost_table = self.schema().predicate(predicate).is_cost_table();
        let computed =
            |function| Computed { predicate, function, is_cost_table, memo: Arc::default() };
        self.put_computed(predicate, function.map(computed));
    }

    pub(super) fn put_computed(&mut self, predicate: PredicateId, computed: Option<Computed>) {
        if computed.is_some() {
            for args in self.facts_of(predicate).collect::<Vec<_>>() {
                self.set(&Atom { predicate, args }, false);
            }
        }
        let all = &mut self.parts().computed;
        all.retain(|other| other.predicate != predicate);
        all.extend(computed);
        sort_by_key(all, |computed| computed.predicate);
    }

    /// Forgets what every function has answered. Earlier copies keep their answers.
    pub fn mark_stale(&mut self) {
        self.parts().computed.iter_mut().for_each(|computed| computed.memo = Arc::default());
    }
}
