//! Folds a cost of several parts into one table, since Fast Downward heeds one `increase` an action.

use spa_core::__private::{Action, Args, Instance, ObjectId, Pattern, Term};

use crate::limits;

/// The most pairs of rows that one join compares. Past it the parts are written one by one, which
/// means the same, and keeps the file from growing as the product of the tables.
const MOST_PAIRS: usize = 1 << 20;

/// What an action costs, for each choice of the parameters that its cost depends on.
pub(super) struct Sum {
    pub parameters: Vec<usize>,
    pub rows: Vec<(Args, f64)>,
}

type Binding = Vec<Option<ObjectId>>;

impl Sum {
    /// `None` if the cost has one part, or if the table would be too large.
    pub fn new(instance: &Instance, action: &Action) -> Option<Self> {
        if action.cost_entries.len() + usize::from(action.fixed_cost > 0.0) < 2 {
            return None;
        }
        let is_used = |&at: &usize| {
            let term = Term::Parameter(at as u8);
            action.cost_entries.iter().any(|entry| entry.terms.contains(&term))
        };
        let parameters: Vec<_> = (0..action.parameters.len()).filter(is_used).collect();
        let mut rows = vec![(vec![None; action.parameters.len()], action.fixed_cost)];
        for entry in &action.cost_entries {
            let table: Vec<_> = super::entries(instance, entry.predicate).collect();
            if rows.len().saturating_mul(table.len()) > MOST_PAIRS {
                return None;
            }
            let pairs = rows.iter().flat_map(|row| table.iter().map(move |other| (row, other)));
            let joined = pairs.filter_map(|((binding, sum), (args, cost))| {
                Some((extended(instance, action, binding, entry, args)?, sum + cost))
            });
            rows = joined.collect();
        }
        let fits =
            parameters.len() <= limits::ARITY && rows.iter().all(|row| row.1 <= limits::COST);
        let rows =
            rows.into_iter().map(|(bound, sum)| (bound.into_iter().flatten().collect(), sum));
        fits.then(|| Self { parameters, rows: rows.collect() })
    }
}

/// `binding`, with whatever else it takes for `entry` to stand for `args`.
fn extended(
    instance: &Instance,
    action: &Action,
    binding: &Binding,
    entry: &Pattern,
    args: &Args,
) -> Option<Binding> {
    let mut binding = binding.clone();
    let agrees = entry.terms.iter().zip(args).all(|(&term, &arg)| match term {
        Term::Constant(object) => object == arg,
        Term::Parameter(at) => {
            let at = usize::from(at);
            *binding[at].get_or_insert(arg) == arg && instance.is_a(arg, action.parameters[at].ty)
        }
    });
    agrees.then_some(binding)
}
