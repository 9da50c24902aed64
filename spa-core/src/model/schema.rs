//! A schema is a domain as tables: types, constants, predicates and actions (section 3.1).

use std::collections::{HashMap, HashSet};
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use super::{
    ActionId, Args, Atom, Condition, Identity, Notation, ObjectId, PredicateId, TypeId, limits,
};
use crate::ProblemError;

/// A domain as a front end hands it over, with every id in range and every arity right.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Declarations {
    pub name: String,
    pub notation: Notation,
    pub types: Vec<Type>,
    /// All distinct. A constant's position is its [`ObjectId`] in every problem.
    pub constants: Vec<Identity>,
    pub predicates: Vec<Predicate>,
    pub actions: Vec<Action>,
}

/// A type. A union such as PDDL's `either` is a type that is a parent of its members.
#[derive(Clone, Debug, PartialEq)]
pub struct Type {
    pub name: String,
    pub parents: Vec<TypeId>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub name: String,
    pub ty: TypeId,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Predicate {
    pub name: String,
    pub parameters: Vec<Parameter>,
    /// A cost table is a predicate whose facts each carry a number.
    pub is_cost_table: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Term {
    /// A position among the action's parameters.
    Parameter(u8),
    Constant(ObjectId),
}

/// A predicate applied to terms.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pattern {
    pub predicate: PredicateId,
    pub terms: Vec<Term>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Precondition {
    pub pattern: Pattern,
    pub positive: bool,
}

/// `left == right`, or `left != right`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Equality {
    pub left: Term,
    pub right: Term,
    pub equal: bool,
}

/// An action. Its deletes happen before its adds.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Action {
    pub name: String,
    pub parameters: Vec<Parameter>,
    /// In [`Tables`] this also holds each of `cost_entries`: a step whose cost is not stated cannot
    /// run, and so no search has to know about cost tables.
    pub preconditions: Vec<Precondition>,
    pub equalities: Vec<Equality>,
    pub adds: Vec<Pattern>,
    pub deletes: Vec<Pattern>,
    /// A step costs this, plus each of `cost_entries`.
    pub fixed_cost: f64,
    pub cost_entries: Vec<Pattern>,
}

impl Term {
    /// The parameters among some terms, one bit each.
    pub fn parameters(terms: &[Self]) -> u64 {
        terms.iter().fold(0, |set, term| match term {
            Self::Parameter(at) => set | 1 << at,
            Self::Constant(_) => set,
        })
    }

    #[inline]
    pub fn bind(self, args: &[ObjectId]) -> ObjectId {
        match self {
            Self::Parameter(at) => args[usize::from(at)],
            Self::Constant(object) => object,
        }
    }
}

impl Pattern {
    /// The atom that this stands for in a step with these arguments.
    #[inline]
    pub fn bind(&self, args: &[ObjectId]) -> Atom {
        let mut bound = Args::new();
        for term in &self.terms {
            bound.push(term.bind(args));
        }
        Atom { predicate: self.predicate, args: bound }
    }

    /// The arguments of that atom.
    #[inline]
    pub fn objects(&self, args: &[ObjectId]) -> impl ExactSizeIterator<Item = ObjectId> + Clone {
        self.terms.iter().map(move |term| term.bind(args))
    }
}

impl Precondition {
    pub(crate) fn bind(&self, args: &[ObjectId]) -> Condition {
        Condition { atom: self.pattern.bind(args), positive: self.positive }
    }
}

impl Action {
    /// What a step with these arguments needs.
    pub(crate) fn needs(&self, args: &[ObjectId]) -> impl Iterator<Item = Condition> {
        self.preconditions.iter().map(|needed| needed.bind(args))
    }

    /// What is true after a step with these arguments because of it. An add beats a delete.
    pub(crate) fn gives(&self, args: &[ObjectId]) -> impl Iterator<Item = Condition> {
        let adds = self.adds.iter().map(|add| add.bind(args));
        let added: Vec<Atom> = adds.clone().collect();
        let deletes = self.deletes.iter().map(|delete| delete.bind(args));
        let deletes = deletes.filter(move |atom| !added.contains(atom));
        let signed = |positive| move |atom| Condition { atom, positive };
        deletes.map(signed(false)).chain(adds.map(signed(true)))
    }
}

impl Equality {
    #[inline]
    pub fn holds(&self, args: &[ObjectId]) -> bool {
        (self.left.bind(args) == self.right.bind(args)) == self.equal
    }
}

/// Checked declarations, and what follows from them. No list in an action repeats an entry.
#[derive(Debug)]
pub struct Tables {
    declarations: Declarations,
    /// For each type, itself and every type below it, sorted.
    subtypes: Vec<Vec<TypeId>>,
    /// For each predicate, the deletes and then the adds on it, as action and position.
    effects: Vec<[Vec<(ActionId, usize)>; 2]>,
    /// For each delete of each action, the precondition that has the same pattern.
    needed_deletes: Vec<Vec<Option<usize>>>,
    arity: usize,
    parameters: usize,
}

