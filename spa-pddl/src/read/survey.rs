//! A first look at how the files use functions. If they only give costs, as `:action-costs` allows,
//! they become cost tables, which every strategy takes. Otherwise, and beside durative actions, they all
//! become numbers.

use super::definition::Definition;
use super::formula::{is_total_cost, number};
use super::vocabulary::Vocabulary;
use crate::tree::Expr;

pub(super) struct Survey<'a> {
    pub is_numeric: bool,
    /// Every list that stands for a function, but for `total-cost` and `total-time`.
    pub functions: Vec<Expr<'a>>,
}

impl<'a> Survey<'a> {
    pub fn new(
        domain: &Definition<'a>,
        problem: Option<&Definition<'a>>,
        vocabulary: &Vocabulary<'a>,
    ) -> Self {
        let is_numeric = domain.sections(":durative-action").next().is_some();
        let mut survey = Self { is_numeric, functions: Vec::new() };
        let is_cost = |amount: Expr<'a>| {
            !is_total_cost(amount)
                && vocabulary.operation(amount).is_none()
                && number(amount).is_none_or(|it| it >= 0.0)
        };
        let goals = problem.iter().flat_map(|it| it.entries(":goal"));
        let bodies = domain
            .actions()
            .flat_map(|section| section.items().skip(1))
            .chain(domain.entries(":derived"))
            .chain(goals)
            .flat_map(Expr::lists);
        // The lists that are yet to come of the outermost `when` or `forall`.
        let mut conditional = 0_usize;
        for list in bodies {
            conditional = conditional.saturating_sub(1);
            if conditional == 0 && matches!(vocabulary.connective(list), Some("when" | "forall")) {
                conditional = list.lists().count();
            }
            if !vocabulary.is_arithmetic(list) {
                continue;
            }
            let mut operands = list.items().skip(1);
            let is_toll = conditional == 0
                && list.head() == "increase"
                && operands.next().is_some_and(is_total_cost)
                && operands.all(is_cost);
            survey.is_numeric |= !is_toll;
            survey.look_into(list.items().skip(1), vocabulary);
        }
        let Some(problem) = problem else { return survey };
        for list in problem.entries(":init").flat_map(Expr::lists).filter(|list| list.head() == "=")
        {
            survey.is_numeric |=
                list.items().skip(2).any(|value| number(value).is_some_and(|it| it < 0.0));
            survey.look_into(list.items().skip(1).take(1), vocabulary);
        }
        for metric in problem.sections(":metric") {
            let mut items = metric.items().skip(1);
            survey.is_numeric |= !(items.next().is_some_and(|it| it.word() == "minimize")
                && items.all(is_total_cost));
            survey.look_into(metric.items().skip(2), vocabulary);
        }
        survey
    }

    fn look_into(&mut self, operands: impl Iterator<Item = Expr<'a>>, vocabulary: &Vocabulary<'a>) {
        let lists =
            operands.flat_map(Expr::lists).filter(|&list| vocabulary.operation(list).is_none());
        self.functions
            .extend(lists.filter(|&list| !is_total_cost(list) && list.head() != "total-time"));
    }
}
