//! A durative action is planned as one step, its start and its end composed. What comes after the start
//! is regressed through the start's effects (Rintanen 2008), so the step does what it would do if
//! nothing overlapped it.
//!
//! A recursive rule, a conditional assignment and a formula of great size are not regressed. The timed
//! checker refuses a plan for which that matters.

use super::{
    Action, Assignment, Comparison, ConditionalEffect, Declarations, Equality, Expression, Formula,
    Kind, Pattern, PredicateId, Relation, Strata, Term, Timing, TypeId, limits,
};

/// The parts and operands that regression may add to one action.
const MOST_GROWTH: usize = 2048;

/// What composition needs to know of a domain.
pub(super) struct Context<'a> {
    pub declarations: &'a Declarations,
    pub subtypes: &'a [Vec<TypeId>],
    pub strata: &'a Strata,
}

/// Gives an action the conditions and effects of its phases together, in place of any that it has.
pub(super) fn compose(action: &Action, timing: &Timing, context: &Context) -> Action {
    let [start, _, end] = &timing.phases;
    let (duration, types) = (timing.duration(), action.parameters.iter().map(|it| it.ty).collect());
    let lasts = |value: &Expression| {
        value.substituted(|it| (it.predicate == PredicateId::DURATION).then(|| duration.clone()))
    };
    let early = &Action { parameters: action.parameters.clone(), ..start.map_values(lasts) };
    let mut regression = Regression { context, start: early, types, apart: Vec::new(), growth: 0 };
    let (mut timing, mut whole) = (timing.clone(), early.clone());
    for need in std::mem::take(&mut timing.lasting) {
        if regression.touches(early, &need.pattern, !need.positive) == truth(false) {
            timing.phases[1].preconditions.push(need);
        }
    }
    let later = [&timing.phases[1], end].into_iter().flat_map(Action::requirements);
    later.for_each(|it| whole.require(regression.formula(&it)));
    let late = regression.effects(end).map_values(lasts);
    whole.comparisons.extend(regression.ranges(&late));
    regression.retract_adds(&mut whole, &late);
    whole.adds.extend(late.adds);
    whole.deletes.extend(late.deletes);
    whole.assignments.extend(late.assignments);
    whole.conditional_effects.extend(late.conditional_effects);
    regression.apart.into_iter().for_each(|it| whole.require(it));
    whole.comparisons.extend(duration_guards(&duration, &timing.constraints));
    let head = |body: Action, paid: &Action| Action {
        name: action.name.clone(),
        parameters: action.parameters.clone(),
        fixed_cost: paid.fixed_cost,
        cost_entries: paid.cost_entries.clone(),
        variable_cost: paid.variable_cost.clone(),
        ..body
    };
    let ([start, during, end], free) = (timing.phases, &Action::default());
    timing.phases = [head(start, action), head(during, free), head(end, free)];
    Action { duration: Some(duration), timing: Some(timing.into()), ..head(whole, action) }
}

/// What keeps a duration within its bounds.
fn duration_guards(
    duration: &Expression,
    constraints: &[(Relation, Expression)],
) -> Vec<Comparison> {
    let range = [(Relation::AtLeast, 0.0), (Relation::AtMost, limits::DURATION)];
    let range = range.map(|(relation, bound)| (relation, Expression::constant(bound)));
    let others = constraints.iter().filter(|it| it.1 != *duration).cloned();
    let guards = others.chain(range);
    let guards =
        guards.map(|(relation, right)| Comparison { left: duration.clone(), relation, right });
    guards.filter(|it| it.numbers().next().is_some() || !it.holds(|_| f64::NAN)).collect()
}

fn truth(value: bool) -> Formula {
    Formula::junction(value, [])
}

/// A junction, or the constant that decides it.
fn joined(is_all: bool, parts: Vec<Formula>) -> Formula {
    if parts.contains(&truth(!is_all)) { truth(!is_all) } else { Formula::junction(is_all, parts) }
}

struct Regression<'a> {
    context: &'a Context<'a>,
    start: &'a Action,
    /// Of the parameters, and the variables that are bound so far.
    types: Vec<TypeId>,
    /// That two numbers differ, where the arithmetic has taken them to.
    apart: Vec<Formula>,
    growth: usize,
}

