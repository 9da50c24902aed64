//! Expressions as PDDL. It has no `min`, `max` or `abs`, so those are written by cases.

use spa_core::__private::{
    Comparison, Expression, Notation, Operation, Part, Relation, Token, fold,
};

use super::list;

/// An expression with more cases than two to this power is written as it stands, which only `spa` reads.
const MOST_CHOICES: usize = 8;

/// An expression's text where some conditions hold. One case of an expression holds at a time.
#[derive(Clone)]
pub(super) struct Case {
    pub conditions: Vec<String>,
    pub text: String,
}

pub(super) fn cases<N>(expression: &Expression<N>, show: &impl Fn(&N) -> String) -> Vec<Case> {
    let plain = |text| vec![Case { conditions: Vec::new(), text }];
    let is_choice = |it: &&Token<N>| {
        matches!(it, Token::Operation(Operation::Min | Operation::Max | Operation::Abs))
    };
    if !(1..=MOST_CHOICES).contains(&expression.0.iter().filter(is_choice).count()) {
        return plain(Notation::Pddl.expression(expression, show));
    }
    fold(&expression.0, |part: Part<N, Vec<Case>>| match part {
        Part::Constant(value) => plain(value.to_string()),
        Part::Number(number) => plain(show(number)),
        Part::Unary(op, operand) => combined(op, &operand, &plain("0".into())),
        Part::Binary(op, left, right) => combined(op, &left, &right),
    })
}

fn combined(op: Operation, left: &[Case], right: &[Case]) -> Vec<Case> {
    let mut cases = Vec::new();
    for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
        let (x, y) = (a.text.as_str(), b.text.as_str());
        let mut case = |condition: Option<&str>, text: String| {
            let own = condition.map(|relation| list(relation, [x, y]));
            cases.push(Case {
                conditions: a.conditions.iter().chain(&b.conditions).cloned().chain(own).collect(),
                text,
            });
        };
        let [if_less, if_more] = match op {
            Operation::Min => [x.to_owned(), y.to_owned()],
            Operation::Max => [y.to_owned(), x.to_owned()],
            Operation::Abs => [list("-", [x]), x.to_owned()],
            Operation::Negate => {
                case(None, list("-", [x]));
                continue;
            }
            _ => {
                case(None, list(["+", "-", "*", "/"][op as usize], [x, y]));
                continue;
            }
        };
        case(Some("<"), if_less);
        case(Some(">="), if_more);
    }
    cases
}

pub(super) fn comparison<N: Clone>(it: &Comparison<N>, show: &impl Fn(&N) -> String) -> String {
    let (left, right) = (cases(&it.left, show), cases(&it.right, show));
    let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
    let alternatives = pairs.map(|(a, b)| {
        let test = match it.relation {
            Relation::Equal => list("=", [&a.text, &b.text]),
            Relation::Unequal => list("not", [list("=", [&a.text, &b.text])]),
            relation => list(relation.symbol(), [&a.text, &b.text]),
        };
        joined("and", a.conditions.iter().chain(&b.conditions).cloned().chain([test]).collect())
    });
    joined("or", alternatives.collect())
}

/// An effect such as `(increase TARGET value)`, once for each case of the value, under the `outer` conditions too.
/// `timed` says when a condition or an effect applies.
pub(super) fn effects<N>(
    head: &str,
    target: &str,
    value: &Expression<N>,
    outer: &[String],
    show: &impl Fn(&N) -> String,
    timed: &impl Fn(String) -> String,
) -> Vec<String> {
    let effects = cases(value, show).into_iter().map(|Case { conditions, text }| {
        let (effect, conditions) =
            (timed(list(head, [target, &text])), [outer, &conditions].concat());
        if conditions.is_empty() {
            effect
        } else {
            list("when", [timed(joined("and", conditions)), effect])
        }
    });
    effects.collect()
}

/// A conjunction or a disjunction, unless it has one part.
pub(super) fn joined(connective: &str, mut parts: Vec<String>) -> String {
    if parts.len() == 1 { parts.remove(0) } else { list(connective, parts) }
}
