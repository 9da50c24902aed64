//! A durative action has conditions and effects at its start and its end, and conditions that hold
//! between them (Fox and Long 2003).

use super::{Action, Expression, Operation, Pattern, Precondition, PredicateId, Relation, Token};

impl PredicateId {
    /// Stands for `?duration` in the values that a phase assigns.
    pub const DURATION: Self = Self(u32::MAX - 2);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Phase {
    Start,
    /// It has no effects.
    During,
    End,
}

impl Phase {
    pub const ALL: [Self; 3] = [Self::Start, Self::During, Self::End];
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Timing {
    /// What the duration must meet. They are read at the start.
    pub constraints: Vec<(Relation, Expression)>,
    /// The conditions and effects of each [`Phase`]. In the tables each also has the action's name and
    /// parameters, and the start has its cost.
    pub phases: [Action; 3],
    /// Conditions that hold throughout, unless the start may undo them. The tables settle which.
    pub lasting: Vec<Precondition>,
}

impl Timing {
    /// The duration that plans give a step. Of a range it is the least, unless an effect grows with it.
    pub(super) fn duration(&self) -> Expression {
        let bound = |wanted, op| {
            let bounds = self.constraints.iter().filter(|it| it.0 == wanted).map(|it| it.1.clone());
            bounds.reduce(|a, b| a.binary(op, b))
        };
        let values = self.phases.iter().flat_map(Action::all_assignments).map(|it| &it.value);
        let is_read =
            values.flat_map(Expression::numbers).any(|it| it.predicate == PredicateId::DURATION);
        let exact = self.constraints.iter().find(|it| it.0 == Relation::Equal);
        (exact.map(|it| it.1.clone()))
            .or_else(|| bound(Relation::AtMost, Operation::Min).filter(|_| is_read))
            .or_else(|| bound(Relation::AtLeast, Operation::Max))
            .unwrap_or_else(|| Expression::constant(0.0))
    }

    /// What is left of a step that has started: its lasting conditions, and its end's effects.
    pub(super) fn rest(&self) -> Action {
        let [_, during, end] = self.phases.clone();
        let Action { adds, deletes, assignments, conditional_effects, .. } = end;
        Action { adds, deletes, assignments, conditional_effects, ..during }
    }
}

impl Expression {
    /// With an expression in place of each number for which `replace` gives one.
    pub fn substituted(&self, mut replace: impl FnMut(&Pattern) -> Option<Self>) -> Self {
        let tokens = self.0.iter().flat_map(|token| match token {
            Token::Number(number) if let Some(new) = replace(number) => new.0,
            _ => vec![token.clone()],
        });
        Self(tokens.collect())
    }
}
