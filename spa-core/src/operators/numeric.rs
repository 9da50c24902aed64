//! What ground steps do with numbers. This is the one place where an action's comparisons,
//! assignments and cost are made ground.
//!
//! Whatever could keep a step from running becomes a comparison on the state before it: a range, a
//! division by zero, an overflow, a cost that is out of bounds. So its updates never fail.

use std::collections::HashMap;

use smallvec::SmallVec;

use super::interner::Interner;
use super::join::unify;
use super::store::Detail;
use crate::model::{
    Args, Assignment, Atom, Call, Comparison, Expression, Instance, ObjectId, Operation, Pattern,
    PredicateId, Relation, Token, ids, limits,
};

/// The work of grounding one operand or operation.
const TOKEN_WORK: usize = 12;

/// Stands in a pattern for a number that is 1 where the condition of an effect holds, and 0 elsewhere.
const INDICATOR: PredicateId = PredicateId(u32::MAX - 1);

ids! {
    /// A numeric variable: a number applied to objects.
    pub(crate) Variable;
    /// A ground comparison in [`Numbers`].
    pub(crate) ComparisonId;
}

/// All of a step's assignments to one variable.
#[derive(Clone, Debug)]
pub(crate) struct Update {
    pub variable: Variable,
    /// Its new value, in terms of the state before the step.
    pub value: Expression<Variable>,
    /// What is added to it, if the assignments only add and subtract.
    pub change: Option<Expression<Variable>>,
}

impl Update {
    /// What is added, if that is the same in every state.
    #[inline]
    pub fn shift(&self) -> Option<f64> {
        self.change.as_ref()?.as_constant()
    }
}

/// Makes a step's updates. All values are read before any is written.
#[inline]
pub(crate) fn apply<T: Copy>(
    updates: &[Update],
    values: &mut [T],
    read: impl Fn(T) -> f64,
    write: impl Fn(f64) -> T,
) {
    let new = updates.iter().map(|it| it.value.evaluate(|other| read(values[other.index()])));
    let new: SmallVec<[f64; 4]> = new.collect();
    updates.iter().zip(new).for_each(|(it, value)| values[it.variable.index()] = write(value));
}

/// The numeric part of one operator.
#[derive(Clone, Debug)]
pub(crate) struct Arithmetic {
    /// Those of its action, in order, and then those that keep its updates and cost in range.
    pub conditions: SmallVec<[ComparisonId; 4]>,
    /// How many of them stand in the domain.
    pub declared: usize,
    pub updates: Vec<Update>,
    pub cost: Expression<Variable>,
}

/// The variables and comparisons that have been met. At [`Detail::Search`], a number that no step
/// can change is replaced by its value.
#[derive(Debug, Default)]
pub(crate) struct Numbers {
    detail: Detail,
    variables: Interner,
    /// By variable.
    pub initial: Vec<f64>,
    is_fixed: Vec<bool>,
    comparisons: Vec<Comparison<Variable>>,
    index: HashMap<Comparison<Variable>, ComparisonId>,
    /// The operands and operations that have been made ground.
    tokens: usize,
    charged: usize,
}

impl Numbers {
    pub fn new(detail: Detail) -> Self {
        Self { detail, ..Self::default() }
    }

    /// `conditional` is the assignments of conditional effects, each with the number of its indicator
    /// unless it is known to be made.
    pub fn enter(
        &mut self,
        problem: &Instance,
        call: &Call,
        conditional: &[(Assignment, Option<usize>)],
    ) -> Arithmetic {
        let (action, args) = (problem.schema().action(call.action), &call.args[..]);
        let mut conditions = SmallVec::new();
        for comparison in &action.comparisons {
            let ground = self.bind_comparison(problem, comparison, args);
            conditions.push(self.intern(ground));
        }
        let (declared, mut updates) = (conditions.len(), Vec::new());
        for assignment in &action.assignments {
            self.assign(problem, (assignment, None), args, &mut updates);
        }
        // For each variable that only conditional effects update: whether any of them does.
        let mut is_made: Vec<(Variable, Option<Expression<Variable>>)> =
            updates.iter().map(|it| (it.variable, None)).collect();
        for (assignment, indicator) in conditional {
            let indicator = indicator.map(|at| Expression::number(self.indicator(problem, at)));
            let variable =
                self.assign(problem, (assignment, indicator.clone()), args, &mut updates);
            match is_made.iter_mut().find(|it| it.0 == variable) {
                Some((_, any)) => {
                    *any = any.take().zip(indicator).map(|(a, b)| a.binary(Operation::Max, b))
                }
                None => is_made.push((variable, indicator)),
            }
        }
        for update in &updates {
            let any =
                is_made.iter().find(|it| it.0 == update.variable).and_then(|it| it.1.as_ref());
            for bound in self.bounds(problem, update) {
                let value =
                    any.map(|any| either(any, update.value.clone(), Expression::constant(bound.1)));
                conditions.extend(self.guard(value.as_ref().unwrap_or(&update.value), bound));
            }
        }
        let cost = match action.variable_cost.is_none() && problem.metric().is_none() {
            true => Expression::constant(problem.cost(call.action, args)),
            false => {
                let tolls = conditional.iter().map(|(it, indicator)| {
                    let when = |at| {
                        Expression::number(indicator_atom(at).pattern())
                            .binary(Operation::When, it.value.clone())
                    };
                    Assignment {
                        value: indicator.map_or_else(|| it.value.clone(), when),
                        ..it.clone()
                    }
                });
                self.bind(problem, &problem.cost_expression(call, &tolls.collect::<Vec<_>>()), args)
            }
        };
        let bounds = [(Relation::AtLeast, 0.0), (Relation::AtMost, limits::COST)];
        conditions.extend(bounds.into_iter().filter_map(|it| self.guard(&cost, it)));
        self.tokens += 4;
        Arithmetic { conditions, declared, updates, cost }
    }

