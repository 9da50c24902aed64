//! A schema is a domain as tables: types, constants, predicates and actions (section 3.1).

use super::composition::{Context, compose};
use super::{Access, Call, Phase};
use super::{ConditionalEffect, Formula, Rule, Strata, helpers};
use std::collections::HashSet;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use super::action::{Action, Parameter, Pattern, Precondition};
use super::normal::{NormalAction, declared_effects};
use super::{
    ActionId, Constant, Expression, Identity, Notation, PredicateId, Relation, TypeId, limits,
};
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
    /// None depends on its own negation.
    pub rules: Vec<Rule>,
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
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Fact,
    /// Its facts follow from rules, and are never stated or changed.
    Derived,
    /// A predicate whose facts each carry a cost.
    CostTable,
    /// A numeric fluent. It has no facts, and a value for each list of arguments.
    Number(Range),
}

/// The values that a number may have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub least: Constant,
    pub most: Constant,
    /// Its value where a problem states none: 0, or in PDDL undefined.
    pub unstated: Constant,
}

impl Range {
    pub const fn new(least: f64, most: f64) -> Self {
        Self { least: Constant(least), most: Constant(most), unstated: Constant(0.0) }
    }

    pub const ANY: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);
    pub const PDDL: Self = Self { unstated: Constant(f64::NAN), ..Self::ANY };

    pub const fn contains(&self, value: f64) -> bool {
        value.is_finite()
            && Relation::AtLeast.holds(value - self.least.0)
            && Relation::AtMost.holds(value - self.most.0)
    }

    /// What a value must meet.
    pub fn bounds(&self) -> impl Iterator<Item = (Relation, f64)> + use<> {
        let both = [(Relation::AtLeast, self.least.0), (Relation::AtMost, self.most.0)];
        both.into_iter().filter(|(_, bound)| bound.is_finite())
    }
}

impl Predicate {
    /// Whether it has values and not facts, as a function of PDDL does.
    pub fn has_values(&self) -> bool {
        self.is_cost_table() || self.is_number()
    }

    #[inline]
    pub fn is_cost_table(&self) -> bool {
        matches!(self.kind, Kind::CostTable)
    }

