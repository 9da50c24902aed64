//! An action with its quantifiers written out over a problem's objects: the universal base of UCPOP
//! (Penberthy and Weld, "UCPOP: A Sound, Complete, Partial Order Planner for ADL", KR 1992).
//!
//! Its preconditions list every condition that a step could come to need, a disjunction as one on
//! [`PredicateId::FORMULA`]. A step needs one only while some decision demands it.

use std::collections::HashMap;

use crate::collections::{sort, sort_by_key};
use crate::model::{
    Action, ActionId, Atom, Equality, Formula, Instance, NormalAction, NormalEffect,
    NormalPrecondition, Pattern, Precondition, PredicateId, Term, TypeId,
};
use crate::{Error, Limit};

/// The parts of all expansions together. Writing them out cannot pause.
const MOST_PARTS: usize = 1 << 18;

/// What a decision demands of one step.
#[derive(Clone, Debug, Default)]
pub(crate) struct Demand {
    /// Positions among the preconditions, sorted.
    pub needs: Vec<u32>,
    pub equalities: Vec<Equality>,
    pub is_false: bool,
}

/// What it takes for a formula to be false, and to be true.
pub(crate) type Outcomes = [Demand; 2];

impl Demand {
    pub fn all<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut all = Self::default();
        for part in parts {
            all.needs.extend(&part.needs);
            all.equalities.extend(&part.equalities);
            all.is_false |= part.is_false;
        }
        sort(&mut all.needs);
        all.needs.dedup();
        all
    }

    fn constant(value: bool) -> Outcomes {
        [value, !value].map(|is_false| Self { is_false, ..Self::default() })
    }
}

#[derive(Debug)]
pub(crate) struct Expansion {
    /// Of the effects on one fact that fire, the first counts. Adds come first.
    pub action: NormalAction,
    /// What every step needs.
    pub root: Demand,
    /// By precondition, the parts of a disjunction.
    pub parts: Vec<Vec<Outcomes>>,
    /// The conditions of effects, and by effect the position of its own.
    pub cases: Vec<Outcomes>,
    pub case_of: Vec<Option<u32>>,
}

/// Empty for a problem without formulas, whose actions are used as they stand.
#[derive(Debug, Default)]
pub(crate) struct Expansions {
    pub actions: Vec<Expansion>,
    pub goal: Option<Expansion>,
    effects: HashMap<(PredicateId, bool), Vec<(ActionId, usize)>>,
    pub size: usize,
}

impl Expansions {
    /// The problem must have no number and no rule.
    pub fn new(problem: &Instance) -> Result<Self, Error> {
        let mut all = Self::default();
        if !problem.is_adl() {
            return Ok(all);
        }
        let goal = Action {
            formulas: problem.goals().map(|goal| goal.formula()).collect(),
            ..Action::default()
        };
        for action in problem.schema().actions.iter().chain([&goal]) {
            let (needs, known, parts) = Default::default();
            let expansion =
                Expander { problem, needs, known, parts, size: &mut all.size }.expand(action);
            if all.size > MOST_PARTS || expansion.case_of.len() > u16::MAX.into() {
                return Err(Error::LimitReached(Limit::Memory));
            }
            for (at, effect) in expansion.action.effects.iter().enumerate() {
                all.effects
                    .entry((effect.pattern.predicate, effect.positive))
                    .or_default()
                    .push((ActionId::new(all.actions.len()), at));
            }
            all.actions.push(expansion);
        }
        all.goal = all.actions.pop();
        Ok(all)
    }

    #[inline]
    pub fn action<'a>(&'a self, problem: &'a Instance, id: ActionId) -> &'a NormalAction {
        self.actions.get(id.index()).map_or_else(|| problem.schema().normal(id), |it| &it.action)
    }

    /// The adds or the deletes on a predicate, as action and position.
    pub fn effects_on<'a>(
        &'a self,
        problem: &'a Instance,
        predicate: PredicateId,
        adds: bool,
    ) -> &'a [(ActionId, usize)] {
        match self.goal {
            None => problem.schema().effects_on(predicate, adds),
            Some(_) => self.effects.get(&(predicate, adds)).map_or(&[], Vec::as_slice),
        }
    }
}

struct Expander<'a> {
    problem: &'a Instance,
    needs: Vec<NormalPrecondition>,
    known: HashMap<Precondition, u32>,
    parts: Vec<Vec<Outcomes>>,
    size: &'a mut usize,
}