    pub fn bind_comparison(
        &mut self,
        problem: &Instance,
        it: &Comparison,
        args: &[ObjectId],
    ) -> Comparison<Variable> {
        let [left, right] = [&it.left, &it.right].map(|side| self.bind(problem, side, args));
        Comparison { left, relation: it.relation, right }
    }

    /// The indicator with this number.
    pub fn indicator(&mut self, problem: &Instance, at: usize) -> Variable {
        self.variable(problem, INDICATOR, indicator_atom(at).args)
    }

    /// Whether a comparison and its opposite might both be false. A sum is taken not to overflow.
    pub fn may_be_undefined(&self, comparison: &Comparison<Variable>) -> bool {
        comparison.left.0.iter().chain(&comparison.right.0).any(|token| match token {
            Token::Constant(constant) => constant.0.is_nan(),
            Token::Number(variable) => self.initial[variable.index()].is_nan(),
            Token::Operation(op) => *op == Operation::Divide,
        })
    }

    pub fn enter_goal(&mut self, problem: &Instance, goal: &Comparison<Atom>) -> ComparisonId {
        let [left, right] = [&goal.left, &goal.right]
            .map(|side| self.ground(problem, side, |it| (it.predicate, it.args.clone())));
        self.intern(Comparison { left, relation: goal.relation, right })
    }

    fn assign(
        &mut self,
        problem: &Instance,
        (it, indicator): (&Assignment, Option<Expression<Variable>>),
        args: &[ObjectId],
        updates: &mut Vec<Update>,
    ) -> Variable {
        let Atom { predicate, args: objects } = it.number.bind(args);
        let (variable, operand) =
            (self.variable(problem, predicate, objects), self.bind(problem, &it.value, args));
        let earlier = updates.iter().position(|update| update.variable == variable);
        let Update { value, change, .. } =
            earlier.map(|at| updates.remove(at)).unwrap_or_else(|| Update {
                variable,
                value: Expression::number(variable),
                change: Some(Expression::constant(0.0)),
            });
        let operand = match (indicator, it.operation) {
            (None, _) => operand,
            (Some(indicator), _) if it.is_additive() => indicator.binary(Operation::When, operand),
            (Some(indicator), Some(_)) => either(&indicator, operand, Expression::constant(1.0)),
            (Some(indicator), None) => either(&indicator, operand, value.clone()),
        };
        let change = change.zip(it.operation).filter(|_| it.is_additive());
        let change = change.map(|(mut change, op)| {
            change.0.extend_from_slice(&operand.0);
            push_folded(&mut change.0, op);
            change
        });
        let value = match it.operation {
            Some(op) => value.binary(op, operand),
            None => operand,
        };
        updates.push(Update { variable, value, change });
        variable
    }

    /// What a new value has to be tested for. A value is in range already, unless it was never stated.
    fn bounds(&self, problem: &Instance, update: &Update) -> SmallVec<[(Relation, f64); 2]> {
        let range = problem.schema().range(PredicateId(self.variables.get(update.variable.0).0));
        let is_sound = range.contains(self.initial[update.variable.index()]);
        let is_single = update.value.0.len() == 3;
        let shift = update.shift().filter(|it| is_sound && is_single && it.abs() <= limits::COST);
        let may_cross = |(relation, _): &(Relation, f64)| {
            shift.is_none_or(|shift| (shift > 0.0) == (*relation == Relation::AtMost))
        };
        let mut bounds: SmallVec<_> = range.bounds().filter(may_cross).collect();
        // Any bound fails on a value that is undefined.
        bounds.extend(
            (bounds.is_empty() && shift.is_none()).then_some(Comparison::<Variable>::DEFINED),
        );
        bounds
    }

    /// A comparison that keeps `value` within a bound, unless it plainly stays there.
    fn guard(
        &mut self,
        value: &Expression<Variable>,
        (relation, bound): (Relation, f64),
    ) -> Option<ComparisonId> {
        let is_plain = value.as_constant().is_some_and(|value| relation.holds(value - bound));
        (!is_plain).then(|| {
            self.intern(Comparison {
                left: value.clone(),
                relation,
                right: Expression::constant(bound),
            })
        })
    }

