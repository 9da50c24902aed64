//! A world that many executors share.
//!
//! An agent's problem is the world's with a few edits of its own. When the world has changed, the
//! agent makes those edits again on the new one, and so goes on sharing its memory.

use std::collections::HashMap;
use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::executor::Executor;
use crate::model::{Atom, Condition, Edit, Instance, ObjectId};
use crate::typed::Marker;
use crate::{Domain, Literal, Problem, ProblemError};

/// The objects, facts, costs and functions that many agents have in common. A change is told once,
/// and each [`Executor`] takes it in at its next call.
///
/// An agent adds its own objects, facts and goals as it would without a shared world, and they stay
/// its own: so do the effects of its steps, until the world is told of them. Where the two disagree
/// about a fact or a cost, the later word counts.
///
/// A clone is a handle to the same world.
pub struct SharedWorld<D: Domain> {
    common: Arc<Common>,
    domain: Marker<D>,
}

struct Common {
    /// Counts the changes. It is read without the lock, so that an agent with nothing to take in
    /// waits for no other.
    version: AtomicU64,
    state: Mutex<State>,
}

struct State {
    problem: Instance,
    /// For each fact or cost that the world has been told of, the version that this made.
    told: HashMap<Atom, u64>,
    /// For each id, the version that last removed its object. What was told before is about that one.
    vacated: HashMap<ObjectId, u64>,
}

/// What an executor last saw of its world.
pub(super) struct Membership {
    common: Arc<Common>,
    version: u64,
    seen: Instance,
}

impl Common {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn next_version(&self) -> u64 {
        self.version.fetch_add(1, Ordering::Release) + 1
    }
}

impl<D: Domain> SharedWorld<D> {
    /// A world that starts as `problem`, without its goals.
    pub fn new(problem: Problem<D>) -> Self {
        let mut problem = problem.instance;
        problem.clear_goals();
        let state = Mutex::new(State { problem, told: HashMap::new(), vacated: HashMap::new() });
        Self {
            common: Arc::new(Common { version: AtomicU64::new(0), state }),
            domain: Marker::default(),
        }
    }

    /// A new agent in this world, with nothing of its own yet.
    pub fn executor(&self) -> Executor<D> {
        let membership = self.membership();
        let problem = Problem::of(membership.seen.clone());
        Executor { membership: Some(membership), ..Executor::new(problem) }
    }

    /// The world as it is now.
    pub fn problem(&self) -> Problem<D> {
        Problem::of(self.common.lock().problem.clone())
    }

    /// Tells every agent that a fact is true, or with `!fact` false.
    pub fn observe(&self, literal: impl Into<Literal<D>>) -> Result<(), ProblemError> {
        let (literal, mut state) = (literal.into(), self.common.lock());
        let Condition { atom, positive } = state.problem.to_condition(&literal)?;
        state.problem.check_stated(atom.predicate)?;
        state.problem.set(&atom, positive);
        state.told.insert(atom, self.common.next_version());
        Ok(())
    }

    /// Tells every agent a number's value.
    pub fn observe_number(
        &self,
        number: impl std::borrow::Borrow<crate::numeric::Number<D>>,
        value: impl Into<f64>,
    ) -> Result<(), ProblemError> {
        let (value, mut state) = (value.into(), self.common.lock());
        let number = state.problem.to_atom(&number.borrow().0)?;
        state.problem.set_number(&number, value)?;
        state.told.insert(number, self.common.next_version());
        Ok(())
    }

    /// Makes any other change, as [`Executor::edit`] does. After an error, nothing has changed.
    ///
    /// An agent's goal that names an object which is removed is withdrawn. Goals that `change` adds
    /// are ignored.
    pub fn edit(
        &self,
        change: impl FnOnce(&mut Problem<D>) -> Result<(), ProblemError>,
    ) -> Result<(), ProblemError> {
        let Membership { version, seen, .. } = self.membership();
        let mut next = Problem::of(seen.clone());
        change(&mut next)?;
        let mut next = next.instance;
        if next.schema() != seen.schema() {
            return Err(ProblemError::WrongDomain);
        }
        next.clear_goals();
        let mut state = self.common.lock();
        if self.common.version.load(Ordering::Acquire) != version {
            next = rebased(&next, &seen, &state.problem, |_| true);
        }
        state.move_to(next, self.common.next_version());
        Ok(())
    }

    fn membership(&self) -> Membership {
        let state = self.common.lock();
        let version = self.common.version.load(Ordering::Acquire);
        Membership { common: self.common.clone(), version, seen: state.problem.clone() }
    }
}