    #[inline]
    pub fn is_number(&self) -> bool {
        matches!(self.kind, Kind::Number(_))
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
    /// For each number, the assignments to it, as action and position.
    assignments: Vec<Vec<(ActionId, usize)>>,
    /// For each number or cost table, whether an expression of an action reads it.
    is_read: Vec<bool>,
    is_numeric: bool,
    is_adl: bool,
    strata: Strata,
    /// By action: the [scope](ConditionalEffect::scope) of each conditional effect.
    scopes: Vec<Vec<Formula>>,
    /// Each with its parent: the whole ones, the projected ones, and the parts of durative actions.
    helpers: Vec<(Action, ActionId)>,
    projected: std::ops::Range<usize>,
    /// By action, the helper for its start. Those for its other phases and for its rest follow.
    starts: Vec<Option<ActionId>>,
    is_timed: bool,
    /// By predicate and by action. Both are empty unless it is timed.
    pools: Vec<Option<super::Operation>>,
    pub(super) accesses: Vec<Vec<Access<Pattern>>>,
    normal: Vec<NormalAction>,
    arity: usize,
    parameters: usize,
}

impl Tables {
    /// Refuses declarations that pass one of the [`limits`].
    pub fn new(mut declarations: Declarations) -> Result<Self, ProblemError> {
        let strata = Strata::new(&declarations);
        let (mut sizes, subtypes) =
            (check_limits(&declarations, &strata)?, subtypes(&declarations.types));
        let is_timed = declarations.actions.iter().any(|it| it.timing.is_some());
        if is_timed {
            let context =
                &Context { declarations: &declarations, subtypes: &subtypes, strata: &strata };
            let whole = |it: &Action| {
                it.timing.as_ref().map_or_else(|| it.clone(), |timing| compose(it, timing, context))
            };
            declarations.actions = declarations.actions.iter().map(whole).collect();
            sizes = check_limits(&declarations, &strata)?;
        }
        let (arity, parameters) = sizes;
        let Declarations { predicates, actions, rules, .. } = &mut declarations;
        let mut helpers = Vec::new();
        for (id, action) in actions.iter_mut().enumerate() {
            check_cost(action.fixed_cost, || action.name.clone())?;
            tidy(action, predicates);
            action
                .timing
                .iter_mut()
                .flat_map(|it| &mut it.phases)
                .for_each(|it| tidy(it, predicates));
            for effect in &action.conditional_effects {
                let mut helper = helpers::whole(action, effect);
                tidy(&mut helper, predicates);
                helpers.push((helper, ActionId::new(id)));
            }
        }
        let conditional = || actions.iter().flat_map(|action| &action.conditional_effects);
        let projected =
            helpers.iter().zip(conditional()).filter(|(_, effect)| !effect.adds.is_empty());
        let projected: Vec<_> = projected
            .map(|((it, parent), effect)| (helpers::projected(it, effect), *parent))
            .collect();
        let whole = || actions.iter().chain(helpers.iter().map(|helper| &helper.0));
        let mut effects = vec![[Vec::new(), Vec::new()]; predicates.len()];
        let mut assignments = vec![Vec::new(); predicates.len()];
        for (action, id) in whole().zip((0..).map(ActionId)) {
            for (at, assignment) in action.assignments.iter().enumerate() {
                assignments[assignment.number.predicate.index()].push((id, at));
            }
            for (at, (pattern, positive)) in declared_effects(action).enumerate() {
                effects[pattern.predicate.index()][usize::from(positive)].push((id, at));
            }
        }
        let formulas =
            actions.iter().flat_map(Action::conditions).chain(rules.iter().map(|rule| &rule.body));
        let compared: Vec<_> = formulas.flat_map(Formula::comparisons).collect();
        let is_table = |it: &Pattern| predicates[it.predicate.index()].is_cost_table();
        let is_numeric = !compared.is_empty()
            || whole().any(|action| {
                !(action.comparisons.is_empty() && action.assignments.is_empty())
                    || action
                        .variable_cost
                        .as_ref()
                        .is_some_and(|it| !it.is_never_negative(is_table))
            });
        let mut is_read = vec![false; predicates.len()];
        let read = whole()
            .filter(|_| is_numeric)
            .flat_map(Action::expressions)
            .flat_map(Expression::numbers);
        read.chain(compared.iter().flat_map(|it| it.numbers()))
            .for_each(|it| is_read[it.predicate.index()] = true);
        let is_static = |id: PredicateId| {
            effects[id.index()].iter().all(Vec::is_empty)
                && predicates[id.index()].kind != Kind::Derived
        };
        let first_projected = actions.len() + helpers.len();
        let mut others = projected;
        let (projected, mut starts) = (first_projected..first_projected + others.len(), Vec::new());
        for (action, id) in actions.iter().zip((0..).map(ActionId)) {
            starts.push(
                action.timing.as_ref().map(|_| ActionId::new(first_projected + others.len())),
            );
            let parts =
                action.timing.iter().flat_map(|it| it.phases.iter().cloned().chain([it.rest()]));
            others.extend(parts.map(|part| (part, id)));
        }
        helpers.append(&mut others);
        let all = || actions.iter().chain(helpers.iter().map(|helper| &helper.0));
        let normal = all().map(|action| NormalAction::new(action, is_static)).collect();
        let scopes =
            all().map(|it| it.conditional_effects.iter().map(ConditionalEffect::scope).collect());
        let (scopes, is_adl) = (scopes.collect(), all().any(Action::is_adl));
        let mut tables = Self {
            subtypes,
            declarations,
            effects,
            assignments,
            is_read,
            is_numeric,
            is_adl,
            strata,
            scopes,
            helpers,
            projected,
            starts,
            is_timed,
            pools: Vec::new(),
            accesses: Vec::new(),
            normal,
            arity,
            parameters,
        };
        if is_timed {
            tables.pools = tables.find_pools();
            tables.accesses = tables.find_accesses();
        }
        Ok(tables)
    }

