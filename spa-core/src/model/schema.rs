//! A schema is a domain as tables: types, constants, predicates and actions (section 3.1).

use std::collections::HashSet;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use super::action::{Action, Parameter, Precondition};
use super::normal::{NormalAction, declared_effects};
use super::{ActionId, Identity, Notation, PredicateId, TypeId, limits};
use crate::ProblemError;

/// A domain as a front end hands it over, with every id in range and every arity right.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Declarations {
    pub name: String,
    pub notation: Notation,
    pub types: Vec<Type>,
    /// All distinct. A constant's position is its [`ObjectId`](super::ObjectId) in every problem.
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
pub struct Predicate {
    pub name: String,
    pub parameters: Vec<Parameter>,
    /// A cost table is a predicate whose facts each carry a number.
    pub is_cost_table: bool,
}

/// Checked declarations, and what follows from them. No list in an action repeats an entry.
#[derive(Debug)]
pub struct Tables {
    declarations: Declarations,
    /// For each type, itself and every type below it, sorted.
    subtypes: Vec<Vec<TypeId>>,
    /// For each predicate, the deletes and then the adds on it, as action and position.
    effects: Vec<[Vec<(ActionId, usize)>; 2]>,
    normal: Vec<NormalAction>,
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
            drop_repeats(&mut action.adds);
            drop_repeats(&mut action.deletes);
            for (at, (pattern, positive)) in declared_effects(action).enumerate() {
                effects[pattern.predicate.index()][usize::from(positive)]
                    .push((ActionId::new(id), at));
            }
        }
        let is_static = |id: PredicateId| effects[id.index()].iter().all(Vec::is_empty);
        let normal = actions.iter().map(|action| NormalAction::new(action, is_static)).collect();
        let subtypes = subtypes(types);
        Ok(Self { subtypes, declarations, effects, normal, arity, parameters })
    }

    #[inline]
    pub fn action(&self, id: ActionId) -> &Action {
        &self.actions[id.index()]
    }

    #[inline]
    pub fn normal(&self, id: ActionId) -> &NormalAction {
        &self.normal[id.index()]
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

    /// The adds (`positive`) or deletes on a predicate, as action and position among its normal
    /// effects.
    #[inline]
    pub fn effects_on(&self, predicate: PredicateId, positive: bool) -> &[(ActionId, usize)] {
        &self.effects[predicate.index()][usize::from(positive)]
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
