//! The interned tables that both front ends fill and every search reads.

mod access;
mod action;
mod check;
mod composition;
mod direction;
mod evaluation;
mod expression;
mod formula;
mod ground;
mod happenings;
mod helpers;
mod ids;
mod instance;
mod interference;
mod key;
pub mod limits;
mod linear;
mod metric;
mod normal;
mod objects;
mod pool;
mod rows;
mod schema;
mod show;
mod spelling;
mod strata;
mod template;
mod timeline;
mod timing;

pub(crate) use access::{Access, Role};
pub use action::{Action, Equality, Parameter, Pattern, Precondition, Term};
pub(crate) use check::check_within;
pub use check::{check, metric_value};
pub use direction::{Direction, Directions};
pub use evaluation::{Evaluator, Fired};
pub(crate) use evaluation::{MOST_WORK as MOST_FORMULA_WORK, PART_WORK};
pub use expression::{
    Assignment, Comparison, Constant, Expression, Operation, Part, Relation, TOLERANCE, Token,
    evaluate, fold, numbers,
};
pub use formula::{ConditionalEffect, Formula, Rule};
pub use ground::{Args, Atom, Call, Condition};
pub(crate) use happenings::check_timed_within;
pub use happenings::{Score, check_timed};
pub(crate) use ids::ids;
pub use ids::{ActionId, ObjectId, PredicateId, TypeId};
pub use instance::{Edit, Function, Instance, Touched};
pub use interference::interference;
pub use key::{Identity, Key};
pub use linear::Linear;
pub use metric::{Measure, Metric};
pub use normal::{NormalAction, NormalEffect, NormalPrecondition};
pub(crate) use pool::Loan;
pub use schema::{Declarations, Kind, Predicate, Range, Schema, Tables, Type};
pub use show::{Notation, show_value};
pub use strata::Strata;
pub use template::Template;
pub(crate) use timeline::{Demand, Keys, Timeline, Underway};
pub use timeline::{EPSILON, Span};
pub use timing::{Phase, Timing};