impl Tables {
    /// Refuses declarations that pass one of the [`limits`].
    pub fn new(mut declarations: Declarations) -> Result<Self, ProblemError> {
        let Declarations { types, constants, predicates, actions, .. } = &mut declarations;
        let arity = predicates.iter().map(|p| p.parameters.len()).max().unwrap_or(0);
        let parameters = actions.iter().map(|a| a.parameters.len()).max().unwrap_or(0);
        let size = |a: &Action| {
            a.preconditions.len() + a.adds.len() + a.deletes.len() + a.cost_entries.len()
        };
        let conditions = actions.iter().map(size).max().unwrap_or(0);
        for (count, limit, what) in [
            (types.len(), limits::TYPES, "types"),
            (constants.len(), limits::OBJECTS, "constants"),
            (predicates.len(), limits::PREDICATES, "predicates"),
            (actions.len(), limits::ACTIONS, "actions"),
            (arity, limits::ARITY, "arguments of a predicate"),
            (parameters, limits::PARAMETERS, "parameters of an action"),
            (conditions, limits::CONDITIONS, "preconditions and effects of an action"),
        ] {
            if count > limit {
                return Err(ProblemError::TooMany { what, limit });
            }
        }
        let mut effects = vec![[Vec::new(), Vec::new()]; predicates.len()];
        for (id, action) in actions.iter_mut().enumerate() {
            check_cost(action.fixed_cost, || action.name.clone())?;
            let stated = action.cost_entries.iter().cloned();
            let stated = stated.map(|pattern| Precondition { pattern, positive: true });
            action.preconditions.extend(stated);
            drop_repeats(&mut action.preconditions);
            for (side, patterns) in [&mut action.deletes, &mut action.adds].into_iter().enumerate()
            {
                drop_repeats(patterns);
                for (at, pattern) in patterns.iter().enumerate() {
                    effects[pattern.predicate.index()][side].push((ActionId::new(id), at));
                }
            }
        }
        let (subtypes, needed_deletes) =
            (subtypes(types), actions.iter().map(needed_deletes).collect());
        Ok(Self { subtypes, declarations, effects, needed_deletes, arity, parameters })
    }

    #[inline]
    pub fn action(&self, id: ActionId) -> &Action {
        &self.actions[id.index()]
    }

    #[inline]
    pub fn predicate(&self, id: PredicateId) -> &Predicate {
        &self.predicates[id.index()]
    }

    pub fn action_ids(&self) -> impl Iterator<Item = ActionId> + use<> {
        (0..self.actions.len()).map(ActionId::new)
    }

    /// `ty` and every type below it.
    pub fn subtypes(&self, ty: TypeId) -> &[TypeId] {
        &self.subtypes[ty.index()]
    }

    /// Whether an object of type `ty` may stand where `wanted` is asked for.
    #[inline]
    pub fn is_a(&self, ty: TypeId, wanted: TypeId) -> bool {
        ty == wanted || self.subtypes(wanted).binary_search(&ty).is_ok()
    }

    /// The adds (`positive`) or deletes on a predicate, as action and position in its list.
    #[inline]
    pub fn effects_on(&self, predicate: PredicateId, positive: bool) -> &[(ActionId, usize)] {
        &self.effects[predicate.index()][usize::from(positive)]
    }

    /// For each delete of an action, the position of the precondition that has the same pattern.
    #[inline]
    pub fn needed_deletes(&self, id: ActionId) -> &[Option<usize>] {
        &self.needed_deletes[id.index()]
    }

    /// Whether no action changes the predicate.
    #[inline]
    pub fn is_static(&self, predicate: PredicateId) -> bool {
        self.effects[predicate.index()].iter().all(Vec::is_empty)
    }

    pub(super) fn widest_predicate(&self) -> usize {
        self.arity
    }

    pub(super) fn widest_action(&self) -> usize {
        self.parameters
    }
}

impl Deref for Tables {
    type Target = Declarations;

    #[inline]
    fn deref(&self) -> &Declarations {
        &self.declarations
    }
}

pub(super) fn check_cost(cost: f64, entry: impl FnOnce() -> String) -> Result<(), ProblemError> {
    if (0.0..=limits::COST).contains(&cost) {
        Ok(())
    } else {
        Err(ProblemError::InvalidCost { entry: entry(), cost })
    }
}

fn drop_repeats<T: Clone + Eq + Hash>(items: &mut Vec<T>) {
    let mut seen = HashSet::new();
    items.retain(|item| seen.insert(item.clone()));
}

fn needed_deletes(action: &Action) -> Vec<Option<usize>> {
    let needs: HashMap<_, _> =
        action.preconditions.iter().map(|need| &need.pattern).zip(0..).collect();
    action.deletes.iter().map(|delete| needs.get(delete).copied()).collect()
}

fn subtypes(types: &[Type]) -> Vec<Vec<TypeId>> {
    let mut below = vec![Vec::new(); types.len()];
    for ty in (0..types.len()).map(TypeId::new) {
        let mut pending = vec![ty];
        while let Some(above) = pending.pop() {
            if below[above.index()].last() != Some(&ty) {
                below[above.index()].push(ty);
                pending.extend(&types[above.index()].parents);
            }
        }
    }
    below
}

/// A handle to [`Tables`]. Two are equal when their declarations are.
#[derive(Clone)]
pub enum Schema {
    /// From `domain!`. Threads that share it touch no reference count.
    Static(&'static Tables),
    Shared(Arc<Tables>),
}

impl Deref for Schema {
    type Target = Tables;

    #[inline]
    fn deref(&self) -> &Tables {
        match self {
            Self::Static(tables) => tables,
            Self::Shared(tables) => tables,
        }
    }
}

impl PartialEq for Schema {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq::<Tables>(&**self, &**other) || self.declarations == other.declarations
    }
}

// Costs are never NaN.
impl Eq for Schema {}

impl Hash for Schema {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.actions.len().hash(hasher);
    }
}

impl std::fmt::Debug for Schema {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.name)
    }
}
