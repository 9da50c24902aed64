//! The interned tables that both front ends fill and every search reads.

mod action;
mod check;
mod ground;
mod ids;
mod instance;
mod key;
pub mod limits;
mod normal;
mod objects;
mod rows;
mod schema;
mod show;

pub use action::{Action, Equality, Parameter, Pattern, Precondition, Term};
pub use check::check;
pub(crate) use check::check_within;
pub use ground::{Args, Atom, Call, Condition};
pub(crate) use ids::ids;
pub use ids::{ActionId, ObjectId, PredicateId, TypeId};
pub use instance::Instance;
pub use key::{Identity, Key};
pub use normal::{NormalAction, NormalEffect, NormalPrecondition};
pub use schema::{Declarations, Predicate, Schema, Tables, Type};
pub use show::Notation;