    pub fn intern(&mut self, comparison: Comparison<Variable>) -> ComparisonId {
        self.tokens += comparison.left.0.len() + comparison.right.0.len();
        *self.index.entry(comparison).or_insert_with_key(|comparison| {
            self.comparisons.push(comparison.clone());
            ComparisonId::new(self.comparisons.len() - 1)
        })
    }

    pub fn bind(
        &mut self,
        problem: &Instance,
        expression: &Expression<Pattern>,
        args: &[ObjectId],
    ) -> Expression<Variable> {
        self.ground(problem, expression, |it| (it.predicate, it.objects(args).collect()))
    }

    fn ground<N>(
        &mut self,
        problem: &Instance,
        expression: &Expression<N>,
        atom: impl Fn(&N) -> (PredicateId, Args),
    ) -> Expression<Variable> {
        let mut tokens = Vec::with_capacity(expression.0.len());
        for token in &expression.0 {
            match *token {
                Token::Constant(constant) => tokens.push(Token::Constant(constant)),
                Token::Number(ref number) => {
                    let (predicate, args) = atom(number);
                    let variable = self.variable(problem, predicate, args);
                    tokens.push(match self.is_fixed[variable.index()] {
                        true => Token::constant(self.initial[variable.index()]),
                        false => Token::Number(variable),
                    });
                }
                Token::Operation(op) => push_folded(&mut tokens, op),
            }
        }
        self.tokens += expression.0.len();
        Expression(tokens)
    }

    pub fn variable(&mut self, problem: &Instance, predicate: PredicateId, args: Args) -> Variable {
        let (id, is_new) = self.variables.intern(predicate.0, args.iter().copied());
        if is_new && predicate == INDICATOR {
            self.is_fixed.push(false);
            self.initial.push(0.0);
        } else if is_new {
            let mut assignments = problem.schema().assignments_to(predicate).iter();
            let is_assigned = assignments.any(|&(action, at)| {
                let target = &problem.schema().action(action).assignments[at].number;
                unify(problem, action, target, &args).is_some()
            });
            let is_duration = predicate == PredicateId::DURATION;
            self.is_fixed.push(is_duration || self.detail == Detail::Search && !is_assigned);
            self.initial.push(problem.value(&Atom { predicate, args }));
        }
        Variable(id)
    }

    #[inline]
    pub fn comparison(&self, id: ComparisonId) -> &Comparison<Variable> {
        &self.comparisons[id.index()]
    }

    pub fn comparison_count(&self) -> usize {
        self.comparisons.len()
    }

    #[inline]
    pub fn holds(&self, id: ComparisonId, values: &[f64]) -> bool {
        self.comparison(id).holds(|variable| values[variable.index()])
    }

    pub fn atom(&self, variable: Variable) -> Atom {
        let (predicate, args) = self.variables.get(variable.0);
        Atom { predicate: PredicateId(predicate), args: args.into() }
    }

    /// Each variable with its initial value.
    pub fn values(&self) -> impl Iterator<Item = (Atom, f64)> {
        (0..)
            .map(|at| self.atom(Variable(at)))
            .take(self.initial.len())
            .zip(self.initial.iter().copied())
    }

    /// A comparison in the problem's terms.
    pub fn spelt(&self, id: ComparisonId) -> Comparison<Atom> {
        self.comparison(id).map(|&variable| self.atom(variable))
    }

    /// The work done since the last call.
    pub fn take_work(&mut self) -> usize {
        TOKEN_WORK * (self.tokens - std::mem::replace(&mut self.charged, self.tokens))
    }

    /// With that of the arithmetic that it has given out.
    pub fn bytes(&self) -> usize {
        self.variables.bytes()
            + 9 * self.initial.len()
            + 200 * self.comparisons.len()
            + 24 * self.tokens
    }
}

/// Appends an operation, or works it out if its operands are constants.
fn push_folded(tokens: &mut Vec<Token<Variable>>, op: Operation) {
    let (rest, value) = match (&tokens[..], op.is_unary()) {
        ([rest @ .., Token::Constant(b)], true) => (rest.len(), op.apply(0.0, b.0)),
        ([rest @ .., Token::Constant(a), Token::Constant(b)], false) => {
            (rest.len(), op.apply(a.0, b.0))
        }
        _ => return tokens.push(Token::Operation(op)),
    };
    tokens.truncate(rest);
    tokens.push(Token::constant(value));
}

fn indicator_atom(at: usize) -> Atom {
    Atom { predicate: INDICATOR, args: [ObjectId::new(at)][..].into() }
}

/// `yes` where the indicator is 1, and `no` where it is 0.
fn either(
    indicator: &Expression<Variable>,
    yes: Expression<Variable>,
    no: Expression<Variable>,
) -> Expression<Variable> {
    let opposite = Expression::constant(1.0).binary(Operation::Subtract, indicator.clone());
    indicator
        .clone()
        .binary(Operation::When, yes)
        .binary(Operation::Add, opposite.binary(Operation::When, no))
}