    #[inline]
    pub fn action(&self, id: ActionId) -> &Action {
        self.actions
            .get(id.index())
            .unwrap_or_else(|| &self.helpers[id.index() - self.actions.len()].0)
    }

    /// The declared action that an action is, or is a [helper](helpers) of.
    #[inline]
    pub fn parent(&self, id: ActionId) -> ActionId {
        id.index().checked_sub(self.actions.len()).map_or(id, |at| self.helpers[at].1)
    }

    /// The step that a step of a whole helper is a part of.
    pub(crate) fn step_of(&self, call: &Call) -> Call {
        let action = self.parent(call.action);
        Call { action, args: call.args[..self.action(action).parameters.len()].into() }
    }

    /// Whether any action is durative.
    #[inline]
    pub fn is_timed(&self) -> bool {
        self.is_timed
    }

    /// If a number is a [pool](super::pool), 1 if borrowing raises it and -1 if that lowers it.
    pub fn lending(&self, number: PredicateId) -> Option<f64> {
        let operation = (*self.pools.get(number.index())?)?;
        Some(operation.apply(0.0, 1.0))
    }

    /// One phase of a step. A step without a duration is all start.
    pub(crate) fn phase(&self, call: &Call, phase: Phase) -> Call {
        self.part(call, phase as u32)
    }

    /// The [rest](super::Timing::rest) of a step that has started. One without a duration is all rest.
    pub(crate) fn rest(&self, call: &Call) -> Call {
        self.part(call, Phase::ALL.len() as u32)
    }

    fn part(&self, Call { action, args }: &Call, nth: u32) -> Call {
        let action = self.starts[action.index()].map_or(*action, |start| ActionId(start.0 + nth));
        Call { action, args: args.clone() }
    }

    /// The declared actions, and a helper for each conditional effect.
    pub(crate) fn ids_with_helpers(&self) -> impl Iterator<Item = ActionId> + use<> {
        (0..self.projected.start).map(ActionId::new)
    }

    /// The declared actions, and the helpers that are enough to reach every fact.
    pub(crate) fn ids_to_ground(&self) -> impl Iterator<Item = ActionId> + use<> {
        self.action_ids().chain(self.projected.clone().map(ActionId::new))
    }

    /// Each with its scope.
    pub(crate) fn conditional_effects(
        &self,
        id: ActionId,
    ) -> impl Iterator<Item = (&ConditionalEffect, &Formula)> {
        self.action(id)
            .conditional_effects
            .iter()
            .zip(self.scopes.get(id.index()).into_iter().flatten())
    }

    /// Whether any action has a formula or a conditional effect.
    #[inline]
    pub fn is_adl(&self) -> bool {
        self.is_adl
    }

    #[inline]
    pub fn is_derived(&self, predicate: PredicateId) -> bool {
        self.predicates.get(predicate.index()).is_some_and(|it| matches!(it.kind, Kind::Derived))
    }

    pub fn rules_of(&self, predicate: PredicateId) -> impl Iterator<Item = &Rule> {
        self.strata.rules.get(predicate.index()).into_iter().flatten().map(|&at| &self.rules[at])
    }