impl State {
    fn told_at(&self, atom: &Atom) -> Option<u64> {
        let is_current = |told: &u64| atom.args.iter().all(|id| self.vacated.get(id) <= Some(told));
        self.told.get(atom).copied().filter(is_current)
    }

    fn move_to(&mut self, next: Instance, version: u64) {
        let displaced = Vec::from_iter(self.problem.displaced_in(&next));
        // Only a whole new problem gives an object another id.
        if displaced.iter().any(|&id| next.same_object(&self.problem, id).is_some()) {
            let same = |atom| Some((next.same_atom(&self.problem, atom)?, self.told_at(atom)?));
            self.told = self.told.keys().filter_map(same).collect();
            self.vacated.clear();
        } else {
            self.vacated.extend(displaced.into_iter().map(|id| (id, version)));
        }
        for edit in next.edits_since(&self.problem) {
            if let Edit::Fact(atom, _) | Edit::Cost(atom) | Edit::Number(atom) = edit {
                self.told.insert(atom, version);
            }
        }
        self.problem = next;
    }
}

/// `onto`, with the goals of `own` and those of the edits from `base` to `own` that `keeps` lets through.
fn rebased(
    own: &Instance,
    base: &Instance,
    onto: &Instance,
    keeps: impl Fn(&Edit) -> bool,
) -> Instance {
    // Most changes leave the objects alone, and adding the agent's own again is most of the work.
    let [mut next, ref base] =
        onto.with_objects_of(own, base).unwrap_or_else(|| [onto.clone(), base.clone()]);
    for edit in own.edits_since(base).iter().filter(|edit| keeps(edit)) {
        next.redo(edit, (base, own));
    }
    for Condition { atom, positive } in own.goals() {
        if let Some(atom) = next.same_atom(own, &atom) {
            next.set_goal(&Condition { atom, positive }, true);
        }
    }
    next
}

impl<D: Domain> Executor<D> {
    /// Makes this agent one of a shared world, as after it has been restored. It gains all that the
    /// world has, and what only it has stays its own.
    pub fn join(&mut self, world: &SharedWorld<D>) -> Result<(), ProblemError> {
        let membership = world.membership();
        let (own, seen) = (&self.world.instance, &membership.seen);
        if own.schema() != seen.schema() {
            return Err(ProblemError::WrongDomain);
        }
        // Comparing a small problem with a large world would read all of the world.
        let is_small = 2 * own.object_count() <= seen.object_count();
        let base = if is_small { Instance::new(own.schema().clone()) } else { seen.clone() };
        self.move_to(rebased(own, &base, seen, |edit| match *edit {
            Edit::Removed(_) | Edit::Fact(_, false) | Edit::Enabled(_, true) => false,
            Edit::Function { predicate, .. } => own.is_computed(predicate),
            Edit::Number(ref number) => own.stated(number).is_some(),
            _ => true,
        }));
        self.membership = Some(membership);
        Ok(())
    }

    /// Takes in what its shared world has been told.
    #[inline]
    pub(super) fn catch_up(&mut self) {
        let is_behind =
            |it: &&mut Membership| it.common.version.load(Ordering::Acquire) != it.version;
        let Some(Membership { common, version, seen }) = self.membership.as_mut().filter(is_behind)
        else {
            return;
        };
        let (own, state) = (&self.world.instance, common.lock());
        let (now, latest) = (state.problem.clone(), common.version.load(Ordering::Acquire));
        let is_overruled = |atom: &Atom| {
            now.same_atom(own, atom).is_some_and(|it| state.told_at(&it) > Some(*version))
        };
        let next = rebased(own, seen, &now, |edit| match edit {
            Edit::Fact(atom, _) | Edit::Cost(atom) | Edit::Number(atom) => !is_overruled(atom),
            // To mark the world's function as stale does not make it the agent's own.
            &Edit::Function { predicate, .. } if own.shares_function(seen, predicate) => {
                now.changed_functions(seen).all(|changed| changed != predicate)
            }
            _ => true,
        });
        drop(state);
        (*version, *seen) = (latest, now);
        self.move_to(next);
    }
}

impl<D: Domain> Clone for SharedWorld<D> {
    fn clone(&self) -> Self {
        Self { common: self.common.clone(), domain: self.domain }
    }
}

impl<D: Domain> fmt::Debug for SharedWorld<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SharedWorld").field(&self.problem()).finish()
    }
}