impl Regression<'_> {
    fn within<T>(&mut self, variables: &[TypeId], job: impl FnOnce(&mut Self) -> T) -> T {
        self.types.extend(variables);
        let result = job(self);
        self.types.truncate(self.types.len() - variables.len());
        result
    }

    /// Whether there is room for so many more parts, under so many more variables.
    fn may_grow(&mut self, parts: usize, variables: usize) -> bool {
        self.growth += parts;
        self.growth <= MOST_GROWTH && self.types.len() + variables <= limits::PARAMETERS
    }

    /// That two patterns name one fact or number.
    fn same(&self, a: &Pattern, b: &Pattern) -> Formula {
        let Context { declarations, subtypes, .. } = self.context;
        let kinds = |term| match term {
            Term::Parameter(at) => &subtypes[self.types[usize::from(at)].index()][..],
            Term::Constant(it) => std::slice::from_ref(&declarations.constants[it.index()].ty),
        };
        let equal = |(&left, &right): (&Term, &Term)| {
            let differ = |left, right| {
                self.start.equalities.contains(&Equality { left, right, equal: false })
            };
            if left == right {
                truth(true)
            } else if matches!((left, right), (Term::Constant(_), Term::Constant(_)))
                || differ(left, right)
                || differ(right, left)
                || !kinds(left).iter().any(|ty| kinds(right).binary_search(ty).is_ok())
            {
                truth(false)
            } else {
                Formula::Equality(Equality { left, right, equal: true })
            }
        };
        match a.predicate == b.predicate {
            true => joined(true, a.terms.iter().zip(&b.terms).map(equal).collect()),
            false => truth(false),
        }
    }

    /// That a phase adds a fact, or else deletes it.
    fn touches(&mut self, phase: &Action, fact: &Pattern, is_add: bool) -> Formula {
        let is_like = |it: &&Pattern| it.predicate == fact.predicate;
        let (mut ways, plain) = (Vec::new(), if is_add { &phase.adds } else { &phase.deletes });
        for effect in plain.iter().filter(is_like) {
            ways.extend(self.may_grow(1, 0).then(|| self.same(effect, fact)));
        }
        let parameters = self.start.parameters.len();
        let shift = self.types.len() - parameters;
        for ConditionalEffect { variables, condition, adds, deletes, .. } in
            &phase.conditional_effects
        {
            for effect in if is_add { adds } else { deletes }.iter().filter(is_like) {
                if !self.may_grow(condition.walk().count(), variables.len() + condition.depth().1) {
                    continue;
                }
                let effect = effect.map_terms(|term| term.nested(parameters, shift));
                let same = self.within(variables, |this| this.same(&effect, fact));
                let body = joined(true, vec![condition.nested(parameters, shift), same]);
                let exists = |body: Formula, &ty| Formula::Quantifier {
                    is_all: false,
                    ty,
                    body: body.into(),
                };
                ways.extend((body != truth(false)).then(|| variables.iter().rfold(body, exists)));
            }
        }
        joined(false, ways)
    }

    /// What holds before the start if and only if `formula` holds after it.
    fn formula(&mut self, formula: &Formula) -> Formula {
        match formula {
            Formula::Fact(it) => {
                let holds = self.fact(&it.pattern);
                if it.positive { holds } else { holds.negated() }
            }
            Formula::Equality(_) => formula.clone(),
            Formula::Comparison(Comparison { left, relation, right }) => {
                let (left, right) = (self.expression(left), self.expression(right));
                Formula::Comparison(Comparison { left, relation: *relation, right })
            }
            Formula::Junction { is_all, parts } => {
                joined(*is_all, parts.iter().map(|it| self.formula(it)).collect())
            }
            &Formula::Quantifier { is_all, ty, ref body } => Formula::Quantifier {
                is_all,
                ty,
                body: self.within(&[ty], |it| it.formula(body)).into(),
            },
        }
    }

    fn fact(&mut self, fact: &Pattern) -> Formula {
        let before = Formula::fact(fact.clone(), true);
        if self.context.declarations.predicates[fact.predicate.index()].kind == Kind::Derived {
            return self.derived(fact).unwrap_or(before);
        }
        let [added, deleted] = [true, false].map(|is_add| self.touches(self.start, fact, is_add));
        joined(false, vec![added, joined(true, vec![before, deleted.negated()])])
    }

    /// The bodies of a fact's rules, regressed, if that changes them.
    fn derived(&mut self, fact: &Pattern) -> Option<Formula> {
        let Context { declarations, strata, subtypes } = self.context;
        strata.cycles.get(fact.predicate.index())?.is_none().then_some(())?;
        let mut bodies = Vec::new();
        for rule in
            strata.rules.get(fact.predicate.index())?.iter().map(|&at| &declarations.rules[at])
        {
            self.may_grow(rule.body.walk().count(), rule.body.depth().1 + 1).then_some(())?;
            let depth = self.types.len();
            let mut parts = vec![rule.body.map_terms(&mut |term| match term {
                Term::Parameter(at) => match usize::from(at).checked_sub(fact.terms.len()) {
                    Some(inner) => Term::Parameter((depth + inner) as u8),
                    None => fact.terms[usize::from(at)],
                },
                constant => constant,
            })];
            // A rule applies only to objects of its own types.
            for (&left, &ty) in fact.terms.iter().zip(&rule.types) {
                if !matches!(left, Term::Parameter(at) if subtypes[ty.index()].contains(&self.types[usize::from(at)]))
                {
                    let body = Equality { left, right: Term::Parameter(depth as u8), equal: true };
                    parts.push(Formula::Quantifier {
                        is_all: false,
                        ty,
                        body: Formula::Equality(body).into(),
                    });
                }
            }
            bodies.push(joined(true, parts));
        }
        let before = joined(false, bodies);
        Some(self.formula(&before)).filter(|after| *after != before)
    }

    fn expression(&mut self, expression: &Expression) -> Expression {
        expression.substituted(|number| Some(self.number(number)))
    }

    /// A number's value after the start.
    fn number(&mut self, number: &Pattern) -> Expression {
        let mut value = Expression::number(number.clone());
        for Assignment { number: target, operation, value: operand } in &self.start.assignments {
            let same = self.same(target, number);
            if same == truth(true) && self.may_grow(operand.0.len() + 1, 0) {
                value = operation.map_or(operand.clone(), |op| value.binary(op, operand.clone()));
            } else if same != truth(false)
                && same.parameters().checked_shr(self.start.parameters.len() as u32).unwrap_or(0)
                    == 0
                && self.may_grow(1, 0)
            {
                self.apart.push(same.negated());
            }
        }
        value
    }

    /// The end's effects, in terms of the state before the start.
    fn effects(&mut self, end: &Action) -> Action {
        let mut late = end.clone();
        late.assignments.iter_mut().for_each(|it| it.value = self.expression(&it.value));
        for ConditionalEffect { variables, condition, assignments, .. } in
            &mut late.conditional_effects
        {
            self.within(variables, |this| {
                *condition = this.formula(condition);
                assignments.iter_mut().for_each(|it| it.value = this.expression(&it.value));
            });
        }
        late
    }

    /// That a number which both the start and the end change is in its range between them.
    fn ranges(&mut self, late: &Action) -> Vec<Comparison> {
        let mut guards = Vec::new();
        for Assignment { number, .. } in &self.start.assignments {
            let declared = &self.context.declarations.predicates[number.predicate.index()];
            if let Kind::Number(range) = declared.kind
                && late.all_assignments().any(|it| it.number.predicate == number.predicate)
            {
                for (relation, bound) in range.bounds() {
                    let right = Expression::constant(bound);
                    guards.push(Comparison { left: self.number(number), relation, right });
                }
            }
        }
        guards
    }

    /// Makes each of the start's adds depend on the end not deleting the fact again.
    fn retract_adds(&mut self, whole: &mut Action, late: &Action) {
        let mut guarded = Vec::new();
        let mut retract = |variables: &[TypeId], condition: &Formula, adds: &mut Vec<Pattern>| {
            adds.retain(|add| {
                let stays = self.within(variables, |it| it.touches(late, add, false)).negated();
                if stays != truth(true) && stays != truth(false) {
                    guarded.push(ConditionalEffect {
                        variables: variables.to_vec(),
                        condition: joined(true, vec![condition.clone(), stays.clone()]),
                        adds: vec![add.clone()],
                        ..ConditionalEffect::default()
                    });
                }
                stays == truth(true)
            });
        };
        retract(&[], &truth(true), &mut whole.adds);
        for it in &mut whole.conditional_effects {
            retract(&it.variables, &it.condition, &mut it.adds);
        }
        whole.conditional_effects.retain(|it| !it.is_empty());
        whole.conditional_effects.extend(guarded);
    }
}