    /// The cycle of rules that a predicate is on, if it is recursive.
    pub(crate) fn cycle(&self, predicate: PredicateId) -> Option<u32> {
        *self.strata.cycles.get(predicate.index())?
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
    /// effects. A conditional one is listed as its helper's.
    #[inline]
    pub fn effects_on(&self, predicate: PredicateId, positive: bool) -> &[(ActionId, usize)] {
        &self.effects[predicate.index()][usize::from(positive)]
    }

    /// Whether no action changes the predicate. What is derived may change all the same.
    #[inline]
    pub fn is_static(&self, predicate: PredicateId) -> bool {
        self.effects[predicate.index()].iter().all(Vec::is_empty)
    }

    /// The assignments to a number, as action and position.
    pub fn assignments_to(&self, number: PredicateId) -> &[(ActionId, usize)] {
        self.assignments.get(number.index()).map_or(&[], Vec::as_slice)
    }

    /// Whether an action changes the number.
    #[inline]
    pub fn is_assigned(&self, number: PredicateId) -> bool {
        !self.assignments_to(number).is_empty()
    }

    /// Whether an expression of an action reads a number or cost table, in a numeric domain.
    pub(super) fn is_read(&self, number: PredicateId) -> bool {
        self.is_read[number.index()]
    }

    /// Whether any action compares or assigns, or has a cost that might keep it from running.
    #[inline]
    pub fn is_numeric(&self) -> bool {
        self.is_numeric
    }

    pub fn range(&self, number: PredicateId) -> Range {
        if let Kind::Number(range) = self.predicate(number).kind { range } else { Range::ANY }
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

/// Gives the most arguments of a predicate, and the most parameters of an action.
fn check_limits(
    declarations: &Declarations,
    strata: &Strata,
) -> Result<(usize, usize), ProblemError> {
    let Declarations { types, constants, predicates, actions, rules, .. } = declarations;
    let most = |size: fn(&Action) -> usize| actions.iter().map(size).max().unwrap_or(0);
    let (arity, parameters) = (
        predicates.iter().map(|p| p.parameters.len()).max().unwrap_or(0),
        most(|a| a.parameters.len()),
    );
    let conditions =
        most(|a| a.preconditions.len() + a.adds.len() + a.deletes.len() + a.cost_entries.len());
    let variables = most(|a| {
        let effects =
            a.conditional_effects.iter().map(|it| it.variables.len() + it.condition.depth().1);
        a.parameters.len()
            + a.formulas.iter().map(|it| it.depth().1).chain(effects).max().unwrap_or(0)
    });
    let variables =
        rules.iter().map(|it| it.types.len() + it.body.depth().1).fold(variables, usize::max);
    let depth =
        most(|a| a.conditions().map(|it| it.depth().0).max().unwrap_or(0)).max(strata.depth);
    for (count, limit, what) in [
        (
            most(|a| a.expressions().map(|it| it.0.len()).sum()),
            limits::TOKENS,
            "operands and operations in an action",
        ),
        (types.len(), limits::TYPES, "types"),
        (constants.len(), limits::OBJECTS, "constants"),
        (predicates.len(), limits::PREDICATES, "predicates"),
        (actions.len(), limits::ACTIONS, "actions"),
        (arity, limits::ARITY, "arguments of a predicate"),
        (parameters, limits::PARAMETERS, "parameters of an action"),
        (variables, limits::PARAMETERS, "parameters and variables at one place"),
        (conditions, limits::CONDITIONS, "preconditions and effects of an action"),
        (depth, limits::DEPTH, "levels of nesting in a condition or a chain of rules"),
    ] {
        if count > limit {
            return Err(ProblemError::TooMany { what, limit });
        }
    }
    Ok((arity, parameters))
}

/// Puts an action's preconditions as [`Action`] says that they are in the tables.
fn tidy(action: &mut Action, predicates: &[Predicate]) {
    let kind = |pattern: &Pattern| predicates[pattern.predicate.index()].kind;
    let read = action.expressions().flat_map(Expression::numbers);
    let tabled =
        read.filter(|it| it.predicate != PredicateId::DURATION && kind(it) == Kind::CostTable);
    let stated = action.cost_entries.iter().chain(tabled).cloned();
    let stated: Vec<_> = stated.map(|pattern| Precondition { pattern, positive: true }).collect();
    action.preconditions.extend(stated);
    let derived = action.preconditions.extract_if(.., |it| kind(&it.pattern) == Kind::Derived);
    action.formulas.extend(derived.map(Formula::Fact));
    drop_repeats(&mut action.preconditions);
    drop_repeats(&mut action.adds);
    drop_repeats(&mut action.deletes);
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
