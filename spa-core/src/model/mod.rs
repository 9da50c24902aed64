//! The interned tables that both front ends fill and every search reads.

mod check;
mod ground;
mod ids;
mod instance;
mod key;
pub mod limits;
mod objects;
mod rows;
mod schema;
mod show;

pub use check::check;
pub use ground::{Args, Atom, Call, Condition};
pub(crate) use ids::ids;
pub use ids::{ActionId, ObjectId, PredicateId, TypeId};
pub use instance::Instance;
pub use key::{Identity, Key};
pub use schema::{
    Action, Declarations, Equality, Parameter, Pattern, Precondition, Predicate, Schema, Tables,
    Term, Type,
};
pub use show::Notation;
