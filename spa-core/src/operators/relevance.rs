//! Backward relevance, by predicate: which changes to a problem could open a way to some goals.

use crate::model::Formula;
use crate::model::{
    ActionId, Atom, Condition, Direction, Instance, NormalAction, Operation, PredicateId, Term,
    TypeId,
};

/// A change that may allow a plan which was not possible before.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Change<'a> {
    /// A fact had the other value, and now has this one.
    Fact(&'a Atom, bool),
    /// A number or an entry of a cost table has moved this way.
    Number(&'a Atom, Direction),
    /// Any fact of a computed predicate may have another value.
    Stale(PredicateId),
    NewObject(TypeId),
    /// The action is switched on, or a bar on one of its steps is lifted.
    Allowed(ActionId),
}

/// What some goals depend on, through any chain of actions.
#[derive(Debug)]
pub(crate) struct Relevance {
    /// By predicate and sign. For a number, `true` stands for more and `false` for less.
    conditions: Vec<[bool; 2]>,
    actions: Vec<bool>,
    /// The types whose objects a relevant action can use although no true fact names them.
    types: Vec<bool>,
}

impl Relevance {
    pub fn new(world: &Instance, goals: impl IntoIterator<Item = Condition>) -> Self {
        let schema = world.schema();
        let mut conditions = vec![[false; 2]; schema.predicates.len()];
        let mut actions = vec![false; schema.ids_with_helpers().count()];
        // A new object can change what any quantifier says.
        let mut types = vec![world.is_adl(); schema.types.len()];
        let mut pending = Vec::new();
        for goal in goals {
            match world.is_inferred(&goal.atom) {
                true => want_formula(&goal.formula(), true, &mut pending),
                false => pending.push(goal.kind()),
            }
        }
        while let Some((predicate, value)) = pending.pop() {
            if std::mem::replace(&mut conditions[predicate.index()][usize::from(value)], true) {
                continue;
            }
            schema
                .rules_of(predicate)
                .for_each(|rule| want_formula(&rule.body, value, &mut pending));
            let givers =
                schema.effects_on(predicate, value).iter().chain(schema.assignments_to(predicate));
            for id in givers.flat_map(|&(id, _)| [id, schema.parent(id)]) {
                if !std::mem::replace(&mut actions[id.index()], true) && world.is_enabled(id) {
                    let needs = schema.normal(id).preconditions.iter();
                    pending.extend(needs.map(|need| (need.pattern.predicate, need.positive)));
                    let action = schema.action(id);
                    action.formulas.iter().for_each(|it| want_formula(it, true, &mut pending));
                    // An effect may have to be kept from firing, or its numbers within their ranges.
                    for effect in &action.conditional_effects {
                        let read = effect.condition.patterns().chain(
                            effect
                                .assignments
                                .iter()
                                .flat_map(|it| it.value.numbers().chain([&it.number])),
                        );
                        want(read.map(|it| (it.predicate, Direction::BOTH)), &mut pending);
                    }
                    if schema.is_numeric() {
                        want(numbers_read(world, id), &mut pending);
                    }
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
            Change::Fact(atom, value) => self.wants(atom.predicate, value),
            Change::Number(atom, way) => [(true, Direction::UP), (false, Direction::DOWN)]
                .iter()
                .any(|&(value, it)| way.meets(it) && self.wants(atom.predicate, value)),
            Change::Stale(predicate) => self.conditions[predicate.index()].contains(&true),
            Change::NewObject(ty) => self.types[ty.index()],
            Change::Allowed(action) => self.includes(action),
        }
    }

    #[inline]
    pub fn wants(&self, predicate: PredicateId, value: bool) -> bool {
        self.conditions[predicate.index()][usize::from(value)]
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

fn want(
    numbers: impl Iterator<Item = (PredicateId, Direction)>,
    pending: &mut Vec<(PredicateId, bool)>,
) {
    for (number, way) in numbers {
        pending.extend(way.meets(Direction::UP).then_some((number, true)));
        pending.extend(way.meets(Direction::DOWN).then_some((number, false)));
    }
}

/// The ways in which numbers can move so that an action may run, or gives something else.
fn numbers_read(world: &Instance, id: ActionId) -> impl Iterator<Item = (PredicateId, Direction)> {
    let action = world.schema().action(id);
    let mut read: Vec<_> = action.comparisons.iter().flat_map(|it| it.directions()).collect();
    read.extend(action.variable_cost.iter().flat_map(|it| it.directions(Direction::BOTH)));
    for assignment in &action.assignments {
        read.extend(assignment.value.directions(Direction::BOTH));
        // The old value counts if the new one could leave the range, or be undefined.
        let (range, amount) =
            (world.schema().range(assignment.number.predicate), &assignment.value);
        let mut moves = amount.as_constant().map_or(Direction::BOTH, Direction::of);
        if amount.is_never_negative(|it| world.schema().predicate(it.predicate).is_cost_table()) {
            moves = Direction::UP;
        }
        let helps = match assignment.operation {
            None => continue,
            _ if !range.contains(range.unstated.0) => Direction::BOTH,
            Some(Operation::Add) => moves.reversed(),
            Some(Operation::Subtract) => moves,
            Some(_) => Direction::BOTH,
        };
        let bounds = range.bounds().map(|(relation, _)| relation.direction());
        let is_exact = assignment.is_additive() && range.contains(range.unstated.0);
        let ways = bounds.filter(|way| way.meets(helps)).chain((!is_exact).then_some(helps));
        read.extend(ways.map(|way| (assignment.number.clone(), way)));
    }
    read.into_iter().map(|(pattern, way)| (pattern.predicate, way))
}

/// Takes in what helps a formula to have a value.
fn want_formula(formula: &Formula, value: bool, pending: &mut Vec<(PredicateId, bool)>) {
    pending.extend(formula.facts().map(|it| (it.pattern.predicate, it.positive == value)));
    let numbers = formula.comparisons().flat_map(|it| it.directions());
    want(
        numbers.map(|(it, way)| (it.predicate, if value { way } else { way.reversed() })),
        pending,
    );
}