impl Expander<'_> {
    fn expand(mut self, action: &Action) -> Expansion {
        let scope: Vec<Term> = (0..action.parameters.len() as u8).map(Term::Parameter).collect();
        let mut demands: Vec<Demand> =
            action.preconditions.iter().map(|it| self.literal(it.clone())).collect();
        demands.extend(action.formulas.iter().map(|it| self.outcomes(it, &scope)[1].clone()));
        let mut effects: Vec<_> = signed(&action.adds, &action.deletes, &scope)
            .into_iter()
            .map(|it| (it, None))
            .collect();
        let mut cases = Vec::new();
        for effect in &action.conditional_effects {
            for scope in self.scopes(&scope, &effect.variables) {
                let condition = self.outcomes(&effect.condition, &scope);
                let case = (!condition[0].is_false).then_some(cases.len() as u32);
                effects.extend(
                    signed(&effect.adds, &effect.deletes, &scope)
                        .into_iter()
                        .filter(|_| !condition[1].is_false)
                        .map(|it| (it, case)),
                );
                cases.extend(case.map(|_| condition));
            }
        }
        sort_by_key(&mut effects, |(effect, case)| (!effect.positive, case.is_some()));
        let (effects, case_of) = effects.into_iter().unzip();
        let (types, equalities) =
            (action.parameters.iter().map(|it| it.ty).collect(), action.equalities.clone());
        let action = NormalAction {
            types,
            preconditions: self.needs,
            equalities,
            effects,
            ..NormalAction::default()
        };
        Expansion { action, root: Demand::all(&demands), parts: self.parts, cases, case_of }
    }

    /// `outer`, with each choice of objects for more variables.
    fn scopes(&mut self, outer: &[Term], types: &[TypeId]) -> Vec<Vec<Term>> {
        types.iter().fold(vec![outer.to_vec()], |scopes, &ty| {
            let longer = scopes.iter().flat_map(|scope| {
                self.problem
                    .objects_of(ty)
                    .map(move |it| [scope, &[Term::Constant(it)][..]].concat())
            });
            let longer: Vec<_> = longer.take((MOST_PARTS + 1).saturating_sub(*self.size)).collect();
            *self.size += longer.len();
            longer
        })
    }

    fn need(
        &mut self,
        Precondition { pattern, positive }: Precondition,
        parts: Vec<Outcomes>,
    ) -> u32 {
        self.needs.push(NormalPrecondition { pattern, positive, is_static: false });
        self.parts.push(parts);
        self.needs.len() as u32 - 1
    }

    fn literal(&mut self, literal: Precondition) -> Demand {
        let at = self
            .known
            .get(&literal)
            .copied()
            .unwrap_or_else(|| self.need(literal.clone(), Vec::new()));
        self.known.insert(literal, at);
        Demand { needs: vec![at], ..Demand::default() }
    }

    /// `scope` says what each parameter and variable stands for.
    fn outcomes(&mut self, formula: &Formula, scope: &[Term]) -> Outcomes {
        *self.size += 1;
        let (is_all, parts): (_, Vec<_>) = match formula {
            Formula::Fact(Precondition { pattern, positive }) => {
                let pattern = pattern.map_terms(|term| bind(term, scope));
                if Term::parameters(&pattern.terms) == 0
                    && self.problem.schema().is_static(pattern.predicate)
                {
                    let atom: Atom = pattern.bind(&[]);
                    return Demand::constant(self.problem.holds(&atom) == *positive);
                }
                return [!positive, *positive].map(|positive| {
                    self.literal(Precondition { pattern: pattern.clone(), positive })
                });
            }
            Formula::Equality(it) => {
                let (left, right) = (bind(it.left, scope), bind(it.right, scope));
                if left == right || Term::parameters(&[left, right]) == 0 {
                    return Demand::constant((left == right) == it.equal);
                }
                return [!it.equal, it.equal].map(|equal| Demand {
                    equalities: vec![Equality { left, right, equal }],
                    ..Demand::default()
                });
            }
            Formula::Comparison(_) => unreachable!("the lifted searches take no numbers"),
            Formula::Junction { is_all, parts } => {
                (*is_all, parts.iter().map(|it| self.outcomes(it, scope)).collect())
            }
            Formula::Quantifier { is_all, ty, body } => (
                *is_all,
                self.scopes(scope, &[*ty]).iter().map(|it| self.outcomes(body, it)).collect(),
            ),
        };
        // A conjunction is false where a disjunction of the negated parts is true.
        let turned = |[a, b]: Outcomes| if is_all { [b, a] } else { [a, b] };
        turned(self.disjunction(parts.into_iter().map(turned).collect()))
    }

    fn disjunction(&mut self, mut parts: Vec<Outcomes>) -> Outcomes {
        parts.retain(|part| !part[1].is_false);
        if parts.is_empty() || parts.iter().any(|part| part[0].is_false) {
            return Demand::constant(!parts.is_empty());
        } else if parts.len() == 1 {
            return parts.remove(0);
        }
        let (fails, pattern) = (
            Demand::all(parts.iter().map(|part| &part[0])),
            Pattern { predicate: PredicateId::FORMULA, terms: Vec::new() },
        );
        [
            fails,
            Demand {
                needs: vec![self.need(Precondition { pattern, positive: true }, parts)],
                ..Demand::default()
            },
        ]
    }
}

fn bind(term: Term, scope: &[Term]) -> Term {
    if let Term::Parameter(at) = term { scope[usize::from(at)] } else { term }
}

fn signed(adds: &[Pattern], deletes: &[Pattern], scope: &[Term]) -> Vec<NormalEffect> {
    let all = adds.iter().map(|it| (it, true)).chain(deletes.iter().map(|it| (it, false)));
    let all = all.map(|(it, positive)| NormalEffect {
        pattern: it.map_terms(|term| bind(term, scope)),
        positive,
        precondition: None,
    });
    all.collect()
}
