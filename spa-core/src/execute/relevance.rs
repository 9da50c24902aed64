//! Backward relevance, by predicate: which changes to a problem could open a way to some goals.

use std::collections::HashMap;

use crate::model::{ActionId, Atom, Condition, Instance, NormalAction, Term, TypeId};

/// A change that may allow a plan which was not possible before.
#[derive(Clone, Copy, Debug)]
pub(super) enum Change<'a> {
    /// A fact had the other value, and now has this one.
    Fact(&'a Atom, bool),
    NewObject(TypeId),
    /// The action is switched on, or a bar on one of its steps is lifted.
    Allowed(ActionId),
}

/// What some goals depend on, through any chain of actions.
#[derive(Debug)]
pub(super) struct Relevance {
    /// By predicate and sign.
    conditions: Vec<[bool; 2]>,
    actions: Vec<bool>,
    /// The types whose objects a relevant action can use although no true fact names them.
    types: Vec<bool>,
}

impl Relevance {
    pub fn new(world: &Instance, goals: impl IntoIterator<Item = Condition>) -> Self {
        let schema = world.schema();
        let mut conditions = vec![[false; 2]; schema.predicates.len()];
        let mut actions = vec![false; schema.actions.len()];
        let mut types = vec![false; schema.types.len()];
        let mut pending = Vec::from_iter(goals.into_iter().map(|it| it.kind()));
        while let Some((predicate, value)) = pending.pop() {
            if std::mem::replace(&mut conditions[predicate.index()][usize::from(value)], true) {
                continue;
            }
            for &(id, _) in schema.effects_on(predicate, value) {
                if !std::mem::replace(&mut actions[id.index()], true) && world.is_enabled(id) {
                    let needs = schema.normal(id).preconditions.iter();
                    pending.extend(needs.map(|need| (need.pattern.predicate, need.positive)));
                    for ty in free_types(schema.normal(id)).flat_map(|ty| schema.subtypes(ty)) {
                        types[ty.index()] = true;
                    }
                }
            }
        }
        Self { conditions, actions, types }
    }

    pub fn could_help(&self, change: Change) -> bool {
        match change {
            Change::Fact(atom, value) => {
                self.conditions[atom.predicate.index()][usize::from(value)]
            }
            Change::NewObject(ty) => self.types[ty.index()],
            Change::Allowed(action) => self.includes(action),
        }
    }

    pub fn includes(&self, action: ActionId) -> bool {
        self.actions[action.index()]
    }
}

/// The types of the parameters that no positive precondition names.
fn free_types(action: &NormalAction) -> impl Iterator<Item = TypeId> {
    let needs = action.preconditions.iter().filter(|need| need.positive);
    let named = needs.fold(0, |set, need| set | Term::parameters(&need.pattern.terms));
    action.types.iter().zip(0..).filter(move |(_, at)| named >> at & 1 == 0).map(|(&ty, _)| ty)
}

/// Whether the world has changed, since a search began, in a way that could help it.
#[derive(Debug)]
pub(super) struct Doubt {
    relevance: Relevance,
    /// Relevant facts that differ, and whether that helps. One that changes back is no change.
    flipped: HashMap<Atom, bool>,
    helpful_flips: usize,
    is_lasting: bool,
}

impl Doubt {
    /// For a search on `problem`.
    pub fn new(problem: &Instance) -> Self {
        let relevance = Relevance::new(problem, problem.goals());
        Self { relevance, flipped: HashMap::new(), helpful_flips: 0, is_lasting: false }
    }

    pub fn is_raised(&self) -> bool {
        self.is_lasting || self.helpful_flips > 0
    }

    pub fn raise(&mut self) {
        self.is_lasting = true;
    }

    pub fn notice(&mut self, change: Change) {
        let helps = self.relevance.could_help(change);
        match change {
            Change::Fact(atom, value) if !self.is_lasting => {
                if let Some(helped) = self.flipped.remove(atom) {
                    self.helpful_flips -= usize::from(helped);
                } else if helps || self.relevance.could_help(Change::Fact(atom, !value)) {
                    self.flipped.insert(atom.clone(), helps);
                    self.helpful_flips += usize::from(helps);
                }
            }
            _ => self.is_lasting |= helps,
        }
    }

    /// Keeps later changes from cancelling those so far: a step has built on them, or ids are new.
    pub fn commit(&mut self) {
        self.is_lasting = self.is_raised();
        self.flipped.clear();
        self.helpful_flips = 0;
    }
}
